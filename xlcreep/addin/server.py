"""The Python end of Excel's calls, which xlwings' COM server runs."""

import math
from typing import no_type_check

from xlcreep.addin.answering import answer, run_formula
from xlcreep.addin.lean import load_xlwings
from xlcreep.cells.grid import Cells
from xlcreep.compiled.entries import compile_only_after

load_xlwings()
import xlwings  # noqa: E402

compile_only_after(math.inf)  # Excel would freeze with no word of why; the install compiles


# No annotations reach xlwings, which would take them for converters.
@xlwings.func
@xlwings.arg("*arguments", ndim=2, err_to_str=True)
@no_type_check
def evaluate(name: str, *arguments: Cells) -> Cells:
    return answer(lambda: run_formula(name, arguments))


@xlwings.func
@no_type_check
def command(name: str, *arguments: str) -> Cells:
    # Imported late, so that formulas start without loading the workbook writers.
    from xlcreep.addin.commands import COMMANDS

    return answer(lambda: str(COMMANDS[name](*arguments)))
