"""The Python end of Calc's calls: a line of JSON in, and a line out, until the input closes."""

import datetime as dt
import json
import math
import os
import sys
from collections.abc import Sequence

from xlcreep.addin.answering import answer, run_formula
from xlcreep.cells.dates import SERIAL_ZERO
from xlcreep.cells.grid import Cells
from xlcreep.compiled.entries import compile_only_after
from xlcreep.model.errors import InputError
from xlcreep.udfs.declare import FORMULAS, Argument

# Calc passes an argument that is skipped, as in F(a,,c), as 0. These are tables or words, so their
# 0 can only mean that.
_NEVER_ZERO = frozenset(
    {"options", "layers", "settings", "tests", "specimens", "strata", "record"}
    | {"method", "drainage", "part"}
)
_LAST_DATE = (dt.datetime.max - SERIAL_ZERO).days


def _cell(value: Cells) -> Cells:
    if isinstance(value, dict):
        days = value["date"]
        # To the second: a time of day is not exact as a fraction of one.
        seconds = round(days * 86_400)
        return SERIAL_ZERO + dt.timedelta(seconds=seconds) if days < _LAST_DATE else days
    if type(value) is int:
        return float(value)
    return None if value == "" else value


def _rows(argument: Cells) -> Cells:
    """As xlwings gives it in Excel: always rows, or None for an argument that is left out."""
    if argument is None:
        return None
    rows = argument if isinstance(argument, list) else [[argument]]
    return [[_cell(value) for value in row] for row in rows]


def _declared(name: str, arguments: Sequence[Cells]) -> tuple[Argument, ...]:
    """IN_US_UNITS passes its arguments on to the formula that it names."""
    declared = FORMULAS[name].arguments if name in FORMULAS else ()
    if name == "IN_US_UNITS" and (named := FORMULAS.get(str(arguments[0]).upper())):
        return (declared[0], *named.arguments)
    return declared


def _without_skipped(name: str, arguments: Sequence[Cells]) -> list[Cells]:
    """A 0 that may be a skipped argument is taken as one, or refused where 0 could be meant."""
    kept = list(arguments)
    for i, (declared, value) in enumerate(zip(_declared(name, arguments), arguments, strict=False)):
        if not declared.optional or value != 0:
            continue
        if declared.name in _NEVER_ZERO:
            kept[i] = None
        elif any(later is not None for later in arguments[i + 1 :]):
            raise InputError(
                f"{declared.name} is 0 or is skipped, and Calc does not say which",
                expected='"" to skip it, or a cell that holds the 0',
            )
    return kept


def _for_calc(result: Cells) -> Cells:
    """As xlwings gives it to Excel: a blank is empty text, and a flat list is a row."""
    if not isinstance(result, list):
        return "" if result is None else float(result) if type(result) is int else result
    rows = result if isinstance(result[0], list) else [result]
    return [[_for_calc(value) for value in row] for row in rows]


def respond(request: str) -> str:
    def job() -> Cells:
        name, *arguments = json.loads(request)
        given = [_rows(argument) for argument in _without_skipped(name, arguments)]
        return _for_calc(run_formula(name, given))

    return json.dumps(answer(job) if request.strip() else "")


def serve() -> None:
    compile_only_after(math.inf)  # Calc would freeze with no word of why; the install compiles
    # Whatever else is printed must not pass for an answer.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    for request in sys.stdin:
        print(respond(request), file=answers, flush=True)


if __name__ == "__main__":
    serve()
