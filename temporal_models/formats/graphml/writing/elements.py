"""The bindings of graphs and their members, made one at a time."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from temporal_models.export.edge_ids import distinct_edge_ids
from temporal_models.export.losses import Losses
from temporal_models.export.sidenotes import write_sidenote
from temporal_models.export.survey import Survey
from temporal_models.formats.graphml import extensions
from temporal_models.formats.graphml.writing.keys import ADDITIONS, Writable, native_foreign
from temporal_models.formats.graphml.writing.layers import layered
from temporal_models.formats.graphml.writing.layout import DEEPEST, Layout, Member
from temporal_models.formats.graphml.writing.times import Inherited, TimeWriter
from temporal_models.model.declarations import Domain
from temporal_models.model.elements import Edge, Element, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.model.groups import Hyperedge, Subgraph
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of
from temporal_models.time.overlay import Entry
from temporal_models.xml.writer import binding_maker
from temporal_models_bindings import graphml_time as bindings

Note = dict[str, Any]

_data = binding_maker(bindings.Data, "key", "content")
_node = binding_maker(bindings.Node, "id")
_edge = binding_maker(bindings.Edge, "id", "source", "target", "sourceport", "targetport")


class Dialect(NamedTuple):
    """The departures from the schema that the tool which wrote the source needs in order to read our file."""

    attributes: bool = False
    """Whether XML attributes such as `yfiles.type` and `labels` stay where they were."""
    repeats_edge_ids: bool = False
    """networkx takes an edge's id for its key, which differs only among the edges of one pair."""
    labels_edges: bool = False
    """Neo4j takes `label=` on an edge for the type of the relationship."""
    drawn_labels: frozenset[Domain] = frozenset()
    """The kinds of element whose labels are all in yEd's drawing already, and so are not written again."""


def choose_dialect(survey: Survey, drawn: frozenset[Domain]) -> Dialect:
    """What the tool that wrote the source needs. A graph that was built in code follows the schema."""
    graph = survey.graph
    if graph.origin is None or not (graph.origin.format or "").startswith(("graphml", "gexf", "networkx")):
        return Dialect(drawn_labels=drawn)
    is_neo4j = any("labels" in node.foreign.attributes for node in survey.having("node", "foreign")) or any(
        "label" in edge.attributes and edge.attributes["label"].values() == (edge.label,)
        for edge in survey.having("edge", "label")
        if graph.origin.format == "graphml"
    )
    return Dialect(True, not graph.unique_edge_ids and _have_distinct_keys(graph.edges), is_neo4j, drawn)


def _have_distinct_keys(edges: Sequence[Edge]) -> bool:
    """Whether edges share an id only where their ends differ, which is all that a reader accepts."""
    is_directed = all(edge.direction == "directed" for edge in edges)
    ends = tuple if is_directed else frozenset
    keys = [(edge.id, ends((edge.source, edge.target))) for edge in edges if edge.id is not None]
    return len(set(keys)) == len(keys)


class ElementWriter:
    """Makes the binding of each element as it is about to be written."""

    def __init__(
        self,
        survey: Survey,
        writable: Mapping[Domain, Mapping[str, Writable]],
        layout: Layout,
        times: TimeWriter,
        losses: Losses,
        is_directed: bool,
        dialect: Dialect,
    ) -> None:
        self._graph = graph = survey.graph
        self._edges_are_bare = "mutual" not in survey.field("edge", "direction") and not any(
            survey.having("edge", field) for field in ("label", "kind", "viz", "description", "foreign")
        )
        self._writable = writable
        self._layout = layout
        self._times = times
        self._losses = losses
        self._is_directed = is_directed
        self._edge_ids = None
        self._dialect = dialect
        if not (graph.unique_edge_ids or dialect.repeats_edge_ids):
            self._edge_ids = dict(zip(map(id, graph.edges), distinct_edge_ids(graph), strict=True))

    def graph(self, head: TemporalGraph | Subgraph, owner: Member | None, inherited: Inherited, note: Note) -> Any:
        is_top = isinstance(head, TemporalGraph)
        binding = bindings.Graph(
            id=None if is_top and head.id in self._layout.nested else head.id,
            edgedefault=bindings.EdgeDefault("directed" if self._is_directed else "undirected"),
        )
        inherited = self._times.state_any(binding, head.lifetime, owner.lifetime if owner else ALWAYS, inherited, head)
        members = self._layout.members[None if is_top else head.id]
        content = self._content(binding, "graph", head, inherited, note, is_alone=not members)
        made = self._members(members, head.lifetime, inherited)
        binding.content = content
        self.restore_additions(binding, "graph", head)
        if members:
            binding.content = chain(binding.content, made)  # type: ignore[assignment]
        return binding

    def restore_additions(self, binding: Any, domain: Domain, element: Element) -> None:
        """Put back what the schema adds. A key for several domains is written as one key for each, under new ids."""
        if ADDITIONS.exist and element.foreign is not None:
            key_ids = {id: how.key_id for how in self._writable[domain].values() if (id := how.declaration.id)}
            ADDITIONS.restore(binding, element.foreign, element, self._losses, key_ids)

    def values(self, domain: Domain, element: Element, inherited: Inherited) -> list[Any]:
        """The `data` elements of an element's attributes. A value that lasts as long as its owner has no times."""
        found: list[Any] = []
        fields = element.__dict__
        own, attributes, writable = fields["lifetime"], fields["attributes"], self._writable[domain]
        for name in attributes:
            key_id, spell, _ = writable[name]
            entries = attributes[name].items()
            if entries[-1][0].is_recurrent and entries[-1][0] is not own:  # recurrent entries come last
                found += self._recurring_values(element, entries, writable[name], inherited)
                continue
            for lifetime, value in entries:
                data = _data(key_id, [spell(value)])
                if lifetime is not own and (own.is_recurrent or cuts_of(lifetime) != cuts_of(own)):
                    self._times.state(data, cuts_of(lifetime), inherited)
                found.append(data)
        return found

    def _recurring_values(
        self, element: Element, entries: Sequence[Entry], how: Writable, inherited: Inherited
    ) -> Iterator[Any]:
        times, allowed = self._times, element.lifetime & how.declaration.lifetime
        stated, unsolved = layered(entries, allowed, how.declaration, partial(times.find_rule, inherited=inherited))
        for lifetime, value in unsolved:  # first, so that what had to be widened covers no other value
            times.state_span(data := _data(how.key_id, [how.spell(value)]), lifetime, allowed, inherited, element)
            yield data
        for statement, value in stated:
            data = _data(how.key_id, [how.spell(value)])
            if isinstance(statement, dict):
                times.state_rule(data, statement, inherited)
            else:
                times.state(data, cuts_of(statement), inherited)
            yield data

    def _members(self, members: list[Member], whole: Lifetime, inherited: Inherited) -> Iterator[object]:
        nested = self._layout.nested
        for member in members:
            binding: Any
            domain: Domain
            if isinstance(member, Edge):
                domain, (binding, below) = "edge", self._edge(member, whole, inherited)
            elif isinstance(member, Node):
                domain, (binding, below) = "node", self._node(member, whole, inherited)
            else:
                domain, (binding, below) = "hyperedge", self._hyperedge(member, whole, inherited)
            if nested and member.nested is not None and member.nested in nested:
                binding.graph = self.graph(nested[member.nested], member, below, {})
            if member.foreign is not None:
                self.restore_additions(binding, domain, member)
            yield binding

    def _node(self, node: Node, whole: Lifetime, inherited: Inherited) -> tuple[bindings.Node, Inherited]:
        binding = _node(node.id)
        inherited = self._times.state_any(binding, node.lifetime, whole, inherited, node)
        note: Note = {} if node.parents == self._layout.parents_of(node) else {"parents": node.parents}
        if node.viz is not None:
            note["viz"] = node.viz
        is_alone = not node.ports and node.nested is None
        binding.content = self._content(binding, "node", node, inherited, note, is_alone=is_alone)
        if node.ports:
            self._add_ports(binding, node, inherited)
        return binding, inherited

    def _edge(self, edge: Edge, whole: Lifetime, inherited: Inherited) -> tuple[bindings.Edge, Inherited]:
        fields = edge.__dict__
        binding = _edge(fields["id"], fields["source"], fields["target"], fields["source_port"], fields["target_port"])
        if self._edge_ids is not None:
            binding.id = self._edge_ids[id(edge)]
        lifetime, direction = fields["lifetime"], fields["direction"]
        if not lifetime.is_recurrent:
            inherited = self._times.state(binding, cuts_of(lifetime), inherited)
        else:
            allowed = whole & self._end(edge.source, edge.source_port) & self._end(edge.target, edge.target_port)
            inherited = self._times.state_any(binding, lifetime, allowed, inherited, edge)
        if (direction != "undirected") is not self._is_directed:
            binding.directed = "false" if self._is_directed else "true"
        if self._edges_are_bare:
            binding.data = self.values("edge", edge, inherited)
            return binding, inherited
        note = {"direction": direction} if direction == "mutual" else {}
        binding.data = self._content(binding, "edge", edge, inherited, note | ({"viz": edge.viz} if edge.viz else {}))
        return binding, inherited

    def _hyperedge(self, hyperedge: Hyperedge, whole: Lifetime, inherited: Inherited) -> tuple[Any, Inherited]:
        binding = bindings.Hyperedge(id=hyperedge.id)
        inherited = self._times.state_any(binding, hyperedge.lifetime, whole, inherited, hyperedge)
        binding.content = self._content(binding, "hyperedge", hyperedge, inherited, {})
        for end in hyperedge.endpoints:
            role = None if end.type == "undir" else bindings.EndpointType(end.type)
            made = bindings.Endpoint(id=end.id, node=end.node, port=end.port, type_value=role)
            allowed = hyperedge.lifetime & self._end(end.node, end.port) if end.lifetime.is_recurrent else ALWAYS
            below = self._times.state_any(made, end.lifetime, allowed, inherited, end)
            made.data = self._content(made, "endpoint", end, below, {})
            self.restore_additions(made, "endpoint", end)
            binding.content.append(made)
        return binding, inherited

    def _add_ports(self, binding: bindings.Node, node: Node, inherited: Inherited) -> None:
        placed: dict[str | None, tuple[Any, Lifetime, Inherited, int]] = {None: (binding, node.lifetime, inherited, 0)}
        path: list[str | None] = [None]
        for port in node.ports:
            while path and path[-1] != port.parent:
                path.pop()
            too_deep = placed[port.parent][3] >= DEEPEST // 2
            if not path or too_deep:
                problem = "nesting cannot keep the order or the depth of some ports"
                self._losses.add("loss-structure", problem, port, repair="they are listed elsewhere")
            path += [port.name] if path else [None, port.name]
            above, allowed, settings, depth = placed[None if too_deep else port.parent]
            made = bindings.Port(name=port.name)
            below = self._times.state_any(made, port.lifetime, allowed, settings, port)
            made.content = self._content(made, "port", port, below, {})
            self.restore_additions(made, "port", port)
            above.content.append(made)
            placed[port.name] = made, port.lifetime, below, depth + 1

    def _end(self, node_id: str, port_name: str | None) -> Lifetime:
        node = self._graph.nodes[node_id]
        return next((port for port in node.ports if port.name == port_name), node).lifetime

    def _content(
        self, binding: Any, domain: Domain, element: Element, inherited: Inherited, note: Note, is_alone: bool = False
    ) -> list[Any]:
        """An element's data, ours first. Its description, foreign XML and locator go into the binding."""
        fields = element.__dict__
        states_label = domain == "edge" and self._dialect.labels_edges and fields["label"] is not None
        binding.desc = fields["description"]
        content: list[Any] = [
            _data(extensions.field_key(domain, field), [fields[field]])
            for field in extensions.TEXT_FIELDS.get(domain, ())
            if fields[field] is not None
            and not (field == "label" and (states_label or domain in self._dialect.drawn_labels))
        ]
        values = self.values(domain, element, inherited)
        if element.foreign is not None:
            binding.other_attributes, others, rest = native_foreign(element.foreign, self._dialect.attributes)
            getattr(binding, "other_element", values).extend(others)
            note |= {} if rest is None else {"foreign": rest}
        if states_label:
            binding.other_attributes = {**binding.other_attributes, "label": fields["label"]}
        if (locator := fields.get("locator")) is not None:
            if is_alone and not (content or values or note):  # the schema allows nothing beside it
                binding.locator = bindings.Locator(href=locator)
            else:
                note["locator"] = locator
        if note:
            content.append(_data(extensions.field_key(domain, extensions.NOTE), [write_sidenote(note)]))
        return content + values
