"""The timeline cut into segments, each with a formula."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from operator import and_, ne, or_
from typing import Final, NamedTuple

from temporal_models.time.cuts import NO_END, NO_START, Cut, Cuts
from temporal_models.time.recurrence.formulas import Combiner, Formula, Operator, decide
from temporal_models.time.work import spend


class Segments(NamedTuple):
    """Formula *i* holds from bound *i* to bound *i* + 1. The bounds span the timeline, and neighbours differ."""

    bounds: Cuts
    formulas: tuple[Formula, ...]

    def each(self, forward: bool = True) -> Iterator[tuple[Cut, Cut, Formula]]:
        bounds, formulas = self
        for index in range(len(formulas)) if forward else reversed(range(len(formulas))):
            yield bounds[index], bounds[index + 1], formulas[index]

    def holds(self, cut: Cut, forward: bool) -> bool:
        """Whether the set has the time just after (or before) a finite cut."""
        index = (bisect_right if forward else bisect_left)(self.bounds, cut) - 1
        return decide(self.formulas[index], lambda rule: rule.at(cut, forward)[0])

    @property
    def is_finite(self) -> bool:
        """Whether no rule is left."""
        return all(isinstance(formula, bool) for formula in self.formulas)

    def both(self, other: "Segments") -> "Segments":
        return combine(self, other, and_)

    def either(self, other: "Segments") -> "Segments":
        return combine(self, other, or_)

    def without(self, other: "Segments") -> "Segments":
        return combine(self, other, lambda mine, theirs: mine and not theirs)

    def differing(self, other: "Segments") -> "Segments":
        return combine(self, other, ne)


NOWHERE: Final = Segments((NO_START, NO_END), (False,))
EVERYWHERE: Final = Segments((NO_START, NO_END), (True,))


def within(cuts: Cuts, formula: Formula = True) -> Segments:
    """A formula that holds within a finite set only."""
    if not cuts or formula is False:
        return NOWHERE
    spend(len(cuts) // 32)
    bounds = (NO_START, *cuts, NO_END)
    formulas = (False, formula) * (len(cuts) // 2) + (False,)
    if cuts[0] == NO_START:
        bounds, formulas = bounds[1:], formulas[1:]
    return Segments(bounds[:-1], formulas[:-1]) if cuts[-1] == NO_END else Segments(bounds, formulas)


def joined(starts: Iterable[tuple[Cut, Formula]]) -> Segments:
    """Segments from the start and the formula of each, in order."""
    bounds: list[Cut] = []
    formulas: list[Formula] = []
    for start, formula in starts:
        if not formulas or formula is not formulas[-1]:
            bounds.append(start)
            formulas.append(formula)
    return Segments((*bounds, NO_END), tuple(formulas))


def combine(a: Segments, b: Segments, operator: Operator) -> Segments:
    """Apply an operator to the formulas of two sets, segment by segment."""
    spend(4 + min(len(a.formulas), len(b.formulas)))
    if len(a.formulas) > len(b.formulas):
        return joined(_pairwise(b, a, lambda theirs, mine: operator(mine, theirs)))
    return joined(_pairwise(a, b, operator))


def combine_all(parts: Iterable[Segments], operator: Operator = or_) -> Segments:
    """The union of many sets. They are combined in pairs, so that a long list does not take quadratic time."""
    level = list(parts) or [NOWHERE]
    while len(level) > 1:
        paired = [combine(a, b, operator) for a, b in zip(level[::2], level[1::2], strict=False)]
        level = paired + level[2 * len(paired) :]
    return level[0]


def _pairwise(few: Segments, many: Segments, operator: Operator) -> Iterator[tuple[Cut, Formula]]:
    apply = Combiner(operator)
    for start, end, formula in few.each():
        if isinstance(formula, bool) and operator(formula, True) == operator(formula, False):
            yield start, operator(formula, True)
            continue
        indices = range(bisect_right(many.bounds, start) - 1, bisect_left(many.bounds, end))
        spend(len(indices))
        for index in indices:
            yield max(start, many.bounds[index]), apply(formula, many.formulas[index])
