"""Writing an edge table, and a node table where there is a place for one."""

import codecs
import os
import re
from pathlib import Path

from temporal_models.diagnostics.findings import Findings
from temporal_models.export.losses import Losses
from temporal_models.export.rows import count_values_outside
from temporal_models.export.times import contained, without_recurrence
from temporal_models.formats.csv.columns import Columns, GraphColumns
from temporal_models.formats.csv.files import EDGES, NODES
from temporal_models.formats.csv.losses import count_losses
from temporal_models.io.source import COMPRESSED_SUFFIXES, plain_suffix
from temporal_models.io.target import TargetLike, write_files, write_folder
from temporal_models.model.graph import TemporalGraph
from temporal_models.tables.edge_list.options import table_options

# A spreadsheet may split at any of these, whichever the file uses.
_NEEDS_QUOTES = re.compile(r'[",;\t|\r\n\x1a]')
_DELIMITERS = (",", ";", "\t", "|")


def write(graph: TemporalGraph, target: TargetLike, findings: Findings, format: str, options: object) -> None:
    """A folder, or a path with no extension, gets `edges.csv` and `nodes.csv`."""
    chosen = table_options(options)
    path = Path(target) if isinstance(target, str | os.PathLike) else None
    is_folder = path is not None and chosen.nodes is None and _is_folder(path)
    delimiter = chosen.delimiter or ("\t" if path is not None and plain_suffix(path) == ".tsv" else ",")
    if delimiter not in _DELIMITERS:
        raise ValueError(f"a table is written with a comma, a semicolon, a tab or a bar, not {delimiter!r}")
    if (
        path is not None
        and isinstance(chosen.nodes, str | os.PathLike)
        and Path(chosen.nodes).resolve() == path.resolve()
    ):
        raise ValueError("the node table needs another path than the edge table")
    with_nodes = is_folder or chosen.nodes is not None
    losses = Losses(findings)
    count_losses(graph, with_nodes, losses, findings)
    if any(lifetime.is_recurrent for lifetime in graph._lifetimes()):
        graph = without_recurrence(graph, losses, "a table cannot hold an endless or very long recurrence")
    if with_nodes:
        graph = contained(graph, losses, "a table")
    else:
        count_values_outside(graph, losses, "a table")
    columns = GraphColumns(graph, with_nodes, delimiter, losses)
    tables = {EDGES: columns.edges()} | ({NODES: columns.nodes()} if with_nodes else {})
    losses.report()
    contents = {stem: _encoded(table, delimiter) for stem, table in tables.items()}
    if is_folder:
        write_folder(target, {f"{stem}.csv": content for stem, content in contents.items()})
    else:
        targets = {EDGES: target, NODES: chosen.nodes}
        write_files([(targets[stem], content) for stem, content in contents.items()])


def _is_folder(path: Path) -> bool:
    return path.is_dir() or not (path.exists() or plain_suffix(path) or path.suffix.lower() in COMPRESSED_SUFFIXES)


def _encoded(columns: Columns, delimiter: str) -> bytes:
    quoted = ([_quoted(cell) if _NEEDS_QUOTES.search(cell) else cell for cell in column] for column in columns)
    header, *lines = map(delimiter.join, zip(*quoted, strict=True))
    taken = set(lines)
    while header in taken:  # the reader skips a row that repeats the header, and ignores this mark in a name
        header = f"_{header}"
    text = "\r\n".join([header, *lines, ""])
    # Without the mark, Excel reads anything beyond ASCII in the machine's code page.
    return text.encode() if text.isascii() else codecs.BOM_UTF8 + text.encode()


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'
