"""The short cut for plain edges gives what the full rules give."""

from unittest import mock

from hypothesis import given, settings
from hypothesis import strategies as st

import temporal_models as tm
from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.options import ReadOptions
from temporal_models.rules.assembly import assemble
from temporal_models.rules.plain_edges import PlainEdges

TIMES = st.sampled_from(["{[2,4)}", "{[2,4)}", "{[1,9]}", "{[2,3),[7,8)}", "{(,)}", "{}", "{[2020-01-01,)}"])
VALUES = st.sampled_from([1, 1, 2.5, "x"])
EDGES = st.builds(
    tm.Edge,
    id=st.sampled_from([None, None, "e", "f"]),
    source=st.sampled_from("aabc"),
    target=st.sampled_from("aab?"),
    lifetime=TIMES | st.just(tm.Lifetime.always()),
    transaction_time=st.none() | TIMES,
    attributes=st.dictionaries(st.sampled_from("xy"), VALUES | st.dictionaries(TIMES, VALUES, min_size=1, max_size=1)),
)
DECLARATIONS = st.sampled_from([{}, {"default": 1}, {"options": [2.5]}, {"lifetime": (3, 5)}, {"type": "long"}])
NODES = [tm.Node(id="a"), tm.Node(id="b", lifetime=(1, 9)), tm.Node(id="c", lifetime="{[1,3),[6,9)}")]


@settings(max_examples=300)
@given(st.lists(EDGES, min_size=2, max_size=8), DECLARATIONS, st.booleans(), st.sampled_from(["clip", "keep"]))
def test_the_same_graph_and_findings(edges, declared, enforced, outside):
    def run():
        findings = Findings(ReadOptions(mode="lenient", outside=outside))
        declarations = (tm.Attribute(name="x", domain="edge", **{"type": "double"} | declared),)
        fields = {"declarations": declarations, "containment_enforced": enforced, "direction": "undirected"}
        return assemble(findings, nodes=NODES, edges=edges, **fields), findings.report().diagnostics

    quick = run()
    with mock.patch.object(PlainEdges, "settle", return_value=None):
        assert run() == quick
