"""What GEXF has no place for, apart from types and bounds."""

from typing import Final

from temporal_models.export.losses import Losses
from temporal_models.export.survey import Survey
from temporal_models.export.times import contained, count_transaction_time, without_recurrence
from temporal_models.formats.gexf.conventions import is_noted
from temporal_models.formats.gexf.writing.versions import TRY_1_3, TRY_GRAPHML, Version
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Element
from temporal_models.model.graph import TemporalGraph
from temporal_models.time.lifetime import cuts_of

_MISSING_FIELDS: Final[tuple[tuple[Domain, str, str, str], ...]] = (
    ("node", "ports", "loss-structure", "ports"),
    ("node", "locator", "loss-structure", "locators"),
    ("node", "description", "loss-field", "descriptions on nodes or edges"),
    ("edge", "description", "loss-field", "descriptions on nodes or edges"),
)


def fitted(graph: TemporalGraph, version: Version, losses: Losses) -> Survey:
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


def unused_declarations(survey: Survey) -> tuple[Attribute, ...]:
    """Those for kinds of element that GEXF lacks, which hold no data. yEd writes them."""
    return tuple(column.declaration for column in survey.columns if is_noted(column.declaration) and not column.owners)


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
        hint = 'convert the graph to calendar time, write "graphml", or allow the loss'
        problem = "GEXF cannot map numeric time to the calendar"
        losses.add("loss-timeline", problem, graph, hint=hint, repair="the numbers are written")
    unused = set(unused_declarations(survey))
    for column in survey.columns:
        if column.declaration.domain not in ("node", "edge") and column.declaration not in unused:
            lose("loss-value", "attributes but those of nodes and edges", column.name)
    for edge in survey.having("edge", "kind") if version.is_1_2 else ():
        losses.add("loss-field", "GEXF 1.2 has no kinds of edge", edge, hint=TRY_1_3, repair="they are dropped")
