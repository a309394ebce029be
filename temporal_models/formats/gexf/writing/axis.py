"""How a document spells its times, and choosing the time format that holds a graph exactly."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timezone, tzinfo
from operator import itemgetter
from typing import Any, Final, Literal

from temporal_models.export.losses import Losses
from temporal_models.export.spelling import spell_instant, spell_number
from temporal_models.export.survey import Survey
from temporal_models.formats.gexf.writing.columns import Declared
from temporal_models.formats.gexf.writing.versions import TRY_1_2, Version
from temporal_models.model.elements import Element
from temporal_models.time.cuts import AFTER, BEFORE, EVERYTHING, NO_END, NO_START, Cut, Cuts, Span, spans
from temporal_models.time.errors import TimeError
from temporal_models.time.instants import DAY, FIRST, LAST, SECOND, format_instant, parse_zone, to_datetime, to_micros
from temporal_models.time.lifetime import Lifetime, cuts_of
from temporal_models.time.numbers import MAX_DIGITS
from temporal_models.time.overlay import Entry

TimeFormat = Literal["integer", "double", "date", "dateTime"]
Period = dict[str, str]
"""The time attributes of one XML element."""
Piece = tuple[Cut, Cut, Any]

_LARGEST_STEP: Final = 10 ** (MAX_DIGITS - 1)
_MINUTE: Final = 60 * SECOND
_HOUR: Final = 60 * _MINUTE
_END_OF_CALENDAR: Final[Cut] = (LAST, AFTER)
_CONTINUOUS_NAMES: Final = frozenset({"double", "float", "datetime"})
_MOST_TIMESTAMPS_A_PIECE: Final = 1000
# fmt: off
_SUMMER_TIME_ZONES: Final = (
    "Europe/London", "Europe/Lisbon", "Europe/Paris", "Europe/Athens", "Europe/Moscow", "Atlantic/Azores",
    "America/St_Johns", "America/Halifax", "America/New_York", "America/Chicago", "America/Denver",
    "America/Los_Angeles", "America/Anchorage", "America/Mexico_City", "America/Santiago", "America/Sao_Paulo",
    "Africa/Cairo", "Asia/Jerusalem", "Asia/Tehran", "Australia/Adelaide", "Australia/Sydney", "Pacific/Auckland",
)
# fmt: on
"""Gephi 0.10 cannot read a date with an offset, so we look among these for a zone that has the same midnights."""


class Continuous:
    """Spells times as `double` or `dateTime`. Without `open_bounds`, an open bound is written closed."""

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
    """Spells times as `integer` or `date`, where a bound names a whole step."""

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
    """Spells times as `date` with an offset for each bound, as in a zone whose clocks change."""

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
    """Whether every finite bound is a member."""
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


def written_lifetimes(survey: Survey, declared: Sequence[Declared], version: Version) -> list[Lifetime]:
    """Every lifetime that the file will state."""
    lifetimes = [survey.graph.lifetime.hull(), *survey.field("node", "lifetime"), *survey.field("edge", "lifetime")]
    for each in declared:
        lifetimes.append(each.lifetime)
        if each.dynamic:
            lifetimes += [lifetime for entries in each.column.histories for lifetime, _ in entries]
    return [*lifetimes, *survey.viz_lifetimes()] if version.is_1_2 else lifetimes


def choose_axis(
    survey: Survey, declared: Sequence[Declared], lifetimes: Sequence[Lifetime], version: Version, losses: Losses
) -> Axis | None:
    """The source's own choice if it is exact, else discrete time, else continuous. `None` is a static graph."""
    graph = survey.graph
    timed = [cuts_of(lifetime) for lifetime in lifetimes if lifetime.timeline]
    if not timed:  # the graph's own attributes, which the variant holds, may still have times
        format: TimeFormat = "dateTime" if survey.timeline() == "calendar" else "double"
        return None if all(lifetimes) and not survey.timeline() else Continuous(format, open_bounds=version.is_1_2)
    settings = graph.origin.settings if graph.origin else {}
    numeric = next(lifetime.timeline for lifetime in lifetimes if lifetime.timeline) == "numeric"
    open_bounds = [] if version.is_1_2 or all(map(is_closed, timed)) else _open_bounds(survey, declared)
    first_open = next(iter(open_bounds), None)
    representation = settings.get("timerepresentation")
    may_stamp = not version.is_1_2 and _may_use_timestamps(survey, declared)
    if first_open is not None or settings.get("timeformat", "").lower() not in _CONTINUOUS_NAMES:
        for discrete in [Discrete("integer")] if numeric else _day_axes(timed, settings, version):
            if all(map(discrete.holds, timed)):
                has_steps = may_stamp and not isinstance(discrete, OffsetDays)
                stamps = has_steps and representation == "timestamp" and _are_few_steps(discrete, timed)
                return replace(discrete, timestamps=stamps)
    format = "double" if numeric else "dateTime"
    for owner, detail in [first_open, *open_bounds] if first_open else ():
        problem = "GEXF 1.3 has no open bounds on continuous time"
        losses.add("loss-bound", problem, owner, detail.__str__, hint=TRY_1_2, repair="the bounds are written closed")
    stamps = may_stamp and representation != "interval" and all(map(_are_points, timed))
    return Continuous(format, open_bounds=version.is_1_2, timestamps=stamps)


def _open_bounds(survey: Survey, declared: Sequence[Declared]) -> Iterator[tuple[Element | str, Lifetime]]:
    """The lifetimes that need an open bound, with their owners. A value that another follows needs none."""
    for element in (survey.graph, *survey.elements["node"], *survey.elements["edge"]):
        if not is_closed(cuts_of(element.lifetime)):
            yield element, element.lifetime
    for column in (each.column for each in declared if each.dynamic):
        for owner, entries in zip(column.owners, column.histories, strict=True):
            valued = Lifetime.union_of([lifetime for lifetime, _ in entries])
            if not is_closed(cuts_of(valued)) and valued != owner.lifetime:
                yield column.name, valued


def _day_axes(timed: Sequence[Cuts], settings: Mapping[str, str], version: Version) -> Iterator[Discrete]:
    """Days in the source's zone, in UTC, and in the offsets that the source's dates carried."""
    if not version.is_1_2 and (name := settings.get("timezone")):
        yield from _days_in(name)
    yield Discrete("date")
    if not version.is_1_2 and settings.get("timeformat") == "date":
        first = int(next(cut for cut in timed[0] if cut not in EVERYTHING)[0])
        east = -first % DAY // (60 * SECOND)
        for sign, minutes in (("+", east), ("-", 24 * 60 - east)):
            yield from _days_in(f"{sign}{minutes // 60:02}:{minutes % 60:02}")
        midnights = {cut[0] % DAY for cuts in timed for cut in cuts if cut not in EVERYTHING}
        if len(midnights) == 2 and max(midnights) - min(midnights) in (_HOUR, DAY - _HOUR):  # winter and summer
            for name in _SUMMER_TIME_ZONES:
                yield from _days_in(name)
            yield OffsetDays("date")


def _days_in(name: str) -> list[Discrete]:
    """Days in a zone, if there is one of that name. Gephi reads `UTC` and `+02:00`, but not `Z` or `UTC+02:00`."""
    try:
        zone = parse_zone(name)
    except TimeError:
        return []
    if isinstance(zone, timezone):
        name = zone.tzname(None).removeprefix("UTC") or "UTC"
    return [Discrete("date", name, zone)]


def _may_use_timestamps(survey: Survey, declared: Sequence[Declared]) -> bool:
    """Whether timestamps would do. They cannot bound the graph, and Gephi drops a dynamic value without one."""
    return cuts_of(survey.graph.lifetime) == EVERYTHING and not any(
        cuts_of(entries[0][0]) == EVERYTHING for each in declared if each.dynamic for entries in each.column.histories
    )


def _are_points(cuts: Cuts) -> bool:
    return all(start[0] == end[0] for start, end in spans(cuts))


def _are_few_steps(axis: Discrete, timed: Sequence[Cuts]) -> bool:
    return all(
        cuts[0] != NO_START
        and cuts[-1] != NO_END
        and not any(axis.steps(span)[_MOST_TIMESTAMPS_A_PIECE:] for span in spans(cuts))
        for cuts in timed
    )
