"""The three tables of a settlement calculation, read together."""

from dataclasses import dataclass

from xlcreep.cells.dates import Calendar
from xlcreep.cells.grid import Cells
from xlcreep.cells.series import read_times
from xlcreep.inputs.design_criteria import read_solver
from xlcreep.inputs.layers import read_layers
from xlcreep.inputs.loads import read_loads
from xlcreep.inputs.options import (
    GROUND,
    calendar_from,
    drains_from,
    read_site_options,
)
from xlcreep.methods.solvers import SOLVERS, Solution
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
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


def read_case(layers: Cells, loads: Cells, options: Cells = None) -> Case:
    soil, notes = read_layers(layers)
    given = read_site_options(options)
    loading = read_loads(loads, calendar_from(given))
    stages, calendar = loading.stages, loading.calendar
    try:
        profile = Profile(soil, **given.pick(*(field.name for field in GROUND)))
    except InputError as error:
        if error.field:  # an option is at fault; a layer's error already names its row
            with given.blame():
                raise
        raise
    method = given.build(Method)
    with given.blame():
        as_depths(profile, method.depth)
    drains = drains_from(given, calendar)
    site = Site(profile, stages, drains=drains, **given.pick("submergence"))
    return Case(site, method, calendar, (*notes, *loading.warnings, *given.warnings))
