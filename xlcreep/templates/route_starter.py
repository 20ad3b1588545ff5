"""An illustrative road that rises to a bridge over a buried channel. It is no real site."""

from collections.abc import Sequence

from xlcreep.cells.grid import Cells
from xlcreep.templates.spec import Contents

_CRUST = {"name": "Firm crust", "gamma": 17.5, "e0": 1.1, "Cc": 0.35, "Ce": 0.05, "Ca": 0.008}
_CRUST |= {"OCR": 4, "kv": 6e-4, "kh": 9e-4, "su": 35}
_CLAY = {"name": "Soft clay", "gamma": 16, "e0": 1.7, "Cc": 0.7, "Ce": 0.07, "Ca": 0.024}
_CLAY |= {"POP": 20, "kv": 8e-5, "kh": 1.6e-4, "su": 22}
_PEAT = {"name": "Peat", "gamma": 11, "e0": 6.5, "Cc": 3.0, "Ce": 0.3, "Ca": 0.16, "POP": 20}
_PEAT |= {"kv": 4e-4, "kh": 8e-4, "su": 18, "su_ratio": 0.45}
_SAND = {"name": "Dense sand", "gamma": 19, "mv": 2e-5, "drained": True}
# By hole: each soil with its thickness.
_HOLES = {
    "BH1": ((_CRUST, 1.5), (_CLAY, 2), (_SAND, 2)),
    "BH2": ((_CRUST, 1.2), (_CLAY, 4.5), (_SAND, 2)),
    "BH3": ((_CRUST, 1), (_PEAT, 1.5), (_CLAY, 4.5), (_SAND, 2)),
    "BH4": ((_CRUST, 1), (_CLAY, 8), (_SAND, 2)),
    "BH5": ((_CRUST, 1.2), (_CLAY, 7), (_SAND, 2)),
}
_DRAINS = {"drain_spacing": 1.3, "surcharge": 1.0}
_COLUMNS = {"columns": "mixed", "column_spacing": 1.3}
# The chainage, its hole, its ground and its finished level; and what is typed for it alone.
_PLACES: tuple[tuple[float, str, float, float, dict[str, Cells]], ...] = (
    (0, "BH1", 3.2, 4.2, {}),
    (100, "BH1", 3.0, 4.2, {}),
    (200, "BH2", 2.7, 4.2, {"drain_spacing": 1.5}),
    (300, "BH2", 2.5, 4.2, {"drain_spacing": 1.5}),
    (400, "BH3", 2.2, 4.2, _DRAINS),
    (500, "BH3", 2.1, 4.2, _DRAINS),
    (600, "BH4", 2.3, 4.3, _DRAINS),
    (700, "BH4", 2.4, 4.7, _DRAINS),
    (800, "BH4", 2.5, 5.5, _DRAINS),
    (900, "BH5", 2.6, 6.8, _COLUMNS),
    (950, "BH5", 2.6, 7.3, _COLUMNS | {"limit": 0.12}),
    (980, "BH5", 2.7, 7.6, _COLUMNS | {"limit": 0.08}),
    (1000, "BH5", 2.7, 7.7, _COLUMNS | {"limit": 0.04}),
)
_SCHEME = {"width": 16, "slope": 2.5, "gamma": 19, "gamma_sat": 20, "rate": 0.04}
_SCHEME |= {"service": 30 * 365, "limit": 0.15, "grade_limit": 0.004}
_SCHEME |= {"drain_cost": 2, "fill_cost": 20, "surcharge_cost": 12}
_OTHER_PRICES: dict[str, float] = {
    "replace_cost": 30,
    "light_cost": 50,
    "column_cost": 45,
    "mixed_cost": 35,
}
_OTHER_PRICES |= {"reinforcement_cost": 0.03, "land_cost": 10}


def _road(places: Sequence[tuple[Cells, ...]], **scheme: Cells) -> Contents:
    chainages = [
        {"chainage": chainage, "hole": hole, "ground": ground, "level": level, **own}
        for chainage, hole, ground, level, own in places
    ]
    holes = sorted({row["hole"] for row in chainages})
    return {
        "chainages": chainages,
        "layers": [{"hole": x, "thickness": h, **soil} for x in holes for soil, h in _HOLES[x]],
        "scheme": _SCHEME | scheme,
        "options": {"submergence": "yes", "water_table": 1.0, "drain_pattern": "triangular"}
        | {"drain_width": 0.1, "drain_thickness": 0.004, "smear_radius": 0.1, "smear_ratio": 2},
    }


ROUTE = _road((_PLACES[0], _PLACES[2], _PLACES[4]), wait=270) | {
    "title": {"project": "Illustrative values: replace them with your own"}
}
_ASKED = {"time": 365, "traffic": 10, "flood_level": 3.0, "margin": 0.1, "change_cost": 4000}
_SIZES = {"column_diameter": 0.8, "column_modulus": 30_000, "column_strength": 300}
_SIZES |= {"light_gamma": 3.5, "phi": 30}
BRIDGE_APPROACH = _road(_PLACES, **_ASKED, **_SIZES, **_OTHER_PRICES) | {
    "title": {"project": "Illustrative: a kilometre of road, to a bridge at chainage 1000"},
    "spread": [
        {"parameter": "Cc", "cov": 0.15},
        {"parameter": "Ca", "cov": 0.2},
        {"parameter": "kh", "cov": 0.3},
    ],
}
