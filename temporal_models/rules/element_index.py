"""The nodes and edges of one top-level graph, as its document streams by."""

from collections.abc import Callable, Mapping
from typing import Any

from temporal_models.diagnostics.findings import Located, Place
from temporal_models.diagnostics.text import quote
from temporal_models.model.base import construct_unchecked, replace_unchecked
from temporal_models.model.declarations import Domain
from temporal_models.model.elements import Edge, Node, Port
from temporal_models.rules.containment import Containment
from temporal_models.rules.hierarchy import cut_cycles
from temporal_models.rules.identity import FreshIds, report_duplicate, report_unknown
from temporal_models.rules.keys import Keys
from temporal_models.rules.merging import merge_nodes
from temporal_models.rules.passes import Pass
from temporal_models.rules.scope import Scope
from temporal_models.rules.stated import UNSTATED
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.lifetime import ALWAYS, Lifetime


class ElementIndex:
    """Keeps only what later rules need, unless the graph is being loaded."""

    def __init__(
        self, reading: Pass, containment: Containment, graph: Scope, keys_of: Callable[[Domain], Keys], number: int = 0
    ) -> None:
        self.scopes: dict[str, Scope] = {}
        """The nodes that edges can be settled against at once."""
        self.ports: dict[tuple[str, str], Scope] = {}
        self.edge_ids: dict[str, Any] = {}
        self.repeated = {id for graph, id in reading.known.repeated_ids if graph == number} if reading.known else set()
        """Node ids that are known to be used twice. Such nodes come without defaults, and are merged at the end."""
        self._reading = reading
        self._findings = reading.findings
        self._containment = containment
        self._graph = graph
        self._keys_of = keys_of
        self._number = number
        self._nodes: dict[str, Node | None] = {}
        self._edges: list[Edge | None] = []
        self._waiting: list[tuple[Callable[[], Edge | None], int]] = []
        self._parents: dict[str, list[str]] = {}
        self._lines: dict[str, int | None] = {}
        self._copies: dict[str, list[tuple[Scope, Node | None]]] = {}
        self._port_copies: dict[tuple[str, str], list[Scope]] = {}
        self._created_ports: dict[str, list[Port]] = {}
        self._created_nodes: set[str] = set()
        self._fresh = FreshIds(self.edge_ids, reading.known.edge_ids.get(number, ()) if reading.known else ())
        self._fresh_ids: set[str] = set()
        self._has_reclaimed = False
        self.add_edge: Callable[[Edge], None] = reading.ready.append if reading.streams else self._edges.append

    def reserve_node(self, id: str) -> None:
        """Keep a node's place in document order, since it ends after the nodes inside it."""
        if not self._reading.streams:
            self._nodes.setdefault(id, None)

    def reserve_edge(self) -> int:
        if self._reading.streams or not self._reading.builds:
            return -1
        self._edges.append(None)
        return len(self._edges) - 1

    def add_node(self, id: str, scope: Scope, parents: tuple[str, ...], node: Node | None, where: Located) -> None:
        if parents:
            self._parents.setdefault(id, []).extend(parents)
            self._lines.setdefault(id, where.place().line)
        if id in self.repeated:
            self.reserve_node(id)
            self._copies.setdefault(id, []).append((scope, node))
            if len(self._copies[id]) > 1:
                report_duplicate(self._findings, "node", id, where, "the nodes are merged")
        elif id in self.scopes:
            report_duplicate(self._findings, "node", id, where, "the nodes are merged")
            self.scopes[id].tolerated = ALWAYS
            self._parents.pop(id, None)
            self._reading.learnt.repeated_ids.add((self._number, id))
            self._reading.too_late(f"the node {quote(id)} is declared again", where)
        else:
            self.scopes[id] = scope
            if node is not None:
                self._keep(node)

    def add_port(self, id: str, name: str, scope: Scope) -> None:
        self.ports[id, name] = scope
        if id in self.repeated:
            self._port_copies.setdefault((id, name), []).append(scope)

    def defer(self, settle: Callable[[], Edge | None], place: int | None = None) -> None:
        """Settle an element at the end of the graph, when all nodes are known. An edge takes its reserved place."""
        self._waiting.append((settle, self.reserve_edge() if place is None else place))

    def put_edge(self, edge: Edge | None, place: int) -> None:
        if edge is not None and place < 0:
            self.add_edge(edge)
        elif edge is not None:
            self._edges[place] = edge

    def fresh_edge_id(self, id: str, where: Located) -> str:
        fresh = self._fresh.after(id)
        self._fresh_ids.add(fresh)
        report_duplicate(self._findings, "edge", id, where, f"this one is now {quote(fresh)}")
        return fresh

    def reclaim_edge_id(self, id: str, where: Located) -> bool:
        """Whether a written id is taken only because it was given out as a fresh one. A second reading avoids it."""
        if id not in self._fresh_ids:
            return False
        self._fresh_ids.remove(id)
        self._has_reclaimed = True
        self._reading.too_late(f"the edge id {quote(id)} was given to an earlier edge as a fresh id", where)
        return True

    def end(self, role: str, id: str, port: str | None, where: Located) -> Scope:
        """The scope of a node or port that is referred to, at the end of the graph. What is missing is created."""
        if id not in self.scopes:
            self._created_nodes.add(id)
            if ("node", id) not in self._reading.skipped:
                report_unknown(self._findings, role, id, where)
            scope = self.scopes[id] = self._containment.scope("node", id, UNSTATED, where, (self._graph,))
            keys = self._keys_of("node")
            if self._reading.builds:
                attributes = keys.completed({}, scope.lifetime)
                self._keep(construct_unchecked(Node, id=id, lifetime=scope.lifetime, attributes=attributes))
        if port is None:
            return self.scopes[id]
        if (id, port) not in self.ports:
            if id not in self._created_nodes and ("port", port) not in self._reading.skipped:
                report_unknown(self._findings, f"{role} port", port, where)
            if self._reading.streams:
                self._reading.too_late(f"the node {quote(id)} gains the port {quote(port)}", where)
            scope = self.ports[id, port] = self._containment.scope("port", port, UNSTATED, where, (self.scopes[id],))
            attributes = self._keys_of("port").completed({}, scope.lifetime)
            made = construct_unchecked(Port, name=port, lifetime=scope.lifetime, attributes=attributes)
            self._created_ports.setdefault(id, []).append(made)
        return self.ports[id, port]

    def finish(self) -> tuple[Mapping[str, Node], tuple[Edge, ...]]:
        """Settle what was waiting. The nodes and edges are empty unless the graph is being loaded."""
        if self._has_reclaimed:
            self._reading.learnt.edge_ids[self._number] = self.edge_ids.keys() - self._fresh_ids
        for id, copies in self._copies.items():
            self._merge(id, copies)
        self.ports |= {port: _united(scopes) for port, scopes in self._port_copies.items()}
        for id, parents in self._parents.items():
            for parent in parents:
                if parent not in self.scopes:
                    self.end("parent", parent, None, self._place(id))
        self._waiting.reverse()
        while self._waiting:
            settle, place = self._waiting.pop()
            self.put_edge(settle(), place)
        nodes = {id: node for id, node in self._nodes.items() if node is not None}
        for id, remaining in cut_cycles(self._parents, self._findings, self._place, self.repeated).items():
            if self._reading.streams:
                self._reading.too_late(f"the node {quote(id)} loses a parent", self._place(id))
            elif id in nodes:
                nodes[id] = replace_unchecked(nodes[id], parents=tuple(dict.fromkeys(remaining)))
        for id, ports in self._created_ports.items():
            if id in nodes:
                nodes[id] = replace_unchecked(nodes[id], ports=(*nodes[id].ports, *ports))
        return FrozenMap(nodes), tuple([edge for edge in self._edges if edge is not None])

    def _keep(self, node: Node) -> None:
        if self._reading.streams:
            self._reading.ready.append(node)
        else:
            self._nodes[node.id] = node

    def _merge(self, id: str, copies: list[tuple[Scope, Node | None]]) -> None:
        merged = self.scopes[id] = _united([scope for scope, _ in copies])
        if nodes := [node for _, node in copies if node is not None]:
            node = merge_nodes(nodes)
            self._keep(
                replace_unchecked(node, attributes=self._keys_of("node").refilled(node.attributes, merged.lifetime))
            )

    def _place(self, id: str) -> Place:
        return Place(self._lines[id], f"node {quote(id)}")


def _united(scopes: list[Scope]) -> Scope:
    first = scopes[0]
    lifetime = Lifetime.union_of(scope.lifetime for scope in scopes)
    united = Scope(first.kind, first.id, lifetime, first.stated, first.above, first.key)
    united.tolerated = Lifetime.union_of(scope.tolerated for scope in scopes)
    return united
