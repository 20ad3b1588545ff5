"""Writing a file whole or not at all, and never over something of the user's."""

import os
import secrets
from collections.abc import Callable, Iterable
from pathlib import Path

from xlcreep.model.errors import InputError


def check_target(
    path: Path,
    force: bool = False,
    inputs: Iterable[Path] = (),
    replaces: Callable[[bytes], bool] | None = None,
    suffix: str = ".xlsx",
    cure: str = "choose another name with -o, or add --force to replace it",
) -> None:
    """Refuse early what could not or should not be written.

    An existing file is replaced only by `force`, or if `replaces` says so of its content.
    """
    if path.is_dir():
        raise InputError(f"{path} is a folder", expected="the name of a file")
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path} is the input", expected="another name for the output")
    if path.suffix.lower() != suffix:
        raise InputError(f"{path} does not end in {suffix}; Excel would not open it")
    if not path.parent.is_dir():
        raise InputError(f"the folder {path.parent} does not exist")
    if not path.exists():
        return
    locks = (f"~${path.name}", f"~${path.name[2:]}", f".~lock.{path.name}#")
    if lock := next((name for name in locks if path.with_name(name).exists()), None):
        raise InputError(
            f"{path} is open in Excel or another program; close it and try again (if it is not "
            f"open, delete {lock})"
        )
    if not force and not (replaces and replaces(path.read_bytes())):
        raise InputError(f"{path} exists; {cure}")


def write_whole(path: Path, content: bytes) -> None:
    partial = path.with_name(f".xlcreep-{secrets.token_hex(4)}.tmp")
    try:
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except PermissionError:
        raise InputError(
            f"{path} cannot be written: it is open in Excel, or read-only; close it and try again"
        ) from None
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}") from None
    finally:
        partial.unlink(missing_ok=True)
