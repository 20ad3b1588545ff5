"""The factor of safety on circles and blocks. Inputs with no source are illustrative."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize
from support import DRAINS, MARINE, pairs, rows

from xlcreep import InputError, udfs
from xlcreep.inputs.case import read_case
from xlcreep.methods.strength.critical import Surface
from xlcreep.methods.strength.safety import slips, worked_out

# Too tight to gain any strength.
FIRM = {"thickness": 30, "gamma": 18, "mv": 1e-4, "kv": 1e-12, "su": 20}
STRIP = {"start": 0, "shape": "strip", "width": 8, "load": 80}
BANK = {"start": 0, "ramp": 20, "shape": "embankment", "height": 2.5, "gamma": 20}
BANK |= {"width": 16, "slope": 2}
FELLENIUS = 5.52 * 20 / 80


def factor(layers, stages, t=20, slip=None, **options):
    return udfs.SAFETY_FACTOR(t, rows(*layers), rows(*stages), pairs(options) or None, slip)


def critical(layers, stages, **options):
    site = read_case(rows(*layers), rows(*stages), pairs(options) or None).site
    return site, slips(site, 1.0, np.array([20.0]))[0]


def clay(thickness, su, su_base=None):
    return FIRM | {"thickness": thickness, "su": su, "su_base": su_base}


def fill(height, gamma, width, slope, phi, **more):
    sizes = {"height": height, "gamma": gamma, "width": width, "slope": slope}
    return BANK | sizes | {"phi": phi} | more


DYKE = (
    [clay(4, 41), clay(8, 34.5), clay(7, 31.2)],
    [fill(6, 20, 262, 3, 30), fill(6, 20, 114, 3, 30)],
)
# By Bishop's method in Slide2, on the figures of Duncan and Wright (2005).
PUBLISHED = {
    "7.12": ([clay(15.24, 119.701)], [fill(30.48, 21.992, 30.48, 2, 40)], 1.228),
    "14.4": ([clay(6.096, 21.546)], [fill(4.572, 18.85, 31.699, 2.5333, 30)], 1.412),
    "14.20b": ([clay(9.144, 9.576, 31.122)], [fill(3.048, 19.322, 33.528, 2, 36)], 1.313),
    "7.16": (*DYKE, 1.468),
    "15.9 uniform": ([clay(6.096, 14.364)], [fill(6.096, 19.636, 30.48, 2.5, 35)], 0.761),
    "15.9 rising": ([clay(6.096, 14.364, 23.94)], [fill(6.096, 19.636, 30.48, 2.5, 35)], 1.045),
}


@pytest.mark.parametrize("figure", PUBLISHED)
def test_a_published_circle(figure, both_ways):
    layers, stages, expected = PUBLISHED[figure]
    assert 0.955 < factor(layers, stages, slip="circle") / expected < 1.03


def test_a_clay_fill_with_a_wet_crack():
    """Tandjiria (2002), by Spencer's method in Slide2."""
    job = [clay(3, 20)], [fill(6, 19.4, 20, 1.6667, 0, cohesion=20)], 20, "circle"
    wet = factor(*job, crack_depth=2, crack_water="yes")
    assert 0.955 < wet / 0.975 < 1.03
    assert (
        factor(*job) == pytest.approx(factor(*job, crack_depth=2 * 20 / 19.4))
        and factor(*job) > wet
    )


@pytest.mark.parametrize(
    ("layers", "stage", "upper_bound"),
    [
        ([clay(10, 15)], fill(3, 20, 20, 2, 35), 1.368),
        ([clay(1.5, 10)], fill(3, 20, 20, 2, 35), 1.154),
        ([clay(3, 40), clay(1, 12)], fill(6, 20, 24, 2, 35), 1.29),
    ],
    ids=["deep clay", "a thin layer", "a buried seam"],
)
def test_against_limit_analysis(layers, stage, upper_bound, both_ways):
    assert 0.88 < factor(layers, [stage]) / upper_bound < 1.01


def test_a_sheet_and_stages_against_a_separate_program():
    reinforced = factor([clay(8, 12, 28)], [fill(4, 20, 24, 2, 35)], 20, "circle", reinforcement=80)
    assert reinforced == pytest.approx(1.401, rel=0.03)
    crust = {"thickness": 1.5, "gamma": 17.5, "e0": 1.1, "Cc": 0.35, "Ce": 0.05, "Ca": 0.008}
    crust |= {"OCR": 4, "kv": 6e-4, "kh": 9e-4, "su": 30}
    mud = {"thickness": 6, "gamma": 14.5, "e0": 2.4, "Cc": 1.1, "Ce": 0.09, "Ca": 0.045}
    mud |= {"OCR": 1.4, "kv": 1.5e-4, "kh": 3e-4}
    lifts = [BANK | {"width": 20}, BANK | {"start": 200, "height": 2, "width": 12}]
    options = {"water_table": 1, "drain_spacing": 1.5, "drain_radius": 0.033}
    found = factor([crust, mud], lifts, [20, 200, 220, 600], "circle", **options)
    assert found == pytest.approx([1.47599, 1.73207, 1.13089, 1.23171], rel=0.04)


@pytest.mark.parametrize("width", [0.6, 8, 30])
def test_a_strip_fails_just_under_fellenius_load(width):
    """The slices' bases are chords, which are a little shorter than the arc."""
    assert 0.997 * FELLENIUS < factor([FIRM], [STRIP | {"width": width}]) <= FELLENIUS


def test_a_compact_load_gains_only_on_a_slip_as_large_as_itself():
    pad = STRIP | {"shape": "rectangle", "width": 200, "length": 200}
    assert factor([FIRM], [pad]) == pytest.approx(factor([FIRM], [STRIP]), rel=1e-3)
    # Under a crust the slip takes in the whole width.
    layers, small = [clay(2, 60), clay(28, 15)], {"width": 4, "length": 4, "x": 40, "y": -25}
    as_a_strip = factor(layers, [STRIP | {"width": 4}])
    assert factor(layers, [pad | small]) == pytest.approx(1.2 * as_a_strip, rel=0.01)


def test_a_rectangle_slips_its_short_way():
    layers = [FIRM | {"thickness": 2, "su": 60}, FIRM | {"su": 15}]
    long_in_y = STRIP | {"shape": "rectangle", "width": 4, "length": 20}
    long_in_x = long_in_y | {"width": 20, "length": 4}
    assert factor(layers, [long_in_x]) <= factor(layers, [long_in_y]) * 1.001


def by_bishop(top, weight, circle, depth=6):
    """The least near a circle, with 20,000 upright slices. The fill has φ = 35°, and su is 20.

    `weight` is the pressure on a base by its x and level, without the original ground's.
    """

    def of(trial):
        xc, yc, radius = trial[0], trial[1], trial[1] + trial[2]
        x = xc + radius * np.linspace(-0.9999, 0.9999, 20_000)
        base = yc - np.sqrt(radius**2 - (x - xc) ** 2)
        under = base < top(x)
        under &= np.cumsum(~under & (np.cumsum(under) > 0)) == 0  # until it first comes out
        x, base = x[under], base[under]
        sine, cosine = (xc - x) / radius, (yc - base) / radius
        load = weight(x, base) + 18 * np.maximum(-base, 0)
        friction, F = np.where(base > 0, np.tan(np.radians(35)), 0), 1.0
        for _ in range(20):
            held = (20 * (base <= 0) + load * friction) / (cosine + sine * friction / F)
            F = held.sum() / (load * sine).sum()
        return F

    start = [circle.x, circle.height, circle.depth]
    bounds = [(None, None), (None, None), (0.5, depth + 1e-6)]
    return minimize(of, start, method="Nelder-Mead", bounds=bounds, options={"xatol": 0.05}).fun


def bank(x):
    return np.interp(abs(x), [8, 18], [4, 0])


def over(top, base):
    return np.maximum(top - np.maximum(base, 0), 0)


HIGH = fill(4, 20, 16, 2.5, 35)
SECTIONS = {
    "standing water": (
        [HIGH],
        {"water_table": -1.5},
        bank,
        lambda x, y: 20 * over(bank(x), y) - 9.81 * over(np.minimum(bank(x), 1.5), y),
    ),
    "light fill on a berm": (
        [fill(2, 20, 26, 2.5, 35), fill(2, 10, 16, 2.5, 35)],
        {},
        bank,
        lambda x, y: 10 * over(bank(x), y) + 10 * over(np.minimum(bank(x), 2), y),
    ),
    "half way up": (
        [fill(5, 20, 11, 2.5, 35, ramp=25)],
        {},
        bank,
        lambda x, y: 20 * over(bank(x), y),
    ),
    "traffic": (
        [HIGH, STRIP | {"width": 14, "load": 20, "role": "traffic"}],
        {},
        bank,
        lambda x, y: 20 * over(bank(x), y) + 20 * (abs(x) < 7),
    ),
    "a ditch": (
        [HIGH, STRIP | {"width": 12, "x": 26, "load": -17.9, "depth": 1}],
        {"water_table": 6},
        lambda x: bank(x) - (abs(x - 26) < 6),
        lambda x, y: 20 * over(bank(x), y) - 17.9 * (abs(x - 26) < 6),
    ),
}


@pytest.mark.parametrize("name", SECTIONS)
def test_a_section_against_plain_slices(name):
    stages, options, top, weight = SECTIONS[name]
    slip = critical([clay(6, 20)], stages, **options)[1]
    expected = by_bishop(top, weight, slip.circle)
    assert slip.surfaces[0].factor == pytest.approx(expected, rel=0.006)


def test_a_sheer_cut_against_taylor():
    """It fails at γ·H = 3.83·su."""
    cut = STRIP | {"width": 30, "load": -71.9, "depth": 4}
    found = factor([FIRM], [cut], slip="circle", water_table=30)
    assert found == pytest.approx(3.83 * 20 / 72, rel=0.02)


def test_a_foundation_against_skempton():
    """Nc = (2 + π)·(1 + 0.2·B/L)·(1 + 0.2·D/B)."""
    footing = STRIP | {"shape": "rectangle", "width": 2, "length": 4, "depth": 2}
    assert factor([FIRM], [footing]) == pytest.approx(5.1416 * 1.1 * 1.2 * 20 / 80, rel=1e-3)


def test_a_foundation_in_two_halves_is_one():
    whole = STRIP | {"width": 2, "depth": 2}
    halves = [whole | {"width": 1, "x": x} for x in (-0.5, 0.5)]
    assert factor([FIRM], halves) == pytest.approx(factor([FIRM], [whole]))


def test_no_sheet_passes_a_rough_footing_and_none_does_harm():
    """The bank is 32 m from toe to toe and weighs 2,080 kN/m, on 4 m of clay."""
    job = [clay(4, 12)], [fill(4, 20, 20, 1.5, 40)]
    found = [factor(*job, reinforcement=strength) for strength in (0, 20, 100, 2000)]
    assert found == sorted(found) and found[-1] <= (4.1416 + 0.5 * 32 / 4) * 12 * 32 / 2080 + 1e-4
    deep = [clay(0.4, 80), clay(30, 12)], job[1]  # the crust anchors the sheet
    assert factor(*deep, reinforcement=2000) == pytest.approx(5.1416 * 12 * 32 / 2080, rel=1e-4)


def test_a_sheet_holds_only_what_is_anchored():
    """Behind the slip it has 2/3 of σ·tan φ above and of su below."""
    site, slip = critical([clay(3, 5)], [fill(1, 20, 6, 2, 35)], reinforcement=2000)
    found = worked_out(site, 1.0, slip, slip.surfaces[0])
    crossing = found.x[np.argmax(found.level < 1e-6)]
    x = np.linspace(-5, 5, 10_001)
    above = 20 * np.interp(abs(x), [3, 5], [1, 0]) * np.tan(np.radians(35))
    bond = 2 / 3 * (above + np.minimum(above, 5)) * 1e-3
    expected = min(bond[x < crossing].sum(), bond[x > crossing].sum())
    assert found.tension == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("kind", [0, 1], ids=["circle", "block"])
def test_the_slices_add_up_to_the_factor(kind):
    sand = {"thickness": 1.5, "gamma": 19, "drained": "yes"}
    stages, options = [fill(4, 20, 16, 2, 25, cohesion=8)], {"crack_water": "yes"}
    site, slip = critical([sand, clay(2, 15)], stages, reinforcement=40, **options)
    found = worked_out(site, 1.0, slip, slip.surfaces[kind])
    assert found.push > 0 < found.pull
    assert found.factor == pytest.approx(slip.surfaces[kind].factor, rel=1e-3)


def test_wide_fill_drives_nothing_and_no_load_is_safe():
    found = factor([FIRM], [{"start": 0, "load": 50}, STRIP | {"start": 5}], [1, 5])
    assert found == [99, pytest.approx(factor([FIRM], [STRIP]))]


@pytest.mark.parametrize(
    ("layer", "stage", "words"),
    [
        (FIRM, {"start": 0, "load": 50}, "a wide load has no edge"),
        (FIRM | {"su": None}, STRIP, "a linear layer has no stress history; expected su"),
        (FIRM | {"su": "soft"}, STRIP, "su.*soft"),
        (FIRM, BANK | {"phi": "good"}, "phi.*good"),
        (FIRM, BANK | {"phi": 0}, "phi is 0 and the fill has no cohesion"),
    ],
)
def test_what_is_not_checked_gives_no_number(layer, stage, words):
    with pytest.raises(InputError, match=words):
        factor([layer], [stage])


@pytest.mark.parametrize("own", [{"phi": "30 to 35"}, {"cohesion": -1}, {"role": "preload"}])
def test_a_users_own_columns_change_no_settlement(own):
    assert udfs.SETTLE_B(99, rows(MARINE), rows(BANK | own)) == udfs.SETTLE_B(
        99, rows(MARINE), rows(BANK)
    )
    assert udfs.CHECK_INPUTS(rows(MARINE | {"su": 30}), rows(BANK | own)).startswith("Warning")


@st.composite
def jobs(draw):
    crust = MARINE | {"thickness": draw(st.floats(0.6, 2)), "su": draw(st.floats(15, 40))}
    mud = MARINE | {"thickness": draw(st.floats(2, 12)), "OCR": draw(st.floats(1, 2))}
    first = BANK | {"width": draw(st.floats(12, 40)), "slope_left": draw(st.floats(1.5, 4))}
    second = BANK | {"start": 100, "height": 1.5, "width": 6, "x": draw(st.floats(-2, 2))}
    drains = DRAINS | {"drain_to": draw(st.floats(5, 25))} if draw(st.booleans()) else {}
    return read_case(rows(crust, mud), rows(first, second), pairs(drains, top_stress=5)).site


def factors(site, t=(20.0, 120.0), **more):
    return [slip.factor for slip in slips(site, 1.0, np.array(t), **more)]


@settings(max_examples=8)
@given(jobs())
def test_a_mirrored_load_has_the_same_factor(site):
    stages = [replace(s, x=-s.x, slope_left=None, slope_right=s.slope_left) for s in site.stages]
    drains = site.drains and replace(site.drains, x_from=-site.drains.x_to, x_to=None)
    mirrored = replace(site, stages=stages, drains=drains)
    assert factors(mirrored) == pytest.approx(factors(site), rel=1e-3)


def two_ways_to_slip():
    """A short circle under the toe is nearly as critical as a long one under both lifts."""
    crust = MARINE | {"thickness": 1.26, "su": 25.1}
    mud = MARINE | {"thickness": 2, "OCR": 1.92}
    first = BANK | {"width": 26.3, "slope_left": 3.48}
    second = BANK | {"start": 100, "height": 1.5, "width": 6, "x": 2}
    return read_case(rows(crust, mud), rows(first, second), pairs(top_stress=5)).site


@settings(max_examples=8)
@example(two_ways_to_slip())
@given(jobs())
def test_a_finer_search_changes_little(site):
    assert factors(site) == pytest.approx(factors(site, fineness=2), rel=0.01)


SAND = {"thickness": 1.3, "gamma": 19, "drained": True, "phi": 33}
STOCKPILE = STRIP | {"load": 33, "width": 2.8, "x": 6.6}
TANK = {"start": 0, "shape": "circle", "width": 20, "load": 70}
# Kinds of slip that lie far from those about the slope: entry, exit, depth and wedges.
OUT_OF_THE_WAY = {
    "from behind a stockpile": (
        [clay(1.4, 7.7), clay(11, 31)],
        [fill(3.7, 20, 28.5, 4, 35), STOCKPILE],
        Surface("block", trial=(5.1, 29.0, 1.4, 0.5, 1.0, 1.7)),
    ),
    "in sand at a tank's edge": (
        [SAND, clay(9, 30)],
        [TANK],
        Surface("block", trial=(9.74, 12.2, 0.5, 1, 0.6, 4.8)),
    ),
    "the same, where a deep slip is nearly as bad": (
        [SAND | {"thickness": 2.5}, clay(7, 12)],
        [TANK],
        Surface("block", trial=(9.74, 12.2, 0.5, 1, 0.6, 4.8)),
    ),
    "a crust that slides on sand": (
        [clay(1.2, 28), SAND, clay(13, 40)],
        [TANK | {"width": 34, "load": 116}],
        Surface("block", trial=(15.68, 20.12, 1.201, 1, 1.1, 1.1)),
    ),
    "to the far side of a ditch": (
        [SAND | {"thickness": 2.2, "phi": 30}, clay(15, 22)],
        [fill(2.4, 20, 14.4, 3.3, 33), STRIP | {"load": -20, "width": 4.4, "x": 22.8}],
        Surface("circle", trial=(15.1, 24.99, 1.92, 1, 1, 1)),
    ),
}


@pytest.mark.parametrize("name", OUT_OF_THE_WAY)
def test_the_search_finds_a_slip_that_is_out_of_the_way(name):
    layers, stages, given = OUT_OF_THE_WAY[name]
    site, slip = critical(layers, stages, water_table=0)
    (found,) = (surface.factor for surface in slip.surfaces if surface.kind == given.kind)
    assert found < 1.01 * worked_out(site, 1.0, slip, given).factor < 1.15 * found


@settings(max_examples=8)
@given(jobs())
def test_waiting_never_weakens_normally_consolidated_soil_without_creep(site):
    layers = [replace(layer, Ca=0, OCR=1) for layer in site.profile.layers]
    site = replace(site, profile=replace(site.profile, layers=layers), stages=site.stages[:1])
    assert np.diff(np.log(factors(site, np.geomspace(20, 20_000, 8)))).min() > -1e-3
