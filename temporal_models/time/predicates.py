"""Gradoop's temporal predicates, for lifetimes with gaps and with open or closed ends.

Each `_accepts` compares cuts, so on `[f,t)` it is Gradoop's formula, and a closed end counts as a member.
"""

from collections.abc import Iterator

from temporal_models.time.cuts import BEFORE, EVERYTHING, NO_END, NO_START, Cut, Span, spans
from temporal_models.time.errors import TimelineError
from temporal_models.time.instants import FIRST, LAST, format_instant
from temporal_models.time.lifetime import Lifetime, LifetimeLike, from_cuts
from temporal_models.time.numbers import add, format_number, multiply
from temporal_models.time.points import TimeLike, Timeline, common_timeline, format_time, to_position


class Predicate:
    """A question about one interval. A lifetime matches if one of its maximal intervals does."""

    __slots__ = ("_a", "_b", "_timeline")
    _a: Cut
    _b: Cut
    _timeline: Timeline | None

    def matches(self, lifetime: LifetimeLike) -> bool:
        """Whether one of the maximal intervals of `lifetime` passes.

        >>> CreatedIn(4, 6).matches("{[1,3),[5,9)}"), AsOf(3).matches("{[1,3),[5,9)}")
        (True, False)
        """
        return self._matches(Lifetime(lifetime))

    def _matches(self, lifetime: Lifetime) -> bool:
        if lifetime._timeline != self._timeline:
            self._check_timeline(lifetime)
        if lifetime.is_recurrent:
            return any(self._accepts(*span) for span in _first_intervals(lifetime, *self._searched()))
        cuts = lifetime._cuts
        if len(cuts) == 2:
            return self._accepts(cuts[0], cuts[1])
        return any(self._accepts(*span) for span in spans(cuts))

    def _check_timeline(self, lifetime: Lifetime) -> None:
        if lifetime._timeline is None or self._timeline is None:
            return
        way_out = "the graph's time is numeric, so give numbers"
        if self._timeline == "numeric":
            way_out = "the graph's time is on the calendar, so give a date or a time"
            number = next(cut[0] for cut in self._arguments() if cut not in EVERYTHING)
            if FIRST <= (micros := multiply(number, 1000)) <= LAST:
                instant = format_instant(int(micros), dates=False)
                way_out += f'; if {format_number(number)} is milliseconds since 1970, write "{instant}"'
        raise TimelineError(f"{TimelineError()}: {way_out}")

    def _accepts(self, start: Cut, end: Cut) -> bool:
        raise NotImplementedError

    def _searched(self) -> Span:
        """The time in which to look for a passing interval of a recurrence, so that the rest need not be listed.

        If any interval passes, one of the first two that reach into this time does, even when cut to it.
        """
        return min(self._a, self._b), _moved(max(self._a, self._b), 1)

    def _arguments(self) -> tuple[Cut, ...]:
        return self._a, self._b

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Predicate):
            return NotImplemented
        return (type(self), self._timeline, self._arguments()) == (type(other), other._timeline, other._arguments())

    def __hash__(self) -> int:
        return hash((type(self), self._arguments()))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(self._spell, self._arguments()))})"

    def _spell(self, cut: Cut) -> str:
        if cut in EVERYTHING:
            return "'-inf'" if cut == NO_START else "'inf'"
        text = format_time(cut[0], self._timeline)
        return repr(text) if self._timeline == "calendar" else text


class All(Predicate):
    """Every element, even one that is never alive."""

    __slots__ = ()

    def __init__(self) -> None:
        self._timeline = None

    def _matches(self, lifetime: Lifetime) -> bool:
        return True

    def _arguments(self) -> tuple[Cut, ...]:
        return ()


class AsOf(Predicate):
    """Alive at `time`."""

    __slots__ = ()

    def __init__(self, time: TimeLike) -> None:
        self._a, self._timeline = _cut_before(time)
        self._b = self._a

    def _matches(self, lifetime: Lifetime) -> bool:
        if lifetime._timeline != self._timeline:
            self._check_timeline(lifetime)
        return lifetime._holds_after(self._a) if self._timeline else super()._matches(lifetime)

    def _accepts(self, start: Cut, end: Cut) -> bool:
        return start <= self._a < end

    def _arguments(self) -> tuple[Cut, ...]:
        return (self._a,)


class _Ranged(Predicate):
    __slots__ = ()

    def __init__(self, start: TimeLike | None, end: TimeLike | None) -> None:
        """`start` and `end` are times, or `None` for no bound.

        As in Gradoop, a start after the end is not refused: the formula applies as it stands.
        """
        self._a, first = (NO_START, None) if start is None else _cut_before(start)
        self._b, second = (NO_END, None) if end is None else _cut_before(end)
        self._timeline = common_timeline(first, second)


class FromTo(_Ranged):
    """Alive at some time in `[start,end)`."""

    __slots__ = ()

    def _accepts(self, start: Cut, end: Cut) -> bool:
        return start < self._b and end > self._a


class Between(_Ranged):
    """Alive at some time in `[start,end]`."""

    __slots__ = ()

    def _accepts(self, start: Cut, end: Cut) -> bool:
        return start <= self._b and end > self._a


class ContainedIn(_Ranged):
    """An interval lies wholly within `[start,end]`."""

    __slots__ = ()

    def _accepts(self, start: Cut, end: Cut) -> bool:
        return self._a[0] <= start[0] and end[0] <= self._b[0]


class ValidDuring(_Ranged):
    """Alive throughout `[start,end)`."""

    __slots__ = ()

    def _accepts(self, start: Cut, end: Cut) -> bool:
        return start <= self._a and self._b <= end


class CreatedIn(_Ranged):
    """An interval has its lower bound in `[start,end]`."""

    __slots__ = ()

    def _accepts(self, start: Cut, end: Cut) -> bool:
        return self._a[0] <= start[0] <= self._b[0]


class DeletedIn(_Ranged):
    """An interval has its upper bound in `[start,end]`."""

    __slots__ = ()

    def _accepts(self, start: Cut, end: Cut) -> bool:
        return self._a[0] <= end[0] <= self._b[0]


class Overlaps(_Ranged):
    """Shares a time with `[start,end)`. Unlike `FromTo`, it matches nothing if that is empty."""

    __slots__ = ()

    def _accepts(self, start: Cut, end: Cut) -> bool:
        return max(start, self._a) < min(end, self._b)


class Precedes(_Ranged):
    """An interval lies wholly before `[start,end)`."""

    __slots__ = ()

    def _accepts(self, start: Cut, end: Cut) -> bool:
        return end <= self._a

    def _searched(self) -> Span:
        return NO_START, _moved(self._a, 1)


class Succeeds(_Ranged):
    """An interval lies wholly after `[start,end)`."""

    __slots__ = ()

    def _accepts(self, start: Cut, end: Cut) -> bool:
        return start >= self._a and start >= self._b

    def _searched(self) -> Span:
        return max(self._a, self._b), NO_END


def _cut_before(time: TimeLike) -> tuple[Cut, Timeline | None]:
    position, timeline = to_position(time)
    if timeline is None:
        return NO_START if position < 0 else NO_END, None
    return (position, BEFORE), timeline


def _moved(cut: Cut, steps: int) -> Cut:
    return cut if cut in EVERYTHING else (add(cut[0], steps), BEFORE)


def _first_intervals(lifetime: Lifetime, low: Cut, high: Cut) -> Iterator[Span]:
    """The first two intervals of a recurrent lifetime that reach `low`, cut at `high`, without listing the rest.

    One that began before `low` is given some earlier start, since no predicate asks how much earlier.
    """
    if low in EVERYTHING and low == high:  # only an interval without a bound answers, and an endless series has none
        if low not in (~lifetime).hull()._cuts:
            yield from spans(lifetime.hull()._cuts)
        return
    start = _moved(low, -1) if low != NO_START and lifetime._holds_before(low) else _next_time(lifetime, low, high)
    for _ in range(2):
        if start is None:
            return
        end = _next_time(~lifetime, max(start, low), high) or high
        if end == NO_START:  # endless to the left, so there are whole intervals as early as one likes
            last = (0, BEFORE) if high == NO_END else high
            yield _moved(last, -3), _moved(last, -2)
            return
        yield start, end
        start = _next_time(lifetime, end, high)


def _next_time(lifetime: Lifetime, low: Cut, high: Cut) -> Cut | None:
    cuts = (lifetime & from_cuts((low, high), lifetime._timeline)).hull()._cuts if low < high else ()
    return cuts[0] if cuts else None
