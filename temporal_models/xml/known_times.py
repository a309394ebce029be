"""Times in their usual spelling, which no rule has anything to say about, read once for each text."""

from collections.abc import Callable
from datetime import date
from typing import Any, Final

from temporal_models.time.cuts import AFTER, BEFORE, EVERYTHING, Span
from temporal_models.time.instants import DAY
from temporal_models.time.numbers import EXACT, Number

Position = Callable[[str], Number | None]
"""From a text to its place on the timeline, or to `None` if the format's full rules must read it."""

LONGEST_NUMBER: Final = 30
_MOST_REMEMBERED: Final = 1 << 15
_decimal: Final = EXACT.create_decimal
_EPOCH: Final = date(1970, 1, 1).toordinal()


def _unknown(text: str) -> None:
    return None


class KnownTimes:
    """The span that each text stands for: a point, or a step of some length."""

    __slots__ = ("fallback", "position", "spans", "step")

    def __init__(self, fallback: Position = _unknown) -> None:
        self.position: Position = _unknown
        self.fallback = fallback
        """For a text that `position` does not know, a slower reader of more spellings."""
        self.step = 0
        self.spans: dict[str | None, Span] = {None: EVERYTHING}
        """The texts that have been read. An omitted time is `None`. Write `spans.get(text) or read(text)`."""

    def read(self, text: Any) -> Span:
        """The span of a text that is not among `spans`, or a `KeyError` if it is not in the usual spelling."""
        position = self.position(text)
        if position is None and (position := self.fallback(text)) is None:
            raise KeyError(text)
        span = (position, BEFORE), (position + self.step, BEFORE) if self.step else (position, AFTER)
        if len(self.spans) < _MOST_REMEMBERED:
            self.spans[text] = span
        return span

    def add(self, text: str, span: Span) -> None:
        """Remember a text that the full rules have found faultless."""
        if len(self.spans) >= _MOST_REMEMBERED:
            self.spans.clear()
            self.spans[None] = EVERYTHING
        self.spans[text] = span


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
