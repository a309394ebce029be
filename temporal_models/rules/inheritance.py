"""Inheritance and containment: an element lives only while all that it depends on lives.

GraphML-Time, "Design decisions": lifetimes default to lower elements in the document tree, and the lifetime of an
element is a subset of its parent's and of those that it refers to. GEXF primer, "Dynamic Topology": an edge's time
limits lie inside those of its nodes.
"""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import count
from typing import Final

from temporal_models.diagnostics.findings import UNSHOWN, Cost, Findings, Located
from temporal_models.model.rule_declarations import Dependency
from temporal_models.rules import breaches
from temporal_models.rules.bounds import Stated
from temporal_models.rules.breaches import Breach, find_breach
from temporal_models.rules.scope import Scope
from temporal_models.time.cuts import EVERYTHING, NO_END, NO_START, Cuts, holds_after, holds_before, intersect
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.lifetime import ALWAYS, NEVER, Lifetime, cuts_of, from_cuts, stored_text
from temporal_models.time.overlay import may_have_time, surely_within

Above = tuple[Scope, ...]
"""What an element depends on: its parent, then what it refers to."""

Dependencies = Sequence[Dependency]
"""How the element's model declares each of those."""

_MANY_CUTS: Final = 32


def inherited_cuts(cuts: Cuts, above: Above) -> Cuts | None:
    """The quick test: canonical cuts with each omitted bound inherited, if that is surely all there is to say.

    The result is the same tuple if nothing is inherited. `None` means that `Inheritance` must look closer.
    """
    if not cuts:
        return None
    start = first = cuts[0]
    end = last = cuts[-1]
    gaps: tuple[Cuts, ...] = ()
    for scope in above:
        if scope.has_gaps:
            if start is not NO_START and end is not NO_END:
                if not _covers(scope, cuts):
                    return None
            elif _holds_stated_bound(scope, cuts):
                gaps += (scope.cuts,)
            else:
                return None
            continue
        # Positions are compared first, since that costs less than to compare cuts.
        if (bound := scope.start) is not None and (first is NO_START or (first[0] <= bound[0] and first < bound)):
            if start is not NO_START:
                return None
            first = bound
        if (bound := scope.end) is not None and (last is NO_END or (bound[0] <= last[0] and bound < last)):
            if end is not NO_END:
                return None
            last = bound
    if first is not start or last is not end:
        if len(cuts) > 2 or last <= first:
            return None
        cuts = first, last
    if gaps:
        for allowed in gaps:
            cuts = intersect(allowed, cuts)
        return cuts or None
    return cuts


def _holds_stated_bound(scope: Scope, cuts: Cuts) -> bool:
    """For one interval that omits a bound, whether a scope has the other. A hub's many spells are not copied here."""
    if len(cuts) > 2 or len(scope.cuts) >= _MANY_CUTS:
        return False
    if cuts[0] is not NO_START:
        return holds_after(scope.cuts, cuts[0])
    return cuts[1] is NO_END or holds_before(scope.cuts, cuts[1])


def _covers(scope: Scope, cuts: Cuts) -> bool:
    """Whether each interval lies within one of a scope's."""
    allowed, positions = scope.cuts, scope.positions
    index, reach, is_start = 0, None, True
    for cut in cuts:
        if not is_start:
            if reach is None or reach < cut:
                return False
        elif reach is None or reach <= cut:  # else it starts in the same interval as the one before
            if positions is None or positions[(index := bisect_right(positions, cut[0], index)) - 1] == cut[0]:
                index = bisect_right(allowed, cut)
            reach = allowed[index] if index & 1 else None
        is_start = not is_start
    return True


class Inheritance:
    """Works out the lifetimes of one document.

    To extend, a document is read twice: the first reading finds `growth`, and the second is given it as `grown`.
    """

    def __init__(self, findings: Findings, grown: Mapping[int, Lifetime] | None = None) -> None:
        self.is_kept = True
        """False once an element has been left outside what it depends on."""
        self._findings = findings
        self._outside = findings.options.outside
        self._grown = grown or {}
        self._needs: dict[Scope, list[Lifetime]] = {}
        self._guessed: dict[Scope, Scope] = {}
        self._numbers = count()
        self._intersections: dict[tuple[Lifetime, Lifetime], Lifetime] = {}
        self._has_faults = False

    def scope(
        self,
        kind: str,
        id: str | None,
        stated: Stated,
        where: Located,
        above: Above = (),
        declared: Dependencies = (),
        explicit: bool = False,
    ) -> Scope:
        """The scope of an element that others depend on. If it is `explicit`, it must need to inherit nothing."""
        cuts, is_breached = inherited_cuts(stated.united, above), False
        if cuts is None:
            lifetime, is_breached = self._closely(kind, stated, where, above, declared)
        else:
            lifetime = stated.lifetime if cuts is stated.united else _lifetime_of(cuts, stated, above)
        number = next(self._numbers)
        if number in self._grown:
            lifetime |= self._grown[number]
        scope = Scope(kind, id, lifetime, stated, above, number)
        if stated.faulty:
            self.tolerate(scope, ALWAYS, stated.cost)
        elif is_breached:
            if self._outside != "extend":  # else a dependent that needs still more time must say so
                self.tolerate(scope, stated.lifetime, self._findings.last_cost)
        elif cuts is not stated.united:
            if self._has_faults and any(other.is_at_fault for other in above):
                tolerated = stated.lifetime
                for other in above:
                    tolerated = self._intersect(tolerated, other.tolerated, where)
                self.tolerate(scope, tolerated, cost_of(above))
            if explicit and not surely_within(stated.lifetime, scope.tolerated):
                message = f'{where.place().element} inherits part of its lifetime, under time.explicit="true"'
                self._findings.add("not-explicit", message, where, repair="it inherits all the same")
        return scope

    def guess(self, id: str | None, stated: Stated, lifetime: Lifetime, tolerated: Lifetime) -> Scope:
        """A stand-in for the scope of an edge whose nodes are not known yet."""
        scope = Scope("edge", id, lifetime, stated, (), next(self._numbers))
        if not _is_same(tolerated, lifetime):
            self.tolerate(scope, tolerated)
        return scope

    def confirm(self, guess: Scope, scope: Scope) -> bool:
        """Whether a guess was right. Either way, what its dependents need is needed of the true scope."""
        self._guessed[guess] = scope
        return _is_same(guess.lifetime, scope.lifetime) and _is_same(guess.tolerated, scope.tolerated)

    def tolerate(self, scope: Scope, time: Lifetime, cost: Cost = UNSHOWN) -> None:
        """Let a faulty element's dependents state some time without findings. What they lose is added to `cost`."""
        scope.tolerate(time, cost)
        self._has_faults = True

    def count_loss(self, kind: str, stated: Stated, where: Located, above: Above) -> None:
        """Add an element or a value to the cost of the repair above it that empties or shortens it, if one does."""
        repaired = [scope for scope in above if scope.is_at_fault and scope.cost.is_shown]
        if not repaired or not may_have_time(stated.lifetime):
            return
        left = stated.lifetime
        for scope in sorted(above, key=_size):
            left = self._intersect(left, scope.lifetime, where)
        if not may_have_time(left):
            causes = (
                each for each in repaired if not may_have_time(self._intersect(stated.lifetime, each.lifetime, where))
            )
            next(causes, repaired[0]).cost.add("empties {}", kind)
            return
        with suppress(NeedsWindowError):
            wanted = breaches.wanted(stated, above, endless=False)
            if cause := next((each for each in repaired if not wanted <= each.lifetime), None):
                cause.cost.add("shortens {}", kind)

    def lifetime(self, stated: Stated, where: Located, above: Above, declared: Dependencies) -> Lifetime:
        """The lifetime of an edge that nothing depends on: what it states, within the time that it is allowed."""
        cuts = inherited_cuts(stated.united, above)
        if cuts is None:
            return self._closely("edge", stated, where, above, declared)[0]
        return stated.lifetime if cuts is stated.united else _lifetime_of(cuts, stated, above)

    def check(self, stated: Stated, where: Located, above: Above, declared: Dependencies, kind: str = "edge") -> None:
        """The findings of `lifetime`, without copying a hub's spells into a lifetime that nobody will read."""
        if not above:
            return
        *smaller, largest = sorted(above, key=_size)
        if _size(largest) < _MANY_CUTS or largest.lifetime.is_recurrent or stated.lifetime.is_recurrent:
            self._closely(kind, stated, where, above, declared)
        elif self.report_violation(stated, where, above, declared) is None:
            if self._has_faults:
                self.count_loss(kind, stated, where, above)
            lifetime = stated.lifetime
            for scope in smaller:
                lifetime = self._intersect(lifetime, scope.lifetime, where)
            if len(cuts_of(lifetime)) < _MANY_CUTS:
                is_empty = lifetime.isdisjoint(largest.lifetime)
            else:  # two hubs, whose answer is remembered
                is_empty = not self._intersect(lifetime, largest.lifetime, where)
            if is_empty:
                self._note_never_alive(stated, where, above)

    def report_violation(self, stated: Stated, where: Located, above: Above, declared: Dependencies) -> Breach | None:
        """Report the first way in which stated time is not allowed, and the gravest note before it."""
        if not stated.cuts:
            return None
        note = None
        for scope, dependency in zip(above, declared, strict=True):
            try:
                breach = find_breach(stated, scope, dependency)
            except NeedsWindowError as error:
                self._findings.add("unchecked-containment", f"{where.place().element} and {scope}: {error}", where)
                continue
            if breach is not None and breach.is_violation:
                if note is not None and note.code != "spans-gap":
                    self._report(note, stated, where, above)
                return self._report(breach, stated, where, above)
            if breach is not None and (note is None or note.code == "spans-gap" != breach.code):
                note = breach
        return note and self._report(note, stated, where, above)

    def kept_outside(self, stated: Stated, above: Above) -> Lifetime | None:
        """The time that an element keeps after a violation, allowed or not, by the caller's choice of `outside`."""
        if self._outside == "clip" or self._grown:  # once grown, the allowed time holds all that was wanted
            return None
        wanted = breaches.wanted(stated, above, endless=self._outside == "keep")
        if self._outside == "keep":
            self.is_kept = False
        else:
            for scope in above:
                self._needs.setdefault(scope, []).append(wanted)
        return wanted

    @property
    def growth(self) -> dict[int, Lifetime]:
        """By the number of its scope, the time that each element must gain so that all that depends on it fits."""
        needs = {scope: list(parts) for scope, parts in self._needs.items()}
        above: dict[Scope, Above] = {}
        waiting = list(needs)
        while waiting:
            if (scope := waiting.pop()) not in above:
                above[scope] = (self._guessed[scope],) if scope in self._guessed else scope.above
                waiting += above[scope]
        growth: dict[int, Lifetime] = {}
        # An element is numbered after what it depends on, so one round is enough unless there are guesses.
        while needs:
            for scope in sorted(above, key=lambda scope: scope.number, reverse=True):
                before = growth.get(scope.number)
                if scope in needs and (time := Lifetime.union_of([*needs.pop(scope), before or NEVER])) != before:
                    growth[scope.number] = time
                    for other in above[scope]:
                        needs.setdefault(other, []).append(time)
        return growth

    def _closely(
        self, kind: str, stated: Stated, where: Located, above: Above, declared: Dependencies
    ) -> tuple[Lifetime, bool]:
        """The lifetime of an element that failed the quick test, and whether it has had a violation."""
        breach = self.report_violation(stated, where, above, declared)
        lifetime = stated.lifetime
        for scope in sorted(above, key=_size) if len(above) > 2 else above:
            lifetime = self._intersect(lifetime, scope.lifetime, where)
        if breach is None and self._has_faults:
            self.count_loss(kind, stated, where, above)
        if breach is None and not may_have_time(lifetime):
            self._note_never_alive(stated, where, above)
        if breach is None or not breach.is_violation:
            return lifetime, False
        kept = self.kept_outside(stated, above)
        return lifetime if kept is None else lifetime | kept, True

    def _report(self, breach: Breach, stated: Stated, where: Located, above: Above) -> Breach:
        outside = self._outside if breach.is_violation else "clip"
        self._findings.add(
            breach.code,
            lambda: breach.message(stated, where),
            where,
            hint=lambda: breach.hint(stated, where, self._findings.options.mode),
            repair=lambda: breaches.describe_repair(stated, above, outside),
        )
        return breach

    def _note_never_alive(self, stated: Stated, where: Located, above: Above) -> None:
        if stated.faulty or not may_have_time(stated.lifetime):
            return
        if any(map(_is_endless, (stated.lifetime, *(scope.lifetime for scope in above)))):
            return
        if all(not scope.is_at_fault and may_have_time(scope.lifetime) for scope in above):
            bounds = " and ".join(str(scope) for scope in above if scope.cuts != EVERYTHING)
            self._findings.add("never-alive", lambda: f"{where.place().element} gets no time from {bounds}", where)

    def _intersect(self, a: Lifetime, b: Lifetime, where: Located) -> Lifetime:
        """`a & b`, shared between the many edges that ask a hub the same question."""
        if b.timeline is None and may_have_time(b) and not b.is_recurrent:
            return a
        if a is b or (a.timeline is None and may_have_time(a) and not a.is_recurrent):
            return b
        if a.is_recurrent or b.is_recurrent or len(cuts_of(a)) + len(cuts_of(b)) < _MANY_CUTS:
            return a & b
        result = self._intersections.get((a, b))
        if result is None:
            self._findings.count_steps(min(len(cuts_of(a)), len(cuts_of(b))) // 4)
            result = a & b
            if result is not a and result is not b and len(cuts_of(result)) >= _MANY_CUTS:
                self._intersections[a, b] = result
                self._findings.count_inherited(len(cuts_of(result)) // 2, where)
        return result


def cost_of(scopes: Sequence[Scope]) -> Cost:
    """The cost of the first repair that has taken time from any of some scopes."""
    return next((scope.cost for scope in scopes if scope.is_at_fault and scope.cost.is_shown), UNSHOWN)


def _lifetime_of(cuts: Cuts, stated: Stated, above: Above) -> Lifetime:
    """The lifetime of cuts that were inherited in part. One that is inherited whole is shared."""
    timeline = stated.timeline
    for scope in above:
        if scope.cuts is cuts or (scope.start is cuts[0] and scope.end is cuts[1]):
            return scope.lifetime
        timeline = timeline or scope.timeline
    return from_cuts(cuts, timeline)


def _is_same(a: Lifetime, b: Lifetime) -> bool:
    """Recurrences are compared by their rules, which can always be done."""
    return stored_text(a) == stored_text(b) if a.is_recurrent or b.is_recurrent else a == b


def _is_endless(lifetime: Lifetime) -> bool:
    try:
        return lifetime.is_recurrent and not lifetime.is_bounded
    except NeedsWindowError:
        return True


def _size(scope: Scope) -> int:
    return 1 << 60 if scope.lifetime.is_recurrent else len(scope.cuts)
