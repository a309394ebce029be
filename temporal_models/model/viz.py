"""How a node or an edge is drawn."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypedDict, Unpack, get_args

from temporal_models.model.base import Value, construct_unchecked
from temporal_models.time.lifetime import Lifetime, LifetimeLike
from temporal_models.time.points import TimeLike
from temporal_models_bindings.viz_types import Channel, Coordinate, Opacity, Scale
from temporal_models_bindings.viz_types import EdgeShape as EdgeShape
from temporal_models_bindings.viz_types import NodeShape as NodeShape


class Color(NamedTuple):
    """Red, green and blue (`r`, `g`, `b`) from 0 to 255, and the opacity `a` from 0 to 1."""

    r: Channel
    g: Channel
    b: Channel
    a: Opacity = 1.0


class Position(NamedTuple):
    """The coordinates `x`, `y` and `z` at which a node is drawn."""

    x: Coordinate
    y: Coordinate
    z: Coordinate = 0.0


class _LookFields(TypedDict, total=False):
    color: tuple[int, int, int] | tuple[int, int, int, float] | None
    position: tuple[float, float] | tuple[float, float, float] | None
    size: float | None
    thickness: float | None
    shape: NodeShape | EdgeShape | None
    uri: str | None


class Look(Value):
    """The fields that say how something is drawn."""

    color: Color | None = None
    """Red, green and blue from 0 to 255, and opacity from 0 to 1."""
    position: Position | None = None
    """A node's x, y and z."""
    size: Scale | None = None
    """A node's size."""
    thickness: Scale | None = None
    """An edge's thickness."""
    shape: NodeShape | EdgeShape | None = None
    """A node's shape, or the style of an edge's line."""
    uri: str | None = None
    """The picture of a node whose shape is "image"."""

    @classmethod
    def _complete_json_schema(cls, schema: dict[str, Any], is_input: bool) -> None:
        """Pydantic also takes a named tuple as an object of its fields."""
        for name in ("color", "position") if is_input else ():
            schema["properties"][name]["anyOf"].append({"type": "object", "additionalProperties": {"type": "number"}})


class VizChange(Look):
    """A look that holds for some time only, as GEXF 1.2 can say."""

    lifetime: Lifetime
    """When the look holds."""

    if TYPE_CHECKING:

        def __init__(self, *, lifetime: LifetimeLike, **look: Unpack[_LookFields]) -> None: ...


class Viz(Look):
    """How something is drawn. Nodes use color, position, size and shape. Edges use color, thickness and shape."""

    changes: tuple[VizChange, ...] = ()
    """Looks that hold for some time only. Later ones win."""

    if TYPE_CHECKING:

        def __init__(self, *, changes: Iterable[VizChange] = ..., **look: Unpack[_LookFields]) -> None: ...

    def at(self, time: TimeLike) -> "Viz":
        """The look at `time`: these fields, overridden in order by each of the `changes` that holds then."""
        fields = {name: getattr(self, name) for name in Look.model_fields}
        for change in self.changes:
            if time in change.lifetime:
                fields |= {name: value for name in fields if (value := getattr(change, name)) is not None}
        return construct_unchecked(Viz, **fields)


def check_viz(viz: Viz | None, kind: Literal["node", "edge"]) -> Viz | None:
    """Refuse what only the other kind of element can have."""
    shapes = get_args(NodeShape if kind == "node" else EdgeShape)
    for look in () if viz is None else (viz, *viz.changes):
        for name in ("thickness",) if kind == "node" else ("position", "size", "uri"):
            if getattr(look, name) is not None:
                raise ValueError(f"{kind}s have no {name}")
        if look.shape not in (None, *shapes):
            raise ValueError(f'"{look.shape}" is no shape for {kind}s, which have {", ".join(shapes)}')
    return viz
