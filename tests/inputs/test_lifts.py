"""Fill as engineers describe it: with no width, as a widening, or by its level."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import DRAINS, pairs, rows

from xlcreep import InputError, udfs
from xlcreep.inputs.case import read_case
from xlcreep.model.loading import cover

# Under 100 kPa it settles 1 m, and has all but done so in a few days.
QUICK = {"thickness": 10, "mv": 0.001, "cv": 100, "sigma0": 50}
FILL = {"shape": "embankment", "gamma": 20}
X = np.linspace(-60, 60, 481)


def outline(*lifts):
    stages = read_case(
        rows(QUICK), rows(*(FILL | x | {"start": 10 * i} for i, x in enumerate(lifts)))
    ).site.stages
    return sum(stage.height * np.array([cover(stage, x, 0) for x in X]) for stage in stages)


def bank(height, left, right, slopes):
    """With the edges of its top at `left` and `right`."""
    return np.interp(
        X,
        [left - slopes[0] * height, left, right, right + slopes[1] * height],
        [0, height, height, 0],
    )


@given(
    st.lists(st.floats(0.2, 1.5), min_size=1, max_size=3),
    st.floats(1, 3),
    st.floats(1, 3),
    st.floats(0.05, 0.9),
)
def test_lifts_with_no_width_make_one_embankment(heights, left, right, trimmed):
    first = {"height": 2, "width": 30, "slope_left": left, "slope_right": right, "x": 3}
    more = sum(heights) * (1 - trimmed)
    found = outline(first, *({"height": x} for x in heights), {"height": -trimmed * sum(heights)})
    assert found == pytest.approx(
        bank(2 + more, -12 + left * more, 18 - right * more, (left, right)), abs=1e-4
    )


def test_a_lift_goes_on_the_top_and_not_on_a_berm():
    main, berm = (
        {"height": 3, "width": 12, "slope": 2},
        {"height": 1, "width": 4, "slope": 2, "x": 14},
    )
    assert outline(main, berm, {"height": 1}) - outline(main, berm) == pytest.approx(
        bank(1, -4, 4, (2, 2))
    )


@given(
    st.floats(0.5, 15), st.sampled_from([2, 3]), st.sampled_from(["left", "right"]), st.booleans()
)
def test_a_widening_leans_on_the_old_slope(wider, slope, side, in_two_lifts):
    old, new = {"height": 4, "width": 10, "slope": 2}, {"shape": f"widening {side}", "slope": slope}
    lifts = [new | {"width": wider}]
    if in_two_lifts:
        lifts = [new | {"width": wider + 2.5 * (slope - 2), "height": 1.5}, new]
    expected = bank(4, -5, 5 + wider, (2, slope))
    assert outline(old, *lifts) == pytest.approx(
        expected if side == "right" else expected[::-1], abs=1e-4
    )


@pytest.mark.parametrize(
    ("lifts", "said"),
    [
        ([{"height": 1, "slope": 2}], "width is missing"),
        ([{"height": 1, "slope": 2, "width": 4}, {"height": 2}], "slopes meet 1 m above"),
        ([{"shape": "widening", "width": 3}], "no embankment to build on"),
        (
            [{"height": 1, "slope": 2, "width": 4}, {"shape": "widening", "width": 3, "height": 2}],
            "at most 1",
        ),
        ([{"level": 104, "shape": "wide"}], "expected the option ground_level"),
    ],
)
def test_what_cannot_be_built(lifts, said):
    with pytest.raises(InputError, match=said):
        outline(*lifts)


def test_a_lift_reaches_its_level_after_what_has_sunk():
    """Fill sinks by a fifth, so 4 m above the ground takes 5 m, and 0.8 m less takes 4 m."""
    lifts = rows(
        *(
            {"start": day, "ramp": 1000, "level": z, "gamma": 20}
            for day, z in ((0, 14), (2000, 13.2))
        )
    )
    tables = rows(QUICK), lifts, pairs(ground_level=10)
    assert [x.height for x in read_case(*tables).site.stages] == pytest.approx([5, -1], abs=2e-3)
    assert udfs.FILL_LEVEL(*tables, [0, 1000, 3000]) == pytest.approx([10, 14, 13.2], abs=1e-3)
    _, *drawn = udfs.FILL_LEVEL(*tables)
    assert dict(drawn)[1000] == pytest.approx(14, abs=1e-3)


def test_of_two_equal_tops_a_lift_needs_its_x():
    twins = [{"height": 2, "width": 10, "slope": 2, "x": x} for x in (-30, 30)]
    with pytest.raises(InputError, match="two tops are equally high"):
        outline(*twins, {"height": 1})
    assert outline(*twins, {"height": 1, "x": 30}) == pytest.approx(
        bank(2, -35, -25, (2, 2)) + bank(3, 27, 33, (2, 2))
    )


@pytest.mark.parametrize(("second", "warned"), [(50, True), (100, False)])
def test_a_level_that_a_later_lift_overtakes(second, warned):
    lifts = [{"start": 0, "ramp": 100, "level": 2}, {"start": second, "ramp": 10, "level": 3}]
    case = read_case(rows(QUICK), rows(*(x | {"gamma": 20} for x in lifts)))
    assert ("its level is found without" in str(case.warnings)) == warned


def test_levels_are_read_from_the_ground_level():
    layers = rows({"base_level": -2, "gamma": 18, "mv": 0.001, "cv": 1})
    profile = read_case(layers, 50, pairs(ground_level=8, water_level=6.5)).site.profile
    assert (profile.layers[0].thickness, profile.water_table) == (10, 1.5)


def test_a_users_own_column_of_levels_changes_nothing():
    assert udfs.SETTLE_B(1e4, rows(QUICK), rows({"load": 100, "level": 7})) == pytest.approx(1)


def test_the_design_chart():
    """By Hansbo, λ is 0.0080616 a day at 1.5 m; and 100 kPa gives 1.5 m in the end."""
    sealed = rows({"thickness": 10, "mv": 0.0015, "kv": 0, "kh": 0.00017})
    question = pairs(opening=848, end=100_000, limit=0.2)
    (bare, surcharged), closer = udfs.DESIGN_CHART(
        [[1.5], [1.0]], [[0, 30]], question, sealed, 100, pairs(DRAINS)
    )
    assert (bare, surcharged) == pytest.approx(
        np.log([1 / (0.2 / 1.5), 1.3 / (0.3 + 0.2 / 1.5)]) / 0.0080616, abs=2
    )
    assert closer[1] < closer[0] < bare
