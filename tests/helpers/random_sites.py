"""Seeded random sites, from peat to stiff clay. All are illustrative."""

from dataclasses import replace

import numpy as np

from xlcreep import Drains, Layer, Profile, Site, Stage


def random_layer(rng, top):
    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    thickness, kind = between(0.3, 15), rng.random()
    if kind < 0.08 and not top:
        return Layer(thickness=thickness, gamma=19, drained=True, mv=rng.choice([None, 2e-5]))
    if kind < 0.14:
        return Layer(thickness=thickness, gamma=18, mv=between(2e-5, 2e-3), kv=between(1e-6, 1))
    e0 = between(0.5, 12)
    Cc = e0 * rng.uniform(0.15, 0.6)
    flow = {"cv": between(3e-4, 0.3)} if rng.random() < 0.3 else {"kv": between(2e-6, 0.1)}
    if rng.random() < 0.5:
        flow |= {name[0] + "h": value * rng.uniform(1, 4) for name, value in flow.items()}
    return Layer(
        thickness=thickness,
        gamma=9.81 * (2.65 - 0.09 * e0 + e0) / (1 + e0),
        e0=e0,
        Cc=Cc,
        Ce=Cc * rng.uniform(0.04, 0.3),
        Ca=0.0 if rng.random() < 0.12 else Cc * rng.uniform(0, 0.08),
        OCR=1.0 if rng.random() < 0.25 else between(1, 10),
        Ck=e0 * rng.uniform(0.25, 0.6) if rng.random() < 0.3 else None,
        **flow,
    )


def random_drains(rng, depth):
    return Drains(
        spacing=rng.uniform(0.8, 3),
        radius=0.033,
        pattern=rng.choice(["square", "triangular"]),
        smear_radius=rng.uniform(0.04, 0.2),
        smear_ratio=rng.uniform(1, 6),
        depth=depth * rng.uniform(0.3, 1) if rng.random() < 0.5 else None,
        capacity=rng.uniform(0.02, 2) if rng.random() < 0.3 else None,
        start=rng.uniform(0, 200) if rng.random() < 0.3 else 0.0,
    )


def as_isotache(layer):
    per_ln = 1 / (1 + layer.e0) / np.log(10)
    slopes = {"isotache_a": layer.Ce, "isotache_b": 1.3 * layer.Cc, "isotache_c": layer.Ca}
    return replace(layer, Cc=None, Ce=None, Ca=None, **{k: x * per_ln for k, x in slopes.items()})


def real_stages(rng, profile):
    """An embankment in lifts, a building in an excavation, or wide fill; and some pumping."""
    kind, day, width, stages = rng.random(), 0.0, rng.uniform(15, 60), []

    def timing():
        nonlocal day
        start, ramp = day, 0.0 if rng.random() < 0.3 else rng.uniform(1, 90)
        day += ramp + rng.uniform(1, 400)
        return {"start": start, "ramp": ramp}

    fill = {"gamma": rng.uniform(16, 20), "gamma_sat": rng.uniform(20, 22)}
    if kind < 0.7:
        for _ in range(rng.integers(1, 4)):
            height, slope = rng.uniform(0.5, 3), rng.uniform(0, 3)
            shape = {"shape": "embankment", "width": width, "slope": slope} if kind < 0.45 else {}
            stages.append(Stage(height=height, **timing(), **fill, **shape))
            width = max(width - 10, 2)
        if rng.random() < 0.4:
            stages.append(replace(stages[-1], height=-height * rng.uniform(0.2, 1), **timing()))
    else:
        base = sum(layer.thickness for layer in profile.layers)
        shape = {"shape": rng.choice(["strip", "circle", "rectangle"]), "width": width / 3}
        shape |= {"length": width} if shape["shape"] == "rectangle" else {}
        shape["depth"] = rng.choice([0, min(rng.uniform(0.5, 3), base / 2)])
        if shape["depth"]:
            lightest = min(layer.gamma for layer in profile.layers) - 9.81
            stages.append(Stage(load=-0.5 * lightest * shape["depth"], **timing(), **shape))
        stages.append(Stage(load=rng.uniform(20, 150), **timing(), **shape))
    if rng.random() < 0.3 and profile.water_table >= 0:
        aquifer = "base" if profile.drainage != "top" and rng.random() < 0.6 else ""
        stages.append(Stage(drawdown=rng.uniform(0.3, 5), aquifer=aquifer, **timing()))
    return stages


def with_real_loads(rng, site):
    layers = [as_isotache(x) if x.Cc and rng.random() < 0.2 else x for x in site.profile.layers]
    water_table = -rng.uniform(0.5, 6) if rng.random() < 0.2 else site.profile.water_table
    profile = replace(site.profile, layers=layers, water_table=water_table)
    return Site(
        profile,
        real_stages(rng, profile) + [stage for stage in site.stages if stage.vacuum],
        drains=site.drains and replace(site.drains, x_to=rng.uniform(0, 60)),
        submergence=bool(rng.random() < 0.5),
        x=rng.choice([0, rng.uniform(0, 30)]),
        distribution=rng.choice(["boussinesq", "buisman", "westergaard", "2:1"]),
        strain=rng.choice(["small", "large"]),
        vacuum_at=rng.choice(["surface", "drains"]) if site.drains else "surface",
    )


def random_site(seed, real_loads=False):
    rng = np.random.default_rng(seed)
    layers = [random_layer(rng, i == 0) for i in range(rng.integers(1, 5))]
    drains = random_drains(rng, sum(x.thickness for x in layers)) if rng.random() < 0.5 else None
    stages, day, total = [], 0.0, 0.0
    for _ in range(rng.integers(1, 5)):
        ramp = 0.0 if rng.random() < 0.35 else rng.uniform(1, 120)
        unload = total > 0 and rng.random() < 0.35
        load = -total * min(1, rng.uniform(0.1, 1.1)) if unload else rng.uniform(5, 150)
        stages.append(Stage(start=day, ramp=ramp, load=load))
        day, total = day + ramp + rng.uniform(1, 700), total + load
    if drains and rng.random() < 0.25:
        stages += [Stage(start=10, ramp=5, vacuum=70), Stage(start=300, vacuum=-70)]
    profile = Profile(
        layers,
        drainage=rng.choice(["top", "both", "bottom"], p=[0.5, 0.4, 0.1]),
        water_table=0.0 if rng.random() < 0.6 else rng.uniform(0, 3),
        top_stress=0.0 if rng.random() < 0.5 else rng.uniform(1, 40),
    )
    site = Site(profile, stages, drains=drains, submergence=bool(rng.random() < 0.2))
    return with_real_loads(rng, site) if real_loads else site
