"""Reading a GraphML document: its root and its graphs."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Final

from temporal_models.diagnostics.findings import Place
from temporal_models.diagnostics.text import quote
from temporal_models.formats.graphml.contexts import Context, sort_parts
from temporal_models.formats.graphml.data import DataReader
from temporal_models.formats.graphml.dialects import GraphmlDialects
from temporal_models.formats.graphml.elements import Elements, Holder
from temporal_models.formats.graphml.hyperedges import Hyperedges
from temporal_models.formats.graphml.keys import KeyTable
from temporal_models.formats.graphml.plain import PlainElements, form_of
from temporal_models.formats.graphml.timing import TimeParser
from temporal_models.model.base import construct_unchecked
from temporal_models.model.groups import Subgraph
from temporal_models.rules.containment import Containment
from temporal_models.rules.element_index import ElementIndex
from temporal_models.rules.identity import FreshIds, report_duplicate
from temporal_models.rules.passes import Pass
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.lifetime import Lifetime
from temporal_models.xml.lexical import check_count
from temporal_models.xml.records import Record

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph

_COUNTS: Final = ("parse.nodes", "parse.edges", "parse.maxindegree", "parse.maxoutdegree")


class DocumentReader:
    """Give `vocabulary` to a walker. When that is done, `graphs` is the result."""

    def __init__(self, reading: Pass, namespace: str, attributes: dict[str, str], where: Place) -> None:
        self._reading = reading
        self._findings = reading.findings
        self._findings.format = "graphml"
        self._clock = TimeParser(self._findings)
        self._containment = Containment(self._findings, grown=reading.grown)
        self._graphs: list[tuple[dict[str, Any], dict[str, str]]] = []
        self._subgraphs: dict[str, Subgraph | None] = {}
        self.vocabulary = GraphmlDialects(namespace, self._findings, where)
        self.vocabulary.skipped = reading.skipped
        if reading.takes_short_cuts:
            self.vocabulary.form = form_of
        self.vocabulary.opening = {"graphml": self._open_root, "graph": self._open_graph}
        self.vocabulary.closing = {
            "graphml": self._close_root,
            "key": self._close_key,
            "graph": self._close_graph,
            "hyperedge": lambda record, parts: self._hyperedges.add(record, parts),
        }

    @property
    def growth(self) -> dict[int, Lifetime]:
        return self._containment.growth

    def graphs(self) -> Sequence["TemporalGraph"]:
        from temporal_models.model.graph import CalendarMapping, Origin, TemporalGraph

        mapping = self._clock.mapping
        shared = {
            "declarations": tuple(self._table.declarations()),
            "document_attributes": self._root_data,
            "calendar": None
            if mapping is None
            else construct_unchecked(CalendarMapping, origin=mapping[0], unit=mapping[1]),
        }
        described = {name: text for name, text in self._root_fields.items() if name == "description"}
        for fields, _ in self._graphs:
            fields["meta"] = FrozenMap({**fields.get("meta", {}), **described})
            fields["containment_enforced"] = fields.get("containment_enforced", True) and self._containment.enforced
        foreign = self._root_fields.get("foreign")
        return [
            construct_unchecked(
                TemporalGraph,
                origin=construct_unchecked(Origin, format="graphml", settings=FrozenMap(settings), foreign=foreign),
                **fields,
                **shared,
            )
            for fields, settings in self._graphs
        ]

    def _open_root(self, record: Record) -> None:
        stated, settings = self._clock.read(record.attributes, self._clock.defaults, record)
        scope = self._containment.scope("document", None, stated, record, ())
        record.state = Context(scope, settings)
        self._table = KeyTable(self._reading, self._clock, self._containment, scope, settings)
        self._data = DataReader(self._reading, self._clock, self._containment, self._table)
        self._members = PlainElements(self._reading, self._clock, self._containment, self._table)
        self.vocabulary.closing = {**self.vocabulary.closing, "node": self._members.node, "edge": self._members.edge}
        for key, parts in self._reading.known.declarations if self._reading.known else ():
            self._table.declare(key, parts)

    def _close_key(self, record: Record, parts: list[Record]) -> None:
        if self._reading.known is None:
            self._reading.learnt.declarations.append((record, parts))
            self._table.declare(record, parts)

    def _open_graph(self, record: Record) -> None:
        attributes, owner = record.attributes, record.parent
        is_top_level = owner.shape.depth == 1
        holder: Holder | None = None if is_top_level else owner.state or self._elements.hold(owner)
        above: Context = owner.state if holder is None else holder.context
        for name in _COUNTS:
            if name in attributes:
                check_count(attributes[name], name, self._findings, record)
        stated, settings = self._clock.read(attributes, above.settings, record)
        scope = self._containment.scope("graph", attributes.get("id"), stated, record, (above.scope,))
        direction = attributes.get("edgedefault", "directed")
        if holder is None:
            record.state = Context(scope, settings, direction)
            self._begin_top_level(record)
            return
        owner.state = holder
        holder.nested = self._subgraph_id(record)
        self._subgraphs[holder.nested] = None
        parents = (owner.attributes["id"],) if owner.shape.tag == "node" else ()
        record.state = Context(scope, settings, direction, (holder.nested,), parents)

    def _begin_top_level(self, record: Record) -> None:
        known = self._reading.known.graph_ids if self._reading.known else {}
        self._graph_ids: set[str] = set()
        self._reserved_ids = known.get(len(self._graphs), set())
        self._fresh = FreshIds(self._graph_ids, self._reserved_ids)
        self._subgraphs = {}
        roster = ElementIndex(self._reading, self._containment, record.state.scope, self._table.of, len(self._graphs))
        tools = self._reading, self._clock, self._containment, self._table, self._data
        self._elements = Elements(*tools, roster)
        self._members.begin(self._elements)
        self._hyperedges = Hyperedges(*tools, self._elements)

    def _subgraph_id(self, record: Record) -> str:
        written = record.attributes.get("id")
        id = f"{record.parent.attributes.get('id', '')}:" if written is None else written
        if written is not None:
            seen = self._reading.learnt.graph_ids.setdefault(len(self._graphs), set())
            if id in seen:
                report_duplicate(self._findings, "graph", id, record, "this one gets a fresh id")
            elif id in self._graph_ids:
                self._reading.too_late(f"the graph id {quote(id)} was made up for an earlier graph", record)
            seen.add(id)
        if id in self._graph_ids or (written is None and id in self._reserved_ids):
            id = self._fresh.after(id)
        self._graph_ids.add(id)
        return id

    def _close_graph(self, record: Record, parts: list[Record]) -> None:
        context: Context = record.state
        data, fields = sort_parts(record, parts, self._findings)
        if "locator" in fields:
            self._data.check_locators(parts, context.scope, context.settings)
        fields["label"] = record.attributes.get("label", fields.get("label"))
        fields["lifetime"] = context.scope.lifetime
        fields["attributes"] = self._data.histories(self._table.of("graph"), data, context.scope, context.settings)
        if context.graphs:
            own = {name: value for name, value in fields.items() if name in Subgraph.model_fields}
            self._subgraphs[context.graphs[0]] = construct_unchecked(Subgraph, id=context.graphs[0], **own)
            return
        fields["nodes"], fields["edges"] = self._elements.roster.finish()
        fields["id"] = record.attributes.get("id")
        fields["direction"] = context.direction
        fields["hyperedges"] = tuple(self._hyperedges.done)
        fields["subgraphs"] = tuple(self._subgraphs.values())
        fields["unique_edge_ids"] = self._elements.unique_edge_ids
        settings = {name: value for name, value in record.attributes.items() if name.startswith("parse.")}
        settings |= fields.pop("settings", {})
        self._graphs.append((fields, settings))

    def _close_root(self, record: Record, parts: list[Record]) -> None:
        if not self._graphs:
            self._findings.fail("unknown-format", "the document holds no <graph>", record)
        data, self._root_fields = sort_parts(record, parts, self._findings)
        scope, settings = record.state[:2]
        self._root_data = self._data.histories(self._table.of("document"), data, scope, settings)
        self._clock.finish()
