"""From AGS groups to an investigation: strata, water, index tests, strengths and cones."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from xlcreep.cells.units import unit_factor
from xlcreep.inputs.lab.ags import GROUPS, AgsRow
from xlcreep.inputs.lab.ags_cones import read_ags_cones
from xlcreep.inputs.lab.ags_tests import REMOULDED, read_specimens, sample_of
from xlcreep.inputs.lab.ags_values import first_value, hole_of, specimen_depth
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, note, warning
from xlcreep.model.investigation import Investigation, Measured, Position, Reading, Stratum
from xlcreep.words.phrases import join
from xlcreep.words.units import TONNE

_Groups = Mapping[str, list[AgsRow]]
# Where each measure stands in AGS4 and in AGS3. A heading starts with its group's name.
_HEADINGS: dict[Measured, str] = {
    "moisture": "LNMC_MC CLSS_NMC LDEN_MC LVAN_MC TRIT_IMC TRIX_MC LFCN_WC",
    "liquid limit": "LLPL_LL CLSS_LL",
    "plastic limit": "LLPL_PL CLSS_PL",
    "gamma": "LDEN_BDEN CLSS_BDEN TRIT_BDEN TRIX_BDEN",
    "vane": "IVAN_IVAN LVAN_VNPK CLSS_VNPK CLSS_HVP LFCN_FCPK",
}
# No soil lies outside these, so a value that does is in another unit or under another heading.
_POSSIBLE: dict[Measured, tuple[float, float]] = {
    "moisture": (1, 3000),
    "liquid limit": (5, 2000),
    "plastic limit": (2, 1500),
    "gamma": (5, 35),
    "vane": (0.5, 1000),
    "triaxial": (0.5, 5000),
}
_NOT_A_VALUE = re.compile(r"N[./]?[PA]\.?|non.?plastic|-+|0(\.0*)?", re.IGNORECASE)
_DEEPEST = 1e4  # m
_UNLOGGED_END = 0.5  # m: a log that stops further above its hole's end has left ground out
# Groups that hold no test: they describe the file, or how a hole was made and sampled.
_NO_TESTS = "PROJ ABBR DICT FILE TRAN TYPE UNIT CODE STND SAMP HDIA CDIA HDPH BKFL CHIS HORN PREM"


def _rows(groups: _Groups, *names: str) -> list[AgsRow]:
    return [entry for name in names for entry in groups.get(name, []) if not entry.damage]


def _listed(places: Sequence[str]) -> str:
    more = f" and {len(places) - 3} more" if len(places) > 3 else ""
    return ", ".join(places[:3]) + more


def _strata(entries: Sequence[AgsRow], notes: list[Finding]) -> list[Stratum]:
    """A row with no thickness that lies within a stratum is a remark on it."""
    strata, others = [], []
    for entry in entries:
        top, base = first_value(entry, "GEOL_TOP"), first_value(entry, "GEOL_BASE")
        if 0 <= top < base < _DEEPEST:
            described = entry.text("GEOL_DESC", "GEOL_GEOL")
            strata.append(Stratum(hole_of(entry), top, base, described, entry.text("GEOL_LEG")))
        elif top != base:
            others.append((entry, np.nan if base > 0 else top))
    logs: dict[str, list[Stratum]] = {}
    for stratum in strata:
        logs.setdefault(stratum.hole, []).append(stratum)
    lost = [
        f"{entry.place} ({hole_of(entry)}, {entry.text('GEOL_DESC')[:60]!r})"
        for entry, top in others
        if not any(x.top <= top <= x.base for x in logs.get(hole_of(entry), []))
    ]
    if lost:
        notes.append(
            warning(
                "strata_left_out",
                f"strata with no sound top and base are left out: {_listed(lost)}",
            )
        )
    return strata


def _unlogged_ends(groups: _Groups, strata: Sequence[Stratum]) -> Iterator[Stratum]:
    """From the end of each log to that of its hole, as a stratum with no description."""
    logged_to: dict[str, float] = {}
    for stratum in strata:
        logged_to[stratum.hole] = max(stratum.base, logged_to.get(stratum.hole, 0.0))
    for entry in _rows(groups, "LOCA", "HOLE"):
        hole, end = hole_of(entry), first_value(entry, "LOCA_FDEP", "HOLE_FDEP")
        if logged_to.get(hole, np.inf) + _UNLOGGED_END < end < _DEEPEST:
            yield Stratum(hole, logged_to[hole], end)


def _highest(depths: Sequence[tuple[str, float]]) -> dict[str, float]:
    highest: dict[str, float] = {}
    for hole, depth in depths:
        if abs(depth) < _DEEPEST:
            highest[hole] = min(depth, highest.get(hole, np.inf))
    return highest


def _water(groups: _Groups, notes: list[Finding]) -> tuple[dict[str, float], frozenset[str]]:
    """The highest level in each hole, and the holes where water was never seen to stand."""
    strikes = _rows(groups, "WSTG", "WSTK")
    struck = [(hole_of(x), first_value(x, "WSTG_DPTH", "WSTK_DEP")) for x in strikes]
    levels = ("WSTD_POST", "WSTK_POST", "POBS_DEP", "SCPG_WAT", "CPTG_WAT", "PTIM_WAT")
    stood = [
        (hole_of(x), first_value(x, heading))
        for heading in levels
        for x in _rows(groups, heading[:4])
    ]
    for entry in _rows(groups, "MOND"):
        if entry.text("MOND_TYPE").upper() == "WDEP":
            metres = unit_factor(entry.text("MOND_UNIT"), "level") or np.nan
            stood.append((hole_of(entry), metres * first_value(entry, "MOND_RDNG")))
    highest = _highest(struck + stood)
    if artesian := [hole for hole, depth in highest.items() if depth < 0]:
        notes.append(
            warning(
                "water_above_ground",
                f"water stands above the ground in {_listed(artesian)}, and is taken at the "
                "surface",
                "if it is artesian, give its layer a head",
            )
        )
    water = {hole: max(depth, 0.0) for hole, depth in highest.items()}
    return water, frozenset(water.keys() - _highest(stood).keys())


def _undrained_triaxials(groups: _Groups) -> Iterator[tuple[AgsRow, str, float]]:
    """Each with the heading of its strength, and the factor on that.

    A consolidated test shows the strength at its cell pressure, and not that in the ground.
    """
    unfit = {
        sample_of(x)
        for x in _rows(groups, "TRIG")
        if x.text("TRIG_TYPE").upper().startswith("C") or REMOULDED.search(x.text("TRIG_COND"))
    }
    for group in ("TRIT", "TRIX"):
        for entry in _rows(groups, group):
            consolidated = first_value(entry, "TRIX_PWPI", "TRIX_PWPF") > 0
            if consolidated or sample_of(entry) in unfit:
                continue
            for heading, factor in ((f"{group}_CU", 1.0), (f"{group}_DEVF", 0.5)):
                if entry.text(heading):
                    yield entry, heading, factor
                    unfit.add(sample_of(entry))  # its later stages are of the same soil
                    break


def _is_as_in_the_ground(entry: AgsRow, remoulded: set[tuple[str, ...]], heading: str) -> bool:
    """A triaxial specimen's condition is given apart from it, with the `remoulded` samples."""
    if heading.startswith("TRI"):
        return sample_of(entry) not in remoulded
    if heading.startswith("LNMC"):
        return not entry.text("LNMC_ISNT").upper().startswith("N")
    return not REMOULDED.search(entry.text("LDEN_COND"))


def _readings(groups: _Groups, notes: list[Finding]) -> list[Reading]:
    found: list[tuple[Measured, AgsRow, str, float]] = [
        (what, entry, heading, TONNE if what == "gamma" else 1.0)
        for what, headings in _HEADINGS.items()
        for heading in headings.split()
        for entry in groups.get(heading[:4], [])
    ]
    found += [("triaxial", *each) for each in _undrained_triaxials(groups)]
    remoulded = {
        sample_of(x) for x in _rows(groups, "TRIG") if REMOULDED.search(x.text("TRIG_COND"))
    }
    readings, unread, changed = [], [], []
    for what, entry, heading, factor in found:
        if not entry.text(heading) or _NOT_A_VALUE.fullmatch(entry.text(heading)):
            continue
        if not _is_as_in_the_ground(entry, remoulded, heading):
            changed.append(f"{heading} on {entry.place}")
            continue
        in_situ = heading.startswith("IVAN")
        depth = first_value(entry, "IVAN_DPTH") if in_situ else specimen_depth(entry)
        size, (least, most) = factor * first_value(entry, heading), _POSSIBLE[what]
        if least <= size <= most and 0 <= depth < _DEEPEST and not entry.damage:
            readings.append(Reading(hole_of(entry), depth, what, size))
        else:
            unread.append(f"{heading} of {entry.text(heading)[:20]!r} on {entry.place}")
    if unread:
        notes.append(
            warning(
                "values_left_out",
                "these values are impossible or have no depth, and are left out: "
                f"{_listed(unread)}",
            )
        )
    if changed:
        said = "these values are of remoulded or dried specimens, and are left out"
        notes.append(note("not_as_in_the_ground", f"{said}: {_listed(changed)}"))
    return list(dict.fromkeys(readings))


def _unread_groups(groups: _Groups) -> list[Finding]:
    known = {"", *GROUPS, *_NO_TESTS.split()}
    names = ", ".join(name for name, rows in groups.items() if rows and name not in known)
    return [warning("groups_not_read", f"these groups are not read: {names}")] if names else []


def _positions(groups: _Groups) -> dict[str, Position]:
    return {
        hole_of(entry): Position(
            *(first_value(entry, f"LOCA_{x}", f"HOLE_{x}") for x in ("GL", "NATE", "NATN"))
        )
        for entry in _rows(groups, "LOCA", "HOLE")
    }


@np.errstate(all="ignore")
def read_investigation(groups: _Groups) -> Investigation:
    notes: list[Finding] = []
    specimens, strata = read_specimens(groups, notes), _strata(groups.get("GEOL", []), notes)
    strata += list(_unlogged_ends(groups, strata))
    readings, cones = _readings(groups, notes), read_ags_cones(groups, notes)
    notes += _unread_groups(groups)
    water, only_struck = _water(groups, notes)
    if not (specimens or strata or readings or cones):
        raise InputError(
            join(["there is nothing on the ground", *(x.words for x in notes[-3:])], "; "),
            expected="oedometer increments (CONS), strata (GEOL), index tests or cones",
        )
    return Investigation(
        tuple(specimens),
        tuple(strata),
        water,
        tuple(notes),
        tuple(readings),
        tuple(cones),
        _positions(groups),
        only_struck,
    )
