"""From the rows of a table to its nodes or edges."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote
from temporal_models.model.base import construct_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Edge, Node
from temporal_models.model.value_types import ValueType
from temporal_models.tables.edge_list.layout import Layout
from temporal_models.tables.edge_list.merging import Column, Merger
from temporal_models.tables.edge_list.names import split_type
from temporal_models.tables.edge_list.numbers import DecimalMarks
from temporal_models.tables.edge_list.options import TableOptions
from temporal_models.tables.edge_list.row_times import RowTimes
from temporal_models.tables.edge_list.timed_cells import Pieces
from temporal_models.tables.edge_list.values import Typed, read_column, texts_of
from temporal_models.time.lifetime import ALWAYS, damaged, is_unstated
from temporal_models.time.overlay import Entry

Texts = Sequence[str | None]


class Elements:
    """The elements of one table. Once they are made, `groups` has the rows of each, and `declarations` is complete."""

    def __init__(
        self,
        domain: Domain,
        layout: Layout,
        times: RowTimes,
        timed: Mapping[int, tuple[Pieces, RowTimes]],
        marks: DecimalMarks,
        findings: Findings,
    ) -> None:
        self.layout = layout
        self.times = times
        self.groups: list[list[int]] = []
        """The lifetimes of the nodes that lost time to a finding."""
        self.declarations: dict[str, Attribute] = {}
        self._domain = domain
        self._table = layout.table
        self._findings = findings
        self._columns: list[Column] = []
        for index in layout.attributes:
            is_weight = index == layout.roles.get("weight")
            name, stated = ("weight", "double") if is_weight else split_type(self._table.names[index])
            if index in timed:
                type_name, values = self._timed_values(*timed[index], stated)
            else:
                type_name, values = read_column(self._table, index, stated, marks, findings)
            if type_name is not None:
                self._declare(name, type_name, index, values, is_timed=index in timed)

    def nodes(self) -> Iterator[Node]:
        ids = self._required("id")
        self._group(ids)
        labels = self._field("label")
        if not self.layout.roles.keys() & {"time", "start", "end"}:
            self._refuse_repeats(ids)
        merger = Merger(self._table, self.times, self._columns, self._findings)
        for rows, label in zip(self.groups, labels, strict=True):
            lifetime, attributes = merger.merge(rows)
            if not self.times.faulty.isdisjoint(rows):
                lifetime = damaged(lifetime)
            yield construct_unchecked(Node, id=ids[rows[0]], label=label, lifetime=lifetime, attributes=attributes)

    def edges(self, options: TableOptions) -> Iterator[Edge]:
        sources, targets, kinds = self._required("source"), self._required("target"), self._texts("kind")
        default = "directed" if options.directed else "undirected"
        directions = [default if text is None else text.lower() for text in self._texts("direction")]
        apart = range(len(sources)) if options.repeated == "separate" else self._texts("key")
        self._group(list(map(edge_identity, sources, targets, directions, kinds, apart)))
        ids, labels = self._field("id", unique="key" not in self.layout.roles), self._field("label")
        self._note_untimed()
        merger = Merger(self._table, self.times, self._columns, self._findings)
        for rows, id, label in zip(self.groups, ids, labels, strict=True):
            row = rows[0]
            lifetime, attributes = merger.merge(rows)
            yield construct_unchecked(
                Edge,
                id=id,
                source=sources[row],
                target=targets[row],
                label=label,
                kind=kinds[row],
                direction=directions[row],
                lifetime=lifetime,
                attributes=attributes,
            )

    def _timed_values(self, pieces: Pieces, times: RowTimes, stated: ValueType | None) -> Typed:
        marks = DecimalMarks(".", None, (), self._findings)  # Gephi's, in any locale
        type_name, values = read_column(pieces.layout.table, 1, stated, marks, self._findings)
        entries: list[list[Entry]] = [[] for _ in self._table.lines]
        for number, (row, lifetime, value) in enumerate(zip(pieces.owners, times.lifetimes, values, strict=True)):
            if value is not None and number not in times.faulty:
                entries[row].append((lifetime, value))
        return Typed(type_name, entries)

    def _declare(
        self, name: str, type_name: ValueType, index: int, values: Sequence[Any], *, is_timed: bool = False
    ) -> None:
        if name in self.declarations:
            message = f"another column is also the attribute {quote(name)}"
            while name in self.declarations:
                name = f"{name} ({index + 1})"
            place = self._table.place(None, index)
            self._findings.add("duplicate-column", message, place, repair=f"this one is called {quote(name)}")
        self.declarations[name] = construct_unchecked(Attribute, name=name, domain=self._domain, type=type_name)
        self._columns.append(Column(name, index, values, is_timed))

    def _texts(self, role: str) -> Texts:
        index = self.layout.roles.get(role)
        return [None] * len(self._table.lines) if index is None else texts_of(self._table, index)

    def _required(self, role: str) -> Texts:
        texts = self._texts(role)
        for row, text in enumerate(texts):
            if text is None:
                place = self._table.place(row, self.layout.roles[role])
                hint = "fill the cell, or delete the row"
                self._findings.add(
                    "missing-attribute", f"the row has no {role}", place, hint=hint, repair="it is skipped"
                )
        return texts

    def _group(self, keys: Sequence[Hashable]) -> None:
        groups: dict[Hashable, list[int]] = {}
        for row, key in enumerate(keys):
            if key is not None:
                groups.setdefault(key, []).append(row)
        self.groups = list(groups.values())

    def _field(self, role: str, *, unique: bool = False) -> Texts:
        """The id or label of each element. A column that gives one element several becomes an attribute instead."""
        if role in self.layout.roles:
            texts = self._texts(role)
            found = [{texts[row] for row in rows} - {None} for rows in self.groups]
            stated = [text for each in found for text in each]
            if all(len(each) <= 1 for each in found) and not (unique and len(set(stated)) < len(stated)):
                return [next(iter(each), None) for each in found]
            index = self.layout.roles[role]
            self._declare(self._table.names[index], "string", index, texts)
        return [None] * len(self.groups)

    def _refuse_repeats(self, ids: Texts) -> None:
        """Without times, a second row for a node cannot be another spell of it."""
        for rows in self.groups:
            for row in rows[1:]:
                place = self._table.place(row, self.layout.roles["id"])
                message = f"the node id {quote(ids[row])} is used twice"
                self._findings.add("duplicate-id", message, place, repair="the nodes are merged")

    def _note_untimed(self) -> None:
        """An empty time is easily a slip, and it swallows the times of the edge's other rows."""
        roles, (lifetimes, faulty) = self.layout.roles, self.times
        index = roles.get("time", roles.get("start"))
        if index is None or all(is_unstated(lifetime) for lifetime in lifetimes):
            return
        for rows in self.groups:
            for row in rows:
                if is_unstated(lifetimes[row]) and row not in faulty and ("time" in roles or len(rows) > 1):
                    if self._table.columns[index][row] == str(ALWAYS):
                        continue
                    message, hint = (
                        "the row has no time, so its edge is always alive",
                        "fill the cell, or delete the row",
                    )
                    self._findings.add("doubtful-time", message, self._table.place(row, index), hint=hint)


def edge_identity(source: str | None, target: str | None, direction: str, kind: str | None, key: object) -> Hashable:
    """What the rows of one edge share."""
    if source is None or target is None:
        return None
    if direction != "directed" and target < source:
        return target, source, direction, kind, key
    return source, target, direction, kind, key
