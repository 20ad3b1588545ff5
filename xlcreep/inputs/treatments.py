"""The treatments of the ground, from the options that were typed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from xlcreep.cells.dates import Calendar
from xlcreep.cells.row import Row
from xlcreep.inputs.options import COLUMNS, DIGGING, DRAINS, OPTIONS
from xlcreep.model.errors import InputError, refusal
from xlcreep.model.fields import REQUIRED, Field, fields_of
from xlcreep.model.treatments.columns import STONE, Columns
from xlcreep.model.treatments.digging import Replacement
from xlcreep.model.treatments.drains import Drains, band_radius
from xlcreep.words.measures import LENGTH, SMALL_SIZE
from xlcreep.words.phrases import say

_WIDEST_BAND = 2.0  # m
_SMEAR = ("smear_radius", "smear_ratio")  # of the drains; with none, of stone columns
# The options of each treatment, by the one that turns it off and the value that does so.
_SWITCHES = {
    ("drain_pattern", "none"): DRAINS,
    ("columns", "none"): COLUMNS,
    ("replace_depth", 0.0): DIGGING,
}
_T = TypeVar("_T")


def turned_off(options: Row) -> Iterator[tuple[str, Sequence[Field]]]:
    """Each option that turns a treatment off, with all those of that treatment."""
    for (name, off), own in _SWITCHES.items():
        if options.values.get(name) == off:
            yield name, own


def _typed(options: Row, own: Sequence[Field]) -> dict[str, Any]:
    """Nothing, if that treatment is turned off."""
    is_off = any(own is each for _, each in turned_off(options))
    return {} if is_off else options.pick(*(of.name for of in own))


def built(kind: type[_T], options: Row, /, **known: Any) -> _T:
    """From the options that it declares, but for what is `known` of it."""
    declared = fields_of(kind)
    for of in (x for x in declared if x.default is REQUIRED and x.attribute not in known):
        options.need(of.name, " or ".join(of.choices) or "a number")
    given = {x.attribute: options.values[x.name] for x in declared if x.name in options.values}
    with options.blame(**{x.attribute: x.name for x in declared}):
        return kind(**given | known)


def _band_radius(options: Row) -> float:
    with options.blame():
        if "drain_radius" in options.values:
            raise InputError(
                "drain_radius and a band's size are both given", "drain_radius", expected="one"
            )
        sizes = ("drain_width", "drain_thickness")
        width, thickness = (OPTIONS[name].check(options.values.get(name)) for name in sizes)
        if width > _WIDEST_BAND:
            expected = say("at most {}, as in 100 mm", LENGTH.of(_WIDEST_BAND))
            raise refusal("drain_width", SMALL_SIZE.of(width), expected)
    return band_radius(width, thickness)


def drains_from(options: Row, calendar: Calendar) -> Drains | None:
    """Drains, unless no drain option is given or the pattern is none."""
    typed = _typed(options, DRAINS)
    if not typed.keys() - (_SMEAR if options.values.get("columns") == STONE else ()):
        return None
    options.need("drain_spacing", "a spacing, or drain_pattern set to none")
    known = {"start": options.day("drain_start", calendar) or 0.0}
    if options.pick("drain_width", "drain_thickness"):
        known["radius"] = _band_radius(options)
    else:
        options.need("drain_radius", "a radius, or a band's drain_width and drain_thickness")
    return built(Drains, options, **known)


def drain_geometry(options: Row) -> Drains | None:
    """The drains alone: when they are installed plays no part."""
    values = {name: x for name, x in options.values.items() if name != "drain_start"}
    return drains_from(replace(options, values=values), Calendar())


def _smear_of_stone(options: Row, drains: Drains | None) -> dict[str, Any]:
    """Beside drains it is a ring as thick as theirs. That of drains that are off is not used."""
    smear, radius = options.pick(*_SMEAR), options.values.get("column_diameter", 0.0) / 2
    if drains and drains.smear_radius:
        return smear | {"smear_radius": radius + drains.smear_radius - drains.radius}
    is_the_drains = "drain_spacing" in options.values and smear.get("smear_radius", 0.0) < radius
    return {} if is_the_drains else smear


def treatments_from(options: Row, calendar: Calendar) -> dict[str, Any]:
    """As a site takes them."""
    drains = drains_from(options, calendar)
    found: dict[str, Any] = {"drains": drains}
    if _typed(options, COLUMNS):
        is_stone = options.values.get("columns") == STONE
        smear = _smear_of_stone(options, drains) if is_stone else {}
        found["columns"] = built(Columns, options, **smear)
    if _typed(options, DIGGING):
        found["replacement"] = built(Replacement, options)
    return found
