"""Reading an edge table from a text file or a workbook, or a folder with an edge table and a node table."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Final

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.hints import Hint, alternatives, table_option
from temporal_models.diagnostics.text import quote, shorten
from temporal_models.formats.csv.sheets import leading_remarks, table_of, typed_columns, with_header_by_cells
from temporal_models.io.code_pages import decode_head
from temporal_models.io.delimited import HeaderTest, Row, Sheet, peek_header, peek_rows, read_sheet
from temporal_models.io.source import Source, SourceLike, format_suffix
from temporal_models.tables.edge_list import names
from temporal_models.tables.edge_list.content import Profile, is_log, kind_of
from temporal_models.tables.edge_list.options import TableOptions, table_options
from temporal_models.tables.edge_list.table import Table

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph

EDGES: Final = "edges"
NODES: Final = "nodes"

_SUFFIXES: Final = (".csv", ".tsv", ".tab", ".txt", ".dat", ".edges", ".edgelist", ".tedges")
_GRADOOP_LINE: Final = re.compile(r"[0-9a-f]{24};(?:\[|.*\),\()|[gve];[^;]*(?:;[^;]*:\w+|;)$")
_KONECT_LINE: Final = re.compile(r"% ?(sym|asym|bip)\b\s*(\w*)")
_MATRIX_LINE: Final = re.compile(r"%%? ?MatrixMarket matrix coordinate \w+ (\w+)")
_SHEET_NAMES: Final = {EDGES: ("edges", "edgelist", "links", "connections"), NODES: ("nodes", "nodelist", "vertices")}


def recognises(source: Source) -> bool:
    if source.is_folder:
        return source.path is not None and bool(_find_tables(source.path, EDGES))
    if source.suffix in _SUFFIXES or source.is_workbook:
        return True
    head = decode_head(source.head())
    # Broken XML and prose have the words "from" and "to" too, so without a name the header must have a real delimiter.
    if (header := peek_header(source, partial(_is_edge_header, TableOptions()))) is not None:
        return (header.line == 1 or "<" not in head) and (_is_bare(header) or _is_regular(peek_rows(source)))
    return "\0" not in head and bool(
        _KONECT_LINE.match(head) or _MATRIX_LINE.match(head) or _is_regular(peek_rows(source))
    )


def read(source: Source, findings: Findings, options: object) -> list["TemporalGraph"]:
    from temporal_models.tables.edge_list.building import graph_of_tables

    chosen = table_options(options)
    given_nodes, file, node_sheet = chosen.nodes, None, None
    is_header = partial(_is_edge_header, chosen)
    if source.is_workbook:
        sheet, node_sheet = _sheets_of_workbook(source, chosen, findings)
    elif chosen.sheet is not None:
        findings.fail("bad-table", "a sheet was named, but this is no workbook", hint="leave the sheet out")
    elif source.is_folder and source.path is not None:
        if (path := _only_table(source.path, EDGES, findings)) is None:
            findings.fail("unknown-format", "the folder has no edges.csv", hint="name a file in the folder")
        file = path.name
        with Source(path, findings, label=file) as opened:
            sheet = _text_sheet(opened, is_header, chosen, findings, file)
        given_nodes = _only_table(source.path, NODES, findings) if given_nodes is None else given_nodes
    else:
        sheet = _text_sheet(source, is_header, chosen, findings, None)
    edges, chosen = _edge_table(sheet, chosen, findings, file)
    del sheet  # its rows take as much memory as the graph will
    node_file = Path(given_nodes).name if isinstance(given_nodes, str | os.PathLike) else NODES
    if given_nodes is not None:
        node_sheet = _node_sheet(given_nodes, chosen, findings, node_file)
    nodes = node_sheet and _table(node_sheet, chosen.node_columns, findings, node_file, remarks=False)
    return [graph_of_tables(edges, nodes, chosen, findings)]


def _is_bare(header: Row) -> bool:
    """Whether a row is mostly short names, of which a sentence's "from" and "to" would be too small a part."""
    known = sum(names.simplified(cell) in names.RESERVED for cell in header.cells)
    return known * 2 >= len(header.cells) or names.ENDS[0][0] in map(names.simplified, header.cells)


def _is_regular(rows: list[Row]) -> bool:
    """Whether rows have the same three or more cells each, with a column of numbers or dates."""
    rows = rows[len(leading_remarks(rows)) :]
    widths = {len(cells) for _, cells in rows[1:]}
    return len(widths) == 1 and min(widths) >= len(rows[0].cells) > 2 and bool(typed_columns(rows))


def _is_edge_header(options: TableOptions, cells: Sequence[str]) -> bool:
    if options.columns is not None:
        return False
    ends = names.usual_ends(set(map(names.simplified, cells)), options.source, options.target)
    if ends is not None and options.source is None and (len(ends[0]) == 1 or ends[0][-1] == "1"):
        return all(kind_of(cell) == "text" for cell in cells)  # "user1" and "u" are likely ids too
    return ends is not None


def _is_node_header(options: TableOptions, cells: Sequence[str]) -> bool:
    wanted = names.NODE_IDS if options.node_id is None else (names.simplified(options.node_id),)
    return options.node_columns is None and any(names.simplified(cell) in wanted for cell in cells)


def _text_sheet(source: Source, test: HeaderTest, options: TableOptions, findings: Findings, file: str | None) -> Sheet:
    return read_sheet(source, findings, test, encoding=options.encoding, delimiter=options.delimiter, file=file)


def _table(sheet: Sheet, given: Sequence[str] | None, findings: Findings, file: str | None, *, remarks: bool) -> Table:
    if sheet.header is None:
        sheet = with_header_by_cells(sheet, is_named=given is not None)
    if sheet.header is None and not sheet.rows and not given:
        findings.fail("bad-table", "the table is empty", Place(file=file), hint="export or upload the file again")
    return table_of(sheet, given, findings, file, remarks=remarks)


def _edge_table(
    sheet: Sheet, options: TableOptions, findings: Findings, file: str | None
) -> tuple[Table, TableOptions]:
    """The table, and the options with what the first line of a KONECT or Matrix Market file adds to them."""
    if sheet.header is not None or not sheet.rows:
        return _table(sheet, options.columns, findings, file, remarks=True), options
    line, cells = sheet.rows[0]
    place = Place(line, file=file)
    if options.columns is None:
        _refuse_other_format(sheet.rows, findings, place)
    konect, matrix = (pattern.match(" ".join(cells)) for pattern in (_KONECT_LINE, _MATRIX_LINE))
    rows = sheet.rows[len(leading_remarks(sheet.rows)) + bool(matrix) :]  # a matrix starts with its size
    if not (konect or matrix) or not rows:
        return _table(sheet, options.columns, findings, file, remarks=True), options
    width = max(len(cells) for _, cells in rows[:100])
    usual = ["source", "target", "weight", "time", *(f"column{number}" for number in range(5, width + 1))][
        : max(width, 2)
    ]
    table = table_of(sheet._replace(rows=rows), options.columns or usual, findings, file, remarks=True)
    if options.columns is None and konect and width == 3 and Profile(table, 2).is_encoded_date:
        usual[2] = "time"
    elif (
        options.columns is None and konect and width > 3 and "signed" not in konect[2] and _has_events(table, konect[2])
    ):
        usual[2] = "event"
    shape = konect[1] if konect else matrix and matrix[1]
    is_directed = options.directed and shape in ("asym", "general")
    kind, direction = "KONECT" if konect else "Matrix Market", "directed" if is_directed else "undirected"
    message = f"this is a {kind} file, whose edges are {direction}"
    message += "" if options.columns else f" and whose columns are {shorten(', '.join(usual))}"
    hint = Hint("to choose the columns, name them, as with ", table_option(columns=tuple(options.columns or usual)))
    findings.add("column-choice", message, place, hint=hint)
    bipartite = shape == "bip" or None if options.bipartite is None else options.bipartite
    options = replace(options, columns=options.columns or usual, directed=is_directed, bipartite=bipartite)
    return replace(table, names=options.columns or ()), options


def _has_events(table: Table, weights: str) -> bool:
    """Whether the third column of a KONECT file has 1 for an addition and -1 for a removal."""
    source, target, third = (Profile(table, index) for index in range(3))
    is_signs = "-1" in third.values and set(third.values) <= {"1", "+1", "-1"}
    return (is_signs and weights in ("dynamic", "unweighted", "positive")) or is_log(third, source, target)


def _sheets_of_workbook(source: Source, options: TableOptions, findings: Findings) -> tuple[Sheet, Sheet | None]:
    """The sheet of edges, and the one that is called "nodes", unless the options give a node table."""
    from temporal_models.io.workbooks import read_workbook

    sheets = read_workbook(source, findings)
    is_header = partial(_is_edge_header, options)
    found = _likely_sheets(sheets, EDGES, is_header)
    if options.sheet is not None:
        found = [name for name in sheets if name == options.sheet] or [
            name for name in sheets if name.casefold() == options.sheet.casefold()
        ]
    if not sheets:
        findings.fail("bad-table", "the workbook is empty", hint="export or upload the file again")
    if len(found) != 1:
        listed = shorten(", ".join(map(quote, sheets)))
        problem = "several sheets" if options.sheet is None else f"no sheet {quote(options.sheet)} with cells"
        settings = [table_option(sheet=name) for name in (found or list(sheets))[:5]]
        findings.fail(
            "bad-table",
            f"the workbook has {problem}: there are {listed}",
            hint=Hint("choose with ", *alternatives(settings)),
        )
    others = [name for name in sheets if name != found[0]]
    nodes = next((name for name in others if names.simplified(name) in _SHEET_NAMES[NODES]), None)
    nodes = nodes if options.nodes is None else None
    if nodes or (others and options.sheet is None):
        message = f"the sheet {quote(found[0])} is read for the edges" + (
            f", and {quote(nodes)} for the nodes" if nodes else ""
        )
        findings.add("column-choice", message, hint=Hint("to choose, name it, as with ", table_option(sheet=found[0])))
    return _with_header(sheets[found[0]], is_header), _with_header(
        sheets[nodes], partial(_is_node_header, options)
    ) if nodes else None


def _likely_sheets(sheets: Mapping[str, Sheet], table: str, is_header: HeaderTest) -> list[str]:
    """Those with a usual name for that table, else those with a usual header, else all."""
    named = [name for name in sheets if names.simplified(name) in _SHEET_NAMES[table]]
    return named or [name for name, sheet in sheets.items() if _with_header(sheet, is_header).header] or list(sheets)


def _with_header(sheet: Sheet, is_header: HeaderTest) -> Sheet:
    index = next((index for index, row in enumerate(sheet.rows[:100]) if is_header(row.cells)), None)
    if index is None:
        return sheet
    return sheet._replace(above=sheet.rows[:index], header=sheet.rows[index], rows=sheet.rows[index + 1 :])


def _node_sheet(given: SourceLike, options: TableOptions, findings: Findings, file: str) -> Sheet:
    is_header = partial(_is_node_header, options)
    with Source(given, findings, label=file) as source:
        if not source.is_workbook:
            return _text_sheet(source, is_header, options, findings, file)
        from temporal_models.io.workbooks import read_workbook

        sheets = read_workbook(source, findings, file)
    if len(found := _likely_sheets(sheets, NODES, is_header)) != 1:
        message = "the workbook does not show which sheet holds the nodes"
        findings.fail("bad-table", message, Place(file=file), hint='call that sheet "nodes"')
    return _with_header(sheets[found[0]], is_header)


def _refuse_other_format(rows: Sequence[Row], findings: Findings, place: Place) -> None:
    """Some files split into cells as an edge table does, and would give a wrong graph."""
    cells, hint = rows[0].cells, "name the folder that holds it"
    by_networkx = "read it with networkx.{}, and pass the graph to from_networkx"
    if _GRADOOP_LINE.match(";".join(cells)):
        what = "one file of a Gradoop graph"
    elif {"onset", "terminus", "vertex.id"}.issubset(cells):
        what = "networkDynamic's vertex table"
    elif len(rows) == len(cells) > 2 and not cells[0] and cells[1:] == [row.cells[0] for row in rows[1:]]:
        what, hint = "an adjacency matrix", "export the edges as a table, with a row for each"
    elif cells[0].lower() in ("*vertices", "*network"):
        what, hint = "a Pajek file", by_networkx.format("read_pajek")
    elif len(cells) > 3 and cells[2].startswith("{'") and cells[2].endswith("':"):
        what, hint = "networkx's edge list, with its data as dicts", by_networkx.format("read_edgelist")
    else:
        return
    findings.fail("unknown-format", f"this is {what}", place, hint=hint)


def _only_table(folder: Path, stem: str, findings: Findings) -> Path | None:
    found = _find_tables(folder, stem)
    if len(found) > 1:
        message = f"the folder has both {found[0].name} and {found[1].name}"
        findings.fail("unknown-format", message, hint="remove one, or name the file to read")
    return found[0] if found else None


def _find_tables(folder: Path, stem: str) -> list[Path]:
    """The files that could be that table, such as `edges.csv`, `Edges.tsv` or `edges.csv.gz`."""
    return sorted(path for path in folder.iterdir() if _is_table(path.name, stem) and path.is_file())


def _is_table(name: str, stem: str) -> bool:
    suffix = format_suffix(name)
    return suffix in (".csv", ".tsv") and stem + suffix in (name.lower(), name.lower().rpartition(".")[0])
