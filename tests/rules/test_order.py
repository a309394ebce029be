"""An edge that holds a graph means the same before its nodes as after them, though it is then read again."""

from collections import Counter

import pytest

import temporal_models as tm
from tests.rules.documents import element


def during(start=None, end=None):
    return {"time.interval.start": start, "time.interval.end": end}


def node(id, *time):
    return element("node", {"id": id} | during(*time))


def edge(id, end, *members, time=()):
    inside = element("graph", {"id": f"in {id}", "edgedefault": "directed"}, *members) if members else ""
    return element("edge", {"id": id, "source": end, "target": end} | during(*time), inside)


def chain(length):
    """Each edge is a loop on the node inside the edge before it."""
    return [node("n0", 2, 5), *(edge(f"e{n}", f"n{n}", node(f"n{n + 1}")) for n in range(length))]


def document(members):
    graph = element("graph", {"edgedefault": "directed"} | during(0, 20), *members)
    return element("graphml", {"xmlns": "http://graphml.graphdrawing.org/xmlns"}, graph).encode()


MEMBERS = {
    "inherited": [node("a", 2, 5), edge("e", "a", node("b"))],
    "a node outside the edge": [node("a", 2, 5), edge("e", "a", node("b", 1, 9))],
    "an edge outside its node": [node("a", 2, 5), edge("e", "a", node("b", 1, 9), node("c"), time=(1, 9))],
    "an edge outside its graph": [node("a"), edge("e", "a", node("b", 1, 30), node("c"), time=(1, 30))],
    "a node that another edge extends": [node("a", 2, 5), edge("e", "a", node("b")), edge("f", "a", time=(1, 9))],
    "a chain": chain(4),
    "a chain with a fault at its end": [*chain(3), edge("last", "n3", time=(1, 9))],
}


@pytest.mark.parametrize("outside", ["clip", "extend", "keep"])
@pytest.mark.parametrize("name", MEMBERS)
def test_the_order_of_nodes_and_edges_does_not_matter(name, outside):
    def meaning(members):
        graph = tm.load(document(members), "lenient", outside=outside)
        codes = Counter(each.code for each in graph.report.diagnostics)
        report = tm.validate(document(members), "lenient", outside=outside)
        assert Counter(each.code for each in report.diagnostics) == codes
        return codes, {each.id: str(each.lifetime) for _, each in graph.elements()}

    assert meaning(MEMBERS[name][::-1]) == meaning(MEMBERS[name])


def test_a_chain_that_needs_too_many_readings_is_refused():
    assert str(tm.load(document(chain(40))).nodes["n40"].lifetime) == "{[2,5)}"
    [error] = tm.validate(document(chain(40)[::-1])).errors
    assert (error.code, error.hint) == ("limit-exceeded", "put each edge that holds a graph after its nodes")
