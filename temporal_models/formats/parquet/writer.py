"""Writing a graph as a folder of Parquet files."""

import io
from typing import Any, Final

from temporal_models.diagnostics.extras import require
from temporal_models.diagnostics.findings import Findings, allowed_steps
from temporal_models.diagnostics.limits import Limits
from temporal_models.io.target import TargetLike, write_folder
from temporal_models.model.graph import TemporalGraph
from temporal_models.tables.layout import COLUMNS, Table
from temporal_models.tables.writing import write_tables

_ALL_BUT_KEY: Final = sorted({name for columns in COLUMNS.values() for name in columns} - {"key"})
_ENCODINGS: Final[tuple[dict[str, Any], ...]] = (
    {"compression": "zstd"},
    {"compression": dict.fromkeys(_ALL_BUT_KEY, "zstd") | {"key": "none"}, "use_dictionary": _ALL_BUT_KEY},
    {"compression": "none", "use_dictionary": False},
)
"""Tightest first. A very regular graph can pack so well that the default limits would refuse it as a bomb."""
_BYTES_IN_A_STEP: Final = 4
_STEPS_IN_AN_ITEM: Final = {"text": 5, "extra": 5, "recurrence": 200}
"""For each comma in a column, since the items of JSON and of recurrences are dearer than their bytes."""


def write(graph: TemporalGraph, target: TargetLike, findings: Findings, format: str, options: object) -> None:
    if options is not None:
        raise TypeError("writing Parquet takes no options")
    tables = write_tables(graph, findings)
    steps = sum(map(_most_steps, tables.values()))
    for encoding in _ENCODINGS:
        files = {f"{name}.parquet": _file(table, encoding) for name, table in tables.items()}
        if steps <= allowed_steps(sum(map(len, files.values())), Limits()):
            break
    write_folder(target, files)


def _file(table: Table, encoding: dict[str, Any]) -> bytes:
    buffer = io.BytesIO()
    require("pyarrow.parquet", "arrow").write_table(table, buffer, write_page_checksum=True, **encoding)
    return buffer.getvalue()


def _most_steps(table: Table) -> int:
    """A generous estimate of the work of reading a table. A file that may take it also passes `expansion`."""
    compute = require("pyarrow.compute", "arrow")
    in_items = (
        steps * (compute.sum(compute.count_substring(table[name], ",")).as_py() or 0)
        for name, steps in _STEPS_IN_AN_ITEM.items()
        if name in table.column_names
    )
    return int(table.nbytes // _BYTES_IN_A_STEP + sum(in_items))
