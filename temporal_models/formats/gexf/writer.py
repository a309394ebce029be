"""Writing GEXF 1.3 and 1.2."""

from temporal_models.diagnostics.findings import Findings
from temporal_models.formats.gexf.writing.document import document
from temporal_models.formats.gexf.writing.versions import GEXF_1_2, GEXF_1_3
from temporal_models.io.target import TargetLike
from temporal_models.model.graph import TemporalGraph
from temporal_models.xml.writing import write_graph


def write(graph: TemporalGraph, target: TargetLike, findings: Findings, format: str, options: object) -> None:
    if options is not None:
        raise TypeError("the GEXF writer takes no options")
    version = GEXF_1_2 if format == "gexf-1.2" else GEXF_1_3
    write_graph(graph, target, findings, lambda graph, losses: document(graph, version, losses))
