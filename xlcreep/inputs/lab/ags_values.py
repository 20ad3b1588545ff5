"""The numbers in an AGS row, in the product's units."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from xlcreep.cells.numbers import number
from xlcreep.cells.row import factor_of
from xlcreep.inputs.lab.ags import AgsRow
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError, located
from xlcreep.model.fields import Field
from xlcreep.model.findings import Finding, for_want_of
from xlcreep.words.quantities import Measure

# By kind and the standard's unit, which serves where the file gives none: the headings.
_STANDARD = {
    ("length", "m"): "SAMP_TOP SPEC_DPTH GEOL_TOP GEOL_BASE WSTG_DPTH WSTK_DEP WSTD_POST WSTK_POST "
    "POBS_DEP SCPG_WAT IVAN_DPTH SCPT_DPTH STCN_DPTH LOCA_NATE LOCA_NATN HOLE_NATE HOLE_NATN "
    "PTIM_WAT CPTG_WAT CPTT_DPTH CPTT_PLEN LOCA_FDEP HOLE_FDEP",
    ("level", "m"): "LOCA_GL HOLE_GL",
    ("stress", "kPa"): "CONS_INCF IVAN_IVAN LVAN_VNPK CLSS_VNPK CLSS_HVP TRIT_CU TRIT_DEVF TRIX_CU "
    "TRIX_DEVF STCN_FRES STCN_PWP1 STCN_PWP2 LFCN_FCPK",
    ("stress", "MPa"): "SCPT_RES SCPT_QT SCPT_FRES SCPT_PWP1 SCPT_PWP2 STCN_RES STCN_QT "
    "CPTT_QC CPTT_QT CPTT_FS CPTT_U1 CPTT_U2",
    ("density", "Mg/m3"): "CONG_BDEN CONG_DDEN CONG_PDEN LDEN_BDEN CLSS_BDEN TRIT_BDEN TRIX_BDEN",
    ("diffusivity", "m2/yr"): "CONS_INCV CONS_CVRT CONS_CVLG",
    ("compressibility", "m2/MN"): "CONS_INMV",
}
_UNITS = {heading: unit for unit, headings in _STANDARD.items() for heading in headings.split()}
_PLAIN = re.compile(r"-?[0-9]{1,15}(\.[0-9]*)?")
_WITH_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_LONGEST_SAMPLE = 3.0  # m: a run of core


@lru_cache(maxsize=256)
def _factor(heading: str, unit: str) -> float:
    """A moisture content or a limit stays in percent."""
    if heading not in _UNITS and not heading.startswith("CONS_"):
        return 1.0
    kind, standard = _UNITS.get(heading, ("ratio", ""))
    return factor_of(Field(heading, Measure(kind)), unit or standard)


def value(entry: AgsRow, heading: str) -> float:
    """NaN for a blank. A # marks an assumed value."""
    text = entry.text(heading).lstrip("#")
    if not text:
        return np.nan
    cell, kind = entry.values[heading], _UNITS.get(heading, ("ratio", ""))[0]
    with located(entry.place):
        factor = _factor(heading, entry.units.get(heading, "").strip())
        if isinstance(cell, str) and _PLAIN.fullmatch(text):
            return float(text) * factor
        if kind == "stress" and _WITH_THOUSANDS.fullmatch(text):
            text = text.replace(",", "")
        return number(cell if isinstance(cell, float) else text, heading, kind, factor, ".")


def values(entries: Sequence[AgsRow], heading: str, notes: list[Finding] | None = None) -> Floats:
    """One that cannot be read is NaN, and `notes` is told."""
    found = np.full(len(entries), np.nan)
    for i, entry in enumerate(entries):
        try:
            found[i] = value(entry, heading)
        except InputError as error:
            if notes is not None:
                notes.append(for_want_of(error, "value_not_read", "left blank"))
    return found


def first_value(entry: AgsRow, *headings: str) -> float:
    """Of the first of these headings that holds a number; NaN if none does."""
    found = (float(values([entry], heading)[0]) for heading in headings if heading in entry.values)
    return next((x for x in found if not np.isnan(x)), np.nan)


def last_digit(entries: Sequence[AgsRow], heading: str) -> float:
    """What the last digit is worth in the most exact of a column's numbers: 0.01 for 1.25."""
    places = [len(entry.text(heading).partition(".")[2]) for entry in entries]
    return 10.0 ** -min(max(places, default=0), 9)


def hole_of(entry: AgsRow) -> str:
    return entry.text("LOCA_ID", "HOLE_ID")


def specimen_depth(entry: AgsRow) -> float:
    """SPEC_DPTH, unless it lies outside its sample, as the 0.00 that stands for a blank does."""
    specimen, sample = first_value(entry, "SPEC_DPTH"), first_value(entry, "SAMP_TOP")
    outside = specimen < sample - 0.05 or (sample > 0 and specimen > sample + _LONGEST_SAMPLE)
    depth = sample if outside or np.isnan(specimen) else specimen
    return depth if depth >= 0 else np.nan
