"""Every way to read GEXF and GraphML gives the lifetimes, values and findings of an independent model."""

from collections import Counter

import pytest
from hypothesis import given, note
from hypothesis import strategies as st
from pydantic import ValidationError

import temporal_models as tm
from tests.rules.documents import GexfWriter, GraphmlWriter, element
from tests.rules.pointwise import Gexf, Graphml

FORMATS = {"gexf": (GexfWriter, Gexf, tm.gexf.Document), "graphml": (GraphmlWriter, Graphml, tm.graphml.Document)}
NOT_MODELLED = {"never-alive", "zero-length"}
NOTES = {"competing-data", "spans-gap", "value-clipped"}


def sampled(graph, times):
    found = {}
    for domain, each in graph.elements():
        values = {name: {t: history.at(t) for t in times} for name, history in each.attributes.items()}
        values = {name: {t: value for t, value in at.items() if value is not None} for name, at in values.items()}
        alive = {t for t in times if t in each.lifetime}
        found[domain, each.name if domain == "port" else each.id] = alive, {n: at for n, at in values.items() if at}
    return found


def findings(report, model):
    owners = {
        value.sourceline: next(value.iterancestors("node", "edge", "graph", "port", "hyperedge", "endpoint")).sourceline
        for value in model.root.iter("data", "attvalue")
    }
    return Counter(
        (each.code, owners[each.line] if each.code == "competing-data" else each.line)
        for each in report.diagnostics
        if each.code not in NOT_MODELLED
    )


def check(format, text, last, can_stream=True):
    _, meaning, document_class = FORMATS[format]
    model = meaning(text, last)

    graph = tm.load(text, "lenient")
    assert sampled(graph, model.always) == model.elements
    assert findings(graph.report, model) == model.findings

    report = tm.validate(text)
    assert findings(report, model) == model.findings
    notes = NOTES | ({"overlapping-spells"} if model.root.get("version") == "1.2" else set())
    errors = Counter(code for code, _ in model.findings.elements() if code not in notes)
    assert Counter(each.code for each in report.errors) == errors
    assert Counter(each.code for each in report.diagnostics) == Counter(each.code for each in graph.report.diagnostics)

    stream = tm.stream(text, "lenient")
    try:
        streamed = {each.id: each for each in stream}
    except tm.InvalidDocumentError as error:
        assert not can_stream
        assert [each.code for each in error.report.errors] == ["declared-too-late"]
    else:
        assert streamed == {each.id: each for each in (*graph.nodes.values(), *graph.edges)}
        assert findings(stream.report, model) == model.findings

    document = document_class.read(text, "lenient")
    assert document.normalize() == graph
    if errors:
        with pytest.raises(ValidationError) as raised:
            document.replace(mode="strict")
        assert Counter(error["type"] for error in raised.value.errors()) == errors
    else:
        assert document.replace(mode="strict").normalize() == graph


@pytest.mark.parametrize("format", FORMATS)
@given(random=st.randoms(use_true_random=True))
def test_a_document_means_what_the_model_says(format, random):
    writer = FORMATS[format][0](random)
    text = writer.document()
    note(text.decode())
    check(format, text, writer.last, can_stream=not getattr(writer, "has_late_nodes", False))


def changes_of_value(random):
    """Nodes whose values follow one another closely, as the shared endpoints and logs of real files do."""

    def node(id):
        times = sorted(random.choices(range(9), k=random.randint(3, 6)))
        ends = [random.choice([end, end, end, None, end + 1]) for end in times[1:]]
        bounds = zip([random.choice([times[0], None]), *times[1:]], random.choice([ends, [None] * 6]), strict=False)
        values = [
            element("attvalue", {"for": "x", "value": f"v{n}", "start": start, "end": end})
            for n, (start, end) in enumerate(bounds)
        ]
        spells = random.choice([[(None, None)], [(0, 9)], [(0, 3), (5, 8)], [(0, 4), (4, 8)], [(5, 8), (1, 4)]])
        spelt = element("spells", {}, *(element("spell", {"start": start, "end": end}) for start, end in spells))
        return element("node", {"id": id}, element("attvalues", {}, *values), spelt)

    default = "<default>d</default>" * random.randint(0, 1)
    key = element("attribute", {"id": "x", "title": "x", "type": "string"}, default)
    graph = element(
        "graph",
        {"mode": "dynamic", "timeformat": random.choice(["integer", "double"])},
        element("attributes", {"class": "node", "mode": "dynamic"}, key),
        element("nodes", {}, *map(node, range(8))),
        "<edges/>",
    )
    return element("gexf", {"xmlns": "http://gexf.net/1.3", "version": "1.3"}, graph).lstrip().encode()


@given(random=st.randoms(use_true_random=True))
def test_changes_of_value_mean_what_the_model_says(random):
    text = changes_of_value(random)
    note(text.decode())
    check("gexf", text, 9)
