"""The `xlcreep` command. Each part loads what it needs, so that help comes at once."""

import io
import json
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from xlcreep._version import __version__
from xlcreep.model.errors import CANNOT_COMPUTE, InputError, located

_PATIENCE = 4.0  # seconds between signs of life


def _group(help: str) -> typer.Typer:
    return typer.Typer(
        help=help,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )


app = _group("Settlement of soft ground, creep included.")
addin = _group("The Excel add-in.")
app.add_typer(addin, name="addin")

Output = Annotated[Path | None, typer.Option("--output", "-o", help="The file to write.")]
Force = Annotated[bool, typer.Option("--force", help="Replace the output if it exists.")]


class Paper(StrEnum):
    a4 = "a4"
    letter = "letter"


def _room(what: str) -> typer.models.OptionInfo:
    return typer.Option(help=f"Room for this many {what}.", show_default=False)


def _tell(text: str) -> None:
    typer.echo(text, err=True)


@contextmanager
def _signs_of_life() -> Iterator[None]:
    done = threading.Event()

    def show() -> None:
        waited = _PATIENCE
        while not done.wait(_PATIENCE):
            _tell(f"working: {waited:g} s")
            waited += _PATIENCE

    watcher = threading.Thread(target=show, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()


def _attempt(job: Callable[[], None]) -> bool:
    from numpy.linalg import LinAlgError

    try:
        with _signs_of_life():
            job()
    except InputError as error:
        _tell(f"Error: {error}")
    except OSError as error:
        _tell(f"Error: {error.filename or 'a file'}: {error.strerror or error}")
    except (ArithmeticError, MemoryError, LinAlgError) as error:
        _tell(f"Error: {CANNOT_COMPUTE} ({error})")
    else:
        return True
    return False


def _run(job: Callable[[], None]) -> None:
    if not _attempt(job):
        raise typer.Exit(1)


def _write(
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

    _run(job)


def _list(summaries: dict[str, str]) -> None:
    for name, summary in summaries.items():
        typer.echo(f"{name:18}{summary}")


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"xlcreep {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


@app.command()
def report(
    workbooks: Annotated[
        list[Path],
        typer.Argument(
            metavar="WORKBOOK...",
            help="Filled-in templates, laboratory files, or files of plate readings.",
        ),
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            help="A .xlsx or .pdf file, or a folder. Default: NAME_report.xlsx beside the input.",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
    force: Force = False,
    paper: Annotated[Paper, typer.Option(case_sensitive=False, help="The page.")] = Paper.a4,
    readings: Annotated[
        list[Path] | None,
        typer.Option(help="A file of readings for a monitoring workbook; may be repeated."),
    ] = None,
    unit: Annotated[
        str, typer.Option(help="Unit of readings whose heading has none, such as mm.")
    ] = "",
    date_order: Annotated[
        str, typer.Option(help="dmy or mdy, for readings dated like 03/04/2025.")
    ] = "",
    encoding: Annotated[str, typer.Option(help="Code page of a text file, such as cp1251.")] = "",
    start: Annotated[str, typer.Option(help="Day or date from which to fit the readings.")] = "",
    interval: Annotated[str, typer.Option(help="Asaoka's interval, in days.")] = "",
    forecast_to: Annotated[str, typer.Option(help="Day or date to forecast the plates to.")] = "",
    column: Annotated[str, typer.Option(help="Heading or letter of the readings' column.")] = "",
    leave_out: Annotated[
        list[str] | None, typer.Option(help="Day or date of a reading to leave out, as in SP4:280.")
    ] = None,
    join: Annotated[
        list[str] | None, typer.Option(help="Day or date of the first reading after a step.")
    ] = None,
    removal: Annotated[
        str, typer.Option(help="Day or date on which the surcharge comes off.")
    ] = "",
    removed: Annotated[str, typer.Option(help="Metres of fill that come off.")] = "",
    fill: Annotated[str, typer.Option(help="Metres of fill before the removal.")] = "",
    service: Annotated[str, typer.Option(help="Period after the removal, as in 30years.")] = "",
    limit: Annotated[str, typer.Option(help="Allowed settlement in that period, in m.")] = "",
) -> None:
    """Recompute a workbook and write its report. Needs no Excel."""
    from xlcreep.reports.lab_files import is_text
    from xlcreep.reports.run import PlateOptions, make_report
    from xlcreep.reports.writing import Target

    settings = {"start": start, "interval": interval, "forecast_to": forecast_to, "column": column}
    settings |= {"leave_out": ";".join(leave_out or ()), "join": ";".join(join or ())}
    settings |= {"removal": removal, "removed": removed, "fill": fill}
    settings |= {"service": service, "limit": limit}
    typed = tuple((name, value) for name, value in settings.items() if value)
    options = PlateOptions(tuple(readings or ()), unit, date_order, encoding, typed)
    into_folder = output is not None and output.is_dir()
    together = output is not None and not into_folder and all(map(is_text, workbooks))
    jobs = [workbooks] if together else [[path] for path in workbooks]
    say, results, written = _tell if as_json else typer.echo, [], set()

    def one(paths: list[Path]) -> None:
        target = paths[0].parent / f"{paths[0].stem}_report.xlsx"
        if output:
            target = output / target.name if into_folder else output
        if target.resolve() in written:
            raise InputError(f"{paths[0]}: its report would replace another of this run, {target}")
        place, cure = (
            Target(target, paths),
            "Choose another name with -o, or add --force to replace it",
        )
        place.check(force, [*workbooks, *options.files], cure)
        made = make_report(paths, options, _tell)
        place.write(made, paper is Paper.letter, _tell)
        written.add(target.resolve())
        results.append(made.results | {"warnings": made.warnings, "report": str(target)})
        lines = [f"{paths[0]}:", *made.summary] if len(jobs) > 1 else made.summary
        say("\n".join([*lines, *(f"Warning: {x}." for x in made.warnings), f"Wrote {target}"]))

    if len(jobs) > 1 and output and not into_folder:
        _tell(
            f"Error: {output} is not a folder; with several workbooks, -o names an existing folder"
        )
        raise typer.Exit(1)
    done = [_attempt(partial(one, paths)) for paths in jobs]
    if as_json and results:
        typer.echo(json.dumps(results if len(jobs) > 1 else results[0], indent=2, allow_nan=False))
    if not all(done):
        raise typer.Exit(1)


@app.command()
def new(
    kind: Annotated[str | None, typer.Argument(help="Leave it out to list the kinds.")] = None,
    output: Output = None,
    layers: Annotated[int | None, _room("layers")] = None,
    sublayers: Annotated[int | None, _room("sublayers in all")] = None,
    stages: Annotated[int | None, _room("stages")] = None,
    rows: Annotated[int | None, _room("times, readings or increments")] = None,
    tests: Annotated[
        Path | None,
        typer.Option("--from", help="Fill a layered or lab template from oedometer tests."),
    ] = None,
    hole: Annotated[str, typer.Option(help="Whose strata to take. Default: most tested.")] = "",
    strata: Annotated[str, typer.Option(help="Depths of the layers' faces, as in 0,3,8.")] = "",
    force: Force = False,
) -> None:
    """Write a template to fill in, or list the kinds."""
    from xlcreep.reports.lab_files import read_lab_file
    from xlcreep.templates import TEMPLATES, make

    if kind is None:
        _list({name: spec.summary for name, spec in TEMPLATES.items()})
        return
    room = {"layers": layers, "sublayers": sublayers, "stages": stages, "rows": rows}

    def content() -> bytes:
        if tests is None:
            if hole or strata:
                raise InputError("--hole and --strata need --from, a file of oedometer tests")
            return make.template(kind, False, **room)
        with located(str(tests)):
            made, notes = make.from_tests(kind, read_lab_file(tests), hole, strata, **room)
        for note in notes:
            typer.echo(f"Warning: {note}.")
        return made

    target = output or Path(f"{Path(kind).stem}.xlsx")
    _write(target, content, force, inputs=(tests,) if tests else ())


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(help="Leave it out to list the examples.")] = None,
    output: Output = None,
    force: Force = False,
) -> None:
    """Write a worked example, or list them."""
    from xlcreep import examples
    from xlcreep.examples.self_check import SELF_CHECK, SELF_CHECK_SUMMARY

    if name is None:
        summaries = {key: x.summary for key, x in examples.EXAMPLES.items()}
        _list(summaries | {SELF_CHECK: SELF_CHECK_SUMMARY})
        return
    _write(output or Path(f"{Path(name).stem}.xlsx"), lambda: examples.example(name), force)


@app.command()
def portable(
    workbook: Annotated[Path, typer.Argument(help="A filled-in template.")],
    output: Output = None,
    force: Force = False,
) -> None:
    """Write the same design in an edition that needs no add-in.

    It is laid out afresh from the inputs, so sheets and formulas of your own are not copied.
    """
    from xlcreep.templates import make
    from xlcreep.xlsx.saved import SavedWorkbook

    def content() -> bytes:
        with located(str(workbook)):
            return make.portable(SavedWorkbook(workbook))

    _write(
        output or workbook.parent / f"{workbook.stem}_portable.xlsx",
        content,
        force,
        inputs=(workbook,),
    )


@app.command()
def lite(
    workbook: Annotated[Path, typer.Argument(help="A workbook with xlcreep's formulas.")],
    output: Output = None,
    force: Force = False,
) -> None:
    """Write the same workbook for xlwings Lite, which needs no Python installed."""
    from xlcreep.lite.workbook import lite_edition
    from xlcreep.xlsx.saved import SavedWorkbook, read_bytes

    def content() -> bytes:
        with located(str(workbook)):
            _ = SavedWorkbook(workbook).kind  # refuses what is damaged, or of a later format
            made, notes = lite_edition(read_bytes(workbook))
        for note in notes:
            typer.echo(f"Warning: {note}.")
        return made

    suffix = ".xlsm" if workbook.suffix.lower() == ".xlsm" else ".xlsx"
    target = output or workbook.parent / f"{workbook.stem}_lite{suffix}"
    _write(target, content, force, suffix, (workbook,))


@addin.command()
def build(output: Output = None, force: Force = False) -> None:
    """Build xlcreep.xlam for this Python, without installing it."""
    from xlcreep.addin.build import build_addin
    from xlcreep.addin.source import FILE_NAME

    _write(output or Path(FILE_NAME), build_addin, force, ".xlam")


@addin.command()
def install() -> None:
    """Build the add-in and place it where Excel loads it at start (Windows)."""
    from xlcreep.addin import install as addin_files

    _run(lambda: typer.echo(addin_files.install(addin_files.startup_folder())))


@addin.command()
def remove() -> None:
    """Remove the add-in (Windows)."""
    from xlcreep.addin import install as addin_files

    _run(lambda: typer.echo(addin_files.remove(addin_files.startup_folder())))


@addin.command()
def doctor() -> None:
    """Say what is wrong with the installed add-in, and the cure (Windows)."""
    from xlcreep.addin import install as addin_files
    from xlcreep.addin.doctor import diagnose

    def job() -> None:
        if faults := diagnose(addin_files.startup_folder()):
            raise InputError("\n".join(faults))
        typer.echo("No fault found: a formula answers through the DLL. Now try the self-check.")

    _run(job)


def main() -> None:
    # A Windows console's code page may lack the papers' Greek letters.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # Leaving by an exception, as for Ctrl+C, lets a half-written file be taken away.
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        stop = getattr(signal, name, None)
        if stop and signal.getsignal(stop) == signal.SIG_DFL:
            signal.signal(stop, lambda number, _: sys.exit(128 + number))
    app(prog_name="xlcreep")
