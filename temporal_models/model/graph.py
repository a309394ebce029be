"""`TemporalGraph`: the one normalized form of every source."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime
from importlib import import_module
from typing import TYPE_CHECKING, Annotated, Any, Final, Self

from pydantic import AfterValidator, BeforeValidator, ConfigDict, PlainSerializer, model_validator

from temporal_models.diagnostics.report import Report
from temporal_models.model.attributes import Attributes
from temporal_models.model.base import TextMap, Value, construct_unchecked, replace_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Direction, Edge, Element, Foreign, Node, expand_directed
from temporal_models.model.groups import Hyperedge, Subgraph
from temporal_models.time.durations import parse_duration
from temporal_models.time.frozen import EMPTY, FrozenMap
from temporal_models.time.lifetime import Lifetime, LifetimeLike
from temporal_models.time.points import Timeline

if TYPE_CHECKING:
    from temporal_models.operators import (
        activity,
        collapsing,
        extraction,
        reconciling,
        snapshots,
        timelines,
        transformation,
    )


class _Operator:
    """A method that a module of `operators` defines. That package builds on this one, so it is imported on use."""

    def __init__(self, module: str) -> None:
        self._module = f"temporal_models.operators.{module}"

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, graph: object, owner: type) -> Any:
        return getattr(import_module(self._module), self._name).__get__(graph, owner)


def _duration_text(text: str) -> str:
    parse_duration(text)
    return text


class CalendarMapping(Value):
    """How numeric time maps to the calendar: *t* is `origin` plus *t* times `unit`."""

    origin: Annotated[datetime, AfterValidator(lambda moment: moment if moment.tzinfo else moment.replace(tzinfo=UTC))]
    unit: Annotated[str, AfterValidator(_duration_text)]
    """An XML Schema duration, such as `PT1S`."""


class Origin(Value):
    """What a file said about itself."""

    format: str | None = None
    settings: TextMap = EMPTY
    """As written, such as `timeformat`, `timezone`, `idtype` or `parse.order`."""
    foreign: Foreign | None = None
    """From the root element."""


def _node_list(nodes: Any) -> Any:
    if not isinstance(nodes, Mapping):
        return nodes
    for key, node in nodes.items():
        if (node.get("id", key) if isinstance(node, dict) else getattr(node, "id", key)) != key:
            raise ValueError(f"the node under the key {key!r} has another id")
    return tuple(nodes.values())


if TYPE_CHECKING:
    Nodes = Mapping[str, Node]
else:  # A sequence goes in and out, so that a repeated id is seen. The rules turn it into the mapping.
    Nodes = Annotated[
        tuple[Node, ...], BeforeValidator(_node_list), PlainSerializer(_node_list, return_type=tuple[Node, ...])
    ]

_NOT_COMPARED: Final = frozenset({"id", "meta", "origin", "direction", "unique_edge_ids", "declarations"})


class TemporalGraph(Element):
    """A network that changes over time, with every lifetime settled and every rule kept.

    A broken rule raises `pydantic.ValidationError`, whose error types are the diagnostic codes. What only describes a
    file is no part of equality: `id`, `meta`, `origin`, `report`, the default `direction` and the order of nodes.

    >>> graph = TemporalGraph(
    ...     nodes=[Node(id="a", lifetime="{[1,9)}"), Node(id="b")], edges=[Edge(source="a", target="b")]
    ... )
    >>> print(graph.edges[0].lifetime)
    {[1,9)}
    """

    __slots__ = ("_report",)
    model_config = ConfigDict(ignored_types=(_Operator,))

    id: str | None = None
    label: str | None = None
    direction: Direction = "directed"
    """For the edges that state none. `directed=` is short for "directed" or "undirected"."""
    nodes: Nodes = ()  # type: ignore[assignment]
    """By id, nested nodes included."""
    edges: tuple[Edge, ...] = ()
    hyperedges: tuple[Hyperedge, ...] = ()
    subgraphs: tuple[Subgraph, ...] = ()
    declarations: tuple[Attribute, ...] = ()
    """One for each attribute in use. Those that are not given are inferred."""
    document_attributes: Attributes = EMPTY
    """Data on the root of a GraphML document."""
    containment_enforced: bool = True
    """If false, lifetimes stay as written, and an edge may outlive its nodes."""
    unique_edge_ids: bool = True
    """If false, edges with different endpoints may share an id, as in a networkx multigraph."""
    calendar: CalendarMapping | None = None
    locator: str | None = None
    meta: TextMap = EMPTY
    """Such as `creator`, `description` and `keywords`."""
    origin: Origin | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            nodes: Iterable[Node] | Mapping[str, Node] = ...,
            edges: Iterable[Edge] = ...,
            lifetime: LifetimeLike = ...,
            direction: Direction = ...,
            directed: bool = ...,
            declarations: Iterable[Attribute] = ...,
            attributes: Mapping[str, object] = ...,
            hyperedges: Iterable[Hyperedge] = ...,
            subgraphs: Iterable[Subgraph] = ...,
            transaction_time: LifetimeLike | None = ...,
            containment_enforced: bool = ...,
            unique_edge_ids: bool = ...,
            calendar: CalendarMapping | None = ...,
            id: str | None = ...,
            label: str | None = ...,
            description: str | None = ...,
            document_attributes: Mapping[str, object] = ...,
            locator: str | None = ...,
            meta: Mapping[str, str] = ...,
            origin: Origin | None = ...,
            foreign: Foreign | None = ...,
        ) -> None: ...

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthands(cls, fields: Any) -> Any:
        return expand_directed(fields)

    @model_validator(mode="after")
    def _keep_the_rules(self) -> Self:
        if not isinstance(self.nodes, FrozenMap):  # Pydantic also passes finished graphs through here
            from temporal_models.rules.assembly import assemble_or_raise

            settled = assemble_or_raise(self.__dict__)
            self.__dict__.update(settled.__dict__)
            object.__setattr__(self, "_report", settled.report)
        return self

    @property
    def report(self) -> Report:
        """The warnings from reading or building the graph."""
        return getattr(self, "_report", None) or Report()

    @property
    def directed(self) -> bool:
        return self.direction != "undirected"

    @property
    def timeline(self) -> Timeline | None:
        """The timeline of valid time, or `None` if the graph has no times."""
        return next(filter(None, (lifetime.timeline for lifetime in self._lifetimes())), None)

    def declared(self, domain: Domain) -> Mapping[str, Attribute]:
        """The declarations for one kind of element, by name."""
        return FrozenMap({each.name: each for each in self.declarations if each.domain == domain})

    def elements(self) -> Iterator[tuple[Domain, Element]]:
        """The graph itself and all that it holds, each with the domain of its attributes."""
        yield "graph", self
        for node in self.nodes.values():
            yield "node", node
            yield from (("port", port) for port in node.ports)
        yield from (("edge", edge) for edge in self.edges)
        for hyperedge in self.hyperedges:
            yield "hyperedge", hyperedge
            yield from (("endpoint", endpoint) for endpoint in hyperedge.endpoints)
        yield from (("graph", subgraph) for subgraph in self.subgraphs)

    if TYPE_CHECKING:
        reconcile = reconciling.reconcile
        snapshot = snapshots.snapshot
        diff = snapshots.diff
        subgraph = snapshots.subgraph
        transform = transformation.transform
        active_nodes = activity.active_nodes
        active_edges = activity.active_edges
        node_values = activity.node_values
        edge_values = activity.edge_values
        extract = extraction.extract
        collapse = collapsing.collapse
        to_calendar = timelines.to_calendar
        to_numeric = timelines.to_numeric
    else:
        reconcile = _Operator("reconciling")
        snapshot = _Operator("snapshots")
        diff = _Operator("snapshots")
        subgraph = _Operator("snapshots")
        transform = _Operator("transformation")
        active_nodes = _Operator("activity")
        active_edges = _Operator("activity")
        node_values = _Operator("activity")
        edge_values = _Operator("activity")
        extract = _Operator("extraction")
        collapse = _Operator("collapsing")
        to_calendar = _Operator("timelines")
        to_numeric = _Operator("timelines")

    def _lifetimes(self) -> Iterator[Lifetime]:
        for _, element in self.elements():
            yield element.lifetime
            for history in element.attributes.values():
                yield from (lifetime for lifetime, _ in history.items())
            if isinstance(element, Node | Edge) and element.viz:
                yield from (change.lifetime for change in element.viz.changes)
        for history in self.document_attributes.values():
            yield from (lifetime for lifetime, _ in history.items())
        for declaration in self.declarations:
            yield from (declaration.lifetime, declaration.default_lifetime)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, TemporalGraph):
            return NotImplemented
        return set(self.declarations) == set(other.declarations) and all(
            value == other.__dict__[name] for name, value in self.__dict__.items() if name not in _NOT_COMPARED
        )

    def __hash__(self) -> int:
        return hash((self.lifetime, frozenset(self.nodes), len(self.edges)))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.__dict__, self.report)

    def __repr__(self) -> str:
        return f"<TemporalGraph: {len(self.nodes):,} nodes, {len(self.edges):,} edges, {self.timeline or 'no'} time>"

    __str__ = __repr__


def with_report(graph: TemporalGraph, report: Report) -> TemporalGraph:
    """The same graph with another report."""
    copy = replace_unchecked(graph)
    object.__setattr__(copy, "_report", report)
    return copy


def _restore(fields: dict[str, Any], report: Report) -> TemporalGraph:
    return with_report(construct_unchecked(TemporalGraph, **fields), report)
