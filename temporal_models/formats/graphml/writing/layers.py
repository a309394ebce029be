"""A history with recurrences, as `data` elements of which the last that covers a time wins.

An element has one rule, and no rule says "at all other times". So a value may be stated for more than its time, beneath
the values that take over from it, or be split between several elements.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import timedelta
from itertools import islice
from typing import Any, Final, NamedTuple

from temporal_models.export.times import expanded
from temporal_models.model.declarations import Attribute
from temporal_models.time.cuts import EVERYTHING, NO_END, NO_START, Cut, spans
from temporal_models.time.errors import NeedsWindowError, TimeError
from temporal_models.time.lifetime import Lifetime, from_cuts, holds_after, holds_before
from temporal_models.time.overlay import Entry, surely_within
from temporal_models.time.recurrence.formulas import branch
from temporal_models.time.recurrence.recurrent import Recurrent, from_segments
from temporal_models.time.recurrence.rules import Periodic, Rule
from temporal_models.time.recurrence.segments import within
from temporal_models.time.values import identity

Statement = Lifetime | dict[str, str]
"""A finite lifetime, or the time attributes of a rule."""
FindRule = Callable[[Lifetime, Lifetime], dict[str, str] | None]
"""Takes a lifetime and the time within which the rule must equal it."""

_MOST_STRANDS: Final = 200


class Layers(NamedTuple):
    """An attribute's values as `data` elements that overlay one another, and those that cannot be written so."""

    stated: list[tuple[Statement, Any]]
    """In document order."""
    unsolved: list[Entry]


def layered(entries: Sequence[Entry], allowed: Lifetime, declaration: Attribute, find_rule: FindRule) -> Layers:
    """Write recurrent values as layers, of which the last wins.

    It works from the top layer down, since each value that is placed hides time, which those beneath it may then cover.
    """
    placed: list[tuple[Statement, Any]] = [entry for entry in entries if not entry[0].is_recurrent]
    waiting = [entry for entry in entries if entry[0].is_recurrent and not _is_default(entry, declaration)]
    stack = _Stack(allowed, Lifetime.union_of(entry[0] for entry in entries if not entry[0].is_recurrent), find_rule)
    while waiting and (found := stack.place_one(waiting)) is not None:
        index, statements = found
        value = waiting.pop(index)[1]
        placed[:0] = [(statement, value) for statement in statements]
    return Layers(placed, waiting)


def _is_default(entry: Entry, declaration: Attribute) -> bool:
    """Whether a reader would fill in the entry by itself."""
    is_same = declaration.default is not None and identity(entry[1]) == identity(declaration.default)
    return is_same and surely_within(entry[0], declaration.default_lifetime)


class _Stack:
    """The layers that are placed so far, and the ways to place one more beneath them."""

    def __init__(self, allowed: Lifetime, covered: Lifetime, find_rule: FindRule) -> None:
        self._allowed = allowed
        self._covered = covered
        self._find_rule = find_rule

    def place_one(self, waiting: Sequence[Entry]) -> tuple[int, list[Statement]] | None:
        """The entry that can be stated in the plainest way, and how."""
        for way in (self._own_rule, self._span, self._wider_rule, self._pieces, self._strands):
            for index, (lifetime, _) in enumerate(waiting):
                with suppress(NeedsWindowError, TimeError):
                    if statements := way(lifetime):
                        self._covered |= lifetime
                        return index, statements
        return None

    def _own_rule(self, lifetime: Lifetime) -> list[Statement]:
        return [rule] if (rule := self._find_rule(lifetime, self._allowed)) is not None else []

    def _wider_rule(self, lifetime: Lifetime) -> list[Statement]:
        return [rule] if (rule := self._find_rule(lifetime, self._allowed - self._covered)) is not None else []

    def _span(self, lifetime: Lifetime) -> list[Statement]:
        room = lifetime | self._covered
        if surely_within(self._allowed, room):
            return [{}]
        hull = lifetime.hull()
        span = hull & self._allowed
        if not surely_within(span, room):
            return []
        # A stated interval must not cross a gap in the allowed time, but one with no start or no end may.
        return [span] if not span.is_recurrent else [] if hull.is_bounded else [hull]

    def _pieces(self, lifetime: Lifetime) -> list[Statement]:
        return [pieces] if (pieces := expanded(lifetime)) is not None else []

    def _strands(self, lifetime: Lifetime) -> list[Statement]:
        """One rule for each piece that repeats, and one list for the rest."""
        assert isinstance(lifetime, Recurrent)
        statements: list[Statement] = []
        room, rest = lifetime | self._covered, lifetime
        for strand in islice(_whole_strands(lifetime), _MOST_STRANDS):
            is_useful = surely_within(strand & self._allowed, room) and not strand.isdisjoint(rest)
            if is_useful and (rule := self._own_rule(strand & self._allowed)):
                statements += rule
                rest -= strand  # type: ignore[assignment]
        pieces = expanded(rest)
        return [] if pieces is None else [*statements, pieces] if pieces else statements


def _whole_strands(lifetime: Recurrent) -> Iterator[Lifetime]:
    """Each piece that repeats in some stretch of the lifetime, less the occurrences that the stretch may have cut."""
    for start, end, formula in lifetime._segments.each():
        window = from_cuts((start, end), lifetime.timeline)
        for rule in () if isinstance(formula, bool) else formula.rules:
            for endless in _endless_strands(rule, lifetime):
                strand = endless & window
                for forward, cut in ((True, start), (False, end)):
                    if isinstance(strand, Recurrent) and cut not in EVERYTHING and _is_cut_at(endless, cut):
                        piece = sorted(strand._outermost(forward, 2) or (NO_START, NO_END))
                        strand -= from_cuts(tuple(piece), lifetime.timeline)
                yield strand


def _is_cut_at(lifetime: Lifetime, cut: Cut) -> bool:
    return holds_before(lifetime, cut) and holds_after(lifetime, cut)


def _endless_strands(rule: Rule, like: Lifetime) -> Iterator[Lifetime]:
    if not isinstance(rule, Periodic):
        yield from_segments(within(EVERYTHING, branch(rule)), like.timeline)
        return
    period = timedelta(microseconds=int(rule.period)) if like.timeline == "calendar" else rule.period
    for holds in (True, False):
        for span in spans(rule.pattern(holds)):
            yield from_cuts(span, like.timeline).recur(period, direction="both")
