"""The tables of a route. What is wrong with one chainage or one hole costs only that."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from xlcreep.cells.dates import Calendar
from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import Field, Vocabulary, key, split_unit, unit_in_label
from xlcreep.cells.named_values import read_options
from xlcreep.cells.numbers import looks_numeric, number
from xlcreep.cells.row import Row, factor_of
from xlcreep.cells.table import InputTable, read_table
from xlcreep.inputs.case import Case, site_from
from xlcreep.inputs.design_criteria import SAFETY
from xlcreep.inputs.layers import HOLE, TypedLayers, by_hole, ground_in, layers_table
from xlcreep.inputs.options import WATER_TABLE, calendar_from, drains_from, read_site_options
from xlcreep.methods.design.designer import closest_spacing
from xlcreep.methods.design.earthwork import Earthwork
from xlcreep.methods.settlement.batch import attempt, or_raise
from xlcreep.model.drains import Drains
from xlcreep.model.errors import POSITIVE, InputError
from xlcreep.model.memory import remembered_by_content
from xlcreep.model.profile import Profile, base_of_slow_soil, layer_bounds
from xlcreep.model.scheme import Scheme
from xlcreep.model.site import Method

_SCHEME_FIELDS = (
    Field("width", "length", "top_width crest_width"),
    Field("slope", aliases="side_slope"),
    Field("gamma", "weight", words="Unit weight"),
    Field("gamma_sat", "weight", words="Saturated unit weight"),
    Field("rate", "velocity", "fill_rate"),
    Field("surcharge", "length"),
    Field("wait", "time"),
    Field("drain_spacing", "length", "spacing"),
    Field("drain_depth", "length"),
    Field("service", "time"),
    Field("limit", "length"),
    Field("safety", aliases="factor_of_safety", least=1),
    Field("grade_limit", least=1e-4),
    Field("drain_cost", "price by length"),
    Field("fill_cost", "price by volume"),
    Field("surcharge_cost", "price by volume"),
)
SCHEME = Vocabulary(_SCHEME_FIELDS)
CHAINAGES = Vocabulary(
    (
        Field("chainage", "text", "ch station zone"),
        HOLE,
        Field("ground", "level", "ground_level"),
        Field("level", "level", "finished_level"),
        WATER_TABLE,
        Field("water_level", "level"),
        *_SCHEME_FIELDS,
        Field("length", "length"),
        Field("area", "area"),
    )
)
_BAND = {"drain_width": 0.1, "drain_thickness": 0.004}  # m: the usual band drain
_WIDEST = 10.0  # m: a spacing at which any drain fits
_TALLEST = 50.0  # m of fill: more is a level on another datum than the ground's
_LOCAL_RELIEF = 0.5  # m by which the ground may differ from a hole's top, and have the same strata
_WATER = ("water_table", "water_level")
_PREFIX = re.compile(r"^(?:chainage|ch|station|sta)\.?\s*(?=-?\d)", re.IGNORECASE)
_AS_A_STATION = re.compile(r"(km?\s*)?(-?\d+)\+(\d{2,3})([.,]\d+)?\s*(m)?", re.IGNORECASE)
_NOT_FOR_A_ROUTE = ("drain_spacing", "x", "y", "depth", "ground_level")


@dataclass(frozen=True)
class Chainage:
    """A place on the route. A zone has a name and no `position`. One with an `error` has no job.

    `case` is its ground before any load, and `extent` the length or the area that was typed for it.
    """

    name: str
    position: float | None
    hole: str
    ground: float | None = None
    level: float | None = None
    extent: float | None = None
    case: Case | None = None
    work: Earthwork | None = None
    error: str = ""
    overrules: Mapping[str, Cells] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return self.name if self.position is None else f"chainage {self.name}"


@dataclass(frozen=True)
class Route:
    """`warnings` are about how its tables were read."""

    chainages: Sequence[Chainage]
    holes: Mapping[str, TypedLayers | InputError]
    warnings: Sequence[str]
    has_drain_size: bool

    def doubts(self, has_drains: bool) -> list[str]:
        """The warnings, with the drains' size where that was assumed and matters."""
        assumed = has_drains and not self.has_drain_size
        return [
            *self.warnings,
            *["the options give no size of drain, so they are 100 by 4 mm"] * assumed,
        ]


def _position(name: str, table: InputTable) -> float | None:
    """1+250 is 1,250. A name that is no number is a zone's, as is any that is headed zone."""
    heading = table.headings.get("chainage", "")
    if key(heading) == "zone":
        return None
    unit = split_unit(heading)[1] or unit_in_label(heading)
    in_km = unit.strip().lower() == "km"
    factor = 1000.0 if in_km else factor_of(Field("chainage", "length"), unit)
    name = _PREFIX.sub("", name)
    if station := _AS_A_STATION.fullmatch(name):
        says_km, before_plus, after_plus, decimals, says_m = station.groups("")
        if len(after_plus) == 2 and (in_km or says_km or not unit):
            raise InputError(
                f"chainage is {name!r}, which may count hundreds of feet or of metres; expected "
                "three figures after the plus, or the heading chainage (ft) or chainage (m)",
                "chainage",
            )
        name = before_plus + after_plus + decimals
        if in_km or says_km or says_m:
            factor = 1.0  # the kilometres are those before the plus
    if re.fullmatch(r"-?\d+(\.\d+)?", name):
        return round(float(name) * factor, 6)
    return number(name, "chainage", "length", factor) if looks_numeric(name) else None


def _ground(rows: Sequence[Row]) -> TypedLayers:
    for row in rows:
        if row.error:
            raise InputError(row.error)
    return ground_in(InputTable(rows), None)


def _holes(table: InputTable) -> dict[str, TypedLayers | InputError]:
    holes: dict[str, TypedLayers | InputError] = {}
    for typed, rows in by_hole(table):
        hole = _spelt(typed, holes)
        twice = InputError(f"{rows[0].place}: {hole} comes twice; expected its layers together")
        holes[hole] = twice if hole in holes else attempt(_ground, rows)
    return holes


def _spelt(name: str, holes: Iterable[str]) -> str:
    """As it is among these, whatever its case."""
    return next((x for x in holes if x.casefold() == name.casefold()), name)


def _drains(options: Row, calendar: Calendar) -> Drains:
    """All but their spacing and their depth."""
    values = options.values | {"drain_spacing": _WIDEST}
    if values.get("drain_pattern") == "none":
        with options.blame():
            raise InputError(
                "drain_pattern is none; expected triangular or square. On a route, a blank "
                "drain_spacing is no drains",
                "drain_pattern",
            )
    if not options.pick("drain_radius", *_BAND):
        values |= _BAND
    drains = drains_from(replace(options, values=values), calendar)
    assert drains
    return drains


def _doubts_of_levels(profile: Profile, ground: float, top_of_hole: float | None) -> Iterator[str]:
    if top_of_hole is not None and abs(ground - top_of_hole) > _LOCAL_RELIEF:
        yield (
            f"the ground is at {ground:g} m and its hole's top at {top_of_hole:g} m, so the strata "
            "are moved with the ground; if they lie level, give this place layers of its own"
        )
    if 0 < base_of_slow_soil(profile) < profile.water_table:
        yield (
            f"the water table is {profile.water_table:g} m deep, below all the clay, which lessens "
            "the settlement; water_table is a depth, and water_level a level"
        )


class _Reader:
    def __init__(self, layers: Cells, scheme: Cells, options: Cells) -> None:
        self.scheme = read_options(as_grid(scheme, "scheme"), SCHEME)
        table = layers_table(layers, of_a_route=True)
        self.holes = _holes(table)
        self.options = read_site_options(options)
        self.calendar, self.method = calendar_from(self.options), self.options.build(Method)
        self.notes = [*table.warnings, *self.scheme.warnings, *self.options.warnings]
        if "hole" not in table.headings and len(table) > 1:
            self.notes.append(
                f"layers has no column headed hole, so its {len(table)} rows are one profile"
            )
        for name in _NOT_FOR_A_ROUTE:
            if self.options.values.pop(name, None):
                self.notes.append(f"the option {name} is not used on a route")
        self.method = replace(self.method, depth=0.0)
        self.drains = _drains(self.options, self.calendar)

    def _hole(self, row: Row) -> TypedLayers:
        name = _spelt(row.values.get("hole", ""), self.holes)
        if not name and len(self.holes) == 1:
            return or_raise(*self.holes.values())
        if not name or name not in self.holes:
            known = ", ".join(list(self.holes)[:20]) or "a column of holes in layers"
            with row.blame():
                raise InputError(
                    f"hole is {repr(name) if name else 'missing'}; expected one of {known}", "hole"
                )
        return or_raise(self.holes[name])

    def _own_scheme(self, row: Row) -> Row:
        """With what the chainage overrules. A message names the cell that a value came from."""
        own = row.pick(*(of.name for of in SCHEME.fields))

        def locate(name: str) -> str | None:
            return (row if name in own else self.scheme).locate(name)

        typed = {x: words for x, words in self.scheme.typed.items() if x not in own} | row.typed
        return Row("scheme", self.scheme.values | own, locate, typed=typed)

    def _case(self, row: Row) -> Case:
        hole = self._hole(row)
        ground = hole._replace(level=row.need("ground", "the original ground's level"))
        values = {
            x: v for x, v in self.options.values.items() if not x.startswith(("drain_", "smear_"))
        }
        if own := row.pick(*_WATER):
            values = {x: v for x, v in values.items() if x not in _WATER} | own

        def locate(name: str) -> str | None:
            return (row if name in own else self.options).locate(name)

        given = replace(self.options, values=values, locate=locate)
        rows = (*ground.table, given)
        site = site_from(ground, given, [], self.calendar, rows)
        doubts = tuple(_doubts_of_levels(site.profile, row.values["ground"], hole.level))
        return Case(site, self.method, self.calendar, doubts, rows, "", ground.level)

    def job(self, row: Row) -> tuple[Case, Earthwork]:
        if row.error:
            raise InputError(row.error)
        row.need("chainage", "a chainage, or a zone's name")
        case, given = self._case(row), self._own_scheme(row)
        ground, level = row.values["ground"], row.need("level", "the finished level")
        with row.blame():
            if not 0 <= level - ground <= _TALLEST:
                raise InputError(
                    f"level is {level:g}, {abs(level - ground):.3g} m "
                    f"{'below' if level < ground else 'above'} the ground ({ground:g} m); "
                    f"expected a fill of 0 to {_TALLEST:g} m",
                    "level",
                )
            for name, size in row.pick("length", "area").items():
                POSITIVE.check(name, size)
        scheme, bottom = given.build(Scheme), float(layer_bounds(case.site.profile)[-1])
        depth = (
            scheme.drain_depth
            or self.drains.depth
            or base_of_slow_soil(case.site.profile)
            or bottom
        )
        scheme = replace(scheme, drain_depth=round(min(depth, bottom), 9))
        work = Earthwork(case.site, round(level - ground, 9), scheme, self.drains, self.method.t0)
        with given.blame():
            if 0 < (scheme.drain_spacing or 0) < (closest := closest_spacing(self.drains)):
                raise InputError(
                    f"drain_spacing is {scheme.drain_spacing:g}; expected at least {closest:.2f} "
                    "m, to leave soil between the drains' smear",
                    "drain_spacing",
                )
            if scheme.safety is not None:
                SAFETY.check("safety", scheme.safety)
            if scheme.surcharge > work.tallest_surcharge:
                raise InputError(
                    f"surcharge is {scheme.surcharge:g}, but its slopes meet at "
                    f"{work.tallest_surcharge:.3g} m; expected no more",
                    "surcharge",
                )
        return case, work

    def chainage(self, row: Row, table: InputTable) -> Chainage:
        values, name = row.values, row.values.get("chainage", "")
        place = Chainage(
            name or row.place,
            None,
            values.get("hole", ""),
            values.get("ground"),
            values.get("level"),
        )
        try:
            with row.blame():
                place = replace(place, position=_position(name, table))
            case, work = self.job(row)
        except InputError as error:
            return replace(place, error=str(error))
        extent = values.get("length" if work.scheme.width else "area")
        own = row.pick(*_WATER, *(of.name for of in SCHEME.fields))
        return replace(place, case=case, work=work, extent=extent, overrules=own)


@remembered_by_content
def read_route(chainages: Cells, layers: Cells, scheme: Cells, options: Cells = None) -> Route:
    table = read_table(as_grid(chainages, "chainages"), CHAINAGES, "chainages", forgiving=True)
    reader, places, seen = _Reader(layers, scheme, options), [], set()
    for row in table:
        place = reader.chainage(row, table)
        if place.position is not None and place.position in seen:
            error = f"{row.place}: chainage {place.name} comes twice; expected it once"
            place = replace(place, position=None, case=None, work=None, error=error)
        seen.add(place.position)
        places.append(place)
    has_drain_size = bool(reader.options.pick("drain_radius", *_BAND))
    return Route(places, reader.holes, [*table.warnings, *reader.notes], has_drain_size)
