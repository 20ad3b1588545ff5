"""How uncertain the soil of each of a route's holes is."""

from dataclasses import replace

from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import Vocabulary
from xlcreep.cells.row import Row
from xlcreep.cells.table import read_table
from xlcreep.inputs.layers import HOLE
from xlcreep.inputs.route import Route
from xlcreep.inputs.spread import SPREAD, spreads_in
from xlcreep.methods.design.uncertainty import Spread
from xlcreep.model.errors import InputError, attempt
from xlcreep.model.limits import check_limit
from xlcreep.model.soil import Layer

ROUTE_SPREAD = Vocabulary(
    (
        *SPREAD.fields,
        replace(
            HOLE,
            help="blank: every hole",
            meaning="Whose layers these are. Blank: every hole that has such a layer and parameter",
        ),
    )
)
# By each hole's name, in lower case.
RouteSpreads = dict[str, tuple[Spread, ...]]


def _holes_of(row: Row, layers: dict[str, list[Layer]], route: Route) -> list[str]:
    """Those that it serves."""
    typed = row.values.get("hole", "")
    if typed and typed.casefold() not in map(str.casefold, route.holes):
        known = ", ".join(list(route.holes)[:20])
        raise row.blamed(InputError(f"hole is {typed!r}", "hole", expected=f"one of {known}"))
    named = [hole for hole in layers if typed.casefold() in ("", hole)]
    tried = {hole: attempt(spreads_in, [row], layers[hole]) for hole in named}
    errors = [x for x in tried.values() if isinstance(x, InputError)]
    if errors and len(errors) == len(tried):
        raise errors[0]
    return [hole for hole, found in tried.items() if not isinstance(found, InputError)]


def read_route_spreads(cells: Cells, route: Route) -> RouteSpreads:
    """Empty if the table is left out, or has only its headings."""
    if cells is None:
        return {}
    grid = as_grid(cells, "spread")
    if not any(row for row, _, _ in grid.cells()):
        return {}
    layers = {
        hole.casefold(): list(ground.layers)
        for hole, ground in route.holes.items()
        if not isinstance(ground, InputError)
    }
    rows: dict[str, list[Row]] = {}
    for row in read_table(grid, ROUTE_SPREAD, "spreads along a route"):
        for hole in _holes_of(row, layers, route):
            rows.setdefault(hole, []).append(row)
    check_limit("spreads", max(map(len, rows.values()), default=0))
    return {hole: spreads_in(own, layers[hole]) for hole, own in rows.items()}
