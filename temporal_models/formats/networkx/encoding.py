"""From our graph to a networkx graph: over all time, or at one instant."""

from collections.abc import Container, Hashable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

from temporal_models.diagnostics.extras import require
from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.hints import ALLOW_LOSS, Hint
from temporal_models.diagnostics.text import quote
from temporal_models.export.losses import Losses
from temporal_models.export.survey import Survey
from temporal_models.export.times import without_recurrence
from temporal_models.formats.networkx import names
from temporal_models.formats.networkx.axis import Axis
from temporal_models.formats.networkx.fitting import count_declarations, count_fields, count_parts, has_default
from temporal_models.formats.networkx.looks import viz_data
from temporal_models.model.elements import Edge, Element, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.lifetime import ALWAYS, Lifetime
from temporal_models.time.points import TimeLike, common_timeline

Kind = Literal["graph", "node", "edge"]
Data = dict[str, Any]


class Parts(NamedTuple):
    """The data dicts of a networkx graph."""

    graph: Data
    nodes: list[tuple[str, Data]]
    edges: list[tuple[Edge, Data]]


def encode(graph: TemporalGraph, findings: Findings, at: TimeLike | None, multigraph: bool, end_inclusive: bool) -> Any:
    networkx = require("networkx", "networkx")
    losses = Losses(findings)
    parts = _OverTime(graph, losses, end_inclusive).parts() if at is None else _at_one_time(graph, losses, at)
    # The direction comes from all the edges, so that every instant gives the same class.
    directed = any(edge.directed for edge in graph.edges) if graph.edges else graph.directed
    links = list(_links(parts.edges, directed, losses))
    losses.report()
    if at is None and (graph.meta or graph.id is not None):
        findings.add("metadata-dropped", "networkx has no place for the graph's id and meta")
    ends = [(u, v) if directed else frozenset((u, v)) for u, v, _ in links]
    keys = _own_keys(ends, [data for _, _, data in links])
    is_multi = multigraph or keys is not None or len(set(ends)) < len(ends)
    made = getattr(networkx, f"{'Multi' if is_multi else ''}{'Di' if directed else ''}Graph")()
    made.graph.update(parts.graph)
    made.add_nodes_from(parts.nodes)
    if keys is None:
        made.add_edges_from(links)
    else:
        made.add_edges_from((u, v, key, data) for (u, v, data), key in zip(links, keys, strict=True))
    return made


def _links(edges: Sequence[tuple[Edge, Data]], directed: bool, losses: Losses) -> Iterator[tuple[str, str, Data]]:
    for edge, data in edges:
        yield edge.source, edge.target, data
        if directed and edge.direction != "directed":
            problem = "networkx has no mutual edges, and no undirected ones beside directed"
            losses.add("loss-direction", problem, edge, repair="it becomes one edge each way")
            if edge.source != edge.target:
                yield edge.target, edge.source, dict(data)


def _own_keys(ends: Sequence[Hashable], edges: Sequence[Data]) -> list[Hashable] | None:
    """The multigraph keys that an attribute holds, taken out of the data, if reading would put them back."""
    keys: list[Any] = [data.get(names.KEY) for data in edges]
    if not all(type(key) in (str, int) for key in keys) or len(set(zip(ends, keys, strict=True))) < len(keys):
        return None
    if not names.keys_matter(zip(ends, keys, (data.get("id") for data in edges), strict=True)):
        return None
    return [data.pop(names.KEY) for data in edges]


def _at_one_time(graph: TemporalGraph, losses: Losses, time: TimeLike) -> Parts:
    point = Lifetime.point(time)
    common_timeline(point.timeline, graph.timeline)
    if not point:
        raise ValueError("at is a finite time")
    nodes = {id: node for id, node in graph.nodes.items() if time in node.lifetime}
    edges = [edge for edge in graph.edges if time in edge.lifetime and edge.source in nodes and edge.target in nodes]
    count_fields([graph, *nodes.values(), *edges], losses, static=True)
    count_parts(graph, losses, lambda lifetime: time in lifetime)

    def data_of(kind: Kind, element: Element) -> Data:
        data = _fields(kind, element, [each for each in getattr(element, "parents", ()) if each in nodes])
        data |= {name: text for name in ("kind", "description") if (text := getattr(element, name, None)) is not None}
        if viz := getattr(element, "viz", None):
            data["viz"] = viz_data(viz.at(time))
        for name, history in element.attributes.items():
            if (value := history.at(time)) is None:
                continue
            if name in data and data[name] != value:
                name = _renamed(name, {*data, *element.attributes}, element, losses)
            data[name] = _thawed(value)
        return data

    return Parts(
        data_of("graph", graph),
        [(id, data_of("node", node)) for id, node in nodes.items()],
        [(edge, data_of("edge", edge)) for edge in edges],
    )


class _OverTime:
    def __init__(self, graph: TemporalGraph, losses: Losses, end_inclusive: bool) -> None:
        survey = Survey(graph)
        if survey.has_recurrence():
            graph = without_recurrence(graph, losses, "networkx cannot hold an endless or very long recurrence")
            survey = Survey(graph)
        self._graph = graph
        self._losses = losses
        self._elements: dict[Kind, Sequence[Element]] = {
            "graph": [graph],
            "node": list(graph.nodes.values()),
            "edge": graph.edges,
        }
        elements = [element for some in self._elements.values() for element in some]
        count_fields(elements, losses, static=False)
        count_parts(graph, losses, lambda _: True)
        count_declarations(survey.columns, losses)
        if graph.label == "":
            losses.add("loss-field", "in networkx an empty name is no name", graph)
        of_values = (when for each in elements for history in each.attributes.values() for when, _ in history.items())
        self._axis = Axis([*(each.lifetime for each in elements), *of_values], losses, end_inclusive=end_inclusive)
        self._names = {kind: self._names_in(kind) for kind in self._elements}

    def parts(self) -> Parts:
        graph = self._graph
        head = self._data("graph", graph)
        if self._axis.timeline or not graph.containment_enforced:
            head["mode"] = "dynamic"
        if not graph.containment_enforced:
            head[names.ENFORCED] = False
        for kind in ("node", "edge"):
            declared = graph.declared(kind).values()
            if defaults := {self._names[kind][d.name]: _thawed(d.default) for d in declared if has_default(d)}:
                head[names.DEFAULTS[kind]] = defaults
        nodes = [(id, self._data("node", node)) for id, node in graph.nodes.items()]
        return Parts(head, nodes, [(edge, self._data("edge", edge)) for edge in graph.edges])

    def _names_in(self, kind: Kind) -> dict[str, str]:
        """The key of each attribute. One that would be read as something else gets another."""
        declared = self._graph.declared(kind)
        keys = {name: name for name in declared}
        for name in declared:
            field = names.TEXT_FIELDS[kind].get(name)
            for element in self._elements[kind] if field or name in names.RESERVED[kind] else ():
                if name in element.attributes and (
                    not field or getattr(element, field) is not None or isinstance(_constant(element, name), str)
                ):
                    keys[name] = _renamed(name, declared.keys(), element, self._losses)
                    break
        return keys

    def _data(self, kind: Kind, element: Element) -> Data:
        data = _fields(kind, element, element.parents if isinstance(element, Node) else ())
        if viz := getattr(element, "viz", None):
            data["viz"] = viz_data(viz)
        if element.lifetime != ALWAYS:
            spells = self._axis.spells(element.lifetime, element)
            if len(spells) == 1:
                data |= {
                    key: bound for key, bound in zip(("start", "end"), spells[0], strict=True) if bound is not None
                }
            else:
                data["spells"] = spells
        for name, history in element.attributes.items():
            if (value := _constant(element, name)) is not None:
                data[self._names[kind][name]] = _thawed(value)
            else:
                triples = self._axis.triples(history, element, clipped=self._graph.containment_enforced)
                data[self._names[kind][name]] = [(_thawed(each), start, end) for each, start, end in triples]
        return data


def _fields(kind: Kind, element: Element, parents: Sequence[str]) -> Data:
    texts = names.TEXT_FIELDS[kind].items()
    data: Data = {key: text for key, field in texts if (text := getattr(element, field)) is not None}
    if parents:
        data |= {"pid": parents[0]} if len(parents) == 1 else {"parents": list(parents)}
    return data


def _constant(element: Element, name: str) -> Any:
    """The one value that an element has for all its life, if it has one."""
    entries = element.attributes[name].items()
    return entries[0][1] if len(entries) == 1 and entries[0][0] == element.lifetime else None


def _renamed(name: str, taken: Container[str], example: Element, losses: Losses) -> str:
    other = f"{name}_"
    while other in taken:
        other += "_"
    problem = f"in networkx the key {quote(name)} has a meaning of its own, and an attribute has that name"
    hint = Hint("rename the attribute, or use ", ALLOW_LOSS)
    losses.add("loss-value", problem, example, hint=hint, repair=f"it is called {quote(other)}")
    return other


def _thawed(value: Any) -> Any:
    """A map becomes a dict. A list stays a tuple, since networkx takes every list for timed values."""
    return dict(value) if type(value) is FrozenMap else value
