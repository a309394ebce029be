"""networkDynamic's extraction of a window."""

from typing import Any

from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Element
from temporal_models.model.graph import G, TemporalGraph
from temporal_models.model.viz import Viz
from temporal_models.operators.activity import ActivityRule, activity_test
from temporal_models.operators.selection import select, with_each_element, without_subgraphs
from temporal_models.rules.loading import collector_paused
from temporal_models.rules.schema import rechecked
from temporal_models.time.lifetime import ALWAYS, Lifetime, LifetimeLike
from temporal_models.time.windows import to_finite_window


def extract(graph: G, when: LifetimeLike, rule: ActivityRule = "any", *, trim: bool = False) -> G:
    """The elements that are active in a window. An edge stays if it and both its nodes each pass the rule.

    With `trim`, every lifetime and value is cut to the window, which also makes an endless recurrence finite.
    """
    active = activity_test(when, rule)

    def passes(element: Element) -> bool:
        return active(element.lifetime)

    with collector_paused():
        nodes, edges = filter(passes, graph.nodes.values()), filter(passes, graph.edges)
        result = select(graph, nodes, edges, filter(passes, graph.hyperedges), passes)
        return rechecked(type(graph), _trimmed(result, to_finite_window(when)) if trim else result)


def _trimmed(graph: TemporalGraph, window: Lifetime) -> TemporalGraph:
    def cut(element: Element) -> dict[str, Any]:
        changes: dict[str, Any] = {}
        if (lifetime := element.lifetime & window) is not element.lifetime:
            histories = {name: history.within(window) for name, history in element.attributes.items()}
            changes = {"lifetime": lifetime, "attributes": frozen_attributes(histories)}
        viz: Viz | None = element.__dict__.get("viz")
        if viz is not None and viz.changes:
            within = (each for each in viz.changes if not each.lifetime.isdisjoint(window))
            changes["viz"] = replace_unchecked(
                viz, changes=tuple(replace_unchecked(c, lifetime=c.lifetime & window) for c in within)
            )
        return changes

    # The document has no lifetime to cut, so its timeless values stay timeless.
    timed = {name for name, history in graph.document_attributes.items() if history.timeline}
    documented = {name: h.within(window) if name in timed else h for name, h in graph.document_attributes.items()}

    def cut_declaration(declared: Attribute) -> Attribute:
        would_refill = declared.domain == "document" and declared.name in timed and declared.default is not None
        fields = [name for name in ("lifetime", "default_lifetime") if getattr(declared, name) != ALWAYS]
        fields += ["default_lifetime"] if would_refill else []
        return replace_unchecked(declared, **{name: getattr(declared, name) & window for name in fields})

    graph = without_subgraphs(graph, {each.id for each in graph.subgraphs if each.lifetime.isdisjoint(window)})
    return replace_unchecked(
        with_each_element(graph, cut),
        document_attributes=frozen_attributes(documented),
        declarations=tuple(map(cut_declaration, graph.declarations)),
    )
