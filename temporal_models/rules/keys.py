"""The attributes that a document declares, and the histories that its elements' values make."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.text import quote
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import replace_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.rules.overlaps import Numbered, first_overlap
from temporal_models.rules.scope import Scope
from temporal_models.rules.stated import Stated
from temporal_models.rules.values import Options, count_defaults, settle_history
from temporal_models.time.cuts import NO_END, NO_START, Cut, spans
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.history import History
from temporal_models.time.lifetime import ALWAYS, NEVER, Lifetime, cuts_of, from_cuts
from temporal_models.time.overlay import Entry

_MANY_CUTS: Final = 128
_MOST_COMPARED: Final = 8

Parse = Callable[[str, Located], Any]
"""From text to a value. `None` means absent, and the reason has been reported."""
Histories = Mapping[str, History[Any]]
StatedValue = tuple[Stated, Any, Located, bool]
"""When, what and where, and whether it is an entry in a log of changes, which holds until the next one starts."""


class Key:
    """One declared attribute of one kind of element."""

    __slots__ = ("declaration", "is_plain", "name", "parse", "scope")

    def __init__(self, declaration: Attribute, parse: Parse, scope: Scope | None = None) -> None:
        self.declaration = declaration
        self.name = declaration.name
        self.parse = parse
        self.scope = scope or Scope("key", declaration.id)
        self.is_plain = declaration.lifetime is ALWAYS
        """Whether one untimed value simply holds for its owner's whole life."""


def with_options(parse: Parse, options: Options, findings: Findings) -> Parse:
    def parse_and_check(text: str, where: Located) -> Any:
        value = parse(text, where)
        if value is not None:
            options.check(value, findings, where)
        return value

    return parse_and_check


class Keys:
    """The keys of one kind of element."""

    def __init__(self, domain: Domain, findings: Findings) -> None:
        self.domain = domain
        self.by_id: dict[str, Key] = {}
        """The keys that raise no finding when they are used."""
        self.by_name: dict[str, Key] = {}
        self.with_default: list[Key] = []
        self.in_use = False
        """Whether an element of this kind is done, and so would miss a default that is declared now."""
        self._findings = findings

    def add(self, declaration: Attribute, parse: Parse, where: Located, scope: Scope | None = None) -> Key:
        """Take a key in under a name of its own. The caller decides whether it goes into `by_id`."""
        name = declaration.name
        while name in self.by_name:
            name = f"{name} ({declaration.id})"
        if name != declaration.name:
            message = f"two {self.domain} attributes are called {quote(declaration.name)}"
            self._findings.add("duplicate-name", message, where, repair=f"the later is named {quote(name)}")
            declaration = replace_unchecked(declaration, name=name)
        key = self.by_name[name] = Key(declaration, parse, scope)
        if declaration.default is not None:
            self.with_default.append(key)
        return key

    def declarations(self) -> list[Attribute]:
        return [key.declaration for key in self.by_name.values()]

    def completed(self, histories: dict[str, History[Any]], owner: Lifetime) -> Mapping[str, History[Any]]:
        """An element's histories, with the default of each attribute for which it states nothing."""
        if self.with_default:
            count_defaults(len(self.with_default), self._findings)
        for key in self.with_default:
            if key.name not in histories:
                histories[key.name] = self.settled((), key.declaration, owner)
        return frozen_attributes(histories)

    def settled(self, entries: Sequence[Entry], declaration: Attribute, owner: Lifetime) -> History[Any]:
        """One history, with what it copies from an owner of many spells counted against the limit."""
        history = settle_history(entries, declaration, owner)
        if not owner.is_recurrent and len(cuts_of(owner)) > _MANY_CUTS:
            copies = (when for when, _ in history.items() if when is not owner and not when.is_recurrent)
            self._findings.count_inherited(sum(len(cuts_of(when)) for when in copies) // 2)
        return history

    def refilled(self, histories: Mapping[str, History[Any]], owner: Lifetime) -> Mapping[str, History[Any]]:
        """Histories that were made without defaults, with them."""
        filled = {
            name: settle_history(h.items(), self.by_name[name].declaration, owner) for name, h in histories.items()
        }
        return self.completed(filled, owner)


def order_values(
    values: list[StatedValue],
    owner: Lifetime,
    findings: Findings,
    is_endpoint: Callable[[Cut, Cut], bool] | None = None,
) -> list[Entry]:
    """The entries of one attribute of one element, ready for last wins. Notes values that compete."""
    entries = [(stated.lifetime, value) for stated, value, _, _ in values]
    reach = NO_START
    for stated, _, _, _ in values:
        if len(stated.cuts) != 2 or stated.cuts[0] < reach:
            break
        reach = stated.cuts[1]
    else:
        return entries
    if len(values) > 1:
        _end_changes(values, entries)
        _note_competition(values, entries, owner, findings, is_endpoint)
    return entries


def _end_changes(values: list[StatedValue], entries: list[Entry]) -> None:
    changes = sorted(
        (cuts_of(stated.lifetime)[0], index) for index, (stated, _, _, logged) in enumerate(values) if logged
    )
    for (start, index), (end, _) in zip(changes, [*changes[1:], (NO_END, 0)], strict=False):
        lifetime, value = entries[index]
        entries[index] = lifetime & from_cuts((start, end), lifetime.timeline) if start < end else NEVER, value


def _note_competition(
    values: list[StatedValue],
    entries: list[Entry],
    owner: Lifetime,
    findings: Findings,
    is_endpoint: Callable[[Cut, Cut], bool] | None,
) -> None:
    intervals: list[Numbered] = []
    for index, (lifetime, _) in enumerate(entries):
        if not values[index][0].faulty:
            intervals += ((start, end, index) for start, end in spans(_known_cuts(lifetime, owner)))
    pair = first_overlap(intervals, owner, is_endpoint)
    if pair is None and is_endpoint is not None:  # two values for one instant share more than a border
        first_at: dict[tuple[Cut, Cut], int] = {}
        for start, end, index in intervals:
            if first_at.setdefault((start, end), index) != index:
                pair = first_overlap([(start, end, first_at[start, end]), (start, end, index)], owner)
                break
    if pair is None and len(values) <= _MOST_COMPARED:
        pair = _long_series_overlap(values, entries, owner)
    if pair is not None:
        earlier, later = values[pair[0]], values[pair[1]]
        findings.add(
            "competing-data",
            lambda: (
                f"{later[2].place().element} is {quote(later[1])} at a time for which "
                f"line {earlier[2].place().line} gives {quote(earlier[1])}; the last wins"
            ),
            later[2],
        )


def _long_series_overlap(values: list[StatedValue], entries: list[Entry], owner: Lifetime) -> tuple[int, int] | None:
    """Two entries that compete, where one is a bounded recurrence with too many pieces to list."""
    if not any(lifetime.is_recurrent for lifetime, _ in entries):
        return None
    sound = [index for index, (stated, *_) in enumerate(values) if not stated.faulty]
    for pair in combinations(sound, 2):
        a, b = (entries[index][0] for index in pair)
        with suppress(NeedsWindowError):
            if all(each.is_bounded or not each.is_recurrent for each in (a, b)) and not (a & b).isdisjoint(owner):
                return pair
    return None


def _known_cuts(lifetime: Lifetime, owner: Lifetime) -> tuple[Cut, ...]:
    """An endless recurrence takes no part in competition."""
    if not lifetime.is_recurrent:
        return cuts_of(lifetime)
    try:
        return cuts_of(lifetime & owner) if lifetime.is_bounded else ()
    except NeedsWindowError:
        return ()
