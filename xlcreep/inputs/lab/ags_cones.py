"""The cones of an AGS file, in the groups of any of its editions."""

from collections.abc import Mapping

import numpy as np

from xlcreep.inputs.lab.ags import CONE_GROUPS, AgsRow
from xlcreep.inputs.lab.ags_values import first_value, hole_of, values
from xlcreep.inputs.lab.cones import ConeColumns, cone_from
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, for_want_of
from xlcreep.model.investigation import Cone

# The ends of the headings of `ConeColumns`, before AGS 4.2 and since.
_OLD_HEADINGS = ("DPTH", "QT", "RES", "FRES", "PWP2", "PWP1")
_NEW_HEADINGS = ("DPTH", "QT", "QC", "FS", "U2", "U1")


def _columns(rows: list[AgsRow], group: str, unread: list[Finding]) -> ConeColumns:
    ends = _NEW_HEADINGS if group == "CPTT" else _OLD_HEADINGS
    depth, *readings = (values(rows, f"{group}_{end}", unread) for end in ends)
    length = values(rows, f"{group}_PLEN", unread)  # pushed, where no depth is worked out from it
    return ConeColumns(np.where(np.isnan(depth), length, depth), *readings)


def read_ags_cones(groups: Mapping[str, list[AgsRow]], notes: list[Finding]) -> list[Cone]:
    """One that cannot be read is named in `notes`, and costs only itself."""
    general = (row for name in ("SCPG", "CPTG") for row in groups.get(name, []) if not row.damage)
    area_ratios = {hole_of(row): first_value(row, "SCPG_CAR", "CPTG_CAR") for row in general}
    cones = []
    for group in CONE_GROUPS:
        by_hole: dict[str, list[AgsRow]] = {}
        for row in (row for row in groups.get(group, []) if not row.damage):
            by_hole.setdefault(hole_of(row), []).append(row)
        for hole, rows in by_hole.items():
            unread: list[Finding] = []
            columns = _columns(rows, group, unread)
            try:
                cones.append(cone_from(hole, columns, area_ratios.get(hole, np.nan)))
            except InputError as error:
                unread.insert(0, for_want_of(error, "cone_not_read", "it is left out"))
            notes += [x.of(f"the cone of {hole}") for x in unread[:1]]
    return cones
