"""The limits on single values and times, for the readers that do not go through XML."""

import json
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.limits import Limits
from temporal_models.time.errors import NumberLimitError
from temporal_models.time.history import History
from temporal_models.time.lifetime import Lifetime, cuts_of, from_cuts
from temporal_models.time.literals import is_literal, parse_literal, read_bound
from temporal_models.time.numbers import MAX_DIGITS, MAX_EXPONENT, SCIENTIFIC, Number
from temporal_models.time.points import Timeline
from temporal_models.time.work import cost_of

_MOST_REMEMBERED: Final = 1 << 16
_DIGITS_OF_A_LONG: Final = 18


def binds_machine_numbers(limits: Limits) -> bool:
    """Whether the limits on numbers are below their defaults, so that even one of 64 bits has to be checked."""
    return limits.digits < MAX_DIGITS or limits.exponent < MAX_EXPONENT


def check_number(text: str, limits: Limits) -> None:
    """Raise `NumberLimitError` for the text of a number that is past a limit. Any other text passes."""
    if (match := SCIENTIFIC.fullmatch(text)) is None:
        return
    digits, power = match[1].lstrip("+-").replace(".", ""), Decimal(match[2] or 0).copy_abs()
    # What was read at the default limits must read back, though 1e1000 is written in full and 12e1000 as 1.2E+1001.
    # Limits that are lower hold for the text as it stands.
    slack = 0 if binds_machine_numbers(limits) else limits.digits + limits.exponent
    if len(digits.strip("0")) > limits.digits or len(digits) > limits.digits + slack:
        raise NumberLimitError("digits", limits.digits)
    if power > max(limits.exponent, slack):
        raise NumberLimitError("exponent", limits.exponent)


def _read_bound(findings: Findings, text: str) -> tuple[Number, Timeline | None] | None:
    findings.tick()
    if len(text) > findings.options.limits.digits or "e" in text or "E" in text:
        check_number(text.strip().strip('"').strip(), findings.options.limits)
    return read_bound(text)


def check_pieces(
    findings: Findings, lifetimes: Iterable[Lifetime | None], attributes: Mapping[str, History[Any]], where: Located
) -> None:
    """Check the times of an element that was joined from many rows, and those of its values."""
    for lifetime in (*lifetimes, *(held for history in attributes.values() for held, _ in history.items())):
        if lifetime is not None and not lifetime.is_recurrent:
            findings.check_pieces(len(cuts_of(lifetime)) // 2, where)


class ValueLimits:
    """Holds values and times to the limits. A value past one stops the reading; a time raises `TimeError`."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._limits = limits = findings.options.limits
        self._smallest_long = 10 ** min(limits.digits, _DIGITS_OF_A_LONG)
        self._shortest = min(limits.value_length, limits.digits, limits.depth, limits.pieces)
        self._read_bound = lru_cache(_MOST_REMEMBERED)(partial(_read_bound, findings))

    def check(self, value: Any, where: Located, depth: int = 0) -> None:
        """Check a value, or the parsed JSON of one, that lies inside `depth` others."""
        kind, limits = type(value), self._limits
        if kind is float or (kind is str and len(value) <= limits.value_length):
            return
        if kind is int and abs(value) < self._smallest_long:
            return
        level = [value]
        while level:
            depth += 1
            below: list[Any] = []
            for each in level:
                if isinstance(each, str):
                    if len(each) > limits.value_length:
                        self._findings.exceed("value_length", "the length of a string", where)
                elif isinstance(each, list | tuple | frozenset | dict):
                    if depth > limits.depth:
                        self._findings.exceed("depth", "the nesting of values", where)
                    below += (*each, *each.values()) if isinstance(each, dict) else each
                    if type(each) is dict and each.get("type") in ("integer", "decimal"):
                        self.check_digits(each.get("value"), where)
                elif type(each) is Decimal or (type(each) is int and abs(each) >= self._smallest_long):
                    self.check_digits(str(Decimal(each)), where)
            level = below
            self._findings.tick()

    def check_json(self, text: object, where: Located) -> None:
        """Check the JSON in a cell before it is converted. What is not JSON is left for the conversion to report."""
        if not isinstance(text, str | bytes):
            return
        if isinstance(text, str):
            self._findings.count_steps(2 * (text.count(",") + text.count("[")))  # a cell of Parquet can repeat
            if len(text) <= self._shortest and '"type"' not in text and "\\" not in text:
                return
        try:
            data = json.loads(text, parse_int=Decimal)
        except RecursionError:
            self._findings.exceed("depth", "the nesting of values", where)
        except ValueError:
            return
        self.check(data, where)

    def check_digits(self, text: object, where: Located) -> None:
        """Check the text of an exact number that is a value. Anything else passes."""
        if not isinstance(text, str) or not SCIENTIFIC.fullmatch(text):
            return
        try:
            check_number(text, self._limits)
        except NumberLimitError as error:
            self._findings.exceed(error.limit, "the size of a number", where)
        self._findings.count_steps(cost_of(Decimal(text)) - cost_of(Decimal(0)))

    def parse_lifetime(self, text: str, where: Located) -> Lifetime:
        """`Lifetime.parse` within the limits. Each bound is converted once, however many texts have it."""
        if len(text) > self._shortest:
            pieces = (text.count(",") + 1) // 2
            self._findings.check_pieces(pieces, where)
            self._findings.count_steps(pieces)
        if is_literal(text):
            return from_cuts(*parse_literal(text, self._read_bound))
        if "T" not in text and "P" not in text:  # the digits of calendar time are no numbers
            for number in SCIENTIFIC.finditer(text):
                check_number(number[0], self._limits)
        return Lifetime.parse(text)
