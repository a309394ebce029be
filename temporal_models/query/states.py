"""What gaps and changing values mean to a query: an element is seen in each state that it is ever in."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, Final, Literal

from temporal_models.model.elements import Edge, Element, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.operators.snapshots import Dimension
from temporal_models.time.cuts import Cut, Span, spans
from temporal_models.time.lifetime import Lifetime, cuts_of, from_cuts
from temporal_models.time.overlay import may_have_time
from temporal_models.time.points import Timeline
from temporal_models.time.values import identity

Kind = Literal["node", "edge"]
State = tuple[tuple[Any, ...], Lifetime]

FIELDS: Final = {"node": ("id", "label"), "edge": ("id", "label", "kind", "source", "target")}
"""What a query can name like an attribute, unless the graph has an attribute of that name."""
LABEL: Final = "label"
"""An attribute of this name serves as a label too, since that is how GraphML holds one."""


def states(element: Element, names: Sequence[str]) -> list[State]:
    """Each combination of values that these attributes have at one time, with all that time. `None` is no value."""
    lifetime = element.lifetime
    histories = [() if history is None else history.items() for history in map(element.attributes.get, names)]
    for entries in histories:
        if entries and (len(entries) > 1 or not _is_all(entries[0][0], lifetime)):
            break
    else:
        return [(tuple([entries[0][1] if entries else None for entries in histories]), lifetime)]
    if len(names) == 1:  # no sweep, so that a recurrence need not be listed
        rest = lifetime - element.attributes[names[0]].lifetime
        found: list[State] = [((value,), time) for time, value in histories[0]]
        return [*found, ((None,), rest)] if may_have_time(rest) else found
    return _sweep(lifetime, histories)


def _is_all(time: Lifetime, lifetime: Lifetime) -> bool:
    if time is lifetime:
        return True
    if time.is_recurrent and lifetime.is_recurrent:
        return str(time) == str(lifetime)
    return not time.is_recurrent and not lifetime.is_recurrent and time == lifetime


def _sweep(lifetime: Lifetime, histories: Sequence[Sequence[tuple[Lifetime, Any]]]) -> list[State]:
    changes: dict[Cut, dict[int, Any]] = {}
    timeline = lifetime.timeline
    for column, entries in enumerate([*histories, [(lifetime, True)]]):
        for time, value in entries:
            timeline = timeline or time.timeline
            for start, end in spans(cuts_of(time)):
                changes.setdefault(start, {})[column] = value
                changes.setdefault(end, {}).setdefault(column, None)
    cuts = sorted(changes)
    now: dict[int, Any] = dict.fromkeys(range(len(histories) + 1))
    found: dict[object, tuple[tuple[Any, ...], list[Cut]]] = {}
    for start, end in pairwise(cuts):
        now |= changes[start]
        *values, alive = now.values()
        if alive:
            found.setdefault(identity(tuple(values)), (tuple(values), []))[1].extend((start, end))
    return [(values, from_cuts(tuple(held), timeline)) for values, held in found.values()]


def interval_at(lifetime: Lifetime, start: Cut) -> Span | None:
    """The maximal interval that has the time just after a cut."""
    cuts = cuts_of(lifetime)
    index = bisect_right(cuts, start)
    return (cuts[index - 1], cuts[index]) if index & 1 else None


def timeline_of(graph: TemporalGraph, dimension: Dimension) -> Timeline | None:
    if dimension == "valid":
        return graph.timeline
    recorded = (element.transaction_time for _, element in graph.elements())
    return next((time.timeline for time in recorded if time is not None and time.timeline), None)


def elements_of(graph: TemporalGraph, kind: Kind) -> Sequence[Node | Edge]:
    return graph.edges if kind == "edge" else tuple(graph.nodes.values())
