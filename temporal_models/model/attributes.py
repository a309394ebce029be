"""The attributes of one element: untimed or timed values in, histories out."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
from numbers import Real
from typing import TYPE_CHECKING, Annotated, Any, Final

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import CoreSchema, InitErrorDetails, ValidationError, core_schema

from temporal_models.diagnostics.text import quote
from temporal_models.model.errors import code_of, coded
from temporal_models.model.value_types import conform
from temporal_models.time.frozen import EMPTY, FrozenMap
from temporal_models.time.history import (
    STATED,
    History,
    dump_rows,
    from_entries,
    from_rows,
    from_stated,
    rows_schema,
    value_schema,
)
from temporal_models.time.lifetime import ALWAYS, Interval, Lifetime, validate_lifetime
from temporal_models.time.literals import is_literal
from temporal_models.time.numbers import SCIENTIFIC
from temporal_models.time.overlay import Entry, overlay
from temporal_models.time.values import freeze, from_json, identity

Convert = Callable[[Any], Any]

Histories = Mapping[str, History[Any]]
"""The attributes of one element, by name."""

SCALARS: Final = frozenset({str, int, float, bool})
"""The types whose values need neither freezing nor checking."""
_ROW: Final = frozenset({"lifetime", "value"})  # as `model_dump` writes a history
_TOO_DEEP: Final = "the value contains itself, or is nested too deeply"
_STARTS_AS_A_TIME: Final = re.compile(r"[0-9]{4}-[0-9]{2}|[+-]?inf(inity)?$", re.IGNORECASE)


def checked_value(value: Any) -> Any:
    """The frozen form of a value, or a `ValueError` if no attribute can hold it."""
    return value if type(value) in SCALARS else conform(freeze(value), "any")


def to_history(value: Any, convert: Convert | None = None) -> History[Any]:
    """The history that a user's value stands for.

    A mapping from lifetimes, or a list of (lifetime, value) pairs, is timed. Anything else holds always. One lifetime
    among the keys is enough, so that a slip in another is an error and does not make the whole a map.
    """
    if isinstance(value, History):
        entries = value.items()
        if all(type(held) in SCALARS for _, held in entries):
            return value
        converted = [(when, (convert or freeze)(held)) for when, held in entries]
        is_same = all(identity(new[1]) == identity(old[1]) for new, old in zip(converted, entries, strict=True))
        return value if is_same else from_entries(overlay(converted) if len(entries) > 1 else tuple(converted))
    convert = convert or checked_value
    try:
        if isinstance(value, Mapping):
            if any(map(_is_lifetime, value)):
                return _timed(value.items(), convert)
        elif isinstance(value, list) and all(map(_is_pair, value)) and any(_is_lifetime(pair[0]) for pair in value):
            return _timed(value, convert)
        return from_entries(((ALWAYS, convert(value)),))
    except RecursionError:
        raise ValueError(_TOO_DEEP) from None


def given_history(value: Any, convert: Convert | None = None) -> History[Any]:
    """`to_history` for what a user passes in, which may also be the rows of a dump.

    Without `convert`, the values in rows are in the tagged form that `to_json` gives.
    """
    rows = value if type(value) is list else [value]
    if type(value) in SCALARS or not any(map(_resembles_a_row, rows)):
        return to_history(value, convert)
    try:
        return from_rows([_validated(row, convert or _decoded) for row in rows])
    except RecursionError:
        raise ValueError(_TOO_DEEP) from None


def history_with_gaps(entries: Sequence[Entry]) -> History[Any]:
    """Lay entries over one another, where `None` leaves its time without a value."""
    return from_entries(tuple(entry for entry in overlay(entries) if entry[1] is not None))


def _timed(pairs: Iterable[tuple[Any, Any]], convert: Convert) -> History[Any]:
    entries = [(validate_lifetime(when), None if value is None else convert(value)) for when, value in pairs]
    return history_with_gaps(entries) if any(value is None for _, value in entries) else from_stated(entries)


def _is_lifetime(key: object) -> bool:
    if isinstance(key, str):
        return key.startswith(("{[", "{(")) or (is_literal(key) and all(map(_is_bound, _bounds(key))))
    if isinstance(key, Lifetime | Interval):
        return True
    return isinstance(key, tuple) and len(key) == 2 and all(map(_is_bound, key))


def _bounds(literal: str) -> list[str | None]:
    """Numbers count as bounds in a literal such as "[1,3)", though the pair ("1", "3") is more likely two ids."""
    parts = (part.strip(' "{}[]()') for part in literal.split(","))
    return [part for part in parts if part and not SCIENTIFIC.fullmatch(part)]


def _is_bound(item: object) -> bool:
    if isinstance(item, str):
        return _STARTS_AS_A_TIME.match(item) is not None
    return item is None or (isinstance(item, Real | Decimal | date) and not isinstance(item, bool))


def _is_pair(item: object) -> bool:
    return isinstance(item, tuple) and len(item) == 2


def _resembles_a_row(item: object) -> bool:
    """Whether a dict is meant as `{"lifetime": ..., "value": ...}`, though it may misspell a key or lack one."""
    if type(item) is not dict:
        return False
    if item.keys() == _ROW:
        return True
    times = [value for key, value in item.items() if _is_nearly(key, "lifetime")]
    return bool(times) and (any(map(_is_lifetime, times)) or any(_is_nearly(key, "value") for key in item))


def _is_nearly(key: object, word: str) -> bool:
    return isinstance(key, str) and abs(len(key) - len(word)) <= 2 and _are_alike(key.lower(), word)


@lru_cache(maxsize=256)
def _are_alike(key: str, word: str) -> bool:
    from difflib import SequenceMatcher

    return SequenceMatcher(None, key, word).ratio() >= 0.75


def _validated(row: Any, convert: Convert) -> dict[str, Any]:
    if type(row) is not dict or (row.keys() != _ROW and row.keys() - {STATED} != _ROW):
        found = f"the keys {', '.join(map(quote, list(row)[:5]))}" if isinstance(row, dict) else quote(row)
        advice = "for a map with such keys, use History.constant or a row that holds it"
        raise ValueError(f'a timed value has the keys "lifetime" and "value", not {found}; {advice}')
    return {"lifetime": validate_lifetime(row["lifetime"]), "value": convert(row["value"]), STATED: row.get(STATED)}


def _decoded(value: Any) -> Any:
    return value if type(value) in SCALARS else conform(from_json(value), "any")


def validate_attributes(given: Any) -> Mapping[str, History[Any]]:
    """The histories of a mapping from names to untimed or timed values. `None` is no value."""
    if not isinstance(given, Mapping):
        raise coded("bad-value", "attributes are a mapping from names to values")
    histories, errors = {}, []
    for name, value in given.items():
        try:
            if not isinstance(name, str):
                raise ValueError("the name of an attribute is text")
            if value is not None:
                histories[name] = given_history(value)
        except ValueError as error:
            errors.append(InitErrorDetails(type=coded(code_of(error), str(error)), loc=(str(name),), input=value))
    if errors:
        raise ValidationError.from_exception_data("attributes", errors)
    return frozen_attributes(histories)


def frozen_attributes(histories: Mapping[str, History[Any]]) -> Mapping[str, History[Any]]:
    """The histories as an element holds them: immutable, and without those that have no value."""
    kept = {name: history for name, history in histories.items() if history.items()}
    return FrozenMap(kept) if kept else EMPTY


class _Histories:
    """Tells Pydantic how attributes are validated, dumped and described. Python and JSON input mean the same."""

    @staticmethod
    def __get_pydantic_core_schema__(source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        rows = rows_schema(handler.generate_schema(Lifetime), value_schema())
        dump = core_schema.wrap_serializer_function_ser_schema(
            partial(dump_rows, lambda value: value), schema=rows, info_arg=True
        )
        dumped = core_schema.dict_schema(core_schema.str_schema(), {**rows, "serialization": dump})
        return core_schema.no_info_wrap_validator_function(lambda given, _: validate_attributes(given), dumped)

    @staticmethod
    def __get_pydantic_json_schema__(schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        described = handler(schema)
        if handler.mode == "validation":
            untimed = {"description": "A value for the whole lifetime, an object from lifetimes to values, or null."}
            described["additionalProperties"] = {"anyOf": [described["additionalProperties"], untimed]}
        return described


if TYPE_CHECKING:
    Attributes = Mapping[str, History[Any]]
else:
    Attributes = Annotated[Mapping[str, History], _Histories]
