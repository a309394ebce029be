"""The strategy for valid graphs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Final, Literal, TypeVar, Unpack, get_args

from hypothesis import strategies as st
from pydantic import TypeAdapter

from temporal_models.diagnostics.options import check_choice
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Direction, Edge, Node, Port
from temporal_models.model.graph import TemporalGraph
from temporal_models.model.groups import Endpoint, Hyperedge, Subgraph
from temporal_models.model.value_types import ValueType
from temporal_models.model.viz import Color, EdgeShape, Position, Viz, VizChange
from temporal_models.strategies._values import BASIC_TYPES, TIMELINES, Shape, lifetimes, texts, values
from temporal_models.time.history import History
from temporal_models.time.lifetime import ALWAYS, Lifetime
from temporal_models.time.overlay import may_have_time
from temporal_models.time.points import Timeline
from temporal_models_bindings.viz_types import Channel

T = TypeVar("T")

_CHANNELS: Final = st.integers(*map(TypeAdapter(Channel).json_schema().get, ("minimum", "maximum")))
_COLORS: Final = st.builds(Color, _CHANNELS, _CHANNELS, _CHANNELS, st.sampled_from([1.0, 0.5, 0.0]))
_EXTENTS: Final = st.integers(0, 400).map(lambda quarters: quarters / 4)
_COORDINATES: Final = _EXTENTS.map(lambda extent: extent - 50)
_NODE_LOOK: Final[dict[str, st.SearchStrategy[Any]]] = {
    "color": _COLORS,
    "position": st.builds(Position, _COORDINATES, _COORDINATES, _COORDINATES),
    "size": _EXTENTS,
    "shape": st.sampled_from(["disc", "square", "triangle", "diamond"]),
}
_EDGE_LOOK: Final[dict[str, st.SearchStrategy[Any]]] = {
    "color": _COLORS,
    "thickness": _EXTENTS,
    "shape": st.sampled_from(get_args(EdgeShape)),
}


@dataclass(frozen=True, kw_only=True)
class _Switches:
    timeline: Timeline | Literal["static"] | None
    max_nodes: int
    max_edges: int
    value_types: Sequence[ValueType]
    timed_values: bool
    defaults: bool
    labels: bool
    edge_ids: bool | None
    parallel_edges: bool
    mixed_directions: bool
    graph_data: bool
    hierarchy: bool
    viz: bool | Literal["timed"]
    ports: bool
    hyperedges: bool
    subgraphs: bool
    transaction_time: bool
    containment: bool
    awkward_text: bool


def graphs(
    timeline: Timeline | Literal["static"] | None = None,
    *,
    max_nodes: int = 4,
    max_edges: int = 5,
    value_types: Sequence[ValueType] = BASIC_TYPES,
    timed_values: bool = True,
    defaults: bool = False,
    labels: bool = True,
    edge_ids: bool | None = None,
    parallel_edges: bool = True,
    mixed_directions: bool = False,
    graph_data: bool = False,
    hierarchy: bool = False,
    viz: bool | Literal["timed"] = False,
    ports: bool = False,
    hyperedges: bool = False,
    subgraphs: bool = False,
    transaction_time: bool = False,
    containment: bool = True,
    awkward_text: bool = False,
    **shape: Unpack[Shape],
) -> st.SearchStrategy[TemporalGraph]:
    """Valid graphs of up to `max_nodes` nodes and `max_edges` edges, whose attributes have the `value_types`.

    `timeline` is "numeric", "calendar", "static" for no times, or by default either of the first two. `shape` is as for
    `lifetimes`, and `awkward_text` as for `values`.

    Each of `timed_values`, `labels`, `parallel_edges`, `hierarchy`, `ports`, `hyperedges`, `subgraphs`,
    `transaction_time` and `viz` lets that feature occur, and `viz="timed"` lets looks change. `defaults` gives
    declarations defaults and options, and lets some go unused. `edge_ids` is true for all edges, false for none and
    `None` for some. `mixed_directions` includes "mutual". `graph_data` gives the graph a lifetime and attributes of its
    own. Without `containment`, edges may outlive their nodes.
    """
    arguments = locals()
    switches = _Switches(**{name: arguments[name] for name in _Switches.__dataclass_fields__})
    lifetimes(**shape)  # refuses a wrong switch now, not at the first draw
    if timeline not in (None, "static"):
        check_choice("timeline", timeline, Timeline)
    return _graphs(switches, shape)


@st.composite
def _graphs(draw: st.DrawFn, switches: _Switches, shape: Shape) -> TemporalGraph:
    return _Drawing(draw, switches, shape).graph()


class _Drawing:
    """Draws each element within the time that it is allowed, so that no draw is thrown away."""

    def __init__(self, draw: st.DrawFn, switches: _Switches, shape: Shape) -> None:
        self._draw = draw
        self._on = switches
        self._shape = shape
        timeline = switches.timeline or draw(TIMELINES)
        self._lifetimes = st.just(ALWAYS) if timeline == "static" else lifetimes(timeline, **shape)
        self._text = texts(switches.awkward_text)
        self._declared: dict[Domain, list[Attribute]] = {}
        self._used: set[Attribute] = set()
        self._subgraph_ids = self._names(2) if switches.subgraphs else []

    def graph(self) -> TemporalGraph:
        on = self._on
        head = self._element("graph", ALWAYS) if on.graph_data else {"lifetime": ALWAYS}
        whole = head["lifetime"]
        subgraphs = [Subgraph(id=id, **self._element("graph", whole)) for id in self._subgraph_ids]
        nodes: list[Node] = []
        for id in self._names(on.max_nodes, few=False):
            nodes.append(self._node(id, whole, nodes))
        direction: Direction = "undirected" if self._chance() else "directed"
        edges = self._edges(nodes, whole, direction) if nodes else []
        count = self._draw(st.integers(0, 2)) if on.hyperedges and nodes else 0
        hyperedges = [self._hyperedge(f"h{number}", nodes, whole) for number in range(count)]
        declarations = [each for some in self._declared.values() for each in some if on.defaults or each in self._used]
        return TemporalGraph(
            **head,
            nodes=nodes,
            edges=edges,
            hyperedges=hyperedges,
            subgraphs=subgraphs,
            declarations=declarations,
            direction=direction,
            containment_enforced=on.containment,
        )

    def _node(self, id: str, allowed: Lifetime, earlier: Sequence[Node]) -> Node:
        fields = self._element("node", allowed) | self._drawn(_NODE_LOOK) | self._membership()
        if self._on.hierarchy:
            fields["parents"] = [node.id for node in earlier if self._chance()]
        if self._on.ports:
            fields["ports"] = [Port(name=name, **self._element("port", fields["lifetime"])) for name in self._names(2)]
        return Node(id=id, **fields)

    def _edges(self, nodes: Sequence[Node], whole: Lifetime, direction: Direction) -> list[Edge]:
        on = self._on
        edges: list[Edge] = []
        joined: set[frozenset[str]] = set()
        for number in range(self._draw(st.integers(0, on.max_edges))):
            source, target = self._pick(nodes), self._pick(nodes)
            (source_port, first), (target_port, second) = self._end(source), self._end(target)
            allowed = first & second if on.containment else whole
            pair = frozenset((source.id, target.id))
            if (pair in joined and not on.parallel_edges) or not self._is_wanted(allowed):
                continue
            joined.add(pair)
            fields = self._element("edge", allowed) | self._drawn(_EDGE_LOOK) | self._membership()
            fields |= {"source_port": source_port, "target_port": target_port}
            fields["direction"] = self._pick(get_args(Direction)) if on.mixed_directions else direction
            if on.edge_ids or (on.edge_ids is None and self._chance()):
                fields["id"] = f"{self._draw(self._text) if on.awkward_text else ''}e{number}"
            edges.append(Edge(source=source.id, target=target.id, **fields))
        return edges

    def _hyperedge(self, id: str, nodes: Sequence[Node], whole: Lifetime) -> Hyperedge:
        fields = self._element("hyperedge", whole) | self._membership()
        endpoints = []
        for node in nodes:
            port, lifetime = self._end(node)
            if self._chance() and self._is_wanted(allowed := lifetime & fields["lifetime"]):
                own = self._element("endpoint", allowed)
                endpoints.append(Endpoint(node=node.id, port=port, type=self._pick(("undir", "in", "out")), **own))
        return Hyperedge(id=id, endpoints=endpoints, **fields)

    def _end(self, node: Node) -> tuple[str | None, Lifetime]:
        port = self._pick((None, *node.ports))
        return (None, node.lifetime) if port is None else (port.name, port.lifetime)

    def _element(self, domain: Domain, allowed: Lifetime) -> dict[str, Any]:
        lifetime = self._within(allowed)
        fields: dict[str, Any] = {"lifetime": lifetime, "attributes": {}}
        for declaration in self._declarations(domain):
            if self._chance() and (history := self._history(declaration, lifetime)):
                fields["attributes"][declaration.name] = history
                self._used.add(declaration)
        if self._on.transaction_time and self._chance():
            fields["transaction_time"] = self._draw(lifetimes("calendar", bounds="half-open", gaps=False))
        if self._on.labels and domain in ("node", "edge") and self._chance():
            fields["label"] = self._draw(self._text)
        return fields

    def _within(self, allowed: Lifetime) -> Lifetime:
        lifetime = self._draw(self._lifetimes) & allowed
        return lifetime if self._is_wanted(lifetime) else allowed

    def _is_wanted(self, lifetime: Lifetime) -> bool:
        return self._shape.get("empty", False) or may_have_time(lifetime)

    def _history(self, declaration: Attribute, owner: Lifetime) -> History[Any]:
        choices = st.sampled_from(declaration.options) if declaration.options else self._values(declaration.type)
        if not self._on.timed_values or not self._chance():
            return History.constant(self._draw(choices), owner)
        count = self._draw(st.integers(1, 3))
        return History([(self._within(owner), self._draw(choices)) for _ in range(count)])

    def _declarations(self, domain: Domain) -> list[Attribute]:
        if domain not in self._declared:
            names = self._names(2) if self._on.value_types else []
            self._declared[domain] = [self._declaration(name, domain) for name in names]
        return self._declared[domain]

    def _declaration(self, name: str, domain: Domain) -> Attribute:
        type = self._pick(self._on.value_types)
        choices, options = self._values(type), None
        if self._on.defaults and type in ("string", "long") and self._chance():
            options = self._draw(st.lists(choices, min_size=1, max_size=3, unique=True))
            choices = st.sampled_from(options)
        default = self._draw(choices) if self._on.defaults and self._chance() else None
        return Attribute(name=name, domain=domain, type=type, default=default, options=options)

    def _values(self, type: ValueType) -> st.SearchStrategy[Any]:
        return values(type, awkward_text=self._on.awkward_text)

    def _drawn(self, look: dict[str, st.SearchStrategy[Any]]) -> dict[str, Any]:
        if not self._on.viz:
            return {}
        fields = {name: self._draw(choices) for name, choices in look.items() if self._chance()}
        if self._on.viz == "timed" and self._chance():
            name = self._pick(tuple(look))
            fields["changes"] = [VizChange(lifetime=self._draw(self._lifetimes), **{name: self._draw(look[name])})]
        return {"viz": Viz(**fields)} if fields else {}

    def _membership(self) -> dict[str, Any]:
        return {"graphs": [id for id in self._subgraph_ids if self._chance()]}

    def _names(self, most: int, *, few: bool = True) -> list[str]:
        least = 0 if few else self._draw(st.integers(0, most))
        return self._draw(st.lists(self._text.filter(bool), min_size=least, max_size=most, unique=True))

    def _chance(self) -> bool:
        return self._draw(st.booleans())

    def _pick(self, choices: Sequence[T]) -> T:
        return choices[self._draw(st.integers(0, len(choices) - 1))]
