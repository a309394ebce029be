"""Lifetimes as rows of `TIME_COLUMNS`, and back. Timestamps are microseconds here.

A numeric bound is a double, which stands for its shortest spelling. Only if that is not the time is there also a text.
"""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, Final

from temporal_models.diagnostics.limits import Limits
from temporal_models.diagnostics.text import quote
from temporal_models.tables.rows import CellError
from temporal_models.time.cuts import AFTER, BEFORE, NO_END, NO_START, Cut, spans
from temporal_models.time.errors import NeedsWindowError, TimeError
from temporal_models.time.instants import checked
from temporal_models.time.lifetime import NEVER, Lifetime, cuts_of, from_cuts
from temporal_models.time.numbers import Number, format_number, parse_number, simplest
from temporal_models.time.points import Timeline

_UNBOUNDED: Final = None, None
_WHOLE_IN_A_DOUBLE: Final = 2**53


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


def read_time(row: Mapping[str, Any], limits: Limits) -> Lifetime:
    """The time that one row stands for."""
    if row["recurrence"] is not None:
        return _recurrence(row)
    start, first_timeline = _bound(row, "start", limits)
    end, last_timeline = _bound(row, "end", limits)
    if first_timeline and last_timeline and first_timeline != last_timeline:
        raise CellError("bad-time", _column(row, "end"), "one bound is a number and the other a timestamp")
    if start[0] > end[0]:
        raise CellError("reversed-interval", _column(row, "end"), "the interval ends before it starts")
    return from_cuts((start, end), first_timeline or last_timeline) if start < end else NEVER


def _recurrence(row: Mapping[str, Any]) -> Lifetime:
    for side in ("start", "end"):
        if row[column := _column(row, side)] is not None:
            raise CellError("bad-time", column, "a row has a recurrence or bounds, but this one has both")
    try:
        return Lifetime.parse(row["recurrence"])
    except TimeError as error:
        raise CellError("bad-time", "recurrence", str(error)) from None


def _column(row: Mapping[str, Any], side: str) -> str:
    filled = (f"{side}_{kind}" for kind in ("timestamp", "exact") if row[f"{side}_{kind}"] is not None)
    return next(filled, f"{side}_number")


def _bound(row: Mapping[str, Any], side: str, limits: Limits) -> tuple[Cut, Timeline | None]:
    number, micros, exact = row[f"{side}_number"], row[f"{side}_timestamp"], row[f"{side}_exact"]
    closed = row[f"{side}_closed"]
    if side == "start":
        unbounded, edge = NO_START, AFTER if closed is False else BEFORE
    else:
        unbounded, edge = NO_END, AFTER if closed else BEFORE
    try:
        if micros is not None:
            if number is not None or exact is not None:
                raise TimeError("it is given as a number and as a timestamp")
            return (checked(micros), edge), "calendar"
        if exact is not None:
            position = parse_number(exact, limits.digits + limits.exponent, limits.exponent)
            if number is not None and number != float(Decimal(position)):
                raise TimeError(f"{quote(exact)} disagrees with the {number!r} in {side}_number; clear one of them")
            return (position, edge), "numeric"
        if number is None or number == float(unbounded[0]):
            return unbounded, None
        if not math.isfinite(number):
            raise TimeError(f"it is {number!r}; leave the cell null for no bound")
    except TimeError as error:
        raise CellError("bad-time", _column(row, side), f"the {side} is not a time: {error}") from None
    if number.is_integer() and abs(number) <= _WHOLE_IN_A_DOUBLE:
        return (int(number), edge), "numeric"
    return (simplest(Decimal(repr(number))), edge), "numeric"
