"""From the rows of a table to its nodes or edges."""

import unicodedata
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, Final, NamedTuple

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.hints import Hint, argument, table_option
from temporal_models.diagnostics.text import quote
from temporal_models.model.base import construct_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Edge, Node
from temporal_models.model.value_types import ValueType
from temporal_models.tables.edge_list import cells, names
from temporal_models.tables.edge_list.chooser import TIME_ROLES, Layout
from temporal_models.tables.edge_list.content import ADDITIONS, REMOVALS
from temporal_models.tables.edge_list.merging import WEIGHT, Column, Merger, edge_identity, replay, summed_weight
from temporal_models.tables.edge_list.options import TableOptions
from temporal_models.tables.edge_list.row_times import RowTimes
from temporal_models.tables.edge_list.table import CELL_SIZE, Table, check_growth, escape, ticking
from temporal_models.tables.edge_list.values import DecimalMarks, Typed, read_column
from temporal_models.time.lifetime import is_unstated
from temporal_models.time.overlay import Entry

Texts = Sequence[str | None]

_ENDS: Final = ("source", "target")
_NO_NODE: Final = names.word_set(r"NA N/A n/a #N/A <NA> NaN nan NULL null None \N ? -")
"""What other programs write for an empty cell."""
_INVISIBLE: Final = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_EDGE_SIZE: Final = 1024


class Pieces(NamedTuple):
    """A column of changing values, taken apart into a table with a row for each time and value."""

    layout: Layout
    owners: list[int]
    """The row that each piece came from."""


def changing_columns(layout: Layout) -> dict[int, Pieces]:
    """The columns of a file that have changing values, unless their header states a type or names a set of times."""
    table, found = layout.table, {}
    for index in layout.attributes if table.delimiter is not None else ():
        name, column = table.names[index], table.columns[index]
        if names.split_type(name)[1] or names.simplified(name) in (*names.SETS, *names.TIMES):
            continue
        if any(map(cells.is_changing, set(column))):
            pieces = [(row, *piece) for row, cell in enumerate(column) for piece in cells.pieces_of(cell)]
            owners, times, values = map(list, zip(*pieces, strict=True))
            lines = [table.lines[row] for row in owners]
            parts = Table([name, name], [times, values], lines, ",", table.header_line, table.file)
            found[index] = Pieces(Layout(parts, {"time": 0}, of_values=True), owners)
    return found


def end_ids(layout: Layout) -> Collection[str]:
    """The ids that an edge table names, in the order of their first rows."""
    pairs = zip(*(layout.table.texts(layout.roles[role]) for role in _ENDS), strict=True)
    return dict.fromkeys(id for pair in pairs for id in pair if id is not None)


def with_split_ends(layout: Layout, findings: Findings) -> Layout:
    """A row for each source and each target, where a cell lists several."""
    table, ids = layout.table, end_ids(layout)
    any_comma = not any(";" in id or "|" in id for id in ids)
    known = {part for id in ids for part in cells.listed_ids(id, (), any_comma=False)}
    lists: dict[str | None, Sequence[str | None]] = {
        id: cells.listed_ids(id, known, any_comma=any_comma) for id in ticking(list(ids), findings)
    }
    ends = [[lists.get(id) or [None] for id in table.texts(layout.roles[role])] for role in _ENDS]
    count = sum(len(sources) * len(targets) for sources, targets in zip(*ends, strict=True))
    size, stated = (
        count * (_EDGE_SIZE + CELL_SIZE * len(table.names)),
        sum(map(len, ids)) + _EDGE_SIZE // 8 * len(table.lines),
    )
    check_growth(size, stated, "the table with a row for each listed node", findings, table.place(None))
    rows = [(row, a, b) for row, both in enumerate(zip(*ends, strict=True)) for a, b in product(both[0], both[1])]
    table = table.with_rows([row for row, _, _ in rows])
    return _with_ends(replace(layout, table=table), [row[1] for row in rows], [row[2] for row in rows])


def with_two_kinds(layout: Layout, options: TableOptions, findings: Findings, *, has_node_table: bool) -> Layout:
    """Keep sources and targets apart if they are two kinds of nodes, each numbered on its own."""
    header = [layout.name(role) for role in _ENDS]
    is_likely = options.bipartite is None and not has_node_table and names.are_two_kinds(*header)
    if not (options.bipartite or is_likely):
        return layout
    sources, targets = (layout.table.texts(layout.roles[role]) for role in _ENDS)
    others = set(targets)
    shared = next((id for id in sources if id is not None and id in others), None)
    if shared is None:
        return layout
    kinds = [" ".join(word for word in names.words_of(name) if word not in names.ID_WORDS) for name in header]
    kinds = kinds if all(kinds) and kinds[0] != kinds[1] else list(_ENDS)
    message, place = f"{quote(shared)} is both a source and a target", layout.table.place(sources.index(shared))
    if is_likely and options.source is not None:
        hint = Hint(f"if a {kinds[0]} is never a {kinds[1]}, use ", table_option(bipartite=True))
        findings.add("doubtful-id", f"{message}, and is read as one node", place, hint=hint)
        return layout
    first, second = (quote(f"{kind} {shared}") for kind in kinds)
    hint = Hint("if they are one node, use ", table_option(bipartite=False))
    findings.add("doubtful-id", f"{message}, so ids say their kind, as in {first} and {second}", place, hint=hint)
    sources, targets = (
        [id and f"{kind} {id}" for id in ids] for kind, ids in zip(kinds, (sources, targets), strict=True)
    )
    return _with_ends(layout, sources, targets)


def _with_ends(layout: Layout, *ends: Texts) -> Layout:
    columns = list(layout.table.columns)
    for role, ids in zip(_ENDS, ends, strict=True):
        is_file = layout.table.delimiter is not None
        columns[layout.roles[role]] = [id if id is None or not is_file else escape(id) for id in ids]
    return replace(layout, table=replace(layout.table, columns=columns))


def note_doubtful_ids(layout: Layout, ids: Collection[str], options: TableOptions, findings: Findings) -> None:
    """Note the ids, of those that no node table vouches for, that are probably not what they seem."""

    def note(message: str, id: str, hint: str) -> None:
        found = [(texts.index(id), index) for index, texts in columns.items() if id in texts]
        findings.add("doubtful-id", message, layout.table.place(*min(found)) if found else Place(), hint=hint)

    columns = {layout.roles[role]: layout.table.texts(layout.roles[role]) for role in _ENDS}
    for id in sorted(_NO_NODE.intersection(ids)):
        hint = Hint("if it means that the end is not known, empty those cells, and use ", argument(mode="lenient"))
        note(f"{quote(id)} often stands for no value, but is read as a node", id, hint)
    looks: dict[str, str] = {}
    twins = []
    for id in ticking([id for id in ids if not id.isascii() or id.endswith(".0")], findings):
        look = unicodedata.normalize("NFKC", id).translate(_INVISIBLE)
        look = look[:-2] if look.endswith(".0") and look[:-2].isdigit() else look  # as pandas writes beside a gap
        if (other := look if look != id and look in ids else looks.setdefault(look, id)) != id:
            twins.append((other, id))
    if twins:
        more = f", as are {len(twins) - 1:,} more pairs" if twins[1:] else ""
        message = f"{quote(twins[0][1])} and {quote(twins[0][0])} look alike, but are two nodes{more}"
        note(message, twins[0][1], "if they are one, spell them alike: in one Unicode form, and without .0")
    suspects = (id for id in ticking(list(ids), findings) if "," in id or ";" in id or "|" in id or id.endswith("']"))
    lists = (id for id in suspects if cells.listed_ids(id, ids, any_comma=False) not in ([id], []))
    if not options.split and (listing := next(lists, None)):
        hint = Hint("for an edge to each node of such a list, use ", table_option(split=True))
        note(f"{quote(listing)} looks like a list of nodes, but is read as one", listing, hint)


class ElementRows:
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
        self.declarations: dict[str, Attribute] = {}
        self._domain = domain
        self._table = layout.table
        self._findings = findings
        self._columns: list[Column] = []
        for index in layout.attributes:
            findings.tick()
            is_weight = index == layout.roles.get(WEIGHT)
            name, stated = (WEIGHT, "double") if is_weight else names.split_type(self._table.names[index])
            if index in timed:
                type_name, values = self._timed_values(*timed[index], stated)
            else:
                type_name, values = read_column(self._table, index, stated, marks, findings)
            if type_name is not None:
                self._declare(name, type_name, index, values, is_timed=index in timed)

    def nodes(self) -> Iterator[Node]:
        ids = self._required("id")
        self._group(ids)
        if self.layout.roles.keys().isdisjoint(TIME_ROLES):  # a second row is no further spell, but a duplicate
            self.groups = sorted([row] for rows in self.groups for row in rows)
        labels = self._field("label")
        merger = Merger(self._table, self.times, self._columns, self._findings)
        for rows, label in zip(ticking(self.groups, self._findings), labels, strict=True):
            lifetime, attributes = merger.merge(rows)
            yield construct_unchecked(Node, id=ids[rows[0]], label=label, lifetime=lifetime, attributes=attributes)

    def edges(self, options: TableOptions) -> Iterator[Edge]:
        sources, targets, kinds = self._required("source"), self._required("target"), self._texts("kind")
        default = "directed" if options.directed else "undirected"
        directions = [default if text is None else text.lower() for text in self._texts("direction")]
        is_log, is_separate = "event" in self.layout.roles, options.repeated == "separate"
        apart = range(len(sources)) if is_separate and not is_log else self._texts("key")
        self._group(map(edge_identity, sources, targets, directions, kinds, apart))
        if is_log:
            self._replay(is_separate)
        else:
            self._note_untimed()
        ids, labels = self._field("id", unique="key" not in self.layout.roles), self._field("label")
        if sums := options.repeated == "sum":
            self.declarations[WEIGHT] = summed_weight(self.declarations.get(WEIGHT), self._findings)
        merger = Merger(self._table, self.times, self._columns, self._findings, sums=sums)
        for rows, id, label in zip(ticking(self.groups, self._findings), ids, labels, strict=True):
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
        merger.note_repeats()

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
        return [None] * len(self._table.lines) if index is None else self._table.texts(index)

    def _required(self, role: str) -> Texts:
        texts = self._texts(role)
        hint = Hint("fill the cell, or skip such rows with ", argument(mode="lenient"))
        for row in [row for row, text in enumerate(texts) if text is None] if None in texts else ():
            place = self._table.place(row, self.layout.roles[role])
            self._findings.add("missing-attribute", f"the row has no {role}", place, hint=hint, repair="it is skipped")
        return texts

    def _group(self, keys: Iterable[Hashable]) -> None:
        groups: dict[Hashable, list[int]] = {}
        for row, key in zip(ticking(range(len(self._table.lines)), self._findings), keys, strict=True):
            groups.setdefault(key, []).append(row)
        groups.pop(None, None)
        self.groups = list(groups.values())

    def _replay(self, is_separate: bool) -> None:
        """Keep the rows of a log that add an edge, each with the time until the edge is removed."""
        words, index = [(text or "").lower() for text in self._texts("event")], self.layout.roles["event"]
        removals = [word in REMOVALS for word in words]
        lifetimes, faulty = self.times
        groups: list[list[int]] = []
        for rows in ticking(self.groups, self._findings):
            good = []
            for row in rows:
                if not removals[row] and words[row] not in ADDITIONS:
                    message = f"{quote(words[row])} neither adds nor removes an edge"
                    place = self._table.place(row, index)
                    self._findings.add("bad-value", message, place, hint="write + or -", repair="the row is skipped")
                elif is_unstated(lifetimes[row]) and row not in faulty:
                    message = "this event has no time, so it is skipped"
                    self._findings.add("skipped-row", message, self._table.place(row), hint="fill in the time")
                elif row not in faulty:
                    good.append(row)
            additions, idle = replay(good, removals, lifetimes)
            for row in idle:
                message = "this row removes an edge that is not there, so it has no effect"
                hint = Hint("add the row that adds it; if its ends are swapped, use ", table_option(directed=False))
                self._findings.add("skipped-row", message, self._table.place(row), hint=hint)
            if kept := additions or idle[:1]:
                groups += [[row] for row in kept] if is_separate else [kept]
        self.groups = groups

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
            if all(len(each) <= 1 for each in found):
                message = "several edges have the same id, so the ids are read as an attribute"
                hint = "give each edge an id of its own, or rename the column"
                self._findings.add("column-choice", message, self._table.place(None, index), hint=hint)
        return [None] * len(self.groups)

    def _note_untimed(self) -> None:
        """Where other edges have a time, one that has none is easily a slip."""
        (lifetimes, faulty), index = self.times, self.layout.roles.get("time")
        if index is None or not 0 < sum(map(is_unstated, lifetimes)) < len(lifetimes):
            return
        for rows in self.groups:
            for row in rows if all(is_unstated(lifetimes[row]) and row not in faulty for row in rows) else ():
                message, hint = "the row has no time, so its edge is always alive", "fill the cell, or delete the row"
                self._findings.add("doubtful-time", message, self._table.place(row, index), hint=hint)
