"""The table of how uncertain each parameter is."""

import re

from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import Field, Vocabulary, key, recognise
from xlcreep.cells.row import Row
from xlcreep.cells.table import read_table
from xlcreep.inputs.layers import LAYERS
from xlcreep.methods.design.uncertainty import LOAD, Spread
from xlcreep.model.errors import Bounds, InputError
from xlcreep.model.loading import pressure
from xlcreep.model.provenance import recorded
from xlcreep.model.site import Site

SPREAD = Vocabulary(
    (
        Field("parameter", "text", "property"),
        Field("cov", aliases="coefficient_of_variation"),
        Field("layer", "text"),
    )
)
_COV = Bounds(0, 3, hint="the standard deviation over the mean: 0.3 for 30%")
# A factor on each of these is the same factor on what it stands in for, or its inverse.
_STANDS_FOR = {"CR": "Cc", "RR": "Ce", "Cαε": "Ca", "Eoed": "mv", "density": "gamma"}
_VARIED = (
    "thickness", "gamma", "e0", "Cc", "Ce", "Ca", "OCR", "POP", "pc", "kv", "kh", "cv", "ch", "Ck",
    "sigma0", "sigma0_base", "mv", "isotache_a", "isotache_b", "isotache_c",
)  # fmt: skip


def _layers(site: Site, named: str) -> list[int]:
    layers = site.profile.layers
    if not named or named.lower() == "all":
        return list(range(len(layers)))
    found = [i for i, x in enumerate(layers) if x.name.casefold() == named.casefold()]
    numbers = {number.strip() for number in named.split(",")}
    if not found and numbers <= {str(i + 1) for i in range(len(layers))}:
        found = sorted(int(number) - 1 for number in numbers)
    if not found:
        raise InputError(
            f"layer is {named!r}; expected a layer's name, or its number from 1 to {len(layers)}, "
            "or several numbers as in 1, 2",
            "layer",
        )
    return found


def _spread(row: Row, site: Site) -> Spread | None:
    """None for what an investigation gave, and the engineer has since replaced by another."""
    typed, named = row.values.get("parameter", ""), row.values.get("layer", "")
    cov = _COV.check("cov", row.values.get("cov"))
    if key(typed) == LOAD:
        if named or not any(map(pressure, site.stages)):
            raise InputError(
                "parameter is load; expected no layer beside it, and a stage with a load",
                "parameter",
            )
        return Spread(LOAD, cov, (), LOAD)
    of = LAYERS["Ce"] if typed == "Cr" else recognise(typed, LAYERS)[0]
    name = _STANDS_FOR.get(of.name, of.name) if of else ""
    layers = [(i, site.profile.layers[i]) for i in _layers(site, named)]
    given = [x for x in _VARIED if any(getattr(layer, x) is not None for _, layer in layers)]
    if name not in given and any(name in recorded(layer.provenance) for _, layer in layers):
        return None
    if name not in given:
        where = "that layer has" if named else "the layers have"
        raise InputError(
            f"parameter is {typed!r}; expected load, or one that {where}: {', '.join(given)}",
            "parameter",
        )
    having = tuple(i for i, layer in layers if getattr(layer, name) is not None)
    word = "layer " if named.isdigit() else "layers " if re.fullmatch(r"[\d, ]+", named) else ""
    where = f", {word}{named}" if named else ""
    return Spread(name, cov, having, name + where)


def read_spread(cells: Cells, site: Site) -> tuple[Spread, ...]:
    spreads: list[Spread] = []
    for row in read_table(as_grid(cells, "spread"), SPREAD, "spreads"):
        with row.blame():
            if (spread := _spread(row, site)) is None:
                continue
            if any((x.parameter, x.layers) == (spread.parameter, spread.layers) for x in spreads):
                raise InputError(
                    f"parameter {spread.label} is given twice; expected it once", "parameter"
                )
        spreads.append(spread)
    if not spreads:
        raise InputError("no layer has any parameter in spread now; expected one that they have")
    return tuple(spreads)
