"""An element as a series of versions, each one interval with fixed values, for formats that have nothing else."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.elements import Element
from temporal_models.time.cuts import NO_START, Cut, spans
from temporal_models.time.frozen import EMPTY, FrozenMap
from temporal_models.time.history import History, from_entries, is_dormant
from temporal_models.time.lifetime import NEVER, Lifetime, cuts_of, from_cuts
from temporal_models.time.overlay import Entry, may_have_time, overlay_for
from temporal_models.time.points import Timeline
from temporal_models.time.values import identity

Version = tuple[Lifetime, dict[str, Any]]


def joined(versions: Sequence[Version]) -> tuple[Lifetime, Mapping[str, History[Any]]]:
    """The lifetime and the histories of an element with these versions. Where they overlap, the last wins."""
    if len(versions) == 1 and may_have_time(versions[0][0]):
        lifetime, values = versions[0]
        histories = {name: from_entries(((lifetime, value),)) for name, value in values.items()}
        return lifetime, FrozenMap(histories) if histories else EMPTY
    entries: dict[str, list[Entry]] = {}
    for lifetime, values in versions:
        for name, value in values.items():
            entries.setdefault(name, []).append((lifetime, value))
    whole = Lifetime.union_of([lifetime for lifetime, _ in versions])
    return whole, frozen_attributes({name: from_entries(overlay_for(whole, each)) for name, each in entries.items()})


def compete(versions: Sequence[Version]) -> bool:
    """Whether two versions overlap and have different values."""
    if len(versions) < 2 or not any(values for _, values in versions):
        return False
    reach, holder = NO_START, None
    for lifetime, values in sorted((each for each in versions if each[0]), key=lambda each: cuts_of(each[0])):
        (start, end), state = cuts_of(lifetime), identity(FrozenMap(values))
        if start < reach and state != holder:
            return True
        if end > reach:
            reach, holder = end, state
    return False


def versions_of(element: Element, timeline: Timeline | None, breaks: Iterable[Sequence[Cut]] = ()) -> list[Version]:
    """An element's versions in order of time, split where a value changes and at each sorted series of `breaks`.

    An element that is never alive has one version, with no time.
    """
    cuts = cuts_of(element.lifetime)
    if not cuts:
        return [(NEVER, {name: each.values()[0] for name, each in element.attributes.items() if is_dormant(each)})]
    timed = [
        (name, value, cuts_of(lifetime))
        for name, history in element.attributes.items()
        for lifetime, value in history.items()
    ]
    changes = sorted({cut for _, _, held in timed if held is not cuts for cut in held})
    series = [each for each in (changes, *breaks) if each]
    pieces: list[tuple[Cut, Cut]] = []
    for start, end in spans(cuts):
        inner = {cut for each in series for cut in each[bisect_right(each, start) : bisect_left(each, end)]}
        pieces += pairwise((start, *sorted(inner), end))
    versions: list[Version] = [(from_cuts(piece, timeline), {}) for piece in pieces]
    starts = [start for start, _ in pieces]
    for name, value, held in timed:
        for start, end in spans(held):
            for index in range(bisect_left(starts, start), bisect_left(starts, end)):
                versions[index][1][name] = value
    return versions
