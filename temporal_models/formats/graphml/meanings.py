"""What of GraphML-Time's schema the reader gives a meaning. All else that the schema has is checked and kept."""

from typing import Final

from temporal_models.formats.graphml.timing.notation import DURATION_TYPES, EXTENT, POINT_TYPES, TIME_NAMES
from temporal_models.xml.meanings import Meanings, Read

READ_AS: Final[dict[tuple[str, str], str]] = {}
"""A row for each new enumerated value, such as `("KeyType", "uuid"): "string"`."""

_TEXTS: Final = EXTENT | {
    name for name in TIME_NAMES if name.endswith((".pattern", ".offset", ".unit", ".interval", ".since", ".until"))
}
"""The time attributes that are no flag, count or type. The reader takes them as text, whatever their facets."""


def _timed(attributes: str, children: str = "", converted: str = "", *, keeps_additions: bool = True) -> Read:
    return Read(" ".join([attributes, *_TEXTS]), children, " ".join([converted, *TIME_NAMES - _TEXTS]), keeps_additions)


_XLINK: Final = "{http://www.w3.org/1999/xlink}"
_PARSE: Final = "parse.nodeids parse.edgeids parse.order parse.nodes parse.edges parse.maxindegree parse.maxoutdegree"
MEANINGS: Final = Meanings(
    types={
        "Graphml": _timed("", "desc key graph data", keeps_additions=False),
        "Key": _timed("id for attr.name attr.type attr.description", "desc default", "dynamic"),
        "Default": _timed("", keeps_additions=False),
        "Graph": _timed(f"id edgedefault {_PARSE}", "desc data node edge hyperedge locator"),
        "Node": _timed("id parse.indegree parse.outdegree", "desc data port graph locator"),
        "Port": _timed("name", "desc data port"),
        "Edge": _timed("id source target sourceport targetport", "desc data graph", "directed"),
        "Hyperedge": _timed("id", "desc data endpoint graph"),
        "Endpoint": _timed("id node port type", "desc data"),
        "Data": _timed("key id", converted="time", keeps_additions=False),
        "Locator": _timed(f"{_XLINK}href {_XLINK}type", keeps_additions=False),
        "str": Read(),
    },
    values={
        "KeyDomain": ("all", "graphml", "graph", "node", "edge", "hyperedge", "port", "endpoint"),
        "KeyType": ("boolean", "int", "long", "float", "double", "string"),
        "EdgeDefault": ("directed", "undirected"),
        "EndpointType": ("in", "out", "undir"),
        "PointType": POINT_TYPES,
        "DurationType": DURATION_TYPES,
    },
    read_as=READ_AS,
)
