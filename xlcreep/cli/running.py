"""What every command shares: errors in words, signs of life, and safe writing."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Literal

import typer

from xlcreep.model.errors import CANNOT_COMPUTE, InputError

_PATIENCE = 4.0  # seconds between signs of life
_WORTH_COMPILING = 1500  # columns: on plain numpy, so many take about a third as long as compiling


class UnitSystem(StrEnum):
    si = "si"
    us = "us"


Units = Annotated[
    UnitSystem | None,
    typer.Option(
        case_sensitive=False,
        help="us is feet, inches, psf and pcf. Default: the workbook's own, or else si.",
    ),
]
Output = Annotated[Path | None, typer.Option("--output", "-o", help="The file to write.")]
Force = Annotated[bool, typer.Option("--force", help="Replace the output if it exists.")]


def chosen(units: UnitSystem | None) -> Literal["si", "us"] | None:
    return None if units is None else "us" if units is UnitSystem.us else "si"


def tell(text: str) -> None:
    typer.echo(text, err=True)


@contextmanager
def _signs_of_life() -> Iterator[None]:
    done = threading.Event()

    def show() -> None:
        waited = _PATIENCE
        while not done.wait(_PATIENCE):
            tell(f"working: {waited:g} s")
            waited += _PATIENCE

    watcher = threading.Thread(target=show, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()


def attempt(job: Callable[[], None]) -> bool:
    from numpy.linalg import LinAlgError

    from xlcreep.compiled.entries import compile_only_after

    compile_only_after(_WORTH_COMPILING)
    try:
        with _signs_of_life():
            job()
    except InputError as error:
        tell(f"Error: {error}")
    except OSError as error:
        tell(f"Error: {error.filename or 'a file'}: {error.strerror or error}")
    except (ArithmeticError, MemoryError, LinAlgError) as error:
        tell(f"Error: {CANNOT_COMPUTE} ({error})")
    else:
        return True
    return False


def run(job: Callable[[], None]) -> None:
    if not attempt(job):
        raise typer.Exit(1)


def write_file(
    path: Path,
    content: Callable[[], bytes],
    force: bool,
    suffix: str = ".xlsx",
    inputs: tuple[Path, ...] = (),
) -> None:
    from xlcreep.xlsx.safe_writing import check_target, write_whole

    def job() -> None:
        check_target(path, force, inputs, suffix=suffix)
        write_whole(path, content())
        typer.echo(f"Wrote {path}")

    run(job)


def list_names(summaries: dict[str, str]) -> None:
    for name, summary in summaries.items():
        typer.echo(f"{name:18}{summary}")
