"""From the CONS and CONG groups to specimens. One bad test costs only that test."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlcreep.inputs.lab.ags import AgsRow
from xlcreep.inputs.lab.ags_values import hole_of, specimen_depth, value, values
from xlcreep.inputs.lab.void_ratios import phases_of, void_ratios
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, warning
from xlcreep.model.limits import check_limit
from xlcreep.model.specimen import Choices, Specimen, specimen_from
from xlcreep.words.units import TONNE

REMOULDED = re.compile(r"remou?ld|re-?compact|reconstit|\bcompacted|^disturbed", re.IGNORECASE)
_CV_DIFFER = 2  # times, between root time and log time: more than picking the points explains
_DENSITIES = (0.5, 3.5)  # Mg/m³: no soil lies outside
_Key = tuple[str, ...]


def _key(entry: AgsRow, *headings: str) -> _Key:
    """3.2 and 3.20 are the same depth."""
    texts = map(entry.text, headings)
    return tuple(f"{float(x):g}" if re.fullmatch(r"[0-9]+\.?[0-9]*", x) else x for x in texts)


def sample_of(entry: AgsRow) -> _Key:
    return hole_of(entry), *_key(entry, "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SPEC_DPTH")


def _specimen_of(entry: AgsRow) -> _Key:
    """What tells two tests on one sample apart."""
    return _key(entry, "SPEC_REF", "SAMP_ID")


def _tests_on_a_sample(rows: Sequence[AgsRow]) -> list[list[AgsRow]]:
    """One for each SPEC_REF and SAMP_ID, unless those merely count the increments of one test."""
    tests: dict[_Key, list[AgsRow]] = {}
    for row in rows:
        tests.setdefault(_specimen_of(row), []).append(row)
    counted = len(tests) == len(rows) == len({row.text("CONS_INCN") for row in rows})
    return [list(rows)] if counted else list(tests.values())


def _own_rows(general: Sequence[AgsRow], first: AgsRow) -> list[AgsRow]:
    """Of its sample's CONG rows, those of a test. One of the groups may leave a name blank."""
    names = _specimen_of(first)
    own = [x for x in general if _specimen_of(x) == names]
    return own or [
        x
        for x in general
        if all(a == b or not (a and b) for a, b in zip(_specimen_of(x), names, strict=True))
    ]


def _in_order(rows: Sequence[AgsRow], notes: list[Finding]) -> list[AgsRow]:
    """By CONS_INCN, whose number may carry a letter, as in 9U for an unloading."""
    by_label: dict[_Key, AgsRow] = {}
    for row in rows if all(row.text("CONS_INCN") for row in rows) else ():
        if by_label.setdefault(_key(row, "CONS_INCN"), row).values != row.values:
            label = row.text("CONS_INCN")
            raise InputError(f"{row.place}: increment {label} is given twice", expected="it once")
    digits = [re.search(r"[0-9]{1,9}(\.[0-9]+)?", label) for (label,) in by_label]
    numbers = [float(found[0]) for found in digits if found]
    if not by_label or len(set(numbers)) < len(by_label):
        notes.append(
            warning(
                "increments_not_numbered",
                "the increments are not all numbered, so they are taken in the file's order",
            )
        )
        return list(by_label.values() or rows)
    by_number = dict(sorted(zip(numbers, by_label.values(), strict=True), key=lambda x: x[0]))
    if (gaps := np.flatnonzero(np.diff(list(by_number)) > 1)).size:
        notes.append(
            warning(
                "increment_missing",
                f"the increment after number {list(by_number)[gaps[0]]:g} is missing",
            )
        )
    return list(by_number.values())


def _consolidation(rows: Sequence[AgsRow], notes: list[Finding]) -> Floats:
    """The laboratory's reported cv, or else that by root time, or else that by log time.

    Where the last two differ much, the slowest is taken: it leaves most to settle in service.
    """
    given = np.array([values(rows, x, notes) for x in ("CONS_INCV", "CONS_CVRT", "CONS_CVLG")])
    reported, root, log = np.where(given > 0, given, np.nan)
    usual = np.where(reported > 0, reported, np.where(root > 0, root, log))
    slowest = np.fmin(reported, np.fmin(root, log))
    apart = np.maximum(root / log, log / root)
    if not (apart > _CV_DIFFER).any():
        return usual
    notes.append(
        warning(
            "cv_methods_differ",
            "cv by root time and by log time differ over twofold; the lower is used, as the safe "
            "one",
        )
    )
    return slowest


def _specimen(general: Sequence[AgsRow], rows: Sequence[AgsRow], depth: float | None) -> Specimen:
    notes: list[Finding] = []
    for row in rows:
        if row.damage:
            raise InputError(f"{row.place} is damaged: {row.damage}")
    check_limit("increments in a test", len(rows))
    rows, general = _in_order(rows, notes), [x for x in general if not x.damage]
    stress = np.array([value(row, "CONS_INCF") for row in rows])
    e0, e = void_ratios(general, rows, stress, notes)
    cv, creep = _consolidation(rows, notes), values(rows, "CONS_INSC", notes)
    kept = ~np.isnan(stress + e)
    if not np.isnan(e0):
        notes += [
            warning(
                "increment_left_out",
                f"{rows[i].place} has no stress or void ratio, and is left out",
            )
            for i in np.flatnonzero(~kept)
        ]
    if remoulded := any(REMOULDED.search(x.text("CONG_COND")) for x in general):
        notes.append(
            warning(
                "remoulded", "it is remoulded, so it has lost its pc, and is left out of a design"
            )
        )
    phases = phases_of(general)
    bulk = phases.bulk if phases.bulk > 0 else phases.dry * (1 + phases.moisture / 100)
    return specimen_from(
        hole_of(rows[0]),
        depth,
        stress[kept],
        e[kept],
        None if np.isnan(e0) else e0,
        cv=cv[kept],
        creep=creep[kept],
        gamma=TONNE * bulk if _DENSITIES[0] < bulk < _DENSITIES[1] else None,
        moisture=phases.moisture if phases.moisture > 0 else None,
        choices=Choices(use=not remoulded),
        notes=tuple(notes),
    )


def _counted_once(specimens: Sequence[Specimen]) -> list[Specimen]:
    """Some laboratories list each test twice, once for each way of finding cv."""
    curves = [(x.hole, x.depth, x.stress.tobytes(), x.strain.tobytes()) for x in specimens]
    twins: dict[tuple[object, ...], list[int]] = {}
    for i, curve in enumerate(curves):
        twins.setdefault(curve, []).append(i)
    marked = list(specimens)
    for listed in twins.values():
        slowest = min(listed, key=lambda i: np.nansum(specimens[i].cv) or np.inf)
        for i in (i for i in listed if i != slowest and not specimens[i].error):
            said = warning(
                "curve_listed_twice",
                "its curve is listed twice; a design counts only the copy with the lower cv",
            )
            marked[i] = replace(
                specimens[i], choices=Choices(use=False), notes=(*specimens[i].notes, said)
            )
    return marked


def _as_oedometer(entry: AgsRow) -> AgsRow:
    """A row of a Rowe cell's test, under the oedometer's headings for the same things."""

    def renamed(heading: str) -> str:
        own = {"ESCT_VR0": "CONS_IVR", "ESCT_VRE": "CONS_INCE"}.get(heading, heading)
        return own.replace("ESCT_", "CONS_").replace("ESCG_", "CONG_")

    return replace(
        entry,
        values={renamed(heading): x for heading, x in entry.values.items()},
        units={renamed(heading): x for heading, x in entry.units.items()},
    )


def read_specimens(groups: Mapping[str, list[AgsRow]], notes: list[Finding]) -> list[Specimen]:
    increments: dict[_Key, list[AgsRow]] = {}
    general: dict[_Key, list[AgsRow]] = {}
    for entry in (*groups.get("CONS", []), *map(_as_oedometer, groups.get("ESCT", []))):
        if entry.damage or entry.text("CONS_INCF", "CONS_INCE"):  # other rows hold only a remark
            increments.setdefault(sample_of(entry), []).append(entry)
    for entry in (*groups.get("CONG", []), *map(_as_oedometer, groups.get("ESCG", []))):
        general.setdefault(sample_of(entry), []).append(entry)
    tests = [test for rows in increments.values() for test in _tests_on_a_sample(rows)]
    check_limit("oedometer tests", len(tests))
    specimens = []
    for rows in tests:
        first, depth = rows[0], specimen_depth(rows[0])
        known_depth = None if np.isnan(depth) else depth
        try:
            own = _own_rows(general.get(sample_of(first), []), first)
            specimens.append(_specimen(own, rows, known_depth))
        except InputError as error:
            specimens.append(Specimen(hole_of(first), known_depth, error=error.again()))
    if idle := [f"{x[0]} at {x[-1] or x[1]} m" for x in general if x[0] and x not in increments]:
        notes.append(
            warning(
                "test_without_increments",
                "these CONG rows have no increments, as in a swelling test: "
                f"{', '.join(idle[:20])}",
            )
        )
    if tests and not tests[0][0].units.get("CONS_INCF", "").strip():
        notes.append(
            warning(
                "units_assumed",
                "the file gives no units, so the standard's are taken: kPa, m²/yr and Mg/m³",
            )
        )
    return _counted_once(sorted(specimens, key=lambda x: (x.hole, x.depth or 0)))
