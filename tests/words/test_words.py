"""Quantities, phrases and findings keep their facts until they are written."""

import ast
import re
from string import Formatter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT

from xlcreep.model.findings import critical, gathered, warning
from xlcreep.words import measures
from xlcreep.words.measures import LENGTH, MOVEMENT, STRESS, UNIT_WEIGHT
from xlcreep.words.phrases import say
from xlcreep.words.quantities import Measure

# NIST Special Publication 811, appendix B, in m, kPa and kN/m³.
SIZES = {"ft": 0.3048, "in": 0.0254, "psf": 0.04788026, "pcf": 0.1570875}
sizes = st.floats(1e-3, 1e4)
kinds = st.sampled_from([LENGTH, MOVEMENT, STRESS, UNIT_WEIGHT])


def read_back(text):
    number, unit = text.split()
    return float(number.replace(",", "")) * SIZES[unit]


@given(sizes, kinds)
def test_a_quantity_keeps_its_size(value, measure):
    assert read_back(measure.of(value).written("us")) == pytest.approx(value, rel=0.006)


@given(sizes, kinds)
def test_rounding_is_to_the_safe_side(value, measure):
    least, most = (read_back(measure.of(value, way).written("us")) for way in ("up", "down"))
    assert most <= value * (1 + 2e-5) and value * (1 - 2e-5) <= least


@given(st.floats(0.01, 1), st.floats(1e-6, 0.1), st.booleans(), st.sampled_from(["si", "us"]))
def test_a_value_shows_on_which_side_of_its_limit_it_is(limit, gap, is_over, units):
    limit = round(limit, 3)
    value = limit * (1 + gap if is_over else 1 - gap)
    shown, allowed = (float(x.bare.written(units)) for x in MOVEMENT.against(value, limit, 3))
    assert (shown > allowed) == is_over


@given(st.text(), st.sampled_from(["banded clay", "settled to 3 m", "{0} could", "day 20"]))
def test_a_users_words_change_nothing(start, name):
    said = say("{} lies {:.3g} down", start + name, LENGTH.of(8.26)).written("us")
    assert said == f"{start}{name} lies 27.1 ft down"


@given(st.lists(st.floats(0, 9), min_size=3, max_size=9, unique=True))
def test_the_worst_speaks_for_the_rest(sizes):
    found = [
        warning("heave", say("it heaves {}", MOVEMENT.of(x)), about=f"P{n}", size=x)
        for n, x in enumerate(sizes)
    ]
    (one,) = gathered(found)
    assert one.quantities[0].value == max(sizes) or len({x.text[3:] for x in found}) == 1
    assert all(f"P{n}" in one.text for n in range(len(sizes)))


def test_findings_with_no_size_or_of_another_kind_are_not_hidden():
    unranked = [warning("lost", f"row {n} is lost", about=f"P{n}") for n in range(4)]
    assert gathered(unranked) == unranked
    alike_in_words = [warning(f"code_{n}", "it is 1", about=f"P{n}", size=1) for n in range(3)]
    grave = critical("code_0", "it is 1", about="P9", size=0)
    assert gathered([*alike_in_words, grave]) == [grave, *alike_in_words]


def source_nodes(*but):
    for path in (ROOT / "xlcreep").rglob("*.py"):
        if not set(but) & {*path.parts, path.stem}:
            yield from ((path.name, node) for node in ast.walk(ast.parse(path.read_text("utf-8"))))


def calls_of(*names):
    for file, node in source_nodes():
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in names:
            yield file, node


def test_every_phrase_has_a_literal_template_that_fits_its_values():
    """A user's braces in a template would fail, and only on the day that the phrase is written."""
    for file, call in calls_of("say"):
        template, *values = call.args
        choices = (
            [template.body, template.orelse] if isinstance(template, ast.IfExp) else [template]
        )
        for each in choices:
            assert isinstance(each, ast.Constant), (file, call.lineno)
            fields = [name for _, name, _, _ in Formatter().parse(each.value) if name is not None]
            assert fields.count("") == len(values), (file, call.lineno)
            assert set(filter(None, fields)) == {x.arg for x in call.keywords}, (file, call.lineno)


def test_every_code_is_a_short_name():
    codes = [call.args[0] for _, call in calls_of("critical", "warning", "note", "reason")]
    typed = [code.value for code in codes if isinstance(code, ast.Constant)]
    assert len(typed) > 100 and all(re.fullmatch(r"[a-z0-9_]{4,30}", code) for code in typed)


def test_no_text_carries_a_unit_that_should_be_a_quantity():
    """A heading or a number with a typed unit would stay in SI in a US job."""
    found = (x for x in vars(measures).values() if isinstance(x, Measure) and x.us)
    symbols = "|".join(re.escape(measure.si.symbol) for measure in found)
    in_a_heading, after_a_value = rf" \((?:{symbols})\)$", rf"^ (?:{symbols})(?![\w/])"
    # The examples are in SI alone, and the readers' messages quote what a user might type.
    for file, node in source_nodes("examples", "inputs", "guessed_units", "provenance"):
        parts = node.values[1:] if isinstance(node, ast.JoinedStr) else []
        for part in (x for x in parts if isinstance(x, ast.Constant)):
            assert not re.search(after_a_value, part.value), (file, node.lineno)
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            assert not re.search(in_a_heading, node.value), (file, node.lineno)


def test_only_its_formula_guesses_from_words():
    imports = (x for x in source_nodes() if isinstance(x[1], ast.ImportFrom))
    assert [file for file, node in imports if "guessed" in node.module] == ["listings.py"]
