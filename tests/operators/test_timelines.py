from datetime import UTC, date, datetime, timedelta

import pytest
from hypothesis import given

import temporal_models as tm
from temporal_models import strategies
from temporal_models.operators.timelines import map_lifetimes


def alone(lifetime):
    return tm.TemporalGraph(nodes=[tm.Node(id="a", lifetime=lifetime)])


def everything(time):
    """A graph with a lifetime in each place that can hold one."""
    timed = {"lifetime": time(1, 9), "attributes": {"x": tm.History({time(2, 3): 1})}, "transaction_time": time(4, 5)}
    viz = tm.Viz(changes=[tm.VizChange(lifetime=time(2, 4), color=(1, 2, 3))])
    return tm.TemporalGraph(
        nodes=[tm.Node(id="a", ports=[tm.Port(name="p", **timed)], viz=viz, graphs=["g"], **timed)],
        edges=[tm.Edge(source="a", target="a", viz=viz, **timed)],
        hyperedges=[tm.Hyperedge(endpoints=[tm.Endpoint(node="a", **timed)], **timed)],
        subgraphs=[tm.Subgraph(id="g", **timed)],
        declarations=[tm.Attribute(name="y", default="d", lifetime=time(1, 8), default_lifetime=time(6, 7))],
        document_attributes=timed["attributes"],
        **timed,
    )


def numbers(start, end):
    return tm.Lifetime((start, end))


def days(start, end):
    return tm.Lifetime((date(2020, 1, 1 + start), date(2020, 1, 1 + end)))


def test_every_lifetime_is_converted():
    assert everything(numbers).to_calendar("2020-01-01", "P1D") == everything(days)
    back = everything(days).to_numeric(date(2020, 1, 1), timedelta(days=1), keep_mapping=False)
    assert back == everything(numbers)


def test_transaction_time_can_be_left_alone():
    graph = everything(numbers).to_calendar("2020-01-01", "P1D", transaction_time=False)
    assert (graph.lifetime, graph.transaction_time) == (days(1, 9), numbers(4, 5))


def test_a_value_that_is_left_no_time_is_dropped():
    graph = map_lifetimes(everything(numbers), lambda lifetime: lifetime & numbers(5, 7))
    assert (graph.nodes["a"].lifetime, list(graph.nodes["a"].attributes)) == (numbers(5, 7), ["y"])


@given(strategies.graphs("calendar"))
def test_there_and_back(graph):
    numeric = graph.to_numeric("1970-01-01", "PT1S")
    assert numeric.calendar == tm.CalendarMapping(origin=datetime(1970, 1, 1, tzinfo=UTC), unit="PT1S")
    assert numeric.to_calendar() == graph


@pytest.mark.parametrize(
    ("numeric", "origin", "unit", "calendar"),
    [
        ("{(1.5,)}", "1970-01-01", "PT0.001S", "{(1970-01-01T00:00:00.0015Z,)}"),
        ("{[-1,1]}", "2021-01-31", "P1M", "{[2020-12-31,2021-02-28]}"),
        ("{[0.5,2)}", "2000-03-01T00:00:00+01:00", "P1Y", "{[2000-08-31T23:00:00Z,2002-02-28T23:00:00Z)}"),
        ("{[0,)} & every(7; {[0,5)})", "2020-01-06", "P1D", "{[2020-01-06,)} & every(P7D; {[2020-01-06,2020-01-11)})"),
        ("~every(12; {[5,8)})", "2020-01-01", "P1M", "~every(P1Y; {[1999-06-01,1999-09-01)})"),
        ("{[0,3)} & every(2; {[0,1)})", "2021-01-31", "P1M", "{[2021-01-31,2021-02-28),[2021-03-31,2021-04-30)}"),
        ("{[0,1),[31,32)}", "2021-01-01", "P1D", "{[2021-01-01,2021-03-01)} & every(P1M; {[2021-01-01,2021-01-02)})"),
    ],
)
def test_conversions(numeric, origin, unit, calendar):
    assert alone(numeric).to_calendar(origin, unit) == alone(calendar)
    assert alone(calendar).to_numeric(origin, unit, keep_mapping=False) == alone(numeric)


@pytest.mark.parametrize(
    ("lifetime", "method", "arguments", "error", "reason"),
    [
        (1, "to_calendar", (), tm.TimeError, "give both"),
        (1, "to_calendar", ("2020-01-01",), tm.TimeError, "give both"),
        (1, "to_calendar", ("2020-01-01", 1), tm.TimeError, "a unit is"),
        (1, "to_calendar", (0, "P1D"), tm.TimeError, "an origin is"),
        (1_600_000_000_000, "to_calendar", ("1970-01-01", "PT1S"), tm.TimeError, "is PT1S its unit"),
        (1e-7, "to_calendar", ("1970-01-01", "PT1S"), tm.TimeError, "microseconds"),
        (0.5, "to_calendar", ("1970-01-01", "P1M"), tm.TimeError, "months"),
        (1, "to_numeric", ("1970-01-01", "P1D"), tm.TimelineError, "already"),
        (datetime(2020, 1, 1, 8), "to_numeric", ("1970-01-01", "P1D"), tm.TimeError, "smaller unit"),
        (date(2020, 1, 2), "to_numeric", ("1970-01-01", "P1M"), tm.TimeError, "smaller unit"),
        ("every(P1M; {[2021-01-01,2021-01-02)})", "to_numeric", ("1970-01-01", "P1D"), tm.NeedsWindowError, "window"),
    ],
)
def test_what_is_not_exact_is_an_error(lifetime, method, arguments, error, reason):
    with pytest.raises(error, match=reason):
        getattr(alone(lifetime), method)(*arguments)
