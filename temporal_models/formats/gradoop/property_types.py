"""Which Gradoop type holds a value, and which declaration a set of Gradoop types amounts to."""

import math
import struct
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, Final, cast

from temporal_models.formats.gradoop.records import DOMAINS, GRADOOP_ID, Kind, Property
from temporal_models.model.base import construct_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.value_types import ValueType, family, in_range, item_type
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.values import Markup, Null

_USUAL: Final[dict[type, str]] = {
    Null: "null",
    bool: "boolean",
    int: "long",
    float: "double",
    str: "string",
    Decimal: "bigdecimal",
    date: "localdate",
    time: "localtime",
    datetime: "localdatetime",
}
SCALARS: Final = frozenset({*_USUAL.values(), "short", "int", "float", "gradoopid"})
COLLECTIONS: Final[dict[type, str]] = {tuple: "list", frozenset: "set", FrozenMap: "map"}
_LISTABLE: Final = frozenset({"boolean", "short", "int", "long", "float", "double", "bigdecimal", "string"})
_NARROW_TO_WIDE: Final = ("short", "int", "long", "float", "double", "gradoopid", "string")


def single(number: float) -> float:
    """The shortest decimal that is the same Java float, so that its 2.3 is our 2.3."""
    try:
        packed = struct.pack(">f", number)
    except OverflowError:
        return math.copysign(math.inf, number)
    exact: float = struct.unpack(">f", packed)[0]
    for digits in range(1, 10) if math.isfinite(exact) else ():
        shorter = float(f"{exact:.{digits}g}")
        if abs(shorter) < 3.4028235677973366e38 and struct.pack(">f", shorter) == packed:
            return shorter
    return exact


def type_of(value: Any, preferred: Sequence[str] = (), *, in_csv: bool = False) -> str | None:
    """The first preferred type that holds a value exactly, else the usual one, else `None`."""
    collection = COLLECTIONS.get(type(value))
    if collection is None:
        return _common_type([value], preferred, in_csv)
    columns = [list(value), list(value.values())] if collection == "map" else [list(value)]
    hints = [
        hint.split(":")[1:] for hint in preferred if hint.startswith(collection) and hint.count(":") == len(columns)
    ]
    items = [_common_type(column, [hint[at] for hint in hints], in_csv) for at, column in enumerate(columns)]
    if all(items):
        return ":".join([collection, *map(str, items)])
    return None if in_csv or not all(type_of(item) for column in columns for item in column) else collection


def _common_type(values: Sequence[Any], preferred: Sequence[str], in_csv: bool) -> str | None:
    usual = _USUAL.get(type(values[0])) if values else None
    if usual is None or (in_csv and "" in values):
        return None
    return next((name for name in (*preferred, usual) if all(_holds(name, value) for value in values)), None)


def _holds(name: str, value: Any) -> bool:
    kind = type(value)
    if kind is int:
        return name in ("short", "int", "long") and in_range(value, name)
    if kind is float and name == "float":
        return math.isnan(value) or single(value) == value
    if kind is str:
        return name == "string" or (name == "gradoopid" and bool(GRADOOP_ID.fullmatch(value)))
    return _USUAL.get(kind) == name and getattr(value, "tzinfo", None) is None


def stand_in(value: Any) -> Property | None:
    """What Gradoop sees of a value that none of its types holds."""
    if type(value) is int:
        return Property("bigdecimal", Decimal(value))
    if type(value) is Markup and value:
        return Property("string", str(value))
    return Property("string", value.isoformat()) if isinstance(value, datetime | time) else None


def declared_as(declared: str) -> str:
    """The Gradoop type that a declaration asks for. Only the narrow ones differ from the usual."""
    item = item_type(declared)
    return f"list:{declared_as(item)}" if item else "short" if declared == "byte" else declared


class SeenTypes:
    """The types under which each attribute occurs."""

    def __init__(self) -> None:
        self._seen: dict[tuple[Kind, str], dict[str, set[str]]] = {}

    def add(self, kind: Kind, label: str, name: str, type: str) -> None:
        self._seen.setdefault((kind, name), {}).setdefault(label, set()).add(type)

    def declarations(self) -> Iterator[Attribute]:
        for (kind, name), by_label in self._seen.items():
            declared = _declaration_type(type for types in by_label.values() for type in types)
            yield construct_unchecked(Attribute, name=name, domain=DOMAINS[kind], type=declared)

    def widths(self) -> Iterator[tuple[str, str]]:
        """The narrow types that the declarations cannot say, as settings for the graph's origin."""
        for ((kind, name), by_label), declaration in zip(self._seen.items(), self.declarations(), strict=True):
            for label, types in by_label.items():
                narrow = [type for type in types if {"short", "int", "float", "gradoopid"} & set(type.split(":"))]
                if narrow and narrow != [declared_as(declaration.type)]:
                    yield width_key(kind, label, name), ",".join(sorted(narrow))


def width_key(kind: Kind, label: str, name: str) -> str:
    """The key in `Origin.settings` under which a property's narrow Gradoop type is remembered."""
    return f"type of {kind};{label};{name}"


def _declaration_type(types: Iterable[str]) -> ValueType:
    names = {_model_type(type) for type in types if type != "null"}
    families = {family(name) for name in names}
    if len(families) != 1:
        return "list" if families and all(name.startswith("list") for name in families) else "any"
    return cast("ValueType", names.pop() if len(names) == 1 else max(names, key=_width))


def _width(name: str) -> int:
    return _NARROW_TO_WIDE.index(item_type(name) or name)


def _model_type(type: str) -> str:
    name, _, item = type.partition(":")
    return f"list{item}" if name == "list" and item in _LISTABLE else name.removeprefix("local")
