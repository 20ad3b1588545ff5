"""The report on a site's settlement plates: one page for the site, then a sheet for each plate."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.inputs.case import Case
from xlcreep.inputs.plates.reader import Plate
from xlcreep.inputs.plates.settings import Monitoring
from xlcreep.methods.observation.decision import WITHOUT_DESIGN
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.reports.frame import Report, as_read, cover, page, text_table
from xlcreep.reports.inputs import lay_out_inputs, lay_out_loading
from xlcreep.reports.plate import add_plate
from xlcreep.sheets.book import Book
from xlcreep.sheets.charts import draw_below
from xlcreep.sheets.sheet import Sheet
from xlcreep.templates import standard_charts
from xlcreep.templates.monitoring import SETTING_ENTRIES
from xlcreep.udfs.site_table import DECISION, FORECAST, Assessed, assess, worst_first

_METHODS = (
    "Recommended: curves of consolidation and creep, each weighted by how well it fits, carried on "
    "from the latest readings. With a design it lies halfway to the calibrated one. Its "
    "band allows for the curves being of the wrong kind.",
    "Asaoka: readings resampled at equal intervals fall on the line s(i) = β0 + β1·s(i − 1), whose "
    "limit is the final settlement. It leaves out creep, so on soft ground it reads low.",
    "Hyperbola: t/s against t is straight. It takes in some creep, and usually reads higher.",
    "Celma: Asaoka's method stage by stage, refined on Olson's series, with a creep tail where the "
    "readings show one. Its final settlements include any offset of the instrument.",
    "Calibration: multipliers on the design fitted to the readings. Its own band holds only if the "
    "method describes the ground.",
)


def plates_report(
    plates: Sequence[Plate],
    known: Monitoring,
    about: Mapping[str, Cells],
    source: str,
    progress: Callable[[str], None],
) -> Report:
    assessed = []
    for number, plate in enumerate(plates, 1):
        progress(f"plate {number} of {len(plates)}: {plate.name}")
        assessed.append(assess(plate, known))
    warnings = [
        f"{x.plate.name}{':' if x.found else ' has no forecast:'} {note}"
        for x in assessed
        for note in x.warnings
    ]
    if not any(x.found for x in assessed):
        raise InputError("\n".join(dict.fromkeys(warnings[:10])))

    sheet = cover("Forecasts from settlement plates", about, source, warnings, len(FORECAST))
    ranked, summary = worst_first(assessed), []
    if "limit" in known.settings.values:
        sheet.heading("Can the surcharge come off?")
        summary = [_question(known), *_table(sheet, ranked, DECISION), ""]
        sheet.note(summary[0], "label")
        sheet.note(_unloading(known), "label")
    sheet.heading("Forecasts")
    summary += _table(sheet, ranked, FORECAST)
    _along_the_site(sheet, assessed, known.settings.values.get("limit"))
    method = page(sheet.book, "Method", "Methods, and what was read")
    for note in _METHODS:
        method.note(note, "label")
    method.heading("Read from")
    method.pairs([(x.plate.name, x.plate.read_from) for x in assessed if x.plate.read_from], 2)
    _inputs(sheet.book, known)
    for number, each in enumerate(assessed, 1):
        if each.found:
            add_plate(sheet.book, number, each.plate, each.found, known)
    return Report(sheet.book, summary, warnings, {"plates": [x.figures for x in assessed]})


def _question(known: Monitoring) -> str:
    asked = known.settings.values
    removal = asked.get("removal", "the day of the last reading")
    when = (
        f"day {removal:g}" if isinstance(removal, float) else str(removal).removesuffix(" 00:00:00")
    )
    return (
        f"With {asked.get('removed', 0):g} m of fill off on {when}, the limit is "
        f"{asked['limit']:g} m in the next {asked['service'] / 365:.3g} years. A plate passes if "
        "its whole 90% band is within that."
    )


def _unloading(known: Monitoring) -> str:
    if not known.known.site:
        return WITHOUT_DESIGN
    return (
        "The calibrated design says how much settlement the removal spares. Whatever has settled "
        "beyond that slows the creep, as in the isotache model. Heave is not counted."
    )


def _table(sheet: Sheet, ranked: Sequence[Assessed], heads: Mapping[str, str]) -> list[str]:
    """Lay out the columns that hold anything, and return them as lines of text."""

    listed = {head: [x.figures[key] for x in ranked] for key, head in heads.items()}
    listed = {head: x for head, x in listed.items() if any(v is not None and v == v for v in x)}
    sheet.listing(listed)
    return text_table({head: x for head, x in listed.items() if head != "last day"})


def _along_the_site(sheet: Sheet, assessed: Sequence[Assessed], limit: float | None) -> None:
    placed = [x.figures for x in assessed if x.plate.chainage is not None and x.found]
    placed.sort(key=lambda figures: figures["chainage"])

    def along(key: str) -> Floats:
        return np.array([figures[key] for figures in placed], dtype=float)

    if len(placed) < 2:
        return
    drawn = [
        ("Last reading", along("last_reading"), "dots"),
        ("Forecast", along("forecast"), "solid"),
    ]
    if limit is not None:
        drawn = [
            ("To come in service", along("to_come"), "dots"),
            ("90% high", along("to_come_high"), "solid"),
            ("Limit", np.full(len(placed), limit), "dash"),
        ]
    draw_below(sheet, standard_charts.along_the_site(along("chainage"), drawn))


def _inputs(book: Book, known: Monitoring) -> None:
    plan = known.known
    if plan.site:
        sheet = lay_out_inputs(book, Case(plan.site, plan.method, known.calendar))
    elif plan.stages or plan.drains or known.settings.values:
        sheet = lay_out_loading(book, plan.stages, plan.drains)
    else:
        return
    as_read(sheet, "Settings", SETTING_ENTRIES, known.settings.values)
