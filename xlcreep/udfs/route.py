"""A whole route: each chainage's verdict, and its cheapest treatment."""

from collections.abc import Iterable, Sequence

from xlcreep.answers.cheapest.route import design_route, not_tried
from xlcreep.answers.route import RouteLine
from xlcreep.answers.route_chances import chances_at
from xlcreep.answers.route_tables import DESIGN_KEYS, HEADS, design_figures, figures, headings_for
from xlcreep.answers.route_verdict import check_route, sizes_assumed
from xlcreep.answers.verdict import check_columns
from xlcreep.cells.grid import Cells
from xlcreep.inputs.route import Route, read_route
from xlcreep.inputs.route_spreads import read_route_spreads
from xlcreep.model.errors import InputError
from xlcreep.model.findings import gathered
from xlcreep.udfs.declare import formula
from xlcreep.udfs.shapes import columns, in_lines, refused, table, wants_checks
from xlcreep.words.phrases import join

_MOST_FINDINGS = 8  # in one cell


def _noted(row: dict[str, Cells], route: Route, line: RouteLine) -> dict[str, Cells]:
    """A table has nowhere else to say how its inputs were read."""
    doubts = (x.words for x in (*route.warnings, *sizes_assumed(route, [line])))
    return row | {"note": join([row["note"], *doubts], "; ") or None}


def _table(
    route: Route,
    lines: Sequence[RouteLine],
    found: Iterable[dict[str, Cells]],
    keys: Sequence[str],
    rows: Cells,
) -> Cells:
    heads = headings_for(lines)
    noted = (_noted(row, route, line) for row, line in zip(found, lines, strict=True))
    body = [[row[key] for key in keys] for row in noted]
    return table([heads.get(key, key) for key in keys], body, rows, "chainages")


@formula
def ROUTE_TABLE(
    chainages: Cells, layers: Cells, scheme: Cells, options: Cells = None, rows: Cells = None
) -> Cells:
    """A row for each chainage: its fill, settlement, safety, cost, verdict and quantities.

    Costs and quantities are for each metre along, or each m² of a wide fill. A chainage that cannot
    be read has the verdict error, with the reason in its note.
    """
    route = read_route(chainages, layers, scheme, options)
    lines = check_route(route).lines
    return _table(route, lines, map(figures, lines), list(HEADS), rows)


@formula
def ROUTE_DESIGN(
    chainages: Cells,
    layers: Cells,
    scheme: Cells,
    options: Cells = None,
    rows: Cells = None,
    spread: Cells = None,
) -> Cells:
    """The cheapest treatment that meets every criterion, of those that have a price, by chainage.

    Each size is headed by its name, to be pasted beside the chainages. Where nothing will do, the
    cost is blank and obstacle says why. With spread, chance is that of settling within the limit.
    It takes about a second for each chainage.
    """
    route = read_route(chainages, layers, scheme, options)
    spreads = read_route_spreads(spread, route)
    designed = design_route(route)
    found = design_figures(designed, chances_at(designed.lines, spreads))
    left_out = [finding.words for finding in not_tried(route)]  # first, since a long note is cut
    found = [row | {"note": join([*left_out, row["note"]], "; ")} for row in found]
    return _table(route, designed.lines, found, DESIGN_KEYS, rows)


@formula
def ROUTE_VERDICT(
    chainages: Cells, layers: Cells, scheme: Cells, options: Cells = None, checks: Cells = None
) -> Cells:
    """Whether the whole route meets its limits, in words; or what is wrong with its tables."""
    try:
        checked = check_route(read_route(chainages, layers, scheme, options))
    except InputError as error:
        if wants_checks(checks):
            raise
        return refused(error)
    if wants_checks(checks):
        return columns(check_columns(checked.verdict.checks))
    doubts = [x for x in gathered(checked.findings) if x.severity != "note"]
    said = [x.line for x in doubts[:_MOST_FINDINGS]]
    if len(doubts) > _MOST_FINDINGS:
        said.append(f"A report lists {len(doubts) - _MOST_FINDINGS} more.")
    return in_lines([checked.verdict.words, *said, *checked.verdict.signatures])
