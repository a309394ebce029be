"""Last wins: laying timed values over one another."""

from collections.abc import Hashable, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from typing import Any

from temporal_models.time.cuts import Cut, spans
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.lifetime import MANY_RECURRENCES, NEVER, Lifetime, from_cuts, is_unstated
from temporal_models.time.points import common_timeline
from temporal_models.time.values import identity

Entry = tuple[Lifetime, Any]

_MOST_RECURRENCES = 400  # each is taken away from all before it; a value for each day of the year fits


def overlay(entries: Sequence[Entry]) -> tuple[Entry, ...]:
    """Disjoint entries, one for each value, in order of their first time. Where entries overlap, the last wins."""
    if len(entries) == 1:
        return (entries[0],) if may_have_time(entries[0][0]) else ()
    if (apart := gather_if_apart(entries)) is not None:
        return apart
    rules = len([lifetime for lifetime, _ in entries if lifetime.is_recurrent])
    if rules > MANY_RECURRENCES:
        entries = [(lifetime._finite_if_cheap(), value) for lifetime, value in entries]
        rules = sum(lifetime.is_recurrent for lifetime, _ in entries)
    if rules > _MOST_RECURRENCES:
        raise NeedsWindowError(f"one attribute has more than {_MOST_RECURRENCES} values that recur at length")
    return _overlay_rules(entries) if rules else _sweep(entries)


def overlay_for(owner: Lifetime, entries: Sequence[Entry]) -> tuple[Entry, ...]:
    """`overlay`, except that an owner which is never alive keeps the last of the values that have no time."""
    if entries and not may_have_time(owner) and not any(may_have_time(lifetime) for lifetime, _ in entries):
        return (entries[-1],)
    return overlay(entries)


def may_have_time(lifetime: Lifetime) -> bool:
    """Whether a lifetime is not empty. For a recurrence it is also true where a quick look cannot tell."""
    return lifetime._may_have_time()


def may_overlap(entries: Sequence[Entry]) -> bool:
    """Whether two entries share any time. Where one is recurrent it is true without a look."""
    if any(lifetime.is_recurrent for lifetime, _ in entries):
        return True
    intervals = sorted(span for lifetime, _ in entries for span in spans(lifetime._cuts))
    return any(later[0] < earlier[1] for earlier, later in pairwise(intervals))


def surely_within(inner: Lifetime, outer: Lifetime) -> bool:
    """Whether `inner` is a subset of `outer`. It is false also where recurrences leave that undecided."""
    if is_unstated(outer) or inner is outer:
        return True
    try:
        if not (inner.is_recurrent or outer.is_recurrent) and inner._cuts and len(outer._cuts) == 2:
            return outer._cuts[0] <= inner._cuts[0] and inner._cuts[-1] <= outer._cuts[1]
        return inner <= outer
    except NeedsWindowError:
        return False


def gather_if_apart(entries: Sequence[Entry]) -> tuple[Entry, ...] | None:
    """`overlay` for entries that follow one another in time, so that none competes. For any others it gives `None`."""
    last: Cut | None = None
    by_value: dict[Hashable, list[Entry]] = {}
    for entry in entries:
        lifetime = entry[0]
        if lifetime.is_recurrent or lifetime._timeline != entries[0][0]._timeline:
            return None
        cuts = lifetime._cuts
        if not cuts or (last is not None and cuts[0] < last):
            return None
        last = cuts[-1]
        by_value.setdefault(identity(entry[1]), []).append(entry)
    if len(by_value) == len(entries):
        return tuple(entries)
    return tuple([same[0] if len(same) == 1 else (_joined(same), same[0][1]) for same in by_value.values()])


def _joined(entries: Sequence[Entry]) -> Lifetime:
    cuts: list[Cut] = []
    for lifetime, _ in entries:
        if cuts and cuts[-1] == lifetime._cuts[0]:
            cuts[-1:] = lifetime._cuts[1:]
        else:
            cuts += lifetime._cuts
    return from_cuts(tuple(cuts), entries[0][0]._timeline)


def _sweep(entries: Sequence[Entry]) -> tuple[Entry, ...]:
    timeline = None
    waiting = []
    keys = []
    for rank, (lifetime, value) in enumerate(entries):
        if lifetime._timeline != timeline:
            timeline = common_timeline(timeline, lifetime._timeline)
        keys.append(identity(value))
        each = iter(lifetime._cuts)
        for start in each:
            waiting.append((start, -rank, next(each)))
    waiting.sort(reverse=True)
    won: dict[Hashable, tuple[Any, list[Cut]]] = {}
    covering: list[tuple[int, Cut]] = []  # a heap with the last entry on top
    while waiting:
        now = waiting[-1][0]
        while True:
            while waiting and waiting[-1][0] <= now:
                heappush(covering, waiting.pop()[1:])
            while covering and covering[0][1] <= now:
                heappop(covering)
            if not covering:
                break
            negated_rank, until = covering[0]
            if waiting and waiting[-1][0] < until:
                until = waiting[-1][0]
            cuts = won.setdefault(keys[-negated_rank], (entries[-negated_rank][1], []))[1]
            if cuts and cuts[-1] == now:
                cuts[-1] = until
            else:
                cuts += (now, until)
            now = until
    return tuple([(from_cuts(tuple(cuts), timeline), value) for value, cuts in won.values()])


def _overlay_rules(entries: Sequence[Entry]) -> tuple[Entry, ...]:
    """Sweep each run of finite entries, and take later runs and recurrent entries away from it symbolically."""
    runs: list[list[Entry]] = []
    for entry in entries:
        if entry[0].is_recurrent or not runs or runs[-1][0][0].is_recurrent:
            runs.append([])
        runs[-1].append(entry)
    taken = NEVER
    won: dict[Hashable, tuple[Any, list[Lifetime]]] = {}
    for run in reversed(runs):
        for lifetime, value in overlay(run):
            if may_have_time(left := lifetime - taken):
                won.setdefault(identity(value), (value, []))[1].append(left)
        taken |= Lifetime.union_of(lifetime for lifetime, _ in run)
    return in_order([(Lifetime.union_of(parts), value) for value, parts in won.values()])


def in_order(entries: Sequence[Entry]) -> tuple[Entry, ...]:
    """Finite entries by their first time, then recurrent ones by their value, since they may have no first time."""
    finite = sorted((entry for entry in entries if not entry[0].is_recurrent), key=lambda entry: entry[0]._cuts[0])
    return (*finite, *sorted((entry for entry in entries if entry[0].is_recurrent), key=lambda entry: repr(entry[1])))
