"""The options of tables on sources that are graphs already."""

import pytest

import temporal_models as tm
from tests.formats.csv.support import history, lifetimes
from tests.tables.edge_list.test_real_shapes import SAMPLES, offered, sample
from tests.xml_samples import DOUBLE, gexf, graphml

PAIR = '<node id="a"/><node id="b"/>'


def static(*edges, nodes=PAIR, type="string"):
    """GraphML with an edge from a to b for each dict of data."""
    names = dict.fromkeys(name for data in edges for name in data)
    keys = "".join(f'<key id="{name}" for="all" attr.name="{name}" attr.type="{type}"/>' for name in names)
    inside = ("".join(f'<data key="{name}">{value}</data>' for name, value in data.items()) for data in edges)
    return graphml(nodes + "".join(f'<edge source="a" target="b">{each}</edge>' for each in inside), keys=keys)


def load(data, mode="strict", **options):
    return tm.load(data, mode, options=tm.TableOptions(**options))


def codes(data, **options):
    return [found.code for found in tm.validate(data, options=tm.TableOptions(**options)).diagnostics]


@pytest.mark.parametrize("format", ["graphml", "gexf", "gexf-1.2"])
def test_a_static_graph_gets_a_note_whose_hint_gives_lifetimes(format):
    data = tm.dumps(sample("time-as-data.graphml"), format)
    (found,) = tm.validate(data).diagnostics
    assert (found.code, offered(found)) == ("time-in-attributes", [{"start": "start", "end": "end"}])
    graph = load(data, **offered(found)[0])
    assert (lifetimes(graph), graph.edges[0].attributes, graph.report.counts) == (["{[1,5)}"], {}, {})
    assert list(tm.stream(data, options=tm.TableOptions(start="start")))[-1] == graph.edges[0]
    assert not codes(data, time="none")


def test_an_end_that_is_not_a_number_is_no_bound():
    data = static({"start": 1, "end": "NaN"}, type="double")
    assert lifetimes(load(data, start="start", end="end")) == ["{[1,)}"]


def test_one_attribute_cannot_be_both_bounds():
    with pytest.raises(tm.InvalidDocumentError, match="another option names too"):
        load(static({"t": 1}), start="t", end="t")


def test_json_takes_them_too():
    data = tm.dumps(sample("time-as-data.graphml"), "json")
    assert lifetimes(load(data, start="start", end="end", end_inclusive=False)) == ["{[1,4)}"]


def test_parallel_edges_merge_as_the_hint_says():
    (found,) = tm.validate(SAMPLES / "parallel-edges.gexf").diagnostics
    (edge,) = sample("parallel-edges.gexf", **offered(found)[0]).edges
    assert (str(edge.lifetime), history(edge, "weight")) == ("{[1,2],[5,6]}", {"{[1,2]}": 10, "{[5,6]}": 20})
    assert len(sample("parallel-edges.gexf", repeated="separate").edges) == 2


@pytest.mark.parametrize("repeated", ["merge", "sum", "separate"])
def test_edges_are_read_as_the_rows_of_a_table(repeated):
    rows = [{"year": 2019, "weight": 2}, {"year": 2019, "weight": 3}, {"year": 2021, "weight": 1}]
    options = tm.TableOptions(time="year", repeated=repeated)
    table = tm.from_table([{"source": "a", "target": "b", **row} for row in rows], options=options)
    assert tm.load(static(*rows, type="double"), options=options).edges == table.edges


def test_merging_keeps_labels_that_differ():
    edges = "".join(f'<edge id="{n}" source="a" target="b" label="L{n}" start="{n}" end="{n}"/>' for n in (1, 5))
    (edge,) = load(gexf(PAIR, edges), repeated="merge").edges
    assert history(edge, "label") == {"{[1,1]}": "L1", "{[5,5]}": "L5"}


def test_nodes_get_lifetimes_and_hold_their_edges():
    nodes = '<node id="a"><data key="start">2</data></node><node id="b"/>'
    assert codes(static({"start": 1}, nodes=nodes), start="start") == ["outside-endpoints"]
    assert lifetimes(load(static({"start": 3, "end": 4}, {}, nodes=nodes), start="start", repeated="separate")) == [
        "{[3,5)}",
        "{[2,)}",
    ]


def test_date_options_apply_to_gexfs_own_times():
    (found,) = tm.validate(SAMPLES / "day-first.gexf").diagnostics
    graph = sample("day-first.gexf", **offered(found)[0])
    assert (str(graph.nodes["a"].lifetime), graph.report.counts) == ("{[2020-10-23T10:00:00Z,)}", {})
    unix = gexf('<node id="a" start="1709251200"/>', graph=DOUBLE)
    assert str(load(unix, time_format="unix").nodes["a"].lifetime) == "{[2024-03-01,)}"


def test_date_options_alone_take_a_usual_name_or_say_that_they_did_nothing():
    graph = load(static({"date": "03/04/2024"}), day_first=True)
    assert (lifetimes(graph), graph.report.counts) == (["{[2024-04-03,2024-04-04)}"], {"column-choice": 1})
    timed = graphml('<node id="a" time.point="2024-03-01T10:00:00"/>')
    assert "no effect" in load(timed, timezone="Europe/Paris").report.diagnostics[0].message


def test_a_name_that_no_attribute_has():
    assert codes(static({"year": 1}), time="yaer") == ["missing-column"]
    timed = gexf('<node id="a" start="1"/>')
    assert (load(timed, time="when"), codes(timed, time="when")) == (tm.load(timed), ["column-choice"])


def test_a_schema_sees_the_graph_with_its_lifetimes():
    class Contact(tm.Edge, closed=True):
        pass

    options = tm.TableOptions(time="t")
    graph = tm.load(static({"t": 1}), schema=tm.TemporalGraph[tm.Node, Contact], options=options)
    assert (type(graph.edges[0]), lifetimes(graph)) == (Contact, ["{[1,2)}"])


def test_networkx_graphs():
    networkx = pytest.importorskip("networkx")
    made = networkx.MultiGraph([("a", "b", {"year": 2019}), ("a", "b", {"year": 2019}), ("b", "a", {"year": 2021})])
    (found,) = tm.from_networkx(made).report.diagnostics
    (edge,) = tm.from_networkx(made, options=tm.TableOptions(**offered(found)[0], repeated="sum")).edges
    assert history(edge, "weight") == {"{[2019,2020)}": 2, "{[2021,2022)}": 1}
    open_ended = networkx.Graph([("a", "b", {"start": 1, "end": 4.0}), ("b", "c", {"start": 2, "end": float("nan")})])
    assert lifetimes(tm.from_networkx(open_ended)) == ["{[1,5)}", "{[2,)}"]


def test_an_edge_that_is_never_alive_is_noted_once():
    nodes = '<node id="a" start="1" end="2"/><node id="b" start="3" end="4"/>'
    assert codes(gexf(nodes, '<edge id="0" source="a" target="b"/>'), repeated="merge") == ["never-alive"]
