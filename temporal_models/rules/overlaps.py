"""Finding intervals that overlap, in one sort."""

from collections.abc import Callable, Iterable

from temporal_models.time.cuts import NO_START, Cut, meets
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of, from_cuts

Numbered = tuple[Cut, Cut, int]
"""The start and end of an interval, and the number of the entry that it belongs to."""


def first_overlap(
    intervals: Iterable[Numbered], within: Lifetime = ALWAYS, is_endpoint: Callable[[Cut, Cut], bool] | None = None
) -> tuple[int, int] | None:
    """The numbers of two entries that share time in `within`, lower first.

    `is_endpoint` is asked about the start of one interval and the end of an earlier one, and may excuse that overlap.
    """
    reach, holder = NO_START, -1
    for start, end, number in sorted(intervals):
        if start < reach and not (is_endpoint and is_endpoint(start, reach)) and _meets(within, start, min(end, reach)):
            return min(holder, number), max(holder, number)
        if end > reach:
            reach, holder = end, number
    return None


def _meets(lifetime: Lifetime, start: Cut, end: Cut) -> bool:
    if not lifetime.is_recurrent:
        return meets(cuts_of(lifetime), start, end)
    try:
        return not lifetime.isdisjoint(from_cuts((start, end), lifetime.timeline))
    except NeedsWindowError:
        return False
