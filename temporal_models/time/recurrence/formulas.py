"""Boolean functions of rules, as decision diagrams: `a & a` is `a`, so repeating an operation makes nothing grow."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from threading import Lock
from typing import Final, TypeAlias
from weakref import WeakValueDictionary

from temporal_models.time.cuts import BEFORE, NO_END, NO_START, Cut, Cuts
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.numbers import Number, multiply
from temporal_models.time.recurrence.rules import ZERO, Periodic, Rule, ratio
from temporal_models.time.work import spend

MOST_RULES: Final = 1000
"""Unrelated rules that one time may depend on."""
_MOST_WORK: Final = 100_000
_MOST_MERGED_CUTS: Final = 1024

Formula: TypeAlias = "Branch | bool"
Operator: TypeAlias = Callable[[bool, bool], bool]


class Branch:
    """`inside` where a rule holds, and `outside` elsewhere. Equal branches are one object; `branch` makes them."""

    __slots__ = ("__weakref__", "_parts", "_period", "depth", "inside", "outside", "rule")

    def __init__(self, rule: Rule, inside: Formula, outside: Formula) -> None:
        self.rule = rule
        self.inside = inside
        self.outside = outside
        self.depth: int = 1 + max(0 if isinstance(part, bool) else part.depth for part in (inside, outside))
        self._parts: tuple[Branch, ...] | None = None
        self._period: Number | None = None

    @property
    def parts(self) -> tuple[Branch, ...]:
        """Each branch of the diagram, after those that it leads to."""
        if self._parts is None:
            found: dict[Branch, None] = {}
            waiting = [self.outside, self.inside]
            while waiting:
                if not isinstance(part := waiting.pop(), bool) and part not in found:
                    found[part] = None
                    waiting += (part.outside, part.inside)
            self._parts = tuple(sorted(found, key=lambda part: part.depth))
            spend(len(found))
        spend(len(self._parts) // 32)
        return (*self._parts, self)

    @property
    def rules(self) -> list[Rule]:
        return list(dict.fromkeys(part.rule for part in self.parts))

    @property
    def period(self) -> Number:
        if self._period is None:
            period = self.rule.period
            for rule in self.rules:
                period = multiply(period, ratio(period, rule.period)[0])
            self._period = period
        return self._period

    def at(self, cut: Cut, forward: bool) -> tuple[bool, Cut]:
        """As `Rule.at`. It leaps over the changes of a rule that makes no difference for a while."""
        if self.depth == 1:
            holds, until = self.rule.at(cut, forward)
            return holds == self.inside, until
        nearer, further, edge = (min, max, NO_END) if forward else (max, min, NO_START)
        known: dict[Formula, tuple[bool, Cut]] = {True: (True, edge), False: (False, edge)}
        for part in self.parts:
            holds, until = part.rule.at(cut, forward)
            inside, outside = known[part.inside], known[part.outside]
            value, lasts = inside if holds else outside
            until = nearer(until, lasts)
            if inside[0] == outside[0]:
                until = further(until, nearer(inside[1], outside[1]))
            known[part] = value, until
        return known[self]


_MADE: Final[WeakValueDictionary[tuple[Rule, Formula, Formula], Branch]] = WeakValueDictionary()
_MAKING: Final = Lock()


def branch(rule: Rule, inside: Formula = True, outside: Formula = False) -> Formula:
    """The formula that is `inside` where a rule holds and `outside` elsewhere. Equal formulas are one object."""
    if inside is outside:
        return inside
    made = Branch(rule, inside, outside)
    if made.depth > MOST_RULES:
        raise too_intricate()
    with _MAKING:
        return _MADE.setdefault((rule, inside, outside), made)


def periodic(period: Number, cuts: Cuts) -> Formula:
    """The formula for a set that repeats, given its part within the period that starts at zero."""
    if not cuts or cuts[-1] != (period, BEFORE):
        return branch(Periodic(period, cuts)) if cuts else False
    gaps = cuts[1:-1] if cuts[0] == ZERO else (ZERO, *cuts[:-1])
    return branch(Periodic(period, gaps), False, True) if gaps else True


def decide(formula: Formula, holds: Callable[[Rule], bool]) -> bool:
    """The value of a formula, given a function that says which rules hold."""
    while not isinstance(formula, bool):
        formula = formula.inside if holds(formula.rule) else formula.outside
    return formula


def too_intricate() -> NeedsWindowError:
    return NeedsWindowError("too many different recurrences are combined; intersect them with a bounded window first")


class Combiner:
    """Applies one operator to pairs of formulas, within a bound on the work."""

    def __init__(self, operator: Operator) -> None:
        self._operator = operator
        self._known: dict[tuple[Formula, Formula], Formula] = {}
        self._work = 0

    def __call__(self, first: Formula, second: Formula) -> Formula:
        known = self._known
        waiting = [(first, second)]
        while waiting:
            pair = waiting[-1]
            result = known[pair] if pair in known else self._directly(*pair)
            if result is None:
                rule = min((side.rule for side in pair if not isinstance(side, bool)), key=lambda rule: rule.key)
                (a, b), (c, d) = _cases(pair[0], rule), _cases(pair[1], rule)
                if missing := [case for case in ((a, c), (b, d)) if case not in known]:
                    waiting += missing
                    continue
                result = branch(rule, known[a, c], known[b, d])
                self._spend(1)
                spend(5)
            known[waiting.pop()] = result
        return known[first, second]

    def _directly(self, a: Formula, b: Formula) -> Formula | None:
        operator = self._operator
        if isinstance(a, bool):
            if isinstance(b, bool):
                return operator(a, b)
            return _unless_negated(b, operator(a, True), operator(a, False))
        if isinstance(b, bool):
            return _unless_negated(a, operator(True, b), operator(False, b))
        if a is b:
            return _unless_negated(a, operator(True, True), operator(False, False))
        if a.depth == b.depth == 1 and isinstance(a.rule, Periodic) and isinstance(b.rule, Periodic):
            return self._merge(a.rule, b.rule, lambda x, y: operator(x == a.inside, y == b.inside))
        return None

    def _merge(self, a: Periodic, b: Periodic, operator: Operator) -> Formula | None:
        """Two fixed periods become one rule, if they come round together soon enough."""
        a_times, b_times = ratio(a.period, b.period)
        size = a_times * len(a.cuts) + b_times * len(b.cuts)
        if size > _MOST_MERGED_CUTS + len(a.cuts) + len(b.cuts):
            return None
        self._spend(min(size, _MOST_MERGED_CUTS) // 4)
        first, second = a.unrolled(a_times), b.unrolled(b_times)
        cuts: list[Cut] = []
        for cut in sorted({ZERO, *first, *second}):
            if operator(bool(bisect_right(first, cut) & 1), bool(bisect_right(second, cut) & 1)) != len(cuts) & 1:
                cuts.append(cut)
        period = multiply(a.period, a_times)
        return periodic(period, (*cuts, (period, BEFORE)) if len(cuts) & 1 else tuple(cuts))

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            raise too_intricate()


def _cases(formula: Formula, rule: Rule) -> tuple[Formula, Formula]:
    if isinstance(formula, bool) or formula.rule != rule:
        return formula, formula
    return formula.inside, formula.outside


def _unless_negated(formula: Branch, if_true: bool, if_false: bool) -> Formula | None:
    return if_true if if_true == if_false else formula if if_true else None
