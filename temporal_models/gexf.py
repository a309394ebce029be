"""The format models of GEXF 1.3, 1.2 and 1.1: one Pydantic model for each element, under `Document`."""

from temporal_models.formats.gexf.models import (
    Attribute,
    Attributes,
    Attvalue,
    Color,
    Document,
    Edge,
    EdgeShape,
    Graph,
    Meta,
    Node,
    NodeShape,
    Parent,
    Position,
    Size,
    Spell,
    Thickness,
)
from temporal_models.xml.element import Run, Verbatim, WrittenRoot
from temporal_models_bindings import gexf_fields
from temporal_models_bindings.gexf_fields import *  # noqa: F403 - the models that a schema has gained

__all__ = [
    "Attribute",
    "Attributes",
    "Attvalue",
    "Color",
    "Document",
    "Edge",
    "EdgeShape",
    "Graph",
    "Meta",
    "Node",
    "NodeShape",
    "Parent",
    "Position",
    "Run",
    "Size",
    "Spell",
    "Thickness",
    "Verbatim",
    "WrittenRoot",
]
__all__ += gexf_fields.__all__
