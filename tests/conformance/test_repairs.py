"""Lenient mode keeps all that it can, and each repair says what it cost."""

from decimal import Decimal

import networkx as nx
import pytest

import temporal_models as tm
from temporal_models.diagnostics.findings import Findings
from temporal_models.gexf import Document
from temporal_models.xml.characters import mended_chunks
from tests.xml_samples import DOUBLE, attribute, attvalues, codes, during, gexf, graphml, history, key, spells


def lenient(data):
    """The graph, once `validate` is seen to report the same."""
    graph = tm.load(data, "lenient")
    assert tm.validate(data, "lenient") == graph.report
    return graph


def only_message(graph):
    (found,) = graph.report.diagnostics
    return found.message


def values(elements, name="x"):
    """With their types, since 1 == 1.0."""
    return [repr(value) for each in elements if name in each.attributes for value in each.attributes[name].values()]


def gexf_nodes(*texts, keys="k"):
    """One node for each text. The nth has a value for the nth key, or for the last."""
    return "".join(
        f"""<node id="{n}">{attvalues(f'value="{text}"', key=keys[min(n, len(keys) - 1)])}</node>"""
        for n, text in enumerate(texts)
    )


def graphml_nodes(*texts, keys="k"):
    return "".join(
        f'<node id="{n}"><data key="{keys[min(n, len(keys) - 1)]}">{text}</data></node>' for n, text in enumerate(texts)
    )


def with_numbers(format, types, *texts, keys="k", default=""):
    """A document in which every attribute is called x. Their ids are k, j and i."""
    inside = default and f"<default>{default}</default>"
    if format == "gexf":
        declare = "".join(attribute(type, inside, id=id) for type, id in zip(types, "kji", strict=False))
        return gexf(gexf_nodes(*texts, keys=keys), declare=declare)
    declare = "".join(key(type, inside, id=id) for type, id in zip(types, "kji", strict=False))
    return graphml(graphml_nodes(*texts, keys=keys), keys=declare)


each_format = pytest.mark.parametrize("format", ["gexf", "graphml"])

# A fraction under a whole-number type


@each_format
def test_a_fraction_widens_its_attribute(format):
    data = with_numbers(format, ["long"], 1, 2.5, 3, "x", default="7")
    graph = lenient(data)
    assert [(each.type, repr(each.default)) for each in graph.declarations] == [("double", "7.0")]
    assert values(graph.nodes.values()) == values(tm.stream(data, "lenient")) == ["1.0", "2.5", "3.0", "7.0"]
    assert codes(data) == ["bad-value"] * 2
    assert not tm.validate(data).ok


@each_format
def test_a_whole_number_with_a_point_stays_whole(format):
    assert values(lenient(with_numbers(format, ["long"], 1, "2.0", "1e3")).nodes.values()) == ["1", "2", "1000"]
    assert values(lenient(with_numbers(format, ["long"], f"{2**53 + 1}.0")).nodes.values()) == [str(2**53 + 1)]


@each_format
def test_a_default_can_widen_its_attribute(format):
    assert values(lenient(with_numbers(format, ["long"], 1, default="0.5")).nodes.values()) == ["1.0"]


@each_format
def test_widening_counts_the_values_that_it_rounds(format):
    graph = lenient(with_numbers(format, ["long"], 2**53 + 1, 0.5, 2**53 + 3, 2**53))
    assert only_message(graph).endswith("the attribute is read as double; that also rounds 2 values")


def test_a_list_is_widened_with_its_options():
    declare = attribute("listinteger", "<options>[1, 2.5]</options>")
    graph = lenient(gexf(gexf_nodes("[1]", "[1, 2.5]"), declare=declare))
    assert (graph.declarations[0].type, repr(graph.declarations[0].options)) == ("listdouble", "(1.0, 2.5)")
    assert values(graph.nodes.values()) == ["(1.0,)", "(1.0, 2.5)"]


def test_a_fraction_widens_an_attribute_that_is_declared_late():
    data = gexf(gexf_nodes(1, 2.5)).replace(b"</nodes>", f"</nodes>{attribute('long')}".encode())
    assert values(lenient(data).nodes.values()) == ["1.0", "2.5"]


def test_a_stream_knows_from_the_start_that_a_late_fraction_widens():
    streamed = list(tm.stream(with_numbers("graphml", ["long"], *["1" + " " * 2000] * 1000, 0.5, 2), "lenient"))
    assert [node.id for node in streamed] == [str(n) for n in range(1002)]
    assert values([streamed[0], *streamed[-2:]]) == ["1.0", "0.5", "2.0"]


# Numeric attributes of one name


@each_format
@pytest.mark.parametrize(
    ("types", "texts", "type", "expected"),
    [
        (["long", "double"], [1, 0.5], "double", ["1.0", "0.5"]),
        (["double", "long"], [0.5, 1], "double", ["0.5", "1.0"]),
        (["long", "float", "double"], [1, 0.5, 2.5], "double", ["1.0", "0.5", "2.5"]),
        (["long", "long"], [1, 2], "long", ["1", "2"]),
    ],
)
def test_numeric_attributes_of_one_name_are_one(format, types, texts, type, expected):
    data = with_numbers(format, types, *texts, keys="kji")
    graph, stream = tm.load(data), tm.stream(data)
    assert [(each.name, each.type) for each in graph.declarations] == [("x", type)]
    assert values(graph.nodes.values()) == values(stream) == expected
    assert graph.report == stream.report == tm.validate(data)
    assert set(graph.report.counts) == {"duplicate-name"}


def test_they_become_exact_decimals_if_one_is():
    graph = tm.load(with_numbers("gexf", ["double", "bigdecimal"], 0.1, "0.2", keys="kj"))
    assert values(graph.nodes.values()) == [repr(Decimal("0.1")), repr(Decimal("0.2"))]


@pytest.mark.parametrize(
    "data",
    [
        with_numbers("graphml", ["long", "double"], *["1" + " " * 2000] * 1000).replace(
            b"</graph>", b'<node id="z"><data key="k">1</data><data key="j">0.5</data></node></graph>'
        ),
        with_numbers("gexf", ["long", "double"], 1).replace(
            b"</attvalues>", b'<attvalue for="j" value="2"/></attvalues>'
        ),
        with_numbers("gexf", ["long", "double"], 1, 2**53 + 1, 0.5, keys="kkj"),
        with_numbers("graphml", ["long", "string"], 1, "a", keys="kj"),
        graphml(graphml_nodes(1), keys=key("long") + key("double", "<default>2</default>", id="j")),
    ],
    ids=["both at the end", "both", "no common type", "text", "a default"],
)
def test_they_stay_two_if_one_cannot_hold_both(data):
    graph, stream = tm.load(data), tm.stream(data)
    assert [each.name for each in graph.declarations] == ["x", "x (j)"]
    assert values(graph.nodes.values())[0] == "1"
    assert list(stream) == list(graph.nodes.values())
    assert graph.report == stream.report == tm.validate(data)
    assert only_message(graph).endswith('the later is named "x (j)"')


def test_each_keeps_its_own_type_for_checking():
    assert codes(with_numbers("graphml", ["long", "double"], 0.5, 0.5, keys="kj")) == ["duplicate-name", "bad-value"]


def test_the_mixed_weights_of_networkx_are_one():
    network = nx.DiGraph([("a", "b", {"weight": 1}), ("b", "c", {"weight": 0.5})])
    assert values(tm.load("\n".join(nx.generate_graphml(network)).encode()).edges, "weight") == ["1.0", "0.5"]


# Characters


@pytest.mark.parametrize(
    ("written", "label", "cause"),
    [
        (b"&#xd83d;&#xde00;", "\U0001f600", "U+1F600 is written as two UTF-16 surrogates"),
        (b"&#55357;&#56832;", "\U0001f600", "surrogates"),
        ("\ud83d\ude00".encode("utf-8", "surrogatepass"), "\U0001f600", "surrogates"),
        (b"&#xD83D;&#65;", "\ufffdA", "lone surrogate U+D83D"),
        (b"a\x0b", "a\ufffd", "control character U+000B"),
        (b"\0\x01", "\ufffd\ufffd", "U+0000 is not allowed in XML, nor the 1 after it"),
        (b"&#27;&#9;&#32;", "\ufffd\t ", "control character U+001B"),
        (b"&#x0001F;", "\ufffd", "control character U+001F"),
        (b"\xef\xbf\xbf", "\ufffd", "character U+FFFF"),
    ],
)
def test_a_forbidden_character_is_mended(written, label, cause):
    data = gexf('\r\n\r<node id="é" label="@"/>').replace(b"@", written)
    (error,) = tm.validate(data).diagnostics
    graph = lenient(data)
    (warning,) = graph.report.diagnostics
    assert (error.code, error.line, warning.code, warning.line) == ("not-xml", 5, "bad-character", 5)
    assert warning.position == len('<node id="é" label="') + written.startswith(b"a") + 1
    assert cause in error.message
    assert cause in warning.message
    assert 'mode="lenient"' in error.hint
    assert graph.nodes["é"].label == label
    assert Document.read(data, "lenient").normalize() == graph


def test_a_reference_in_a_comment_or_in_cdata_is_text():
    data = graphml(f"<!-- &#1; --><?a &#1; ?>{graphml_nodes('<![CDATA[&#1; -->]]>', '&#1;')}", keys=key())
    graph = lenient(data)
    assert values(graph.nodes.values()) == [repr("&#1; -->"), repr("\ufffd")]
    assert graph.report.counts == {"bad-character": 1}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
def test_a_lone_surrogate_is_mended_in_any_encoding(encoding):
    data = gexf('<node id="a" label="x?"/>').decode().replace("x?", "x\ud83d").encode(encoding, "surrogatepass")
    assert lenient(data).nodes["a"].label == "x\ufffd"
    assert "the lone surrogate U+D83D" in tm.validate(data).errors[0].message


def test_a_control_character_inside_a_tag_is_not_blamed_on_the_encoding():
    assert "part of a tag" in tm.validate(gexf('<node \x0bid="a"/>'), "lenient").errors[0].message


def test_a_control_character_after_the_root_is_dropped():
    assert "dropped from the end" in only_message(lenient(gexf() + b"\r\n\x1a"))


def test_mending_does_not_depend_on_where_chunks_end():
    text = ("<a>\r\né<![CDATA[&#1;]]>&#xD83D;&#xDE00;\r\n<!-- &#2; -->é&#3;</a>" + " " * 40).encode()

    def mended(size):
        findings = Findings()
        result = b"".join(mended_chunks((text[at : at + size] for at in range(0, len(text), size)), findings))
        return result.decode().rstrip(), [(each.line, each.position) for each in findings.report().diagnostics]

    expected = "<a>\r\né<![CDATA[&#1;]]>\U0001f600\r\n<!-- &#2; -->é\ufffd</a>", [(2, 18), (3, 15)]
    assert all(mended(size) == expected for size in range(1, len(text)))


# Costs

A_TO_B = '<edge id="e" source="a" target="b" start="2" end="3"/><edge id="f" source="b" target="a"/>'
TIMED_VALUE = attvalues('value="v" start="2" end="3"')
NESTED = '<graph edgedefault="directed"><node id="b"/><node id="c"/><edge source="b" target="c"/></graph>'
LOOP = gexf('<node id="a" start="1" end="9"/>', '<edge source="a" target="a"/>')
DIRECTED = f'{DOUBLE} defaultedgetype="directed"'


@pytest.mark.parametrize(
    ("data", "cost"),
    [
        (gexf('<node id="a" start="9" end="1"/><node id="b"/>', A_TO_B, graph=DIRECTED), "empties 2 edges"),
        (
            gexf(f'<node id="a" start="9" end="1">{TIMED_VALUE}</node>', declare=attribute()),
            "empties 1 value",
        ),
        (
            gexf(
                '<node id="a" start="9" end="1"/>',
                f'<edge source="a" target="a">{TIMED_VALUE}</edge>',
                declare=attribute(of="edge"),
            ),
            "empties 1 edge and 1 value",
        ),
        (
            gexf(f'<node id="a">{spells((9, 1), (0, 2.5))}</node><node id="b"/>', A_TO_B, graph=DIRECTED),
            "shortens 1 edge",
        ),
        (
            gexf(f'<node id="a">{spells(("x", 3), (5, 6))}</node><node id="b"/>', A_TO_B, graph=DIRECTED),
            "empties 1 edge",
        ),
        (
            gexf('<node id="a" start="7" end="8"/>', '<edge source="a" target="a"/>', graph=f'{DOUBLE} end="5"'),
            "empties 1 edge",
        ),
        (
            gexf(gexf_nodes("v", "w"), declare=attribute().replace("class", 'start="9" end="1" class'), version="1.2"),
            "empties 2 values",
        ),
        (
            graphml(f'<node id="a" {during(7, 8)}>{NESTED}</node>', graph=f'edgedefault="directed" {during(0, 5)}'),
            "empties 1 graph, 2 nodes and 1 edge",
        ),
        (graphml(graphml_nodes("v") + graphml_nodes("w"), keys=key()), "overwrites 1 value"),
        (
            graphml('<node id="a"><port name="p"/><port name="p"><data key="k"/></port></node>', keys=key(of="port")),
            "skips 1 value",
        ),
        (
            graphml(
                '<node id="a" time.intervals.start="1 5" time.intervals.end="2"/>'
                '<edge source="a" target="a" time.point="5"/>'
            ),
            "empties 1 edge",
        ),
        (graphml(f'<node id="a"/>{NESTED}'), "skips 2 nodes and 1 edge"),
        (gexf(f"<node>{TIMED_VALUE}{spells((1, 2))}</node>", declare=attribute()), "skips 1 value and 1 spell"),
        (
            gexf(f'<nod id="a">{TIMED_VALUE}</nod><node id="b"/>', A_TO_B, graph=DIRECTED, declare=attribute()),
            "skips 1 value, and points 2 edge ends at a blank node",
        ),
        (gexf('<node idd="a"/><node id="b"/>', A_TO_B, graph=DIRECTED), "points 2 edge ends at a blank node"),
        (graphml(graphml_nodes(1, 2), keys=key("int").replace("key", "kee")), "leaves 2 values as text"),
        (tm.dumps(tm.load(LOOP), "json").replace(b"[1,9]", b"[9,1]", 1), "empties 1 edge"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_repair_says_what_it_cost(data, cost):
    assert only_message(lenient(data)).endswith(f"; that also {cost}")
    (error,) = tm.validate(data).diagnostics
    assert "that also" not in error.message


def test_a_repair_that_costs_nothing_more_says_no_more():
    assert only_message(lenient(gexf('<node id="a" start="9" end="1"/>'))).endswith("; that interval is empty")


def test_each_repair_has_its_own_cost():
    nodes = '<node id="a" start="9" end="1"/><node id="b"/><node id="c" start="9" end="1"/>'
    graph = lenient(gexf(nodes, f'{A_TO_B}<edge source="c" target="b"/>', graph=DIRECTED))
    assert [each.message.rpartition("also ")[2] for each in graph.report.diagnostics] == [
        "empties 2 edges",
        "empties 1 edge",
    ]


def test_a_hub_costs_the_same_whether_it_is_validated_or_loaded():
    hub = spells(*((10 * n, 10 * n + 1) for n in range(1, 40)), (3, 2))
    graph = lenient(gexf(f'<node id="a">{hub}</node><node id="b"/>', A_TO_B, graph=DIRECTED))
    assert only_message(graph).endswith("empties 1 edge")


def test_a_reversed_node_from_networkx_counts_its_edges():
    network = nx.Graph([("a", "b"), ("a", "c")])
    network.nodes["a"].update(start=9, end=1)
    assert only_message(tm.from_networkx(network, mode="lenient")).endswith("empties 2 edges")


def test_a_reversed_node_in_an_edge_table_counts_its_edges():
    nodes = [{"id": "a", "start": 9, "end": 1}, {"id": "b", "start": 0, "end": 9}]
    graph = tm.from_table([{"source": "a", "target": "b", "start": 2, "end": 3}], nodes=nodes, mode="lenient")
    assert only_message(graph).endswith("empties 1 edge")


def test_the_reversed_bounds_of_a_graph_are_dropped():
    graph = lenient(gexf('<node id="a" start="10" end="12"/>', graph=f'{DOUBLE} start="10" end="2"'))
    assert (str(graph.lifetime), str(graph.nodes["a"].lifetime)) == ("{(,)}", "{[10,12]}")
    assert only_message(graph).endswith("both bounds are dropped")


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2), (1, 2, 0), (2, 0, 1)])
def test_a_value_at_a_point_wins_over_its_neighbours(order):
    written = ['value="calm" start="1.5" end="4"', 'value="ALARM" start="4" end="4"', 'value="calm" start="4" end="9"']
    graph = tm.load(gexf(f'<node id="a">{attvalues(*(written[n] for n in order))}</node>', declare=attribute()))
    assert history(graph.nodes["a"]) == {"{[1.5,4),(4,9]}": "calm", "{[4,4]}": "ALARM"}
    assert not graph.report.diagnostics
