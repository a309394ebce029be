"""Each habit is a warning in strict mode and an error in pedantic mode, and means what its proper spelling does."""

import pytest

import temporal_models as tm
from temporal_models.diagnostics.codes.dialects import CODES as XML_DIALECTS
from tests.xml_samples import DATE, DATETIME, DOUBLE, INTEGER, attribute, attvalues, gexf, graphml, key

NODE = '<node id="a"/>'
LOOP = '<edge id="e" source="a" target="a" type="directed"/>'
PLAIN = gexf(NODE, LOOP)
OLD = gexf(
    '<node id="a"><slices><slice start="2020-01-01"/></slices></node>',
    graph='mode="dynamic" timetype="date"',
    version="1.1",
    meta="<meta><creator>NetworkX 3.6</creator></meta>",
)
PLAIN_GRAPHML = graphml('<node id="a"><data key="k">1</data></node>', keys=key("int"))


def valued(type, text):
    return gexf(f"""<node id="a">{attvalues(f'value="{text}"')}</node>""", declare=attribute(type))


def timed(graph, times):
    return gexf(f'<node id="a" {times}/>', graph=graph)


# (code, the proper document, a text in it, the habit that replaces it)
HABITS = [
    ("prolog", b'<?xml version="1.0"?>' + PLAIN, "<?xml", "\n\n<?xml"),
    ("encoding", b'<?xml version="1.0" encoding="UTF-8"?>' + PLAIN, "UTF-8", "UTF-16"),
    ("namespace", PLAIN, 'xmlns="http://gexf.net/1.3"', ""),
    ("namespace", PLAIN, "http://gexf.net/1.3", "http://www.gexf.net/1.3"),
    ("namespace", PLAIN, "http://gexf.net/1.3", "http://www.gephi.org/gexf/1.3"),
    ("namespace", gexf(NODE, version="1.2"), "www.gexf.net", "gexf.net"),
    ("namespace", gexf(NODE, version="1.2"), '1.2draft"', '1.2draft/gexf.xsd"'),
    ("namespace", PLAIN, '"http://gexf.net/1.3"', '"urn:anything"'),
    ("namespace", PLAIN_GRAPHML, "http://graphml.graphdrawing.org/xmlns", "http://www.yworks.com/xml/graphml"),
    ("namespace", PLAIN, ' version="1.3"', ""),
    ("namespace", PLAIN_GRAPHML, 'xmlns="http://graphml.graphdrawing.org/xmlns"', ""),
    (
        "schema-location",
        PLAIN,
        "<gexf ",
        '<gexf xmlns:xsi="http://w3.org/2001/XMLSchema-instance" xsi:schemaLocation="a b" ',
    ),
    ("order", PLAIN, "</nodes>", "</nodes><nodes/>"),
    ("meta", gexf(NODE, meta="<meta></meta>"), "<meta>", "<meta><title/>"),
    ("meta", gexf(NODE, meta="<meta></meta>"), "<meta>", "<meta>text"),
    ("meta", gexf(NODE, meta="<meta><creator>a</creator></meta>"), "<creator>", '<creator url="b"><name/>'),
    ("graph-attribute", PLAIN, "<graph ", '<graph name="" '),
    ("graph-attribute", PLAIN, "<graph ", '<graph type="dynamic" '),
    ("graph-attribute", PLAIN, "<graph ", '<graph defaultedgetype="mixed" '),
    ("missing-wrapper", gexf(NODE), "<edges></edges>", ""),
    ("missing-wrapper", valued("string", "v"), attvalues('value="v"'), '<attvalue for="k" value="v"/>'),
    ("spelling", valued("string", "v"), "for=", "id="),
    ("spelling", valued("string", "v"), 'class="node" mode=', 'class="node" type='),
    ("spelling", OLD, "timetype", "timeformat"),
    ("spelling", OLD, "slice", "spell"),
    ("spelling", PLAIN, 'type="directed"', 'type="Directed"'),
    ("spelling", gexf('<node id="a"><viz:shape value="square"/></node>'), "viz:shape", "viz:node-shape"),
    (
        "spelling",
        gexf(NODE, '<edge source="a" target="a"><viz:shape value="dotted"/></edge>'),
        "viz:shape",
        "viz:edge-shape",
    ),
    ("static-slices", OLD, "dynamic", "static"),
    ("type-name", timed(INTEGER, 'end="2"'), "integer", "long"),
    ("type-name", timed(DOUBLE, 'end="2"'), "double", "float"),
    ("type-name", timed(DATETIME, 'end="2020-01-01T10:00:00"'), "dateTime", "datetime"),
    ("type-name", valued("integer", "1"), "integer", "int"),
    ("type-name", valued("integer", "1"), "integer", "Integer"),
    ("type-name", valued("anyURI", "a"), "anyURI", "anyuri"),
    ("type-name", valued("boolean", "1"), "boolean", "bool"),
    ("type-name", valued("char", "c"), "char", "character"),
    ("type-name", valued("listinteger", "[1]"), "listinteger", "listint"),
    ("type-name", PLAIN_GRAPHML, '"int"', '"integer"'),
    *(("type-name", PLAIN_GRAPHML, '"int"', f'"{name}"') for name in ("short", "intervalintegermap")),
    *(
        ("type-name", PLAIN_GRAPHML.replace(b'"int"', b'"string"'), '"string"', f'"{name}"')
        for name in ("string[]", "bigdecimal", "timestampcharmap", "vector_float", "python::object")
    ),
    ("spelling", gexf(NODE, '<edge source="a" target="a"><viz:thickness value="2"/></edge>'), "thickness", "size"),
    ("value", gexf(NODE, declare=attribute("string", "<options>a|b</options>"), version="1.2"), "a|b", "a,b"),
    *(
        ("value", gexf('<node id="a"></node>', declare=attribute("float")), "</node>", attvalues(text) + "</node>")
        for text in ('value="NA"', 'value="&lt;empty&gt;"')
    ),
    ("value", valued("boolean", "false"), "false", "FALSE"),
    ("value", valued("double", "-INF"), "INF", "Infinity"),
    ("value", valued("double", "3.0"), "3.0", "0x1.8p+1"),
    ("value", valued("listinteger", "[]"), "[]", "&lt;empty&gt;"),
    ("value", valued("listinteger", "[1, 2]"), "[1, 2]", "1, 2"),
    (
        "value",
        gexf('<node id="a"></node>', declare=attribute("long")),
        "</node>",
        attvalues('value="null"') + "</node>",
    ),
    ("value", gexf('<node id="a"></node>', declare=attribute("long")), "</node>", attvalues('value=""') + "</node>"),
    ("time", timed(DATETIME, 'end="2020-01-01T10:00:00"'), "T10", " 10"),
    ("time", timed(DATETIME, 'end="2020-01-01T10:00:00"'), "10:00:00", "10:00"),
    ("time", timed(DATETIME, 'end="2020-01-01T10:00:00+02:00"'), "+02:00", "+0200"),
    ("time", timed(DATETIME, 'end="2020-01-01T00:00:00"'), "T00:00:00", ""),
    ("time", timed(DATETIME, 'end="2020-01-01T10:00:00"'), "dateTime", "date"),
    ("time", timed(DATE, 'end="2020-12-31"'), "-12-31", ""),
    ("time", timed(DOUBLE, 'start="1" end="INF"'), "INF", "inf"),
    ("omitted-setting", timed(DOUBLE, 'end="2"'), 'mode="dynamic"', ""),
    ("omitted-setting", timed(DATE, 'end="2020-01-01"'), 'timeformat="date"', ""),
    (
        "omitted-setting",
        timed(f'{DOUBLE} timerepresentation="timestamp"', 'timestamp="2"'),
        'timerepresentation="timestamp"',
        "",
    ),
    ("omitted-setting", PLAIN_GRAPHML, 'edgedefault="directed"', ""),
    ("shared-key-id", graphml(keys=key("int") + key("int", of="edge", id="j")), 'id="j"', 'id="k"'),
    ("stray-text", PLAIN_GRAPHML, "<data", "text<data"),
]
# Habits that have no proper spelling with the same meaning: (code, the document, a look at its graph, what that gives)
OTHERS = [
    ("edge-without-id", gexf(NODE, '<edge source="a" target="a"/>', version="1.2"), lambda g: g.edges[0].id, None),
    (
        "undeclared-attribute",
        gexf(NODE, f"""<edge source="a" target="a">{attvalues('value="2"', key="weight")}</edge>"""),
        lambda g: g.edges[0].attributes["weight"].values(),
        (2.0,),
    ),
    (
        "dynamic-weight",
        gexf(NODE, '<edge source="a" target="a" weight="[(1.5, 0.0, 1.0), (2.5, 2.0, None)]"/>'),
        lambda g: [g.edges[0].attributes["weight"].at(time) for time in (1, 1.5, 9)],
        [1.5, None, 2.5],
    ),
    (
        "extra-attribute",
        graphml('<node id="a" labels=":P"/>'),
        lambda g: g.nodes["a"].foreign.attributes["labels"],
        ":P",
    ),
    ("extra-attribute", graphml('<node id="a" label="A"/>'), lambda g: g.nodes["a"].label, "A"),
    (
        "shared-edge-id",
        graphml(f'{NODE}<node id="b"/><edge id="0" source="a" target="b"/><edge id="0" source="a" target="a"/>'),
        lambda g: [edge.id for edge in g.edges],
        ["0", "0"],
    ),
]


def load_dialect(code, data):
    graph = tm.load(data)
    assert f"dialect-{code}" in graph.report.counts
    assert f"dialect-{code}" in {found.code for found in tm.validate(data, "pedantic").errors}
    return graph


@pytest.mark.parametrize(("code", "proper", "text", "habit"), HABITS, ids=[row[0] for row in HABITS])
def test_a_habit_means_what_its_proper_spelling_does(code, proper, text, habit):
    assert load_dialect(code, proper.replace(text.encode(), habit.encode())) == tm.load(proper, "pedantic")


@pytest.mark.parametrize(("code", "data", "look", "expected"), OTHERS, ids=[row[0] for row in OTHERS])
def test_a_habit_is_kept(code, data, look, expected):
    assert look(load_dialect(code, data)) == expected


@pytest.mark.parametrize(
    "data",
    [
        OLD.replace(b"slice", b"spell"),
        gexf('<node id="a"><slices><slice start="1"/></slices></node>', version="1.2"),
        gexf('<node id="a"><viz:node-shape value="square"/></node>', version="1.2"),
    ],
)
def test_an_element_under_another_name_is_one_finding(data):
    assert tm.validate(data).counts == {"dialect-spelling": 1}


def test_networkx_2_has_its_meta_inside_the_graph():
    meta = b"<meta><creator>NetworkX 3.6</creator></meta>"
    data = OLD.replace(meta, b"").replace(b"<nodes>", meta + b"<nodes>").replace(b"dynamic", b"static")
    graph = load_dialect("meta", data)
    assert graph == tm.load(OLD)
    assert graph.meta == {"creator": "NetworkX 3.6"}


def test_every_dialect_is_tried_and_names_a_writer():
    dialects = {code.name: code for code in XML_DIALECTS}
    assert {f"dialect-{row[0]}" for row in (*HABITS, *OTHERS)} == set(dialects)
    assert all(code.writers for code in dialects.values())


@pytest.mark.parametrize(("stated", "direction"), [("", "directed"), ('defaultedgetype="mutual"', "mutual")])
def test_a_graph_of_the_type_directed_is_directed_unless_it_says_otherwise(stated, direction):
    data = gexf(NODE, '<edge source="a" target="a"/>', graph=f'type="directed" {stated}')
    assert tm.load(data).edges[0].direction == direction
