"""The names of the time attributes, and reading one point or length under the declared types and patterns."""

import re
from collections.abc import Mapping
from datetime import timedelta
from typing import Any, Final, NamedTuple

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.limits import Limits
from temporal_models.diagnostics.text import quote
from temporal_models.model.value_types import BITS
from temporal_models.time.durations import Duration, Length, parse_duration
from temporal_models.time.errors import PatternError, TimeError
from temporal_models.time.instants import DAY, MICROSECOND, Written, parse_calendar, to_micros
from temporal_models.time.numbers import DECIMAL, INTEGER, SCIENTIFIC, Number, parse_number
from temporal_models.time.points import INFINITIES, Timeline
from temporal_models.xml.grammar import type_rule
from temporal_models.xml.lexical import read_simple
from temporal_models.xml.simple_types import SimpleType
from temporal_models.xml.structure import lost_names
from temporal_models_bindings.graphml_time import Graphml

POINT: Final = "time.point"
POINTS: Final = "time.points"
START: Final = "time.interval.start"
END: Final = "time.interval.end"
LENGTH: Final = "time.interval.length"
STARTS: Final = "time.intervals.start"
ENDS: Final = "time.intervals.end"
LENGTHS: Final = "time.intervals.length"
POINT_TYPE: Final = "time.point.type"
DURATION_TYPE: Final = "time.duration.type"
POINT_PATTERN: Final = "time.point.pattern"
DURATION_PATTERN: Final = "time.duration.pattern"
LEFT: Final = "time.left.inclusive"
RIGHT: Final = "time.right.inclusive"
OFFSET: Final = "time.offset"
UNIT: Final = "time.unit"
EXPLICIT: Final = "time.explicit"
RECUR: Final = "time.recur"
EXRECUR: Final = "time.exrecur"

EXTENT: Final = frozenset({POINT, POINTS, START, END, LENGTH, STARTS, ENDS, LENGTHS})
SETTINGS: Final = frozenset(
    {POINT_TYPE, DURATION_TYPE, POINT_PATTERN, DURATION_PATTERN, LEFT, RIGHT, OFFSET, UNIT, EXPLICIT}
)
RECURRENCE: Final = frozenset(
    family + part
    for family in (RECUR, EXRECUR)
    for part in ("", ".left", ".right", ".interval", ".count", ".since", ".until")
)
TIME_NAMES: Final = EXTENT | SETTINGS | RECURRENCE

WHOLE_TYPES: Final = ("short", "int", "long", "integer")
NUMERIC_TYPES: Final = (*WHOLE_TYPES, "decimal", "float", "double")
_PRECISIONS: Final = {"dateTime": "instant", "date": "day", "gYearMonth": "month", "gYear": "year"}
_EXAMPLES: Final = {"dateTime": "2020-01-31T12:00:00Z", "date": "2020-01-31", "gYearMonth": "2020-01", "gYear": "2020"}


class Cycle(NamedTuple):
    """A type whose points come round again. They are placed in the year 2000, which has every day."""

    every: Duration
    example: str
    spelling: str
    template: str


_ZONE = r"(Z|[+-][0-9]{2}:[0-9]{2})?"
CYCLES: Final = {
    "time": Cycle(Duration(0, DAY), "22:00:00Z", r"([0-9]{2}:[0-9:.]+)(Z|[+-][0-9:]+)?", "2000-01-01T{}{}"),
    "gDay": Cycle(Duration(1, 0), "---31", rf"---([0-9]{{2}}){_ZONE}", "2000-01-{}{}"),
    "gMonthDay": Cycle(Duration(12, 0), "--12-31", rf"--([0-9]{{2}}-[0-9]{{2}}){_ZONE}", "2000-{}{}"),
    # The first edition of XML Schema wrote a gMonth as --12--.
    "gMonth": Cycle(Duration(12, 0), "--12", rf"--([0-9]{{2}})(?:--)?{_ZONE}", "2000-{}-01{}"),
}
POINT_TYPES: Final = (*NUMERIC_TYPES, *_PRECISIONS, *CYCLES, "string")
DURATION_TYPES: Final = (*NUMERIC_TYPES, "duration", "string")
_YEAR_OR_MONTH: Final = re.compile(rf"([0-9]{{4}})(-[0-9]{{2}})?{_ZONE}")


class Point(NamedTuple):
    """A time as it was read."""

    position: Number
    timeline: Timeline
    offset: int = 0
    every: Duration | None = None
    """The cycle of a time of day, a day of the month or a day of the year."""
    loose: str | None = None
    """How the spelling departs from its type's, if it does."""
    truncated: bool = False


class Notation(NamedTuple):
    """How points and lengths are written. A pattern serves the type `string`, or no type."""

    point_type: str | None = None
    duration_type: str | None = None
    point_pattern: str | None = None
    duration_pattern: str | None = None
    has_bad_type: bool = False
    """Whether the nearest point type was refused. That finding stands for the points that cannot be read."""

    @property
    def for_points(self) -> str | None:
        return self.point_pattern if self.point_type in (None, "string") else None

    @property
    def for_lengths(self) -> str | None:
        return self.duration_pattern if self.duration_type in (None, "string") else None

    def point(self, text: str, limits: Limits) -> Point:
        kind = self.point_type
        if (pattern := self.for_points) is not None:
            from temporal_models.time.patterns import point_pattern

            return _calendar_point(*point_pattern(pattern).read(text))
        if kind in NUMERIC_TYPES or (kind in (None, "string") and SCIENTIFIC.fullmatch(text)):
            return Point(_number(text, kind, limits), "numeric")
        if kind in CYCLES:
            return _cyclic_point(text, kind)
        return _calendar_point(_calendar(text, kind))

    def length(self, text: str, limits: Limits) -> tuple[Length, bool]:
        """The length, and whether digits below the microsecond were dropped."""
        kind = self.duration_type
        if (pattern := self.for_lengths) is not None:
            from temporal_models.time.patterns import duration_pattern

            return duration_pattern(pattern).read(text)
        if kind in NUMERIC_TYPES or (kind != "duration" and SCIENTIFIC.fullmatch(text)):
            return _number(text, kind, limits), False
        return parse_duration(text)


def split_list(text: str, pattern: str | None) -> list[str]:
    """The items of a list. Under a pattern with spaces, each item takes as many words as the pattern has."""
    words = text.split()
    size = len(pattern.split()) if pattern else 1
    return words if size <= 1 else [" ".join(words[first : first + size]) for first in range(0, len(words), size)]


def _number(text: str, kind: str | None, limits: Limits) -> Number:
    if (kind in WHOLE_TYPES and not INTEGER.fullmatch(text)) or (kind == "decimal" and not DECIMAL.fullmatch(text)):
        raise TimeError(f"it is not an xs:{kind}")
    number = parse_number(text, limits.digits, limits.exponent)
    if kind in BITS and not -(1 << BITS[kind] - 1) <= number < 1 << BITS[kind] - 1:
        raise TimeError(f"it is outside the range of xs:{kind}")
    return number


def _calendar(text: str, kind: str | None) -> Written:
    # In 2020-05:00 and 2020-01-05:00 the last part is an offset, so a year or a month is completed first.
    if short := _YEAR_OR_MONTH.fullmatch(text):
        written = parse_calendar(f"{short[1]}{short[2] or '-01'}-01{short[3] or ''}")
        written = written._replace(precision="month" if short[2] else "year")
    elif not text[:4].isdigit() and (cyclic := _cyclic_type(text)):
        raise TimeError(f'it has no year, so it needs time.point.type="{cyclic}"')
    else:
        written = parse_calendar(text)
    precision = written.precision
    if kind not in _PRECISIONS:
        if precision in ("day", "instant"):
            return written
        raise TimeError("it is not a number, a date or a dateTime, so it needs a time.point.type")
    if precision == _PRECISIONS[kind]:
        return written
    if kind == "date":
        return written._replace(loose="a dateTime under date" if precision == "instant" else f"a bare {precision}")
    if kind == "dateTime" and precision == "day":
        return written._replace(loose="a date under dateTime")
    raise TimeError(f"it is not an xs:{kind} such as {_EXAMPLES[kind]}")


def _cyclic_type(text: str) -> str | None:
    return next((name for name, cycle in CYCLES.items() if re.fullmatch(cycle.spelling, text)), None)


def _cyclic_point(text: str, kind: str) -> Point:
    cycle = CYCLES[kind]
    try:
        if match := re.fullmatch(cycle.spelling, text):
            return _calendar_point(parse_calendar(cycle.template.format(*match.groups(""))), cycle.every)
    except TimeError:
        pass
    raise TimeError(f"it is not an xs:{kind} such as {cycle.example}")


def _calendar_point(written: Written, every: Duration | None = None) -> Point:
    offset = (written.moment.utcoffset() or timedelta()) // MICROSECOND
    return Point(to_micros(written.moment), "calendar", offset, every, written.loose, written.truncated)


def simple_type_of(name: str) -> SimpleType:
    """The XML Schema type of a time attribute, which is the same on every element."""
    return type_rule(Graphml).attributes[name].simple_type or SimpleType({"base": "string"})


class TimedElement:
    """The time attributes of one element. A method that returns `None` for a text has reported why."""

    def __init__(
        self,
        attributes: Mapping[str, str],
        notation: Notation,
        timeline: Timeline | None,
        findings: Findings,
        where: Located,
    ) -> None:
        self.attributes = attributes
        self.notation = notation
        self.timeline = timeline
        """The document's, which the first good time sets."""
        self.findings = findings
        self.where = where
        self.faulty = False
        self.is_misspelt = any(name.startswith("time.") for name in lost_names(attributes))
        """Whether a time attribute is misspelt. That has had its finding, and explains why one seems to be missing."""

    def report(
        self, code: str, name: str, text: str, fault: str, repair: str | None = None, hint: str | None = None
    ) -> None:
        self.findings.add(
            code,
            lambda: f"{self.where.place().element or 'an element'} has {name} {quote(text)}{fault}",
            self.where,
            hint=hint,
            repair=repair,
        )

    def ignore(self, name: str, reason: str) -> None:
        """Note that an attribute has no effect, if the element has it."""
        if name in self.attributes and not self.is_misspelt:
            fault = f", which has no effect {reason}"
            self.report("ignored-time", name, self.attributes[name], fault, hint=f"remove {name}")

    def typed(self, name: str) -> Any:
        """A flag or a count, in the type that the schema gives it."""
        text = self.attributes.get(name)
        if text is None:
            return None
        found = read_simple(text, simple_type_of(name), name, self.findings, self.where, may_be_null=False)
        return found and found[0]

    def infinity(self, name: str, text: str, *, allowed: tuple[int, ...]) -> int:
        """The sign of a written infinity, if it is one of those allowed. Otherwise 0."""
        word = text.strip()
        sign = 0 if word.lower() not in INFINITIES else -1 if word.startswith("-") else 1
        if sign not in allowed:
            return 0
        if word.lstrip("+-") != "INF":
            self.report("dialect-time", name, text, ", where XML Schema writes INF or -INF")
        return sign

    def point(self, name: str, text: str, repair: str, *, any_timeline: bool = False) -> Point | None:
        try:
            if text.strip().lower() in INFINITIES:
                raise TimeError("infinity is never part of a lifetime; a start may be -INF and an end INF")
            point = self.notation.point(text.strip(), self.findings.options.limits)
        except PatternError:  # it was reported where it was set
            return None
        except TimeError as error:
            if not self.notation.has_bad_type:
                self.report("bad-time", name, text, f": {error}", repair, self._hint())
            return None
        if not any_timeline and not self.accepts(point.timeline, name, text, repair):
            return None
        if point.loose:
            self.report("dialect-time", name, text, f", which is spelt loosely: {point.loose}")
        if point.truncated:
            self._truncated(name, text)
        return point

    def length(self, name: str, text: str, repair: str, timeline: Timeline | None) -> Length | None:
        try:
            length, truncated = self.notation.length(text.strip(), self.findings.options.limits)
        except PatternError:  # it was reported where it was set
            return None
        except TimeError as error:
            hint = "write a number on numeric time or a duration such as P1DT12H on calendar time, in its declared type"
            self.report("bad-time", name, text, f": {error}", repair, hint)
            return None
        if timeline is not None and isinstance(length, Duration) != (timeline == "calendar"):
            needed = "a duration such as P1DT12H" if timeline == "calendar" else "a number"
            self.report("bad-time", name, text, f", which is no length of {timeline} time", repair, f"write {needed}")
            return None
        if truncated:
            self._truncated(name, text)
        return length

    def accepts(self, timeline: Timeline, name: str, text: str, repair: str) -> bool:
        self.timeline = self.timeline or timeline
        if timeline != self.timeline:
            fault = f", which is {timeline} time, but the document's is {self.timeline}"
            self.report("bad-time", name, text, fault, repair, "use numbers throughout, or dates throughout")
        return timeline == self.timeline

    def _truncated(self, name: str, text: str) -> None:
        self.report("time-truncated", name, text, ", whose digits below the microsecond are dropped")

    def _hint(self) -> str | None:
        if self.notation.for_points is not None:
            return "correct the time or time.point.pattern"
        return "correct the time or time.point.type" if self.notation.point_type else None
