"""`group`, `rollup`, `cube` and `aggregate`."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import Any, Final, Literal, TypedDict, Unpack

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.options import check_choice
from temporal_models.diagnostics.report import Report
from temporal_models.model.graph import TemporalGraph, plain_graph
from temporal_models.operators.snapshots import Dimension
from temporal_models.query.engine import engine
from temporal_models.query.errors import QueryError
from temporal_models.query.grouping.aggregates import Member
from temporal_models.query.grouping.pieces import cut_up
from temporal_models.query.grouping.plan import AggregatesLike, KeysLike, make_plan, named_aggregates
from temporal_models.query.grouping.summary import Summary
from temporal_models.query.grouping.tables import Groups
from temporal_models.query.states import Kind, elements_of
from temporal_models.rules.loading import collector_paused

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
    """A graph with a node for each group of nodes with equal keys, and an edge for each group of edges between them.

    A group holds its keys and aggregates as attributes. It is alive while a member is in it, or always if `timed` is
    false. `dimension` serves the keys and aggregates that name none. An aggregate may be any function of a list of
    elements, each of which is cut to its time in the group.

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
    """`group` by all the keys, then by all but the last, and so on down to none. Each graph is under its keys' names.

    `over` says whose keys are dropped: by default the nodes', unless only the edges have any.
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
    """Like `rollup`, but for every combination of the keys."""
    return _levels(graph, nodes, edges, over, _subsets, **grouping)


def aggregate(
    graph: TemporalGraph, aggregates: AggregatesLike = "count", of: Of = "both", *, dimension: Dimension = "valid"
) -> Totals:
    """Aggregates over all the nodes, all the edges or both, as a dict. Its `report` has the warnings.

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
