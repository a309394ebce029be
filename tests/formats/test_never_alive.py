"""An element that is never alive keeps its untimed values through every writer, operator and query."""

import pickle

import pytest

import temporal_models as tm

VALUES = {"topic": "bridges", "weight": 37.0}


def graph_of(first="{[1,3)}", second="{[8,10)}", **fields):
    """Two nodes that never meet, an edge between them, a node that is never alive, and values that change."""
    changing = {"topic": {first: "rivers"}, "weight": {first: 2.0}}
    return tm.TemporalGraph(
        nodes=[
            tm.Node(id="1", lifetime=first),
            tm.Node(id="2", lifetime=second),
            tm.Node(id="3", lifetime="{}", attributes={"age": 41}),
        ],
        edges=[
            tm.Edge(source="1", target="2", attributes=VALUES),
            tm.Edge(source="1", target="1", attributes=changing),
        ],
        **fields,
    )


DAYS = "{[2020-01-01,2020-01-03)}", "{[2020-01-08,2020-01-10)}"
DYNAMIC = [tm.Attribute(name="topic", domain="edge", dynamic=True, default="none")]


def assert_kept(graph):
    (edge,) = (edge for edge in graph.edges if not edge.lifetime)
    assert {name: history.values() for name, history in edge.attributes.items()} == {k: (v,) for k, v in VALUES.items()}
    assert graph.nodes["3"].attributes["age"].values() == (41,)
    assert not edge.attributes["topic"].lifetime


@pytest.mark.parametrize("graph", [graph_of(), graph_of(*DAYS), graph_of("{[1,1]}", "{[2,2]}", declarations=DYNAMIC)])
@pytest.mark.parametrize("format", ["gexf-1.3", "gexf-1.2", "graphml", "json", "parquet"])
def test_a_format_that_holds_the_graph_gives_it_back(graph, format, tmp_path):
    tm.dump(graph, tmp_path / "out", format)
    again = tm.load(tmp_path / "out", "pedantic")
    assert_kept(again)
    assert again == graph


@pytest.mark.parametrize("format", ["csv", "gradoop", "gradoop-parquet", "networkdynamic"])
def test_a_format_of_rows_keeps_the_values(format, tmp_path):
    tm.dump(graph_of(*DAYS) if "gradoop" in format else graph_of(), tmp_path / "out", format)
    assert_kept(tm.load(tmp_path / "out"))


def rebuilt(graph):
    builder = tm.GraphBuilder()
    builder.add_node("3", lifetime="{}", attributes={"age": 41})
    builder.add_edge("1", "2", lifetime="{}", attributes=VALUES)
    return builder.build()


@pytest.mark.parametrize(
    "change",
    [
        lambda graph: pickle.loads(pickle.dumps(graph)),
        lambda graph: tm.TemporalGraph.model_validate_json(graph.model_dump_json()),
        lambda graph: tm.from_arrow(tm.to_arrow(graph)),
        lambda graph: tm.from_networkx(tm.to_networkx(graph)),
        lambda graph: graph.to_calendar("2020-01-01", "P1D"),
        lambda graph: graph.transform(nodes=lambda node: node.model_copy(update={"label": "x"})),
        lambda graph: graph.subgraph(),
        lambda graph: graph.model_copy(update={"containment_enforced": False}).reconcile(),
        lambda graph: tm.merge([graph], ["{(,)}"]),
        rebuilt,
    ],
)
def test_whatever_keeps_the_element_keeps_its_values(change):
    assert_kept(change(graph_of()))


def test_graphs_differ_if_those_values_do():
    other = tm.TemporalGraph(nodes=[tm.Node(id="3", lifetime="{}", attributes={"age": 42})])
    assert other.nodes["3"] != graph_of().nodes["3"]


def test_the_values_hold_at_no_time():
    graph = graph_of()
    assert graph.edge_values("topic", 1) == (None, "rivers")
    assert graph.node_values("age", (0, 20)) == dict.fromkeys("123")
    for part in (
        graph.snapshot(tm.FromTo(0, 20)),
        graph.extract((0, 20), trim=True),
        graph.collapse(),
        graph.diff(tm.AsOf(1), tm.AsOf(8)),
    ):
        assert ["bridges" in edge.attributes["topic"].values() for edge in part.edges] == [False]
    assert len(tm.match(graph, 'MATCH (a)-[e]->(b) WHERE e.topic = "rivers"')) == 1
    assert [edge.kind for edge in tm.group(graph, edges=["topic"]).edges if edge.lifetime] == ["rivers"]
