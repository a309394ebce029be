"""GraphML's hyperedges."""

from functools import partial

from temporal_models.formats.graphml.contexts import Context, sort_parts, split_by_owner
from temporal_models.formats.graphml.data import DataReader
from temporal_models.formats.graphml.elements import Elements, Holder
from temporal_models.formats.graphml.keys import KeyTable
from temporal_models.formats.graphml.timing import TimeParser
from temporal_models.model.base import construct_unchecked
from temporal_models.model.groups import Endpoint, Hyperedge
from temporal_models.rules.containment import Containment
from temporal_models.rules.identity import FreshIds, report_duplicate
from temporal_models.rules.passes import Pass
from temporal_models.xml.records import Record


class Hyperedges:
    """They are rare, so all of them wait for the end of the graph, when every node is known."""

    def __init__(
        self,
        reading: Pass,
        clock: TimeParser,
        containment: Containment,
        table: KeyTable,
        data: DataReader,
        elements: Elements,
    ) -> None:
        self.done: list[Hyperedge] = []
        self._findings = reading.findings
        self._clock = clock
        self._containment = containment
        self._table = table
        self._data = data
        self._elements = elements
        self._ids: set[tuple[str, str]] = set()
        self._names: set[str] = set()
        self._fresh = FreshIds(self._names)

    def add(self, record: Record, parts: list[Record]) -> None:
        self._names.update(each.attributes["id"] for each in (record, *parts) if "id" in each.attributes)
        holder: Holder = record.state or self._elements.hold(record)
        self._elements.roster.defer(partial(self._settle, holder, record, parts), -1)

    def _settle(self, holder: Holder, record: Record, parts: list[Record]) -> None:
        scope, settings = holder.context[:2]
        owned = split_by_owner(record, parts, "endpoint")
        data, extra = sort_parts(record, owned.pop(record), self._findings)
        hyperedge = construct_unchecked(
            Hyperedge,
            id=self._own_id(record),
            lifetime=scope.lifetime,
            attributes=self._data.histories(self._table.of("hyperedge"), data, scope, settings),
            endpoints=tuple(self._endpoint(each, inside, holder.context) for each, inside in owned.items()),
            graphs=record.parent.state.graphs,
            nested=holder.nested,
            **extra,
        )
        self.done.append(hyperedge)

    def _endpoint(self, record: Record, parts: list[Record], hyperedge: Context) -> Endpoint:
        attributes = record.attributes
        stated, settings = self._clock.read(attributes, hyperedge.settings, record)
        node = self._elements.roster.end("node", attributes["node"], attributes.get("port"), record)
        scope = self._containment.scope("endpoint", attributes.get("id"), stated, record, (hyperedge.scope, node))
        data, extra = sort_parts(record, parts, self._findings)
        return construct_unchecked(
            Endpoint,
            id=self._own_id(record),
            node=attributes["node"],
            port=attributes.get("port"),
            type=attributes.get("type", "undir"),
            lifetime=scope.lifetime,
            attributes=self._data.histories(self._table.of("endpoint"), data, scope, settings),
            **extra,
        )

    def _own_id(self, record: Record) -> str | None:
        kind, id = record.shape.tag, record.attributes.get("id")
        if id is None:
            return None
        if (kind, id) in self._ids:
            report_duplicate(self._findings, kind, id, record, "this one gets a fresh id")
            id = self._fresh.after(id)
        self._ids.add((kind, id))
        self._names.add(id)
        return id
