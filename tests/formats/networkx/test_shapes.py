import io
from datetime import date, datetime
from decimal import Decimal

import numpy
import pytest

import temporal_models as tm

networkx = pytest.importorskip("networkx")


def one_node(graph_data=(), **data):
    made = networkx.Graph(**dict(graph_data))
    made.add_node("a", **data)
    return made


def with_node(**fields):
    return tm.TemporalGraph(nodes=[tm.Node(id="a", **fields)])


def with_edges(*edges, **fields):
    made = [tm.Edge(source="a", target="b", **each) for each in edges]
    return tm.TemporalGraph(nodes=[tm.Node(id="a"), tm.Node(id="b")], edges=made, **fields)


@pytest.mark.parametrize(
    ("data", "choices", "lifetime"),
    [
        ({"start": 1, "end": 4}, {}, "{[1,5)}"),
        ({"start": numpy.int64(1), "end": None}, {}, "{[1,)}"),
        ({"start": 1, "end": 4.0}, {}, "{[1,4]}"),
        ({"start": numpy.float32(0.5), "end": Decimal("0.7")}, {}, "{[0.5,0.7]}"),
        ({"start": float("-inf"), "end": 4}, {}, "{(,5)}"),
        ({"start": 1, "end": 4}, {"discrete": "instant"}, "{[1,4]}"),
        ({"spells": [(1, 4), (6, 6)]}, {"end_inclusive": False}, "{[1,4),[6,6]}"),
        ({"spells": [(1, 2), [3, 4], (9, None)]}, {}, "{[1,5),[9,)}"),
        ({"spells": []}, {}, "{}"),
        ({"slices": [("1", "2"), ("None", "0.5")]}, {}, "{(,0.5],[1,2]}"),
        ({"start": "None", "end": "2020-02-29"}, {}, "{(,2020-03-01)}"),
        ({"start": date(2020, 1, 1), "end": "2020-02"}, {}, "{[2020-01-01,2020-03-01)}"),
        ({"end": datetime(2020, 1, 1, 12)}, {}, "{(,2020-01-01T12:00:00Z]}"),
        ({"end": "2020-01-01T12:00:00+02:00"}, {}, "{(,2020-01-01T10:00:00Z]}"),
    ],
)
def test_times_mean_what_they_do_in_gexf(data, choices, lifetime):
    graph = tm.from_networkx(one_node(**data), "pedantic", **choices)
    assert (str(graph.nodes["a"].lifetime), graph.report.counts) == (lifetime, {})


@pytest.mark.parametrize(
    ("data", "code", "lifetime"),
    [
        ({"start": 5, "end": 1}, "reversed-interval", "{}"),
        ({"start": 5, "end": 4}, "reversed-interval", "{}"),
        ({"start": "soon", "end": 4}, "bad-time", "{(,5)}"),
        ({"start": True}, "bad-time", "{(,)}"),
        ({"start": 1, "end": "2020-01-01"}, "bad-time", "{[1,)}"),
        ({"spells": [(1, 2), (3, "x")]}, "bad-time", "{[1,3)}"),
        ({"spells": [(1, 2), 7]}, "bad-time", "{[1,3)}"),
        ({"spells": "12"}, "bad-time", "{(,)}"),
        ({"x": object()}, "bad-value", "{(,)}"),
        ({"viz": {"color": {"r": 300, "g": 0, "b": 0}}}, "bad-value", "{(,)}"),
        ({"viz": "red"}, "bad-value", "{(,)}"),
        ({"parents": 3}, "bad-value", "{(,)}"),
        ({"pid": "z"}, "unknown-node", "{(,)}"),
        ({"x": [(0, 1, 2)]}, "ambiguous-list", "{(,)}"),
    ],
)
def test_a_fault_is_refused_or_repaired(data, code, lifetime):
    with pytest.raises(tm.InvalidDocumentError, match='node "a"') as caught:
        tm.from_networkx(one_node(**data))
    assert caught.value.report.counts == {code: 1}
    assert str(tm.from_networkx(one_node(**data), "lenient").nodes["a"].lifetime) == lifetime


@pytest.mark.parametrize(
    ("data", "code"),
    [
        ({"start": 1, "spells": [(2, 3)]}, "ignored-time"),
        ({"x": [("p", 1, 5), ("q", 2, 3)]}, "competing-data"),
        ({"start": "2020-01-01T00:00:00.0000001"}, "time-truncated"),
    ],
)
def test_notes(data, code):
    assert tm.from_networkx(one_node(**data), timed=True).report.counts == {code: 1}


def test_the_caller_or_the_mode_says_which_lists_are_timed():
    data = {"x": [("p", 1, 2)], "y": [(0, 1, 2)], "tags": ["abc"]}

    def types(source, **choices):
        return [each.type for each in tm.from_networkx(source, **choices).declarations]

    assert types(one_node(**data), timed=["x"]) == ["string", "list", "liststring"]
    assert types(one_node(**data), timed=False) == ["list", "list", "liststring"]
    assert types(one_node({"mode": "dynamic"}, **data)) == ["string", "long", "liststring"]
    with pytest.raises(tm.InvalidDocumentError, match='"abc" is no'):
        tm.from_networkx(one_node(**data), timed=True)


def test_entries_without_an_end_are_a_log_of_changes():
    graph = tm.from_networkx(one_node(x=[("late", 5, None), ("early", 1, None)]), timed=True)
    assert graph.nodes["a"].attributes["x"] == tm.History({(1, 5): "early", (5, None): "late"})


def test_fields_defaults_and_ids():
    source = networkx.DiGraph(name="net", node_default={"age": 0.5}, mode="walk")
    source.add_node(1, label="one", age=3, viz={"shape": "http://example.org/a.png", "position": {"x": 1, "y": 2}})
    source.add_node((2, 3), label=7, pid=1, gone=None)
    source.add_edge(1, (2, 3), id="e", weight=2.5)
    graph = tm.from_networkx(source)
    one, other = graph.nodes.values()
    assert (graph.label, graph.attributes["mode"].at(0)) == ("net", "walk")
    assert (one.label, one.viz) == ("one", tm.Viz(shape="image", uri="http://example.org/a.png", position=(1, 2)))
    assert (other.id, other.parents, other.label) == ("(2, 3)", ("1",), None)
    assert {name: history.at(0) for name, history in other.attributes.items()} == {"label": 7, "age": 0.5}
    assert (graph.edges[0].id, graph.edges[0].weight.at(0)) == ("e", 2.5)


def test_nodes_with_the_same_text_are_not_merged_silently():
    assert "duplicate-id" in tm.from_networkx(networkx.Graph([(1, "1")]), "lenient").report.counts


def test_an_edge_outside_its_node():
    source = one_node(start=1, end=2)
    source.add_edge("a", "b", start=1, end=8)
    with pytest.raises(tm.InvalidDocumentError, match="outside-endpoints"):
        tm.from_networkx(source)
    assert str(tm.from_networkx(source, "lenient", outside="extend").nodes["a"].lifetime) == "{[1,9)}"


@pytest.mark.parametrize(("keys", "kept"), [([0, 1], False), ([1, 0], True), (["x", 1700000000], True)])
def test_multigraph_keys_survive_if_they_say_something(keys, kept):
    graph = tm.from_networkx(networkx.MultiGraph([("a", "b", key, {}) for key in keys]))
    assert ("networkx_key" in graph.declared("edge")) == kept
    assert list(tm.to_networkx(graph).edges(keys=True, data=True)) == [("a", "b", key, {}) for key in keys]


@pytest.mark.parametrize(
    ("fields", "data"),
    [
        ({"lifetime": "{[1,5)}"}, {"start": 1, "end": 4}),
        ({"lifetime": "{(,0),[3,4)}"}, {"spells": [(None, -1), (3, 3)]}),
        ({"lifetime": "{[1,5]}"}, {"start": 1.0, "end": 5.0}),
        ({"lifetime": date(9999, 12, 31)}, {"start": "9999-12-31", "end": "9999-12-31"}),
        ({"lifetime": datetime(2020, 1, 1)}, dict.fromkeys(("start", "end"), "2020-01-01T00:00:00Z")),
        ({"lifetime": tm.Lifetime((0, 1)).recur(5, count=2)}, {"spells": [(0, 0), (5, 5)]}),
        ({"attributes": {"x": [1, 2], "label": 3}}, {"x": (1, 2), "label": 3}),
        ({"attributes": {"x": {"[1,3)": "p", "[3,5]": "q"}}}, {"x": [("p", 1.0, 3.0), ("q", 3.0, 5.0)]}),
        (
            {"attributes": {"x": {"[1,3]": "p", "(3,5]": "q"}}},
            {"x": [("p", 1.0, 3.0), ("q", 3.0, 5.0), ("p", 3.0, 3.0)]},
        ),
    ],
)
def test_the_shapes_that_we_give(fields, data):
    made = tm.to_networkx(with_node(**fields))
    assert repr(made.nodes["a"]) == repr(data)
    back = tm.from_networkx(made)
    assert (back, back.report.counts) == (with_node(**fields), {})


@pytest.mark.parametrize("when", [(2, 9), (None, None)])
def test_a_value_outside_its_owner_comes_back(when):
    node = tm.Node(id="a", lifetime=(1, 3), attributes={"x": {when: 1}})
    graph = tm.TemporalGraph(nodes=[node], containment_enforced=False)
    assert tm.from_networkx(tm.to_networkx(graph)).nodes["a"] == node


@pytest.mark.parametrize(
    ("graph", "code"),
    [
        (with_node(lifetime="{[0.5,2)}"), "loss-bound"),
        (with_node(lifetime=2**53 + 1), "loss-precision"),
        (with_node(lifetime=tm.Lifetime((0, 1)).recur(5)), "loss-recurrence"),
        (with_node(transaction_time=(1, 2)), "loss-transaction-time"),
        (with_node(transaction_time="{}"), "loss-transaction-time"),
        (with_node(ports=[tm.Port(name="p")]), "loss-structure"),
        (with_node(attributes={"start": "Paris"}), "loss-value"),
        (with_node(attributes={"label": "x"}), "loss-value"),
        (with_node(viz=tm.Viz(uri="u")), "loss-field"),
        (with_edges({"kind": "k"}), "loss-field"),
        (with_edges({"direction": "mutual"}), "loss-direction"),
        (with_edges({}, {"directed": False}), "loss-direction"),
        (with_edges(hyperedges=[tm.Hyperedge()]), "loss-structure"),
        (with_edges(declarations=[tm.Attribute(name="x", default="p", options=["p"])]), "loss-declaration"),
    ],
)
def test_each_loss_is_refused_or_reported(graph, code):
    with pytest.raises(tm.LossError) as caught:
        tm.to_networkx(graph)
    assert caught.value.report.counts == tm.to_networkx(graph, allow_loss=True).report.counts == {code: 1}


def test_the_class_follows_the_edges():
    graphs = with_edges({}), with_edges({}, directed=False), with_edges({}, {}), with_edges({}, {}, directed=False)
    assert [type(tm.to_networkx(each)).__name__ for each in graphs] == [
        "DiGraph",
        "Graph",
        "MultiDiGraph",
        "MultiGraph",
    ]
    assert tm.to_networkx(graphs[0], multigraph=True).is_multigraph()


def test_an_instant_is_plain():
    graph = with_edges(
        {"lifetime": "{[0.5,2)}", "weight": {(0.5, 1): 1, (1, 2): 7}, "kind": "k", "attributes": {"start": "x"}},
        {"lifetime": (2, 3), "transaction_time": (0, 1)},
    )
    made = tm.to_networkx(graph, at=1)
    assert list(made.edges(data=True)) == [("a", "b", {"kind": "k", "start": "x", "weight": 7.0})]
    assert networkx.shortest_path_length(made, "a", "b", weight="weight") == 7
    with pytest.raises(tm.TimelineError):
        tm.to_networkx(graph, at=date(2020, 1, 1))


def test_networkx_can_write_what_we_give_it():
    graph = with_edges({"id": "e", "lifetime": "{[1,3),[5,7)}", "attributes": {"x": {(1, 3): "p", (5, 7): "q"}}})
    file = io.BytesIO()
    networkx.write_gexf(tm.to_networkx(graph), file)
    assert tm.load(file.getvalue()).edges == graph.edges


def test_wrong_arguments():
    for call in (
        lambda: tm.from_networkx({}),
        lambda: tm.from_networkx(one_node(), timed="x"),
        lambda: tm.to_networkx(1),
    ):
        with pytest.raises(TypeError):
            call()
