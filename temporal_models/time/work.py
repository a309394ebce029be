"""Counting the work that is done on times and values, so that a reader can stop a long computation."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Final

from temporal_models.time.numbers import Number

_WATCHER: Final[ContextVar[Callable[[int], None] | None]] = ContextVar("watcher", default=None)


def spend(steps: int) -> None:
    """Report work that is about to be done. A step is about as much as finding the next change of a simple rule."""
    if (watcher := _WATCHER.get()) is not None:
        watcher(steps)


def cost_of(number: Number) -> int:
    """The steps of work in dividing by a number, which grow with the square of its digits."""
    if isinstance(number, int):
        return 1 + (number.bit_length() // 512) ** 2
    return 2 + ((len(str(number)) + abs(number.adjusted())) // 128) ** 2


@contextmanager
def watching(watcher: Callable[[int], None]) -> Iterator[None]:
    """Within the block, pass this thread's steps to a function, which may raise to stop the computation."""
    token = _WATCHER.set(watcher)
    try:
        yield
    finally:
        with suppress(ValueError):  # an abandoned generator is closed in another context
            _WATCHER.reset(token)
