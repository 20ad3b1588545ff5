"""An illustrative road that rises to a bridge over a buried channel. It is no real site."""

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
_COLUMNS = ("chainage", "hole", "ground", "level", "drain_spacing", "surcharge", "limit")
_PLACES = (
    (0, "BH1", 3.2, 4.2, None, None, None),
    (100, "BH1", 3.0, 4.2, None, None, None),
    (200, "BH2", 2.7, 4.2, 1.5, None, None),
    (300, "BH2", 2.5, 4.2, 1.5, None, None),
    (400, "BH3", 2.2, 4.2, 1.3, 1.0, None),
    (500, "BH3", 2.1, 4.2, 1.3, 1.0, None),
    (600, "BH4", 2.3, 4.3, 1.3, 1.0, None),
    (700, "BH4", 2.4, 4.5, 1.3, 1.0, None),
    (800, "BH4", 2.5, 4.8, 1.3, 1.0, None),
    (900, "BH5", 2.6, 5.1, 1.3, 1.0, None),
    (950, "BH5", 2.6, 5.3, 1.3, 1.0, 0.12),
    (980, "BH5", 2.7, 5.4, 1.1, 1.5, 0.1),
    (1000, "BH5", 2.7, 5.5, 1.1, 2.0, 0.075),
)


def _road(places: tuple[tuple[Cells, ...], ...]) -> Contents:
    chainages = [
        {x: v for x, v in zip(_COLUMNS, row, strict=True) if v is not None} for row in places
    ]
    holes = dict.fromkeys(row["hole"] for row in chainages)
    return {
        "chainages": chainages,
        "layers": [{"hole": x, "thickness": h, **soil} for x in holes for soil, h in _HOLES[x]],
        "scheme": {"width": 16, "slope": 2.5, "gamma": 19, "gamma_sat": 20, "rate": 0.04}
        | {"wait": 270, "service": 30 * 365, "limit": 0.15, "grade_limit": 0.004}
        | {"drain_cost": 2, "fill_cost": 20, "surcharge_cost": 12},
        "options": {"submergence": "yes", "water_table": 1.0, "drain_pattern": "triangular"}
        | {"drain_width": 0.1, "drain_thickness": 0.004, "smear_radius": 0.1, "smear_ratio": 2},
    }


ROUTE = _road((_PLACES[0], _PLACES[2], _PLACES[4])) | {
    "title": {"project": "Illustrative values: replace them with your own"}
}
BRIDGE_APPROACH = _road(_PLACES) | {
    "title": {"project": "Illustrative: a kilometre of road, to a bridge at chainage 1000"}
}
