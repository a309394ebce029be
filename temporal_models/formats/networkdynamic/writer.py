"""Writing a folder of spell tables, or the edge table alone."""

import os
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, Final

from pydantic import ValidationError

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote
from temporal_models.export.losses import Losses
from temporal_models.export.rows import broken_options, fit_for_rows
from temporal_models.export.survey import Survey
from temporal_models.export.times import count_transaction_time
from temporal_models.export.versions import Version, versions_of
from temporal_models.formats.networkdynamic import columns
from temporal_models.formats.networkdynamic.columns import (
    FILES,
    FLAGS,
    KNOWN,
    SETTINGS_FILE,
    CellType,
    GraphFields,
    Settings,
    Table,
)
from temporal_models.formats.networkdynamic.options import NetworkDynamicOptions
from temporal_models.io.delimited import quoted_cell
from temporal_models.io.source import format_suffix
from temporal_models.io.target import TargetLike, write_folder, writing_file
from temporal_models.model.base import construct_unchecked, defaults_of, replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Edge, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.model.value_types import infer_type
from temporal_models.time.cuts import AFTER, NO_END, NO_START
from temporal_models.time.lifetime import ALWAYS, NEVER, Lifetime, cuts_of
from temporal_models.time.numbers import EXACT, Number, format_number, subtract

_POSITION: Final = re.compile("[1-9][0-9]{0,8}")
_CELL_TYPES: Final[dict[type, CellType]] = {bool: "boolean", int: "long", float: "double", str: "string"}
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
    is_folder = isinstance(target, str | os.PathLike) and format_suffix(os.fspath(target)) != ".csv"
    losses = Losses(findings)
    graph = fit_for_rows(graph, losses, _NAME, zero_bytes=False)
    _count_fields(graph, losses)
    if not is_folder and graph.edges:
        # With this direction, any other is written in each row.
        graph = replace_unchecked(graph, direction="directed", edges=tuple(_without_repeated_ids(graph, losses)))
    tables: dict[Table, _TableEncoder] = {table: _TableEncoder(table, graph, losses) for table in FILES}
    vertices = dict(zip(graph.nodes, tables["node"].ids, strict=True))
    texts = {
        name: "".join(f"{line}\n" for line in tables[table].lines(vertices))
        for table, name in reversed(FILES.items())
        if is_folder or table == "edge"
    }
    settings = _settings(graph, tables, losses)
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


def _without_repeated_ids(graph: TemporalGraph, losses: Losses) -> Iterator[Edge]:
    """The edges, of which only the first keeps a shared id. Without `network.json`, ids may not repeat."""
    seen: set[str | None] = set()
    for edge in graph.edges:
        if edge.id is not None and edge.id in seen:
            problem = "an edge table alone cannot hold an edge id twice"
            losses.add("loss-id", problem, edge, hint=_USE_A_FOLDER, repair="only the first edge keeps it")
            edge = replace_unchecked(edge, id=None)
        seen.add(edge.id)
        yield edge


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


def _settings(graph: TemporalGraph, tables: dict[Table, "_TableEncoder"], losses: Losses) -> Settings:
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
        unchecked_options=broken_options(graph, losses),
        columns=tuple((table, *each) for table, encoder in tables.items() for each in encoder.misread().items()),
    )


def _count_beyond_edges(graph: TemporalGraph, vertices: dict[str, str], settings: Settings, losses: Losses) -> None:
    """Count what an edge table loses without the vertex table and `network.json`."""

    def add(code: str, what: str, example: Any) -> None:
        losses.add(code, f"an edge table alone cannot hold {what}", example, hint=_USE_A_FOLDER)

    joined = {id for edge in graph.edges for id in (edge.source, edge.target)}
    for node in graph.nodes.values():
        if vertices[node.id] != node.id:
            add("loss-id", "vertex ids other than 1 to n, with none left out", node)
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


def _own_numbers(table: Table, ids: Sequence[str | None]) -> list[str] | None:
    """The ids, if they can be R's numbers. Vertices need 1 to n, as R makes one for each number up to the largest."""
    numbers = {int(id) for id in ids if id is not None and _POSITION.fullmatch(id)}
    fits = len(numbers) == len(ids) and (table == "edge" or max(numbers, default=0) == len(ids))
    return list(map(str, ids)) if fits else None


class _TableEncoder:
    """Turns the nodes or the edges of a graph into the rows of their spell table."""

    def __init__(self, table: Table, graph: TemporalGraph, losses: Losses) -> None:
        self._table = table
        self._losses = losses
        self._timeline = graph.timeline
        self._elements: Sequence[Node | Edge] = graph.edges if table == "edge" else list(graph.nodes.values())
        own = _own_numbers(table, [element.id for element in self._elements])
        self.ids = own or [str(number) for number in range(1, len(self._elements) + 1)]
        implied = {"label": None, "kind": None, "direction": graph.direction}
        self._fields = {
            column: field
            for column, field in columns.FIELDS[table].items()
            if (own is None if field == "id" else any(getattr(e, field) != implied[field] for e in self._elements))
        }
        self.values: dict[str, list[Any]] = {}
        """All the values of each attribute."""
        for element in self._elements:
            for name, history in element.attributes.items():
                self.values.setdefault(name, []).extend(history.values())
        self._flags = {flag for side, flag in enumerate(FLAGS) if self._fits_flag(flag, side)}
        self.types: dict[str, CellType] = {}
        for name, values in self.values.items():
            kinds = set(map(type, values))
            if name not in self._flags:
                self.types[name] = _CELL_TYPES.get(kinds.pop(), "json") if len(kinds) == 1 else "json"

    def misread(self) -> dict[str, CellType]:
        """The columns whose cells alone would be read as another type."""
        return {
            name: type
            for name, type in self.types.items()
            if columns.infer({columns.spell(value, type) for value in self.values[name]}) != type
        }

    def lines(self, vertices: dict[str, str]) -> Iterator[str]:
        names = (columns.guard(name, KNOWN) for name in self.types)
        yield ",".join(map(quoted_cell, ("", *columns.STANDARD[self._table], *self._fields, *names)))
        number = 0
        for id, element in zip(self.ids, self._elements, strict=True):
            is_edge = isinstance(element, Edge)
            ends = (vertices[element.source], vertices[element.target]) if isinstance(element, Edge) else (id,)
            texts = [getattr(element, field) for field in self._fields.values()]
            fields = ["NA" if text is None else quoted_cell(columns.guard(text)) for text in texts]
            versions = versions_of(element, self._timeline)
            self._count_open_onsets(versions, element)
            for interval, values in versions:
                cells = [self._cell(values.get(name), type) for name, type in self.types.items()]
                for onset, terminus, duration in self._spells(interval):
                    flags = [
                        str(time.endswith("Inf") or (flag in self._flags and flag in values)).upper()
                        for flag, time in zip(FLAGS, (onset, terminus), strict=True)
                    ]
                    number += 1
                    standard = (onset, terminus, *ends, *flags, duration, *([id] if is_edge else []))
                    yield ",".join((f'"{number}"', *standard, *fields, *cells))

    def _count_open_onsets(self, versions: list[Version], owner: Node | Edge) -> None:
        """Count the open starts. One where the version before ends is no loss, since that version's point row wins."""
        nothing: Version = (NEVER, {})
        for (before, winning), (interval, values) in pairwise([nothing, *versions]):
            if interval and (start := cuts_of(interval)[0]) != NO_START and start[1] == AFTER:
                if before and cuts_of(before)[1] == start and values.keys() <= winning.keys():
                    continue
                problem = "a networkDynamic spell cannot exclude its onset"
                self._losses.add("loss-bound", problem, owner, interval.__str__, repair="the onset is included")

    def _fits_flag(self, flag: str, side: int) -> bool:
        """Whether an attribute named like a flag reads back from the flag's own column."""
        if not self.values.get(flag) or any(value is not True for value in self.values[flag]):
            return False
        return all(
            cuts_of(interval)[side] not in (NO_START, NO_END) and cuts_of(interval)[1][1] != AFTER
            for element in self._elements
            if flag in element.attributes
            for interval, values in versions_of(element, self._timeline)
            if flag in values
        )

    def _cell(self, value: Any, type: CellType) -> str:
        if value is None:
            return "NA"
        return quoted_cell(columns.spell(value, type)) if type in ("string", "json") else columns.spell(value, type)

    def _spells(self, interval: Lifetime) -> Iterator[tuple[str, str, str]]:
        """The onset, terminus and duration of each row. A closed end is a row of its own, as in R."""
        if not interval:
            yield "Inf", "Inf", "NaN"
            return
        start, end = cuts_of(interval)
        onset = "-Inf" if start == NO_START else self._time(start[0])
        terminus = "Inf" if end == NO_END else self._time(end[0])
        if onset != terminus:
            is_endless = start == NO_START or end == NO_END
            yield onset, terminus, "Inf" if is_endless else self._time(subtract(end[0], start[0]))
        if end[1] == AFTER:
            yield terminus, terminus, "0"

    def _time(self, position: Number) -> str:
        return format_number(EXACT.scaleb(position, -6) if self._timeline == "calendar" else position)
