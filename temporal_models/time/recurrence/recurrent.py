"""`Recurrent`: a `Lifetime` that is held as rules."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta
from functools import reduce
from itertools import islice
from typing import ClassVar, Final

from temporal_models.time.cuts import EVERYTHING, NO_END, Cut, Cuts, spans
from temporal_models.time.durations import Duration, LengthLike, to_length
from temporal_models.time.errors import NeedsWindowError, TimeError, TimelineError
from temporal_models.time.instants import MICROSECOND, parse_offset
from temporal_models.time.lifetime import ALWAYS, HASHED_CUTS, NEVER, Lifetime, from_cuts
from temporal_models.time.literals import format_literal
from temporal_models.time.numbers import Number
from temporal_models.time.points import TimeLike, Timeline, common_timeline, to_position
from temporal_models.time.recurrence.repetition import Direction, Recipe, Repetition
from temporal_models.time.recurrence.rules import ZERO, Piece
from temporal_models.time.recurrence.scanning import STEPS, EndlessError, Scan, has_few_changes
from temporal_models.time.recurrence.segments import EVERYWHERE, NOWHERE, Segments, combine_all, within
from temporal_models.time.recurrence.text import format_segments, parse_segments

MOST_LISTED: Final = 100_000
"""Pieces that `intervals` gives."""
MOST_PRINTED: Final = 10_000
"""Pieces that `str` gives. Past this it gives the rules."""
_FEW_CHANGES: Final = 256
_GLANCE: Final = 500
_MOST_RECIPES: Final = 4


class Recurrent(Lifetime):
    """A lifetime that is held as rules. A question that it cannot answer exactly raises `NeedsWindowError`."""

    __slots__ = ("_hull", "_listed", "_recipes", "_segments")
    _segments: Segments
    _recipes: tuple[Recipe, ...]
    """Declarations that this was cut from. A writer may try them; they are no part of the value."""
    _listed: Cuts | None
    _hull: Lifetime | None

    is_recurrent: ClassVar[bool] = True

    @property
    def _cuts(self) -> Cuts:  # type: ignore[override]
        return self._list(MOST_LISTED)

    def _list(self, most: int) -> Cuts:
        if self._listed is None or len(self._listed) > 2 * most:
            self._listed = self._scan(STEPS + 4 * most).pieces(most)
        return self._listed

    def _scan(self, steps: int = STEPS) -> Scan:
        return Scan(self._segments, self._timeline, steps)

    def _holds_after(self, cut: Cut) -> bool:
        return self._holds_at_infinity(cut, True) if cut in EVERYTHING else self._segments.holds(cut, True)

    def _holds_before(self, cut: Cut) -> bool:
        return self._holds_at_infinity(cut, False) if cut in EVERYTHING else self._segments.holds(cut, False)

    def _holds_at_infinity(self, cut: Cut, forward: bool) -> bool:
        return cut == EVERYTHING[not forward] and self._scan().edge(forward) == cut

    def _length(self) -> Number:
        return self._scan().measure()

    def _may_have_time(self) -> bool:
        try:
            return self._scan(_GLANCE).has_time()
        except NeedsWindowError:
            return True

    def _finite_if_cheap(self) -> Lifetime:
        if has_few_changes(self._segments, _FEW_CHANGES):
            return from_cuts(tuple(self._scan().cuts()), self._timeline)
        return self

    def _text(self) -> str:
        return format_segments(self._segments, self._timeline)

    @property
    def is_bounded(self) -> bool:
        formulas = self._segments.formulas
        return (formulas[0] is False and formulas[-1] is False) or super().is_bounded

    def hull(self) -> Lifetime:
        if self._hull is None:
            first = self._scan().edge(True)
            last = first and self._scan().edge(False)
            self._hull = from_cuts((first, last), self._timeline) if first and last else NEVER
        return self._hull

    def isdisjoint(self, other: Lifetime) -> bool:
        return self._is_empty(self._segments.both(segments_of(other)), other)

    def _is_empty(self, segments: Segments, other: Lifetime) -> bool:
        return not Scan(segments, common_timeline(self._timeline, other._timeline)).has_time()

    def _made(self, segments: Segments, other: Lifetime, recipes: tuple[Recipe, ...] = ()) -> Lifetime:
        """The result of an operator. It is an operand itself if that is what it comes to."""
        timeline = common_timeline(self._timeline, other._timeline)
        if segments == self._segments:
            return self
        if isinstance(other, Recurrent) and segments == other._segments:
            return other
        made = from_segments(segments, timeline, recipes)
        return made._finite_if_cheap() if segments.is_finite else made

    def __bool__(self) -> bool:
        return self._scan().has_time()

    def __and__(self, other: Lifetime) -> Lifetime:
        if not isinstance(other, Lifetime):
            return NotImplemented
        if other is self or (not other.is_recurrent and other == ALWAYS):
            return self
        recipes = (self._recipes + (other._recipes if isinstance(other, Recurrent) else ()))[:_MOST_RECIPES]
        made = self._made(self._segments.both(segments_of(other)), other, recipes)
        return made if other.is_recurrent else made._finite_if_cheap()

    def __or__(self, other: Lifetime) -> Lifetime:
        if not isinstance(other, Lifetime):
            return NotImplemented
        return self._made(self._segments.either(segments_of(other)), other)

    __rand__ = __and__
    __ror__ = __or__

    def __sub__(self, other: Lifetime) -> Lifetime:
        if not isinstance(other, Lifetime):
            return NotImplemented
        return self._made(self._segments.without(segments_of(other)), other, self._recipes)

    def __invert__(self) -> Lifetime:
        return from_segments(EVERYWHERE.without(self._segments), self._timeline)

    def __le__(self, other: Lifetime) -> bool:
        if not isinstance(other, Lifetime):
            return NotImplemented
        return self._is_empty(self._segments.without(segments_of(other)), other)

    def __ge__(self, other: Lifetime) -> bool:
        if not isinstance(other, Lifetime):
            return NotImplemented
        return self._is_empty(segments_of(other).without(self._segments), other)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Lifetime):
            return NotImplemented
        if other._timeline not in (None, self._timeline):  # only always and never are on both
            return other.is_recurrent and any(self == each and other == each for each in (ALWAYS, NEVER))
        theirs = segments_of(other)
        return self._segments == theirs or self._is_empty(self._segments.differing(theirs), other)

    def __hash__(self) -> int:
        """It depends on the set of times and not on the rules, so an equal finite lifetime has the same."""
        try:
            head, tail = self._outermost(True, HASHED_CUTS), self._outermost(False, 2)
            if head is None and tail is None:
                later = self._segments.both(within((ZERO, NO_END)))
                return hash(tuple(islice(Scan(later, self._timeline).cuts(), HASHED_CUTS)))
        except NeedsWindowError:
            return hash(self._timeline)
        return hash((head, tail and tail[::-1]))

    def _outermost(self, forward: bool, count: int) -> Cuts | None:
        try:
            return tuple(islice(self._scan().cuts(forward), count))
        except EndlessError:
            return None

    def __str__(self) -> str:
        try:
            return format_literal(self._list(MOST_PRINTED), self._timeline)
        except NeedsWindowError:
            return self._text()

    def __repr__(self) -> str:
        return f"Lifetime({self._finite_if_cheap()._text()!r})"


def from_segments(segments: Segments, timeline: Timeline | None, recipes: tuple[Recipe, ...] = ()) -> Recurrent:
    lifetime = object.__new__(Recurrent)
    lifetime._segments = segments
    lifetime._timeline = timeline if len(segments.formulas) > 1 or not segments.is_finite else None
    lifetime._recipes = recipes
    lifetime._listed = lifetime._hull = None
    return lifetime


def segments_of(lifetime: Lifetime) -> Segments:
    return lifetime._segments if isinstance(lifetime, Recurrent) else within(lifetime._cuts)


def repeated(recipe: Recipe, timeline: Timeline | None) -> Lifetime:
    """A declared recurrence. It is recurrent however short it is, so that it is cut to the allowed time silently."""
    segments = recipe.segments()
    if segments in (NOWHERE, EVERYWHERE):
        return NEVER if segments == NOWHERE else ALWAYS
    return from_segments(segments, timeline, (recipe,))


def parse_recurrent(text: str) -> Lifetime:
    segments, timeline = parse_segments(text)
    lifetime = from_segments(segments, timeline)
    return lifetime._finite_if_cheap() if segments.is_finite else lifetime


def unite_all(lifetimes: Sequence[Lifetime]) -> Lifetime:
    timeline = reduce(common_timeline, {lifetime._timeline for lifetime in lifetimes}, None)
    segments = combine_all(map(segments_of, lifetimes))
    same = (each for each in lifetimes if isinstance(each, Recurrent) and each._segments == segments)
    united = next(same, from_segments(segments, timeline))
    return united._finite_if_cheap() if segments.is_finite else united


def recur(
    lifetime: Lifetime,
    every: LengthLike,
    count: int | None,
    since: TimeLike | None,
    until: TimeLike | None,
    direction: Direction | None,
    offset: str,
    keep_length: bool,
) -> Lifetime:
    """`Lifetime.recur`, which checks what a user passed."""
    cuts, timeline, period = lifetime._cuts, lifetime._timeline, to_length(every)
    if not cuts or not lifetime.is_bounded:
        raise TimeError("only a bounded lifetime that has some time can recur")
    if isinstance(period, Duration) != (timeline == "calendar"):
        raise TimelineError("a period is a number on numeric time, and a timedelta or a duration on calendar time")
    if (period.sign if isinstance(period, Duration) else period) <= 0:
        raise TimeError(f"a period is positive, and {every!r} is not")
    if count is not None and (isinstance(count, bool) or not isinstance(count, int) or count < 1):
        raise TimeError(f"count is a positive whole number, not {count!r}")
    direction = direction or ("right" if since is None else "both")
    if direction not in ("left", "right", "both"):
        raise TimeError(f'direction is "left", "right" or "both", not {direction!r}')
    for name, limit, useless in (("since", since, "right"), ("until", until, "left")):
        if limit is not None and direction == useless:
            raise TimeError(f'{name} has no effect on a recurrence to the {useless}; use direction="both"')
    zone = (parse_offset(offset).utcoffset(None) or timedelta()) // MICROSECOND
    pieces = [Piece(start, end, zone, zone) for start, end in spans(cuts)]
    if keep_length and timeline == "calendar":
        lengths = (int(piece.end[0] - piece.start[0]) for piece in pieces)
        pieces = [p._replace(length=Duration(0, n)) if n else p for p, n in zip(pieces, lengths, strict=True)]
    repetition = Repetition(period, direction, count, _limit(since, timeline), _limit(until, timeline))
    return repeated(Recipe(tuple(pieces), repetition), timeline)


def _limit(time: TimeLike | None, timeline: Timeline | None) -> Number | None:
    if time is None:
        return None
    position, its_timeline = to_position(time)
    if its_timeline is None:
        raise TimeError("since and until are finite times; leave them out for no limit")
    common_timeline(timeline, its_timeline)
    return position
