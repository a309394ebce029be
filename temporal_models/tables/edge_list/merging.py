"""The rows of one node or edge, as its lifetime and its histories."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote
from temporal_models.model.attributes import frozen_attributes
from temporal_models.tables.edge_list.row_times import RowTimes
from temporal_models.tables.edge_list.table import Table
from temporal_models.time.cuts import AFTER, BEFORE, NO_END, covers, spans
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of, is_unstated
from temporal_models.time.overlay import Entry, overlay
from temporal_models.time.values import identity


class Column(NamedTuple):
    """The values of one attribute, row by row."""

    name: str
    position: int
    values: Sequence[Any]
    is_timed: bool = False
    """Whether each row has a list of entries, in place of one value."""


class Merger:
    def __init__(self, table: Table, times: RowTimes, columns: Sequence[Column], findings: Findings) -> None:
        self._table = table
        self._lifetimes, self._faulty = times
        self._columns = columns
        self._findings = findings

    def merge(self, rows: list[int]) -> tuple[Lifetime, Mapping[str, History[Any]]]:
        if self._faulty and len(rows) > 1:
            rows = [row for row in rows if row not in self._faulty] or rows
        lifetimes = [self._lifetimes[row] for row in rows]
        lifetime = lifetimes[0] if len(rows) == 1 else Lifetime.union_of(lifetimes)
        histories = {}
        for column in self._columns:
            values = [column.values[row] for row in rows]
            if column.is_timed:
                histories[column.name] = from_entries(overlay(self._stated(column, rows)))
            elif len(rows) > 1 and len(set(map(identity, values))) > 1:
                histories[column.name] = from_entries(self._changing(column, rows))
            elif values[0] is not None:
                histories[column.name] = from_entries(((ALWAYS, values[0]),))
        return lifetime, frozen_attributes(histories)

    def _stated(self, column: Column, rows: list[int]) -> list[Entry]:
        """A plain value among timed ones holds for the time of its row."""
        return [
            (self._lifetimes[row] if is_unstated(held) else held, value)
            for row in rows
            for held, value in column.values[row]
        ]

    def _changing(self, column: Column, rows: list[int]) -> tuple[Entry, ...]:
        """The last row wins. Rows with a start and no end are a log of changes, so they go in order of start."""
        lifetimes, values = self._lifetimes, column.values
        rows = [row for row in rows if values[row] is not None and lifetimes[row]]
        log = {row for row in rows if cuts_of(lifetimes[row])[-1] == NO_END}
        by_start = iter(sorted(log, key=lambda row: (cuts_of(lifetimes[row])[-2], row)))
        rows = [next(by_start) if row in log else row for row in rows]
        entries = overlay([(lifetimes[row], values[row]) for row in rows])
        won = {identity(value): lifetime for lifetime, value in entries}
        for row in rows:
            if row not in self._faulty and not _has_kept(lifetimes[row], won.get(identity(values[row])), row in log):
                self._findings.add(
                    "competing-data",
                    f"another row for the same element and time replaces the value {quote(values[row])}",
                    self._table.place(row, column.position),
                    hint='set the option repeated="separate" to keep each edge row as an edge of its own',
                )
                break
        return entries


def _has_kept(stated: Lifetime, won: Lifetime | None, is_log: bool) -> bool:
    """Whether a value holds for all its row's time, apart from an endpoint at which another takes over."""
    if won is None:
        return False
    for start, end in spans(cuts_of(stated)):
        if is_log and end == NO_END:
            end = (start[0], AFTER) if start[1] == BEFORE else start
            if not covers(cuts_of(won), start, end):
                return False
        elif not covers(cuts_of(won), *(((start[0], AFTER), (end[0], BEFORE)) if start[0] < end[0] else (start, end))):
            return False
    return True
