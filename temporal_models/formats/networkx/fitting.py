"""What of a graph has no place in networkx, apart from times."""

from collections.abc import Callable, Iterable, Sequence
from typing import Final

from temporal_models.diagnostics.text import quote
from temporal_models.export.losses import Losses
from temporal_models.export.survey import Column
from temporal_models.formats.networkx.looks import viz_data, viz_of
from temporal_models.model.base import construct_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Element
from temporal_models.model.graph import TemporalGraph
from temporal_models.model.value_types import infer_type
from temporal_models.model.viz import Viz
from temporal_models.time.lifetime import ALWAYS, Lifetime

_NO_PLACE: Final = {
    "ports": ("loss-structure", "ports"),
    "nested": ("loss-structure", "graphs inside nodes or edges"),
    "locator": ("loss-structure", "locators"),
    "foreign": ("loss-field", "place for foreign XML"),
}
_NO_WAY_BACK: Final = {
    "transaction_time": ("loss-transaction-time", "transaction time"),
    "kind": ("loss-field", "edge kinds"),
    "description": ("loss-field", "descriptions"),
    "calendar": ("loss-field", "mapping from numbers to the calendar"),
}
"""A static graph has no times to lose, and takes a kind or a description as plain data."""


def count_fields(elements: Iterable[Element], losses: Losses, *, static: bool) -> None:
    missing = _NO_PLACE if static else _NO_PLACE | _NO_WAY_BACK
    for element in elements:
        fields = element.__dict__
        for name, (code, what) in missing.items():
            if (value := fields.get(name)) is not None and not (type(value) is tuple and not value):
                losses.add(code, f"networkx has no {what}", element)
        viz: Viz | None = fields.get("viz")
        if viz is not None and not static and (viz.changes or (viz.uri is not None and viz_of(viz_data(viz)) != viz)):
            losses.add("loss-field", "networkx has no timed viz, and a uri only for an image", element)


def count_parts(graph: TemporalGraph, losses: Losses, alive: Callable[[Lifetime], bool]) -> None:
    """`alive` tells the lifetimes that matter."""
    for what, parts in (("hyperedges", graph.hyperedges), ("subgraphs", graph.subgraphs)):
        for part in parts:
            if alive(part.lifetime):
                losses.add("loss-structure", f"networkx has no {what}", part)
    for name, history in graph.document_attributes.items():
        if alive(history.lifetime):
            losses.add(
                "loss-value", "networkx has no place for data on a document", quote(name), repair="it is dropped"
            )


def has_default(declared: Attribute) -> bool:
    """Whether it has a default that networkx can hold."""
    is_timeless = all(
        not each.is_recurrent and each == ALWAYS for each in (declared.lifetime, declared.default_lifetime)
    )
    return declared.default is not None and declared.domain in ("node", "edge") and is_timeless


def count_declarations(columns: Sequence[Column], losses: Losses) -> None:
    """Networkx keeps a default, and the rest of a declaration must follow from the values."""
    for column in columns:
        declared = column.declaration
        if declared.domain not in ("graph", "node", "edge"):
            continue
        default = declared.default if has_default(declared) else None
        inferred = construct_unchecked(
            Attribute, name=declared.name, domain=declared.domain, type=infer_type(column.values()), default=default
        )
        if not column.owners and default is None:
            losses.add("loss-declaration", "networkx cannot declare an attribute that has no values", column.name)
        elif inferred != declared:
            problem = "of a declaration, networkx keeps only a timeless default and the type that the values show"
            losses.add("loss-declaration", problem, column.name)
