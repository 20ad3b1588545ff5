"""Answering a spreadsheet's call. A refusal goes back as marked text, never a traceback."""

from collections.abc import Callable, Sequence

from xlcreep import udfs
from xlcreep.cells.grid import Cells
from xlcreep.model.errors import InputError

REFUSED = "#XLCREEP! "


def answer(job: Callable[[], Cells]) -> Cells:
    try:
        return job()
    except InputError as error:
        return f"{REFUSED}{error}"
    except Exception as error:  # the cell must show an error whatever went wrong
        return f"{REFUSED}xlcreep failed unexpectedly ({type(error).__name__}: {error})"


def run_formula(name: str, arguments: Sequence[Cells]) -> Cells:
    if name not in udfs.__all__:
        raise InputError(f"this xlcreep has no formula {name}; run xlcreep addin install")
    return getattr(udfs, name)(*arguments)
