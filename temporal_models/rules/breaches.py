"""Finding and describing the ways in which stated time leaves the allowed time."""

from bisect import bisect_left, bisect_right
from typing import Final, NamedTuple

from temporal_models.diagnostics.codes import CODES
from temporal_models.diagnostics.findings import Located
from temporal_models.diagnostics.hints import Hint, argument
from temporal_models.diagnostics.options import Mode, Outside
from temporal_models.diagnostics.text import quote, shorten
from temporal_models.model.rule_declarations import Dependency, KeyRef
from temporal_models.rules.bounds import Stated
from temporal_models.rules.scope import Scope
from temporal_models.time.cuts import AFTER, BEFORE, NO_END, NO_START, Cut, Span, covers, spans, unite
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.lifetime import Lifetime, cuts_of, from_cuts, holds_after, holds_before, is_unstated
from temporal_models.time.points import Timeline, format_time

_MOST_MEASURED: Final = 200


class Breach(NamedTuple):
    """One stated bound that is cut away, or one stated interval that crosses a gap."""

    code: str
    scope: Scope
    dependency: Dependency
    bound: int
    """Of the bound, or of the interval's start, in `Stated.cuts`."""
    crosses_gap: bool

    @property
    def is_violation(self) -> bool:
        return self.code.startswith("outside-")

    def message(self, stated: Stated, where: Located) -> str:
        subject, other = where.place().element, self._other()
        start = self.bound & ~1
        time = _spell(stated, self.bound)
        if self.crosses_gap:
            return f"{subject} runs from {time} to {_spell(stated, start + 1)}, but {other} is not alive all that time"
        is_point = stated.cuts[start][0] == stated.cuts[start + 1][0]
        claim = f"{'is' if is_point else 'ends' if self.bound & 1 else 'starts'} at {time}"
        limit = self._limit(stated)
        if limit is None:
            return f"{subject} {claim}, but {other} is not alive then"
        verb, bound, cut = limit
        excluded = ", which it excludes" if bound == time or cut[0] == stated.cuts[self.bound][0] else ""
        return f"{subject} {claim}, but {other} {verb}s at {bound}{excluded}"

    def hint(self, stated: Stated, where: Located, mode: Mode) -> str:
        limit, place = self._limit(stated), where.place()
        advice = CODES[self.code].hint
        if not self.is_violation:
            return advice
        if limit is not None and (limit[0] == "end") == bool(self.bound & 1):
            noun = (place.element or "element").split()[0]
            is_excluded = limit[1] == _spell(stated, self.bound)
            if self.bound & 1:
                advice = f"end the {noun} {'before' if is_excluded else 'by'} {limit[1]}"
            else:
                advice = f"start the {noun} " + (f"after {limit[1]}" if is_excluded else f"at {limit[1]} or later")
        if place.path or mode == "lenient":
            return advice
        return Hint(advice, ", or use ", argument(mode="lenient"), " to clip it")

    def _other(self) -> str:
        if isinstance(self.dependency, KeyRef) and self.dependency.field in ("source", "target"):
            port = " port" if self.scope.kind == "port" else ""
            return f"its {self.dependency.field}{port} {quote(self.scope.id)}"
        return f"its {self.scope}"

    def _limit(self, stated: Stated) -> tuple[str, str, Cut] | None:
        """The allowed time's first or last bound, if the breach lies beyond it."""
        allowed, cut = self.scope.tolerated, stated.cuts[self.bound]
        if self.crosses_gap or allowed.is_recurrent or not allowed:
            return None
        if cut <= cuts_of(allowed)[0]:
            return "start", _spell_bound(self.scope, cuts_of(allowed)[0]), cuts_of(allowed)[0]
        if cut >= cuts_of(allowed)[-1]:
            return "end", _spell_bound(self.scope, cuts_of(allowed)[-1]), cuts_of(allowed)[-1]
        return None


def find_breach(stated: Stated, scope: Scope, dependency: Dependency) -> Breach | None:
    """The first bound that a scope cuts away, else the first interval that crosses one of its gaps."""
    allowed = scope.tolerated
    if is_unstated(allowed):
        return None
    code = _code(dependency)
    gap = None
    for index, (start, end) in enumerate(spans(stated.cuts)):
        if start != NO_START and not holds_after(allowed, start):
            return Breach(code, scope, dependency, 2 * index, False)
        if end != NO_END and not holds_before(allowed, end):
            return Breach(code, scope, dependency, 2 * index + 1, False)
        if gap is None and start != NO_START and end != NO_END and not _covers(allowed, (start, end)):
            gap = Breach("spans-gap" if dependency.across_gaps else code, scope, dependency, 2 * index, True)
    return gap


def _code(dependency: Dependency) -> str:
    if dependency.outside == "note":
        return "value-clipped"
    if not isinstance(dependency, KeyRef):
        return "outside-parent"
    return "outside-key" if dependency.to == "key" else "outside-endpoints"


def _covers(allowed: Lifetime, span: Span) -> bool:
    if allowed.is_recurrent:
        return from_cuts(span, allowed.timeline) <= allowed
    return covers(cuts_of(allowed), *span)


def wanted(stated: Stated, above: tuple[Scope, ...], *, endless: bool) -> Lifetime:
    """The time that an element insists on: its stated intervals, with an omitted bound reaching to allowed time.

    Where no allowed time lies that way, the interval stays endless if `endless`, and shrinks to its bound otherwise.
    """
    finite = [cuts_of(scope.lifetime) for scope in above if not scope.lifetime.is_recurrent]
    found = []
    for start, end in spans(stated.cuts):
        if start == NO_START and end == NO_END:
            continue
        if end == NO_END:
            after = [(cuts, bisect_right(cuts, start)) for cuts in finite]
            if all(index < len(cuts) for cuts, index in after):
                end = max((cuts[index] for cuts, index in after if not index & 1), default=start)
            elif not endless:
                end = (start[0], AFTER)
        elif start == NO_START:
            before = [(cuts, bisect_left(cuts, end)) for cuts in finite]
            if all(index for _, index in before):
                start = min((cuts[index - 1] for cuts, index in before if not index & 1), default=end)
            elif not endless:
                start = (end[0], BEFORE)
        found.append((start, end))
    return from_cuts(unite(found), stated.timeline or next(filter(None, _timelines(above)), None))


def _timelines(above: tuple[Scope, ...]) -> list[Timeline | None]:
    return [scope.lifetime.timeline for scope in above]


def describe_repair(stated: Stated, above: tuple[Scope, ...], outside: Outside) -> str:
    """What was done about a breach, and how much time it concerns."""
    try:
        beyond = wanted(stated, above, endless=outside != "extend")
        within = beyond
        for scope in above:
            within &= scope.lifetime
        amount = _amount(beyond - within)
    except NeedsWindowError:
        amount = "the time outside"
    if outside == "keep":
        return f"kept {amount} as written, so containment is not enforced in this graph"
    return f"cut away {amount}" if outside == "clip" else f"extended what it depends on by {amount}"


def _amount(time: Lifetime) -> str:
    if not time.is_recurrent and len(cuts_of(time)) > _MOST_MEASURED:  # a hub's spells would be walked for each finding
        return f"{len(cuts_of(time)) // 2:,} intervals within {shorten(str(time.hull()))}"
    length = "" if time.duration is None else f" (length {str(time.duration).removesuffix(', 0:00:00')})"
    return shorten(str(time)) + length


def _spell(stated: Stated, index: int) -> str:
    text = stated.texts[index] if stated.texts else None
    return shorten(text or format_time(stated.cuts[index][0], stated.timeline))


def _spell_bound(scope: Scope, cut: Cut) -> str:
    """A bound as the user wrote it, on this element or on the one that it was inherited from."""
    waiting = [scope]
    while waiting:
        owner = waiting.pop()
        if cut in owner.stated.cuts:
            return _spell(owner.stated, owner.stated.cuts.index(cut))
        waiting += owner.above
    return format_time(cut[0], scope.tolerated.timeline)
