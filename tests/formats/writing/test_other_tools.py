"""Output for Gephi, yEd, Neo4j, OSMnx, graphology and networkx. All but networkx are held to recorded behaviour."""

import io
import re
from decimal import Decimal
from pathlib import Path

import pytest

import temporal_models as tm
from tests.formats.writing.support import exact, found, lossy, one_node, pair, warnings
from tests.support import SHARED, needs_shared

INPUTS = Path(__file__).parent / "inputs"
GEXF = pytest.mark.parametrize("format", ["gexf-1.3", "gexf-1.2"])
CANNOT_OPEN = "Gephi cannot open the file"


def load(name, old="", new=""):
    file = io.BytesIO((INPUTS / name).read_text().replace(old, new).encode())
    file.name = name
    return tm.load(file)


def test_if_one_edge_has_an_id_all_have():
    ids = [edge["id"] for edge in found(exact(load("gephi-edge-ids.csv"), "gexf"), "edge")]
    assert len(set(ids)) == 3
    assert ids[0] == "1"


def test_ids_are_not_called_integers_once_some_are_made_up():
    origin = tm.Origin(settings={"idtype": "integer"})
    edges = [tm.Edge(id="1", source="1", target="1"), tm.Edge(source="1", target="1")]
    graph = tm.TemporalGraph(nodes=[tm.Node(id="1")], edges=edges, origin=origin)
    assert "idtype" not in found(exact(graph, "gexf"), "graph")[0]


@pytest.mark.parametrize("name", ["gephi-dynamic-list.gexf", "gephi-dynamic-decimal.gexf"])
def test_a_list_or_decimal_is_static_unless_it_changes(name):
    assert [block["mode"] for block in found(exact(load(name), "gexf"), "attributes")] == ["static"]
    assert warnings(load(name)) == []
    (message,) = warnings(load(name, 'for="0"', 'for="0" end="2"'))
    assert CANNOT_OPEN in message


def test_changing_big_integers_that_fit_a_long_are_declared_so():
    graph = one_node(declarations=[tm.Attribute(name="x", type="biginteger")], x={(0, 1): 2**40})
    assert found(exact(graph, "gexf"), "attribute")[0]["type"] == "long"
    assert warnings(graph) == []


def test_dates_with_offsets_are_written_in_a_zone():
    graph = load("gephi-offset-dates.gexf")
    text = exact(graph, "gexf")
    assert found(text, "graph")[0]["timezone"] == "Europe/Paris"
    assert (found(text, "edge")[0]["start"], found(text, "edge")[0]["end"]) == ("2024-03-01", "2024-07-01")
    assert warnings(graph) == []


def test_offsets_of_no_known_zone_get_a_warning():
    graph = load("gephi-offset-dates.gexf", "2024-07-01", "2024-03-05")
    exact(graph, "gexf")
    (message,) = warnings(graph)
    assert "cannot read dates with offsets" in message


@pytest.mark.parametrize(
    ("given", "written"),
    [("Z", "UTC"), ("GMT", "UTC"), ("UTC+02:00", "+02:00"), ("GMT-0530", "-05:30"), ("Asia/Tokyo", "Asia/Tokyo")],
)
def test_a_zone_has_a_name_that_gephi_reads(given, written):
    graph = load("gephi-zone-name.gexf", '"Z"', f'"{given}"')
    assert found(exact(graph, "gexf"), "graph")[0]["timezone"] == written


@GEXF
def test_a_dynamic_attribute_has_no_default_element(format):
    text = exact(load("gephi-dynamic-default.gexf"), format)
    assert not found(text, "default")
    added = tm.load(text.replace("</nodes>", '<node id="new"/></nodes>').encode())
    assert added.nodes["new"].attributes["s"].at(0) == "clear"


@pytest.mark.parametrize("swapped", [("", ""), ("b,a", "a,b"), ("a,b,directed,1\nb,a,un", "a,b,undirected,1\nb,a,")])
def test_a_directed_and_an_undirected_edge_on_one_pair(swapped):
    graph = load("gephi-mixed-pair.csv", *swapped)
    assert [message for message in warnings(graph, "gexf-1.2") if CANNOT_OPEN in message]
    assert len({edge.get("kind") for edge in found(exact(graph, "gexf"), "edge")}) == 2
    assert warnings(graph) == []


def test_too_many_kinds(monkeypatch):
    monkeypatch.setattr("temporal_models.formats.gexf.writing.gephi._MOST_KINDS", 2)
    assert warnings(pair({}, {}, {"kind": "x"})) == []
    (message,) = warnings(pair({}, {}, {}, {"kind": "x"}))
    assert CANNOT_OPEN in message


def test_dates_in_1_2_have_no_zone():
    (message,) = warnings(load("gephi-12-dates.csv"), "gexf-1.2")
    assert "machine's zone" in message


def test_weights_that_32_bits_cannot_hold():
    deleted, rounded, infinite = warnings(load("gephi-float-weight.csv"))
    assert ("deletes" in deleted, "16777217" in rounded, "infinite" in infinite) == (True, True, True)
    assert warnings(pair({"weight": 0.1}, {"weight": 1234.567}, {"weight": 2**30})) == []


def test_gephis_export_is_read_as_whole_steps_once_its_time_format_is_changed():
    graph = load("gephi-roundtrip-steps.csv")
    exported = re.sub(r'(start|end)="(\d+)"', r'\1="\2.0"', exact(graph, "gexf")).replace('"integer"', '"double"')
    assert str(tm.load(exported.encode()).edges[0].lifetime) == "{[1,4]}"
    assert tm.load(exported.replace('timeformat="double"', 'timeformat="integer"').encode()) == graph


@GEXF
def test_an_integer_weight_is_the_weight(format):
    graph = load("integer-weight.graphml")
    text = exact(graph, format)
    assert (found(text, "edge")[0]["weight"], found(text, "attribute"), warnings(graph, format)) == ("3", [], [])
    edited = tm.load(text.replace('weight="3"', 'weight="3.5"').encode())
    assert (edited.edges[0].attributes["weight (XML)"].at(0), edited.report.counts) == (3.5, {"duplicate-name": 1})


@pytest.mark.parametrize(
    ("name", "format"),
    [
        *((name, "gexf") for name in ("integer-weight.graphml", "graphml-label.graphml", "neo4j.graphml")),
        ("gephi-dynamic-default.gexf", "gexf"),
        ("yed.graphml", "gexf"),
        ("yed.graphml", "graphml"),
    ],
)
def test_a_stream_gives_the_same_elements(name, format):
    graph = load(name)
    with tm.stream(tm.dumps(graph, format)) as elements:
        assert list(elements) == [*graph.nodes.values(), *graph.edges]


@GEXF
@pytest.mark.parametrize("weights", [(1, 2), (Decimal("0.1"), Decimal(2))])
def test_any_changing_weight_that_doubles_hold_is_a_double(weights, format):
    graph = pair({"lifetime": (0, 4), "attributes": {"weight": dict(zip([(0, 2), (2, 4)], weights, strict=True))}})
    assert found(exact(graph, format), "attribute") == [{"id": "weight", "title": "weight", "type": "double"}]
    assert warnings(graph, format) == []


def test_a_weight_with_a_default_is_on_every_edge():
    weight = tm.Attribute(name="weight", domain="edge", type="int", default=7, options=[2, 7])
    graph = pair({}, {"attributes": {"weight": 2}}, declarations=[weight])
    assert [edge["weight"] for edge in found(exact(graph, "gexf"), "edge")] == ["7", "2"]


@GEXF
def test_an_attribute_called_label_is_the_label(format):
    assert found(exact(load("graphml-label.graphml"), format), "node") == [{"id": "1", "label": "Ann"}]
    cases = [(None, "x"), ("x", "x"), ("own", "x"), ("own", None), (None, None)]
    graph = pair(*({"label": label, "attributes": {"label": value}} for label, value in cases))
    assert [edge.get("label") for edge in found(exact(graph, format), "edge")] == ["x", "x", "own", "own", None]


@GEXF
@pytest.mark.parametrize("name", ["yed.graphml", "neo4j.graphml", "osmnx-keys.graphml"])
def test_graphml_of_other_tools_survives_a_detour_through_gexf(name, format):
    graph = load(name)
    assert tm.dumps(tm.load(exact(graph, format).encode()), "graphml").count(b"tm.") == 0


@GEXF
def test_the_attributes_of_a_graph_survive(format):
    values = {"title": "x", "tags": {1, "a"}, "phase": {(0, 2): "early", (2, 9): "late"}}
    exact(pair(lifetime=(0, 9), attributes=values, document_attributes={"source": tm.Markup("<a/>")}), format)


def test_the_attributes_of_a_port_do_not():
    graph = tm.TemporalGraph(nodes=[tm.Node(id="a", ports=[tm.Port(name="p", attributes={"x": 1})])])
    assert lossy(graph, "gexf")[0] == {"loss-structure", "loss-value"}


def test_a_noted_value_that_does_not_fit_its_type_is_reported():
    text = tm.dumps(load("osmnx-keys.graphml"), "gexf").replace(b"&quot;epsg:4326&quot;", b"1")
    assert tm.validate(text).counts == {"bad-value": 1}


def test_noted_times_of_another_timeline_are_reported():
    text = exact(pair(attributes={"phase": {(0, 2): "early"}}), "gexf")
    assert tm.validate(text.replace('timeformat="double"', 'timeformat="date"').encode()).counts == {"bad-value": 1}


def test_yed_keeps_its_keys():
    text = exact(load("yed.graphml"), "graphml", dialect=True)
    assert found(text, "key") == [{"id": "d6", "for": "node", "yfiles.type": "nodegraphics"}]


def test_yeds_labels_are_labels():
    edge_key = '<key for="edge" id="d9" yfiles.type="edgegraphics"/><graph '
    drawing = (
        '><data key="d9"><y:PolyLineEdge><y:EdgeLabel> </y:EdgeLabel><y:EdgeLabel>R&amp;D<y:LabelModel/></y:EdgeLabel>'
    )
    text = (INPUTS / "yed.graphml").read_text().replace("<graph ", edge_key)
    graph = tm.load(text.replace('"n1"/>', f'"n1"{drawing}</y:PolyLineEdge></data></edge>').encode())
    assert [each.label for each in (*graph.nodes.values(), *graph.edges)] == ["Alpha", "Beta", "R&D"]
    assert [node["label"] for node in found(exact(graph, "gexf"), "node")] == ["Alpha", "Beta"]


@pytest.mark.parametrize("label", [None, "Other"])
def test_a_label_that_was_changed_wins_over_yeds_drawing(label):
    graph = load("yed.graphml").transform(lambda node: node.model_copy(update={"label": label}))
    assert graph.nodes["n0"].label == label
    exact(graph, "graphml", dialect=True)


def test_neo4j_keeps_its_labels():
    graph = load("neo4j.graphml", "</graph>", '<edge source="n0" target="n0" label="KNOWS"/></graph>')
    text = exact(graph, "graphml", dialect=True)
    assert (found(text, "node")[0]["labels"], found(text, "edge")[0]["label"]) == (":Person", "KNOWS")
    assert "tm." not in text


def test_networkx_gets_its_edge_keys_back():
    nx = pytest.importorskip("networkx")
    text = exact(load("osmnx-keys.graphml"), "graphml", dialect=True)
    theirs = nx.parse_graphml(text, force_multigraph=True)
    assert list(theirs.edges(keys=True)) == [("1", "2", 0), ("2", "1", 0)]
    assert theirs.graph["crs"] == "epsg:4326"


@needs_shared
@pytest.mark.parametrize("name", ["yed316", "apoc-movies", "osmnx-short"])
def test_real_files_work_in_networkx_as_before_and_convert_to_gexf(name):
    nx = pytest.importorskip("networkx")
    path = SHARED / f"corpus/writers/{name}.graphml"
    graph = tm.load(path)
    exact(graph, "gexf")
    if name != "apoc-movies":  # networkx refuses its undeclared key
        ours, theirs = nx.parse_graphml(tm.dumps(graph, "graphml").decode()), nx.read_graphml(path)
        assert dict(ours.nodes(data=True)) == dict(theirs.nodes(data=True))
        assert list(ours.edges(data=True)) == list(theirs.edges(data=True))


def test_static_and_dynamic_attributes_have_the_two_blocks_that_graphology_refuses():
    text = exact(load("graphology-two-blocks.gexf"), "gexf")
    assert [block["mode"] for block in found(text, "attributes")] == ["static", "dynamic"]


def test_networkx_raises_on_timestamps_but_reads_1_2():
    nx = pytest.importorskip("networkx")
    graph = load("nx-timestamps.csv")
    with pytest.raises(TypeError):
        nx.read_gexf(io.BytesIO(tm.dumps(graph, "gexf")))
    theirs = nx.read_gexf(io.BytesIO(tm.dumps(graph, "gexf-1.2")))
    assert theirs.edges["a", "b"]["spells"] == [(1.5, 1.5), (2.5, 2.5)]
