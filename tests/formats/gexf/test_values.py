"""GEXF's typed values, lists, options, histories and weights."""

import math
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import temporal_models as tm
from temporal_models.formats.gexf.lists import split_items
from tests.xml_samples import INTEGER, attribute, attvalues, codes, gexf, history


def with_values(*values, declare=None, times="", **document):
    return gexf(f'<node id="a" {times}>{attvalues(*values)}</node>', declare=declare or attribute(), **document)


def read(data):
    return codes(data), history(tm.load(data, "lenient").nodes["a"])


def with_text(type, text, inside="", **document):
    return with_values(f'value="{text.replace(chr(34), "&quot;")}"', declare=attribute(type, inside), **document)


@pytest.mark.parametrize(
    ("type", "text", "expected"),
    [
        ("integer", " +007 ", 7),
        ("integer", "3000000000", 3000000000),
        ("byte", "-128", -128),
        ("biginteger", "9" * 50, 10**50 - 1),
        ("bigdecimal", "0.10", Decimal("0.10")),
        ("float", ".5", 0.5),
        ("double", "-INF", -math.inf),
        ("boolean", "0", False),
        ("char", " ", " "),
        ("string", "null", "null"),
        ("string", "", ""),
        ("liststring", "", ()),
        ("liststring", "[it's, 'a, b', null]", ("it's", "a, b", "null")),
        ("liststring", r'["a\"b", "\\"]', ('a"b', "\\")),
        ("listboolean", "[true, 0]", (True, False)),
    ],
)
def test_a_value_has_its_type(type, text, expected):
    found, values = read(with_text(type, text))
    assert (found, repr(values)) == ([], repr({"{(,)}": expected}))


@pytest.mark.parametrize(
    ("type", "text"),
    [
        ("integer", "INF"),
        ("short", "32768"),
        ("long", str(2**63)),
        ("double", "1,5"),
        ("double", "1e400"),
        ("bigdecimal", "NaN"),
        ("boolean", "yes"),
        ("char", "ab"),
        ("liststring", '["a]'),
        ("liststring", "[a"),
        ("listbyte", "[1, 300]"),
    ],
)
def test_a_bad_value_is_absent(type, text):
    assert read(with_text(type, text)) == (["bad-value"], {})


@pytest.mark.parametrize(
    ("text", "expected"), [("a|b;c,d", ("a", "b", "c", "d")), ("[a]|[b]", ("[a]", "[b]")), ("[a], [b]", ("[a]", "[b]"))]
)
def test_a_list_before_1_3(text, expected):
    assert read(with_text("liststring", text, version="1.2")) == ([], {"{(,)}": expected})


@pytest.mark.parametrize("option", ["a,b", "[a]"])
def test_options_before_1_3_split_at_pipes_only(option):
    assert codes(with_text("string", option, f"<options>{option}|[c]</options>", version="1.2")) == []


def test_options_are_compared_as_values():
    assert codes(with_text("double", "1", "<options>[1.0, 2]</options>")) == []


def test_a_faulty_default_is_one_fault_however_many_nodes_take_it():
    declare = attribute("integer", "<default>3</default><options>[1, 2]</options>")
    assert codes(gexf('<node id="a"/><node id="b"/>', declare=declare)) == ["not-an-option"]


@given(st.lists(st.text()))
def test_quoted_items_come_back_as_they_were(items):
    quoted = ('"' + item.replace("\\", "\\\\").replace('"', '\\"') + '"' for item in items)
    assert split_items(", ".join(quoted)) == items


@pytest.mark.parametrize(
    ("values", "found", "expected"),
    [
        (['value="p" start="1"', 'value="q" start="1"'], [], {"{[1,)}": "q"}),
        (['value="p"', 'value="q"'], ["competing-data"], {"{(,)}": "q"}),
        (['value="q" start="2" end="3"', 'value="p" start="1" end="2"'], [], {"{[1,2]}": "p", "{(2,3]}": "q"}),
        (
            ['value="r" start="5"', 'value="p" start="1"', 'value="q" start="2" end="3"'],
            ["competing-data"],
            {"{[1,2),(3,5)}": "p", "{[2,3]}": "q", "{[5,)}": "r"},
        ),
    ],
)
def test_histories(values, found, expected):
    assert read(with_values(*values)) == (found, expected)


def test_a_shared_step_is_a_change_of_value():
    data = with_values('value="p" start="1" end="2"', 'value="q" start="2" end="3"', graph=INTEGER)
    assert read(data) == ([], {"{[1,2)}": "p", "{[2,4)}": "q"})


def test_values_that_overlap_only_outside_their_owner_do_not_compete():
    data = with_values('value="p" start="1" end="4"', 'value="q" start="2" end="9"', times='start="5"')
    assert read(data) == (["value-clipped"] * 2, {"{[5,9]}": "q"})


def test_bounds_on_a_group_of_attributes_limit_its_default():
    declare = attribute("string", "<default>d</default>").replace("mode=", 'start="1" end="2" mode=')
    assert read(gexf('<node id="a"/>', declare=declare, version="1.2")) == ([], {"{[1,2]}": "d"})


def test_a_late_declaration_reaches_earlier_nodes():
    late = attribute("integer", "<default>0</default>").encode()
    data = gexf(f"""<node id="a">{attvalues('value="1" start="5"')}</node>""").replace(b"</graph>", late + b"</graph>")
    assert history(tm.load(data).nodes["a"]) == {"{(,5)}": 0, "{[5,)}": 1}


def test_the_xml_weight_serves_only_edges_without_a_dynamic_one():
    timed = attvalues('value="5" start="3"')
    edges = f'<edge source="a" target="a" weight="2">{timed}</edge><edge source="a" target="a" kind="k" weight="7"/>'
    graph = tm.load(gexf('<node id="a"/>', edges, declare=attribute("double", of="edge", title="Weight")))
    assert [history(edge, "weight") for edge in graph.edges] == [{"{[3,)}": 5.0}, {"{(,)}": 7.0}]


def test_a_static_attribute_called_weight_and_the_xml_weight_are_both_kept():
    edge = f"""<edge source="a" target="a" weight="2">{attvalues('value="heavy"')}</edge>"""
    (edge,) = tm.load(gexf('<node id="a"/>', edge, declare=attribute(of="edge", title="weight", mode="static"))).edges
    assert (history(edge, "weight"), history(edge, "weight (XML)")) == ({"{(,)}": "heavy"}, {"{(,)}": 2.0})
