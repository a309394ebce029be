"""Reading an edge table, or a folder with an edge table and a node table."""

import os
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Final, NoReturn

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.formats.csv.files import EDGES, NODES, find_tables
from temporal_models.formats.csv.sheets import is_comment, table_of
from temporal_models.io.code_pages import decode_head
from temporal_models.io.delimited import Row, Sheet, peek_header, read_sheet
from temporal_models.io.source import Source, SourceLike
from temporal_models.tables.edge_list import names
from temporal_models.tables.edge_list.layout import refuse_ends, refuse_node_ids
from temporal_models.tables.edge_list.options import TableOptions, table_options
from temporal_models.tables.edge_list.table import Table

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph

_SUFFIXES: Final = (".csv", ".tsv", ".txt", ".dat", ".edges")
_GRADOOP_LINE: Final = re.compile(r"[0-9a-f]{24};(?:\[|.*\),\()|[gve];[^;]*(?:;[^;]*:\w+|;)$")


def recognises(source: Source) -> bool:
    if source.is_folder:
        return source.path is not None and bool(find_tables(source.path, EDGES))
    if source.suffix in _SUFFIXES or source.is_workbook:
        return True
    header = peek_header(source, partial(_is_edge_header, TableOptions()))
    # Broken XML and prose have the words "from" and "to" too, so without a name the header must have a real delimiter.
    return header is not None and (header.line == 1 or "<" not in decode_head(source.head())) and _is_bare(header)


def read(source: Source, findings: Findings, options: object) -> list["TemporalGraph"]:
    from temporal_models.tables.edge_list.building import graph_of_tables

    chosen = table_options(options)
    given_nodes = chosen.nodes
    if source.is_folder and source.path is not None:
        path = _only_table(source.path, EDGES, findings) or _refuse_folder(findings)
        with Source(path, findings, label=path.name) as opened:
            edges = _edge_table(opened, chosen, findings, path.name)
        if given_nodes is None:
            given_nodes = _only_table(source.path, NODES, findings)
    else:
        edges = _edge_table(source, chosen, findings, None)
    nodes = None if given_nodes is None else _node_table(given_nodes, chosen, findings)
    return [graph_of_tables(edges, nodes, chosen, findings)]


def _is_bare(header: Row) -> bool:
    """Whether a row is mostly short names, of which a sentence's "from" and "to" would be too small a part."""
    known = sum(names.plain(cell) in names.RESERVED for cell in header.cells)
    return known * 2 >= len(header.cells) or names.ENDS[0][0] in map(names.plain, header.cells)


def _is_edge_header(options: TableOptions, cells: Sequence[str]) -> bool:
    return names.usual_ends(set(map(names.plain, cells)), options.source, options.target) is not None


def _is_node_header(options: TableOptions, cells: Sequence[str]) -> bool:
    wanted = names.NODE_IDS if options.node_id is None else (names.plain(options.node_id),)
    return any(names.plain(cell) in wanted for cell in cells)


def _edge_table(source: Source, options: TableOptions, findings: Findings, file: str | None) -> Table:
    is_header = partial(_is_edge_header, options) if options.columns is None else lambda _: False
    sheet = read_sheet(source, findings, is_header, encoding=options.encoding, delimiter=options.delimiter, file=file)
    if options.columns:
        return table_of(sheet, options.columns, findings, file, comments=True)
    if sheet.header is None:
        line, cells = _likely_header(sheet, findings, file)
        _refuse_part_of_folder(cells, findings, Place(line, file=file))
        refuse_ends(cells, findings, Place(line, file=file), options)
    return table_of(sheet, sheet.header.cells, findings, file, comments=True)


def _node_table(given: SourceLike, options: TableOptions, findings: Findings) -> Table:
    file = Path(given).name if isinstance(given, str | os.PathLike) else NODES
    with Source(given, findings, label=file) as source:
        is_header = partial(_is_node_header, options)
        sheet = read_sheet(
            source, findings, is_header, encoding=options.encoding, delimiter=options.delimiter, file=file
        )
    if sheet.header is None:
        line, cells = _likely_header(sheet, findings, file)
        refuse_node_ids(cells, findings, Place(line, file=file))
    return table_of(sheet, sheet.header.cells, findings, file, comments=False)


def _likely_header(sheet: Sheet, findings: Findings, file: str | None) -> Row:
    if not sheet.rows:
        findings.fail("bad-table", "the table is empty", Place(file=file), hint="export or upload the file again")
    rows = [row for row in sheet.rows[:100] if not is_comment(row.cells)] or sheet.rows
    return max(rows[:10], key=lambda row: sum(map(bool, row.cells[1:])))  # R leaves the first name empty


def _refuse_part_of_folder(cells: Sequence[str], findings: Findings, place: Place) -> None:
    if _GRADOOP_LINE.match(";".join(cells)):
        what = "one file of a Gradoop graph"
    elif {"onset", "terminus", "vertex.id"}.issubset(cells):
        what = "networkDynamic's vertex table"
    else:
        return
    findings.fail("unknown-format", f"this is {what}", place, hint="name the folder that holds it")


def _only_table(folder: Path, stem: str, findings: Findings) -> Path | None:
    found = find_tables(folder, stem)
    if len(found) > 1:
        message = f"the folder has both {found[0].name} and {found[1].name}"
        findings.fail("unknown-format", message, hint="remove one, or name the file to read")
    return found[0] if found else None


def _refuse_folder(findings: Findings) -> NoReturn:
    findings.fail("unknown-format", "the folder has no edges.csv", hint="name a file in the folder")
