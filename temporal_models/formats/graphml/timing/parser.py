"""`TimeParser`: from the time attributes of an element to the time that it states."""

from collections.abc import Mapping
from operator import itemgetter
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.limits import Limits
from temporal_models.formats.graphml.timing.extent import Extent
from temporal_models.formats.graphml.timing.notation import (
    END,
    ENDS,
    EXTENT,
    LENGTH,
    LENGTHS,
    OFFSET,
    POINT,
    POINTS,
    RECURRENCE,
    SETTINGS,
    START,
    STARTS,
    TIME_NAMES,
    UNIT,
    Notation,
    TimedElement,
)
from temporal_models.formats.graphml.timing.settings import Mappings, Settings, read_settings
from temporal_models.model.rule_declarations import Bounds
from temporal_models.rules.bounds import UNSTATED, Stated, sides_of, sound_stated, stated_intervals
from temporal_models.rules.last_wins import Change
from temporal_models.time.cuts import BEFORE, EVERYTHING, NO_END, Cut, Span, is_canonical
from temporal_models.time.durations import Duration
from temporal_models.time.errors import TimeError
from temporal_models.time.instants import LAST, parse_usual_instant
from temporal_models.time.numbers import Number, add
from temporal_models.time.points import Timeline
from temporal_models.xml.known_times import LONGEST_NUMBER, KnownTimes, decimal_position
from temporal_models.xml.records import Record

_MOST_SETTINGS: Final = 1024
_MOST_REMEMBERED: Final = 1 << 13
_FRACTIONAL: Final = (None, "decimal", "float", "double")
_CHANGE: Final = Notation(point_type="long")

# The time attributes that can take the quick test: the one that has the starts, and the one with the ends or lengths.
_ROLES: Final[Mapping[frozenset[str], tuple[str, str]]] = {
    frozenset({START}): (START, END),
    frozenset({END}): (START, END),
    **{frozenset(pair): pair for pair in [(POINT, POINT), (START, END), (START, LENGTH)]},
    **{frozenset(pair): pair for pair in [(POINTS, POINTS), (STARTS, ENDS), (STARTS, LENGTHS)]},
}


class _Spellings:
    """The points and lengths that raise no finding under one notation."""

    def __init__(self, notation: Notation, timeline: Timeline, limits: Limits) -> None:
        self.timeline = timeline
        self.has_patterns = notation.point_pattern is not None or notation.duration_pattern is not None
        self._lengths: dict[str, Number] = {}
        self._notation = notation
        self._limits = limits
        self.points = KnownTimes(self._position)
        if notation.for_points is not None:
            return
        if timeline == "calendar" and notation.point_type in (None, "dateTime"):
            self.points.position = parse_usual_instant
        elif timeline == "numeric" and notation.point_type in _FRACTIONAL and limits.digits >= LONGEST_NUMBER:
            self.points.position = decimal_position

    def interval(self, plan: "_Plan", start: str | None, other: Any) -> Span:
        """A point, or an interval that has a length, from a start and an end or length. Else a `KeyError`."""
        points = self.points
        first = points.spans.get(start) or points.read(start)
        if plan.is_point:
            return first
        start_side, end_side = plan.sides
        if plan.has_length:
            reached = add(first[0][0], self._lengths.get(other) or self._length(other))
            if self.timeline == "calendar" and reached > LAST:
                raise KeyError(other)
            return first[start_side], (reached, end_side)
        last = points.spans.get(other) or points.read(other)
        if start is not None and other is not None and first[0][0] >= last[0][0]:
            raise KeyError(other)
        return first[start_side], last[end_side]

    def _length(self, text: str) -> Number:
        """A positive length that is the same from any start, or a `KeyError`."""
        try:
            length, truncated = self._notation.length(text, self._limits)
        except TimeError:
            raise KeyError(text) from None
        if truncated or isinstance(length, Duration) != (self.timeline == "calendar"):
            raise KeyError(text)
        if isinstance(length, Duration):
            length = 0 if length.months else length.micros
        if length <= 0:
            raise KeyError(text)
        if len(self._lengths) < _MOST_REMEMBERED:
            self._lengths[text] = length
        return length

    def _position(self, text: str) -> Number | None:
        try:
            point = self._notation.point(text, self._limits)
        except TimeError:
            return None
        return (
            None if point.timeline != self.timeline or point.every or point.loose or point.truncated else point.position
        )


class _Plan:
    """How the elements of one form state their time, under the settings that the last of them inherited."""

    __slots__ = (
        "end",
        "has_length",
        "is_listed",
        "is_point",
        "known",
        "settings",
        "sides",
        "spellings",
        "start",
        "texts_of",
    )

    def __init__(self, used: frozenset[str], rule: Bounds, settings: Settings, spellings: _Spellings | None) -> None:
        self.settings = settings
        self.texts_of = itemgetter(*used) if used else None
        self.known: dict[object, tuple[Stated, Settings]] = {}
        self.spellings = spellings if used in _ROLES else None
        self.start, self.end = _ROLES.get(used, (START, END))
        self.is_point, self.is_listed = self.start == self.end, self.start in (POINTS, STARTS)
        self.has_length = self.end in (LENGTH, LENGTHS)
        if self.is_listed and spellings is not None and spellings.has_patterns:
            self.spellings = None
        start_side, end_side = (0, 1) if self.is_point else sides_of(rule, settings.left, settings.right)
        self.sides = start_side if self.start in used else 0, end_side if self.end in used else 1


class TimeParser:
    """Reads the times of one document, which all lie on one timeline."""

    def __init__(self, findings: Findings, rules: Mapping[str, Bounds] | None = None) -> None:
        """`rules` has the `Bounds` that the model of each tag declares."""
        self.timeline: Timeline | None = None
        self.mappings = Mappings(findings)
        self._findings = findings
        self._rules = rules or {}
        self._limits = findings.options.limits
        self._spellings: dict[Settings, _Spellings] = {}

    def read(self, record: Record, inherited: Settings) -> tuple[Stated, Settings]:
        """The time that an element states, and the settings that its children inherit."""
        plan: _Plan | None = record.form.plan
        if plan is None or (plan.settings is not inherited and plan.settings != inherited):
            plan = record.form.plan = self._plan(record, inherited)
        if plan.texts_of is None:
            return UNSTATED, inherited
        texts = plan.texts_of(record.attributes)
        if result := plan.known.get(texts):
            return result
        if plan.spellings is not None and (stated := self._if_sound(plan, plan.spellings, record.attributes)):
            result = stated, inherited
        else:
            findings, known = self._findings.count, len(self._spellings)
            result = self.read_in_full(record.attributes, inherited, self._rules[record.shape.tag], record)
            if len(self._spellings) != known or (plan.spellings is None and not plan.known):
                plan = record.form.plan = self._plan(record, inherited)
            if self._findings.count != findings or (result[1].offset, result[1].unit) != (
                inherited.offset,
                inherited.unit,
            ):
                return result
        if len(plan.known) < _MOST_REMEMBERED:
            plan.known[texts] = result
        return result

    def read_in_full(
        self, attributes: Mapping[str, str], inherited: Settings, rule: Bounds, where: Located
    ) -> tuple[Stated, Settings]:
        """`read`, for an element that may have anything to report."""
        element = TimedElement(attributes, inherited.notation, self.timeline, self._findings, where)
        settings = inherited if SETTINGS.isdisjoint(attributes) else self._override(element, inherited)
        extent = Extent(element, settings, rule)
        if len(extent.pieces) > self._limits.pieces:
            self._findings.exceed("pieces", "the number of intervals in one lifetime", where)
        stated = _stated(extent, element)
        if extent.every is not None or not RECURRENCE.isdisjoint(attributes):
            from temporal_models.formats.graphml.timing.recurring import recurring

            stated = recurring(stated, extent, element)
        if stated.faulty:
            stated = stated.as_faulty(self._findings.last_cost)
        self.timeline = element.timeline
        timeline = stated.lifetime.timeline
        if timeline is not None and settings not in self._spellings:
            self.mappings.use(settings, timeline, where)
            if len(self._spellings) < _MOST_SETTINGS:
                self._spellings[settings] = _Spellings(settings.notation, timeline, self._limits)
        return stated, settings

    def read_change(self, text: str, where: Located) -> Change | None:
        """The time from which GraphML 1.1's `data@time` holds, or `None` after a finding."""
        element = TimedElement({}, _CHANGE, self.timeline, self._findings, where)
        point = element.point("time", text, "it is treated as absent")
        self.timeline = element.timeline
        return point and change_at(point.position, text)

    def _plan(self, record: Record, settings: Settings) -> _Plan:
        """The quick test opens for some settings once a time has been read under them in full."""
        rule = self._rules[record.shape.tag]
        return _Plan(TIME_NAMES & record.form.names, rule, settings, self._spellings.get(settings))

    def _if_sound(self, plan: _Plan, spellings: _Spellings, attributes: Mapping[str, str]) -> Stated | None:
        """The quick test: faultless times that give intervals with a length, or points, apart and in order."""
        start, other = attributes.get(plan.start), attributes.get(plan.end)
        try:
            if not plan.is_listed or start is None or other is None:
                cuts = spellings.interval(plan, start, other)
                return sound_stated(cuts, spellings.timeline, (start, None if plan.has_length else other))
            starts, others = start.split(), other.split()
            if not 0 < len(starts) == len(others) <= self._limits.pieces:
                return None
            listed: list[Cut] = []
            texts: list[str | None] = []
            for start, other in zip(starts, others):  # noqa: B905
                listed += spellings.interval(plan, start, other)
                texts.append(start)
                texts.append(None if plan.has_length else other)
        except KeyError:
            return None
        united = tuple(listed)
        return sound_stated(united, spellings.timeline, texts) if is_canonical(united) else None

    def _override(self, element: TimedElement, inherited: Settings) -> Settings:
        settings = read_settings(element, inherited)
        halves = ((OFFSET, settings.offset), (UNIT, settings.unit))
        if any(name in element.attributes and value is None for name, value in halves):
            self.mappings.excuse()
        if (settings.offset, settings.unit) != (inherited.offset, inherited.unit):
            self.mappings.declare(settings, element.where)
        return settings


def change_at(position: Number, text: str | None = None) -> Change:
    """The time of a value that holds from a position until the next change."""
    cuts = (position, BEFORE), NO_END
    return Change(cuts, cuts, "numeric", (text, None))


def _stated(extent: Extent, element: TimedElement) -> Stated:
    cuts = tuple([cut for piece in extent.pieces for cut in piece[:2]])
    has_only_empty_lists = not element.faulty and not EXTENT.isdisjoint(element.attributes)
    if not (cuts or extent.is_emptied or has_only_empty_lists):
        cuts = EVERYTHING
    return stated_intervals(cuts, tuple(extent.texts), element.timeline, element.faulty)
