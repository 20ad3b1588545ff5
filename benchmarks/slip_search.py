"""The search for the worst slip, beside a random search, on seeded sections that are hard for it.

Run: python benchmarks/slip_search.py [COUNT]
Both use our factor of a given slip, so this tests the search alone. All inputs are illustrative.
"""

import sys
from functools import partial

import numpy as np

from xlcreep import Layer, Profile, Site, Stage
from xlcreep.methods.strength.critical import critical_surfaces, to_search
from xlcreep.methods.strength.sections import section_of
from xlcreep.methods.strength.slips.blocks import FLATTEST, STEEPEST
from xlcreep.methods.strength.slips.trials import DEPTH, ENTRY, EXIT, SIZES

DRAWN, BANDS, ROUNDS, CHILDREN = 12_000, 6, 40, 40
KINDS_OF_JOB = ("bank", "berm", "ditch", "stockpile", "traffic", "tank")


def clay(thickness, su, rise=0.0):
    return Layer(thickness=thickness, gamma=16, mv=1e-3, cv=0.005, su=su, su_base=su + rise)


def ground(random):
    pick = random.uniform
    su, deep = pick(6, 30), pick(3, 16)
    sand = Layer(thickness=pick(0.5, 3), gamma=19, drained=True, phi=pick(28, 36))
    kinds = [
        [clay(deep, su, pick(0, 3) * deep)],
        [clay(pick(0.5, 3), pick(30, 60)), clay(deep, su, pick(0, 1.5) * deep)],
        [clay(pick(0.6, 3), su), clay(deep, 4 * su)],
        [clay(pick(2, 4), 45), clay(pick(0.3, 1.5), su / 1.5), clay(deep, 60)],
        [sand, clay(deep, su)],
        [clay(pick(1, 3), su), sand, clay(deep, su * pick(0.8, 2))],
    ]
    return Profile(kinds[random.integers(len(kinds))], water_table=pick(0, 1.5))


def job(kind, random):
    pick = random.uniform
    if kind == "tank":
        return Site(ground(random), [Stage(shape="circle", load=pick(50, 150), width=pick(8, 40))])
    fill = {"shape": "embankment", "gamma": pick(18, 22), "slope": pick(1.5, 4)}
    fill |= (
        {"cohesion": pick(2, 15), "phi": pick(18, 30)} if pick() < 0.3 else {"phi": pick(28, 40)}
    )
    height, width = pick(1.5, 6), pick(6, 40)
    bank, run = Stage(height=height, width=width, **fill), fill["slope"] * height
    strip = partial(Stage, shape="strip")
    loads = {
        "bank": [bank],
        "berm": [
            Stage(height=0.4 * height, width=width + 1.2 * run + pick(4, 24), **fill),
            Stage(height=0.6 * height, width=width, **fill),
        ],
        "ditch": [bank, strip(load=-pick(8, 32), width=pick(1, 5), x=width / 2 + run + pick(3, 8))],
        "stockpile": [bank, strip(load=pick(20, 80), width=pick(2, 5), x=pick(0, width / 2 - 2.5))],
        "traffic": [bank, strip(load=pick(10, 40), width=pick(0.3, 1) * width, role="traffic")],
    }
    sheet = pick(50, 400) * (pick() < 0.25)
    return Site(ground(random), loads[kind], reinforcement=sheet, crack_water=bool(pick() < 0.2))


def at_random(room, used, random):
    """The greatest 1/F: the best of many draws in each band of depth, shaken less and less."""
    lowest = np.array([-np.inf, -np.inf, room.shallowest, *STEEPEST])
    highest = np.array([np.inf, np.inf, room.bases[-1], *FLATTEST])
    trials = np.zeros((DRAWN, SIZES))
    logarithms = np.log(lowest[DEPTH:]), np.log(highest[DEPTH:])
    trials[:, DEPTH:] = np.exp(random.uniform(*logarithms, (DRAWN, SIZES - DEPTH)))
    trials[: DRAWN // 3, DEPTH] = np.maximum(random.choice(room.bases, DRAWN // 3), room.shallowest)
    middle = random.uniform(room.places[1], room.places[-2] + 5, DRAWN)
    half = trials[:, DEPTH] / 2 + np.exp(random.uniform(-1, 3.7, DRAWN))
    trials[:, ENTRY], trials[:, EXIT] = middle - half, middle + half

    trials = trials[np.argsort(-used(trials))]
    edges = np.geomspace(room.shallowest, room.bases[-1], BANDS + 1)[1:-1]
    band = np.digitize(trials[:, DEPTH], edges)
    trials = np.concatenate([trials[band == each][:2] for each in range(BANDS)])
    for size in np.geomspace(0.3, 0.002, ROUNDS):
        shape = len(trials), CHILDREN, SIZES
        moves = size * random.normal(size=shape) * (random.random(shape) < 0.5)
        moves[:, 0] = 0.0  # the parent stays in the running
        moved = trials[:, None] * np.exp(moves * [0, 0, 1, 2, 2, 2])
        half = (trials[:, EXIT] - trials[:, ENTRY]) / 2
        moved[..., :DEPTH] += moves[..., :DEPTH] * half[:, None, None]
        moved = np.clip(moved, lowest, highest)
        found = used(moved.reshape(-1, SIZES)).reshape(len(trials), CHILDREN)
        trials = moved[np.arange(len(trials)), found.argmax(axis=1)]
    return found.max()


def on_the_one_day(used, trials):
    return used(trials, np.zeros(len(trials), int))


def compared(seed):
    """Our least F, and that of the random search."""
    random, kind = np.random.default_rng(seed), KINDS_OF_JOB[seed % len(KINDS_OF_JOB)]
    section = section_of(job(kind, random), 1.0, np.array([0.01]))
    (surfaces,), most_used = critical_surfaces(section), 0.0
    ours = min(surface.by_slices for surface in surfaces)
    for way in section.ways:
        _, room, used_by = to_search(section, way)
        for used in used_by.values():
            most_used = max(most_used, at_random(room, partial(on_the_one_day, used), random))
    if ours * most_used > 1.02:
        print(f"{seed}, {kind}: {ours:.2f} against {1 / most_used:.2f}", flush=True)
    return ours, 1 / most_used


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 600
    ours, theirs = np.transpose([compared(seed) for seed in range(count)])
    for share in (0.01, 0.02, 0.05):
        print(f"over {share:.0%} high: {np.sum(ours > (1 + share) * theirs)} of {count}")
    passed = (ours >= 1.3) & (theirs < 1.3)
    print(f"at least 1.3 where it finds less: {np.transpose([ours, theirs])[passed].round(2)}")
    print(f"at worst {(ours / theirs).max() - 1:.0%} high")
