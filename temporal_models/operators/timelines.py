"""Moving a graph between numeric and calendar time."""

from __future__ import annotations

from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING

from temporal_models.diagnostics.hints import Hint, Wording
from temporal_models.model.base import replace_unchecked
from temporal_models.model.graph import CalendarMapping, TemporalGraph, plain_graph
from temporal_models.operators.retiming import map_lifetimes
from temporal_models.time.errors import TimeError, TimelineError
from temporal_models.time.lifetime import Lifetime
from temporal_models.time.points import Timeline

if TYPE_CHECKING:
    from temporal_models.time.scales import Scale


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
    from temporal_models.time.scales import Scale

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
    from temporal_models.time.scales import Scale

    scale = Scale(origin, unit)
    mapping = CalendarMapping(origin=scale.origin, unit=str(scale.unit)) if keep_mapping else None
    return replace_unchecked(_converted(graph, scale, "numeric", transaction_time), calendar=mapping)


def _converted(graph: TemporalGraph, scale: Scale, target: Timeline, transaction_time: bool) -> TemporalGraph:
    if graph.timeline == target:
        raise TimelineError(f"the graph is on {target} time already")

    def convert(lifetime: Lifetime) -> Lifetime:
        return lifetime if lifetime.timeline == target else scale.convert(lifetime, target)

    return map_lifetimes(plain_graph(graph), convert, convert if transaction_time else None)
