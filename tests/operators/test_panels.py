from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import temporal_models as tm
from temporal_models import strategies


def wave(*edges, declarations=(), **node):
    made = [tm.Edge(**{"source": "a", "target": "b"} | edge) for edge in edges]
    return tm.TemporalGraph(nodes=[tm.Node(id="a", **node), tm.Node(id="b")], edges=made, declarations=declarations)


def gexf_slice(time, grade, discrete="interval"):
    text = f"""<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph mode="slice" {time}>
    <attributes class="node"><attribute id="0" title="grade" type="integer"/></attributes>
    <nodes><node id="a"><attvalues><attvalue for="0" value="{grade}"/></attvalues></node></nodes><edges/>
    </graph></gexf>"""
    return tm.load(text.encode(), discrete=discrete)


@pytest.mark.parametrize(
    ("times", "interval", "instant"),
    [
        (None, "{[1,3)}", "{[1,1],[2,2]}"),
        ([2005, 2000], "{[2000,2001),[2005,2006)}", "{[2000,2000],[2005,2005]}"),
        (["0.5", 2], "{[0.5,3.5)}", "{[0.5,0.5],[2,2]}"),
        (
            [date(2024, 3, 1), "2024-03-02"],
            "{[2024-03-01,2024-03-03)}",
            "{[2024-03-01,2024-03-01],[2024-03-02,2024-03-02]}",
        ),
        ([(1, 2), "[7,9]"], "{[1,2),[7,9]}", "{[1,2),[7,9]}"),
    ],
)
def test_the_interval_and_the_instant_model(times, interval, instant):
    assert str(tm.merge([wave({})] * 2, times).edges[0].lifetime) == interval
    assert str(tm.merge([wave({})] * 2, times, "instant").edges[0].lifetime) == instant


@pytest.mark.parametrize("format", ["integer", "double"])
@pytest.mark.parametrize("reading", ["interval", "instant"])
def test_slices_have_their_own_times(format, reading):
    time = f'timeformat="{format}" timerepresentation="timestamp" timestamp="{{}}"'
    slices = [gexf_slice(time.format(year), grade, reading) for year, grade in ((2008, 8), (2007, 7))]
    assert tm.merge(slices).nodes["a"].attributes["grade"] == tm.History({"[2007,2008)": 7, "[2008,2009)": 8})
    assert str(tm.merge(slices, discrete="instant").nodes["a"].lifetime) == "{[2007,2007],[2008,2008]}"


def test_slices_that_share_an_end_do_not_conflict():
    graph = tm.merge([gexf_slice(f'timeformat="double" start="{n}" end="{n + 1}"', n) for n in (1, 2)])
    assert graph.nodes["a"].attributes["grade"] == tm.History({"[1,2)": 1, "[2,3]": 2})
    assert not graph.report.diagnostics


def test_overlapping_waves_are_noted():
    graph = tm.merge([wave(attributes={"n": 1}), wave(attributes={"n": 2})], [(1, 5), (3, 8)])
    assert graph.nodes["a"].attributes["n"] == tm.History({"[1,3)": 1, "[3,8)": 2})
    assert graph.report.counts == {"wave-conflict": 1}


def test_edges_are_matched_by_their_ends_and_not_their_ids():
    back = {"source": "b", "target": "a"}
    graph = tm.merge([wave({"id": "0", "weight": 1}), wave({"id": "0", **back}, {"id": "1", "weight": 3})])
    assert [(edge.source, str(edge.lifetime)) for edge in graph.edges] == [("a", "{[1,3)}"), ("b", "{[2,3)}")]
    assert graph.edges[0].weight == tm.History({"[1,2)": 1.0, "[2,3)": 3.0})
    assert len({edge.id for edge in graph.edges}) == 2
    assert len(tm.merge([wave({"directed": False}), wave({"directed": False, **back})]).edges) == 1


def test_parallel_edges_are_matched_by_label():
    graph = tm.merge([wave({"label": "kin"}, {"label": "work"}), wave({"label": "work"})])
    assert [(edge.label, str(edge.lifetime)) for edge in graph.edges] == [("kin", "{[1,2)}"), ("work", "{[1,3)}")]


def test_no_label_is_lost():
    graph = tm.merge([wave(label="Ann"), wave(label="Anne")])
    assert graph.nodes["a"].label == "Anne"
    assert graph.nodes["a"].attributes["wave_label"] == tm.History({"[1,2)": "Ann", "[2,3)": "Anne"})
    assert graph.report.counts == {"wave-conflict": 1}


def test_a_default_fills_only_its_own_wave():
    graph = tm.merge([wave(declarations=[tm.Attribute(name="role", default="pupil")]), wave()])
    assert graph.nodes["a"].attributes["role"] == tm.History({"[1,2)": "pupil"})


@pytest.mark.parametrize(("second", "type"), [(2.5, "double"), ("two", "any")])
def test_types_that_differ(second, type):
    graph = tm.merge([wave(attributes={"n": 1}), wave(attributes={"n": second})])
    assert (graph.declared("node")["n"].type, graph.nodes["a"].attributes["n"].values()) == (type, (1, second))


@pytest.mark.parametrize(
    ("waves", "times", "message"),
    [
        ([], None, "no waves"),
        ([wave()] * 2, [1], "2 waves but 1 times"),
        ([wave()] * 2, [1, "2024-03-01"], "one timeline"),
        ([wave()], ["{}"], "wave 1 is empty"),
        ([wave()], ["spring"], "spring"),
        ([wave(), wave(lifetime=(1, 2))], None, "wave 2 is neither static nor a slice"),
        ([wave().replace(lifetime=(1, 2)), wave()], None, "wave 2 has no time"),
    ],
)
def test_waves_without_clear_times_are_refused(waves, times, message):
    with pytest.raises(ValueError, match=message):
        tm.merge(waves, times)


def state(graph, time):
    def values(element):
        held = {name: history.at(time) for name, history in element.attributes.items() if name != "wave_label"}
        return {name: value for name, value in held.items() if value is not None}

    def ends(edge):
        return (edge.source, edge.target) if edge.directed else frozenset((edge.source, edge.target))

    nodes = {id: values(node) for id, node in graph.nodes.items() if time in node.lifetime}
    return nodes, {ends(edge): values(edge) for edge in graph.edges if time in edge.lifetime}, values(graph)


STATIC = strategies.graphs(
    "static",
    value_types=["long", "string", "boolean", "liststring"],
    parallel_edges=False,
    defaults=True,
    graph_data=True,
    hierarchy=True,
    ports=True,
)


@settings(max_examples=settings.default.max_examples // 4)
@given(st.lists(STATIC, min_size=1, max_size=3), st.sampled_from(["interval", "instant"]))
def test_each_wave_is_the_graph_at_its_time(waves, discrete):
    graph = tm.merge(waves, discrete=discrete)
    assert graph.replace() == graph
    for time, each in enumerate(waves, 1):
        assert state(graph, time) == state(each, time)
        assert state(graph, time + 0.5) == (state(each, time) if discrete == "interval" else ({}, {}, {}))
