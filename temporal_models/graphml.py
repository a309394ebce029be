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
from temporal_models.xml.element import Run, Verbatim, WrittenRoot
from temporal_models_bindings import graphml_fields
from temporal_models_bindings.graphml_fields import *  # noqa: F403 - the models that a schema has gained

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
    "Verbatim",
    "WrittenRoot",
]
__all__ += graphml_fields.__all__
