"""From our graph to a networkx graph: over all time, or at one instant."""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, Final, NamedTuple

from temporal_models.diagnostics.extras import require
from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.hints import ALLOW_LOSS, Hint, argument
from temporal_models.diagnostics.text import quote, shorten
from temporal_models.export.losses import Losses
from temporal_models.export.survey import Column, Survey
from temporal_models.export.times import without_recurrence
from temporal_models.formats.networkx import names
from temporal_models.formats.networkx.names import Kind, viz_data, viz_of
from temporal_models.model.base import construct_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Edge, Element, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.model.value_types import infer_type
from temporal_models.model.viz import Viz
from temporal_models.time.cuts import (
    AFTER,
    BEFORE,
    EVERYTHING,
    NO_END,
    NO_START,
    Cut,
    Span,
    spans,
    starts_step,
    step_of,
)
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import History, from_entries
from temporal_models.time.instants import LAST, format_instant
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of, from_cuts
from temporal_models.time.numbers import Number, format_number
from temporal_models.time.overlay import overlay
from temporal_models.time.points import TimeLike, common_timeline

Data = dict[str, Any]


class Parts(NamedTuple):
    """The data dicts of a networkx graph."""

    graph: Data
    nodes: list[tuple[str, Data]]
    edges: list[tuple[Edge, Data]]


def encode(graph: TemporalGraph, findings: Findings, at: TimeLike | None, multigraph: bool, end_inclusive: bool) -> Any:
    """The networkx graph for `to_networkx`, which explains the arguments."""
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
    """Makes the data dicts of a networkx graph that has all the times."""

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


Bound = int | float | str | None

_END_OF_CALENDAR: Final[Cut] = (LAST, AFTER)


class Axis:
    """One spelling for a whole graph: whole numbers or dates if they are exact, else floats or instants."""

    def __init__(self, lifetimes: Iterable[Lifetime], losses: Losses, *, end_inclusive: bool) -> None:
        timed = [each for each in lifetimes if each.timeline]
        self.timeline = timed[0].timeline if timed else None
        self._losses = losses
        self._end_inclusive = end_inclusive
        self._step = step_of(self.timeline)
        self._has_steps = all(self._starts_a_step(cut) for each in timed for cut in cuts_of(each))

    def spells(self, lifetime: Lifetime, owner: Element) -> list[tuple[Bound, Bound]]:
        pieces = list(spans(cuts_of(lifetime)))
        if not self._has_steps and any(self._nearest(*piece) != piece for piece in pieces):
            self._lose_bound(owner, lifetime)
        return [self._bounds(*piece, owner) for piece in pieces]

    def triples(self, history: History[Any], owner: Element, *, clipped: bool) -> list[tuple[Any, Bound, Bound]]:
        """A history as (value, start, end), in order of time.

        A reader gives a shared bound to the later value. Where the earlier one holds there, it is repeated for that
        point.
        """
        pieces = [(*span, value) for when, value in history.items() for span in spans(cuts_of(when))]
        pieces.sort(key=lambda piece: piece[0])
        if not self._has_steps:
            starts = {start for start, _, _ in pieces}
            again = [((end[0], BEFORE), end, value) for _, end, value in pieces if end[1] == AFTER and end in starts]
            points = {(start, end) for start, end, _ in again}
            pieces = [piece for piece in pieces if piece[:2] not in points] + again
            nearest = [(from_cuts(self._nearest(start, end), self.timeline), value) for start, end, value in pieces]
            read_back = from_entries(overlay(nearest))
            if (read_back.within(owner.lifetime) if clipped else read_back) != history:
                self._lose_bound(owner, history)
        return [(value, *self._bounds(start, end, owner)) for start, end, value in pieces]

    def _starts_a_step(self, cut: Cut) -> bool:
        if cut in EVERYTHING or (self._end_inclusive and self.timeline == "calendar" and cut == _END_OF_CALENDAR):
            return True
        return starts_step(cut, self.timeline)

    def _nearest(self, start: Cut, end: Cut) -> Span:
        """The interval that the bounds of this one are read as."""
        side = AFTER if self._end_inclusive or start[0] == end[0] else BEFORE
        return start if start == NO_START else (start[0], BEFORE), end if end == NO_END else (end[0], side)

    def _bounds(self, start: Cut, end: Cut, owner: Element) -> tuple[Bound, Bound]:
        first = None if start == NO_START else self._spell(start[0], owner)
        if end == NO_END:
            return first, None
        if self._has_steps and self._end_inclusive:
            return first, self._spell((int(end[0]) - 1) // self._step * self._step, owner)
        return first, self._spell(end[0], owner)

    def _spell(self, position: Number, owner: Element) -> Bound:
        if self.timeline == "calendar":
            return format_instant(int(position), dates=self._has_steps)
        if self._has_steps or (not self._end_inclusive and position == int(position)):
            return int(position)
        number = float(Decimal(position))
        if Decimal(repr(number)) != position:
            problem = "networkx holds continuous time as floats"
            self._losses.add("loss-precision", problem, owner, format_number(position), hint=Hint("use ", ALLOW_LOSS))
        return number

    def _lose_bound(self, owner: Element, what: object) -> None:
        held, other = ("closed intervals", False) if self._end_inclusive else ("[start,end) and points", True)
        self._losses.add(
            "loss-bound",
            f"with end_inclusive={not other}, networkx holds continuous time only as {held}",
            owner,
            lambda: shorten(str(what)),
            hint=Hint(
                "try ", argument(end_inclusive=other), ", one instant with ", argument(at=None), ", or ", ALLOW_LOSS
            ),
        )


_NO_PLACE: Final = {
    "ports": ("loss-structure", "ports"),
    "nested": ("loss-structure", "graphs inside nodes or edges"),
    "locator": ("loss-structure", "locators"),
    "foreign": ("loss-field", "place for foreign XML"),
}
_NO_WAY_BACK: Final = {
    "transaction_time": ("loss-transaction-time", "transaction time"),
    "kind": ("loss-field", "edge kinds"),
    "description": ("loss-field", "descriptions"),
    "calendar": ("loss-field", "mapping from numbers to the calendar"),
}
"""A static graph has no times to lose, and takes a kind or a description as plain data."""


def count_fields(elements: Iterable[Element], losses: Losses, *, static: bool) -> None:
    """Count a loss for each field that networkx has no place for. A `static` graph loses fewer."""
    missing = _NO_PLACE if static else _NO_PLACE | _NO_WAY_BACK
    for element in elements:
        fields = element.__dict__
        for name, (code, what) in missing.items():
            if (value := fields.get(name)) is not None and not (type(value) is tuple and not value):
                losses.add(code, f"networkx has no {what}", element)
        viz: Viz | None = fields.get("viz")
        if viz is not None and not static and (viz.changes or (viz.uri is not None and viz_of(viz_data(viz)) != viz)):
            losses.add("loss-field", "networkx has no timed viz, and a uri only for an image", element)


def count_parts(graph: TemporalGraph, losses: Losses, alive: Callable[[Lifetime], bool]) -> None:
    """Count the loss of the hyperedges, subgraphs and document data whose lifetimes pass `alive`."""
    for what, parts in (("hyperedges", graph.hyperedges), ("subgraphs", graph.subgraphs)):
        for part in parts:
            if alive(part.lifetime):
                losses.add("loss-structure", f"networkx has no {what}", part)
    for name, history in graph.document_attributes.items():
        if alive(history.lifetime):
            losses.add(
                "loss-value", "networkx has no place for data on a document", quote(name), repair="it is dropped"
            )


def has_default(declared: Attribute) -> bool:
    """Whether it has a default that networkx can hold."""
    is_timeless = all(
        not each.is_recurrent and each == ALWAYS for each in (declared.lifetime, declared.default_lifetime)
    )
    return declared.default is not None and declared.domain in ("node", "edge") and is_timeless


def count_declarations(columns: Sequence[Column], losses: Losses) -> None:
    """Count the declarations that are lost. networkx keeps a default, and the rest must follow from the values."""
    for column in columns:
        declared = column.declaration
        if declared.domain not in ("graph", "node", "edge"):
            continue
        default = declared.default if has_default(declared) else None
        inferred = construct_unchecked(
            Attribute, name=declared.name, domain=declared.domain, type=infer_type(column.values()), default=default
        )
        if not column.owners and default is None:
            losses.add("loss-declaration", "networkx cannot declare an attribute that has no values", column.name)
        elif inferred != declared:
            problem = "of a declaration, networkx keeps only a timeless default and the type that the values show"
            losses.add("loss-declaration", problem, column.name)
