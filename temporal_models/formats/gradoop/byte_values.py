"""Property values as the bytes that both Parquet layouts hold: a tag, then a big-endian payload."""

import struct
from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, Final

from temporal_models.formats.gradoop.property_types import SCALARS, single, type_of
from temporal_models.formats.gradoop.records import Property
from temporal_models.formats.gradoop.text_values import Truncated
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.numbers import EXACT
from temporal_models.time.values import NULL, identity

# fmt: off
_BY_TAG: Final = (
    "null", "boolean", "int", "long", "float", "double", "string", "bigdecimal", "gradoopid", "map", "list",
    "localdate", "localtime", "localdatetime", "short", "set",
)
_LAYOUTS: Final = {
    "null": "", "boolean": "B", "short": "h", "int": "i", "long": "q", "float": "f", "double": "d", "gradoopid": "12s",
    "localdate": "3i", "localtime": "4i", "localdatetime": "7i",
}
# fmt: on
_FIXED: Final = {name: struct.Struct(f">{layout}") for name, layout in _LAYOUTS.items()}
_LARGE: Final = 0x80
_LARGEST_SMALL: Final = 32767
_DEEPEST: Final = 64
_LONGEST_DECIMAL: Final = 1 << 14  # in bytes. Converting takes their square, and comes before the limit on digits.


def parse(data: bytes, truncated: Truncated) -> Property:
    """The property in some bytes, or a `ValueError`."""
    if not data:
        raise ValueError("it has no bytes")
    try:
        return _parse(_type(data[0]), data[1:], truncated, 0)
    except struct.error:
        raise ValueError("it has the wrong number of bytes for its type") from None


def _type(tag: int) -> str:
    if tag >= len(_BY_TAG):
        raise ValueError(f"no type has the tag {tag:#04x}")
    return _BY_TAG[tag]


def _parse(type: str, payload: bytes, truncated: Truncated, depth: int) -> Property:
    if type in _FIXED:
        return Property(type, _fixed(type, _FIXED[type].unpack(payload), truncated))
    if type == "string":
        return Property(type, payload.decode())
    if type == "bigdecimal":
        scale, unscaled = struct.unpack_from(">ib", payload)[0], int.from_bytes(payload[4:], signed=True)
        if len(payload) > _LONGEST_DECIMAL:
            raise ValueError("it has too many digits")
        return Property(type, EXACT.scaleb(unscaled, -scale))
    if depth == _DEEPEST:
        raise ValueError(f"its collections are nested more than {_DEEPEST} deep")
    items = [_parse(*item, truncated, depth + 1) for item in _items(payload)]
    columns = [items[::2], items[1::2]] if type == "map" else [items]
    keys = [item.value for item in columns[0]]
    if len(keys) != len(columns[-1]):
        raise ValueError("the last key of the map has no value")
    if type != "list" and len(set(keys)) != len(set(map(identity, keys))):
        raise ValueError("it has members that Python takes for one, such as 1 and 1.0")
    types = [{item.type for item in column} for column in columns]
    name = ":".join([type, *map(min, types)]) if all(len(each) == 1 and each <= SCALARS for each in types) else type
    if type == "map":
        return Property(name, FrozenMap(zip(keys, (item.value for item in columns[1]), strict=True)))
    return Property(name, tuple(keys) if type == "list" else frozenset(keys))


def _items(payload: bytes) -> Iterator[tuple[str, bytes]]:
    start = 0
    while start < len(payload):
        tag, start = payload[start], start + 1
        type = _type(tag & ~_LARGE)
        if type in _FIXED:
            size = _FIXED[type].size
        else:
            layout = ">I" if tag & _LARGE else ">H"
            size, start = struct.unpack_from(layout, payload, start)[0], start + struct.calcsize(layout)
        if start + size > len(payload):
            raise ValueError("an item is longer than its collection")
        yield type, payload[start : start + size]
        start += size


def _fixed(type: str, fields: tuple[Any, ...], truncated: Truncated) -> Any:
    match type:
        case "null":
            return NULL
        case "boolean":
            return fields[0] == 0xFF
        case "float":
            return single(fields[0])
        case "gradoopid":
            return fields[0].hex()
        case "localdate":
            return date(*fields)
        case "localtime" | "localdatetime":
            hour, minute, second, nanos = fields[-4:]
            if nanos % 1000:
                truncated()
            clock = time(hour, minute, second, nanos // 1000)
            return clock if type == "localtime" else datetime.combine(date(*fields[:3]), clock)
    return fields[0]


def spell(value: Any, type: str) -> bytes:
    """The bytes of a property: the tag of its type, then its value."""
    name, *item_types = type.split(":")
    return bytes([_BY_TAG.index(name)]) + _payload(value, name, item_types)


def _payload(value: Any, type: str, item_types: list[str]) -> bytes:
    first, last = (item_types[0], item_types[-1]) if item_types else (None, None)
    match type:
        case "null":
            return b""
        case "boolean":
            return b"\xff" if value else b"\0"
        case "string":
            return str(value).encode()
        case "gradoopid":
            return bytes.fromhex(value)
        case "bigdecimal":
            scale = -int(Decimal(value).as_tuple().exponent)
            unscaled = int(EXACT.scaleb(value, scale))
            size = (~unscaled if unscaled < 0 else unscaled).bit_length() // 8 + 1
            return struct.pack(">i", scale) + unscaled.to_bytes(size, signed=True)
        case "localdate":
            return _FIXED[type].pack(value.year, value.month, value.day)
        case "localtime":
            return _FIXED[type].pack(value.hour, value.minute, value.second, value.microsecond * 1000)
        case "localdatetime":
            return _payload(value, "localdate", []) + _payload(value, "localtime", [])
        case "list":
            return b"".join(_nested(item, first) for item in value)
        case "set":
            return b"".join(sorted(_nested(item, first) for item in value))
        case "map":
            return b"".join(_nested(key, first) + _nested(item, last) for key, item in value.items())
    return _FIXED[type].pack(value)


def _nested(value: Any, type: str | None) -> bytes:
    data = spell(value, type or str(type_of(value)))
    if _BY_TAG[data[0]] in _FIXED:
        return data
    if len(data) > _LARGEST_SMALL:
        return struct.pack(">BI", data[0] | _LARGE, len(data) - 1) + data[1:]
    return struct.pack(">BH", data[0], len(data) - 1) + data[1:]
