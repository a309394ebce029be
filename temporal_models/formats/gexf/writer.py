"""Writing GEXF 1.3 and 1.2."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.hints import Hint, Wording, write_as
from temporal_models.export.losses import Losses
from temporal_models.export.survey import Column, Survey, root_foreign
from temporal_models.export.times import contained, count_transaction_time, without_recurrence
from temporal_models.formats.gexf import conventions
from temporal_models.formats.gexf.writing import gephi
from temporal_models.formats.gexf.writing.axis import Axis, choose_axis, periods_of, written_lifetimes
from temporal_models.formats.gexf.writing.columns import Declared, declare
from temporal_models.formats.gexf.writing.elements import ElementWriter, declaration_blocks, names_every_edge
from temporal_models.formats.gexf.writing.versions import (
    GEXF_1_3,
    TRY_1_3,
    TRY_GRAPHML,
    Version,
    holds_foreign,
    native_foreign,
)
from temporal_models.io.target import TargetLike
from temporal_models.model.declarations import Domain
from temporal_models.model.elements import Element
from temporal_models.model.graph import TemporalGraph
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import ALWAYS, cuts_of
from temporal_models.xml.writer import write_graph

_MISSING_FIELDS: Final[tuple[tuple[Domain, str, str, str], ...]] = (
    ("node", "ports", "loss-structure", "ports"),
    ("node", "locator", "loss-structure", "locators"),
    ("node", "description", "loss-field", "descriptions on nodes or edges"),
    ("edge", "description", "loss-field", "descriptions on nodes or edges"),
)
_META_ELEMENTS: Final = ("creator", "keywords", "description")
_MODIFIED: Final = "lastmodifieddate"
_SMALL_INTEGER: Final = re.compile(r"0|-?[1-9][0-9]{0,8}")


def write(graph: TemporalGraph, target: TargetLike, findings: Findings, format: str, options: object) -> None:
    """Write the version that `format` names."""
    if options is not None:
        raise TypeError("the GEXF writer takes no options")
    version = GEXF_1_3 if format == "gexf" else Version(format.removeprefix("gexf-"))
    write_graph(graph, target, findings, lambda graph, losses: document(graph, version, losses))


def document(graph: TemporalGraph, version: Version, losses: Losses) -> object:
    """The root binding. Its nodes and edges are made as they are written."""
    survey = _fitted(graph, version, losses)
    graph, bindings = survey.graph, version.bindings
    declared = declare(survey, version, losses)
    lifetimes = written_lifetimes(survey, declared, version)
    axis = choose_axis(survey, declared, lifetimes, version, losses)

    if axis is not None:
        gephi.warn_of_times(survey, lifetimes, axis, version, losses)
    gephi.warn_of_structure(survey, version, losses)
    for each in declared:
        gephi.warn_of_values(survey, each, axis, version, losses)
    if root_foreign(graph) is not None:
        losses.add("metadata-dropped", "foreign XML on the root is not written to GEXF", "the document")

    directions = set(survey.field("edge", "direction")) or {graph.direction}
    elements = ElementWriter(declared, axis, version, losses)
    blocks = list(declaration_blocks(declared, axis, version, losses))
    nodes = bindings.Nodes(node=elements.nodes(graph.nodes.values()) if graph.nodes else [])
    edges = bindings.Edges(edge=elements.edges(survey, states_direction=len(directions) > 1) if graph.edges else [])
    other_attributes, others = native_foreign(graph.foreign, version)
    fields = _time_settings(graph, axis, version)
    if version.is_1_2:
        fields |= {"content": [*blocks, nodes, edges, *others], "other_attributes": other_attributes}
    else:
        fields |= {"attributes": blocks, "nodes": nodes, "edges": edges}
    if len(directions) == 1:
        fields["defaultedgetype"] = bindings.EdgeType(*directions)
    if _has_integer_ids(survey, version):
        fields["idtype"] = bindings.IdType("integer")
    meta = {name: text for name, text in graph.meta.items() if name in _META_ELEMENTS or _is_modified(name, text)}
    root = bindings.Gexf(
        version=bindings.Version(version.number),
        variant=_variant(
            survey, declared, version, {name: text for name, text in graph.meta.items() if name not in meta}
        ),
        meta=_metadata(meta, bindings) if meta else None,
        graph=bindings.Graph(**fields),
    )
    for binding in (root, root.graph):
        version.additions.restore(binding, graph.foreign, graph, losses)
    return root


def _fitted(graph: TemporalGraph, version: Version, losses: Losses) -> Survey:
    """A survey of the nearest graph whose lifetimes GEXF can list, once all that is left out has been counted."""
    survey = Survey(graph)
    _count_missing(survey, version, losses)
    graph = contained(graph, losses, "GEXF")
    if survey.has_recurrence():
        graph = without_recurrence(graph, losses, "GEXF cannot list an endless or very long recurrence")
    if len(cuts_of(graph.lifetime)) > 2:
        problem, repair = "a GEXF graph lives for one interval", "its span is written; nodes and edges keep their gaps"
        losses.add("loss-bound", problem, graph, graph.lifetime.__str__, hint=TRY_GRAPHML, repair=repair)
    return survey if graph is survey.graph else Survey(graph)


def _count_missing(survey: Survey, version: Version, losses: Losses) -> None:
    graph = survey.graph

    def lose(code: str, what: str, example: Element | str) -> None:
        losses.add(code, f"GEXF has no {what}", example, hint=TRY_GRAPHML, repair="they are dropped")

    count_transaction_time(survey, losses, "GEXF")
    for domain, field, code, what in _MISSING_FIELDS:
        for element in survey.having(domain, field):
            lose(code, what, element)
    for hyperedge in graph.hyperedges:
        lose("loss-structure", "hyperedges", hyperedge)
    for subgraph in graph.subgraphs:
        losses.add("loss-structure", "GEXF has no subgraphs", subgraph, repair="they are dropped; their members stay")
    if graph.locator is not None:
        lose("loss-structure", "locators", graph)
    if graph.calendar is not None:
        hint = Hint("convert with ", Wording("to_calendar()", "--timeline calendar"), ", ", write_as("graphml"))
        problem = "GEXF cannot map numeric time to the calendar"
        losses.add("loss-timeline", problem, graph, hint=hint, repair="the numbers are written")
    for column in survey.columns:
        if column.declaration.domain not in ("node", "edge", "document") and not _is_only_on(graph, column):
            lose("loss-value", "attributes on subgraphs, ports or hyperedges", column.name)
    for edge in survey.having("edge", "kind") if version.is_1_2 else ():
        losses.add("loss-field", "GEXF 1.2 has no kinds of edge", edge, hint=TRY_1_3, repair="they are dropped")


def _is_only_on(graph: TemporalGraph, column: Column) -> bool:
    return len(column.owners) <= (column.declaration.domain == "graph" and column.declaration.name in graph.attributes)


def _time_settings(graph: TemporalGraph, axis: Axis | None, version: Version) -> dict[str, Any]:
    bindings = version.bindings
    if axis is None:
        return {"mode": bindings.GraphMode("static")}
    fields = {"mode": bindings.GraphMode("dynamic"), "timeformat": bindings.TimeFormat(axis.format)}
    if not version.is_1_2:
        fields["timerepresentation"] = bindings.TimeRepresentation("timestamp" if axis.timestamps else "interval")
        fields["timezone"] = axis.zone_name if axis.format in ("date", "dateTime") else None
    return (
        fields
        if _is_noted_as_never_alive(graph, version)
        else fields | periods_of(axis, cuts_of(graph.lifetime.hull()))[0]
    )


def _is_noted_as_never_alive(graph: TemporalGraph, version: Version) -> bool:
    """Whether only a note can say that the graph is never alive, since 1.3 has no empty interval."""
    return not (version.is_1_2 or graph.lifetime)


def _has_integer_ids(survey: Survey, version: Version) -> bool:
    """Whether the source declared its ids to be integers, and they still are."""
    graph = survey.graph
    if graph.origin is None or graph.origin.settings.get("idtype") != "integer" or not graph.unique_edge_ids:
        return False
    names_all = names_every_edge(survey, version)
    ids = [*graph.nodes, *(edge.id or "" for edge in graph.edges if names_all)]
    return all(map(_SMALL_INTEGER.fullmatch, ids))


def _is_modified(name: str, text: str) -> bool:
    try:
        return name == _MODIFIED and date.fromisoformat(text).isoformat() == text
    except ValueError:
        return False


def _metadata(meta: Mapping[str, str], bindings: Any) -> object:
    content = [getattr(bindings, name.capitalize())(value=meta[name]) for name in _META_ELEMENTS if name in meta]
    return bindings.Metadata(content=content, lastmodifieddate=meta.get(_MODIFIED))


def _variant(
    survey: Survey, declared: Sequence[Declared], version: Version, other_meta: Mapping[str, str]
) -> str | None:
    """Our notes of what GEXF has no field for, or else the source's own variant."""
    graph = survey.graph
    fields = {name: getattr(graph, name) for name in conventions.GRAPH_FIELDS} | {
        "meta": FrozenMap(other_meta),
        "never_alive": _is_noted_as_never_alive(graph, version),
        "foreign": None if holds_foreign(graph.foreign, version) else graph.foreign,
        "attributes": FrozenMap({name: _untimed(each, graph) for name, each in graph.attributes.items()}),
        "document_attributes": graph.document_attributes,
        "declarations": tuple(filter(conventions.is_noted, graph.declarations)),
        "columns": tuple(filter(None, map(Declared.note, declared))),
    }
    given = graph.origin.settings.get("variant") if graph.origin else None
    is_foreign = given is not None and not given.startswith(conventions.VARIANT_PREFIX)
    return conventions.write_variant(fields) or (given if is_foreign else None)


def _untimed(history: History[Any], graph: TemporalGraph) -> History[Any]:
    """The history without its time, if its value lasts as long as the graph."""
    (lifetime, value), *_ = history.items()
    return from_entries(((ALWAYS, value),)) if lifetime == graph.lifetime else history
