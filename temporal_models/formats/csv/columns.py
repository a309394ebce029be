"""A graph as the columns of an edge table and a node table. Each column is its header, then its cells."""

from collections.abc import Sequence
from typing import NamedTuple

from temporal_models.export.losses import Losses
from temporal_models.export.versions import Version, versions_of
from temporal_models.formats.csv.cells import Cells
from temporal_models.formats.csv.time_columns import time_columns
from temporal_models.model.declarations import Domain
from temporal_models.model.elements import Edge, Element
from temporal_models.model.graph import TemporalGraph
from temporal_models.tables.edge_list.elements import edge_identity
from temporal_models.time.cuts import EVERYTHING
from temporal_models.time.lifetime import cuts_of

Columns = list[list[str]]


class _Rows(NamedTuple):
    domain: Domain
    elements: Sequence[Element]
    owners: list[int]
    """The index of each row's element."""
    versions: list[Version]


class GraphColumns:
    def __init__(self, graph: TemporalGraph, with_nodes: bool, delimiter: str, losses: Losses) -> None:
        self._graph = graph
        self._timeline = graph.timeline
        self._cells = Cells(delimiter, losses)
        self._nodes = self._rows("node", list(graph.nodes.values()) if with_nodes else [])
        self._edges = self._rows("edge", graph.edges)
        # One choice serves both tables, since the reader decides for both whether time goes in steps.
        intervals = {cuts_of(interval) for rows in (self._nodes, self._edges) for interval, _ in rows.versions}
        self._times = time_columns(intervals, self._timeline, delimiter)

    def nodes(self) -> Columns:
        rows = self._nodes
        return [*self._fields(rows, "id", always=True), *self._fields(rows, "label"), *self._rest(rows)]

    def edges(self) -> Columns:
        rows, edges = self._edges, self._graph.edges
        columns = [*self._fields(rows, "source", "target", always=True), *self._fields(rows, "id", "label", "kind")]
        if any(edge.direction != "directed" for edge in edges):
            columns.append(["type", *(edges[owner].direction.capitalize() for owner in rows.owners)])
        if self._need_keys(edges):
            columns.append(["edge_key", *(str(owner + 1) for owner in rows.owners)])
        return [*columns, *self._rest(rows)]

    def _rows(self, domain: Domain, elements: Sequence[Element]) -> _Rows:
        rows = _Rows(domain, elements, [], [])
        for index, element in enumerate(elements):
            for version in versions_of(element, self._timeline):
                rows.owners.append(index)
                rows.versions.append(version)
        return rows

    def _fields(self, rows: _Rows, *names: str, always: bool = False) -> Columns:
        columns = []
        for name in names:
            cells = [self._cells.text(getattr(element, name), element) for element in rows.elements]
            if always or any(cells):
                columns.append([name, *(cells[owner] for owner in rows.owners)])
        return columns

    def _rest(self, rows: _Rows) -> Columns:
        columns = []
        intervals = [cuts_of(interval) for interval, _ in rows.versions]
        if any(cuts != EVERYTHING for cuts in intervals) or (rows.domain == "edge" and self._times.names):
            cells = {cuts: self._times.cells(cuts) for cuts in set(intervals)}
            for index, name in enumerate(self._times.names):
                columns.append([name, *(cells[cuts][index] for cuts in intervals)])
        owners = [rows.elements[owner] for owner in rows.owners]
        for name, declared in self._graph.declared(rows.domain).items():
            columns.append(self._cells.column(declared, [values.get(name) for _, values in rows.versions], owners))
        return columns

    @staticmethod
    def _need_keys(edges: Sequence[Edge]) -> bool:
        """Whether the reader would merge two edges, or take ids that repeat for an attribute."""
        ids = [edge.id for edge in edges if edge.id is not None]
        identities = {edge_identity(edge.source, edge.target, edge.direction, edge.kind, None) for edge in edges}
        return len(identities) < len(edges) or len(set(ids)) < len(ids)
