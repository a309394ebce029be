"""The writers' short cuts spell what the plain functions spell."""

from hypothesis import given
from hypothesis import strategies as st

from temporal_models.export.spelling import spell, spell_instant, spell_number, spelling_of
from temporal_models.time.instants import FIRST, LAST, SECOND, format_instant
from temporal_models.time.numbers import parse_number


@given(st.integers(FIRST, LAST), st.sampled_from([1, 1000, SECOND]))
def test_an_instant(micros, unit):
    micros -= micros % unit
    assert spell_instant(micros) == format_instant(micros, dates=False)


@given(st.integers() | st.decimals(allow_nan=False, allow_infinity=False))
def test_a_number_is_read_back(number):
    assert parse_number(spell_number(number)) == number


@given(st.lists(st.floats()) | st.lists(st.booleans() | st.integers()))
def test_a_column_of_values(values):
    assert list(map(spelling_of(values), values)) == list(map(spell, values))
