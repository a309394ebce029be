"""A graph from its Arrow tables."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, Final, get_args

from pydantic import ValidationError

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.limits import Limits
from temporal_models.diagnostics.options import Mode, Outside, Override, ReadOptions
from temporal_models.diagnostics.text import quote
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import Value, construct_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Direction, Edge, Node, Port
from temporal_models.model.graph import TemporalGraph
from temporal_models.model.groups import Endpoint, Hyperedge, Subgraph
from temporal_models.rules.assembly import OneTimeline, assemble
from temporal_models.rules.loading import loaded
from temporal_models.tables.layout import FIELD_COLUMNS, HELD_ELSEWHERE, OPTIONS_ENFORCED, TIME_COLUMNS
from temporal_models.tables.rows import CellError, Row, Rows
from temporal_models.tables.time_cells import read_time
from temporal_models.tables.value_cells import read_json_value, read_value
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import ALWAYS, Lifetime
from temporal_models.time.overlay import Entry, overlay_for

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
_ABSENT: Final = "it is treated as absent"
_time_cells: Final = itemgetter(*TIME_COLUMNS)


def from_arrow(
    tables: Mapping[str, object],
    mode: Mode = "strict",
    *,
    outside: Outside = "clip",
    severity: Mapping[str, Override] | None = None,
    limits: Limits | None = None,
) -> TemporalGraph:
    """The graph of tables as `to_arrow` gives them, or `InvalidDocumentError`. Each may be a data frame."""
    if not isinstance(tables, Mapping):
        raise TypeError("from_arrow takes the tables of to_arrow by name; for one table of edges, use from_table")
    findings = Findings(ReadOptions(mode=mode, outside=outside, severity=severity or {}, limits=limits or Limits()))
    findings.format = "arrow"
    return loaded(findings, lambda: read_tables(tables, findings))


def read_tables(tables: Mapping[str, object], findings: Findings, suffix: str = "") -> TemporalGraph:
    return _Reader(Rows(tables, findings, suffix), findings).read()


@dataclass(slots=True)
class _Draft:
    """An element, while the rows that belong to it are gathered."""

    kind: str
    fields: dict[str, Any]
    place: Place
    times: dict[str, list[Lifetime]] = field(default_factory=dict)
    values: dict[str, list[Entry]] = field(default_factory=dict)
    parts: list["_Draft"] = field(default_factory=list)


class _Reader:
    def __init__(self, rows: Rows, findings: Findings) -> None:
        self._rows = rows
        self._findings = findings
        self._limits = findings.options.limits
        self._timeline = OneTimeline(findings)
        self._accepted: set[tuple[str, str | None]] = set()
        self._times: dict[str, dict[object, Lifetime]] = {"time": {}, "transaction time": {}}
        """By their cells, since most values repeat those of their owner."""
        self._drafts: dict[int, _Draft] = {}
        self._document = _Draft("document", {}, rows.place("graph", 1))
        self._places: dict[str, list[Place]] = {"declarations": []}
        self._direction = "directed"
        self._unchecked_options: set[tuple[str, str]] = set()

    def read(self) -> TemporalGraph:
        heads = self._elements("graph", "graph")
        if not heads:
            self._findings.fail("bad-table-layout", "the graph's own row cannot be read", self._document.place)
        head = heads[0]
        self._direction = head.fields.get("direction", "directed")
        head.parts += self._elements("nodes", "node") + self._elements("edges", "edge")
        self._parts()
        for table, add in (("intervals", self._add_interval), ("attributes", self._add_value)):
            for number, row in self._rows.of(table):
                try:
                    if draft := self._owner(row):
                        add(draft, row, self._rows.place(table, number))
                except CellError as error:
                    self._rows.skip(error, table, number, row)
        for key, draft in self._drafts.items():
            if "intervals" not in self._rows or key in self._rows.skipped["intervals"]:
                draft.times.setdefault("valid", [ALWAYS])  # its time is unknown, not empty
        for part in head.parts:
            self._places.setdefault(f"{part.kind}s", []).append(part.place)
        return assemble(
            self._findings,
            locate=lambda name, index: self._places[name][index],
            declarations=self._declarations(),
            unchecked_options=self._unchecked_options,
            document_attributes=_histories(self._document, ALWAYS),
            **self._fields(head),
        )

    def _elements(self, table: str, kind: str) -> list[_Draft]:
        """In order of key, since engines do not keep the order of rows."""
        rows = sorted(self._rows.of(table), key=lambda numbered: numbered[1]["key"])
        return [draft for number, row in rows if (draft := self._element(table, kind, number, row))]

    def _element(self, table: str, kind: str, number: int, row: Row) -> _Draft | None:
        try:
            if row["key"] in self._drafts:
                raise CellError("bad-row", "key", f"a {self._drafts[row['key']].kind} has the key {row['key']} already")
            if row.get("direction") not in (None, *_DIRECTIONS):
                message = f"the direction {quote(row['direction'])} is none of {', '.join(_DIRECTIONS)}"
                self._findings.add("bad-value", message, self._rows.place(table, number, "direction"), repair=_ABSENT)
                row["direction"] = None
            fields = {"direction": self._direction} if kind == "edge" else {}
            fields |= self._checked(_MODELS[kind], table, number, row)
        except CellError as error:
            self._rows.skip(error, table, number, row)
            return None
        draft = self._drafts[row["key"]] = _Draft(kind, fields, self._rows.place(table, number))
        return draft

    def _checked(self, model: type[Value], table: str, number: int, row: Row) -> dict[str, Any]:
        """The fields of a row. Those in `extra` pass through Pydantic, and so does all of a rare element."""
        fields = {name: row[name] for name in FIELD_COLUMNS[table] if row[name] is not None}
        rare = table in ("parts", "declarations")
        if row["extra"] is None and not rare:
            return fields
        try:
            return _validated(model, fields, row["extra"] or "{}", table)
        except CellError as error:
            if rare:
                raise
            self._findings.add(error.code, str(error), self._rows.place(table, number, error.column), repair=_ABSENT)
            return fields

    def _parts(self) -> None:
        numbered = sorted(self._rows.of("parts"), key=lambda each: (each[1]["element"] == "endpoint", each[1]["key"]))
        for number, row in numbered:
            kind, owner = row["element"], self._drafts.get(row["owner"])
            if kind in _OWNERS and owner is not None and owner.kind == _OWNERS[kind]:
                owner.parts += filter(None, [self._element("parts", kind, number, row)])
                continue
            if kind not in _OWNERS:
                error = CellError("bad-row", "element", f"{quote(kind)} is none of {', '.join(_OWNERS)}")
                self._rows.skip(error, "parts", number, row)
            elif not self._is_skipped(row["owner"]):
                error = CellError("bad-row", "owner", f"no {_OWNERS[kind]} has the key {row['owner']}")
                self._rows.skip(error, "parts", number, row)
            self._rows.skipped["parts"].add(row["key"])

    def _is_skipped(self, key: int) -> bool:
        return any(key in self._rows.skipped[table] for table in ("nodes", "edges", "parts"))

    def _owner(self, row: Row) -> _Draft | None:
        draft, kind = self._drafts.get(row["key"]), row["element"]
        if draft is not None and kind in (None, draft.kind):
            return draft
        if draft is not None and (draft.kind, kind) == ("graph", "document") and "name" in row:
            return self._document
        if self._is_skipped(row["key"]):
            return None  # its element's own fault is reported already
        raise CellError("bad-row", "key", f"no {kind or 'element'} has the key {row['key']}")

    def _add_interval(self, draft: _Draft, row: Row, place: Place) -> None:
        dimension = row["dimension"] or "valid"
        if dimension not in ("valid", "transaction"):
            raise CellError("bad-row", "dimension", f"the dimension {quote(dimension)} is not valid or transaction")
        if (time := self._time(draft, row, place, "time" if dimension == "valid" else "transaction time")) is not None:
            pieces = draft.times.setdefault(dimension, [])
            pieces.append(time)
            if len(pieces) > self._limits.pieces:
                self._findings.exceed("pieces", "the number of intervals in one lifetime", place)

    def _add_value(self, draft: _Draft, row: Row, place: Place) -> None:
        if len(row["text"] or "") > self._limits.value_length:
            self._findings.exceed("value_length", "the length of the value", place._replace(column="text"))
        value = read_value(row)
        if (time := self._time(draft, row, place, "time")) is not None:
            draft.values.setdefault(row["name"], []).append((time, value))

    def _time(self, draft: _Draft, row: Row, place: Place, dimension: str) -> Lifetime | None:
        cells = _time_cells(row)
        if (time := self._times[dimension].get(cells)) is not None:
            return time
        time = read_time(row, self._limits)
        if (dimension, time.timeline) in self._accepted or self._timeline.accepts(
            time.timeline, place._replace(element=f"the {draft.kind} with the key {row['key']}"), dimension
        ):
            self._accepted.add((dimension, time.timeline))
            self._times[dimension][cells] = time
            return time
        if "dimension" in row:
            self._rows.skipped["intervals"].add(row["key"])
        return None

    def _fields(self, draft: _Draft) -> dict[str, Any]:
        fields = draft.fields
        fields["lifetime"] = Lifetime.union_of(draft.times.get("valid", ()))
        if "transaction" in draft.times:
            fields["transaction_time"] = Lifetime.union_of(draft.times["transaction"])
        fields["attributes"] = _histories(draft, fields["lifetime"])
        parts: dict[str, list[Value]] = {}
        for part in draft.parts:
            parts.setdefault(f"{part.kind}s", []).append(construct_unchecked(_MODELS[part.kind], **self._fields(part)))
        return fields | {name: tuple(made) for name, made in parts.items()}

    def _declarations(self) -> tuple[Attribute, ...]:
        made = []
        for number, row in self._rows.of("declarations"):
            try:
                fields = self._checked(Attribute, "declarations", number, row)
                if not fields.pop(OPTIONS_ENFORCED, True):
                    self._unchecked_options.add((fields["domain"], fields["name"]))
                made.append(construct_unchecked(Attribute, **fields, default=_default(row["default_value"])))
                self._places["declarations"].append(self._rows.place("declarations", number))
            except CellError as error:
                self._rows.skip(error, "declarations", number, row)
        return tuple(made)


def _histories(draft: _Draft, lifetime: Lifetime) -> Mapping[str, History[Any]]:
    return frozen_attributes(
        {name: from_entries(overlay_for(lifetime, entries)) for name, entries in draft.values.items()}
    )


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
