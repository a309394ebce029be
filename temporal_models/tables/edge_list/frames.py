"""Data frames as edge tables: pandas, Polars, DuckDB, pyarrow, and plain Python."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from temporal_models.diagnostics.extras import require
from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.model.graph import TemporalGraph
from temporal_models.tables.edge_list.building import graph_of_tables
from temporal_models.tables.edge_list.options import table_options
from temporal_models.tables.edge_list.table import Table

_BATCH = 4096

Columns = list[tuple[Any, list[Any]]]


def graph_of_frames(edges: object, findings: Findings, options: object = None) -> TemporalGraph:
    """The graph of a frame of edges, and of the frame of nodes that the options may hold."""
    chosen = table_options(options)
    nodes = None if chosen.nodes is None else _table(chosen.nodes, "nodes", findings)
    return graph_of_tables(_table(edges, None if nodes is None else "edges", findings), nodes, chosen, findings)


def _table(frame: Any, label: str | None, findings: Findings) -> Table:
    columns = _columns(frame, label, findings)
    lengths = {len(cells) for _, cells in columns}
    if len(lengths) > 1:
        raise ValueError(f"the columns of a table are equally long, but these have {sorted(lengths)} cells")
    rows = range(1, max(lengths, default=0) + 1)
    size, limits = 0, findings.options.limits
    for name, cells in columns:
        findings.tick()
        texts = [len(cell) for cell in cells if isinstance(cell, str)]
        if max(texts, default=0) > limits.value_length:
            findings.exceed("value_length", "the length of a cell", Place(column=str(name), file=label))
        if (size := size + len(cells) + sum(texts)) > limits.size:
            findings.exceed("size", "the size of the table", Place(file=label))
    return Table([str(name) for name, _ in columns], [cells for _, cells in columns], rows, file=label)


def _columns(frame: Any, label: str | None, findings: Findings) -> Columns:
    if isinstance(frame, str | bytes | os.PathLike):
        raise TypeError("this takes a data frame: read a file with load")
    if isinstance(frame, Mapping):
        return [(name, cells.tolist() if hasattr(cells, "tolist") else list(cells)) for name, cells in frame.items()]
    if isinstance(frame, Sequence) and all(isinstance(row, Mapping) for row in frame):
        names = dict.fromkeys(name for row in frame for name in row)
        return [(name, [row.get(name) for row in frame]) for name in names]
    if hasattr(type(frame), "iloc") and hasattr(type(frame), "columns"):
        return _from_pandas(frame)
    if hasattr(type(frame), "collect_schema") and hasattr(type(frame), "collect"):  # a lazy frame of Polars
        frame = frame.collect()
    if hasattr(type(frame), "__arrow_c_stream__"):
        return _from_arrow(frame, label, findings)
    kinds = "a data frame, a DuckDB relation, an Arrow table, a dict of columns or a list of dicts"
    raise TypeError(f"a table is {kinds}, not {type(frame).__name__}")


def _from_pandas(frame: Any) -> Columns:
    """Read a pandas frame directly, since Arrow refuses a column of mixed types and need not be installed."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if named:
        frame = frame.reset_index(named)
    return [
        (name, [None if missing else cell for cell, missing in zip(cells.tolist(), cells.isna(), strict=True)])
        for name, cells in frame.items()
    ]


def _from_arrow(frame: Any, label: str | None, findings: Findings) -> Columns:
    arrow = require("pyarrow", "arrow")
    table = arrow.table(frame)
    columns = []
    for name, cells in zip(table.column_names, table.columns, strict=True):
        findings.tick()
        place = Place(column=name, file=label)
        if name.startswith("__index_level_"):  # the unnamed index of a frame that pandas stored
            continue
        if arrow.types.is_timestamp(cells.type) and cells.type.unit == "ns":
            exact, cells = cells, cells.cast(arrow.timestamp("us", cells.type.tz), safe=False)
            if not cells.cast(exact.type).equals(exact):
                findings.add("time-truncated", "times have digits below the microsecond, which are dropped", place)
        try:
            values: list[Any] = []
            for first in range(0, len(cells), _BATCH):
                findings.tick()
                values += cells.slice(first, _BATCH).to_pylist()
            columns.append((name, values))
        except (ValueError, OverflowError, arrow.ArrowException) as error:
            findings.fail("bad-table", f"the column cannot be read: {error}", place, hint="cast it, or drop it")
    return columns
