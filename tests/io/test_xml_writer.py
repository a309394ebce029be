"""The compiled writer against xsdata's own, and that it streams."""

import io

import pytest
from hypothesis import given, settings
from lxml import etree
from xsdata.formats.dataclass.parsers import XmlParser
from xsdata.formats.dataclass.serializers import XmlSerializer

import temporal_models as tm
from temporal_models.diagnostics.findings import Findings
from temporal_models.export.losses import Losses
from temporal_models.formats.gexf.writer import document as gexf_document
from temporal_models.formats.gexf.writing.versions import GEXF_1_3
from temporal_models.formats.graphml.writer import document as graphml_document
from temporal_models.strategies import graphs
from temporal_models.xml.writer import binding_maker, write_xml
from temporal_models_bindings import gexf_1_2, gexf_1_3, graphml_time

ROOTS = {"gexf-1.3": gexf_1_3.Gexf, "gexf-1.2": gexf_1_2.Gexf, "graphml": graphml_time.Graphml}


def outline(text):
    return [(each.tag, dict(each.attrib), (each.text or "").strip()) for each in etree.fromstring(text).iter()]


@settings(max_examples=15)
@given(graphs(viz="timed", defaults=True, hierarchy=True, ports=True, hyperedges=True, mixed_directions=True))
def test_it_writes_what_xsdata_writes(graph):
    for format, root in ROOTS.items():
        tm.dump(graph, first := io.BytesIO(), format, allow_loss=True)
        binding = XmlParser().from_bytes(first.getvalue(), root)
        write_xml(binding, second := io.BytesIO())
        assert outline(second.getvalue()) == outline(XmlSerializer().render(binding).encode())
        assert outline(second.getvalue()) == outline(first.getvalue())


@pytest.mark.parametrize("format", ["gexf", "graphml"])
def test_elements_are_made_while_earlier_ones_are_written(format):
    graph = tm.TemporalGraph(nodes=[tm.Node(id=str(number), attributes={"x": 1}) for number in range(5000)])
    if format == "gexf":
        root = gexf_document(graph, GEXF_1_3, Losses(Findings()))
        holder, field = root.graph.nodes, "node"
    else:
        root = graphml_document(graph, Losses(Findings()))
        holder, field = root.content[0], "content"
    lazy, stream, sizes = getattr(holder, field), io.BytesIO(), []
    assert iter(lazy) is lazy
    setattr(holder, field, (sizes.append(stream.tell()) or node for node in lazy))
    write_xml(root, stream)
    assert len(sizes) == 5000
    assert sizes[-1] > stream.tell() / 2


def test_a_maker_gives_what_the_constructor_gives():
    make = binding_maker(graphml_time.Edge, "source", "target")
    assert make("a", "b") == graphml_time.Edge(source="a", target="b")
    assert make("a", "b").data is not make("a", "b").data
    with pytest.raises(TypeError, match="target must be given"):
        binding_maker(graphml_time.Edge, "source")
