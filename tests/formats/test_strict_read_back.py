"""Whatever a writer accepts, strict mode reads back: equal, unless the writer reported a loss."""

import json
import tempfile
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import temporal_models as tm
from temporal_models import strategies

FORMATS = [name for name in tm.FORMATS if not name.startswith(("gexf", "graphml")) and name != "gradoop"]
TARGETS = [*((name, "out") for name in FORMATS), ("csv", "out.csv"), ("networkdynamic", "out.csv")]
FEATURES = ["defaults", "mixed_directions", "graph_data", "hierarchy", "viz", "ports", "hyperedges", "subgraphs"]
FEATURES += ["transaction_time", "awkward_text", "recurrence", "empty"]


def assert_reads_back(graph, format, name):
    with tempfile.TemporaryDirectory() as scratch:
        report = tm.dump(graph, path := Path(scratch, name), format, allow_loss=True)
        back = tm.load(path, "strict")
    assert back == graph or any(code.startswith(("loss-", "metadata-dropped")) for code in report.counts)


def with_broken_options(graph):
    """The graph as lenient reading gives it when each attribute allows one value that no element has."""
    option = {"string": "only", "long": 7919, "double": 0.7919}
    document = json.loads(tm.dumps(graph, "json"))
    for each in document.get("declarations", ()):
        if each["type"] in option:
            each["options"] = [option[each["type"]]]
    return tm.load(json.dumps(document).encode(), "lenient")


@st.composite
def any_graph(draw):
    features = dict.fromkeys(draw(st.lists(st.sampled_from(FEATURES), max_size=3)), True)
    types = draw(st.sampled_from([{}, {"value_types": strategies.VALUE_TYPES}]))
    graph = draw(strategies.graphs(containment=draw(st.booleans()), **types, **features))
    return with_broken_options(graph) if draw(st.booleans()) else graph


@settings(max_examples=settings.default.max_examples // 2)
@given(any_graph())
def test_any_graph_reads_back(graph):
    for format, name in TARGETS:
        assert_reads_back(graph, format, name)


@pytest.mark.parametrize("format", [name for name in FORMATS if name != "csv"])
def test_a_value_outside_its_options_is_kept_with_them(format, tmp_path):
    graph = with_broken_options(tm.TemporalGraph(nodes=[tm.Node(id="a", attributes={"role": "guest"})]))
    assert graph.report.counts == {"not-an-option": 1}
    tm.dump(graph, tmp_path / "out", format)
    back = tm.load(tmp_path / "out", "pedantic")
    assert (back, back.declarations[0].options) == (graph, ("only",))


def test_arrow_tables_keep_a_value_outside_its_options():
    graph = with_broken_options(tm.TemporalGraph(nodes=[tm.Node(id="a", attributes={"role": "guest"})]))
    assert tm.from_arrow(tm.to_arrow(graph)) == graph


@pytest.mark.parametrize(("format", "name"), TARGETS)
def test_edge_ids_that_repeat_read_back(format, name):
    edges = [tm.Edge(id="0", source="1", target=target) for target in "12"]
    graph = tm.TemporalGraph(nodes=[tm.Node(id="1"), tm.Node(id="2")], edges=edges, unique_edge_ids=False)
    assert_reads_back(graph, format, name)


@pytest.mark.parametrize(
    ("fields", "limit"),
    [
        ({"attributes": {"x": [10**1000 + 1]}}, "digits"),
        ({"attributes": {"x": Decimal("1e5000")}}, "exponent"),
        ({"attributes": {"x": {(0, 10**1000 + 1): 1}}}, "digits"),
        ({"label": "x" * (tm.Limits().value_length + 1)}, "value_length"),
    ],
    ids=["item", "exponent", "time", "label"],
)
def test_what_needs_a_higher_limit_is_written_with_a_warning(fields, limit, tmp_path):
    graph, path = tm.TemporalGraph(nodes=[tm.Node(id="a", **fields)]), tmp_path / "g.json"
    (warning,) = tm.dump(graph, path).diagnostics
    assert (warning.code, warning.element) == ("past-limit", 'node "a"')
    assert f"Limits({limit}=" in warning.hint
    assert not tm.validate(path).ok
    assert tm.load(path, limits=tm.Limits(**{limit: 10**8})) == graph


def test_what_is_just_within_the_limits_gets_no_warning(tmp_path):
    node = tm.Node(id="a", lifetime=(0, 10**1000 - 1), attributes={"x": Decimal("1e1000")})
    assert not tm.dump(tm.TemporalGraph(nodes=[node]), tmp_path / "g.json").diagnostics
    assert tm.validate(tmp_path / "g.json").ok


def test_r_gets_a_number_that_python_will_not_print(tmp_path):
    graph = tm.TemporalGraph(nodes=[tm.Node(id="1", attributes={"x": 10**5000 + 1})])
    assert "past-limit" in tm.dump(graph, tmp_path, "networkdynamic").counts
    assert f"1{'0' * 4999}1" in (tmp_path / "vertices.csv").read_text()
