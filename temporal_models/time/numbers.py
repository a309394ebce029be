"""Exact numbers, whatever the thread's decimal context."""

import re
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from fractions import Fraction
from math import inf

from temporal_models.time.errors import NumberLimitError, TimeError

Number = int | Decimal

MAX_DIGITS = 1000
MAX_EXPONENT = 1000
EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)

INTEGER = re.compile(r"[+-]?[0-9]+")
DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)")
SCIENTIFIC = re.compile(rf"({DECIMAL.pattern})(?:[eE]([+-]?[0-9]+))?")

_DIGITS_THAT_INT_READS = 600  # below the lowest cap that an interpreter can put on int(text)


def parse_number(text: str, digits: int = MAX_DIGITS, exponent: int = MAX_EXPONENT) -> Number:
    """Read a finite number in XML Schema's spelling. Python's own parsers accept more, such as `1_0`."""
    match = SCIENTIFIC.fullmatch(text)
    if match is None:
        raise TimeError("it is not a number")
    mantissa, power = match.groups()
    if len(mantissa) > digits and len(mantissa.lstrip("+-").replace(".", "")) > digits:
        raise NumberLimitError("digits", digits)
    if power is not None and Decimal(power).copy_abs() > exponent:
        raise NumberLimitError("exponent", exponent)
    if power is None and "." not in mantissa and len(text) < _DIGITS_THAT_INT_READS:
        return int(text)
    return Decimal(text)


def add(a: Number, b: Number) -> Number:
    return a + b if type(a) is int and type(b) is int else EXACT.add(a, b)


def subtract(a: Number, b: Number) -> Number:
    return a - b if type(a) is int and type(b) is int else EXACT.subtract(a, b)


def multiply(a: Number, b: Number) -> Number:
    return a * b if type(a) is int and type(b) is int else EXACT.multiply(a, b)


def simplest(number: Number) -> Number:
    """An `int` if the number is whole, else a `Decimal` without trailing zeros."""
    if isinstance(number, int):
        return number
    whole = int(number)
    return whole if whole == number else EXACT.normalize(number)


def format_number(number: Number) -> str:
    """The shortest spelling without an exponent."""
    if isinstance(number, int) and number.bit_length() < 64:
        return str(number)
    return f"{EXACT.normalize(number):f}" if number else "0"


def floor_divide(a: Number, b: Number) -> tuple[int, Number]:
    """`divmod` for a positive divisor, rounding down. Decimal's own rounds toward zero."""
    if type(a) is int and type(b) is int:
        return divmod(a, b)
    quotient, rest = EXACT.divmod(a, b)
    return (int(quotient) - 1, EXACT.add(rest, b)) if rest < 0 else (int(quotient), rest)


def nearest_float(exact: Fraction) -> float:
    """The float nearest to a fraction. Unlike `float`, it gives an infinity for what is too large."""
    try:
        return float(exact)
    except OverflowError:
        return inf if exact > 0 else -inf
