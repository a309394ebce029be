"""The time attributes that pass down the tree until they are overridden, and the mapping to the calendar."""

from datetime import datetime, timedelta, timezone
from typing import NamedTuple

from temporal_models.diagnostics.findings import Findings, Located, Place
from temporal_models.diagnostics.text import suggestion
from temporal_models.formats.graphml.meanings import MEANINGS
from temporal_models.formats.graphml.timing.notation import (
    DURATION_PATTERN,
    DURATION_TYPE,
    DURATION_TYPES,
    EXPLICIT,
    LEFT,
    OFFSET,
    POINT_PATTERN,
    POINT_TYPE,
    POINT_TYPES,
    RIGHT,
    UNIT,
    Notation,
    Point,
    TimedElement,
    simple_type_of,
)
from temporal_models.time.durations import Duration
from temporal_models.time.errors import PatternError
from temporal_models.time.instants import to_datetime
from temporal_models.time.points import Timeline
from temporal_models.xml.structure import refuse_meaningless

_INHERITED = "the inherited setting stays"


class Settings(NamedTuple):
    """What an element inherits about how to read its times."""

    notation: Notation = Notation()
    left: bool | None = None
    """Whether a left border is included. `None` leaves it to the sign of the length."""
    right: bool | None = None
    offset: Point | None = None
    unit: Duration | None = None
    explicit: bool = False


def read_settings(element: TimedElement, inherited: Settings) -> Settings:
    """Override what the element states. The element is left reading in its own notation."""
    attributes, above = element.attributes, inherited.notation
    point_type = _type(element, POINT_TYPE, POINT_TYPES)
    notation = Notation(
        point_type or above.point_type,
        _type(element, DURATION_TYPE, DURATION_TYPES) or above.duration_type,
        attributes.get(POINT_PATTERN, above.point_pattern),
        attributes.get(DURATION_PATTERN, above.duration_pattern),
        point_type is None and (POINT_TYPE in attributes or above.has_bad_type),
    )
    if notation.for_points is None:
        element.ignore(POINT_PATTERN, f"under the point type {notation.point_type}; it serves the type string")
    if notation.for_lengths is None:
        element.ignore(DURATION_PATTERN, f"under the type {notation.duration_type}; it serves the type string")
    if notation.for_points not in (None, above.for_points):
        _check_pattern(element, POINT_PATTERN, notation.for_points or "")
    if notation.for_lengths not in (None, above.for_lengths):
        _check_pattern(element, DURATION_PATTERN, notation.for_lengths or "")
    left, right, explicit = map(element.typed, (LEFT, RIGHT, EXPLICIT))
    offset, unit = _offset(element, notation), _unit(element, notation)
    element.notation = notation
    return Settings(
        notation,
        inherited.left if left is None else left,
        inherited.right if right is None else right,
        offset or inherited.offset,
        unit or inherited.unit,
        inherited.explicit if explicit is None else explicit,
    )


def _check_pattern(element: TimedElement, name: str, pattern: str) -> None:
    """Report a faulty pattern. That one finding stands for all the times that it leaves unreadable."""
    from temporal_models.time.patterns import duration_pattern, point_pattern

    try:
        (point_pattern if name == POINT_PATTERN else duration_pattern)(pattern)
    except PatternError as error:
        repair = "whatever is written in it is treated as absent"
        element.report("bad-time", name, pattern, f": {error}", repair, "use Java's letters, as in dd.MM.yyyy HH:mm")


def _type(element: TimedElement, name: str, known: tuple[str, ...]) -> str | None:
    text = element.attributes.get(name)
    if text is None:
        return None
    kind = text.strip().rpartition(":")[2]
    if text.strip() in simple_type_of(name):
        meant = MEANINGS.meaning("PointType" if name == POINT_TYPE else "DurationType", kind)
        return meant or refuse_meaningless(name, text, element.where, element.findings)
    if kind == "datetime" and "dateTime" in known:
        element.report("dialect-type-name", name, text, ", where XML Schema writes dateTime")
        return "dateTime"
    hint = suggestion(kind, known) or f"the types are {', '.join(known)}"
    repair = f"{_INHERITED}, and a point that does not fit it is dropped" if name == POINT_TYPE else _INHERITED
    element.report("bad-value", name, text, ", which is not one of its types", repair, hint)
    return None


# The declared types describe the graph's numbers, while these two are on the calendar. So they are read in XML
# Schema's spelling, unless the notation is one that can only be meant for them.


def _offset(element: TimedElement, notation: Notation) -> Point | None:
    text = element.attributes.get(OFFSET)
    if text is None:
        return None
    element.notation = Notation(point_pattern=notation.for_points)
    if notation.point_type in ("gYear", "gYearMonth"):
        element.notation = notation
    point = element.point(OFFSET, text, _INHERITED, any_timeline=True)
    if point is None or (point.timeline == "calendar" and point.every is None):
        return point
    hint = "write the instant of time 0, such as 1970-01-01T00:00:00Z"
    element.report("bad-time", OFFSET, text, ", which is not an instant on the calendar", _INHERITED, hint)
    return None


def _unit(element: TimedElement, notation: Notation) -> Duration | None:
    text = element.attributes.get(UNIT)
    if text is None:
        return None
    element.notation = Notation(duration_pattern=notation.for_lengths)
    unit = element.length(UNIT, text, _INHERITED, "calendar")
    if not isinstance(unit, Duration):
        return None
    if unit.sign <= 0:
        element.report("bad-time", UNIT, text, ", which is not positive", _INHERITED, "write one such as PT1S")
        return None
    return unit


Mapped = tuple[datetime, str]


class Mappings:
    """Finds a document's one mapping to the calendar: the `time.offset` and `time.unit` that its times are under."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._declared: tuple[Settings, Place] | None = None
        self._used: Mapped | None = None
        self._is_void = False
        self._reported = False

    @property
    def mapping(self) -> Mapped | None:
        if self._is_void:
            return None
        return self._used or (self._declared and _mapping(self._declared[0]))

    def declare(self, settings: Settings, where: Located) -> None:
        self._declared = settings, where.place()

    def use(self, settings: Settings, timeline: Timeline, where: Located) -> None:
        """Take note of a time that is stated under these settings."""
        if settings.offset is None and settings.unit is None:
            return
        mapping = _mapping(settings)
        if timeline == "calendar":
            self._void("time.offset and time.unit have no effect on calendar time", where, "remove them")
        elif mapping is None:
            self._note_half(settings, where)
        elif self._used is None:
            self._used = mapping
        elif mapping != self._used:
            first, second = (f"{origin.isoformat()} and {unit}" for origin, unit in (self._used, mapping))
            fault = f"some times have the time.offset and time.unit {first}, and others {second}, so neither is kept"
            self._void(fault, where, "a graph has one mapping to the calendar: state it once, on the root")

    def finish(self) -> None:
        if self._declared is not None and self.mapping is None and not self._reported:
            self._note_half(*self._declared)

    def _note_half(self, settings: Settings, where: Located) -> None:
        given, missing = ("offset", "unit") if settings.unit is None else ("unit", "offset")
        self._note(f"time.{given} has no effect without time.{missing}", where, f"add time.{missing}")

    def _void(self, message: str, where: Located, hint: str) -> None:
        if not self._is_void:
            self._is_void, self._reported = True, False
            self._note(message, where, hint)

    def _note(self, message: str, where: Located, hint: str) -> None:
        if not self._reported:
            self._reported = True
            self._findings.add("ignored-time", message, where, hint=hint)

    def excuse(self) -> None:
        """Report nothing more: the offset or the unit was unreadable, and has had its own finding."""
        self._reported = True


def _mapping(settings: Settings) -> Mapped | None:
    if settings.offset is None or settings.unit is None:
        return None
    position, offset = int(settings.offset.position), settings.offset.offset
    local = to_datetime(position + offset)
    return local.replace(tzinfo=timezone(timedelta(microseconds=offset))), str(settings.unit)
