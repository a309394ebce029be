"""Answering questions about segments by stepping from one change to the next, within a budget.

A formula repeats, so one period of it tells all. That makes most answers exact however long the segment is.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, pairwise, product
from typing import Final

from temporal_models.time.cuts import AFTER, BEFORE, EVERYTHING, NO_END, NO_START, Cut, Cuts, Span, intersect, spans
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.instants import FIRST, LAST
from temporal_models.time.numbers import EXACT, Number, add, floor_divide, multiply, simplest, subtract
from temporal_models.time.points import Timeline
from temporal_models.time.recurrence.formulas import Branch, decide
from temporal_models.time.recurrence.rules import ZERO, Periodic, fold, moved, ratio
from temporal_models.time.recurrence.segments import Segments
from temporal_models.time.work import cost_of, spend

STEPS: Final = 250_000
"""Looks at a rule that one question may take, besides a few for each segment."""
CALENDAR: Final[Span] = ((FIRST, BEFORE), (LAST, AFTER))
_WAY_OUT: Final = "intersect it with a bounded window first, as in lifetime & Lifetime((start, end))"


class EndlessError(NeedsWindowError):
    """The set goes on for ever in the direction asked for, so it has no first cut there."""

    def __init__(self, message: str = f"the lifetime recurs without end: {_WAY_OUT}") -> None:
        super().__init__(message)


class Scan:
    """Walks the cuts of one recurrent set to answer one question, within a budget of work."""

    def __init__(self, segments: Segments, timeline: Timeline | None, steps: int = STEPS) -> None:
        spend(2 + len(segments.formulas) // 4)
        self._segments = segments
        self._limits = CALENDAR if timeline == "calendar" else EVERYTHING
        self._steps = steps + 8 * len(segments.formulas)

    def has_time(self) -> bool:
        if any(formula is True for formula in self._segments.formulas):
            return True
        ruled = (segment for segment in self._segments.each() if segment[2] is not False)
        return any(self._constant(f, start, end) is not False for start, end, f in ruled if isinstance(f, Branch))

    def cuts(self, forward: bool = True) -> Iterator[Cut]:
        """The set's cuts from one side. It raises `EndlessError` if there is no first one."""
        inside = False
        for start, end, formula in self._segments.each(forward):
            origin = start if forward else end
            if isinstance(formula, bool):
                runs = iter([(origin, formula)])
            elif origin in EVERYTHING:
                value = self._constant(formula, start, end)
                if value is None:
                    raise EndlessError
                runs = iter([(origin, value)])
            else:
                runs = self._runs(formula, start, end, forward)
            for cut, value in runs:
                if value != inside:
                    inside = value
                    yield cut
        if inside:
            yield NO_END if forward else NO_START

    def edge(self, forward: bool) -> Cut | None:
        """The lower (or upper) bound, or `None` if the set is empty."""
        try:
            return next(self.cuts(forward), None)
        except EndlessError:
            return NO_START if forward else NO_END

    def pieces(self, most: int) -> Cuts:
        """All the cuts. It raises if they make more than `most` pieces, besides those of the segments themselves."""
        most += len(self._segments.formulas) // 2
        too_many = NeedsWindowError(f"the lifetime has more than {most:,} pieces: {_WAY_OUT}")
        for start, end, formula in self._segments.each():
            if isinstance(formula, bool):
                continue
            endless = start == NO_START or end == NO_END
            is_long = endless or floor_divide(subtract(end[0], start[0]), formula.period)[0] > most
            if is_long and self._constant(formula, start, end) is None:
                raise EndlessError if endless else too_many
        cuts = tuple(islice(self.cuts(), 2 * most + 1))
        if len(cuts) > 2 * most:
            raise too_many
        return cuts

    def measure(self) -> Number:
        """The summed length of a bounded set."""
        total: Number = 0
        for start, end, formula in self._segments.each():
            if isinstance(formula, bool):
                total = add(total, subtract(end[0], start[0]) if formula else 0)
            elif start != NO_START and end != NO_END:
                turns, rest = floor_divide(subtract(end[0], start[0]), formula.period)
                if turns:
                    total = add(total, multiply(turns, self._measure(formula, start, formula.period)))
                total = add(total, self._measure(formula, start, rest))
            elif cuts := self._cuts_on_calendar(formula, start, end):
                total = add(total, self._measure(formula, cuts[0], subtract(cuts[1][0], cuts[0][0])))
        return total

    def _cuts_on_calendar(self, formula: Branch, start: Cut, end: Cut) -> Cuts:
        return () if self._constant(formula, start, end) is False else intersect((start, end), self._limits)

    def _measure(self, formula: Branch, start: Cut, length: Number) -> Number:
        end = moved(start, length)
        total: Number = 0
        for (first, value), (last, _) in pairwise([*self._runs(formula, start, end, True), (end, False)]):
            total = add(total, subtract(last[0], first[0]) if value else 0)
        return total

    def _constant(self, formula: Branch, start: Cut, end: Cut) -> bool | None:
        """The value of a formula within a segment, or `None` if it changes there."""
        start, end = max(start, self._limits[0]), min(end, self._limits[1])
        if start == NO_START:
            start = ZERO if end == NO_END else moved(end, multiply(-2, formula.period))
        if end == NO_END or subtract(end[0], start[0]) > formula.period:
            values = _values_over_a_period(formula)
            if values is not None:
                return values.pop() if len(values) == 1 else None
        runs = list(islice(self._runs(formula, start, end, True), 2))
        return None if len(runs) > 1 else bool(runs) and runs[0][1]

    def _runs(self, formula: Branch, start: Cut, end: Cut, forward: bool) -> Iterator[tuple[Cut, bool]]:
        """Each cut at which a formula takes a new value, from the first cut of the segment."""
        start, end = max(start, self._limits[0]), min(end, self._limits[1])
        cut = start if forward else end
        cost, values = len(formula.parts), _values_over_a_period(formula)
        horizon = moved(cut, multiply(formula.period, 1 if forward else -1))
        work = 1 + sum(part.rule.cost for part in formula.parts) + cost * (cost_of(cut[0]) - 1)
        previous, has_changed = None, False
        while cut < end if forward else cut > start:
            spend(work)
            self._steps -= cost
            if self._steps < 0:
                raise NeedsWindowError(f"an exact answer about this recurrence would take too long: {_WAY_OUT}")
            value, until = formula.at(cut, forward)
            if value != previous:
                has_changed, previous = previous is not None, value
                yield cut, value
            if not has_changed and (values == {value} or (until > horizon if forward else until < horizon)):
                return
            cut = until


def _values_over_a_period(formula: Branch) -> set[bool] | None:
    """The values that a formula takes, if it has one or two fixed periods.

    Two such sets meet somewhere exactly if they meet modulo the greatest common divisor of their periods.
    """
    if formula.depth == 1:
        return {True, False} if isinstance(formula.rule, Periodic) else None
    rules = formula.rules if formula.depth == 2 else []
    if len(rules) != 2 or not isinstance(rules[0], Periodic) or not isinstance(rules[1], Periodic):
        return None
    a, b = rules[0], rules[1]
    common = Fraction(a.period) / ratio(a.period, b.period)[1]
    divisor = simplest(EXACT.divide(common.numerator, common.denominator))
    return {
        decide(formula, dict(zip(rules, (in_a, in_b), strict=True)).__getitem__)
        for in_a, in_b in product((True, False), repeat=2)
        if intersect(fold(spans(a.pattern(in_a)), divisor), fold(spans(b.pattern(in_b)), divisor))
    }


def has_few_changes(segments: Segments, most: int) -> bool:
    """A quick test that listing a set's pieces is cheap."""
    for start, end, formula in segments.each():
        if not isinstance(formula, bool):
            if start == NO_START or end == NO_END:
                return False
            length = subtract(end[0], start[0])
            most -= sum(part.rule.changes_within(length) for part in formula.parts)
            if most < 0:
                return False
    return True
