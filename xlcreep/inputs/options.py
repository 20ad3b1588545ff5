"""The options table: ground, method, treatments and dates."""

from dataclasses import replace
from typing import Any

from xlcreep.cells.dates import ORDERS, Calendar, from_serial
from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import Vocabulary
from xlcreep.cells.named_values import read_options
from xlcreep.cells.row import Row
from xlcreep.model.errors import POSITIVE, InputError
from xlcreep.model.fields import (
    ANY_VALUE,
    LAYERED,
    NO_TEMPLATE,
    Credible,
    Field,
    fields_of,
    with_stand_ins,
)
from xlcreep.model.profile import LEVELS_AND_WATER, Profile
from xlcreep.model.site import Method, Site
from xlcreep.model.treatments.columns import Columns
from xlcreep.model.treatments.digging import Replacement
from xlcreep.model.treatments.drains import Drains
from xlcreep.words.measures import CHOICE, DATE, LEVEL, SMALL_SIZE

GROUND, SITE, METHOD = fields_of(Profile), fields_of(Site), fields_of(Method)
DEGREE, RAMP = (next(x for x in METHOD if x.name == name) for name in ("degree", "ramp"))
_TRIANGLES_OR_SQUARES, *_OF_DRAINS = fields_of(Drains)
PATTERN = replace(_TRIANGLES_OR_SQUARES, choices=(*_TRIANGLES_OR_SQUARES.choices, "none"))


def _size(name: str, aliases: str, after: str, **about: Any) -> Field:
    """Another way to give the size of a drain, or of its smear."""
    return Field(name, SMALL_SIZE, aliases, bounds=POSITIVE, after=after, **about)


DRAINS = with_stand_ins(
    (PATTERN, *_OF_DRAINS),
    _size(
        "drain_diameter",
        "dw",
        "drain_radius",
        credible=ANY_VALUE,
        only_in=NO_TEMPLATE,
        meaning="In place of the radius",
    ),
    _size(
        "drain_width",
        "band_width",
        "drain_diameter",
        credible=Credible(high=0.4, slip="inches"),
        help="Of a band drain.",
        only_in=LAYERED,
    ),
    _size(
        "drain_thickness",
        "band_thickness",
        "drain_width",
        credible=Credible(high=0.03, slip="cm or inches"),
        help="Of a band drain.",
        only_in=LAYERED,
        meaning="Of a band drain, whose radius is (width + thickness)/π",
    ),
    _size(
        "smear_diameter",
        "ds",
        "smear_radius",
        credible=ANY_VALUE,
        only_in=NO_TEMPLATE,
        meaning="In place of the radius",
    ),
)
_STONE_OR_MIXED, *_OF_COLUMNS = fields_of(Columns)
COLUMNS = (replace(_STONE_OR_MIXED, choices=(*_STONE_OR_MIXED.choices, "none")), *_OF_COLUMNS)
DIGGING = fields_of(Replacement)
_LEVELS = (
    Field(
        "ground_level",
        LEVEL,
        credible=ANY_VALUE,
        help="For loads, layers or water given by level.",
        fold=LEVELS_AND_WATER,
        only_in=("layered",),
        after="water_table",
        meaning="Of the original surface, for whatever is given by level. Without it, a `level` "
        "is a height above the ground",
    ),
    Field(
        "water_level",
        LEVEL,
        credible=ANY_VALUE,
        help="In place of the water table's depth.",
        fold=LEVELS_AND_WATER,
        only_in=LAYERED,
        after="ground_level",
    ),
)
_DATES = (
    Field(
        "start_date",
        DATE,
        help="The date of day 0, if times are given as dates.",
        fold="dates",
        meaning="The date of day 0. Default: that of the first stage",
    ),
    Field(
        "date_order",
        CHOICE,
        choices=ORDERS,
        help="Of dates typed as text, such as 03/04/2025.",
        fold="dates",
    ),
)
# Submergence stands first, since the one-layer templates give their steps the rows under it.
_SUBMERGENCE, *_OF_THE_POINT, _VACUUM_AT = (x for x in SITE if not x.for_strength)
OF_STABILITY = tuple(x for x in SITE if x.for_strength)
OPTIONS = Vocabulary(
    (
        _SUBMERGENCE,
        *with_stand_ins(GROUND, *_LEVELS),
        *_OF_THE_POINT,
        *METHOD,
        *_DATES,
        *DRAINS,
        _VACUUM_AT,
        *COLUMNS,
        *DIGGING,
        *OF_STABILITY,
    ),
    by_label=True,
)


def read_site_options(cells: Cells) -> Row:
    options = read_options(as_grid(cells, "options"), OPTIONS)
    for part in ("drain", "smear"):
        radius, diameter = f"{part}_radius", f"{part}_diameter"
        if diameter in options.values:
            with options.blame():
                if radius in options.values:
                    raise InputError(
                        f"{diameter} and {radius} are both given", diameter, expected="one"
                    )
                options.derive(
                    radius, diameter, OPTIONS[diameter].check(options.values[diameter]) / 2
                )
    return options


def ground_options(options: Row, ground_level: float | None) -> dict[str, Cells]:
    """What a profile takes, with a `water_level` turned into a depth."""
    chosen = options.pick(*(of.name for of in GROUND))
    if "water_level" not in options.values:
        return chosen
    with options.blame():
        if ground_level is None:
            raise InputError("water_level needs a ground_level", "water_level", expected="that too")
        if chosen.get("water_table"):
            raise InputError(
                "water_level and water_table are both given", "water_level", expected="one"
            )
    return chosen | {"water_table": round(ground_level - options.values["water_level"], 9)}


def calendar_from(options: Row) -> Calendar:
    origin, order = options.values.get("start_date"), options.values.get("date_order", "")
    if isinstance(origin, float):
        return Calendar(from_serial(origin), order, serial=True)
    return Calendar(origin, order)
