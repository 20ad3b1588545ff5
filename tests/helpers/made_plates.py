"""Seeded plate records from the coupled solver. All are illustrative."""

from dataclasses import replace

import numpy as np

from xlcreep import Drains, Layer, Profile, Site, Stage, coupled


def made_site(rng):
    """One to three soft layers with drains, under one to three lifts."""
    layers = []
    for _ in range(rng.integers(1, 4)):
        e0, kv = rng.uniform(1.2, 5), np.exp(rng.uniform(np.log(4e-5), np.log(6e-4)))
        Cc = e0 * rng.uniform(0.3, 0.55)
        layers.append(
            Layer(
                thickness=rng.uniform(2, 7),
                gamma=9.81 * (2.6 + e0) / (1 + e0),
                e0=e0,
                Cc=Cc,
                Ce=Cc * rng.uniform(0.07, 0.15),
                Ca=Cc * rng.uniform(0.02, 0.06),
                OCR=rng.uniform(1.2, 2),
                kv=kv,
                kh=kv * rng.uniform(1, 3),
                Ck=e0 / 2 if rng.random() < 0.4 else None,
            )
        )
    stages, day = [], 0.0
    for _ in range(rng.integers(1, 4)):
        stages.append(Stage(start=day, ramp=rng.uniform(7, 45), load=rng.uniform(25, 60)))
        day += stages[-1].ramp + rng.uniform(30, 120)
    drains = Drains(spacing=rng.uniform(1, 2), radius=0.033, smear_radius=0.1, smear_ratio=2.5)
    profile = Profile(layers, drainage=rng.choice(["top", "both"]), top_stress=rng.uniform(5, 20))
    return Site(profile, stages, drains=drains)


def made_plate(seed, resting=300, scatter=0.005):
    """The site, and its survey in days, m of fill and m of settlement, to `resting` days on."""
    rng = np.random.default_rng(seed)
    site = made_site(rng)
    end = site.stages[-1].start + site.stages[-1].ramp + resting
    t = np.arange(0, end, rng.choice([7, 14]), dtype=float)
    s = coupled(site).settlement(t) + rng.normal(0, scatter, len(t))
    fill = sum(x.load / 20 * np.clip((t - x.start) / x.ramp, 0, 1) for x in site.stages)
    return site, t, fill, s


def unloaded(site, day, share):
    load = share * sum(stage.load for stage in site.stages)
    return replace(site, stages=[*site.stages, Stage(start=day, load=-load)])
