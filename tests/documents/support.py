"""The root classes of each schema, and xsdata's way to read one."""

from xsdata.formats.dataclass.parsers import XmlParser

import temporal_models as tm
from temporal_models_bindings import gexf_1_1, gexf_1_2, gexf_1_3, graphml_time

ROOTS = {
    "gexf-1.1": (gexf_1_1.Gexf, tm.gexf.Document),
    "gexf-1.2": (gexf_1_2.Gexf, tm.gexf.Document),
    "gexf-1.3": (gexf_1_3.Gexf, tm.gexf.Document),
    "graphml-time": (graphml_time.Graphml, tm.graphml.Document),
}


def by_xsdata(text, root):
    return XmlParser().from_string(text, root)
