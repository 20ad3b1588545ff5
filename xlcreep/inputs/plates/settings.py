"""What a monitoring workbook knows besides its readings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlcreep.cells.dates import Calendar
from xlcreep.cells.grid import Cells, Grid, as_grid
from xlcreep.cells.headers import Field, Vocabulary
from xlcreep.cells.named_values import read_options
from xlcreep.cells.row import Row
from xlcreep.cells.series import read_scalar
from xlcreep.cells.table import has_data
from xlcreep.inputs.case import read_case
from xlcreep.inputs.design_criteria import SOLVER
from xlcreep.inputs.loads import read_loads
from xlcreep.inputs.options import calendar_from, drain_geometry, read_site_options
from xlcreep.inputs.plates.layout import as_time
from xlcreep.inputs.plates.reader import Plate, read_plates
from xlcreep.methods.observation.calibration import MULTIPLIERS
from xlcreep.methods.observation.decision import Question
from xlcreep.methods.observation.faults import joined
from xlcreep.methods.observation.plate import Plan
from xlcreep.model.errors import NOT_NEGATIVE, POSITIVE, InputError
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
        Field("column", "text"),
        Field("leave_out", "text"),
        Field("join", "text"),
        Field("removal", "day", "removal_date"),
        Field("removed", "length"),
        Field("fill", "length"),
        Field("service", "time"),
        Field("limit", "length"),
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


def _mend(plates: Sequence[Plate], setting: str, item: str) -> list[Plate]:
    """`item` is a day or a date, after a plate's name and a colon if it is for that plate alone."""
    named = [x for x in plates if item.casefold().startswith(f"{x.name.casefold()}:")]
    when = as_time(item[len(named[0].name) + 1 :].strip() if named else item)
    mended, found = list(plates), False
    for n, plate in enumerate(plates):
        if plate.record is None or (named and plate not in named):
            continue
        try:
            record, day = (
                plate.record,
                read_scalar(when, setting, kind="day", calendar=plate.calendar),
            )
        except InputError as error:
            raise InputError(str(error), setting) from None
        # A date stands for any hour of that day.
        same = (record.t > day - 1e-4) & (record.t < day + 1e-4)
        if not same.any() and record.origin:
            same = np.array([record.date(t) == record.date(day) for t in record.t.tolist()])
        if not same.any() or same.all() or (setting == "join" and same[0]):
            continue
        note = f"the reading on {record.when(day)} is left out, as asked"
        record = (
            joined(record, int(same.argmax()))
            if setting == "join"
            else record.only(~same).noting(note)
        )
        mended[n], found = replace(plate, record=record), True
    if not found:
        raise InputError(
            f"{setting} has {item!r}; expected the day or date of a reading, as in 2025-03-31 or "
            "SP4: 280, with semicolons between several",
            setting,
        )
    return mended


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
        plan = replace(
            self.known, start=self.settings.day("start", plate.calendar), fill=plate.fill
        )
        return plan if plan.stages else replace(plan, stages=plate.stages)

    def question(self, plate: Plate) -> Question | None:
        """What is to be decided, if a limit is given."""
        if "limit" not in self.settings.values:
            return None
        removal = self.settings.day("removal", plate.calendar)
        return Question(
            removal=removal, **self.settings.pick("service", "limit", "removed", "fill")
        )

    def read(self, survey: Grid, unit: str = "") -> list[Plate]:
        return read_plates(survey, self.calendar, unit, self.settings.values.get("column", ""))

    def mended(self, plates: Sequence[Plate]) -> list[Plate]:
        """The plates with the readings left out, and the steps joined, that the settings name."""
        mended = list(plates)
        for name in ("leave_out", "join"):
            for item in filter(str.strip, self.settings.values.get(name, "").split(";")):
                with self.settings.blame():
                    mended = _mend(mended, name, item.strip())
        return mended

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


def read_monitoring(
    settings: Cells,
    layers: Cells,
    loads: Cells,
    options: Cells,
    flags: Cells = None,
    order: str = "",
) -> Monitoring:
    """Any of the tables may be blank. `flags` override settings, and `order` the date order."""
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
    if order:
        calendar = replace(
            calendar, order=read_site_options([["date_order", order]]).values["date_order"]
        )
    chosen = read_options(as_grid(settings, "settings"), SETTINGS, calendar.order)
    typed = read_options(as_grid(flags, "the flags"), SETTINGS, calendar.order)
    chosen = (
        replace(chosen, values=chosen.values | typed.values)
        if chosen.values
        else typed
        if typed.values
        else chosen
    )
    with chosen.blame():
        for name, value in chosen.pick("interval", "drainage_path", "fill", "limit").items():
            POSITIVE.check(name, value)
        NOT_NEGATIVE.check("removed", chosen.values.get("removed", 0))
        if chosen.pick("removal", "removed", "service", "limit"):
            for name in {"service", "limit"} - set(chosen.values):
                raise InputError(
                    f"{name} is blank; the decision needs both service and limit", name
                )
            DAYS.check("service", POSITIVE.check("service", chosen.values["service"]))
        known = replace(
            known,
            interval=chosen.values.get("interval"),
            solver=chosen.values.get("method", "B"),
            multipliers=multiplier_names(chosen.values.get("fit", "")),
        )
    return Monitoring(chosen, calendar, replace(known, drains=drain_geometry(given)))
