"""Reading a GEXF document: its root, its metadata and its graph."""

from typing import Any

from temporal_models.diagnostics.findings import Place
from temporal_models.diagnostics.text import quote
from temporal_models.formats.gexf.conventions import Variant
from temporal_models.formats.gexf.declarations import Declarations
from temporal_models.formats.gexf.dialects import FIRST_VERSION, GexfDialects, choose_version, schema_version
from temporal_models.formats.gexf.elements import ElementFeeder, rules_by_tag
from temporal_models.formats.gexf.names import VERSIONS
from temporal_models.formats.gexf.spells import TIME_ATTRIBUTES, Spells
from temporal_models.model.base import construct_unchecked
from temporal_models.rules.normalizer import Normalizer, Statement
from temporal_models.rules.passes import Pass
from temporal_models.rules.scope import UNBOUNDED
from temporal_models.tables.edge_list.names import note_time_attributes
from temporal_models.time.frozen import FrozenMap
from temporal_models.xml.foreign import kept_foreign, with_root_additions
from temporal_models.xml.records import FOREIGN, Record, foreign_content


class DocumentReader:
    """Reads one GEXF document. A walker feeds its `vocabulary`, after which the reading has the graph."""

    def __init__(self, reading: Pass, namespace: str, attributes: dict[str, str], where: Place) -> None:
        self._reading = reading
        self._findings = reading.findings
        version = choose_version(namespace, attributes, self._findings, where)
        self._version = schema_version(version)
        self._findings.format = f"gexf-{version}"
        self._variant = Variant(attributes.get("variant", ""), self._findings, where)
        self._declarations = Declarations(reading, self._version, self._variant, where)
        self._meta = dict(self._variant.meta)
        self._meta_parts: list[Record] = []
        self._fields: dict[str, Any] = {}
        self._settings: dict[str, str] = {}
        self._wrappers: set[str] = set()
        self.vocabulary = GexfDialects(version, namespace, self._findings)
        self.vocabulary.skipped = reading.skipped
        self.vocabulary.opening = {"graph": self._open_graph, "nodes": self._open_list, "edges": self._open_list}
        self.vocabulary.closing = {"gexf": self._close_root, "meta": self._close_meta, "graph": self._close_graph}
        if version == FIRST_VERSION:
            self._has_node_zero = reading.known is not None and reading.known.has_node_zero
            self._has_dropped_zero = False
            self.vocabulary.opening = {**self.vocabulary.opening, "node": self._open_old_node}

    def _open_graph(self, record: Record) -> None:
        record.parent.state = True
        rules, variant = rules_by_tag(), self._variant
        bounds = {tag: each.time for tag, each in rules.items() if each.time is not None}
        self._spells = spells = Spells(self._reading, record, self._version, self._meta, bounds)
        self._normalizer = normalizer = Normalizer(
            self._reading,
            {"node": rules["node"], "edge": rules["edge"], "graph": rules["graph"]},
            rules["attvalue"],
            is_endpoint=spells.times.is_endpoint,
        )
        self._graph = Statement({}, spells.of_graph(record), UNBOUNDED, record)
        self._scope = normalizer.open("graph", self._graph)
        normalizer.begin_graph(self._scope, variant.amend if variant.amends else None)
        self._feeder = feeder = ElementFeeder(
            self._findings,
            normalizer,
            record,
            self._scope,
            self._version,
            spells,
            self._declarations,
            shares_edge_ids=variant.shares_edge_ids,
        )
        inside = {"attributes": self._close_attributes, "node": feeder.node, "edge": feeder.edge}
        self.vocabulary.closing = {**self.vocabulary.closing, **inside}
        for group, parts in self._reading.known.declarations if self._reading.known else ():
            self._declare(group, parts)

    def _open_list(self, record: Record) -> None:
        if record.parent.shape.tag == "node":
            self._normalizer.reserve_node(record.parent.attributes["id"])
        else:
            self._wrappers.add(record.shape.tag)

    def _open_old_node(self, record: Record) -> None:
        """In GEXF 1.0, `pid="0"` means the top level, unless there is a node 0 that does not say so itself."""
        attributes = record.attributes
        if attributes["id"] == "0" and attributes.get("pid") != "0" and not self._has_node_zero:
            self._has_node_zero = self._reading.learnt.has_node_zero = True
            if self._has_dropped_zero:
                self._reading.too_late('the node "0" is declared after its children', record)
        elif attributes.get("pid") == "0" and not self._has_node_zero:
            del attributes["pid"]
            self._has_dropped_zero = True

    def _close_attributes(self, record: Record, parts: list[Record]) -> None:
        if self._reading.known is None:
            self._reading.learnt.declarations.append((record, parts))
            self._declare(record, parts)

    def _declare(self, group: Record, parts: list[Record]) -> None:
        is_dynamic = group.parent.attributes.get("mode") in ("dynamic", "slice")
        self._declarations.declare(group, parts, self._spells.of_graph(group), is_dynamic)

    def _close_graph(self, record: Record, parts: list[Record]) -> None:
        if VERSIONS[self._version].needs_nodes_and_edges:
            for name in sorted({"nodes", "edges"} - self._wrappers):
                self._findings.add("dialect-missing-wrapper", f"the graph has no <{name}> element", record)
        self._settings |= {name: value for name, value in record.attributes.items() if name not in TIME_ATTRIBUTES}
        self._variant.check_timeline(self._spells.times.timeline)
        if self._spells.times.timeline is None:
            note_time_attributes(self._reading.declarations(), self._findings)
        self._fields = self._normalizer.end_graph() | {
            "label": self._settings.pop("label", None) or None,
            "lifetime": self._scope.lifetime,
            "direction": self._feeder.direction,
            "declarations": self._reading.declarations(),
            "containment_enforced": self._reading.inheritance.is_kept,
            "foreign": kept_foreign(foreign_content(record, parts)),
        }

    def _close_meta(self, record: Record, parts: list[Record]) -> None:
        self._meta |= record.attributes
        self._meta_parts += (record, *parts)
        texts: dict[str, list[str]] = {}
        for part in parts:
            if part.shape is not FOREIGN and part.text.strip():
                texts.setdefault(part.shape.tag.removeprefix("meta/"), []).append(part.text)
        self._meta |= {name: "\n".join(lines) for name, lines in texts.items()}
        written, rule = record.attributes.get("lastmodifieddate"), record.shape.type.attributes["lastmodifieddate"]
        if written is not None and written not in (rule.simple_type or written):
            self._findings.add("dialect-meta", f"lastmodifieddate={quote(written)} is not a date", record)

    def _close_root(self, record: Record, parts: list[Record]) -> None:
        if not record.state:
            self._findings.fail("unknown-format", "the document holds no <graph>", record)
        if "variant" in record.attributes:
            self._settings["variant"] = record.attributes["variant"]
        if not self._normalizer.builds:
            return
        from temporal_models.model.graph import Origin, TemporalGraph  # validating must not pay for this import

        foreign = kept_foreign(foreign_content(record, [*self._meta_parts, *parts]))
        settings: FrozenMap[str, str] = FrozenMap(self._settings)
        origin = construct_unchecked(Origin, format=self._findings.format, settings=settings, foreign=foreign)
        fields = self._variant.complete(self._fields)
        fields["foreign"] = with_root_additions(fields["foreign"], self.vocabulary.root_additions)
        graph = construct_unchecked(TemporalGraph, meta=FrozenMap(self._meta), origin=origin, **fields)
        self._normalizer.finish([(graph, self._graph.where)])
