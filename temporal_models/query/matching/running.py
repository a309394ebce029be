"""`match`."""

from datetime import UTC, datetime
from itertools import combinations

from temporal_models.diagnostics.findings import Findings
from temporal_models.model.graph import TemporalGraph
from temporal_models.query.engine import engine
from temporal_models.query.matching.conditions import Conditions
from temporal_models.query.matching.parsing import parse
from temporal_models.query.matching.pattern import Pattern, Variable
from temporal_models.query.matching.results import Matches
from temporal_models.query.matching.tables import Needs, add_tables
from temporal_models.query.matching.terms import all_of
from temporal_models.rules.loading import collector_paused
from temporal_models.time.errors import TimeError
from temporal_models.time.points import Time, TimeLike, to_position, to_time


def match(
    graph: TemporalGraph,
    query: str,
    *,
    distinct_nodes: bool = False,
    distinct_edges: bool = True,
    now: TimeLike | None = None,
    limit: int | None = None,
) -> Matches:
    """The matches of a Temporal-GDL pattern, in the order of the graph's elements, or `QueryError`.

    As in Gradoop, two variables may by default be the same node, but not the same edge. `now` is `Timestamp(Now)`,
    and the time up to which an interval with no end is measured; by default it is the clock's.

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
