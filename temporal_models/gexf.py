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
from temporal_models.xml.element import Run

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
]
