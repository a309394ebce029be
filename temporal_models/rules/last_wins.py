"""Last wins: from the values that an element states to the history of each attribute.

GraphML-Time, "Design decisions": where data compete, the one that comes last in the document defines the value, and
documents should avoid that. GEXF primer, "Defining Dynamic Values": a value holds from its start to its end.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.text import quote
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.declarations import Attribute
from temporal_models.model.rule_declarations import KeyRef, LastWins, Parent, Rules
from temporal_models.rules.bounds import UNSTATED, Stated
from temporal_models.rules.inheritance import Inheritance, inherited_cuts
from temporal_models.rules.keys import Histories, Key, Keys
from temporal_models.rules.scope import UNBOUNDED, Scope
from temporal_models.time.cuts import NO_END, NO_START, Cut, Cuts, Span, clip, meets, spans
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.frozen import EMPTY, FrozenMap
from temporal_models.time.history import History, dormant, from_entries, is_dormant
from temporal_models.time.lifetime import ALWAYS, NEVER, Lifetime, cuts_of, from_cuts, is_unstated
from temporal_models.time.overlay import Entry, may_have_time, overlay
from temporal_models.time.values import identity

StatedValue = tuple[Key, Stated, Any, Located]
"""Of which attribute, when, what and where. The value is `None` if it is absent or has been refused."""

Numbered = tuple[Cut, Cut, int]
"""The start and end of an interval, and the number of the entry that it belongs to."""

IsEndpoint = Callable[[Cut, Cut], bool]
"""Whether the time from a start to an end is just one instant, or one step of discrete time."""

_MANY_CUTS: Final = 128
_MOST_COMPARED: Final = 8
_MOST_SHARED: Final = 1 << 13


def is_instant(start: Cut, end: Cut) -> bool:
    return start[0] == end[0]


class Change(Stated):
    """The time of a value that its format marks as an entry in a log of changes: it holds until the next one."""

    __slots__ = ()


def are_constant(values: Sequence[StatedValue]) -> bool:
    """The quick test: each value states no time and has a key of its own, so it holds for its owner's life."""
    if len(values) == 1:
        return values[0][1] is UNSTATED and not values[0][0].is_bounded
    seen = set()
    for key, stated, _, _ in values:
        if stated is not UNSTATED or key.is_bounded:
            return False
        seen.add(key)
    return len(seen) == len(values)


class Values:
    """Applies the declared rules to the values of one kind of element."""

    def __init__(
        self,
        rule: LastWins | None,
        of_each: Rules,
        keys: Keys,
        inheritance: Inheritance,
        findings: Findings,
        *,
        contained: bool,
        is_endpoint: IsEndpoint,
    ) -> None:
        """Unless `contained`, values stay as written, whatever the lifetimes of their owner and their key."""
        self.keys = keys
        self._is_endpoint = is_endpoint
        self._contained = contained
        self._rule = rule
        self._orders_values = rule is None or rule != LastWins(rule.field)
        self._inheritance = inheritance
        self._findings = findings
        self._shared: dict[object, History[Any]] = {}
        key_ref = next((ref for ref in of_each.keyrefs if ref.to == "key" and ref.contains), None)
        self._in_owner, self._in_key = of_each.inherits is not None, key_ref is not None
        self._declared = of_each.inherits or Parent(), key_ref or KeyRef("", to="key")

    def constants(self, values: Sequence[StatedValue], owner: Lifetime, defaults: bool = True) -> Histories:
        """The histories of values for which `are_constant` holds. They are kept even if the owner is never alive."""
        histories = {}
        for key, _, value, _ in values:
            if value is not None:
                histories[key.name] = from_entries(((owner, value),))
        if defaults and self.keys.with_default:
            self.keys.add_defaults(histories, owner)
        return FrozenMap(histories) if histories else EMPTY

    def histories(self, values: Sequence[StatedValue], owner: Scope, build: bool, defaults: bool = True) -> Histories:
        """Check an element's values and, if it is being built, give each attribute's history."""
        by_key: dict[Key, list[StatedValue]] = {}
        for value in values:
            if (key := value[0]) in by_key:
                by_key[key].append(value)
            else:
                by_key[key] = [value]
        histories = {}
        for key, stated in by_key.items():
            if (history := self._history(key, stated, owner, build, defaults)) is not None and history.items():
                histories[key.name] = history
        if build and defaults and self.keys.with_default:
            self.keys.add_defaults(histories, owner.lifetime)
        return FrozenMap(histories) if histories else EMPTY

    def with_defaults(self, histories: Histories, owner: Lifetime) -> Histories:
        """Histories that were made without defaults, with them."""
        filled = dict(histories)
        for key in self.keys.with_default:
            if key.name in filled and not is_dormant(history := filled[key.name]):
                within = lay_values(history.items(), key.declaration, owner)
                filled[key.name] = from_entries(overlay([*history.items(), *within.items()]))
        self.keys.add_defaults(filled, owner)
        return frozen_attributes(filled)

    def _history(
        self, key: Key, values: list[StatedValue], owner: Scope, build: bool, defaults: bool
    ) -> History[Any] | None:
        above = owner if self._in_owner else UNBOUNDED, key.scope if self._in_key else UNBOUNDED
        # The quick test: each value is there, and allowed.
        inside: list[Cuts] = []
        before, is_in_order = None, True
        bounding = above if key.is_bounded else (above[0],)
        for _, stated, value, _ in values:
            cuts = inherited_cuts(stated.united, bounding)
            if cuts is not stated.united and not self._contained and stated is not UNSTATED:
                cuts = None
            if cuts is None or value is None:
                return self._closely(key, values, above, build, defaults)
            if before is not None and is_in_order and cuts[0] < inside[-1][-1]:
                is_in_order = self._orders_values and self._succeeds(before, inside[-1], stated, cuts)
                if is_in_order:
                    inside[-1] = clip(inside[-1], NO_START, cuts[0])
            before = stated
            inside.append(cuts)
        if not is_in_order:
            if self._orders_values:
                return self._closely(key, values, above, build, defaults)
            intervals = []
            for index, (_, stated, _, _) in enumerate(values):
                if stated.faulty or type(stated) is Change:
                    return self._closely(key, values, above, build, defaults)
                for start, end in spans(inside[index]):
                    intervals.append((start, end, index))
            if pair := first_overlap(intervals):
                _note_competition(values, pair, self._findings)
        if not build:
            return None
        is_small = len(values) <= _MOST_COMPARED and 0 < len(owner.cuts) <= _MOST_COMPARED
        if (is_in_order and key.default is None) or not is_small:
            return self._laid(key, values, inside, owner, defaults)
        # Laying values over one another is the dearest step, and on few times and values it recurs.
        name = key, defaults, owner.cuts, *inside, *[(type(value), repr(value)) for _, _, value, _ in values]
        history = self._shared.get(name)
        if history is None:
            history = self._laid(key, values, inside, owner, defaults)
            if len(self._shared) < _MOST_SHARED:
                self._shared[name] = history
        return history

    def _succeeds(self, earlier: Stated, earlier_cuts: Cuts, later: Stated, cuts: Cuts) -> bool:
        """Whether a value that starts within the one before it surely just ends that one, as a change of value."""
        rule, start, reach = self._rule, cuts[0], earlier_cuts[-1]
        if rule is None or earlier.faulty or later.faulty or type(earlier) is Change or type(later) is Change:
            return False
        if rule.open_ended == "log" and _has_start_only(earlier.cuts):
            return _has_start_only(later.cuts) and earlier_cuts[0] < start
        is_stated = reach is earlier.united[-1] and start is later.united[0] and earlier_cuts[-2] < start
        return rule.shared_endpoint == "changes" and is_stated and reach <= cuts[1] and self._is_endpoint(start, reach)

    def _laid(
        self, key: Key, values: list[StatedValue], inside: list[Cuts], owner: Scope, defaults: bool
    ) -> History[Any]:
        """The history of values that passed the quick test, whose cuts within the allowed time are `inside`."""
        entries: list[Entry] = []
        if defaults and key.default is not None:
            when = owner.lifetime
            entries.append((when if key.default_time is None else when & key.default_time, key.default))
        for (_, stated, value, _), cuts in zip(values, inside):  # noqa: B905
            if cuts is stated.united:
                entries.append((stated.lifetime, value))
            elif cuts == owner.cuts:
                entries.append((owner.lifetime, value))
            else:
                entries.append((from_cuts(cuts, stated.timeline or owner.timeline or key.scope.timeline), value))
        history = from_entries(overlay(entries))
        return history if len(owner.cuts) <= _MANY_CUTS else self._counted(history, owner)

    def _closely(
        self, key: Key, values: list[StatedValue], above: tuple[Scope, Scope], build: bool, defaults: bool
    ) -> History[Any] | None:
        """The history of values that failed the quick test."""
        owner = above[0]
        kept = [self._contain(stated, value, where, above) for _, stated, value, where in values]
        kept = [time for time, value in zip(kept, values, strict=True) if value[2] is not None]
        values = [value for value in values if value[2] is not None]
        entries = order_values(values, owner.lifetime, self._rule, self._findings, self._is_endpoint)
        if not build or not values:
            return None
        history = lay_values(entries, key.declaration, owner.lifetime, defaults=defaults, in_key=self._in_key)
        if any(time is not None for time in kept):
            outside = zip(entries, kept, strict=False)
            beneath = [(when & time, value) for (when, value), time in outside if time is not None]
            history = from_entries(overlay([*beneath, *history.items()]))
        if not history.items() and not may_have_time(owner.lifetime):
            return next((dormant(value) for _, stated, value, _ in reversed(values) if stated is UNSTATED), None)
        return self._counted(history, owner)

    def _contain(self, stated: Stated, value: Any, where: Located, above: tuple[Scope, Scope]) -> Lifetime | None:
        """Hold one value to its owner and its key. Returns the time that it keeps whatever their lifetimes."""
        inheritance, declared = self._inheritance, self._declared
        if not self._contained:
            return None if stated is UNSTATED else ALWAYS
        if stated is UNSTATED:
            if value is not None and above[1].is_at_fault:
                inheritance.count_loss("value", stated, where, above[1:])
            elif value is not None and above[1].timeline is not None and declared[1].outside == "violation":
                inheritance.check(stated, where, above, declared, "value")
            return None
        if inherited_cuts(stated.united, above) is not None:
            return None
        breach = inheritance.report_violation(stated, where, above, declared)
        if breach is None and value is not None:
            inheritance.count_loss("value", stated, where, above)
        if breach is None or not breach.is_violation:
            return None
        is_bound = declared[0].outside == "violation"
        kept = inheritance.kept_outside(stated, above if is_bound else above[1:])
        return kept if kept is None or is_bound else kept & above[0].lifetime

    def _counted(self, history: History[Any], owner: Scope) -> History[Any]:
        """Count against the limit what a history copies from an owner of many spells."""
        if len(owner.cuts) > _MANY_CUTS:
            copies = (when for when, _ in history.items() if when is not owner.lifetime and not when.is_recurrent)
            self._findings.count_inherited(sum(len(cuts_of(when)) for when in copies) // 2)
        return history


def lay_values(
    entries: Sequence[Entry], declaration: Attribute, owner: Lifetime, *, defaults: bool = True, in_key: bool = True
) -> History[Any]:
    """Lay entries over the default, in order, and cut the result to the owner's and the attribute's lifetime.

    Cutting comes last, so that many values on a node with many spells do not each copy those spells.
    """
    if defaults and declaration.default is not None:
        entries = [(declaration.default_lifetime, declaration.default), *entries]
    allowed = owner & declaration.lifetime if in_key and not is_unstated(declaration.lifetime) else owner
    history = from_entries(overlay(entries) if entries else ())
    return history if is_unstated(allowed) else history.within(allowed)


def order_values(
    values: Sequence[tuple[Any, Stated, Any, Located]],
    owner: Lifetime,
    rule: LastWins | None,
    findings: Findings,
    is_endpoint: IsEndpoint = is_instant,
) -> list[Entry]:
    """The entries of one attribute of one element, ready for `overlay`. Notes values that compete."""
    entries = [(stated.lifetime, value) for _, stated, value, _ in values]
    if len(values) < 2 or rule is None:
        return entries
    _end_changes([stated for _, stated, _, _ in values], entries, rule)
    excused = is_endpoint if rule.shared_endpoint == "changes" else None
    keys = [identity(value) for _, value in entries] if rule.competing == "different" else range(len(entries))
    if pair := _competing(values, entries, owner, excused, keys):
        _note_competition(values, pair, findings)
    return entries if excused is None else entries + _winning_points(entries, excused)


def _end_changes(times: list[Stated], entries: list[Entry], rule: LastWins) -> None:
    """End each entry of a log of changes where the next one starts."""
    changes = sorted(
        (stated.united[0], index)
        for index, stated in enumerate(times)
        if isinstance(stated, Change) or (rule.open_ended == "log" and _has_start_only(stated.cuts))
    )
    end = following = NO_END
    for start, index in reversed(changes):
        if start < following or rule.competing == "any":
            end, following = following, start
        entries[index] = from_cuts((start, end), times[index].timeline) if start < end else NEVER, entries[index][1]


def _has_start_only(cuts: Cuts) -> bool:
    return len(cuts) == 2 and cuts[1] == NO_END and cuts[0] != NO_START


def _winning_points(entries: list[Entry], is_endpoint: IsEndpoint) -> list[Entry]:
    """The values at single points that later ones would hide only by starting or ending there."""
    points: dict[int, Span] = {}
    by_start: dict[Cut, Lifetime] = {}
    by_end: dict[Cut, Lifetime] = {}
    trimmed: list[Entry] = []
    is_hidden = False
    for index, (when, _) in enumerate(entries):
        cuts = () if when.is_recurrent else cuts_of(when)
        if len(cuts) == 2 and is_endpoint(cuts[0], cuts[1]):
            points[index] = cuts[0], cuts[1]
            by_start[cuts[0]] = by_end[cuts[1]] = when
        elif cuts and points:
            for point in filter(None, (by_start.get(cuts[0]), by_end.get(cuts[-1]))):
                when, is_hidden = when - point, True
        trimmed.append((when, index))
    return [entries[index] for _, index in overlay(trimmed) if index in points] if is_hidden else []


def _competing(
    values: Sequence[tuple[Any, Stated, Any, Located]],
    entries: list[Entry],
    owner: Lifetime,
    excused: IsEndpoint | None,
    keys: Sequence[object],
) -> tuple[int, int] | None:
    """The numbers of two values with different keys that share time within their owner's lifetime."""
    sound = [index for index, value in enumerate(values) if not value[1].faulty]
    # A bounded recurrence may have a great many pieces, so among a few values it is compared as a rule.
    ruled = [index for index in sound if entries[index][0].is_recurrent] if len(values) <= _MOST_COMPARED else ()
    listed = (index for index in sound if index not in ruled)
    intervals = [(*span, index) for index in listed for span in spans(_known_cuts(entries[index][0], owner))]
    if pair := first_overlap(intervals, owner, excused, keys):
        return pair
    if excused is not None:  # two values for one instant share more than a border
        first_at: dict[Span, int] = {}
        for start, end, index in intervals:
            if keys[first_at.setdefault((start, end), index)] != keys[index]:
                return first_overlap([(start, end, first_at[start, end]), (start, end, index)], owner)
    for pair in combinations(sound, 2) if ruled else ():
        a, b = (entries[index][0] for index in pair)
        if keys[pair[0]] == keys[pair[1]]:
            continue
        with suppress(NeedsWindowError):
            if all(each.is_bounded or not each.is_recurrent for each in (a, b)) and not (a & b).isdisjoint(owner):
                return pair
    return None


def _note_competition(
    values: Sequence[tuple[Any, Stated, Any, Located]], pair: tuple[int, int], findings: Findings
) -> None:
    (_, _, earlier, first), (_, _, later, where) = values[pair[0]], values[pair[1]]

    def message() -> str:
        line = first.place().line
        other = "an earlier entry" if line is None else f"line {line}"
        clash = f"is {quote(later)} at a time for which {other} gives {quote(earlier)}"
        return f"{where.place().element} {clash}; the last wins"

    findings.add("competing-data", message, where)


def _known_cuts(lifetime: Lifetime, owner: Lifetime) -> tuple[Cut, ...]:
    """An endless recurrence takes no part in competition."""
    if not lifetime.is_recurrent:
        return cuts_of(lifetime)
    try:
        return cuts_of(lifetime & owner) if lifetime.is_bounded else ()
    except NeedsWindowError:
        return ()


def first_overlap(
    intervals: Iterable[Numbered],
    within: Lifetime = ALWAYS,
    is_endpoint: IsEndpoint | None = None,
    keys: Sequence[object] = (),
) -> tuple[int, int] | None:
    """The numbers of two entries that share time in `within`, lower first.

    `is_endpoint` is asked about the start of one interval and the end of an earlier one, and may excuse that overlap.
    So do equal `keys`, of which each entry has one, if any are given.
    """
    reach, holder = NO_START, -1
    for start, end, number in sorted(intervals):
        if (
            start < reach
            and not ((is_endpoint and is_endpoint(start, reach)) or (keys and keys[holder] == keys[number]))
            and _meets(within, start, min(end, reach))
        ):
            return min(holder, number), max(holder, number)
        if end > reach:
            reach, holder = end, number
    return None


def _meets(lifetime: Lifetime, start: Cut, end: Cut) -> bool:
    if is_unstated(lifetime):
        return True
    if not lifetime.is_recurrent:
        return meets(cuts_of(lifetime), start, end)
    try:
        return not lifetime.isdisjoint(from_cuts((start, end), lifetime.timeline))
    except NeedsWindowError:
        return False
