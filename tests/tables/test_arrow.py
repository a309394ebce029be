from datetime import UTC, datetime

import duckdb
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings

import temporal_models as tm
from tests.tables.samples import everything, rich_graphs

SMALL = tm.TemporalGraph(
    nodes=[tm.Node(id="a", lifetime=(1, 9), attributes={"age": 41}), tm.Node(id="b")],
    edges=[tm.Edge(source="a", target="b", lifetime=(2, 4))],
)
SCHEMAS = {name: table.schema for name, table in tm.to_arrow(tm.TemporalGraph()).items()}


def edited(table, row, **cells):
    tables = tm.to_arrow(SMALL)
    rows = tables[table].to_pylist()
    rows[row - 1] |= cells
    return tables | {table: pa.Table.from_pylist(rows, SCHEMAS[table])}


def faults(tables, **reading):
    with pytest.raises(tm.InvalidDocumentError) as caught:
        tm.from_arrow(tables, **reading)
    return [(found.code, found.file, found.line, found.column) for found in caught.value.report.errors]


@settings(max_examples=settings().max_examples // 2)
@given(rich_graphs)
def test_any_graph_survives_in_the_same_schemas(graph):
    tables = tm.to_arrow(graph)
    assert {name: table.schema for name, table in tables.items()} == SCHEMAS
    assert tm.from_arrow(tables) == graph


def test_what_equality_ignores_survives_too():
    graph = everything()
    back = tm.from_arrow(tm.to_arrow(graph))
    assert back == graph
    assert (back.id, back.meta, back.origin, back.direction) == (graph.id, graph.meta, graph.origin, graph.direction)
    assert list(back.nodes) == list(graph.nodes)


@pytest.mark.parametrize(
    "through",
    [
        pytest.param(lambda table: table.to_pandas(), id="pandas"),
        pytest.param(pl.from_arrow, id="polars"),
        pytest.param(lambda table: duckdb.from_arrow(table).order("1 DESC"), id="duckdb-reordered"),
    ],
)
def test_a_graph_survives_other_libraries(through):
    assert tm.from_arrow({name: through(table) for name, table in tm.to_arrow(everything()).items()}) == everything()


@pytest.mark.parametrize(
    ("time", "number", "exact"),
    [
        ("0.1", 0.1, None),
        ("9007199254740993", 9007199254740992.0, "9007199254740993"),
        ("0.10000000000000000001", 0.1, "0.10000000000000000001"),
        ("1e400", float("inf"), "1" + "0" * 400),
        ("1e23", 1e23, None),
    ],
)
def test_a_time_has_a_text_only_where_its_double_is_not_exact(time, number, exact):
    graph = tm.TemporalGraph(nodes=[tm.Node(id="a", lifetime=(time, None))])
    row = tm.to_arrow(graph)["intervals"].to_pylist()[1]
    assert (row["start_number"], row["start_exact"]) == (number, exact)
    assert tm.from_arrow(tm.to_arrow(graph)) == graph


def test_calendar_time_is_a_timestamp_over_the_whole_calendar():
    graph = tm.TemporalGraph(nodes=[tm.Node(id="a", lifetime="{[0001-01-01,9999-12-31T23:59:59.999999Z]}")])
    row = tm.to_arrow(graph)["intervals"].to_pylist()[1]
    assert row["end_timestamp"] == datetime.max.replace(tzinfo=UTC)
    assert tm.from_arrow(tm.to_arrow(graph)) == graph


def test_an_edit_to_a_plain_column_counts():
    assert str(tm.from_arrow(edited("intervals", 4, end_number=4.1)).edges[0].lifetime) == "{[2,4.1)}"
    assert tm.from_arrow(edited("attributes", 1, number=42.0)).nodes["a"].attributes["age"].at(2) == 42


def test_tables_made_by_hand_need_few_columns():
    graph = tm.from_arrow(
        {
            "graph": {"key": [0], "version": [1], "direction": ["undirected"]},
            "nodes": {"key": [1, 2], "id": ["a", "b"]},
            "edges": {"key": [3], "source": ["a"], "target": ["b"]},
        }
    )
    assert graph.edges == (tm.Edge(source="a", target="b", directed=False),)


@pytest.mark.parametrize(
    ("table", "row", "cells", "code", "column"),
    [
        ("graph", 1, {"version": 2}, "bad-table-layout", "version"),
        ("graph", 1, {"extra": '{"nodes": []}'}, "bad-value", "extra"),
        ("nodes", 1, {"extra": "[1"}, "bad-value", "extra"),
        ("nodes", 1, {"extra": '{"viz": {"size": -1}}'}, "bad-value", "extra"),
        ("edges", 1, {"direction": "up"}, "bad-value", "direction"),
        ("edges", 1, {"target": None}, "bad-row", "target"),
        ("edges", 1, {"target": "c"}, "unknown-node", None),
        ("intervals", 4, {"key": 99}, "bad-row", "key"),
        ("intervals", 4, {"element": "node"}, "bad-row", "key"),
        ("intervals", 4, {"dimension": "other"}, "bad-row", "dimension"),
        ("intervals", 4, {"end_number": 1.0}, "reversed-interval", "end_number"),
        ("intervals", 4, {"start_number": float("nan")}, "bad-time", "start_number"),
        ("intervals", 4, {"start_exact": "3"}, "bad-time", "start_exact"),
        ("intervals", 4, {"start_exact": "x"}, "bad-time", "start_exact"),
        ("intervals", 4, {"end_number": None, "end_timestamp": 5}, "bad-time", "end_timestamp"),
        ("intervals", 4, {"start_number": None, "end_number": None, "end_timestamp": 5}, "bad-time", None),
        ("intervals", 3, {"end_timestamp": 2**62}, "bad-time", "end_timestamp"),
        ("intervals", 3, {"recurrence": "often"}, "bad-time", "recurrence"),
        ("attributes", 1, {"type": "colour"}, "bad-value", "type"),
        ("attributes", 1, {"number": 1.5}, "bad-value", "number"),
        ("attributes", 1, {"text": "42"}, "bad-value", "number"),
        ("attributes", 1, {"type": "list", "text": "1", "number": None}, "bad-value", "text"),
        ("declarations", 1, {"type": "colour"}, "bad-value", "type"),
        ("declarations", 1, {"default_value": "{"}, "bad-value", "default_value"),
    ],
)
def test_one_bad_cell_gives_one_finding_with_its_row_and_column(table, row, cells, code, column):
    assert faults(edited(table, row, **cells)) == [(code, table, row, column)]


def test_a_repeated_key_is_found():
    assert ("bad-row", "edges", 1, "key") in faults(edited("edges", 1, key=1))


def test_the_rules_of_graphs_hold_and_lenient_reading_repairs():
    tables = edited("intervals", 4, end_number=20.0)
    assert faults(tables) == [("outside-endpoints", "edges", 1, None)]
    assert str(tm.from_arrow(tables, "lenient").edges[0].lifetime) == "{[2,9)}"


def test_faults_of_layout():
    tables = tm.to_arrow(SMALL)
    nodes = tables["nodes"]
    assert faults({"graph": tables["graph"]}) == [("bad-table-layout", None, None, None)]
    assert faults(tables | {"nodes": nodes.drop_columns("id")}) == [("bad-table-layout", "nodes", None, "id")]
    assert faults(tables | {"nodes": {"key": [1.5], "id": ["a"]}}) == [("bad-table-layout", "nodes", None, "key")]
    assert faults(tables | {"nodes": {"key": [1], "id": [[1]]}}) == [("bad-table-layout", "nodes", None, "id")]
    assert faults(tables | {"nodes": nodes.append_column("x", [[1, 2]])}) == [("unknown-column", "nodes", None, "x")]
    assert faults(tables | {"interval": nodes}) == [("unknown-column", None, None, None)]
    twice = pa.concat_tables([tables["graph"]] * 2)
    assert faults(tables | {"graph": twice}) == [("bad-table-layout", "graph", None, None)]


def test_one_table_alone_is_refused_with_the_way_out():
    with pytest.raises(TypeError, match="from_table"):
        tm.from_arrow(tm.to_arrow(SMALL)["edges"])


def test_neighbouring_rows_keep_the_sign_of_zero():
    nodes = [tm.Node(id=str(index), attributes={"x": zero}) for index, zero in enumerate((0.0, -0.0))]
    graph = tm.from_arrow(tm.to_arrow(tm.TemporalGraph(nodes=nodes)))
    assert [str(node.attributes["x"].values()[0]) for node in graph.nodes.values()] == ["0.0", "-0.0"]


def test_a_reversed_interval_is_empty_and_overlapping_values_compete():
    node = tm.Node(id="a", lifetime=(1, 9), attributes={"x": {"{[1,4)}": 1, "{[4,9)}": 2}})
    graph = tm.TemporalGraph(nodes=[node, tm.Node(id="b", lifetime=(1, 5))])
    tables = {name: table.to_pydict() for name, table in tm.to_arrow(graph).items()}
    tables["intervals"]["start_number"][2] = 7.0
    tables["attributes"]["start_number"][1] = 2.0
    read = tm.from_arrow(tables, "lenient")
    assert read.report.counts == {"reversed-interval": 1, "competing-data": 1}
    assert (str(read.nodes["b"].lifetime), read.nodes["a"].attributes["x"].at(3)) == ("{}", 2)
