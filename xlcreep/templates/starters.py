"""What a new template holds, so that it calculates from the start."""

import numpy as np

from xlcreep.methods.creep.mesri.laws import modified_mesri
from xlcreep.templates.spec import Contents

# Hong Kong marine clay, from Example 2 of Yin's lecture (2022).
MARINE_CLAY = {
    "name": "Marine clay",
    "thickness": 4,
    "gamma": 15,
    "e0": 2.65,
    "Cc": 1.4624,
    "Ce": 0.0913,
    "Ca": 0.0639,
    "OCR": 1.5,
    "kv": 1.9e-4,
}
_TITLE = {"project": "Illustrative values: replace them with your own"}
_TIMES = [1, 3, 10, 20, 30, 60, 100, 150, 200, 300, 400, 550, 730, 1000, 1500, 2000, 3000]
_TIMES += [3650, 4000, 5000, 7300, 10000, 15000, 25000, 36500]

SINGLE: Contents = {
    "title": _TITLE,
    "layers": [MARINE_CLAY],
    "loads": [{"start": 0, "ramp": 0, "load": 20}],
    "options": {},
    "times": _TIMES,
}
STAGED: Contents = SINGLE | {
    "loads": [{"start": 0, "ramp": 30, "load": 20}, {"start": 3650, "ramp": 365, "load": 20}],
    "options": {"alpha": 1, "beta": 1, "ramp": "terzaghi"},
}
LAYERED: Contents = {
    "title": _TITLE,
    "layers": [
        {"name": "Marine clay", "thickness": 6, "gamma": 14.5, "e0": 2.4, "Cc": 1.1, "Ce": 0.09}
        | {"Ca": 0.045, "OCR": 1.3, "kv": 1.5e-4, "kh": 3e-4},
        {"name": "Alluvial clay", "thickness": 6, "gamma": 18, "e0": 1.0, "Cc": 0.3, "Ce": 0.04}
        | {"Ca": 0.009, "OCR": 1.6, "kv": 8e-5, "kh": 1.2e-4},
        {"name": "Sand", "thickness": 2, "gamma": 19, "mv": 2e-5, "drained": True},
    ],
    "loads": [
        {"start": 0, "ramp": 30, "load": 40},
        {"start": 120, "ramp": 60, "load": 70},
        {"start": 720, "ramp": 10, "load": -10},
    ],
    "options": {"top_stress": 5, "drain_pattern": "triangular", "drain_spacing": 1.5}
    | {"drain_width": 0.1, "drain_thickness": 0.004, "smear_radius": 0.1, "smear_ratio": 3}
    | {"drain_depth": 11, "drain_start": 30},
    "times": _TIMES,
    "question": {"method": "EVP", "opening": 730, "end": 730 + 18250, "limit": 0.12}
    | {"target_settlement": 1.5, "target_degree": 0.9},
    "section": {"times": (120, 365)},
}

# Two plates in mm; neither is field data. Both are from the coupled solver, on soils a little
# unlike the design below, with 3 and 2 mm of scatter.
_DAYS = (
    0, 7, 14, 21, 28, 42, 56, 70, 84, 98, 112, 120, 127, 134, 141, 155, 169, 183, 197, 211, 225,
    240, 247, 254, 268, 282, 296, 310, 331, 352, 373, 394, 420, 450, 480, 510, 540, 570, 600,
    660, 720,
)  # fmt: skip
_SP1 = (
    0, 13, 73, 126, 175, 261, 328, 396, 448, 507, 538, 557, 591, 651, 716, 828, 918, 987, 1048,
    1091, 1130, 1169, 1193, 1239, 1340, 1415, 1474, 1510, 1558, 1596, 1616, 1638, 1661, 1678,
    1691, 1704, 1704, 1724, 1726, 1736, 1753,
)  # fmt: skip
_SP2 = (
    0, 24, 89, 157, 223, 308, 365, 409, 438, 458, 478, 484, 511, 573, 641, 725, 777, 806, 829,
    842, 858, 866, 886, 932, 1010, 1056, 1085, 1094, 1111, 1124, 1138, 1144, 1153, 1159, 1164,
    1169, 1173, 1179, 1178, 1186, 1192,
)  # fmt: skip
MONITORING: Contents = {
    "title": _TITLE,
    "settings": {"forecast_to": 3650}
    | {"removal": 730, "removed": 0.5, "fill": 4.5, "service": 30 * 365, "limit": 0.1},
    "loads": [{"start": day, "ramp": 14, "load": 30} for day in (0, 120, 240)],
    "layers": [LAYERED["layers"][0] | {"thickness": 8, "kv": 3e-4, "kh": 6e-4}],
    "options": {"top_stress": 15, "drain_pattern": "triangular", "drain_spacing": 1.5}
    | {"drain_radius": 0.033, "smear_radius": 0.1, "smear_ratio": 3},
    "plates": ["SP1", "SP2"],
    "readings": [
        {"time": t, "SP1": a / 1000, "SP2": b / 1000}
        for t, a, b in zip(_DAYS, _SP1, _SP2, strict=True)
    ],
}

# Huzhou Avenue: Tables 2 and 3 of Zhou et al. (2021). The sections are illustrative.
_HUZHOU = ((2, 1.0, 1), (3, 4.5, 1), (2, 7, 0.95), (2, 9, 0.93), (2, 11, 0.89), (2, 13, 0.86))
_CREEP_TESTS = ((1.0, 0.0271), (1.1, 0.0197), (1.2, 0.0156), (1.4, 0.0107), (1.8, 0.0019))
EPS: Contents = {
    "title": _TITLE,
    "embankment": {"height": 4.4, "fill_weight": 20, "pavement": 0.9, "pavement_weight": 23}
    | {"eps_weight": 0.2, "preload": 365, "service": 15 * 365, "degree": 0.8}
    | {"eps": 1.0, "limit": 0.17, "grade_limit": 0.004},
    "ground": [
        {"thickness": h, "depth": z, "gamma": 16, "e0": 1.574, "influence": share}
        for h, z, share in _HUZHOU
    ],
    "tests": [{"OCR": OCR, "Ca": Ca} for OCR, Ca in _CREEP_TESTS],
    "sections": [
        {"name": "S3", "chainage": 0, "eps": 1.5},
        {"name": "S4", "chainage": 20, "eps": 1.0},
        {"name": "S5", "chainage": 35, "limit": 0.19},
        {"name": "General section", "chainage": 65, "settlement": 0.3},
    ],
    "thicknesses": [0.5, 1.0, 1.5, 2.0, 2.5],
}


def _step_record() -> list[dict[str, float]]:
    """A test made from Zhai et al.'s Table 3 at σ3 = 150 kPa. It is not their data."""
    q = np.array([35.0, 70, 105, 140, 175])
    strain0 = np.array([0.061, 0.189, 0.4687, 0.5762, 0.9473]) / 100
    rows = []
    for step in range(len(q)):
        for minute in (0, 5, 15, 30, 60, 120, 240, 480, 960, 1440, 2160, 2880):
            # Each step adds its own curve less the one before, from its own start.
            ages = (minute + 2880.0 * np.arange(step, -1, -1))[:, None]
            curves = modified_mesri(ages, q / 178.8, 0.016701, 0.8158, 96.12, strain0)
            strain = np.trace(curves) - np.trace(curves[1:])
            rows.append(
                {
                    "time": (minute + 2880 * step) / 1440,
                    "strain": round(float(strain), 6),
                    "q": float(q[step]),
                }
            )
    return rows


# Tianjin: Table 6 and section 2.2 of Zhai et al.
MESRI: Contents = {
    "title": _TITLE,
    "model": {"A": 0.0305, "Rf": 0.805, "T": 146 / 1440, "K0": 0.6, "qf0": 14.57}
    | {"qf_slope": 1.086, "strain0_per_kPa": 0.000952, "top_stress": 35.8},
    "duration": 18 * 365,
    "ground": [{"thickness": h, "gamma": 18} for h in (0.5, 0.5, 1, 1, 1, 1, 1, 1, 1)],
    "failures": [{"sigma3": s, "qf": qf} for s, qf in ((50, 70.2), (100, 120.5), (150, 178.8))],
    "test_qf": 178.8,
    "test_cutoff": 0,
    "record": _step_record(),
}
