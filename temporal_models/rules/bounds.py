"""Bounds: from written starts and ends to the time that an element states.

GEXF primer, "Dynamic Topology": start and end are inclusive. GraphML-Time, "Including / excluding interval borders":
an interval is [start,end) by default; "Semi-unbounded intervals": a start after the end wraps round.
"""

from collections.abc import Callable, Sequence
from typing import Final

from temporal_models.diagnostics.findings import UNSHOWN, Cost, Findings, Located
from temporal_models.diagnostics.text import quote
from temporal_models.model.rule_declarations import Bounds
from temporal_models.time.cuts import EVERYTHING, NO_END, NO_START, Cuts, Span, is_canonical, is_reversed, spans, unite
from temporal_models.time.errors import ReversedIntervalError, TimeError
from temporal_models.time.lifetime import (
    ALWAYS,
    NEVER,
    Lifetime,
    cuts_of,
    damage_of,
    from_cuts,
    is_damaged,
    is_unstated,
)
from temporal_models.time.literals import is_literal, split_literal
from temporal_models.time.points import Timeline

Sides = tuple[int, int]
"""Which cut of a written time's span an interval starts at, and which it ends at: 0 for the first, 1 for the last."""

_new: Final = object.__new__


class Stated:
    """The time that an element states for itself, before it inherits any.

    `cuts` holds the start and end of each interval as written: unsorted and unmerged, with infinite cuts for omitted
    bounds. It is empty for a recurrence, which is cut to the allowed time silently. `united` is their canonical form,
    for the quick tests, and is empty where that would hide a written bound. `texts`, if known, has the user's spelling
    of each cut. `faulty` means that a finding has cost the element some of the time that it meant to state.
    """

    __slots__ = ("_lifetime", "cuts", "faulty", "texts", "timeline", "united")

    cost: Cost = UNSHOWN
    """If it is faulty, the cost of the repair."""

    def __init__(
        self,
        cuts: Cuts,
        united: Cuts,
        timeline: Timeline | None,
        texts: Sequence[str | None] = (),
        faulty: bool = False,
        lifetime: Lifetime | None = None,
    ) -> None:
        self.cuts = cuts
        self.united = united
        self.timeline = timeline
        self.texts = texts
        self.faulty = faulty
        self._lifetime = lifetime

    @property
    def lifetime(self) -> Lifetime:
        """It is made on first use, since validating seldom needs it."""
        if self._lifetime is None:
            self._lifetime = from_cuts(self.united, self.timeline)
        return self._lifetime

    def as_faulty(self, cost: Cost = UNSHOWN) -> "Stated":
        repaired = _Repaired(self.cuts, self.united, self.timeline, self.texts, True, self.lifetime)
        repaired.cost = cost
        return repaired


class _Repaired(Stated):
    """Sound times are many, and need no room for a cost."""

    __slots__ = ("cost",)


UNSTATED: Final = Stated((), EVERYTHING, None, lifetime=ALWAYS)
"""What an element without times states."""


def sound_stated(cuts: Cuts, timeline: Timeline | None, texts: Sequence[str | None]) -> Stated:
    """What an element states with canonical cuts and no fault. Most do, so this spares them the call of `__init__`."""
    stated = _new(Stated)
    stated.cuts = stated.united = cuts
    stated.timeline = timeline
    stated.texts = texts
    stated.faulty = False
    stated._lifetime = None
    return stated


def stated_intervals(
    cuts: Cuts, texts: Sequence[str | None], timeline: Timeline | None, faulty: bool = False
) -> Stated:
    """What an element states with some intervals, of which none is empty."""
    if cuts == EVERYTHING:
        return UNSTATED.as_faulty() if faulty else UNSTATED
    if is_canonical(cuts):
        return Stated(cuts, cuts, timeline, texts, faulty)
    united = unite(spans(cuts))
    if united[0] == NO_START or united[-1] == NO_END:  # it may hide a written bound
        return Stated(cuts, (), timeline, texts, faulty, from_cuts(united, timeline))
    return Stated(cuts, united, timeline, texts, faulty)


def stated_lifetime(lifetime: Lifetime) -> Stated:
    """What a whole lifetime states: each of its finite bounds, unless it is a recurrence."""
    timeline = lifetime.timeline
    if lifetime.is_recurrent:
        return Stated((), (), timeline, lifetime=lifetime)
    cuts = cuts_of(lifetime)
    if is_damaged(lifetime):
        return stated_intervals(cuts, (), timeline).as_faulty(damage_of(lifetime) or UNSHOWN)
    return UNSTATED if timeline is None and cuts else Stated(cuts, cuts, timeline, (), False, lifetime)


def stated_value_time(when: Lifetime) -> Stated:
    """Unlike a value that states no time, one that states all of it stays so where containment is not enforced."""
    stated = stated_lifetime(when)
    return Stated((), EVERYTHING, None, lifetime=when) if stated is UNSTATED and not is_unstated(when) else stated


def sides_of(rule: Bounds, start_included: bool | None = None, end_included: bool | None = None) -> Sides:
    """The sides that a model declares, unless the element says itself whether a bound is included."""
    if start_included is None:
        start_included = rule.start == "inclusive"
    if end_included is None:
        end_included = rule.end == "inclusive"
    return 0 if start_included else 1, 1 if end_included else 0


def between(
    times: tuple[Span, Span],
    texts: tuple[str | None, str | None],
    sides: Sides,
    rule: Bounds,
    findings: Findings,
    where: Located,
) -> tuple[list[Span], bool]:
    """The intervals from one written time to another, and whether a finding has cost any time.

    Each time is given as its span, so an excluded bound leaves out a whole instant, or a whole step of discrete time.
    An omitted one is `EVERYTHING`.
    """
    first, last = times
    start = NO_START if first[0] == NO_START else first[sides[0]]
    end = NO_END if last[1] == NO_END else last[sides[1]]
    if not is_reversed(first, last):
        return [(start, end)] if start < end else [], False
    if rule.reversed == "wraps":
        return [span for span in ((NO_START, end), (start, NO_END)) if span[0] < span[1]], False
    is_dropped = rule.reversed == "dropped"
    repair = "both bounds are dropped" if is_dropped else None
    report_reversed(findings, texts[0] or "-INF", texts[1] or "INF", where, repair=repair)
    return [EVERYTHING] if is_dropped else [], True


def report_reversed(
    findings: Findings, start: object, end: object, where: Located, hint: str | None = None, repair: str | None = None
) -> None:
    """The one finding for an interval whose start, as written, is after its end."""
    findings.add(
        "reversed-interval",
        lambda: f"{where.place().element or 'an interval'} starts at {quote(start)}, after its end at {quote(end)}",
        where,
        hint=hint,
        repair=repair or "that interval is empty",
    )


def salvage(text: str, parse: Callable[[str], Lifetime] = Lifetime.parse) -> Lifetime | None:
    """What can be saved of a faulty lifetime literal: its good intervals, or else the good bound of the only one.

    A reversed interval is empty. `None` means that nothing can be saved, so the text states no time.
    """

    def readable(ranges: list[str]) -> list[Lifetime]:
        good = []
        for each in ranges:
            try:
                good.append(parse(each))
            except ReversedIntervalError:
                good.append(NEVER)
            except TimeError:
                continue
        return good

    ranges = split_literal(text) if is_literal(text) else []
    good = readable(ranges)
    if not good and len(ranges) == 1:
        start, end = ranges[0].split(",")
        good = readable([f"{start},)", f"(,{end}"])[:1]
    if not good:
        return None
    timeline = next((each.timeline for each in good if each.timeline), None)
    return Lifetime.union_of([each for each in good if each.timeline in (None, timeline)])
