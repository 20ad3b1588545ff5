"""Small illustrative routes, and their answers as rows of named values."""

from support import pairs, rows

from xlcreep import udfs

# Tv is t/1000, and fill of 20 kN/m³ sinks by a fifth in the end.
LINEAR = {"hole": "A", "thickness": 10, "mv": 0.001, "cv": 0.1, "sigma0": 50}
CLAY = {"hole": "C", "thickness": 7, "gamma": 16, "e0": 1.7, "Cc": 0.7, "Ce": 0.07, "Ca": 0.024}
CLAY |= {"POP": 20, "kv": 8e-5, "kh": 1.6e-4, "su": 22}
SCHEME = {"gamma": 20, "rate": 0.05, "wait": 200, "service": 10_950, "limit": 0.15}
SCHEME |= {"drain_cost": 2, "fill_cost": 20, "surcharge_cost": 12}
ROAD = {"width": 14, "slope": 2}
OPTIONS = pairs(drain_radius=0.033, smear_radius=0.1, smear_ratio=2, top_stress=10)


def route(formula, places, layers=(LINEAR, CLAY), **scheme):
    places = [
        {"chainage": 50 * i, "hole": "C", "ground": 10, "level": 12} | x
        for i, x in enumerate(places)
    ]
    header, *body = formula(rows(*places), rows(*layers), pairs(SCHEME | scheme), OPTIONS)
    return [dict(zip((x.split(" (")[0] for x in header), row, strict=True)) for row in body]


def checked(*places, **more):
    return route(udfs.ROUTE_TABLE, places, **more)


def designed(*places, **more):
    return route(udfs.ROUTE_DESIGN, places, **more)
