"""`TemporalGraph`: the one normalized form of every source."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import UTC, datetime
from html import escape
from importlib import import_module
from itertools import chain, islice
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Final, Generic, Self

from pydantic import AfterValidator, ConfigDict
from typing_extensions import TypeVar

from temporal_models.diagnostics.report import Report
from temporal_models.diagnostics.text import printable, quote, shorten
from temporal_models.model.attributes import Attributes
from temporal_models.model.base import (
    TextMap,
    Value,
    construct_unchecked,
    copy_with_class,
    defaults_of,
    replace_unchecked,
)
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.element_types import ById, Member
from temporal_models.model.elements import DIRECTED, Direction, Edge, Element, Foreign, Node, expand_directed
from temporal_models.model.groups import Hyperedge, Subgraph
from temporal_models.model.lookups import EdgeIndex
from temporal_models.model.own_fields import Normalized, own_fields, plain_element
from temporal_models.time.durations import parse_duration
from temporal_models.time.frozen import EMPTY, FrozenMap
from temporal_models.time.lifetime import Lifetime
from temporal_models.time.points import TimeLike, Timeline

N_co = TypeVar("N_co", bound=Node, default=Node, covariant=True)
E_co = TypeVar("E_co", bound=Edge, default=Edge, covariant=True)
G = TypeVar("G", bound="TemporalGraph")

if TYPE_CHECKING:
    from temporal_models.diagnostics.options import Outside
    from temporal_models.model.converted_fields import GraphBase
    from temporal_models.operators import activity, collapsing, reconciling, snapshots, timelines
else:

    class GraphBase:
        def __class_getitem__(cls, types: object) -> type:
            return Element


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
    """The instant of time 0. Without a zone it is in UTC."""
    unit: Annotated[str, AfterValidator(_duration_text)]
    """An XML Schema duration, such as `PT1S`."""


class Origin(Value):
    """What a file said about itself."""

    format: str | None = None
    """The format that it was read from."""
    settings: TextMap = EMPTY
    """As written, such as `timeformat`, `timezone`, `idtype` or `parse.order`."""
    foreign: Foreign | None = None
    """From the root element."""


_NOT_COMPARED: Final = frozenset({"id", "meta", "origin", "direction", "unique_edge_ids", "declarations"})
_SHOWN_ATTRIBUTES: Final = 12


class TemporalGraph(GraphBase[N_co, E_co], Generic[N_co, E_co]):
    """A network that changes over time, with every lifetime normalized and every rule kept.

    A broken rule raises `pydantic.ValidationError`, whose error types are the diagnostic codes. What only describes a
    file is no part of equality: `id`, `meta`, `origin`, `report`, the default `direction` and the order of nodes.

    A schema of your own is a subclass, such as `class Hospital(TemporalGraph[Patient | Ward, Stay])`.

    >>> graph = TemporalGraph(
    ...     nodes=[Node(id="a", lifetime="{[1,9)}"), Node(id="b")], edges=[Edge(source="a", target="b")]
    ... )
    >>> print(graph.edges[0].lifetime)
    {[1,9)}
    """

    __slots__ = ("_index", "_report")
    model_config = ConfigDict(ignored_types=(_Operator,))
    _arguments: ClassVar[dict[str, Any]] = Element._arguments | {
        "nodes": Iterable[Node] | Mapping[str, Node],
        "edges": Iterable[Edge],
        "directed": bool,
    }

    id: str | None = None
    """It tells the graphs of one document apart."""
    label: str | None = None
    """Its name for people."""
    direction: Direction = "directed"
    """For the edges that state none. `directed=` is short for "directed" or "undirected"."""
    if not TYPE_CHECKING:  # checkers find these in converted_fields.pyi
        nodes: Annotated[Mapping[str, Annotated[N_co, Member(Node)]], ById] = ()
        """All the nodes, nested ones included. The graph holds them by id, and a dump lists them."""
        edges: tuple[Annotated[E_co, Member(Edge)], ...] = ()
        """The edges, in order."""
        hyperedges: tuple[Hyperedge, ...] = ()
        """The edges between any number of nodes."""
        subgraphs: tuple[Subgraph, ...] = ()
        """Nested graphs and Gradoop's graph heads."""
        declarations: tuple[Attribute, ...] = ()
        """One for each attribute in use. Those that are not given are inferred."""
        document_attributes: Attributes = EMPTY
        """Data on the root of a GraphML document."""
    containment_enforced: bool = True
    """If false, lifetimes stay as written, and an edge may outlive its nodes."""
    unique_edge_ids: bool = True
    """If false, edges with different endpoints may share an id, as in a networkx multigraph."""
    calendar: CalendarMapping | None = None
    """How its numeric time maps to instants."""
    locator: str | None = None
    """The address of content kept elsewhere. It is never opened."""
    meta: TextMap = EMPTY
    """Such as `creator`, `description` and `keywords`."""
    origin: Origin | None = None
    """What the source file said about itself."""

    if not TYPE_CHECKING:

        @property
        def directed(self) -> bool:
            """Whether edges that state no direction are "directed" or "mutual"."""
            return self.direction != "undirected"

    @classmethod
    def _validate(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        from temporal_models.rules.loading import collector_paused  # the rules build on this module

        with collector_paused():
            return cls._with_rules_run(given, super()._validate(expand_directed(given), validate))

    @classmethod
    def _with_rules_run(cls, given: Any, graph: Self) -> Self:
        """Run the rules on a graph whose fields Pydantic has just validated."""
        fields = graph.__dict__
        if isinstance(fields["nodes"], FrozenMap):  # Pydantic also passes finished graphs through here
            return graph
        if type(given) is Normalized:
            fields["nodes"] = FrozenMap({node.id: node for node in fields["nodes"]})
            return graph
        from temporal_models.rules.schema import built

        normalized = built(cls, plain_element(graph).__dict__, bare=True)
        fields.update(normalized.__dict__)
        for field in added.fields if (added := own_fields(cls)) else ():
            if field.is_timed and fields[field.name] and graph.containment_enforced:
                fields[field.name] = fields[field.name].within(graph.lifetime)
        object.__setattr__(graph, "_report", normalized.report)
        return graph

    @classmethod
    def _complete_json_schema(cls, schema: dict[str, Any], is_input: bool) -> None:
        super()._complete_json_schema(schema, is_input)
        if is_input:
            schema["properties"].setdefault("directed", dict(DIRECTED))

    @property
    def report(self) -> Report:
        """The warnings from reading or building the graph."""
        return getattr(self, "_report", None) or Report()

    @property
    def timeline(self) -> Timeline | None:
        """The timeline of valid time, or `None` if the graph has no times."""
        return next(filter(None, (lifetime.timeline for lifetime in lifetimes_in(self))), None)

    def declared(self, domain: Domain) -> Mapping[str, Attribute]:
        """The declarations of the attributes of one `domain`, such as "node" or "edge", by name."""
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

    def __contains__(self, node: object) -> bool:
        """Whether the graph has a node with this id, or has this node or edge."""
        if isinstance(node, Node):
            return self.nodes.get(node.id) == node
        if isinstance(node, Edge):
            return node in self._edge_index().by_ends.get(node.source, {}).get(node.target, ())
        return isinstance(node, str) and node in self.nodes

    def edge(self, id: str) -> E_co:
        """The edge with this `id`, or `KeyError`. If several edges share it, that is a `ValueError`."""
        found: list[Any] = self._edge_index().by_id.get(id, []) if isinstance(id, str) else []
        if not found:
            raise KeyError(id)
        if len(found) > 1:
            raise ValueError(printable(f"{len(found):,} edges have the id {quote(id)}: use edges_between"))
        return found[0]  # type: ignore[no-any-return]

    def edges_between(self, a: str, b: str) -> tuple[E_co, ...]:
        """The edges between the nodes with the ids `a` and `b`, either way. An unknown id is a `KeyError`."""
        found: Any = self._edge_index().by_ends[a].get(self.nodes[b].id, ())
        return tuple(found)

    def neighbors(self, id: str, at: TimeLike | None = None) -> tuple[str, ...]:
        """The ids of the nodes that share an edge with the node `id`, in either direction, ever or `at` one time."""
        return self._edge_index().neighbors(id, "both", at)

    def predecessors(self, id: str, at: TimeLike | None = None) -> tuple[str, ...]:
        """The ids of the nodes with an edge to the node `id`, ever or `at` one time. Only "directed" is one-way."""
        return self._edge_index().neighbors(id, "in", at)

    def successors(self, id: str, at: TimeLike | None = None) -> tuple[str, ...]:
        """The ids of the nodes with an edge from the node `id`, ever or `at` one time. Only "directed" is one-way."""
        return self._edge_index().neighbors(id, "out", at)

    def _edge_index(self) -> EdgeIndex:
        index: EdgeIndex | None = getattr(self, "_index", None)
        if index is None:
            index = EdgeIndex(self.nodes, self.edges, self.containment_enforced)
            object.__setattr__(self, "_index", index)
        return index

    if TYPE_CHECKING:
        reconcile = reconciling.reconcile
        snapshot = snapshots.snapshot
        diff = snapshots.diff
        extract = snapshots.extract
        active_nodes = activity.active_nodes
        active_edges = activity.active_edges
        node_values = activity.node_values
        edge_values = activity.edge_values
        collapse = collapsing.collapse
        to_calendar = timelines.to_calendar
        to_numeric = timelines.to_numeric

        # A function cannot both return its argument's class and name that class's nodes and edges.
        def subgraph(
            self,
            nodes: Callable[[N_co], object] | Iterable[str] | None = None,
            edges: Callable[[E_co], object] | None = None,
        ) -> Self: ...

        def transform(
            self,
            nodes: Callable[[N_co], Node] | None = None,
            edges: Callable[[E_co], Edge] | None = None,
            head: Callable[[Element], Element] | None = None,
            *,
            outside: Outside | None = None,
        ) -> Self: ...

    else:
        reconcile = _Operator("reconciling")
        snapshot = _Operator("snapshots")
        diff = _Operator("snapshots")
        subgraph = _Operator("snapshots")
        extract = _Operator("snapshots")
        transform = _Operator("transformation")
        active_nodes = _Operator("activity")
        active_edges = _Operator("activity")
        node_values = _Operator("activity")
        edge_values = _Operator("activity")
        collapse = _Operator("collapsing")
        to_calendar = _Operator("timelines")
        to_numeric = _Operator("timelines")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, TemporalGraph):
            return NotImplemented
        return set(self.declarations) == set(other.declarations) and all(
            self.__dict__[name] == other.__dict__[name] for name in defaults_of(TemporalGraph).keys() - _NOT_COMPARED
        )

    def __hash__(self) -> int:
        return hash((self.lifetime, frozenset(self.nodes), len(self.edges)))

    def __reduce__(self) -> tuple[Any, ...]:
        if type(self) is TemporalGraph:
            return _restore, (self.__dict__, self.report)
        generic = self.__pydantic_generic_metadata__  # `TemporalGraph[A, B]` has no name that pickle could look up
        model = (generic["origin"], generic["args"]) if generic["origin"] else type(self)
        return _restore, (self.__dict__, self.report, model, self.__pydantic_private__)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._counts()}, {self.timeline or 'no'} time>"

    __str__ = __repr__

    def _counts(self) -> str:
        return f"{len(self.nodes):,} nodes, {len(self.edges):,} edges"

    def _repr_html_(self) -> str:
        """A short summary, which notebooks show."""
        rows = {"size": self._counts(), "direction": self.direction, "time": self.timeline or "none"}
        if self.timeline and self.nodes:
            timed = (each.lifetime for each in chain(self.nodes.values(), self.edges) if each.lifetime.timeline)
            rows["span"] = str(Lifetime.union_of(each.hull() for each in timed).hull() or self.lifetime.hull())
        for domain in ("node", "edge"):
            if declared := self.declared(domain):
                names = [f"{shorten(each.name)}: {each.type}" for each in islice(declared.values(), _SHOWN_ATTRIBUTES)]
                rows[f"{domain} attributes"] = ", ".join(names) + ", ..." * (len(declared) > len(names))
        if self.report.warning_count:
            rows["warnings"] = f"{self.report.warning_count:,}"
        title = type(self).__name__ + (f": {shorten(self.label)}" if self.label else "")
        cells = "".join(f"<tr><th>{name}</th><td>{escape(printable(text))}</td></tr>" for name, text in rows.items())
        return f"<table><caption>{escape(printable(title))}</caption>{cells}</table>"


def lifetimes_in(graph: TemporalGraph) -> Iterator[Lifetime]:
    """All the valid times in a graph: those of elements, values, looks and declarations."""
    for _, element in graph.elements():
        yield element.lifetime
        for history in element.attributes.values():
            yield from (lifetime for lifetime, _ in history.items())
        if isinstance(element, Node | Edge) and element.viz:
            yield from (change.lifetime for change in element.viz.changes)
    for history in graph.document_attributes.values():
        yield from (lifetime for lifetime, _ in history.items())
    for declaration in graph.declarations:
        yield from (declaration.lifetime, declaration.default_lifetime)


def with_elements(graph: TemporalGraph, change: Callable[[Any], Any]) -> TemporalGraph:
    """The graph with `change` applied to itself and to every element that it holds. No rule is checked."""

    def with_parts(element: Any, field: str) -> Any:
        parts = tuple(map(change, getattr(element, field)))
        return change(replace_unchecked(element, **{field: parts}) if parts else element)

    head: TemporalGraph = change(graph)
    return replace_unchecked(
        head,
        nodes=FrozenMap({id: with_parts(node, "ports") for id, node in graph.nodes.items()}),
        edges=tuple(map(change, graph.edges)),
        hyperedges=tuple(with_parts(hyperedge, "endpoints") for hyperedge in graph.hyperedges),
        subgraphs=tuple(map(change, graph.subgraphs)),
    )


def with_report(graph: G, report: Report) -> G:
    """The same graph with another report."""
    copy = copy_with_class(graph)
    object.__setattr__(copy, "_report", report)
    return copy


def has_own_classes(model: type, *elements: Iterable[Element]) -> bool:
    """Whether a graph of this class with these nodes and edges has a user's class anywhere."""
    return model is not TemporalGraph or not {Node, Edge}.issuperset(map(type, chain(*elements)))


def plain_graph(graph: TemporalGraph) -> TemporalGraph:
    """The same graph, made of the plain classes: the library's own, as opposed to a user's subclasses.

    Code that looks fields up by name needs it, since a subclass may use the same name for something else.
    """
    ports = (port for node in graph.nodes.values() for port in node.ports)
    endpoints = (end for hyperedge in graph.hyperedges for end in hyperedge.endpoints)
    parts = set(map(type, chain(ports, endpoints, graph.hyperedges, graph.subgraphs)))
    if not has_own_classes(type(graph), graph.nodes.values(), graph.edges) and not any(map(own_fields, parts)):
        return graph
    return with_report(with_elements(graph, plain_element), graph.report)


def _restore(fields: dict[str, Any], report: Report, model: Any = TemporalGraph, private: Any = None) -> TemporalGraph:
    graph: TemporalGraph = construct_unchecked(model[0][model[1]] if isinstance(model, tuple) else model, **fields)
    object.__setattr__(graph, "__pydantic_private__", private)
    return with_report(graph, report)
