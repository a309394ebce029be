"""The format models of GraphML-Time: one Pydantic model for each element, under `Document`."""

from temporal_models.formats.graphml.models import (
    Data,
    Default,
    Document,
    Edge,
    Endpoint,
    Graph,
    Hyperedge,
    Key,
    Locator,
    Node,
    Port,
)
from temporal_models.xml.element import Run

__all__ = [
    "Data",
    "Default",
    "Document",
    "Edge",
    "Endpoint",
    "Graph",
    "Hyperedge",
    "Key",
    "Locator",
    "Node",
    "Port",
    "Run",
]
