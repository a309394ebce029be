"""From a recurrent lifetime back to time attributes."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Final

from temporal_models.diagnostics.findings import NOWHERE, FatalFindingError, Findings
from temporal_models.formats.graphml.models import HALF_OPEN
from temporal_models.formats.graphml.timing.notation import (
    END,
    ENDS,
    EXRECUR,
    LEFT,
    LENGTH,
    LENGTHS,
    POINT,
    POINTS,
    RECUR,
    RIGHT,
    START,
    STARTS,
)
from temporal_models.formats.graphml.timing.parser import TimeParser
from temporal_models.formats.graphml.timing.settings import Settings
from temporal_models.time.cuts import AFTER, BEFORE
from temporal_models.time.durations import Duration
from temporal_models.time.errors import NeedsWindowError, TimeError
from temporal_models.time.lifetime import ALWAYS, Lifetime
from temporal_models.time.numbers import Number, format_number
from temporal_models.time.recurrence import Recipe, Recurrent
from temporal_models.time.recurrence.recipes import likely_recipes
from temporal_models.time.recurrence.rules import Piece
from temporal_models.time.recurrence.text import format_local

_LISTS: Final = (STARTS, ENDS, LENGTHS)


def recurrence_attributes(lifetime: Lifetime, allowed: Lifetime = ALWAYS) -> dict[str, str] | None:
    """Attributes that read as `lifetime` on an element whose allowed time is `allowed`, or `None` if none are found.

    Points are xs:decimal or xs:dateTime, and lengths xs:decimal or xs:duration. The element must inherit no inclusive
    flag. It gets flags of its own only for an open start or a closed end, and its children inherit those.
    """
    if not isinstance(lifetime, Recurrent):
        return None
    for recipe in map(_with_like_bounds, likely_recipes(lifetime)):
        with suppress(NeedsWindowError, TimeError, FatalFindingError):
            attributes = _attributes(recipe, lifetime.timeline == "calendar")
            findings = Findings()
            stated, _ = TimeParser(findings).read_in_full(attributes, Settings(), HALF_OPEN, NOWHERE)
            if not findings.listed and stated.lifetime & allowed == lifetime:
                return attributes
    return None


def _with_like_bounds(recipe: Recipe) -> Recipe:
    """One pair of flags serves all intervals, so unlike ones become open, with a point for each closed end."""
    intervals = [piece for piece in recipe.pieces if piece.start[0] != piece.end[0]]
    if len({(piece.start[1], piece.end[1]) for piece in intervals}) < 2 or any(piece.length for piece in intervals):
        return recipe
    pieces = [piece for piece in recipe.pieces if piece.start[0] == piece.end[0]]
    for piece in intervals:
        pieces.append(piece._replace(start=(piece.start[0], AFTER), end=(piece.end[0], BEFORE)))
        for (position, side), closed, offset in (
            (piece.start, BEFORE, piece.start_offset),
            (piece.end, AFTER, piece.end_offset),
        ):
            if side == closed:
                pieces.append(Piece((position, BEFORE), (position, AFTER), offset, offset))
    return recipe._replace(pieces=tuple(pieces))


def _attributes(recipe: Recipe, on_calendar: bool) -> dict[str, str]:
    def point(position: Number, offset: int = 0) -> str:
        return format_local((position, BEFORE), offset) if on_calendar else format_number(position)

    attributes: dict[str, str] = {}
    points = [piece for piece in recipe.pieces if piece.start[0] == piece.end[0]]
    intervals = [piece for piece in recipe.pieces if piece.start[0] != piece.end[0]]
    if points:
        name = POINT if len(points) == 1 else POINTS
        attributes[name] = " ".join(point(piece.start[0], piece.start_offset) for piece in points)
    # An element has one list and one single interval, so ends and lengths can share it if one kind is alone.
    kinds = [piece for piece in intervals if piece.length is None], [piece for piece in intervals if piece.length]
    for pieces in kinds:
        if not pieces:
            continue
        is_single = len(pieces) == 1 and START not in attributes
        start, end, length = (START, END, LENGTH) if is_single else _LISTS
        attributes[start] = " ".join(point(*_written_start(piece)) for piece in pieces)
        if pieces[0].length:
            attributes[length] = " ".join(str(piece.length) for piece in pieces)
        else:
            attributes[end] = " ".join(point(piece.end[0], piece.end_offset) for piece in pieces)
    attributes |= _flags(intervals)
    for family, repetition in ((RECUR, recipe.recur), (EXRECUR, recipe.exrecur)):
        if repetition is not None:
            every, direction, most, since, until = repetition
            attributes[family if direction == "both" else f"{family}.{direction}"] = "true"
            attributes[f"{family}.interval"] = str(every) if isinstance(every, Duration) else format_number(every)
            if most is not None:
                attributes[f"{family}.count"] = format_number(most)
            if since is not None and direction != "right":
                attributes[f"{family}.since"] = point(since)
            if until is not None and direction != "left":
                attributes[f"{family}.until"] = point(until)
    return attributes


def _runs_back(piece: Piece) -> bool:
    return piece.length is not None and piece.length.sign < 0


def _written_start(piece: Piece) -> tuple[Number, int]:
    return (piece.end[0], piece.end_offset) if _runs_back(piece) else (piece.start[0], piece.start_offset)


def _flags(intervals: Sequence[Piece]) -> dict[str, str]:
    flags = {}
    for piece in intervals:
        if (piece.start[1] == AFTER) != _runs_back(piece):
            flags[LEFT] = "true" if piece.start[1] == BEFORE else "false"
        if (piece.end[1] == AFTER) != _runs_back(piece):
            flags[RIGHT] = "true" if piece.end[1] == AFTER else "false"
    return flags
