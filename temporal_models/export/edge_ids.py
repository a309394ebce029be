"""Distinct ids for the edges of a graph in which they may repeat, and the way back."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Final

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph

_SHARED: Final = re.compile(r"tm\.shared\.[0-9]+\.(.*)", re.DOTALL)


def distinct_edge_ids(graph: "TemporalGraph") -> Iterator[str | None]:
    """The id to write for each edge. One that is taken, or looks like ours, becomes `tm.shared.<index>.<id>`."""
    if graph.unique_edge_ids:
        yield from (edge.id for edge in graph.edges)
        return
    seen = set()
    for index, edge in enumerate(graph.edges):
        id = edge.id
        yield f"tm.shared.{index}.{id}" if id is not None and (id in seen or id.startswith("tm.")) else id
        seen.add(id)


def own_edge_id(written: str) -> str:
    """The id that an edge had before `distinct_edge_ids`, in a file which says that ids may repeat."""
    match = _SHARED.fullmatch(written)
    return written if match is None else match[1]
