"""Single times, between the Python values that users pass and the exact numbers that lifetimes hold."""

import operator
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, cast

from temporal_models.time.errors import TimeError, TimelineError
from temporal_models.time.instants import format_instant, parse_calendar, parse_usual_instant, to_datetime, to_micros
from temporal_models.time.numbers import SCIENTIFIC, Number, format_number, parse_number, simplest

Timeline = Literal["numeric", "calendar"]
Time = int | Decimal | datetime
"""A time as the library returns it. A datetime is in UTC."""
TimeLike = int | float | Decimal | date | datetime | str
"""A time as an argument. A date is its first instant, and a datetime without a zone is in UTC."""

INFINITY = Decimal("Infinity")
MINUS_INFINITY = Decimal("-Infinity")

_MOST_DIGITS = 10_000  # above a reader's limits, since a time read as 1e1000 is printed in full
INFINITIES = {
    sign + word: MINUS_INFINITY if sign == "-" else INFINITY for sign in ("", "+", "-") for word in ("inf", "infinity")
}
"""By each usual spelling, in lower case."""


def to_position(time: TimeLike) -> tuple[Number, Timeline | None]:
    """The place of a time on its timeline. An infinity has none."""
    if type(time) is int:
        return time, "numeric"
    if type(time) is str:
        return _from_text(time.strip())
    if isinstance(time, date):
        if time != time:  # pandas' NaT
            raise TimeError("NaT is not a time")
        return to_micros(time), "calendar"
    if isinstance(time, float):
        return _from_text(float.__repr__(time))
    if isinstance(time, str | Decimal):
        return _from_text(str(time).strip())
    if not isinstance(time, bool) and hasattr(time, "__index__"):  # numpy's integers
        return operator.index(time), "numeric"
    raise TypeError(f"a time is a number, a date, a datetime or ISO text, not {type(time).__name__}")


def _from_text(text: str) -> tuple[Number, Timeline | None]:
    try:
        if (micros := parse_usual_instant(text) if "T" in text else None) is not None:
            return micros, "calendar"
        if SCIENTIFIC.fullmatch(text):
            return parse_number(text, _MOST_DIGITS, _MOST_DIGITS), "numeric"
        if infinity := INFINITIES.get(text.lower()):
            return infinity, None
        return to_micros(parse_calendar(text).moment), "calendar"
    except TimeError as error:
        reason = "NaN is never a time" if text.lower() == "nan" else error
        raise TimeError(f"{text[:80]!r} is not a time: {reason}") from None


def to_time(position: Number, timeline: Timeline | None) -> Time:
    """The inverse of `to_position`, for a finite position."""
    return to_datetime(cast("int", position)) if timeline == "calendar" else simplest(position)


def format_time(position: Number, timeline: Timeline | None) -> str:
    return format_instant(cast("int", position)) if timeline == "calendar" else format_number(position)


def common_timeline(a: Timeline | None, b: Timeline | None) -> Timeline | None:
    """The timeline that two things share. `None` goes with either."""
    if a is None or a == b:
        return b
    if b is None:
        return a
    raise TimelineError
