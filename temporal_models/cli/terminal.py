"""Writing text in any encoding, with colour and a progress bar only on a terminal."""

import io
import os
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, Final, Self, TextIO

_STYLES: Final = {"error": "1;31", "warning": "1;33", "good": "32", "strong": "1", "quiet": "36"}


class Terminal:
    """One output stream. Callers pass text from files, and file names, through `printable` first."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._colour = is_interactive(stream) and not os.environ.get("NO_COLOR")

    def paint(self, text: str, style: str) -> str:
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if self._colour else text

    def line(self, text: str = "") -> None:
        print(text, file=self._stream)

    def error(self, subject: str, message: str) -> None:
        flush()  # so that the two streams stay in order when they go to one place
        self.line(f"{self.paint(f'{subject}:', 'strong')} {self.paint('error', 'error')}: {message}")

    def json(self, data: object) -> None:
        import json

        self.line(json.dumps(data, indent=2))  # ASCII, so it has no control characters and suits any encoding

    def table(self, rows: Iterable[Sequence[str]], indent: str = "") -> None:
        rows = list(rows)
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            self.line(indent + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def is_interactive(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def prepare() -> None:
    """Give closed streams somewhere to go, and spell out what the terminal's encoding lacks."""
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def flush() -> None:
    sys.stdout.flush()


def abandon_output() -> None:
    """Send standard output nowhere, since Python flushes it as it ends and would report the same error again."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def abandon_unwritable_output() -> None:
    """`abandon_output`, if standard output cannot be flushed."""
    try:
        flush()
    except OSError:
        abandon_output()


DELAY: Final = 1.0
"""Seconds."""


class Bar:
    """A progress bar, which appears only once the work has taken `DELAY`."""

    def __init__(self, unit: str, total: int | None = None) -> None:
        self._unit = unit
        self._total = total
        self._done = 0
        self._due = time.monotonic() + DELAY if is_interactive(sys.stderr) else None
        self._bar: Any = None

    def advance(self) -> None:
        self.show(self._done + 1, self._total)

    def show(self, done: int, total: int | None) -> None:
        self._done = done
        if self._bar is not None:
            self._bar.total = total
            self._bar.update(done - self._bar.n)
        elif self._due is not None and time.monotonic() >= self._due:
            from tqdm import tqdm

            scaled = self._unit == "B"
            self._bar = tqdm(total=total, initial=done, unit=self._unit, unit_scale=scaled, leave=False, miniters=1)

    @contextmanager
    def hidden(self) -> Iterator[None]:
        """Hide the bar within the block, so that lines can be written above it."""
        if self._bar is None:
            yield
            return
        with self._bar.external_write_mode():
            yield

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar is not None:
            self._bar.close()
