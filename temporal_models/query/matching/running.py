"""`match`, and the matches that it gives."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from itertools import combinations
from typing import Any, overload

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.report import Report
from temporal_models.model.elements import Edge, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.operators.snapshots import select
from temporal_models.query.engine import arrow, engine
from temporal_models.query.matching.conditions import Conditions
from temporal_models.query.matching.pattern import Pattern, Variable, parse
from temporal_models.query.matching.tables import Needs, add_tables
from temporal_models.query.matching.terms import all_of
from temporal_models.rules.loading import collector_paused
from temporal_models.tables.layout import Table
from temporal_models.time.errors import TimeError
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.points import Time, TimeLike, to_position, to_time


class Match(FrozenMap[str, Node | Edge]):
    """One match: it maps each named variable of the pattern to its node or edge."""

    __slots__ = ()

    @property
    def nodes(self) -> Mapping[str, Node]:
        """The variables that stand for nodes, each with its node."""
        return {name: element for name, element in self.items() if isinstance(element, Node)}

    @property
    def edges(self) -> Mapping[str, Edge]:
        """The variables that stand for edges, each with its edge."""
        return {name: element for name, element in self.items() if isinstance(element, Edge)}


class Matches(Sequence[Match]):
    """What `match` returns: a sequence of `Match`, each of which is made when it is asked for."""

    def __init__(
        self, graph: TemporalGraph, variables: Sequence[tuple[str | None, str]], found: Table, report: Report
    ) -> None:
        """`found` has a column of positions in `graph` for each of the `variables`, and `report` has the warnings.

        A variable is given by its name and its kind.
        """
        self._graph = graph
        self._variables = tuple(variables)
        self._found = found
        self._report = report
        self._elements: dict[str, Sequence[Node | Edge]] = {"node": tuple(graph.nodes.values()), "edge": graph.edges}
        self._named = [(name, kind, column) for column, (name, kind) in enumerate(variables) if name is not None]

    @property
    def variables(self) -> tuple[str, ...]:
        """The named variables, in the pattern's order."""
        return tuple(name for name, _, _ in self._named)

    @property
    def report(self) -> Report:
        """Warnings, such as for an attribute that no element has."""
        return self._report

    def __len__(self) -> int:
        return len(self._found)

    @overload
    def __getitem__(self, index: int) -> Match: ...
    @overload
    def __getitem__(self, index: slice) -> "Matches": ...
    def __getitem__(self, index: int | slice) -> "Match | Matches":
        if isinstance(index, slice):
            pa = arrow()
            rows = self._found.take(pa.array(range(len(self))[index], pa.int64()))
            return Matches(self._graph, self._variables, rows, self._report)
        row = range(len(self))[index]
        return self._match([column[row].as_py() for column in self._found.columns])

    def __iter__(self) -> Iterator[Match]:
        for batch in self._found.to_batches(1 << 14):
            yield from map(self._match, zip(*(column.to_pylist() for column in batch.columns), strict=True))

    def _match(self, numbers: Sequence[int]) -> Match:
        return Match({name: self._elements[kind][numbers[column]] for name, kind, column in self._named})

    def to_arrow(self) -> Table:
        """A column for each named variable: the id of a node, or the index of an edge in `graph.edges`."""
        pa = arrow()
        ids = pa.array(list(self._graph.nodes), pa.string())
        columns = ((name, kind, self._found.column(column)) for name, kind, column in self._named)
        return pa.table({name: ids.take(numbers) if kind == "node" else numbers for name, kind, numbers in columns})

    def to_graph(self) -> TemporalGraph:
        """All the nodes and edges that are in some match, named or not, as one graph."""
        used: dict[str, set[int]] = {"node": set(), "edge": set()}
        for (_, kind), column in zip(self._variables, self._found.columns, strict=True):
            used[kind].update(column.unique().to_pylist())
        kept: dict[str, Any] = {kind: [self._elements[kind][n] for n in sorted(used[kind])] for kind in used}
        return select(self._graph, kept["node"], kept["edge"], ())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matches | list | tuple):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __repr__(self) -> str:
        return f"<Matches: {len(self):,} of ({', '.join(self.variables)})>"


def match(
    graph: TemporalGraph,
    query: str,
    *,
    distinct_nodes: bool = False,
    distinct_edges: bool = True,
    now: TimeLike | None = None,
    limit: int | None = None,
) -> Matches:
    """Find the Temporal-GDL pattern `query` in `graph`, or raise `QueryError`. Matches are in the graph's order.

    `distinct_nodes` and `distinct_edges` forbid two variables to be the same node, or the same edge. Their defaults are
    Gradoop's. `now` is the value of `Timestamp(Now)`, and the time up to which an interval with no end is measured; by
    default it is the present. `limit` is the most matches to return.

    >>> import temporal_models as tm
    >>> calls = [tm.Edge(source="a", target="b", lifetime=(1, 2)), tm.Edge(source="b", target="c", lifetime=(3, 4))]
    >>> graph = tm.TemporalGraph(nodes=[tm.Node(id=id) for id in "abc"], edges=calls)
    >>> [found["z"].id for found in tm.match(graph, "MATCH (x)-[e]->()-[f]->(z) WHERE e.val.precedes(f.val)")]
    ['c']
    """
    if limit is not None and (type(limit) is not int or limit < 0):
        raise ValueError(f"limit is a whole number that is not negative, not {limit!r}")
    paths, *where = parse(query).children
    pattern, findings = Pattern(paths), Findings()
    conditions = Conditions(graph, pattern, where, _now(now), findings)
    variables = pattern.variables
    tables = {needs: f"t{index}" for index, needs in enumerate(dict.fromkeys(map(Needs.of, variables)))}
    tests = [*_structure(variables, distinct_nodes, distinct_edges), *conditions.sql]
    if conditions.sql:  # Gradoop adds this to every query that has a condition
        tests += [f"{each.alias}.meets_ends" for each in variables if each.ends and each.name is not None]
    sql = (
        f"SELECT DISTINCT {', '.join(f'{each.alias}.element AS {each.alias}_element' for each in variables)} "
        f"FROM {', '.join(_source(graph, each, tables[Needs.of(each)]) for each in variables)} "
        f"WHERE {all_of(*tests)} ORDER BY ALL{'' if limit is None else ' LIMIT $most'}"
    )
    with engine() as database, collector_paused():
        parameters = add_tables(database, graph, tables, conditions, findings)
        found = database.run(sql, parameters | {"most": min(limit or 0, 2**61)})
    return Matches(graph, [(each.name, each.kind) for each in variables], found, findings.report())


def _now(given: TimeLike | None) -> Time:
    position, timeline = to_position(datetime.now(UTC) if given is None else given)
    if timeline is None:
        raise TimeError(f"now is a finite time, not {given!r}")
    return to_time(position, timeline)


def _structure(variables: list[Variable], distinct_nodes: bool, distinct_edges: bool) -> list[str]:
    joins = [
        f"{edge.alias}.{role} = {node.alias}.element"
        for edge in variables
        if edge.ends
        for role, node in zip(("source", "target"), edge.ends, strict=True)
    ]
    distinct = {"node": distinct_nodes, "edge": distinct_edges}
    pairs = ((a, b) for a, b in combinations(variables, 2) if a.kind == b.kind and distinct[a.kind])
    return joins + [f"{a.alias}.element <> {b.alias}.element" for a, b in pairs]


def _source(graph: TemporalGraph, variable: Variable, table: str) -> str:
    """An edge that can be followed both ways has its rows twice."""
    if variable.kind == "node" or not (variable.either_way or any(e.direction != "directed" for e in graph.edges)):
        return f"{table} AS {variable.alias}"
    reverse = f"SELECT * REPLACE (target AS source, source AS target) FROM {table}"
    return f"(FROM {table} UNION ALL {reverse}{'' if variable.either_way else ' WHERE both_ways'}) AS {variable.alias}"
