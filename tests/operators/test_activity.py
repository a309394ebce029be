import math
import statistics
from datetime import date

import pytest

import temporal_models as tm
from tests.oracles import network_dynamic_rows, network_dynamic_spell

INF = math.inf


def set_answers(shared, name, *, but=()):
    rows = network_dynamic_rows(shared, "differences.csv")
    return {row["case"]: row["set_answer"] for row in rows if row["file"] == name and row["kind"] not in but}


def query(row):
    return row["onset"] if row["form"] == "at" else (float(row["onset"]), float(row["terminus"]))


def test_every_activity_query_of_network_dynamic(shared):
    rows, different = network_dynamic_rows(shared, "is_active.csv"), set_answers(shared, "is_active.csv", but=["A1"])
    assert len(rows) == 1500
    for row in rows:
        lifetime = tm.Lifetime.union_of(map(network_dynamic_spell, row["spells"].split(";")))
        expected = different.get(row["case"], row["result"]) == "TRUE"
        assert tm.is_active(lifetime, query(row), row["rule"]) == expected, row


def test_every_attribute_query_of_network_dynamic(shared):
    rows, different = network_dynamic_rows(shared, "attributes.csv"), set_answers(shared, "attributes.csv")
    assert len(rows) == 300
    for row in rows:
        writes = [write.split("=") for write in row["writes"].split(";")]
        history = tm.History([(network_dynamic_spell(spell), value) for spell, value in writes])
        assert (tm.value_during(history, query(row), row["rule"]) or "NA") == different.get(row["case"], row["value"])


def pair(*edges):
    return tm.TemporalGraph(
        nodes=[
            tm.Node(id="a", attributes={"mood": {"[0,2)": "sad", "[2,9)": "glad"}}),
            tm.Node(id="b", lifetime=(0, 20)),
        ],
        edges=[tm.Edge(**{"source": "a", "target": "b", **fields}) for fields in edges],
    )


def test_queries_over_a_whole_graph():
    graph = pair({"lifetime": (1, 3), "weight": 2}, {"lifetime": (2, 8)})
    assert [node.id for node in graph.active_nodes((10, 30), "all")] == ["a"]
    assert graph.active_edges(1) == graph.edges[:1]
    assert graph.node_values("mood", (1, 3), "latest") == {"a": "glad", "b": None}
    assert graph.edge_values("weight", 2) == (2.0, None)
    with pytest.raises(ValueError, match='did you mean "mood"'):
        graph.node_values("mod", 1)


@pytest.mark.parametrize("day", [date(2024, 3, 5), "2024-03-05"])
def test_a_date_is_its_whole_day(day):
    noon = tm.Lifetime.point("2024-03-05T12:00:00Z")
    assert tm.is_active(noon, day)
    assert not tm.is_active(noon, day, "all")


@pytest.mark.parametrize(
    ("when", "rule", "message"), [("{}", "any", "empty"), ((3, 1), "any", "earlier"), (1, "x", "rule")]
)
def test_a_question_without_an_answer_is_refused(when, rule, message):
    with pytest.raises(ValueError, match=message):
        tm.is_active("[0,1)", when, rule)


def test_trimming_cuts_lifetimes_and_values():
    graph = pair({"lifetime": (1, 3)}, {"lifetime": (7, 8)})
    assert graph.extract((2, 5)).edges == graph.edges[:1]
    trimmed = graph.extract((2, 5), trim=True)
    assert trimmed.lifetime == trimmed.nodes["b"].lifetime == tm.Lifetime((2, 5))
    assert trimmed.edges[0].lifetime == tm.Lifetime((2, 3))
    assert trimmed.nodes["a"].attributes["mood"] == tm.History({"[2,5)": "glad"})
    with pytest.raises(tm.TimeError, match="infinity"):
        graph.extract(INF, trim=True)


def test_trimming_does_not_let_a_default_replace_the_documents_values():
    graph = tm.TemporalGraph(
        document_attributes={"era": {"[0,5)": "old"}, "title": "t"},
        declarations=[tm.Attribute(name="era", domain="document", default="new")],
    )
    trimmed = graph.extract((4, 6), trim=True)
    assert trimmed.document_attributes["era"] == tm.History({"[4,5)": "old", "[5,6)": "new"})
    assert trimmed.replace() == trimmed


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("sum", 10),
        ("mean", 10 / 3),
        ("time-weighted-mean", 4),
        ("min", 2),
        ("max", 6),
        (statistics.median, 2),
        (None, 2),
    ],
)
def test_weights_in_a_window(rule, expected):
    graph = pair({"weight": {"{[0,2),[4,5)}": 2.0, "[2,4)": 6.0, "[5,9)": 100.0}})
    assert graph.collapse((1, 5), weight=rule).edges[0].weight == tm.History.constant(float(expected))


def test_unweighted_contacts_are_counted_and_parallel_ones_merged():
    graph = pair({"lifetime": "{[1,1],[2,2],[9,9]}"}, {"lifetime": 3, "weight": 5}, {"source": "b", "target": "a"})

    def weights(rule, **options):
        return [edge.weight.at(0) for edge in graph.collapse((0, 5), weight=rule, **options).edges]

    assert weights("sum") == [2, 5, 1]
    assert weights("sum", merge_parallel=True) == [7, 1]
    assert weights("time-weighted-mean", merge_parallel=True) == [7 / 3, 1]
    with pytest.raises(ValueError, match="needs a rule"):
        weights(None, merge_parallel=True)


def test_weights_that_cannot_be_combined_are_refused():
    with pytest.raises(ValueError, match='"heavy", which is not a number'):
        pair({"attributes": {"weight": "heavy"}}).collapse(weight="sum")
    with pytest.raises(tm.NeedsWindowError):
        pair({"target": "a", "weight": {"(,0)": 1.0, "[0,)": 2.0}}).collapse(weight="time-weighted-mean")


def test_a_default_does_not_stand_in_for_a_value_that_changed():
    graph = pair().replace(declarations=[tm.Attribute(name="mood", default="calm")])
    static = graph.collapse((1, 30), values="all")
    assert static.replace().node_values("mood", 0) == {"a": None, "b": "calm"}


def test_collapsing_picks_one_look():
    look = tm.Viz(size=1, changes=[tm.VizChange(size=2, color=(1, 2, 3), lifetime=(3, 9))])
    graph = tm.TemporalGraph(nodes=[tm.Node(id="a", viz=look)])
    assert graph.collapse((0, 5), values="latest").nodes["a"].viz == look.at(4)
    assert graph.collapse(0).nodes["a"].viz == look.at(0)


def test_every_slice_of_network_dynamic(shared):
    rows = network_dynamic_rows(shared, "slices.csv")
    graphs = {name: tm.load(shared / "oracles/networkdynamic" / name) for name in {row["dataset"] for row in rows}}
    assert len(rows) == 88
    for row in rows:
        result = graphs[row["dataset"]].extract(query(row), row["rule"])
        assert (len(result.nodes), len(result.edges)) == (int(row["vertices"]), int(row["edges"])), row


def test_recurrent_lifetimes_are_exact_through_a_window():
    shifts = tm.Lifetime((0, 8)).recur(24, direction="both")
    state = tm.History([("(,)", "off"), (shifts, "on")])
    graph = tm.TemporalGraph(
        nodes=[tm.Node(id="a", attributes={"state": state})], edges=[tm.Edge(source="a", target="a", lifetime=shifts)]
    )
    far = 24 * 10**12
    assert [len(graph.active_edges((far + 1, far + end), "all")) for end in (8, 9)] == [1, 0]
    assert [graph.node_values("state", (1, far), rule)["a"] for rule in ("earliest", "latest")] == ["on", "off"]
    assert graph.extract((far, far + 30), trim=True).edges[0].lifetime == tm.Lifetime(
        [(far, far + 8), (far + 24, far + 30)]
    )
    assert graph.collapse((0, 240), weight="sum").edges[0].weight.at(0) == 10
    assert graph.diff(tm.AsOf(9), tm.AsOf(far)).edges[0].attributes["_diff"].at(0) == 1
    with pytest.raises(tm.NeedsWindowError):
        graph.collapse((0, None), weight="sum")
    with pytest.raises(tm.NeedsWindowError):
        graph.node_values("state", (0, None), "latest")
