from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import temporal_models as tm
from temporal_models.formats.graphml.timing.notation import EXPLICIT, TIME_NAMES
from temporal_models.formats.graphml.timing.parser import TimeParser
from tests.support import ROOT


def spelt(short):
    """`start=1; end=2` as attributes: `time.` is implied, and so is `interval.` before a bound."""
    pairs = (part.strip().split("=") for part in short.split(";") if part.strip())
    return {f"time.{'interval.' * (name in ('start', 'end', 'length'))}{name}": text for name, text in pairs}


def xml(attributes):
    return "".join(f' {name}="{text}"' for name, text in attributes.items())


def document(node, root="", graph="", more=""):
    return (
        f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns"{xml(spelt(root))}>'
        f'<graph edgedefault="directed"{xml(spelt(graph))}><node id="a"{xml(spelt(node))}/>{more}</graph></graphml>'
    ).encode()


def read(node, **others):
    graph = tm.load(document(node, **others), mode="lenient")
    return graph.nodes["a"].lifetime, [finding.code for finding in graph.report.diagnostics]


@pytest.mark.parametrize(
    ("node", "expected", "codes"),
    [
        ("start=-INF; end=INF", "{(,)}", ""),
        ("start=1; length=INF", "{[1,)}", ""),
        ("start=1; length=-INF", "{(,1]}", ""),
        ("start=1; end=inf", "{[1,)}", "dialect-time"),
        ("start=INF; end=3", "{(,3)}", "bad-time"),
        ("start=NaN; length=3", "{(,)}", "bad-time"),
        ("start=1; length=P1D", "{[1,)}", "bad-time"),
        ("start=2020-01-01; length=1", "{[2020-01-01,)}", "bad-time"),
        ("start=9999-01-01; length=P1Y", "{[9999-01-01,)}", "bad-time"),
        ("start=5; length=-2; left.inclusive=true", "{[3,5]}", ""),
        ("start=5; length=-2; right.inclusive=0", "{(3,5)}", ""),
        ("start=5; end=2; left.inclusive=false; right.inclusive=true", "{(,2],(5,)}", ""),
        ("start=5; length=0; left.inclusive=false", "{[5,5]}", "zero-length"),
        ("start=1; end=2; right.inclusive=yes", "{[1,2)}", "bad-value"),
        ("start=1; end=2; right.inclusive=True", "{[1,2]}", "dialect-value"),
        ("points=1 x 3", "{[1,1],[3,3]}", "bad-time"),
        ("points=", "{}", ""),
        ("intervals.start=1 x 5; intervals.end=2 4 6", "{[1,2),[5,6)}", "bad-time"),
        ("intervals.start=1 5", "{(,)}", "list-length-mismatch"),
        ("intervals.length=1 5", "{(,)}", "list-length-mismatch"),
        ("intervals.start=1; intervals.end=2; intervals.length=7 8", "{[1,2)}", "end-and-length"),
        ("point.type=short; start=32768", "{(,)}", "bad-time"),
        ("point.type=xsd:double; start=1E-1; length=0.2", "{[0.1,0.3)}", ""),
        ("point.type=decimal; start=1e3", "{(,)}", "bad-time"),
        ("start=1e1001", "{(,)}", "bad-time"),
        ("point.type=integr; start=1", "{[1,)}", "bad-value"),
        ("duration.type=int; start=1; length=0.5", "{[1,)}", "bad-time"),
        ("start=2020-03", "{(,)}", "bad-time"),
        ("point.type=gYearMonth; start=2020-03-05:00", "{[2020-03-01T05:00:00Z,)}", ""),
        ("point.type=gYear; start=2020-05:00", "{[2020-01-01T05:00:00Z,)}", ""),
        ("point.type=dateTime; start=2020-03-05", "{[2020-03-05,)}", "dialect-time"),
        ("start=2020-03-05 10:00:00", "{[2020-03-05T10:00:00Z,)}", "dialect-time"),
        ("start=2020-03-05T00:00:00.0000001Z", "{[2020-03-05,)}", "time-truncated"),
        ("start=2021-03-01T00:00:00+01:00; length=P1M", "{[2021-02-28T23:00:00Z,2021-03-31T23:00:00Z)}", ""),
        ("point.type=int; point.pattern=yyyy; start=2020", "{[2020,)}", "ignored-time"),
        ("point.pattern=d MMM yyyy; intervals.start=1 May 2020 9 May 2020; intervals.length=P1D P1D",
         "{[2020-05-01,2020-05-02),[2020-05-09,2020-05-10)}", ""),
        ("duration.pattern=H:mm; start=2020-01-01; length=36:00", "{[2020-01-01,2020-01-02T12:00:00Z)}", ""),
        ("point=0; recur.interval=5", "{[0,0]}", "ignored-time"),
        ("point=0; recur.count=0", "{[0,0]}", "bad-value"),
        ("point=0; exrecur.until=soon", "{[0,0]}", "bad-time"),
        ("point=0; recur=false; recur.interval=often", "{[0,0]}", "bad-time"),
        ("point.type=time; point=10:00:00; length=PT2H", "{(,)}", "bad-time"),
        ("point.type=time; point=10:00:00; start=-INF", "{(,)}", ""),
        ("point.type=time; start=10:00:00; length=-INF", "{(,)}", ""),
        ("point=0; recur=false", "{[0,0]}", ""),
        ("point=0; recur=maybe; recur.interval=5", "{[0,0]}", "bad-value"),
        ("point=0; recur=true; recur.interval=-5", "{[0,0]}", "bad-recurrence"),
        ("point=0; recur=true; recur.interval=P1D", "{[0,0]}", "bad-time"),
        ("point=0; exrecur.interval=5", "{[0,0]}", "ignored-time"),
        ("start=0; recur=true; recur.interval=5", "{[0,)}", "bad-recurrence"),
        ("recur=true; recur.interval=5", "{(,)}", "bad-recurrence"),
        ("start=0; end=x; recur=true; recur.interval=5", "{[0,)}", "bad-time"),
        ("point=0; recur.right=1; recur.interval=5; recur.until=5; recur.count=0", "{[0,0],[5,5]}", "bad-value"),
        ("point=0; recur.right=1; recur.interval=5; recur.count=2; recur.since=3", "{[0,0],[5,5]}", "ignored-time"),
        ("point=0; recur.right=1; recur.interval=5; recur.count=2; exrecur=true", "{[0,0],[5,5]}", "bad-recurrence"),
        ("start=2021-01-30; end=2021-01-31; recur.right=1; recur.interval=P1M; recur.count=2",
         "{[2021-01-30,2021-01-31),[2021-02-28,2021-03-01)}", ""),
    ],
)  # fmt: skip
def test_readings(node, expected, codes):
    lifetime, found = read(node)
    assert (str(lifetime), found) == (expected, codes.split())


@pytest.mark.parametrize(
    ("node", "window", "expected"),
    [
        ("point.type=time; point=12:00:00+02:00", "[2021-05-05,2021-05-06)", "{[2021-05-05T10:00Z,2021-05-05T10:00Z]}"),
        ("point.type=time; start=18:00:00", "[2021-05-05,2021-05-06)", "{[2021-05-05T18:00Z,2021-05-06)}"),
        ("point.type=time; start=18:00:00; end=24:00:00", "[2021-05-05,2021-05-06)",
         "{[2021-05-05T18:00Z,2021-05-06)}"),
        ("point.type=time; end=06:00:00+01:00", "[2021-05-05,2021-05-05T12:00Z)", "{[2021-05-05,2021-05-05T05:00Z)}"),
        ("point.pattern=HH:mm; start=23:00; length=PT2H", "[2021-05-05,2021-05-05T12:00Z)",
         "{[2021-05-05,2021-05-05T01:00Z)}"),
        ("point.type=gDay; point=---31", "[2021-02-01,2021-03-05)", "{[2021-02-28,2021-02-28]}"),
        ("point.type=gDay; start=---25; end=---05", "[2021-02-10,2021-03-10)", "{[2021-02-25,2021-03-05)}"),
        ("point.type=gDay; start=---31; end=---30", "[2021-07-29,2021-08-05)",
         "{[2021-07-29,2021-07-30),[2021-07-31,2021-08-05)}"),
        ("point.type=gMonthDay; start=--12-24; end=--02-29", "[2023-06-01,2024-06-01)", "{[2023-12-24,2024-02-29)}"),
        ("point.type=gMonth; start=--11; end=--03", "[1899-06-01,1900-06-01)", "{[1899-11-01,1900-03-01)}"),
        ("point.type=gMonth; start=--02; length=P1M", "[2021-01-01,2022-01-01)", "{[2021-02-01,2021-03-01)}"),
    ],
)  # fmt: skip
def test_times_without_a_year_recur(node, window, expected):
    lifetime, found = read(node)
    assert (lifetime & tm.Lifetime(window), found) == (tm.Lifetime(expected), [])


def test_a_message_has_the_element_and_the_value_as_written():
    [finding] = tm.validate(document("point.type=xs:int; start=+01.50")).diagnostics
    assert finding.message == 'node "a" has time.interval.start "+01.50": it is not an xs:int'


def test_a_time_without_a_year_names_the_type_that_it_needs():
    for text, kind in (("10:00:00", "time"), ("---05", "gDay"), ("--12-24", "gMonthDay"), ("--12", "gMonth")):
        [finding] = tm.validate(document(f"point={text}")).diagnostics
        assert f'time.point.type="{kind}"' in finding.message


@pytest.mark.parametrize(
    ("root", "graph"),
    [
        ("point.pattern=yyyy-ww", ""),
        ("duration.pattern=w", ""),
        ("point.pattern=yyyy-ww", "point.type=string; offset=2020-01; unit=P1D"),
    ],
)
def test_a_faulty_pattern_is_one_finding_however_many_times_use_it(root, graph):
    more = '<node id="b" time.interval.start="2020-02-02" time.interval.length="1"/>'
    [finding] = tm.validate(document("start=2020-01-01; length=1", root, graph, more)).diagnostics
    assert finding.code == "bad-time"
    assert 'the letter "w"' in finding.message


def changes(data, dynamic=' dynamic="true"'):
    values = "".join(f'<data key="k"{when and f" time={when!r}"}>{value}</data>' for when, value in data)
    source = document("", more=f'<node id="b">{values}</node>')
    graph = tm.load(source.replace(b"<graph ", f'<key id="k" for="node"{dynamic}/><graph '.encode()), "lenient")
    return graph.nodes["b"].attributes["k"], list(graph.report.counts)


@pytest.mark.parametrize(
    ("data", "expected", "codes"),
    [
        ([("9", "c"), ("", "a"), ("5", "b")], {"[0,5)": "a", "[5,9)": "b", "[9,)": "c"}, ""),
        ([("", "a")], {"(,)": "a"}, ""),
        ([("-3", "a"), ("-3", "b")], {"[-3,)": "b"}, "competing-data"),
        ([("1", "a"), ("2.5", "b")], {"[1,)": "a"}, "bad-time"),
    ],
)
def test_the_time_of_data_starts_a_value_that_lasts_until_the_next(data, expected, codes):
    assert changes(data) == changes(data, dynamic="") == (tm.History(expected), codes.split())


def test_a_key_that_is_not_dynamic_has_no_timed_data():
    assert changes([("1", "a")], ' dynamic="false"') == (tm.History({"[1,)": "a"}), ["time-in-static"])


def test_lists_have_a_limit():
    for node in ("points=1 2 3", "intervals.start=1 3 5; intervals.end=2 4 6"):
        report = tm.validate(document(node, graph="start=0"), limits=tm.Limits(pieces=2))
        assert list(report.counts) == ["limit-exceeded"]


@pytest.mark.parametrize(
    ("parts", "unit", "codes"),
    [
        ({"root": "point.type=int; offset=2020-01-01", "graph": "unit=PT24H"}, "P1D", ""),
        ({"root": "offset=2020-01-01; unit=P1D", "graph": "unit=P7D"}, "P7D", ""),
        ({"root": "offset=2020-01-01"}, None, "ignored-time"),
        ({"root": "unit=P1D", "node": ""}, None, "ignored-time"),
        ({"root": "offset=2020-01-01; unit=P0D"}, None, "bad-time"),
        ({"root": "offset=7; unit=P1D"}, None, "bad-time"),
        ({"root": "offset=2020-01-01; unit=P1D", "node": "point=2020-01-01"}, None, "ignored-time"),
        ({"root": "offset=2020-01-01; unit=P1D", "more": '<node id="b" time.point="1" time.unit="P2D"/>'},
         None, "ignored-time"),
    ],
)  # fmt: skip
def test_the_mapping_to_the_calendar(parts, unit, codes):
    graph = tm.load(document(**{"node": "point=3"} | parts), mode="lenient")
    assert (graph.calendar and graph.calendar.unit) == unit
    assert [finding.code for finding in graph.report.diagnostics] == codes.split()


texts = st.sampled_from(
    [
        *("1", "2", "2.50", "-1", "0", " 3", "1e1", "40000", "INF", "x", "", "1 2.5", "3 4"),
        *("2020-01-01", "2020-01-02T00:00:00+01:00", "2020-01-01 10:00", "9999-12-31", "10:00:00"),
        *("P1D", "P1M", "-P1D", "PT1.0000001S"),
    ]
)
shapes = st.sampled_from(
    ["point", "start", "start end", "start length", "intervals.start intervals.end", "intervals.start intervals.length"]
)
elements = shapes.flatmap(lambda shape: st.fixed_dictionaries(dict.fromkeys(shape.split(), texts)))
roots = st.sampled_from(["", "point.type=short", "point.type=date", "point.type=time", "right.inclusive=1"])


@given(roots, st.sampled_from(["point=1", "point=2020-01-01"]), st.lists(elements, min_size=20, max_size=20))
def test_the_quick_test_agrees_with_the_full_rules(root, first, written):
    shorts = [first, *(";".join(map("=".join, element.items())) for element in written * 2)]
    nodes = "\n".join(f'<node id="{id}" {xml(spelt(short))}/>' for id, short in enumerate(shorts))
    text = f'<graphml {xml(spelt(root))}><graph edgedefault="directed">{nodes}</graph></graphml>'.encode()

    def outcome():
        graph = tm.load(text, "lenient")
        return graph, graph.report

    def in_full(self, record, inherited):
        return self.read_in_full(record.attributes, inherited, tm.graphml.Node.rules.time, record)

    with mock.patch.object(TimeParser, "read", in_full):
        expected = outcome()
    assert outcome() == expected


RECURRING = "point=0; recur=true; recur.interval=1"
# For each attribute, a valid node and a value that changes what it means.
EFFECTS = {
    "point": ("", "1"),
    "points": ("", "1 2"),
    "interval.start": ("", "1"),
    "interval.end": ("", "1"),
    "interval.length": ("start=1", "1"),
    "intervals.start": ("intervals.start=1; intervals.end=5", "2"),
    "intervals.end": ("intervals.start=1; intervals.end=5", "6"),
    "intervals.length": ("intervals.start=1; intervals.length=5", "6"),
    "point.type": ("point=2020", "gYear"),
    "duration.type": ("duration.type=string; duration.pattern=d; start=2020-01-01; length=2", "int"),
    "point.pattern": ("point=2020-03-04", "yyyy-dd-MM"),
    "duration.pattern": ("start=2020-01-01; length=P1D", "'P'H'D'"),
    "left.inclusive": ("start=1", "false"),
    "right.inclusive": ("end=1", "true"),
    "offset": ("point=1; offset=2020-01-01; unit=P1D", "2021-01-01"),
    "unit": ("point=1; offset=2020-01-01; unit=P1D", "P2D"),
    "explicit": ("", "true"),
    **{f"recur{side}": ("point=0; recur.interval=1", "true") for side in ("", ".left", ".right")},
    "recur.interval": (RECURRING, "2"),
    **{f"recur.{limit}": (RECURRING, "2") for limit in ("count", "since", "until")},
    "exrecur": (f"{RECURRING}; exrecur.interval=2; exrecur.left=true", "true"),
    **{f"exrecur.{side}": (f"{RECURRING}; exrecur.interval=2", "true") for side in ("left", "right")},
    "exrecur.interval": (RECURRING, "2"),
    **{f"exrecur.{limit}": (f"{RECURRING}; exrecur.interval=2", "2") for limit in ("count", "since", "until")},
}
DECLARED = etree.parse(ROOT / "schemas" / "graphml-time.xsd").xpath("//*[local-name()='attribute']/@name")
TIME_ATTRIBUTES = sorted(name for name in DECLARED if name.startswith("time."))


def test_the_reader_knows_the_attributes_of_the_schema():
    assert sorted(TIME_NAMES) == TIME_ATTRIBUTES


@pytest.mark.parametrize("name", TIME_ATTRIBUTES)
def test_every_time_attribute_has_an_effect(name):
    def result(node):
        source = document(node, graph="start=0" if name == EXPLICIT else "")
        return tm.load(source, mode="lenient"), tm.validate(source).ok

    short = name.removeprefix("time.")
    node, value = EFFECTS[short]
    before, after = result(node), result(f"{node}; {short}={value}")
    assert before[1]
    assert before[0] != after[0] or (name == EXPLICIT and not after[1])


@pytest.mark.parametrize("name", TIME_ATTRIBUTES)
def test_the_manual_lists_every_time_attribute(name):
    assert f"`{name}`" in (ROOT / "docs" / "graphml-time.md").read_text(encoding="utf-8")
