"""Where each element stands in the tree of nested graphs, and in which order."""

from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import pairwise
from typing import Final

from temporal_models.export.losses import Losses
from temporal_models.model.elements import Edge, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.model.groups import Hyperedge, Subgraph
from temporal_models.time.overlay import surely_within

Member = Node | Edge | Hyperedge
DEEPEST: Final = 200
"""Graphs or ports inside one another. More would be past a reader's default limit on depth."""


class Layout:
    """Which subgraphs are written as nested graphs, and in which order their members come.

    A subgraph is kept if one element holds it, and its members are in no other and do not outlive it.
    """

    def __init__(self, graph: TemporalGraph, losses: Losses) -> None:
        self.nested: dict[str, Subgraph] = {}
        self.members: dict[str | None, list[Member]] = {None: [*graph.nodes.values(), *graph.edges, *graph.hyperedges]}
        """By the id of a kept subgraph, or `None` for the graph itself."""
        self._owners: dict[str, Member] = {}
        if graph.subgraphs:
            self._nest(graph, losses)
            self._order(graph, losses)

    def parents_of(self, node: Node) -> tuple[str, ...]:
        """What a reader takes from the place of a node."""
        owner = self._owners.get(node.graphs[0]) if node.graphs else None
        return (owner.id,) if isinstance(owner, Node) else ()

    def _nest(self, graph: TemporalGraph, losses: Losses) -> None:
        everything = self.members[None]
        subgraphs = {subgraph.id: subgraph for subgraph in graph.subgraphs}
        owners: dict[str, list[Member]] = {id: [] for id in subgraphs}
        inside: dict[str, list[Member]] = {id: [] for id in subgraphs}
        for member in everything:
            if member.nested is not None:
                owners[member.nested].append(member)
            for id in member.graphs:
                inside[id].append(member)
        fit = {
            id
            for id, subgraph in subgraphs.items()
            if len(owners[id]) == 1
            and surely_within(subgraph.lifetime, owners[id][0].lifetime)
            and all(
                len(member.graphs) == 1 and surely_within(member.lifetime, subgraph.lifetime) for member in inside[id]
            )
        }
        level = [member for member in everything if fit.isdisjoint(member.graphs)]
        for _ in range(DEEPEST):  # what is not reached from the top is too deep, or inside itself
            reached = [member.nested for member in level if member.nested is not None and member.nested in fit]
            self.nested |= {id: subgraphs[id] for id in reached}
            level = [member for id in reached for member in inside[id]]
        self._owners = {id: owners[id][0] for id in self.nested}
        self.members = {id: inside[id] for id in self.nested}
        self.members[None] = [member for member in everything if self.nested.keys().isdisjoint(member.graphs)]
        for subgraph in graph.subgraphs:
            if subgraph.id not in self.nested:
                problem = "a GraphML subgraph is inside one node or edge, shares no member and is outlived by none"
                losses.add("loss-structure", problem, subgraph, repair="the subgraph is dropped; its members stay")

    def _order(self, graph: TemporalGraph, losses: Losses) -> None:
        """Sort the members so that a reader finds the edges, hyperedges and subgraphs each in the graph's order."""
        lists: tuple[Sequence[object], ...] = graph.edges, graph.hyperedges, graph.subgraphs
        ranks = {id(each): (which, rank) for which, some in enumerate(lists) for rank, each in enumerate(some)}
        firsts: dict[str | None, dict[int, int]] = {}
        for container in [*reversed(self.nested), None]:  # the innermost first
            starts = []
            for member in self.members[container]:
                start = {}
                if member.nested is not None and member.nested in self.nested:
                    start = firsts[member.nested] | dict([ranks[id(self.nested[member.nested])]])
                starts.append(start | dict([ranks[id(member)]]) if id(member) in ranks else start)
            self.members[container] = [self.members[container][index] for index in _merged(starts)]
            firsts[container] = {}
            for which, rank in (pair for start in starts for pair in start.items()):
                firsts[container][which] = min(rank, firsts[container].get(which, rank))
        last = [-1] * len(lists)
        for element in self._in_document_order():
            if id(element) in ranks:
                which, rank = ranks[id(element)]
                if rank < last[which]:
                    problem = "nesting cannot keep the order of edges and subgraphs"
                    losses.add("loss-structure", problem, element, repair="they are listed in another order")
                last[which] = rank

    def _in_document_order(self) -> Iterator[Member | Subgraph]:
        waiting = self.members[None][::-1]
        while waiting:
            member = waiting.pop()
            yield member
            if member.nested is not None and member.nested in self.nested:
                yield self.nested[member.nested]
                waiting += reversed(self.members[member.nested])


def _merged(starts: list[dict[int, int]]) -> list[int]:
    """An order of members that keeps their order in each list where that is possible, and otherwise their own."""
    later: list[list[int]] = [[] for _ in starts]
    blockers = [0] * len(starts)
    for which in range(3):
        chain = sorted((start[which], index) for index, start in enumerate(starts) if which in start)
        for (_, before), (_, after) in pairwise(chain):
            later[before].append(after)
            blockers[after] += 1
    ready = [index for index, count in enumerate(blockers) if not count]
    heapify(ready)
    order = []
    while ready:
        order.append(heappop(ready))
        for index in later[order[-1]]:
            blockers[index] -= 1
            if not blockers[index]:
                heappush(ready, index)
    return order if len(order) == len(starts) else list(range(len(starts)))
