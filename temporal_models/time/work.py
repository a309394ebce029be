"""Telling whoever waits how much work recurrences take, so that a reader can stop a long computation."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Final

_WATCHER: Final[ContextVar[Callable[[int], None] | None]] = ContextVar("watcher", default=None)


def spend(steps: int) -> None:
    """Report work that is about to be done. A step is about as much as finding the next change of a simple rule."""
    if (watcher := _WATCHER.get()) is not None:
        watcher(steps)


@contextmanager
def watching(watcher: Callable[[int], None]) -> Iterator[None]:
    """Within the block, pass this thread's steps to a function, which may raise to stop the computation."""
    token = _WATCHER.set(watcher)
    try:
        yield
    finally:
        with suppress(ValueError):  # an abandoned generator is closed in another context
            _WATCHER.reset(token)
