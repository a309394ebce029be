"""Property values as Gradoop's CSV spells them."""

import math
import re
from collections.abc import Callable
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, Final

from temporal_models.formats.gradoop.property_types import SCALARS, single
from temporal_models.formats.gradoop.records import parse_id
from temporal_models.model.value_types import in_range
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.numbers import INTEGER, SCIENTIFIC
from temporal_models.time.values import NULL

Truncated = Callable[[], None]
"""Called when digits below the microsecond are dropped."""

_ESCAPES: Final = str.maketrans({**{special: f"\\{special}" for special in "\\;,|:="}, "\n": "\\n", "\r": "\\r"})
_CONTROLS: Final = {"n": "\n", "t": "\t", "b": "\b", "r": "\r", "f": "\f"}
_ESCAPED: Final = re.compile(r"\\(.?)", re.DOTALL)
_JAVA_FLOAT: Final = re.compile(rf"[+-]?(?:NaN|Infinity)|{SCIENTIFIC.pattern}[fFdD]?")
_DATE: Final = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_TIME: Final = r"(?:[01][0-9]|2[0-3]):[0-9]{2}(?::[0-9]{2}(?:\.[0-9]{1,6}(?P<nanos>[0-9]{0,3}))?)?"
_CALENDAR: Final[dict[str, tuple[re.Pattern[str], Callable[[str], Any], str]]] = {
    "localdate": (re.compile(_DATE), date.fromisoformat, "2018-06-01"),
    "localtime": (re.compile(_TIME), time.fromisoformat, "18:06:01"),
    "localdatetime": (re.compile(f"{_DATE}T{_TIME}"), datetime.fromisoformat, "2018-06-01T18:06:01"),
}


def escape(text: str) -> str:
    return text.translate(_ESCAPES)


def unescape(text: str) -> str:
    return _ESCAPED.sub(lambda match: _CONTROLS.get(match[1], match[1]), text) if "\\" in text else text


def split(text: str, separator: str) -> list[str]:
    """Split at the separators that are not escaped, and leave the escapes in place."""
    if "\\" not in text:
        return text.split(separator)
    parts, start = [], 0
    for match in re.finditer(rf"\\.|{re.escape(separator)}", text, re.DOTALL):
        if match[0] == separator:
            parts.append(text[start : match.start()])
            start = match.end()
    return [*parts, text[start:]]


def is_type(name: str) -> bool:
    head, *items = name.split(":")
    if head in SCALARS:
        return not items
    return len(items) == {"list": 1, "set": 1, "map": 2}.get(head) and SCALARS.issuperset(items)


def parse(text: str, type: str, truncated: Truncated) -> Any:
    """The value of a slot that is not empty, or a `ValueError`."""
    if type in SCALARS:
        return _parse_scalar(text, type, truncated)
    collection, *types = type.split(":")
    brackets = "{}" if collection == "map" else "[]"
    if text[0] + text[-1] != brackets:
        raise ValueError(f"a {collection} is written between {brackets[0]} and {brackets[1]}")
    items = split(text[1:-1], ",")
    if collection != "map":
        return (tuple if collection == "list" else frozenset)(_parse_scalar(i, types[0], truncated) for i in items)
    pairs = [split(item, "=") for item in items]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError("each entry of a map is written key=value")
    return FrozenMap({_parse_scalar(k, types[0], truncated): _parse_scalar(v, types[1], truncated) for k, v in pairs})


def _parse_scalar(text: str, type: str, truncated: Truncated) -> Any:
    match type:
        case "string":
            return unescape(text)
        case "short" | "int" | "long":
            if len(text) > 40 or not INTEGER.fullmatch(text) or not in_range(int(text), type):
                raise ValueError(f"it is not a whole number in the range of a Java {type}")
            return int(text)
        case "float" | "double":
            if not _JAVA_FLOAT.fullmatch(text := text.strip()):
                raise ValueError("it is not a number as Java spells it")
            number = float(text.rstrip("fFdD"))
            return single(number) if type == "float" else number
        case "bigdecimal":
            if not (match := SCIENTIFIC.fullmatch(text)) or len(match[2] or "") > 11:
                raise ValueError("it is not a number as Java spells it")
            return Decimal(text)
        case "boolean":
            if text.lower() not in ("true", "false"):
                raise ValueError("it is neither true nor false, and Gradoop would take it for false")
            return text.lower() == "true"
        case "null":
            if text.lower() != "null":
                raise ValueError("the only such value is NULL")
            return NULL
        case "gradoopid":
            return parse_id(text)
    pattern, read, example = _CALENDAR[type]
    if not (found := pattern.fullmatch(text)):
        raise ValueError(f"it is not written like {example}, with a year from 1 to 9999")
    if (found.groupdict().get("nanos") or "").strip("0"):
        truncated()
    return read(text)


def spell(value: Any, type: str) -> str:
    collection, *types = type.split(":")
    match collection:
        case "string":
            return escape(value)
        case "null":
            return "NULL"
        case "boolean":
            return str(value).lower()
        case "float" | "double" if not math.isfinite(value):
            return "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
        case "localdate" | "localtime" | "localdatetime":
            return str(value.isoformat())
        case "list":
            return f"[{','.join(spell(item, types[0]) for item in value)}]"
        case "set":
            return f"[{','.join(sorted(spell(item, types[0]) for item in value))}]"
        case "map":
            return "{" + ",".join(f"{spell(k, types[0])}={spell(v, types[1])}" for k, v in value.items()) + "}"
    return str(value)
