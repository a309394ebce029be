"""`GraphBuilder`: a graph made step by step."""

from __future__ import annotations

import builtins
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Final, Generic, Literal, overload

from typing_extensions import TypeVar

from temporal_models.diagnostics.options import Outside, check_choice, repairing_outside
from temporal_models.diagnostics.text import quote
from temporal_models.model.attributes import frozen_attributes, given_history, history_with_gaps
from temporal_models.model.base import construct_unchecked, replace_unchecked
from temporal_models.model.elements import Direction, Edge, Element, Node
from temporal_models.model.errors import code_of, refusal
from temporal_models.model.graph import TemporalGraph, plain_graph
from temporal_models.model.viz import Viz
from temporal_models.operators.snapshots import select
from temporal_models.rules.loading import collector_paused
from temporal_models.rules.schema import built, check_schema
from temporal_models.time.errors import TimeError
from temporal_models.time.history import History, dormant
from temporal_models.time.lifetime import ALWAYS, Lifetime, LifetimeLike, is_unstated
from temporal_models.time.overlay import Entry, may_have_time, overlay
from temporal_models.time.points import Timeline

Contacts = Literal["merge", "separate"]
E = TypeVar("E", Node, Edge)
G = TypeVar("G", bound=TemporalGraph, default=TemporalGraph)

_TITLE: Final = "GraphBuilder"
_UNSET: Final = None  # no frozen value is None


@dataclass(frozen=True, slots=True)
class EdgeRef:
    """One edge of a builder."""

    index: int
    """Its place in the `edges` of the finished graph, if no earlier edge is removed."""
    _owner: object = field(repr=False)


Target = str | tuple[str, str] | EdgeRef
"""A node's id, an edge's source and target, or what `add_edge` returned."""


class _Draft(Generic[E]):
    """An element and the edits made to it. They are only logged, and `finished` applies them all in one sweep."""

    __slots__ = ("activity", "element", "values")

    def __init__(self, element: E) -> None:
        self.element: E = element
        self.activity: list[tuple[Lifetime, bool]] = []
        """Empty for a node that only edges have named so far."""
        self.values: dict[str, list[Entry]] = {}

    def add(self, element: E, given: Collection[str]) -> None:
        """Take in the fields that one call gave. Its untimed values hold for the time that it states."""
        changes = {name: element.__dict__[name] for name in given if name not in ("lifetime", "attributes")}
        if element is not self.element and any(self.element.__dict__[name] != new for name, new in changes.items()):
            self.element = replace_unchecked(self.element, **changes)
        if "lifetime" in given or not self.activity:
            self.activity.append((element.lifetime, True))
        for name, history in element.attributes.items():
            entries = ((element.lifetime if is_unstated(when) else when, value) for when, value in history.items())
            self.values.setdefault(name, []).extend(entries)

    def finished(self) -> E:
        removed: list[Entry] = []
        if not self.activity:
            lifetime = ALWAYS
        elif all(active for _, active in self.activity):
            lifetime = Lifetime.union_of(when for when, _ in self.activity)
        else:
            states = overlay(self.activity)
            lifetime = Lifetime.union_of(when for when, active in states if active)
            removed = [(when, _UNSET) for when, active in states if not active]
        histories = {name: history_with_gaps(logged + removed) for name, logged in self.values.items()}
        for name, logged in () if may_have_time(lifetime) else self.values.items():
            if logged and logged[-1][1] is not _UNSET and not any(may_have_time(when) for when, _ in logged):
                histories[name] = dormant(logged[-1][1])
        return replace_unchecked(self.element, lifetime=lifetime, attributes=frozen_attributes(histories))


class GraphBuilder(Generic[G]):
    """Builds a graph step by step. Edits apply in the order of the calls, and each takes amortized constant time.

    A call that raises changes nothing. The rules between elements are checked by `build`. Where a method takes a
    `target`, that is a node's id, an edge's `(source, target)` pair, or what `add_edge` returned.

    >>> builder = GraphBuilder(directed=False)
    >>> call = builder.add_edge("a", "b", (1, 4))
    >>> builder.add_edge("b", "a", (6, 9)) == call
    True
    >>> builder.deactivate(call, (2, 3))
    >>> print(builder.build().edges[0].lifetime)
    {[1,2),[3,4),[6,9)}
    """

    @overload
    def __init__(
        self, graph: G | None = None, *, directed: bool | None = None, contacts: Contacts = "merge"
    ) -> None: ...
    @overload
    def __init__(
        self,
        graph: TemporalGraph | None = None,
        *,
        directed: bool | None = None,
        contacts: Contacts = "merge",
        schema: type[G],
    ) -> None: ...
    def __init__(
        self,
        graph: TemporalGraph | None = None,
        *,
        directed: bool | None = None,
        contacts: Contacts = "merge",
        schema: type[TemporalGraph] | None = None,
    ) -> None:
        """Start from `graph`, or from nothing. `directed` is the direction of the edges that state none.

        With `contacts="merge"`, adding an edge again adds time to it. With "separate" it adds a parallel edge. `build`
        gives a graph of the class `schema`, which is by default that of `graph`.
        """
        check_choice("contacts", contacts, Contacts)
        start = TemporalGraph() if graph is None else graph
        self._schema: Any = type(start) if schema is None else schema
        check_schema(self._schema)
        self._start = plain_graph(start)
        self._direction = self._start.direction if directed is None else TemporalGraph(directed=directed).direction
        self._merging = contacts == "merge"
        self._timeline: Timeline | None = self._start.timeline
        self._nodes: dict[str, _Draft[Node]] = {}
        self._edges: dict[int, _Draft[Edge]] = {}
        self._edges_added = 0
        # The inner dicts are ordered sets, from which an edge is removed in constant time.
        self._contacts: dict[tuple[object, ...], dict[EdgeRef, None]] = {}
        self._named: dict[tuple[str, str] | str, dict[EdgeRef, None]] = {}
        self._touching: dict[str, list[EdgeRef]] = {}
        self._removed_nodes: builtins.set[str] = set()
        for node in self._start.nodes.values():
            self._node(node).add(node, ())
        for edge in self._start.edges:
            self._edges[self._new_edge(edge).index].add(edge, ())

    def add_node(
        self,
        id: str,
        lifetime: LifetimeLike | None = None,
        *,
        label: str | None = None,
        attributes: Mapping[str, object] | None = None,
        parents: Iterable[str] | None = None,
        viz: Viz | None = None,
        transaction_time: LifetimeLike | None = None,
    ) -> None:
        """Add the node `id`, alive for `lifetime` or else always. Adding it again adds time and values.

        `label`, `attributes`, `parents`, `viz` and `transaction_time` are the fields of `Node`. A value that states no
        time holds for this call's lifetime.
        """
        given = _given(lifetime=lifetime, label=label, attributes=attributes, parents=parents, viz=viz)
        given |= _given(transaction_time=transaction_time)
        node = Node(id=id, **given)
        self._admit_element(node)
        self._node(node).add(node, given)

    def add_edge(
        self,
        source: str,
        target: str,
        lifetime: LifetimeLike | None = None,
        *,
        id: str | None = None,
        label: str | None = None,
        kind: str | None = None,
        direction: Direction | None = None,
        weight: object = None,
        attributes: Mapping[str, object] | None = None,
        viz: Viz | None = None,
        transaction_time: LifetimeLike | None = None,
    ) -> EdgeRef:
        """Add an edge from the node `source` to the node `target`, and those nodes if they are new.

        It is alive for `lifetime`, or else whenever both nodes are. It repeats an earlier edge that has the same ends,
        `direction`, `id` and `kind`. `label`, `weight`, `attributes`, `viz` and `transaction_time` are as in `Edge`.
        The result names the edge in later calls.
        """
        given = _given(
            lifetime=lifetime, label=label, attributes=attributes, viz=viz, transaction_time=transaction_time
        )
        fields = given | _given(weight=weight)
        edge = Edge(source=source, target=target, id=id, kind=kind, direction=direction or self._direction, **fields)
        self._admit_element(edge)
        repeats = self._merging and self._contacts.get(_contact(edge))
        reference = next(iter(repeats)) if repeats else self._new_edge(edge)
        self._edges[reference.index].add(edge, given)
        return reference

    def activate(self, target: Target, lifetime: LifetimeLike = ALWAYS) -> None:
        """Add `lifetime` to the node or edge `target`. One that has not been added starts with only that time."""
        when = self._time(lifetime)
        if isinstance(target, str):
            self.add_node(target, when)
        elif isinstance(target, tuple) and _is_pair(target) and not self._named.get(target):
            self.add_edge(*target, when)
        else:
            self._log(self._find(target), when, True)

    def deactivate(self, target: Target, lifetime: LifetimeLike = ALWAYS) -> None:
        """Take `lifetime` away from the node or edge `target`, and from its values."""
        self._log(self._find(target), self._time(lifetime), False)

    def set(self, target: Target, name: str, value: object, lifetime: LifetimeLike = ALWAYS) -> None:
        """Give the attribute `name` of the node or edge `target` a `value` for `lifetime`. `None` takes it away."""
        draft, when = self._find(target), self._time(lifetime)
        if not isinstance(name, str):
            raise refusal(_TITLE, "bad-value", "the name of an attribute is text", name, "name")
        try:
            entries: Iterable[Entry] = ((when, _UNSET),) if value is None else given_history(value).within(when).items()
        except ValueError as error:
            raise refusal(_TITLE, code_of(error), str(error), value, "value") from None
        self._admit(when, *(each for each, _ in entries))
        draft.values.setdefault(name, []).extend(entries)

    def remove_node(self, id: str) -> None:
        """Remove the node `id` with its edges. It also leaves its hyperedges, and the `parents` of other nodes."""
        if not isinstance(id, str):
            raise refusal(_TITLE, "bad-value", "a node is named by its id, which is text", id, "id")
        self._find(id)
        for reference in self._touching.pop(id, ()):
            if reference.index in self._edges:
                self.remove_edge(reference)
        del self._nodes[id]
        self._removed_nodes.add(id)

    def remove_edge(self, source: str | tuple[str, str] | EdgeRef, target: str | None = None) -> None:
        """Remove the edge from `source` to `target`, but not its nodes.

        `source` alone may also be the edge's id, or what `add_edge` returned.
        """
        reference = self._reference(source if target is None else (source, target))
        edge = self._edges.pop(reference.index).element
        for references in (self._contacts[_contact(edge)], *(self._named[name] for name in _names(edge))):
            del references[reference]

    def build(self, *, outside: Outside | None = None) -> G:
        """The graph so far, or `pydantic.ValidationError` if it breaks a rule. The builder can be used further.

        An element that outlives what it depends on is an error, unless `outside` says to "clip" it, "extend" the other,
        or "keep" both.
        """
        options = repairing_outside(outside)
        with collector_paused():
            nodes = [draft.finished() for draft in self._nodes.values()]
            edges = [draft.finished() for draft in self._edges.values()]
            fields = self._start.__dict__ | {"direction": self._direction}
            if self._removed_nodes:
                old = (node for node in self._start.nodes.values() if node.id not in self._removed_nodes)
                fields["hyperedges"] = select(self._start, old, (), self._start.hyperedges).hyperedges
                gone = self._removed_nodes - self._nodes.keys()
                nodes = [replace_unchecked(n, parents=tuple(p for p in n.parents if p not in gone)) for n in nodes]
            graph: G = built(self._schema, fields | {"nodes": nodes, "edges": edges}, options)
            return graph

    def _node(self, node: Node) -> _Draft[Node]:
        if node.id not in self._nodes:
            self._nodes[node.id] = _Draft(node)
        return self._nodes[node.id]

    def _new_edge(self, edge: Edge) -> EdgeRef:
        reference = EdgeRef(self._edges_added, self)
        self._edges_added += 1
        self._edges[reference.index] = _Draft(edge)
        self._contacts.setdefault(_contact(edge), {})[reference] = None
        for name in _names(edge):
            self._named.setdefault(name, {})[reference] = None
        for id in (edge.source, edge.target):
            self._touching.setdefault(id, []).append(reference)
            if id not in self._nodes:
                self._node(construct_unchecked(Node, id=id))
        return reference

    def _find(self, target: Any) -> _Draft[Any]:
        if not isinstance(target, str):
            return self._edges[self._reference(target).index]
        if target not in self._nodes:
            raise refusal(_TITLE, "unknown-node", f"the node {quote(target)} has not been added", target, "target")
        return self._nodes[target]

    def _reference(self, target: Any) -> EdgeRef:
        if isinstance(target, EdgeRef) and target._owner is self:
            if target.index not in self._edges:
                raise refusal(_TITLE, "unknown-node", "that edge has been removed", target, "target")
            return target
        if not (_is_pair(target) or isinstance(target, str)):
            message = "a target is a node's id, a (source, target) pair of ids, or an edge of this builder"
            raise refusal(_TITLE, "bad-value", message, target, "target")
        found = self._named.get(target, ())
        if len(found) == 1:
            return next(iter(found))
        ends = f"from {quote(target[0])} to {quote(target[1])}" if _is_pair(target) else f"with the id {quote(target)}"
        if not found:
            raise refusal(_TITLE, "unknown-node", f"no edge {ends} has been added", target, "target")
        message = f"there are {len(found):,} edges {ends}: name one by what add_edge returned"
        raise refusal(_TITLE, "parallel-edges", message, target, "target")

    def _log(self, draft: _Draft[Any], when: Lifetime, active: bool) -> None:
        self._admit(when)
        if not draft.activity:
            draft.activity.append((ALWAYS, True))
        draft.activity.append((when, active))

    @staticmethod
    def _time(lifetime: LifetimeLike) -> Lifetime:
        try:
            return Lifetime(lifetime)
        except (ValueError, TypeError) as error:
            code = code_of(error) if isinstance(error, TimeError) else "bad-time"
            raise refusal(_TITLE, code, str(error), lifetime, "lifetime") from None

    def _admit_element(self, element: Element) -> None:
        self._admit(element.lifetime, *element.attributes.values())

    def _admit(self, *timed: Lifetime | History[Any]) -> None:
        """Refuse the other timeline at the call that brings it, which `build` could no longer name."""
        timeline = self._timeline
        for each in timed:
            timeline = timeline or each.timeline
            if each.timeline not in (None, timeline):
                message = f"this is {each.timeline} time, but the graph's is {timeline}"
                raise refusal(_TITLE, "bad-time", message, each, "lifetime")
        self._timeline = timeline


def _given(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def _is_pair(target: object) -> bool:
    return isinstance(target, tuple) and len(target) == 2 and all(isinstance(id, str) for id in target)


def _names(edge: Edge) -> set[tuple[str, str] | str]:
    """The (source, target) pairs that name an edge, and its id."""
    ends = edge.source, edge.target
    names = ends, None if edge.direction == "directed" else ends[::-1], edge.id
    return {name for name in names if name is not None}


def _contact(edge: Edge) -> tuple[object, ...]:
    ends = (edge.source, edge.target) if edge.direction == "directed" else sorted((edge.source, edge.target))
    return *ends, edge.direction, edge.id, edge.kind, edge.source_port, edge.target_port
