"""What holds after the changes in test_evolution.py, which runs this file in its copy of the project."""

import io
import re
from datetime import date

import pytest
from lxml import etree

import temporal_models as tm

GEXF = """<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz" version="1.3" confidence="0.01">
<meta confidence="0.02"><seen>2024-01-01</seen></meta>
<graph mode="dynamic" timeformat="integer" confidence="0.03"><seen>2024-01-02</seen>
<attributes class="node" mode="dynamic" confidence="0.04">
<attribute id="0" title="age" type="double" confidence="0.05"/></attributes>
<nodes confidence="0.06"><node id="a" confidence="0.07">
  <attvalues><attvalue for="0" value="1" end="2" confidence="0.08"/><attvalue for="0" value="2" start="3"/></attvalues>
  <spells><spell start="1" end="4" confidence="0.09"><seen>2024-01-03</seen></spell></spells>
  <viz:color hex="#010203" confidence="0.11"/>
  <review by="A &amp; B" verdict="good"><stars>5</stars></review><seen>2024-01-04</seen>
</node><node id="b"><parents><parent for="a" confidence="0.12"/></parents></node></nodes>
<edges><edge source="a" target="b" confidence="0.13"/></edges></graph></gexf>"""
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns" confidence="0.01">
<key id="k" for="node" attr.name="age" attr.type="int" confidence="0.02"><default confidence="0.03">7</default></key>
<graph edgedefault="directed" confidence="0.04">
<node id="a" confidence="0.05"><review by="A &amp; B" verdict="good"><stars>5</stars></review>
  <data key="k" time.interval.end="3" confidence="0.06">1</data><data key="k" time.interval.start="3">2</data>
  <port name="p" confidence="0.07"/></node>
<edge source="a" target="a" confidence="0.08"><seen>2024-01-01</seen></edge>
<hyperedge confidence="0.09"><endpoint node="a" confidence="0.11"/></hyperedge></graph></graphml>"""
each_format = pytest.mark.parametrize(
    ("text", "format"), [(GEXF, "gexf-1.3"), (GRAPHML, "graphml")], ids=["gexf", "graphml"]
)


def dumped(graph, format, **options):
    tm.dump(graph, written := io.BytesIO(), format, **options)
    return written.getvalue()


def additions(data):
    """Each, with the path to it."""
    return sorted(
        ([etree.QName(above).localname for above in (each, *each.iterancestors())], value)
        for each in etree.fromstring(data).iter()
        for value in (each.get("confidence"), each.get("by"), each.text if re.search("seen|stars", each.tag) else None)
        if value
    )


def codes(text, mode="pedantic"):
    return [error.code for error in tm.validate(text.encode(), mode).errors]


@each_format
def test_additions_are_validated(text, format):
    assert codes(text) == []
    for match in re.finditer(r'(?<=confidence=")[0-9.]+|(?<=<seen>)[0-9-]+|(?<=<stars>)5|good', text):
        faulty = text[: match.start()] + "banana" + text[match.end() :]
        assert codes(faulty) == ["bad-value"], faulty
        assert b"banana" not in dumped(tm.load(faulty.encode(), "lenient"), format)
    assert codes(text.replace("<stars>5</stars>", "")) == ["bad-value"]


@each_format
def test_additions_survive_their_own_format_and_json(text, format):
    graph = tm.load(text.encode())
    assert graph.nodes["a"].foreign.attributes.keys() == {"confidence"}
    for source in (graph, tm.load(dumped(graph, "json"))):
        written = dumped(source, format)
        assert additions(written) == additions(text.encode())
        assert codes(written.decode()) == []
        assert etree.XMLSchema(file=f"schemas/{format.replace('ml', 'ml-time')}.xsd").validate(
            etree.fromstring(written)
        )
    assert dumped(tm.load(written), format) == written


@each_format
@pytest.mark.parametrize("other", ["gexf-1.2", "gexf-1.3", "graphml", "csv", "gradoop-csv", "networkdynamic"])
def test_other_writers_keep_each_addition_or_name_a_loss(text, format, other, tmp_path):
    wanted = set(re.findall(r"0\.[01][0-9]|2024-01-0.", text))
    report = tm.dump(tm.load(text.encode()), tmp_path / "out.csv", other, allow_loss=True)
    written = "".join(path.read_text() for path in tmp_path.rglob("*") if path.is_file())
    if "loss-structure" in report.counts:  # the port and the hyperedge
        wanted -= {"0.07", "0.09", "0.11"}
    assert all(value in written for value in wanted) or "loss-field" in report.counts


@each_format
def test_a_graph_with_additions_is_equal_after_a_round_trip(text, format):
    """A spell, a value or a look is known by what it states, so the file has to state what a writer would."""
    text = re.sub("<spells>.*|<viz:color .*", "", text).replace('end="2"', 'start="1" end="2"')
    graph = tm.load(text.encode())
    assert tm.load(dumped(graph, format)) == graph


def test_an_addition_follows_its_value_to_a_new_key_and_into_each_interval():
    shared_key = GRAPHML.replace('for="node"', 'for="all"').replace(
        "<seen>", '<data key="k" confidence="0.5">3</data><seen>'
    )
    assert re.search(rb'<data [^>]*confidence="0.5"[^>]*>3', dumped(tm.load(shared_key.encode()), "graphml"))
    untimed = re.sub("<attvalue .*", '<attvalue for="0" value="1" confidence="0.08"/></attvalues>', GEXF)
    untimed = untimed.replace("</spells>", '<spell start="7" end="9"/></spells>')
    values = re.findall(rb"<attvalue .*", dumped(tm.load(untimed.encode()), "gexf"))
    assert values
    assert all(b'confidence="0.08"' in value for value in values)


def test_an_addition_is_never_moved_to_another_value():
    graph = tm.load(GRAPHML.encode())
    changed = graph.replace(nodes=[graph.nodes["a"].replace(attributes={"age": 9})])
    with pytest.raises(tm.LossError, match="<data>"):
        dumped(changed, "graphml")


def test_additions_are_fields_of_the_format_models():
    document = tm.gexf.Document.read(GEXF.encode())
    node = document.graph.nodes[0]
    assert (node.confidence, node.parsed.confidence, node.parsed.seen) == ("0.07", 0.07, date(2024, 1, 4))
    assert node.review == (tm.gexf.NodeReview(by="A & B", verdict="good", stars=5),)
    assert node.spells[0].seen == "2024-01-03"
    assert tm.gexf.Document.from_binding(document.to_binding()) == document
    other = tm.graphml.Document.read(GRAPHML.encode())
    assert other.graphs[0].nodes[0].review[0].parsed.stars == 5
    for each, text in ((document, GEXF), (other, GRAPHML)):
        assert additions(each.to_bytes()) == additions(text.encode())
        assert each.normalize() == tm.load(text.encode())
        assert each.model_validate_json(each.model_dump_json()) == each
    with pytest.raises(ValueError, match="bad-value"):
        tm.gexf.Document(graph={"nodes": [{"id": "a", "confidence": "banana"}]})


def test_an_addition_does_not_take_the_name_of_a_field():
    node = tm.gexf.Node(id="a", label="old", label_="new", size=tm.gexf.Size(value=1), size_=2)
    graph = tm.gexf.Document(graph={"nodes": [node]}).normalize()
    assert (graph.nodes["a"].label, graph.nodes["a"].viz.size) == ("old", 1)
    assert tm.gexf.Document.read(dumped(graph, "gexf")).graph.nodes[0].parsed.size_ == 2


def test_an_addition_to_one_version_is_unknown_in_another():
    text = '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2"><graph confidence="1"><seen/></graph></gexf>'
    assert codes(text, "strict") == ["unknown-attribute", "unknown-element"]


@pytest.mark.parametrize(
    ("text", "format", "row", "meant"),
    [
        (GEXF.replace("<edge ", '<edge type="both" '), "gexf", ("EdgeType", "both"), "mutual"),
        (GEXF.replace('"integer"', '"tick"'), "gexf", ("TimeFormat", "tick"), "integer"),
        (GEXF.replace('"double"', '"uuid"'), "gexf", ("AttributeType", "uuid"), "string"),
        (GRAPHML.replace('"int"', '"uuid"'), "graphml", ("KeyType", "uuid"), "string"),
        (GRAPHML.replace("<graph ", '<graph time.point.type="tick" '), "graphml", ("PointType", "tick"), "long"),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else "",
)
def test_a_new_value_is_refused_until_it_has_a_row(text, format, row, meant, monkeypatch):
    assert codes(text, "lenient") == ["unsupported-value"]
    meanings = pytest.importorskip(f"temporal_models.formats.{format}.meanings")
    monkeypatch.setitem(meanings.READ_AS, row, meant)
    assert tm.load(text.encode(), "pedantic") == tm.load(text.replace(f'"{row[1]}"', f'"{meant}"').encode())


def test_a_changed_facet_holds_in_files_and_in_code():
    assert codes(GEXF.replace('hex="#010203"', 'r="0" g="1" b="1"')) == ["bad-value"]
    with pytest.raises(ValueError, match="bad-value"):
        tm.Viz(color=(0, 1, 1))


@pytest.mark.parametrize(
    "text",
    [
        GEXF.replace('"b"', '"b c"'),
        GRAPHML.replace('source="a"', 'source="a b"'),
        GRAPHML.replace("<edge ", '<edge time.point="+1" '),
    ],
    ids=["id", "source", "time"],
)
def test_a_narrower_type_holds_for_an_attribute_that_the_rules_read(text):
    assert codes(text) == ["bad-value"]
    assert "bad-value" in tm.load(text.encode(), "lenient").report.counts


def test_a_new_shape_needs_no_row():
    graph = tm.load(GEXF.replace("<review", '<viz:shape value="star"/><review').encode())
    assert b'"star"' in dumped(tm.load(dumped(graph, "json")), "gexf")


def test_a_new_version_is_its_schema_and_a_row():
    graph = tm.TemporalGraph(nodes=[tm.Node(id="a", lifetime=(1, 5))], edges=[tm.Edge(source="a", target="a")])
    written = dumped(graph, "gexf-1.4")
    assert tm.validate(written, "pedantic").format == "gexf-1.4"
    assert tm.load(written, "pedantic") == graph
    assert tm.gexf.Document.read(written).version == "1.4"
    assert codes(re.sub(r"(<edge .*)", r"\1\1", written.decode())) == ["parallel-edges"]
