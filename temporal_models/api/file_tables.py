"""One file among many, as tables that say which file each row is from. No content makes this raise."""

import io
from collections.abc import Iterator
from functools import cache
from typing import Any, Final, NamedTuple

from temporal_models.api.formats import Format
from temporal_models.api.reading import load_all
from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.options import ReadOptions
from temporal_models.diagnostics.report import Report, ReportedError
from temporal_models.diagnostics.text import describe_error
from temporal_models.tables import layout
from temporal_models.tables.layout import ORIGIN_COLUMNS, Table, arrow, arrow_type
from temporal_models.tables.writing import to_arrow

_DIAGNOSTICS: Final = {
    **dict.fromkeys(("file", "code", "severity", "message"), "text"),
    "line": "integer",
    **dict.fromkeys(("column", "element", "hint"), "text"),
    "count": "integer",
}
COLUMNS: Final = {name: ORIGIN_COLUMNS | columns for name, columns in layout.COLUMNS.items()} | {
    "diagnostics": _DIAGNOSTICS
}


class Request(NamedTuple):
    reading: ReadOptions
    format: Format | None
    options: object
    longest: int
    """The most bytes that a file can have."""


@cache
def schema_of(name: str) -> Any:
    return arrow().schema([(column, arrow_type(kind)) for column, kind in COLUMNS[name].items()])


def tables_of_file(path: str, content: bytes | None, request: Request) -> Iterator[tuple[str, Table]]:
    """The tables that have rows, by name. `content` is `None` for a file that is too long to fetch."""
    pa = arrow()
    graphs, report = _read(path, content, request)
    for index, tables in enumerate(graphs):
        for name, table in tables.items():
            if len(table):
                origin = pa.repeat(path, len(table)), pa.repeat(index, len(table))
                yield name, pa.Table.from_arrays([*origin, *table.columns], schema=schema_of(name))
    rows = [found.__dict__ | {"file": path, "count": report.counts[found.code]} for found in report.diagnostics]
    if rows:
        yield "diagnostics", pa.Table.from_pylist(rows, schema_of("diagnostics"))


def _read(path: str, content: bytes | None, request: Request) -> tuple[list[dict[str, Table]], Report]:
    findings = Findings()
    if content is None:
        message = f"the file has more than {request.longest:,} bytes"
        findings.add("limit-exceeded", message, hint="compress or split it, or read it with load")
        return [], findings.report()
    file = io.BytesIO(content)
    file.name = path  # its extension is one sign of the format
    reading = {name: getattr(request.reading, name) for name in ReadOptions.__dataclass_fields__}
    try:
        graphs = load_all(file, format=request.format, options=request.options, **reading)
        return [to_arrow(graph) for graph in graphs], graphs[0].report
    except ReportedError as error:
        return [], error.report
    except Exception as error:  # one file must not stop the rest, whatever the reason
        findings.add("not-read", describe_error(error))
        return [], findings.report()
