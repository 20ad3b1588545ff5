"""From AGS groups to specimens, strata and water levels. One bad test costs only that test."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from xlcreep.cells.headers import Field
from xlcreep.cells.numbers import looks_numeric, number
from xlcreep.cells.row import factor_of
from xlcreep.cells.units import TONNE
from xlcreep.inputs.lab.ags import Entry
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError, located
from xlcreep.model.limits import check_limit
from xlcreep.model.specimen import Investigation, Specimen, Stratum, specimen_from

# The kind of each number, and the standard's unit for it, which serves where the file gives none.
_UNITS = {"CONS_INCF": ("stress", "kPa"), "CONG_BDEN": ("density", "Mg/m3")}
_UNITS |= dict.fromkeys(("CONS_INCV", "CONS_CVRT", "CONS_CVLG"), ("diffusivity", "m2/yr"))
_DEPTHS = ("SAMP_TOP", "SPEC_DPTH", "GEOL_TOP", "GEOL_BASE", "WSTG_DPTH", "WSTK_DEP")
_UNITS |= dict.fromkeys(_DEPTHS, ("length", "m"))
_SAMPLE = ("SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SPEC_REF", "SPEC_DPTH")
_CV_DIFFER = 3  # times, between root time and log time


def _number(entry: Entry, heading: str) -> float:
    """NaN for a blank. A # marks an assumed value."""
    text = entry.text(heading).lstrip("#")
    if not text:
        return np.nan
    kind, standard = _UNITS.get(heading, ("ratio", ""))
    with located(entry.place):
        factor = factor_of(Field(heading, kind), entry.units.get(heading, "").strip() or standard)
        grouped = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text) and kind == "stress"
        cell = entry.values[heading]
        typed = text.replace(",", "") if grouped else cell if isinstance(cell, float) else text
        return number(typed, heading, kind, factor, ".")


def _optional(entries: Sequence[Entry], heading: str, notes: list[str]) -> Floats:
    values = np.full(len(entries), np.nan)
    for i, entry in enumerate(entries):
        try:
            values[i] = _number(entry, heading)
        except InputError as error:
            notes.append(f"left blank: {error}")
    return values


def _hole(entry: Entry) -> str:
    return entry.text("LOCA_ID", "HOLE_ID")


def _key(entry: Entry) -> tuple[str, ...]:
    """What ties a test's rows together; 3.2 and 3.20 are the same depth."""
    texts = map(entry.text, _SAMPLE)
    plain = (f"{float(x):g}" if re.fullmatch(r"[0-9]+\.?[0-9]*", x) else x for x in texts)
    return _hole(entry), *plain


def _in_order(rows: Sequence[Entry], notes: list[str]) -> list[Entry]:
    numbers = [_number(row, "CONS_INCN") for row in rows]
    if np.isnan(numbers).any():
        notes.append("some increments have no number, so all are taken in the file's order")
        return list(rows)
    by_number: dict[float, Entry] = {}
    for n, row in sorted(zip(numbers, rows, strict=True), key=lambda pair: pair[0]):
        if by_number.setdefault(n, row).values != row.values:
            raise InputError(f"{row.place}: increment {n:g} is given twice; expected it once")
    if (gaps := np.flatnonzero(np.diff(list(by_number)) > 1)).size:
        notes.append(f"the increment after number {list(by_number)[gaps[0]]:g} is missing")
    return list(by_number.values())


def _void_ratios(rows: Sequence[Entry], starts: Floats, notes: list[str]) -> Floats:
    """At each increment's end. The next one's start is the same value, often to more decimals."""
    ends, following = _optional(rows, "CONS_INCE", notes), np.append(starts[1:], np.nan)
    if len(set(starts[~np.isnan(starts)].tolist())) < 2:
        return ends
    decimals = [len(row.text("CONS_INCE").partition(".")[2]) for row in rows]
    agrees = np.abs(following - ends) <= 0.51 * 10.0 ** -np.clip(decimals, 2, 9)
    return np.where(agrees | np.isnan(ends), following, ends)


def _consolidation(rows: Sequence[Entry], notes: list[str]) -> Floats:
    """The laboratory's reported cv, or else that by root time, or else that by log time."""
    reported, root, log = (
        _optional(rows, x, notes) for x in ("CONS_INCV", "CONS_CVRT", "CONS_CVLG")
    )
    both = (root > 0) & (log > 0) & ~(reported > 0)
    if both.any() and np.abs(np.log(root[both] / log[both])).max() > np.log(_CV_DIFFER):
        notes.append("cv by root time and by log time differ over threefold; root time is used")
    return np.where(
        reported > 0, reported, np.where(root > 0, root, np.where(log > 0, log, np.nan))
    )


def _specimen(general: Sequence[Entry], rows: Sequence[Entry], depth: float | None) -> Specimen:
    notes: list[str] = []
    for row in rows:
        if row.damage:
            raise InputError(f"{row.place} is damaged: {row.damage}")
    check_limit("increments in a test", len(rows))
    rows, general = _in_order(rows, notes), [x for x in general if not x.damage]
    stress = np.array([_number(row, "CONS_INCF") for row in rows])
    starts = _optional(rows, "CONS_IVR", notes)
    e, cv = _void_ratios(rows, starts, notes), _consolidation(rows, notes)
    creep = _optional(rows, "CONS_INSC", notes)
    initial, density = (_optional(general, x, notes) for x in ("CONG_IVR", "CONG_BDEN"))
    e0 = next((float(x) for x in (starts[0], *initial) if x > 0), None)
    if e0 and (np.abs(initial / e0 - 1) > 0.02).all() and len(initial):
        notes.append(f"e0 is {initial[0]:g} in CONG and {e0:g} in CONS, which is used")
    kept = ~np.isnan(stress + e)
    notes += [
        f"{rows[i].place} has no stress or void ratio, and is left out"
        for i in np.flatnonzero(~kept)
    ]
    gamma = next((TONNE * float(x) for x in density if 0.5 < x < 3.5), None)
    more = {"cv": cv[kept], "creep": creep[kept], "gamma": gamma, "notes": tuple(notes)}
    return specimen_from(_hole(rows[0]), depth, stress[kept], e[kept], e0, **more)


def _depth(entry: Entry) -> float | None:
    depths = _optional([entry], "SPEC_DPTH", []), _optional([entry], "SAMP_TOP", [])
    return next((float(x[0]) for x in depths if x[0] >= 0), None)


def _strata(entries: Sequence[Entry], notes: list[str]) -> list[Stratum]:
    strata = []
    for entry in entries:
        top, base = (float(_optional([entry], x, [])[0]) for x in ("GEOL_TOP", "GEOL_BASE"))
        if 0 <= top < base < 1e4:
            strata.append(Stratum(_hole(entry), top, base, entry.text("GEOL_DESC", "GEOL_GEOL")))
        elif top != base:
            notes.append(f"{entry.place}: a stratum of {_hole(entry)} has no sound depths")
    return strata


def read_investigation(groups: Mapping[str, list[Entry]]) -> Investigation:
    tests: dict[tuple[str, ...], list[Entry]] = {}
    general: dict[tuple[str, ...], list[Entry]] = {}
    for entry in groups.get("CONS", []):
        if entry.damage or entry.text("CONS_INCF", "CONS_INCE"):  # other rows hold only a remark
            tests.setdefault(_key(entry), []).append(entry)
    for entry in groups.get("CONG", []):
        general.setdefault(_key(entry), []).append(entry)
    if not tests:
        raise InputError("there are no oedometer increments; expected a CONS group with CONS_INCF")
    check_limit("oedometer tests", len(tests))
    specimens, notes = [], []
    for key, rows in tests.items():
        try:
            specimens.append(_specimen(general.get(key, []), rows, _depth(rows[0])))
        except InputError as error:
            specimens.append(Specimen(key[0], _depth(rows[0]), error=str(error)))
    if idle := [f"{x[0]} at {x[-1] or x[1]} m" for x in general if x[0] and x not in tests]:
        notes.append(
            f"these CONG rows have no increments, as in a swelling test: {', '.join(idle[:20])}"
        )
    if not next(iter(tests.values()))[0].units.get("CONS_INCF", "").strip():
        notes.append("the file gives no units, so the standard's are taken: kPa, m²/yr and Mg/m³")
    water: dict[str, float] = {}
    for entry in [*groups.get("WSTG", []), *groups.get("WSTK", [])]:
        heading = "WSTG_DPTH" if "WSTG_DPTH" in entry.values else "WSTK_DEP"
        with suppress(InputError):
            if looks_numeric(entry.text(heading)):
                water[_hole(entry)] = min(_number(entry, heading), water.get(_hole(entry), np.inf))
    strata = _strata(groups.get("GEOL", []), notes)
    specimens.sort(key=lambda specimen: (specimen.hole, specimen.depth or 0))
    return Investigation(tuple(specimens), tuple(strata), water, tuple(notes))
