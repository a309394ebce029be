"""The root classes of each schema, and two ways to read a binding."""

from xsdata.formats.dataclass.parsers import XmlParser

import temporal_models as tm
from temporal_models.diagnostics.findings import Findings
from temporal_models.io.source import Source
from temporal_models.xml.binding_reader import read_binding
from temporal_models.xml.grammar import root_rule
from temporal_models.xml.structure import Vocabulary
from temporal_models_bindings import gexf_1_1, gexf_1_2, gexf_1_3, graphml_time

ROOTS = {
    "gexf-1.1": (gexf_1_1.Gexf, tm.gexf.Document),
    "gexf-1.2": (gexf_1_2.Gexf, tm.gexf.Document),
    "gexf-1.3": (gexf_1_3.Gexf, tm.gexf.Document),
    "graphml-time": (graphml_time.Graphml, tm.graphml.Document),
}


def by_xsdata(text, root):
    return XmlParser().from_string(text, root)


def by_our_reader(text, root):
    """The binding, read with no dialects, and the codes of what the walk found."""
    findings = Findings()
    with Source(text.encode(), findings) as source:
        binding = read_binding(source, findings, lambda *start: Vocabulary(root_rule(root), findings))
    return binding, set(findings.report().counts)
