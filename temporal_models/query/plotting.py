"""Pictures of a graph over time, drawn on figures that pyplot never sees: a timeline of rows, or counts."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from datetime import UTC
from itertools import accumulate, islice
from typing import Any, Final, NamedTuple

from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from temporal_models.diagnostics.text import printable, quote
from temporal_models.model.elements import Edge, Element
from temporal_models.model.graph import TemporalGraph
from temporal_models.operators.activity import to_finite_window
from temporal_models.time.cuts import AFTER, BEFORE, EVERYTHING, NO_END, NO_START, Cut, Cuts, spans
from temporal_models.time.history import History
from temporal_models.time.instants import DAY, EPOCH, FIRST, LAST, SECOND, format_instant
from temporal_models.time.lifetime import ALWAYS, Lifetime, LifetimeLike, cuts_of, holds_after, holds_before
from temporal_models.time.numbers import Number, format_number, subtract
from temporal_models.time.points import Timeline
from temporal_models.time.values import identity

_MARGIN: Final = 0.04
_LARGEST: Final = 10**300
_FINEST: Final = 10**9  # the ratio of a time to the span drawn, beyond which floats would blur neighbours


def visible_cuts(lifetime: Lifetime, window: Lifetime) -> Cuts:
    """The part of a lifetime in a window of one interval. What goes on beyond the window is given no bound."""
    cuts = cuts_of(lifetime & window)
    low, high = cuts_of(window)
    if cuts and low != NO_START and cuts[0] == low and holds_before(lifetime, low):
        cuts = (NO_START, *cuts[1:])
    if cuts and high != NO_END and cuts[-1] == high and holds_after(lifetime, high):
        cuts = (*cuts[:-1], NO_END)
    return cuts


class TimeAxis:
    """Maps times to x. `left` and `right` are where an interval without a bound is drawn to."""

    def __init__(self, cuts: Iterable[Cut], window: Lifetime, timeline: Timeline | None) -> None:
        positions = [cut[0] for each in (cuts, cuts_of(window)) for cut in each if cut not in EVERYTHING]
        first, last = min(positions, default=0), max(positions, default=0)
        span = subtract(last, first)
        self._bounds = first, last
        self._timeline = timeline if positions else None
        self._epoch = float(dates.date2num(EPOCH))  # type: ignore[no-untyped-call]
        self._whole = all(position == int(position) for position in positions)
        self._as_dates = timeline == "calendar" and not 0 < span < SECOND
        self._origin: Number = 0
        if not self._as_dates and (timeline == "calendar" or max(first, -first) > _FINEST * (span or 1)):
            self._origin = first
        if span > _LARGEST:
            raise ValueError("the times are too far apart to draw: choose a window")
        start, end = self._float(first), self._float(last)
        self._margin = (end - start) * _MARGIN or 1.0
        self.left = start - (self._margin if cuts_of(window)[0] == NO_START else 0)
        self.right = end + (self._margin if cuts_of(window)[1] == NO_END else 0)

    def x(self, cut: Cut) -> float:
        return self.left if cut == NO_START else self.right if cut == NO_END else self._float(cut[0])

    def apply(self, axes: Axes) -> None:
        low, high = self.left - self._margin / 2, self.right + self._margin / 2
        if self._timeline is None:
            axes.set_xticks([])
            axes.set_xlabel("the graph has no times to show")
        elif self._as_dates:
            low, high = max(low, self._float(FIRST)), min(high, self._float(LAST - SECOND))
            locator = dates.AutoDateLocator(tz=UTC)  # type: ignore[no-untyped-call]
            locator.intervald[dates.DAILY] = [1, 2, 7, 14]  # every fourth day would put the 29th on top of the 1st
            axes.xaxis.set_major_locator(locator)
            labels = dates.ConciseDateFormatter(locator, tz=UTC, show_offset=False)  # type: ignore[no-untyped-call]
            axes.xaxis.set_major_formatter(labels)
            axes.set_xlabel(
                f"time in UTC, {' to '.join(dict.fromkeys(format_instant(int(each)) for each in self._bounds))}"
            )
        else:
            axes.xaxis.set_major_locator(MaxNLocator(integer=self._whole, steps=[1, 2, 5, 10]))
            axes.ticklabel_format(axis="x", useOffset=False, scilimits=(-6, 11))
            axes.set_xlabel(self._numeric_label())
        axes.set_xlim(low, high)

    def _numeric_label(self) -> str:
        if self._timeline == "calendar":
            return f"microseconds since {format_instant(int(self._origin), dates=False)}"
        return f"time since {format_number(self._origin)}" if self._origin else "time"

    def _float(self, position: Number) -> float:
        return self._epoch + int(position) / DAY if self._as_dates else float(subtract(position, self._origin))


WIDTH: Final = 9.0
COLOURS: Final = {"graph": "#2e7d4f", "node": "#1f5fa8", "edge": "#c2571a", "hyperedge": "#6b4c9a"}
VALUE_COLOURS: Final = ("#cfe3f5", "#fbd5b5", "#cdeac0", "#e4d4f2", "#fbe9a7", "#f7cdd6", "#c5e9e5", "#dedede")
MUTED: Final = "#555555"
AS_TEXT: Final[dict[str, Any]] = {"parse_math": False, "usetex": False}
"""For any text that comes from a graph, where a dollar sign is only a dollar sign."""


def fitted(text: str, length: int) -> str:
    """Printable text that is no longer than `length`. It loses its end."""
    text = printable(text[: length + 1])
    return text if len(text) <= length else f"{text[: length - 1]}…"


def fitted_name(text: str, length: int) -> str:
    """A name that is no longer than `length`. It loses its middle, since ids often differ at the end only."""
    text = printable(text if len(text) <= 2 * length else text[:length] + text[-length:])
    return text if len(text) <= length else f"{text[: length // 2]}…{text[length // 2 + 1 - length :]}"


def tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="x", color="#e6e6e6", linewidth=0.8)
    axes.set_axisbelow(True)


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
    """One row of a timeline."""

    label: str
    kind: str
    """"graph", "node", "edge" or "hyperedge" for a lifetime, and "value" for an attribute."""
    entries: Sequence[tuple[Cuts, Any]]


def rows(graph: TemporalGraph, window: Lifetime, attributes: Collection[str] | None) -> Iterator[Row]:
    """The rows of a timeline: each lifetime, and each attribute that changes or that `attributes` names."""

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
    figure = Figure(figsize=(WIDTH, 1.2 + _ROW_HEIGHT * max(len(shown), 2)), layout="constrained")
    axes = figure.add_subplot()
    colours: dict[Hashable, str] = {}
    used: set[str] = set()
    for y, row in enumerate(shown):
        if row.kind == "value":
            _draw_values(axes, axis, y, row, colours)
        else:
            used |= _draw_lifetime(axes, axis, y, row)
    axes.set_yticks(range(len(shown)), [fitted_name(row.label, _LABEL_LENGTH) for row in shown], **AS_TEXT)
    for label, row in zip(axes.get_yticklabels(), shown, strict=True):
        label.set(color=COLOURS.get(row.kind, MUTED), fontsize=8 if row.kind == "value" else 9.5)
    axes.set_ylim(max(len(shown), 1) - 0.3, -0.7)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    tidy(axes)
    axis.apply(axes)
    key = [Line2D([], [], color=COLOURS[kind], linewidth=2.5, label=kind) for kind in COLOURS if kind in used]
    key += [Line2D([], [], color=MUTED, linestyle="", label=name, **_MARKS[name]) for name in _MARKS if name in used]
    if key:
        figure.legend(handles=key, loc="outside lower center", ncols=len(key), frameon=False, fontsize=8.5)
    return figure


def _labelled(graph: TemporalGraph) -> Iterator[tuple[str, str, Element]]:
    labels = Counter(node.label for node in graph.nodes.values())

    def name(id: str) -> str:
        label = graph.nodes[id].label
        return id if not label else label if labels[label] == 1 else f"{label} {id}"

    def ends(edge: Edge) -> str:
        source, target = (fitted_name(name(id), _LABEL_LENGTH // 2 - 2) for id in (edge.source, edge.target))
        return f"{source} {_ARROWS[edge.direction]} {target}"

    yield from ((name(id), "node", node) for id, node in graph.nodes.items())
    yield from ((ends(edge), "edge", edge) for edge in graph.edges)
    for hyperedge in graph.hyperedges:
        yield hyperedge.id or ", ".join(name(end.node) for end in hyperedge.endpoints), "hyperedge", hyperedge


def _draw_lifetime(axes: Axes, axis: TimeAxis, y: int, row: Row) -> set[str]:
    """Draw the bars and end marks of one row, and return the names of what it drew, for the legend."""
    cuts, colour = row.entries[0][0], COLOURS[row.kind]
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
        palette = VALUE_COLOURS
        colour = colours.setdefault((row.label, identity(value)), palette[len(colours) % len(palette)])
        for start, end in spans(cuts):
            left, right = axis.x(start), axis.x(end)
            boxes.append([(left, top), (right, top), (right, bottom), (left, bottom)])
            fills.append(colour)
            room = int(_CHARACTERS_ACROSS * (right - left) / ((axis.right - axis.left) or 1))
            if left == right and len(row.entries) * len(cuts) < _CHARACTERS_ACROSS // 2:  # a point has no box to fill
                axes.text(left, y, f" {fitted(str(value), 6)}", va="center", fontsize=7.5, **AS_TEXT)
            elif room >= min(len(str(value)), 4):
                text = fitted(str(value), room)
                axes.text((left + right) / 2, y - 0.04, text, ha="center", va="center", fontsize=7.5, **AS_TEXT)
    axes.add_collection(PolyCollection(boxes, facecolors=fills, edgecolors="#8c8c8c", linewidths=0.5))


def draw_counts(graph: TemporalGraph, window: Lifetime, timeline: Timeline | None) -> Figure:
    steps = {"node": _steps(graph.nodes.values(), window), "edge": _steps(graph.edges, window)}
    cuts = [cut for each in steps.values() for cut in each if cut not in EVERYTHING]
    changes = Counter[Cut]() if cuts else _value_changes(graph, window)
    axis = TimeAxis(cuts or changes, window, timeline)
    figure = Figure(figsize=(WIDTH, 4.5), layout="constrained")
    panels = figure.subplots(3 if changes else 2, sharex=True)
    for axes, (kind, alive) in zip(panels, steps.items(), strict=False):
        # A point has two cuts at one place, so it shows as a spike.
        axes.step([*map(axis.x, alive)], [*alive.values()], where="post", color=COLOURS[kind], linewidth=1.3)
        _label_counts(axes, f"live {kind}s", alive.values())
    if changes:
        panels[-1].vlines([*map(axis.x, changes)], 0, [*changes.values()], color=MUTED, linewidth=1.3)
        _label_counts(panels[-1], "values that change", changes.values())
    axis.apply(panels[-1])
    return figure


def _label_counts(axes: Axes, label: str, counts: Iterable[int]) -> None:
    axes.set_ylabel(label)
    axes.set_ylim(0, max(1, *counts) * 1.08)
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter("{x:,.0f}")
    tidy(axes)


def _value_changes(graph: TemporalGraph, window: Lifetime) -> Counter[Cut]:
    """How many attributes gain, lose or change their value at each time."""
    changes: Counter[Cut] = Counter()
    for attributes in (graph.document_attributes, *(element.attributes for _, element in graph.elements())):
        for history in attributes.values():
            cuts = (cut for when, _ in history.items() for cut in visible_cuts(when, window))
            changes.update({(cut[0], BEFORE) for cut in cuts if cut not in EVERYTHING})
    return changes


def _steps(elements: Iterable[Element], window: Lifetime) -> dict[Cut, int]:
    """How many are alive from each cut until the next."""
    changes = Counter({NO_START: 0})
    for element in elements:
        cuts = visible_cuts(element.lifetime, window)
        for start in cuts[::2]:
            changes[start] += 1
        for end in cuts[1::2]:
            changes[end] -= 1
    changes[NO_END] = 0  # nothing ends there: the last count holds to the edge of the picture
    in_order = sorted(changes)
    return dict(zip(in_order, accumulate(changes[cut] for cut in in_order), strict=True))


_READABLE_ROWS: Final = 60
_MOST_ROWS: Final = 500


def draw(
    graph: TemporalGraph, kind: str, when: "LifetimeLike | None", attributes: Collection[str] | None, title: str | None
) -> Figure:
    declared = {each.name for each in graph.declarations}
    if unknown := [name for name in attributes or () if name not in declared]:
        raise ValueError(printable(f"the graph has no attribute {quote(unknown[0])}"))
    window = ALWAYS if when is None else to_finite_window(when).hull()
    timeline = graph.timeline or window.timeline
    most = _MOST_ROWS if kind == "timeline" else _READABLE_ROWS
    shown = []
    if kind != "counts":
        shown = list(islice(rows(graph if when is None else graph.extract(window), window, attributes), most + 1))
    if kind == "timeline" and len(shown) > most:
        raise ValueError(f"a timeline has at most {most} rows: choose a window or a subgraph, or draw the counts")
    as_counts = kind == "counts" or len(shown) > most
    figure = draw_counts(graph, window, timeline) if as_counts else draw_timeline(shown, window, timeline)
    if title:
        figure.suptitle(fitted(title, 90), **AS_TEXT)
    return figure
