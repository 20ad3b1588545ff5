"""Cones in the Nordic SGF format, through NGI's sgf-parser."""

import io
from collections import Counter
from typing import Any

import numpy as np

from xlcreep.inputs.lab.cones import ConeColumns, cone_from
from xlcreep.inputs.lab.libraries import read_by
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError, located
from xlcreep.model.findings import warning
from xlcreep.model.investigation import Cone, Investigation

_KPA_IN_MPA = 1000.0


def _cone(sounding: Any, hole: str) -> Cone:
    def column(name: str) -> Floats:
        return np.array([getattr(row, name) for row in sounding.method_data], dtype=float)

    depth, none = column("depth"), np.nan * column("depth")
    columns = ConeColumns(depth, none, _KPA_IN_MPA * column("qc"), column("fs"), column("u2"), none)
    with located(f"the cone of {hole}"):
        return cone_from(hole, columns, float(sounding.cone_area_ratio or np.nan))


def read_sgf(text: str, name: str) -> Investigation:
    with read_by("sgf-parser", "an SGF file"):
        from sgf_parser import Parser

        soundings = Parser().parse(io.StringIO(text, newline=None))
    cones, seen = [], Counter[str]()
    for sounding in (x for x in soundings if x.name == "CPT"):
        hole = sounding.borehole_name or name
        seen[hole] += 1
        cones.append(_cone(sounding, hole if seen[hole] == 1 else f"{hole} ({seen[hole]})"))
    others = ", ".join(dict.fromkeys(x.name for x in soundings if x.name != "CPT"))
    if not cones:
        raise InputError(
            f"this SGF file holds only {others or 'a header'}, which xlcreep does not read",
            expected="a CPT",
        )
    unread = warning("groups_not_read", f"these soundings are not read: {others}")
    return Investigation(cones=tuple(cones), notes=(unread,) if others else ())
