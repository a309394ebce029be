"""Fitting a graph's times to a format: transaction time, broken containment and recurrences."""

from collections.abc import Iterator, Sequence
from typing import Any

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.options import ReadOptions
from temporal_models.diagnostics.text import quote
from temporal_models.export.losses import Losses
from temporal_models.export.survey import Survey
from temporal_models.model.attributes import Histories
from temporal_models.model.elements import Element
from temporal_models.model.graph import TemporalGraph
from temporal_models.operators.timelines import with_lifetimes
from temporal_models.rules.assembly import assemble
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.lifetime import Lifetime, cuts_of, from_cuts
from temporal_models.time.overlay import Entry, overlay, surely_within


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
        if not surely_within(before.lifetime, after.lifetime):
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
        if name not in after or not (history is after[name] or surely_within(history.lifetime, after[name].lifetime)):
            return name
    return None


def expanded(lifetime: Lifetime) -> Lifetime | None:
    """A lifetime as its pieces, or `None` if they are too many."""
    try:
        return from_cuts(cuts_of(lifetime), lifetime.timeline)
    except NeedsWindowError:
        return None


def without_recurrence(graph: TemporalGraph, losses: Losses, problem: str) -> TemporalGraph:
    """The graph with each recurrence listed as its pieces. One that is too long becomes its span, at a loss."""
    spanned = False

    def move(lifetime: Lifetime, owner: Element | str) -> Lifetime:
        nonlocal spanned
        if not lifetime.is_recurrent:
            return lifetime
        if (pieces := expanded(lifetime)) is not None:
            return pieces
        spanned = True
        losses.add("loss-recurrence", problem, owner)
        return span_of(lifetime)

    def overlaid(old: Sequence[Entry], new: Sequence[Entry]) -> tuple[Entry, ...]:
        """A value that grows takes no time from another."""
        kept = [was for was, now in zip(old, new, strict=True) if now[0] is was[0] or not was[0].is_recurrent]
        return overlay([*new, *kept])

    graph = with_lifetimes(graph, move, overlaid)
    return _clipped(graph) if spanned else graph


def span_of(lifetime: Lifetime) -> Lifetime:
    """The hull of a lifetime, or all time if that cannot be found."""
    try:
        return lifetime.hull()
    except NeedsWindowError:
        return Lifetime.always()


def _side_by_side(a: TemporalGraph, b: TemporalGraph) -> Iterator[tuple[Element, Element]]:
    return ((one, other) for (_, one), (_, other) in zip(a.elements(), b.elements(), strict=True))
