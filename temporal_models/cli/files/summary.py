"""What a graph holds, in brief."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from temporal_models.model.graph import TemporalGraph
from temporal_models.time.cuts import EVERYTHING, NO_END, NO_START, Cut
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.lifetime import Lifetime, cuts_of
from temporal_models.time.points import format_time
from temporal_models.time.values import to_json


def summarise(graph: TemporalGraph) -> dict[str, Any]:
    """Counts, the span of time and the attributes, as data that JSON can hold."""
    used: Counter[tuple[str, str]] = Counter(("document", name) for name in graph.document_attributes)
    changing = {("document", name) for name, history in graph.document_attributes.items() if history.timeline}
    recorded = []
    for domain, element in graph.elements():
        if element.transaction_time is not None:
            recorded.append(element.transaction_time)
        for name, history in element.attributes.items():
            used[domain, name] += 1
            if len(history) > 1 or not _is_same(history.items()[0][0], element.lifetime):
                changing.add((domain, name))
    return {
        "id": graph.id,
        "label": graph.label,
        "nodes": len(graph.nodes),
        "edges": len(graph.edges),
        "directions": dict(Counter(edge.direction for edge in graph.edges)),
        "hyperedges": len(graph.hyperedges),
        "subgraphs": len(graph.subgraphs),
        "valid_time": _span(graph._lifetimes()),
        "transaction_time": _span(recorded),
        "containment_enforced": graph.containment_enforced,
        "attributes": [
            {
                "domain": each.domain,
                "name": each.name,
                "type": each.type,
                "default": None if each.default is None else to_json(each.default),
                "elements": used[each.domain, each.name],
                "changes": (each.domain, each.name) in changing,
            }
            for each in graph.declarations
        ],
    }


def _is_same(a: Lifetime, b: Lifetime) -> bool:
    try:
        return a == b
    except NeedsWindowError:
        return False


def _span(lifetimes: Iterable[Lifetime]) -> dict[str, Any] | None:
    """From the first finite bound to the last. A recurrence without end, on either side, has no such bound."""
    bounds: list[Cut] = []
    timeline, recurs = None, False
    for lifetime in lifetimes:
        timeline = timeline or lifetime.timeline
        if lifetime.is_recurrent:
            recurs = True
            try:
                bounds += cuts_of(lifetime.hull())
            except NeedsWindowError:
                bounds += EVERYTHING
        else:
            cuts = cuts_of(lifetime)
            bounds += [cut for cut in cuts[:2] + cuts[-2:] if cut != NO_START and cut != NO_END]
    if not bounds:
        return None
    first, last = (None if cut in EVERYTHING else format_time(cut[0], timeline) for cut in (min(bounds), max(bounds)))
    return {"timeline": timeline, "first": first, "last": last, "recurs": recurs}
