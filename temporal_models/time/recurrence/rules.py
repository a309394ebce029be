"""The two kinds of set that repeat without end: at a fixed period, and in steps of months."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from fractions import Fraction
from math import gcd, lcm
from typing import Any, Final, NamedTuple

from temporal_models.time.cuts import BEFORE, Cut, Cuts, Span, unite
from temporal_models.time.durations import CYCLE, CYCLE_MONTHS, Duration, shift
from temporal_models.time.numbers import Number, add, floor_divide, multiply, simplest, subtract
from temporal_models.time.work import cost_of, spend

ZERO: Final[Cut] = (0, BEFORE)
_COST_OF_MONTHS: Final = 8


class Piece(NamedTuple):
    """An interval as it was written, which decides how it moves when it recurs."""

    start: Cut
    end: Cut
    start_offset: int = 0
    """The start's own offset from UTC, in microseconds. Months are added in it."""
    end_offset: int = 0
    length: Duration | None = None
    """If it was given in place of an end. A negative one runs back from `end`."""


class Rule:
    """A set of times that repeats without end. Rules compare by `key`, which also orders them within a formula."""

    __slots__ = ("_hash", "cost", "key", "period")

    def __init__(self, key: tuple[Any, ...], period: Number, cost: int) -> None:
        self.cost = cost
        """The steps of work in one call of `at`."""
        self.key = key
        self.period = period
        """Moving the set by this much leaves it as it is."""
        self._hash = hash(key)

    def at(self, cut: Cut, forward: bool) -> tuple[bool, Cut]:
        """Whether the set has the time just after (or before) a cut, and a cut up to which that stays so."""
        raise NotImplementedError

    def changes_within(self, length: Number) -> int:
        """An upper bound on the number of cuts that the set has in any interval of this length."""
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Rule) and self._hash == other._hash and self.key == other.key)

    def __hash__(self) -> int:
        return self._hash


class Periodic(Rule):
    """`cuts`, which lie from zero to before the end of one period, repeated at every multiple of the period."""

    __slots__ = ("cuts",)

    def __init__(self, period: Number, cuts: Cuts) -> None:
        cost = max(cost_of(period), *(cost_of(position) for position, _ in cuts))
        spend(cost * len(cuts))
        period, cuts = _shortest_period(period, cuts)
        self.cuts: Cuts = tuple([(simplest(position), side) for position, side in cuts])
        super().__init__((1, simplest(period), self.cuts), simplest(period), cost)

    def at(self, cut: Cut, forward: bool) -> tuple[bool, Cut]:
        cuts = self.cuts
        rest = floor_divide(cut[0], self.period)[1]
        index = (bisect_right if forward else bisect_left)(cuts, (rest, cut[1]))
        turns, nearest = divmod(index if forward else index - 1, len(cuts))
        position = add(subtract(cut[0], rest), cuts[nearest][0])
        return bool(index & 1), (add(position, multiply(turns, self.period)) if turns else position, cuts[nearest][1])

    def changes_within(self, length: Number) -> int:
        return (floor_divide(length, self.period)[0] + 1) * len(self.cuts)

    def pattern(self, holds: bool) -> Cuts:
        """One period of the set, or of its complement."""
        return self.cuts if holds else (*self.cuts[1:], moved(self.cuts[0], self.period))

    def unrolled(self, times: int) -> list[Cut]:
        spend(self.cost * times * len(self.cuts))
        return [moved(cut, multiply(turn, self.period)) for turn in range(times) for cut in self.cuts]


class Stepped(Rule):
    """One piece moved by every multiple of a duration, where the duration or the piece's length has months.

    The duration is no shorter than the shortest month, so the starts and the ends of occurrences come in order.
    """

    __slots__ = ("every", "piece")

    def __init__(self, piece: Piece, every: Duration) -> None:
        self.piece = piece
        self.every = every
        steps = CYCLE_MONTHS // gcd(every.months, CYCLE_MONTHS)
        period = lcm(steps * every.months // CYCLE_MONTHS * CYCLE + steps * every.micros, CYCLE)
        super().__init__(
            (0, every, *piece[:4], piece.length or ()), period, _COST_OF_MONTHS * cost_of(every.micros + every.months)
        )

    def at(self, cut: Cut, forward: bool) -> tuple[bool, Cut]:
        # The last occurrence to start before the time in question also reaches furthest.
        index = int(cut[0] - self.piece.start[0]) // mean_length(self.every)
        start, end = occurrence(self.piece, self.every, index)
        following = None
        while start > cut or (start == cut and not forward):
            index, following = index - 1, (start, end)
            start, end = occurrence(self.piece, self.every, index)
        following = following or occurrence(self.piece, self.every, index + 1)
        while following[0] < cut or (following[0] == cut and forward):
            index, (start, end) = index + 1, following
            following = occurrence(self.piece, self.every, index + 1)
        if forward:
            return (True, end) if end > cut else (False, following[0])
        return (True, start) if end >= cut else (False, end)

    def changes_within(self, length: Number) -> int:
        return 2 * (int(length) // mean_length(self.every) + 2)


def moved(cut: Cut, distance: Number) -> Cut:
    return add(cut[0], distance), cut[1]


def mean_length(duration: Duration) -> int:
    return duration.months * (CYCLE // CYCLE_MONTHS) + duration.micros


def occurrence(piece: Piece, every: Duration, index: int) -> Span:
    """A piece moved by some periods, always counted from where it was written."""
    (first, opening), (last, closing), length = piece.start, piece.end, piece.length
    step = every.times(index)
    if length is not None and length.sign < 0:
        end = shift(int(last), step, piece.end_offset)
        return (shift(end, length, piece.end_offset), opening), (end, closing)
    start = shift(int(first), step, piece.start_offset)
    end = shift(int(last), step, piece.end_offset) if length is None else shift(start, length, piece.start_offset)
    if (end, closing) <= (start, opening):  # a short month has emptied it, so it keeps its length
        end = start + int(last) - int(first)
    return (start, opening), (end, closing)


def last_index(place: Callable[[int], Number], step: Number, limit: Number) -> int:
    """The last index whose place is at or before a limit, where places rise by about `step`."""
    index = floor_divide(subtract(limit, place(0)), step)[0]
    while place(index) > limit:
        index -= 1
    while place(index + 1) <= limit:
        index += 1
    return index


def fold(intervals: Iterable[Span], period: Number) -> Cuts:
    """Where bounded intervals fall within a period that starts at zero."""
    edge, cost = (period, BEFORE), 2 * cost_of(period)
    folded: list[Span] = []
    for start, end in intervals:
        back = multiply(-floor_divide(start[0], period)[0], period)
        start, end = moved(start, back), moved(end, back)
        spend(cost)
        folded += ((start, min(end, edge)), (ZERO, min(moved(end, multiply(-1, period)), edge)))
    return unite(folded)


def ratio(a: Number, b: Number) -> tuple[int, int]:
    """The least numbers of times that `a` and `b` must be taken to be equal."""
    spend(cost_of(a) + cost_of(b))
    quotient = Fraction(b) / Fraction(a)
    return quotient.numerator, quotient.denominator


def _shortest_period(period: Number, cuts: Cuts) -> tuple[Number, Cuts]:
    count = len(cuts)
    for size in range(2, count // 2 + 1, 2):
        if count % size == 0:
            spend(count // 4)
            shorter = subtract(cuts[size][0], cuts[0][0])
            if multiply(shorter, count // size) == period and all(
                moved(cut, shorter) == later for cut, later in zip(cuts, cuts[size:], strict=False)
            ):
                return shorter, cuts[:size]
    return period, cuts
