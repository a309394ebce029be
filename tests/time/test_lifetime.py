import decimal
import pickle
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from itertools import pairwise

import pytest
from hypothesis import given

from temporal_models import Interval, Lifetime, TimeError, TimelineError
from tests.time.pointwise import HALVES, covers, members, modelled


@given(modelled(), modelled())
def test_operators_agree_with_sets_of_points(first, second):
    (a, in_a), (b, in_b) = first, second
    assert members(a) == in_a
    assert members(a | b) == in_a | in_b
    assert members(a & b) == in_a & in_b
    assert members(a - b) == in_a - in_b
    assert members(~a) == set(HALVES) - in_a
    assert (a <= b, a < b, a >= b, a > b) == (in_a <= in_b, in_a < in_b, in_a >= in_b, in_a > in_b)
    assert (a == b, a.isdisjoint(b), bool(a)) == (in_a == in_b, in_a.isdisjoint(in_b), bool(in_a))


@given(modelled(), modelled())
def test_equal_sets_are_equal_values(first, second):
    a, b = first[0], second[0]
    rebuilt = (a & b) | (a - b)
    assert (rebuilt, hash(rebuilt), str(rebuilt)) == (a, hash(a), str(a))
    assert ~(a | b) == ~a & ~b


@given(modelled())
def test_pieces_bounds_and_duration(pair):
    lifetime, inside = pair
    pieces = lifetime.intervals()
    assert {t for t in HALVES if any(covers(piece, t) for piece in pieces)} == inside
    for before, after in pairwise(pieces):
        assert before.end < after.start or not (before.end_closed or after.start_closed)
    assert lifetime.is_bounded == inside.isdisjoint({HALVES[0], HALVES[-1]})
    assert lifetime.duration == (sum(t % 1 != 0 for t in inside) if lifetime.is_bounded else None)
    assert members(lifetime.hull()) == {t for t in HALVES if inside and min(inside) <= t <= max(inside)}
    if inside and lifetime.is_bounded:
        assert lifetime.bounds == (min(inside).__floor__(), max(inside).__ceil__())


@given(modelled())
def test_text_and_pickle_give_it_back(pair):
    lifetime = pair[0]
    assert Lifetime.parse(str(lifetime)) == lifetime == pickle.loads(pickle.dumps(lifetime))


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("{[3,5),[1,3)}", "{[1,5)}"),
        ("(7,)", "{(7,)}"),
        ("{[1.50,2e1]}", "{[1.5,20]}"),
        ("{[1,1)}", "{}"),
        ("{[-inf,inf]}", "{(,)}"),
        ((1, None), "{[1,)}"),
        (0.1, "{[0.1,0.1]}"),
        (9007199254740993, "{[9007199254740993,9007199254740993]}"),
        ([(1, 2), "{[2,3]}", 7], "{[1,3],[7,7]}"),
        (Interval(1, 2, False, True), "{(1,2]}"),
        (date(2020, 2, 29), "{[2020-02-29,2020-03-01)}"),
        (("2009-01-09T16:47:07+01:00", None), "{[2009-01-09T15:47:07Z,)}"),
        (datetime(2020, 1, 1, 1, 2, 3, 400), "{[2020-01-01T01:02:03.0004Z,2020-01-01T01:02:03.0004Z]}"),
    ],
)
def test_construction(value, text):
    assert str(Lifetime(value)) == text


@pytest.mark.parametrize("value", ["", "{[1,2)", "{[2,1)}", "{[a,b)}", "{[1,2020-01-01)}", float("nan"), [1, 2], (1,)])
def test_what_is_no_lifetime_is_refused(value):
    with pytest.raises(TimeError):
        Lifetime(value)


def test_timelines_do_not_mix():
    numbers, dates = Lifetime((1, 2)), Lifetime(date(2020, 1, 1))
    for question in (numbers.__and__, numbers.__or__, numbers.__sub__, numbers.__le__, numbers.isdisjoint):
        with pytest.raises(TimelineError):
            question(dates)
    with pytest.raises(TimelineError):
        assert 1 in dates
    assert numbers != dates
    assert dates & Lifetime.always() == dates


def test_calendar_values_come_out_in_utc():
    day = Lifetime(date(2020, 1, 1))
    assert (day.start, day.duration) == (datetime(2020, 1, 1, tzinfo=UTC), timedelta(days=1))


def test_infinity_is_never_a_member():
    assert float("inf") not in Lifetime.always()


def test_the_decimal_context_changes_nothing():
    with decimal.localcontext(prec=2):
        assert Lifetime(("0.001", "1000.002")).duration == Decimal("1000.001")
        assert "123456.789" in Lifetime.point("0.789").recur(1)
        assert Lifetime(("0.125", "0.25")).recur("1.001", count=12345).duration == Decimal("1543.125")


@pytest.mark.parametrize(
    ("printed", "meaning"),
    [
        ("empty", "{}"),
        ('["1850-01-01 00:53:28+00:53:28",)', "{[1850-01-01,)}"),
        ('{["1799-12-31 08:03:52.5-15:56:08",infinity]}', "{[1800-01-01T00:00:00.5Z,)}"),
        ('["0001-12-31 19:03:58-04:56:02 BC","10000-01-01 08:00:00+09")', "{[0001-01-01,9999-12-31T23:00:00Z)}"),
        ("[9999-12-31,10000-01-01)", "{[9999-12-31,9999-12-31T23:59:59.999999Z]}"),
    ],
)
def test_what_postgres_prints_is_read(printed, meaning):
    assert str(Lifetime.parse(printed)) == meaning


@pytest.mark.parametrize("printed", ['["0044-03-15 BC",)', "[2020-01-01,10000-01-01]", "[0000-01-01,)", "[1,NaN)"])
def test_what_only_postgres_can_hold_is_refused(printed):
    with pytest.raises(ValueError, match=r"year 1 to year 9999|NaN"):
        Lifetime.parse(printed)


def test_the_text_for_postgres_has_no_bare_date_and_no_rule():
    day = Lifetime.parse("[2024-03-05,2024-03-06)")
    assert day.to_postgres() == "{[2024-03-05T00:00:00Z,2024-03-06T00:00:00Z)}"
    assert Lifetime((0, 1)).recur(2, count=20_000).to_postgres().startswith("{[0,1),[2,3),")
    with pytest.raises(ValueError, match="window"):
        day.recur("P7D").to_postgres()
