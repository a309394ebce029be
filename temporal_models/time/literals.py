"""The text of a finite lifetime: PostgreSQL's multirange literal, such as `{[1,3),[5,5],(7,)}`."""

import re

from temporal_models.time.cuts import AFTER, BEFORE, NO_END, NO_START, Cuts, Span, instant, is_reversed, spans, unite
from temporal_models.time.errors import ReversedIntervalError
from temporal_models.time.points import TimeLike, Timeline, common_timeline, format_time, to_position

_RANGE = r"([\[(])([^,\[\](){}]*+),([^,\[\](){}]*+)([\])])"
_ONE_RANGE = re.compile(_RANGE)
_LITERAL = re.compile(rf"\s*+(?:{_RANGE}|\{{\s*+(?:{_RANGE}(?:\s*+,\s*+{_RANGE})*\s*+)?\}})\s*+")


def make_span(
    start: TimeLike | None, end: TimeLike | None, start_closed: bool, end_closed: bool
) -> tuple[Span, Timeline | None]:
    """The cuts of one interval. `None` and an infinity are no bound."""
    low, low_timeline = (NO_START[0], None) if start is None else to_position(start)
    high, high_timeline = (NO_END[0], None) if end is None else to_position(end)
    timeline = common_timeline(low_timeline, high_timeline)
    if is_reversed(instant(low), instant(high)):
        raise ReversedIntervalError(f"an interval cannot start at {start} and end earlier, at {end}")
    first = (low, BEFORE if start_closed else AFTER) if low_timeline else NO_START if low < 0 else NO_END
    last = (high, AFTER if end_closed else BEFORE) if high_timeline else NO_START if high < 0 else NO_END
    return (first, last), timeline


def is_literal(text: str) -> bool:
    return _LITERAL.fullmatch(text) is not None


def split_literal(text: str) -> list[str]:
    """The text of each range in a literal."""
    return [match[0] for match in _ONE_RANGE.finditer(text)]


def parse_literal(text: str) -> tuple[Cuts, Timeline | None]:
    """Read a text for which `is_literal` holds. The braces round a single range may be left out."""
    found = []
    timeline = None
    for left, start, end, right in _ONE_RANGE.findall(text):
        span, its_timeline = make_span(_bound(start), _bound(end), left == "[", right == "]")
        timeline = common_timeline(timeline, its_timeline)
        found.append(span)
    return unite(found), timeline


def _bound(text: str) -> str | None:
    return text.strip().strip('"') or None


def format_literal(cuts: Cuts, timeline: Timeline | None) -> str:
    pieces = []
    for start, end in spans(cuts):
        left = "(" if start == NO_START else "[("[start[1]] + format_time(start[0], timeline)
        right = ")" if end == NO_END else format_time(end[0], timeline) + ")]"[end[1]]
        pieces.append(f"{left},{right}")
    return f"{{{','.join(pieces)}}}"
