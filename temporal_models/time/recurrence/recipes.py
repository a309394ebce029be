"""Guessing the declarations that give a recurrent lifetime, for a writer that needs them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, product
from typing import Final

from temporal_models.time.cuts import EVERYTHING, NO_END, NO_START, Cut, spans
from temporal_models.time.durations import Duration, Length
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.numbers import Number, multiply
from temporal_models.time.recurrence.formulas import Branch
from temporal_models.time.recurrence.recurrent import Recurrent
from temporal_models.time.recurrence.repetition import Recipe, Repetition
from temporal_models.time.recurrence.rules import Periodic, Piece, Stepped, moved

_MOST_FORMULAS: Final = 4
_MOST_RECIPES: Final = 64


def likely_recipes(lifetime: Recurrent) -> Iterator[Recipe]:
    """Recipes that may give a lifetime: those it was made from, then those its rules suggest. Check each."""
    yield from lifetime._recipes
    with suppress(NeedsWindowError):
        if hull := lifetime.hull()._cuts:
            yield from islice(_suggested(lifetime, *hull), _MOST_RECIPES)


def _suggested(lifetime: Recurrent, first: Cut, last: Cut) -> Iterator[Recipe]:
    def length(period: Number) -> Length:
        return Duration(0, int(period)) if lifetime._timeline == "calendar" else period

    ruled = [(start, formula) for start, _, formula in lifetime._segments.each() if isinstance(formula, Branch)]
    formulas = list(dict.fromkeys(formula for _, formula in ruled))[:_MOST_FORMULAS]
    rules = list(dict.fromkeys(rule for formula in formulas for rule in formula.rules))
    anchor = next((cut for cut in (first, last) if cut not in EVERYTHING), None)
    fixed: list[Recipe] = []
    for formula in formulas:
        stepped = [rule for rule in formula.rules if isinstance(rule, Stepped)]
        for every in dict.fromkeys(rule.every for rule in stepped):
            yield from _limited(tuple(rule.piece for rule in stepped if rule.every == every), every, first, last)
        for part in formula.parts:
            if isinstance(part.rule, Periodic):
                pieces = _one_period(part.rule, part.outside is False or part.inside is True, anchor, first != NO_START)
                fixed += _limited(pieces, length(part.rule.period), first, last)
    yield from fixed
    # Where the period changes along the way, the longer one may be that of exceptions.
    periods: list[Length] = [rule.every if isinstance(rule, Stepped) else length(rule.period) for rule in rules]
    for recipe, period in product(fixed, periods):
        if recipe.recur is not None and period != recipe.recur.every:
            yield recipe._replace(exrecur=Repetition(period, "both"))


def _one_period(rule: Periodic, holds: bool, anchor: Cut | None, forward: bool) -> tuple[Piece, ...]:
    """The first whole pieces that reach past the anchor, or the last that start before it."""
    pieces = []
    for start, end in spans(rule.pattern(holds)):
        distance: Number = 0
        if anchor is not None:
            turns = Repetition(rule.period).last_by([Piece(end if forward else start, end)], anchor[0])
            distance = multiply(turns, rule.period)
            if forward and moved(end, distance) <= anchor:
                distance = multiply(turns + 1, rule.period)
            elif not forward and moved(start, distance) >= anchor:
                distance = multiply(turns - 1, rule.period)
        pieces.append(Piece(moved(start, distance), moved(end, distance)))
    return tuple(sorted(pieces))


def _limited(pieces: tuple[Piece, ...], every: Length, first: Cut, last: Cut) -> Iterator[Recipe]:
    """The pieces repeated over a hull: with limits of their own, and then with those left to the allowed time."""
    endless = Repetition(every, "both")
    lows: list[int | None] = [None]
    highs: list[int | None] = [None]
    if first != NO_START:
        lows.insert(0, endless.last_by(pieces, first[0]))
    if last != NO_END:
        high = endless.last_by(pieces, last[0])
        highs[:0] = (high, high - 1)
    for low, high_or_none in product(lows, highs):
        yield Recipe(pieces, _repetition(pieces, endless, low, high_or_none))


def _repetition(pieces: Sequence[Piece], endless: Repetition, low: int | None, high: int | None) -> Repetition:
    if low == 0:
        return Repetition(endless.every, "right", None if high is None else max(high + 1, 1))
    if high == 0 and low is None:
        return Repetition(endless.every, "left")
    since, until = (None if index is None else endless.start_of(pieces, index) for index in (low, high))
    return endless._replace(since=since, until=until)
