"""Writing GraphML-Time, which for a graph with no times is plain GraphML."""

from collections.abc import Iterator, Mapping
from typing import Any

from temporal_models.diagnostics.findings import Findings
from temporal_models.export.losses import Losses
from temporal_models.export.survey import Survey, root_foreign
from temporal_models.export.times import contained, count_transaction_time
from temporal_models.formats.graphml import extensions
from temporal_models.formats.graphml.writing.elements import Dialect, ElementWriter, choose_dialect
from temporal_models.formats.graphml.writing.keys import (
    ADDITIONS,
    Writable,
    declare,
    field_key,
    native_foreign,
    own_key,
)
from temporal_models.formats.graphml.writing.layout import Layout
from temporal_models.formats.graphml.writing.times import USUAL, TimeWriter
from temporal_models.io.target import TargetLike
from temporal_models.model.declarations import Domain
from temporal_models.model.graph import TemporalGraph
from temporal_models.time.cuts import EVERYTHING
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.instants import DAY
from temporal_models.time.lifetime import cuts_of
from temporal_models.xml.writer import write_graph
from temporal_models_bindings.graphml_time import Graphml, Key


def write(graph: TemporalGraph, target: TargetLike, findings: Findings, format: str, options: object) -> None:
    """Write one graph as a document of its own."""
    if options is not None:
        raise TypeError("the GraphML writer takes no options")
    write_graph(graph, target, findings, document)


def document(graph: TemporalGraph, losses: Losses) -> Graphml:
    """The root binding. The graph's members are made as they are written."""
    graph = contained(graph, losses, "GraphML")
    survey = Survey(graph)
    count_transaction_time(survey, losses, "GraphML")
    timeline = survey.timeline()
    times = TimeWriter(timeline, losses)
    root = Graphml(desc=graph.meta.get("description"), time_point_type=times.point_type if timeline else None)
    if graph.calendar is not None and timeline == "calendar":
        problem = "GraphML maps only numeric time to the calendar"
        losses.add("loss-timeline", problem, graph, repair="the mapping, which has no effect, is dropped")
    elif graph.calendar is not None:
        root.time_offset = graph.calendar.origin.isoformat()
        root.time_unit = graph.calendar.unit

    writable: dict[Domain, dict[str, Writable]] = {domain: {} for domain in survey.elements}
    drawn = _drawn_labels(survey)
    keys, dialect = [], choose_dialect(survey, frozenset(domain for domain, agrees in drawn.items() if agrees))
    for column, key, how in declare(survey.columns, times, dialect.attributes, losses):
        writable[column.declaration.domain][column.declaration.name] = how
        ADDITIONS.restore(key, column.declaration.foreign, column.name, losses)
        keys.append(key)
    layout, note = Layout(graph, losses), _note_of(survey)
    root.key = [*_field_keys(survey, layout, dialect, drawn, bool(note)), *keys]

    directions = set(survey.field("edge", "direction")) or {graph.direction}
    is_directed = graph.directed if len(directions) > 1 else directions != {"undirected"}
    elements = ElementWriter(survey, writable, layout, times, losses, is_directed, dialect)
    data = elements.values("document", survey.elements["document"][0], USUAL)
    body = elements.graph(graph, None, USUAL, note)
    is_yed = any("yfiles.type" in key.other_attributes for key in keys)
    root.content = [body, *data] if is_yed else [*data, body]  # yEd has its resources after the graph
    if (foreign := root_foreign(graph)) is not None:
        root.other_attributes, others, rest = native_foreign(foreign, dialect.attributes)
        root.content += others
        if rest is not None:
            losses.add("metadata-dropped", "a dialect's attributes on the root are not written", "the document")
    elements.restore_additions(root, "document", graph)
    return root


def _drawn_labels(survey: Survey) -> dict[Domain, bool]:
    """For each kind of element that yEd has drawn, whether all its labels are those in the drawing."""
    agrees: dict[Domain, bool] = {}
    for domain in ("node", "edge"):
        if names := extensions.drawing_names(survey.graph.declarations, domain):
            agrees[domain] = all(each.label == extensions.drawn_label(each, names) for each in survey.elements[domain])
    return agrees


def _note_of(survey: Survey) -> dict[str, Any]:
    graph = survey.graph
    note: dict[str, Any] = {} if graph.containment_enforced else {"containment_enforced": False}
    if meta := {name: text for name, text in graph.meta.items() if name != "description"}:
        note["meta"] = FrozenMap(meta)
    if settings := _settings_of_days(survey):
        note["settings"] = FrozenMap(settings)
    return note


def _settings_of_days(survey: Survey) -> dict[str, str]:
    """What the source said of days that are not those of UTC. Without it, GEXF could not write them as days again."""
    given = survey.graph.origin.settings if survey.graph.origin else {}
    settings = {name: given[name] for name in ("timeformat", "timezone") if name in given}
    if not settings or settings.get("timeformat", "date") != "date":
        return {}
    dated = (each for each in survey.lifetimes if each.timeline == "calendar" and not each.is_recurrent)
    return settings if any(cut not in EVERYTHING and cut[0] % DAY for each in dated for cut in cuts_of(each)) else {}


def _field_keys(
    survey: Survey, layout: Layout, dialect: Dialect, drawn: Mapping[Domain, bool], graph_has_note: bool
) -> Iterator[Key]:
    if not (survey.graph.unique_edge_ids or dialect.repeats_edge_ids):
        yield own_key(extensions.SHARED_IDS_KEY, "edge", extensions.SHARED_IDS_KEY)
    for domain in extensions.NOTED_FIELDS:
        fields = [field for field in extensions.TEXT_FIELDS.get(domain, ()) if survey.having(domain, field)]
        if domain in drawn or (domain == "edge" and dialect.labels_edges):
            fields = [field for field in fields if field != "label"]
        if drawn.get(domain) is False:  # even with no data, the key tells our reader to leave the drawing alone
            fields.insert(0, "label")
        if (domain == "graph" and graph_has_note) or _needs_note(survey, domain, layout, dialect):
            fields.append(extensions.NOTE)
        yield from (field_key(domain, field, survey.graph.declared(domain)) for field in fields)


def _needs_note(survey: Survey, domain: Domain, layout: Layout, dialect: Dialect) -> bool:
    if any(
        native_foreign(each.foreign, dialect.attributes)[2] is not None for each in survey.having(domain, "foreign")
    ):
        return True
    if any(survey.having(domain, field) for field in ("viz", "locator") if field in extensions.NOTED_FIELDS[domain]):
        return True
    if domain == "node":
        nodes = survey.elements["node"] if layout.nested else survey.having("node", "parents")
        return any(node.parents != layout.parents_of(node) for node in nodes)
    return domain == "edge" and "mutual" in survey.field("edge", "direction")
