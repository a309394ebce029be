"""The attributes of one element: plain or timed values in, histories out."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING, Annotated, Any, Final

from pydantic import AfterValidator, BeforeValidator

from temporal_models.model.value_types import conform
from temporal_models.time.frozen import EMPTY, FrozenMap
from temporal_models.time.history import History, from_entries, from_stated
from temporal_models.time.lifetime import ALWAYS, Interval, Lifetime, is_unstated, validate_lifetime
from temporal_models.time.literals import is_literal
from temporal_models.time.numbers import SCIENTIFIC
from temporal_models.time.overlay import Entry, overlay
from temporal_models.time.values import freeze

_ROW: Final = frozenset({"lifetime", "value"})  # as `model_dump` writes a history
_STATED: Final = "stated"
"""In a dump, marks a value that states all time. Unlike a plain one, it may outlive its owner."""
_STARTS_AS_A_TIME: Final = re.compile(r"[0-9]{4}-[0-9]{2}|[+-]?inf(inity)?$", re.IGNORECASE)


def to_history(value: Any) -> History[Any]:
    """A plain value holds always. A mapping from lifetimes, or a list of (lifetime, value) pairs, is timed.

    One lifetime among the keys is enough, so that a slip in another is an error and does not make the whole a map.
    """
    if isinstance(value, History):
        return value
    try:
        if isinstance(value, Mapping):
            if any(map(_is_lifetime, value)):
                return _timed(value.items())
        elif isinstance(value, list) and all(map(_is_pair, value)) and any(_is_lifetime(pair[0]) for pair in value):
            return _timed(value)
        return from_entries(((ALWAYS, _checked(value)),))
    except RecursionError:
        raise ValueError("the value contains itself, or is nested too deeply") from None


def history_with_gaps(entries: Sequence[Entry]) -> History[Any]:
    """Lay entries over one another, where `None` leaves its time without a value."""
    return from_entries(tuple(entry for entry in overlay(entries) if entry[1] is not None))


def _timed(pairs: Iterable[tuple[Any, Any]]) -> History[Any]:
    entries = [(validate_lifetime(when), None if value is None else _checked(value)) for when, value in pairs]
    return history_with_gaps(entries) if any(value is None for _, value in entries) else from_stated(entries)


def _checked(value: Any) -> Any:
    return conform(freeze(value), "any")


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


class _Histories:
    """Skips Pydantic's work on each entry of a `History`, which is valid by construction."""

    @staticmethod
    def __get_pydantic_core_schema__(source: Any, handler: Any) -> Any:
        from pydantic_core import core_schema

        schema = handler(source)
        return core_schema.json_or_python_schema(
            json_schema=core_schema.no_info_wrap_validator_function(_from_dump, schema["json_schema"]),
            python_schema=core_schema.no_info_wrap_validator_function(_keep_history, schema["python_schema"]),
            serialization=core_schema.wrap_serializer_function_ser_schema(_to_dump, schema=schema, when_used="json"),
        )


def _keep_history(value: Any, validate: Any) -> Any:
    is_dumped = type(value) is list and value and all(map(_is_row, value))
    return _from_dump(value, validate) if is_dumped else to_history(value)


def _is_row(row: object) -> bool:
    return type(row) is dict and row.keys() - {_STATED} == _ROW


def _to_dump(history: History[Any], dump: Any) -> Any:
    rows = dump(history)
    return [row | {_STATED: True} for row in rows] if _states_all_time(history) else rows


def _from_dump(rows: Any, validate: Any) -> Any:
    history = validate(rows)
    if _states_all_time(history) and not any(row.get(_STATED) for row in rows):
        return from_entries(((ALWAYS, history.values()[0]),))
    return history


def _states_all_time(history: History[Any]) -> bool:
    return any(not is_unstated(held) and not held.is_recurrent and held == ALWAYS for held, _ in history.items())


def _without_none(values: Any) -> Any:
    if isinstance(values, Mapping) and any(value is None for value in values.values()):
        return {name: value for name, value in values.items() if value is not None}
    return values


def frozen_attributes(histories: Mapping[str, History[Any]]) -> Mapping[str, History[Any]]:
    """An attribute with no value at any time is absent."""
    kept = {name: history for name, history in histories.items() if history.items()}
    return FrozenMap(kept) if kept else EMPTY


if TYPE_CHECKING:
    Attributes = Mapping[str, History[Any]]
else:
    Attributes = Annotated[
        dict[str, Annotated[History, _Histories]], BeforeValidator(_without_none), AfterValidator(frozen_attributes)
    ]
