import pickle
from datetime import datetime, timedelta, timezone

import pytest
from dateutil.relativedelta import relativedelta
from hypothesis import given
from hypothesis import strategies as st

import temporal_models as tm
from temporal_models.diagnostics.findings import NOWHERE, Findings
from temporal_models.formats.graphml.models import HALF_OPEN
from temporal_models.formats.graphml.timing.parser import TimeParser
from temporal_models.formats.graphml.timing.settings import Settings
from temporal_models.formats.graphml.timing.writing import recurrence_attributes
from tests.formats.graphml.test_timing import spelt, xml

LENGTHS = {
    "P1D": relativedelta(days=1),
    "PT30H": relativedelta(hours=30),
    "P1M": relativedelta(months=1),
    "P1M2D": relativedelta(months=1, days=2),
    "-P1M": relativedelta(months=-1),
    "-P2D": relativedelta(days=-2),
}
PERIODS = {
    "PT17H": relativedelta(hours=17),
    "P3D": relativedelta(days=3),
    "P30D": relativedelta(days=30),
    "P1M": relativedelta(months=1),
    "P2M": relativedelta(months=2),
    "P1M1D": relativedelta(months=1, days=1),
    "P1Y": relativedelta(years=1),
}
WINDOW = tm.Lifetime(("2019-09-01", "2020-07-01"))

moments = st.builds(
    lambda days, hours, offset: (
        datetime(2020, 1, 26, hours, tzinfo=timezone(timedelta(hours=offset))) + timedelta(days=days)
    ),
    st.integers(0, 7),
    st.sampled_from([0, 6, 23]),
    st.sampled_from([0, 0, 5, -8]),
)


def stated(attributes):
    findings = Findings()
    lifetime = TimeParser(findings).read_in_full(attributes, Settings(), HALF_OPEN, NOWHERE)[0].lifetime
    assert not findings.error_count
    return lifetime


@st.composite
def declarations(draw):
    """Attributes, and their occurrences worked out one by one with dateutil."""
    start, end = sorted(draw(st.lists(moments, min_size=2, max_size=2, unique=True)))
    length = draw(st.sampled_from([None, None, None, *LENGTHS]))
    attributes = {"time.interval.start": start.isoformat()}
    attributes |= {"time.interval.length": length} if length else {"time.interval.end": end.isoformat()}

    def occurrence(step):
        first = start + step
        if length is None:
            return first, tm.Lifetime((first, end + step if end + step > first else first + (end - start)))
        low, high = sorted([first, first + LENGTHS[length]])
        lifetime = tm.Lifetime.interval(low, high, start_closed=low == first, end_closed=high == first)
        return first if length == "-P1M" else low, lifetime

    def family(name):
        every, side = draw(st.sampled_from(sorted(PERIODS))), draw(st.sampled_from(["", ".left", ".right"]))
        attributes.update({name + side: "true", f"{name}.interval": every})
        reach = {"PT17H": 320, "P3D": 80}.get(every, 12)
        kept = {
            k: occurrence(PERIODS[every] * k)
            for k in range(0 if side == ".right" else -reach, 1 if side == ".left" else reach)
        }
        limits = {}
        for limit in draw(st.sets(st.sampled_from(["since", "until"]))):
            limits[limit] = draw(moments) + timedelta(days=draw(st.sampled_from([-60, -31, 0, 31, 60])))
            attributes[f"{name}.{limit}"] = limits[limit].isoformat()
        has_since = "since" in limits and side != ".right"
        if has_since:
            kept = {k: each for k, each in kept.items() if each[0] >= limits["since"]}
        if count := draw(st.none() | st.integers(1, 6)):
            attributes[f"{name}.count"] = str(count)
            counted = list(kept)[:count] if has_since else range(1 - count, 1) if side == ".left" else range(count)
            kept = {k: kept[k] for k in counted}
        if "until" in limits and side != ".left":
            kept = {k: each for k, each in kept.items() if each[0] <= limits["until"]}
        return {k: lifetime for k, (_, lifetime) in kept.items()}

    expected = tm.Lifetime.union_of(family("time.recur").values())
    if draw(st.booleans()):
        expected -= tm.Lifetime.union_of(each for k, each in family("time.exrecur").items() if k)
    return attributes, expected & WINDOW


@given(declarations())
def test_calendar_recurrence_is_its_expansion(declared):
    attributes, expected = declared
    lifetime = stated(attributes)
    assert lifetime.is_recurrent or lifetime.timeline is None
    assert (lifetime & WINDOW).intervals() == expected.intervals()
    assert (pickle.loads(pickle.dumps(lifetime)) & WINDOW).intervals() == expected.intervals()
    for piece in expected.intervals()[:3]:
        assert (piece.start in lifetime) == piece.start_closed
    assert (lifetime & WINDOW).hull() == expected.hull()


@given(declarations(), st.sampled_from(["{(,)}", "{[2020-02-10,)}"]))
def test_what_was_read_can_be_written(declared, allowed):
    allowed = tm.Lifetime(allowed)
    lifetime = stated(declared[0]) & allowed
    if lifetime.is_recurrent:
        again = stated(recurrence_attributes(lifetime, allowed)) & allowed
        assert (again & WINDOW).intervals() == (declared[1] & allowed).intervals()


@pytest.mark.parametrize(
    ("short", "allowed"),
    [
        ("start=0; end=2; recur.right=true; recur.interval=10", "{(,)}"),
        ("start=0; end=2; recur.left=true; recur.interval=10", "{(,)}"),
        ("start=7; end=12; point=4; recur=true; recur.interval=10", "{(,)}"),
        ("point=0.5; recur.right=true; recur.interval=0.1; recur.count=1000000000", "{(,)}"),
        ("start=0; length=-2; recur=true; recur.interval=10; recur.since=-95; recur.until=1e9", "{(,)}"),
        ("start=0; end=2; recur=true; recur.interval=10", "{[1,1000000001)}"),
        ("start=0; end=2; recur=true; recur.interval=10", "every(7; {[0,5)})"),
        ("start=0; end=2; recur.right=true; recur.interval=5; exrecur.interval=15", "{(,)}"),
        ("start=2021-01-31T09:00:00+01:00; length=PT1H; recur.right=true; recur.interval=P1M", "{(,)}"),
        ("intervals.start=6 8; intervals.length=1 -0.5; recur=true; recur.interval=10", "{(,)}"),
        ("point.type=gDay; start=---25; end=---05", "{[2020-01-01,)}"),
        ("point.type=time; start=22:00:00; end=06:00:00", "{(,)}"),
    ],
)
def test_attributes_are_found_from_the_rules_alone(short, allowed):
    allowed = tm.Lifetime(allowed)
    lifetime = pickle.loads(pickle.dumps(stated(spelt(short)) & allowed))
    assert stated(recurrence_attributes(lifetime, allowed)) & allowed == lifetime


def test_months_that_cover_all_time_are_plainly_always():
    assert (
        stated(spelt("start=2020-01-26T00:00:00+05:00; length=P1M; recur=1; recur.interval=P1M"))
        is tm.Lifetime.always()
    )


def test_what_no_attributes_say_gives_none():
    assert recurrence_attributes(tm.Lifetime((0, 2)).recur(10) | tm.Lifetime((-77, -70))) is None


def recurring(start, end, every, more=""):
    return xml(spelt(f"start={start}; end={end}; recur.right=true; recur.interval={every}; {more}"))


def graphml(keys, body):
    head = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    return f'{head}{keys}<graph edgedefault="directed">{body}</graph></graphml>'.encode()


NUMERIC = graphml(
    f'<key id="k" for="all" attr.name="x"{recurring(0, 90, 100)}><default>idle</default></key>',
    f'<node id="a"{recurring(0, 5, 7)}><data key="k"{recurring(0, 2, 10)}>on</data>'
    f'<data key="k"{recurring(1, 4, 3001, "recur.count=3")}>rare</data></node>'
    f'<node id="b"{recurring(0, 900, 1009)}/><edge source="a" target="b"/>',
)
CALENDAR = graphml(
    '<key id="k" for="all" attr.name="x"><default>idle</default></key>',
    f'<node id="a"{recurring("2020-01-06", "2020-01-11", "P7D")}>'
    f'<data key="k"{recurring("2020-01-31", "2020-02-03", "P1M")}>closing</data>'
    '<data key="k" time.point.type="time" time.interval.start="09:00:00" time.interval.end="12:00:00">on</data></node>'
    '<node id="b" time.point.type="gMonth" time.interval.start="--09" time.interval.end="--07"/>'
    '<edge source="a" target="b"/>',
)


def test_keys_data_and_edges_inherit_recurrences():
    graph = tm.load(NUMERIC)
    history = graph.nodes["a"].attributes["x"]
    assert [history.at(t) for t in (0, 1, 4, 5, 91, 700_000_000_000)] == ["on", "rare", "idle", None, None, "on"]
    assert [t in graph.edges[0].lifetime for t in (0, 5, 903, 1009)] == [True, False, False, True]


SHIFTS = recurring(0, 2, 10)


@pytest.mark.parametrize(
    ("source", "domain"),
    [
        (graphml("", '<node id="a"/>').replace(b"><graph ", f"{SHIFTS}><graph ".encode()), "node"),
        (graphml("", f'<node id="a"><port name="p"{SHIFTS}/></node><edge source="a" target="a" sourceport="p"/>'),
         "edge"),
        (graphml("", f'<node id="a"><graph edgedefault="directed"{SHIFTS}><node id="b"/></graph></node>'), "node"),
        (graphml("", f'<node id="a"/><hyperedge{SHIFTS}><endpoint node="a"/></hyperedge>'), "endpoint"),
        (graphml("", f'<node id="a"/><hyperedge><endpoint node="a"{SHIFTS}/></hyperedge>'), "endpoint"),
    ],
    ids=["root", "port", "nested graph", "hyperedge", "endpoint"],
)  # fmt: skip
def test_any_element_can_recur(source, domain):
    last = [element for its_domain, element in tm.load(source).elements() if its_domain == domain][-1]
    assert last.lifetime == tm.Lifetime((0, 2)).recur(10)


def test_a_default_can_recur():
    graph = tm.load(graphml(f'<key id="k" for="node"><default{SHIFTS}>on</default></key>', '<node id="a"/>'))
    assert graph.nodes["a"].attributes["k"] == tm.History({tm.Lifetime((0, 2)).recur(10): "on"})


@pytest.mark.parametrize("source", [NUMERIC, CALENDAR], ids=["numeric", "calendar"])
def test_settling_a_graph_again_changes_nothing(source):
    graph = tm.load(source)
    assert graph.replace(label=None) == graph
    assert tm.TemporalGraph.model_validate_json(graph.model_dump_json()) == graph
    assert pickle.loads(pickle.dumps(graph)) == graph


def test_a_long_interval_is_checked_against_a_recurrence_without_expanding_it():
    edge = '<edge source="a" target="a" time.interval.start="0" time.interval.end="1000000000000000001"/>'
    assert list(tm.validate(graphml("", f'<node id="a"{recurring(0, 2, 10)}/>{edge}')).counts) == ["outside-endpoints"]
    assert not tm.validate(graphml("", f'<node id="a"{recurring(0, 10, 10)}/>{edge}')).counts


def test_too_many_recurrent_values_are_past_a_limit():
    data = "".join(f'<data key="k"{recurring(n, n + 1, 1000)}>{n}</data>' for n in range(401))
    with pytest.raises(tm.InvalidDocumentError) as caught:
        tm.load(graphml('<key id="k" for="node"/>', f'<node id="a">{data}</node>'))
    assert list(caught.value.report.counts) == ["limit-exceeded"]
