import pickle
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import temporal_models as tm
from temporal_models import strategies
from tests.model.test_construction import faults
from tests.oracles import network_dynamic_rows, network_dynamic_spell
from tests.test_strategies import EVERYTHING


def spells(text):
    return tm.Lifetime.union_of(map(network_dynamic_spell, text.split(";")))


def expected_after(row, set_answer):
    if set_answer is None or set_answer.startswith("adds the instant"):  # an infinity, which is never a member
        return spells(row["result"])
    if set_answer.startswith("removes the instant"):
        return spells(row["spells"]) - tm.Lifetime.point(set_answer.split()[-1])
    return spells(set_answer)


def test_edits_agree_with_network_dynamic_or_with_sets(shared):
    differences = network_dynamic_rows(shared, "differences.csv")
    set_answers = {row["case"]: row["set_answer"] for row in differences if row["file"] == "edits.csv"}
    rows = network_dynamic_rows(shared, "edits.csv")
    assert (len(rows), len(set_answers)) == (500, 74)
    for row in rows:
        start = None if row["spells"] == "unset" else spells(row["spells"])
        onset, terminus = float(row["onset"]), float(row["terminus"])
        builder = tm.GraphBuilder()
        builder.add_node("v", start)
        for target in ("v", builder.add_edge("a", "b", start)):
            getattr(builder, row["operation"])(target, onset if onset == terminus else (onset, terminus))
        graph = builder.build()
        expected = expected_after(row, set_answers.get(row["case"]))
        assert (graph.nodes["v"].lifetime, graph.edges[0].lifetime) == (expected, expected), row


@given(st.lists(st.tuples(st.sampled_from(["on", "off", None, 1, 2]), strategies.lifetimes("numeric", empty=True))))
def test_edits_apply_in_call_order(edits):
    builder = tm.GraphBuilder()
    builder.add_node("a", "{}")
    alive, held = tm.Lifetime.never(), {1: tm.Lifetime.never(), 2: tm.Lifetime.never()}
    for edit, when in edits:
        if edit in ("on", "off"):
            (builder.activate if edit == "on" else builder.deactivate)("a", when)
            alive = alive | when if edit == "on" else alive - when
        else:
            builder.set("a", "x", edit, when)
            held = {value: time | when if value == edit else time - when for value, time in held.items()}
    node = builder.build().nodes["a"]
    assert node.lifetime == alive
    timed = tm.History(node.attributes.get("x", tm.History()).items() if alive else ())
    assert timed == tm.History((time & alive, value) for value, time in held.items())


def contacts(**choices):
    builder = tm.GraphBuilder(**choices)
    builder.add_edge("a", "b", (1, 2), weight=1)
    builder.add_edge("b", "a", (3, 4), weight=2)
    builder.add_edge("a", "b", (5, 6))
    return builder


@pytest.mark.parametrize(
    ("choices", "lifetimes"),
    [
        ({}, ["{[1,2),[5,6)}", "{[3,4)}"]),
        ({"directed": False}, ["{[1,2),[3,4),[5,6)}"]),
        ({"contacts": "separate"}, ["{[1,2)}", "{[3,4)}", "{[5,6)}"]),
    ],
)
def test_repeated_contacts(choices, lifetimes):
    assert [str(edge.lifetime) for edge in contacts(**choices).build().edges] == lifetimes


def test_each_contact_keeps_its_own_values():
    assert contacts(directed=False).build().edges[0].weight == tm.History({(1, 2): 1.0, (3, 4): 2.0})


def test_ids_and_kinds_tell_edges_apart():
    builder = tm.GraphBuilder()
    made = [builder.add_edge("a", "b", **fields) for fields in ({}, {"id": "e"}, {"kind": "k"}, {"id": "e"})]
    assert [reference.index for reference in made] == [0, 1, 2, 1]


def test_a_node_that_only_edges_name_takes_the_time_it_is_given_later():
    builder = tm.GraphBuilder()
    builder.activate(("a", "b"), (2, 3))
    builder.add_edge("b", "c")
    builder.activate("a", (1, 5))
    builder.add_node("a", label="Ann")
    builder.deactivate("c", (0, None))
    graph = builder.build()
    assert [str(node.lifetime) for node in graph.nodes.values()] == ["{[1,5)}", "{(,)}", "{(,0)}"]
    assert (graph.nodes["a"].label, str(graph.edges[1].lifetime)) == ("Ann", "{(,0)}")


@pytest.mark.parametrize(
    ("call", "code"),
    [
        (lambda builder: builder.activate("new", (5, 1)), "reversed-interval"),
        (lambda builder: builder.deactivate("a", "soon"), "bad-time"),
        (lambda builder: builder.add_edge("new", "b", date(2020, 1, 1)), "bad-time"),
        (lambda builder: builder.set("a", "x", 1, date(2020, 1, 1)), "bad-time"),
        (lambda builder: builder.set("a", "x", object()), "bad-value"),
        (lambda builder: builder.set("new", "x", 1), "unknown-node"),
        (lambda builder: builder.deactivate(("a", "a")), "unknown-node"),
        (lambda builder: builder.deactivate(("a", "b")), "parallel-edges"),
        (lambda builder: builder.activate(1), "bad-value"),
        (lambda builder: builder.activate(tm.GraphBuilder().add_edge("a", "b")), "bad-value"),
    ],
)
def test_a_refused_call_changes_nothing(call, code):
    builder = contacts(contacts="separate")
    assert faults(lambda: call(builder))[0][0] == code
    assert builder.build() == contacts(contacts="separate").build()


def test_containment_is_judged_by_build():
    builder = tm.GraphBuilder()
    builder.add_node("a", (1, 5))
    builder.add_edge("a", "b", (3, 9))
    assert faults(builder.build) == [("outside-endpoints", "edges", 0)]
    clipped = builder.build(outside="clip")
    assert (str(clipped.edges[0].lifetime), clipped.report.counts) == ("{[3,5)}", {"outside-endpoints": 1})
    assert str(builder.build(outside="extend").nodes["a"].lifetime) == "{[1,9)}"
    assert not builder.build(outside="keep").containment_enforced


@pytest.mark.parametrize("enforced", [True, False])
def test_values_end_with_their_owner(enforced):
    builder = tm.GraphBuilder(tm.TemporalGraph(containment_enforced=enforced))
    builder.deactivate(builder.add_edge("a", "b", (1, 5), weight=1), (3, 9))
    graph = builder.build()
    assert (graph.edges[0].weight, graph.report.counts) == (tm.History({(1, 3): 1.0}), {})


def test_a_value_outside_its_key_is_kept_on_request():
    builder = tm.GraphBuilder(tm.TemporalGraph(declarations=[tm.Attribute(name="x", lifetime=(0, 5))]))
    builder.add_node("a", attributes={"x": {(3, 9): "v"}})
    graph = builder.build(outside="keep")
    assert graph.nodes["a"].attributes["x"] == tm.History({(3, 9): "v"})
    assert graph.replace() == graph


def test_a_built_graph_is_apart_from_its_builder_which_can_be_pickled():
    builder = tm.GraphBuilder()
    edge = builder.add_edge("a", "b", (1, 5), weight=1)
    before = builder.build()
    builder.set(edge, "weight", None, (2, 5))
    builder, edge = pickle.loads(pickle.dumps((builder, edge)))
    builder.deactivate(edge, (4, 5))
    assert before.edges[0].weight == tm.History({(1, 5): 1.0})
    assert builder.build().edges[0].weight == tm.History({(1, 2): 1.0})


@settings(max_examples=25)
@given(strategies.graphs(**EVERYTHING))
def test_a_builder_can_start_from_a_graph(graph):
    assert tm.GraphBuilder(graph).build() == graph
