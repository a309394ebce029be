"""Writing GraphML-Time, which for a graph with no times is plain GraphML."""

from temporal_models.diagnostics.findings import Findings
from temporal_models.formats.graphml.writing.document import document
from temporal_models.io.target import TargetLike
from temporal_models.model.graph import TemporalGraph
from temporal_models.xml.writing import write_graph


def write(graph: TemporalGraph, target: TargetLike, findings: Findings, format: str, options: object) -> None:
    if options is not None:
        raise TypeError("the GraphML writer takes no options")
    write_graph(graph, target, findings, document)
