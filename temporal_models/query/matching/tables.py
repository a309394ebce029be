"""The Arrow tables that one query needs, and no more: a row for each state and interval of an element.

Times become integers that compare and subtract as they do, so that SQL never rounds.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, groupby, starmap
from math import lcm
from operator import add, floordiv, itemgetter
from typing import Any, NamedTuple

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote
from temporal_models.model.elements import Edge, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.operators.snapshots import transaction_time
from temporal_models.query.engine import Engine, arrow, code_values
from temporal_models.query.matching.conditions import Conditions
from temporal_models.query.matching.pattern import Column, Variable
from temporal_models.query.states import Kind, elements_of, interval_at, states
from temporal_models.time.cuts import Cut, Span, spans
from temporal_models.time.lifetime import NEVER, Lifetime, cuts_of
from temporal_models.time.numbers import Number
from temporal_models.time.overlay import may_have_time


class _BoundColumn(NamedTuple):
    """The starts, or the ends, of a column of intervals."""

    ratios: list[tuple[int, int]]
    sides: list[int]
    lacking: dict[int, bool]
    """The rows that have no time, each with whether that is because it is infinite."""

    @staticmethod
    def of(column: Sequence[Span | None], side: int) -> "_BoundColumn":
        ratios, sides, lacking = [], [], {}
        for index, span in enumerate(column):
            time, edge = (0, 0) if span is None else span[side]
            if span is None or not (isinstance(time, int) or time.is_finite()):
                time, lacking[index] = 0, span is not None
            ratios.append(time.as_integer_ratio())
            sides.append(edge)
        return _BoundColumn(ratios, sides, lacking)


class Ticks:
    """Each time as an even number of one small step, so that the odd number after it is the cut after that time.

    Lengths scale alike. Where 64 bits are too few, the numbers go as text into DuckDB's integers of any size.
    """

    def __init__(self, columns: Sequence[Sequence[Span | None]], constants: Iterable[Number]) -> None:
        self._firsts = [columns.index(column) for column in columns]  # tables often have the same intervals
        self._bounds = {at: [_BoundColumn.of(columns[at], side) for side in (0, 1)] for at in set(self._firsts)}
        ratios = [bounds.ratios for column in self._bounds.values() for bounds in column]
        ratios.append([number.as_integer_ratio() for number in constants])
        self._scale = 2 * lcm(*set(map(itemgetter(1), chain(*ratios))))
        self._top = (max(map(abs, starmap(floordiv, chain(*ratios))), default=0) + 2) * self._scale
        self._is_wide = self._top >= 2**61
        self.sql_type = "BIGNUM" if self._is_wide else "BIGINT"

    def columns(self) -> Iterator[dict[str, Any]]:
        """Each column of intervals as Arrow arrays of its cuts and their times, by the fields of `Period`."""
        made = {}
        for at, (starts, ends) in self._bounds.items():
            (start, low), (end, high) = self._arrays(starts, -self._top), self._arrays(ends, self._top)
            made[at] = {"start": start, "end": end, "low": low, "high": high}
        return (made[at] for at in self._firsts)

    def _arrays(self, bounds: _BoundColumn, infinity: int) -> tuple[Any, Any]:
        scale = self._scale
        times: list[Any] = [above * (scale // below) for above, below in bounds.ratios]
        cuts: list[Any] = list(map(add, times, bounds.sides))
        for index, is_infinite in bounds.lacking.items():
            times[index] = cuts[index] = infinity if is_infinite else None
        return self._array(cuts), self._array(times)

    def parameter(self, number: Number) -> int | str:
        above, below = number.as_integer_ratio()
        return self._held(above * (self._scale // below))

    def limits(self) -> dict[str, int | str]:
        """What stands for no start, for no end, and for a length greater than any other."""
        return {"bottom": self._held(-self._top), "top": self._held(self._top), "endless": self._held(2 * self._top)}

    def _held(self, tick: int) -> int | str:
        return f"{Decimal(tick):f}" if self._is_wide else tick

    def _array(self, ticks: list[int | None]) -> Any:
        pa = arrow()
        if self._is_wide:
            return pa.array([None if tick is None else self._held(tick) for tick in ticks], pa.large_string())
        return pa.array(ticks, pa.int64())


class Needs(NamedTuple):
    """The columns that a variable's table must have. Variables that need the same share a table."""

    kind: Kind
    columns: tuple[Column, ...]
    dimensions: tuple[str, ...]

    @staticmethod
    def of(variable: Variable) -> "Needs":
        return Needs(variable.kind, tuple(variable.columns), tuple(sorted(variable.dimensions)))


class _Rows(NamedTuple):
    """The rows of a variable's table, by column."""

    elements: list[int]
    values: list[list[Any]]
    spans: list[list[Span | None]]
    """For each dimension."""


def add_tables(
    engine: Engine, graph: TemporalGraph, names: dict[Needs, str], conditions: Conditions, findings: Findings
) -> dict[str, object]:
    """Create the named tables, and give the parameters, which are coded together with them."""
    pa = arrow()
    rows = [_rows(elements_of(graph, needs.kind), needs, findings) for needs in names]
    constants, *coded = code_values([conditions.constants, *(column for each in rows for column in each.values)])
    ticks = Ticks([column for each in rows for column in each.spans], conditions.times.constants)
    ends = _edge_ends(graph) if any(needs.kind == "edge" for needs in names) else {}
    engine.run(f"CREATE TYPE tick AS {ticks.sql_type}")
    values, times = iter(coded), ticks.columns()
    for (needs, name), its in zip(names.items(), rows, strict=True):
        columns = {"element": pa.array(its.elements, pa.int64())}
        if needs.kind == "edge":
            columns |= {field: column.take(columns["element"]) for field, column in ends.items()}
        columns |= {f"c{index}": pa.array(next(values), pa.int64()) for index in range(len(needs.columns))}
        selected = list(columns)
        for dimension in needs.dimensions:
            for part, column in next(times).items():
                columns[f"{dimension}_{part}"] = column
                selected.append(f"{dimension}_{part}::tick AS {dimension}_{part}")
        engine.add(f"{name}_arrow", pa.table(columns))
        engine.run(f"CREATE TABLE {name} AS SELECT {', '.join(selected)} FROM {name}_arrow")
    return {
        **{f"c{index}": code for index, code in enumerate(constants)},
        **{f"t{index}": ticks.parameter(number) for index, number in enumerate(conditions.times.constants)},
        **ticks.limits(),
    }


def _rows(elements: Sequence[Node | Edge], needs: Needs, findings: Findings) -> _Rows:
    names = [column.name for column in needs.columns if not column.is_field]
    if not names and not needs.dimensions:
        fields = [[element.__dict__[column.name] for element in elements] for column in needs.columns]
        return _Rows(list(range(len(elements))), fields, [])
    followed = [column.name for index, column in enumerate(needs.columns) if f"c{index}" in needs.dimensions]
    order = [f"c{index}" for index, column in enumerate(needs.columns) if f"c{index}" in needs.dimensions]
    order += [dimension for dimension in ("val", "tx") if dimension in needs.dimensions]
    valid, recorded = "val" in order, "tx" in order
    changing: set[str] = set()
    found: list[tuple[int, tuple[Any, ...], tuple[Span | None, ...]]] = []
    for index, element in enumerate(elements):
        lifetime = element.lifetime
        its_states = states(element, names) if names else (((), lifetime),)
        if len(its_states) > 1:
            changing.update(name for name in names if len(element.attributes.get(name, ())) > 1)
        for values, time in its_states:
            wholes = [_time_of(element, name, values[names.index(name)]) for name in followed] if followed else []
            if valid:
                wholes.append(lifetime)
            intervals = _intervals(wholes, time)
            if recorded:
                whole = transaction_time(element)
                intervals = [each + other for each in intervals for other in _intervals([whole], whole)]
            for each in intervals:
                found.append((index, values, each))
    for name in sorted(changing.difference(followed)):
        message = f"the {needs.kind} attribute {quote(name)} changes, and any of its values may match"
        findings.add("changing-value", message, hint=f"say when, as in x.{name}.val.overlaps(y.val)")
    columns = []
    for name, is_field in needs.columns:
        at = -1 if is_field else names.index(name)
        columns.append([elements[row[0]].__dict__[name] if is_field else row[1][at] for row in found])
    times = [[row[2][at] for row in found] for at in map(order.index, needs.dimensions)]
    return _Rows([row[0] for row in found], columns, times)


def _time_of(element: Node | Edge, name: str, value: object) -> Lifetime:
    """All the time at which an attribute has this very value."""
    entries = element.attributes[name].items() if value is not None else ()
    return next((time for time, each in entries if each is value), NEVER)


def _intervals(wholes: Sequence[Lifetime], part: Lifetime) -> Sequence[tuple[Span | None, ...]]:
    """For each interval of a part, the maximal interval of each whole that it lies in. What has none has `None`."""
    if not wholes:
        return ((),)
    if len(wholes) == 1:
        if len(cuts := cuts_of(wholes[0])) == 2:
            return ((cuts,),)  # type: ignore[return-value]  # two cuts are a span, and this spares a copy
        if cuts and part is wholes[0]:
            return [(span,) for span in spans(cuts)]
    found = (tuple([interval_at(whole, start) for whole in wholes]) for start in cuts_of(part)[::2])
    return [each for each, _ in groupby(found)] or [(None,) * len(wholes)]


def _edge_ends(graph: TemporalGraph) -> dict[str, Any]:
    pa, edges = arrow(), graph.edges
    numbers = {id: number for number, id in enumerate(graph.nodes)}
    return {
        "source": pa.array([numbers[edge.source] for edge in edges], pa.int64()),
        "target": pa.array([numbers[edge.target] for edge in edges], pa.int64()),
        "both_ways": pa.array([edge.direction != "directed" for edge in edges], pa.bool_()),
        "meets_ends": pa.array([_meets_ends(graph, edge) for edge in edges], pa.bool_()),
    }


def _meets_ends(graph: TemporalGraph, edge: Edge) -> bool:
    """Whether an edge and both its nodes are alive together, or at least touch, which is enough for Gradoop."""
    if graph.containment_enforced:
        return may_have_time(edge.lifetime)
    source, target = graph.nodes[edge.source].lifetime, graph.nodes[edge.target].lifetime
    if edge.lifetime.is_recurrent or source.is_recurrent or target.is_recurrent:
        return may_have_time(edge.lifetime & source & target)
    return any(
        _touched(cuts_of(target), *piece)
        for span in spans(cuts_of(edge.lifetime))
        for piece in _touched(cuts_of(source), *span)
    )


def _touched(cuts: Sequence[Cut], start: Cut, end: Cut) -> list[tuple[Cut, Cut]]:
    """What an interval has in common with each interval of a set that it overlaps or touches."""
    first, last = bisect_left(cuts, start) & ~1, bisect_right(cuts, end) + 1 & ~1
    return [(max(start, low), min(end, high)) for low, high in spans(cuts[first:last])]
