"""The points and intervals that one element declares."""

from typing import Final

from temporal_models.formats.graphml.timing.notation import (
    END,
    ENDS,
    LENGTH,
    LENGTHS,
    POINT,
    POINTS,
    START,
    STARTS,
    Point,
    TimedElement,
    split_list,
)
from temporal_models.formats.graphml.timing.settings import Settings
from temporal_models.model.rule_declarations import Bounds
from temporal_models.rules.bounds import between, sides_of
from temporal_models.time.cuts import AFTER, BEFORE, NO_END, NO_START, Cut, instant
from temporal_models.time.durations import Duration, Length, shift
from temporal_models.time.instants import DAY, FIRST, LAST
from temporal_models.time.numbers import add
from temporal_models.time.recurrence.rules import Piece

_DROPPED: Final = "it is dropped"
_OMITTED: Final = "that bound is omitted"
_SINGLE: Final = (START, END, LENGTH)
_LISTED: Final = (STARTS, ENDS, LENGTHS)
_CYCLE_START: Final = 10_957 * DAY  # 2000-01-01, where the points of cyclic types are placed


class Extent:
    """Reads the explicit lifetime of an element as pieces, none of them empty."""

    def __init__(self, element: TimedElement, settings: Settings, rule: Bounds) -> None:
        self.pieces: list[Piece] = []
        self.texts: list[str | None] = []
        """The spelling of each piece's start and end."""
        self.every: Duration | None = None
        """The cycle, if the points are times of day or the like."""
        self.is_damaged = False
        """Whether a point or a bound was lost, which has had its finding."""
        self._element = element
        self.is_emptied = False
        """Whether a reversed interval came to nothing."""
        self._rule = rule
        self._left, self._right = settings.left, settings.right
        self._sides = sides_of(rule, settings.left, settings.right)
        attributes = element.attributes
        points = [(POINT, attributes[POINT])] if POINT in attributes else []
        for name, text in points + [(POINTS, text) for text in self._list(POINTS) or ()]:
            if point := element.point(name, text, _DROPPED):
                self._add_point(point, text)
            else:
                element.faulty = True
        self._read_lists()
        start, end, length = map(attributes.get, _SINGLE)
        if end is not None and length is not None:
            self._note_both(END, LENGTH)
        if (start, end, length) != (None, None, None):
            self._read_interval(_SINGLE, start, end, length)
        self.is_damaged = self.is_damaged or element.faulty

    def _list(self, name: str) -> list[str] | None:
        element = self._element
        text = element.attributes.get(name)
        if text is None:
            return None
        items = split_list(text, element.notation.for_lengths if name == LENGTHS else element.notation.for_points)
        if len(items) > element.findings.options.limits.pieces:
            element.findings.exceed("pieces", f"the number of items in {name}", element.where)
        return items

    def _read_lists(self) -> None:
        element = self._element
        starts, ends, lengths = map(self._list, _LISTED)
        if starts is None and ends is None and lengths is None:
            return
        if ends is not None and lengths is not None:
            self._note_both(ENDS, LENGTHS)
        other, others = (LENGTHS, lengths) if ends is None and lengths is not None else (ENDS, ends)
        if len(starts or ()) != len(others or ()):
            name, partner, found = (STARTS, other, others) if starts is not None else (other, STARTS, None)
            count = len(starts if starts is not None else others or ())
            fault = f" with {count:,} item{'s' * (count != 1)}, but "
            fault += f"no {partner}" if found is None else f"{partner} has {len(found):,}"
            repair = "the pairs that exist are used"
            if found is not None or not element.is_misspelt:
                element.report("list-length-mismatch", name, element.attributes[name], fault, repair)
            element.faulty = True
        for start, second in zip(starts or (), others or (), strict=False):
            self._read_interval(_LISTED, start, *((second, None) if other == ENDS else (None, second)))

    def _note_both(self, end: str, length: str) -> None:
        fault = f" as well as {end}, which wins"
        self._element.report("end-and-length", length, self._element.attributes[length], fault)

    def _read_interval(self, named: tuple[str, ...], first: str | None, last: str | None, span: str | None) -> None:
        element = self._element
        repair = _OMITTED if named is _SINGLE else "that interval is dropped"
        start = end = None
        good = True
        if first is not None and not element.infinity(named[0], first, allowed=(-1,)):
            start = element.point(named[0], first, repair)
            good = start is not None
        if last is not None:
            if not element.infinity(named[1], last, allowed=(1,)):
                end = element.point(named[1], last, repair)
                good = good and end is not None
        elif span is not None and good:
            endless = element.infinity(named[2], span, allowed=(-1, 1))
            if start is None and not (first is not None and endless > 0):
                if not element.is_misspelt:
                    element.report("bad-time", named[2], span, ", but no start", repair, f"give it a {named[0]}")
                good = False
            elif start is not None and endless < 0:
                self._add(NO_START, (start.position, BEFORE if self._right is False else AFTER), None, first, start)
                return
            elif start is not None and not endless:
                length = element.length(named[2], span, repair, start.timeline)
                if length is not None and self._add_length(start, length, first, named[2], span, repair):
                    return
                good = False
        self.is_damaged = self.is_damaged or not good
        if good or named is _SINGLE:
            self._add_bounds(start, end, first, last, named[1])
        else:
            element.faulty = True

    def _add_length(self, start: Point, length: Length, first: str | None, name: str, text: str, repair: str) -> bool:
        duration = length if isinstance(length, Duration) else None
        if isinstance(length, Duration):
            reached = shift(int(start.position), length, start.offset)
            if not FIRST <= reached <= LAST:
                fault = ", which leaves the years 1 to 9999"
                self._element.report("bad-time", name, text, fault, repair, "shorten it, or leave it out")
                return False
            end = start._replace(position=reached)
        else:
            end = start._replace(position=add(start.position, length))
        if end.position == start.position:
            self._add_instant(start, first, name, text)
        elif end.position > start.position:
            self._add(self._opening(start), self._closing(end), first, None, start, length=duration)
        else:
            low = (end.position, BEFORE if self._left else AFTER)
            high = (start.position, BEFORE if self._right is False else AFTER)
            self._add(low, high, None, first, start, length=duration)
        return True

    def _add_bounds(
        self, start: Point | None, end: Point | None, first: str | None, last: str | None, name: str
    ) -> None:
        some = start or end
        if some is not None and some.every is not None:
            start, end = _within_cycle(start, end, some, some.every)
        if start is None or end is None:
            low, high = self._opening(start), self._closing(end)
            self._add(low, high, first if start else None, last if end else None, some)
        elif start.position == end.position:
            self._add_instant(start, first, name, last or first or "")
        else:
            element = self._element
            times = instant(start.position), instant(end.position)
            spans, is_faulty = between(times, (first, last), self._sides, self._rule, element.findings, element.where)
            element.faulty = element.faulty or is_faulty
            self.is_emptied = self.is_emptied or not spans
            for low, high in spans:
                has_start, has_end = low != NO_START, high != NO_END
                texts = first if has_start else None, last if has_end else None
                self._add(low, high, *texts, start if has_start else end, end if has_end else None)

    def _add_instant(self, start: Point, first: str | None, name: str, text: str) -> None:
        self._element.report("zero-length", name, text, ", so the interval has no length and is read as a point")
        self._add_point(start, first)

    def _add_point(self, point: Point, text: str | None) -> None:
        self._add((point.position, BEFORE), (point.position, AFTER), text, text, point)

    def _opening(self, start: Point | None) -> Cut:
        return NO_START if start is None else instant(start.position)[self._sides[0]]

    def _closing(self, end: Point | None) -> Cut:
        return NO_END if end is None else instant(end.position)[self._sides[1]]

    def _add(
        self,
        low: Cut,
        high: Cut,
        first: str | None,
        last: str | None,
        start: Point | None,
        end: Point | None = None,
        length: Duration | None = None,
    ) -> None:
        offset = start.offset if start else 0
        self.pieces.append(Piece(low, high, offset, end.offset if end else offset, length))
        self.texts += (first, last)
        if start is not None and start.every is not None:
            self.every = start.every


def _within_cycle(start: Point | None, end: Point | None, some: Point, every: Duration) -> tuple[Point, Point]:
    """An omitted bound is the edge of the day, month or year. An end before the start lies in the next cycle."""
    edge = _CYCLE_START - some.offset
    start = start or some._replace(position=edge)
    end = end or some._replace(position=shift(edge, every, some.offset))
    while end.position < start.position:
        later = shift(int(end.position), every, end.offset)
        if shift(later, every.times(-1), end.offset) == end.position:
            end = end._replace(position=later)
        else:  # the next cycle lacks that day, so the start goes back instead
            start = start._replace(position=shift(int(start.position), every.times(-1), start.offset))
    return start, end
