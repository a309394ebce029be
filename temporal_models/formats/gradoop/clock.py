"""Between lifetimes and Gradoop's pairs of whole numbers, which we call ticks."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import Final, NamedTuple

from temporal_models.formats.gradoop.records import MAX, MIN, Ticks
from temporal_models.time.cuts import AFTER, BEFORE, NO_END, NO_START, Cut
from temporal_models.time.instants import checked
from temporal_models.time.lifetime import NEVER, Lifetime, cuts_of, from_cuts
from temporal_models.time.numbers import EXACT, Number, simplest
from temporal_models.time.points import Timeline

MOST_DECIMALS: Final = 18


class TickScale(NamedTuple):
    timeline: Timeline = "calendar"
    decimals: int = 0
    """A tick of numeric time is ten to the minus this. A tick of calendar time is a millisecond."""

    def lifetime(self, ticks: Ticks) -> Lifetime:
        """`[from,to)`, or the point where they are equal. A time off the calendar raises `TimeError`."""
        first, last = ticks
        if first > last or first == MAX or last == MIN:
            return NEVER
        start = NO_START if first == MIN else (self._position(first), BEFORE)
        end = NO_END if last == MAX else (self._position(last), AFTER if first == last else BEFORE)
        return from_cuts((start, end), self.timeline)

    def ticks(self, interval: Lifetime) -> Ticks:
        """The pair for which Gradoop's AsOf finds just the ticks in an interval. A point always gets a tick."""
        if not interval:
            return MAX, MAX
        start, end = cuts_of(interval)
        first, last = self._next_tick(start), self._next_tick(end)
        return (first - 1, last) if first == last and start[0] == end[0] and MIN < first < MAX else (first, last)

    def adopt(self, lifetime: Lifetime) -> Lifetime:
        """Calendar time as milliseconds, if this clock is numeric."""
        if lifetime.timeline != "calendar" or self.timeline == "calendar":
            return lifetime
        return from_cuts(tuple((_shift(position, -3), side) for position, side in cuts_of(lifetime)), "numeric")

    def _position(self, tick: int) -> Number:
        return checked(tick * 1000) if self.timeline == "calendar" else _shift(tick, -self.decimals)

    def _next_tick(self, cut: Cut) -> int:
        if cut in (NO_START, NO_END):
            return MIN if cut == NO_START else MAX
        exact = _shift(cut[0], -3 if self.timeline == "calendar" else self.decimals)
        return max(MIN, min(MAX, math.ceil(exact) if cut[1] == BEFORE else math.floor(exact) + 1))


def _shift(number: Number, places: int) -> Number:
    if not places:
        return number
    if type(number) is int and places < 0 and not number % 10**-places:
        return number // int(10**-places)
    shifted = EXACT.scaleb(number, places)
    return simplest(shifted) if shifted.is_finite() else shifted


def choose_clock(lifetimes: Iterable[Lifetime]) -> TickScale:
    """For numeric time, the longest tick that makes every bound whole, as far as 64 bits allow."""
    timed = [lifetime for lifetime in lifetimes if lifetime.timeline]
    if not timed or timed[0].timeline == "calendar":
        return TickScale()
    bounds = {cut[0] for lifetime in timed for cut in cuts_of(lifetime) if cut not in (NO_START, NO_END)}
    fractions = [each for each in map(simplest, bounds) if isinstance(each, Decimal)]
    decimals = min(MOST_DECIMALS, max((-int(each.as_tuple().exponent) for each in fractions), default=0))
    while decimals and not MIN < _shift(min(bounds), decimals) <= _shift(max(bounds), decimals) < MAX - 1:
        decimals -= 1
    return TickScale("numeric", decimals)
