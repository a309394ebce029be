"""Finding a graph's edges and neighbours without going through all of them."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Literal

from temporal_models.model.elements import Edge, Node
from temporal_models.time.cuts import BEFORE, NO_START, Cut, spans
from temporal_models.time.lifetime import Lifetime, cuts_of
from temporal_models.time.points import TimeLike, common_timeline, to_position

Side = Literal["in", "out", "both"]


class EdgeIndex:
    """The edges of one graph by id and by their ends. Each part is made when it is first asked for."""

    def __init__(self, nodes: Mapping[str, Node], edges: Sequence[Edge], is_contained: bool) -> None:
        self._nodes = nodes
        self._edges = edges
        self._is_contained = is_contained
        self._neighbors: dict[tuple[str, Side], dict[str, list[Edge]]] = {}
        self._timetables: dict[tuple[str, Side], _Timetable] = {}

    @cached_property
    def by_id(self) -> dict[str | None, list[Edge]]:
        found: dict[str | None, list[Edge]] = {}
        for edge in self._edges:
            found.setdefault(edge.id, []).append(edge)
        return found

    @cached_property
    def by_ends(self) -> dict[str, dict[str, list[Edge]]]:
        """For each node, the edges that it shares with each other node, whatever their direction."""
        found: dict[str, dict[str, list[Edge]]] = {id: {} for id in self._nodes}
        for edge in self._edges:
            shared = found[edge.source].setdefault(edge.target, [])
            found[edge.target][edge.source] = shared
            shared.append(edge)
        return found

    def neighbors(self, id: str, side: Side, at: TimeLike | None) -> tuple[str, ...]:
        """The ids of the nodes at the other end of a node's edges, each once."""
        key = id, side
        if key not in self._neighbors:
            leading = ((other, [e for e in edges if _leads(e, id, side)]) for other, edges in self.by_ends[id].items())
            self._neighbors[key] = {other: edges for other, edges in leading if edges}
        if at is None:
            return tuple(self._neighbors[key])
        if not self._is_contained and at not in self._nodes[id].lifetime:
            return ()
        if key not in self._timetables:
            self._timetables[key] = _Timetable(
                {other: self._met(other, edges) for other, edges in self._neighbors[key].items()}
            )
        return self._timetables[key].at(at)

    def _met(self, other: str, edges: Sequence[Edge]) -> Lifetime:
        met = Lifetime.union_of(edge.lifetime for edge in edges)
        return met if self._is_contained else met & self._nodes[other].lifetime


def _leads(edge: Edge, id: str, side: Side) -> bool:
    return side == "both" or edge.direction != "directed" or id == (edge.source if side == "out" else edge.target)


class _Timetable:
    """Ids with lifetimes, as an interval tree, so that those alive at a time are found without looking at the rest."""

    def __init__(self, lifetimes: Mapping[str, Lifetime]) -> None:
        self._ids = list(lifetimes)
        numbered = list(enumerate(lifetimes.values()))
        self._timeline = next(filter(None, (each.timeline for _, each in numbered)), None)
        self._recurrent = [(number, each) for number, each in numbered if each.is_recurrent]
        self._pieces = sorted(
            (*span, number) for number, each in numbered if not each.is_recurrent for span in spans(cuts_of(each))
        )
        self._latest_end = [NO_START] * len(self._pieces)  # of the range of pieces whose middle is at that index
        self._fill(0, len(self._pieces))

    def at(self, time: TimeLike) -> tuple[str, ...]:
        position, timeline = to_position(time)
        common_timeline(self._timeline, timeline)
        found = [number for number, lifetime in self._recurrent if time in lifetime]
        if timeline is not None:
            found += self._covering((position, BEFORE), 0, len(self._pieces))
        return tuple(self._ids[number] for number in sorted(found))

    def _fill(self, low: int, high: int) -> Cut:
        if low == high:
            return NO_START
        middle = (low + high) // 2
        self._latest_end[middle] = max(self._pieces[middle][1], self._fill(low, middle), self._fill(middle + 1, high))
        return self._latest_end[middle]

    def _covering(self, cut: Cut, low: int, high: int) -> Iterator[int]:
        middle = (low + high) // 2
        if low < high and cut < self._latest_end[middle]:
            yield from self._covering(cut, low, middle)
            start, end, number = self._pieces[middle]
            if start <= cut:
                if cut < end:
                    yield number
                yield from self._covering(cut, middle + 1, high)
