"""Reading a file through its makers' library, which is slow to load and has errors of its own."""

from collections.abc import Iterator
from contextlib import contextmanager

from xlcreep.model.errors import InputError


@contextmanager
def read_by(library: str, what: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise InputError(
            f"{what} is read by {library}, which cannot be loaded ({error})",
            expected=f"it installed: python -m pip install {library}",
        ) from None
    except Exception as error:
        said = str(error).strip().partition("\n")[0][:200] or type(error).__name__
        raise InputError(f"this is {what}, but {library} cannot read it ({said})") from None
