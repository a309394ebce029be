"""Gathering pieces into groups, on DuckDB. Keys and times go there as their ranks."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise, product
from typing import Any, Final, NamedTuple

from temporal_models.model.graph import TemporalGraph
from temporal_models.query.engine import Engine, arrow
from temporal_models.query.grouping.aggregates import Member
from temporal_models.query.grouping.pieces import Piece
from temporal_models.query.ranks import code_values
from temporal_models.query.states import timeline_of
from temporal_models.time.cuts import EVERYTHING, NO_END, NO_START, Span, spans
from temporal_models.time.lifetime import Lifetime, cuts_of, from_cuts

# An edge has a row for each of its intervals and each pair of node pieces that the interval meets, in both dimensions.
_LINKS: Final = """
CREATE TABLE links AS
SELECT e.piece, s.piece AS source, t.piece AS target,
       greatest(e.low, s.low, t.low) AS since, least(e.high, s.high, t.high) AS until,
       greatest(e.tx_low, s.tx_low, t.tx_low) AS tx_since, least(e.tx_high, s.tx_high, t.tx_high) AS tx_until
FROM edge_spans e
JOIN node_spans s ON s.node = e.source AND s.low < e.high AND e.low < s.high
JOIN node_spans t ON t.node = e.target AND t.low < e.high AND e.low < t.high
WHERE since < until AND tx_since < tx_until
"""
_NUMBERED_NODES: Final = """
CREATE OR REPLACE TABLE membership AS
SELECT piece, dense_rank() OVER (ORDER BY {keys}) - 1 AS number FROM node_pieces
"""
_NODE_GROUPS: Final = "SELECT list(piece ORDER BY piece) FROM membership GROUP BY number ORDER BY number"
_EDGE_GROUPS: Final = """
SELECT CASE WHEN e.direction = 0 THEN s.number ELSE least(s.number, t.number) END AS tail,
       CASE WHEN e.direction = 0 THEN t.number ELSE greatest(s.number, t.number) END AS head,
       list([l.piece, l.since, l.until, l.tx_since, l.tx_until] ORDER BY l.piece, l.since, l.tx_since)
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
    keys: tuple[Any, ...]
    """All the keys of its first piece, including any that it was not grouped by."""
    members: list[Member]


class Groups:
    """One set of tables serves every choice of keys, each given by its index."""

    def __init__(self, engine: Engine, graph: TemporalGraph, nodes: Sequence[Piece], edges: Sequence[Piece]) -> None:
        self._engine, self._nodes, self._edges = engine, nodes, edges
        numbers = {id: number for number, id in enumerate(graph.nodes)}
        node_spans = [row for _, same in groupby(enumerate(nodes), _element_of) for row in _node_spans(list(same))]
        divided = {node for node, _, valid, _ in node_spans if valid != EVERYTHING}
        tx_divided = {node for node, _, _, recorded in node_spans if recorded != EVERYTHING}
        self._timeline = graph.timeline
        self._tx_timeline = timeline_of(graph, "transaction") if tx_divided else None
        edge_spans = []
        for index, piece in enumerate(edges):
            edge = graph.edges[piece.number]
            ends = numbers[edge.source], numbers[edge.target]
            # Between nodes that stay in their groups an edge stays whole, so a recurrence need not be listed.
            valid = _WHOLE if divided.isdisjoint(ends) else _intervals(piece.valid)
            recorded = _WHOLE if tx_divided.isdisjoint(ends) else _intervals(piece.transaction)
            edge_spans += [(index, *ends, *both) for both in product(valid, recorded)]
        used = {span for rows in (node_spans, edge_spans) for row in rows for span in row[-2:]}
        self._cuts = sorted({cut for span in used for cut in span})
        self._add_spans("node_spans", ("node", "piece"), node_spans)
        self._add_spans("edge_spans", ("piece", "source", "target"), edge_spans)
        self._add_pieces("node_pieces", nodes)
        directions = [_DIRECTIONS[graph.edges[piece.number].direction] for piece in edges]
        self._add_pieces("edge_pieces", edges, direction=directions)
        engine.run(_LINKS)

    def by(
        self, node_keys: Sequence[int], edge_keys: Sequence[int]
    ) -> tuple[list[Group], list[tuple[int, int, Group]]]:
        """The groups of nodes, and those of edges after the indexes of their two groups of nodes."""
        nodes = []
        edges = []
        if self._nodes:
            self._engine.run(_NUMBERED_NODES.format(keys=_columns(node_keys)))
            for indexes in self._engine.run(_NODE_GROUPS).column(0).to_pylist():
                nodes.append(_group([(self._nodes[index], self._nodes[index].valid) for index in indexes]))
        if self._edges:
            found = self._engine.run(_EDGE_GROUPS.format(keys=_columns(edge_keys)))
            for tail, head, links in zip(*(column.to_pylist() for column in found.columns), strict=True):
                edges.append((tail, head, _group([self._part(*link) for link in links])))
        return nodes, edges

    def _part(self, index: int, since: int, until: int, tx_since: int, tx_until: int) -> tuple[Piece, Lifetime]:
        piece, cuts = self._edges[index], self._cuts
        span, recorded = (cuts[since], cuts[until]), (cuts[tx_since], cuts[tx_until])
        if recorded not in (EVERYTHING, _OUTSET):
            piece = piece._replace(transaction=from_cuts(recorded, self._tx_timeline))
        is_whole = span in (EVERYTHING, _OUTSET) or span == cuts_of(piece.valid)
        return piece, piece.valid if is_whole else from_cuts(span, self._timeline)

    def _add_spans(self, table: str, names: Sequence[str], rows: Sequence[tuple[Any, ...]]) -> None:
        """Each row ends with a span of valid time and one of transaction time."""
        ranks = {cut: rank for rank, cut in enumerate(self._cuts)}
        columns = {name: [row[index] for row in rows] for index, name in enumerate(names)}
        for name, (at, side) in {"low": (-2, 0), "high": (-2, 1), "tx_low": (-1, 0), "tx_high": (-1, 1)}.items():
            columns[name] = [ranks[row[at][side]] for row in rows]
        self._add(table, columns)

    def _add_pieces(self, table: str, pieces: Sequence[Piece], **others: Sequence[int]) -> None:
        coded = code_values(list(zip(*(piece.keys for piece in pieces), strict=True)))
        keys = {f"k{index}": column for index, column in enumerate(coded)}
        self._add(table, {"piece": range(len(pieces)), "nothing": [0] * len(pieces), **keys, **others})

    def _add(self, table: str, columns: dict[str, Any]) -> None:
        pa = arrow()
        self._engine.add(table, pa.table({name: pa.array(cells, pa.int64()) for name, cells in columns.items()}))


def _columns(keys: Sequence[int]) -> str:
    return ", ".join(f"k{index}" for index in keys) or "nothing"


def _element_of(numbered: tuple[int, Piece]) -> int:
    return numbered[1].number


def _intervals(time: Lifetime | None) -> Sequence[Span]:
    return _WHOLE if time is None else list(spans(cuts_of(time))) or [_OUTSET]


def _node_spans(pieces: Sequence[tuple[int, Piece]]) -> Iterator[tuple[int, int, Span, Span]]:
    """When the edges of one node go to each of its pieces, in valid time and in transaction time."""
    valid = _stretches([piece.valid for _, piece in pieces])
    recorded = _stretches([piece.transaction for _, piece in pieces])
    for (index, piece), *stretches in zip(pieces, valid, recorded, strict=True):
        yield from ((piece.number, index, span, tx_span) for span, tx_span in product(*stretches))


def _stretches(times: Sequence[Lifetime | None]) -> list[Sequence[Span]]:
    """For each time, from each of its starts until the next start of any.

    So there is a piece for every time, even if an edge outlives the node.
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
