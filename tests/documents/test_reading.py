"""`Document.read` reads whatever `load` reads, to the same graph."""

import io
from xml.parsers import expat

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import temporal_models as tm
from temporal_models import gexf, graphml
from temporal_models.strategies import graphs
from tests.conformance.check_cases import document as text_of
from tests.conformance.test_cases import CASES

NAMES = ["id", "for", "type", "name", "label", "start", "timestamp", "timeformat", "version", "colour", "edgedefault"]
TAGS = ["spell", "slices", "size", "meta", "title", "key", "graph", "nodes", "node", "data", "desc", "{urn:x}node"]


def assert_reads_as_load(data):
    model = graphml.Document if b"<graphml" in data else gexf.Document
    mode = "strict" if tm.validate(data).ok else "lenient"
    try:
        expected = tm.load_all(data, mode)
    except tm.InvalidDocumentError:
        with pytest.raises(tm.InvalidDocumentError):
            model.read(data, mode)
        return
    document = model.read(data, mode)
    found = document.normalize_all()
    assert found == expected
    assert [graph.origin for graph in found] == [graph.origin for graph in expected]
    assert tm.load_all(document.to_bytes(), mode) == expected
    assert model.model_validate_json(document.model_dump_json()) == document
    lines = [
        [(each.code, each.line) for each in report.diagnostics if "text" not in each.code]
        for report in (found[0].report, document.report)
    ]
    assert lines[0] == lines[1]


def test_every_case():
    for case in CASES.values():
        assert_reads_as_load(text_of(case))


def test_real_files_and_faulty_ones(shared):
    paths = [*shared.glob("corpus/*/*.g*"), *shared.glob("faults/*puts/*.g*")]
    small = [data for path in paths if len(data := path.read_bytes()) < 60_000]
    assert len(small) > 70
    for data in small:
        assert_reads_as_load(data)


@given(graphs(defaults=True, hierarchy=True, viz="timed", ports=True, subgraphs=True), st.data())
def test_documents_whose_structure_is_damaged(graph, data):
    def choose(items):
        return data.draw(st.sampled_from(list(items)))

    tm.dump(graph, written := io.BytesIO(), choose(["gexf-1.3", "gexf-1.2", "graphml"]), allow_loss=True)
    root = etree.fromstring(written.getvalue())
    for _ in range(3):
        element, other = choose(root.iterdescendants()), choose(root.iter())
        match choose(["set", "drop", "rename", "move", "text"]):
            case "set":
                other.set(choose(NAMES), choose(["long", "int", "2", "a", ""]))
            case "drop" if other.attrib:
                del other.attrib[choose(other.attrib)]
            case "rename":
                tag = choose(TAGS)
                element.tag = tag if "{" in tag else f"{{{root.nsmap[None]}}}{tag}"
            case "move" if other not in element.iter():
                other.append(element)
            case "text":
                element.tail = "stray"
    assert_reads_as_load(etree.tostring(root))


def test_a_habit_is_put_right_where_a_field_can_hold_it_and_kept_otherwise():
    document = gexf.Document.read(
        b"""<gexf xmlns="http://www.gexf.net/1.1draft" version="1.1"><meta><title>T</title></meta><graph name="g">
        <attributes class="node"><attribute id="0" title="n" type="int"/></attributes>
        <nodes><node id="a"><spells><spell start="2020-01-01"/></spells></node><node/></nodes></graph></gexf>""",
        "lenient",
    )
    assert document.graph.attributes[0].attributes[0].type == "integer"
    assert document.graph.nodes == (gexf.Node(id="a", spells=[gexf.Spell(start="2020-01-01")]),)
    assert document.graph.foreign.attributes == {"name": "g"}
    assert document.meta.layout == (gexf.Verbatim(markup='<title xmlns="http://www.gexf.net/1.1draft">T</title>'),)
    assert document.graph.layout[-1].before_item == 1
    with pytest.raises(ValueError, match="<meta> has no place for <title>"):
        document.to_binding()


def test_the_deepest_document_is_read():
    inner = '<node id="n{}"><graph edgedefault="directed">'
    text = "".join(map(inner.format, range(254))) + "</graph></node>" * 254
    data = (
        f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="directed">{text}</graph></graphml>'
    )
    assert len(graphml.Document.read(data.encode()).normalize().nodes) == 254


def test_checking_and_normalizing_parse_no_xml(monkeypatch):
    monkeypatch.setattr(expat, "ParserCreate", None)
    document = gexf.Document(graph=gexf.Graph(nodes=[gexf.Node(id="a")]))
    assert list(document.normalize().nodes) == ["a"]
    with pytest.raises(TypeError):
        assert document.report
