"""The time format that the GEXF writer picks, what it refuses, and what it does for Gephi."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

import temporal_models as tm
from tests.formats.writing.support import exact, found, lossy, one_node, pair, warnings


def gexf(settings, body):
    text = f'<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph {settings}>{body}<edges/></graph></gexf>'
    return tm.load(text.encode(), mode="lenient")


@pytest.mark.parametrize(
    ("lifetime", "format", "representation", "times"),
    [
        ("{[1,5)}", "integer", "interval", {"start": "1", "end": "4"}),
        ("{[1,5]}", "double", "interval", {"start": "1", "end": "5"}),
        ("{[0.1,)}", "double", "interval", {"start": "0.1"}),
        ("{[3,3]}", "double", "timestamp", {"timestamp": "3"}),
        ("{[2020-02-28,2020-03-01)}", "date", "interval", {"start": "2020-02-28", "end": "2020-02-29"}),
        ("{(,1969-12-31T23:59:59.25Z]}", "dateTime", "interval", {"end": "1969-12-31T23:59:59.25Z"}),
        ("{}", "double", "interval", {"intervals": "<empty>"}),
    ],
)
def test_the_time_format_is_the_one_that_is_exact(lifetime, format, representation, times):
    text = exact(one_node(lifetime), "gexf")
    (graph,) = found(text, "graph")
    assert (graph["mode"], graph["timeformat"], graph["timerepresentation"]) == ("dynamic", format, representation)
    assert graph.get("timezone") == ("UTC" if format.startswith("date") else None)
    assert found(text, "node") == [{"id": "a", **times}]


def test_points_among_intervals_are_spells_with_equal_bounds():
    text = exact(one_node("{[1,2],[4,4],[6,)}"), "gexf")
    assert found(text, "node") == [{"id": "a"}]
    assert found(text, "spell") == [{"start": "1", "end": "2"}, {"start": "4", "end": "4"}, {"start": "6"}]


def test_an_open_bound_needs_1_2():
    graph = one_node("{(0.5,2.5)}")
    assert found(exact(graph, "gexf-1.2"), "node") == [{"id": "a", "startopen": "0.5", "endopen": "2.5"}]
    assert lossy(graph, "gexf") == ({"loss-bound"}, one_node("{[0.5,2.5]}"))
    with pytest.raises(tm.LossError) as refusal:
        tm.dumps(graph, "gexf")
    (error,) = refusal.value.report.diagnostics
    assert 'node "a" ({(0.5,2.5)})' in error.message
    assert "gexf-1.2" in error.hint


def test_values_that_take_over_from_each_other_need_no_open_bound():
    graph = one_node("{[0,9.5]}", x={"{[0,2.5)}": 1, "{[2.5,4]}": 2, "{(4,9.5]}": 3})
    assert [each["value"] for each in found(exact(graph, "gexf"), "attvalue")] == ["1", "3", "2"]


ZONED_DAYS = [
    ('timezone="Europe/Paris"', "2021-03-27", "2021-03-28"),
    ("", "2021-03-27+09:00", "2021-03-28+09:00"),
    ("", "2021-03-27+01:00", "2021-03-28+02:00"),
    ("", "2021-10-01-04:00", "2021-12-01-05:00"),
    ("", "2021-03-27Z", "2021-03-28+01:00"),
]


@pytest.mark.parametrize(("zone", "start", "end"), ZONED_DAYS)
def test_days_outside_utc_survive_gexf_and_a_detour_through_graphml(zone, start, end):
    nodes = f'<nodes><node id="a" start="{start}" end="{end}"/></nodes>'
    graph = gexf(f'mode="dynamic" timeformat="date" {zone}', nodes)
    assert found(exact(graph, "gexf"), "graph")[0]["timeformat"] == "date"
    exact(tm.load(exact(graph, "graphml").encode()), "gexf")


def test_a_working_day_is_not_passed_off_as_a_date_in_some_zone():
    assert lossy(one_node("{[2020-01-01T09:00:00Z,2020-01-02T09:00:00Z)}"), "gexf")[0] == {"loss-bound"}


def test_a_graph_that_is_never_alive_is_noted_as_such():
    graph = tm.TemporalGraph(lifetime="{}", nodes=[tm.Node(id="a")])
    text = exact(graph, "gexf")
    assert found(text, "node") == [{"id": "a", "intervals": "<empty>"}]
    assert tm.load(text.replace('intervals="&lt;empty&gt;"', "").encode()).lifetime == tm.Lifetime.always()


def test_a_bounded_recurrence_is_listed():
    text = exact(one_node(tm.Lifetime((0, 2)).recur(10, count=3)), "gexf")
    assert [spell["start"] for spell in found(text, "spell")] == ["0", "10", "20"]


@pytest.mark.parametrize("format", ["gexf-1.3", "gexf-1.2"])
@pytest.mark.parametrize(
    ("graph", "code", "nearest"),
    [
        (one_node(tm.Lifetime((0, 2)).recur(10)), "loss-recurrence", one_node("{[0,)}")),
        (pair(hyperedges=[tm.Hyperedge(endpoints=[tm.Endpoint(node="a")])]), "loss-structure", pair()),
        (pair({"transaction_time": "{[2020-01-01,)}"}), "loss-transaction-time", pair({})),
        (pair({"description": "x"}), "loss-field", pair({})),
        (one_node(born=date(2020, 1, 2)), "loss-value", one_node(born="2020-01-02")),
        (
            pair(calendar=tm.CalendarMapping(origin=datetime(2020, 1, 1, tzinfo=UTC), unit="PT1S")),
            "loss-timeline",
            pair(),
        ),
    ],
)
def test_each_loss_has_its_code_and_its_nearest_graph(graph, code, nearest, format):
    assert lossy(graph, format) == ({code}, nearest)


def test_a_refusal_names_every_kind_of_loss_once():
    graph = pair(*({"lifetime": "{(0,0.5)}", "description": "x"} for _ in range(3)))
    with pytest.raises(tm.LossError) as refusal:
        tm.dumps(graph, "gexf")
    errors = [each for each in refusal.value.report.diagnostics if each.severity == "error"]
    assert sorted(each.code for each in errors) == ["loss-bound", "loss-field"]
    assert all("3 cases, such as" in each.message for each in errors)


@pytest.mark.parametrize("format", ["gexf-1.3", "gexf-1.2", "graphml"])
def test_a_value_that_outlives_its_node_is_a_loss(format):
    node = tm.Node(id="a", lifetime=(1, 3), attributes={"x": {(2, 9): 1}})
    codes, nearest = lossy(tm.TemporalGraph(nodes=[node], containment_enforced=False), format)
    assert (codes, nearest) == ({"loss-containment"}, one_node((1, 3), x={(2, 3): 1}))


@pytest.mark.parametrize("format", ["gexf-1.3", "gexf-1.2", "graphml"])
def test_a_value_kept_outside_its_options_gives_a_valid_file(format):
    graph = gexf(
        "",
        '<attributes class="node"><attribute id="0" title="x" type="string"><options>[a, b]</options></attribute>'
        '</attributes><nodes><node id="n"><attvalues><attvalue for="0" value="c"/></attvalues></node></nodes>',
    )
    assert not found(exact(graph, format), "options")
    assert warnings(graph, format) == ['options that a value breaks are written as a note only: the node attribute "x"']


def test_declarations_come_first_with_ids_that_gephi_can_tell_apart():
    declarations = [tm.Attribute(name=name, id=name) for name in ("A", "a", "label", "timeset")]
    text = exact(one_node(declarations=declarations, link="x"), "gexf")
    assert [each["id"] for each in found(text, "attribute")] == ["A", "0", "1", "2", "3"]
    assert text.index("<attributes") < text.index("<nodes") < text.index("<edges")


def test_a_dynamic_weight_has_the_id_and_type_that_gephi_looks_for():
    declared = tm.Attribute(name="weight", domain="edge", type="float")
    graph = pair({"lifetime": (0, 4), "weight": {(0, 2): 1, (2, 4): 2}}, declarations=[declared])
    assert found(exact(graph, "gexf"), "attribute") == [{"id": "weight", "title": "weight", "type": "double"}]
    assert warnings(graph) == []


def test_a_weight_that_no_edge_has_is_no_cause_for_a_warning():
    graph = tm.TemporalGraph(declarations=[tm.Attribute(name="weight", domain="edge", type="double")])
    assert not warnings(graph, "gexf")


def test_a_constant_weight_is_on_the_edge():
    text = exact(pair({"weight": 2}), "gexf")
    assert (found(text, "edge")[0]["weight"], found(text, "attribute")) == ("2.0", [])


def test_the_default_of_a_dynamic_attribute_is_written_out():
    graph = one_node((0, 6), [tm.Attribute(name="x", type="long", default=7)], x={(2, 4): 1})
    values = [(each["value"], each["start"], each["end"]) for each in found(exact(graph, "gexf"), "attvalue")]
    assert values == [("7", "0", "1"), ("1", "2", "3"), ("7", "4", "5")]


def test_lists_quote_every_string_and_escape_only_two_characters():
    text = exact(one_node(x=["a", 'b"\\', "c,\nd"]), "gexf")
    assert found(text, "attvalue")[0]["value"] == '["a", "b\\"\\\\", "c,\nd"]'


def test_a_uri_is_a_string():
    graph = one_node(declarations=[tm.Attribute(name="x", type="anyURI")], x="https://example.org/")
    assert found(exact(graph, "gexf"), "attribute")[0]["type"] == "string"


def test_mixed_directions_are_stated_on_every_edge():
    text = exact(pair({"directed": True}, {"directed": False, "source": "b"}), "gexf")
    assert "defaultedgetype" not in found(text, "graph")[0]
    assert [edge["type"] for edge in found(text, "edge")] == ["directed", "undirected"]


def test_parallel_edges_get_kinds_that_keep_them_apart():
    text = exact(pair({}, {}, {"kind": "x"}, {"kind": "x"}), "gexf")
    assert [edge.get("kind") for edge in found(text, "edge")] == [None, "tm.parallel.2", "x", "tm.parallel.2.x"]


@pytest.mark.parametrize(
    ("graph", "format", "words"),
    [
        (pair({"weight": 0}), "gexf", "deletes an edge whose weight is 0"),
        (one_node(x="INFO"), "gexf", 'turns "INF"'),
        (one_node(x=["a", "INFO"]), "gexf", 'turns "INF"'),
        (one_node(x=""), "gexf", "for no value"),
        (one_node(x="Null"), "gexf", "for no value"),
        (one_node(x={(0, 1): [1]}), "gexf", "cannot open the file"),
        (one_node(x={(0, 1): Decimal("1.5")}), "gexf", "dynamic big numbers"),
        (one_node((0, 2**53 + 2)), "gexf", "above 2^53"),
        (one_node((None, -(2**53) - 2)), "gexf", "above 2^53"),
        (one_node("{[2020-01-01T00:00:00.000001Z,)}"), "gexf", "to the millisecond"),
        (one_node("{}"), "gexf", "never alive"),
        (pair({"direction": "mutual"}), "gexf", "mutual edge"),
        (pair({"lifetime": (0, 4), "weight": {(0, 2): 1}}), "gexf", "weight 0 while"),
        (pair({"attributes": {"weight": 2**53 + 1}}), "gexf", "ordinary column"),
        (one_node("{[0,2]}", x={"{[0,1)}": 1, "{[1,2]}": 2}), "gexf", "either value"),
        (tm.TemporalGraph(nodes=[tm.Node(id="a"), tm.Node(id="b", parents=["a"])]), "gexf", "hierarchy"),
        (one_node("{(0,1)}"), "gexf-1.2", "closes open bounds"),
        (pair({}, {}), "gexf-1.2", "merges parallel edges"),
        (one_node(x=["a", "b"]), "gexf-1.2", "does not split"),
        (one_node(x=2**70), "gexf-1.2", "over 64 bits"),
    ],
)
def test_the_report_warns_of_what_gephi_would_damage(graph, format, words):
    (message,) = warnings(graph, format)
    assert words in message
    exact(graph, format)


def test_an_ordinary_graph_has_no_warning():
    assert warnings(pair({"lifetime": (0, 2**53), "weight": 0.5, "label": "x"}, {"lifetime": (3, None)})) == []
