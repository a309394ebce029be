"""Moving a graph between numeric and calendar time, and applying any function to all its lifetimes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from temporal_models.diagnostics.hints import Hint, Wording
from temporal_models.model.attributes import Histories, frozen_attributes
from temporal_models.model.base import replace_unchecked
from temporal_models.model.elements import Element
from temporal_models.model.graph import CalendarMapping, TemporalGraph, plain_graph, with_elements
from temporal_models.rules.loading import collector_paused
from temporal_models.time.errors import TimeError, TimelineError
from temporal_models.time.history import History, from_entries, is_dormant
from temporal_models.time.lifetime import Lifetime
from temporal_models.time.overlay import Entry, in_order, may_have_time
from temporal_models.time.points import Timeline
from temporal_models.time.scales import Scale

Retime = Callable[[Lifetime], Lifetime]


def with_lifetimes(
    graph: TemporalGraph,
    move: Callable[[Lifetime, Element | str], Lifetime],
    join: Callable[[Sequence[Entry], Sequence[Entry]], tuple[Entry, ...]],
    transaction_time: Retime | None = None,
) -> TemporalGraph:
    """The graph with each valid time replaced by `move(lifetime, owner)`. No rule is checked.

    `join` makes the entries of a changed history from its old entries and the moved ones. `transaction_time`, if
    given, is applied to the other dimension.
    """

    def history(old: History[Any], owner: Element | str) -> History[Any]:
        moved = [(move(lifetime, owner), value) for lifetime, value in old.items()]
        is_same = all(now[0] is was[0] for now, was in zip(moved, old.items(), strict=True))
        return old if is_same or is_dormant(old) else from_entries(join(old.items(), moved))

    def histories(attributes: Histories, owner: Element | str) -> Histories:
        return attributes and frozen_attributes({name: history(each, owner) for name, each in attributes.items()})

    def change(element: Element) -> Element:
        fields = {"lifetime": move(element.lifetime, element), "attributes": histories(element.attributes, element)}
        if transaction_time and element.transaction_time is not None:
            fields["transaction_time"] = transaction_time(element.transaction_time)
        if (viz := element.__dict__.get("viz")) and viz.changes:
            changes = tuple(replace_unchecked(each, lifetime=move(each.lifetime, element)) for each in viz.changes)
            fields["viz"] = replace_unchecked(viz, changes=changes)
        return replace_unchecked(element, **fields)

    declarations = tuple(
        replace_unchecked(
            each,
            lifetime=move(each.lifetime, f'the attribute "{each.name}"'),
            default_lifetime=move(each.default_lifetime, f'the default of "{each.name}"'),
        )
        for each in graph.declarations
    )
    documented = histories(graph.document_attributes, "the document")
    return replace_unchecked(with_elements(graph, change), declarations=declarations, document_attributes=documented)


def map_lifetimes(graph: TemporalGraph, function: Retime, transaction_time: Retime | None = None) -> TemporalGraph:
    """`with_lifetimes` for a function that keeps subsets subsets and disjoint lifetimes disjoint.

    A value that is left no time is dropped; an element is kept.
    """
    # Elements share the lifetimes that they inherit, so each is converted once. Hashing a recurrence would be slow.
    done: dict[int, Lifetime] = {}

    def once(lifetime: Lifetime, owner: object) -> Lifetime:
        if id(lifetime) not in done:
            done[id(lifetime)] = function(lifetime)
        return done[id(lifetime)]

    def sorted_again(old: Sequence[Entry], new: Sequence[Entry]) -> tuple[Entry, ...]:
        return in_order([entry for entry in new if may_have_time(entry[0])])

    with collector_paused():
        return with_lifetimes(graph, once, sorted_again, transaction_time)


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
    """The graph on numeric time, which counts `unit` (a timedelta, or a duration such as "P1D") from `origin`.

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
