"""A graph as Arrow tables."""

import json
import re
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any, Final

from pydantic_core import to_jsonable_python

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote
from temporal_models.export.losses import Losses
from temporal_models.export.rows import broken_options
from temporal_models.model.base import Value, defaults_of
from temporal_models.model.elements import Element
from temporal_models.model.graph import TemporalGraph, plain_graph
from temporal_models.rules.loading import collector_paused
from temporal_models.tables import layout
from temporal_models.tables.cells import json_text, time_cells, value_cells
from temporal_models.tables.layout import FIELD_COLUMNS, GRAPH_KEY, HELD_ELSEWHERE, VERSION, Table
from temporal_models.time.history import History
from temporal_models.time.lifetime import Lifetime
from temporal_models.time.values import to_json

_AT_NO_TIME: Final = [(*[None] * 8, "{}")]
"""The time cells of a value whose owner is never alive."""
_SURROGATE: Final = re.compile("[\ud800-\udfff]")


def to_arrow(graph: TemporalGraph) -> dict[str, Table]:
    """The whole of `graph` as pyarrow tables, by name. Their schemas are the same for every graph.

    >>> import temporal_models as tm
    >>> tables = tm.to_arrow(tm.TemporalGraph(nodes=[tm.Node(id="a", lifetime="{[1,3),[5,5]}")]))
    >>> list(tables)
    ['graph', 'nodes', 'edges', 'parts', 'intervals', 'attributes', 'declarations']
    >>> tables["intervals"]["end_number"].to_pylist()
    [None, 3.0, 5.0]
    """
    with collector_paused():
        return write_tables(plain_graph(graph), Findings())


def write_tables(graph: TemporalGraph, findings: Findings) -> dict[str, Table]:
    layout.arrow()  # say that the extra is missing before doing the work
    losses = Losses(findings)
    tables = {name: make_table(name, rows, losses) for name, rows in _Rows(graph, losses).rows.items()}
    losses.report()
    return tables


def make_table(name: str, rows: Sequence[tuple[Any, ...]], losses: Losses) -> Table:
    pa, schema = layout.arrow(), layout.schema(name)
    columns = []
    for index, field in enumerate(schema):
        cells = [row[index] for row in rows]
        try:
            columns.append(pa.array(cells, field.type))
        except UnicodeEncodeError:
            columns.append(pa.array([_as_unicode(cell, f"{name}.{field.name}", losses) for cell in cells], field.type))
    return pa.Table.from_arrays(columns, schema=schema)


def _as_unicode(text: str | None, column: str, losses: Losses) -> str | None:
    if text is None or not _SURROGATE.search(text):
        return text
    losses.add("loss-text", "Arrow cannot hold half of a surrogate pair", column, quote(text), hint="correct the text")
    return _SURROGATE.sub("\ufffd", text)


class _Rows:
    """Gathers the rows of each table."""

    def __init__(self, graph: TemporalGraph, losses: Losses) -> None:
        self.rows: dict[str, list[tuple[Any, ...]]] = {name: [] for name in layout.COLUMNS}
        self._keys = count(GRAPH_KEY)
        self._extra_defaults: dict[type[Value], list[tuple[str, Any]]] = {}
        self._add("graph", "graph", graph, VERSION)
        self._add_attributes(GRAPH_KEY, "document", graph.document_attributes)
        node_keys = [self._add("nodes", "node", node) for node in graph.nodes.values()]
        for edge in graph.edges:
            self._add("edges", "edge", edge)
        for key, node in zip(node_keys, graph.nodes.values(), strict=True):
            for port in node.ports:
                self._add("parts", "port", port, "port", key)
        for subgraph in graph.subgraphs:
            self._add("parts", "subgraph", subgraph, "subgraph", GRAPH_KEY)
        for hyperedge in graph.hyperedges:
            key = self._add("parts", "hyperedge", hyperedge, "hyperedge", GRAPH_KEY)
            for endpoint in hyperedge.endpoints:
                self._add("parts", "endpoint", endpoint, "endpoint", key)
        broken = broken_options(graph, losses)
        for each in graph.declarations:
            default = None if each.default is None else json_text(to_json(each.default))
            extra = self._extra(each, {*FIELD_COLUMNS["declarations"], "default"})
            if (each.domain, each.name) in broken:
                extra = json_text(json.loads(extra or "{}") | {layout.OPTIONS_ENFORCED: False})
            self.rows["declarations"].append((each.domain, each.name, each.type, default, extra))

    def _add(self, table: str, kind: str, element: Element, *cells: object) -> int:
        key, fields = next(self._keys), element.__dict__
        extra = self._extra(element, _PLACED[table])
        self.rows[table].append((key, *cells, *[fields[name] for name in FIELD_COLUMNS[table]], extra))
        intervals = self.rows["intervals"]
        intervals += [(key, kind, "valid", *times) for times in time_cells(element.lifetime)]
        if element.transaction_time is not None:
            intervals += [(key, kind, "transaction", *times) for times in time_cells(element.transaction_time)]
        self._add_attributes(key, kind, element.attributes)
        return key

    def _add_attributes(self, key: int, kind: str, attributes: Mapping[str, History[Any]]) -> None:
        rows = self.rows["attributes"]
        for name, history in attributes.items():
            for lifetime, value in history.items():
                cells = key, kind, name, *value_cells(value)
                rows += [cells + times for times in time_cells(lifetime) or _AT_NO_TIME]

    def _extra(self, model: Value, placed: set[str] | frozenset[str]) -> str | None:
        """The JSON of the fields that have no column and are not as by default."""
        kind, fields = type(model), model.__dict__
        if kind not in self._extra_defaults:
            self._extra_defaults[kind] = [item for item in defaults_of(kind).items() if item[0] not in placed]
        changed = [name for name, default in self._extra_defaults[kind] if fields[name] != default]
        if "transaction_time" in changed and time_cells(fields["transaction_time"]):
            changed.remove("transaction_time")  # only an empty one, which has no rows, needs saying here
        return json_text({name: _as_json(name, fields[name]) for name in changed}) if changed else None


def _as_json(name: str, value: Any) -> Any:
    if name == "options":
        return to_json(value)
    if isinstance(value, Value):
        defaults = defaults_of(type(value))
        return {field: _as_json(field, held) for field, held in value.__dict__.items() if held != defaults[field]}
    if isinstance(value, tuple):
        return [_as_json("", item) for item in value]
    if isinstance(value, Mapping):
        return dict(value)
    return str(value) if isinstance(value, Lifetime | str) else to_jsonable_python(value)


_PLACED: Final = {table: HELD_ELSEWHERE | set(columns) for table, columns in FIELD_COLUMNS.items()}
