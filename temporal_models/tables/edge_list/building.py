"""From an edge table and a node table to a graph."""

from collections.abc import Sequence
from functools import cached_property

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.model.base import construct_unchecked
from temporal_models.model.declarations import Domain
from temporal_models.model.elements import Edge, Node
from temporal_models.model.graph import Origin, TemporalGraph
from temporal_models.rules.assembly import assemble
from temporal_models.tables.edge_list import elements
from temporal_models.tables.edge_list.chooser import TIME_ROLES, Layout
from temporal_models.tables.edge_list.elements import ElementRows
from temporal_models.tables.edge_list.names import split_type
from temporal_models.tables.edge_list.options import TableOptions
from temporal_models.tables.edge_list.roles import edge_layout, node_layout
from temporal_models.tables.edge_list.row_times import read_times
from temporal_models.tables.edge_list.table import Table
from temporal_models.tables.edge_list.values import DecimalMarks
from temporal_models.time.lifetime import cuts_of, holds_after


def graph_of_tables(edges: Table, nodes: Table | None, options: TableOptions, findings: Findings) -> TemporalGraph:
    """The graph of an edge table and a node table. Without the latter, the nodes are the edges' ends."""
    layout = edge_layout(edges, options, findings)
    if options.split:
        layout = elements.with_split_ends(layout, findings)
    layouts = [elements.with_two_kinds(layout, options, findings, has_node_table=nodes is not None)]
    if nodes is not None:
        layouts.append(node_layout(nodes, elements.end_ids(layouts[0]), options, findings))
    marks = [decimal_marks(layout, options, findings) for layout in layouts]
    timed = [elements.changing_columns(layout) for layout in layouts]
    of_values = [pieces.layout for columns in timed for pieces in columns.values()]
    times = read_times([*layouts, *of_values], marks[0], options, findings)
    value_times = iter(times[len(layouts) :])

    def rows_of(domain: Domain, number: int) -> ElementRows:
        changing = {index: (pieces, next(value_times)) for index, pieces in timed[number].items()}
        return ElementRows(domain, layouts[number], times[number], changing, marks[number], findings)

    edge_rows = rows_of("edge", 0)
    node_rows = None if nodes is None else rows_of("node", 1)
    made_edges = list(edge_rows.edges(options))
    ids = dict.fromkeys(id for edge in made_edges for id in (edge.source, edge.target))
    if node_rows is None:
        made_nodes = [construct_unchecked(Node, id=id) for id in ids]
    else:
        made_nodes = list(node_rows.nodes())
        for node in made_nodes:
            ids.pop(node.id, None)
    elements.note_doubtful_ids(layouts[0], ids, options, findings)
    edge_ids = [edge.id for edge in made_edges if edge.id is not None]
    directions = {edge.direction for edge in made_edges}
    return assemble(
        findings,
        locate=_Places(edge_rows, node_rows, made_edges, made_nodes).locate,
        nodes=made_nodes,
        edges=made_edges,
        declarations=tuple(each for rows in (node_rows, edge_rows) if rows for each in rows.declarations.values()),
        direction=directions.pop() if len(directions) == 1 else "directed" if options.directed else "undirected",
        unique_edge_ids=len(set(edge_ids)) == len(edge_ids),
        origin=construct_unchecked(Origin, format=findings.format),
    )


def decimal_marks(layout: Layout, options: TableOptions, findings: Findings) -> DecimalMarks:
    """The decimal marks of a table, as all its columns of numbers show them."""
    table = layout.table
    numeric = [index for index in layout.attributes if split_type(table.names[index])[1] != "string"]
    numeric += [layout.roles[role] for role in TIME_ROLES if role in layout.roles]
    return DecimalMarks(options.decimal, table.delimiter, [table.columns[index] for index in numeric], findings)


class _Places:
    """Leads from an element back to the row that a finding is most likely about."""

    def __init__(
        self, edge_rows: ElementRows, node_rows: ElementRows | None, edges: Sequence[Edge], nodes: Sequence[Node]
    ) -> None:
        self._edge_rows = edge_rows
        self._node_rows = node_rows
        self._edges = edges
        self._nodes = nodes
        self._lifetimes = {node.id: node.lifetime for node in nodes}
        self._found: dict[int, Place] = {}

    def locate(self, field: str, index: int) -> Place:
        if field == "edges":
            if index not in self._found:
                self._found[index] = self._of_edge(index)
            return self._found[index]
        if field == "nodes" and self._node_rows is not None:
            layout = self._node_rows.layout
            return layout.table.place(self._node_rows.groups[index][0], layout.roles["id"])
        return self._first_mentions[self._nodes[index].id] if field == "nodes" else Place()

    @cached_property
    def _first_mentions(self) -> dict[str, Place]:
        """Without a node table, a node's place is the first cell that names it."""
        layout, places = self._edge_rows.layout, dict[str, Place]()
        for edge, rows in zip(self._edges, self._edge_rows.groups, strict=True):
            for role, id in (("source", edge.source), ("target", edge.target)):
                if id not in places:
                    places[id] = layout.table.place(rows[0], layout.roles[role])
        return places

    def _of_edge(self, index: int) -> Place:
        edge, rows = self._edges[index], self._edge_rows.groups[index]
        table, roles = self._edge_rows.layout.table, self._edge_rows.layout.roles
        for role, id in (("source", edge.source), ("target", edge.target)):
            if id not in self._lifetimes:
                return table.place(rows[0], roles[role])
        for row in rows:
            stated = self._edge_rows.times.lifetimes[row]
            for allowed in (self._lifetimes[edge.source], self._lifetimes[edge.target]):
                if stated.timeline == allowed.timeline and not stated <= allowed:
                    starts_outside = not holds_after(allowed, cuts_of(stated)[0]) and stated.start is not None
                    return table.place(row, roles.get("start" if starts_outside else "end", roles.get("time")))
        return table.place(rows[0])
