"""One row for each element's lifetime, and one for each of its attributes that changes."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from typing import Any, Final, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from temporal_models.model.elements import Edge, Element
from temporal_models.model.graph import TemporalGraph
from temporal_models.query.plotting import style
from temporal_models.query.plotting.axis import TimeAxis, visible_cuts
from temporal_models.time.cuts import AFTER, BEFORE, NO_END, NO_START, Cut, Cuts, spans
from temporal_models.time.history import History
from temporal_models.time.lifetime import ALWAYS, Lifetime
from temporal_models.time.points import Timeline
from temporal_models.time.values import identity

_ROW_HEIGHT: Final = 0.27
_LABEL_LENGTH: Final = 34
_CHARACTERS_ACROSS: Final = 95
_MARKS: Final[dict[str, dict[str, Any]]] = {
    "bound included": {"marker": "o"},
    "bound excluded": {"marker": "o", "markerfacecolor": "white"},
    "since earlier": {"marker": "<"},
    "goes on": {"marker": ">"},
}
_ARROWS: Final = {"directed": "→", "undirected": "—", "mutual": "↔"}


class Row(NamedTuple):
    label: str
    kind: str
    """"graph", "node", "edge" or "hyperedge" for a lifetime, and "value" for an attribute."""
    entries: Sequence[tuple[Cuts, Any]]


def rows(graph: TemporalGraph, window: Lifetime, attributes: Collection[str] | None) -> Iterator[Row]:
    def values(histories: Mapping[str, History[Any]], owner: Lifetime) -> Iterator[Row]:
        for name, history in histories.items():
            changes = len(history) > 1 or history.items()[0][0] != owner
            if changes if attributes is None else name in attributes:
                yield Row(name, "value", [(visible_cuts(when, window), value) for when, value in history.items()])

    if own := [*values(graph.document_attributes, ALWAYS), *values(graph.attributes, graph.lifetime)]:
        yield Row(graph.label or graph.id or "graph", "graph", [(visible_cuts(graph.lifetime, window), None)])
        yield from own
    for label, kind, element in _labelled(graph):
        yield Row(label, kind, [(visible_cuts(element.lifetime, window), None)])
        yield from values(element.attributes, element.lifetime)


def draw_timeline(shown: Sequence[Row], window: Lifetime, timeline: Timeline | None) -> Figure:
    axis = TimeAxis((cut for row in shown for cuts, _ in row.entries for cut in cuts), window, timeline)
    figure = Figure(figsize=(style.WIDTH, 1.2 + _ROW_HEIGHT * max(len(shown), 2)), layout="constrained")
    axes = figure.add_subplot()
    colours: dict[Hashable, str] = {}
    used: set[str] = set()
    for y, row in enumerate(shown):
        if row.kind == "value":
            _draw_values(axes, axis, y, row, colours)
        else:
            used |= _draw_lifetime(axes, axis, y, row)
    axes.set_yticks(range(len(shown)), [style.fitted_name(row.label, _LABEL_LENGTH) for row in shown], **style.AS_TEXT)
    for label, row in zip(axes.get_yticklabels(), shown, strict=True):
        label.set(color=style.COLOURS.get(row.kind, style.MUTED), fontsize=8 if row.kind == "value" else 9.5)
    axes.set_ylim(max(len(shown), 1) - 0.3, -0.7)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    style.tidy(axes)
    axis.apply(axes)
    key = [
        Line2D([], [], color=style.COLOURS[kind], linewidth=2.5, label=kind) for kind in style.COLOURS if kind in used
    ]
    key += [
        Line2D([], [], color=style.MUTED, linestyle="", label=name, **_MARKS[name]) for name in _MARKS if name in used
    ]
    if key:
        figure.legend(handles=key, loc="outside lower center", ncols=len(key), frameon=False, fontsize=8.5)
    return figure


def _labelled(graph: TemporalGraph) -> Iterator[tuple[str, str, Element]]:
    labels = Counter(node.label for node in graph.nodes.values())

    def name(id: str) -> str:
        label = graph.nodes[id].label
        return id if not label else label if labels[label] == 1 else f"{label} {id}"

    def ends(edge: Edge) -> str:
        source, target = (style.fitted_name(name(id), _LABEL_LENGTH // 2 - 2) for id in (edge.source, edge.target))
        return f"{source} {_ARROWS[edge.direction]} {target}"

    yield from ((name(id), "node", node) for id, node in graph.nodes.items())
    yield from ((ends(edge), "edge", edge) for edge in graph.edges)
    for hyperedge in graph.hyperedges:
        yield hyperedge.id or ", ".join(name(end.node) for end in hyperedge.endpoints), "hyperedge", hyperedge


def _draw_lifetime(axes: Axes, axis: TimeAxis, y: int, row: Row) -> set[str]:
    """Returns the names of what it drew, for the key."""
    cuts, colour = row.entries[0][0], style.COLOURS[row.kind]
    xs = [axis.x(cut) for cut in cuts]
    axes.hlines([y] * (len(xs) // 2), xs[::2], xs[1::2], color=colour, linewidth=2.5)
    marks: dict[str, list[float]] = {}
    for index, cut in enumerate(cuts):
        marks.setdefault(_mark(cut, is_end=bool(index & 1)), []).append(xs[index])
    for name, at in marks.items():
        axes.plot(at, [y] * len(at), color=colour, linestyle="", markeredgewidth=1.4, label=name, **_MARKS[name])
    return {row.kind, *marks}


def _mark(cut: Cut, *, is_end: bool) -> str:
    if cut in (NO_START, NO_END):
        return "goes on" if is_end else "since earlier"
    return "bound included" if cut[1] == (AFTER if is_end else BEFORE) else "bound excluded"


def _draw_values(axes: Axes, axis: TimeAxis, y: int, row: Row, colours: dict[Hashable, str]) -> None:
    top, bottom = y - 0.42, y + 0.3
    boxes, fills = [], []
    for cuts, value in row.entries:
        palette = style.VALUE_COLOURS
        colour = colours.setdefault((row.label, identity(value)), palette[len(colours) % len(palette)])
        for start, end in spans(cuts):
            left, right = axis.x(start), axis.x(end)
            boxes.append([(left, top), (right, top), (right, bottom), (left, bottom)])
            fills.append(colour)
            room = int(_CHARACTERS_ACROSS * (right - left) / ((axis.right - axis.left) or 1))
            if left == right and len(row.entries) * len(cuts) < _CHARACTERS_ACROSS // 2:  # a point has no box to fill
                axes.text(left, y, f" {style.fitted(str(value), 6)}", va="center", fontsize=7.5, **style.AS_TEXT)
            elif room >= min(len(str(value)), 4):
                text = style.fitted(str(value), room)
                axes.text((left + right) / 2, y - 0.04, text, ha="center", va="center", fontsize=7.5, **style.AS_TEXT)
    axes.add_collection(PolyCollection(boxes, facecolors=fills, edgecolors="#8c8c8c", linewidths=0.5))
