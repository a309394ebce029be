"""Keeping some of a graph's elements, and mending every reference to the rest."""

from collections.abc import Callable, Iterable, Set
from typing import TYPE_CHECKING, Any, TypeVar

from temporal_models.model.base import replace_unchecked
from temporal_models.model.elements import Edge, Node, Port
from temporal_models.model.groups import Endpoint, Hyperedge
from temporal_models.time.frozen import FrozenMap

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph

Member = TypeVar("Member", Node, Edge, Hyperedge)
KeepPart = Callable[[Port | Endpoint], bool]


def select(
    graph: "TemporalGraph",
    nodes: Iterable[Node],
    edges: Iterable[Edge],
    hyperedges: Iterable[Hyperedge],
    keep_part: KeepPart = lambda part: True,
) -> "TemporalGraph":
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


def without_subgraphs(graph: "TemporalGraph", ids: Set[str]) -> "TemporalGraph":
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


def with_each_element(graph: "TemporalGraph", changes: Callable[[Any], dict[str, Any]]) -> "TemporalGraph":
    """The graph with fields changed, unchecked, on itself and on all that it holds."""

    def changed(element: Any, parts: str | None = None) -> Any:
        fields = changes(element)
        if parts and getattr(element, parts):
            fields[parts] = tuple(map(changed, getattr(element, parts)))
        return replace_unchecked(element, **fields) if fields else element

    return replace_unchecked(
        graph,
        **changes(graph),
        nodes=FrozenMap({id: changed(node, "ports") for id, node in graph.nodes.items()}),
        edges=tuple(map(changed, graph.edges)),
        hyperedges=tuple(changed(hyperedge, "endpoints") for hyperedge in graph.hyperedges),
        subgraphs=tuple(map(changed, graph.subgraphs)),
    )


def _kept_ports(ports: Iterable[Port], keep_part: KeepPart) -> tuple[Port, ...]:
    kept = {port.name: port for port in ports if keep_part(port)}
    return tuple(port if port.parent in kept else replace_unchecked(port, parent=None) for port in kept.values())


def _nested(graph: "TemporalGraph") -> set[str]:
    members: tuple[Node | Edge | Hyperedge, ...] = (*graph.nodes.values(), *graph.edges, *graph.hyperedges)
    return {member.nested for member in members if member.nested is not None}
