import json
import pickle
from datetime import date
from decimal import Decimal

import jsonschema
import pydantic
import pytest
from hypothesis import given
from hypothesis import strategies as st

from temporal_models import History, Lifetime, TimelineError
from temporal_models.time.history import part_within
from tests.time.pointwise import HALVES, members, modelled

entries = st.lists(st.tuples(modelled(), st.integers(0, 11)), max_size=14)


def history_of(written):
    return History([(lifetime, value) for (lifetime, _), value in written])


def last_wins(written):
    return {t: value for (_, inside), value in written for t in inside}


def table(history):
    return {t: value for t in HALVES if (value := history.at(t)) is not None}


@given(entries)
def test_the_last_entry_wins(written):
    history, expected = history_of(written), last_wins(written)
    assert table(history) == expected
    assert members(history.lifetime) == expected.keys()
    assert sorted(history.values()) == sorted(set(expected.values()))
    for lifetime, value in history.items():
        assert members(lifetime) == {t for t in expected if expected[t] == value}


@given(entries, modelled())
def test_windows_and_edits(written, pair):
    window, inside = pair
    history, expected = history_of(written), last_wins(written)
    assert table(history.within(window)) == {t: value for t, value in expected.items() if t in inside}
    assert table(history.set(window, 99)) == expected | dict.fromkeys(inside, 99)


@given(entries)
def test_equal_histories_are_equal_values(written):
    history = history_of(written)
    reordered = History(reversed(history.items()))
    assert (reordered, hash(reordered), reordered.items()) == (history, hash(history), history.items())
    assert pickle.loads(pickle.dumps(history)) == history


def test_a_long_history_is_searched_by_bisection():
    history = History([((n, n + 1), n) for n in range(0, 100, 2)])
    assert [history.at(t) for t in (-1, 0, 1, 50.5, 98, 99)] == [None, 0, None, 50, 98, None]
    with pytest.raises(TimelineError):
        history.at(date(2020, 1, 1))


def test_values_of_different_types_stay_apart():
    history = History([((0, 1), 1), ((1, 2), 1.0), ((2, 3), True), ((3, 4), float("nan")), ((4, 5), float("nan"))])
    assert [str(lifetime) for lifetime, _ in history.items()] == ["{[0,1)}", "{[1,2)}", "{[2,3)}", "{[3,5)}"]


class Contract(pydantic.BaseModel):
    valid: Lifetime
    salary: History[int]
    notes: History = History()


@given(modelled(), entries)
def test_fields_of_a_users_model_survive_json(pair, written):
    contract = Contract(valid=pair[0], salary=history_of(written))
    text = contract.model_dump_json()
    assert Contract.model_validate_json(text) == contract
    assert Contract.model_validate(contract.model_dump()) == contract
    for mode in ("validation", "serialization"):
        jsonschema.validate(json.loads(text), Contract.model_json_schema(mode=mode))


def test_untyped_values_and_recurrences_survive_json():
    shifts = Lifetime((0, 8)).recur(24, count=3)
    notes = History({(0, 1): Decimal("0.10"), (1, 2): date(2020, 1, 1), (2, 3): [1, "a"]})
    contract = Contract(valid=shifts, salary={"{(,)}": 0, Lifetime((0, 8)).recur(24): 9}, notes=notes)
    again = Contract.model_validate_json(contract.model_dump_json())
    assert again == contract
    assert again.valid.is_recurrent


@pytest.mark.parametrize(
    ("fields", "place"),
    [({"valid": "{[2,1)}"}, "valid"), ({"valid": object()}, "valid"), ({"salary": {"{[1,2)}": "much"}}, "salary")],
)
def test_a_bad_field_is_a_validation_error(fields, place):
    with pytest.raises(pydantic.ValidationError) as caught:
        Contract(**{"valid": (1, 2), "salary": {}} | fields)
    assert caught.value.errors()[0]["loc"][0] == place


def test_the_json_schema_knows_the_type_of_the_values():
    with pytest.raises(jsonschema.ValidationError):
        row = {"lifetime": "{[1,2)}", "value": "much"}
        jsonschema.validate({"valid": "{}", "salary": [row]}, Contract.model_json_schema())


@pytest.mark.parametrize(
    ("item_type", "value", "written"),
    [
        (int | None, None, None),
        (list[list[str | None]], [["a", None]], [["a", None]]),
        (tuple[int, int], (1, 2), [1, 2]),
        (set[int], {1}, [1]),
        (dict[str, list[int]], {"a": [1]}, {"a": [1]}),
        (Decimal, Decimal("0.10"), "0.10"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_any_declared_type_of_value_survives_json(item_type, value, written):
    adapter = pydantic.TypeAdapter(History[item_type])
    history = adapter.validate_python({"[1,2)": value})
    assert json.loads(adapter.dump_json(history)) == [{"lifetime": "{[1,2)}", "value": written}]
    assert adapter.validate_json(adapter.dump_json(history)) == adapter.validate_python(history) == history


@pytest.mark.parametrize("item_type", [int, str])
def test_none_fits_only_a_type_that_allows_it(item_type):
    with pytest.raises(pydantic.ValidationError):
        pydantic.TypeAdapter(History[item_type]).validate_python({"[1,2)": None})


def test_none_is_no_lifetime():
    with pytest.raises(pydantic.ValidationError, match="None is not a time"):
        Contract(valid=None, salary={})
    with pytest.raises(TypeError):
        Lifetime.point(None)


def test_a_whole_number_that_other_json_readers_would_round_is_tagged():
    history = History({(0, 1): 2**53 - 1, (1, 2): -(2**53)})
    rows = json.loads(pydantic.TypeAdapter(History).dump_json(history))
    assert [row["value"] for row in rows] == [2**53 - 1, {"type": "integer", "value": "-9007199254740992"}]


def test_a_recurrent_entry_with_no_time_is_no_part_of_equality():
    first, second = (Lifetime(date(2020, 1, day)).recur("P1M") for day in (1, 15))
    history = History([(first, "a"), (first & second, "never")])
    assert (history, hash(history)) == (History({first: "a"}), hash(History({first: "a"})))


@given(modelled())
def test_the_indexed_part_is_the_part_within(window):
    history = History([((start, start + 1), start % 11) for start in range(-14, 14) if start % 5])
    assert part_within(history, window[0]).items() == history.within(window[0]).items()
