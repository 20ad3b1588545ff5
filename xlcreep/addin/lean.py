"""Loading xlwings without matplotlib, which it takes in if it can and no formula needs."""

import sys


def load_xlwings() -> None:
    hidden = [name for name in ("matplotlib",) if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import xlwings  # noqa: F401
    finally:
        for name in hidden:
            del sys.modules[name]
