"""GEXF's nodes and edges."""

from functools import partial
from typing import Final

from temporal_models.export.edge_ids import own_edge_id
from temporal_models.formats.gexf import viz
from temporal_models.formats.gexf.attvalues import Attvalues
from temporal_models.formats.gexf.conventions import own_kind
from temporal_models.formats.gexf.declarations import Declarations
from temporal_models.formats.gexf.names import UNNAMED_EDGE_PREFIX
from temporal_models.formats.gexf.parallels import Parallels
from temporal_models.formats.gexf.spells import Spells
from temporal_models.model.base import defaults_of, replace_unchecked, unchecked_constructor
from temporal_models.model.elements import Edge, Node
from temporal_models.model.viz import Viz
from temporal_models.rules.containment import Containment
from temporal_models.rules.element_index import ElementIndex
from temporal_models.rules.keys import Histories
from temporal_models.rules.passes import Pass
from temporal_models.rules.scope import Scope
from temporal_models.rules.stated import Stated
from temporal_models.time.lifetime import ALWAYS, Lifetime
from temporal_models.xml.foreign import kept_foreign
from temporal_models.xml.records import Record, foreign_content
from temporal_models.xml.structure import lost_names

_SPELL_TAGS: Final = ("spell", "slice")
_SPELLS_TAGS: Final = ("spells", "slices")


class Elements:
    """Applies the rules to each node and edge as it ends."""

    def __init__(self, reading: Pass, graph: Record, version: str, spells: Spells, declarations: Declarations) -> None:
        self._findings = reading.findings
        self._builds = reading.builds
        self._spells = spells
        self._declarations = declarations
        self._node_keys, self._edge_keys = declarations.keys["node"], declarations.keys["edge"]
        self.containment = Containment(self._findings, gaps_allowed=True, grown=reading.grown)
        self.graph = self.containment.scope("graph", None, spells.of_graph(graph), graph, ())
        self.in_graph = (self.graph,)
        self.direction = graph.attributes.get("defaultedgetype", "undirected")
        self.roster = ElementIndex(reading, self.containment, self.graph, declarations.keys.__getitem__)
        self.values = Attvalues(reading, declarations, spells, self.containment)
        self._viz = viz.VizReader(self._findings, spells)
        self.shares_edge_ids = False
        knows_direction = "defaultedgetype" not in lost_names(graph.attributes)
        self.parallels = Parallels(self._findings) if version == "1.3" and knows_direction else None
        self._make_node, self._make_edge = unchecked_constructor(Node), unchecked_constructor(Edge)
        self._node_fields, self._edge_fields = defaults_of(Node), defaults_of(Edge)

    def node(self, record: Record, parts: list[Record]) -> None:
        attributes = record.attributes
        id = attributes["id"]
        stated, attvalues, look, parents = self._content(record, parts)
        if "pid" in attributes or record.shape.depth > 4:
            above = record.parent.parent.attributes["id"] if record.shape.depth > 4 else None
            parents = [parent for parent in (above, attributes.get("pid"), *parents) if parent is not None]
        scope = self.containment.scope("node", id, stated, record, self.in_graph)
        keys = self._node_keys
        keys.in_use = True
        values = self.values.read(keys, attvalues, scope) if attvalues else {}
        histories = self.values.histories(keys, values, scope, defaults=id not in self.roster.repeated)
        links = tuple(dict.fromkeys(parents)) if parents else ()
        node = None
        if self._builds:
            node = self.build_node(attributes, scope.lifetime, histories)
            if (foreign := foreign_content(record, parts)) or links or look:
                node = replace_unchecked(node, parents=links, viz=look, foreign=kept_foreign(foreign))
        self.roster.add_node(id, scope, links, node, record)

    def edge(self, record: Record, parts: list[Record]) -> None:
        attributes, roster = record.attributes, self.roster
        id = attributes.get("id")
        if id is not None:
            if id in roster.edge_ids and not roster.reclaim_edge_id(id, record):
                id = roster.fresh_edge_id(id, record)
            roster.edge_ids[id] = None
        source, target = roster.scopes.get(attributes["source"]), roster.scopes.get(attributes["target"])
        if source is None or target is None:
            roster.defer(partial(self._late_edge, id, record, parts))
        elif edge := self._edge(id, source, target, record, parts):
            roster.add_edge(edge)

    def _late_edge(self, id: str | None, record: Record, parts: list[Record]) -> Edge | None:
        source = self.roster.end("source", record.attributes["source"], None, record)
        target = self.roster.end("target", record.attributes["target"], None, record)
        return self._edge(id, source, target, record, parts)

    def _edge(self, id: str | None, source: Scope, target: Scope, record: Record, parts: list[Record]) -> Edge | None:
        attributes, keys = record.attributes, self._edge_keys
        keys.in_use = True
        direction = attributes.get("type", self.direction)
        above = self.graph, source, target
        weight = attributes.get("weight")
        histories = None
        stated, attvalues, look, _ = self._content(record, parts)
        if attvalues or keys.with_default or (weight is not None and "[" in weight):
            scope = self.containment.scope("edge", id, stated, record, above)
            values = self.values.read(keys, attvalues, scope)
            if weight is not None:
                self.values.add_weight(values, record)
            lifetime, histories, weight = scope.lifetime, self.values.histories(keys, values, scope), None
        elif self._builds:
            lifetime = self.containment.settle(stated, record, above)
        else:
            self.containment.check(stated, record, above)
            lifetime = ALWAYS
        if weight is not None:
            histories = self.values.lone_weight(weight, record, lifetime)
        if self.parallels is not None and lost_names(attributes).isdisjoint(("kind", "type")):
            self.parallels.add(source, target, attributes.get("kind"), direction, record)
        if not self._builds:
            return None
        edge = self.build_edge(id, source, target, attributes, direction, lifetime, histories)
        foreign = foreign_content(record, parts)
        return replace_unchecked(edge, viz=look, foreign=kept_foreign(foreign)) if look or foreign else edge

    def build_node(self, attributes: dict[str, str], lifetime: Lifetime, histories: Histories) -> Node:
        fields = self._node_fields.copy()
        fields["id"] = attributes["id"]
        fields["label"] = attributes.get("label")
        fields["lifetime"] = lifetime
        fields["attributes"] = histories
        return self._make_node(fields)

    def build_edge(
        self,
        id: str | None,
        source: Scope,
        target: Scope,
        attributes: dict[str, str],
        direction: str,
        lifetime: Lifetime,
        histories: Histories | None,
    ) -> Edge:
        fields = self._edge_fields.copy()
        if id is not None and not id.startswith(UNNAMED_EDGE_PREFIX):
            fields["id"] = own_edge_id(id) if self.shares_edge_ids else id
        fields["source"] = source.id
        fields["target"] = target.id
        if "label" in attributes:
            fields["label"] = attributes["label"]
        if "kind" in attributes:
            fields["kind"] = own_kind(attributes["kind"])
        fields["direction"] = direction
        fields["lifetime"] = lifetime
        if histories is not None:
            fields["attributes"] = histories
        return self._make_edge(fields)

    def _content(self, record: Record, parts: list[Record]) -> tuple[Stated, list[Record], Viz | None, list[str]]:
        """The time, values, look and parents among the elements inside a node or an edge."""
        attvalues, looks, parents = [], [], []
        spells: dict[Record, list[Record]] = {}
        wrapper = None
        for part in parts:
            tag = part.shape.tag
            if tag == "attvalue":
                attvalues.append(part)
            elif tag in _SPELL_TAGS:
                owner = part.parent if part.parent.shape.tag not in _SPELLS_TAGS else part.parent.parent
                spells.setdefault(owner, []).append(part)
            elif tag in _SPELLS_TAGS:
                wrapper = part
            elif tag in viz.TAGS:
                looks.append(part)
            elif tag == "parent":
                parents.append(part.attributes["for"])
        if wrapper is not None and wrapper.parent not in spells:
            self._findings.add("dialect-missing-wrapper", f"{wrapper.describe()} is empty", wrapper)
        stated = self._spells.of_spells(record, spells[record]) if record in spells else self._spells.stated(record)
        return stated, attvalues, self._viz.read(looks, spells) if looks else None, parents
