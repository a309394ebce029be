"""A graph from its Arrow tables."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import copysign
from operator import itemgetter
from typing import Any, Final, get_args

from pydantic import ValidationError

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.limits import Limits
from temporal_models.diagnostics.options import Mode, Outside, Override, ReadOptions
from temporal_models.diagnostics.text import quote
from temporal_models.model.base import Value, construct_unchecked, defaults_of, unchecked_constructor
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Direction, Edge, Node, Port
from temporal_models.model.graph import TemporalGraph
from temporal_models.model.groups import Endpoint, Hyperedge, Subgraph
from temporal_models.rules.assembly import OneTimeline, assemble
from temporal_models.rules.limits import check_pieces
from temporal_models.rules.loading import loaded
from temporal_models.tables.cells import CellReader, Cells, read_json_value
from temporal_models.tables.layout import FIELD_COLUMNS, HELD_ELSEWHERE, OPTIONS_ENFORCED, TIME_COLUMNS, VALUE_COLUMNS
from temporal_models.tables.rows import CellError, Row, Rows
from temporal_models.time.frozen import EMPTY, FrozenMap
from temporal_models.time.history import History, from_entries, from_stated
from temporal_models.time.lifetime import ALWAYS, NEVER, Lifetime, cuts_of, damage_of, damaged, is_damaged
from temporal_models.time.overlay import may_have_time, overlay_for
from temporal_models.time.values import identity

_MODELS: Final[dict[str, type[Value]]] = {
    "graph": TemporalGraph,
    "node": Node,
    "edge": Edge,
    "port": Port,
    "subgraph": Subgraph,
    "hyperedge": Hyperedge,
    "endpoint": Endpoint,
}
_OWNERS: Final = {"port": "node", "subgraph": "graph", "hyperedge": "graph", "endpoint": "hyperedge"}
_DIRECTIONS: Final = get_args(Direction)
_STEPS_IN_A_MODEL: Final = 8
_STEPS_IN_A_TIMED_ROW: Final = 2
_MOST_REMEMBERED: Final = 1 << 13
_ABSENT: Final = "it is treated as absent"
_DIMENSIONS: Final = {None: "time", "": "time", "valid": "time", "transaction": "transaction time"}


def from_arrow(
    tables: Mapping[str, object],
    mode: Mode = "strict",
    *,
    outside: Outside = "clip",
    severity: Mapping[str, Override] | None = None,
    limits: Limits | None = None,
) -> TemporalGraph:
    """The graph of `tables`, by name as `to_arrow` gives them, or `InvalidDocumentError`.

    Each may be a data frame. See `validate` for `mode`, `outside`, `severity` and `limits`.
    """
    if not isinstance(tables, Mapping):
        raise TypeError("from_arrow takes the tables of to_arrow by name; for one table of edges, use from_table")
    findings = Findings(ReadOptions(mode=mode, outside=outside, severity=severity or {}, limits=limits or Limits()))
    findings.format = "arrow"

    def read() -> TemporalGraph:
        rows = Rows(tables, findings)
        findings.count_bytes("tables", rows.nbytes, rows.nbytes, rows.nbytes)
        return _Reader(rows, findings).read()

    return loaded(findings, read)


def read_tables(tables: Mapping[str, object], findings: Findings, suffix: str) -> TemporalGraph:
    """The graph of tables that were read from files whose names end in `suffix`."""
    return _Reader(Rows(tables, findings, suffix), findings).read()


class _Draft:
    """An element, while the rows that belong to it are gathered."""

    __slots__ = ("fields", "kind", "number", "parts", "recorded", "table", "valid", "values")

    def __init__(self, kind: str, fields: dict[str, Any], table: str, number: int) -> None:
        self.kind, self.fields, self.table, self.number = kind, fields, table, number
        self.valid: list[Lifetime] = []
        self.recorded: tuple[()] | list[Lifetime] = ()
        self.values: dict[str, list[tuple[History[Any], int]]] = {}
        """For each attribute, what each row states and its number. Equal rows share one history."""
        self.parts: tuple[()] | list[_Draft] = ()

    def add_part(self, part: "_Draft") -> None:
        self.parts = self.parts or []
        self.parts.append(part)


@dataclass(slots=True)
class _RowAt:
    """The place of a row, which is made only for a finding."""

    rows: Rows
    table: str
    number: int

    def place(self) -> Place:
        return self.rows.place(self.table, self.number)


class _Reader:
    """Makes a graph of the rows of its tables."""

    def __init__(self, rows: Rows, findings: Findings) -> None:
        self._rows = rows
        self._findings = findings
        self._cells = CellReader(findings)
        self._timeline = OneTimeline(findings)
        self._times: dict[str, dict[Cells, Lifetime]] = {"time": {}, "transaction time": {}}
        """By their cells, since most values repeat those of their owner."""
        self._accepted: set[tuple[str, str | None]] = set()
        self._drafts: dict[int, _Draft] = {}
        self._document = _Draft("document", {}, "graph", 1)
        self._declaration_rows: list[int] = []
        self._direction = "directed"
        self._unchecked_options: set[tuple[str, str]] = set()

    def read(self) -> TemporalGraph:
        rows = self._rows
        heads = self._elements("graph", "graph")
        if not heads:
            self._findings.fail("bad-table-layout", "the graph's own row cannot be read", rows.place("graph", 1))
        head = heads[0]
        self._direction = head.fields["direction"]
        head.parts = self._elements("nodes", "node") + self._elements("edges", "edge")
        self._add_parts()
        self._add_intervals()
        self._add_values()
        self._times.clear()
        for key in rows.skipped["intervals"] if "intervals" in rows else self._drafts:
            if key is not None and (draft := self._drafts.get(key)):  # its time is partly unknown, not empty
                draft.valid.append(damaged(NEVER) if draft.valid else ALWAYS)
        numbers: dict[str, tuple[str, list[int]]] = {"declarations": ("declarations", self._declaration_rows)}
        for part in head.parts:
            numbers.setdefault(f"{part.kind}s", (part.table, []))[1].append(part.number)
        fields = self._fields(head)
        fields |= {"document_attributes": self._histories(self._document, ALWAYS), "declarations": self._declarations()}
        self._drafts.clear()
        head.parts = ()
        return assemble(
            self._findings,
            locate=lambda name, index: rows.place(numbers[name][0], numbers[name][1][index]),
            unchecked_options=self._unchecked_options,
            **fields,
        )

    def _elements(self, table: str, kind: str) -> list[_Draft]:
        """In order of key, since engines do not keep the order of rows."""
        names = FIELD_COLUMNS[table]
        return [
            draft
            for number, key, extra, cells in sorted(self._rows.cells(table, "key", "extra", names), key=itemgetter(1))
            if (draft := self._element(table, kind, number, key, extra, dict(zip(names, cells, strict=True))))
        ]

    def _element(self, table: str, kind: str, number: int, key: int, extra: str | None, row: Row) -> _Draft | None:
        """`row` has the cells that are fields."""
        self._findings.tick()
        try:
            if key in self._drafts:
                raise CellError("bad-row", "key", f"a {self._drafts[key].kind} has the key {key} already")
            if (direction := row.get("direction", "directed")) not in _DIRECTIONS:
                if direction is not None:
                    message = f"the direction {quote(direction)} is none of {', '.join(_DIRECTIONS)}"
                    self._findings.add(
                        "bad-value", message, self._rows.place(table, number, "direction"), repair=_ABSENT
                    )
                row["direction"] = self._direction
            if extra is not None or table == "parts":
                row = self._checked(_MODELS[kind], table, number, extra, row)
        except CellError as error:
            self._rows.skip(error, table, number, key)
            return None
        draft = self._drafts[key] = _Draft(kind, defaults_of(_MODELS[kind]) | row, table, number)
        return draft

    def _checked(self, model: type[Value], table: str, number: int, extra: str | None, row: Row) -> dict[str, Any]:
        """The fields of a row and of its `extra`, as Pydantic makes them."""
        fields = {name: row[name] for name in FIELD_COLUMNS[table] if row[name] is not None}
        self._findings.count_steps(_STEPS_IN_A_MODEL)
        self._cells.limits.check_json(extra, self._rows.place(table, number, "extra"))
        try:
            return _validated(model, fields, extra or "{}", table)
        except CellError as error:
            if table in ("parts", "declarations"):  # their required fields are in `extra`
                raise
            self._findings.add(error.code, str(error), self._rows.place(table, number, error.column), repair=_ABSENT)
            return fields

    def _add_parts(self) -> None:
        numbered = sorted(self._rows.of("parts"), key=lambda each: (each[1]["element"] == "endpoint", each[1]["key"]))
        for number, row in numbered:
            key, kind, owner = row["key"], row["element"], self._drafts.get(row["owner"])
            if kind in _OWNERS and owner is not None and owner.kind == _OWNERS[kind]:
                if part := self._element("parts", kind, number, key, row["extra"], {}):
                    owner.add_part(part)
                continue
            if kind not in _OWNERS:
                error = CellError("bad-row", "element", f"{quote(kind)} is none of {', '.join(_OWNERS)}")
                self._rows.skip(error, "parts", number, key)
            elif not self._is_skipped(row["owner"]):
                error = CellError("bad-row", "owner", f"no {_OWNERS[kind]} has the key {row['owner']}")
                self._rows.skip(error, "parts", number, key)
            self._rows.skipped["parts"].add(key)

    def _is_skipped(self, key: int) -> bool:
        return any(key in self._rows.skipped[table] for table in ("nodes", "edges", "parts"))

    def _owner(self, key: int, kind: str | None, *, of_value: bool) -> _Draft | None:
        draft = self._drafts.get(key)
        if draft is not None and (kind == draft.kind or kind is None):
            return draft
        if draft is not None and (draft.kind, kind) == ("graph", "document") and of_value:
            return self._document
        if self._is_skipped(key):
            return None  # its element's own fault is reported already
        raise CellError("bad-row", "key", f"no {kind or 'element'} has the key {key}")

    def _add_intervals(self) -> None:
        at, most = _RowAt(self._rows, "intervals", 0), self._findings.options.limits.pieces
        for at.number, key, kind, dimension, cells in self._rows.cells(
            "intervals", "key", "element", "dimension", TIME_COLUMNS
        ):
            try:
                if (draft := self._owner(key, kind, of_value=False)) is None:
                    continue
                if (name := _DIMENSIONS.get(dimension)) is None:
                    raise CellError(
                        "bad-row", "dimension", f"the dimension {quote(dimension)} is not valid or transaction"
                    )
                time = self._time(cells, name, draft, key, at)
            except CellError as error:
                self._rows.skip(error, "intervals", at.number, key)
                continue
            if time is None:
                self._rows.skipped["intervals"].add(key)
                continue
            times = draft.valid
            if name != "time":
                times = draft.recorded = draft.recorded or []
            times.append(time)
            if len(times) > most:
                self._findings.check_pieces(len(times), at)

    def _add_values(self) -> None:
        at = _RowAt(self._rows, "attributes", 0)
        rows = self._rows.cells("attributes", "key", "element", "name", VALUE_COLUMNS, TIME_COLUMNS)
        known: dict[Cells, History[Any]] = {}
        last_cells = value = None
        for at.number, key, kind, name, value_cells, time_cells in rows:
            try:
                if (draft := self._owner(key, kind, of_value=True)) is None:
                    continue
                cells = value_cells + time_cells
                if value_cells[2] == 0:  # 0.0 and -0.0 are equal as cells, but not as values
                    cells += (copysign(1, value_cells[2]),)
                    last_cells = None
                if (history := known.get(cells)) is None:
                    self._findings.count_steps(1)
                    if value_cells != last_cells:  # a value has a row for each of its intervals
                        value, last_cells = self._cells.value(value_cells, at), value_cells
                    if (time := self._time(time_cells, "time", draft, key, at)) is None:
                        continue
                    history = from_entries(((time, value),))
                    if len(known) >= _MOST_REMEMBERED:
                        known.clear()
                    if not is_damaged(time):
                        known[cells] = history
                draft.values.setdefault(name, []).append((history, at.number))
            except CellError as error:
                self._rows.skip(error, "attributes", at.number, key)

    def _time(self, cells: Cells, dimension: str, draft: _Draft, key: int, at: _RowAt) -> Lifetime | None:
        """The time of a row, unless it is on the other timeline."""
        known = self._times[dimension]
        if (time := known.get(cells)) is not None:
            return time
        self._findings.count_steps(_STEPS_IN_A_TIMED_ROW)
        time = self._cells.time(cells, at)
        if (timeline := (dimension, time.timeline)) not in self._accepted:
            place = at.place()._replace(element=f"the {draft.kind} with the key {key}")
            if not self._timeline.accepts(time.timeline, place, dimension):
                return None
            self._accepted.add(timeline)
        if not is_damaged(time):
            known[cells] = time
        return time

    def _fields(self, draft: _Draft) -> dict[str, Any]:
        self._findings.tick()
        fields = draft.fields
        lifetime = fields["lifetime"] = _united(draft.valid)
        if draft.recorded:
            fields["transaction_time"] = _united(draft.recorded)
        if draft.values:
            fields["attributes"] = self._histories(draft, lifetime)
        if draft.parts or draft.kind == "graph":
            parts: dict[str, list[Value]] = {"node": []} if draft.kind == "graph" else {}
            for part in draft.parts:
                parts.setdefault(part.kind, []).append(unchecked_constructor(_MODELS[part.kind])(self._fields(part)))
            fields |= {f"{kind}s": tuple(made) for kind, made in parts.items()}
        return fields

    def _histories(self, draft: _Draft, lifetime: Lifetime) -> Mapping[str, History[Any]]:
        histories = {}
        for name, rows in draft.values.items():
            if len(rows) == 1 and may_have_time(time := rows[0][0].items()[0][0]):
                if time is not lifetime:
                    self._findings.count_steps(_STEPS_IN_A_TIMED_ROW)
                histories[name] = rows[0][0]
                continue
            entries = [stated.items()[0] for stated, _ in rows]
            times, values = zip(*entries, strict=True)
            if list(times) == draft.valid and _is_one_value_apart(values, lifetime):
                histories[name] = from_entries(((lifetime, values[0]),))  # it shares its owner's lifetime
                continue
            self._findings.count_steps(_STEPS_IN_A_TIMED_ROW * len(rows))
            history = from_stated(entries, [_RowAt(self._rows, "attributes", number) for _, number in rows])
            history = history or from_entries(overlay_for(lifetime, entries))
            if len(rows) > self._findings.options.limits.pieces:
                check_pieces(self._findings, (), {name: history}, self._rows.place("attributes", rows[-1][1]))
            if history:
                histories[name] = history
        return FrozenMap(histories) if histories else EMPTY

    def _declarations(self) -> tuple[Attribute, ...]:
        made = []
        for number, row in self._rows.of("declarations"):
            self._findings.tick()
            self._cells.limits.check_json(
                row["default_value"], self._rows.place("declarations", number, "default_value")
            )
            try:
                fields = self._checked(Attribute, "declarations", number, row["extra"], row)
                if not fields.pop(OPTIONS_ENFORCED, True):
                    self._unchecked_options.add((fields["domain"], fields["name"]))
                made.append(construct_unchecked(Attribute, **fields, default=_default(row["default_value"])))
                self._declaration_rows.append(number)
            except CellError as error:
                self._rows.skip(error, "declarations", number, None)
        return tuple(made)


def _is_one_value_apart(values: Sequence[Any], lifetime: Lifetime) -> bool:
    """Whether rows that together have this lifetime repeat one value, and no two of them overlap."""
    if lifetime.is_recurrent or is_damaged(lifetime) or len(cuts_of(lifetime)) != 2 * len(values):
        return False
    return len(set(map(identity, values))) == 1


def _united(times: Sequence[Lifetime]) -> Lifetime:
    if len(times) == 1:
        return times[0]
    united = Lifetime.union_of(times)
    return damaged(united, damage_of(*times)) if any(map(is_damaged, times)) else united


def _default(text: str | None) -> Any:
    try:
        return None if text is None else read_json_value(text)
    except ValueError as error:
        raise CellError("bad-value", "default_value", f"{quote(text)} is not the JSON of a value: {error}") from None


def _validated(model: type[Value], fields: dict[str, Any], text: str, table: str) -> dict[str, Any]:
    try:
        extra = json.loads(text)
    except (ValueError, RecursionError):
        extra = None
    if not isinstance(extra, dict):
        raise CellError("bad-value", "extra", f"{quote(text)} is not a JSON object")
    flags = (
        {OPTIONS_ENFORCED: extra.pop(OPTIONS_ENFORCED)}
        if model is Attribute and extra.get(OPTIONS_ENFORCED) is False
        else {}
    )
    placed = {*FIELD_COLUMNS[table], *(("default",) if model is Attribute else HELD_ELSEWHERE)}
    if wrong := [name for name in extra if name in placed or name not in model.model_fields]:
        raise CellError("bad-value", "extra", f"{quote(wrong[0])} is not a field that belongs here")
    try:
        made = model.model_validate_json(json.dumps(fields | extra))
    except ValidationError as error:
        first = error.errors()[0]
        path = ".".join(map(str, first["loc"])) or "extra"
        raise CellError("bad-value", path if path in fields else "extra", f"{path}: {first['msg']}") from None
    return {name: made.__dict__[name] for name in (*fields, *extra)} | flags
