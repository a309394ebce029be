"""Reading an edge table, or a folder with the edge and vertex tables."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from temporal_models.diagnostics.findings import NOWHERE, FatalFindingError, Findings, Place
from temporal_models.diagnostics.hints import Hint, argument
from temporal_models.diagnostics.text import quote
from temporal_models.export.versions import Version, compete, joined
from temporal_models.formats.networkdynamic.columns import FILES, SETTINGS_FILE, Settings, Table, is_header
from temporal_models.formats.networkdynamic.options import NetworkDynamicOptions
from temporal_models.formats.networkdynamic.spells import Spell, SpellTable
from temporal_models.io.delimited import peek_header
from temporal_models.io.source import COMPRESSED_SUFFIXES, Source, SourceLike
from temporal_models.model.base import construct_unchecked
from temporal_models.model.elements import Edge, Node
from temporal_models.model.graph import Origin, TemporalGraph
from temporal_models.operators.reconciling import enforced_if_contained
from temporal_models.rules.assembly import assemble
from temporal_models.rules.limits import ValueLimits, check_pieces
from temporal_models.time.lifetime import ALWAYS, NEVER, cuts_of, damaged


def recognises(source: Source) -> bool:
    if not source.is_folder:
        return peek_header(source, partial(is_header, "edge")) is not None
    try:
        if (path := _find(source, "edge")) is None:
            return False
        with Source(path, Findings()) as edges:
            return recognises(edges)
    except (OSError, FatalFindingError):
        return False


def read(source: Source, findings: Findings, options: object) -> list[TemporalGraph]:
    options = NetworkDynamicOptions() if options is None else options
    if not isinstance(options, NetworkDynamicOptions):
        problem = f"the options for networkDynamic's tables are NetworkDynamicOptions, not {type(options).__name__}"
        raise TypeError(Hint(f"{problem}; to read the file as a plain table, give ", argument(format="csv")))
    settings, censored = _settings(source, findings), options.censored

    def spells(table: Table, given: SourceLike) -> list[Spell]:
        name = Path(given).name if isinstance(given, str | Path) else FILES[table]
        with Source(given, findings, label=name) as opened:
            return list(SpellTable(table, opened, name, settings, censored, findings).spells())

    if not source.is_folder:
        edges = list(SpellTable("edge", source, None, settings, censored, findings).spells())
    elif path := _find(source, "edge"):
        edges = spells("edge", path)
    else:
        findings.fail("unreadable-part", f"the folder has no {FILES['edge']}")
    given = _find(source, "node") if options.vertices is None else options.vertices
    return [_decode(None if given is None else spells("node", given), edges, settings, options.directed, findings)]


def _find(source: Source, table: Table) -> Path | None:
    if not source.is_folder or source.path is None:
        return None
    names = {FILES[table] + suffix for suffix in ("", *COMPRESSED_SUFFIXES)}
    return min((path for path in source.path.iterdir() if path.name.lower() in names and path.is_file()), default=None)


def _settings(source: Source, findings: Findings) -> Settings:
    if not source.is_folder or source.path is None or not (source.path / SETTINGS_FILE).is_file():
        return Settings()
    with Source(source.path / SETTINGS_FILE, findings, label=SETTINGS_FILE) as opened:
        ValueLimits(findings).check_json(content := opened.read(), Place(file=SETTINGS_FILE))
        try:
            return Settings.model_validate_json(content)
        except ValidationError as error:
            first = error.errors()[0]
            message = f"{'.'.join(map(str, first['loc'])) or 'the file'} cannot be read: {first['msg']}"
            hint = "restore the file, or move it away to read the tables alone"
            findings.fail("unreadable-part", message, Place(file=SETTINGS_FILE), hint=hint)


def _decode(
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
    by_edge: dict[object, list[Spell]] = {}
    for spell in edges:
        findings.tick()
        # One edge.id with two pairs of vertices gives two edges, which the shared rules then report.
        is_undirected = spell.fields.get("direction", direction) == "undirected"
        by_edge.setdefault((spell.edge_id, frozenset(spell.ids) if is_undirected else spell.ids), []).append(spell)
        for id in spell.ids:
            if id not in nodes:
                nodes[id] = construct_unchecked(Node, id=id, lifetime=ALWAYS if vertices is None else damaged(NEVER))
                by_vertex[id] = [spell]
                if vertices is not None:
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
        unchecked_options=settings.unchecked_options,
        nodes=list(nodes.values()),
        edges=links,
        declarations=settings.declarations,
        origin=construct_unchecked(Origin, format="networkdynamic"),
        **graph_fields,
    )
    return enforced_if_contained(graph, findings) if settings.graph.containment_enforced else graph


def _joined(spells: list[Spell], findings: Findings) -> dict[str, Any]:
    """The fields of the element that has these rows."""
    findings.tick()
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
    check_pieces(findings, (lifetime,), attributes, first.place)
    return first.fields | {
        "lifetime": lifetime if len(good) == len(spells) else damaged(lifetime),
        "attributes": attributes,
    }
