"""The time of each wave of a panel."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.options import Discrete
from temporal_models.model.graph import TemporalGraph, plain_graph
from temporal_models.time.cuts import AFTER, BEFORE, NO_START, calendar_end, spans
from temporal_models.time.instants import DAY
from temporal_models.time.lifetime import ALWAYS, Lifetime, LifetimeLike, cuts_of, from_cuts
from temporal_models.time.numbers import Number, add, subtract


class Wave(NamedTuple):
    number: int
    """Its position among those given, from 1."""
    graph: TemporalGraph
    time: Lifetime

    def place(self, lifetime: Lifetime) -> Lifetime:
        """What holds for the whole of a wave gets the wave's time. Anything shorter keeps its own, within that."""
        return self.time if self.is_whole(lifetime) else lifetime & self.time

    def is_whole(self, lifetime: Lifetime) -> bool:
        return lifetime is self.graph.lifetime or self.graph.lifetime <= lifetime


def timed_waves(
    graphs: Iterable[TemporalGraph], times: Iterable[LifetimeLike] | None, discrete: Discrete, findings: Findings
) -> list[Wave]:
    """The waves in order of time, or a `ValueError` that says why they have none."""
    if isinstance(graphs, TemporalGraph) or isinstance(times, str):
        raise TypeError("the waves and their times are each a list, with one item for each wave")
    graphs = list(graphs)
    if not graphs:
        raise ValueError("there are no waves to merge")
    if others := [graph for graph in graphs if not isinstance(graph, TemporalGraph)]:
        raise TypeError(f"a wave is a TemporalGraph, not {type(others[0]).__name__}: load each file first")
    graphs = list(map(plain_graph, graphs))
    given = _own_times(graphs) if times is None else list(times)
    if len(given) != len(graphs):
        raise ValueError(f"there are {len(graphs)} waves but {len(given)} times")
    lifetimes = [_lifetime(time) for time in given]
    if len({lifetime.timeline for lifetime in lifetimes} - {None}) > 1:
        raise ValueError("some waves have numeric times and others calendar times: give times on one timeline")
    if not all(lifetimes):
        raise ValueError(f"the time of wave {1 + [*map(bool, lifetimes)].index(False)} is empty")
    are_steps = [times is None or not _is_span(time) for time in given]
    lifetimes = (_as_intervals if discrete == "interval" else _as_instants)(lifetimes, are_steps)
    waves = [Wave(index + 1, *each) for index, each in enumerate(zip(graphs, lifetimes, strict=True))]
    for wave in waves:
        _check_inner_times(wave, findings)
    _note_overlaps(waves, findings)
    return sorted(waves, key=lambda wave: cuts_of(wave.time)[0])


def _own_times(graphs: list[TemporalGraph]) -> list[LifetimeLike]:
    untimed = [number for number, graph in enumerate(graphs, 1) if graph.lifetime == ALWAYS]
    if not untimed:
        return [graph.lifetime for graph in graphs]
    if len(untimed) < len(graphs):
        raise ValueError(f"wave {untimed[0]} has no time, but others have: give the times of all the waves")
    if changing := [number for number, graph in enumerate(graphs, 1) if graph.timeline]:
        raise ValueError(f"wave {changing[0]} is neither static nor a slice: give the times of all the waves")
    return list(untimed)


def _is_span(time: LifetimeLike) -> bool:
    return isinstance(time, Lifetime | tuple | list) or (isinstance(time, str) and time.lstrip()[:1] in ("{", "[", "("))


def _lifetime(time: LifetimeLike) -> Lifetime:
    lifetime = Lifetime(time) if _is_span(time) else Lifetime.point(time)  # type: ignore[arg-type]
    return from_cuts(cuts_of(lifetime), lifetime.timeline)


def _step(lifetime: Lifetime) -> int:
    return DAY if lifetime.timeline == "calendar" else 1


def _starts_a_step(lifetime: Lifetime) -> bool:
    position, side = cuts_of(lifetime)[0]
    return side == BEFORE and position == int(position) and not int(position) % _step(lifetime)


def _as_intervals(lifetimes: list[Lifetime], are_steps: list[bool]) -> list[Lifetime]:
    """Whole numbers and dates last one step. Other moments last until the next; the last repeats that length."""
    points = {
        index: cuts_of(lifetime)[0][0]
        for index, lifetime in enumerate(lifetimes)
        if are_steps[index] and cuts_of(lifetime)[0][0] == cuts_of(lifetime)[-1][0]
    }
    ends: dict[Number, Number] = {point: add(point, _step(lifetimes[index])) for index, point in points.items()}
    if not all(_starts_a_step(lifetimes[index]) for index in points):
        ordered = sorted(ends)
        if len(ordered) == 1:
            return lifetimes
        ends = dict(pairwise([*ordered, add(ordered[-1], subtract(ordered[-1], ordered[-2]))]))
    for index, point in points.items():
        timeline = lifetimes[index].timeline
        end = calendar_end(int(ends[point])) if timeline == "calendar" else (ends[point], BEFORE)
        lifetimes[index] = from_cuts(((point, BEFORE), end), timeline)
    return lifetimes


def _as_instants(lifetimes: list[Lifetime], are_steps: list[bool]) -> list[Lifetime]:
    """A slice that was read as one step becomes the point at its start."""
    for index, lifetime in enumerate(lifetimes):
        start = cuts_of(lifetime)[0]
        is_step = are_steps[index] and _starts_a_step(lifetime)
        if is_step and cuts_of(lifetime)[1:] == ((add(start[0], _step(lifetime)), BEFORE),):
            lifetimes[index] = from_cuts((start, (start[0], AFTER)), lifetime.timeline)
    return lifetimes


def _check_inner_times(wave: Wave, findings: Findings) -> None:
    inner = {lifetime for lifetime in wave.graph._lifetimes() if lifetime.timeline and not wave.is_whole(lifetime)}
    if any(lifetime.timeline != wave.time.timeline and wave.time.timeline for lifetime in inner):
        raise ValueError(f"wave {wave.number} has times of its own, on another timeline than its time {wave.time}")
    if not all(lifetime <= wave.time for lifetime in inner):
        findings.add("wave-conflict", f"wave {wave.number} has times of its own, which are cut to {wave.time}")


def _note_overlaps(waves: list[Wave], findings: Findings) -> None:
    """Sharing an end is how GEXF spells one slice after another, and is no conflict."""
    reach, holder = NO_START, 0
    for start, end, number in sorted((*span, wave.number) for wave in waves for span in spans(cuts_of(wave.time))):
        if start < reach and (start[0] < reach[0] or start[0] == end[0]):
            message = f"waves {holder} and {number} overlap in time; where their values differ, the later wins"
            findings.add("wave-conflict", message, hint="give each wave a time of its own")
        if end > reach:
            reach, holder = end, number
