"""Spelling lifetimes and histories as the bounds that networkx holds."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any, Final

from temporal_models.diagnostics.hints import ALLOW_LOSS, Hint, argument
from temporal_models.diagnostics.text import shorten
from temporal_models.export.losses import Losses
from temporal_models.model.elements import Element
from temporal_models.time.cuts import AFTER, BEFORE, EVERYTHING, NO_END, NO_START, Cut, Span, spans
from temporal_models.time.history import History, from_entries
from temporal_models.time.instants import DAY, LAST, format_instant
from temporal_models.time.lifetime import Lifetime, cuts_of, from_cuts
from temporal_models.time.numbers import Number, format_number
from temporal_models.time.overlay import overlay

Bound = int | float | str | None

_END_OF_CALENDAR: Final[Cut] = (LAST, AFTER)


class Axis:
    """One spelling for a whole graph: whole numbers or dates if they are exact, else floats or instants."""

    def __init__(self, lifetimes: Iterable[Lifetime], losses: Losses, *, end_inclusive: bool) -> None:
        timed = [each for each in lifetimes if each.timeline]
        self.timeline = timed[0].timeline if timed else None
        self._losses = losses
        self._end_inclusive = end_inclusive
        self._step = DAY if self.timeline == "calendar" else 1
        self._has_steps = all(self._starts_a_step(cut) for each in timed for cut in cuts_of(each))

    def spells(self, lifetime: Lifetime, owner: Element) -> list[tuple[Bound, Bound]]:
        pieces = list(spans(cuts_of(lifetime)))
        if not self._has_steps and any(self._nearest(*piece) != piece for piece in pieces):
            self._lose_bound(owner, lifetime)
        return [self._bounds(*piece, owner) for piece in pieces]

    def triples(self, history: History[Any], owner: Element, *, clipped: bool) -> list[tuple[Any, Bound, Bound]]:
        """In order of time, so that the later value has a shared bound. Where the earlier has it, it is said again."""
        pieces = [(*span, value) for when, value in history.items() for span in spans(cuts_of(when))]
        pieces.sort(key=lambda piece: piece[0])
        if not self._has_steps:
            starts = {start for start, _, _ in pieces}
            again = [((end[0], BEFORE), end, value) for _, end, value in pieces if end[1] == AFTER and end in starts]
            points = {(start, end) for start, end, _ in again}
            pieces = [piece for piece in pieces if piece[:2] not in points] + again
            nearest = [(from_cuts(self._nearest(start, end), self.timeline), value) for start, end, value in pieces]
            read_back = from_entries(overlay(nearest))
            if (read_back.within(owner.lifetime) if clipped else read_back) != history:
                self._lose_bound(owner, history)
        return [(value, *self._bounds(start, end, owner)) for start, end, value in pieces]

    def _starts_a_step(self, cut: Cut) -> bool:
        if cut in EVERYTHING or (self._end_inclusive and self.timeline == "calendar" and cut == _END_OF_CALENDAR):
            return True
        return cut[1] == BEFORE and cut[0] == int(cut[0]) and not int(cut[0]) % self._step

    def _nearest(self, start: Cut, end: Cut) -> Span:
        """The interval that the bounds of this one are read as."""
        side = AFTER if self._end_inclusive or start[0] == end[0] else BEFORE
        return start if start == NO_START else (start[0], BEFORE), end if end == NO_END else (end[0], side)

    def _bounds(self, start: Cut, end: Cut, owner: Element) -> tuple[Bound, Bound]:
        first = None if start == NO_START else self._spell(start[0], owner)
        if end == NO_END:
            return first, None
        if self._has_steps and self._end_inclusive:
            return first, self._spell((int(end[0]) - 1) // self._step * self._step, owner)
        return first, self._spell(end[0], owner)

    def _spell(self, position: Number, owner: Element) -> Bound:
        if self.timeline == "calendar":
            return format_instant(int(position), dates=self._has_steps)
        if self._has_steps or (not self._end_inclusive and position == int(position)):
            return int(position)
        number = float(Decimal(position))
        if Decimal(repr(number)) != position:
            problem = "networkx holds continuous time as floats"
            self._losses.add("loss-precision", problem, owner, format_number(position), hint=Hint("use ", ALLOW_LOSS))
        return number

    def _lose_bound(self, owner: Element, what: object) -> None:
        held, other = ("closed intervals", False) if self._end_inclusive else ("[start,end) and points", True)
        self._losses.add(
            "loss-bound",
            f"with end_inclusive={not other}, networkx holds continuous time only as {held}",
            owner,
            lambda: shorten(str(what)),
            hint=Hint(
                "try ", argument(end_inclusive=other), ", one instant with ", argument(at=None), ", or ", ALLOW_LOSS
            ),
        )
