"""Writing a graph as the document that a format makes of it."""

from collections.abc import Callable

from temporal_models.diagnostics.findings import Findings
from temporal_models.export.losses import Losses
from temporal_models.export.text import without_characters
from temporal_models.io.target import TargetLike
from temporal_models.model.graph import TemporalGraph
from temporal_models.xml.text import ILLEGAL, IllegalTextError
from temporal_models.xml.writer import write_document


def write_graph(
    graph: TemporalGraph, target: TargetLike, findings: Findings, root_of: Callable[[TemporalGraph, Losses], object]
) -> None:
    """`root_of` gives the root binding, and counts what it cannot hold."""
    try:
        losses = Losses(findings)
        write_document(root_of(graph, losses), target, losses.report)
    except IllegalTextError:  # too rare to search every text for beforehand
        losses = Losses(findings)
        graph = without_characters(graph, ILLEGAL, losses, "XML")
        write_document(root_of(graph, losses), target, losses.report)
