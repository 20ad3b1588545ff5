"""Changes to make in the settlement templates: layers, stages and options. All illustrative."""

from support import DRAINS, MARINE

TIMES = [0, 0.5, 2, 15, 45, 120, 400, 800, 2000, 9000, 36500]
STIFF = MARINE | {"thickness": 7.3, "OCR": None, "POP": 35, "kv": None, "cv": 0.02}
GIVEN = MARINE | {"OCR": None, "pc": 45, "sigma0": 20, "sigma0_base": 50, "sublayers": 5}
SAND = {"thickness": 1, "gamma": 19, "drained": "yes"}
LINEAR = {"thickness": 2, "gamma": 19, "mv": 2e-4, "kv": 1e-3, "sublayers": 2}
FENG = {"alpha": 1, "beta": 1, "ramp": "terzaghi"}
EXACT = {"alpha": 0.8, "beta": 0.3, "ramp": "exact"}


def stages(*listed):
    return [dict(zip(("start", "ramp", "load", "vacuum"), row, strict=False)) for row in listed]


_SURCHARGE = stages((700, 20, -25), (0, 30, 15), (100, 0, 0), (200, 60, 50), (1500, 0, 10))
ONE_LAYER = {
    "overconsolidated": (
        "single",
        [STIFF],
        stages((10, 60, 30)),
        {"drainage": "both", "water_table": 1.2},
    ),
    "fitted ramp": (
        "single",
        [GIVEN],
        stages((0, 3000, 15)),
        {"degree": "fitted", "oc_creep": "full", "beta": 0},
    ),
    "half-time ramp": ("single", [MARINE | {"sublayers": 1, "Ca": 0}], stages((0, 100, 40)), FENG),
    "unloading": (
        "single",
        [MARINE | {"OCR": 50}],
        stages((0, 0, -8)),
        {"top_stress": 10, "t0": 0.5},
    ),
    "surcharge": ("staged", [STIFF | {"Ck": 1.2}], _SURCHARGE, EXACT | {"top_stress": 5}),
    "feng": (
        "staged",
        [GIVEN | {"Ck": 0.9}],
        _SURCHARGE,
        FENG | {"degree": "fitted", "oc_creep": "full"},
    ),
    "overlapping": (
        "staged",
        [MARINE | {"OCR": 2}],
        stages((0, 200, 20), (50, 50, 20), (50, 0, 5)),
        EXACT,
    ),
    "one stage": ("staged", [MARINE | {"sublayers": 24}], stages((0, 0, 20)), EXACT),
}
_VACUUM = stages((0, 10, 0, 60), (30, 30, 40), (200, 5, 0, -60), (400, 0, 25), (900, 10, -15))
_ROUND = DRAINS | {
    "drain_width": None,
    "drain_thickness": None,
    "drain_depth": 6,
    "drain_capacity": 0.2,
}
_LIFT = {"shape": "embankment", "gamma": 18, "gamma_sat": 20, "slope": 2}
LAYERED = {
    "five layers": (
        "layered",
        [SAND, MARINE | {"Ck": 1.3}, LINEAR, STIFF, GIVEN],
        _VACUUM,
        _ROUND | {"drainage": "both"},
    ),
    "embankment": (
        "layered",
        [MARINE | {"thickness": 2, "OCR": 3}, STIFF, SAND | {"name": "Sand"}],
        [
            _LIFT | {"start": 0, "ramp": 20, "height": 2, "width": 20},
            _LIFT | {"start": 0, "ramp": 20, "height": 1, "width": 4, "x": 17},
            _LIFT | {"start": 90, "ramp": 20, "height": 2, "width": 12},
            {"start": 300, "drawdown": 2, "aquifer": "Sand"},
            {"start": 700, "ramp": 5, "load": 30, "shape": "circle", "width": 4, "depth": 2},
        ],
        {"submergence": "yes", "water_table": 0.5, "x": 4, "drain_depth": 6},
    ),
    "columns": (
        "layered",
        [MARINE | {"thickness": 2, "OCR": 3}, STIFF],
        stages((0, 20, 40), (100, 20, 30), (400, 5, -20)),
        {"columns": "stone", "column_spacing": 2, "column_diameter": 0.8, "column_depth": 5.2}
        | {"column_modulus": 40_000, "drain_depth": 6},
    ),
    "no drains": ("layered", [MARINE], stages((0, 30, 20)), FENG | {"drain_pattern": "none"}),
}
# The portable edition takes no digging.
DUG = {"dug": (*LAYERED["columns"][:3], LAYERED["columns"][3] | {"replace_depth": 2.6})}


def applied(book, layers, loads, options):
    return (
        book.table("layers", *layers)
        .table("loads", *loads)
        .options(**options)
        .column("times", TIMES)
    )
