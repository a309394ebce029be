"""Gradoop's snapshot, difference and subgraph."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, Final, Literal, TypeAlias, TypeVar

from temporal_models.diagnostics.options import check_choice
from temporal_models.diagnostics.text import printable, quote
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import construct_unchecked, replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Element
from temporal_models.model.graph import G, TemporalGraph, plain_graph
from temporal_models.operators.selection import KeepPart, select
from temporal_models.rules.loading import collector_paused
from temporal_models.rules.schema import rechecked
from temporal_models.time.history import from_entries
from temporal_models.time.lifetime import ALWAYS, Interval, Lifetime
from temporal_models.time.overlay import overlay
from temporal_models.time.predicates import Predicate

Dimension = Literal["valid", "transaction"]
PredicateLike: TypeAlias = Predicate | Callable[[Interval], bool]
E = TypeVar("E", bound=Element)

DIFF: Final = "_diff"


def snapshot(graph: G, predicate: PredicateLike, dimension: Dimension = "valid") -> G:
    """The elements that match, less the edges that would dangle. Lifetimes and values are not cut.

    The predicate is one such as `AsOf(3)`, or a function of an `Interval`.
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
    """The elements that match either predicate, with the attribute `_diff`: -1 first only, 0 both, 1 second only."""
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
    """The nodes that pass a test or are named, and the edges between them that pass theirs. No test keeps all."""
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
    return lambda element: test(ALWAYS if element.transaction_time is None else element.transaction_time)


def _lifetime_test(predicate: PredicateLike) -> Callable[[Lifetime], bool]:
    if isinstance(predicate, Predicate):
        return predicate._matches
    if isinstance(predicate, type) or not callable(predicate):
        raise TypeError(f"a predicate is such as AsOf(3) or All(), or a function of an Interval, not {predicate!r}")
    return lambda lifetime: any(map(predicate, lifetime.intervals()))


def _part_test(dimension: Dimension, matches: Callable[[Element], bool]) -> KeepPart:
    """A port or endpoint with no transaction time of its own was recorded with its owner."""
    return lambda part: (dimension == "transaction" and part.transaction_time is None) or matches(part)
