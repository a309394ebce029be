"""From a networkx graph to ours."""

from calendar import monthrange
from collections.abc import Collection, Iterator, Mapping
from datetime import date, datetime
from functools import cached_property
from itertools import chain
from typing import Any, Final, Literal, NamedTuple

from pydantic import ValidationError

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.text import quote
from temporal_models.formats.networkx import names
from temporal_models.formats.networkx.names import Kind, viz_of
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import construct_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Direction, Edge, Element, Node
from temporal_models.model.graph import Origin, TemporalGraph
from temporal_models.model.rule_declarations import Bounds, LastWins
from temporal_models.model.value_types import infer_type
from temporal_models.model.viz import check_viz
from temporal_models.rules.assembly import assemble
from temporal_models.rules.bounds import Stated, between, sides_of, stated_value_time
from temporal_models.rules.last_wins import order_values
from temporal_models.rules.places import At
from temporal_models.time.cuts import (
    AFTER,
    BEFORE,
    EVERYTHING,
    NO_END,
    NO_START,
    Cut,
    Span,
    calendar_end,
    instant,
    step_of,
)
from temporal_models.time.history import History, from_entries
from temporal_models.time.instants import DAY, parse_calendar
from temporal_models.time.lifetime import ALWAYS, NEVER, Lifetime, damage_of, damaged, from_cuts, is_damaged
from temporal_models.time.numbers import INTEGER, Number
from temporal_models.time.overlay import overlay
from temporal_models.time.points import Timeline, to_position
from temporal_models.time.values import freeze

# networkx's times come from GEXF files, and follow their rules.
_VALUES: Final = LastWins("attributes", open_ended="log", shared_endpoint="changes")
_BOUNDS: Final = Bounds(start="inclusive", end="inclusive", reversed="empty")
_BOUNDS_OF_GRAPH: Final = Bounds(start="inclusive", end="inclusive", reversed="dropped")


class Choices(NamedTuple):
    """The arguments of `from_networkx` that say how to read times."""

    timed: bool | Collection[str] | None
    end_inclusive: bool
    bounds_as_data: bool = False
    """Whether `start` and `end` of nodes and edges stay attributes, to be read as a table's cells are."""


def decode(source: Any, findings: Findings, choices: Choices) -> TemporalGraph:
    """The graph of a networkx graph. Numbers are whole steps, unless one turns out not to be an integer."""
    try:
        return _Decoder(source, findings, choices, whole_numbers=True).graph()
    except NotStepsError:
        findings.clear()
        return _Decoder(source, findings, choices, whole_numbers=False).graph()


class _Decoder:
    """Reads the data dicts of one networkx graph."""

    def __init__(self, source: Any, findings: Findings, choices: Choices, *, whole_numbers: bool) -> None:
        self._source = source
        self._findings = findings
        self._timed = choices.timed
        self._as_data = frozenset(("start", "end") if choices.bounds_as_data else ())
        self._times = TimeParser(findings, end_inclusive=choices.end_inclusive, whole_numbers=whole_numbers)
        self._is_dynamic = isinstance(mode := source.graph.get("mode"), str) and mode == "dynamic"
        self._direction: Direction = "directed" if source.is_directed() else "undirected"
        self._ambiguous: set[tuple[str, str]] = set()

    def graph(self) -> TemporalGraph:
        data = self._source.graph
        here = At(None, (), "graph", None)
        head = self._fields("graph", data, here)
        head["label"] = head.get("label") or None  # an empty name is how networkx says none
        if not (isinstance(mode := data.get("mode"), str) and mode in ("static", "dynamic")):
            head["attributes"] = frozen_attributes({**head["attributes"], "mode": self._history("mode", mode, here)})
        nodes = [self._node(key, each) for key, each in self._source.nodes(data=True)]
        edges = list(self._edges())
        ids = [edge.id for edge in edges if edge.id is not None]
        return assemble(
            self._findings,
            mixed_types=True,
            gaps_allowed=True,
            **head,
            nodes=nodes,
            edges=edges,
            direction=self._direction,
            declarations=(*self._defaults("node", nodes), *self._defaults("edge", edges)),
            containment_enforced=data.get(names.ENFORCED) is not False,
            unique_edge_ids=len(set(ids)) == len(ids),
            origin=construct_unchecked(Origin, format="networkx"),
        )

    def _node(self, key: object, data: Mapping[Any, Any]) -> Node:
        at = At(None, (), "node", id := str(key))
        parents = data.get("parents")
        if parents is not None and not isinstance(parents, list | tuple):
            self._refuse(at.value("parents"), "it is not a list of nodes")
            parents = None
        linked = dict.fromkeys(str(each) for each in (data.get("pid"), *(parents or ())) if each is not None)
        return construct_unchecked(Node, id=id, parents=tuple(linked), **self._fields("node", data, at))

    def _edges(self) -> Iterator[Edge]:
        source = self._source
        rows = source.edges(keys=True, data=True) if source.is_multigraph() else ()
        keyed = names.keys_matter(((u, v), key, _text(data.get("id"))) for u, v, key, data in rows)
        for u, v, *key, data in rows if keyed else source.edges(data=True):
            if keyed:
                name = names.KEY
                while name in data:
                    name += "_"
                data = {**data, name: key[0]}
            at = At(None, (), "edge", _text(data.get("id")), ends := (str(u), str(v)))
            fields = self._fields("edge", data, at)
            yield construct_unchecked(Edge, source=ends[0], target=ends[1], direction=self._direction, **fields)

    def _fields(self, kind: Kind, data: Mapping[Any, Any], at: At) -> dict[str, Any]:
        as_data = self._as_data if kind != "graph" else frozenset()
        stated = {key: value for key, value in data.items() if key not in as_data} if as_data else data
        fields: dict[str, Any] = {"lifetime": self._lifetime(stated, at)}
        histories = {}
        reserved, texts = names.RESERVED[kind], names.TEXT_FIELDS[kind]
        for key, value in data.items():
            if value is None:
                continue
            if key in texts and isinstance(value, str):
                fields[texts[key]] = str(value)
            elif key == "viz" and kind != "graph":
                fields["viz"] = self._viz(value, kind, at.value("viz"))
            elif key not in reserved or (key in as_data and not is_no_bound(value)):
                if (name := str(key)) in histories:
                    self._refuse(at.value(name), "another key has the same text")
                else:
                    histories[name] = self._history(name, value, at)
        return fields | {"attributes": frozen_attributes(histories)}

    def _viz(self, data: object, kind: Literal["node", "edge"], at: Located) -> object:
        try:
            return check_viz(viz_of(data), kind)
        except ValidationError as error:
            first = error.errors()[0]
            self._refuse(at, f"{'.'.join(map(str, first['loc']))}: {first['msg']}")
        except ValueError as error:
            self._refuse(at, str(error))
        return None

    def _lifetime(self, data: Mapping[Any, Any], at: At) -> Lifetime:
        lists = [key for key in ("spells", "slices") if data.get(key) is not None]
        start, end = self._bound(data, "start"), self._bound(data, "end")
        if not lists:
            return (
                ALWAYS
                if start is None and end is None
                else self._times.interval(start, end, at, of_graph=at.kind == "graph")[0]
            )
        if start is not None or end is not None:
            self._findings.add("ignored-time", f"{at} has {lists[0]}, so its start and end have no effect", at)
        spells: list[tuple[Lifetime, bool]] = []
        for key in lists:
            for pair in data[key] if isinstance(data[key], list | tuple | set | frozenset) else [data[key]]:
                if _is_tuple(pair, 2):
                    spells.append(self._times.interval(pair[0], pair[1], at, in_slice=key == "slices"))
                else:
                    message = f"{at} has {quote(pair)} among its {key}, which are a list of (start, end) pairs"
                    self._findings.add("bad-time", message, at, repair="it is left out")
                    spells.append((ALWAYS, False))
        good = [when for when, is_sound in spells if is_sound]
        lifetime = Lifetime.union_of(good or [when for when, _ in spells])
        is_faulty = len(good) < len(spells) or any(map(is_damaged, good))
        return damaged(lifetime, damage_of(*good) or self._findings.last_cost) if is_faulty else lifetime

    def _bound(self, data: Mapping[Any, Any], side: str) -> Any:
        """One missing cell makes pandas hold a column of whole numbers as floats, which are still steps."""
        time = data.get(side)
        return int(time) if isinstance(time, float) and time.is_integer() and side in self._sides_with_nan else time

    @cached_property
    def _sides_with_nan(self) -> set[str]:
        rows = (data for *_, data in chain(self._source.nodes(data=True), self._source.edges(data=True)))
        times = ((side, data.get(side)) for data in rows for side in ("start", "end"))
        return {side for side, time in times if isinstance(time, float) and is_no_bound(time)}

    def _history(self, name: str, value: object, owner: At) -> History[Any]:
        at = owner.value(name)
        if not (isinstance(value, list) and self._is_timed(name, value, owner)):
            held = self._value(value, at)
            return from_entries(() if held is None else ((ALWAYS, held),))
        values: list[tuple[None, Stated, Any, Located]] = []
        for item in value:
            if not _is_tuple(item, 3):
                self._refuse(at, f"{quote(item)} is no (value, start, end)", "name only the timed attributes in timed=")
                continue
            when, is_sound = self._times.interval(item[1], item[2], at)
            if (held := self._value(item[0], at)) is not None and when and (is_sound or when != ALWAYS):
                values.append((None, stated_value_time(when), held, at))
        entries = order_values(values, ALWAYS, _VALUES, self._findings, self._times.is_endpoint)
        return from_entries(overlay(entries) if entries else ())

    def _is_timed(self, name: str, items: list[Any], owner: At) -> bool:
        if self._timed is not None:
            return self._timed if isinstance(self._timed, bool) else name in self._timed
        if not items or not all(_is_tuple(item, 3) for item in items):
            return False
        if not self._is_dynamic and (owner.kind, name) not in self._ambiguous:
            self._ambiguous.add((owner.kind, name))
            message = f"{owner.value(name)} is a list of triples, which may or may not be (value, start, end)"
            self._findings.add("ambiguous-list", message, owner, repair="it is kept as a list")
        return self._is_dynamic

    def _value(self, value: object, at: Located) -> Any:
        try:
            return None if value is None else freeze(value)
        except ValueError as error:
            self._refuse(at, str(error))
        except RecursionError:
            self._refuse(at, "it contains itself, or is nested too deeply")
        return None

    def _defaults(self, kind: Literal["node", "edge"], elements: Collection[Element]) -> Iterator[Attribute]:
        at = At(None, (), "graph", None).value(names.DEFAULTS[kind])
        defaults = self._source.graph.get(names.DEFAULTS[kind])
        if not isinstance(defaults, Mapping):
            if defaults is not None:
                self._refuse(at, "it is not a dict")
            return
        for key, given in defaults.items():
            if (default := self._value(given, at)) is not None:
                name = str(key)
                held = (each.attributes[name].values() for each in elements if name in each.attributes)
                type = infer_type([default, *(value for values in held for value in values)])
                yield construct_unchecked(Attribute, name=name, domain=kind, type=type, default=default)

    def _refuse(self, at: Located, problem: str, hint: str = "correct the value, or remove it") -> None:
        self._findings.add("bad-value", f"{at}: {problem}", at, hint=hint, repair="it is treated as absent")


def _is_tuple(item: object, length: int) -> bool:
    return isinstance(item, tuple | list) and len(item) == length


def _text(value: object) -> str | None:
    return value if isinstance(value, str) else None


_UNBOUNDED: Final = "None"  # what its GEXF reader makes of a missing date


class NotStepsError(Exception):
    """A number is no integer, so numeric time is continuous and the graph must be read again."""


class TimeParser:
    """Reads the starts and ends of one networkx graph, which all lie on one timeline."""

    def __init__(self, findings: Findings, *, end_inclusive: bool, whole_numbers: bool) -> None:
        self._findings = findings
        self._end_inclusive = end_inclusive
        self._has_steps = end_inclusive and findings.options.discrete == "interval"
        self._whole_numbers = whole_numbers and self._has_steps
        self._timeline: Timeline | None = None

    def interval(
        self, start: object, end: object, where: Located, *, in_slice: bool = False, of_graph: bool = False
    ) -> tuple[Lifetime, bool]:
        """The time between two bounds, and whether both could be read. One that cannot is omitted."""
        read = self._span(start, "start", where, in_slice), self._span(end, "end", where, in_slice)
        first, last = read[0] or EVERYTHING, read[1] or EVERYTHING
        if first[0] == last[1] and first[0] in EVERYTHING:  # both are the same infinity
            return NEVER, None not in read
        rule = _BOUNDS_OF_GRAPH if of_graph else _BOUNDS
        sides = sides_of(rule, end_included=self._end_inclusive or first == last)
        pieces, is_reversed = between((first, last), (str(start), str(end)), sides, rule, self._findings, where)
        lifetime = from_cuts(pieces[0], self._timeline) if pieces else NEVER
        return (damaged(lifetime, self._findings.last_cost), True) if is_reversed else (lifetime, None not in read)

    def is_endpoint(self, start: Cut, end: Cut) -> bool:
        """Whether a later interval starts with the very instant or step that an earlier one ends with."""
        if start == NO_START or end == NO_END:
            return False
        step = step_of(self._timeline)
        return start[0] == end[0] or (self._has_steps and end[1] == BEFORE and end[0] - start[0] == step)

    def _span(self, time: Any, side: str, where: Located, in_slice: bool) -> Span | None:
        """All the time that a bound stands for, or `None` after a finding."""
        if is_no_bound(time):
            return EVERYTHING
        try:
            position, timeline = to_position(time.item() if _is_numpy_float(time) else time)
            if timeline is None:
                return (NO_START, NO_START) if position < 0 else (NO_END, NO_END)
            if self._timeline not in (None, timeline):
                raise ValueError(f"it is {timeline} time, but the graph's is {self._timeline}")
        except (ValueError, TypeError) as error:
            message = f"the {side} of {where.place().element} is {quote(time)}: {error}"
            self._findings.add("bad-time", message, where, repair="it is left out")
            return None
        self._timeline = timeline
        if timeline == "calendar" and _is_finer_than_kept(time):
            message = f"the {side} of {where.place().element}, {quote(time)}, has digits below the microsecond"
            self._findings.add("time-truncated", message, where, repair="they are dropped")
        # Slices come from GEXF 1.1, whose numbers are floats however they are spelled.
        if timeline == "numeric" and self._whole_numbers and (in_slice or not _is_integer(time)):
            raise NotStepsError
        if side == "start" or not self._end_inclusive:
            return instant(position)
        return (position, BEFORE), self._inclusive_end(time, position)

    def _inclusive_end(self, time: object, position: Number) -> Cut:
        if self._timeline == "numeric":
            return (position + 1, BEFORE) if self._whole_numbers else (position, AFTER)
        days = _days_named(time) if self._has_steps else 0
        return calendar_end(int(position) + days * DAY) if days else (position, AFTER)


def is_no_bound(time: object) -> bool:
    """Whether a start or an end is missing. A graph made from a data frame has NaN, NaT or NA there."""
    if isinstance(time, str):
        return time == _UNBOUNDED
    is_nan = (isinstance(time, float | date) or _is_numpy_float(time)) and time != time
    return time is None or is_nan or type(time).__name__ == "NAType"


def _is_numpy_float(time: object) -> bool:
    return getattr(getattr(time, "dtype", None), "kind", None) == "f" and getattr(time, "ndim", 1) == 0


def _is_finer_than_kept(time: object) -> bool:
    if isinstance(time, str):
        return "." in time and parse_calendar(time.strip()).truncated
    return bool(getattr(time, "nanosecond", 0))


def _is_integer(time: object) -> bool:
    return bool(INTEGER.fullmatch(time.strip())) if isinstance(time, str) else hasattr(time, "__index__")


def _days_named(time: object) -> int:
    """How many days a date or a month stands for. For an instant it is 0."""
    if not isinstance(time, str):
        return int(isinstance(time, date) and not isinstance(time, datetime))
    written = parse_calendar(time.strip())
    if written.precision == "month":
        return monthrange(written.moment.year, written.moment.month)[1]
    return int(written.precision == "day")
