"""Calendar fields and units of length, by the names that Gradoop takes from Java."""

from collections.abc import Callable, Iterable
from datetime import datetime
from decimal import Decimal
from typing import Final, TypeAlias

from temporal_models.diagnostics.hints import Hint, Wording
from temporal_models.diagnostics.text import quote, suggestion
from temporal_models.query.errors import QueryError
from temporal_models.time.cuts import NO_END, NO_START, Span
from temporal_models.time.errors import TimeError
from temporal_models.time.instants import DAY, EPOCH, SECOND, to_datetime
from temporal_models.time.numbers import Number, floor_divide, simplest, subtract
from temporal_models.time.points import Timeline, to_position

UnitLike: TypeAlias = str | int | float | Decimal
Unit: TypeAlias = str | Number
"""A name on calendar time, and a positive number on numeric time."""

FIELDS: Final[dict[str, Callable[[datetime], int]]] = {
    "Year": lambda at: at.year,
    "QuarterOfYear": lambda at: (at.month + 2) // 3,
    "MonthOfYear": lambda at: at.month,
    "ProlepticMonth": lambda at: at.year * 12 + at.month - 1,
    "WeekBasedYear": lambda at: at.isocalendar().year,
    "WeekOfWeekBasedYear": lambda at: at.isocalendar().week,
    "AlignedWeekOfYear": lambda at: (at.timetuple().tm_yday + 6) // 7,
    "AlignedWeekOfMonth": lambda at: (at.day + 6) // 7,
    "DayOfYear": lambda at: at.timetuple().tm_yday,
    "DayOfMonth": lambda at: at.day,
    "DayOfWeek": datetime.isoweekday,
    "EpochDay": lambda at: at.toordinal() - EPOCH.toordinal(),
    "AmPmOfDay": lambda at: at.hour // 12,
    "HourOfDay": lambda at: at.hour,
    "MinuteOfDay": lambda at: at.hour * 60 + at.minute,
    "MinuteOfHour": lambda at: at.minute,
    "SecondOfDay": lambda at: at.hour * 3600 + at.minute * 60 + at.second,
    "SecondOfMinute": lambda at: at.second,
    "MilliOfSecond": lambda at: at.microsecond // 1000,
    "MicroOfSecond": lambda at: at.microsecond,
}
_SHORT_FIELDS: Final = {
    "quarter": "QuarterOfYear",
    "month": "MonthOfYear",
    "week": "WeekOfWeekBasedYear",
    "day": "DayOfMonth",
    "weekday": "DayOfWeek",
    "hour": "HourOfDay",
    "minute": "MinuteOfHour",
    "second": "SecondOfMinute",
}
MICROS_IN: Final = {
    "Micros": 1,
    "Millis": 1000,
    "Seconds": SECOND,
    "Minutes": 60 * SECOND,
    "Hours": 3600 * SECOND,
    "HalfDays": DAY // 2,
    "Days": DAY,
    "Weeks": 7 * DAY,
}
MONTHS_IN: Final = {"Months": 1, "Years": 12, "Decades": 120, "Centuries": 1200}
DEFAULT_UNIT: Final = "Millis"


def to_field(given: UnitLike) -> Unit:
    return _named_or_number(given, "calendar field", FIELDS, _SHORT_FIELDS)


def to_unit(given: UnitLike) -> Unit:
    names = [*MICROS_IN, *MONTHS_IN]
    return _named_or_number(given, "unit", names, {name.lower().removesuffix("s"): name for name in names})


def _named_or_number(given: UnitLike, noun: str, names: Iterable[str], short: dict[str, str]) -> Unit:
    known = {name.lower(): name for name in names} | short
    if isinstance(given, str) and (name := known.get(given.lower().replace("_", "").replace("-", ""))):
        return name
    try:
        number, timeline = to_position(given)
    except (TimeError, TypeError):
        hint = suggestion(str(given), [*names, *short]) or f"there are {', '.join(names)}"
        raise QueryError(f"there is no {noun} {quote(given)}; {hint}") from None
    if timeline != "numeric" or number <= 0:
        raise QueryError(f"a step of numeric time is a positive number, not {quote(given)}")
    return simplest(number)


def check_fit(unit: Unit | None, timeline: Timeline | None) -> None:
    """Refuse a named unit on numeric time, and a number on calendar time."""
    if timeline == "numeric" and isinstance(unit, str):
        way_out = Wording("use to_calendar", "convert with --timeline calendar")
        raise QueryError(Hint(f"{unit} needs calendar time, and this time is numeric: give a number, or ", way_out))
    if timeline == "calendar" and isinstance(unit, Number):
        raise QueryError(f"the step {unit} needs numeric time, and this is calendar time: give a name such as day")


def length(span: Span) -> Number | None:
    """The length of an interval, or `None` if it is unbounded."""
    start, end = span
    return None if start == NO_START or end == NO_END else subtract(end[0], start[0])


def size_of(unit: Unit | None, timeline: Timeline | None) -> Number:
    """The length of a unit that has a fixed one."""
    check_fit(unit, timeline)
    if unit is None:
        return MICROS_IN[DEFAULT_UNIT] if timeline == "calendar" else 1
    return MICROS_IN[unit] if isinstance(unit, str) else unit


def whole_units(span: Span, unit: Unit | None, timeline: Timeline | None) -> Number | None:
    """The length of an interval, rounded down. On numeric time with no unit it is exact."""
    check_fit(unit, timeline)
    if (exact := length(span)) is None:
        return None
    if unit is None and timeline == "numeric":
        return simplest(exact)
    if isinstance(unit, str) and unit in MONTHS_IN:
        start, end = (to_datetime(int(cut[0])) for cut in span)
        falls_short = (end.day, end.time()) < (start.day, start.time())
        return ((end.year - start.year) * 12 + end.month - start.month - falls_short) // MONTHS_IN[unit]
    return floor_divide(exact, size_of(unit, timeline))[0]
