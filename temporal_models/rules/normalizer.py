"""The one engine. It takes statements about elements from any source, and runs the rules that their models declare.

For each element, in order: identity, keyrefs, inheritance, last wins, and a user's schema. It knows no format.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from temporal_models.diagnostics.findings import Cost, Located
from temporal_models.diagnostics.text import quote
from temporal_models.model.base import copy_with_class, defaults_of, replace_unchecked, unchecked_constructor
from temporal_models.model.declarations import Domain
from temporal_models.model.elements import Edge, Node, Port
from temporal_models.model.groups import Hyperedge, Subgraph
from temporal_models.model.rule_declarations import Rules
from temporal_models.rules import hooks
from temporal_models.rules.bounds import UNSTATED
from temporal_models.rules.identity import Ids, count_overwritten, merge_nodes, report_duplicate
from temporal_models.rules.inheritance import Above, cost_of, inherited_cuts
from temporal_models.rules.keyrefs import ElementIndex
from temporal_models.rules.keys import Histories
from temporal_models.rules.last_wins import IsEndpoint, StatedValue, are_constant, is_instant
from temporal_models.rules.passes import Pass
from temporal_models.rules.scope import UNBOUNDED, Scope
from temporal_models.rules.statements import Kind, Statement
from temporal_models.time.frozen import EMPTY, FrozenMap
from temporal_models.time.lifetime import ALWAYS, Lifetime

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph

__all__ = ["Normalizer", "Statement"]


class Normalizer:
    """Normalizes the graphs of one source. Call `begin_graph`, give it the elements in order, and call `end_graph`.

    An element that refers to nodes which are not known yet waits for the end of its graph. Only ids and scopes are
    kept, unless the graph is being loaded.
    """

    def __init__(
        self,
        reading: Pass,
        rules: Mapping[Domain, Rules],
        of_values: Rules,
        *,
        contained: bool = True,
        is_endpoint: IsEndpoint = is_instant,
    ) -> None:
        """`rules` are those of each kind that the source has. Unless `contained`, lifetimes stay as they are stated.

        `is_endpoint` is for discrete time, on which two values may share a whole step as their endpoint.
        """
        self._reading = reading
        self._findings = reading.findings
        self._inheritance = reading.inheritance
        self._kinds = {
            domain: Kind(domain, each, of_values, reading, contained, is_endpoint) for domain, each in rules.items()
        }
        self._node, self._edge = self._kinds["node"], self._kinds["edge"]
        self._contained = contained
        self._checks = [self._new_check()]
        self.builds = reading.purpose != "validate" or self._checks[0] is not None
        """Whether statements of nodes and edges need their `fields`."""
        self._streams = reading.purpose == "stream"
        self._keeps = reading.purpose == "load" or (self._checks[0] is not None and self._checks[0].needs_graph)
        self._may_grow = self._findings.options.outside == "extend"
        self._graphs = self._nesting_edges = 0
        self._errors_before = self._bad_times_before = 0

    def begin_graph(self, scope: Scope, amend: Callable[[Any], Any] | None = None) -> None:
        """Turn to the next top-level graph.

        `amend` is a format's last change to each finished node and edge, before a schema or a stream sees it.
        """
        self._amend = amend
        reading, number = self._reading, self._graphs
        if number:
            self._checks.append(self._new_check())
        self._check = self._checks[number]
        self._graph = scope
        self._index = ElementIndex(reading)
        self._ids = {domain: Ids(reading, number, domain, kind.identity) for domain, kind in self._kinds.items()}
        self._edge_ids = self._ids["edge"]
        self._repeated = {id for graph, id in reading.known.repeated_ids if graph == number} if reading.known else set()
        self._copies: dict[str, list[tuple[Statement, Scope, dict[str, Scope], Node | None]]] = {}
        self._merging_costs: dict[str, Cost] = {}
        self._nodes: dict[str, Node | None] = {}
        self._edges: list[Edge | None] = []
        self._hyperedges: list[Hyperedge] = []
        self._subgraphs: dict[str, Subgraph | None] = {}
        self._waiting: list[tuple[Kind, Statement]] = []
        self._created_ports: dict[str, list[Port]] = {}

    def open(self, domain: Domain, statement: Statement) -> Scope:
        """The scope of an element that is not complete yet, for the elements inside it to inherit from."""
        kind = self._kinds[domain]
        above: Above | None = (statement.parent,)
        if domain == "node":
            self.reserve_node(statement.attributes[kind.id_field])
        elif domain == "edge":
            self._reserve(statement)
            self._nesting_edges += 1
            above = self._known_ends(kind, statement)
        statement.scope = self._guess(statement) if above is None else self._scope(kind, statement, above)
        return statement.scope

    def reserve_node(self, id: str) -> None:
        """Keep a node's place in document order, since it ends after the nodes inside it."""
        if self._keeps:
            self._nodes.setdefault(id, None)
        if self._check is not None:
            self._check.expect(id)

    def histories(self, domain: Domain, values: Sequence[StatedValue], owner: Scope) -> Histories:
        """The attributes of a top-level graph or of the document, whose scope `open` has given."""
        kind = self._kinds[domain]
        kind.keys.in_use = True
        return kind.values.histories(values, owner, self.builds)

    def name_subgraph(self, id: str | None, wanted: str, where: Located) -> str | None:
        """The id of a subgraph, which its members may then refer to. One that states none gets `wanted`, if free."""
        ids = self._ids["graph"]
        name = ids.make_up(wanted) if id is None else ids.admit(id, where)
        if name is not None:
            self._index.subgraphs.add(name)
            self._subgraphs[name] = None
        return name

    def subgraph(self, name: str, statement: Statement) -> None:
        kind = self._kinds["graph"]
        statement.fields = {**(statement.fields or {}), "id": name}
        self._subgraphs[name] = self._complete(kind, statement, self._scope_in_parent(kind, statement))

    def node(self, statement: Statement) -> None:
        kind, index = self._node, self._index
        id = statement.attributes[kind.id_field]
        if self._check is not None:
            self._note_losses(statement)
        scope = statement.scope or self._scope(kind, statement, (statement.parent,))
        ports = self._ports(statement, scope) if statement.parts else {}
        is_copy = id in self._repeated
        if is_copy and statement.fields is None:  # even to validate, since the finding counts what merging costs
            statement.fields = defaults_of(Node) | {"id": id}
        node = self._complete(kind, statement, scope, defaults=not is_copy)
        if is_copy:
            self._add_copy(id, statement, scope, ports, node)
        elif id in index.nodes:
            self._repeat_node(id, statement)
            return
        else:
            self._add_node(id, statement, scope, ports, node)
        if statement.parents:
            index.add_parents(id, statement.parents, statement.where)

    def edge(self, statement: Statement) -> None:
        kind, attributes = self._edge, statement.attributes
        if self._check is not None:
            self._note_losses(statement)
        id = attributes.get(kind.id_field)
        if id is not None:
            ends = kind.ends_of and kind.ends_of(attributes)
            if id not in self._edge_ids.taken:
                self._edge_ids.taken[id] = ends
            elif not self._admit(kind, statement, ends):
                return
        above = self._known_ends(kind, statement)
        if above is None:
            self._reserve(statement)
            self._waiting.append((kind, statement))
        else:
            self._add_edge(statement, above)

    def hyperedge(self, statement: Statement) -> None:
        """Hyperedges are rare, so all of them wait for the end of the graph."""
        kind = self._kinds["hyperedge"]
        if self._admit(kind, statement):
            statement.scope = self._scope_in_parent(kind, statement)
            statement.parts = [part for part in statement.parts if self._admit(self._kinds["endpoint"], part)]
            self._waiting.append((kind, statement))

    def end_graph(self) -> dict[str, Any]:
        """Finish what was waiting, and give the graph's fields that hold its elements."""
        index = self._index
        for id, copies in self._copies.items():
            self._merge(id, copies)
        index.require_parents(self._create)
        self._waiting.reverse()
        while self._waiting:
            self._findings.tick()
            kind, statement = self._waiting.pop()
            if kind is self._edge:
                self._add_edge(statement, self._required_ends(kind, statement, statement.parent))
            else:
                self._add_hyperedge(kind, statement)
        nodes = {id: node for id, node in self._nodes.items() if node is not None}
        changes: list[tuple[str, dict[str, Any]]] = [
            *((id, {"parents": parents}) for id, parents in index.cut_cycles(self._repeated).items()),
            *((id, {"ports": (*nodes[id].ports, *ports)}) for id, ports in self._created_ports.items() if id in nodes),
        ]
        for id, change in changes:
            if id in nodes:
                nodes[id] = copy_with_class(nodes[id], **change)
        if self._check is not None:
            self._check.finish()
        self._graphs += 1
        return {
            "nodes": FrozenMap(nodes),
            "edges": tuple([edge for edge in self._edges if edge is not None]),
            "hyperedges": tuple(self._hyperedges),
            "subgraphs": tuple(self._subgraphs.values()),
            "unique_edge_ids": not self._edge_ids.are_shared,
        }

    def finish(self, graphs: Sequence[tuple["TemporalGraph", Located]]) -> None:
        """Take the finished top-level graphs, in order, as the result of the reading."""
        for (graph, where), check in zip(graphs, self._checks, strict=True):
            self._reading.graphs.append(graph if check is None else check.graph(graph, where))

    def _new_check(self) -> hooks.ElementCheck | None:
        findings = self._reading.schema_findings
        return None if findings is None else hooks.element_check(findings.options.schema, findings)

    def _note_losses(self, statement: Statement) -> None:
        """Tell a user's schema which values an error has just cost, so that it does not report them as missing."""
        if self._findings.error_count != self._errors_before:
            lost = {key.name for key, stated, value, _ in statement.values if value is None or stated.faulty}
            bad_times = self._findings.errors_of("bad-time")  # an unreadable bound is omitted, which adds time
            if statement.stated.faulty or bad_times != self._bad_times_before:
                lost.add(hooks.OWN_TIME)
            statement.lost, self._bad_times_before = lost, bad_times

    # Identity

    def _admit(self, kind: Kind, statement: Statement, ends: object = None) -> bool:
        """Give an element an id of its own. False means that it is skipped."""
        id = statement.attributes.get(kind.id_field)
        admitted = None if id is None else self._ids[kind.domain].admit(id, statement.where, ends)
        if admitted != id and statement.fields is not None:
            statement.fields["id"] = admitted
        return id is None or admitted is not None

    def _repeat_node(self, id: str, statement: Statement) -> None:
        """A node whose id was taken. Merging it changes what is done already, so it needs a second reading."""
        rule = self._node.identity
        if rule is not None and rule.repeated != "merged":
            report_duplicate(self._findings, "node", id, statement.where, "the first stands")
            return
        self._report_merging(id, statement)
        self._inheritance.tolerate(self._index.nodes[id], ALWAYS)
        self._index.forget_parents(id)
        self._reading.learnt.repeated_ids.add((self._graphs, id))
        self._reading.too_late(f"the node {quote(id)} is declared again", statement.where)

    def _report_merging(self, id: str, statement: Statement) -> None:
        if self._node.identity is not None:
            report_duplicate(self._findings, "node", id, statement.where, "the nodes are merged")

    def _add_copy(
        self, id: str, statement: Statement, scope: Scope, ports: dict[str, Scope], node: Node | None
    ) -> None:
        self.reserve_node(id)
        self._copies.setdefault(id, []).append((statement, scope, ports, node))
        if len(self._copies[id]) > 1:
            self._report_merging(id, statement)
            self._merging_costs.setdefault(id, self._findings.last_cost)

    def _merge(self, id: str, copies: list[tuple[Statement, Scope, dict[str, Scope], Node | None]]) -> None:
        scope = self._united([scope for _, scope, _, _ in copies])
        ports: dict[str, list[Scope]] = {}
        for _, _, its_ports, _ in copies:
            for name, port in its_ports.items():
                ports.setdefault(name, []).append(port)
        node = None
        if nodes := [node for _, _, _, node in copies if node is not None]:
            node = merge_nodes(nodes)
            if (cost := self._merging_costs.get(id)) is not None and cost.is_shown:
                cost.add("overwrites {}", "value", count_overwritten(nodes, node))
            node = replace_unchecked(node, attributes=self._node.values.with_defaults(node.attributes, scope.lifetime))
        self._add_node(id, copies[0][0], scope, {name: self._united(each) for name, each in ports.items()}, node)

    def _united(self, scopes: list[Scope]) -> Scope:
        first = scopes[0]
        lifetime = Lifetime.union_of(scope.lifetime for scope in scopes)
        united = Scope(first.kind, first.id, lifetime, first.stated, first.above, first.number)
        if any(scope.is_at_fault for scope in scopes):
            self._inheritance.tolerate(united, Lifetime.union_of(scope.tolerated for scope in scopes), cost_of(scopes))
        return united

    # Keyrefs

    def _known_ends(self, kind: Kind, statement: Statement) -> Above | None:
        """The parent and the nodes or ports that an element refers to, or `None` if one is not known yet."""
        attributes, fields, nodes = statement.attributes, statement.fields, self._index.nodes
        above: Above = (statement.parent,)
        for field, port_field in kind.ends:
            scope = nodes.get(attributes[field])
            if scope is None:
                return None
            if fields is not None:
                fields[field] = scope.id  # one string for a node and all its edges
            if port_field is not None and (port := attributes.get(port_field)) is not None:
                scope = self._index.ports.get((attributes[field], port))
                if scope is None:
                    return None
            above += (scope,)
        return above

    def _required_ends(self, kind: Kind, statement: Statement, parent: Scope) -> Above:
        attributes, require = statement.attributes, self._index.require
        ends = (
            require(field, attributes[field], port and attributes.get(port), statement.where, self._create)
            for field, port in kind.ends
        )
        return parent, *ends

    def _create(self, id: str, port: str | None, where: Located) -> Scope:
        """Make a node or a port that is referred to and missing."""
        if port is None:
            statement = Statement({"id": id}, UNSTATED, self._graph, where)
            statement.fields = defaults_of(Node) | {"id": id} if self.builds else None
            statement.lost = hooks.EVERYTHING if self._findings.error_count else ()
            scope = self._scope(self._node, statement, (self._graph,))
            self._add_node(id, statement, scope, {}, self._complete(self._node, statement, scope))
            return scope
        self._reading.too_late_to_stream(f"the node {quote(id)} gains the port {quote(port)}", where)
        statement = Statement({"name": port}, UNSTATED, self._index.nodes[id], where)
        statement.fields = defaults_of(Port) | {"name": port}
        scope = self._scope_in_parent(self._kinds["port"], statement)
        self._created_ports.setdefault(id, []).append(self._complete(self._kinds["port"], statement, scope))
        return scope

    def _ports(self, node: Statement, node_scope: Scope) -> dict[str, Scope]:
        kind = self._kinds["port"]
        scopes: dict[str, Scope] = {}
        ports = []
        for statement in node.parts:
            assert statement.fields is not None
            name, parent = statement.fields["name"], statement.fields["parent"]
            if parent is not None and parent not in scopes:
                element = statement.where.place().element
                message = f"the parent {quote(parent)} of {element} is not among the node's earlier ports"
                self._findings.add("unknown-node", message, statement.where, repair="the reference is dropped")
                statement.fields["parent"] = parent = None
            scope = self._scope(kind, statement, (node_scope if parent is None else scopes[parent],))
            port = self._complete(kind, statement, scope)
            if name not in scopes:
                scopes[name] = scope
                ports.append(port)
            elif kind.identity is not None:
                report_duplicate(self._findings, "port", name, statement.where, "the first stands")
                self._findings.last_cost.add("skips {}", "value", len(statement.values))
                self._inheritance.tolerate(
                    scopes[name], scopes[name].tolerated | scope.tolerated, self._findings.last_cost
                )
        if node.fields is not None:
            node.fields["ports"] = tuple(ports)
        return scopes

    # Inheritance

    def _scope_in_parent(self, kind: Kind, statement: Statement) -> Scope:
        return statement.scope or self._scope(kind, statement, (statement.parent,))

    def _scope(self, kind: Kind, statement: Statement, above: Above) -> Scope:
        if kind.restricting is not None or not self._contained:
            above = self._restricting(kind, statement, above)
        id = statement.attributes.get(kind.id_field)
        return self._inheritance.scope(
            kind.domain, id, statement.stated, statement.where, above, kind.declared, statement.explicit
        )

    def _restricting(self, kind: Kind, statement: Statement, above: Above) -> Above:
        """Those scopes that the declared rules, and the graph's choice, let restrict an element's lifetime."""
        if self._contained:
            return tuple(
                scope if does else UNBOUNDED for scope, does in zip(above, kind.restricting or (), strict=True)
            )
        lifetime = statement.stated.lifetime
        if inherited_cuts(statement.stated.united, above[1:]) is not statement.stated.united:
            for end in above[1:]:
                if not (lifetime.is_recurrent or end.tolerated.is_recurrent or lifetime <= end.tolerated):
                    message = f"{statement.where.place().element} is alive at a time when {end} is not"
                    self._findings.add("outlives-endpoints", message, statement.where)
                    break
        return (UNBOUNDED,) * len(above)

    def _guess(self, statement: Statement) -> Scope:
        """The scope of an edge that holds a graph and comes before its nodes. `_add_edge` checks the guess."""
        statement.guess, stated, parent = self._nesting_edges, statement.stated, statement.parent
        found = self._reading.nesting_edges.get(statement.guess)
        lifetime, tolerated = found or (stated.lifetime & parent.lifetime, stated.lifetime & parent.tolerated)
        return self._inheritance.guess(statement.attributes.get("id"), stated, lifetime, tolerated)

    def _checked_guess(self, statement: Statement, number: int, above: Above) -> Scope:
        reading, guess, scope = self._reading, statement.scope, self._scope(self._edge, statement, above)
        assert guess is not None
        if not self._inheritance.confirm(guess, scope):
            message = f"the nodes of {statement.where.place().element} come after the graph inside it"
            reading.too_late_to_stream(message, statement.where)
            reading.wrong_guess = reading.wrong_guess or statement.where
        reading.nesting_edges[number] = scope.lifetime, scope.tolerated
        return scope

    # Values, and the finished elements

    def _complete(self, kind: Kind, statement: Statement, scope: Scope, defaults: bool = True) -> Any:
        """Check an element's values, and build it if that is wanted."""
        values, rule, build = statement.values, kind.values, statement.fields is not None
        kind.keys.in_use = True
        if not are_constant(values):
            histories = rule.histories(values, scope, build, defaults)
        elif build:
            histories = rule.constants(values, scope.lifetime, defaults)
        if statement.fields is None:
            return None
        return self._build(kind, statement, statement.fields, scope.lifetime, histories)

    def _build(
        self, kind: Kind, statement: Statement, fields: dict[str, Any], lifetime: Lifetime, histories: Histories
    ) -> Any:
        fields["lifetime"] = lifetime
        fields["attributes"] = histories
        for ref in kind.subgraph_refs:
            if fields[ref.field] or fields[ref.field] == "":
                self._index.check_subgraphs(kind.subgraph_refs, fields, statement.where)
                break
        return (kind.construct if statement.model is None else unchecked_constructor(statement.model))(fields)

    def _add_node(
        self, id: str, statement: Statement, scope: Scope, ports: dict[str, Scope], node: Node | None
    ) -> None:
        self._index.nodes[id] = scope
        for name, port in ports.items():
            self._index.ports[id, name] = port
        if node is None:
            return
        if self._amend is not None:
            node = self._amend(node)
        if self._check is not None:
            node = self._check.node(node, statement.where, statement.lost)
            self._errors_before = self._findings.error_count
        if self._streams:
            self._reading.ready.append(node)
        if self._keeps:
            self._nodes[id] = node

    def _reserve(self, statement: Statement) -> None:
        """Keep an edge's place in document order, though it is finished later."""
        if self._keeps and statement.place < 0:
            statement.place = len(self._edges)
            self._edges.append(None)
        if self._check is not None:
            self._check.expect(statement.where)

    def _add_edge(self, statement: Statement, above: Above) -> None:
        kind, values, fields = self._edge, statement.values, statement.fields
        if statement.guess is not None:
            edge = self._complete(kind, statement, self._checked_guess(statement, statement.guess, above))
        elif statement.scope or statement.explicit or self._may_grow:
            edge = self._complete(kind, statement, statement.scope or self._scope(kind, statement, above))
        elif values and not are_constant(values):
            kind.keys.in_use = True
            scope = self._scope(kind, statement, above)
            histories = kind.values.histories(values, scope, fields is not None)
            if fields is None:
                return
            edge = self._build(kind, statement, fields, scope.lifetime, histories)
        else:  # nothing depends on this edge, so it needs no scope
            kind.keys.in_use = True
            stated = statement.stated
            if kind.restricting is not None or not self._contained:
                above = self._restricting(kind, statement, above)
            if fields is None:
                if inherited_cuts(stated.united, above) is None:
                    self._inheritance.check(stated, statement.where, above, kind.declared)
                return
            lifetime = self._inheritance.lifetime(stated, statement.where, above, kind.declared)
            histories = kind.values.constants(values, lifetime) if values or kind.keys.with_default else EMPTY
            edge = self._build(kind, statement, fields, lifetime, histories)
        if edge is None:
            return
        if self._amend is not None:
            edge = self._amend(edge)
        if self._check is not None:
            edge = self._check.edge(edge, statement.where, statement.lost)
            self._errors_before = self._findings.error_count
        if self._streams:
            self._reading.ready.append(edge)
        if statement.place >= 0:
            self._edges[statement.place] = edge
        elif self._keeps:
            self._edges.append(edge)

    def _add_hyperedge(self, kind: Kind, statement: Statement) -> None:
        scope, of_ends = self._scope_in_parent(kind, statement), self._kinds["endpoint"]
        endpoints = tuple(
            self._complete(of_ends, part, self._scope(of_ends, part, self._required_ends(of_ends, part, scope)))
            for part in statement.parts
        )
        statement.fields = {**(statement.fields or {}), "endpoints": endpoints}
        self._hyperedges.append(self._complete(kind, statement, scope))
