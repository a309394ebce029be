"""Times in their usual spelling, which no rule has anything to say about, read once for each text."""

from collections.abc import Callable
from datetime import date
from typing import Final

from temporal_models.time.cuts import AFTER, BEFORE, EVERYTHING, Span
from temporal_models.time.instants import DAY
from temporal_models.time.numbers import EXACT, Number

Position = Callable[[str], Number | None]
"""From a text to its place on the timeline, or to `None` if the format's full rules must read it."""

LONGEST_NUMBER: Final = 30
_MOST_REMEMBERED: Final = 1 << 15
_decimal: Final = EXACT.create_decimal
_EPOCH: Final = date(1970, 1, 1).toordinal()


class KnownTimes(dict[str | None, Span]):
    """The span that each text stands for: a point, or a step of some length. An omitted time is `None`.

    Looking up any text that `position` cannot read, and that nobody has added, raises `KeyError`.
    """

    __slots__ = ("position", "step")

    def __init__(self, position: Position = lambda text: None, step: int = 0) -> None:
        self.position = position
        self.step = step

    def __missing__(self, text: str | None) -> Span:
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        if text is None:
            span = EVERYTHING
        elif (position := self.position(text)) is None:
            raise KeyError(text)
        else:
            span = (position, BEFORE), (position + self.step, BEFORE) if self.step else (position, AFTER)
        self[text] = span
        return span


def whole_position(text: str) -> int | None:
    return int(text) if text.isdigit() and text.isascii() and len(text) <= LONGEST_NUMBER else None


def decimal_position(text: str) -> Number | None:
    if text.strip("0123456789.-") or len(text) > LONGEST_NUMBER:
        return None
    try:
        return _decimal(text) if "." in text else int(text)
    except (ArithmeticError, ValueError):
        return None


def day_position(text: str) -> int | None:
    """The start in UTC of a day such as 2020-01-31. The calendar's last year is left to the full rules."""
    if len(text) != 10 or text[4::3] != "--" or text >= "9999":
        return None
    try:
        return (date.fromisoformat(text).toordinal() - _EPOCH) * DAY
    except ValueError:
        return None
