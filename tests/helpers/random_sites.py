"""Seeded random sites, from peat to stiff clay. All are illustrative."""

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


def random_site(seed):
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
    return Site(profile, stages, drains=drains, submergence=bool(rng.random() < 0.2))
