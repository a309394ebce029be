"""Collapsing a window to a static graph."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.hints import Hint, argument
from temporal_models.diagnostics.options import check_choice
from temporal_models.diagnostics.text import printable, quote
from temporal_models.model.attributes import Histories, frozen_attributes
from temporal_models.model.base import construct_unchecked, replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Edge, Element
from temporal_models.model.graph import TemporalGraph, plain_graph, with_elements, with_report
from temporal_models.model.viz import Look, Viz
from temporal_models.operators.activity import ActivityRule, ValueRule, pick_value, to_finite_window
from temporal_models.operators.snapshots import extract
from temporal_models.rules.loading import collector_paused
from temporal_models.rules.places import describe
from temporal_models.time.cuts import spans, starts_step, step_of
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import ALWAYS, Lifetime, LifetimeLike, cuts_of
from temporal_models.time.numbers import nearest_float, subtract
from temporal_models.time.overlay import may_have_time, overlay
from temporal_models.time.values import NULL

WeightRule = Literal["sum", "integral", "mean", "time-weighted-mean", "min", "max"]
Combine = Callable[[Sequence[float]], float]


def collapse(
    graph: TemporalGraph,
    when: LifetimeLike = ALWAYS,
    rule: ActivityRule = "any",
    *,
    values: ValueRule = "earliest",
    weight: WeightRule | Combine | None = None,
    merge_parallel: bool = False,
) -> TemporalGraph:
    """A graph without times, of the elements that `extract` keeps for the window `when` and the `rule`.

    `values` picks each attribute's value, as in `value_during`, from the time in the window at which its element is
    alive. With `merge_parallel`, edges of one kind between the same ends become the first of them.

    `weight` combines an edge's weights instead of picking one. "sum" counts a weight once for as long as it stays the
    same. "integral" is weight times length, in days on the calendar, so it counts every step. There are also "mean",
    "time-weighted-mean", "min" and "max", or give a function of the list of weights.
    """
    check_choice("values", values, ValueRule)
    if weight is not None and not callable(weight):
        check_choice("weight", weight, WeightRule)
    if merge_parallel and weight is None:
        raise ValueError(
            Hint("merging parallel edges needs a rule for their weights, such as ", argument(weight="sum"))
        )
    window = to_finite_window(when)

    def timeless(element: Element) -> Element:
        alive = element.lifetime & window
        viz: Viz | None = element.__dict__.get("viz")
        look = {"viz": _one_look(viz, alive, values)} if viz is not None and viz.changes else {}
        attributes = _picked(element.attributes, alive, values)
        return replace_unchecked(element, lifetime=ALWAYS, transaction_time=None, attributes=attributes, **look)

    findings = Findings()
    with collector_paused():
        graph = extract(plain_graph(graph), window, rule)
        declarations = [_timeless_declaration(each) for each in graph.declarations]
        if weight is not None:
            if weight == "sum":
                _note_long_weights(graph.edges, window, findings)
            groups = _parallel(graph.edges) if merge_parallel else ([edge] for edge in graph.edges)
            graph = replace_unchecked(graph, edges=tuple(_weighted(group, window, weight) for group in groups))
            declarations = [each for each in declarations if (each.domain, each.name) != ("edge", "weight")]
            declarations.append(construct_unchecked(Attribute, name="weight", domain="edge", type="double"))
        static = replace_unchecked(
            with_elements(graph, timeless),
            document_attributes=_picked(graph.document_attributes, window, values),
            declarations=tuple(declarations),
            containment_enforced=True,
            calendar=None,
        )
    return with_report(static, findings.report())


def _picked(histories: Histories, alive: Lifetime, rule: ValueRule) -> Histories:
    if not histories or not may_have_time(alive):
        return frozen_attributes({})
    picked = ((name, pick_value(history, alive, rule)) for name, history in histories.items())
    return frozen_attributes({name: _always(value) for name, value in picked if value is not None})


def _always(value: object) -> History[Any]:
    return from_entries(((ALWAYS, value),))


def _one_look(viz: Viz, alive: Lifetime, rule: ValueRule) -> Viz:
    fields = {}
    for name in Look.model_fields:
        entries = [(ALWAYS, getattr(viz, name)), *((change.lifetime, getattr(change, name)) for change in viz.changes)]
        history = from_entries(overlay([entry for entry in entries if entry[1] is not None]))
        fields[name] = pick_value(history, alive, rule)
    return construct_unchecked(Viz, **fields)


def _timeless_declaration(declared: Attribute) -> Attribute:
    """Defaults are already among the values, and one that stayed would fill in where the rule found no value."""
    return replace_unchecked(declared, lifetime=ALWAYS, default_lifetime=ALWAYS, default=None, dynamic=None)


def _parallel(edges: Iterable[Edge]) -> Iterable[Sequence[Edge]]:
    groups: dict[Hashable, list[Edge]] = {}
    for edge in edges:
        ends = (edge.source, edge.source_port), (edge.target, edge.target_port)
        key = ends if edge.direction == "directed" else frozenset(ends), edge.direction, edge.kind, edge.nested
        groups.setdefault(key, []).append(edge)
    return groups.values()


def _weighted(edges: Sequence[Edge], window: Lifetime, rule: WeightRule | Combine) -> Edge:
    histories = {name: history for name, history in edges[0].attributes.items() if name != "weight"}
    if (weight := _combined_weight(edges, window, rule)) is not None:
        histories["weight"] = _always(weight)
    return replace_unchecked(edges[0], attributes=histories)


def _combined_weight(edges: Iterable[Edge], window: Lifetime, rule: WeightRule | Combine) -> float | None:
    """Each interval over which a weight stays the same counts once. An edge with no weights counts 1 for each spell."""
    held = [entry for edge in edges for entry in _weights(edge, window)]
    if not held:
        return None
    weights = [weight for _, weight in held]
    if rule in ("min", "max"):
        return math.nan if any(map(math.isnan, weights)) else min(weights) if rule == "min" else max(weights)
    if rule in ("mean", "time-weighted-mean") and len(set(weights)) == 1:
        return weights[0]
    if rule == "integral":
        return _integral(held)
    if rule == "time-weighted-mean" and (mean := _time_weighted_mean(held)) is not None:
        return mean
    each_interval = [weight for lifetime, weight in held for _ in spans(cuts_of(lifetime))]
    if callable(rule):
        return float(rule(each_interval))
    return _total(each_interval) / (1 if rule == "sum" else len(each_interval))


def _weights(edge: Edge, window: Lifetime) -> Iterable[tuple[Lifetime, float]]:
    for lifetime, weight in edge.weight.items() if edge.weight else [(edge.lifetime, 1.0)]:
        if weight is NULL or lifetime.isdisjoint(window):
            continue
        if type(weight) not in (int, float, Decimal):
            name = describe("edge", edge.id, (edge.source, edge.target))
            raise ValueError(printable(f"the weight of {name} is {quote(weight)}, which is not a number"))
        yield lifetime & window, weight if type(weight) is float else float(Decimal(weight))


def _time_weighted_mean(held: Sequence[tuple[Lifetime, float]]) -> float | None:
    """`None` if the weights hold at points only, which have no length to weigh by."""
    lasting = _lasting(held, "a time-weighted mean")
    return _weighted_total(lasting, sum(length for length, _ in lasting)) if lasting else None


def _integral(held: Sequence[tuple[Lifetime, float]]) -> float:
    return _weighted_total(_lasting(held, "its integral"), step_of(held[0][0].timeline))


def _lasting(held: Sequence[tuple[Lifetime, float]], purpose: str) -> list[tuple[Fraction, float]]:
    """The weights that hold for more than points, each with the length of its time."""
    if not all(lifetime.is_bounded for lifetime, _ in held):
        raise NeedsWindowError(f"a weight holds for an endless time, so {purpose} needs a bounded window")
    lengths = [sum(Fraction(subtract(end[0], start[0])) for start, end in spans(cuts_of(when))) for when, _ in held]
    return [(length, weight) for length, (_, weight) in zip(lengths, held, strict=True) if length]


def _weighted_total(lasting: Sequence[tuple[Fraction, float]], unit: Fraction | int) -> float:
    if not all(math.isfinite(weight) for _, weight in lasting):
        return sum(weight for _, weight in lasting if not math.isfinite(weight))
    return nearest_float(Fraction(sum(length * Fraction(weight) for length, weight in lasting), unit))


def _note_long_weights(edges: Iterable[Edge], window: Lifetime, findings: Findings) -> None:
    """Equal weights in neighbouring steps are one interval, so their sum is not what adding up the rows would give."""
    long = [
        edge for edge in edges if edge.weight and any(_has_several_steps(when) for when, _ in _weights(edge, window))
    ]
    if long:
        name = describe("edge", long[0].id, (long[0].source, long[0].target))
        others = f", as do those of {len(long) - 1:,} more" if long[1:] else ""
        message = f"a weight of {name} covers several whole steps, but counts once in the sum{others}"
        hint = Hint("to count it for every step, use ", argument(weight="integral"))
        findings.add("weight-covers-steps", message, Place(element=name), hint=hint)


def _has_several_steps(lifetime: Lifetime) -> bool:
    step, cuts = step_of(lifetime.timeline), cuts_of(lifetime)
    is_whole = all(starts_step(cut, lifetime.timeline) for cut in cuts)
    return is_whole and any(subtract(end[0], start[0]) > step for start, end in spans(cuts))


def _total(weights: Sequence[float]) -> float:
    try:
        return math.fsum(weights)
    except (OverflowError, ValueError):  # where plain addition gives an infinity or NaN
        return sum(weights)
