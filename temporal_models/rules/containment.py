"""Inheritance and containment: an element lives only while all that it depends on lives."""

from collections.abc import Mapping
from itertools import count
from typing import Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.rules import breaches
from temporal_models.rules.breaches import Breach, find_breach
from temporal_models.rules.scope import Scope, allows
from temporal_models.rules.stated import UNSTATED, Stated
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of
from temporal_models.time.overlay import may_have_time

_MANY_CUTS: Final = 32


class Containment:
    """Settles the lifetimes of one document.

    To extend, a document is read twice: the first reading finds `growth`, and the second is given it as `grown`.
    """

    def __init__(
        self, findings: Findings, *, gaps_allowed: bool = False, grown: Mapping[int, Lifetime] | None = None
    ) -> None:
        self.enforced = True
        """False once an element has been left outside what it depends on."""
        self._findings = findings
        self._outside = findings.options.outside
        self._gaps_allowed = gaps_allowed
        self._grown = grown or {}
        self._needs: dict[Scope, list[Lifetime]] = {}
        self._keys = count()
        self._intersections: dict[tuple[Lifetime, Lifetime], Lifetime] = {}
        self._breached: Stated | None = None

    def scope(self, kind: str, id: str | None, stated: Stated, where: Located, above: tuple[Scope, ...]) -> Scope:
        """Settle an element that others depend on. `above` is its parent, then the nodes or ports it refers to."""
        self._breached = None
        lifetime = self.settle(stated, where, above)
        key = next(self._keys)
        if key in self._grown:
            lifetime |= self._grown[key]
        scope = Scope(kind, id, lifetime, stated, above, key)
        if stated.faulty:
            scope.tolerated = ALWAYS
        elif self._breached is stated:
            if self._outside != "extend":  # else a dependent that needs still more time must say so
                scope.tolerated = stated.lifetime
        elif lifetime is not stated.lifetime and any(other.tolerated is not other.lifetime for other in above):
            scope.tolerated = stated.lifetime
            for other in above:
                scope.tolerated = self._intersect(scope.tolerated, other.tolerated, where)
        return scope

    def settle(self, stated: Stated, where: Located, above: tuple[Scope, ...]) -> Lifetime:
        """The lifetime of an element: what it states, within the time that it is allowed."""
        if self.fits(stated, above):
            return stated.lifetime
        breach = self.report_violation(stated, where, above)
        lifetime = stated.lifetime
        for scope in sorted(above, key=_size) if len(above) > 2 else above:
            if scope.lifetime is not ALWAYS:
                lifetime = self._intersect(lifetime, scope.lifetime, where)
        if breach is None:
            if not may_have_time(lifetime):
                self._note_never_alive(stated, where, above)
            return lifetime
        return self.repaired(stated, lifetime, above) if breach.is_violation else lifetime

    def check(self, stated: Stated, where: Located, above: tuple[Scope, ...]) -> None:
        """The findings of `settle`, without copying a hub's spells into a lifetime that nobody will read."""
        if self.fits(stated, above):
            return
        *smaller, largest = sorted(above, key=_size)
        if _size(largest) < _MANY_CUTS or largest.lifetime.is_recurrent or stated.lifetime.is_recurrent:
            self.settle(stated, where, above)
        elif self.report_violation(stated, where, above) is None:
            lifetime = stated.lifetime
            for scope in smaller:
                lifetime = self._intersect(lifetime, scope.lifetime, where)
            if len(cuts_of(lifetime)) < _MANY_CUTS:
                is_empty = lifetime.isdisjoint(largest.lifetime)
            else:  # two hubs, whose answer is remembered
                is_empty = not self._intersect(lifetime, largest.lifetime, where)
            if is_empty:
                self._note_never_alive(stated, where, above)

    @staticmethod
    def fits(stated: Stated, above: tuple[Scope, ...]) -> bool:
        """A quick test that all the stated time is allowed. It may say no where there is no violation."""
        if stated is UNSTATED:
            for scope in above:  # noqa: SIM110
                if scope.lifetime is not ALWAYS:
                    return False
            return True
        if not stated.cuts:
            return False
        cuts = cuts_of(stated.lifetime)
        return allows(cuts[0], cuts[-1], above)

    def report_violation(
        self, stated: Stated, where: Located, above: tuple[Scope, ...], code: str | None = None
    ) -> Breach | None:
        """Report the first way in which stated time is not allowed. `code` replaces the usual violation."""
        if not stated.cuts:
            return None
        gap = None
        for position, scope in enumerate(above):
            try:
                breach = find_breach(stated, scope, position)
            except NeedsWindowError as error:
                self._findings.add("unchecked-containment", f"{where.place().element} and {scope}: {error}", where)
                continue
            if breach is not None and breach.crosses_gap and self._gaps_allowed:
                gap = gap or breach._replace(code="spans-gap")
            elif breach is not None:
                return self._report(breach._replace(code=code or breach.code), stated, where, above)
        return gap and self._report(gap, stated, where, above)

    def was_breached(self, stated: Stated) -> bool:
        """Whether the element that was settled last broke containment."""
        return self._breached is stated

    def repaired(self, stated: Stated, clipped: Lifetime, above: tuple[Scope, ...]) -> Lifetime:
        """The lifetime of an element that broke containment, by the caller's choice of `outside`."""
        if self._outside == "clip" or self._grown:  # once grown, the allowed time holds all that was wanted
            return clipped
        wanted = breaches.wanted(stated, above, endless=self._outside == "keep")
        if self._outside == "keep":
            self.enforced = False
        else:
            for scope in above:
                self._needs.setdefault(scope, []).append(wanted)
        return clipped | wanted

    @property
    def growth(self) -> dict[int, Lifetime]:
        """The time that each element must gain so that all that depends on it fits."""
        needs = {scope: list(parts) for scope, parts in self._needs.items()}
        waiting = list(needs)
        while waiting:
            for scope in waiting.pop().above:
                if scope not in needs:
                    needs[scope] = []
                    waiting.append(scope)
        growth = {}
        # Keys count up and an element is settled after what it depends on, so this meets dependents first.
        for scope in sorted(needs, key=lambda scope: scope.key, reverse=True):
            growth[scope.key] = Lifetime.union_of(needs[scope])
            for other in scope.above:
                needs[other].append(growth[scope.key])
        return growth

    def _report(self, breach: Breach, stated: Stated, where: Located, above: tuple[Scope, ...]) -> Breach:
        outside = self._outside if breach.is_violation else "clip"
        if breach.is_violation:
            self._breached = stated
        self._findings.add(
            breach.code,
            lambda: breach.message(stated, where),
            where,
            hint=lambda: breach.hint(stated, where, self._findings.options.mode),
            repair=lambda: breaches.describe_repair(stated, above, outside),
        )
        return breach

    def _note_never_alive(self, stated: Stated, where: Located, above: tuple[Scope, ...]) -> None:
        if stated.faulty or not may_have_time(stated.lifetime):
            return
        if any(map(_is_endless, (stated.lifetime, *(scope.lifetime for scope in above)))):
            return
        if all(scope.tolerated is scope.lifetime and may_have_time(scope.lifetime) for scope in above):
            bounds = " and ".join(str(scope) for scope in above if scope.lifetime is not ALWAYS)
            self._findings.add("never-alive", lambda: f"{where.place().element} gets no time from {bounds}", where)

    def _intersect(self, a: Lifetime, b: Lifetime, where: Located) -> Lifetime:
        """`a & b`, shared between the many edges that ask a hub the same question."""
        if a is ALWAYS or a is b:
            return b
        if a.is_recurrent or b.is_recurrent or len(cuts_of(a)) + len(cuts_of(b)) < _MANY_CUTS:
            return a & b
        result = self._intersections.get((a, b))
        if result is None:
            result = a & b
            if result is not a and result is not b and len(cuts_of(result)) >= _MANY_CUTS:
                self._intersections[a, b] = result
                self._findings.count_inherited(len(cuts_of(result)) // 2, where)
        return result


def _is_endless(lifetime: Lifetime) -> bool:
    try:
        return lifetime.is_recurrent and not lifetime.is_bounded
    except NeedsWindowError:
        return True


def _size(scope: Scope) -> int:
    return 1 << 60 if scope.lifetime.is_recurrent else len(cuts_of(scope.lifetime))
