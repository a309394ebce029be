"""Moving a graph between numeric and calendar time, and applying any function to all its lifetimes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from datetime import date, datetime, timedelta
from typing import Any, TypeVar

from temporal_models.diagnostics.hints import Hint, Wording
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import Value, replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Element
from temporal_models.model.graph import CalendarMapping, TemporalGraph, plain_graph
from temporal_models.model.viz import Viz, VizChange
from temporal_models.rules.loading import collector_paused
from temporal_models.time.errors import TimeError, TimelineError
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import History, from_entries, is_dormant
from temporal_models.time.lifetime import Lifetime
from temporal_models.time.overlay import in_order, may_have_time
from temporal_models.time.points import Timeline
from temporal_models.time.scales import Scale

Retime = Callable[[Lifetime], Lifetime]
V = TypeVar("V", bound=Value)

_HOLDERS = (Element, Attribute, Viz, VizChange)


def map_lifetimes(graph: TemporalGraph, function: Retime, transaction_time: Retime | None = None) -> TemporalGraph:
    """The graph with `function` applied to all valid time, and `transaction_time`, if given, to the other dimension.

    Nothing is checked again, so a function must keep subsets subsets and disjoint lifetimes disjoint, as moving them
    or cutting them to a window does. A value that is left no time is dropped; an element is kept.
    """
    done: dict[int, Lifetime] = {}

    def once(lifetime: Lifetime) -> Lifetime:
        # Elements share the lifetimes that they inherit. The graph keeps each alive, so its id stays its own.
        if id(lifetime) not in done:
            done[id(lifetime)] = function(lifetime)
        return done[id(lifetime)]

    def histories(attributes: Mapping[str, History[Any]]) -> Mapping[str, History[Any]]:
        moved = {name: [(once(when), value) for when, value in each.items()] for name, each in attributes.items()}
        kept = {name: [entry for entry in entries if may_have_time(entry[0])] for name, entries in moved.items()}
        return frozen_attributes(
            {
                name: each if is_dormant(each) else from_entries(in_order(kept[name]))
                for name, each in attributes.items()
            }
        )

    def retimed(holder: V) -> V:
        changes: dict[str, Any] = {}
        for name, field in holder.__dict__.items():
            if isinstance(field, Lifetime):
                retime = transaction_time if name == "transaction_time" else once
                changes[name] = field if retime is None else retime(field)
            elif not field:
                continue
            elif name in ("attributes", "document_attributes"):
                changes[name] = histories(field)
            elif name == "nodes":
                changes[name] = FrozenMap({key: retimed(node) for key, node in field.items()})
            elif type(field) is Viz:
                changes[name] = retimed(field)
            elif type(field) is tuple and isinstance(field[0], _HOLDERS):
                changes[name] = tuple(map(retimed, field))
        return replace_unchecked(holder, **changes)

    with collector_paused():
        return retimed(graph)


def to_calendar(
    graph: TemporalGraph,
    origin: date | datetime | str | None = None,
    unit: timedelta | str | None = None,
    *,
    transaction_time: bool = True,
) -> TemporalGraph:
    """The graph on calendar time, where numeric time *t* becomes `origin` plus *t* times `unit`.

    Both default to those of `graph.calendar`, and are never guessed. Numeric transaction time is converted too, unless
    `transaction_time` is false. A time that does not come out as a whole microsecond raises `TimeError`.
    """
    if graph.calendar is not None:
        origin = graph.calendar.origin if origin is None else origin
        unit = graph.calendar.unit if unit is None else unit
    if origin is None or unit is None:
        example = Wording('to_calendar("1970-01-01", "PT1S")', "--origin 1970-01-01 --unit PT1S")
        raise TimeError(Hint("the graph has no mapping to the calendar: give both, as in ", example))
    return replace_unchecked(_converted(graph, Scale(origin, unit), "calendar", transaction_time), calendar=None)


def to_numeric(
    graph: TemporalGraph,
    origin: date | datetime | str,
    unit: timedelta | str,
    *,
    transaction_time: bool = True,
    keep_mapping: bool = True,
) -> TemporalGraph:
    """The graph on numeric time, which counts `unit` from `origin`.

    The mapping is kept as `graph.calendar` unless `keep_mapping` is false. Calendar transaction time is converted too,
    unless `transaction_time` is false. A time that no decimal holds exactly raises `TimeError`.
    """
    scale = Scale(origin, unit)
    mapping = CalendarMapping(origin=scale.origin, unit=str(scale.unit)) if keep_mapping else None
    return replace_unchecked(_converted(graph, scale, "numeric", transaction_time), calendar=mapping)


def _converted(graph: TemporalGraph, scale: Scale, target: Timeline, transaction_time: bool) -> TemporalGraph:
    if graph.timeline == target:
        raise TimelineError(f"the graph is on {target} time already")

    def convert(lifetime: Lifetime) -> Lifetime:
        return lifetime if lifetime.timeline == target else scale.convert(lifetime, target)

    return map_lifetimes(plain_graph(graph), convert, convert if transaction_time else None)
