"""Collapsing a window to a static graph."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from temporal_models.diagnostics.hints import Hint, argument
from temporal_models.diagnostics.options import check_choice
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import construct_unchecked, replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Edge, Element
from temporal_models.model.graph import TemporalGraph, plain_graph
from temporal_models.model.viz import Look, Viz
from temporal_models.operators.activity import ActivityRule, ValueRule, pick_value
from temporal_models.operators.snapshots import extract, with_each_element
from temporal_models.operators.weights import Combine, WeightRule, combined_weight
from temporal_models.rules.loading import collector_paused
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import ALWAYS, Lifetime, LifetimeLike
from temporal_models.time.overlay import may_have_time, overlay
from temporal_models.time.windows import to_finite_window

Histories = Mapping[str, History[Any]]


def collapse(
    graph: TemporalGraph,
    when: LifetimeLike = ALWAYS,
    rule: ActivityRule = "any",
    *,
    values: ValueRule = "earliest",
    weight: WeightRule | Combine | None = None,
    merge_parallel: bool = False,
) -> TemporalGraph:
    """A graph without times, of the elements that `extract` keeps.

    `values` picks each attribute's value from the time in the window at which its element is alive. `weight` combines
    an edge's weights instead. With `merge_parallel`, edges of one kind between the same ends become the first of them.
    """
    check_choice("values", values, ValueRule)
    if weight is not None and not callable(weight):
        check_choice("weight", weight, WeightRule)
    if merge_parallel and weight is None:
        raise ValueError(
            Hint("merging parallel edges needs a rule for their weights, such as ", argument(weight="sum"))
        )
    window = to_finite_window(when)

    def timeless(element: Element) -> dict[str, Any]:
        alive = element.lifetime & window
        changes = {"lifetime": ALWAYS, "transaction_time": None}
        viz: Viz | None = element.__dict__.get("viz")
        look = {"viz": _one_look(viz, alive, values)} if viz is not None and viz.changes else {}
        return {**changes, **look, "attributes": _picked(element.attributes, alive, values)}

    with collector_paused():
        graph = extract(plain_graph(graph), window, rule)
        declarations = [_timeless_declaration(each) for each in graph.declarations]
        if weight is not None:
            groups = _parallel(graph.edges) if merge_parallel else ([edge] for edge in graph.edges)
            graph = replace_unchecked(graph, edges=tuple(_weighted(group, window, weight) for group in groups))
            declarations = [each for each in declarations if (each.domain, each.name) != ("edge", "weight")]
            declarations.append(construct_unchecked(Attribute, name="weight", domain="edge", type="double"))
        return replace_unchecked(
            with_each_element(graph, timeless),
            document_attributes=_picked(graph.document_attributes, window, values),
            declarations=tuple(declarations),
            containment_enforced=True,
            calendar=None,
        )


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
    if (weight := combined_weight(edges, window, rule)) is not None:
        histories["weight"] = _always(weight)
    return replace_unchecked(edges[0], attributes=histories)
