"""`group`, `rollup`, `cube` and `aggregate`, and the graph that groups become."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from itertools import combinations
from typing import Any, Final, Literal, TypedDict, Unpack

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.hints import Hint, Wording
from temporal_models.diagnostics.options import check_choice
from temporal_models.diagnostics.report import Report
from temporal_models.diagnostics.text import quote
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import construct_unchecked
from temporal_models.model.elements import Edge, Node
from temporal_models.model.graph import TemporalGraph, plain_graph, with_report
from temporal_models.operators.snapshots import Dimension
from temporal_models.query.engine import engine
from temporal_models.query.errors import QueryError
from temporal_models.query.grouping.aggregates import Member
from temporal_models.query.grouping.keys import ByLabel
from temporal_models.query.grouping.plan import AggregatesLike, KeysLike, Plan, make_plan, named_aggregates
from temporal_models.query.grouping.tables import Group, Groups, cut_up
from temporal_models.query.states import Kind, elements_of
from temporal_models.rules.assembly import assemble
from temporal_models.rules.identity import FreshIds
from temporal_models.rules.loading import collector_paused
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import ALWAYS, Lifetime
from temporal_models.time.overlay import may_have_time
from temporal_models.time.values import freeze, to_json

_NO_KEYS: Final = "all"
_NO_VALUE: Final = "none"


class Summary:
    """Makes the graph of some groups. In each method, `kept` are the indexes of the keys that were grouped by."""

    def __init__(self, graph: TemporalGraph, timed: bool) -> None:
        self._graph = graph
        self._timed = timed
        self._findings = Findings()
        self._nodes: list[Node] = []
        self._edges: list[Edge] = []

    def add_nodes(self, groups: Sequence[Group], plan: Plan, kept: Sequence[int]) -> None:
        titles = [_title(group, kept) if kept else _NO_KEYS for group in groups]
        fresh, seen = FreshIds(set(titles)), set()
        for group, title in zip(groups, titles, strict=True):
            id = fresh.after(title) if title in seen else title
            seen.add(title)
            self._nodes.append(
                construct_unchecked(Node, id=id, **self._fields(group, plan, kept, f"the group {quote(id)}"))
            )

    def add_edges(self, groups: Sequence[tuple[int, int, Group]], plan: Plan, kept: Sequence[int]) -> None:
        for tail, head, group in groups:
            source, target = self._nodes[tail].id, self._nodes[head].id
            fields = self._fields(group, plan, kept, f"a group of edges from {quote(source)} to {quote(target)}")
            direction = group.members[0].element.__dict__["direction"]
            kind = _title(group, kept) if kept else None  # GEXF 1.3 tells parallel edges apart by it
            self._edges.append(
                construct_unchecked(Edge, source=source, target=target, direction=direction, kind=kind, **fields)
            )

    def graph(self) -> TemporalGraph:
        source = self._graph
        if source.hyperedges:
            self._findings.add("not-grouped", f"{len(source.hyperedges):,} hyperedges are left out")
        made = assemble(
            self._findings,
            mixed_types=True,
            nodes=self._nodes,
            edges=self._edges,
            id=source.id,
            label=source.label,
            direction=source.direction,
            lifetime=source.lifetime if self._timed else ALWAYS,
            calendar=source.calendar if self._timed else None,
            containment_enforced=source.containment_enforced or not self._timed,
        )
        return with_report(made, self._findings.report())

    def _fields(self, group: Group, plan: Plan, kept: Sequence[int], what: str) -> dict[str, Any]:
        fields: dict[str, Any] = self._times(group) if self._timed else {"lifetime": ALWAYS}
        values = {}
        for index, (name, key) in enumerate(plan.keys.items()):
            if index in kept and isinstance(key, ByLabel) and key.name is None:
                fields["label"] = group.keys[index]
            elif index in kept:
                values[name] = group.keys[index]
        values |= {name: each._of(group.members, self._findings) for name, each in plan.aggregates.items()}
        if may_have_time(fields["lifetime"]):
            return fields | {"attributes": _constants(values, fields["lifetime"])}
        message = f"{what} is never alive, so it holds no keys or aggregates"
        self._findings.add(
            "never-alive", message, hint=Hint("group with ", Wording("timed=False", "--static"), " to keep them")
        )
        return fields

    def _times(self, group: Group) -> dict[str, Any]:
        members = group.members
        times = {"lifetime": Lifetime.union_of(member.valid for member in members)}
        if any(member.transaction is not None for member in members):
            times["transaction_time"] = Lifetime.union_of(member.recorded for member in members)
        return times


def _constants(values: Mapping[str, Any], lifetime: Lifetime) -> Mapping[str, History[Any]]:
    histories = {}
    for name, value in values.items():
        if value is not None:
            try:
                histories[name] = from_entries(((lifetime, freeze(value)),))
            except ValueError as error:
                raise QueryError(f"the aggregate {quote(name)} cannot be kept: {error}") from None
    return frozen_attributes(histories)


def _title(group: Group, kept: Sequence[int]) -> str:
    return ", ".join(_text(group.keys[index]) for index in kept)


def _text(value: Any) -> str:
    if value is None:
        return _NO_VALUE
    if isinstance(value, datetime):
        return value.isoformat().replace("+00:00", "Z")
    return str(to_json(value) if isinstance(value, tuple | frozenset | Mapping) else value)


Over = Literal["nodes", "edges"]
Of = Literal["nodes", "edges", "both"]
Levels = dict[tuple[str, ...], TemporalGraph]

_KINDS: Final[dict[str, tuple[Kind, ...]]] = {"nodes": ("node",), "edges": ("edge",), "both": ("node", "edge")}
_MOST_CUBED: Final = 10


class Grouping(TypedDict, total=False):
    """The keyword arguments of `group`."""

    node_aggregates: AggregatesLike
    edge_aggregates: AggregatesLike
    dimension: Dimension
    timed: bool


class Totals(dict[str, Any]):
    """The value of each aggregate, by name."""

    def __init__(self, values: dict[str, Any], report: Report) -> None:
        super().__init__(values)
        self.report = report


def group(
    graph: TemporalGraph,
    nodes: KeysLike = (),
    edges: KeysLike = (),
    *,
    node_aggregates: AggregatesLike = "count",
    edge_aggregates: AggregatesLike = "count",
    dimension: Dimension = "valid",
    timed: bool = True,
) -> TemporalGraph:
    """Summarise `graph`: a node for each group of nodes with equal keys, and an edge for each group of edges.

    `nodes` and `edges` are the keys to group by: each a `Key`, text such as "label" or an attribute's name, or a list
    of these. `node_aggregates` and `edge_aggregates` are what to compute for each group: an `Aggregate`, text such as
    "sum:weight", a function, or several in a list or a dict by name. A function gets the list of a group's elements,
    each cut to its time in the group.

    A group holds its keys and aggregates as attributes. It is alive while a member is in it, or always if `timed` is
    false. `dimension` is "valid" or "transaction" time, for the keys and aggregates that name none.

    >>> import temporal_models as tm
    >>> floors = tm.group(tm.load("contacts.gexf"), "floor")
    >>> {id: node.attributes["count"].values()[0] for id, node in floors.nodes.items()}
    {'0': 1, '1': 2, '2': 1}
    """
    levels = _levels(
        graph,
        nodes,
        edges,
        None,
        lambda keys: [keys],
        node_aggregates=node_aggregates,
        edge_aggregates=edge_aggregates,
        dimension=dimension,
        timed=timed,
    )
    return next(iter(levels.values()))


def rollup(
    graph: TemporalGraph,
    nodes: KeysLike = (),
    edges: KeysLike = (),
    *,
    over: Over | None = None,
    **grouping: Unpack[Grouping],
) -> Levels:
    """Group `graph` by all the keys, then by all but the last, and so on down to none.

    The result maps the names of the keys that were used to each graph. `over` says whether the keys of `nodes` or of
    `edges` are dropped: by default the nodes', unless only the edges have any. `grouping` are the other arguments of
    `group`.
    """
    return _levels(graph, nodes, edges, over, _prefixes, **grouping)


def cube(
    graph: TemporalGraph,
    nodes: KeysLike = (),
    edges: KeysLike = (),
    *,
    over: Over | None = None,
    **grouping: Unpack[Grouping],
) -> Levels:
    """Group `graph` by every combination of the keys. See `rollup` for `nodes`, `edges`, `over` and `grouping`."""
    return _levels(graph, nodes, edges, over, _subsets, **grouping)


def aggregate(
    graph: TemporalGraph, aggregates: AggregatesLike = "count", of: Of = "both", *, dimension: Dimension = "valid"
) -> Totals:
    """Compute `aggregates` over the whole of `graph`, as a dict by name. Its `report` has the warnings.

    `of` is "nodes", "edges" or "both". The aggregates and `dimension` are as in `group`.

    >>> import temporal_models as tm
    >>> tm.aggregate(tm.load("contacts.gexf"), [tm.Count(), tm.MaxDuration("days")], of="edges")
    {'count': 4, 'max_duration_days': 12}
    """
    check_choice("of", of, Of)
    named, findings = named_aggregates(graph, _KINDS[of], aggregates, dimension), Findings()
    elements = (element for kind in _KINDS[of] for element in elements_of(graph, kind))
    members = [Member(element, element.lifetime, element.transaction_time) for element in elements]
    return Totals({name: each._of(members, findings) for name, each in named.items()}, findings.report())


def _prefixes(keys: Sequence[int]) -> Iterable[Sequence[int]]:
    return [keys[:length] for length in range(len(keys), -1, -1)]


def _subsets(keys: Sequence[int]) -> Iterable[Sequence[int]]:
    if len(keys) > _MOST_CUBED:
        raise QueryError(f"a cube has at most {_MOST_CUBED} keys, since each one doubles the number of graphs")
    return [subset for length in range(len(keys), -1, -1) for subset in combinations(keys, length)]


def _levels(
    graph: TemporalGraph,
    nodes: KeysLike,
    edges: KeysLike,
    over: Over | None,
    choose: Callable[[Sequence[int]], Iterable[Sequence[int]]],
    *,
    node_aggregates: AggregatesLike = "count",
    edge_aggregates: AggregatesLike = "count",
    dimension: Dimension = "valid",
    timed: bool = True,
) -> Levels:
    graph = plain_graph(graph)
    node_plan = make_plan(graph, "node", nodes, node_aggregates, dimension)
    edge_plan = make_plan(graph, "edge", edges, edge_aggregates, dimension)
    over = over or ("nodes" if node_plan.keys else "edges")
    check_choice("over", over, Over)
    names = list((node_plan if over == "nodes" else edge_plan).keys)
    choices = choose(range(len(names)))
    levels = {}
    with engine() as database, collector_paused():
        groups = Groups(database, graph, cut_up(graph, "node", node_plan.keys), cut_up(graph, "edge", edge_plan.keys))
        for kept in choices:
            node_keys = kept if over == "nodes" else range(len(node_plan.keys))
            edge_keys = kept if over == "edges" else range(len(edge_plan.keys))
            node_groups, edge_groups = groups.by(node_keys, edge_keys)
            summary = Summary(graph, timed)
            summary.add_nodes(node_groups, node_plan, node_keys)
            summary.add_edges(edge_groups, edge_plan, edge_keys)
            levels[tuple(names[index] for index in kept)] = summary.graph()
    return levels
