"""Making the nearest graph that a format can hold."""

from collections.abc import Callable, Mapping
from typing import Any

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.options import ReadOptions
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import replace_unchecked
from temporal_models.model.declarations import Domain
from temporal_models.model.elements import Element
from temporal_models.model.graph import TemporalGraph
from temporal_models.rules.assembly import assemble
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import History, from_entries, is_dormant
from temporal_models.time.lifetime import Lifetime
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


def resettled(graph: TemporalGraph) -> TemporalGraph:
    """The graph with each element cut to all that it depends on."""
    fields: dict[str, Any] = graph.__dict__ | {"nodes": tuple(graph.nodes.values()), "containment_enforced": True}
    return assemble(Findings(ReadOptions(mode="lenient")), **fields)
