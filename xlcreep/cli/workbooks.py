"""The commands that write a template, an example or another edition."""

from pathlib import Path
from typing import Annotated

import typer

from xlcreep.cli.running import Force, Output, Units, chosen, list_names, tell, write_file
from xlcreep.model.errors import InputError, errors_in, located
from xlcreep.model.progress import progress_to
from xlcreep.words.phrases import written


def _room(what: str) -> typer.models.OptionInfo:
    return typer.Option(help=f"Room for this many {what}.", show_default=False)


def new(
    kind: Annotated[str | None, typer.Argument(help="Leave it out to list the kinds.")] = None,
    output: Output = None,
    layers: Annotated[int | None, _room("layers")] = None,
    sublayers: Annotated[int | None, _room("sublayers in all")] = None,
    stages: Annotated[int | None, _room("stages")] = None,
    rows: Annotated[int | None, _room("times, readings, increments or chainages")] = None,
    tests: Annotated[
        list[Path] | None,
        typer.Option("--from", help="Fill it from a ground investigation; may be repeated."),
    ] = None,
    hole: Annotated[str, typer.Option(help="Whose strata; for a route, as in A,B.")] = "",
    strata: Annotated[str, typer.Option(help="Depths of the layers' faces, as in 0,3,8.")] = "",
    estimate: Annotated[
        bool, typer.Option("--estimate", help="Fill what no test gives with marked estimates.")
    ] = False,
    chainage: Annotated[str, typer.Option(help="With --from a route: which one to take.")] = "",
    units: Units = None,
    force: Force = False,
) -> None:
    """Write a template to fill in, or list the kinds."""

    from xlcreep.reports.lab_files import read_lab_files
    from xlcreep.templates import TEMPLATES, make
    from xlcreep.templates.from_tests import Request
    from xlcreep.xlsx.saved import SavedWorkbook

    if kind is None:
        list_names({name: spec.summary for name, spec in TEMPLATES.items()})
        return
    room = {"layers": layers, "sublayers": sublayers, "stages": stages, "rows": rows}

    def content() -> bytes:
        if not tests:
            if hole or strata or estimate or chainage:
                raise InputError("--hole, --strata, --estimate and --chainage need --from, a file")
            return make.template(kind, False, chosen(units) or "si", **room)
        if chainage:
            if hole or strata or estimate or len(tests) > 1:
                raise InputError("--chainage takes one route as it stands, with no other flag")
            with located(str(tests[0])):
                route = SavedWorkbook(tests[0])
                made = make.from_chainage(kind, route, chainage, chosen(units), **room)
            for finding in route.left_unread:
                typer.echo(finding.line)
            return made
        site = read_lab_files(tests).site
        origin = " and ".join(path.name for path in tests)
        asked = Request(origin, hole, strata, estimate, chosen(units) or "si")
        with errors_in(asked.units), located(" and ".join(map(str, tests))), progress_to(tell):
            made, notes = make.from_tests(kind, site, asked, **room)
        for finding in notes:
            typer.echo(written(finding.line, asked.units))
        return made

    target = output or Path(f"{Path(kind).stem}.xlsx")
    write_file(target, content, force, inputs=tuple(tests or ()))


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
        list_names(summaries | {SELF_CHECK: SELF_CHECK_SUMMARY})
        return
    write_file(output or Path(f"{Path(name).stem}.xlsx"), lambda: examples.example(name), force)


def upgrade(
    workbook: Annotated[Path, typer.Argument(help="A filled-in template, of any release.")],
    output: Output = None,
    units: Units = None,
    force: Force = False,
) -> None:
    """Lay a workbook's inputs out in today's template, as a new file.

    Sheets and formulas of your own are not copied. The workbook itself goes on working as it is.
    """
    from xlcreep.templates import make
    from xlcreep.xlsx.saved import SavedWorkbook

    def content() -> bytes:
        with located(str(workbook)):
            made, notes = make.upgraded(SavedWorkbook(workbook), chosen(units))
        for finding in notes:
            typer.echo(finding.line)
        return made

    target = output or workbook.parent / f"{workbook.stem}_upgraded.xlsx"
    write_file(target, content, force, inputs=(workbook,))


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
            source = SavedWorkbook(workbook)
            made = make.portable(source)
        if source.units == "us":
            typer.echo("Warning: the portable edition is in SI units, to which all is converted.")
        return made

    write_file(
        output or workbook.parent / f"{workbook.stem}_portable.xlsx",
        content,
        force,
        inputs=(workbook,),
    )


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
            source = SavedWorkbook(workbook)
            _ = source.kind  # refuses what is damaged, or of a later format
            made, notes = lite_edition(read_bytes(workbook))
        for note in (*(x.text for x in source.warnings), *notes):
            typer.echo(f"Warning: {note}.")
        return made

    suffix = ".xlsm" if workbook.suffix.lower() == ".xlsm" else ".xlsx"
    target = output or workbook.parent / f"{workbook.stem}_lite{suffix}"
    write_file(target, content, force, suffix, (workbook,))
