"""From the cells of one column to typed values. Numbers may have a decimal comma, and groups of three digits."""

import json
import math
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from functools import cached_property, partial
from typing import Any, Final, NamedTuple

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote
from temporal_models.model.value_types import ValueType, conform, family, infer_type
from temporal_models.rules.limits import ValueLimits, binds_machine_numbers
from temporal_models.tables.edge_list.options import DecimalMark
from temporal_models.tables.edge_list.table import Table, ticking, unescape
from temporal_models.time.numbers import INTEGER, parse_number
from temporal_models.time.values import freeze, from_json, thaw

NUMBER_FAMILIES: Final = ("long", "double", "bigdecimal")
CALENDAR_FAMILIES: Final[dict[str, Callable[[str], Any]]] = {
    "date": date.fromisoformat,
    "time": time.fromisoformat,
    "datetime": datetime.fromisoformat,
}
_CONVERTERS: Final[dict[str, Callable[[str], Any]]] = {
    "long": lambda text: int(Decimal(text)),  # int alone refuses very long texts
    "double": float,
    "bigdecimal": Decimal,
    "string": str,
}
_BOOLEANS: Final = {"true": True, "false": False}
_NOT_FINITE: Final = re.compile(r"[+-]?inf(?:inity)?|nan", re.IGNORECASE)
_CODE: Final = re.compile(r"[+-]?0[0-9]+|\+[0-9 ]{8,}")
"""Postcodes and telephone numbers, which a number would spoil."""
MISSING: Final = frozenset({"na", "n/a", "#n/a", "<na>", "nat", "null", "none", "\\n", "-", "?"})
"""In lower case, what stands for an empty cell among numbers, booleans or times."""

_SPACERS: Final = " \u00a0\u202f\u2009'\u2019"


def _pattern(mark: str, grouper: str) -> re.Pattern[str]:
    whole = rf"[0-9]++|[1-9][0-9]{{0,2}}([{grouper}{_SPACERS}])[0-9]{{3}}(?:\1[0-9]{{3}})*+"
    return re.compile(rf"[-+\u2212]?(?:(?:{whole})(?:[{mark}][0-9]*+)?|[{mark}][0-9]++)(?:[eE][-+]?[0-9]++)?")


_ORDINARY: Final = re.compile(r"-?[0-9]++(?:\.[0-9]++)?")
_PATTERNS: Final = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_STANDARD: Final = {
    mark: str.maketrans({**dict.fromkeys(f".,{_SPACERS}"), mark: ".", "\u2212": "-"}) for mark in _PATTERNS
}


def standard(text: str, mark: DecimalMark) -> str | None:
    """A number in XML Schema's spelling, or `None` if the text is no number with that decimal mark."""
    if text.isdigit() and text.isascii():
        return text
    if mark == "." and _ORDINARY.fullmatch(text):
        return text
    return text.translate(_TO_STANDARD[mark]) if _PATTERNS[mark].fullmatch(text) else None


def is_number(text: str) -> bool:
    """Whether a text is a number with either decimal mark."""
    return _PATTERNS["."].fullmatch(text) is not None or _PATTERNS[","].fullmatch(text) is not None


class DecimalMarks:
    """Finds the decimal mark of each column of one table."""

    def __init__(
        self, given: DecimalMark | None, delimiter: str | None, columns: Sequence[Sequence[Any]], findings: Findings
    ) -> None:
        """`columns` are those that may hold numbers."""
        self._given = given
        self._delimiter = delimiter
        self._columns = columns
        self._findings = findings

    def of(self, texts: Iterable[str], locate: Callable[[str], Place]) -> DecimalMark | None:
        """The mark that some texts use. If it is in doubt, that is reported, and the answer is `None`."""
        if self._given is not None:
            return self._given
        shown, doubtful = _evidence(texts)
        if shown or not doubtful:
            return shown or "."
        with_comma = next((text for text in doubtful if "," in text), None)
        if with_comma is None and self._delimiter != ";":
            if "," not in self._shown_elsewhere:
                return "."
        elif len(self._shown_elsewhere) == 1:
            return next(iter(self._shown_elsewhere))
        text = with_comma or doubtful[0]
        message = f"{quote(text)} is ambiguous: it may be {standard(text, '.')} or {standard(text, ',')}"
        self._findings.add("ambiguous-number", message, locate(text), repair="it is not read as a number")
        return None

    @cached_property
    def _shown_elsewhere(self) -> set[DecimalMark]:
        distinct = ({cell for cell in column if isinstance(cell, str)} for column in self._columns)
        numeric = (texts for texts in distinct if all(is_number(text) or text.lower() in MISSING for text in texts))
        return {mark for texts in numeric if (mark := _evidence(texts)[0])}


def _evidence(texts: Iterable[str]) -> tuple[DecimalMark | None, list[str]]:
    """The mark that more texts show beyond doubt, and the texts that are a different number under each mark."""
    points = commas = 0
    doubtful = []
    for text in texts:
        if "." in text or "," in text:
            point, comma = (pattern.fullmatch(text) is not None for pattern in _PATTERNS.values())
            if point and comma:
                doubtful.append(text)
            else:
                points, commas = points + point, commas + comma
    return "," if commas > points else "." if points else None, doubtful


class Typed(NamedTuple):
    """The values of a column, row by row, and their type."""

    type: ValueType | None
    """`None` for a column that is empty and states no type."""
    values: Sequence[Any]


def read_column(table: Table, column: int, stated: ValueType | None, marks: DecimalMarks, findings: Findings) -> Typed:
    """The values of a column, of the type that is stated, else of the one that they all have."""
    reader = _Column(table, column, marks, findings)
    return reader.from_objects(stated) if table.delimiter is None else reader.from_texts(stated)


class _Column:
    """Converts the cells of one column. Each distinct text is converted once."""

    def __init__(self, table: Table, column: int, marks: DecimalMarks, findings: Findings) -> None:
        self._cells = table.columns[column]
        self._place = partial(table.place, column=column)
        self._marks = marks
        self._findings = findings
        self._limits = findings.options.limits
        self._value_limits = ValueLimits(findings)
        self._header = table.place(None, column)

    def from_objects(self, stated: ValueType | None) -> Typed:
        values = self._each(self._frozen, "an attribute's value")
        present = [value for value in values if value is not None]
        if stated is None:
            return Typed(infer_type(present) if present else None, values)
        self._cells = values
        return Typed(stated, self._each(partial(self._conformed, stated), f"a {stated}"))

    def _frozen(self, cell: object) -> Any:
        """A value that came as an object is held to the limits that its text would be."""
        value = freeze(cell)
        self._value_limits.check(thaw(value), self._header)
        return value

    def _conformed(self, stated: ValueType, value: Any) -> Any:
        if stated == "double" and isinstance(value, str | Decimal):
            return self._parse(stated, ".", str(value))
        return conform(value, stated)

    def from_texts(self, stated: ValueType | None) -> Typed:
        texts = [text for text in dict.fromkeys(self._cells) if text is not None]
        if stated is None:
            return self._inferred(texts) if texts else Typed(None, self._cells)
        mark = self._marks.of(texts, self._locate) if family(stated) in NUMBER_FAMILIES else "."
        if mark is None:
            return Typed(stated, [None] * len(self._cells))
        parse = partial(self._parse, stated, mark)
        try:
            return self._typed(stated, {text: parse(text) for text in ticking(texts, self._findings)})
        except ValueError:
            return Typed(stated, self._each(parse, f"a {stated}"))

    def _inferred(self, texts: list[str]) -> Typed:
        present = [text for text in texts if text.lower() not in MISSING]
        if present and all(text.lower() in _BOOLEANS for text in present):
            return self._typed("boolean", {text: _BOOLEANS[text.lower()] for text in present})
        numbers = list(filter(is_number, ticking(present, self._findings)))
        if numbers and not any(map(_CODE.fullmatch, numbers)):
            known = set(numbers)
            others = [text for text in present if not (text in known or _NOT_FINITE.fullmatch(text))]
            if not others and (mark := self._marks.of(numbers, self._locate)):
                spelt = {text: standard(text, mark) or "" for text in ticking(numbers, self._findings)}
                others = [text for text in ticking(numbers, self._findings) if not self._is_within_limits(spelt[text])]
                if not others:
                    type_name = _number_type(list(spelt.values()), len(numbers) < len(present))
                    convert, exact = _CONVERTERS[family(type_name)], {} if type_name == "string" else spelt
                    return self._typed(type_name, {text: convert(exact.get(text, text)) for text in present})
            if others and len(others) * 2 <= len(present):
                message = f"{quote(others[0])} is not a number like the other cells, so the column is read as text"
                self._findings.add("mixed-column", message, self._locate(others[0]))
        return self._typed("string", {text: unescape(text) for text in texts})

    def _is_within_limits(self, number: str) -> bool:
        if 0 < len(number) <= self._limits.digits and "e" not in number and "E" not in number:
            return True
        try:
            parse_number(number, self._limits.digits, self._limits.exponent)
        except ValueError:
            self._check_digits(number)
            return False
        return True

    def _check_digits(self, number: str) -> None:
        """A number past the caller's own limits stops the reading. Past the default ones it is more likely a code."""
        if binds_machine_numbers(self._limits):
            self._value_limits.check_digits(number, self._header)

    def _parse(self, type_name: ValueType, mark: DecimalMark, cell: str) -> Any:
        kind, text = family(type_name), unescape(cell)
        if kind == "string":
            return conform(text, type_name)
        if text.lower() in MISSING and kind in (*NUMBER_FAMILIES, *CALENDAR_FAMILIES, "boolean"):
            return None
        if kind in NUMBER_FAMILIES:
            return conform(self._number(kind, mark, text), type_name)
        if kind in CALENDAR_FAMILIES:
            return CALENDAR_FAMILIES[kind](text)
        if kind == "boolean":
            return conform({"1": True, "0": False, **_BOOLEANS}.get(text.lower(), text), type_name)
        try:
            self._value_limits.check_json(text, self._header)
            return conform(from_json(json.loads(text)), type_name)
        except RecursionError:
            raise ValueError("it is nested too deeply") from None

    def _number(self, kind: str, mark: DecimalMark, text: str) -> int | float | Decimal:
        if kind == "double" and _NOT_FINITE.fullmatch(text):
            return float(text)
        spelt = standard(text, mark) or ""
        if kind != "double":
            self._check_digits(spelt)
        number = parse_number(spelt, self._limits.digits, self._limits.exponent)
        if kind == "double":
            if math.isinf(value := float(spelt)):
                raise ValueError("it is too large")
            return value
        if kind == "long" and number != int(number):
            raise ValueError("it is not a whole number")
        return int(number) if kind == "long" else Decimal(spelt)

    def _typed(self, type_name: ValueType, by_text: dict[str, Any]) -> Typed:
        return Typed(type_name, list(map(by_text.get, self._cells)))

    def _each(self, convert: Callable[[Any], Any], wanted: str) -> list[Any]:
        values = []
        for row, cell in enumerate(ticking(self._cells, self._findings)):
            try:
                values.append(None if cell is None else convert(cell))
            except ValueError as error:
                message = f"{quote(cell)} cannot be {wanted}: {error}"
                hint = "correct the cell, or rename the column"
                self._findings.add("bad-value", message, self._place(row), hint=hint, repair="it is treated as absent")
                values.append(None)
        return values

    def _locate(self, text: str) -> Place:
        return self._place(self._cells.index(text))


def _number_type(numbers: list[str], has_not_finite: bool) -> ValueType:
    """Whole numbers, else doubles, unless a double would spoil one that is whole, huge or tiny."""
    whole = [int(Decimal(text)) for text in numbers if INTEGER.fullmatch(text)]
    if len(whole) == len(numbers) and not has_not_finite:
        return infer_type(whole)
    spoilt = any(not 0 < abs(float(text)) < math.inf and Decimal(text) for text in numbers)
    if spoilt or infer_type([0.5, *whole]) != "double":
        return "string" if has_not_finite else "bigdecimal"
    return "double"
