"""Writing a folder of spell tables, or the edge table alone."""

import os
from pathlib import Path
from typing import Any, Final

from pydantic import ValidationError

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote
from temporal_models.export.losses import Losses
from temporal_models.export.rows import fit_for_rows
from temporal_models.export.survey import Survey
from temporal_models.export.times import count_transaction_time
from temporal_models.formats.networkdynamic.columns import FILES, SETTINGS_FILE, Table
from temporal_models.formats.networkdynamic.encoding import TableEncoder
from temporal_models.formats.networkdynamic.options import NetworkDynamicOptions
from temporal_models.formats.networkdynamic.settings import GraphFields, Settings
from temporal_models.io.source import plain_suffix
from temporal_models.io.target import TargetLike, write_folder, writing_file
from temporal_models.model.base import construct_unchecked, defaults_of, replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.graph import TemporalGraph
from temporal_models.model.value_types import infer_type
from temporal_models.time.lifetime import ALWAYS

_NAME: Final = "networkDynamic"
_USE_A_FOLDER: Final = "write to a folder, which also holds the vertex table and network.json"
_NO_PLACE: Final[dict[Any, tuple[str, ...]]] = {
    "node": ("description", "viz", "foreign", "parents"),
    "edge": ("description", "viz", "foreign"),
    "graph": ("foreign",),
}


def write(graph: TemporalGraph, target: TargetLike, findings: Findings, format: str, options: object) -> None:
    if not isinstance(options, NetworkDynamicOptions | None):
        raise TypeError(f"the options for networkDynamic are NetworkDynamicOptions, not {type(options).__name__}")
    is_folder = isinstance(target, str | os.PathLike) and plain_suffix(os.fspath(target)) != ".csv"
    losses = Losses(findings)
    graph = fit_for_rows(graph, losses, _NAME, zero_bytes=False)
    _count_fields(graph, losses)
    if not is_folder and graph.edges:
        graph = replace_unchecked(graph, direction="directed")  # so that any other is written in each row
    tables: dict[Table, TableEncoder] = {table: TableEncoder(table, graph, losses) for table in FILES}
    vertices = dict(zip(graph.nodes, tables["node"].ids, strict=True))
    texts = {
        name: "".join(f"{line}\n" for line in tables[table].lines(vertices))
        for table, name in reversed(FILES.items())
        if is_folder or table == "edge"
    }
    settings = _settings(graph, tables)
    if not is_folder:
        _count_beyond_edges(graph, vertices, settings, losses)
    elif (text := settings.model_dump_json(exclude_defaults=True, indent=2)) != "{}":
        texts[SETTINGS_FILE] = f"{text}\n"
    losses.report()
    if settings.timeline == "calendar":
        findings.add("time-scaled", f"{_NAME}'s times are numbers, so instants are written as seconds since 1970")
    if not is_folder:
        with writing_file(target) as file:
            file.write(texts[FILES["edge"]].encode())
        return
    write_folder(target, {name: text.encode() for name, text in texts.items()}, _earlier_settings)


def _earlier_settings(folder: Path) -> list[str]:
    """`network.json`, if the folder has one that we wrote. Many other files have that name."""
    try:
        Settings.model_validate_json((folder / SETTINGS_FILE).read_bytes())
    except (FileNotFoundError, IsADirectoryError, ValidationError):
        return []
    return [SETTINGS_FILE]


def _count_fields(graph: TemporalGraph, losses: Losses) -> None:
    survey = Survey(graph)
    count_transaction_time(survey, losses, _NAME)
    for subgraph in graph.subgraphs:
        losses.add("loss-structure", f"{_NAME} has no subgraphs", subgraph)
    for domain, fields in _NO_PLACE.items():
        for field in fields:
            for element in survey.having(domain, field):
                code = "loss-structure" if field == "parents" else "loss-field"
                losses.add(code, f"{_NAME} has no place for the field {quote(field)}", element)


def _settings(graph: TemporalGraph, tables: dict[Table, TableEncoder]) -> Settings:
    values: dict[tuple[str, str], Any] = {("graph", name): each.values() for name, each in graph.attributes.items()}
    values |= {(table, name): each for table, encoder in tables.items() for name, each in encoder.values.items()}

    def is_implied(declared: Attribute) -> bool:
        held = values.get((declared.domain, declared.name))
        if not held or (declared.type == "any" and infer_type(held) != "any"):
            return False
        return declared == construct_unchecked(
            Attribute, name=declared.name, domain=declared.domain, type=infer_type(held)
        )

    return construct_unchecked(
        Settings,
        timeline=graph.timeline or "numeric",
        graph=construct_unchecked(GraphFields, **{name: getattr(graph, name) for name in GraphFields.model_fields}),
        declarations=tuple(each for each in graph.declarations if not is_implied(each)),
        columns=tuple((table, *each) for table, encoder in tables.items() for each in encoder.misread().items()),
    )


def _count_beyond_edges(graph: TemporalGraph, vertices: dict[str, str], settings: Settings, losses: Losses) -> None:
    def add(code: str, what: str, example: Any) -> None:
        losses.add(code, f"an edge table alone cannot hold {what}", example, hint=_USE_A_FOLDER)

    joined = {id for edge in graph.edges for id in (edge.source, edge.target)}
    for node in graph.nodes.values():
        if vertices[node.id] != node.id:
            add("loss-id", "vertex ids other than 1, 2, 3 and so on", node)
        if node.id not in joined or node.lifetime != ALWAYS:
            add("loss-structure", "the lifetime of a vertex, or one without edges", node)
        if node.label is not None or node.attributes:
            add("loss-field", "the label or the attributes of a vertex", node)
    if settings.timeline == "calendar":
        add("loss-timeline", "calendar time", graph)
    for declaration in settings.declarations:
        add("loss-declaration", "declarations", f"the attribute {quote(declaration.name)}")
    for table, name, _ in settings.columns:
        if table == "edge":
            add("loss-value", "a type that its cells do not show", f"the attribute {quote(name)}")
    for name in ("label", "description", "lifetime", "attributes", "document_attributes", "calendar"):
        if getattr(graph, name) != defaults_of(GraphFields)[name]:
            add("loss-field", f"the graph's own {quote(name)}", graph)
    if graph.containment_enforced:
        add("metadata-dropped", "the setting containment_enforced=True", graph)
    if graph.meta:
        add("metadata-dropped", "metadata", graph)
