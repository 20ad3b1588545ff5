"""Cones and boreholes in GEF and in the Dutch register's (BRO) XML, through CEMS's pygef."""

import io
import re
from typing import Any, Literal

import numpy as np

from xlcreep.cells.units import unit_factor
from xlcreep.inputs.lab.cones import ConeColumns, cone_from
from xlcreep.inputs.lab.libraries import read_by
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, warning
from xlcreep.model.investigation import Investigation, Position, Stratum

_Form = Literal["gef", "xml"]
_NAMED = {"gef": "a GEF file", "xml": "a file of the Dutch register"}
# pygef's names for `ConeColumns`, with the unit that both standards give.
_COLUMNS = {
    "penetrationLength": ("length", "m"),
    "correctedConeResistance": ("stress", "MPa"),
    "coneResistance": ("stress", "MPa"),
    "localFriction": ("stress", "MPa"),
    "porePressureU2": ("stress", "MPa"),
    "porePressureU1": ("stress", "MPa"),
}
# The main soils of NEN 5104 and NEN-EN-ISO 14688, by their Dutch names and their GEF letters.
_SOILS = {
    "PEAT": "veen detritus gyttja humus V",
    "CLAY": "klei K",
    "SILT": "silt leem L",
    "SAND": "zand Z",
    "GRAVEL": "grind keien keitjes G",
}
_IN_ENGLISH = {word: soil for soil, words in _SOILS.items() for word in words.split()}


def _as_file(text: str) -> io.BytesIO:
    """It is written as UTF-8, so an XML declaration of any other encoding must go."""
    return io.BytesIO(re.sub(r"^<\?xml[^>]*>\s*", "", text).encode())


def _column(record: Any, name: str) -> Floats:
    table = record.data
    if name not in table.columns:
        return np.full(len(table), np.nan)
    values = np.array(table[name].to_list(), dtype=float)
    if (void := (record.column_void_mapping or {}).get(name)) is not None:
        values[np.abs(values) == abs(void)] = np.nan  # pygef drops the sign of a length
    kind, unit = _COLUMNS[name]
    # pygef does not look at the units that a GEF file declares.
    for place, declared, *_ in (record.raw_headers or {}).get("COLUMNINFO", ()):
        if int(place) - 1 == table.columns.index(name):
            unit = declared.strip()
    factor = unit_factor(unit, kind) if unit.strip("- ") else None
    if factor is None:
        raise InputError(f"the column {name} is in {unit!r}", expected=f"{_COLUMNS[name][1]}")
    return factor * values


def _position(record: Any) -> Position:
    place = record.delivered_location
    level = record.delivered_vertical_position_offset
    given = (level, place and place.x, place and place.y)
    return Position(*(np.nan if x is None else float(x) for x in given))


def _stated_water(record: Any, ground_level: float) -> float | None:
    """GEF means a level, but many write a depth, and 0 for none. The higher water is taken."""
    if not (stated := record.groundwater_level):
        return None
    return float(max(np.fmin(ground_level - stated, abs(stated)), 0.0))


def _further_records(text: str) -> tuple[Finding, ...]:
    others = ", ".join(re.findall(r"<(?:\w+:)?broId>\s*(\w+)", text)[1:])
    what = f"only the file's first record is read, and not {others}"
    return (warning("groups_not_read", what),) if others else ()


def read_cone(text: str, name: str, form: _Form) -> Investigation:
    with read_by("pygef", _NAMED[form]):
        import pygef

        # Left to itself it would draw a line across the depths that have no reading.
        record = pygef.read_cpt(_as_file(text), engine=form, replace_column_voids=False)
    hole, position = (record.bro_id or record.alias or name).strip(), _position(record)
    columns = ConeColumns(*(_column(record, x) for x in _COLUMNS))
    cone = cone_from(hole, columns, record.cone_surface_quotient or np.nan)
    depth = _stated_water(record, position.level)
    water = {} if depth is None else {hole: depth}
    return Investigation(
        notes=_further_records(text),
        cones=(cone,),
        positions={hole: position},
        water=water,
        only_stated=frozenset(water),
    )


def in_english(name: str, code: str = "") -> str:
    """Its main soil, with the Dutch in brackets. One that is not known stays as it is.

    >>> in_english("sterkZandigeKleiMetGrind"), in_english("niet gedefinieerd", "Vk1")
    ('CLAY (sterk zandige klei met grind)', 'PEAT (Vk1)')
    """
    if re.match("[VKLZG](?:[a-z0-9]|$)", code):
        return f"{_IN_ENGLISH[code[0]]} ({code})"
    words = re.sub("(?<=[a-z])(?=[A-Z])", " ", name).lower()
    main = [_IN_ENGLISH[x] for x in words.partition(" met ")[0].split() if x in _IN_ENGLISH]
    return f"{main[-1]} ({words})" if main else code or words


def read_borehole(text: str, name: str, form: _Form) -> Investigation:
    with read_by("pygef", _NAMED[form]):
        import pygef

        record = pygef.read_bore(_as_file(text), engine=form)
        rows = record.data.sort("upperBoundary").to_dicts()
    hole = (record.bro_id or record.alias or name).strip()
    strata = []
    for row in rows:
        code = (row.get("geotechnicalSoilCode") or "").strip("' ")
        described = in_english((row["geotechnicalSoilName"] or "").strip(), code)
        strata.append(Stratum(hole, row["upperBoundary"], row["lowerBoundary"], described))
    depth = record.groundwater_level
    return Investigation(
        strata=tuple(strata),
        notes=_further_records(text),
        positions={hole: _position(record)},
        water={} if depth is None else {hole: max(float(depth), 0.0)},
    )
