"""networkDynamic's questions: what is active, and with which value, at a time or over a window."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, TypeVar

from temporal_models.diagnostics.options import check_choice
from temporal_models.diagnostics.text import printable, quote, suggestion
from temporal_models.model.declarations import Domain
from temporal_models.model.elements import Element
from temporal_models.model.graph import E_co, N_co, TemporalGraph
from temporal_models.time.cuts import BEFORE, NO_END, NO_START, Cut, calendar_end
from temporal_models.time.errors import NeedsWindowError, TimeError
from temporal_models.time.history import History
from temporal_models.time.instants import DAY, parse_calendar
from temporal_models.time.lifetime import Interval, Lifetime, LifetimeLike, cuts_of, from_cuts
from temporal_models.time.overlay import may_have_time
from temporal_models.time.points import TimeLike, to_position

ActivityRule = Literal["any", "all"]
ValueRule = Literal["any", "all", "earliest", "latest"]
V = TypeVar("V")


def is_active(element: "Element | LifetimeLike", when: LifetimeLike, rule: ActivityRule = "any") -> bool:
    """Whether `element`, which may also be a lifetime, is alive in the window `when`.

    `when` is a time, a `(start, end)` pair or a lifetime. The `rule` asks for "any" of its time, or for "all" of it.

    >>> is_active("{[1,5)}", (4, 9)), is_active("{[1,5)}", (4, 9), "all"), is_active("{[1,)}", float("inf"))
    (True, False, True)
    """
    return activity_test(when, rule)(element.lifetime if isinstance(element, Element) else Lifetime(element))


def value_during(history: History[V] | None, when: LifetimeLike, rule: ValueRule = "any") -> V | None:
    """One value that `history` has in the window `when`, or `None`.

    `when` is a time, a `(start, end)` pair or a lifetime. The `rule` picks the "earliest" value, the "latest", or the
    one that holds for "all" of the window. "any" is the earliest.

    >>> value_during(History({"{[1,3)}": "well", "{[3,5)}": "ill"}), (2, 9), "latest")
    'ill'
    """
    value: V | None = value_picker(when, rule)(history)
    return value


def active_nodes(graph: TemporalGraph[N_co, E_co], when: LifetimeLike, rule: ActivityRule = "any") -> tuple[N_co, ...]:
    """The nodes that are alive at the time or in the window `when`: by the `rule`, for "any" or "all" of it."""
    active = activity_test(when, rule)
    return tuple(node for node in graph.nodes.values() if active(node.lifetime))


def active_edges(graph: TemporalGraph[N_co, E_co], when: LifetimeLike, rule: ActivityRule = "any") -> tuple[E_co, ...]:
    """The edges that are alive at the time or in the window `when`: by the `rule`, for "any" or "all" of it.

    Whether their nodes pass the rule makes no difference.
    """
    active = activity_test(when, rule)
    return tuple(edge for edge in graph.edges if active(edge.lifetime))


def node_values(graph: TemporalGraph, name: str, when: LifetimeLike, rule: ValueRule = "any") -> Mapping[str, Any]:
    """Each node's value of the attribute `name`, by id. See `value_during` for `when` and `rule`."""
    _check_declared(graph, "node", name)
    pick = value_picker(when, rule)
    return {id: pick(node.attributes.get(name)) for id, node in graph.nodes.items()}


def edge_values(graph: TemporalGraph, name: str, when: LifetimeLike, rule: ValueRule = "any") -> tuple[Any, ...]:
    """Each edge's value of the attribute `name`, in the order of `edges`. See `value_during` for `when` and `rule`."""
    _check_declared(graph, "edge", name)
    pick = value_picker(when, rule)
    return tuple(pick(edge.attributes.get(name)) for edge in graph.edges)


def activity_test(when: LifetimeLike, rule: ActivityRule) -> Callable[[Lifetime], bool]:
    """`is_active` as a function of a lifetime, so that the window is read only once."""
    check_choice("rule", rule, ActivityRule)
    window = to_window(when)
    if not isinstance(window, Lifetime):
        return lambda lifetime: window in cuts_of(lifetime.hull())
    if rule == "all":
        return lambda lifetime: window <= lifetime
    return lambda lifetime: not lifetime.isdisjoint(window)


def value_picker(when: LifetimeLike, rule: ValueRule) -> Callable[[History[Any] | None], Any]:
    """`value_during` as a function of a history, so that the window is read only once."""
    check_choice("rule", rule, ValueRule)
    window = to_window(when)
    return lambda history: pick_value(history, window, rule) if history and isinstance(window, Lifetime) else None


def pick_value(history: History[Any], window: Lifetime, rule: ValueRule) -> Any:
    """`value_during`, for a window that is read already."""
    if rule == "all":
        return next((value for lifetime, value in history.items() if window <= lifetime), None)
    entries = history.within(window).items()
    if len(entries) == 1 and not entries[0][0].is_recurrent:
        return entries[0][1]
    side, outermost, infinite = (-1, max, NO_END) if rule == "latest" else (0, min, NO_START)
    bounds: list[tuple[Cut, Any]] = [(cuts[side], value) for when, value in entries if (cuts := cuts_of(when.hull()))]
    if sum(cut == infinite for cut, _ in bounds) > 1:
        raise NeedsWindowError(f"the values take turns without end, so none is the {rule}: ask about a bounded window")
    return outermost(bounds, key=lambda bound: bound[0], default=(None, None))[1]


def _check_declared(graph: TemporalGraph, domain: Domain, name: str) -> None:
    declared = graph.declared(domain)
    if name not in declared:
        hint = suggestion(name, declared)
        raise ValueError(printable(f"no {domain} has an attribute {quote(name)}" + (f"; {hint}" if hint else "")))


def to_window(when: LifetimeLike) -> Lifetime | Cut:
    """The time that a question is about, read as networkDynamic reads it. An infinity gives its cut.

    It is `Lifetime(when)`, except that `(t, t)` is the point *t*, and that a time may be text.
    """
    if isinstance(when, tuple) and not isinstance(when, Interval) and len(when) == 2:
        start, end = when
        if start is not None and end is not None and to_position(start) == to_position(end):
            return _infinity(start) or Lifetime.point(start)
    if isinstance(when, str) and not any(bracket in when for bracket in "{[("):
        return _infinity(when) or _from_text(when)
    if not isinstance(when, Lifetime | tuple | list | str) and (infinity := _infinity(when)):
        return infinity
    window = Lifetime(when)
    if not may_have_time(window):
        raise TimeError("the window is empty, so it asks about no time")
    return window


def to_finite_window(when: LifetimeLike) -> Lifetime:
    """`to_window` for the operators that need the window's own times."""
    window = to_window(when)
    if not isinstance(window, Lifetime):
        raise TimeError("infinity is not a time that a lifetime can be cut to: give a time or an interval")
    return window


def _infinity(time: TimeLike) -> Cut | None:
    position, timeline = to_position(time)
    return None if timeline else NO_START if position < 0 else NO_END


def _from_text(text: str) -> Lifetime:
    """The text of a date is its whole day, as a `date` is."""
    position, timeline = to_position(text)
    if timeline == "calendar" and parse_calendar(text.strip()).precision == "day":
        return from_cuts(((position, BEFORE), calendar_end(int(position) + DAY)), timeline)
    return Lifetime.point(text)
