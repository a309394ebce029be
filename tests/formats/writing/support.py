"""Writing a graph and reading it back."""

import io

import pytest
from lxml import etree

import temporal_models as tm
from tests.schemas.validators import ours

FORMATS = ("gexf-1.3", "gexf-1.2", "graphml")


def valid(written, format, dialect=False):
    """The graph in a file that passes pedantic mode and our schema, or with `dialect` all but its tool's habits."""
    if dialect:
        assert set(tm.validate(written).counts) <= {"dialect-extra-attribute", "dialect-shared-edge-id"}
        return tm.load(written)
    root = etree.fromstring(written)
    if format == "gexf-1.2":  # XSD 1.0 cannot allow these beside viz
        for foreign in root.xpath("//*[local-name() = 'node' or local-name() = 'edge']/*[namespace-uri() = 'urn:x']"):
            foreign.getparent().remove(foreign)
    ours({"graphml": "graphml-time", "gexf": "gexf-1.3"}.get(format, format)).assertValid(root)
    return tm.load(written, mode="pedantic")


def exact(graph, format, dialect=False):
    """The text of a valid file that is read as the same graph."""
    written = tm.dumps(graph, format)
    again = valid(written, format, dialect)
    assert again.nodes == graph.nodes
    assert again.edges == graph.edges
    assert again == graph
    return written.decode()


def lossy(graph, format):
    """The codes of the refusal, and the graph that is written once the loss is allowed."""
    untouched = io.BytesIO()
    with pytest.raises(tm.LossError) as refusal:
        tm.dump(graph, untouched, format)
    assert untouched.getvalue() == b""
    buffer = io.BytesIO()
    report = tm.dump(graph, buffer, format, allow_loss=True)
    assert report.ok
    assert report.counts == refusal.value.report.counts
    for refused, allowed in zip(refusal.value.report.diagnostics, report.diagnostics, strict=True):
        assert allowed.message.startswith(refused.message)  # and goes on to say what was written
    return {code for code in report.counts if code.startswith("loss-")}, valid(buffer.getvalue(), format)


def warnings(graph, format="gexf"):
    return [found.message for found in tm.dump(graph, io.BytesIO(), format).diagnostics]


def found(text, tag):
    """The attributes of each element with a local name."""
    return [dict(element.attrib) for element in etree.fromstring(text.encode()).iter(f"{{*}}{tag}")]


def one_node(lifetime="{(,)}", declarations=(), **attributes):
    return tm.TemporalGraph(
        nodes=[tm.Node(id="a", lifetime=lifetime, attributes=attributes)], declarations=declarations
    )


def pair(*edges, **fields):
    """Two nodes, with an edge from the first to the second for each set of fields."""
    made = [tm.Edge(**{"source": "a", "target": "b", **edge}) for edge in edges]
    return tm.TemporalGraph(nodes=[tm.Node(id="a"), tm.Node(id="b")], edges=made, **fields)
