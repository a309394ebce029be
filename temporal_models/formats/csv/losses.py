"""What a graph has that tables have no place for."""

from typing import Final

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote
from temporal_models.export.losses import Losses
from temporal_models.model.base import defaults_of
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Element
from temporal_models.model.graph import TemporalGraph
from temporal_models.time.lifetime import ALWAYS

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
_ADD_NODES: Final = 'add the node table with the option nodes, or write a folder with format="csv", or allow the loss'


def count_losses(graph: TemporalGraph, has_node_table: bool, losses: Losses, findings: Findings) -> None:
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
