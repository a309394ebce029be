"""GEXF 1.0, which has a DTD and names of its own."""

import pytest

import temporal_models as tm
from temporal_models.gexf import Document
from tests.xml_samples import codes, gexf, history

NODES = '<node id="a" label="A"/><node id="b" label="B"/>'
ROOTS = ['version="1.0"', 'xmlns="http://www.gephi.org/gexf"', 'xmlns="http://www.gephi.org/gexf/" version="1.0"']


def load(nodes=NODES, edges="", graph='type="static"', declare="", root=ROOTS[1]):
    data = f"<gexf {root}><graph {graph}>{declare}<nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>".encode()
    loaded = tm.load(data)
    assert (loaded.report.format, loaded.report.counts) == ("gexf-1.0", {"dialect-namespace": 1})
    assert not tm.validate(data, "pedantic").ok
    assert Document.read(data).normalize() == loaded
    assert tm.load(tm.dumps(loaded, "gexf-1.2"), "pedantic") == loaded
    return loaded


@pytest.mark.parametrize("root", ROOTS)
def test_an_edge_has_its_direction_and_its_cardinal(root):
    edges = "".join(f'<edge id="{t}" source="a" target="b" type="{t}" cardinal="4"/>' for t in ("sim", "dir", "dou"))
    graph = load(edges=edges, root=root)
    assert [edge.direction for edge in graph.edges] == ["undirected", "directed", "mutual"]
    assert history(graph.edges[0], "weight") == {"{(,)}": 4}


@pytest.mark.parametrize(
    ("written", "direction"),
    [
        ("", "undirected"),
        ('edges="simple"', "undirected"),
        ('edges="directed"', "directed"),
        ('edges="double"', "mutual"),
    ],
)
def test_the_graph_gives_the_default_direction_and_edges_may_be_parallel(written, direction):
    graph = load(edges='<edge id="0" source="a" target="b"/><edge id="1" source="b" target="a"/>', graph=written)
    assert [graph.direction, *(edge.direction for edge in graph.edges)] == [direction] * 3


def test_dates_and_defaults():
    graph = load(
        '<node id="a" datefrom="2009-03-01">'
        '<attvalues><attvalue id="0" value="5" dateto="2009-03-02"/></attvalues></node>',
        graph='type="dynamic" datefrom="2009-01-01" dateto="2009-12-31"',
        declare='<attributes class="node" type="dynamic" dateto="2009-03-09">'
        '<attribute id="0" title="x" type="integer" default="7"/></attributes>',
    )
    assert str(graph.nodes["a"].lifetime) == "{[2009-03-01,2010-01-01)}"
    assert history(graph.nodes["a"]) == {"{[2009-03-01,2009-03-03)}": 5, "{[2009-03-03,2009-03-10)}": 7}


def test_a_level_may_hold_its_edges_and_its_number_is_a_hint():
    inside = '<nodes level="1"><node id="b"/><node id="c"/><edges><edge id="0" source="b" target="c"/></edges></nodes>'
    declare = '<attributes class="node" type="static" classlevel="1"/>'
    graph = load(f'<node id="a">{inside}</node>', graph='type="static" levels="2"', declare=declare)
    assert (graph.nodes["b"].parents, [edge.target for edge in graph.edges]) == (("a",), ["c"])


@pytest.mark.parametrize(
    ("nodes", "parents"),
    [
        ('<node id="1" pid="0"/>', {"1": ()}),
        ('<node id="0" pid="0"/><node id="1" pid="0"/>', {"0": (), "1": ()}),
        ('<node id="0"/><node id="1" pid="0"/>', {"0": (), "1": ("0",)}),
        ('<node id="1" pid="0"/><node id="0"/>', {"0": (), "1": ("0",)}),
    ],
)
def test_the_parent_0_is_the_top_level_unless_there_is_such_a_node(nodes, parents):
    assert {id: node.parents for id, node in load(nodes).nodes.items()} == parents


def test_viz_has_the_namespace_of_its_time():
    graph = load(
        '<node id="a"><viz:size value="2"/></node>', root=f'{ROOTS[1]} xmlns:viz="http://www.gephi.org/gexf/viz"'
    )
    assert graph.nodes["a"].viz.size == 2


def test_its_names_are_a_dialect_in_later_versions():
    data = gexf(NODES, '<edge source="a" target="b" type="dir" cardinal="4"/>')
    assert codes(data) == ["dialect-spelling"] * 2
    assert tm.load(data) == tm.load(gexf(NODES, '<edge source="a" target="b" type="directed" weight="4"/>'))
