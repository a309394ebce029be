"""The lifetime that each row states."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from datetime import date, datetime, time
from functools import partial
from typing import Any, Final, NamedTuple

from temporal_models.diagnostics.findings import UNSHOWN, Cost, Findings, Place
from temporal_models.diagnostics.hints import Hint, table_option
from temporal_models.diagnostics.text import quote
from temporal_models.model import rule_declarations
from temporal_models.rules.bounds import between, salvage, sides_of
from temporal_models.rules.limits import ValueLimits
from temporal_models.tables.edge_list.cells import Bounds, Group, bounds_of, time_groups
from temporal_models.tables.edge_list.chooser import TIME_ROLES, Layout
from temporal_models.tables.edge_list.dates import is_time_of_day
from temporal_models.tables.edge_list.names import EXCLUSIVE_END, TERMINUS, simplified
from temporal_models.tables.edge_list.options import TableOptions
from temporal_models.tables.edge_list.table import CellAt, ticking
from temporal_models.tables.edge_list.time_cells import Fault, Moment, TimeCells
from temporal_models.tables.edge_list.values import DecimalMarks
from temporal_models.time.cuts import EVERYTHING, NO_END, NO_START, Span, unite
from temporal_models.time.errors import ReversedIntervalError, TimeError
from temporal_models.time.lifetime import ALWAYS, Lifetime, from_cuts
from temporal_models.time.literals import is_literal

_BOUNDS: Final = rule_declarations.Bounds(start="inclusive", end="inclusive", reversed="empty")
_OF_INTERVALS: Final = ("lifetime", "interval", "period", "span", "spell", "range", "valid", "during")
"""Parts of the names under which `[1, 5]` is an interval."""


class RowTimes(NamedTuple):
    """The time of each row. One that states none has `ALWAYS`, for which `is_unstated` holds."""

    lifetimes: list[Lifetime]
    faulty: dict[int, Cost]
    """The rows that lost a bound to a finding, each with the cost of its repair."""


def read_times(
    layouts: Sequence[Layout], marks: DecimalMarks, options: TableOptions, findings: Findings
) -> list[RowTimes]:
    """The times of the tables of one graph, which share a timeline and a way of writing dates."""
    tables = [_TimeColumns(layout, options, findings) for layout in layouts]
    of_values = [table for table in tables if table.layout.of_values]
    # A Gephi graph has either timestamps or intervals, so its changing values show which its sets of times are.
    has_timestamps = bool(of_values) and not any(table.groups for table in of_values)
    counts: Counter[Any] = Counter()
    for table in tables:
        table.read_sets(has_timestamps)
        table.count_times(counts)

    def locate(wanted: Any) -> Place:
        return next(place for table in tables for place in table.places_of(wanted))

    cells = TimeCells(counts, locate, marks, options, findings)
    return [table.lifetimes(cells) for table in tables]


class _TimeColumns:
    """The columns of one table that hold its time, or its start and end."""

    def __init__(self, layout: Layout, options: TableOptions, findings: Findings) -> None:
        self.layout = layout
        self._options = options
        self._findings = findings
        self._cells = {role: self._column(role) for role in TIME_ROLES if role in layout.roles}
        self._end_name = simplified(layout.name("end"))
        is_usual = self._end_name != TERMINUS and _BOUNDS.end == "inclusive"
        inclusive = is_usual if options.end_inclusive is None else options.end_inclusive
        self._end_closed = inclusive and self._end_name != EXCLUSIVE_END
        self._faulty: dict[int, Cost] = {}
        self._value_limits = ValueLimits(findings)
        distinct = dict.fromkeys(self._cells.get("time", ()))
        texts = [cell for cell in distinct if isinstance(cell, str) and cell and not cell.isdigit()]
        self._literals = set(filter(is_literal, texts))
        others = [text for text in texts if not (text[0] == "{" and text in self._literals)]
        self.groups: dict[str, list[Group]] = {
            text: groups for text in ticking(others, findings) if (groups := time_groups(text)) is not None
        }
        self._sets: dict[str, list[Bounds]] = {}

    def read_sets(self, has_timestamps: bool) -> None:
        """Decide, for the whole column, whether `[1, 5]` is an interval or two times."""
        as_lists = not self.layout.of_values and self._holds_lists(has_timestamps)
        for text, groups in self.groups.items():
            is_list = as_lists and text[0] + text[-1] == "[]" and all(groups[0][1])
            if text in self._literals and not is_list and not self._options.time_format:
                continue
            if (bounds := bounds_of(groups, as_lists)) is not None:
                self._sets[text] = bounds
                self._literals.discard(text)

    def _holds_lists(self, has_timestamps: bool) -> bool:
        if self._options.brackets is not None:
            return self._options.brackets == "list"
        name = simplified(self.layout.name("time"))
        bracketed = {text: groups for text, groups in self.groups.items() if groups and groups[0][0]}
        if name.startswith("timestamp") and any(text[0] == "<" for text in bracketed):
            return True
        if any(len(groups) == 1 and len(groups[0][1]) != 2 for groups in bracketed.values()):
            return True
        if not bracketed or any(
            len(groups) > 1 or groups[0][0] + groups[0][2] != "[]" or not all(groups[0][1]) or "Infinity" in text
            for text, groups in bracketed.items()
        ):
            return False
        first = next(iter(bracketed))
        if first[0] == "<" or any(part in name for part in _OF_INTERVALS):
            return has_timestamps and first[0] == "<"
        as_lists = name not in ("time", "timeset")
        message = (
            f"{quote(first)} may be an interval or two times, and is read as {'two' if as_lists else 'an interval'}"
        )
        hint = Hint("for the other, use ", table_option(brackets="interval" if as_lists else "list"))
        self._findings.add("doubtful-time", message, self._place(self._cells["time"].index(first), "time"), hint=hint)
        return as_lists

    def count_times(self, counts: Counter[Any]) -> None:
        """Add each single time in the columns, and in their sets."""
        for role, cells in self._cells.items():
            if role == "time" and (self._sets or self._literals):
                cells = [cell for cell in cells if cell not in self._sets and cell not in self._literals]
                counts.update(time for found in self._sets.values() for bounds in found for time in bounds[:2])
            counts.update(cells)
        counts.pop(None, None)

    def places_of(self, wanted: Any) -> Iterator[Place]:
        for role, cells in self._cells.items():
            holders = {text for text, found in self._sets.items() if any(wanted in bounds[:2] for bounds in found)}
            yield from (self._place(row, role) for row, cell in enumerate(cells) if cell == wanted or cell in holders)

    def lifetimes(self, cells: TimeCells) -> RowTimes:
        self._read, self._spans, self._timeline = cells.read, cells.spans, cells.timeline
        count = len(self.layout.table.lines)
        if not self._cells:
            return RowTimes([ALWAYS] * count, self._faulty)
        bounds = (self._cells.get(role) or [None] * count for role in ("start", "end"))
        keys = self._cells["time"] if "time" in self._cells else list(zip(*bounds, strict=True))
        convert = self._of_cell if "time" in self._cells else self._of_start_and_end
        known: dict[Any, Lifetime] = {}
        lifetimes = []
        for row, key in enumerate(ticking(keys, self._findings)):
            lifetime = known.get(key)
            if lifetime is None:
                lifetime = convert(row, key)
                if row not in self._faulty:  # a fault is reported in each row that has it
                    known[key] = lifetime
            lifetimes.append(lifetime)
        return RowTimes(lifetimes, self._faulty)

    def _place(self, row: int, role: str) -> Place:
        roles = self.layout.roles
        return self.layout.table.place(row, roles.get(role, roles.get("time")))

    def _column(self, role: str) -> Sequence[Any]:
        table, roles = self.layout.table, self.layout.roles
        cells = self._cells_at(roles[role])
        if day := next((each for each in (f"{role} day", "day", "start day") if each in roles), None):
            day_suffices = role != "end" or day == "end day"
            cells = list(map(_on_day, self._cells_at(roles[day]), cells, [day_suffices] * len(cells)))
        if table.delimiter is not None:
            return cells
        # Cells become keys, so they must be hashable, and True must not pass for 1.
        return [cell if isinstance(cell, Hashable) and not isinstance(cell, bool) else _spelt(cell) for cell in cells]

    def _cells_at(self, index: int) -> Sequence[Any]:
        """A column, or if it is one part of a date, all the parts joined."""
        table, roles = self.layout.table, self.layout.roles
        parts = [roles[role] for role in ("year", "month", "day of month") if role in roles]
        if index not in parts:
            return table.columns[index]
        rows = zip(*(table.texts(part) for part in parts), strict=True)
        return ["-".join(text or "?" for text in row) if any(row) else None for row in rows]

    def _of_cell(self, row: int, cell: Any) -> Lifetime:
        if cell in self._sets:
            spans = [self._span(row, *bounds) for bounds in self._sets[cell]]
            good = [span for span in spans if span != EVERYTHING or row not in self._faulty]
            return from_cuts(unite(good), self._timeline) if good else ALWAYS  # as Gephi shows an empty set
        if cell in self._literals:
            return self._of_literal(row, cell)
        span = self._spans.get(cell) or self._no_span(row, "time", cell)
        return ALWAYS if span is None else from_cuts(span, self._timeline)

    def _of_start_and_end(self, row: int, cells: tuple[Any, Any]) -> Lifetime:
        span = self._span(row, cells[0], cells[1], True, self._end_closed)
        if span == EVERYTHING and not any(isinstance(self._read.get(cell), Moment) for cell in cells):
            return ALWAYS
        return from_cuts(span if span[0] < span[1] else (), self._timeline)

    def _of_literal(self, row: int, text: str) -> Lifetime:
        try:
            return self._parse_literal(row, text)
        except TimeError as error:
            saved = salvage(text, partial(self._parse_literal, row))
            self._findings.add(
                "reversed-interval" if isinstance(error, ReversedIntervalError) else "bad-time",
                f"{quote(text)} is not a lifetime: {error}",
                self._place(row, "time"),
                repair="it is omitted" if saved is None else f"it is read as {quote(saved)}",
            )
            self._faulty[row] = self._findings.last_cost
            return ALWAYS if saved is None else saved

    def _parse_literal(self, row: int, text: str) -> Lifetime:
        lifetime = self._value_limits.parse_lifetime(text, CellAt(self.layout.table, row, self.layout.roles["time"]))
        self._timeline = self._timeline or lifetime.timeline
        if lifetime.timeline not in (None, self._timeline):
            raise TimeError(f"it is {lifetime.timeline} time, but the other times are {self._timeline}")
        return lifetime

    def _span(self, row: int, start: Any, end: Any, start_closed: bool, end_closed: bool) -> Span:
        first = self._spans.get(start) or self._no_span(row, "start", start)
        last = self._spans.get(end) or (
            None if end == start and row in self._faulty else self._no_span(row, "end", end)
        )
        if first and last and (low := first[not start_closed]) < (high := last[end_closed]):
            return low, high
        sides, where = sides_of(_BOUNDS, start_closed, end_closed), self._place(row, "end")
        found, is_faulty = between(
            (first or EVERYTHING, last or EVERYTHING), (start, end), sides, _BOUNDS, self._findings, where
        )
        if is_faulty:
            self._faulty[row] = self._findings.last_cost
        elif not found and first is not None and last is not None and first[0] == last[0]:
            if self._end_name != TERMINUS:
                message = f"the row starts and ends at {quote(start)}, and a bound is exclusive"
                hint = Hint("if ends are inclusive, use ", table_option(end_inclusive=True))
                self._findings.add("zero-length", message, where, hint=hint, repair="it is that one time")
            return first
        return found[0] if found else (NO_END, NO_START)

    def _no_span(self, row: int, role: str, cell: Any) -> Span | None:
        """Report a cell that is no time, unless it is empty, or an infinity on the side where that is no bound."""
        reading = self._read.get(cell)
        if isinstance(reading, Moment):
            if role == ("end" if reading.position > 0 else "start"):
                return None
            reading = Fault(f"this infinity cannot be the {role}")
        if reading is not None:
            if reason := reading.reason:
                usual = Hint("write a number or a date such as 2024-03-25, or set ", table_option(time_format=None))
                if role != "time":
                    usual = Hint(usual, f"; for no {role}, leave the cell empty")
                self._findings.add(
                    "bad-time",
                    lambda: f"{quote(cell)} is not a time: {reason}",
                    self._place(row, role),
                    hint=reading.hint or usual,
                    repair="it is omitted, or the row is dropped if its element has good ones",
                )
            self._faulty[row] = self._findings.last_cost if reading.reason else UNSHOWN
        return None


def _spelt(cell: Any) -> str:
    """A frame's cell that cannot be a key. A list, or an array, is a list of times."""
    items = cell.tolist() if hasattr(cell, "tolist") else cell
    return "".join(f"{item};" for item in items) if isinstance(items, list | set) else repr(cell)


def _on_day(day: Any, clock: Any, day_suffices: bool) -> Any:
    """Join a column of dates with one of times of day."""
    if clock is None and day_suffices:
        return day
    if day is None or not is_time_of_day(clock):
        return clock
    if isinstance(day, date) and isinstance(clock, time):
        return datetime.combine(day, clock)
    return f"{day.date() if isinstance(day, datetime) else day} {clock}"
