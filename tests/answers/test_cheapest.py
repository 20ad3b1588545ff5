"""A route's cheapest treatment: it meets when pasted back, and no grid finds a cheaper one."""

import math
from itertools import pairwise, product

import numpy as np
import pytest
from books import Edited, committed, reported, saved_values
from routes import CLAY, LINEAR, OPTIONS, ROAD, SCHEME, checked, designed
from scipy.stats import norm
from support import pairs, rows

from xlcreep import InputError, udfs
from xlcreep.answers.cheapest import search

CHOSEN = [
    "drain_spacing",
    "drain_depth",
    "surcharge",
    "lifts",
    "pause",
    "wait",
    "berm_width",
    "berm_height",
    "reinforcement",
    "columns",
    "column_spacing",
    "column_depth",
    "replace_depth",
    "light_fill",
]
PRICES = {"replace_cost": 30, "light_cost": 60, "column_cost": 40, "mixed_cost": 35}
PRICES |= {"reinforcement_cost": 0.03, "land_cost": 10, "flood_level": 10}
PEAT = {"hole": "C", "thickness": 1.5, "gamma": 10.8, "e0": 12, "Cc": 6.5, "Ce": 0.7, "Ca": 0.4}
PEAT |= {"POP": 8, "kv": 1e-3, "kh": 2e-3, "su": 6}
TILL = {"hole": "C", "thickness": 10, "gamma": 20, "mv": 2e-5, "cv": 0.05, "su": 120}


def pasted(row):
    return {name: row[name] for name in CHOSEN}


def cheaper_on_a_grid(place, best, spacings, surcharges, **scheme):
    """Those that cost less and meet the verdict."""
    grid = [
        place | {"chainage": f"z{i} {j}", "drain_spacing": s, "surcharge": q}
        for i, s in enumerate(spacings)
        for j, q in enumerate(surcharges)
    ]
    found = checked(*grid, **scheme)
    assert any(x["verdict"] == "meets" for x in found)
    return [x for x in found if x["verdict"] == "meets" and x["cost"] < best["cost"] - 1e-9]


@pytest.mark.parametrize("scheme", [{"limit": 0.1}, {"limit": 0.06, "drain_cost": 8, "wait": 400}])
@pytest.mark.slow
def test_a_plain_grid_finds_none_cheaper(scheme):
    (best,) = designed({}, **scheme)
    (typed,) = checked(pasted(best), **scheme)
    assert (typed["verdict"], typed["cost"]) == ("meets", best["cost"]) and best["surcharge"] > 0
    assert not cheaper_on_a_grid({}, best, [0, *np.arange(8, 25) / 10], np.arange(11) / 4, **scheme)


@pytest.mark.slow
def test_nor_where_stability_bounds_the_surcharge():
    scheme = ROAD | {"limit": 0.11, "drain_cost": 10, "surcharge_cost": 2, "safety": 1.9}
    (best,), (free,) = designed({}, **scheme), designed({}, **scheme | {"safety": 1})
    assert best["surcharge"] < free["surcharge"] and best["safety"] >= 1.9
    spacings = best["drain_spacing"] + np.array([-0.1, 0, 0.1, 0.2, 0.4])
    assert not cheaper_on_a_grid({}, best, spacings.round(1), np.arange(6) / 4, **scheme)


@pytest.mark.slow
def test_nor_where_the_worst_place_is_under_the_surcharges_slope(monkeypatch):
    """There the screening's two points read low, and it must not go on trusting them."""
    monkeypatch.setattr(search, "_MOST_VERDICTS", 5)
    sand = {"hole": "C", "thickness": 1.5, "gamma": 19, "mv": 7e-5, "drained": "yes"}
    silt = {"hole": "C", "thickness": 2.5, "gamma": 12.5, "e0": 4.7, "Cc": 1.5, "Ce": 0.26}
    silt |= {"Ca": 0.1, "pc": 60, "cv": 7e-4, "su": 40}
    scheme = {"width": 16, "slope": 2.5, "wait": 270, "drain_cost": 12, "limit": 0.15}
    scheme["layers"] = [sand, silt, sand]
    (best,) = designed({}, **scheme)
    spacings = best["drain_spacing"] + np.array([0, 0.1, 0.5])
    assert not cheaper_on_a_grid({}, best, spacings.round(1), np.arange(4, 8) / 4, **scheme)


@pytest.mark.slow
def test_the_design_keeps_to_the_grade_and_comes_in_stretches():
    places = [{"hole": "Q"}, {"hole": "Q"}, {"chainage": 60}, {"chainage": 500}]
    more = {"layers": (LINEAR | {"hole": "Q", "cv": "100 m2/day"}, CLAY), "grade_limit": 0.006}
    found = designed(*places, **more)
    assert [x["stretch"] for x in found] == [1, 1, 2, 3] and found[0]["drain_spacing"] is None
    assert found[2]["in_service"] <= 0.06 < found[3]["in_service"]
    typed = [x | pasted(y) for x, y in zip(places, found, strict=True)]
    assert [x["verdict"] for x in checked(*typed, **more)] == ["meets"] * 4


@pytest.mark.parametrize(
    ("scheme", "obstacle"),
    [
        ({"wait": 1, "rate": 5, "limit": 0.02}, "time"),
        ({"limit": 0.001, "width": 4, "slope": 2}, "creep"),
        (ROAD | {"safety": 5}, "stability"),
        ({"fill_cost": None}, "error"),
    ],
)
@pytest.mark.slow
def test_what_stands_in_the_way(scheme, obstacle):
    (found,) = designed({}, **scheme)
    assert (found["obstacle"], found["cost"], found["surcharge"]) == (obstacle, None, None)


@pytest.mark.slow
def test_drains_stop_where_they_do_no_more_good():
    more = ROAD | {"layers": (CLAY | {"thickness": 4}, TILL), "limit": 0.1}
    (best,) = designed({}, **more)
    assert best["drain_depth"] <= 4 and "the drains go" in best["note"]
    (typed,) = checked(pasted(best), **more)
    assert (typed["verdict"], typed["cost"]) == ("meets", best["cost"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scheme", "name", "sizes"),
    [
        ({"replace_cost": 8}, "replace_depth", [{"replace_depth": x / 4} for x in range(2, 13)]),
        (
            {"light_cost": 25, "limit": 0.16},
            "light_fill",
            [{"light_fill": x / 4} for x in range(2, 9)],
        ),
        (
            {"mixed_cost": 10},
            "column_spacing",
            [
                {"columns": "mixed", "column_spacing": spacing, "column_depth": depth}
                for spacing, depth in product((1.6, 2, 2.4, 2.8), (2, 2.5, 3))
            ],
        ),
    ],
)
def test_each_kind_wins_where_it_is_cheap(scheme, name, sizes):
    scheme = ROAD | PRICES | {"drain_cost": 50, "surcharge_cost": 200, "limit": 0.06} | scheme
    scheme |= {"layers": (CLAY | {"thickness": 3}, TILL), "wait": 100, "light_gamma": "EPS"}
    place = {"level": 13}
    (best,) = designed(place, **scheme)
    grid = [place | x | {"chainage": f"z{n}"} for n, x in enumerate([pasted(best), *sizes])]
    typed, *others = checked(*grid, **scheme)
    assert best[name] and (typed["verdict"], typed["cost"]) == ("meets", best["cost"])
    assert best["cost"] <= min(x["cost"] for x in others if x["verdict"] == "meets") + 1e-9


@pytest.mark.slow
def test_peat_that_would_slip_is_held_up():
    scheme = ROAD | {"layers": (PEAT, TILL), "limit": 0.3}
    (stuck,) = designed({}, **scheme)
    assert stuck["obstacle"] == "stability" and "or reinforcement" in stuck["note"].replace(
        ",", " or"
    )
    scheme |= {"reinforcement_cost": 0.03}
    (best,) = designed({}, **scheme)
    weaker = pasted(best) | {"reinforcement": best["reinforcement"] - 25}
    typed, too_weak = checked(pasted(best), weaker, **scheme)
    assert typed["safety"] >= 1.3 > too_weak["safety"] and typed["verdict"] != "fails"


@pytest.mark.slow
def test_lifts_fit_the_time():
    scheme = ROAD | {"layers": (PEAT | {"su": 9}, TILL), "limit": 0.3, "rate": 0.3}
    scheme |= {"wait": None, "time": 400, "drain_cost": None}
    (best,) = designed({}, **scheme)
    typed, at_once = checked(pasted(best), pasted(best) | {"lifts": 1}, **scheme)
    assert best["lifts"] > 1 and 399 <= typed["opening"] <= 400
    assert typed["safety"] >= 1.3 > at_once["safety"]


@pytest.mark.slow
def test_a_chainage_that_borrows_trials_gets_what_it_would_alone():
    """On this clay the highest fill opens later, and the same plan leaves it 5% less to settle."""
    places = [{"level": level} for level in (13.79, 13.16, 13.47)]
    clay = CLAY | {"thickness": 11.968, "Cc": 0.848, "POP": 18.983, "su": 27.504}
    scheme = ROAD | PRICES | {"limit": 0.249, "drain_cost": 1.513, "layers": [clay]}
    for place, found in zip(places, designed(*places, **scheme), strict=True):
        (alone,) = designed(place, **scheme)
        assert found["cost"] == pytest.approx(alone["cost"], rel=0.002)


@pytest.mark.slow
def test_near_misses_do_not_end_the_search():
    """Beside these columns drains do so little that dozens lie within 0.2% of the limit."""
    place = {"columns": "stone", "column_spacing": 3}
    (best,) = designed(place, **ROAD)
    assert checked(pasted(best), **ROAD)[0]["verdict"] == "meets"


@pytest.mark.slow
def test_columns_with_no_price_stay_as_they_are_typed():
    place = {"columns": "stone", "column_spacing": 2}
    (best,) = designed(place, **ROAD, mixed_cost=1, limit=0.07)
    assert (best["columns"], best["column_spacing"]) == ("stone", 2)
    (stuck,) = designed(place | {"column_spacing": 5}, **ROAD, mixed_cost=1)
    assert stuck["obstacle"] == "error" and "an arch needs" in stuck["note"]


def test_it_says_how_much_more_time_would_do():
    """0.4·(1 − U)/(1 − 0.2·U) is left, which is 0.05 m at U = 0.897: Tv = 0.838, or 838 days."""
    scheme = {"wait": None, "time": 300, "limit": 0.05, "drain_cost": None, "surcharge_cost": None}
    (found,) = designed({"hole": "A"}, **scheme, rate=1, service=1e5)
    assert "it would do with a time of 840 days, which is 540 more" in found["note"]


@pytest.mark.slow
def test_a_plan_that_only_just_fits_the_time_is_found():
    """3.59 m takes 359 of the 365 days, so only ground that hardly settles is filled in time."""
    scheme = ROAD | {"limit": 0.22, "time": 365, "wait": None, "rate": 0.01}
    (best,) = designed({"level": 13.59}, **scheme | PRICES)
    assert best["verdict"] == "meets" and best["fill"] <= 3.65
    (with_drains_alone,) = designed({"level": 13.59}, **scheme)
    assert with_drains_alone["obstacle"] == "time"


def test_a_margin_is_left_in_hand():
    scheme = {"limit": 0.1, "surcharge_cost": None, "layers": [LINEAR]}
    (close,), (spare,) = (designed({"hole": "A"}, **scheme, margin=x) for x in (0, 0.3))
    assert spare["in_service"] <= 0.07 < close["in_service"] <= 0.1


def test_light_fill_is_not_tried_with_no_flood():
    (found,) = designed({"hole": "A", "level": 13}, layers=[LINEAR], light_cost=0)
    assert not found["light_fill"] and "give the flood_level" in found["note"]


@pytest.mark.parametrize("change", [0, 30, 150, 1e5])
def test_the_stretches_are_the_cheapest_in_all(change):
    """Against every choice of surcharge at each of four chainages, with their grades."""
    places = [{"hole": "A", "level": x, "area": 10} for x in (11.5, 12.4, 11.7, 12.9)]
    scheme = {"layers": [LINEAR], "drain_cost": None, "wait": 500, "limit": 0.06}
    scheme |= {"change_cost": change, "grade_limit": 6e-4}
    found, surcharges = designed(*places, **scheme), np.arange(7) / 4

    def in_all(own):
        steps = list(pairwise(own))
        is_steep = any(abs(a["in_service"] - b["in_service"]) > 50 * 6e-4 for a, b in steps)
        if is_steep or any(x["in_service"] > 0.06 for x in own):
            return math.inf
        changes = sum(a["surcharge"] != b["surcharge"] for a, b in steps)
        return 10 * sum(x["cost"] for x in own) + change * changes

    each = zip(*(checked(*places, **scheme, surcharge=x) for x in surcharges), strict=True)
    assert in_all(found) == pytest.approx(min(map(in_all, product(*each))), rel=1e-6)
    assert in_all(found) < math.inf


def with_spread(*spread):
    places = rows({"chainage": 0, "hole": "A", "ground": 0, "level": 2})
    scheme = pairs(SCHEME, limit=0.36, drain_cost=None, wait=100, rate=1, service=1e5)
    header, row = udfs.ROUTE_DESIGN(
        places, rows(LINEAR, CLAY), scheme, OPTIONS, None, rows(*spread)
    )
    return dict(zip(header, row, strict=True))


def test_the_chance_is_the_lognormals():
    """At one cv, linear soil settles in proportion to its mv."""
    found = with_spread({"parameter": "mv", "cov": 0.3}, {"parameter": "Cc", "cov": 0.2})
    z = math.log(0.36 / found["in_service (m)"]) / math.sqrt(math.log(1 + 0.3**2))
    assert 0.1 < z < 2 and found["chance"] == pytest.approx(norm.cdf(z), abs=0.01)
    assert with_spread({"parameter": "Cc", "cov": 0.2, "hole": "c"})["chance"] is None


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ({"hole": "Z"}, "hole is 'Z'; expected one of A, C"),
        ({"hole": "C"}, "parameter is 'mv'"),
        ({"parameter": "Cv0"}, "parameter is 'Cv0'"),
        ({"cov": 30}, "0.3 for 30%"),
    ],
)
def test_a_spread_that_serves_nothing_is_refused(row, said):
    with pytest.raises(InputError, match=f"row 2.*{said}"):
        with_spread({"parameter": "mv", "cov": 0.3} | row)


@pytest.mark.slow
def test_the_report_gives_lengths_choices_and_totals_that_compare(tmp_path):
    book = Edited(committed("route")).options("scheme", replace_cost=30)
    design = reported(book, tmp_path)["design"]
    assert [(x["from"], x["to"]) for x in design["stretches"]] == [(0, 100), (100, 300), (300, 400)]
    last = design["chainages"][-1]
    costs = {x["kind"]: x["cost"] for x in last["choices"]}
    assert costs["surcharge"] is None and costs["digging out"] > costs["drains"] == last["cost"]
    assert sum(design["totals"]["costs"].values()) == pytest.approx(design["totals"]["cost"])

    book.cell("chainages", "limit", 3).value = 0.002
    design = reported(book.options("scheme", replace_cost=None), tmp_path)["design"]
    assert design["totals"]["cost"] is None
    assert "costs, both without 400" in str(saved_values(tmp_path / "job_report.xlsx"))
