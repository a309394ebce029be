"""Making a graph whose edges outlive their nodes consistent."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, Literal, TypeVar

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.options import check_choice
from temporal_models.diagnostics.text import quote, shorten
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import construct_unchecked, copy_with_class, replace_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Edge, Element, Node, Port
from temporal_models.model.graph import TemporalGraph, plain_graph, with_report
from temporal_models.rules.last_wins import lay_values
from temporal_models.rules.places import name_of
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import from_entries, is_dormant
from temporal_models.time.lifetime import ALWAYS, Lifetime
from temporal_models.time.overlay import may_have_time, surely_within

E = TypeVar("E", bound=Element)
How = Literal["clip", "extend"]
Key = tuple[Any, ...]
"""Names an element within its graph, such as `("port", "a", "north")`."""

_GRAPH: Key = ("graph",)
_DOCUMENT: Key = ("document",)


def reconcile(graph: TemporalGraph, how: How = "clip") -> TemporalGraph:
    """The graph in which nothing outlives what it depends on. Its `report` says what changed.

    `how` is "clip" or "extend". "clip" cuts each edge to the time when both its nodes are alive, and keeps an edge that
    has no time left. "extend" gives each node the time of its edges. The same is done for ports, hyperedges and the
    graph's own lifetime, and for values that lie outside their owner's or their attribute's lifetime.

    >>> import temporal_models as tm
    >>> nodes = [tm.Node(id="a", lifetime=(1, 5)), tm.Node(id="b")]
    >>> edges = [tm.Edge(source="a", target="b", lifetime=(3, 8))]
    >>> loose = tm.TemporalGraph(nodes=nodes, edges=edges, containment_enforced=False)
    >>> print(loose.reconcile().edges[0].lifetime, loose.reconcile("extend").nodes["a"].lifetime)
    {[3,5)} {[1,8)}
    """
    check_choice("how", how, How)
    findings, graph = Findings(), plain_graph(graph)
    if not graph.containment_enforced:
        lifetimes = _clipped(graph) if how == "clip" else _extended(graph)
        graph = _Rebuilding(graph, lifetimes, how, findings).run()
    return with_report(graph, findings.report())


def enforced_if_contained(graph: TemporalGraph, findings: Findings | None = None) -> TemporalGraph:
    """The same graph, marked as enforcing containment if nothing in it outlives what it depends on.

    A reader passes its `findings`, whose deadline then holds for this work too.
    """
    lifetimes: dict[Key, Lifetime] = {}
    for key, element, above in _dependencies(graph):
        if findings is not None:
            findings.tick()
        lifetimes[key] = element.lifetime
        for other in above:
            if not surely_within(element.lifetime, lifetimes[other]):
                return graph
        if element.attributes and any(values_outside(element)):
            return graph
    return graph if _outside_declarations(graph) else copy_with_class(graph, containment_enforced=True)


def values_outside(element: Element) -> Iterator[Lifetime]:
    """The lifetimes of the values that outlive their owner."""
    for history in element.attributes.values():
        for held, _ in history.items():
            if not surely_within(held, element.lifetime):
                yield held


def _outside_declarations(graph: TemporalGraph) -> dict[tuple[str, str], list[Lifetime]]:
    """The lifetimes of the values that outlive their attribute, by its domain and name."""
    limits: dict[tuple[str, str], Lifetime] = {
        (each.domain, each.name): each.lifetime for each in graph.declarations if each.lifetime != ALWAYS
    }
    found: dict[tuple[str, str], list[Lifetime]] = {}
    owners = chain(graph.elements(), [("document", _document(graph))]) if limits else ()
    for domain, element in owners:
        for name, history in element.attributes.items():
            for held, _ in history.items():
                if not surely_within(held, limits.get((domain, name), ALWAYS)):
                    found.setdefault((domain, name), []).append(held)
    return found


def _document(graph: TemporalGraph) -> Element:
    return construct_unchecked(Element, attributes=graph.document_attributes)


def _dependencies(graph: TemporalGraph) -> Iterator[tuple[Key, Element, tuple[Key, ...]]]:
    """Each element with those that it depends on, which come before it."""
    yield _GRAPH, graph, ()
    for subgraph in graph.subgraphs:
        yield ("subgraph", subgraph.id), subgraph, (_GRAPH,)
    for id, node in graph.nodes.items():
        yield _end(id, None), node, (_GRAPH,)
        for port in node.ports:
            yield _end(id, port.name), port, (_end(id, port.parent),)
    for index, edge in enumerate(graph.edges):
        yield ("edge", index), edge, (_end(edge.source, edge.source_port), _end(edge.target, edge.target_port))
    for index, hyperedge in enumerate(graph.hyperedges):
        yield ("hyperedge", index), hyperedge, (_GRAPH,)
        for number, endpoint in enumerate(hyperedge.endpoints):
            yield ("endpoint", index, number), endpoint, (("hyperedge", index), _end(endpoint.node, endpoint.port))


def _end(node: str, port: str | None) -> Key:
    return ("node", node) if port is None else ("port", node, port)


def _clipped(graph: TemporalGraph) -> dict[Key, Lifetime]:
    lifetimes: dict[Key, Lifetime] = {}
    for key, element, above in _dependencies(graph):
        lifetime = element.lifetime
        for other in above:
            if not surely_within(lifetime, lifetimes[other]):
                lifetime &= lifetimes[other]
        lifetimes[key] = lifetime
    return lifetimes


def _extended(graph: TemporalGraph) -> dict[Key, Lifetime]:
    lifetimes: dict[Key, Lifetime] = {}
    needs: dict[Key, set[Lifetime]] = {}
    for key, element, above in reversed(list(_dependencies(graph))):
        beyond = [need for need in needs.pop(key, ()) if not surely_within(need, element.lifetime)]
        lifetimes[key] = Lifetime.union_of([element.lifetime, *beyond, *values_outside(element)])
        for other in above:
            needs.setdefault(other, set()).add(lifetimes[key])
    return lifetimes


class _Rebuilding:
    def __init__(self, graph: TemporalGraph, lifetimes: dict[Key, Lifetime], how: How, findings: Findings) -> None:
        self._graph = graph
        self._lifetimes = lifetimes | {_DOCUMENT: ALWAYS}
        self._how = how
        self._findings = findings
        self._outside = _outside_declarations(graph)
        self._declarations = tuple(map(self._declaration, graph.declarations))
        self._declared: dict[Domain, dict[str, Attribute]] = {}
        for each in self._declarations:
            self._declared.setdefault(each.domain, {})[each.name] = each

    def run(self) -> TemporalGraph:
        graph = self._graph
        return replace_unchecked(
            self._retimed("graph", _GRAPH, graph),
            nodes=FrozenMap({id: self._node(node) for id, node in graph.nodes.items()}),
            edges=tuple(self._edges(graph.edges)),
            hyperedges=tuple(
                replace_unchecked(
                    self._retimed("hyperedge", ("hyperedge", index), hyperedge),
                    endpoints=tuple(
                        self._retimed("endpoint", ("endpoint", index, number), endpoint)
                        for number, endpoint in enumerate(hyperedge.endpoints)
                    ),
                )
                for index, hyperedge in enumerate(graph.hyperedges)
            ),
            subgraphs=tuple(self._retimed("graph", ("subgraph", each.id), each) for each in graph.subgraphs),
            document_attributes=self._retimed("document", _DOCUMENT, _document(graph)).attributes,
            declarations=self._declarations,
            containment_enforced=True,
        )

    def _declaration(self, declared: Attribute) -> Attribute:
        if not (held := self._outside.get((declared.domain, declared.name))):
            return declared
        needed = Lifetime.union_of(held)
        self._note(
            f"the {declared.domain} attribute {quote(declared.name)}", needed - declared.lifetime, of_values=True
        )
        return replace_unchecked(declared, lifetime=declared.lifetime | needed) if self._how == "extend" else declared

    def _node(self, node: Node) -> Node:
        ports: list[Port] = [self._retimed("port", _end(node.id, port.name), port) for port in node.ports]
        node = self._retimed("node", _end(node.id, None), node)
        return replace_unchecked(node, ports=tuple(ports)) if ports else node

    def _edges(self, edges: Iterable[Edge]) -> Iterator[Edge]:
        return (self._retimed("edge", ("edge", index), edge) for index, edge in enumerate(edges))

    def _retimed(self, domain: Domain, key: Key, element: E) -> E:
        """A value that held for the whole of the old lifetime holds for the new, and defaults fill the rest."""
        old, new = element.lifetime, self._lifetimes[key]
        outside = list(values_outside(element))
        if new is old and not outside and not self._outside:
            return element
        self._report(element, new, outside)
        histories = {}
        for name, declaration in self._declared.get(domain, {}).items():
            entries = element.attributes[name].items() if name in element.attributes else ()
            if entries and is_dormant(element.attributes[name]):
                histories[name] = from_entries(((new, entries[0][1]),))
                continue
            if self._how == "extend" and len(entries) == 1 and may_have_time(old) and surely_within(old, entries[0][0]):
                entries = ((new, entries[0][1]),)
            if entries or declaration.default is not None:
                histories[name] = lay_values(entries, declaration, new)
        return replace_unchecked(element, lifetime=new, attributes=frozen_attributes(histories))

    def _report(self, element: Element, new: Lifetime, outside: list[Lifetime]) -> None:
        old, name = element.lifetime, name_of(element)
        if new is not old and self._how == "extend":
            self._note(name, new - old)
        elif new is not old:
            self._note(name, old - new, "" if may_have_time(new) else ", and is now never alive")
        if outside and self._how == "clip":
            self._note(name, Lifetime.union_of(outside) - old, of_values=True)

    def _note(self, name: str, change: Lifetime, outcome: str = "", *, of_values: bool = False) -> None:
        verb = "gains" if self._how == "extend" else "loses its values in" if of_values else "loses"
        self._findings.add("reconciled", lambda: f"{name} {verb} {shorten(str(change))}{outcome}", Place(element=name))
