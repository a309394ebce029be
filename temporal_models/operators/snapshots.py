"""Operators that keep some of a graph's elements: Gradoop's snapshot, diff and subgraph, and R's extraction."""

from collections.abc import Callable, Iterable, Iterator, Set
from typing import Any, Final, Literal, TypeAlias, TypeVar

from temporal_models.diagnostics.options import check_choice
from temporal_models.diagnostics.text import printable, quote
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import construct_unchecked, replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Edge, Element, Node, Port
from temporal_models.model.graph import G, TemporalGraph, plain_graph, with_elements
from temporal_models.model.groups import Endpoint, Hyperedge
from temporal_models.model.viz import Viz
from temporal_models.operators.activity import ActivityRule, activity_test, to_finite_window
from temporal_models.rules.loading import collector_paused
from temporal_models.rules.schema import rechecked
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import from_entries
from temporal_models.time.lifetime import ALWAYS, Interval, Lifetime, LifetimeLike
from temporal_models.time.overlay import overlay
from temporal_models.time.predicates import Predicate

Member = TypeVar("Member", Node, Edge, Hyperedge)
KeepPart = Callable[[Port | Endpoint], bool]


def select(
    graph: TemporalGraph,
    nodes: Iterable[Node],
    edges: Iterable[Edge],
    hyperedges: Iterable[Hyperedge],
    keep_part: KeepPart = lambda part: True,
) -> TemporalGraph:
    """The graph with only these elements, less those that dangle. `keep_part` chooses among ports and endpoints."""
    kept = {node.id: node for node in nodes}
    ports: set[tuple[str, str]] = set()
    for id, node in kept.items():
        if node.parents and not all(parent in kept for parent in node.parents):
            node = kept[id] = replace_unchecked(
                node, parents=tuple(parent for parent in node.parents if parent in kept)
            )
        if node.ports:
            node = kept[id] = replace_unchecked(node, ports=_kept_ports(node.ports, keep_part))
            ports.update((id, port.name) for port in node.ports)

    def has(node: str, port: str | None) -> bool:
        return node in kept if port is None else (node, port) in ports

    def with_kept_endpoints(hyperedge: Hyperedge) -> Hyperedge | None:
        endpoints = tuple(end for end in hyperedge.endpoints if has(end.node, end.port) and keep_part(end))
        return replace_unchecked(hyperedge, endpoints=endpoints) if endpoints or not hyperedge.endpoints else None

    result = replace_unchecked(
        graph,
        nodes=FrozenMap(kept),
        edges=tuple(
            edge for edge in edges if has(edge.source, edge.source_port) and has(edge.target, edge.target_port)
        ),
        hyperedges=tuple(filter(None, map(with_kept_endpoints, hyperedges))),
    )
    return without_subgraphs(result, _nested(graph) - _nested(result)) if graph.subgraphs else result


def without_subgraphs(graph: TemporalGraph, ids: Set[str]) -> TemporalGraph:
    """The graph less some subgraphs. Their members stay."""
    if not ids:
        return graph

    def released(member: Member) -> Member:
        if member.nested not in ids and ids.isdisjoint(member.graphs):
            return member
        graphs = tuple(id for id in member.graphs if id not in ids)
        return replace_unchecked(member, graphs=graphs, nested=None if member.nested in ids else member.nested)

    return replace_unchecked(
        graph,
        nodes=FrozenMap({id: released(node) for id, node in graph.nodes.items()}),
        edges=tuple(released(edge) for edge in graph.edges),
        hyperedges=tuple(released(hyperedge) for hyperedge in graph.hyperedges),
        subgraphs=tuple(subgraph for subgraph in graph.subgraphs if subgraph.id not in ids),
    )


def _kept_ports(ports: Iterable[Port], keep_part: KeepPart) -> tuple[Port, ...]:
    kept = {port.name: port for port in ports if keep_part(port)}
    return tuple(port if port.parent in kept else replace_unchecked(port, parent=None) for port in kept.values())


def _nested(graph: TemporalGraph) -> set[str]:
    members: tuple[Node | Edge | Hyperedge, ...] = (*graph.nodes.values(), *graph.edges, *graph.hyperedges)
    return {member.nested for member in members if member.nested is not None}


Dimension = Literal["valid", "transaction"]
PredicateLike: TypeAlias = Predicate | Callable[[Interval], bool]
E = TypeVar("E", bound=Element)

DIFF: Final = "_diff"


def snapshot(graph: G, predicate: PredicateLike, dimension: Dimension = "valid") -> G:
    """The graph of the elements that match `predicate`, less the edges that lose a node. No lifetime or value is cut.

    `predicate` is one such as `AsOf(3)`, or a function of an `Interval`. `dimension` says whether it is asked about
    "valid" or "transaction" time.
    """
    matches = _element_test(predicate, dimension)
    with collector_paused():
        result = select(
            graph,
            filter(matches, graph.nodes.values()),
            filter(matches, graph.edges),
            filter(matches, graph.hyperedges),
            _part_test(dimension, matches),
        )
        return rechecked(type(graph), result)


def diff(
    graph: TemporalGraph, first: PredicateLike, second: PredicateLike, dimension: Dimension = "valid"
) -> TemporalGraph:
    """The graph of the elements that match the predicate `first` or `second`, in `dimension`. See `snapshot`.

    Each gets the attribute `_diff`: -1 if it matches only the first, 0 if both, and 1 if only the second.
    """
    graph = plain_graph(graph)
    in_first, in_second = _element_test(first, dimension), _element_test(second, dimension)

    def marked(elements: Iterable[E]) -> Iterator[E]:
        for element in elements:
            before, after = in_first(element), in_second(element)
            if before or after:
                mark = from_entries(overlay([(element.lifetime, after - before)]))
                yield replace_unchecked(element, attributes=frozen_attributes({**element.attributes, DIFF: mark}))

    with collector_paused():
        result = select(
            graph,
            marked(graph.nodes.values()),
            marked(graph.edges),
            marked(graph.hyperedges),
            _part_test(dimension, lambda part: in_first(part) or in_second(part)),
        )
    domains = ("node", "edge", "hyperedge") if graph.hyperedges else ("node", "edge")
    others = (each for each in graph.declarations if each.name != DIFF or each.domain not in domains)
    marks = (construct_unchecked(Attribute, name=DIFF, domain=domain, type="int") for domain in domains)
    return replace_unchecked(result, declarations=(*others, *marks))


def subgraph(
    graph: G,
    nodes: Callable[[Any], object] | Iterable[str] | None = None,
    edges: Callable[[Any], object] | None = None,
) -> G:
    """The graph of some nodes, and of some of the edges between them.

    `nodes` is a function that tests a node, or the ids to keep. `edges` is a function that tests an edge. `None` keeps
    all.
    """
    if edges is not None and not callable(edges):
        raise TypeError(f"edges takes a test such as lambda edge: edge.id in ids, not a {type(edges).__name__}")
    if nodes is None or callable(nodes):
        chosen = filter(nodes, graph.nodes.values())
    else:
        ids = dict.fromkeys([nodes] if isinstance(nodes, str) else nodes)
        if unknown := [id for id in ids if id not in graph.nodes]:
            if not isinstance(unknown[0], str):
                raise TypeError(f"a node is named by its id, which is a str, not by a {type(unknown[0]).__name__}")
            raise ValueError(printable(f"there is no node {quote(unknown[0])}"))
        chosen = filter(lambda node: node.id in ids, graph.nodes.values())
    return rechecked(type(graph), select(graph, chosen, filter(edges, graph.edges), graph.hyperedges))


def _element_test(predicate: PredicateLike, dimension: Dimension) -> Callable[[Element], bool]:
    check_choice("dimension", dimension, Dimension)
    test = _lifetime_test(predicate)
    if dimension == "valid":
        return lambda element: test(element.lifetime)
    return lambda element: test(transaction_time(element))


def transaction_time(element: Element) -> Lifetime:
    """An element that has none was always current."""
    return ALWAYS if element.transaction_time is None else element.transaction_time


def _lifetime_test(predicate: PredicateLike) -> Callable[[Lifetime], bool]:
    if isinstance(predicate, Predicate):
        return predicate._matches
    if isinstance(predicate, type) or not callable(predicate):
        raise TypeError(f"a predicate is such as AsOf(3) or All(), or a function of an Interval, not {predicate!r}")
    return lambda lifetime: any(map(predicate, lifetime.intervals()))


def _part_test(dimension: Dimension, matches: Callable[[Element], bool]) -> KeepPart:
    """A port or endpoint with no transaction time of its own was recorded with its owner."""
    return lambda part: (dimension == "transaction" and part.transaction_time is None) or matches(part)


def extract(graph: G, when: LifetimeLike, rule: ActivityRule = "any", *, trim: bool = False) -> G:
    """The graph of the elements that are alive at the time or in the window `when`.

    The `rule` asks for "any" of the window, or for "all" of it. An edge stays if it and both its nodes pass. With
    `trim`, every lifetime and value is cut to the window, which also makes an endless recurrence finite.
    """
    active = activity_test(when, rule)

    def passes(element: Element) -> bool:
        return active(element.lifetime)

    with collector_paused():
        nodes, edges = filter(passes, graph.nodes.values()), filter(passes, graph.edges)
        result = select(graph, nodes, edges, filter(passes, graph.hyperedges), passes)
        return rechecked(type(graph), _trimmed(result, to_finite_window(when)) if trim else result)


def _trimmed(graph: TemporalGraph, window: Lifetime) -> TemporalGraph:
    def cut(element: Element) -> Element:
        changes: dict[str, Any] = {}
        if (lifetime := element.lifetime & window) is not element.lifetime:
            histories = {name: history.within(window) for name, history in element.attributes.items()}
            changes = {"lifetime": lifetime, "attributes": frozen_attributes(histories)}
        viz: Viz | None = element.__dict__.get("viz")
        if viz is not None and viz.changes:
            within = (each for each in viz.changes if not each.lifetime.isdisjoint(window))
            changes["viz"] = replace_unchecked(
                viz, changes=tuple(replace_unchecked(c, lifetime=c.lifetime & window) for c in within)
            )
        return replace_unchecked(element, **changes) if changes else element

    # The document has no lifetime to cut, so its timeless values stay timeless.
    timed = {name for name, history in graph.document_attributes.items() if history.timeline}
    documented = {name: h.within(window) if name in timed else h for name, h in graph.document_attributes.items()}

    def cut_declaration(declared: Attribute) -> Attribute:
        would_refill = declared.domain == "document" and declared.name in timed and declared.default is not None
        fields = [name for name in ("lifetime", "default_lifetime") if getattr(declared, name) != ALWAYS]
        fields += ["default_lifetime"] if would_refill else []
        return replace_unchecked(declared, **{name: getattr(declared, name) & window for name in fields})

    graph = without_subgraphs(graph, {each.id for each in graph.subgraphs if each.lifetime.isdisjoint(window)})
    return replace_unchecked(
        with_elements(graph, cut),
        document_attributes=frozen_attributes(documented),
        declarations=tuple(map(cut_declaration, graph.declarations)),
    )
