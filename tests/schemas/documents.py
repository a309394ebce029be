"""Small documents with the verdict that each should get from our schemas and from the official ones."""

from typing import NamedTuple

from lxml import etree

from tests.schemas.validators import NAMESPACES

FOREIGN = 'xmlns:x="urn:example" xmlns:xlink="http://www.w3.org/1999/xlink"'
ALL_GEXF = "1.1 1.2 1.3"


class Document(NamedTuple):
    schema: str
    text: str

    def tree(self):
        return etree.fromstring(self.text)


def gexf(versions, *, root="", meta="", graph="", declared="", node="", in_node="", edge="", in_edge="", **whole):
    """A valid document in each version, with the given additions; `body` and `content` replace whole parts."""
    documents = []
    for version in versions.split():
        namespace = NAMESPACES[f"gexf-{version}"]
        body = whole.get(
            "body",
            f'{declared}<nodes><node id="a" label="A" {node}>{in_node}</node></nodes>'
            f'<edges><edge id="e" source="a" target="a" {edge}>{in_edge}</edge></edges>',
        )
        content = whole.get("content", f"{meta}<graph {graph}>{body}</graph>")
        start = f'<gexf xmlns="{namespace}" xmlns:viz="{namespace}/viz" {FOREIGN} version="{version}" {root}>'
        documents.append(Document(f"gexf-{version}", f"{start}{content}</gexf>"))
    return documents


def declaration(attribute_type="string", content="", block=""):
    attribute = f'<attribute id="0" title="t" type="{attribute_type}">{content}</attribute>'
    return f'<attributes class="node" {block}>{attribute}</attributes>'


def graphml(content="", *, root="", keys="", graph='edgedefault="directed"', after=""):
    """A valid document with the key `k` and the nodes `a` and `b`, and the given additions."""
    start = f'<graphml xmlns="{NAMESPACES["graphml-time"]}" {FOREIGN} {root}><key id="k"/>{keys}'
    nodes = '<node id="a"><port name="p"/></node><node id="b"/>'
    return [Document("graphml-time", f"{start}<graph {graph}>{nodes}{content}</graph>{after}</graphml>")]


EMPTY_GRAPH = '<graph edgedefault="directed"/>'
LOCATOR = '<locator xlink:href="other.graphml"/>'
SPELLS = '<spells><spell start="1" end="2"/><spell start="3"/></spells>'
SLICES = '<slices><slice start="1" end="2"/></slices>'
VALUES = '<attvalues><attvalue for="0" value="x" start="1" end="2"/></attvalues>'
NODE_STYLE = '<viz:size value="2"/><viz:color r="0" g="9" b="255"/><viz:position x="1" y="-2e3" z="0"/>'

VALID = [
    *gexf(ALL_GEXF),
    *gexf(ALL_GEXF, body="<nodes/><edges/>"),
    *gexf(ALL_GEXF, root='variant="v"', graph='mode="dynamic" defaultedgetype="mutual" idtype="string" start="1"'),
    *gexf(ALL_GEXF, meta='<meta lastmodifieddate="2020-02-29"><keywords>k</keywords><creator/><description/></meta>'),
    *gexf(ALL_GEXF, declared=declaration("anyURI", "<options>a</options><default>a</default>"), in_node=VALUES),
    *gexf(ALL_GEXF, node='pid="007" start="2009-03-01"', edge='type="directed" weight="1e3" label="l" end="4.5"'),
    *gexf(ALL_GEXF, in_node='<parents><parent for="b"/></parents><nodes count="1"><node id="b" label=""/></nodes>'),
    *gexf(ALL_GEXF, in_node="<edges/>", in_edge=VALUES),
    *gexf("1.1", graph='timetype="float"', in_node=SLICES, in_edge=SLICES),
    *gexf("1.1", content="<graph/><meta/>"),
    *gexf("1.1 1.2", body=f"<edges/><nodes/>{declaration()}<nodes/>"),
    *gexf("1.1 1.2", declared=declaration(block='mode="dynamic" start="1" end="2"')),
    *gexf("1.2", graph='startopen="0"', node='startopen="1" endopen="2"', edge='endopen="2"'),
    *gexf("1.2 1.3", graph='timeformat="dateTime"', in_node=SPELLS + VALUES, in_edge=VALUES + SPELLS),
    *gexf("1.2 1.3", body='<nodes><node id="a"/></nodes><edges/>'),
    *gexf("1.3", graph='mode="slice" timerepresentation="timestamp" timestamp="1" timezone="Europe/Paris"'),
    *gexf("1.3", node='intervals="&lt;[1, 2]&gt;"', edge='timestamps="&lt;[1, 2]&gt;" kind="k"'),
    *gexf("1.3", declared=declaration("listbigdecimal")),
    *gexf("1.3", body='<nodes/><edges><edge source="a" target="b"/></edges>'),
    *gexf("1.3", in_node=NODE_STYLE + '<viz:shape value="image" uri="a.png"/>'),
    *gexf("1.3", in_edge='<viz:color hex="#FF7700" a="0.5"/><viz:thickness value="0"/><viz:shape value="dashed"/>'),
    *graphml(),
    *graphml(keys='<key id="w" for="edge" attr.name="w" attr.type="long"><desc/><default>1</default></key>'),
    *graphml('<data key="k" id="d" time="5">x</data>', keys='<key id="t" dynamic="true"/>'),
    *graphml(after=f'<data key="k"/>{EMPTY_GRAPH}'),
    *graphml(f'<edge id="e" source="a" target="b" sourceport="p" directed="0"><data key="k"/>{EMPTY_GRAPH}</edge>'),
    *graphml(f'<node id="c"><desc/><port name="p"><port name="q"/></port><data key="k"/>{EMPTY_GRAPH}</node>'),
    *graphml(
        '<hyperedge id="h"><endpoint node="a" port="p" type="in"/><data key="k"/><endpoint node="b"/></hyperedge>'
    ),
    *graphml(f'<node id="c">{LOCATOR}</node>', after=f'<graph edgedefault="undirected">{LOCATOR}</graph>'),
]

INVALID = [
    *gexf("1.2 1.3", content=""),
    *gexf("1.2 1.3", content="<graph><nodes/><edges/></graph><meta/>"),
    *gexf(ALL_GEXF, root='colour="red"'),
    *gexf(ALL_GEXF, meta='<meta lastmodifieddate="2021-02-29"/>'),
    *gexf(ALL_GEXF, meta="<meta><author/></meta>"),
    *gexf(ALL_GEXF, graph='mode="moving"'),
    *gexf(ALL_GEXF, graph='defaultedgetype="mixed"'),
    *gexf(ALL_GEXF, graph='timeformat="long"'),
    *gexf(ALL_GEXF, declared=declaration("int")),
    *gexf(ALL_GEXF, declared=declaration(block='mode="slice"')),
    *gexf(ALL_GEXF, declared="<attributes/>"),
    *gexf(ALL_GEXF, body='<nodes><node label="A"/></nodes><edges/>'),
    *gexf(ALL_GEXF, body='<nodes count="-1"/><edges/>'),
    *gexf(ALL_GEXF, body='<nodes/><edges><edge id="e" source="a"/></edges>'),
    *gexf(ALL_GEXF, edge='weight="heavy"'),
    *gexf(ALL_GEXF, edge='weight="1_0"'),
    *gexf(ALL_GEXF, in_node="stray text"),
    *gexf(ALL_GEXF, in_node="<spells/>"),
    *gexf(ALL_GEXF, in_node='<attvalue for="0" value="x"/>'),
    *gexf(ALL_GEXF, in_node='<attvalues><attvalue for="0"/></attvalues>'),
    *gexf(ALL_GEXF, in_node="<parents><parent/></parents>"),
    *gexf(ALL_GEXF, in_node='<viz:color r="256" g="0" b="0"/>'),
    *gexf(ALL_GEXF, in_node='<viz:color r="0" g="0" b="0" a="1.5"/>'),
    *gexf(ALL_GEXF, in_node='<viz:position x="1"/>'),
    *gexf(ALL_GEXF, in_node='<viz:size value="-1"/>'),
    *gexf(ALL_GEXF, in_node='<viz:shape value="dashed"/>'),
    *gexf(ALL_GEXF, in_node='<viz:thickness value="1"/>'),
    *gexf(ALL_GEXF, in_edge='<viz:shape value="disc"/>'),
    *gexf(ALL_GEXF, in_edge="<nodes/>"),
    *gexf("1.1", in_node=SPELLS),
    *gexf("1.1", in_node="<slices/>"),
    *gexf("1.1 1.2", node='timestamp="1"'),
    *gexf("1.1 1.2", graph='idtype="long"'),
    *gexf("1.1 1.2", declared=declaration("listlong")),
    *gexf("1.1 1.2", body='<edges><edge source="a" target="b"/></edges>'),
    *gexf("1.1 1.3", node='startopen="1"'),
    *gexf("1.2 1.3", in_node=SLICES),
    *gexf("1.3", body="<nodes/>"),
    *gexf("1.3", body="<edges/><nodes/>"),
    *gexf("1.3", declared=declaration(block='start="1"')),
    *gexf("1.3", in_node='<viz:size value="1" start="1"/>'),
    *graphml(graph=""),
    *graphml(graph='edgedefault="mixed"'),
    *graphml(graph='edgedefault="directed" parse.nodes="-1"'),
    *graphml(graph='edgedefault="directed" parse.order="random"'),
    *graphml(keys="<key/>"),
    *graphml(keys='<key id="w" for="vertex"/>'),
    *graphml(keys='<key id="w" attr.type="integer"/>'),
    *graphml(keys='<key id="w"><default/><desc/></key>'),
    *graphml(after='<key id="w"/>'),
    *graphml("<node/>"),
    *graphml("<data/>"),
    *graphml('<data key="k" time="noon"/>'),
    *graphml('<edge source="a"/>'),
    *graphml('<edge source="a" target="b" directed="True"/>'),
    *graphml('<node id="c" label="C"/>'),
    *graphml('<node id="c"><port/></node>'),
    *graphml('<node id="c"><locator/></node>'),
    *graphml(f'<node id="c"><data key="k"/>{LOCATOR}</node>'),
    *graphml(f'<node id="c">{EMPTY_GRAPH}{EMPTY_GRAPH}</node>'),
    *graphml(LOCATOR),
    *graphml('<hyperedge><endpoint node="a" type="both"/></hyperedge>'),
    *graphml('<node id="c"><desc time.point="1"/></node>'),
    *graphml(root='time.begin="1"'),
    *graphml(root='time.point.type="xs:duration"'),
    *graphml(root='time.duration.type="date"'),
    *graphml(root='time.left.inclusive="yes"'),
    *graphml(root='time.recur.count="0"'),
    *graphml(root='time.exrecur.count="1.5"'),
]

# The deliberate differences, under the names that docs/schemas.md lists them by.
ONLY_WE_ACCEPT = {
    "Foreign content": [
        *gexf(ALL_GEXF, node='x:note="n"'),
        *gexf(ALL_GEXF, meta="<meta><x:licence/></meta>"),
        *gexf("1.3", root='xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:a gexf.xsd"'),
        *graphml('<node id="c" x:note="n"/>'),
        *graphml('<node id="c"><x:note/></node>'),
    ],
    "Times are strings": [*gexf(ALL_GEXF, node='start="2012-04-28T17:41:05+0200"'), *gexf(ALL_GEXF, edge='end="soon"')],
    "Viz namespace": [
        *gexf("1.1 1.2", in_node=NODE_STYLE, in_edge='<viz:thickness value="1"/><viz:shape value="double"/>'),
        *gexf("1.2", in_node='<viz:size value="1" startopen="1"><viz:spells><spell end="2"/></viz:spells></viz:size>'),
    ],
    "Optional z": gexf("1.1 1.2", in_node='<viz:position x="1" y="2"/>'),
    "Opacity in 1.1": gexf("1.1", in_node='<viz:color r="0" g="0" b="0" a="0.5"/>'),
    "Optional label": gexf("1.1", body='<nodes><node id="a"/></nodes>'),
    "Long ids": gexf("1.3", graph='idtype="long"'),
    "Repeated children": [
        *gexf("1.3", in_node=VALUES + VALUES),
        *gexf("1.3", meta="<meta><creator/><creator/></meta>"),
        *gexf("1.3", declared=declaration(content="<default/><default/>")),
    ],
    "Alternative attributes": [
        *gexf("1.3", node='start="1" timestamp="1"'),
        *gexf("1.3", in_node='<viz:color r="0"/>'),
        *gexf("1.3", in_node='<viz:color r="0" g="0" b="0" hex="#000000"/>'),
    ],
    "Time attributes": [
        *graphml(root='time.point.type="xs:gMonthDay" time.duration.type="duration" time.explicit="true"'),
        *graphml('<node id="c" time.point="1" time.recur="true" time.recur.interval="2" time.exrecur.count="3"/>'),
        *graphml('<node id="c"><locator xlink:href="other.graphml" time.point="1"/></node>'),
    ],
    "Key descriptions": graphml(keys='<key id="w" attr.description="Tie strength"/>'),
    "Free ids and names": [*graphml('<node id="New York"/>'), *graphml(keys='<key id="w" attr.name="tie weight"/>')],
    "No identity constraints": [
        *graphml('<node id="a"/>'),
        *graphml('<edge source="a" target="nobody"/>'),
        *graphml('<data key="undeclared"/>'),
        *graphml('<data key="k">1</data><data key="k">2</data>'),
    ],
    "XML in values": [
        *graphml('<data key="k">a <x:b>bold</x:b> and a plain <em>word</em></data>'),
        *graphml(keys='<key id="w"><default><x:shape/></default></key>'),
    ],
    "Data on endpoints": graphml('<hyperedge><endpoint node="a"><data key="k"/></endpoint></hyperedge>'),
}

ONLY_WE_REFUSE = {
    "Viz namespace": gexf("1.1 1.2", in_node='<size value="1"/>'),
    "One graph": [*gexf("1.1", content=""), *gexf("1.1", content="<graph/><graph/>")],
    "Finite looks": gexf("1.3", in_node='<viz:size value="INF"/>'),
}
