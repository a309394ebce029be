"""The text of a finite lifetime: the syntax of PostgreSQL's multiranges, such as `{[1,3),[5,5],(7,)}`."""

import re
from collections.abc import Callable
from datetime import datetime
from typing import Any

from temporal_models.time.cuts import AFTER, BEFORE, NO_END, NO_START, Cuts, Span, instant, is_reversed, spans, unite
from temporal_models.time.errors import ReversedIntervalError, TimeError
from temporal_models.time.instants import DAY, LAST, SECOND, format_instant, to_datetime, to_micros
from temporal_models.time.numbers import Number
from temporal_models.time.points import TimeLike, Timeline, common_timeline, format_time, to_position

_RANGE = r"([\[(])([^,\[\](){}]*+),([^,\[\](){}]*+)([\])])"
_ONE_RANGE = re.compile(_RANGE)
_LITERAL = re.compile(rf"\s*+(?:{_RANGE}|\{{\s*+(?:{_RANGE}(?:\s*+,\s*+{_RANGE})*\s*+)?\}})\s*+")
# PostgreSQL prints local time, so an instant within our calendar can show as the year 1 BC or 10000.
_POSTGRES_TIME = re.compile(
    r"(?P<year>[0-9]{4,7})(?P<day>-[0-9]{2}-[0-9]{2})"
    r"(?:(?P<clock> (?:[01][0-9]|2[0-3]):[0-9]{2}:[0-9]{2}(?:\.[0-9]{1,6})?)"
    r"(?:(?P<sign>[+-])(?P<offset>[0-9]{2}(?::[0-5][0-9]){0,2}))?)?(?P<bc> BC)?"
)
_OTHER_DATE_STYLE = re.compile(r"[0-9]{2}([/.-])[0-9]{2}\1[0-9]{4}|(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun) \w+ \w+ [0-9]{2}:")
_DAYS_IN_400_YEARS = 146_097
_SHORT_NUMBER = 20

_Position = tuple[Number, Timeline | None]
_NO_LOW: _Position = NO_START[0], None
_NO_HIGH: _Position = NO_END[0], None


def make_span(
    start: TimeLike | None, end: TimeLike | None, start_closed: bool, end_closed: bool
) -> tuple[Span, Timeline | None]:
    """The cuts of one interval. `None` and an infinity are no bound."""
    low = _NO_LOW if start is None else to_position(start)
    high = _NO_HIGH if end is None else to_position(end)
    return _span(low, high, start_closed, end_closed, start, end)


def _span(
    lower: _Position, upper: _Position, start_closed: bool, end_closed: bool, start: object, end: object
) -> tuple[Span, Timeline | None]:
    (low, low_timeline), (high, high_timeline) = lower, upper
    timeline = low_timeline if low_timeline == high_timeline else common_timeline(low_timeline, high_timeline)
    if low >= high and is_reversed(instant(low), instant(high)):
        raise ReversedIntervalError(f"an interval cannot start at {start} and end earlier, at {end}")
    first = (low, BEFORE if start_closed else AFTER) if low_timeline else NO_START if low < 0 else NO_END
    last = (high, AFTER if end_closed else BEFORE) if high_timeline else NO_START if high < 0 else NO_END
    return (first, last), timeline


def is_literal(text: str) -> bool:
    """Whether a text has the form of a range or a multirange. Its bounds may still be unreadable."""
    return _LITERAL.fullmatch(text) is not None


def split_literal(text: str) -> list[str]:
    """The text of each range in a literal."""
    return [match[0] for match in _ONE_RANGE.finditer(text)]


def read_bound(text: str) -> _Position | None:
    """The position of a bound as it is written in a literal, or `None` if it is blank."""
    if len(text) < _SHORT_NUMBER and text.isdigit() and text.isascii():
        return int(text), "numeric"
    bound = _bound(text)
    return None if bound is None else to_position(bound)


def parse_literal(text: str, read: Callable[[str], _Position | None] = read_bound) -> tuple[Cuts, Timeline | None]:
    """Read a text for which `is_literal` holds. The braces round a single range may be left out.

    `read` lets a caller check or remember what `read_bound` gives.
    """
    found = []
    timeline = None
    for left, start, end, right in _ONE_RANGE.findall(text):
        try:
            low, high = read(start) or _NO_LOW, read(end) or _NO_HIGH
            span, its_timeline = _span(low, high, left == "[", right == "]", start, end)
        except ReversedIntervalError:
            raise
        except TimeError:
            if (postgres := _postgres_span(_bound(start), _bound(end), left == "[", right == "]")) is None:
                raise
            span, its_timeline = postgres
        if its_timeline != timeline:
            timeline = common_timeline(timeline, its_timeline)
        found.append(span)
    return span if len(found) == 1 and span[0] < span[1] else unite(found), timeline


def _bound(text: str) -> str | None:
    return text.strip().strip('"') or None


def _postgres_span(
    start: str | None, end: str | None, start_closed: bool, end_closed: bool
) -> tuple[Span, Timeline | None] | None:
    """`make_span` for the bounds that PostgreSQL prints and ISO 8601 lacks, or `None` if neither is in its style."""
    for text in (start, end):
        if text and _OTHER_DATE_STYLE.match(text):
            reason = "day, month and zone are ambiguous; write it as yyyy-mm-dd, or in PostgreSQL SET DateStyle = ISO"
            raise TimeError(f"{text[:80]!r} is not a time: {reason}")
    low, high = _postgres_micros(start), _postgres_micros(end)
    if low is None and high is None:
        return None
    if high == LAST + 1 and not end_closed:  # a range of dates that includes 9999-12-31
        high, end_closed = LAST, True
    return make_span(
        start if low is None else to_datetime(low), end if high is None else to_datetime(high), start_closed, end_closed
    )


def _postgres_micros(text: str | None) -> int | None:
    """The instant of a date or timestamp as PostgreSQL prints it, which may be off our calendar."""
    if not (match := _POSTGRES_TIME.fullmatch(text or "")):
        return None
    cycles, year = divmod(1 - int(match["year"]) if match["bc"] else int(match["year"]), 400)
    try:
        local = to_micros(datetime.fromisoformat(f"{2000 + year}{match['day']}{match['clock'] or ''}"))
    except ValueError:
        return None
    parts = (match["offset"] or "0").split(":")
    offset = sum(int(part) * seconds for part, seconds in zip(parts, (3600, 60, 1), strict=False)) * SECOND
    return local + (cycles - 5) * _DAYS_IN_400_YEARS * DAY + (offset if match["sign"] == "-" else -offset)


def format_literal(cuts: Cuts, timeline: Timeline | None, *, dates: bool = True) -> str:
    """The text of canonical cuts. With `dates`, a midnight in UTC is only its date."""
    in_full = timeline == "calendar" and not dates
    spell: Callable[[Any, Timeline | None], str] = _full_instant if in_full else format_time
    pieces = []
    for start, end in spans(cuts):
        left = "(" if start == NO_START else "[("[start[1]] + spell(start[0], timeline)
        right = ")" if end == NO_END else spell(end[0], timeline) + ")]"[end[1]]
        pieces.append(f"{left},{right}")
    return f"{{{','.join(pieces)}}}"


def _full_instant(micros: int, timeline: Timeline | None) -> str:
    return format_instant(micros, dates=False)
