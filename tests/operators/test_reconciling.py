import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import temporal_models as tm
from temporal_models import strategies
from tests.oracles import gradoop_lifetime, gradoop_table


def loose(nodes, edges, **fields):
    return tm.TemporalGraph(nodes=nodes, edges=edges, containment_enforced=False, **fields)


def test_clipping_is_gradoops(shared):
    rows = gradoop_table(shared, "## 7. Clipping edges")
    nodes = [tm.Node(id="v1", lifetime="[2019-01-01,2019-06-01)"), tm.Node(id="v2", lifetime="[2019-03-01,2019-09-01)")]
    edges = [
        tm.Edge(source=row["edge"][:2], target=row["edge"][-2:], lifetime=gradoop_lifetime(row["valid before"]))
        for row in rows
    ]
    clipped = loose(nodes, edges).reconcile()
    assert [edge.lifetime for edge in clipped.edges] == [gradoop_lifetime(row["valid after"]) for row in rows]
    assert clipped.report.counts == {"reconciled": 3}


def test_an_edge_with_no_time_left_stays_and_is_reported():
    edge = tm.Edge(source="a", target="a", lifetime=(5, 8), weight=2)
    clipped = loose([tm.Node(id="a", lifetime=(1, 5))], [edge]).reconcile("clip")
    assert (str(clipped.edges[0].lifetime), clipped.edges[0].weight) == ("{}", None)
    assert clipped.report.diagnostics[0].message.endswith("loses {[5,8)}, and is now never alive")


def test_constant_values_and_defaults_grow_with_a_node():
    values = {"name": "Ann", "age": {"{[1,3)}": 7, "{[3,5)}": 8}, "role": {"{[1,2)}": "chair"}}
    graph = loose(
        [tm.Node(id="a", lifetime=(1, 5), attributes=values)],
        [tm.Edge(source="a", target="a", lifetime=(7, 9))],
        declarations=[tm.Attribute(name="role", default="member")],
        lifetime=(0, 6),
    ).reconcile("extend")
    assert (str(graph.nodes["a"].lifetime), str(graph.lifetime)) == ("{[1,5),[7,9)}", "{[0,6),[7,9)}")
    assert {name: each.at(8) for name, each in graph.nodes["a"].attributes.items()} == {
        "name": "Ann",
        "age": None,
        "role": "member",
    }


def test_a_wrong_choice():
    with pytest.raises(ValueError, match="clip, extend"):
        tm.TemporalGraph().reconcile("drop")


@settings(max_examples=settings.default.max_examples // 2)
@given(
    strategies.graphs(containment=False, defaults=True, graph_data=True, ports=True, hyperedges=True, empty=True),
    st.sampled_from(["clip", "extend"]),
)
def test_the_result_keeps_every_rule_and_changes_only_one_side(graph, how):
    result = graph.reconcile(how)
    assert result.containment_enforced
    assert result.replace() == result == result.reconcile(how)
    assert bool(result.report.counts) == (result.replace(containment_enforced=False) != graph)
    if how == "clip":
        assert result.nodes == graph.nodes
        for before, after in zip(graph.edges, result.edges, strict=True):
            ends = graph.nodes[before.source].lifetime & graph.nodes[before.target].lifetime
            assert before.source_port or before.target_port or after.lifetime == before.lifetime & ends
    else:
        assert result.edges == graph.edges
        for id, node in graph.nodes.items():
            needed = [edge.lifetime for edge in graph.edges if id in (edge.source, edge.target)]
            assert result.nodes[id].lifetime == tm.Lifetime.union_of([node.lifetime, *needed])


@pytest.mark.parametrize(
    ("owner", "key", "message"),
    [((1, 3), (None, None), 'node "a"'), ((None, None), (1, 3), 'the node attribute "x"')],
)
def test_a_value_outside_its_owner_or_its_attribute(owner, key, message):
    node = tm.Node(id="a", lifetime=owner, attributes={"x": {(2, 9): 1}})
    graph = loose([node], [], declarations=[tm.Attribute(name="x", type="long", lifetime=key)])
    for how, held, verb in (("clip", "[2,3)", "loses its values in"), ("extend", "[2,9)", "gains")):
        result = graph.reconcile(how)
        assert result.nodes["a"].attributes["x"] == tm.History({held: 1})
        assert [found.message for found in result.report.diagnostics] == [f"{message} {verb} {{[3,9)}}"]
        assert result.replace() == result


@pytest.mark.parametrize("format", ["csv", "gradoop", "networkdynamic"])
def test_rows_refuse_a_value_outside_its_owner(tmp_path, format):
    edge = tm.Edge(source="1", target="1", lifetime=(1, 3), weight={(2, 9): 1})
    with pytest.raises(tm.LossError, match="loss-containment"):
        tm.dump(loose([tm.Node(id="1")], [edge]), tmp_path / "out.csv", format)
