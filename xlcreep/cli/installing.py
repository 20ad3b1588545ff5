"""The commands that make the formulas answer, in Excel or in LibreOffice Calc."""

from pathlib import Path
from typing import Annotated

import typer

from xlcreep.cli.running import Force, Output, run, write_file
from xlcreep.model.errors import InputError

Calc = Annotated[bool, typer.Option("--calc", help="For LibreOffice Calc, in place of Excel.")]
Profile = Annotated[
    Path | None,
    typer.Option(metavar="FOLDER", help="With --calc: a LibreOffice profile other than your own."),
]


def _calc_profile(calc: bool, named: Path | None) -> Path | None:
    """The LibreOffice profile that is meant, or None for Excel."""
    from xlcreep.addin.calc.office import profile_folder

    if named and not calc:
        raise InputError("--profile is a LibreOffice profile", expected="--calc with it")
    return profile_folder(named) if calc else None


def build(output: Output = None, force: Force = False) -> None:
    """Build xlcreep.xlam for this Python, without installing it."""
    from xlcreep.addin.build import build_addin
    from xlcreep.addin.source import FILE_NAME

    write_file(output or Path(FILE_NAME), build_addin, force, ".xlam")


def install(calc: Calc = False, profile: Profile = None) -> None:
    """Make the formulas answer in Excel for Windows, or in Calc, and compile the solver."""
    from xlcreep.addin import install as in_excel
    from xlcreep.addin.calc import install as in_calc
    from xlcreep.addin.doctor import solver_state

    def job() -> None:
        if folder := _calc_profile(calc, profile):
            typer.echo("\n".join([in_calc.install(folder), *in_calc.warnings(folder)]))
        else:
            typer.echo(in_excel.install(in_excel.startup_folder()))
        typer.echo(solver_state())

    run(job)


def remove(calc: Calc = False, profile: Profile = None) -> None:
    """Remove the add-in from Excel for Windows, or from Calc."""
    from xlcreep.addin import install as in_excel
    from xlcreep.addin.calc import install as in_calc

    def job() -> None:
        folder = _calc_profile(calc, profile)
        typer.echo(in_calc.remove(folder) if folder else in_excel.remove(in_excel.startup_folder()))

    run(job)


def doctor(calc: Calc = False, profile: Profile = None) -> None:
    """Compile the solver if need be, and say what is wrong with the add-in."""
    from xlcreep.addin import install as in_excel
    from xlcreep.addin.calc import install as in_calc
    from xlcreep.addin.doctor import diagnose, solver_state

    def job() -> None:
        folder = _calc_profile(calc, profile)
        typer.echo(solver_state())
        for warning in in_calc.warnings(folder) if folder else ():
            typer.echo(warning)
        if faults := in_calc.diagnose(folder) if folder else diagnose(in_excel.startup_folder()):
            raise InputError("\n".join(faults))
        where = "in Calc" if folder else "through the DLL"
        typer.echo(f"No fault found: a formula answers {where}. Now try the self-check.")

    run(job)
