"""The rows of one node or edge, as its lifetime and its histories."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.hints import Hint, table_option
from temporal_models.model.base import construct_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.rule_declarations import LastWins
from temporal_models.model.value_types import family
from temporal_models.rules.bounds import Stated, stated_lifetime
from temporal_models.rules.last_wins import order_values
from temporal_models.tables.edge_list.row_times import RowTimes
from temporal_models.tables.edge_list.table import CellAt, Table
from temporal_models.tables.edge_list.values import NUMBER_FAMILIES
from temporal_models.time.cuts import EVERYTHING, NO_END, NO_START, Cut, spans, unite
from temporal_models.time.frozen import EMPTY, FrozenMap
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import ALWAYS, NEVER, Lifetime, cuts_of, damaged, from_cuts, is_unstated
from temporal_models.time.numbers import EXACT
from temporal_models.time.overlay import Entry, gather_if_apart, may_overlap, overlay
from temporal_models.time.values import identity

WEIGHT = "weight"
_NUMBERS = (int, float, Decimal)
_VALUES = LastWins("rows", open_ended="log", shared_endpoint="changes", competing="different")
"""As in GEXF, but rows that agree in a column only repeat each other."""


class Column(NamedTuple):
    """The values of one attribute, row by row."""

    name: str
    position: int | None
    """In the table, if the values come from one of its columns."""
    values: Sequence[Any]
    is_timed: bool = False
    """Whether each row has a list of entries, in place of one value. An entry with no time holds for its row's."""


class Merger:
    """Merges rows, and counts those that add no time of their own. With `sums`, weights at one time are added."""

    def __init__(
        self, table: Table, times: RowTimes, columns: Sequence[Column], findings: Findings, *, sums: bool = False
    ) -> None:
        self._table = table
        self._lifetimes, self._faulty = times
        self._findings = findings
        self._most_pieces = findings.options.limits.pieces
        self._columns = [column for column in columns if not (sums and column.name == WEIGHT)]
        nothing = Column(WEIGHT, None, [None] * len(table.lines))
        self._weights = next((column for column in columns if column.name == WEIGHT), nothing) if sums else None
        self._repeats = 0
        self._first_repeat = len(table.lines)

    def merge(self, rows: list[int]) -> tuple[Lifetime, Mapping[str, History[Any]]]:
        cost = next((self._faulty[row] for row in rows if row in self._faulty), None) if self._faulty else None
        if len(rows) > 1:
            rows = self._dated([row for row in rows if row not in self._faulty] or rows if cost else rows)
        lifetime = self._lifetimes[rows[0]] if len(rows) == 1 else self._united(rows)
        self._check_pieces(lifetime, rows[0])
        histories = {}
        for column in self._columns:
            value = column.values[rows[0]]
            if column.is_timed or (len(rows) > 1 and _differ([column.values[row] for row in rows])):
                if history := self._changing(column, rows):
                    histories[column.name] = history
            elif value is not None:
                histories[column.name] = from_entries(((ALWAYS, value),))
        if self._weights is not None and (total := self._summed(self._weights, rows, lifetime)):
            histories[WEIGHT] = total
        return damaged(lifetime, cost) if cost else lifetime, FrozenMap(histories) if histories else EMPTY

    def note_repeats(self, noun: str = "row") -> None:
        """Once all edges are merged, count the rows that shared time with another of their pair."""
        if self._repeats and self._weights is None:
            counted = f"1 {noun} repeats" if self._repeats == 1 else f"{self._repeats:,} {noun}s repeat"
            message = f"{counted} the pair and some time of another, and only one weight counts at a time"
            hint = Hint(
                *("to add up the weights, each 1 by default, use ", table_option(repeated="sum")),
                *(f"; to keep each {noun} as an edge of its own, use ", table_option(repeated="separate")),
            )
            self._findings.add("repeated-rows", message, self._table.place(self._first_repeat), hint=hint)

    def _dated(self, rows: list[int]) -> list[int]:
        """The rows that state a time, if any does. A row with none would make the element always alive."""
        lifetimes = self._lifetimes
        undated = [row for row in rows if is_unstated(lifetimes[row])]
        if not 0 < len(undated) < len(rows):
            return rows
        hint = Hint("fill in the time; ", table_option(repeated="separate"), " keeps such an edge, as always alive")
        for row in undated:
            message = "no time is given here, unlike elsewhere for the same element, so this is left out"
            self._findings.add("doubtful-time", message, self._table.place(row), hint=hint)
        return [row for row in rows if not is_unstated(lifetimes[row])]

    def _united(self, rows: list[int]) -> Lifetime:
        lifetimes = [self._lifetimes[row] for row in rows]
        if any(lifetime.is_recurrent for lifetime in lifetimes):
            return Lifetime.union_of(lifetimes)
        pieces = [cuts_of(lifetime) for lifetime in lifetimes]
        cuts = unite(span for each in pieces for span in ((each,) if len(each) == 2 else spans(each)))
        if len(cuts) < sum(map(len, pieces)):
            self._count_repeats(rows)
        return from_cuts(cuts, next(filter(None, (lifetime.timeline for lifetime in lifetimes)), None))

    def _count_repeats(self, rows: list[int]) -> None:
        """Rows that only meet at an endpoint do not repeat each other, and nor do those of a log of changes."""
        pieces = sorted((start, row, end) for row in rows for start, end in spans(cuts_of(self._lifetimes[row])))
        repeats: set[int] = set()
        reach, previous = NO_START, None
        for start, row, end in pieces:
            if start == previous or (start[0] < reach[0] and not end == reach == NO_END):
                repeats.add(row)
            reach, previous = max(reach, end), start
        repeats = {row for row in repeats if row not in self._faulty}
        self._repeats += len(repeats)
        self._first_repeat = min(self._first_repeat, min(repeats, default=self._first_repeat))

    def _entries(self, column: Column, row: int) -> Sequence[Entry]:
        lifetime, cell = self._lifetimes[row], column.values[row]
        if column.is_timed:
            return [(lifetime if is_unstated(held) else held, value) for held, value in cell]
        return () if cell is None else ((lifetime, cell),)

    def _changing(self, column: Column, rows: list[int]) -> History[Any]:
        self._findings.tick()
        by_row = [self._entries(column, row) for row in rows]
        entries = [entry for each in by_row for entry in each]
        if (
            column.is_timed
            and all(len(column.values[row]) == 1 and is_unstated(column.values[row][0][0]) for row in rows)
            and not _differ([value for _, value in entries])
        ):
            return from_entries(((ALWAYS, entries[0][1]),))
        if (size := sum(len(cuts_of(when)) for when, _ in entries if not when.is_recurrent) // 2) > len(entries):
            self._findings.count_steps(size)  # each column copies the rows' sets of times
        if (laid := gather_if_apart(entries)) is None:
            if may_overlap(entries):
                stated = [
                    (None, self._stated(when, row), value, CellAt(self._table, row, column.position, column.name))
                    for row, each in zip(rows, by_row, strict=True)
                    for when, value in each
                ]
                entries = order_values(stated, ALWAYS, _VALUES, self._findings)
            laid = overlay(entries)
        for lifetime, _ in laid if size > self._most_pieces else ():
            self._check_pieces(lifetime, rows[0])
        return from_entries(laid)

    def _stated(self, when: Lifetime, row: int) -> Stated:
        return stated_lifetime(when).as_faulty() if row in self._faulty else stated_lifetime(when)

    def _summed(self, column: Column, rows: list[int], lifetime: Lifetime) -> History[Any]:
        """At each time, the sum of the weights of the rows that cover it. Where a row has none, it counts 1."""
        changes: dict[Cut, list[tuple[float, int]]] = {}
        for row in rows:
            stated = [(when, float(value)) for when, value in self._entries(column, row) if type(value) in _NUMBERS]
            alive = self._lifetimes[row]
            for when, weight in overlay([(alive, 1.0), *((when & alive, value) for when, value in stated)]):
                for start, end in spans(cuts_of(when)):
                    changes.setdefault(start, []).append((weight, 1))
                    changes.setdefault(end, []).append((weight, -1))
        entries: list[Entry] = []
        total, covering = Decimal(0), 0  # exact, so that 0.1 and 0.2 give 0.3, and taking one away leaves the other
        not_finite: Counter[str] = Counter()
        for start, end in pairwise(sorted(changes)):
            for weight, sign in changes[start]:
                covering += sign
                if math.isfinite(weight):
                    total = EXACT.fma(Decimal(repr(weight)), sign, total)
                else:
                    not_finite[repr(weight)] += sign
            if covering:
                weight = sum(map(float, +not_finite)) if not_finite.total() else float(total)
                entries.append((from_cuts((start, end), lifetime.timeline), weight))
        if not _differ([weight for _, weight in entries]):
            return from_entries(tuple((ALWAYS, weight) for _, weight in entries[:1]))
        return from_entries(overlay(entries))

    def _check_pieces(self, lifetime: Lifetime, row: int) -> None:
        if not lifetime.is_recurrent and len(cuts_of(lifetime)) > 2 * self._most_pieces:
            self._findings.check_pieces(len(cuts_of(lifetime)) // 2, self._table.place(row))


def _differ(values: Sequence[Any]) -> bool:
    """Whether there are two values, where 1, 1.0 and True are three."""
    if len(set(values)) > 1 or len(kinds := set(map(type, values))) > 1:
        return True
    return not kinds <= {str, int, float, bool} and len(set(map(identity, values))) > 1


def replay(rows: list[int], removals: Sequence[bool], lifetimes: list[Lifetime]) -> tuple[list[int], list[int]]:
    """Turn the times of one edge's additions and removals into the spells that the additions begin, in `lifetimes`.

    The answer is the additions, and the removals that found no edge to remove.
    """
    additions: list[int] = []
    idle: list[int] = []
    present: list[int] = []
    for row in sorted(rows, key=lambda row: cuts_of(lifetimes[row])[:1]):
        now = cuts_of(lifetimes[row]) or EVERYTHING
        for added in present if removals[row] else ():
            first = cuts_of(lifetimes[added]) or EVERYTHING
            lifetimes[added] = from_cuts((first[0], max(now[0], first[1])), lifetimes[row].timeline)
        if not removals[row]:
            additions.append(row)
            present.append(row)
        elif present:
            present = []
        else:
            idle.append(row)
    for added in present:
        lifetimes[added] = from_cuts(((cuts_of(lifetimes[added]) or EVERYTHING)[0], NO_END), lifetimes[added].timeline)
    for row in idle:
        lifetimes[row] = NEVER
    return additions, idle


def edge_identity(source: Any, target: Any, direction: str, kind: str | None, key: object) -> Hashable:
    """What the rows of one edge share."""
    if source is None or target is None:
        return None
    if direction != "directed" and target < source:
        return target, source, direction, kind, key
    return source, target, direction, kind, key


def summed_weight(declared: Attribute | None, findings: Findings) -> Attribute:
    """The declaration of the weight once rows are summed."""
    if declared is not None and family(declared.type) not in (*NUMBER_FAMILIES, "any"):
        message = f"the weight is of the type {declared.type}, so it cannot be summed"
        findings.add(
            "bad-value", message, hint="rename that attribute, or make it a number", repair="each row counts 1"
        )
    return construct_unchecked(Attribute, name=WEIGHT, domain="edge", type="double")
