"""What is wrong with an installed add-in, and the cure."""

from pathlib import Path

from xlcreep import udfs  # noqa: F401 (it loads all that is compiled)
from xlcreep.addin.build import this_python
from xlcreep.addin.install import read_stamp
from xlcreep.addin.source import FILE_NAME, Stamp
from xlcreep.addin.trial import start_faults
from xlcreep.compiled.entries import compile_all

_REINSTALL = "Close Excel and run: xlcreep addin install"


def solver_state() -> str:
    """It compiles the solver if need be, since only that shows whether it can be."""
    if fault := compile_all():
        return (
            f"The solver is not compiled ({fault}). Everything runs on plain numpy, with the same "
            "answers but several times as slowly. It needs numba, and a folder for numba's cache "
            "that can be written: NUMBA_CACHE_DIR may name one."
        )
    return "The solver is compiled."


def diagnose(folder: Path, now: Stamp | None = None) -> list[str]:
    """Faults of the add-in in `folder`, against the Python that is running."""
    now, path = now or this_python(), folder / FILE_NAME
    faults = start_faults(now)
    if not path.exists():
        return [*faults, f"The add-in is absent from {folder}. {_REINSTALL}"]
    built = read_stamp(path)
    if not Path(built.python).exists():
        faults.append(f"The interpreter has moved: {built.python} is gone. {_REINSTALL}")
    elif Path(built.python) != Path(now.python):
        faults.append(
            f"The add-in uses another interpreter, {built.python}. Run the doctor from there or, "
            f"to use this one: {_REINSTALL}"
        )
    elif built.dll_folder != now.dll_folder:
        faults.append(f"xlwings' DLLs have moved from {built.dll_folder}. {_REINSTALL}")
    for name in ("xlwings", "xlcreep"):
        if getattr(built, name) != getattr(now, name):
            faults.append(
                f"The {name} version has changed from {getattr(built, name)} to "
                f"{getattr(now, name)}. {_REINSTALL}"
            )
    return faults
