"""Set algebra on sorted cuts.

A cut lies just before or just after a position, so open and closed bounds need no special cases: `[1,3)` runs from
`(1, BEFORE)` to `(3, BEFORE)`, and the point 5 from `(5, BEFORE)` to `(5, AFTER)`. A set is a strictly increasing tuple
of cuts that start and end its intervals in turn, and each set has exactly one such tuple.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import Final

from temporal_models.time.instants import DAY, LAST
from temporal_models.time.numbers import Number
from temporal_models.time.points import INFINITY, MINUS_INFINITY, Timeline

Cut = tuple[Number, int]
Cuts = tuple[Cut, ...]
Span = tuple[Cut, Cut]

BEFORE: Final = 0
AFTER: Final = 1
NO_START: Final[Cut] = (MINUS_INFINITY, AFTER)
NO_END: Final[Cut] = (INFINITY, BEFORE)
EVERYTHING: Final[Span] = (NO_START, NO_END)


def calendar_end(micros: int) -> Cut:
    """The cut before an instant. A period that ends with the calendar, as 9999-12-31 does, keeps its last instant."""
    return (micros, BEFORE) if micros <= LAST else (LAST, AFTER)


def spans(cuts: Sequence[Cut]) -> Iterator[Span]:
    """The start and end of each interval."""
    each = iter(cuts)
    return zip(each, each)  # noqa: B905 - the keyword would double the cost


def is_reversed(first: Span, last: Span) -> bool:
    """Whether an interval ends before it starts. Each bound is given as all that its time stands for: see `instant`.

    An interval from a time to the same time is not reversed, even if its open bounds leave it empty.
    """
    return first[0] >= last[1]


def instant(position: Number) -> Span:
    """The span of one point. A step of discrete time, such as a day, has a longer one."""
    return (position, BEFORE), (position, AFTER)


def step_of(timeline: Timeline | None) -> int:
    """The length of one step of discrete time: a day on the calendar, and otherwise 1."""
    return DAY if timeline == "calendar" else 1


def starts_step(cut: Cut, timeline: Timeline | None) -> bool:
    """Whether a cut lies just before a whole number, or on the calendar just before a midnight in UTC."""
    return cut[1] == BEFORE and cut != NO_END and cut[0] == int(cut[0]) and not int(cut[0]) % step_of(timeline)


def is_canonical(cuts: Sequence[Cut]) -> bool:
    """Whether cuts are strictly increasing, so that their intervals are in order, apart and not empty."""
    previous = None
    for cut in cuts:
        if previous is not None and cut <= previous:
            return False
        previous = cut
    return True


def unite(intervals: Iterable[Span]) -> Cuts:
    """The union of intervals in any order. An empty or reversed one adds nothing."""
    united: list[Cut] = []
    for start, end in sorted(intervals):
        if start >= end:
            continue
        if not united or start > united[-1]:
            united += (start, end)
        elif end > united[-1]:
            united[-1] = end
    return tuple(united)


def clip(cuts: Cuts, start: Cut, end: Cut) -> Cuts:
    """The part of a set within one interval. It is the same tuple if nothing is cut."""
    if not cuts or (start <= cuts[0] and cuts[-1] <= end):
        return cuts
    first, last = bisect_right(cuts, start), bisect_left(cuts, end)
    inner = cuts[first:last]
    if first & 1:
        return (start, *inner, end) if last & 1 else (start, *inner)
    return (*inner, end) if last & 1 else inner


def intersect(a: Cuts, b: Cuts) -> Cuts:
    """The time that two sets share. It costs time only for the pieces of the smaller set and of the result."""
    if len(a) < len(b):
        a, b = b, a
    if len(b) == 2:
        return clip(a, b[0], b[1])
    return tuple([cut for start, end in spans(b) for cut in clip(a, start, end)])


def complement(cuts: Cuts) -> Cuts:
    if not cuts:
        return EVERYTHING
    cuts = cuts[1:] if cuts[0] == NO_START else (NO_START, *cuts)
    return cuts[:-1] if cuts[-1] == NO_END else (*cuts, NO_END)


def holds_after(cuts: Cuts, cut: Cut) -> bool:
    """Whether the set has the time just after a cut."""
    return bool(bisect_right(cuts, cut) & 1)


def holds_before(cuts: Cuts, cut: Cut) -> bool:
    """Whether the set has the time just before a cut."""
    return bool(bisect_left(cuts, cut) & 1)


def covers(cuts: Cuts, start: Cut, end: Cut) -> bool:
    """Whether the set has the whole of one interval."""
    index = bisect_right(cuts, start)
    return bool(index & 1) and end <= cuts[index]


def meets(cuts: Cuts, start: Cut, end: Cut) -> bool:
    """Whether the set has any of one interval."""
    index = bisect_right(cuts, start)
    return bool(index & 1) or (index < len(cuts) and cuts[index] < end)
