"""Reading the times in networkx's data. They mean what they would in a GEXF file."""

from calendar import monthrange
from datetime import date, datetime
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.text import quote
from temporal_models.rules.bounds import report_reversed
from temporal_models.time.cuts import AFTER, BEFORE, NO_END, NO_START, Cut, calendar_end
from temporal_models.time.instants import DAY, parse_calendar
from temporal_models.time.lifetime import ALWAYS, NEVER, Lifetime, damaged, from_cuts
from temporal_models.time.numbers import INTEGER, Number
from temporal_models.time.points import Timeline, to_position

_UNBOUNDED: Final = "None"  # what its GEXF reader makes of a missing date


class NotStepsError(Exception):
    """A number is no integer, so numeric time is continuous and the graph must be read again."""


class TimeParser:
    def __init__(self, findings: Findings, *, end_inclusive: bool, whole_numbers: bool) -> None:
        self._findings = findings
        self._end_inclusive = end_inclusive
        self._has_steps = end_inclusive and findings.options.discrete == "interval"
        self._whole_numbers = whole_numbers and self._has_steps
        self._timeline: Timeline | None = None

    def interval(
        self, start: object, end: object, where: Located, *, in_slice: bool = False, of_graph: bool = False
    ) -> tuple[Lifetime, bool]:
        """The time between two bounds, and whether both could be read. One that cannot is omitted."""
        first, last = self._bound(start, "start", where, in_slice), self._bound(end, "end", where, in_slice)
        low, high = first or NO_START, last or NO_END
        if low == high and low not in (NO_START, NO_END) and not self._end_inclusive:
            high = (high[0], AFTER)
        if low >= high and not (low == high and low in (NO_START, NO_END)):
            report_reversed(self._findings, start, end, where, repair="both bounds are dropped" if of_graph else None)
            return damaged(ALWAYS if of_graph else NEVER, self._findings.last_cost), True
        return from_cuts((low, high), self._timeline) if low < high else NEVER, None not in (first, last)

    def is_endpoint(self, start: Cut, end: Cut) -> bool:
        """Whether a later interval starts with the very instant or step that an earlier one ends with."""
        if start == NO_START or end == NO_END:
            return False
        step = DAY if self._timeline == "calendar" else 1
        return start[0] == end[0] or (self._has_steps and end[1] == BEFORE and end[0] - start[0] == step)

    def _bound(self, time: Any, side: str, where: Located, in_slice: bool) -> Cut | None:
        if is_no_bound(time):
            return NO_START if side == "start" else NO_END
        try:
            position, timeline = to_position(time.item() if _is_numpy_float(time) else time)
            if timeline is None:
                return NO_START if position < 0 else NO_END
            if self._timeline not in (None, timeline):
                raise ValueError(f"it is {timeline} time, but the graph's is {self._timeline}")
        except (ValueError, TypeError) as error:
            message = f"the {side} of {where.place().element} is {quote(time)}: {error}"
            self._findings.add("bad-time", message, where, repair="it is left out")
            return None
        self._timeline = timeline
        if timeline == "calendar" and _is_finer_than_kept(time):
            message = f"the {side} of {where.place().element}, {quote(time)}, has digits below the microsecond"
            self._findings.add("time-truncated", message, where, repair="they are dropped")
        # Slices come from GEXF 1.1, whose numbers are floats however they are spelled.
        if timeline == "numeric" and self._whole_numbers and (in_slice or not _is_integer(time)):
            raise NotStepsError
        if side == "start" or not self._end_inclusive:
            return position, BEFORE
        return self._inclusive_end(time, position)

    def _inclusive_end(self, time: object, position: Number) -> Cut:
        if self._timeline == "numeric":
            return (position + 1, BEFORE) if self._whole_numbers else (position, AFTER)
        days = _days_named(time) if self._has_steps else 0
        return calendar_end(int(position) + days * DAY) if days else (position, AFTER)


def is_no_bound(time: object) -> bool:
    """Whether a start or an end is missing. A graph made from a data frame has NaN, NaT or NA there."""
    if isinstance(time, str):
        return time == _UNBOUNDED
    is_nan = (isinstance(time, float | date) or _is_numpy_float(time)) and time != time
    return time is None or is_nan or type(time).__name__ == "NAType"


def _is_numpy_float(time: object) -> bool:
    return getattr(getattr(time, "dtype", None), "kind", None) == "f" and getattr(time, "ndim", 1) == 0


def _is_finer_than_kept(time: object) -> bool:
    if isinstance(time, str):
        return "." in time and parse_calendar(time.strip()).truncated
    return bool(getattr(time, "nanosecond", 0))


def _is_integer(time: object) -> bool:
    return bool(INTEGER.fullmatch(time.strip())) if isinstance(time, str) else hasattr(time, "__index__")


def _days_named(time: object) -> int:
    """Of a date or a month. An instant has none."""
    if not isinstance(time, str):
        return int(isinstance(time, date) and not isinstance(time, datetime))
    written = parse_calendar(time.strip())
    if written.precision == "month":
        return monthrange(written.moment.year, written.moment.month)[1]
    return int(written.precision == "day")
