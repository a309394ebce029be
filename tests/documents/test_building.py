"""Format models built in code."""

import pickle
from datetime import date

import pytest
from lxml import etree
from pydantic import ValidationError
from xsdata.formats.dataclass.serializers import XmlSerializer

import temporal_models as tm
from temporal_models import gexf, graphml
from tests.schemas.validators import ours


def faults(build):
    with pytest.raises(ValidationError) as raised:
        build()
    return [(error["type"], error["loc"]) for error in raised.value.errors()]


def contacts(version="1.3", edge_end=date(2024, 3, 5)):
    rank = gexf.Attribute(id=0, title="rank", type="integer", default=7)
    ann = gexf.Node(
        id="a",
        label='A & "B"\nC',
        spells=[gexf.Spell(start=date(2024, 3, 1), end=date(2024, 3, 9))],
        attvalues=[gexf.Attvalue(for_=0, value=3, start=date(2024, 3, 4))],
        color=gexf.Color(r=1, g=2, b=3),
        nodes=[gexf.Node(id="b")],
    )
    graph = gexf.Graph(
        mode="dynamic",
        timeformat="date",
        attributes=[gexf.Attributes(class_="node", mode="dynamic", attributes=[rank])],
        nodes=[ann],
        edges=[gexf.Edge(id=0, source="a", target="a"), gexf.Edge(id=1, source="a", target="b", end=edge_end)],
    )
    return gexf.Document(version=version, meta=gexf.Meta(description="two\nlines"), graph=graph)


def nested(inner_end=5):
    inner = graphml.Graph(nodes=[graphml.Node(id="b"), graphml.Node(id="c", time_interval_end=inner_end)])
    data = [
        graphml.Data(key="k", text="two\nlines"),
        graphml.Data(key="x", markup='<y:node xmlns:y="urn:y">\n<y:node/></y:node>'),
    ]
    outer = graphml.Node(id="a", desc="outer", time_interval_start=1, time_interval_end=9, data=data, graph=inner)
    return graphml.Document(keys=[graphml.Key(id="k"), graphml.Key(id="x")], graphs=[graphml.Graph(nodes=[outer])])


@pytest.mark.parametrize("version", ["1.1", "1.2", "1.3"])
def test_a_gexf_document_is_written_in_its_version(version):
    document = contacts(version)
    node = document.normalize().nodes["a"]
    assert str(node.lifetime) == "{[2024-03-01,2024-03-10)}"
    assert [node.attributes["rank"].at(day) for day in ("2024-03-03", "2024-03-04")] == [7, 3]
    assert (node.label, node.viz.color[:3]) == ('A & "B"\nC', (1, 2, 3))
    assert tm.validate(document.to_bytes(), "pedantic").format == f"gexf-{version}"
    assert tm.validate(document.to_bytes(), "pedantic").ok
    assert (b"<slices>" in document.to_bytes()) == (version == "1.1")


def test_a_broken_rule_is_raised_at_its_element():
    assert faults(lambda: contacts(edge_end=date(2024, 3, 20))) == [("outside-endpoints", ("graph", "edges", 1))]
    assert faults(lambda: nested(inner_end=10)) == [("outside-parent", ("graphs", 0, "nodes", 0, "graph", "nodes", 1))]


def test_every_fault_is_raised_at_once():
    nodes = [gexf.Node(id="a", attvalues=[gexf.Attvalue(for_="?", value=1)]), gexf.Node(id="b", start="soon")]
    assert faults(lambda: gexf.Document(graph=gexf.Graph(mode="dynamic", timeformat="double", nodes=nodes))) == [
        ("unknown-key", ("graph", "nodes", 0, "attvalues", 0)),
        ("bad-time", ("graph", "nodes", 1)),
    ]


def test_a_lenient_document_is_repaired_on_normalizing():
    graph = gexf.Graph(edges=[gexf.Edge(source="a", target="a")])
    document = gexf.Document(graph=graph, mode="lenient")
    assert set(document.report.counts) == {"unknown-node"}
    assert list(document.normalize().nodes) == ["a"]
    assert faults(lambda: document.replace(mode="strict"))[0][0] == "unknown-node"


@pytest.mark.parametrize(
    ("version", "graph", "fault"),
    [
        ("1.3", {"nodes": [{"id": "a", "startopen": 1}]}, ("unknown-attribute", ("nodes", 0, "startopen"))),
        ("1.2", {"mode": "slice"}, ("bad-value", ("mode",))),
        (
            "1.3",
            {"nodes": [{"id": "a", "size": {"value": 1, "spells": [{}]}}]},
            ("unknown-element", ("nodes", 0, "size", "spells")),
        ),
        ("1.3", {"nodes": [{"id": "a\x00"}]}, ("bad-value", ("nodes", 0, "id"))),
        ("1.3", {"layout": [{"field": "ports", "length": 1}]}, ("bad-value", ("layout", 0))),
        ("1.3", {"layout": [{"field": "nodes", "length": 0}] * 2}, ("unknown-element", ("nodes",))),
        ("1.3", {"foreign": {"attributes": {"mode": "static"}}}, ("unknown-attribute", ("foreign",))),
    ],
)
def test_what_a_version_cannot_hold_is_refused(version, graph, fault):
    assert faults(lambda: gexf.Document(version=version, graph=graph)) == [(fault[0], ("graph", *fault[1]))]


def test_markup_cannot_close_its_element():
    assert faults(lambda: graphml.Data(key="k", markup="</data><data>")) == [("bad-value", ("markup",))]
    assert faults(lambda: graphml.Data(key="k", text="a", markup="<b/>")) == [("bad-value", ())]


def test_a_layout_orders_the_children_and_never_drops_one():
    layout = [graphml.Run(field="nodes", length=1), graphml.Run(field="edges", length=5)]
    edges = [graphml.Edge(source="a", target="b")]
    graph = graphml.Graph(nodes=[graphml.Node(id="a"), graphml.Node(id="b")], edges=edges)

    def tags(layout):
        binding = graphml.Document(graphs=[graph.replace(layout=layout)]).to_binding()
        return [type(child).__name__ for child in binding.content[0].content]

    assert tags(layout[::-1]) == ["Edge", "Node", "Node"]
    assert tags([*layout, layout[0]]) == ["Node", "Edge", "Node"]


def test_several_graphs_are_chosen_by_id():
    document = graphml.Document(graphs=[graphml.Graph(id=id, nodes=[graphml.Node(id=id)]) for id in "xy"])
    assert list(document.normalize("y").nodes) == ["y"]
    assert len(document.normalize_all()) == 2
    with pytest.raises(ValueError, match="has 2 graphs"):
        document.normalize()


@pytest.mark.parametrize(("build", "schema"), [(contacts, "gexf-1.3"), (nested, "graphml-time")])
def test_a_document_is_a_value(build, schema, tmp_path):
    document, model = build(), type(build())
    assert pickle.loads(pickle.dumps(document)) == document
    assert model.model_validate_json(document.model_dump_json()) == document
    assert hash(document) == hash(build())
    assert "properties" in model.model_json_schema()
    document.write(tmp_path / "out.gz")
    assert model.read(tmp_path / "out.gz") == document
    assert ours(schema).validate(etree.fromstring(XmlSerializer().render(document.to_binding()).encode()))


def test_reading_refuses_with_the_lines_of_the_file():
    text = b'<gexf xmlns="http://gexf.net/1.3" version="1.3">\n<graph>\n<nodes>\n%s</nodes><edges/></graph></gexf>'
    for model, node, code, line in [
        (gexf.Document, b"<node/>", "missing-attribute", 4),
        (graphml.Document, b"", "unknown-format", 1),
    ]:
        with pytest.raises(tm.InvalidDocumentError) as raised:
            model.read(text % node)
        assert [(error.code, error.line) for error in raised.value.report.errors] == [(code, line)]


def test_a_binding_of_another_format_is_refused():
    with pytest.raises(TypeError, match="<gexf>"):
        gexf.Document.from_binding(nested().to_binding())
