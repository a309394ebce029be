"""Reading a GraphML document: its root and its graphs."""

from functools import partial
from typing import Any, Final

from temporal_models.diagnostics.findings import Place
from temporal_models.formats.graphml.dialects import GraphmlDialects
from temporal_models.formats.graphml.elements import Context, ElementFeeder, Holder, rules_by_tag
from temporal_models.formats.graphml.extensions import with_drawn_label
from temporal_models.formats.graphml.keys import KeyTable
from temporal_models.formats.graphml.timing.parser import TimeParser
from temporal_models.formats.graphml.timing.settings import Settings
from temporal_models.model.base import construct_unchecked, defaults_of
from temporal_models.model.declarations import Domain
from temporal_models.model.groups import Subgraph
from temporal_models.rules.normalizer import Normalizer, Statement
from temporal_models.rules.passes import Pass
from temporal_models.rules.scope import UNBOUNDED
from temporal_models.tables.edge_list.names import note_time_attributes
from temporal_models.time.frozen import FrozenMap
from temporal_models.xml.foreign import with_root_additions
from temporal_models.xml.records import Record

_DOMAINS: Final[tuple[Domain, ...]] = ("node", "edge", "graph", "hyperedge", "endpoint", "port")


class DocumentReader:
    """Reads one GraphML document. A walker feeds its `vocabulary`, after which the reading has the graphs."""

    def __init__(self, reading: Pass, namespace: str, attributes: dict[str, str], where: Place) -> None:
        self._reading = reading
        self._findings = reading.findings
        self._findings.format = "graphml"
        rules = rules_by_tag()
        self._times = TimeParser(self._findings, {tag: each.time for tag, each in rules.items() if each.time})
        by_domain = {domain: rules[domain] for domain in _DOMAINS}
        self._normalizer = Normalizer(reading, {**by_domain, "document": rules["graphml"]}, rules["data"])
        self._open: list[tuple[Statement, str | None]] = []
        """The root and the graphs that have started and not ended, each with its name if it is nested."""
        self._graphs: list[tuple[dict[str, Any], dict[str, str], Place]] = []
        self.vocabulary = GraphmlDialects(namespace, self._findings, where)
        self.vocabulary.skipped = reading.skipped
        self.vocabulary.opening = {"graphml": self._open_root, "graph": self._open_graph}
        self.vocabulary.closing = {"graphml": self._close_root, "key": self._close_key, "graph": self._close_graph}

    def _open_root(self, record: Record) -> None:
        stated, settings = self._times.read(record, Settings())
        statement = Statement({}, stated, UNBOUNDED, record)
        scope = self._normalizer.open("document", statement)
        self._open.append((statement, None))
        record.state = Context(scope, settings)
        self._table = KeyTable(self._reading, self._times, scope, settings)
        self._feeder = feeder = ElementFeeder(self._reading, self._normalizer, self._times, self._table)
        members = {"node": feeder.node, "edge": feeder.edge, "hyperedge": feeder.hyperedge}
        self.vocabulary.closing = {**self.vocabulary.closing, **members}
        for key, parts in self._reading.known.declarations if self._reading.known else ():
            self._table.declare(key, parts)

    def _close_key(self, record: Record, parts: list[Record]) -> None:
        if self._reading.known is None:
            self._reading.learnt.declarations.append((record, parts))
            self._table.declare(record, parts)

    def _open_graph(self, record: Record) -> None:
        attributes, owner = record.attributes, record.parent
        holder: Holder | None = None if owner.shape.depth == 1 else owner.state or self._feeder.hold(owner)
        above: Context = owner.state if holder is None else holder.context
        stated, settings = self._times.read(record, above.settings)
        statement = Statement(attributes, stated, above.scope, record)
        context = Context(
            self._normalizer.open("graph", statement), settings, attributes.get("edgedefault", "directed")
        )
        nested = None
        if holder is None:
            drawings = self._table.drawings()
            self._normalizer.begin_graph(context.scope, partial(with_drawn_label, drawings) if drawings else None)
            self._shares_edge_ids = self._table.shares_edge_ids
        else:
            nested = self._normalizer.name_subgraph(attributes.get("id"), f"{owner.attributes.get('id', '')}:", record)
            owner.state = holder._replace(nested=nested)
            parents = (owner.attributes["id"],) if owner.shape.tag == "node" else ()
            context.graphs, context.parents = () if nested is None else (nested,), parents
        record.state = context
        self._open.append((statement, nested))

    def _close_graph(self, record: Record, parts: list[Record]) -> None:
        context: Context = record.state
        statement, nested = self._open.pop()
        fields = self._feeder.read_parts(statement, record, parts, self._table.of("graph"), context.settings)
        fields["label"] = record.attributes.get("label", fields.get("label"))
        if record.parent.shape.depth > 1:
            statement.fields = defaults_of(Subgraph) | {n: fields[n] for n in fields.keys() & Subgraph.model_fields}
            if nested is not None:
                self._normalizer.subgraph(nested, statement)
            return
        fields["attributes"] = self._normalizer.histories("graph", statement.values, context.scope)
        fields |= self._normalizer.end_graph()
        fields |= {
            "id": record.attributes.get("id"),
            "lifetime": context.scope.lifetime,
            "direction": context.direction,
        }
        fields["unique_edge_ids"] &= not self._shares_edge_ids
        settings = {name: value for name, value in record.attributes.items() if name.startswith("parse.")}
        self._graphs.append((fields, settings | dict(fields.pop("settings", {})), record.place()))

    def _close_root(self, record: Record, parts: list[Record]) -> None:
        if not self._graphs:
            self._findings.fail("unknown-format", "the document holds no <graph>", record)
        context: Context = record.state
        statement = self._open.pop()[0]
        own = self._feeder.read_parts(statement, record, parts, self._table.of("document"), context.settings)
        shared: dict[str, Any] = {
            "document_attributes": self._normalizer.histories("document", statement.values, context.scope),
            "declarations": self._reading.declarations(),
        }
        self._times.mappings.finish()
        if self._times.timeline is None:
            note_time_attributes(shared["declarations"], self._findings)
        if not self._normalizer.builds:
            return
        from temporal_models.model.graph import CalendarMapping, Origin, TemporalGraph  # validating must not pay for it

        if mapping := self._times.mappings.mapping:
            shared["calendar"] = construct_unchecked(CalendarMapping, origin=mapping[0], unit=mapping[1])
        described = {name: text for name, text in own.items() if name == "description"}
        graphs = []
        for fields, settings, where in self._graphs:
            fields["meta"] = FrozenMap({**fields.get("meta", {}), **described})
            fields["containment_enforced"] = (
                fields.get("containment_enforced", True) and self._reading.inheritance.is_kept
            )
            fields["foreign"] = with_root_additions(fields.get("foreign"), self.vocabulary.root_additions)
            fields["origin"] = construct_unchecked(
                Origin, format="graphml", settings=FrozenMap(settings), foreign=own.get("foreign")
            )
            graphs.append((construct_unchecked(TemporalGraph, **fields, **shared), where))
        self._normalizer.finish(graphs)
