"""The three tables of a settlement calculation, read together."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from xlcreep.cells.dates import Calendar
from xlcreep.cells.grid import Cells
from xlcreep.cells.row import Row
from xlcreep.cells.series import read_scalar, read_times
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
from xlcreep.methods.simplified.flow import beyond_shortcuts
from xlcreep.methods.solvers import SOLVERS, Solution
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding
from xlcreep.model.limits import DAYS
from xlcreep.model.memory import remembered_by_content
from xlcreep.model.profile import Profile, as_depths
from xlcreep.model.site import Method, Site


@dataclass(frozen=True)
class Case:
    site: Site
    method: Method
    calendar: Calendar
    warnings: tuple[str, ...] = ()  # about how the tables were read
    rows: tuple[Row, ...] = field(default=(), compare=False)  # of those tables; the options last
    unread: str = ""  # why the columns of strength were passed over, if they were

    def as_typed(self, finding: Finding) -> Finding:
        """A finding about the site, in the names, units and dates that were typed."""
        words = _quoted(self.rows, finding.text).removeprefix(f"{finding.about}: ")
        dated = self.calendar.dated
        return replace(finding, words=dated(words), about=dated(finding.about))

    @property
    def with_strength(self) -> Site:
        """The site, for a question that needs its strength or its Eu."""
        if self.unread:
            raise InputError(self.unread)
        return self.site

    def times(self, t: Cells) -> Floats:
        return read_times(t, self.calendar)

    def period(self, t_open: Cells, t_end: Cells) -> tuple[float, float]:
        """The days on which service starts and ends."""
        return (
            read_scalar(t_open, "t_open", DAYS, "day", self.calendar),
            read_scalar(t_end, "t_end", DAYS, "day", replace(self.calendar, counted=True)),
        )

    def able(self, solver: str) -> str:
        """That method, or the coupled solution where the shortcuts cannot do the site."""
        return "EVP" if beyond_shortcuts(self.site) else solver

    def solve(self, method: Cells = None) -> Solution:
        """By the method that a cell names; B if it is blank."""
        return SOLVERS[read_solver(method)](self.site, self.method)


def _quoted(rows: Sequence[Row], message: str) -> str:
    """A message starts with the row that it is about, unless it is about the options."""
    about = [row for row in rows if message.startswith((f"{row.place} ", f"{row.place}:"))]
    return (about or rows)[-1].quoted(message) if rows else message


@contextmanager
def _blaming(rows: Sequence[Row]) -> Iterator[None]:
    """Name the option at fault, if one is; the error of a layer or a stage names its own row."""
    try:
        yield
    except InputError as error:
        if not error.field:
            raise InputError(_quoted(rows, str(error))) from None
        with rows[-1].blame():
            raise


@remembered_by_content
def read_case(layers: Cells, loads: Cells, options: Cells = None) -> Case:
    soil, layer_table, unread = read_layers(layers)
    given = read_site_options(options)
    loading = read_loads(loads, calendar_from(given))
    stages, calendar = loading.stages, loading.calendar
    rows = (*layer_table, *loading.rows, given)
    with _blaming(rows):
        profile = Profile(soil, **given.pick(*(of.name for of in GROUND)))
    method = given.build(Method)
    with given.blame():
        as_depths(profile, method.depth)
    drains = drains_from(given, calendar)
    with _blaming(rows):
        site = Site(profile, stages, drains=drains, **given.pick(*(of.name for of in SITE)))
    warnings = (*layer_table.warnings, *loading.warnings, *given.warnings)
    return Case(site, method, calendar, warnings, rows, unread)
