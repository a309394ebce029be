import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import temporal_models as tm
from temporal_models import strategies
from temporal_models.model.value_types import conform

EVERYTHING = {
    "value_types": strategies.VALUE_TYPES,
    "viz": "timed",
    **dict.fromkeys(("defaults", "mixed_directions", "graph_data", "hierarchy", "ports", "hyperedges"), True),
    **dict.fromkeys(("subgraphs", "transaction_time", "awkward_text", "empty", "recurrence"), True),
}
FIRST_FOUND = settings(max_examples=1000, phases=[Phase.generate])


def lifetimes_of(graph):
    for _, element in graph.elements():
        yield element.lifetime
        yield from (lifetime for history in element.attributes.values() for lifetime, _ in history.items())


@settings(max_examples=50)
@given(strategies.graphs(**EVERYTHING))
def test_a_drawn_graph_is_settled(graph):
    assert graph.report.ok
    assert graph.replace() == graph


@settings(max_examples=40)
@given(strategies.graphs("numeric", discrete=True, unbounded=False, parallel_edges=False, edge_ids=True))
def test_switches_hold_throughout_a_graph(graph):
    for lifetime in lifetimes_of(graph):
        if lifetime is not graph.lifetime:
            assert lifetime
            assert all(type(start) is type(end) is int and left and not right for start, end, left, right in lifetime)
    assert len({frozenset((edge.source, edge.target)) for edge in graph.edges}) == len(graph.edges)
    assert all(edge.id for edge in graph.edges)


@settings(max_examples=20)
@given(strategies.graphs("static"))
def test_a_static_graph_has_no_times(graph):
    assert graph.timeline is None


@given(strategies.lifetimes("calendar", bounds="closed", gaps=False, unbounded=False))
def test_closed_lifetimes(lifetime):
    [interval] = lifetime.intervals()
    assert (lifetime.timeline, interval.start_closed, interval.end_closed) == ("calendar", True, True)


@given(st.data(), st.sampled_from(strategies.VALUE_TYPES))
def test_values_fit_their_type(data, name):
    value = data.draw(strategies.values(name, awkward_text=True))
    assert conform(value, name) is value


@pytest.mark.parametrize(
    ("switch", "occurs"),
    [
        ({"hierarchy": True}, lambda graph: any(node.parents for node in graph.nodes.values())),
        ({"viz": "timed"}, lambda graph: any(edge.viz and edge.viz.changes for edge in graph.edges)),
        ({"recurrence": True}, lambda graph: any(each.is_recurrent for each in lifetimes_of(graph))),
        ({"ports": True}, lambda graph: any(edge.source_port for edge in graph.edges)),
        ({"hyperedges": True}, lambda graph: any(each.endpoints for each in graph.hyperedges)),
        ({"subgraphs": True}, lambda graph: any(edge.graphs for edge in graph.edges)),
        ({"transaction_time": True}, lambda graph: any(edge.transaction_time for edge in graph.edges)),
        ({"containment": False}, lambda graph: "outlives-endpoints" in graph.report.counts),
        ({}, lambda graph: any(len(history) > 1 for edge in graph.edges for history in edge.attributes.values())),
    ],
)
def test_each_feature_occurs(switch, occurs):
    assert occurs(find(strategies.graphs(**switch), occurs, settings=FIRST_FOUND))


def test_histories_change():
    assert isinstance(find(strategies.histories(), lambda each: len(each) > 1, settings=FIRST_FOUND), tm.History)


def test_a_misspelt_switch_is_refused():
    with pytest.raises(TypeError, match="hyperedge"):
        strategies.graphs(hyperedge=True)
