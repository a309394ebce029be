"""GraphML's nodes, ports and edges."""

from functools import partial
from typing import Any, Final

from temporal_models.diagnostics.text import quote
from temporal_models.export.edge_ids import own_edge_id
from temporal_models.formats.graphml.contexts import Context, sort_parts, split_by_owner
from temporal_models.formats.graphml.data import DataReader
from temporal_models.formats.graphml.keys import KeyTable
from temporal_models.formats.graphml.timing import Settings, TimeParser
from temporal_models.model.base import construct_unchecked, defaults_of, replace_unchecked, unchecked_constructor
from temporal_models.model.elements import Edge, Node, Port
from temporal_models.rules.containment import Containment
from temporal_models.rules.element_index import ElementIndex
from temporal_models.rules.identity import report_duplicate
from temporal_models.rules.keys import Histories
from temporal_models.rules.passes import Pass
from temporal_models.rules.scope import Scope
from temporal_models.rules.stated import Stated
from temporal_models.time.lifetime import Lifetime
from temporal_models.time.overlay import surely_within
from temporal_models.xml.lexical import check_count, parser_for
from temporal_models.xml.records import Record

_EDGE_FIELDS: Final = {"label": "label", "sourceport": "source_port", "targetport": "target_port"}
_DEGREES: Final = ("parse.indegree", "parse.outdegree")


class Holder:
    """A node, edge or hyperedge that holds a graph, and so is settled before it ends."""

    def __init__(self, context: Context, place: int = -1, guess: int | None = None) -> None:
        self.context = context
        self.place = place
        self.guess = guess
        """For an edge whose nodes were not known yet, its number among such edges."""
        self.nested: str | None = None


class Elements:
    """Applies the rules to each node and edge of one top-level graph."""

    def __init__(
        self,
        reading: Pass,
        clock: TimeParser,
        containment: Containment,
        table: KeyTable,
        data: DataReader,
        roster: ElementIndex,
    ) -> None:
        self.unique_edge_ids = not table.shares_edge_ids
        self.roster = roster
        self._reading = reading
        self._findings = reading.findings
        self._builds = reading.builds
        self._clock = clock
        self._containment = containment
        self._table = table
        self._data = data
        self._node_keys, self._edge_keys = table.keys["node"], table.keys["edge"]
        self._shared_ids: set[tuple[str, str, str]] = set()
        self._parse_directed = parser_for("boolean", self._findings, "directed")
        self._make_node, self._make_edge = unchecked_constructor(Node), unchecked_constructor(Edge)
        self._node_fields, self._edge_fields = defaults_of(Node), defaults_of(Edge)

    def hold(self, record: Record) -> Holder:
        """Settle an element now, because a graph opens inside it."""
        graph: Context = record.parent.state
        tag, attributes = record.shape.tag, record.attributes
        stated, settings = self._clock.read(attributes, graph.settings, record)
        if tag == "node":
            self.roster.reserve_node(attributes["id"])
        if tag != "edge":
            return Holder(Context(self._scope(tag, attributes.get("id"), stated, settings, record), settings))
        place, ends = self.roster.reserve_edge(), self._known_ends(attributes)
        if ends is not None:
            return Holder(
                Context(self._scope(tag, attributes.get("id"), stated, settings, record, ends), settings), place
            )
        number = len(self._reading.learnt.nesting_edges)
        guess = stated.lifetime & graph.scope.lifetime
        if self._reading.known is not None:
            guess = self._reading.known.nesting_edges.get(number, guess)
        self._reading.learnt.nesting_edges[number] = guess
        return Holder(Context(Scope(tag, attributes.get("id"), guess, stated), settings), place, number)

    def node(self, record: Record, parts: list[Record]) -> None:
        attributes = record.attributes
        id = attributes["id"]
        graph: Context = record.parent.state
        holder: Holder | None = record.state
        if holder is None:
            stated, settings = self._clock.read(attributes, graph.settings, record)
            scope = self._scope("node", id, stated, settings, record)
        else:
            scope, settings = holder.context[:2]
        for name in _DEGREES:
            if name in attributes:
                check_count(attributes[name], name, self._findings, record)
        ports: tuple[Port, ...] = ()
        if "port" in [part.shape.tag for part in parts]:
            owned = split_by_owner(record, parts, "port")
            parts = owned.pop(record)
            ports = self._ports(id, record, owned, Context(scope, settings))
        data, extra = sort_parts(record, parts, self._findings)
        if "locator" in extra:
            self._data.check_locators(parts, scope, settings)
        self._node_keys.in_use = True
        defaults = id not in self.roster.repeated
        histories = self._data.histories(self._node_keys, data, scope, settings, defaults=defaults)
        node, parents = None, extra.get("parents", graph.parents)
        if self._builds:
            node = self.build_node(id, graph, scope.lifetime, histories)
            if "label" in attributes:
                extra["label"] = attributes["label"]
            if extra or ports or holder:
                node = replace_unchecked(node, **extra, ports=ports, nested=holder and holder.nested)
        self.roster.add_node(id, scope, parents, node, record)

    def build_node(self, id: str, graph: Context, lifetime: Lifetime, histories: Histories) -> Node:
        fields = self._node_fields.copy()
        fields["id"] = id
        fields["lifetime"] = lifetime
        fields["attributes"] = histories
        fields["graphs"] = graph.graphs
        fields["parents"] = graph.parents
        return self._make_node(fields)

    def build_edge(
        self,
        id: str | None,
        graph: Context,
        source: str | None,
        target: str | None,
        lifetime: Lifetime,
        histories: Histories,
    ) -> Edge:
        fields = self._edge_fields.copy()
        fields["id"] = own_edge_id(id) if self._table.shares_edge_ids and id is not None else id
        fields["source"] = source
        fields["target"] = target
        fields["direction"] = graph.direction
        fields["lifetime"] = lifetime
        fields["attributes"] = histories
        if graph.graphs:
            fields["graphs"] = graph.graphs
        return self._make_edge(fields)

    def _ports(self, id: str, node: Record, owned: dict[Record, list[Record]], context: Context) -> tuple[Port, ...]:
        contexts = {node: context}
        ports: dict[str, Port] = {}
        for record, parts in owned.items():
            name, above = record.attributes["name"], contexts[record.parent]
            stated, settings = self._clock.read(record.attributes, above.settings, record)
            scope = self._containment.scope("port", name, stated, record, (above.scope,))
            contexts[record] = Context(scope, settings)
            data, extra = sort_parts(record, parts, self._findings)
            histories = self._data.histories(self._table.of("port"), data, scope, settings)
            if name in ports:
                report_duplicate(self._findings, "port", name, record, "the first stands")
                continue
            self.roster.add_port(id, name, scope)
            parent = record.parent.attributes.get("name")
            ports[name] = construct_unchecked(
                Port, name=name, parent=parent, lifetime=scope.lifetime, attributes=histories, **extra
            )
        return tuple(ports.values())

    def edge(self, record: Record, parts: list[Record]) -> None:
        attributes, roster = record.attributes, self.roster
        id = attributes.get("id")
        ends = self._known_ends(attributes)
        if id is not None:
            if id in roster.edge_ids and not roster.reclaim_edge_id(id, record):
                id = self._reused_id(id, record)
            else:  # scopes, unlike the id strings of this element, take no more memory
                roster.edge_ids[id] = ends if ends and not roster.ports else _end_ids(attributes)
        holder: Holder | None = record.state
        if ends is None:
            roster.defer(partial(self._late_edge, id, record, parts), None if holder is None else holder.place)
        elif holder is not None:
            roster.put_edge(self._edge(id, ends, record, parts), holder.place)
        elif edge := self._edge(id, ends, record, parts):
            roster.add_edge(edge)

    def _known_ends(self, attributes: dict[str, str]) -> tuple[Scope, Scope] | None:
        scopes = self.roster.scopes
        source, target = scopes.get(attributes["source"]), scopes.get(attributes["target"])
        if source is not None and "sourceport" in attributes:
            source = self.roster.ports.get((attributes["source"], attributes["sourceport"]))
        if target is not None and "targetport" in attributes:
            target = self.roster.ports.get((attributes["target"], attributes["targetport"]))
        return None if source is None or target is None else (source, target)

    def _reused_id(self, id: str, record: Record) -> str:
        ends = _end_ids(record.attributes)
        first = tuple(end.id if isinstance(end, Scope) else end for end in self.roster.edge_ids[id])
        if ends == first or (id, *ends) in self._shared_ids:
            id = self.roster.fresh_edge_id(id, record)
            self.roster.edge_ids[id] = ends
            return id
        self._shared_ids.add((id, *ends))
        self.unique_edge_ids = False
        message = f"the id {quote(id)} is also on an edge with other endpoints"
        self._findings.add("dialect-shared-edge-id", message, record)
        return id

    def _late_edge(self, id: str | None, record: Record, parts: list[Record]) -> Edge | None:
        attributes = record.attributes
        source = self.roster.end("source", attributes["source"], attributes.get("sourceport"), record)
        target = self.roster.end("target", attributes["target"], attributes.get("targetport"), record)
        return self._edge(id, (source, target), record, parts)

    def _edge(self, id: str | None, ends: tuple[Scope, Scope], record: Record, parts: list[Record]) -> Edge | None:
        attributes, keys = record.attributes, self._edge_keys
        keys.in_use = True
        graph: Context = record.parent.state
        holder: Holder | None = record.state
        directed = self._parse_directed(attributes["directed"], record) if "directed" in attributes else None
        if holder is not None:
            scope, settings = self._held_scope(holder, ends, record), holder.context.settings
        else:
            stated, settings = self._clock.read(attributes, graph.settings, record)
            if self._builds or settings.explicit or not self._data.are_plain(keys, parts):
                scope = self._scope("edge", id, stated, settings, record, ends)
            else:  # nothing depends on this edge, so a hub's spells need not be copied into its lifetime
                self._containment.check(stated, record, (graph.scope, *ends))
                for part in parts:
                    keys.by_id[part.attributes["key"]].parse(part.text, part)
                return None
        data, extra = sort_parts(record, parts, self._findings)
        histories = self._data.histories(keys, data, scope, settings)
        if not self._builds:
            return None
        edge = self.build_edge(id, graph, *_end_ids(attributes), scope.lifetime, histories)
        own: dict[str, Any] = {field: attributes[name] for name, field in _EDGE_FIELDS.items() if name in attributes}
        if directed is not None:
            own["direction"] = "directed" if directed else "undirected"
        if holder is not None:
            own["nested"] = holder.nested
        return replace_unchecked(edge, **(own | extra)) if own or extra else edge

    def _held_scope(self, holder: Holder, ends: tuple[Scope, Scope], record: Record) -> Scope:
        guessed, settings = holder.context[:2]
        if holder.guess is None:
            return guessed
        scope = self._scope("edge", guessed.id, guessed.stated, settings, record, ends)
        self._reading.learnt.nesting_edges[holder.guess] = scope.lifetime
        if not surely_within(guessed.lifetime, scope.lifetime):
            self._reading.too_late(f"the nodes of {record.describe()} come after the graph inside it", record)
        return scope

    def _scope(
        self,
        kind: str,
        id: str | None,
        stated: Stated,
        settings: Settings,
        record: Record,
        ends: tuple[Scope, ...] = (),
    ) -> Scope:
        above = record.parent.state.scope, *ends
        scope = self._containment.scope(kind, id, stated, record, above)
        if settings.explicit and kind != "hyperedge" and scope.lifetime is not stated.lifetime:
            is_another_fault = stated.faulty or self._containment.was_breached(stated)
            if not is_another_fault and not surely_within(stated.lifetime, scope.tolerated):
                message = f'{record.describe()} inherits part of its lifetime, under time.explicit="true"'
                self._findings.add("not-explicit", message, record, repair="it inherits all the same")
        return scope


def _end_ids(attributes: dict[str, str]) -> tuple[str, str]:
    return attributes["source"], attributes["target"]
