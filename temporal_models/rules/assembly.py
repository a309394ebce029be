"""From loose elements to a graph that keeps every rule. Code, JSON, tables and other libraries all come this way."""

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from pydantic import ValidationError
from pydantic_core import InitErrorDetails

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.options import ReadOptions
from temporal_models.diagnostics.text import quote
from temporal_models.model.base import construct_unchecked, defaults_of, replace_unchecked
from temporal_models.model.declarations import Domain
from temporal_models.model.elements import Edge, Element, Node, Port
from temporal_models.model.errors import coded
from temporal_models.model.graph import TemporalGraph, with_report
from temporal_models.model.groups import Hyperedge
from temporal_models.rules.containment import Containment
from temporal_models.rules.declared import DeclaredValues
from temporal_models.rules.hierarchy import cut_cycles
from temporal_models.rules.identity import FreshIds, report_duplicate, report_unknown
from temporal_models.rules.loading import stopping_at_fatal
from temporal_models.rules.merging import merge_nodes
from temporal_models.rules.places import At, Locate
from temporal_models.rules.plain_edges import PlainEdges
from temporal_models.rules.scope import Scope
from temporal_models.rules.stated import Stated, stated_lifetime
from temporal_models.rules.timelines import OneTimeline
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.lifetime import Lifetime

E = TypeVar("E", bound=Element)


def assemble(
    findings: Findings,
    *,
    locate: Locate | None = None,
    head: Place | None = None,
    mixed_types: bool = False,
    gaps_allowed: bool = False,
    faulty: Sequence[Lifetime] = (),
    unchecked_options: Container[tuple[str, str]] = (),
    **fields: Any,
) -> TemporalGraph:
    """Check and repair the fields of a graph, each of which is already of its type, with `nodes` as a sequence.

    `locate` gives the place of an element from its field and index, such as `("edges", 3)`. With `mixed_types`, an
    undeclared attribute whose values share no type is declared as `any`; without, that is a finding. With
    `gaps_allowed`, an interval may cross a gap in its allowed time, as in GEXF. `faulty` has the very lifetimes from
    which a reported fault took time away, so that what depends on them raises no second finding. `head` is the place
    of the graph's own fields. `unchecked_options` has the domain and name of attributes that may break their options.
    """
    draft = defaults_of(TemporalGraph) | fields
    choices = _Choices(locate, head, mixed_types, gaps_allowed, frozenset(map(id, faulty)), unchecked_options)
    first = _Assembly(draft, findings, choices, {})
    graph = first.run()
    if growth := first.containment.growth:
        graph = _Assembly(draft, Findings(findings.options), choices, growth).run()
    return graph


def assemble_or_raise(fields: Mapping[str, Any], options: ReadOptions | None = None) -> TemporalGraph:
    """`assemble` for a graph built in code, where each error is raised at the offending element."""
    findings = Findings(options)
    with stopping_at_fatal(findings):
        graph = assemble(findings, **fields)
    if findings.error_count:
        raise validation_error("TemporalGraph", findings)
    return with_report(graph, findings.report())


def validation_error(title: str, findings: Findings) -> ValidationError:
    """The errors among some findings, with their codes as Pydantic's error types."""
    details = [
        InitErrorDetails(
            type=coded(found.code, found.message),
            loc=place.path,
            input=found.element,
        )
        for found, place in findings.listed
        if found.severity == "error"
    ]
    return ValidationError.from_exception_data(title, details)


class _Choices(NamedTuple):
    locate: Locate | None
    head: Place | None
    mixed_types: bool
    gaps_allowed: bool
    faulty: frozenset[int]
    unchecked_options: Container[tuple[str, str]]


class _Assembly:
    def __init__(
        self,
        draft: dict[str, Any],
        findings: Findings,
        choices: _Choices,
        grown: Mapping[int, Lifetime],
    ) -> None:
        locate, self._head, mixed_types, gaps_allowed, self._faulty, unchecked = choices
        self.containment = Containment(findings, gaps_allowed=gaps_allowed, grown=grown)
        self._draft = draft
        self._findings = findings
        self._locate = locate
        self._enforced: bool = draft["containment_enforced"]
        self._timeline = OneTimeline(findings)
        self._values = DeclaredValues(draft, findings, self.containment, self._timeline, locate, mixed_types, unchecked)
        self._nodes: dict[str, Node] = {}
        self._scopes: dict[str, Scope] = {}
        self._ports: dict[tuple[str, str], Scope] = {}
        self._subgraph_ids: set[str] = set()
        self._created_ports: dict[str, list[Port]] = {}

    def run(self) -> TemporalGraph:
        draft = self._draft
        here = At(self._locate, (), "graph", None, head=self._head)
        head, self._graph = self._settle("graph", construct_unchecked(TemporalGraph, **draft), here, ())
        subgraphs = list(self._subgraphs())
        self._add_nodes(draft["nodes"])
        edges = tuple(self._edges(draft["edges"]))
        hyperedges = tuple(self._hyperedges(draft["hyperedges"]))
        for id, ports in self._created_ports.items():
            self._nodes[id] = replace_unchecked(self._nodes[id], ports=(*self._nodes[id].ports, *ports))
        document = At(self._locate, ("document_attributes",), "document", None, head=self._head)
        return replace_unchecked(
            head,
            nodes=FrozenMap(self._nodes),
            edges=edges,
            hyperedges=hyperedges,
            subgraphs=tuple(subgraphs),
            document_attributes=self._values.settle(
                "document", draft["document_attributes"], Scope("document", None), document
            ),
            declarations=self._values.declarations(),
            containment_enforced=self._enforced and self.containment.enforced,
        )

    def _settle(self, domain: Domain, element: E, at: At, above: tuple[Scope, ...], **changes: Any) -> tuple[E, Scope]:
        """The element with its lifetime and values settled, and its scope."""
        element = self._timeline.admit(element, at)
        stated = stated_lifetime(element.lifetime)
        if self._faulty and id(element.lifetime) in self._faulty:
            stated = Stated(stated.lifetime, stated.cuts, faulty=True)
        if not self._enforced and len(above) > 1 and not self.containment.fits(stated, above[1:]):
            self._note_outliving(element, at, above[1:])
        scope = self.containment.scope(at.kind, at.id, stated, at, above if self._enforced else ())
        attributes = self._values.settle(domain, element.attributes, scope, at)
        if changes or scope.lifetime is not element.lifetime or attributes is not element.attributes:
            element = replace_unchecked(element, lifetime=scope.lifetime, attributes=attributes, **changes)
        return element, scope

    def _note_outliving(self, element: Element, at: At, ends: tuple[Scope, ...]) -> None:
        for end in ends:
            if not (element.lifetime.is_recurrent or end.tolerated.is_recurrent or element.lifetime <= end.tolerated):
                self._findings.add("outlives-endpoints", f"{at} is alive at a time when {end} is not", at)
                return

    def _subgraphs(self) -> Iterable[Element]:
        for index, subgraph in enumerate(self._draft["subgraphs"]):
            at = At(self._locate, ("subgraphs", index), "graph", subgraph.id)
            if subgraph.id in self._subgraph_ids:
                report_duplicate(self._findings, "subgraph", subgraph.id, at, "the first stands")
                continue
            self._subgraph_ids.add(subgraph.id)
            yield self._settle("graph", subgraph, at, (self._graph,))[0]

    def _memberships(self, element: Node | Edge | Hyperedge, at: At) -> dict[str, Any]:
        """The changes that drop an element's references to subgraphs that do not exist."""
        if not element.graphs and element.nested is None:
            return {}
        missing = [id for id in (*element.graphs, element.nested) if id is not None and id not in self._subgraph_ids]
        if not missing:
            return {}
        message = f"the subgraph {quote(missing[0])} of {at} is not declared"
        self._findings.add("unknown-node", message, at, repair="the reference is dropped")
        graphs = tuple(id for id in element.graphs if id in self._subgraph_ids)
        return {"graphs": graphs, "nested": None if element.nested in missing else element.nested}

    def _add_nodes(self, nodes: Sequence[Node]) -> None:
        places: dict[str, At] = {}
        copies: dict[str, list[Node]] = {}
        for index, node in enumerate(nodes):
            at = At(self._locate, ("nodes", index), "node", node.id)
            if places.setdefault(node.id, at) is not at:
                report_duplicate(self._findings, "node", node.id, at, "the nodes are merged")
            copies.setdefault(node.id, []).append(self._timeline.admit(node, at))
        for id, same in copies.items():
            self._add_node(merge_nodes(same), places[id])
        parents = {id: node.parents for id, node in self._nodes.items() if node.parents}
        for id, links in parents.items():
            for parent in links:
                self._end("parent", parent, None, places[id])
        for id, remaining in cut_cycles(parents, self._findings, places.__getitem__).items():
            self._nodes[id] = replace_unchecked(self._nodes[id], parents=remaining)

    def _add_node(self, node: Node, at: At) -> None:
        node, scope = self._settle("node", node, at, (self._graph,), **self._memberships(node, at))
        ports = []
        for index, port in enumerate(node.ports):
            port_at = at.inside("ports", index, "port", port.name)
            if (node.id, port.name) in self._ports:
                report_duplicate(self._findings, "port", port.name, port_at, "the first stands")
                continue
            parent = scope if port.parent is None else self._ports.get((node.id, port.parent))
            if parent is None:
                message = f"the parent {quote(port.parent)} of {port_at} is not among the node's earlier ports"
                self._findings.add("unknown-node", message, port_at, repair="the reference is dropped")
                port, parent = replace_unchecked(port, parent=None), scope
            port, self._ports[node.id, port.name] = self._settle("port", port, port_at, (parent,))
            ports.append(port)
        self._nodes[node.id] = replace_unchecked(node, ports=tuple(ports)) if node.ports else node
        self._scopes[node.id] = scope

    def _end(self, role: str, id: str, port: str | None, at: At) -> Scope:
        """The scope of the node or port that an element refers to. What is missing is created."""
        if id not in self._scopes:
            report_unknown(self._findings, role, id, at)
            self._add_node(construct_unchecked(Node, id=id), At(self._locate, at.path, "node", id))
        if port is None:
            return self._scopes[id]
        if (id, port) not in self._ports:
            report_unknown(self._findings, f"{role} port", port, at)
            port_at = At(self._locate, at.path, "port", port)
            made, self._ports[id, port] = self._settle(
                "port", construct_unchecked(Port, name=port), port_at, (self._scopes[id],)
            )
            self._created_ports.setdefault(id, []).append(made)
        return self._ports[id, port]

    def _edges(self, edges: Sequence[Edge]) -> Iterable[Edge]:
        seen: set[object] = set()
        fresh = FreshIds({edge.id for edge in edges})
        unique = self._draft["unique_edge_ids"]
        plain = PlainEdges(self._graph, self._scopes, self._values.declarations(), self._draft["direction"])
        for index, edge in enumerate(edges):
            key = edge.id if unique else (edge.id, edge.source, edge.target)
            is_repeat = edge.id is not None and key in seen
            seen.add(key)
            if not is_repeat and (settled := plain.settle(edge)) is not None:
                yield settled
                continue
            at = At(self._locate, ("edges", index), "edge", edge.id, (edge.source, edge.target))
            changes = self._memberships(edge, at)
            if "direction" not in edge.model_fields_set:
                changes["direction"] = self._draft["direction"]
            if is_repeat and edge.id is not None:
                changes["id"] = fresh.after(edge.id)
                report_duplicate(self._findings, "edge", edge.id, at, f"this one is now {quote(changes['id'])}")
            source = self._end("source", edge.source, edge.source_port, at)
            target = self._end("target", edge.target, edge.target_port, at)
            settled = self._settle("edge", edge, at, (self._graph, source, target), **changes)[0]
            if self._findings.options.outside != "extend":  # its two passes must number the same scopes
                plain.learn(settled)
            yield settled

    def _hyperedges(self, hyperedges: Sequence[Hyperedge]) -> Iterable[Hyperedge]:
        seen: set[str | None] = set()
        fresh = FreshIds({hyperedge.id for hyperedge in hyperedges})
        for index, hyperedge in enumerate(hyperedges):
            at = At(self._locate, ("hyperedges", index), "hyperedge", hyperedge.id)
            changes = self._memberships(hyperedge, at)
            if hyperedge.id is not None and hyperedge.id in seen:
                changes["id"] = fresh.after(hyperedge.id)
                report_duplicate(self._findings, "hyperedge", hyperedge.id, at, "this one gets a fresh id")
            seen.add(hyperedge.id)
            hyperedge, scope = self._settle("hyperedge", hyperedge, at, (self._graph,), **changes)
            endpoints = []
            for number, endpoint in enumerate(hyperedge.endpoints):
                end_at = at.inside("endpoints", number, "endpoint", endpoint.id)
                node = self._end("node", endpoint.node, endpoint.port, end_at)
                endpoints.append(self._settle("endpoint", endpoint, end_at, (scope, node))[0])
            yield replace_unchecked(hyperedge, endpoints=tuple(endpoints))
