"""The factor of safety on seeded embankments: beside xslope, and beside a finer search of our own.

Run: pip install ".[bench]" && python benchmarks/stability.py [COUNT]
xslope searches for its own circle, and is also given our circle and our block to work out.
"""

import contextlib
import io
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from xslope import solve
from xslope.fileio import default_template_path, load_slope_data, save_slope_data_to_xlsx
from xslope.search import circular_search
from xslope.slice import generate_slices

from xlcreep import Layer, Profile, Site, Stage
from xlcreep.compiled.entries import compile_all
from xlcreep.methods.strength.safety import slips, worked_out
from xlcreep.model.memory import forget
from xlcreep.model.profile import layer_bounds

DAY = np.array([0.01])
MOST_ABOVE, MOST_MOVED = 0.02, 0.01


def clay(thickness, su, rise=0.0):
    return Layer(thickness=thickness, gamma=17, mv=1e-5, cv=1e-7, su=su, su_base=su + rise)


def embankment(seed):
    """Deep clay, a crust, a thin layer, a buried seam or a sand on top; some with a berm."""
    pick = np.random.default_rng(seed).uniform
    su, deep = pick(10, 30), pick(5, 14)
    sand = Layer(thickness=pick(1, 2.5), gamma=19, drained=True, phi=pick(28, 36))
    layers = [
        [clay(deep, su, pick(0, 2) * deep)],
        [clay(pick(1, 3), pick(35, 60)), clay(deep, su, pick(0, 1.5) * deep)],
        [clay(pick(1, 3), su), clay(deep, 4 * su)],
        [clay(pick(2, 4), 45), clay(pick(0.5, 1.5), su / 1.5), clay(deep, 60)],
        [sand, clay(deep, su)],
    ][seed % 5]
    fill = {"shape": "embankment", "gamma": pick(18, 22), "slope": pick(1.8, 3.5)}
    fill |= {"phi": pick(30, 38)} if seed % 3 else {"phi": pick(20, 28), "cohesion": pick(3, 10)}
    height, width = pick(2.5, 6), pick(10, 30)
    stages = [Stage(height=height, width=width, **fill)]
    if seed % 4 == 3:
        shoulders = width + 2 * (fill["slope"] * height * 0.6 + pick(4, 10))
        stages = [
            Stage(height=0.4 * height, width=shoulders, **fill),
            Stage(height=0.6 * height, width=width, **fill),
        ]
    crack = 0.3 * height if "cohesion" in fill else 0.0
    profile = Profile(layers, water_table=1.0)
    return Site(profile, stages, crack_depth=crack, crack_water=seed % 6 == 0)


def for_xslope(site, folder):
    """The same section, by way of its own workbook."""
    fill, bounds = site.stages[0], layer_bounds(site.profile)
    side, level = [], 0.0
    for stage in site.stages:
        top = level + stage.height
        side += [(stage.width / 2 + stage.slope * stage.height, level), (stage.width / 2, top)]
        level = top
    far = side[0][0] + 4 * bounds[-1] + 10
    outline = [(-x, y) for x, y in side] + side[::-1]
    materials = [{"gamma": fill.gamma, "option": "mc", "c": fill.cohesion, "phi": fill.phi}]
    lines = [{"mat_id": 0, "coords": outline}]
    for layer, top in zip(site.profile.layers, bounds, strict=False):
        if layer.drained:
            own = {"option": "mc", "c": 0.0, "phi": layer.phi, "u": "piezo"}
        else:
            rise = (layer.su_base - layer.su) / layer.thickness
            own = {"option": "cp", "c": layer.su, "cp": rise, "r_elev": -top}
        lines.append({"mat_id": len(materials), "coords": [(-far, -top), (far, -top)]})
        materials.append({"gamma": layer.gamma, **own})
    data = {
        "unit_system": "si",
        "gamma_water": site.profile.gamma_w,
        "tcrack_depth": site.crack_depth,
        "tcrack_water": site.crack_depth * site.crack_water,
        "k_seismic": 0.0,
        "materials": [{"name": f"m{i}", "u": "none", **x} for i, x in enumerate(materials)],
        "profile_lines": lines,
        "max_depth": -bounds[-1],
        "piezo_line": [(-far, -site.profile.water_table), (far, -site.profile.water_table)],
        "circles": [{"Xo": side[0][0] - 3, "Yo": 2 * level, "Depth": -min(bounds[-1], level)}],
    }
    path = str(Path(folder) / "section.xlsx")
    save_slope_data_to_xlsx(data, path, template=default_template_path())
    return load_slope_data(path)


def factor_by(method, data, **surface):
    is_cut, slices = generate_slices(data, num_slices=60, **surface)
    is_solved, found = method(slices[0]) if is_cut else (False, None)
    return found["FS"] if is_solved else np.nan


def corners_of_block(site, slip):
    """Carried up to the surface, since xslope cuts its own crack from a slip."""
    found = worked_out(site, 1.0, slip, slip.surfaces[1])
    turns = np.flatnonzero(np.abs(np.diff(found.angle)) > 1e-3) + 1
    x, level = (own[[0, *turns, -1]] for own in found.outline)
    # Each end is taken a little past the surface, so that it is sure to cross.
    for end, top in ((0, found.top_of_crack), (-1, level[-1])):
        x[end] -= (top + 0.01 - level[end]) / np.tan(np.radians(found.angle[end]))
        level[end] = top + 0.01
    level = np.where(level < -1e-3, level + 1e-4, level)
    return [{"X": a, "Y": b, "Movement": "Free"} for a, b in zip(x, level, strict=True)]


def theirs(site, slip, folder):
    """Its least circle in the ground and the time for that, and its factors on our two slips."""
    data, circle = for_xslope(site, folder), slip.circle
    window = {"seed": "grid", "tangent_depth": (-layer_bounds(site.profile)[-1], -0.5)}
    start = time.perf_counter()
    found = circular_search(data, "bishop", **window)[0]
    taken = time.perf_counter() - start
    if found[0]["slices"]["y_cb"].min() > 0:  # it came out on a berm, so it is the face's alone
        found = circular_search(data, "bishop", min_slip_depth=2.0, **window)[0]
    ours = {
        "Xo": circle.x,
        "Yo": circle.height,
        "R": circle.radius - 1e-4,
        "Depth": 1e-4 - circle.depth,
    }
    on_ours = (
        factor_by(solve.bishop, data, circle=ours),
        factor_by(solve.spencer, data, non_circ=corners_of_block(site, slip), circle=None),
    )
    return found[0]["FS"], taken, *on_ours


def compared(seed, folder):
    site = embankment(seed)
    forget()
    start = time.perf_counter()
    (slip,) = slips(site, 1.0, DAY)
    taken = time.perf_counter() - start
    (finer,) = slips(site, 1.0, DAY, fineness=2)
    with contextlib.redirect_stdout(io.StringIO()):
        least, their_time, on_circle, on_block = theirs(site, slip, folder)
    circle, block = (surface.factor for surface in slip.surfaces)
    print(f"{seed:2}: circle {circle:.3f} (xslope {least:.3f}, on ours {on_circle:.3f}), ", end="")
    print(f"block {block:.3f} (on ours {on_block:.3f}), finer {finer.factor:.3f}", flush=True)
    ratios = circle / least, circle / on_circle, block / on_block, slip.factor / finer.factor
    return *(x - 1 for x in ratios), their_time / taken


if __name__ == "__main__":
    compile_all()
    with tempfile.TemporaryDirectory() as scratch:
        count = int(sys.argv[1]) if sys.argv[1:] else 30
        *changes, faster = np.transpose([compared(seed, scratch) for seed in range(count)])
    names = "circle, against its search", "circle, on ours", "block, on ours", "against finer"
    for name, change in zip(names, changes, strict=True):
        print(f"{name}: {np.nanmin(change):+.2%} to {np.nanmax(change):+.2%}", end="")
        print(
            f", and {np.isnan(change).sum()} that it could not solve" * bool(np.isnan(change).any())
        )
    print(f"its circles take {np.median(faster):.0f} times as long as our circles and blocks")
    sys.exit(bool(changes[0].max() > MOST_ABOVE or np.abs(changes[-1]).max() > MOST_MOVED))
