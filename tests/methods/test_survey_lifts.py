"""The lifts and the faults that a survey shows, on records whose making is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlcreep.methods.monitoring.observation.faults import faults
from xlcreep.methods.monitoring.observation.lifts import last_quickening, least_lift, lifts
from xlcreep.model.loading import Stage
from xlcreep.model.record import Record

T = np.arange(0.0, 300, 10)


def height_of(*stages, t=T):
    return sum(rise * np.clip((t - start) / max(ramp, 1e-9), 0, 1) for start, ramp, rise in stages)


def settled_by(*stages, t=T):
    """0.2 m for each metre, with λ = 0.02 from the middle of each ramp."""
    ages = (np.maximum(t - start - ramp / 2, 0) for start, ramp, _ in stages)
    return sum(-0.2 * x[2] * np.expm1(-0.02 * age) for x, age in zip(stages, ages, strict=True))


def found(height, settled, t=T):
    return [pytest.approx((x.start, x.ramp, x.load / 20)) for x in lifts(t, height, settled)]


@pytest.mark.parametrize(
    "stages",
    [
        [(20, 10, 2)],
        [(23, 34, 3)],  # its ends lie between surveys
        [(0, 40, 2), (104, 32, 1.5), (200, 10, 0.4)],
        [(0, 10, 4), (150, 10, -1)],
        [(0, 10, 4), (150, 10, -0.3)],
        [(0, 10, 4), (145, 30, -1.5)],
        [(0, 10, 2), (280, 10, 0.7)],  # large enough to be sure of at once
        [(0, 10, 2), (260, 10, 0.4)],  # too recent to have lasted, but the plate answers
    ],
    ids=str,
)
def test_the_lifts_that_were_placed(stages):
    assert found(height_of(*stages), settled_by(*stages)) == stages


def test_fill_that_is_there_at_the_first_reading():
    assert found(np.full(len(T), 3.0), settled_by((0, 0, 3)), T + 5) == [(5, 0, 3)]
    assert found(np.full(len(T), 0.1), settled_by((0, 0, 3))) == []


def test_fill_before_day_0_is_counted_from_day_0():
    stage = (20, 40, 2)
    assert found(height_of(stage), settled_by(stage), T - 50) == [(0, 10, 2)]


@pytest.mark.parametrize("each", [0.02, 0.04, 0.06, 0.1])
def test_fill_that_rises_steadily_is_one_stage(each):
    """`each` is its rise between surveys, which alone is no lift."""
    height = height_of((0, 240, 24 * each))
    (stage,) = lifts(T, height, 0.1 * height)
    assert stage.load / 20 == pytest.approx(24 * each, abs=0.15)
    assert stage.start + stage.ramp / 2 == pytest.approx(120, abs=25)


def test_a_lift_that_is_still_going_up():
    stages = [(0, 10, 2), (255, 50, 2)]
    assert found(height_of(*stages), settled_by(*stages))[1] == (255, 35, 1.4)


@pytest.mark.parametrize(("jolt", "count"), [(0, 1), (0.05, 2)])
def test_a_small_rise_at_the_last_survey_needs_the_plate_to_bear_it_out(jolt, count):
    settled = 0.001 * T + 0.002 * (-1) ** np.arange(1, len(T) + 1) + jolt * (T[-1] == T)
    assert len(found(height_of((0, 10, 2), (280, 10, 0.4)), settled)) == count


def test_lifts_with_a_rest_between_them_are_kept_apart():
    stages = [(10, 10, 0.5), (30, 10, 0.5)]
    assert found(height_of(*stages), settled_by(*stages)) == stages


@given(st.integers(4, 28), st.sampled_from([-0.4, -0.2, 0.2, 0.3, 0.5]), st.integers(1, 2))
def test_a_survey_error_is_no_lift(at, size, lasting):
    height = height_of((0, 10, 3))
    height[at : at + lasting] += size
    assert found(height, settled_by((0, 10, 3))) == [(0, 10, 3)]


def test_an_error_does_not_change_the_size_of_the_next_lift():
    stages = [(0, 10, 3), (120, 10, 1)]
    height = height_of(*stages)
    height[7] += 0.3
    assert found(height, settled_by(*stages)) == stages


def test_a_small_lift_that_lasts_counts_though_the_plate_says_nothing():
    assert found(height_of((0, 10, 2), (250, 10, 0.3)), settled_by((0, 10, 2)))[1] == (250, 10, 0.3)
    assert len(found(height_of((0, 10, 2), (260, 10, 0.3)), settled_by((0, 10, 2)))) == 1


def test_a_height_over_the_first_ground_level_dwindles_with_no_removal():
    settled = 15 * settled_by((10, 0, 1))
    assert found(height_of((0, 10, 4)) - settled, settled)[1:] == []


def test_the_least_lift():
    assert least_lift(np.array([0, 2.0])) == 0.15 and least_lift(np.array([0, 10.0])) == 0.4
    assert least_lift(np.tile([1, 1.04], 6)) == pytest.approx(3 * 0.08)
    assert least_lift(np.tile([1, 1.5], 6)) == 0.6


@pytest.mark.parametrize(("stages", "day"), [([(0, 0, 3)], 0), ([(0, 0, 2), (150, 0, 2)], 150)])
@pytest.mark.parametrize("step", [1, 10])
def test_the_last_quickening(stages, day, step):
    t = np.arange(0.0, 300, step)
    noise = np.random.default_rng(0).normal(0, 0.002, len(t))
    found = last_quickening(Record(t, settled_by(*stages, t=t) + noise))
    assert found == pytest.approx(day, abs=0 if step == 10 or not day else 5)


def test_a_quickening_is_placed_where_the_rate_is_greatest():
    t = np.array([0.0, 20, 40, 60, 80, 100, 120, 122, 140, 160, 180, 200, 220, 240, 260, 280])
    s = np.interp(t, [0, 100, 120, 122], [0, 0.05, 0.25, 0.275])
    s += 0.3 * -np.expm1(-np.maximum(t - 122, 0) / 30)
    assert last_quickening(Record(t + 1000, s)) == 1120


def test_a_quickening_too_late_to_place():
    assert last_quickening(Record(T, settled_by((0, 0, 2), (260, 0, 2)))) == 260


def test_ground_that_quickens_when_the_drains_go_in_has_no_reset():
    t = np.arange(0.0, 200, 7)
    s = 0.0015 * t + 0.4 * np.sqrt(-np.expm1(-np.maximum(t - 48, 0) / 25))
    assert faults(Record(t, s)) == []
    (fault,) = faults(Record(t, s + 0.06 * (t > 150)))
    assert fault.day == 154 and "step by +0.06" in fault.finding.text


def test_only_a_fall_is_a_fault_just_after_a_lift():
    s, lift = settled_by((0, 0, 3)), [Stage(start=140, ramp=5, load=10)]
    assert faults(Record(T, s + 0.05 * (T >= 160)), lift) == []
    assert [x.day for x in faults(Record(T, s - 0.05 * (T >= 160)), lift)] == [160]
    assert [x.day for x in faults(Record(T, s + 0.05 * (T >= 170)), lift)] == [170]
