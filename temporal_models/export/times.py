"""Fitting a graph's times to a format: transaction time, broken containment and recurrences."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.options import ReadOptions
from temporal_models.diagnostics.text import quote
from temporal_models.export.losses import Losses
from temporal_models.export.survey import Survey
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import replace_unchecked
from temporal_models.model.declarations import Domain
from temporal_models.model.elements import Element
from temporal_models.model.graph import TemporalGraph
from temporal_models.rules.assembly import assemble
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import History, from_entries, is_dormant
from temporal_models.time.lifetime import Lifetime, cuts_of, from_cuts
from temporal_models.time.overlay import overlay

Histories = Mapping[str, History[Any]]
Move = Callable[[Lifetime, Element | str], Lifetime]
"""Takes a lifetime and whose it is, and gives another."""


def with_elements(graph: TemporalGraph, change: Callable[[Domain, Any], Any]) -> TemporalGraph:
    """The graph with each element changed, itself included. No rule is checked."""
    nodes = (
        change("node", replace_unchecked(node, ports=tuple(change("port", port) for port in node.ports)))
        for node in graph.nodes.values()
    )
    hyperedges = (
        change("hyperedge", replace_unchecked(each, endpoints=tuple(change("endpoint", end) for end in each.endpoints)))
        for each in graph.hyperedges
    )
    head: TemporalGraph = change("graph", graph)
    return replace_unchecked(
        head,
        nodes=FrozenMap({node.id: node for node in nodes}),
        edges=tuple(change("edge", edge) for edge in graph.edges),
        hyperedges=tuple(hyperedges),
        subgraphs=tuple(change("graph", subgraph) for subgraph in graph.subgraphs),
    )


def with_lifetimes(graph: TemporalGraph, move: Move) -> TemporalGraph:
    """The graph with each lifetime moved. A value that grows takes no time from another."""

    def histories(attributes: Histories, owner: Element | str) -> Histories:
        changed = {}
        for name, history in attributes.items():
            moved = [(move(lifetime, owner), value) for lifetime, value in history.items()]
            pairs = list(zip(moved, history.items(), strict=True))
            if any(new[0] is not old[0] for new, old in pairs):
                kept = [old for new, old in pairs if new[0] is old[0] or not old[0].is_recurrent]
                history = history if is_dormant(history) else from_entries(overlay([*moved, *kept]))
            changed[name] = history
        return frozen_attributes(changed)

    def change(domain: Domain, element: Any) -> Any:
        fields = {"lifetime": move(element.lifetime, element), "attributes": histories(element.attributes, element)}
        if (viz := getattr(element, "viz", None)) and viz.changes:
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
    document_attributes = histories(graph.document_attributes, "the document")
    return replace_unchecked(
        with_elements(graph, change), declarations=declarations, document_attributes=document_attributes
    )


def _clipped(graph: TemporalGraph) -> TemporalGraph:
    """The graph with each element cut to all that it depends on."""
    fields: dict[str, Any] = graph.__dict__ | {"nodes": tuple(graph.nodes.values()), "containment_enforced": True}
    return assemble(Findings(ReadOptions(mode="lenient")), **fields)


def count_transaction_time(survey: Survey, losses: Losses, format: str) -> None:
    """Count a loss for each element that has transaction time."""
    for domain in survey.elements:
        for element in survey.having(domain, "transaction_time"):
            losses.add("loss-transaction-time", f"{format} has no transaction time", element)


def contained(graph: TemporalGraph, losses: Losses, format: str) -> TemporalGraph:
    """The graph itself if no element or value outlives what it depends on, else the clipped graph."""
    if graph.containment_enforced:
        return graph
    clipped = _clipped(graph)
    is_cut = False
    for before, after in _side_by_side(graph, clipped):
        if not is_within(before.lifetime, after.lifetime):
            problem = f"in {format} an element cannot outlive what it depends on"
            detail = f"it lives {before.lifetime}, and may live {after.lifetime}"
        elif (name := _first_cut(before.attributes, after.attributes)) is not None:
            problem, detail = f"in {format} a value cannot outlive its element or its attribute", quote(name)
        else:
            continue
        is_cut = True
        losses.add("loss-containment", problem, before, detail)
    if (name := _first_cut(graph.document_attributes, clipped.document_attributes)) is not None:
        is_cut = True
        losses.add("loss-containment", f"in {format} a value cannot outlive its attribute", "the document", quote(name))
    return clipped if is_cut else graph


def _first_cut(before: Histories, after: Histories) -> str | None:
    """The name of an attribute that has lost some of its time."""
    for name, history in before.items():
        if name not in after or not (history is after[name] or is_within(history.lifetime, after[name].lifetime)):
            return name
    return None


def expanded(lifetime: Lifetime) -> Lifetime | None:
    """A lifetime as its pieces, or `None` if they are too many."""
    try:
        return from_cuts(cuts_of(lifetime), lifetime.timeline)
    except NeedsWindowError:
        return None


def without_recurrence(
    graph: TemporalGraph, losses: Losses, problem: str, keep: Callable[[Lifetime], bool] = lambda _: False
) -> TemporalGraph:
    """Each recurrence that is not kept becomes its pieces, or at a loss its span."""
    spanned = False

    def move(lifetime: Lifetime, owner: Element | str) -> Lifetime:
        nonlocal spanned
        if not lifetime.is_recurrent or keep(lifetime):
            return lifetime
        if (pieces := expanded(lifetime)) is not None:
            return pieces
        spanned = True
        losses.add("loss-recurrence", problem, owner)
        return span_of(lifetime)

    graph = with_lifetimes(graph, move)
    return _clipped(graph) if spanned else graph


def span_of(lifetime: Lifetime) -> Lifetime:
    """The hull of a lifetime, or all time if that cannot be found."""
    try:
        return lifetime.hull()
    except NeedsWindowError:
        return Lifetime.always()


def _side_by_side(a: TemporalGraph, b: TemporalGraph) -> Iterator[tuple[Element, Element]]:
    return ((one, other) for (_, one), (_, other) in zip(a.elements(), b.elements(), strict=True))


def is_within(inner: Lifetime, outer: Lifetime) -> bool:
    """False also where that cannot be decided."""
    try:
        return inner == outer or inner <= outer
    except NeedsWindowError:
        return False
