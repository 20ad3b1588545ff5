"""The commands for the Excel add-in."""

from pathlib import Path

import typer

from xlcreep.cli.running import Force, Output, run, write_file
from xlcreep.model.errors import InputError


def build(output: Output = None, force: Force = False) -> None:
    """Build xlcreep.xlam for this Python, without installing it."""
    from xlcreep.addin.build import build_addin
    from xlcreep.addin.source import FILE_NAME

    write_file(output or Path(FILE_NAME), build_addin, force, ".xlam")


def install() -> None:
    """Place the add-in where Excel loads it at start, and compile the solver (Windows)."""
    from xlcreep.addin import install as addin_files
    from xlcreep.addin.doctor import solver_state

    def job() -> None:
        typer.echo(addin_files.install(addin_files.startup_folder()))
        typer.echo(solver_state())

    run(job)


def remove() -> None:
    """Remove the add-in (Windows)."""
    from xlcreep.addin import install as addin_files

    run(lambda: typer.echo(addin_files.remove(addin_files.startup_folder())))


def doctor() -> None:
    """Compile the solver if need be, and say what is wrong with the add-in (Windows)."""
    from xlcreep.addin import install as addin_files
    from xlcreep.addin.doctor import diagnose, solver_state

    def job() -> None:
        typer.echo(solver_state())
        if faults := diagnose(addin_files.startup_folder()):
            raise InputError("\n".join(faults))
        typer.echo("No fault found: a formula answers through the DLL. Now try the self-check.")

    run(job)
