"""The rows of a list in which the engineer signs for something: `accept NAME`, and a reason."""

import re
from collections.abc import Mapping
from dataclasses import replace

from xlcreep.cells.grid import Cells, Grid, is_blank
from xlcreep.cells.headers import key
from xlcreep.cells.row import Row, convert
from xlcreep.model.errors import InputError, located
from xlcreep.model.fields import Field
from xlcreep.model.findings import Acceptance, Acceptances, warning
from xlcreep.words.measures import TEXT

ACCEPT = "accept"
_LABEL = re.compile(rf"\s*{ACCEPT}(?:[\s:_-]+(.*?))?[\s:]*", re.IGNORECASE | re.DOTALL)
_NO_REASONS = ("", "no", "n", "not", "notyet", "false", "0", "off", "none", "na", "tbc", "tbd")
_REASON = Field("the reason", TEXT)


def accepted_in(values: Mapping[str, Cells]) -> Acceptances:
    """Among the values of a list, which holds them under the name `accept`."""
    return values.get(ACCEPT, ())


def _name_in(label: Cells) -> str | None:
    """What a label accepts: empty for the bare word, and None for any other label.

    >>> _name_in("Accept: unusual su"), _name_in("accept"), _name_in("acceptable tilt")
    ('unusual_su', '', None)
    """
    found = _LABEL.fullmatch(label) if isinstance(label, str) else None
    return found and re.sub(r"[\s-]+", "_", (found[1] or "").lower())


def take_acceptances(grid: Grid, record: Row) -> Grid:
    """Put them into the record, and return the list with their rows blank."""
    rows, accepted = list(grid.rows), list[Acceptance]()
    for i, (label, *beside) in enumerate(grid.rows):
        if (name := _name_in(label)) is None:
            continue
        rows[i] = [None] * len(rows[i])
        with located(grid.place(i, 0)):
            reasons = [convert(cell, _REASON) for cell in beside if not is_blank(cell)]
            if reasons and not name:
                raise InputError(
                    "accept names nothing",
                    expected="a check or a finding's code after it, as in accept stability",
                )
        if reasons and key(reasons[0]) not in _NO_REASONS:
            accepted.append(Acceptance(name, reasons[0]))
        elif name:
            what = f"{name} is not accepted, for want of a reason beside it"
            record.notes.append(warning("accept_without_reason", what, about=grid.place(i, 0)))
    if accepted:
        record.values[ACCEPT] = tuple(accepted)
    return replace(grid, rows=rows)
