"""The number of live nodes and edges over time."""

from collections import Counter
from collections.abc import Iterable
from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from temporal_models.model.elements import Element
from temporal_models.model.graph import TemporalGraph
from temporal_models.query.plotting import style
from temporal_models.query.plotting.axis import TimeAxis, visible_cuts
from temporal_models.time.cuts import BEFORE, EVERYTHING, NO_END, NO_START, Cut
from temporal_models.time.lifetime import Lifetime
from temporal_models.time.points import Timeline


def draw_counts(graph: TemporalGraph, window: Lifetime, timeline: Timeline | None) -> Figure:
    steps = {"node": _steps(graph.nodes.values(), window), "edge": _steps(graph.edges, window)}
    cuts = [cut for each in steps.values() for cut in each if cut not in EVERYTHING]
    changes = Counter[Cut]() if cuts else _value_changes(graph, window)
    axis = TimeAxis(cuts or changes, window, timeline)
    figure = Figure(figsize=(style.WIDTH, 4.5), layout="constrained")
    panels = figure.subplots(3 if changes else 2, sharex=True)
    for axes, (kind, alive) in zip(panels, steps.items(), strict=False):
        # A point has two cuts at one place, so it shows as a spike.
        axes.step([*map(axis.x, alive)], [*alive.values()], where="post", color=style.COLOURS[kind], linewidth=1.3)
        _label_counts(axes, f"live {kind}s", alive.values())
    if changes:
        panels[-1].vlines([*map(axis.x, changes)], 0, [*changes.values()], color=style.MUTED, linewidth=1.3)
        _label_counts(panels[-1], "values that change", changes.values())
    axis.apply(panels[-1])
    return figure


def _label_counts(axes: Axes, label: str, counts: Iterable[int]) -> None:
    axes.set_ylabel(label)
    axes.set_ylim(0, max(1, *counts) * 1.08)
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter("{x:,.0f}")
    style.tidy(axes)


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
