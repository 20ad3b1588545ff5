"""A whole route: each chainage's verdict, and its cheapest treatment."""

from xlcreep.answers.route_tables import DESIGN_KEYS, design_figures, figures, headings_for
from xlcreep.answers.route_verdict import check_route
from xlcreep.answers.treatments import design_route
from xlcreep.answers.verdict import check_columns
from xlcreep.cells.grid import Cells
from xlcreep.inputs.route import Route, read_route
from xlcreep.model.errors import InputError
from xlcreep.model.findings import gathered
from xlcreep.udfs.declare import formula
from xlcreep.udfs.shapes import columns, in_lines, refused, table, wants_checks
from xlcreep.words.phrases import join

_MOST_FINDINGS = 8  # in one cell


def _noted(row: dict[str, Cells], route: Route) -> dict[str, Cells]:
    """A table has nowhere else to say how its inputs were read."""
    doubts = (x.words for x in route.doubts(bool(row["drain_spacing"])))
    return row | {"note": join([row["note"], *doubts], "; ") or None}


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
    body = [list(_noted(figures(line), route).values()) for line in lines]
    return table(list(headings_for(lines).values()), body, rows, "chainages")


@formula
def ROUTE_DESIGN(
    chainages: Cells, layers: Cells, scheme: Cells, options: Cells = None, rows: Cells = None
) -> Cells:
    """The cheapest drain spacing and surcharge that meet every criterion, for each chainage.

    The spacing is blank for no drains. Where nothing will do, the cost is blank too, and obstacle
    says why. It takes about a second for each chainage.
    """
    route = read_route(chainages, layers, scheme, options)
    designed = design_route(route)
    found = [_noted(row, route) for row in design_figures(designed)]
    heads = headings_for(designed.lines)
    body = [[row[key] for key in DESIGN_KEYS] for row in found]
    return table([heads.get(key, key) for key in DESIGN_KEYS], body, rows, "chainages")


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
