"""How one document spells its times."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, tzinfo
from operator import itemgetter
from typing import Any, Final, Literal

from temporal_models.export.spelling import spell_instant, spell_number
from temporal_models.time.cuts import AFTER, BEFORE, EVERYTHING, NO_END, NO_START, Cut, Cuts, Span, spans
from temporal_models.time.instants import DAY, FIRST, LAST, SECOND, format_instant, to_datetime, to_micros
from temporal_models.time.lifetime import cuts_of
from temporal_models.time.numbers import MAX_DIGITS
from temporal_models.time.overlay import Entry

TimeFormat = Literal["integer", "double", "date", "dateTime"]
Period = dict[str, str]
"""The time attributes of one XML element."""
Piece = tuple[Cut, Cut, Any]

_LARGEST_STEP: Final = 10 ** (MAX_DIGITS - 1)
_MINUTE: Final = 60 * SECOND
_END_OF_CALENDAR: Final[Cut] = (LAST, AFTER)


class Continuous:
    """`double` and `dateTime`. Without `open_bounds`, an open bound is written closed."""

    zone_name = "UTC"

    def __init__(self, format: TimeFormat, *, open_bounds: bool, timestamps: bool = False) -> None:
        self.format = format
        self.timestamps = timestamps
        self._open_bounds = open_bounds
        self._spell: Callable[[Any], str] = spell_number if format == "double" else spell_instant

    def periods(self, start: Cut, end: Cut) -> Sequence[Period]:
        if self.timestamps and start != NO_START:
            return ({"timestamp": self._spell(start[0])},)
        period = {}
        if start[1] == BEFORE:
            period["start"] = self._spell(start[0])
        elif start != NO_START:
            period["startopen" if self._open_bounds else "start"] = self._spell(start[0])
        if end[1] == AFTER:
            period["end"] = self._spell(end[0])
        elif end != NO_END:
            period["endopen" if self._open_bounds else "end"] = self._spell(end[0])
        return (period,)

    def pieces(self, entries: Iterable[Entry]) -> list[Piece]:
        """Where two values meet, both bounds are closed, and the value that holds at that point comes last."""
        ordered: list[Piece] = []
        run: list[Piece] = []
        pieces = _in_time_order(entries)
        if len(pieces) == 1:
            return pieces
        last_end = None
        for index, (start, end, value) in enumerate(pieces, 1):
            meets_next = index < len(pieces) and pieces[index][0] == end
            low = (start[0], BEFORE) if start == last_end else start
            run.append((low, (end[0], AFTER) if meets_next else end, value))
            if not (meets_next and end[1] == AFTER):
                ordered += reversed(run)
                run.clear()
            last_end = end
        return ordered


@dataclass(frozen=True)
class Discrete:
    """`integer` and `date`, where a bound names a whole step."""

    format: TimeFormat
    zone_name: str = "UTC"
    zone: tzinfo = UTC
    timestamps: bool = False

    def step(self, cut: Cut) -> int | None:
        """The number of the step that starts at a finite cut, if one does."""
        position, side = cut
        if self.format == "integer":
            whole = side == BEFORE and -_LARGEST_STEP < position < _LARGEST_STEP and position == int(position)
            return int(position) if whole else None
        if cut == _END_OF_CALENDAR and self.zone is UTC:
            return date.max.toordinal() + 1
        try:
            day = to_datetime(int(position)).astimezone(self.zone).date()
            starts_here = (
                side == BEFORE and to_micros(datetime(day.year, day.month, day.day, tzinfo=self.zone)) == position
            )
        except (OverflowError, ValueError):
            return None
        return day.toordinal() if starts_here else None

    def holds(self, cuts: Cuts) -> bool:
        for start, end in spans(cuts):
            first = 0 if start == NO_START else self.step(start)
            after = 0 if end == NO_END else self.step(end)
            if first is None or after is None:
                return False
            if self.format == "date" and (after == 1 or first > date.max.toordinal()):  # no day names it
                return False
        return True

    def steps(self, span: Span) -> range:
        return range(self.step(span[0]) or 0, self.step(span[1]) or 0)

    def periods(self, start: Cut, end: Cut) -> Sequence[Period]:
        if self.timestamps and start != NO_START:
            return [{"timestamp": self._spell(step)} for step in self.steps((start, end))]
        period = {}
        if start != NO_START:
            period["start"] = self._spell(self.step(start) or 0)
        if end != NO_END:
            period["end"] = self._spell((self.step(end) or 0) - 1)
        return (period,)

    def pieces(self, entries: Iterable[Entry]) -> list[Piece]:
        return _in_time_order(entries)

    def _spell(self, step: int) -> str:
        return spell_number(step) if self.format == "integer" else date.fromordinal(step).isoformat()


@dataclass(frozen=True)
class OffsetDays(Discrete):
    """`date`, where each bound has an offset of its own, as in a zone whose clocks change."""

    def holds(self, cuts: Cuts) -> bool:
        finite = (cut for cut in cuts if cut not in EVERYTHING)
        return all(side == BEFORE and not at % _MINUTE and FIRST + 2 * DAY < at < LAST - DAY for at, side in finite)

    def periods(self, start: Cut, end: Cut) -> Sequence[Period]:
        period = {}
        if start != NO_START:
            period["start"] = _day_starting(int(start[0]))
        if end != NO_END:
            period["end"] = _day_starting(int(end[0]) - DAY)
        return (period,)


def _day_starting(micros: int) -> str:
    """The date, with the offset nearest to UTC in which a whole minute is midnight."""
    minutes = (DAY // 2 - micros) % DAY // _MINUTE - 12 * 60
    offset = f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
    return format_instant(micros + minutes * _MINUTE) + offset


Axis = Continuous | Discrete


def periods_of(axis: Axis, cuts: Cuts) -> Sequence[Period]:
    """One period for each spell. No time at all is one empty interval, which only 1.2 can hold."""
    if len(cuts) == 2:
        return axis.periods(cuts[0], cuts[1])
    if not cuts:
        zero = {"date": "1970-01-01", "dateTime": "1970-01-01T00:00:00Z"}.get(axis.format, "0")
        return [{"start": zero, "endopen": zero}]
    return [period for span in spans(cuts) for period in axis.periods(*span)]


def is_closed(cuts: Cuts) -> bool:
    if len(cuts) == 2:
        start, end = cuts
        return (start[1] == BEFORE or start == NO_START) and (end[1] == AFTER or end == NO_END)
    return all(map(is_closed, spans(cuts)))


def _in_time_order(entries: Iterable[Entry]) -> list[Piece]:
    pieces: list[Piece] = []
    for lifetime, value in entries:
        cuts = cuts_of(lifetime)
        pieces += [(cuts[0], cuts[1], value)] if len(cuts) == 2 else [(*span, value) for span in spans(cuts)]
    pieces.sort(key=itemgetter(0))
    return pieces
