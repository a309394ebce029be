"""Lifetimes as cells of `TIME_COLUMNS` and values as cells of `VALUE_COLUMNS`, and back.

Timestamps are microseconds here. A numeric bound is a double, which stands for its shortest spelling; only if that is
not the time is there also a text. A value's `text` is filled wherever the other cells are not exact, so that it
survives pandas, which has no NaN beside null.
"""

import json
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.limits import Limits
from temporal_models.diagnostics.text import quote
from temporal_models.rules.bounds import report_reversed
from temporal_models.rules.limits import ValueLimits, binds_machine_numbers, check_number
from temporal_models.tables.layout import VALUE_COLUMNS
from temporal_models.tables.rows import CellError
from temporal_models.time.cuts import AFTER, BEFORE, NO_END, NO_START, instant, is_reversed, spans
from temporal_models.time.errors import NeedsWindowError, TimeError
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.instants import checked, to_datetime, to_micros
from temporal_models.time.lifetime import NEVER, Lifetime, cuts_of, damaged, from_cuts
from temporal_models.time.numbers import SCIENTIFIC, Number, format_number, simplest
from temporal_models.time.points import Timeline, format_time
from temporal_models.time.values import NULL, Markup, Null, from_json, to_json

Cells = tuple[Any, ...]
_Position = tuple[Number, Timeline | None]

_UNBOUNDED: Final = None, None
_WHOLE_IN_A_DOUBLE: Final = 2**53
_MOST_REMEMBERED: Final = 1 << 16
_STEPS_IN_A_CONVERSION: Final = 5
_COLLECTIONS: Final[dict[type, str]] = {tuple: "list", frozenset: "set", FrozenMap: "map"}


def time_cells(lifetime: Lifetime) -> list[tuple[Any, ...]]:
    """One row for each maximal interval, or one for a recurrence that has too many to list."""
    try:
        cuts = cuts_of(lifetime)
    except NeedsWindowError:
        return [(*[None] * 8, str(lifetime))]
    rows: list[tuple[Any, ...]] = []
    for start, end in spans(cuts):
        closed = start[1] == BEFORE, end[1] == AFTER
        if lifetime.timeline == "calendar":
            first, last = None if start == NO_START else start[0], None if end == NO_END else end[0]
            rows.append((None, None, _whole(first), _whole(last), *closed, None, None, None))
        else:
            low, exact_low = _UNBOUNDED if start == NO_START else number_cells(start[0])
            high, exact_high = _UNBOUNDED if end == NO_END else number_cells(end[0])
            rows.append((low, high, None, None, *closed, exact_low, exact_high, None))
    return rows


def _whole(micros: Number | None) -> int | None:
    return None if micros is None else int(micros)


def number_cells(number: Number) -> tuple[float, str | None]:
    """The nearest double, and the number's text unless the double says it all."""
    if type(number) is int and abs(number) <= _WHOLE_IN_A_DOUBLE:
        return float(number), None
    nearest = float(Decimal(number))  # a huge int would raise, where a Decimal becomes infinite
    return nearest, None if Decimal(repr(nearest)) == number else format_number(number)


def json_text(data: object) -> str:
    return json.dumps(data, ensure_ascii=False, separators=(",", ":"))


def value_cells(value: Any) -> tuple[str, str | None, float | None, bool | None, int | None]:
    kind = type(value)
    if kind is str or kind is Markup:
        return "string" if kind is str else "markup", str(value), None, None, None
    if kind is float:
        return "float", None if value == value else "nan", value, None, None
    if kind is int:
        number, exact = number_cells(value)
        return "integer", exact, number, None, None
    if kind is bool:
        return "boolean", None, None, value, None
    if kind is Decimal:
        return "decimal", str(value), float(value), None, None
    if kind is Null:
        return "null", None, None, None, None
    if kind in _COLLECTIONS:
        return _COLLECTIONS[kind], json_text(to_json(value)), None, None, None
    micros = None
    if kind is not time:
        with suppress(TimeError):  # an offset can put the instant outside the calendar
            micros = to_micros(value)
    return kind.__name__, value.isoformat(), None, None, micros


def _decimal(text: str) -> Any:
    return from_json({"type": "decimal", "value": text})


def _integer(number: Decimal) -> int:
    if not number.is_finite() or number != int(number):
        raise ValueError("it is not a whole number")
    return int(number)


def read_json_value(text: str) -> Any:
    try:
        return from_json(json.loads(text))
    except RecursionError:
        raise ValueError("it is nested too deeply") from None


def _exactly_whole(number: float) -> int | None:
    return int(number) if number.is_integer() and abs(number) <= _WHOLE_IN_A_DOUBLE else None


_SOLE_CELL: Final[dict[str, tuple[int, Callable[[Any], Any] | None]]] = {
    "string": (1, str),
    "float": (2, float),
    "integer": (2, _exactly_whole),
    "boolean": (3, bool),
}
"""The types that one cell can hold whole: its index, and its conversion, which gives `None` if it does not."""
_FROM_TEXT: Final[dict[str, Callable[[str], Any]]] = {
    "string": str,
    "markup": Markup,
    "float": float,
    "integer": lambda text: _integer(_decimal(text)),
    "decimal": _decimal,
    "date": date.fromisoformat,
    "time": time.fromisoformat,
    "datetime": datetime.fromisoformat,
    **dict.fromkeys(_COLLECTIONS.values(), read_json_value),
}
_WITHOUT_TEXT: Final[dict[str, tuple[str, Callable[[Any], Any]]]] = {
    "float": ("number", float),
    "integer": ("number", lambda number: _integer(Decimal(repr(number)))),
    "decimal": ("number", lambda number: _decimal(repr(number))),
    "boolean": ("boolean", bool),
    "date": ("timestamp", lambda micros: to_datetime(micros).date()),
    "datetime": ("timestamp", to_datetime),
}
_TYPES: Final = (*_FROM_TEXT, "boolean", "null")


class CellReader:
    """Reads the cells of rows within the limits. A faulty cell raises `CellError`."""

    def __init__(self, findings: Findings) -> None:
        self.limits = ValueLimits(findings)
        self._findings = findings
        self._checks_doubles = binds_machine_numbers(findings.options.limits)
        self._converted = lru_cache(_MOST_REMEMBERED)(partial(_position, findings.options.limits))

    def _position(self, side: str, number: float | None, micros: int | None, text: str | None) -> _Position:
        """A whole double is its own position. Any other bound takes converting, and is remembered."""
        is_alone = micros is None and text is None and not self._checks_doubles
        if is_alone and number is not None and number.is_integer() and abs(number) <= _WHOLE_IN_A_DOUBLE:
            return int(number), "numeric"
        return self._converted(side, number, micros, text)

    def time(self, cells: Cells, where: Located) -> Lifetime:
        """The time that one row stands for."""
        start_number, end_number, start_micros, end_micros, start_closed, end_closed, start_text, end_text, rule = cells
        if rule is not None:
            return self._recurrence(cells, where)
        low, timeline = self._position("start", start_number, start_micros, start_text)
        high, end_timeline = self._position("end", end_number, end_micros, end_text)
        if timeline != end_timeline and timeline and end_timeline:
            raise CellError(
                "bad-time", _column("end", end_micros, end_text), "one bound is a number and the other a timestamp"
            )
        if low >= high and is_reversed(instant(low), instant(high)):
            place = where.place()._replace(column=_column("end", end_micros, end_text), element="the interval")
            report_reversed(self._findings, format_time(low, timeline), format_time(high, timeline), place)
            return damaged(NEVER, self._findings.last_cost)
        start = (low, AFTER if start_closed is False else BEFORE) if timeline else NO_START
        end = (high, AFTER if end_closed else BEFORE) if end_timeline else NO_END
        return from_cuts((start, end), timeline or end_timeline) if start < end else NEVER

    def _recurrence(self, cells: Cells, where: Located) -> Lifetime:
        for side, (number, micros, _, text) in (("start", cells[0:8:2]), ("end", cells[1:8:2])):
            if (number, micros, text) != (None, None, None):
                message = "a row has a recurrence or bounds, but this one has both"
                raise CellError("bad-time", _column(side, micros, text), message)
        try:
            return self.limits.parse_lifetime(cells[-1], where)
        except TimeError as error:
            raise CellError("bad-time", "recurrence", str(error)) from None

    def value(self, cells: Cells, where: Located) -> Any:
        """The value of one row. Its cells must agree, so that an edit to one of them is never passed over."""
        kind, text = cells[:2]
        index, convert = _SOLE_CELL.get(kind, (0, None))
        if convert is not None and cells.count(None) == 3 and (cell := cells[index]) is not None:
            value = convert(cell)  # no other cell could disagree
            if value is not None:
                self.limits.check(value, where)
                return value
        self._findings.count_steps(_STEPS_IN_A_CONVERSION)
        if kind in _COLLECTIONS.values():
            self.limits.check_json(text, where)
        elif kind in ("integer", "decimal"):
            self.limits.check_digits(text, where)
        value = _agreed_value(dict(zip(VALUE_COLUMNS, cells, strict=True)))
        self.limits.check(value, where)
        return value


def _column(side: str, micros: int | None, text: str | None) -> str:
    return f"{side}_{'timestamp' if micros is not None else 'exact' if text is not None else 'number'}"


def _position(limits: Limits, side: str, number: float | None, micros: int | None, text: str | None) -> _Position:
    """One bound from its cells. If there is none it is an infinity, which has no timeline."""
    unbounded = (NO_START if side == "start" else NO_END)[0]
    try:
        if micros is not None:
            if number is not None or text is not None:
                raise TimeError("it is given as a number and as a timestamp")
            return checked(micros), "calendar"
        if text is not None:
            check_number(text, limits)
            if not SCIENTIFIC.fullmatch(text):
                raise TimeError("it is not a number")
            if number is not None and number != float(Decimal(text)):
                raise TimeError(f"{quote(text)} disagrees with the {number!r} in {side}_number; clear one of them")
            return simplest(Decimal(text)), "numeric"
        if number is None or not math.isfinite(number):
            if number is None or number == float(unbounded):
                return unbounded, None
            raise TimeError(f"it is {number!r}; leave the cell null for no bound")
        if binds_machine_numbers(limits):
            check_number(repr(number).removesuffix(".0"), limits)
    except TimeError as error:
        raise CellError("bad-time", _column(side, micros, text), f"the {side} is not a time: {error}") from None
    whole = _exactly_whole(number)
    return simplest(Decimal(repr(number))) if whole is None else whole, "numeric"


def _agreed_value(row: Mapping[str, Any]) -> Any:
    kind = row["type"]
    if kind not in _TYPES:
        raise CellError("bad-value", "type", f"the type {quote(kind)} is none of {', '.join(_TYPES)}")
    column, value = ("type", NULL) if kind == "null" else _parse(row, kind)
    expected = value_cells(value)
    if expected[0] != kind:
        raise CellError("bad-value", column, f"{quote(row[column])} is not of type {kind}")
    for name, wanted in zip(VALUE_COLUMNS, expected, strict=True):
        given = row[name]
        if name != column and given is not None and given != wanted and not (_is_nan(given) and _is_nan(wanted)):
            message = f"{quote(given)} disagrees with the {kind} that {quote(column)} gives; clear one of them"
            raise CellError("bad-value", name, message)
    return value


def _parse(row: Mapping[str, Any], kind: str) -> tuple[str, Any]:
    has_text = row["text"] is not None and kind in _FROM_TEXT
    column, parse = ("text", _FROM_TEXT[kind]) if has_text or kind not in _WITHOUT_TEXT else _WITHOUT_TEXT[kind]
    if row[column] is None:
        raise CellError("bad-value", column, f"the {kind} has no value")
    try:
        return column, parse(row[column])
    except (ValueError, OverflowError) as error:
        raise CellError("bad-value", column, f"{quote(row[column])} is not of type {kind}: {error}") from None


def _is_nan(cell: object) -> bool:
    return isinstance(cell, float) and math.isnan(cell)
