"""The time attributes that pass down the tree until they are overridden."""

from typing import NamedTuple

from temporal_models.diagnostics.text import suggestion
from temporal_models.formats.graphml.meanings import MEANINGS
from temporal_models.formats.graphml.timing import names
from temporal_models.formats.graphml.timing.element import TimedElement, simple_type_of
from temporal_models.formats.graphml.timing.notation import DURATION_TYPES, POINT_TYPES, Notation, Point
from temporal_models.time.durations import Duration
from temporal_models.time.errors import PatternError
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
    point_type = _type(element, names.POINT_TYPE, POINT_TYPES)
    notation = Notation(
        point_type or above.point_type,
        _type(element, names.DURATION_TYPE, DURATION_TYPES) or above.duration_type,
        attributes.get(names.POINT_PATTERN, above.point_pattern),
        attributes.get(names.DURATION_PATTERN, above.duration_pattern),
        point_type is None and (names.POINT_TYPE in attributes or above.has_bad_type),
    )
    if notation.for_points is None:
        element.ignore(names.POINT_PATTERN, f"under the point type {notation.point_type}; it serves the type string")
    if notation.for_lengths is None:
        element.ignore(names.DURATION_PATTERN, f"under the type {notation.duration_type}; it serves the type string")
    if notation.for_points not in (None, above.for_points):
        _check_pattern(element, names.POINT_PATTERN, notation.for_points or "")
    if notation.for_lengths not in (None, above.for_lengths):
        _check_pattern(element, names.DURATION_PATTERN, notation.for_lengths or "")
    left, right, explicit = map(element.typed, (names.LEFT, names.RIGHT, names.EXPLICIT))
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
    """One finding stands for all the times that a faulty pattern leaves unreadable."""
    from temporal_models.time.patterns import duration_pattern, point_pattern

    try:
        (point_pattern if name == names.POINT_PATTERN else duration_pattern)(pattern)
    except PatternError as error:
        repair = "whatever is written in it is treated as absent"
        element.report("bad-time", name, pattern, f": {error}", repair, "use Java's letters, as in dd.MM.yyyy HH:mm")


def _type(element: TimedElement, name: str, known: tuple[str, ...]) -> str | None:
    text = element.attributes.get(name)
    if text is None:
        return None
    kind = text.strip().rpartition(":")[2]
    if text.strip() in simple_type_of(name):
        meant = MEANINGS.meaning("PointType" if name == names.POINT_TYPE else "DurationType", kind)
        return meant or refuse_meaningless(name, text, element.where, element.findings)
    if kind == "datetime" and "dateTime" in known:
        element.report("dialect-type-name", name, text, ", where XML Schema writes dateTime")
        return "dateTime"
    hint = suggestion(kind, known) or f"the types are {', '.join(known)}"
    repair = f"{_INHERITED}, and a point that does not fit it is dropped" if name == names.POINT_TYPE else _INHERITED
    element.report("bad-value", name, text, ", which is not one of its types", repair, hint)
    return None


# The declared types describe the graph's numbers, while these two are on the calendar. So they are read in XML
# Schema's spelling, unless the notation is one that can only be meant for them.


def _offset(element: TimedElement, notation: Notation) -> Point | None:
    text = element.attributes.get(names.OFFSET)
    if text is None:
        return None
    element.notation = Notation(point_pattern=notation.for_points)
    if notation.point_type in ("gYear", "gYearMonth"):
        element.notation = notation
    point = element.point(names.OFFSET, text, _INHERITED, any_timeline=True)
    if point is None or (point.timeline == "calendar" and point.every is None):
        return point
    hint = "write the instant of time 0, such as 1970-01-01T00:00:00Z"
    element.report("bad-time", names.OFFSET, text, ", which is not an instant on the calendar", _INHERITED, hint)
    return None


def _unit(element: TimedElement, notation: Notation) -> Duration | None:
    text = element.attributes.get(names.UNIT)
    if text is None:
        return None
    element.notation = Notation(duration_pattern=notation.for_lengths)
    unit = element.length(names.UNIT, text, _INHERITED, "calendar")
    if not isinstance(unit, Duration):
        return None
    if unit.sign <= 0:
        element.report("bad-time", names.UNIT, text, ", which is not positive", _INHERITED, "write one such as PT1S")
        return None
    return unit
