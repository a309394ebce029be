"""XML Schema's simple types: which texts each accepts, and the Python values that they stand for.

The facets come from the XSDs, by way of the generated bindings. Only the primitive types of XML Schema 1.0 Part 2 and
its whole numbers are written here.
"""

import base64
import math
import operator
import re
import struct
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime, time
from decimal import Decimal
from typing import Any, Final

from temporal_models.time.durations import Duration, parse_duration, shift
from temporal_models.time.instants import parse_calendar, parse_offset, to_micros
from temporal_models.time.numbers import DECIMAL, EXACT, INTEGER, SCIENTIFIC, parse_number

XML_SPACE: Final = " \t\r\n"
BOOLEANS: Final = {"true": True, "1": True, "false": False, "0": False}
SPECIAL_FLOATS: Final = {"INF": math.inf, "-INF": -math.inf, "NaN": math.nan}

_TO_SPACES: Final = str.maketrans("\t\r\n", "   ")
_ZONE: Final = r"(Z|[+-][0-9]{2}:[0-9]{2})?"
_CLOCK: Final = r"[0-9]{2}:[0-9]{2}:[0-9]{2}(?:\.[0-9]+)?"
_DAY: Final = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_BASE64: Final = r"(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}[AEIMQUYcgkosw048]=|[A-Za-z0-9+/][AQgw]==)?"
_BOUNDS: Final = {
    "minInclusive": (operator.ge, "at least"),
    "minExclusive": (operator.gt, "more than"),
    "maxInclusive": (operator.le, "at most"),
    "maxExclusive": (operator.lt, "less than"),
}
_LENGTHS: Final = {
    "length": (operator.eq, "exactly"),
    "minLength": _BOUNDS["minInclusive"],
    "maxLength": _BOUNDS["maxInclusive"],
}
# XML Schema compares durations by adding them to each of these days.
_TRIAL_DAYS: Final = (date(1696, 9, 1), date(1697, 2, 1), date(1903, 3, 1), date(1903, 7, 1))

_Check = tuple[Callable[[str, Any], object], str]
"""A test of a text and its value, and the reason to give if it fails."""


class SimpleType:
    """One simple type of a schema.

    >>> percent = SimpleType({"base": "integer", "minInclusive": "0", "maxInclusive": "100"})
    >>> percent.parse(" +07 ")
    7
    >>> percent.parse("101")
    Traceback (most recent call last):
    ValueError: it must be at most 100
    """

    def __init__(self, facets: Mapping[str, Any]) -> None:
        """`facets` has the `base`, then each facet under its name in XML Schema, and an `item` or `members`."""
        self.facets = facets
        self.base: str = facets["base"]
        """A primitive type, or "integer", "list" or "union"."""
        self._convert = _converter(facets)
        self._checks: list[_Check] | None = None
        self.parse: Callable[[str], Any] = self._quick_parser() or self._parse
        """The value of a text. It raises `ValueError`, with the reason, for a text that the type does not accept."""

    def __contains__(self, text: object) -> bool:
        try:
            self.parse(str(text))
        except ValueError:
            return False
        return True

    def _parse(self, text: str) -> Any:
        if self._checks is None:  # patterns are slow to compile, and most are never used
            self._checks = self._make_checks()
        spaces = self.facets.get("whiteSpace", "preserve" if self.base in ("string", "union") else "collapse")
        if spaces != "preserve":
            text = text.translate(_TO_SPACES)
        if spaces == "collapse" and " " in text:
            text = " ".join(filter(None, text.split(" ")))
        value = self._convert(text)
        for passes, reason in self._checks:
            if not passes(text, value):
                raise ValueError(reason)
        return value

    def _make_checks(self) -> list[_Check]:
        facets = self.facets
        checks: list[_Check] = []

        def add(reason: str, test: Callable[[Any, Any], object], wanted: Any) -> None:
            checks.append((lambda text, value: test(self._comparable(text, value), wanted), reason))

        def facet_value(text: str) -> Any:
            return self._comparable(text, self._convert(text))

        def add_pattern(written: str, translated: str) -> None:
            matches = re.compile(translated).fullmatch
            checks.append((lambda text, value: matches(text), f"it must match the pattern {written}"))

        for written, translated in facets.get("patterns", ()):
            add_pattern(written, translated)
        if values := facets.get("enumeration"):
            add(f"it must be one of {', '.join(values)}", _is_among, list(map(facet_value, values)))
        for name, (compare, words) in _BOUNDS.items():
            if name in facets:
                reason = "it must be finite" if facets[name].endswith("INF") else f"it must be {words} {facets[name]}"
                add(reason, _ordering(compare), facet_value(facets[name]))
        for name, (compare, words) in _LENGTHS.items():
            if name in facets:
                add(f"its length must be {words} {facets[name]}", _by_length(compare), int(facets[name]))
        for index, (name, where) in enumerate((("totalDigits", "in all"), ("fractionDigits", "after the point"))):
            if name in facets:
                add(f"it may have {facets[name]} digits {where}", _has_few_digits, (index, int(facets[name])))
        return checks

    def _comparable(self, text: str, value: Any) -> Any:
        """What the facets look at, where that is not the value itself."""
        if self.base == "float":
            return _single_precision(value)
        return _moment(self.base, text) if self.base in _CALENDAR else value

    def _quick_parser(self) -> Callable[[str], Any] | None:
        """For numbers with only bounds: it accepts the usual spellings at once, and leaves all else to `_parse`."""
        facets, parse = self.facets, self._parse
        if self.base not in ("integer", "float", "double") or facets.keys() - {"base", *_BOUNDS}:
            return None
        low, high = -math.inf, math.inf
        for name in facets.keys() & _BOUNDS.keys():
            bound = self._convert(facets[name])
            if self.base == "float":  # values are rounded before they are compared
                return None
            if name.endswith("Exclusive"):
                inward = 1 if name.startswith("min") else -1
                bound = bound + inward if self.base == "integer" else math.nextafter(bound, inward * math.inf)
            low, high = (max(low, bound), high) if name.startswith("min") else (low, min(high, bound))

        def whole(text: str) -> Any:
            if len(text) < 19 and text.isascii() and text.isdigit() and low <= (value := int(text)) <= high:
                return value
            return parse(text)

        def floating(text: str) -> Any:
            if not text.strip("0123456789.-"):  # Python reads these just as XML Schema does
                try:
                    if low <= (value := float(text)) <= high:
                        return value
                except ValueError:
                    pass
            return parse(text)

        return whole if self.base == "integer" else floating


def _converter(facets: Mapping[str, Any]) -> Callable[[str], Any]:
    base = facets["base"]
    if base == "list":
        item = SimpleType(facets["item"])
        return lambda text: tuple(map(item.parse, filter(None, text.split(" "))))
    if base == "union":
        members = list(map(SimpleType, facets["members"]))
        return lambda text: _first_fit(members, text)
    if base in _CALENDAR:
        return lambda text: _calendar_value(base, text)
    return PRIMITIVES[base][1]


def _first_fit(members: list[SimpleType], text: str) -> Any:
    reasons = []
    for member in members:
        try:
            return member.parse(text)
        except ValueError as error:
            reasons.append(str(error))
    raise ValueError(", and ".join(reasons))


def _boolean(text: str) -> bool:
    if text not in BOOLEANS:
        raise ValueError("it must be true, false, 1 or 0")
    return BOOLEANS[text]


def _integer(text: str) -> int:
    if not INTEGER.fullmatch(text):
        raise ValueError("it is not a whole number")
    return int(parse_number(text))


def _decimal(text: str) -> Decimal:
    if not DECIMAL.fullmatch(text):
        raise ValueError("it is not a decimal number")
    return Decimal(parse_number(text))


def _double(text: str) -> float:
    if text in SPECIAL_FLOATS:
        return SPECIAL_FLOATS[text]
    if not SCIENTIFIC.fullmatch(text):
        raise ValueError("it is not a number")
    return float(text)


def _hex_binary(text: str) -> bytes:
    if not re.fullmatch("(?:[0-9a-fA-F]{2})*", text):
        raise ValueError("it is not pairs of hexadecimal digits")
    return bytes.fromhex(text)


def _base64_binary(text: str) -> bytes:
    if not re.fullmatch(_BASE64, text.replace(" ", "")):
        raise ValueError("it is not base64")
    return base64.b64decode(text)


# The type: its spelling, an example, and how to make a full dateTime of it. 1972 is a leap year.
_CALENDAR: Final = {
    "dateTime": (f"{_DAY}T{_CLOCK}", "2024-03-01T09:30:00", "{}"),
    "date": (_DAY, "2024-03-01", "{}T00:00:00"),
    "time": (_CLOCK, "09:30:00", "1972-01-01T{}"),
    "gYearMonth": ("[0-9]{4}-[0-9]{2}", "2024-03", "{}-01T00:00:00"),
    "gYear": ("[0-9]{4}", "2024", "{}-01-01T00:00:00"),
    "gMonthDay": ("--[0-9]{2}-[0-9]{2}", "--03-01", "1972-{}T00:00:00"),
    "gMonth": ("--[0-9]{2}", "--03", "1972-{}-01T00:00:00"),
    "gDay": ("---[0-9]{2}", "---01", "1972-01-{}T00:00:00"),
}


def _written_moment(base: str, text: str) -> datetime:
    """The first instant of a date or time, which has a zone only if the text has one."""
    spelling, example, completion = _CALENDAR[base]
    match = re.fullmatch(f"({spelling}){_ZONE}", text)
    if match is None:
        raise ValueError(f"it is not a {base} such as {example}")
    moment = parse_calendar(completion.format(match[1].lstrip("-"))).moment
    return moment.replace(tzinfo=parse_offset(match[2]) if match[2] else None)


def _moment(base: str, text: str) -> datetime:
    moment = _written_moment(base, text)
    return moment.replace(tzinfo=moment.tzinfo or UTC)


def _calendar_value(base: str, text: str) -> datetime | date | time | str:
    moment = _written_moment(base, text)
    return {"dateTime": moment, "date": moment.date(), "time": moment.timetz()}.get(base, text)  # type: ignore[return-value]


PRIMITIVES: Final[Mapping[str, tuple[type, Callable[[str], Any]]]] = {
    "string": (str, str),
    "anyURI": (str, str),
    "boolean": (bool, _boolean),
    "integer": (int, _integer),
    "decimal": (Decimal, _decimal),
    "float": (float, _double),
    "double": (float, _double),
    "duration": (Duration, lambda text: parse_duration(text)[0]),
    "hexBinary": (bytes, _hex_binary),
    "base64Binary": (bytes, _base64_binary),
    **{base: ({"dateTime": datetime, "date": date, "time": time}.get(base, str), str) for base in _CALENDAR},
}
"""The Python type of each base's values, and the function that reads one. Dates and times have a reader in common."""


def _single_precision(value: float) -> float:
    try:
        return float(struct.unpack("<f", struct.pack("<f", value))[0])
    except OverflowError:
        return math.copysign(math.inf, value)


def _is_among(value: Any, values: list[Any]) -> bool:
    return any(value == each or (value != value and each != each) for each in values)


def _ordering(compare: Callable[[Any, Any], bool]) -> Callable[[Any, Any], bool]:
    def holds(value: Any, bound: Any) -> bool:
        if isinstance(value, Duration):
            return all(compare(shift(day, value), shift(day, bound)) for day in map(to_micros, _TRIAL_DAYS))
        return compare(1, 0) if value != value else compare(value, bound)  # as in libxml2, NaN is above every number

    return holds


def _by_length(compare: Callable[[Any, Any], bool]) -> Callable[[Any, int], bool]:
    return lambda value, length: compare(len(value), length)


def _has_few_digits(value: int | Decimal, wanted: tuple[int, int]) -> bool:
    _, digits, exponent = EXACT.normalize(value).as_tuple()
    fraction = max(-int(exponent), 0)
    return (max(len(digits) + max(int(exponent), 0), fraction), fraction)[wanted[0]] <= wanted[1]
