"""The three tables of a settlement calculation, read together."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from xlcreep.cells.dates import Calendar
from xlcreep.cells.grid import Cells
from xlcreep.cells.row import Row
from xlcreep.cells.series import read_times
from xlcreep.inputs.design_criteria import read_solver
from xlcreep.inputs.layers import read_layers
from xlcreep.inputs.loads import read_loads
from xlcreep.inputs.options import (
    GROUND,
    SITE,
    calendar_from,
    drains_from,
    read_site_options,
)
from xlcreep.methods.solvers import SOLVERS, Solution
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.memory import remembered_by_content
from xlcreep.model.profile import Profile, as_depths
from xlcreep.model.site import Method, Site


@dataclass(frozen=True)
class Case:
    site: Site
    method: Method
    calendar: Calendar
    warnings: tuple[str, ...] = ()  # about how the tables were read

    def times(self, t: Cells) -> Floats:
        return read_times(t, self.calendar)

    def solve(self, method: Cells = None) -> Solution:
        """By the method that a cell names; B if it is blank."""
        return SOLVERS[read_solver(method)](self.site, self.method)


@contextmanager
def _blaming(options: Row) -> Iterator[None]:
    """Name the option at fault, if one is; the error of a layer or a stage names its own row."""
    try:
        yield
    except InputError as error:
        if not error.field:
            raise
        with options.blame():
            raise


@remembered_by_content
def read_case(layers: Cells, loads: Cells, options: Cells = None) -> Case:
    soil, notes = read_layers(layers)
    given = read_site_options(options)
    loading = read_loads(loads, calendar_from(given))
    stages, calendar = loading.stages, loading.calendar
    with _blaming(given):
        profile = Profile(soil, **given.pick(*(field.name for field in GROUND)))
    method = given.build(Method)
    with given.blame():
        as_depths(profile, method.depth)
    drains = drains_from(given, calendar)
    with _blaming(given):
        site = Site(profile, stages, drains=drains, **given.pick(*(field.name for field in SITE)))
    return Case(site, method, calendar, (*notes, *loading.warnings, *given.warnings))
