"""The temporal constraints, against a check of each instant."""

from typing import Annotated

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

import temporal_models as tm

TIMES = [step / 2 for step in range(-2, 27)]  # every bound, and every gap between two bounds
BOUND = st.integers(0, 12) | st.none()


def interval(bounds, start_closed, end_closed):
    start, end = bounds if None in bounds else sorted(bounds)
    return tm.Lifetime.interval(start, end, start_closed=start_closed, end_closed=end_closed)


FINITE = st.lists(st.builds(interval, st.tuples(BOUND, BOUND), st.booleans(), st.booleans()), min_size=1, max_size=3)
RECURRING = st.builds(
    lambda start, every: tm.Lifetime((start, start + 1)).recur(every, count=3), st.integers(0, 3), st.integers(2, 4)
)
LIFETIMES = FINITE.map(tm.Lifetime.union_of) | RECURRING


class Holder(tm.Node):
    badge: Annotated[tm.History[str] | None, tm.Throughout(), tm.UniqueAtOnce()] = None


def schema_for(most):
    class Link(tm.Edge):
        target: Annotated[str, tm.Ref(tm.Node, max_at_once=most)]

    return tm.TemporalGraph[tm.Node, Link]


SCHEMAS = {most: schema_for(most) for most in (1, 2, 3)}


def found(schema, graph):
    try:
        schema.model_validate(graph)
    except ValidationError as error:
        return sorted((each["type"], each["loc"][1]) for each in error.errors())
    return []


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(
    st.lists(
        st.tuples(LIFETIMES.filter(bool), st.lists(st.tuples(LIFETIMES, st.sampled_from("XY")), max_size=3)), max_size=4
    )
)
def test_gaps_and_shared_values(drawn):
    nodes = [
        tm.Node(id=str(index), lifetime=life, attributes={"badge": tm.History(values)})
        for index, (life, values) in enumerate(drawn)
    ]
    held = [
        {t: next((value for when, value in reversed(values) if t in when), None) for t in TIMES if t in life}
        for life, values in drawn
    ]
    expected = [("value-gap", i) for i, own in enumerate(held) if None in own.values() and any(own.values())]
    expected += [
        ("not-unique", i)
        for i, own in enumerate(held)
        if any(value and other.get(t) == value for t, value in own.items() for other in held[:i])
    ]
    assert found(tm.TemporalGraph[Holder], tm.TemporalGraph(nodes=nodes)) == sorted(expected)


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(st.sampled_from([1, 2, 3]), st.lists(st.tuples(st.sampled_from("aab"), LIFETIMES), max_size=9))
def test_edges_at_once(most, drawn):
    edges = [tm.Edge(source="a", target=target, lifetime=life) for target, life in drawn]
    expected = [
        ("too-many-edges", i)
        for i, (target, life) in enumerate(drawn)
        if any(t in life and sum(end == target and t in other for end, other in drawn[:i]) >= most for t in TIMES)
    ]
    assert found(SCHEMAS[most], tm.TemporalGraph(nodes=[tm.Node(id="a"), tm.Node(id="b")], edges=edges)) == expected


def test_endless_shifts_that_take_turns_never_meet():
    day, night = tm.Lifetime((0, 12)).recur(24), tm.Lifetime((12, 24)).recur(24)
    edges = [tm.Edge(source="a", target="a", lifetime=life) for life in (day, night, (1_000_000, 1_000_001))]
    with pytest.raises(ValidationError, match=r"during \{\[1000000,1000001\)\}") as caught:
        SCHEMAS[1](nodes=[tm.Node(id="a")], edges=edges)
    assert [each["loc"] for each in caught.value.errors()] == [("edges", 2, "target")]
