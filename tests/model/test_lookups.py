import pickle
from importlib.metadata import version

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import temporal_models as tm
from temporal_models import strategies

GRAPH = tm.TemporalGraph(
    label="<b>",
    nodes=[tm.Node(id=id, attributes={"<i>": 1}) for id in "abcd"],
    edges=[
        tm.Edge(id="1", source="a", target="b", lifetime=(1, 3)),
        tm.Edge(id="2", source="b", target="a", lifetime=(5, 6)),
        tm.Edge(id="3", source="c", target="a", lifetime=tm.Lifetime((0, 1)).recur(10), directed=False),
    ],
)


def test_nodes_and_edges_are_found():
    assert ("a" in GRAPH, "x" in GRAPH, GRAPH.nodes["a"] in GRAPH, GRAPH.edges[0] in GRAPH) == (True, False, True, True)
    assert GRAPH.edge("2") is GRAPH.edges[1]
    assert GRAPH.edges_between("b", "a") == GRAPH.edges[:2]
    assert GRAPH.edges_between("a", "d") == ()
    assert (GRAPH.successors("a"), GRAPH.successors("a", at=5), GRAPH.predecessors("a", 10**9)) == (
        ("b", "c"),
        (),
        ("c",),
    )
    assert pickle.loads(pickle.dumps(GRAPH)).neighbors("a", 5) == ("b",)
    for ask in (lambda: GRAPH.edge("x"), lambda: GRAPH.neighbors("x"), lambda: GRAPH.edges_between("a", "x")):
        with pytest.raises(KeyError, match="x"):
            ask()
    with pytest.raises(tm.TimelineError):
        GRAPH.neighbors("b", at="2020-01-01")


def test_an_id_that_edges_share_is_refused():
    edges = [tm.Edge(id="0", source="a", target=target) for target in "bc"]
    with pytest.raises(ValueError, match="2 edges"):
        GRAPH.replace(edges=edges, unique_edge_ids=False).edge("0")


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(strategies.graphs("numeric"), st.data())
def test_neighbors_are_those_of_the_snapshot(graph, data):
    bounds = [t for edge in graph.edges for t in edge.lifetime.bounds if t is not None]
    time = data.draw(st.sampled_from([None, 0, *bounds]))
    edges = graph.edges if time is None else graph.snapshot(tm.AsOf(time)).edges
    arcs = {(e.source, e.target) for e in edges} | {(e.target, e.source) for e in edges if e.direction != "directed"}
    for id in graph.nodes:
        after, before = {b for a, b in arcs if a == id}, {a for a, b in arcs if b == id}
        assert sorted(graph.successors(id, time)) == sorted(after)
        assert sorted(graph.predecessors(id, time)) == sorted(before)
        assert sorted(graph.neighbors(id, time)) == sorted(after | before)


def test_the_builder_removes_nodes_and_edges():
    nodes = [*GRAPH.nodes.values(), tm.Node(id="e", parents=["c"])]
    hyperedge = tm.Hyperedge(endpoints=[tm.Endpoint(node="c"), tm.Endpoint(node="d")])
    builder = tm.GraphBuilder(GRAPH.replace(nodes=nodes, hyperedges=[hyperedge]))
    builder.remove_node("c")
    builder.remove_edge("a", "b")
    again = builder.add_edge("a", "b", (7, 8), id="1")
    graph = builder.build()
    assert [(edge.id, str(edge.lifetime)) for edge in graph.edges] == [("2", "{[5,6)}"), ("1", "{[7,8)}")]
    assert (list(graph.nodes), graph.nodes["e"].parents, len(graph.hyperedges[0].endpoints)) == (list("abde"), (), 1)
    builder.remove_edge(again)
    for remove in (lambda: builder.remove_edge(again), lambda: builder.remove_node("c")):
        with pytest.raises(ValueError, match="unknown-node"):
            remove()


def test_the_summary_for_notebooks_keeps_text_as_text():
    html = GRAPH._repr_html_()
    assert all(part in html for part in ("4 nodes, 3 edges", "&lt;b&gt;", "&lt;i&gt;: long", "{[0,)}"))


def test_the_version():
    assert tm.__version__ == version("temporal-models")


def test_one_of_a_graphs_parallel_edges_is_removed_by_its_id():
    edges = [tm.Edge(id=id, source="a", target="a") for id in "xy"]
    builder = tm.GraphBuilder(tm.TemporalGraph(nodes=[tm.Node(id="a")], edges=edges))
    builder.remove_edge("x")
    assert [edge.id for edge in builder.build().edges] == ["y"]
    with pytest.raises(ValueError, match='no edge with the id "x"'):
        builder.remove_edge("x")
