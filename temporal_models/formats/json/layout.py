"""Version 1 of the JSON form: the one table behind the reader, the writer and the JSON Schema.

It is written out, not derived from the models, so that a change to a model cannot change the format unnoticed.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Final, Literal, TypeAlias, get_args

from temporal_models.model.base import Value
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Edge, Foreign, Node, Port
from temporal_models.model.graph import CalendarMapping, Origin, TemporalGraph
from temporal_models.model.groups import Endpoint, Hyperedge, Subgraph
from temporal_models.model.value_types import ValueType
from temporal_models.model.viz import EdgeShape, NodeShape, Viz, VizChange
from temporal_models.time.numbers import INTEGER, SCIENTIFIC

Leaf = Literal[
    "text", "flag", "text_map", "lifetime", "instant", "value", "attributes", "color", "position", "extent"
]  # fmt: skip


@dataclass(frozen=True, eq=False)
class Choice:
    """One of some strings."""

    options: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Many:
    """An array."""

    of: "Shape"


@dataclass(frozen=True, eq=False)
class Record:
    """An object that stands for one model. A field at the model's default is left out."""

    name: str
    model: type[Value]
    about: str
    fields: Mapping[str, "Shape"]
    required: tuple[str, ...] = ()


Shape: TypeAlias = Leaf | Choice | Many | Record

FORMAT: Final = "temporal-models"
VERSION: Final = 1

_TIME: Final = r"[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,6})?)?(Z|[+-][0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,6})?)?)?"
_DAY: Final = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
SPELLINGS: Final = {
    "integer": INTEGER,
    "float": re.compile("nan|inf|-inf"),
    "decimal": SCIENTIFIC,
    "date": re.compile(_DAY),
    "time": re.compile(_TIME),
    "datetime": re.compile(f"{_DAY}[T ]{_TIME}"),
    "markup": re.compile(r"[\s\S]*"),
}
"""The text of each tagged type. Python's own parsers take more, and some of it with loss."""

TIMED: Final = "timed"
"""The one key of an object that stands for values over time."""
OPTIONS_ENFORCED: Final = "options_enforced"
"""False in a declaration whose options some value breaks, as lenient reading allows. It is no field of the model."""

_TEXTS: Final = Many("text")
_DIRECTION: Final = Choice(("directed", "undirected", "mutual"))
_FOREIGN: Final = Record(
    "foreign", Foreign, "XML from other namespaces.", {"attributes": "text_map", "elements": _TEXTS}
)
_ELEMENT: Final[dict[str, Shape]] = {
    "lifetime": "lifetime",
    "transaction_time": "lifetime",
    "attributes": "attributes",
    "description": "text",
    "foreign": _FOREIGN,
}
_MEMBER: Final[dict[str, Shape]] = {"graphs": _TEXTS, "nested": "text"}
_LOOK: Final[dict[str, Shape]] = {
    "color": "color",
    "position": "position",
    "size": "extent",
    "thickness": "extent",
    "shape": Choice(tuple(dict.fromkeys(get_args(NodeShape) + get_args(EdgeShape)))),
    "uri": "text",
}
_CHANGE: Final = Record(
    "viz_change", VizChange, "A look that holds for some time.", {"lifetime": "lifetime", **_LOOK}, ("lifetime",)
)
_VIZ: Final = Record("viz", Viz, "How a node or an edge is drawn.", {**_LOOK, "changes": Many(_CHANGE)})
_PORT: Final = Record(
    "port", Port, "A place on a node where edges may end.", {"name": "text", "parent": "text", **_ELEMENT}, ("name",)
)
_ENDPOINT: Final = Record(
    "endpoint",
    Endpoint,
    "One node's part in a hyperedge.",
    {"id": "text", "node": "text", "port": "text", "type": Choice(("in", "out", "undir")), **_ELEMENT},
    ("node",),
)

GRAPH: Final = Record(
    "graph",
    TemporalGraph,
    "What belongs to the graph as a whole.",
    {
        "id": "text",
        "label": "text",
        "direction": _DIRECTION,
        **_ELEMENT,
        "document_attributes": "attributes",
        "containment_enforced": "flag",
        "unique_edge_ids": "flag",
        "calendar": Record(
            "calendar",
            CalendarMapping,
            "Numeric time t is the origin plus t times the unit, an XML Schema duration.",
            {"origin": "instant", "unit": "text"},
            ("origin", "unit"),
        ),
        "locator": "text",
        "meta": "text_map",
        "origin": Record(
            "origin",
            Origin,
            "What the file that the graph was first read from said about itself.",
            {"format": "text", "settings": "text_map", "foreign": _FOREIGN},
        ),
    },
)
DECLARATION: Final = Record(
    "declaration",
    Attribute,
    "One attribute of one kind of element. Those that are not declared are inferred from their values.",
    {
        "name": "text",
        "domain": Choice(("node", "edge", "graph", "hyperedge", "endpoint", "port", "document")),
        "type": Choice(get_args(ValueType)),
        "default": "value",
        "options": Many("value"),
        OPTIONS_ENFORCED: "flag",
        "lifetime": "lifetime",
        "default_lifetime": "lifetime",
        "description": "text",
        "foreign": _FOREIGN,
        "id": "text",
        "dynamic": "flag",
    },
    ("name", "domain", "type"),
)
NODE: Final = Record(
    "node",
    Node,
    "A node.",
    {
        "id": "text",
        "label": "text",
        **_ELEMENT,
        "parents": _TEXTS,
        "viz": _VIZ,
        "ports": Many(_PORT),
        **_MEMBER,
        "locator": "text",
    },
    ("id",),
)
EDGE: Final = Record(
    "edge",
    Edge,
    "An edge. One without a direction has the graph's.",
    {
        "id": "text",
        "source": "text",
        "target": "text",
        "direction": _DIRECTION,
        "label": "text",
        "kind": "text",
        **_ELEMENT,
        "source_port": "text",
        "target_port": "text",
        "viz": _VIZ,
        **_MEMBER,
    },
    ("source", "target"),
)
LISTS: Final = {
    "declarations": DECLARATION,
    "subgraphs": Record(
        "subgraph",
        Subgraph,
        "A nested graph or a Gradoop graph head. Its members name it in their graphs.",
        {"id": "text", "label": "text", **_ELEMENT, "locator": "text"},
        ("id",),
    ),
    "nodes": NODE,
    "edges": EDGE,
    "hyperedges": Record(
        "hyperedge",
        Hyperedge,
        "An edge between any number of nodes.",
        {"id": "text", **_ELEMENT, "endpoints": Many(_ENDPOINT), **_MEMBER},
    ),
}
"""The arrays at the top of a document, in the order they are written."""
