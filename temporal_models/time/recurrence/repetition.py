"""From an explicit lifetime, a period and limits to the segments that hold the occurrences."""

from collections.abc import Iterator, Sequence
from typing import Final, Literal, NamedTuple

from temporal_models.time.cuts import EVERYTHING, NO_END, NO_START, Cuts, Span, intersect, spans, unite
from temporal_models.time.durations import SHORTEST_MONTH, Duration, Length
from temporal_models.time.instants import DAY, FIRST, LAST, to_datetime
from temporal_models.time.numbers import Number, add, multiply
from temporal_models.time.recurrence.formulas import Formula, branch, periodic
from temporal_models.time.recurrence.rules import Piece, Stepped, fold, last_index, mean_length, moved, occurrence
from temporal_models.time.recurrence.scanning import CALENDAR
from temporal_models.time.recurrence.segments import NOWHERE, Segments, combine_all, within
from temporal_models.time.work import spend

Direction = Literal["left", "right", "both"]
Index = int | None
"""The number of an occurrence, where the explicit one is 0. `None` is no limit."""

_FEW_PIECES: Final = 8
_MOST_LISTED: Final = 100_000
_CLAMPED_DAYS: Final = 4  # the 28th to the 31st can land on one day
_MONTHS_SLACK: Final = 9 * DAY  # more than the same number of months can differ by, with both bounds clamped


class Repetition(NamedTuple):
    """Which multiples of a positive period move an explicit lifetime."""

    every: Length
    direction: Direction = "right"
    most: int | None = None
    """The count of occurrences."""
    since: Number | None = None
    until: Number | None = None

    def indices(self, pieces: Sequence[Piece]) -> tuple[Index, Index]:
        """The first and the last occurrence."""
        low: Index = 0 if self.direction == "right" else None
        high: Index = 0 if self.direction == "left" else None
        if self.since is not None and low is None:
            low = self.last_by(pieces, self.since)
            low += self.start_of(pieces, low) < self.since
        if self.until is not None and high is None:
            high = self.last_by(pieces, self.until)
        if self.most is None:
            return low, high
        if low is None and self.direction == "left":
            return 1 - self.most, 0
        last = (low or 0) + self.most - 1
        return low or 0, last if high is None else min(high, last)

    def start_of(self, pieces: Sequence[Piece], index: int) -> Number:
        every = self.every
        spend(len(pieces))
        if not isinstance(every, Duration):
            return add(min(piece.start[0] for piece in pieces), multiply(index, every))
        # Going back by months does not keep times in order, so such a piece counts from the start that was written.
        return min(
            occurrence(piece, every, index)[piece.length is not None and piece.length.months < 0][0] for piece in pieces
        )

    def last_by(self, pieces: Sequence[Piece], limit: Number) -> int:
        step = mean_length(self.every) if isinstance(self.every, Duration) else self.every
        return last_index(lambda index: self.start_of(pieces, index), step, limit)


class Recipe(NamedTuple):
    """A recurrence as it is declared: bounded pieces, how they repeat, and which repetitions are taken away."""

    pieces: tuple[Piece, ...]
    recur: Repetition | None
    exrecur: Repetition | None = None

    def segments(self) -> Segments:
        pieces = self.pieces
        if self.recur is None:
            kept = within(unite(piece[:2] for piece in pieces))
        else:
            kept = series(pieces, self.recur.every, *self.recur.indices(pieces))
        if self.exrecur is None:
            return kept
        low, high = self.exrecur.indices(pieces)
        before = series(pieces, self.exrecur.every, low, -1 if high is None else min(high, -1))
        after = series(pieces, self.exrecur.every, 1 if low is None else max(low, 1), high)
        return kept.without(before.either(after))


def series(pieces: Sequence[Piece], every: Length, low: Index = None, high: Index = None) -> Segments:
    """The union of the occurrences from `low` to `high`."""
    if low is not None and high is not None:
        if low > high:
            return NOWHERE
        if len(pieces) > _FEW_PIECES and (high - low + 1) * len(pieces) <= _MOST_LISTED:
            listed = (_occurrence(piece, every, index) for piece in pieces for index in range(low, high + 1))
            return within(intersect(unite(listed), CALENDAR if isinstance(every, Duration) else EVERYTHING))
    if not isinstance(every, Duration):
        return combine_all(within(span, formula) for span, formula in _fixed(pieces, every, low, high))
    is_fixed = [not every.months and not (piece.length and piece.length.months) for piece in pieces]
    parts = [_stepped(piece, every, low, high) for piece, fixed in zip(pieces, is_fixed, strict=True) if not fixed]
    parts += _fixed([piece for piece, fixed in zip(pieces, is_fixed, strict=True) if fixed], every.micros, low, high)
    return combine_all(within(_on_calendar(span), formula) for span, formula in parts)


def _occurrence(piece: Piece, every: Length, index: int) -> Span:
    spend(2)
    if isinstance(every, Duration):
        return occurrence(piece, every, index)
    return moved(piece.start, multiply(index, every)), moved(piece.end, multiply(index, every))


def _fixed(pieces: Sequence[Piece], period: Number, low: Index, high: Index) -> Iterator[tuple[Span, Formula]]:
    """Pieces that fit within one period share a rule, which holds from their first occurrence to their last."""
    groups: list[list[Span]] = []
    for start, end in spans(unite(piece[:2] for piece in pieces)):
        if not groups or ((low, high) != (None, None) and end > moved(groups[-1][0][0], period)):
            groups.append([])
        groups[-1].append((start, end))
    for group in groups:
        first = NO_START if low is None else moved(group[0][0], multiply(low, period))
        last = NO_END if high is None else moved(group[-1][1], multiply(high, period))
        yield (first, last), periodic(period, fold(group, period))


def _stepped(piece: Piece, every: Duration, low: Index, high: Index) -> tuple[Span, Formula]:
    first = NO_START if low is None else occurrence(piece, every, low)[0]
    last = NO_END if high is None else occurrence(piece, every, high)[1]
    if every.months or every.micros >= SHORTEST_MONTH:
        return (first, last), _is_solid(piece, every) or branch(Stepped(piece, every))
    # Months that repeat more often than monthly leave no gap. But 30 January 23:00 plus a month is later than
    # 31 January 00:00 plus a month, so the outermost bound may belong to an occurrence next to a nearby midnight.
    backward = piece.length is not None and piece.length.sign < 0
    local = int(piece.end[0]) + piece.end_offset if backward else int(piece.start[0]) + piece.start_offset
    outermost = low if backward else high
    if outermost is not None:
        today = (local + outermost * every.micros) // DAY
        for day in range(today - _CLAMPED_DAYS, today + _CLAMPED_DAYS + 1):
            after_midnight = -((local - day * DAY) // every.micros)
            for index in (after_midnight - 1, after_midnight):
                if (low is None or low <= index) and (high is None or index <= high):
                    start, end = occurrence(piece, every, index)
                    first, last = min(first, start), max(last, end)
    return (first, last), True


def _is_solid(piece: Piece, every: Duration) -> bool:
    """A quick test that each occurrence reaches the next, as whole months do. It saves scanning 400 years."""
    # A piece that outlasts the longest step even where months shrink it most needs no closer look.
    longest_step = every.months * 31 * DAY + every.micros + _CLAMPED_DAYS * DAY
    slack = 0 if piece.length is not None and not piece.length.months else _MONTHS_SLACK
    if int(piece.end[0]) - int(piece.start[0]) - slack > longest_step:
        return True
    if every.micros or piece.start_offset != piece.end_offset or piece.end < occurrence(piece, every, 1)[0]:
        return False
    if piece.length is not None and (piece.length.sign < 0 or piece.length.months < every.months):
        return False
    bounds = (int(cut[0]) + piece.start_offset for cut in (piece.start, piece.end))
    return all(FIRST <= local <= LAST and to_datetime(local).day <= 28 for local in bounds)


def _on_calendar(span: Span) -> Cuts:
    """A span cut to the years 1 to 9999, past which a count may reach. An infinite bound stays infinite."""
    inside = intersect(span, CALENDAR)
    return inside and (span[0] if span[0] == NO_START else inside[0], span[1] if span[1] == NO_END else inside[1])
