import cProfile
from collections import defaultdict
from datetime import UTC, datetime
from decimal import Decimal
from itertools import product
from math import inf, isnan

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import temporal_models as tm
from temporal_models.model.graph import lifetimes_in
from tests.query.grouping.test_oracles import constants
from tests.query.matching.test_brute_force import graphs as small_graphs
from tests.tables.samples import rich_graphs

FEW = settings(max_examples=settings().max_examples // 3)
WARD = tm.TemporalGraph(
    nodes=[
        tm.Node(id="a", lifetime=(0, 10), attributes={"state": {"{[0,4)}": "well", "{[4,10)}": "ill"}, "age": 30}),
        tm.Node(id="b", lifetime="{[0,3),[5,10)}", attributes={"state": "well", "age": 50}),
    ],
    edges=[tm.Edge(source="a", target="b", lifetime="{[1,2),[6,9)}", weight=2)],
)


def alone(lifetime):
    return tm.TemporalGraph(nodes=[tm.Node(id="a", lifetime=lifetime)])


def having(*values):
    nodes = [tm.Node(id=str(n), attributes={"x": value}) for n, value in enumerate(values)]
    return tm.TemporalGraph(nodes=nodes, declarations=[tm.Attribute(name="x", domain="node", type="any")])


def test_an_element_is_in_a_group_while_it_has_the_value():
    grouped = tm.group(WARD, "state", node_aggregates=["count", "max:age", "min-time", "average-duration"])
    assert {id: (str(node.lifetime), *constants(node).values()) for id, node in grouped.nodes.items()} == {
        "ill": ("{[4,10)}", "ill", 1, 30, 4, 6.0),
        "well": ("{[0,4),[5,10)}", "well", 2, 50, 0, 4.0),
    }
    assert [(edge.source, edge.target, str(edge.lifetime)) for edge in grouped.edges] == [
        ("ill", "well", "{[6,9)}"),
        ("well", "well", "{[1,2)}"),
    ]


def test_a_time_key_sees_each_whole_interval():
    assert list(tm.group(WARD, ["duration", "state"]).nodes) == ["3, well", "5, well", "10, ill", "10, well"]


@FEW
@given(small_graphs(), st.booleans())
def test_at_each_time_the_groups_are_those_of_the_snapshot(graph, by_start):
    graph = graph.reconcile()
    members = {"members": lambda elements: [f"{each.id}@{each.lifetime}" for each in elements]}
    keys = ["x", "start"] if by_start else ["x"]
    grouped = tm.group(graph, keys, keys, node_aggregates=members, edge_aggregates=members, timed=False)

    def key(element, time):
        value = element.attributes["x"].at(time) if "x" in element.attributes else None
        start = next(each.start for each in element.lifetime if time in tm.Lifetime(each))
        return (value, -inf if start is None else start) if by_start else (value, None)

    def key_of(group):
        return constants(group).get("x"), constants(group).get("time_VALID_TIME_FROM")

    def present(group, time):
        return {
            id
            for id, lifetime in (each.split("@") for each in constants(group)["members"])
            if time in tm.Lifetime(lifetime)
        }

    for time in range(-1, 8):
        expected = defaultdict(set)
        for node in graph.active_nodes(time):
            expected[key(node, time)].add(node.id)
        for edge in graph.active_edges(time):
            ends = [key(graph.nodes[id], time) for id in (edge.source, edge.target)]
            expected[key(edge, time), (tuple if edge.directed else frozenset)(ends)].add(edge.id)
        found = {key_of(node): present(node, time) for node in grouped.nodes.values()}
        for edge in grouped.edges:
            ends = [key_of(grouped.nodes[id]) for id in (edge.source, edge.target)]
            found[key_of(edge), (tuple if edge.directed else frozenset)(ends)] = present(edge, time)
        assert len(found) == len(grouped.nodes) + len(grouped.edges)
        assert {key: ids for key, ids in found.items() if ids} == expected


@settings(max_examples=settings().max_examples // 12)
@given(small_graphs(), st.sampled_from(["nodes", "edges"]))
def test_each_graph_of_a_cube_is_the_plain_grouping(graph, over):
    keys = {"x": tm.ByAttribute("x")}
    keys |= {"long": tm.ByDuration(2, name="long"), "known": tm.ByTime(dimension="transaction", name="known")}
    aggregates = dict.fromkeys(["node_aggregates", "edge_aggregates"], ("count", "count-intervals", "max-duration"))
    other = {"edges" if over == "nodes" else "nodes": "start:3"}
    levels = tm.cube(graph, over=over, **{over: keys.values()}, **other, **aggregates)
    assert len(levels) == 8
    for names, level in levels.items():
        assert level == tm.group(graph, **{over: [keys[name] for name in names]}, **other, **aggregates), names


@FEW
@given(rich_graphs)
def test_any_graph_can_be_grouped_by_its_attributes_and_loses_no_element(graph):
    keys = {
        kind: [tm.ByAttribute(name, name=f"k{n}") for n, name in enumerate(graph.declared(kind))][:1]
        for kind in ("node", "edge")
    }
    seen = []
    note = {"seen": lambda members: seen.extend(members)}
    try:
        tm.group(graph, ["label", *keys["node"]], keys["edge"], node_aggregates=note, edge_aggregates=note)
    except tm.NeedsWindowError:
        assert any(lifetime.is_recurrent for lifetime in lifetimes_in(graph))
        return
    assert {each.id for each in seen if isinstance(each, tm.Node)} == set(graph.nodes)
    ends = lambda edges: {(edge.id, edge.source, edge.target) for edge in edges if isinstance(edge, tm.Edge)}  # noqa: E731
    assert ends(seen) == ends(graph.edges)


def test_rollup_drops_keys_from_the_end():
    levels = tm.rollup(WARD, ["state", "age"])
    assert {names: list(level.nodes) for names, level in levels.items()} == {
        ("state", "age"): ["ill, 30", "well, 30", "well, 50"],
        ("state",): ["ill", "well"],
        (): ["all"],
    }
    assert constants(levels[()].nodes["all"]) == {"count": 2}
    assert list(tm.rollup(WARD, edges="weight")) == [("weight",), ()]


def test_an_edge_that_outlives_its_node_goes_to_the_group_it_was_last_in():
    graph = tm.TemporalGraph(
        nodes=[tm.Node(id="a", lifetime=(2, 6), attributes={"x": {"{[2,4)}": 1, "{[4,6)}": 2}})],
        edges=[tm.Edge(source="a", target="a", lifetime=(0, 9))],
        containment_enforced=False,
    )
    assert [(edge.source, str(edge.lifetime)) for edge in tm.group(graph, "x").edges] == [
        ("1", "{[0,4)}"),
        ("2", "{[4,9)}"),
    ]


def test_transaction_time():
    recorded = {"a": "{[1,2),[5,7)}", "b": "{[5,9)}"}
    graph = tm.TemporalGraph(
        nodes=[tm.Node(id=id, transaction_time=time) for id, time in recorded.items()],
        edges=[tm.Edge(source="a", target="b")],
    )
    grouped = tm.group(graph, "start", node_aggregates=["count", "max-duration"], dimension="transaction")
    assert [(str(node.transaction_time), *constants(node).values()) for node in grouped.nodes.values()] == [
        ("{[1,2)}", 1, 1, 1),
        ("{[5,9)}", 5, 2, 4),
    ]
    assert [(edge.source, edge.target) for edge in grouped.edges] == [("1", "5"), ("5", "5")]


def test_an_endless_recurrence_is_grouped_without_listing_it():
    shifts = tm.Lifetime((0, 8)).recur(24)
    graph = tm.TemporalGraph(
        nodes=[tm.Node(id="a", label="x", lifetime=shifts)], edges=[tm.Edge(source="a", target="a")]
    )
    (edge,) = tm.group(graph, "label").edges
    assert (24 * 10**9 in edge.lifetime, 9 in edge.lifetime, constants(edge)) == (True, False, {"count": 1})
    with pytest.raises(tm.NeedsWindowError):
        tm.group(graph, "start")


def test_what_is_left_out_is_reported():
    graph = tm.TemporalGraph(nodes=[tm.Node(id="a", lifetime="{}")], hyperedges=[tm.Hyperedge()])
    assert tm.group(graph, "start").report.counts == {"never-alive": 1, "not-grouped": 1}
    assert constants(tm.group(graph, timed=False).nodes["all"]) == {"count": 1}
    assert tm.group(tm.TemporalGraph(), "label", "start") == tm.TemporalGraph()


def test_groups_with_one_text_get_different_ids():
    assert list(tm.group(having(1, 1.0, "1", "none", None, tm.NULL), "x").nodes) == ["1", "1~2", "none", "none~2"]


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("start", datetime(2021, 1, 3, 23, 30, tzinfo=UTC)),
        ("start:year", 2021),
        ("start:quarter", 1),
        ("start:weekday", 7),
        ("start:week", 53),
        ("start:WeekBasedYear", 2020),
        ("start:aligned-week-of-year", 1),
        ("start:EpochDay", 18630),
        ("end:DAY_OF_YEAR", 34),
        (tm.ByTime("start", "hour", zone="Asia/Tokyo"), 8),
        ("duration", (31 * 24 * 60 - 1) * 60_000),
        ("duration:week", 4),
        ("duration:days", 30),
        ("duration:months", 0),
        ("interval", "[2021-01-03T23:30:00Z,2021-02-03T23:29:00Z)"),
    ],
)
def test_calendar_keys(key, value):
    (node,) = tm.group(alone(("2021-01-03T23:30", "2021-02-03T23:29")), key, node_aggregates=()).nodes.values()
    assert list(constants(node).values()) == [value]


def test_the_end_of_january_to_the_end_of_february_is_no_month():
    assert list(tm.group(alone(("2019-01-31", "2019-02-28")), "duration:months").nodes) == ["0"]


def test_numeric_keys_are_exact():
    assert list(tm.group(alone((-0.25, 0.05)), ["start:0.1", "duration", "duration:0.1"]).nodes) == ["-0.3, 0.3, 3"]


@pytest.mark.parametrize(
    ("values", "aggregate", "expected"),
    [
        ((0.1, 0.2), "sum", 0.3),
        ((2**70, 1), "sum", 2**70 + 1),
        ((Decimal("1e30"), Decimal("0.10")), "sum", Decimal("1000000000000000000000000000000.10")),
        ((1e308, 1e308), "sum", inf),
        ((1e308, 1e308), "mean", 1e308),
        ((1, 2, tm.NULL, None), "mean", 1.5),
        ((tm.NULL,), "sum", None),
        ((2**53 + 1, float(2**53)), "max", 2**53 + 1),
        (("b", "a"), "min", "a"),
    ],
)
def test_arithmetic(values, aggregate, expected):
    (found,) = tm.aggregate(having(*values), f"{aggregate}:x").values()
    assert (found, type(found)) == (expected, type(expected))


def test_nan_is_not_hidden():
    for values, name in product([(1.0, float("nan")), (float("nan"), 1.0)], ["sum", "mean", "min", "max"]):
        assert isnan(tm.aggregate(having(*values), f"it={name}:x")["it"])


def test_a_sum_over_several_intervals_warns_unless_it_is_told_how_to_count():
    assert tm.aggregate(WARD, "sum:weight").report.counts == {"changing-value": 1}
    totals = tm.aggregate(WARD, [tm.Sum("weight", per="value"), tm.Sum("weight", per="interval"), "count-intervals"])
    assert (list(totals.values()), totals.report.counts) == ([2, 4, 5], {})


def test_an_aggregate_of_ones_own_sees_members_cut_to_the_group():
    def states(nodes):
        return {value for node in nodes for value in node.attributes["state"].values()}

    assert constants(tm.group(WARD, "state", node_aggregates=states).nodes["ill"])["states"] == {"ill"}
    assert tm.aggregate(WARD, len) == {"len": 3}


@pytest.mark.parametrize("format", ["gexf", "graphml", "json"])
def test_a_grouped_graph_can_be_written(format, tmp_path):
    grouped = tm.group(WARD, "age", "duration", edge_aggregates=["count", "sum:weight", "average-duration"])
    tm.dump(grouped, tmp_path / "g", format)
    assert tm.load(tmp_path / "g", "pedantic") == grouped


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"nodes": "stat"}, 'did you mean "state"'),
        ({"nodes": "lable"}, 'did you mean "label"'),
        ({"edges": "state"}, "no edge has"),
        ({"nodes": "start:mnth"}, 'did you mean "month"'),
        ({"nodes": "start:month"}, "needs calendar time"),
        ({"nodes": "duration:0"}, "positive"),
        ({"nodes": "start@tx"}, "valid, transaction"),
        ({"node_aggregates": "summ:age"}, 'did you mean "sum"'),
        ({"node_aggregates": "sum"}, "needs an attribute"),
        ({"node_aggregates": "sum:state"}, 'of node "a" is "well", which is not a number'),
        ({"node_aggregates": "max-duration:months"}, "no fixed length"),
        ({"node_aggregates": "min-time:middle"}, "start, end"),
        ({"node_aggregates": ["n=count", "n=max:age"]}, "two results"),
        ({"nodes": "age", "node_aggregates": "age=count"}, "both a key and an aggregate"),
        ({"node_aggregates": lambda nodes: 1}, "needs a name"),
        ({"node_aggregates": {"it": lambda nodes: object()}}, "cannot be kept"),
    ],
)
def test_a_wrong_request_is_refused(arguments, words):
    with pytest.raises(tm.QueryError, match=words):
        tm.group(WARD, **arguments)


def test_other_refusals():
    with pytest.raises(tm.QueryError, match="no order beside"):
        tm.aggregate(having(1, "a"), "max:x")
    with pytest.raises(tm.QueryError, match="needs numeric time"):
        tm.group(alone(("2020-01-01", None)), "start:10")
    with pytest.raises(tm.QueryError, match="no zone"):
        tm.ByTime(zone="Mars")
    with pytest.raises(tm.QueryError, match="at most 10"):
        tm.cube(WARD, [f"start:{step}" for step in range(1, 12)])
    for arguments in ({"nodes": tm.ByLabel}, {"node_aggregates": tm.Count}):
        with pytest.raises(TypeError, match="such as"):
            tm.group(WARD, **arguments)


def test_a_label_may_be_an_attribute_or_a_kind():
    graph = tm.TemporalGraph(
        nodes=[tm.Node(id="a", label="Ward"), tm.Node(id="b", attributes={"label": "Ward"}), tm.Node(id="c")],
        edges=[tm.Edge(source="a", target="b", kind="sends"), tm.Edge(source="b", target="a", label="sends")],
    )
    grouped = tm.group(graph, "label", "label")
    found = [(each.label, constants(each)["count"]) for each in (*grouped.nodes.values(), *grouped.edges)]
    assert found == [("Ward", 2), (None, 1), ("sends", 2)]


@pytest.mark.parametrize(
    ("recorded", "expected"),
    [
        ("[32,35)", [("30", "30", "{[32,35)}")]),
        ("[15,35)", [("10", "10", "{[15,30)}"), ("30", "30", "{[30,35)}")]),
        (None, [("10", "10", "{(,30)}"), ("30", "30", "{[30,)}")]),
        ("{}", [("10", "10", "{}")]),
    ],
)
def test_an_edge_joins_the_groups_that_its_nodes_are_in_while_it_is_recorded(recorded, expected):
    graph = tm.TemporalGraph(
        nodes=[tm.Node(id=id, lifetime=(0, 9), transaction_time="{[10,20),[30,)}") for id in "ab"],
        edges=[tm.Edge(source="a", target="b", transaction_time=recorded)],
    )
    edges = tm.group(graph, "start@transaction").edges
    assert [(edge.source, edge.target, str(edge.transaction_time)) for edge in edges] == expected
    whole = tm.rollup(graph, "start@transaction")[()]
    assert [edge.attributes["count"].values()[0] for edge in whole.edges] == [1]


_SMALL_TIMES = st.lists(st.integers(0, 7), min_size=2, max_size=6, unique=True).map(
    lambda bounds: tm.Lifetime(list(zip(sorted(bounds)[::2], sorted(bounds)[1::2], strict=False)))
)


@given(st.lists(st.tuples(_SMALL_TIMES, _SMALL_TIMES), min_size=3, max_size=3))
def test_at_each_pair_of_times_an_edge_joins_the_groups_that_its_nodes_are_in(times):
    (valid_a, recorded_a), (valid_b, recorded_b), (valid, recorded) = times
    valid, recorded = valid & valid_a & valid_b, recorded & recorded_a & recorded_b
    a, b = (tm.Node(id=id, lifetime=v, transaction_time=r) for id, (v, r) in zip("ab", times, strict=False))
    graph = tm.TemporalGraph(
        nodes=[a, b], edges=[tm.Edge(source="a", target="b", lifetime=valid, transaction_time=recorded)]
    )

    def group_of(node, *moments):
        pairs = zip((node.lifetime, node.transaction_time), moments, strict=True)
        return ", ".join(str(max(i.start for i in time.intervals() if i.start <= at)) for time, at in pairs)

    moments = [(t, u) for t in range(8) for u in range(8) if t in valid and u in recorded]
    edges = tm.group(graph, ["start", "start@transaction"]).edges
    found = {(edge.source, edge.target) for edge in edges if edge.lifetime and edge.transaction_time}
    assert found == {(group_of(a, *each), group_of(b, *each)) for each in moments}


def test_the_work_is_linear_in_one_pairs_contacts():
    def calls(count):
        weights = {f"{{[{2 * i},{2 * i + 1})}}": i for i in range(count)}
        nodes = [tm.Node(id=id, attributes={"state": weights}) for id in "ab"]
        edge = tm.Edge(source="a", target="b", lifetime=list(weights), attributes={"weight": weights})
        graph = tm.TemporalGraph(nodes=nodes, edges=[edge])
        with cProfile.Profile() as profile:
            grouped = tm.group(graph, "state", "start", edge_aggregates=["sum-intervals:weight"])
        assert [each.attributes["sum_weight_intervals"].values() for each in grouped.edges] == [
            (i,) for i in range(count)
        ]
        return sum(entry.callcount for entry in profile.getstats())

    calls(10)  # imports
    assert calls(400) < 5 * calls(100)
