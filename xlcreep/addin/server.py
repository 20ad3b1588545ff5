"""The Python end of the add-in's calls. A refusal goes back as marked text, never a traceback."""

import math
from collections.abc import Callable
from typing import no_type_check

from xlcreep import udfs
from xlcreep.addin.lean import load_xlwings
from xlcreep.cells.grid import Cells
from xlcreep.compiled.entries import compile_only_after
from xlcreep.model.errors import InputError

load_xlwings()
import xlwings  # noqa: E402

REFUSED = "#XLCREEP! "
compile_only_after(math.inf)  # Excel would freeze with no word of why; the install compiles


def _answer(job: Callable[[], Cells]) -> Cells:
    try:
        return job()
    except InputError as error:
        return f"{REFUSED}{error}"
    except Exception as error:  # the cell must show an error whatever went wrong
        return f"{REFUSED}xlcreep failed unexpectedly ({type(error).__name__}: {error})"


# No annotations reach xlwings, which would take them for converters.
@xlwings.func
@xlwings.arg("*arguments", ndim=2, err_to_str=True)
@no_type_check
def evaluate(name: str, *arguments: Cells) -> Cells:
    if name not in udfs.__all__:
        return f"{REFUSED}this xlcreep has no formula {name}; run xlcreep addin install"
    return _answer(lambda: getattr(udfs, name)(*arguments))


@xlwings.func
@no_type_check
def command(name: str, *arguments: str) -> Cells:
    # Imported late, so that formulas start without loading the workbook writers.
    from xlcreep.addin.commands import COMMANDS

    return _answer(lambda: str(COMMANDS[name](*arguments)))
