import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

import temporal_models as tm
from temporal_models import strategies
from tests.oracles import gradoop_lifetime, gradoop_predicate, gradoop_table

DIMENSIONS = {"valid": "valid", "tx": "transaction"}


def chain():
    return tm.TemporalGraph(
        nodes=[
            tm.Node(id="a", lifetime=(0, 9), attributes={"age": 4, "mood": {"[0,2)": "sad", "[2,9)": "glad"}}),
            tm.Node(id="b", lifetime=(2, 6), parents=["c"]),
            tm.Node(id="c", lifetime=(5, 9)),
        ],
        edges=[tm.Edge(id="ab", source="a", target="b"), tm.Edge(id="bc", source="b", target="c")],
    )


def marks(elements):
    return {element.id: element.attributes["_diff"].values()[0] for element in elements}


def test_gradoops_snapshots_less_dangling_edges(shared):
    made = {
        row["element"]: {
            "id": row["element"],
            "lifetime": gradoop_lifetime(row["valid"]),
            "transaction_time": gradoop_lifetime(row["transaction"]),
            **({"source": row["source"], "target": row["target"]} if row["source"] else {}),
        }
        for row in gradoop_table(shared, "## 2.")
    }
    graph = tm.TemporalGraph(
        nodes=[tm.Node(**fields) for fields in made.values() if "source" not in fields],
        edges=[tm.Edge(**fields) for fields in made.values() if "source" in fields],
        containment_enforced=False,
    )
    rows = gradoop_table(shared, "## 3.")
    assert len(rows) == 16
    for row in rows:
        result = graph.snapshot(gradoop_predicate(row["predicate"]), DIMENSIONS[row["dimension"]])
        nodes = row["vertices"].split()
        edges = [id for id in row["edges"].split() if {made[id]["source"], made[id]["target"]} <= set(nodes)]
        assert (list(result.nodes), [edge.id for edge in result.edges]) == (nodes, edges), row


@pytest.mark.parametrize("field", ["lifetime", "transaction_time"])
def test_gradoops_diff_of_single_elements(shared, field):
    rows = gradoop_table(shared, "## 4.", 1)
    graph = tm.TemporalGraph(
        nodes=[tm.Node(id=r["interval"], **{field: gradoop_lifetime(r["interval"])}) for r in rows]
    )
    dimension = "valid" if field == "lifetime" else "transaction"
    result = graph.diff(lambda interval: interval.start < 0, lambda interval: interval.end > 0, dimension)
    assert marks(result.nodes.values()) == {r["interval"]: int(r["_diff"]) for r in rows if r["_diff"] != "left out"}


def test_a_snapshot_cuts_nothing_and_mends_the_hierarchy():
    graph = chain()
    result = graph.snapshot(tm.AsOf(3))
    assert result.nodes["a"] == graph.nodes["a"]
    assert result.nodes["b"].parents == ()
    assert [edge.id for edge in result.edges] == ["ab"]


def test_ports_hyperedges_and_nested_graphs_follow_their_nodes():
    ports = [tm.Port(name="p", lifetime=(0, 2)), tm.Port(name="q")]
    graph = tm.TemporalGraph(
        nodes=[tm.Node(id="a", ports=ports, graphs=["inner"]), tm.Node(id="b", lifetime=(0, 2), nested="inner")],
        edges=[tm.Edge(source="a", target="a", source_port=port) for port in "pq"],
        hyperedges=[tm.Hyperedge(id=ends, endpoints=[tm.Endpoint(node=id) for id in ends]) for ends in ("ab", "b")],
        subgraphs=[tm.Subgraph(id="inner"), tm.Subgraph(id="head", lifetime=(0, 1))],
    )
    assert graph.snapshot(tm.AsOf(5)) == tm.TemporalGraph(
        nodes=[tm.Node(id="a", ports=ports[1:])],
        edges=graph.edges[1:],
        hyperedges=[tm.Hyperedge(id="ab", endpoints=[tm.Endpoint(node="a")])],
        subgraphs=graph.subgraphs[1:],
    )


def test_diff_replaces_an_old_mark_of_any_type():
    graph = chain().transform(lambda node: node.replace(attributes={"_diff": "old"}))
    result = graph.diff(tm.AsOf(3), tm.AsOf(7))
    assert marks(result.nodes.values()) == {"a": 0, "b": -1, "c": 1}
    assert marks(result.edges) == {"ab": -1}
    assert result.replace() == result


def test_subgraph_takes_tests_or_ids():
    graph = chain()
    assert graph.subgraph() == graph
    assert graph.subgraph(["b", "a"]) == graph.subgraph(lambda node: node.id < "c") == graph.snapshot(tm.AsOf(3))
    assert [edge.id for edge in graph.subgraph(edges=lambda edge: edge.source == "b").edges] == ["bc"]
    with pytest.raises(ValueError, match='no node "z"'):
        graph.subgraph(["z"])


@pytest.mark.parametrize(("arguments", "message"), [((3,), "AsOf"), ((tm.All,), "All()"), ((tm.All(), "tx"), "valid")])
def test_wrong_arguments_are_named(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        chain().snapshot(*arguments)


def test_transform_sets_times_from_values_and_keeps_the_values():
    graph = tm.TemporalGraph(
        nodes=[tm.Node(id="a", lifetime=(0, 1), attributes={"born": 5}), tm.Node(id="b", attributes={"born": 7})]
    )
    result = graph.transform(lambda node: node.replace(lifetime=(node.attributes["born"].values()[0], None)))
    assert result.nodes["a"].attributes["born"] == tm.History({"[5,)": 5})
    assert result.nodes["b"].lifetime == tm.Lifetime("[7,)")


def test_transform_may_change_a_type_and_the_head():
    result = chain().transform(
        lambda node: node.replace(attributes={"age": "old"}), head=lambda head: head.replace(attributes={"n": 3})
    )
    assert result.declared("node")["age"].type == "string"
    assert result.attributes["n"].at(0) == 3


def test_transform_checks_its_result():
    def shorter(node):
        return node.replace(lifetime=(2, 4)) if node.id == "a" else node

    with pytest.raises(ValidationError, match="outside-endpoints"):
        chain().transform(shorter)
    assert chain().transform(shorter, outside="clip").edges[0].lifetime == tm.Lifetime((2, 4))
    assert chain().transform(shorter, outside="extend").nodes["a"].lifetime == tm.Lifetime((2, 6))
    with pytest.raises(ValueError, match="keeps the structure"):
        chain().transform(lambda node: node.replace(id="z"))
    with pytest.raises(TypeError, match="must return the new Edge"):
        chain().transform(edges=lambda edge: None)


@st.composite
def graph_and_times(draw):
    timeline = draw(st.sampled_from(["numeric", "calendar"]))
    rich = dict.fromkeys(("defaults", "graph_data", "hierarchy", "ports", "hyperedges", "subgraphs", "empty"), True)
    graph = draw(strategies.graphs(timeline, viz="timed", containment=draw(st.booleans()), **rich))
    return graph, sorted(draw(st.tuples(strategies.times(timeline), strategies.times(timeline))))


@given(graph_and_times(), st.sampled_from([tm.FromTo, tm.CreatedIn, tm.ContainedIn]), st.sampled_from(["any", "all"]))
def test_every_operator_gives_a_valid_graph(drawn, kind, rule):
    graph, (start, end) = drawn
    static = graph.collapse((start, end), rule, values="all")
    for result in (
        graph.snapshot(kind(start, end)),
        graph.diff(kind(start, end), tm.AsOf(end)),
        graph.subgraph(list(graph.nodes)[::2]),
        graph.extract((start, end), rule),
        graph.extract((start, end), rule, trim=True),
        static,
    ):
        assert result.replace() == result
    assert static.timeline is None
    assert graph.snapshot(tm.All()) == graph.transform(lambda node: node, lambda edge: edge) == graph


def test_gradoops_diff_of_the_forum(shared):
    network = tm.load(shared / "oracles/gradoop/socialnetwork", options=tm.GradoopOptions(time="numeric"))

    def in_forum(element):
        return "5db060a0d5be072518839379" in element.graphs

    result = network.subgraph(in_forum, in_forum).diff(tm.AsOf(1543600000000), tm.AsOf(1543800000000))
    expected = {r["id in the CSV"]: int(r["_diff"]) for r in gradoop_table(shared, "## 4.") if r["_diff"] != "left out"}
    assert marks([*result.nodes.values(), *result.edges]) == expected


def test_transform_stretches_only_what_was_there():
    graph = tm.TemporalGraph(nodes=[tm.Node(id="a", lifetime=(0, 5), attributes={"k": 1}, ports=[tm.Port(name="p")])])

    def longer(node):
        attributes = {**node.attributes, "copy": node.attributes["k"], "phase": {"[0,5)": "observed"}}
        ports = [*node.ports, tm.Port(name="q", lifetime=(0, 5))]
        return node.replace(lifetime=(0, 9), attributes=attributes, ports=ports)

    node = graph.transform(longer).nodes["a"]
    assert {name: each.at(7) for name, each in node.attributes.items()} == {"k": 1, "copy": 1, "phase": None}
    assert [str(port.lifetime) for port in node.ports] == ["{[0,9)}", "{[0,5)}"]


@pytest.mark.parametrize(("arguments", "message"), [(([1],), "by its id"), ((None, ["ab"]), "takes a test")])
def test_subgraph_names_a_wrong_argument(arguments, message):
    with pytest.raises(TypeError, match=message):
        chain().subgraph(*arguments)


@pytest.mark.parametrize(("outside", "held"), [("clip", "{[1,5)}"), ("keep", "{[1,9)}")])
def test_transform_repairs_a_value_outside_its_attribute_as_the_builder_does(outside, held):
    graph = tm.TemporalGraph(nodes=[tm.Node(id="a")], declarations=[tm.Attribute(name="x", lifetime=(1, 5))])
    builder = tm.GraphBuilder(graph)
    builder.set("a", "x", "v", (1, 9))
    result = graph.transform(lambda node: node.replace(attributes={"x": {(1, 9): "v"}}), outside=outside)
    assert str(result.nodes["a"].attributes["x"].lifetime) == held
    assert result == builder.build(outside=outside)
