import io
import os
import subprocess
import sys

from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

import temporal_models as tm
from temporal_models.strategies import VALUE_TYPES, graphs
from tests.formats.writing.support import FORMATS, exact, lossy
from tests.formats.writing.unusual import unusual_graphs
from tests.schemas.validators import official
from tests.support import needs_shared

ORDINARY = {"defaults": True, "mixed_directions": True, "hierarchy": True, "empty": True}
GEXF_1_3_TYPES = [name for name in VALUE_TYPES if name not in ("date", "time", "datetime", "list", "set", "map", "any")]
GRAPHML = {
    **ORDINARY,
    "value_types": VALUE_TYPES,
    "graph_data": True,
    "ports": True,
    "hyperedges": True,
    "viz": "timed",
}
ANYTHING = st.one_of(
    graphs(**GRAPHML, awkward_text=True, subgraphs=True, transaction_time=True, containment=False, recurrence=True),
    graphs(**ORDINARY, awkward_text=True, value_types=VALUE_TYPES, viz="timed", recurrence=True),
    graphs(**ORDINARY, awkward_text=True, graph_data=True, discrete=True),
)
IN_1_3 = st.one_of(
    graphs(**ORDINARY, value_types=GEXF_1_3_TYPES, viz=True, discrete=True),
    graphs(**ORDINARY, value_types=GEXF_1_3_TYPES, viz=True, bounds="closed"),
)
fewer = settings(max_examples=max(settings().max_examples // 4, 25))


@fewer
@given(graphs(**GRAPHML))
def test_graphml_holds_every_finite_graph(graph):
    exact(graph, "graphml")


@fewer
@given(IN_1_3)
def test_gexf_1_3_holds_discrete_time_and_closed_bounds(graph):
    exact(graph, "gexf")


@fewer
@given(graphs(**ORDINARY, value_types=("boolean", "long", "integer", "double", "string"), viz=True))
def test_gexf_1_2_holds_any_bounds(graph):
    exact(graph, "gexf-1.2")


def check_exact_or_refused(graph, format):
    try:
        tm.dumps(graph, format)
    except tm.LossError:
        codes, nearest = lossy(graph, format)
        assert codes
        assert nearest != graph or codes == {"loss-text"}  # metadata is no part of equality
    else:
        exact(graph, format)


@fewer
@given(ANYTHING)
def test_a_graph_comes_back_equal_or_the_refusal_names_a_real_loss(graph):
    for format in FORMATS:
        check_exact_or_refused(graph, format)


@given(unusual_graphs())
def test_an_unusual_graph_comes_back_equal_or_the_refusal_names_a_real_loss(graph):
    for format in FORMATS:
        check_exact_or_refused(graph, format)


@fewer
@given(unusual_graphs())
def test_graphml_in_the_dialect_of_its_source_comes_back_equal(graph):
    graph = graph.model_copy(update={"origin": tm.Origin(format="graphml")})
    try:
        written = tm.dumps(graph, "graphml")
    except tm.LossError:
        return
    assert tm.load(written) == graph


@fewer
@given(graphs(discrete=True, value_types=("long", "string", "double"), defaults=True))
def test_a_graph_that_was_stored_and_read_gives_the_same_bytes(graph):
    for format in FORMATS:
        written = tm.dumps(graph, format)
        assert tm.dumps(tm.load(written), format) == written
        assert tm.dumps(tm.load(tm.dumps(graph, "json")), format) == written


def test_the_bytes_depend_on_neither_the_hash_seed_nor_the_zone():
    program = """if True:
        import sys, temporal_models as tm
        values = {"tags": set("abcdefgh"), "mixed": {1, "x", "y", 2.5}, "mood": {"{[2020-01-01,2020-01-02)}": "good"}}
        options = tm.Attribute(name="mood", options=["good", "bad", "so-so", "fine"])
        nodes = [tm.Node(id=id, attributes=values) for id in "abc"]
        edges = [tm.Edge(source="a", target="b", directed=directed) for directed in (True, False, False)]
        graph = tm.TemporalGraph(nodes=nodes, edges=edges, declarations=[options])
        for format in sys.argv[1:]:
            tm.dump(graph, sys.stdout.buffer, format, allow_loss=True)
    """
    first, second = (
        subprocess.check_output([sys.executable, "-c", program, *FORMATS], env=os.environ | settings)
        for settings in ({"PYTHONHASHSEED": "1", "TZ": "UTC"}, {"PYTHONHASHSEED": "2", "TZ": "Asia/Tokyo"})
    )
    assert first.count(b"<?xml") == len(FORMATS)
    assert first == second


@fewer
@given(IN_1_3)
def test_gexf_to_graphml_and_back_changes_nothing(graph):
    from_gexf = tm.load(tm.dumps(graph, "gexf"))
    assert tm.load(tm.dumps(tm.load(tm.dumps(from_gexf, "graphml")), "gexf")) == graph


@needs_shared
@fewer
@given(ANYTHING | unusual_graphs())
def test_gexf_1_3_passes_the_official_grammar(graph):
    tm.dump(graph, buffer := io.BytesIO(), "gexf-1.3", allow_loss=True)
    official("gexf-1.3").assertValid(etree.fromstring(buffer.getvalue()))


@needs_shared
@fewer
@given(
    graphs("static", **GRAPHML | {"viz": True, "hyperedges": False})
    | graphs("static", hyperedges=True, ports=True, value_types=())  # the official schema has no data on an endpoint
)
def test_a_graph_with_no_times_is_plain_graphml(graph):
    root = etree.fromstring(tm.dumps(graph, "graphml"))
    assert not root.xpath("//@*[starts-with(name(), 'time')]")
    official("graphml-1.1").assertValid(root)
