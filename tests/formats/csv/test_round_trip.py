import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import temporal_models as tm
from temporal_models import strategies
from temporal_models.tables.edge_list.names import RESERVED
from temporal_models.tables.edge_list.table import escape, unescape

TRICKY = st.one_of(
    st.sampled_from([*sorted(RESERVED), "007", "1,5", "1.234", "true", "NA", "a:long", "Weight", "#", "sep=;", "inf"]),
    st.text("'=+-@ \t\r\n\",;|#a1.:\ufeff\x1a\u00a0", max_size=5),
)


def written(graph, delimiter=None, allow_loss=False):
    edges, nodes = io.BytesIO(), io.BytesIO()
    report = tm.dump(graph, edges, "csv", allow_loss, options=tm.TableOptions(nodes=nodes, delimiter=delimiter))
    return edges.getvalue(), nodes.getvalue(), report


def read(edges, nodes):
    return tm.load(edges, "pedantic", format="csv", options=tm.TableOptions(nodes=nodes))


def assert_exact_or_refused(graph, delimiter=None):
    edges, nodes, report = written(graph, delimiter, allow_loss=True)
    back = read(edges, nodes)
    lost = {found.code for found in report.diagnostics if found.code.startswith("loss-")}
    assert (back == graph.reconcile()) == (not lost) or lost == {"loss-containment"}
    assert ("loss-containment" in lost) == (not graph.containment_enforced and bool(graph.reconcile().report.counts))
    return back, lost


@given(
    st.sampled_from([{}, {"discrete": True}, {"bounds": "closed"}, {"bounds": "half-open"}, {"empty": True}]).flatmap(
        lambda shape: strategies.graphs(mixed_directions=True, **shape)
    ),
    st.sampled_from(",;\t|"),
)
def test_a_graph_reads_back_equal(graph, delimiter):
    edges, nodes, _ = written(graph, delimiter)
    back = read(edges, nodes)
    assert back == graph
    assert not back.report.diagnostics


@given(strategies.graphs(value_types=strategies.VALUE_TYPES, awkward_text=True), st.sampled_from(",;"))
def test_every_type_of_value_reads_back_or_is_a_loss(graph, delimiter):
    assert assert_exact_or_refused(graph, delimiter)[1] <= {"loss-text", "loss-value"}


FEATURES = ("defaults", "graph_data", "hierarchy", "viz", "ports", "hyperedges", "subgraphs", "transaction_time")


@given(
    st.sampled_from([*({name: True} for name in (*FEATURES, "recurrence")), {"containment": False}]).flatmap(
        lambda switches: strategies.graphs(**switches)
    )
)
def test_a_loss_is_reported_exactly_when_there_is_one(graph):
    assert_exact_or_refused(graph)


@given(strategies.graphs(labels=False))
def test_one_file_is_exact_or_refused(graph):
    buffer = io.BytesIO()
    report = tm.dump(graph, buffer, "csv", allow_loss=True)
    assert (tm.load(buffer.getvalue(), format="csv") == graph) == (not report.diagnostics)


@settings(max_examples=200)
@given(st.lists(TRICKY, min_size=5, max_size=5), st.sampled_from(",;\t|"))
def test_text_stays_text(texts, delimiter):
    source, target, name, value, label = texts
    graph = tm.TemporalGraph(
        nodes=[tm.Node(id=id, label=label, attributes={name: value}) for id in {source, target}],
        edges=[tm.Edge(source=source, target=target, id=value, kind=label, label=name, attributes={name: value})],
    )
    edges, nodes, _ = written(graph, delimiter)
    assert read(edges, nodes) == graph
    for row in csv.reader(io.StringIO((edges + nodes).decode("utf-8-sig"), newline=""), delimiter=delimiter):
        assert not any(cell.lstrip().startswith(tuple("=+-@")) or cell.startswith(("\t", "\r")) for cell in row)


@given(TRICKY)
def test_an_escaped_text_survives_trimming(text):
    assert unescape(escape(text).strip()) == text


@pytest.mark.parametrize("cell", ["'t Hooft", "'quoted'", "'", "5'"])
def test_other_peoples_apostrophes_stay(cell):
    assert unescape(cell) == cell


@pytest.mark.parametrize("ids", [("source", "target"), ("id", "a;id"), ("x", "from;to;a;b")])
def test_ids_that_spell_a_header(ids):
    graph = tm.TemporalGraph(nodes=[tm.Node(id=id) for id in ids], edges=[tm.Edge(source=ids[0], target=ids[1])])
    assert read(*written(graph)[:2]) == graph
