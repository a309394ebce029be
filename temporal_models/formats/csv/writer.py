"""Writing an edge table, and a node table where there is a place for one."""

import codecs
import os
import re
from pathlib import Path
from typing import Final

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.hints import ALLOW_LOSS, Hint, Wording
from temporal_models.diagnostics.text import quote
from temporal_models.export.losses import Losses
from temporal_models.export.rows import count_values_outside
from temporal_models.export.times import contained, without_recurrence
from temporal_models.formats.csv.columns import Columns, GraphColumns
from temporal_models.formats.csv.reader import EDGES, NODES
from temporal_models.io.delimited import quoted_cell
from temporal_models.io.source import COMPRESSED_SUFFIXES, format_suffix
from temporal_models.io.target import TargetLike, write_files, write_folder
from temporal_models.model.base import defaults_of
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Element
from temporal_models.model.graph import TemporalGraph, lifetimes_in
from temporal_models.tables.edge_list.options import table_options
from temporal_models.time.lifetime import ALWAYS

# A spreadsheet may split at any of these, whichever the file uses.
_NEEDS_QUOTES = re.compile(r'[",;\t|\r\n\x1a]')
_DELIMITERS = (",", ";", "\t", "|")
_FIELDS: Final = {
    "transaction_time": ("loss-transaction-time", "transaction time"),
    "description": ("loss-field", "a description"),
    "foreign": ("loss-field", "foreign XML"),
    "viz": ("loss-field", "viz"),
    "parents": ("loss-structure", "a hierarchy"),
    "ports": ("loss-structure", "ports"),
    "locator": ("loss-structure", "a locator"),
    "hyperedges": ("loss-structure", "hyperedges"),
    "subgraphs": ("loss-structure", "subgraphs"),
    "calendar": ("loss-field", "a mapping to the calendar"),
    "document_attributes": ("loss-value", "the document's own attributes"),
}
_GRAPH_FIELDS: Final = {
    "label": ("loss-field", "the graph's own label"),
    "lifetime": ("loss-field", "the graph's own lifetime"),
    "attributes": ("loss-value", "the graph's own attributes"),
}
_DECLARED_PARTS: Final = ("default", "options", "lifetime", "default_lifetime", "description", "foreign")
_ADD_NODES: Final = Hint(
    *("add the node table with ", Wording("TableOptions(nodes=...)", "--nodes-out")),
    *(", or write a folder with ", Wording('format="csv"', "--to csv"), ", or use ", ALLOW_LOSS),
)


def write(graph: TemporalGraph, target: TargetLike, findings: Findings, format: str, options: object) -> None:
    """Write the edge table. A folder, or a path with no extension, gets `edges.csv` and `nodes.csv`."""
    chosen = table_options(options)
    path = Path(target) if isinstance(target, str | os.PathLike) else None
    is_folder = path is not None and chosen.nodes is None and _is_folder(path)
    delimiter = chosen.delimiter or ("\t" if path is not None and format_suffix(path) == ".tsv" else ",")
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
    _count_losses(graph, with_nodes, losses, findings)
    if any(lifetime.is_recurrent for lifetime in lifetimes_in(graph)):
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
    return path.is_dir() or not (path.exists() or format_suffix(path) or path.suffix.lower() in COMPRESSED_SUFFIXES)


def _encoded(columns: Columns, delimiter: str) -> bytes:
    quoted = ([quoted_cell(cell) if _NEEDS_QUOTES.search(cell) else cell for cell in column] for column in columns)
    header, *lines = map(delimiter.join, zip(*quoted, strict=True))
    taken = set(lines)
    while header in taken:  # the reader skips a row that repeats the header, and ignores this mark in a name
        header = f"_{header}"
    text = "\r\n".join([header, *lines, ""])
    # Without the mark, Excel reads anything beyond ASCII in the machine's code page.
    return text.encode() if text.isascii() else codecs.BOM_UTF8 + text.encode()


def _count_losses(graph: TemporalGraph, has_node_table: bool, losses: Losses, findings: Findings) -> None:
    _count_fields(graph, _FIELDS | _GRAPH_FIELDS, losses)
    for element in (*graph.nodes.values(), *graph.edges):
        _count_fields(element, _FIELDS, losses)
    for declared in graph.declarations:
        _count_declaration(declared, graph, losses)
    if not has_node_table:
        _count_nodes(graph, losses)
    if not graph.containment_enforced:
        message = "a table has no place for containment_enforced=False, so the graph reads back with True"
        findings.add("metadata-dropped", message)
    if graph.meta:
        findings.add("metadata-dropped", f"a table has no place for metadata, such as {quote(next(iter(graph.meta)))}")


def _count_fields(element: Element, fields: dict[str, tuple[str, str]], losses: Losses) -> None:
    held, defaults = element.__dict__, defaults_of(type(element))
    for name, (code, what) in fields.items():
        if name in held and held[name] is not defaults[name] and held[name] != defaults[name]:
            losses.add(code, f"a table has no place for {what}", element, repair="it is dropped")


def _count_declaration(declared: Attribute, graph: TemporalGraph, losses: Losses) -> None:
    name, defaults = f"attribute {quote(declared.name)}", defaults_of(Attribute)
    if declared.domain not in ("node", "edge"):
        used = {"graph": graph.attributes, "document": graph.document_attributes}.get(declared.domain, ())
        if declared.name not in used:
            losses.add("loss-declaration", "a table declares attributes of nodes and edges only", name)
        return
    for part in _DECLARED_PARTS:
        if getattr(declared, part) != defaults[part]:
            repair = "it is written out as values" if part == "default" else None
            losses.add("loss-declaration", f"a header cannot state an attribute's {part}", name, repair=repair)


def _count_nodes(graph: TemporalGraph, losses: Losses) -> None:
    def lose(code: str, what: str, example: Element | str) -> None:
        losses.add(code, f"an edge table has no place for {what}", example, hint=_ADD_NODES, repair="it is dropped")

    joined = {id for edge in graph.edges for id in (edge.source, edge.target)}
    for node in graph.nodes.values():
        if node.id not in joined:
            lose("loss-structure", "a node without edges", node)
        if node.label is not None:
            lose("loss-field", "a node's label", node)
        if node.lifetime != ALWAYS:
            lose("loss-field", "a node's lifetime", node)
    for name in graph.declared("node"):
        lose("loss-value", "an attribute of nodes", f"attribute {quote(name)}")
