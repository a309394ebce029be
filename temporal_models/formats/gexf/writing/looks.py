"""The viz elements of a node or an edge."""

from collections.abc import Iterator
from typing import Any

from temporal_models.export.losses import Losses
from temporal_models.formats.gexf.writing.axis import Axis, periods_of
from temporal_models.formats.gexf.writing.versions import TRY_1_2, TRY_GRAPHML, Version
from temporal_models.model.elements import Edge, Node
from temporal_models.model.viz import Look, Viz
from temporal_models.time.lifetime import cuts_of


def viz_elements(owner: Node | Edge, viz: Viz, axis: Axis | None, version: Version, losses: Losses) -> list[Any]:
    bindings = version.bindings
    elements = [make(**fields) for make, fields in _properties(owner, viz, bindings, losses)]
    if viz.changes and not version.is_1_2:
        repair = "the untimed look is written"
        losses.add("loss-field", "viz has no times in GEXF 1.3", owner, hint=TRY_1_2, repair=repair)
        return elements
    for change in viz.changes:
        periods = periods_of(axis, cuts_of(change.lifetime)) if axis else [{}]
        times: dict[str, Any] = periods[0]
        if len(periods) > 1:
            times = {"spells": bindings.Spells(spell=[bindings.Spell(**period) for period in periods])}
        changed = [make(**fields, **times) for make, fields in _properties(owner, change, bindings, losses)]
        if len(changed) != 1 or not times:
            problem = "a change of look in GEXF has one property and some bound"
            repair = "each property is written by itself"
            losses.add("loss-field", problem, owner, hint=TRY_GRAPHML, repair=repair)
        elements += changed
    if not elements and viz == Viz():
        losses.add("loss-field", "GEXF cannot hold an empty viz", owner, hint=TRY_GRAPHML, repair="it is dropped")
    return elements


def _properties(owner: Node | Edge, look: Look, bindings: Any, losses: Losses) -> Iterator[tuple[Any, dict[str, Any]]]:
    if (color := look.color) is not None:
        opacity = None if color.a == 1 else repr(color.a)
        yield bindings.Color, {"r": str(color.r), "g": str(color.g), "b": str(color.b), "a": opacity}
    if look.position is not None:
        yield bindings.Position, dict(zip("xyz", map(repr, look.position), strict=True))
    if look.size is not None:
        yield bindings.Size, {"value": repr(look.size)}
    if look.thickness is not None:
        yield bindings.Thickness, {"value": repr(look.thickness)}
    if look.shape is not None and isinstance(owner, Node):
        yield bindings.NodeShape, {"value": bindings.NodeShapeName(look.shape), "uri": look.uri}
    elif look.shape is not None:
        yield bindings.EdgeShape, {"value": bindings.EdgeShapeName(look.shape)}
    elif look.uri is not None:
        losses.add(
            "loss-field", "a picture in GEXF belongs to a shape", owner, hint=TRY_GRAPHML, repair="it is dropped"
        )
