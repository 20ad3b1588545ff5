"""What a monitoring workbook knows besides its readings."""

import re
from dataclasses import dataclass, replace

from xlcreep.cells.dates import Calendar
from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import Field, Vocabulary
from xlcreep.cells.named_values import read_options
from xlcreep.cells.row import Row
from xlcreep.cells.table import has_data
from xlcreep.inputs.case import read_case
from xlcreep.inputs.design_criteria import SOLVER
from xlcreep.inputs.loads import read_loads
from xlcreep.inputs.options import calendar_from, drain_geometry, read_site_options
from xlcreep.inputs.plates import Plate
from xlcreep.methods.observation.calibration import MULTIPLIERS
from xlcreep.methods.observation.plate import Plan
from xlcreep.model.errors import POSITIVE, InputError
from xlcreep.model.limits import DAYS

FIT = Field("fit", "text")
SETTINGS = Vocabulary(
    (
        Field("plate", "text"),
        Field("start", "day"),
        Field("interval", "time"),
        Field("drainage_path", "length"),
        SOLVER,
        FIT,
        Field("forecast_to", "day"),
    )
)


def multiplier_names(text: str) -> tuple[str, ...]:
    """Those that a text lists; none, which means all, for `all` or a blank."""
    names = [word for word in re.findall(r"\w+", text.lower()) if word not in ("all", "and")]
    for name in set(names) - set(MULTIPLIERS):
        raise InputError(
            f"fit is {name!r}; expected all, or some of {', '.join(MULTIPLIERS)}", "fit"
        )
    return tuple(names)


@dataclass(frozen=True)
class Monitoring:
    settings: Row
    calendar: Calendar
    known: Plan

    def plan(self, plate: Plate) -> Plan:
        """The plan on one plate's own days."""
        if plate.calendar.origin and not self.calendar.origin and self.known.stages:
            raise InputError(
                "the readings have dates and the stages have days; expected dates for both, or a "
                "start_date option"
            )
        return replace(self.known, start=self.settings.day("start", plate.calendar))

    def horizon(self, plate: Plate) -> float:
        """The last day of the forecast: by default, as far again as twice the record."""
        assert plate.record
        end, t = self.settings.day("forecast_to", plate.calendar), plate.record.t
        with self.settings.blame():
            return DAYS.check("forecast_to", max(end or t[-1] + 2 * (t[-1] - t[0]), t[-1], 0))

    def chosen(self, plates: list[Plate]) -> Plate:
        """The plate that the settings name, or else the first."""
        wanted = self.settings.values.get("plate", plates[0].name)
        for plate in plates:
            if plate.name.casefold() == wanted.casefold():
                if plate.error:
                    raise InputError(plate.error)
                return plate
        with self.settings.blame():
            names = ", ".join(plate.name for plate in plates[:12])
            raise InputError(f"plate is {wanted!r}; expected one of {names}", "plate")


def read_monitoring(settings: Cells, layers: Cells, loads: Cells, options: Cells) -> Monitoring:
    """Any of the four may be blank."""
    given = read_site_options(options)
    calendar, known = calendar_from(given), Plan()
    staged = has_data(as_grid(loads, "loads"))
    if staged and has_data(as_grid(layers, "layers")):
        case = read_case(layers, loads, options)
        calendar = case.calendar
        known = Plan(stages=tuple(case.site.stages), site=case.site, method=case.method)
        known = replace(known, notes=case.warnings)
    elif staged:
        loading = read_loads(loads, calendar)
        calendar, stages = loading.calendar, sorted(loading.stages, key=lambda stage: stage.start)
        known = Plan(stages=tuple(stages), notes=tuple(loading.warnings))
    chosen = read_options(as_grid(settings, "settings"), SETTINGS, calendar.order)
    with chosen.blame():
        for name, value in chosen.pick("interval", "drainage_path").items():
            POSITIVE.check(name, value)
        known = replace(
            known,
            interval=chosen.values.get("interval"),
            solver=chosen.values.get("method", "B"),
            multipliers=multiplier_names(chosen.values.get("fit", "")),
        )
    return Monitoring(chosen, calendar, replace(known, drains=drain_geometry(given)))
