"""The options table: ground, method, drains and dates."""

import re
from dataclasses import replace

from xlcreep.cells.dates import ORDERS, Calendar, from_serial
from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import Field, Vocabulary, choice, key
from xlcreep.cells.named_values import read_options
from xlcreep.cells.row import Row
from xlcreep.model.drains import PATTERNS, Drains, band_radius
from xlcreep.model.errors import POSITIVE, InputError
from xlcreep.model.profile import DRAINAGE
from xlcreep.model.site import DEGREES, OC_CREEP, RAMPS, STRAINS, VACUUM_AT
from xlcreep.model.spreading import DISTRIBUTIONS

DEGREE = replace(choice("degree", DEGREES), words="Degree of consolidation")
RAMP = choice("ramp", RAMPS, olson="exact")
PATTERN = choice("drain_pattern", (*PATTERNS, "none"), "pattern", triangle="triangular")
WATER_TABLE = Field("water_table", "length", words="Water table depth")
GROUND = (
    choice("drainage", DRAINAGE, base="bottom", double="both", twoway="both"),
    WATER_TABLE,
    Field("top_stress", "stress"),
    Field("gamma_w", "weight", words="Unit weight of water"),
)
DRAINS = (
    PATTERN,
    Field("drain_spacing", "length", "spacing"),
    Field("drain_radius", "length", "rw"),
    Field("drain_diameter", "length", "dw"),
    Field("drain_width", "length", "band_width"),
    Field("drain_thickness", "length", "band_thickness"),
    Field("smear_radius", "length", "rs"),
    Field("smear_diameter", "length", "ds"),
    Field("smear_ratio", aliases="kh/ks"),
    Field("drain_depth", "length", "drain_length"),
    Field("drain_capacity", "discharge", "qw"),
    Field("drain_start", "day"),
    Field("drain_from", "length", words="Drains from x"),
    Field("drain_to", "length", words="Drains to x"),
)
SITE = (
    Field("submergence", "flag"),
    Field("x", "length", words="Point across the section, x"),
    Field("y", "length", words="Point along it, y"),
    Field("distribution", "choice", choices=tuple((key(x), x) for x in DISTRIBUTIONS)),
    choice("strain", STRAINS),
    choice("vacuum_at", VACUUM_AT),
)
LEVELS = (Field("ground_level", "level"), Field("water_level", "level"))
DATES = (Field("start_date", "date"), choice("date_order", ORDERS))
OPTIONS = Vocabulary(
    (
        *GROUND,
        *SITE,
        *LEVELS,
        Field("alpha", least=0.0101, words="Creep weight α"),
        Field("beta", least=0.0101, words="Creep exponent β"),
        Field("t0", "time", words="Oedometer step t0"),
        DEGREE,
        RAMP,
        replace(choice("oc_creep", OC_CREEP, no="none"), words="Overconsolidated creep in A"),
        Field("depth", "length"),
        *DRAINS,
        *DATES,
    )
)
_WIDEST_BAND = 2.0  # m
# The option for each field of `Drains`.
DRAIN_NAMES = {re.sub("^(?=from|to)", "x_", f.name.removeprefix("drain_")): f.name for f in DRAINS}


def read_site_options(cells: Cells) -> Row:
    options = read_options(as_grid(cells, "options"), OPTIONS)
    for part in ("drain", "smear"):
        radius, diameter = f"{part}_radius", f"{part}_diameter"
        if diameter in options.values:
            with options.blame():
                if radius in options.values:
                    raise InputError(
                        f"{diameter} and {radius} are both given; expected one", diameter
                    )
                options.derive(
                    radius, diameter, POSITIVE.check(diameter, options.values[diameter]) / 2
                )
    return options


def ground_options(options: Row, ground_level: float | None) -> dict[str, Cells]:
    """What a profile takes, with a `water_level` turned into a depth."""
    chosen = options.pick(*(of.name for of in GROUND))
    if "water_level" not in options.values:
        return chosen
    with options.blame():
        if ground_level is None:
            raise InputError("water_level needs a ground_level; expected that too", "water_level")
        if chosen.get("water_table"):
            raise InputError(
                "water_level and water_table are both given; expected one", "water_level"
            )
    return chosen | {"water_table": round(ground_level - options.values["water_level"], 9)}


def calendar_from(options: Row) -> Calendar:
    origin, order = options.values.get("start_date"), options.values.get("date_order", "")
    if isinstance(origin, float):
        return Calendar(from_serial(origin), order, serial=True)
    return Calendar(origin, order)


def drains_from(options: Row, calendar: Calendar) -> Drains | None:
    """Drains, unless no drain option is given or the pattern is none."""
    given = {
        short: options.values[name] for short, name in DRAIN_NAMES.items() if name in options.values
    }
    if not given or given.get("pattern") == "none":
        return None
    options.need("drain_spacing", "a spacing in m, or drain_pattern set to none")
    if "start" in given:
        given["start"] = options.day("drain_start", calendar)
    width, thickness = given.pop("width", None), given.pop("thickness", None)
    if width is None and thickness is None:
        options.need("drain_radius", "a radius in m, or a band's drain_width and drain_thickness")
    with options.blame(**DRAIN_NAMES):
        if width is not None or thickness is not None:
            if "radius" in given:
                raise InputError("radius and a band's size are both given; expected one", "radius")
            band = POSITIVE.check("width", width), POSITIVE.check("thickness", thickness)
            given["radius"] = band_radius(*band)
            if band[0] > _WIDEST_BAND:
                raise InputError(
                    f"width is {width:g} m; expected at most {_WIDEST_BAND:g} m, as in 100 mm",
                    "width",
                )
        return Drains(**given)


def drain_geometry(options: Row) -> Drains | None:
    """The drains alone: when they are installed plays no part."""
    values = {name: x for name, x in options.values.items() if name != "drain_start"}
    return drains_from(replace(options, values=values), Calendar())
