"""Writing a Gradoop folder in any of its layouts."""

import json
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, Final, NamedTuple

from temporal_models.diagnostics.findings import Findings
from temporal_models.export.losses import Losses
from temporal_models.export.rows import broken_options, fit_for_rows
from temporal_models.export.times import expanded
from temporal_models.export.versions import Version, versions_of
from temporal_models.formats.gradoop import layouts, records
from temporal_models.formats.gradoop.csv_files import csv_files
from temporal_models.formats.gradoop.options import GradoopOptions
from temporal_models.formats.gradoop.parquet_files import parquet_files
from temporal_models.formats.gradoop.property_types import SeenTypes, declared_as, stand_in, type_of, width_key
from temporal_models.formats.gradoop.records import (
    ALL_TIME,
    DOMAINS,
    GRADOOP_ID,
    GRAPH_SETTINGS,
    Fields,
    Kind,
    Property,
    Record,
    Records,
    Settings,
    Ticks,
    TickScale,
    choose_scale,
)
from temporal_models.io.target import TargetLike, write_folder
from temporal_models.model.base import construct_unchecked, replace_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Edge, Element, Node
from temporal_models.model.graph import TemporalGraph, lifetimes_in, with_elements
from temporal_models.model.groups import Subgraph
from temporal_models.time.cuts import Cut
from temporal_models.time.errors import TimeError
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of, is_unstated
from temporal_models.time.values import NULL, to_json

_FIRST: Final[dict[Kind, int]] = {"g": 1 << 56, "v": 2 << 56, "e": 3 << 56}
Owner = TemporalGraph | Subgraph | Node | Edge

_OTHER_FIELDS: Final = tuple(name for name in Fields.model_fields if name != "label")


def write(graph: TemporalGraph, target: TargetLike, findings: Findings, format: str, options: object) -> None:
    if not isinstance(options, GradoopOptions | None):
        raise TypeError(f"the options for Gradoop are GradoopOptions, not {type(options).__name__}")
    layout = layouts.CSV if format == "gradoop" else format
    losses = Losses(findings)
    graph = _with_single_transactions(fit_for_rows(graph, losses, "Gradoop"), losses)
    unchecked = broken_options(graph, losses)
    losses.report()
    valid = choose_scale(lifetimes_in(graph))
    transaction = choose_scale(each.transaction_time or ALWAYS for _, each in graph.elements())
    for scale, dimension in ((valid, "valid"), (transaction, "transaction")):
        if scale.decimals:
            message = f"Gradoop's times are whole numbers, so {dimension} time is multiplied by {10**scale.decimals:,}"
            findings.add("time-scaled", message)
    records = _Encoder(graph, layout, valid, transaction, unchecked).records()
    files = (csv_files if layout in (layouts.CSV, layouts.INDEXED) else parquet_files)(layout, records)
    write_folder(target, files, layouts.own_files)


def _with_single_transactions(graph: TemporalGraph, losses: Losses) -> TemporalGraph:
    def is_single(element: Any) -> bool:
        recorded = element.transaction_time
        return recorded is None or (not recorded.is_recurrent and len(cuts_of(recorded)) <= 2)

    def change(element: Any) -> Any:
        if is_single(element):
            return element
        pieces = expanded(element.transaction_time)
        if pieces is None or len(cuts_of(pieces)) > 2:
            problem = "Gradoop has one interval of transaction time for an element"
            losses.add("loss-transaction-time", problem, element, repair="its gaps are filled")
        return replace_unchecked(element, transaction_time=ALWAYS if pieces is None else pieces.hull())

    return graph if all(is_single(each) for _, each in graph.elements()) else with_elements(graph, change)


class _Ids:
    """The ids of one kind of element. Fresh ones count up, so the same graph always gets the same."""

    def __init__(self, kind: Kind, own: Iterable[str | None]) -> None:
        self._own = {id for id in own if id is not None and GRADOOP_ID.fullmatch(id)}
        self._unused = set(self._own)
        self._last = _FIRST[kind]

    def take(self, own: str | None = None) -> str:
        """An element's own id if that is a Gradoop id and still free, else a fresh one."""
        if own in self._unused:
            self._unused.remove(own)
            return str(own)
        self._last += 1
        while (id := f"{self._last:024x}") in self._own:
            self._last += 1
        return id


class _Lines(NamedTuple):
    """The lines of one element. A reference to it at some time goes to the last line that has begun by then."""

    owner: Owner
    ids: list[str]
    versions: list[Version]
    breaks: list[Cut]

    def during(self, interval: Lifetime) -> list[str]:
        """The ids of the lines to refer to during an interval."""
        if not interval or not self.breaks:
            return self.ids[:1]
        start, end = cuts_of(interval)
        return self.ids[bisect_right(self.breaks, start) : bisect_left(self.breaks, end) + 1]


class _Encoder:
    """Turns a graph into records, one for each version of each element."""

    def __init__(
        self,
        graph: TemporalGraph,
        layout: str,
        valid: TickScale,
        transaction: TickScale,
        unchecked_options: tuple[tuple[Domain, str], ...],
    ) -> None:
        self._unchecked_options = unchecked_options
        self._graph = graph
        self._layout = layout
        self._in_csv = layout in (layouts.CSV, layouts.INDEXED)
        self._valid = valid
        self._transaction = transaction
        self._has_transaction_time = any(each.transaction_time is not None for _, each in graph.elements())
        self._declared = {(each.domain, each.name): each for each in graph.declarations}
        self._widths = graph.origin.settings if graph.origin else {}
        self._types = SeenTypes()
        self._inexact: set[tuple[str, str]] = set()
        self._times: dict[tuple[TickScale, Lifetime], tuple[Ticks, str | None]] = {}

    def records(self) -> Records:
        graph = self._graph
        *heads, root = self._lines("g", [*graph.subgraphs, graph], {})
        nodes = dict(zip(graph.nodes, self._lines("v", list(graph.nodes.values()), {}), strict=True))
        by_id = {subgraph.id: lines for subgraph, lines in zip(graph.subgraphs, heads, strict=True)}
        edges = self._lines("e", graph.edges, nodes)
        has_root = self._needs_root()
        while True:
            above = [root] if has_root else []
            found: Records = {
                "g": [*self._records("g", above, [], {}, {}), *self._records("g", heads, [], {}, {})],
                "v": list(self._records("v", list(nodes.values()), above, by_id, {})),
                "e": list(self._records("e", edges, above, by_id, nodes)),
            }
            settings = self._settings().model_dump_json(exclude_defaults=True)
            if has_root or settings == "{}":
                break
            has_root = True  # only the values show whether the declarations need a head to carry them
        for record in found["g"][: len(root.ids)] if has_root and (heads or settings != "{}") else ():
            record.properties[records.SETTINGS] = Property("string", settings)
        return found

    def _needs_root(self) -> bool:
        """Whether the graph itself needs a head. A collection that came from Gradoop has none, and gets none."""
        graph = self._graph
        members: list[Node | Edge] = [*graph.nodes.values(), *graph.edges]
        return (
            len(graph.subgraphs) < 2
            or not all(member.graphs for member in members)
            or graph.label is not None
            or any(getattr(graph, name) != field.default for name, field in Element.model_fields.items())
            or graph.containment_enforced
        )

    def _lines(self, kind: Kind, owners: Sequence[Owner], nodes: dict[str, _Lines]) -> list[_Lines]:
        ids = _Ids(kind, (owner.id for owner in owners))
        found = []
        for owner in owners:
            ends = (owner.source, owner.target) if isinstance(owner, Edge) else ()
            versions = versions_of(owner, self._valid.timeline, [nodes[end].breaks for end in ends])
            taken = [ids.take(owner.id), *(ids.take() for _ in versions[1:])]
            found.append(_Lines(owner, taken, versions, [cuts_of(interval)[0] for interval, _ in versions[1:]]))
        return found

    def _records(
        self, kind: Kind, elements: list[_Lines], root: list[_Lines], heads: dict[str, _Lines], nodes: dict[str, _Lines]
    ) -> Iterator[Record]:
        is_sorted = kind == "v" or all(one.ids[0] < other.ids[0] for one, other in pairwise(elements))
        for index, (owner, ids, versions, _) in enumerate(elements):
            label, recorded, kept = self._constants(owner)
            if owner.id != ids[0] or len(ids) > 1:
                kept[records.OWN_ID] = NULL if owner.id is None else owner.id
            if len(ids) > 1:
                kept[records.LINK] = ids[0]
            if not is_sorted:
                kept[records.ORDER] = index
            above = [*root, *(heads[id] for id in owner.graphs)] if isinstance(owner, Node | Edge) else []
            ends = (nodes[owner.source], nodes[owner.target]) if isinstance(owner, Edge) else ()
            for id, (interval, values) in zip(ids, versions, strict=True):
                valid, exact = self._ticks(self._valid, interval)
                properties = self._properties(kind, label, values, kept | {records.VALID: exact} if exact else kept)
                graphs = tuple(line for head in above for line in head.during(interval))
                yield Record(
                    id, label, properties, graphs, tuple(end.during(interval)[0] for end in ends), recorded, valid
                )

    def _constants(self, owner: Owner) -> tuple[str, Ticks, dict[str, Any]]:
        """The label, the transaction time and the reserved properties that all of an element's lines have."""
        kept: dict[str, Any] = {}
        fields = {name: value for name in _OTHER_FIELDS if (value := owner.__dict__.get(name)) not in (None, ())}
        label = owner.label or ""
        if owner.label == "" or (self._layout == layouts.INDEXED and layouts.label_folder(label) is None):
            fields["label"], label = owner.label, ""
        if fields:
            kept[records.FIELDS] = construct_unchecked(Fields, **fields).model_dump_json(
                include=set(fields), exclude_none=True
            )
        if isinstance(owner, Edge) and owner.direction != "directed":
            kept[records.DIRECTION] = owner.direction
        if owner.transaction_time is None:
            return label, ALL_TIME, kept | {records.TRANSACTION: NULL} if self._has_transaction_time else kept
        recorded, exact = self._ticks(self._transaction, owner.transaction_time)
        return label, recorded, kept | {records.TRANSACTION: exact} if exact else kept

    def _ticks(self, scale: TickScale, interval: Lifetime) -> tuple[Ticks, str | None]:
        """The pair, and the interval's text if the pair would be read as another."""
        if is_unstated(interval):
            return ALL_TIME, None
        if (scale, interval) not in self._times:
            ticks = scale.ticks(interval)
            try:
                is_exact = scale.lifetime(ticks) == interval
            except TimeError:
                is_exact = False
            self._times[scale, interval] = ticks, None if is_exact else str(interval)
        return self._times[scale, interval]

    def _properties(self, kind: Kind, label: str, values: dict[str, Any], kept: dict[str, Any]) -> dict[str, Property]:
        properties: dict[str, Property] = {}
        exact: dict[str, Any] = {}
        for key, value in kept.items():
            if type := type_of(value, ("gradoopid",) if key == records.LINK else (), in_csv=self._in_csv):
                properties[key] = Property(type, value)
            else:
                exact[key] = to_json(value)
        for name, value in values.items():
            key, widths = records.property_key(name), self._widths.get(width_key(kind, label, name))
            preferred = widths.split(",") if widths else [declared_as(self._declared[DOMAINS[kind], name].type)]
            # Gradoop rejects an empty key, so only the reserved JSON holds an attribute with no name.
            if key and (type := type_of(value, preferred, in_csv=self._in_csv)):
                properties[key] = Property(type, value)
                self._types.add(kind, label, name, type)
                continue
            exact[key] = to_json(value)
            self._inexact.add((DOMAINS[kind], name))
            if key and (nearest := stand_in(value)):
                properties[key] = nearest
        if exact:
            properties[records.VALUES] = Property("string", json.dumps(exact, separators=(",", ":")))
        return properties

    def _settings(self) -> Settings:
        implied: set[Attribute] = set(self._types.declarations())
        return construct_unchecked(
            Settings,
            valid_decimals=self._valid.decimals if self._valid.timeline == "numeric" else None,
            transaction_decimals=self._transaction.decimals if self._transaction.timeline == "numeric" else None,
            has_transaction_time=self._has_transaction_time,
            containment_enforced=self._graph.containment_enforced,
            declarations=tuple(
                each for key, each in self._declared.items() if each not in implied or key in self._inexact
            ),
            unchecked_options=self._unchecked_options,
            **{name: getattr(self._graph, name) for name in GRAPH_SETTINGS},
        )
