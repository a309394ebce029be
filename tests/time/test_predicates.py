import pickle
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

import temporal_models as tm
from tests.oracles import gradoop_lifetime, gradoop_predicate, gradoop_table

INF = float("inf")
FORMULAS = {
    tm.FromTo: lambda f, t, a, b: f < b and t > a,
    tm.Between: lambda f, t, a, b: f <= b and t > a,
    tm.ContainedIn: lambda f, t, a, b: a <= f and t <= b,
    tm.ValidDuring: lambda f, t, a, b: f <= a and b <= t,
    tm.CreatedIn: lambda f, t, a, b: a <= f <= b,
    tm.DeletedIn: lambda f, t, a, b: a <= t <= b,
    tm.Overlaps: lambda f, t, a, b: max(f, a) < min(t, b),
    tm.Precedes: lambda f, t, a, b: f <= a and t <= a,
    tm.Succeeds: lambda f, t, a, b: f >= a and f >= b,
}
BOUNDS = (-INF, 0, 1, 2, 3, INF)
INTERVALS = [(f, t) for f in BOUNDS for t in BOUNDS if f < t]


def test_gradoops_table(shared):
    rows = gradoop_table(shared, "## 1.")
    assert len(rows) == 17
    for row in rows:
        predicate = gradoop_predicate(row.pop("predicate"))
        assert {text: str(int(predicate.matches(gradoop_lifetime(text)))) for text in row} == row, predicate


@pytest.mark.parametrize("kind", FORMULAS)
def test_on_half_open_intervals_each_is_gradoops_formula(kind):
    for f, t in INTERVALS:
        for a in BOUNDS:
            assert tm.AsOf(a).matches((f, t)) == (f <= a < t)
            for b in BOUNDS:
                assert kind(a, b).matches((f, t)) == FORMULAS[kind](f, t, a, b), (f, t, a, b)


@pytest.mark.parametrize(
    ("predicate", "matching", "other"),
    [
        (tm.AsOf(3), "[3,3]", "(3,4)"),
        (tm.AsOf(3), "[1,3]", "[1,3)"),
        (tm.FromTo(3, 5), "[3,3]", "[5,5]"),
        (tm.Between(3, 5), "[5,5]", "(5,6)"),
        (tm.Overlaps(3, 5), "[1,3]", "[5,5]"),
        (tm.ContainedIn(3, 5), "[5,5]", "[5,6)"),
        (tm.ValidDuring(3, 5), "[3,5)", "(3,5]"),
        (tm.ValidDuring(3, 5), "{[3,4),[4,5)}", "{[3,4),(4,5)}"),
        (tm.Precedes(3, 5), "[1,3)", "[1,3]"),
        (tm.Succeeds(3, 5), "[5,5]", "[4,6)"),
        (tm.CreatedIn(3, 5), "{[0,1),[4,9)}", "{[0,4),[6,9)}"),
        (tm.DeletedIn(3, None), "[0,)", "[0,2]"),
        (tm.AsOf(0.3), "[0.3,0.3]", "[0.1,0.3)"),
        (tm.AsOf("2024-03-05"), date(2024, 3, 5), date(2024, 3, 4)),
    ],
)
def test_closed_ends_are_members_and_each_interval_counts(predicate, matching, other):
    assert predicate.matches(matching)
    assert not predicate.matches(other)


def test_only_all_matches_what_is_never_alive():
    assert tm.All().matches("{}")
    assert not any(kind(None, None).matches("{}") for kind in FORMULAS)


def test_the_timelines_do_not_mix():
    for predicate in (tm.AsOf(3), tm.CreatedIn(1, 2)):
        with pytest.raises(tm.TimelineError):
            predicate.matches(date(2024, 1, 1))
    with pytest.raises(tm.TimelineError):
        tm.Between(1, "2024-01-01")


@given(st.sampled_from([*FORMULAS]), st.sampled_from([None, 1, 2.5]))
def test_predicates_are_values(kind, start):
    predicate = kind(start, 4)
    assert pickle.loads(pickle.dumps(predicate)) == predicate == eval(repr(predicate), vars(tm.time.predicates))
    assert len({predicate, kind(start, 4), kind(start, 5), tm.All()}) == 3


@pytest.mark.parametrize("first", ["[0,2)", "(0,2]", "[0,0]", "{[0,1),(1,2]}", "[0,3)"])
@pytest.mark.parametrize(("direction", "count"), [("right", None), ("left", None), ("both", None), ("right", 10**9)])
@pytest.mark.parametrize("gaps", [False, True])
def test_a_recurrence_answers_as_its_pieces_would(first, direction, count, gaps):
    rule = tm.Lifetime(first).recur(3, direction=direction, count=count)
    rule = ~rule if gaps else rule
    pieces = rule & tm.Lifetime((-30, 30))
    far = map(tm.Lifetime, [(None, -30), (30, None), (10**10, None)])
    pieces = tm.Lifetime.union_of([pieces, *(each for each in far if each <= rule)])
    times = (-INF, -4, -1, 0, 1, 2, 7, INF)
    for a in times:
        assert tm.AsOf(a).matches(rule) == tm.AsOf(a).matches(pieces)
        for kind in FORMULAS:
            for b in times:
                assert kind(a, b).matches(rule) == kind(a, b).matches(pieces), (kind, a, b)


def test_unbounded_questions_about_an_endless_recurrence():
    ahead, behind = (tm.Lifetime((0, 1)).recur(3, direction=direction) for direction in ("right", "left"))
    for rule in (ahead, behind):
        assert all(kind(None, None).matches(rule) for kind in (tm.FromTo, tm.CreatedIn, tm.DeletedIn, tm.ContainedIn))
        assert not any(each.matches(rule) for each in (tm.ValidDuring(0, None), tm.ValidDuring(None, 0), tm.AsOf(-INF)))
        assert not any(kind(end, end).matches(rule) for kind in (tm.CreatedIn, tm.DeletedIn) for end in (INF, -INF))
    assert tm.Succeeds(0, 10**15).matches(ahead)
    assert tm.Precedes(-(10**15), 0).matches(behind)
    assert not tm.ContainedIn(None, 0).matches(ahead)
    assert tm.CreatedIn(1, 10**15).matches(ahead)


@pytest.mark.parametrize("predicate", [tm.AsOf(1_600_000_000_500), tm.FromTo(None, 1_600_000_000_500)], ids=repr)
def test_milliseconds_on_calendar_time_are_told_their_instant(predicate):
    with pytest.raises(tm.TimelineError, match=r'milliseconds since 1970, write "2020-09-13T12:26:40\.5') as raised:
        predicate.matches(date(2020, 9, 13))
    assert tm.AsOf(str(raised.value).split('"')[1]).matches(date(2020, 9, 13))


def test_a_date_on_numeric_time_is_told_to_be_a_number():
    with pytest.raises(tm.TimelineError, match="give numbers"):
        tm.AsOf("2020-01-01").matches((1, 2))
