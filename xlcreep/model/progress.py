"""How a long job says how far it has come. It is silent unless a command listens."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_EVERY = 2.0  # seconds
_LISTENER: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def tell_progress(doing: str, done: int, total: int) -> None:
    if done and (listener := _LISTENER.get()):
        listener(f"{doing}: {done} of {total} done")


@contextmanager
def progress_to(show: Callable[[str], None]) -> Iterator[None]:
    last, said = time.monotonic(), ""

    def now_and_then(words: str) -> None:
        nonlocal last, said
        if time.monotonic() - last >= _EVERY and words != said:
            last, said = time.monotonic(), words
            show(words)

    token = _LISTENER.set(now_and_then)
    try:
        yield
    finally:
        _LISTENER.reset(token)
