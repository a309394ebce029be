"""The feeder for GEXF's nodes and edges: from their records to statements for the normalizer."""

import re
from collections.abc import Sequence
from math import isinf
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote
from temporal_models.export.edge_ids import own_edge_id
from temporal_models.formats.gexf import models, viz
from temporal_models.formats.gexf.conventions import own_kind
from temporal_models.formats.gexf.declarations import Declarations
from temporal_models.formats.gexf.names import UNNAMED_EDGE_PREFIX, VERSIONS
from temporal_models.formats.gexf.spells import Spells
from temporal_models.model.base import defaults_of
from temporal_models.model.elements import Edge, Node
from temporal_models.model.rule_declarations import Rules
from temporal_models.rules.bounds import UNSTATED, Stated
from temporal_models.rules.keys import Keys
from temporal_models.rules.last_wins import StatedValue
from temporal_models.rules.normalizer import Normalizer, Statement
from temporal_models.rules.scope import Scope
from temporal_models.time.cuts import EVERYTHING
from temporal_models.xml.foreign import kept_foreign
from temporal_models.xml.lexical import parser_for, read_simple
from temporal_models.xml.records import Record, foreign_content
from temporal_models.xml.structure import lost_names

_TRIPLE: Final = r"\(([^,()]+),([^,()]+),([^,()]+)\)"
_PYTHON_TRIPLES: Final = re.compile(rf"\[{_TRIPLE}(?:, *{_TRIPLE})*+\]")
_TOP_LEVEL: Final = 4


def rules_by_tag() -> dict[str, Rules]:
    """What the models declare, by the tags that have times."""
    looks: dict[str, Any] = {
        "color": models.Color,
        "position": models.Position,
        "size": models.Size,
        "thickness": models.Thickness,
        "node shape": models.NodeShape,
        "edge shape": models.EdgeShape,
    }
    by_tag: dict[str, Any] = {
        "graph": models.Graph,
        "attributes": models.Attributes,
        "node": models.Node,
        "edge": models.Edge,
        "attvalue": models.Attvalue,
        "spell": models.Spell,
        "slice": models.Spell,
    }
    return {tag: model.rules for tag, model in (by_tag | looks).items()}


class ElementFeeder:
    """Hands each node and edge of a graph to the normalizer as it ends."""

    def __init__(
        self,
        findings: Findings,
        normalizer: Normalizer,
        graph: Record,
        scope: Scope,
        version: str,
        spells: Spells,
        declarations: Declarations,
        *,
        shares_edge_ids: bool,
    ) -> None:
        self.direction = graph.attributes.get("defaultedgetype", "undirected")
        self._shares_edge_ids = shares_edge_ids
        self._findings = findings
        self._normalizer = normalizer
        self._graph = scope
        self._spells = spells
        self._declarations = declarations
        self._node_keys, self._edge_keys = declarations.keys["node"], declarations.keys["edge"]
        self._viz = viz.VizReader(findings, spells, builds=normalizer.builds)
        knows_direction = "defaultedgetype" not in lost_names(graph.attributes)
        self._pairs = _Pairs(findings) if VERSIONS[version].forbids_parallel_edges and knows_direction else None
        self._node_fields = defaults_of(Node) if normalizer.builds else None
        self._edge_fields = defaults_of(Edge) if normalizer.builds else None
        self._parent_fields, self._key_field = _references(models.Node.rules), _references(models.Attvalue.rules)[0]
        self._link_fields = _references(models.Parent.rules)

    def node(self, record: Record, parts: list[Record]) -> None:
        attributes = record.attributes
        statement = self._statement(record, parts, self._node_keys, self._node_fields)
        parents = []
        for field in self._parent_fields:
            if field in attributes:
                parents.append(attributes[field])
        if record.shape.depth > _TOP_LEVEL:
            parents.insert(0, record.parent.parent.attributes["id"])
        if parents or statement.parents:
            statement.parents = tuple(dict.fromkeys((*parents, *statement.parents)))
        if (fields := statement.fields) is not None:
            fields["id"] = attributes["id"]
            fields["parents"] = tuple(statement.parents)
        self._normalizer.node(statement)

    def edge(self, record: Record, parts: list[Record]) -> None:
        attributes = record.attributes
        statement = self._statement(record, parts, self._edge_keys, self._edge_fields)
        if "weight" in attributes:
            self._add_weight(statement, attributes["weight"], record)
        direction = attributes.get("type", self.direction)
        if (fields := statement.fields) is not None:
            id = attributes.get("id")
            if id is not None and not id.startswith(UNNAMED_EDGE_PREFIX):
                fields["id"] = own_edge_id(id) if self._shares_edge_ids else id
            fields["source"] = attributes["source"]
            fields["target"] = attributes["target"]
            fields["direction"] = direction
            if "kind" in attributes:
                fields["kind"] = own_kind(attributes["kind"])
        self._normalizer.edge(statement)
        if self._pairs is not None:
            self._pairs.add(record, direction)

    def _statement(self, record: Record, parts: list[Record], keys: Keys, blank: dict[str, Any] | None) -> Statement:
        """What nodes and edges have in common: times, values, a look, a label and foreign XML."""
        spells, attvalues, others = [], [], []
        wrapper = look = None
        for part in parts:
            tag = part.shape.tag
            if tag == "spell":
                spells.append(part)
            elif tag == "attvalue":
                attvalues.append(part)
            elif tag == "spells" or tag == "slices":
                wrapper = part
            elif tag == "slice":
                spells.append(part)
            elif tag != "attvalues":
                others.append(part)
        if wrapper is not None and not (spells and wrapper.parent in (spells[-1].parent.parent, spells[-1].parent)):
            self._findings.add("dialect-missing-wrapper", f"{wrapper.describe()} is empty", wrapper)
        by_owner = None
        if others and spells:  # GEXF 1.2 allows spells inside viz elements too
            by_owner = _by_owner(spells)
            spells = by_owner.get(record, [])
        stated = self._spells.of_element(record, spells) if spells else self._spells.stated(record)
        statement = Statement(record.attributes, stated, self._graph, record)
        if others:
            look = self._viz.read(others, by_owner)
            if record.shape.tag == "node":
                links = [part.attributes for part in others if part.shape.tag == "parent"]
                statement.parents = [link[field] for link in links for field in self._link_fields] if links else ()
        if attvalues:
            statement.values = self._values(keys, attvalues)
        if blank is not None:
            statement.fields = fields = blank.copy()
            fields["label"] = record.attributes.get("label")
            if look is not None:
                fields["viz"] = look
            if record.has_foreign:
                fields["foreign"] = kept_foreign(foreign_content(record, parts))
        return statement

    def _values(self, keys: Keys, records: Sequence[Record]) -> list[StatedValue]:
        values: list[StatedValue] = []
        by_id, field, spells, declarations = keys.by_id, self._key_field, self._spells, self._declarations
        for record in records:
            attributes = record.attributes
            key = by_id.get(attributes[field]) or declarations.stray(keys.domain, attributes[field], record)
            value = key.parse(attributes["value"], record)
            if len(attributes) == 2:
                values.append((key, UNSTATED, value, record))
                continue
            reports = spells.static_reports
            stated = spells.stated(record)
            if key in declarations.unproven:
                declarations.make_dynamic(key, record, spells.static_reports > reports)
            if stated.faulty and stated.united == EVERYTHING and "timestamp" in attributes:
                value = None  # without its only time, it would override every other value
            values.append((key, stated, value, record))
        return values

    def _add_weight(self, statement: Statement, text: str, edge: Record) -> None:
        """`weight=` serves only an edge that has no value of the dynamic weight."""
        declarations = self._declarations
        is_wanted = True
        for its_key, _, value, _ in statement.values:
            if value is not None and its_key is declarations.dynamic_weight:
                is_wanted = False
        values = statement.values = [*statement.values] if statement.values else []
        simple_type = edge.shape.type.attributes["weight"].simple_type
        assert simple_type is not None
        for stated, written in self._timed_weights(text, edge) if "[" in text else ((UNSTATED, text),):
            try:
                number, spelling = simple_type.parse(written), written
            except ValueError:
                number, spelling = read_simple(written, simple_type, "weight", self._findings, edge) or (None, written)
            if number and isinf(number) and "INF" not in spelling:  # XML Schema would round it, but we change no value
                number = parser_for("double", self._findings, "weight")(written, edge)
            if number is not None and is_wanted:
                key = declarations.float_weight
                if key is None:
                    key, number = declarations.xml_weight(number, edge)
                values.append((key, stated, number, edge))

    def _timed_weights(self, text: str, edge: Record) -> list[tuple[Stated, str]]:
        """networkx writes a weight over time as Python's list of (value, start, end)."""
        if not _PYTHON_TRIPLES.fullmatch(text):
            return [(UNSTATED, text)]
        self._findings.add("dialect-dynamic-weight", f"{edge.describe()} has weight={quote(text)}", edge)
        return [
            (self._spells.of_texts(start.strip(" '"), end.strip(" '"), edge), value)
            for value, start, end in re.findall(_TRIPLE, text)
        ]


def _by_owner(spells: list[Record]) -> dict[Record, list[Record]]:
    owned: dict[Record, list[Record]] = {}
    for spell in spells:
        holder = spell.parent
        owned.setdefault(holder.parent if holder.shape.tag in ("spells", "slices") else holder, []).append(spell)
    return owned


def _references(rules: Rules) -> list[str]:
    """The XML attributes of a model's keyrefs. The field of one that is a Python keyword ends in an underscore."""
    return [ref.field.rstrip("_") for ref in rules.keyrefs]


class _Pairs:
    """GEXF 1.3 lets two edges join the same nodes only if their kinds differ (primer, "Parallel edges")."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        # An edge is one string, which is small and quick to hash. No document can contain the separator.
        self._directed: set[str] = set()
        self._undirected: set[str] = set()

    def add(self, edge: Record, direction: str) -> None:
        attributes, directed, undirected = edge.attributes, self._directed, self._undirected
        if type(attributes) is not dict and not lost_names(attributes).isdisjoint(("kind", "type")):
            return
        source, target, kind = attributes["source"], attributes["target"], attributes.get("kind", "\0")
        pair = f"{source}\0{target}\0{kind}"
        if direction == "directed" and not undirected:
            is_parallel = pair in directed
        else:
            reverse = f"{target}\0{source}\0{kind}"
            is_parallel = pair in undirected or reverse in undirected or pair in directed
            is_parallel = is_parallel or (direction != "directed" and reverse in directed)
        (directed if direction == "directed" else undirected).add(pair)
        if is_parallel:
            self._findings.add("parallel-edges", lambda: _describe_parallel(edge), edge, repair="both are kept")


def _describe_parallel(edge: Record) -> str:
    attributes = edge.attributes
    ends = f"node {quote(attributes['source'])} to node {quote(attributes['target'])}"
    same = f"the kind {quote(attributes['kind'])}" if "kind" in attributes else "no kind"
    return f"{edge.describe()} and an earlier edge both join {ends} with {same}"
