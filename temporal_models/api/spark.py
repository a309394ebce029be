"""`load_spark`: many files as Spark DataFrames, each read on an executor."""

import io
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any, Final, NamedTuple
from urllib.parse import unquote, urlsplit

from temporal_models.api import formats
from temporal_models.api.formats import Format
from temporal_models.api.reading import Reading, load_all, read_options
from temporal_models.diagnostics.extras import require
from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.limits import Limits
from temporal_models.diagnostics.options import Discrete, Mode, Outside, Override, ReadOptions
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


if TYPE_CHECKING:
    from pyspark.sql import DataFrame, SparkSession

    from temporal_models.model.graph import TemporalGraph

_SPARK_TYPES: Final = {"text": "string", "integer": "long", "timestamp": "timestamp_ltz"}
_PACKED: Final = "name string, batch binary"
_ROWS_IN_A_BATCH: Final = 10_000
_LONGEST_FILE: Final = "spark.sql.sources.binaryFile.maxLength"


class SparkTables(dict[str, "DataFrame"]):
    """A DataFrame for each table of `to_arrow`, and "diagnostics". Spark keeps what it has read until `unpersist`."""

    def __init__(self, frames: Mapping[str, "DataFrame"], packed: "DataFrame") -> None:
        super().__init__(frames)
        self._packed = packed

    def unpersist(self) -> None:
        self._packed.unpersist()


def load_spark(
    spark: "SparkSession",
    path: str | PathLike[str] | Sequence[str | PathLike[str]],
    mode: Mode = "strict",
    *,
    schema: "type[TemporalGraph] | None" = None,
    format: formats.Format | None = None,
    options: object = None,
    outside: Outside = "clip",
    discrete: Discrete = "interval",
    severity: Mapping[str, Override] | None = None,
    limits: Limits | None = None,
) -> SparkTables:
    """Read many files in the session `spark`, into a DataFrame for each table of `to_arrow` and one of diagnostics.

    `path` is a path, a pattern or a list of them. A bad file has only diagnostics. See `validate` for `mode`, `schema`,
    `format`, `options`, `outside`, `discrete`, `severity` and `limits`. The executors need this package too, and the
    module that defines the schema.
    """
    for module in ("pyspark", "pyarrow", "pandas"):
        require(module, "spark")
    if format is not None:
        formats.choose_format("", format)  # a wrong argument is refused here, and not once for each file
    reading = read_options(
        mode,
        schema,
        Reading(outside=outside, discrete=discrete, severity=dict(severity or {}), limits=limits or Limits()),
    )
    paths = [fspath(path)] if isinstance(path, str | PathLike) else [fspath(each) for each in path]
    longest = min(reading.limits.size, int(spark.conf.get(_LONGEST_FILE) or 0))
    request = Request(reading, format, options, longest)
    # All the tables of a file come from one reading, so they travel packed in one frame, which Spark keeps.
    packed = _files(spark, paths, longest).mapInArrow(partial(_pack, request), _PACKED).persist()
    frames = {name: packed.where(packed["name"] == name).mapInArrow(_unpack, _spark_schema(name)) for name in COLUMNS}
    return SparkTables(frames, packed)


def _spark_schema(table: str) -> str:
    return ", ".join(f"`{name}` {_SPARK_TYPES.get(kind, kind)}" for name, kind in COLUMNS[table].items())


def _files(spark: "SparkSession", paths: list[str], longest: int) -> "DataFrame":
    """The path and the content of each file. One that is too long has null for content."""
    lit = require("pyspark.sql.functions", "spark").lit
    files = spark.read.format("binaryFile").option("recursiveFileLookup", "true").load(paths)
    fitting = files.where(files["length"] <= longest).select("path", "content")
    too_long = files.where(files["length"] > longest).select("path", lit(None).cast("binary"))
    # The source lists an empty file but gives it no row, and it must not pass for a good one.
    listed = spark.createDataFrame([(_as_path(uri),) for uri in files.inputFiles()], "path string")
    empty = listed.join(files.select("path"), "path", "left_anti").select("path", lit(b""))
    return fitting.union(too_long).union(empty)


def _as_path(uri: str) -> str:
    """As Hadoop prints a path: not escaped, and with no empty authority."""
    parts = urlsplit(uri)
    return unquote(f"{parts.scheme}:{'//' * bool(parts.netloc)}{parts.netloc}{parts.path}")


def _pack(request: Request, batches: Iterator[Any]) -> Iterator[Any]:
    pa = arrow()
    for files in batches:
        for path, content in zip(*files.columns, strict=True):
            for name, table in tables_of_file(path.as_py(), content.as_py(), request):
                for batch in table.to_batches(_ROWS_IN_A_BATCH):
                    yield pa.record_batch({"name": [name], "batch": [batch.serialize().to_pybytes()]})


def _unpack(batches: Iterator[Any]) -> Iterator[Any]:
    pa = arrow()
    for packed in batches:
        for name, content in zip(*packed.columns, strict=True):
            yield pa.ipc.read_record_batch(pa.py_buffer(content.as_py()), schema_of(name.as_py()))
