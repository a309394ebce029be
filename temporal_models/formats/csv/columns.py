"""A graph as the columns of an edge table and a node table. Each column is its header, then its cells."""

import json
import re
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from typing import Any, Final, NamedTuple

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote
from temporal_models.export.losses import Losses
from temporal_models.export.versions import Version, versions_of
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Edge, Element
from temporal_models.model.graph import TemporalGraph
from temporal_models.model.value_types import family
from temporal_models.tables.edge_list import names
from temporal_models.tables.edge_list.cells import is_changing
from temporal_models.tables.edge_list.content import Profile
from temporal_models.tables.edge_list.merging import edge_identity
from temporal_models.tables.edge_list.roles import may_be_time
from temporal_models.tables.edge_list.table import Table, escape
from temporal_models.tables.edge_list.values import (
    CALENDAR_FAMILIES,
    NUMBER_FAMILIES,
    DecimalMarks,
    is_number,
    read_column,
)
from temporal_models.time.cuts import AFTER, EVERYTHING, NO_END, NO_START, Cut, Cuts, step_of
from temporal_models.time.instants import FIRST, format_instant
from temporal_models.time.lifetime import cuts_of
from temporal_models.time.literals import format_literal
from temporal_models.time.numbers import MAX_DIGITS, Number, format_number, parse_number, subtract
from temporal_models.time.points import Timeline
from temporal_models.time.values import NULL, Markup, to_json

_NOT_TEXT: Final = re.compile("[\0\ud800-\udfff]")
_SCALARS: Final = ("string", "boolean", *NUMBER_FAMILIES, *CALENDAR_FAMILIES)
_SHORT_NUMBER: Final = 100

Columns = list[list[str]]


class _Rows(NamedTuple):
    """The rows of one table: one for each version of each element."""

    domain: Domain
    elements: Sequence[Element]
    owners: list[int]
    """The index of each row's element."""
    versions: list[Version]


class GraphColumns:
    """The columns of one graph's tables."""

    def __init__(self, graph: TemporalGraph, with_nodes: bool, delimiter: str, losses: Losses) -> None:
        self._graph = graph
        self._timeline = graph.timeline
        self._cells = _Cells(delimiter, losses)
        self._nodes = self._rows("node", list(graph.nodes.values()) if with_nodes else [])
        self._edges = self._rows("edge", graph.edges)
        # One choice serves both tables, since the reader decides for both whether time goes in steps.
        intervals = {cuts_of(interval) for rows in (self._nodes, self._edges) for interval, _ in rows.versions}
        self._times = time_columns(intervals, self._timeline, delimiter)

    def nodes(self) -> Columns:
        rows = self._nodes
        return [*self._fields(rows, "id", always=True), *self._fields(rows, "label"), *self._rest(rows)]

    def edges(self) -> Columns:
        rows, edges = self._edges, self._graph.edges
        columns = [*self._fields(rows, "source", "target", always=True), *self._fields(rows, "id", "label", "kind")]
        if any(edge.direction != "directed" for edge in edges):
            columns.append(["type", *(edges[owner].direction.capitalize() for owner in rows.owners)])
        if self._need_keys(edges):
            columns.append(["edge_key", *(str(owner + 1) for owner in rows.owners)])
        return [*columns, *self._rest(rows)]

    def _rows(self, domain: Domain, elements: Sequence[Element]) -> _Rows:
        rows = _Rows(domain, elements, [], [])
        for index, element in enumerate(elements):
            for version in versions_of(element, self._timeline):
                rows.owners.append(index)
                rows.versions.append(version)
        return rows

    def _fields(self, rows: _Rows, *names: str, always: bool = False) -> Columns:
        columns = []
        for name in names:
            cells = [self._cells.text(getattr(element, name), element) for element in rows.elements]
            if always or any(cells):
                columns.append([name, *(cells[owner] for owner in rows.owners)])
        return columns

    def _rest(self, rows: _Rows) -> Columns:
        columns = []
        intervals = [cuts_of(interval) for interval, _ in rows.versions]
        if any(cuts != EVERYTHING for cuts in intervals) or (rows.domain == "edge" and self._times.names):
            cells = {cuts: self._times.cells(cuts) for cuts in set(intervals)}
            for index, name in enumerate(self._times.names):
                columns.append([name, *(cells[cuts][index] for cuts in intervals)])
        owners = [rows.elements[owner] for owner in rows.owners]
        for name, declared in self._graph.declared(rows.domain).items():
            columns.append(self._cells.column(declared, [values.get(name) for _, values in rows.versions], owners))
        return columns

    @staticmethod
    def _need_keys(edges: Sequence[Edge]) -> bool:
        """Whether the reader would merge two edges, or take ids that repeat for an attribute."""
        ids = [edge.id for edge in edges if edge.id is not None]
        identities = {edge_identity(edge.source, edge.target, edge.direction, edge.kind, None) for edge in edges}
        return len(identities) < len(edges) or len(set(ids)) < len(ids)


class _Cells:
    """Spells values as cells that read back as the same values."""

    def __init__(self, delimiter: str, losses: Losses) -> None:
        self._delimiter = delimiter
        self._losses = losses

    def text(self, text: str | None, owner: Element | str) -> str:
        if text is None:
            return ""
        if _NOT_TEXT.search(text):
            self._losses.add("loss-text", "a table cannot hold a zero character or a lone surrogate", owner)
            text = _NOT_TEXT.sub("\ufffd", text)
        return escape(text)

    def column(self, declared: Attribute, values: Sequence[Any], owners: Sequence[Element]) -> list[str]:
        """The header of an attribute, then its cells. The header states the type unless the cells show it."""
        kind = family(declared.type)
        cells = [
            "" if value is None else self._value(kind, value, declared.name, owner)
            for value, owner in zip(values, owners, strict=True)
        ]
        name = declared.name if self._shows_type(declared, cells) else f"{declared.name}:{declared.type}"
        return [self.text(name, f"attribute {quote(declared.name)}"), *cells]

    def _value(self, kind: str, value: Any, name: str, owner: Element) -> str:
        if kind not in _SCALARS:
            return escape(
                _NOT_TEXT.sub(lambda c: f"\\u{ord(c[0]):04x}", json.dumps(to_json(value), ensure_ascii=False))
            )
        if value is NULL:
            problem = "a table cannot tell a null value from none"
            self._losses.add("loss-value", problem, owner, quote(name), repair="the cell is empty")
            return ""
        if type(value) is Markup:
            problem = "a table cannot mark a value as XML"
            self._losses.add("loss-value", problem, owner, quote(name), repair="it is written as text")
        if kind == "string":
            return self.text(str(value), owner)
        if kind == "boolean":
            return "true" if value else "false"
        return self._number(value, name, owner) if kind in NUMBER_FAMILIES else str(value.isoformat())

    def _number(self, value: int | float | Decimal, name: str, owner: Element) -> str:
        text = repr(value) if isinstance(value, float) else str(Decimal(value))
        if text == "-inf":
            return escape(text)
        if len(text) > _SHORT_NUMBER or "E" in text:
            try:
                parse_number(text)
            except ValueError:
                problem = "a number is past the limits on what is read"
                self._losses.add("loss-value", problem, owner, quote(name), repair="the cell is empty")
                return ""
        return spelt_number(text, self._delimiter)

    def _shows_type(self, declared: Attribute, cells: Sequence[str]) -> bool:
        name, kind = declared.name, family(declared.type)
        if (declared.domain, name, kind) == ("edge", "weight", "double"):
            return True
        if not names.simplified(name) or names.simplified(name) in names.RESERVED or names.split_type(name)[1]:
            return False
        distinct = [cell for cell in dict.fromkeys(cells) if cell]
        if may_be_time(name, Profile(Table([name], [[cell or None for cell in cells]], (), self._delimiter), 0)) or any(
            map(is_changing, distinct)
        ):
            return False
        if kind == "string" and any(map(is_number, distinct)):
            return False  # or it could pass for evidence of the decimal mark
        scratch = Findings()
        table = Table([name], [distinct], range(len(distinct)), self._delimiter)
        shown = read_column(table, 0, None, DecimalMarks(None, self._delimiter, (), scratch), scratch).type
        return shown is not None and family(shown) == kind != "bigdecimal" and not scratch.listed


def spelt_number(text: str, delimiter: str) -> str:
    """Add a zero where a point could be taken to group thousands: between semicolons, 1.234 becomes 1.2340."""
    return f"{text}0" if delimiter == ";" and text[-4:-3] == "." and text[-3:].isdigit() else text


class TimeColumns(NamedTuple):
    """The plainest columns that hold some intervals exactly."""

    names: tuple[str, ...]
    cells: Callable[[Cuts], tuple[str, ...]]
    """Of one interval, or of none."""


def time_columns(intervals: Collection[Cuts], timeline: Timeline | None, delimiter: str) -> TimeColumns:
    """`start` and `end` if the reader's defaults give the intervals back, else `end_exclusive`, else `lifetime`."""
    if all(cuts == EVERYTHING for cuts in intervals):
        return TimeColumns((), lambda cuts: ())
    literal = TimeColumns(("lifetime",), lambda cuts: (format_literal(cuts, timeline),))
    starts = {cuts[0] for cuts in intervals if cuts} - {NO_START}
    ends = {cuts[1] for cuts in intervals if cuts} - {NO_END}
    end_sides = {side for _, side in ends}
    if not all(intervals) or any(side == AFTER for _, side in starts) or len(end_sides) > 1:
        return literal
    positions = {position for position, _ in starts | ends}
    step = step_of(timeline)
    whole = all(position == int(position) and not int(position) % step for position in positions)
    closed = end_sides == {AFTER}
    if timeline == "numeric" and ((closed and whole) or any(len(format_number(p)) >= MAX_DIGITS for p in positions)):
        return literal
    in_steps = whole and not closed

    def spell(position: Number) -> str:
        if timeline == "calendar":
            return format_instant(int(position), dates=in_steps)
        return spelt_number(format_number(position), delimiter)

    def bound(cut: Cut, back: int) -> str:
        return "" if cut in EVERYTHING else spell(subtract(cut[0], back))

    if in_steps and timeline == "calendar" and any(position == FIRST for position, _ in ends):
        return literal  # no day comes before it
    names = ("start", "end" if in_steps or closed or not ends else "end_exclusive")
    return TimeColumns(names, lambda cuts: (bound(cuts[0], 0), bound(cuts[1], step if in_steps else 0)))
