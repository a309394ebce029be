"""The values that a history holds: immutable, told apart by type, and exact in JSON."""

import enum
import math
from collections.abc import Callable, Hashable, Mapping, Set
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, Final

from temporal_models.time.frozen import FrozenMap
from temporal_models.time.numbers import parse_number
from temporal_models.time.work import spend


class Markup(str):
    """A value that is XML, as yEd keeps inside GraphML data. Any other string is written as text."""

    __slots__ = ()


class Null(enum.Enum):
    """A value that is present and says "nothing", as Gradoop's null property does."""

    NULL = "null"

    def __repr__(self) -> str:
        return "NULL"


NULL: Final = Null.NULL
"""The value that is present and says "nothing", as Gradoop's null does. `None` means that there is no value."""

_SCALARS: Final = frozenset({bool, int, float, str, Markup, Decimal, date, time, datetime, Null})
_COLLECTIONS: Final = frozenset({tuple, frozenset, FrozenMap})
_TOO_FINE: Final = "{} has digits below the microsecond, which a value cannot keep; round it, or give it as text"
_LARGEST_JSON_INTEGER: Final = 2**53 - 1  # JavaScript and jq round larger ones


def freeze(value: Any) -> Any:
    """The immutable form of a value: lists become tuples, sets frozensets, and numpy's scalars Python's own."""
    if type(value) in _SCALARS:
        if type(value) is Decimal and not value.is_finite():
            raise ValueError(f"a Decimal value is finite; use a float for {value}")
        return value
    if value is None:
        return NULL
    if isinstance(value, list | tuple):
        return tuple(map(freeze, value))
    if isinstance(value, Set):
        return frozenset(map(freeze, value))
    if isinstance(value, Mapping):
        return FrozenMap({freeze(key): freeze(item) for key, item in value.items()})
    if isinstance(value, enum.Enum):
        return freeze(value.value)
    if type(value).__module__ == "numpy" and hasattr(value, "dtype") and value.dtype.kind in "Mm":
        return tuple(map(freeze, value)) if value.ndim else _numpy_time(value[()])
    if hasattr(value, "tolist"):
        return freeze(value.tolist())
    if isinstance(value, datetime):
        if value != value:  # pandas' NaT
            return NULL
        if getattr(value, "nanosecond", 0):
            raise ValueError(_TOO_FINE.format(value))
        return datetime.combine(value.date(), value.timetz())
    for builtin in (int, float, str):
        if isinstance(value, builtin):
            return builtin(value)
    raise ValueError(f"a {type(value).__name__} cannot be an attribute value")


def _numpy_time(value: Any) -> Any:
    """A numpy time as a date or a datetime. numpy itself gives a bare count for what those cannot hold."""
    if value.dtype.kind == "m":
        raise ValueError("a timedelta64 cannot be an attribute value")
    if type(value.item()) is not int:
        return freeze(value.item())
    rounded = value.astype("datetime64[us]")
    if type(rounded.item()) is int or not value.dtype.name.endswith("s]"):
        raise ValueError(f"{value} is outside the years 1 to 9999")
    if rounded != value:
        raise ValueError(_TOO_FINE.format(value))
    return rounded.item()


def thaw(value: Any) -> Any:
    """A frozen value in the built-in types that an annotation such as `list[int] | None` expects."""
    if type(value) is tuple:
        return [thaw(item) for item in value]
    if type(value) is FrozenMap:
        return {key: thaw(item) for key, item in value.items()}
    return None if value is NULL else set(value) if type(value) is frozenset else value


def identity(value: Any) -> Hashable:
    """A key that is equal for the same value. Unlike `==` it keeps 1, 1.0 and True apart, and NaN equals NaN."""
    kind: Any = type(value)
    if kind is float:
        return kind, value if value == value else "nan"
    if kind not in _COLLECTIONS:
        return kind, value
    spend(1 + len(value) // 16)  # one long default can be met on every element
    if kind is tuple:
        return kind, tuple(map(identity, value))
    if kind is frozenset:
        return kind, frozenset(map(identity, value))
    return kind, frozenset((identity(key), identity(item)) for key, item in value.items())


def to_json(value: Any) -> Any:
    """What JSON holds natively stays so. Anything else becomes `{"type": ..., "value": ...}`."""
    kind = type(value)
    if kind is str or kind is bool:
        return value
    if kind is int:
        return value if abs(value) <= _LARGEST_JSON_INTEGER else _tagged("integer", f"{Decimal(value):f}")
    if kind is float:
        return value if math.isfinite(value) else _tagged("float", repr(value))
    if kind is Null:
        return None
    if kind is tuple:
        return [to_json(item) for item in value]
    if kind is frozenset:
        return _tagged("set", sorted(map(to_json, value), key=repr))
    if kind is FrozenMap:
        return _tagged("map", [[to_json(key), to_json(item)] for key, item in value.items()])
    if kind is Decimal or kind is Markup:
        return _tagged(kind.__name__.lower(), str(value))
    return _tagged(kind.__name__, value.isoformat())


def _tagged(tag: str, value: object) -> dict[str, object]:
    return {"type": tag, "value": value}


def _exact(text: str) -> Decimal:
    parse_number(text, digits=100_000, exponent=100_000)
    return Decimal(text)


_FROM_TAG: Final[dict[str, Callable[[Any], Any]]] = {
    "integer": lambda text: int(_exact(text)),
    "float": float,
    "decimal": _exact,
    "markup": Markup,
    "date": date.fromisoformat,
    "time": time.fromisoformat,
    "datetime": datetime.fromisoformat,
    "set": lambda items: frozenset(map(from_json, items)),
    "map": lambda pairs: FrozenMap({from_json(key): from_json(item) for key, item in pairs}),
}


def from_json(data: Any) -> Any:
    """The inverse of `to_json`. A value that is already frozen passes through."""
    if type(data) is list:
        return tuple(map(from_json, data))
    if type(data) is not dict:
        return freeze(data)
    try:
        if data.keys() == {"type", "value"}:
            return _FROM_TAG[data["type"]](data["value"])
    except (KeyError, TypeError):
        pass
    raise ValueError(f'an object that stands for a value has a "value" and a "type" of {", ".join(_FROM_TAG)}')
