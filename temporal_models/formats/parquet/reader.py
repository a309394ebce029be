"""Reading a folder of a graph's tables, or a plain table of edges."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Final

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote
from temporal_models.io.source import Source
from temporal_models.tables.layout import MARK, Table, arrow
from temporal_models.tables.parquet import ParquetDecoder

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph

_MAGIC: Final = b"PAR1"
_SUFFIX: Final = ".parquet"
_PRICES: Final = {"attributes": 1 / 5, "intervals": 1 / 5}
"""A row of these tables that repeats an earlier one costs this much of any other row."""


def visible(folder: Path) -> list[Path]:
    """What a folder holds, less the markers and checksums that engines leave."""
    return sorted(entry for entry in folder.iterdir() if not entry.name.startswith(("_", ".")))


class ParquetFiles:
    """Reads each table from a file, or from a folder of part files as Spark writes them."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._decoder = ParquetDecoder(findings)

    def at(self, path: Path, price: float = 1) -> Table:
        with Source(path, self._findings, label=path.name) as source:
            return self.read(source, path.name, price)

    def read(self, source: Source, label: str | None = None, price: float = 1) -> Table:
        pa, place = arrow(), Place(file=label)
        try:
            if source.path is None or not source.is_folder:
                return self._decoder.decode(source.read(), place, price)
            entries = visible(source.path)
            if folder := next((entry for entry in entries if entry.is_dir()), None):
                message, hint = f"the table is partitioned, as in {quote(folder.name)}", "name one partition"
                self._findings.fail("bad-table-layout", message, place, hint=hint)
            parts = [self.at(entry, price) for entry in entries if entry.suffix == ".parquet"]
            if not parts:
                self._findings.fail("not-parquet", "the folder holds no Parquet file", place)
            return pa.concat_tables(parts)
        except pa.ArrowException as error:
            self._findings.fail("not-parquet", f"the table cannot be read: {error}", place)


def recognises(source: Source) -> bool:
    if source.path is None or not source.is_folder:
        return source.head().startswith(_MAGIC) and not source.head()[4:5].decode("latin-1").isprintable()
    try:
        names = [entry.name for entry in visible(source.path) if entry.suffix == _SUFFIX]
    except OSError:
        return False
    return "graph.parquet" in names or "edges.parquet" in names or any(name.startswith("part-") for name in names)


def read(source: Source, findings: Findings, options: object) -> list["TemporalGraph"]:
    files = ParquetFiles(findings)
    folder = source.path if source.is_folder else None
    if folder is not None and (folder / "graph.parquet").exists():
        if options is not None:
            raise TypeError("a folder of a graph's own tables takes no options")
        return [_read_graph(folder, files, findings)]
    if folder is not None and (folder / "edges.parquet").exists():
        nodes = folder / "nodes.parquet"
        edges = _edge_table(
            files.at(folder / "edges.parquet"), findings, "restore graph.parquet, which the folder lacks"
        )
        return [_read_edges(edges, nodes if nodes.exists() else None, files, findings, options)]
    edges = _edge_table(files.read(source), findings, "name the folder that holds it")
    return [_read_edges(edges, None, files, findings, options)]


def _read_graph(folder: Path, files: ParquetFiles, findings: Findings) -> "TemporalGraph":
    from temporal_models.tables.layout import COLUMNS
    from temporal_models.tables.reading import read_tables

    tables = {}
    for name in COLUMNS:
        # We always write all the tables, so a missing one is lost data, not an absence of times or values.
        if not (path := folder / f"{name}{_SUFFIX}").exists():
            findings.fail("bad-table-layout", f"the folder has no {quote(path.name)}", hint="copy the whole folder")
        tables[name] = files.at(path, _PRICES.get(name, 1))
    return read_tables(tables, findings, _SUFFIX)


def _edge_table(table: Table, findings: Findings, hint: str) -> Table:
    """One of our own tables, taken for an edge list, would give a graph with no times and no values."""
    if MARK in (table.schema.metadata or {}):
        findings.fail("bad-table-layout", "this is only one of a graph's tables", hint=hint)
    # Its types are inferred cell by cell, which takes longer than reading a graph's own tables.
    findings.count_steps(sum(len(column) - column.null_count for column in table.columns) * 2 // 3)
    for column in table.columns:  # each distinct cell may become a node or a time
        with suppress(arrow().ArrowNotImplementedError):  # for lists and maps, whose items are counted already
            findings.count_steps(len(column.unique()))
    return table


def _read_edges(
    edges: Table, beside: Path | None, files: ParquetFiles, findings: Findings, options: object
) -> "TemporalGraph":
    from temporal_models.tables.edge_list.frames import graph_of_frames
    from temporal_models.tables.edge_list.options import table_options

    chosen = table_options(options)
    nodes = beside if chosen.nodes is None else chosen.nodes
    if nodes is not None and not hasattr(nodes, "__arrow_c_stream__"):
        label = nodes.name if isinstance(nodes, Path) else "nodes"
        with Source(nodes, findings, label=label) as source:
            chosen = replace(chosen, nodes=files.read(source, label))
    return graph_of_frames(edges, findings, chosen)
