"""The table of how uncertain each parameter is."""

import re
from collections.abc import Iterable, Sequence

from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import Vocabulary, key, recognise
from xlcreep.cells.row import Row
from xlcreep.cells.table import read_table
from xlcreep.inputs.layers import LAYERS
from xlcreep.methods.design.uncertainty import LOAD, Spread
from xlcreep.model.errors import Bounds, InputError
from xlcreep.model.fields import Field, fields_of
from xlcreep.model.loading import pressure
from xlcreep.model.provenance import recorded
from xlcreep.model.site import Site
from xlcreep.model.soil import Layer
from xlcreep.words.measures import NUMBER, TEXT

SPREAD = Vocabulary(
    (
        Field(
            "parameter",
            TEXT,
            "property",
            help="any number of a layer, or load",
            meaning="Any number that a layer has, or `load` for the weight of every stage",
        ),
        Field(
            "cov",
            NUMBER,
            "coefficient_of_variation",
            bounds=Bounds(0, 3, hint="the standard deviation over the mean: 0.3 for 30%"),
            help="0.3 for 30%",
            meaning="Its standard deviation over its mean: 0.3 for 30%",
        ),
        Field(
            "layer",
            TEXT,
            help="one factor for these; blank: all",
            meaning="A name, a number, or several numbers as in `2, 3`, which share one factor. "
            "Blank: one factor serves every layer",
        ),
    )
)
# A factor on each of these is the same factor on what it stands in for, or its inverse.
_STANDS_FOR = {"CR": "Cc", "RR": "Ce", "Cαε": "Ca", "Eoed": "mv", "density": "gamma"}
# A range is of settlement, on the same sublayers and the same water.
_VARIED = [
    x.name
    for x in fields_of(Layer)
    if x.numeric and not x.for_strength and x.name not in ("sublayers", "head")
]


def layer_numbers(indices: Iterable[int]) -> str:
    """As the table's `layer` is typed."""
    return ", ".join(str(i + 1) for i in indices)


def _layers(layers: Sequence[Layer], named: str) -> list[int]:
    if not named or named.lower() == "all":
        return list(range(len(layers)))
    found = [i for i, x in enumerate(layers) if x.name.casefold() == named.casefold()]
    numbers = {number.strip() for number in named.split(",")}
    if not found and numbers <= {str(i + 1) for i in range(len(layers))}:
        found = sorted(int(number) - 1 for number in numbers)
    if not found:
        raise InputError(
            f"layer is {named!r}",
            "layer",
            expected=f"a layer's name, or its number from 1 to {len(layers)}, or several numbers "
            "as in 1, 2",
        )
    return found


def _spread(row: Row, soil: Sequence[Layer], is_loaded: bool) -> Spread | None:
    """None for what an investigation gave, and the engineer has since replaced by another."""
    typed, named = row.values.get("parameter", ""), row.values.get("layer", "")
    cov = SPREAD["cov"].check(row.values.get("cov"))
    if key(typed) == LOAD:
        if named or not is_loaded:
            raise InputError(
                "parameter is load",
                "parameter",
                expected="no layer beside it, and a stage with a load",
            )
        return Spread(LOAD, cov, (), LOAD)
    of = LAYERS["Ce"] if typed == "Cr" else recognise(typed, LAYERS)[0]
    name = _STANDS_FOR.get(of.name, of.name) if of else ""
    layers = [(i, soil[i]) for i in _layers(soil, named)]
    given = [x for x in _VARIED if any(getattr(layer, x) is not None for _, layer in layers)]
    if name not in given and any(name in recorded(layer.provenance) for _, layer in layers):
        return None
    if name not in given:
        where = "that layer has" if named else "the layers have"
        raise InputError(
            f"parameter is {typed!r}",
            "parameter",
            expected=f"load, or one that {where}: {', '.join(given)}",
        )
    having = tuple(i for i, layer in layers if getattr(layer, name) is not None)
    word = "layer " if named.isdigit() else "layers " if re.fullmatch(r"[\d, ]+", named) else ""
    where = f", {word}{named}" if named else ""
    return Spread(name, cov, having, name + where)


def spreads_in(
    rows: Iterable[Row], soil: Sequence[Layer], is_loaded: bool = True
) -> tuple[Spread, ...]:
    spreads: list[Spread] = []
    for row in rows:
        with row.blame():
            if (spread := _spread(row, soil, is_loaded)) is None:
                continue
            if any((x.parameter, x.layers) == (spread.parameter, spread.layers) for x in spreads):
                raise InputError(
                    f"parameter {spread.label} is given twice", "parameter", expected="it once"
                )
        spreads.append(spread)
    return tuple(spreads)


def read_spread(cells: Cells, site: Site) -> tuple[Spread, ...]:
    rows = read_table(as_grid(cells, "spread"), SPREAD, "spreads")
    spreads = spreads_in(rows, site.profile.layers, any(map(pressure, site.stages)))
    if not spreads:
        raise InputError("no layer has any parameter in spread now", expected="one that they have")
    return spreads
