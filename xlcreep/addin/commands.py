"""What the ribbon's buttons do. Each returns a path for Excel to use."""

import os
from collections.abc import Callable
from pathlib import Path

from xlcreep import examples
from xlcreep._version import __version__
from xlcreep.addin.help import help_workbook
from xlcreep.examples.self_check import SELF_CHECK
from xlcreep.model.errors import InputError
from xlcreep.reports.instruments.files import PlateOptions
from xlcreep.reports.run import make_report
from xlcreep.reports.writing import Target
from xlcreep.templates import make
from xlcreep.xlsx.safe_writing import check_target, write_whole


def scratch() -> Path:
    """One lasting folder: the DLL kills Python when Excel exits, so nothing can be cleared then."""
    folder = Path(os.environ.get("LOCALAPPDATA") or Path.home() / ".cache") / "xlcreep"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def _local(target: str) -> Path:
    if "://" in target:
        raise InputError(
            f"{target} is online; choose a folder on this computer, then move the file with Save As"
        )
    return Path(target)


def new(kind: str, target: str) -> Path:
    check_target(_local(target), cure="choose another name")
    write_whole(Path(target), examples.example(kind) if kind == SELF_CHECK else make.template(kind))
    return Path(target)


def report(snapshot: str, target: str) -> Path:
    """`snapshot` is Excel's copy of the open workbook, in the scratch folder."""
    copy = Path(snapshot)
    try:
        # Only the workbook's name is known, so it counts as lying beside its report.
        place = Target(_local(target), [Path(target).with_name(copy.name)])
        place.check(False, place.sources, "Choose another name")
        place.write(make_report([copy], PlateOptions(), lambda _: None), False, lambda _: None)
    finally:
        if copy.parent == scratch():
            copy.unlink(missing_ok=True)
    return Path(target)


def help() -> Path:
    path = scratch() / f"xlcreep {__version__} help.xlsx"
    if not path.exists():
        write_whole(path, help_workbook())
    return path


COMMANDS: dict[str, Callable[..., Path]] = {
    job.__name__: job for job in (scratch, new, report, help)
}
