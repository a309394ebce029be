"""The options of tables, applied to a graph: attributes become lifetimes, and parallel edges are merged.

Each node or edge is taken for a row, so times are read and rows are merged exactly as in a table.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from math import isnan
from typing import Any, TypeVar

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.hints import Hint, table_option
from temporal_models.diagnostics.options import Override
from temporal_models.diagnostics.text import quote, shorten, suggestion
from temporal_models.model.base import replace_unchecked
from temporal_models.model.declarations import Domain
from temporal_models.model.elements import Edge, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.rules.assembly import assemble
from temporal_models.rules.passes import DateSpelling
from temporal_models.rules.places import name_of
from temporal_models.tables.edge_list import names
from temporal_models.tables.edge_list.building import decimal_marks
from temporal_models.tables.edge_list.chooser import TIME_ROLES, Chooser, Layout
from temporal_models.tables.edge_list.merging import WEIGHT, Column, Merger, edge_identity, summed_weight
from temporal_models.tables.edge_list.options import NO_COLUMN, TableOptions, has_date_options, states_repeated
from temporal_models.tables.edge_list.row_times import RowTimes, read_times
from temporal_models.tables.edge_list.table import Table, ticking
from temporal_models.tables.edge_list.time_cells import TimeCells
from temporal_models.tables.edge_list.values import DecimalMarks
from temporal_models.time.history import History, is_dormant
from temporal_models.time.lifetime import ALWAYS, Lifetime, is_unstated
from temporal_models.time.overlay import Entry, may_have_time
from temporal_models.time.values import NULL

E = TypeVar("E", Node, Edge)


@dataclass(frozen=True, slots=True)
class _ElementTable(Table):
    elements: Sequence[Node | Edge] = ()

    def place(self, row: int | None, column: int | None = None) -> Place:
        element = None if row is None else name_of(self.elements[row])
        return Place(element=element, column=None if column is None else self.names[column])


def read_with_options(
    read: Callable[[], Sequence[TemporalGraph]], options: TableOptions, findings: Findings
) -> Sequence[TemporalGraph]:
    """The graphs that `read` gives, with the options applied. A user's schema sees only the result."""
    given = findings.options
    merges = states_repeated(options) or bool(_named_times(options))
    dealt_with = {
        "parallel-edges": merges,
        "time-in-attributes": has_date_options(options) or any(getattr(options, role) for role in TIME_ROLES),
    }
    ignored: dict[str, Override] = {code: "ignore" for code, is_ignored in dealt_with.items() if is_ignored}
    findings.options = replace(given, schema=None, severity={**given.severity, **ignored})
    try:
        graphs = read()
    finally:
        findings.options = given
    return graphs if findings.error_count else [_with_options(graph, options, findings) for graph in graphs]


def date_spelling(options: TableOptions, findings: Findings) -> DateSpelling | None:
    """How to read a document's own times by the date options, if any is given."""
    if not has_date_options(options):
        return None
    cells = TimeCells({}, lambda cell: Place(), DecimalMarks(".", None, (), findings), options, findings)
    written = options.time_format or "number"
    has_hours = written.startswith("unix") or any(field in written for field in ("%H", "%I", "%X", "%c"))
    return DateSpelling(cells.as_iso, None if written == "number" else "dateTime" if has_hours else "date")


def _named_times(options: TableOptions) -> dict[str, str]:
    return {role: name for role in TIME_ROLES if (name := getattr(options, role)) not in (None, NO_COLUMN)}


def _with_options(graph: TemporalGraph, options: TableOptions, findings: Findings) -> TemporalGraph:
    nodes = list(graph.nodes.values())
    layouts = _layouts(graph, nodes, options, findings)
    edge_times, node_times = read_times(layouts, decimal_marks(layouts[0], options, findings), options, findings)
    for row, edge in enumerate(graph.edges):
        inherited = graph.nodes[edge.source].lifetime & graph.nodes[edge.target].lifetime
        _narrow(edge_times, row, edge, inherited if graph.containment_enforced else ALWAYS, findings)
    for row, node in enumerate(nodes):
        _narrow(node_times, row, node, graph.lifetime, findings)
    merges = (states_repeated(options) or bool(layouts[0].roles)) and options.repeated != "separate"
    groups = _parallel(graph.edges) if merges else [[row] for row in range(len(graph.edges))]
    sums, is_merged = options.repeated == "sum", len(groups) < len(graph.edges)
    if is_merged:
        message = f"{len(graph.edges):,} edges became {len(groups):,}: parallel ones are merged into the first"
        hint = Hint("to keep them all, use ", table_option(repeated="separate"))
        hint = hint if sums else Hint(hint, "; to add up weights at one time, use ", table_option(repeated="sum"))
        findings.add("repeated-rows", message, hint=hint)
    used = {
        (domain, each.name(role)) for domain, each in zip(("edge", "node"), layouts, strict=True) for role in each.roles
    }
    declarations = {
        (each.domain, each.name): replace_unchecked(each, dynamic=None) if is_merged or sums else each
        for each in graph.declarations
        if (each.domain, each.name) not in used
    }
    if sums:
        declarations["edge", WEIGHT] = summed_weight(declarations.get(("edge", WEIGHT)), findings)
    changes: dict[str, Any] = {
        "nodes": _merged(nodes, [[row] for row in range(len(nodes))], layouts[1], node_times, findings),
        "edges": _merged(graph.edges, groups, layouts[0], edge_times, findings, sums=sums),
        "declarations": tuple(declarations.values()),
    }
    # The first reading has reported the values that break their options.
    return assemble(findings, gaps_allowed=True, unchecked_options=declarations.keys(), **graph.__dict__ | changes)


def _parallel(edges: Sequence[Edge]) -> list[list[int]]:
    """The indexes of the edges that become one."""
    groups: dict[Hashable, list[int]] = {}
    for row, edge in enumerate(edges):
        ends = (edge.source, edge.source_port or ""), (edge.target, edge.target_port or "")
        groups.setdefault(edge_identity(*ends, edge.direction, edge.kind, (edge.nested, edge.graphs)), []).append(row)
    return list(groups.values())


def _layouts(graph: TemporalGraph, nodes: Sequence[Node], options: TableOptions, findings: Findings) -> list[Layout]:
    """The attributes of edges, and of nodes, that hold the time."""
    choosers = [_chooser(graph, "edge", graph.edges, findings), _chooser(graph, "node", nodes, findings)]
    for role, name in (_named_times(options) or _usual_times(graph, options, findings)).items():
        having = [
            chooser for chooser in choosers if names.simplified(name) in map(names.simplified, chooser.table.names)
        ]
        if not having:
            known = [name for chooser in choosers for name in chooser.table.names]
            message = f"no node or edge has an attribute {quote(name)} to take the {role} from"
            listed = f"the attributes are {shorten(', '.join(map(quote, known)))}" if known else "it has no attributes"
            hint = suggestion(name, known) or listed
            if graph.timeline is None:
                findings.fail("missing-column", message, hint=hint)
            # One set of options may serve a mixed batch of tables and of graphs that have their own times.
            findings.add("column-choice", f"{message}, so the graph keeps its own", hint=hint)
        for chooser in having[: 1 if role == "time" else 2]:  # beside the year of an edge, a node's is something else
            chooser.take_named(role, name, role)
    for chooser in choosers:
        if chooser.roles:
            chooser.take_times(singles=())
    return [Layout(chooser.table, chooser.roles) for chooser in choosers]


def _usual_times(graph: TemporalGraph, options: TableOptions, findings: Findings) -> dict[str, str]:
    """Options about dates, with no attribute named, are meant for GEXF's own times or else for the usual names."""
    is_timed = graph.timeline is not None
    if not has_date_options(options) or (is_timed and str(findings.format).startswith("gexf")):
        return {}
    found = {} if is_timed or options.time == NO_COLUMN else names.time_attributes(graph.declarations)
    if found:
        message = " and ".join(f"{quote(name)} is taken for the {role}" for role, name in found.items())
        findings.add("column-choice", message, hint=Hint("to choose, name it, as with ", table_option(**found)))
    else:
        message = "the options about dates have no effect, since no attribute is taken for a time"
        findings.add("column-choice", message, hint=Hint("name one with ", table_option(time=None)))
    return found


def _chooser(graph: TemporalGraph, domain: Domain, elements: Sequence[Node | Edge], findings: Findings) -> Chooser:
    declared = list(graph.declared(domain))
    findings.count_steps(len(declared) * len(elements) // 8)
    columns = [[_cell(element.attributes.get(name)) for element in elements] for name in declared]
    return Chooser(_ElementTable(declared, columns, range(len(elements)), elements=elements), findings)


def _cell(history: History[Any] | None) -> object:
    """An attribute's only value. A list is a list of times, and a value that changes is no time."""
    if history is None or len(history) > 1:
        return history and "a value that changes"
    value = history.values()[0]
    is_missing = value is NULL or (isinstance(value, float) and isnan(value))  # as in a frame
    return None if is_missing else list(value) if isinstance(value, tuple) else value


def _narrow(times: RowTimes, row: int, element: Node | Edge, inherited: Lifetime, findings: Findings) -> None:
    """Cut the time that an element's attributes state to the time that it stated before, if any."""
    stated, own = times.lifetimes[row], element.lifetime
    is_inherited = own is inherited or (not own.is_recurrent and not inherited.is_recurrent and own == inherited)
    if is_inherited and may_have_time(own):  # one that is never alive has been noted already
        return
    if None not in (own.timeline, stated.timeline) and own.timeline != stated.timeline:
        message = f"the attributes of {name_of(element)} give {stated.timeline} time, but it has {own.timeline} time"
        findings.add("bad-time", message, Place(element=name_of(element)), repair="they are dropped")
        stated = ALWAYS
    times.lifetimes[row] = own if is_unstated(stated) else stated & own


def _merged(
    elements: Sequence[E],
    groups: list[list[int]],
    layout: Layout,
    times: RowTimes,
    findings: Findings,
    *,
    sums: bool = False,
) -> list[E]:
    """One element for each group of rows, without the attributes that became its time."""
    table = layout.table
    columns = [
        Column(
            name,
            index,
            [_entries(each, name, when) for each, when in zip(elements, times.lifetimes, strict=True)],
            is_timed=True,
        )
        for index, name in enumerate(table.names)
        if index not in layout.roles.values()
    ]
    labels = [{elements[row].label for row in rows} - {None} for rows in groups]
    if is_attribute := any(len(each) > 1 for each in labels):  # as in a table, so that none is lost
        name = "label" if "label" not in table.names else "label (merged)"
        columns.append(Column(name, None, [each.label for each in elements]))
    merger, made = Merger(table, times, columns, findings, sums=sums), []
    for rows, own in zip(ticking(groups, findings), labels, strict=True):
        lifetime, attributes = merger.merge(rows)
        label = None if is_attribute else next(iter(own), None)
        made.append(replace_unchecked(elements[rows[0]], label=label, lifetime=lifetime, attributes=attributes))
    return made


def _entries(element: Node | Edge, name: str, lifetime: Lifetime) -> list[Entry]:
    """The values of an attribute within an element's new time. One that held for all its life states no time."""
    history = element.attributes.get(name)
    if history is None:
        return []
    if is_dormant(history) or (
        len(history) == 1 and not element.lifetime.is_recurrent and history.lifetime == element.lifetime
    ):
        return [(ALWAYS, history.values()[0])]
    is_comparable = lifetime.timeline in (None, history.timeline)
    return list((history.within(lifetime) if is_comparable else history).items())
