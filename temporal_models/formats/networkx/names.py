"""The keys of networkx's data dicts that have a meaning of their own, and the shape of `viz`."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Final, Literal, get_args

from temporal_models.model.viz import EdgeShape, Look, NodeShape, Viz

Kind = Literal["graph", "node", "edge"]

TIME_KEYS: Final = ("start", "end", "spells", "slices")
DEFAULTS: Final = {"node": "node_default", "edge": "edge_default"}
ENFORCED: Final = "containment_enforced"
"""Our own addition to the graph's data, present only where it is false."""
RESERVED: Final = {
    "graph": frozenset({*TIME_KEYS, "mode", *DEFAULTS.values(), ENFORCED}),
    "node": frozenset({*TIME_KEYS, "viz", "pid", "parents"}),
    "edge": frozenset({*TIME_KEYS, "viz"}),
}
TEXT_FIELDS: Final = {"graph": {"name": "label"}, "node": {"label": "label"}, "edge": {"id": "id", "label": "label"}}
"""Keys that are a field if they hold a string. With any other value, such as a class number, they are attributes."""
KEY: Final = "networkx_key"
"""The attribute for a multigraph's keys, as networkx calls it in GEXF."""


def keys_matter(edges: Iterable[tuple[Hashable, Hashable, object]]) -> bool:
    """Whether some key, given between its edge's ends and id, is neither that id nor what networkx would count."""
    counts: dict[Hashable, int] = {}
    for ends, key, id in edges:
        position = counts[ends] = counts.get(ends, -1) + 1
        if key != id and not (type(key) is int and key == position):
            return True
    return False


def viz_data(viz: Viz) -> dict[str, Any]:
    """The look without its changes. The shape of an image is the image's address."""
    data = {name: value for name in Look.model_fields if (value := getattr(viz, name)) is not None}
    uri = data.pop("uri", None)
    if viz.shape == "image" and uri is not None and not _is_shape(uri):
        data["shape"] = uri
    return data | {name: data[name]._asdict() for name in ("color", "position") if name in data}


def viz_of(data: object) -> Viz:
    """The inverse of `viz_data`, or a `ValueError`."""
    if not isinstance(data, Mapping):
        raise ValueError("it is not a dict")
    fields = {
        name: {key: part for key, part in value.items() if part is not None} if isinstance(value, Mapping) else value
        for name, value in data.items()
    }
    if isinstance(shape := fields.get("shape"), str) and not _is_shape(shape):
        fields |= {"shape": "image", "uri": shape}
    return Viz.model_validate(fields)


def _is_shape(text: str) -> bool:
    return text in get_args(NodeShape) or text in get_args(EdgeShape)
