"""Cutting elements into pieces with one value for every key, and gathering the pieces into groups on DuckDB."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise, product
from typing import Any, Final, NamedTuple, TypeVar

from temporal_models.model.elements import Edge, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.operators.snapshots import transaction_time
from temporal_models.query.engine import Engine, arrow, code_values
from temporal_models.query.grouping.aggregates import Member
from temporal_models.query.grouping.keys import ByAttribute, ByLabel, Key, TimeKey
from temporal_models.query.states import LABEL, Kind, elements_of, interval_at, states, timeline_of
from temporal_models.time.cuts import EVERYTHING, NO_END, NO_START, Span, spans
from temporal_models.time.lifetime import Lifetime, cuts_of, from_cuts
from temporal_models.time.values import NULL


class Piece(NamedTuple):
    """An element, for the time in which its keys have one set of values."""

    number: int
    """Of its element, among the graph's nodes or edges."""
    element: Node | Edge
    keys: tuple[Any, ...]
    valid: Lifetime
    transaction: Lifetime | None


def cut_up(graph: TemporalGraph, kind: Kind, named: Mapping[str, Key]) -> list[Piece]:
    """Cut each node or edge into pieces wherever a key changes. They come in order, at least one for each."""
    keys, declared = list(named.values()), graph.declared(kind)
    attributes = [key.attribute for key in keys if isinstance(key, ByAttribute) and key.attribute in declared]
    if LABEL in declared and any(isinstance(key, ByLabel) for key in keys):
        attributes.append(LABEL)
    attributes = list(dict.fromkeys(attributes))
    dimensions = {key.dimension for key in keys if isinstance(key, TimeKey)}
    pieces = []
    for number, element in enumerate(elements_of(graph, kind)):
        recorded = _transactions(element) if "transaction" in dimensions else [(None, element.transaction_time)]
        for values, time in states(element, attributes) if attributes else [((), element.lifetime)]:
            held = dict(zip(attributes, values, strict=True))
            alive = _within_intervals(element.lifetime, time) if "valid" in dimensions else [(None, time)]
            for (valid_span, valid), (recorded_span, transaction) in product(alive, recorded):
                found = tuple(_values(keys, element, held, valid_span, recorded_span))
                pieces.append(Piece(number, element, found, valid, transaction))
    return pieces


def _within_intervals(lifetime: Lifetime, part: Lifetime) -> Sequence[tuple[Span | None, Lifetime]]:
    """Each interval of a part, with the lifetime's maximal interval that it lies in."""
    if part is lifetime and len(cuts_of(lifetime)) == 2:
        return [(next(spans(cuts_of(lifetime))), lifetime)]
    found = [(interval_at(lifetime, span[0]), from_cuts(span, part.timeline)) for span in spans(cuts_of(part))]
    return found or [(None, part)]


def _transactions(element: Node | Edge) -> Sequence[tuple[Span | None, Lifetime | None]]:
    time = transaction_time(element)
    found = _within_intervals(time, time)
    return found if len(found) > 1 else [(found[0][0], element.transaction_time)]


def _values(
    keys: Sequence[Key], element: Node | Edge, held: Mapping[str, Any], valid: Span | None, recorded: Span | None
) -> Iterator[Any]:
    for key in keys:
        if isinstance(key, TimeKey):
            span, time = (
                (valid, element.lifetime) if key.dimension == "valid" else (recorded, transaction_time(element))
            )
            yield None if span is None else key._value(span, time.timeline)
        elif isinstance(key, ByAttribute):
            value = held[key.attribute] if key.attribute in held else element.__dict__[key.attribute]
            yield None if value is NULL else value
        else:
            labels = element.label, held.get(LABEL), element.__dict__.get("kind")
            yield next((str(label) for label in labels if label is not None and label is not NULL), None)


T = TypeVar("T")

_NUMBERED_NODES: Final = """
CREATE OR REPLACE TABLE membership AS
SELECT piece, dense_rank() OVER (ORDER BY {keys}) - 1 AS number FROM node_pieces
"""
_NODE_GROUPS: Final = "SELECT list(piece ORDER BY piece) FROM membership GROUP BY number ORDER BY number"
_EDGE_GROUPS: Final = """
SELECT CASE WHEN e.direction = 0 THEN s.number ELSE least(s.number, t.number) END AS tail,
       CASE WHEN e.direction = 0 THEN t.number ELSE greatest(s.number, t.number) END AS head,
       list(l.link ORDER BY l.link)
FROM links l
JOIN edge_pieces e ON e.piece = l.piece
JOIN membership s ON s.piece = l.source
JOIN membership t ON t.piece = l.target
GROUP BY tail, head, e.direction, {keys}
ORDER BY tail, head, {keys}, e.direction
"""
_DIRECTIONS: Final = {"directed": 0, "undirected": 1, "mutual": 2}
_WHOLE: Final[Sequence[Span]] = (EVERYTHING,)
_OUTSET: Final[Span] = NO_START, (NO_START[0], NO_START[1] + 1)
"""A stretch before every time. It puts an edge that is never alive between its nodes' first groups."""


class Group(NamedTuple):
    """The elements, or the parts of their time, that have equal keys."""

    keys: tuple[Any, ...]
    """All the keys of its first piece, including any that it was not grouped by."""
    members: list[Member]


class Groups:
    """Holds the pieces in DuckDB, and groups them by any choice of keys, each given by its index."""

    def __init__(self, engine: Engine, graph: TemporalGraph, nodes: Sequence[Piece], edges: Sequence[Piece]) -> None:
        self._engine, self._nodes, self._edges = engine, nodes, edges
        places = {id: _NodePieces(list(run)) for id, run in groupby(enumerate(nodes), lambda each: each[1].element.id)}
        self._timeline = graph.timeline
        is_tx_divided = any(each.is_tx_divided for each in places.values())
        self._tx_timeline = timeline_of(graph, "transaction") if is_tx_divided else None
        links: list[tuple[int, int, int]] = []
        self._link_times: list[tuple[int, Span, Span]] = []
        for index, piece in enumerate(edges):
            edge = graph.edges[piece.number]
            for valid, recorded, source, target in _links(piece, places[edge.source], places[edge.target]):
                links.append((index, source, target))
                self._link_times.append((index, valid, recorded))
        columns = {name: [link[at] for link in links] for at, name in enumerate(("piece", "source", "target"))}
        self._add("links", {"link": range(len(links)), **columns})
        self._add_pieces("node_pieces", nodes)
        directions = [_DIRECTIONS[graph.edges[piece.number].direction] for piece in edges]
        self._add_pieces("edge_pieces", edges, direction=directions)

    def by(
        self, node_keys: Sequence[int], edge_keys: Sequence[int]
    ) -> tuple[list[Group], list[tuple[int, int, Group]]]:
        """The groups of nodes, and the groups of edges, each with the indexes of the two node groups that it joins."""
        nodes = []
        edges = []
        if self._nodes:
            self._engine.run(_NUMBERED_NODES.format(keys=_columns(node_keys)))
            for indexes in self._engine.run(_NODE_GROUPS).column(0).to_pylist():
                nodes.append(_group([(self._nodes[index], self._nodes[index].valid) for index in indexes]))
        if self._edges:
            found = self._engine.run(_EDGE_GROUPS.format(keys=_columns(edge_keys)))
            for tail, head, links in zip(*(column.to_pylist() for column in found.columns), strict=True):
                edges.append((tail, head, _group([self._part(*self._link_times[link]) for link in links])))
        return nodes, edges

    def _part(self, index: int, span: Span, recorded: Span) -> tuple[Piece, Lifetime]:
        piece = self._edges[index]
        if recorded not in (EVERYTHING, _OUTSET):
            piece = piece._replace(transaction=from_cuts(recorded, self._tx_timeline))
        is_whole = span in (EVERYTHING, _OUTSET) or span == cuts_of(piece.valid)
        return piece, piece.valid if is_whole else from_cuts(span, self._timeline)

    def _add_pieces(self, table: str, pieces: Sequence[Piece], **others: Sequence[int]) -> None:
        coded = code_values(list(zip(*(piece.keys for piece in pieces), strict=True)))
        keys = {f"k{index}": column for index, column in enumerate(coded)}
        self._add(table, {"piece": range(len(pieces)), "nothing": [0] * len(pieces), **keys, **others})

    def _add(self, table: str, columns: dict[str, Any]) -> None:
        pa = arrow()
        self._engine.add(table, pa.table({name: pa.array(cells, pa.int64()) for name, cells in columns.items()}))


def _columns(keys: Sequence[int]) -> str:
    return ", ".join(f"k{index}" for index in keys) or "nothing"


def _intervals(time: Lifetime | None) -> Sequence[Span]:
    return _WHOLE if time is None else list(spans(cuts_of(time))) or [_OUTSET]


class _NodePieces:
    """Which piece of one node its edges go to, at each valid time and each transaction time."""

    def __init__(self, pieces: Sequence[tuple[int, Piece]]) -> None:
        self.first = pieces[0][0]
        self.is_divided = self.is_tx_divided = False
        self._table: list[tuple[Span, list[tuple[Span, int]]]] = [(EVERYTHING, [(EVERYTHING, self.first)])]
        if len(pieces) == 1:
            return
        valid = _stretches([piece.valid for _, piece in pieces])
        recorded = _stretches([piece.transaction for _, piece in pieces])
        table: dict[Span, list[tuple[Span, int]]] = {}
        for (index, _), *stretches in zip(pieces, valid, recorded, strict=True):
            for span, tx_span in product(*stretches):
                table.setdefault(span, []).append((tx_span, index))
        self._table = sorted((span, sorted(row)) for span, row in table.items())
        self.is_divided = len(table) > 1
        self.is_tx_divided = any(span != EVERYTHING for each in recorded for span in each)

    def meeting(self, valid: Span, recorded: Span) -> Iterator[tuple[Span, Span, int]]:
        """The parts of a valid and a transaction interval that go to each piece, with its index."""
        for span, row in _meeting(self._table, valid):
            for tx_span, index in _meeting(row, recorded):
                yield span, tx_span, index


def _meeting(stretches: Sequence[tuple[Span, T]], span: Span) -> Iterator[tuple[Span, T]]:
    """Those of some sorted, disjoint stretches that meet a span, each cut to it."""
    first = bisect_right(stretches, span[0], key=lambda each: each[0][1])
    for (start, end), held in stretches[first : bisect_left(stretches, span[1], key=lambda each: each[0][0])]:
        yield (max(start, span[0]), min(end, span[1])), held


def _links(edge: Piece, source: _NodePieces, target: _NodePieces) -> Sequence[tuple[Span, Span, int, int]]:
    """The valid and transaction time for which a piece of an edge joins each pair of its nodes' pieces, in order."""
    is_divided, is_tx_divided = source.is_divided or target.is_divided, source.is_tx_divided or target.is_tx_divided
    if not is_divided and not is_tx_divided:  # the edge stays whole, so a recurrence need not be listed
        return [(EVERYTHING, EVERYTHING, source.first, target.first)]
    times = product(
        _intervals(edge.valid if is_divided else None), _intervals(edge.transaction if is_tx_divided else None)
    )
    return sorted(
        (valid, recorded, tail, head)
        for both in times
        for span, tx_span, tail in source.meeting(*both)
        for valid, recorded, head in target.meeting(span, tx_span)
    )


def _stretches(times: Sequence[Lifetime | None]) -> list[Sequence[Span]]:
    """Share the whole timeline among some lifetimes: each gets the time from each of its starts to the next of any.

    An edge thus finds a piece of its node at every time, even where it outlives the node.
    """
    if all(time is times[0] for time in times):
        return [_WHOLE] * len(times)
    starts = [[start for start, _ in _intervals(time)] for time in times]
    order = sorted({start for each in starts for start in each})
    stretch = dict(zip(order, pairwise([NO_START, *order[1:], NO_END]), strict=True))
    return [[stretch[start] for start in each] for each in starts]


def _group(parts: Sequence[tuple[Piece, Lifetime]]) -> Group:
    members = []
    for _, run in groupby(parts, lambda part: part[0].number):
        same = list(run)
        first, valid = same[0]
        transaction = first.transaction
        if len(same) > 1:
            valid = _united([time for _, time in same])
            if transaction is not None:
                transaction = _united([piece.transaction for piece, _ in same if piece.transaction is not None])
        members.append(Member(first.element, valid, transaction))
    return Group(parts[0][0].keys, members)


def _united(times: Sequence[Lifetime]) -> Lifetime:
    return Lifetime.union_of({id(time): time for time in times}.values())
