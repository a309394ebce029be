"""The matches of a pattern."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, overload

from temporal_models.diagnostics.report import Report
from temporal_models.model.elements import Edge, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.operators.selection import select
from temporal_models.query.engine import arrow
from temporal_models.tables.layout import Table
from temporal_models.time.frozen import FrozenMap


class Match(FrozenMap[str, Node | Edge]):
    """The element of each named variable. `nodes` and `edges` give a type checker the kind of each."""

    __slots__ = ()

    @property
    def nodes(self) -> Mapping[str, Node]:
        return {name: element for name, element in self.items() if isinstance(element, Node)}

    @property
    def edges(self) -> Mapping[str, Edge]:
        return {name: element for name, element in self.items() if isinstance(element, Edge)}


class Matches(Sequence[Match]):
    """Each match maps the pattern's named variables to the graph's elements, and is made when it is asked for."""

    def __init__(
        self, graph: TemporalGraph, variables: Sequence[tuple[str | None, str]], found: Table, report: Report
    ) -> None:
        """`found` has a column of element numbers for each variable, which is given by its name and kind."""
        self._graph = graph
        self._variables = tuple(variables)
        self._found = found
        self._report = report
        self._elements: dict[str, Sequence[Node | Edge]] = {"node": tuple(graph.nodes.values()), "edge": graph.edges}
        self._named = [(name, kind, column) for column, (name, kind) in enumerate(variables) if name is not None]

    @property
    def variables(self) -> tuple[str, ...]:
        """The named variables, in the pattern's order."""
        return tuple(name for name, _, _ in self._named)

    @property
    def report(self) -> Report:
        """Warnings, such as for an attribute that no element has."""
        return self._report

    def __len__(self) -> int:
        return len(self._found)

    @overload
    def __getitem__(self, index: int) -> Match: ...
    @overload
    def __getitem__(self, index: slice) -> "Matches": ...
    def __getitem__(self, index: int | slice) -> "Match | Matches":
        if isinstance(index, slice):
            pa = arrow()
            rows = self._found.take(pa.array(range(len(self))[index], pa.int64()))
            return Matches(self._graph, self._variables, rows, self._report)
        row = range(len(self))[index]
        return self._match([column[row].as_py() for column in self._found.columns])

    def __iter__(self) -> Iterator[Match]:
        for batch in self._found.to_batches(1 << 14):
            yield from map(self._match, zip(*(column.to_pylist() for column in batch.columns), strict=True))

    def _match(self, numbers: Sequence[int]) -> Match:
        return Match({name: self._elements[kind][numbers[column]] for name, kind, column in self._named})

    def to_arrow(self) -> Table:
        """A column for each named variable: the id of a node, or the index of an edge in `graph.edges`."""
        pa = arrow()
        ids = pa.array(list(self._graph.nodes), pa.string())
        columns = ((name, kind, self._found.column(column)) for name, kind, column in self._named)
        return pa.table({name: ids.take(numbers) if kind == "node" else numbers for name, kind, numbers in columns})

    def to_graph(self) -> TemporalGraph:
        """All the nodes and edges that are in some match, named or not, as one graph."""
        used: dict[str, set[int]] = {"node": set(), "edge": set()}
        for (_, kind), column in zip(self._variables, self._found.columns, strict=True):
            used[kind].update(column.unique().to_pylist())
        kept: dict[str, Any] = {kind: [self._elements[kind][n] for n in sorted(used[kind])] for kind in used}
        return select(self._graph, kept["node"], kept["edge"], ())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matches | list | tuple):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __repr__(self) -> str:
        return f"<Matches: {len(self):,} of ({', '.join(self.variables)})>"
