"""Every instrument in a survey."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from xlcreep.cells.dates import Calendar
from xlcreep.cells.grid import Grid
from xlcreep.inputs.instruments.blocks import blocks
from xlcreep.inputs.instruments.layout import find_layout
from xlcreep.inputs.instruments.names import name_key
from xlcreep.inputs.instruments.piezometer import Piezometer, read_piezometer
from xlcreep.inputs.instruments.places import Place
from xlcreep.inputs.instruments.plate import NotAPlate, Plate, PlateReader
from xlcreep.inputs.instruments.roles import heading_of
from xlcreep.inputs.instruments.sources import InstrumentColumns, find_sources
from xlcreep.inputs.instruments.survey import SurveyCells
from xlcreep.model.findings import Finding, critical, note, warning
from xlcreep.model.limits import check_limit
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import say

_BURIED_PLATE = 2.0  # m: a deeper instrument is surely a magnet or an anchor


@dataclass(frozen=True, eq=False)
class Instruments:
    """The `findings` are about the survey as a whole, such as the columns that were not used."""

    plates: Sequence[Plate] = ()
    piezometers: Sequence[Piezometer] = ()
    findings: Sequence[Finding] = ()

    def at_the_surface(self) -> "Instruments":
        """Without the plates that have a depth, such as an extensometer's magnets."""
        buried = [plate for plate in self.plates if plate.place.depth]
        plates = [plate for plate in self.plates if not plate.place.depth]
        findings = [*self.findings, *map(_left_out, buried)]
        return Instruments(plates, self.piezometers, findings)

    def placed(self, places: Mapping[str, Place]) -> "Instruments":
        """With the places that a table of instruments gives, by name."""
        by_key = {name_key(name): place for name, place in places.items()}

        def place_of(instrument: Plate | Piezometer) -> Place:
            listed = places.get(instrument.name) or by_key.get(name_key(instrument.name), Place())
            return instrument.place.overruled_by(listed)

        known = {name_key(x.name) for x in self.plates} | {
            name_key(x.name) for x in self.piezometers
        }
        unknown = [name for name in places if name_key(name) not in known]
        said = f"the table of instruments lists {', '.join(unknown)}, with no readings by that name"
        return Instruments(
            [replace(plate, place=place_of(plate)) for plate in self.plates],
            [replace(piezometer, place=place_of(piezometer)) for piezometer in self.piezometers],
            [*self.findings, warning("instrument_without_readings", said)]
            if unknown
            else self.findings,
        )


def _left_out(plate: Plate) -> Finding:
    """One that lies just under the ground, and under no other, may be all that a place has."""
    depth = plate.place.depth or 0.0
    what = say("it lies {} down, so it is neither fitted nor judged as a plate", LENGTH.of(depth))
    if depth < _BURIED_PLATE and not plate.place.under:
        cure = "if it is a plate on the original ground, leave its depth blank"
        return critical("plate_with_a_depth", what, cure, about=plate.name)
    return warning("instrument_at_depth", what, about=plate.name, size=-depth)


def together(parts: Iterable[Instruments]) -> Instruments:
    parts = list(parts)
    return Instruments(
        [plate for part in parts for plate in part.plates],
        [piezometer for part in parts for piezometer in part.piezometers],
        [finding for part in parts for finding in part.findings],
    )


def _under_title(source: InstrumentColumns, title: str) -> InstrumentColumns:
    """Readings under the title PZ1, or in the file INC2.csv, are not of a plate.

    A settlement in "piezometers and plates.csv" is, since that title names no one instrument.
    """
    role, heading = heading_of(title).role, source.heading
    if source.asked_for or source.name or role not in ("piezometer", "instrument"):
        return source
    if heading.role == "piezometer" or (heading.says_settlement and not title[-1].isdigit()):
        return source
    return replace(
        source, heading=replace(heading, role="instrument" if heading.says_settlement else role)
    )


def _in_table(survey: SurveyCells, title: str, own_name: str, unit: str) -> Instruments:
    sources = [_under_title(source, title or own_name) for source in survey.sources.each]
    of_plates = [x for x in sources if x.heading.role not in ("piezometer", "instrument")]
    reader = PlateReader(survey, of_plates, unit)
    plates: list[Plate] = []
    piezometers, findings = [], list(survey.sources.findings)
    for source in sources:
        name = f"{title} {source.name}".strip()
        if source.heading.role == "piezometer":
            piezometers.append(read_piezometer(survey, source, name or own_name or "piezometer"))
        elif source.heading.role == "instrument" and not source.asked_for:
            findings.append(
                note(
                    "not_a_plate",
                    "it is named as no plate is, and is not used",
                    about=name or own_name,
                )
            )
        else:
            unnamed = own_name if own_name and len(of_plates) == 1 else f"plate {len(plates) + 1}"
            try:
                plates.append(reader.plate(source, name or unnamed))
            except NotAPlate as error:
                cure = "head it as a piezometer, or if it is a plate as settlement"
                what = say("{} {}", name or unnamed, error.problem)
                findings.append(warning("like_a_piezometer", what, cure))
    return Instruments(plates, piezometers, findings)


def read_instruments(
    grid: Grid, calendar: Calendar, unit: str = "", column: str = "", name: str = ""
) -> Instruments:
    """`unit` serves where the table has none, `column` chooses columns; `name` is the file's."""
    parts = []
    for title, block in blocks(grid):
        table = find_layout(block)
        sources = find_sources(table, bool(calendar.origin), column)
        parts.append(_in_table(SurveyCells(table, sources, calendar), title, name, unit))
    found = together(parts)
    check_limit("plates", len(found.plates))
    return found
