"""From spells to a graph."""

from collections.abc import Iterable
from typing import Any

from temporal_models.diagnostics.findings import NOWHERE, Findings, Place
from temporal_models.diagnostics.text import quote
from temporal_models.export.versions import Version, compete, joined, unshared
from temporal_models.formats.networkdynamic.settings import Settings
from temporal_models.formats.networkdynamic.spells import Spell
from temporal_models.model.base import construct_unchecked
from temporal_models.model.elements import Edge, Node
from temporal_models.model.graph import Origin, TemporalGraph
from temporal_models.operators.reconciling import enforced_if_contained
from temporal_models.rules.assembly import assemble
from temporal_models.time.lifetime import ALWAYS, NEVER, cuts_of


def decode(
    vertices: Iterable[Spell] | None,
    edges: Iterable[Spell],
    settings: Settings,
    directed: bool | None,
    findings: Findings,
) -> TemporalGraph:
    direction = settings.graph.direction if directed is None else "directed" if directed else "undirected"
    by_vertex: dict[str, list[Spell]] = {}
    for spell in vertices or ():
        by_vertex.setdefault(spell.ids[0], []).append(spell)
    nodes = {
        id: construct_unchecked(Node, **{"id": id} | _joined(spells, findings)) for id, spells in by_vertex.items()
    }
    faulty = [nodes[id].lifetime for id, spells in by_vertex.items() if any(spell.is_faulty for spell in spells)]
    by_edge: dict[object, list[Spell]] = {}
    for spell in edges:
        # One edge.id with two pairs of vertices gives two edges, which the shared rules then report.
        is_undirected = spell.fields.get("direction", direction) == "undirected"
        by_edge.setdefault((spell.edge_id, frozenset(spell.ids) if is_undirected else spell.ids), []).append(spell)
        for id in spell.ids:
            if id not in nodes:
                nodes[id] = construct_unchecked(Node, id=id, lifetime=ALWAYS if vertices is None else unshared(NEVER))
                by_vertex[id] = [spell]
                if vertices is not None:
                    faulty.append(nodes[id].lifetime)
                    findings.add("vertex-without-spells", f"the vertex {quote(id)} has no spells", spell.place)
    links = []
    for spells in by_edge.values():
        source, target = (nodes[id].id for id in spells[0].ids)
        fields = {"id": spells[0].edge_id, "direction": direction} | _joined(spells, findings)
        links.append(construct_unchecked(Edge, source=source, target=target, **fields))
    sources = {"nodes": list(by_vertex.values()), "edges": list(by_edge.values())}

    def locate(field: str, index: int) -> Place:
        return sources[field][index][0].place if field in sources else NOWHERE

    graph_fields: dict[str, Any] = settings.graph.__dict__ | {"direction": direction, "containment_enforced": False}
    graph = assemble(
        findings,
        locate=locate,
        mixed_types=True,
        faulty=faulty,
        nodes=list(nodes.values()),
        edges=links,
        declarations=settings.declarations,
        origin=construct_unchecked(Origin, format="networkdynamic"),
        **graph_fields,
    )
    return enforced_if_contained(graph) if settings.graph.containment_enforced else graph


def _joined(spells: list[Spell], findings: Findings) -> dict[str, Any]:
    first = spells[0]
    if len(spells) == 1 and not first.is_faulty:
        lifetime, attributes = joined([(first.lifetime, first.values)])
        return first.fields | {"lifetime": lifetime, "attributes": attributes}
    if other := next((spell for spell in spells if spell.fields != first.fields), None):
        message = f"the row has the id of row {first.place.line}, but another name, label, kind or direction"
        findings.add("duplicate-id", message, other.place, repair="those of the first row stand")
    good = [spell for spell in spells if not spell.is_faulty]
    intervals: list[Version] = []
    points: list[Version] = []  # as in R, the value of a point wins over that of an interval round it
    for spell in good or spells:
        cuts = cuts_of(spell.lifetime)
        (points if cuts and cuts[0][0] == cuts[1][0] else intervals).append((spell.lifetime, spell.values))
    if compete(intervals) or compete(points):
        message = f"rows with the id of row {first.place.line} overlap with different values, and the last wins"
        findings.add("competing-data", message, spells[-1].place)
    lifetime, attributes = joined(intervals + points)
    return first.fields | {
        "lifetime": lifetime if len(good) == len(spells) else unshared(lifetime),
        "attributes": attributes,
    }
