"""Made-up AGS files. The clay is bilinear: e0 1.5, Cc 0.5, Ce 0.05, pc 50 kPa, unless changed."""

import numpy as np

STRESSES = (12.5, 25, 50, 100, 200, 400, 100, 25)
UNITS = {"CONS_INCF": "kPa", "SCPT_RES": "MPa"}


def ags(*parts):
    """From (group, row) pairs."""
    groups = {}
    for group, row in (pair for part in parts for pair in part):
        groups.setdefault(group, []).append(row)
    lines = []
    for group, rows in groups.items():
        heads = list(dict.fromkeys(name for row in rows for name in row))
        lines += [
            ["GROUP", group],
            ["HEADING", *heads],
            ["UNIT", *(UNITS.get(x, "") for x in heads)],
        ]
        lines += [["DATA", *(row.get(x, "") for x in heads)] for row in rows]
    return "\r\n".join(",".join(f'"{cell}"' for cell in line) for line in lines)


def log(hole, *strata):
    """Each a base and a description."""
    tops = [0, *(base for base, _ in strata)]
    return [
        ("GEOL", {"LOCA_ID": hole, "GEOL_TOP": top, "GEOL_BASE": base, "GEOL_DESC": words})
        for top, (base, words) in zip(tops, strata, strict=False)
    ]


def oedometer(hole="A", depth=4.0, e0=1.5, Cc=0.5, pc=50, stresses=STRESSES, general=(), **columns):
    """A column may be one value, a list, or None to leave it out."""
    stress = np.array(stresses, dtype=float)
    past = np.log10(np.maximum(np.maximum.accumulate(stress) / pc, 1))
    e = e0 - 0.1 * Cc * np.log10(stress / 8) - 0.9 * Cc * past
    before = np.append(e0, e[:-1])
    mv = 1000 * np.abs((before - e) / (1 + before) / np.diff(stress, prepend=0))
    key = {"LOCA_ID": hole, "SAMP_TOP": depth, "SPEC_DPTH": depth}
    moisture, dry = 100 * e0 / 2.7, 2.7 / (1 + e0)
    about = {"CONG_MCI": f"{moisture:.1f}", "CONG_BDEN": f"{dry * (1 + moisture / 100):.2f}"}
    about |= {"CONG_DDEN": f"{dry:.3f}", "CONG_PDEN": "#2.70", "CONG_IVR": f"{e0:.3f}"}
    usual = {"CONS_INCN": list(range(1, len(e) + 1)), "CONS_INCF": list(stresses)}
    usual |= {"CONS_IVR": [f"{x:.3f}" for x in before], "CONS_INCE": [f"{x:.3f}" for x in e]}
    usual |= {"CONS_INMV": [f"{x:.3g}" for x in mv], "CONS_INSC": 0.008, "CONS_CVRT": 2.0}
    given = {name: x for name, x in (usual | columns).items() if x is not None}
    rows = [
        {name: x[i] if isinstance(x, list) else x for name, x in given.items()}
        for i in range(len(e))
    ]
    shared = {name: x for name, x in given.items() if name in ("SAMP_ID", "SPEC_DPTH")}
    return [("CONG", key | about | dict(general) | shared), *(("CONS", key | row) for row in rows)]


def sample(group, hole, depth, **values):
    return [(group, {"LOCA_ID": hole, "SAMP_TOP": depth, **values})]


def cone(hole, depths, kPa):
    return [
        ("SCPT", {"LOCA_ID": hole, "SCPT_DPTH": f"{z:.2f}", "SCPT_RES": f"{q / 1000:.4f}"})
        for z, q in zip(depths, kPa, strict=True)
    ]
