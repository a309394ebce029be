"""The bindings of declarations, and those of nodes and edges, which are made one at a time."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from temporal_models.export.edge_ids import distinct_edge_ids
from temporal_models.export.losses import Losses
from temporal_models.export.survey import Survey
from temporal_models.formats.gexf import conventions
from temporal_models.formats.gexf.names import UNNAMED_EDGE_PREFIX
from temporal_models.formats.gexf.writing import gephi
from temporal_models.formats.gexf.writing.axis import Axis, Period, periods_of
from temporal_models.formats.gexf.writing.columns import Declared
from temporal_models.formats.gexf.writing.versions import (
    GEXF_1_2,
    TRY_1_2,
    TRY_GRAPHML,
    Version,
    holds_foreign,
    native_foreign,
)
from temporal_models.model.base import replace_unchecked
from temporal_models.model.declarations import Domain
from temporal_models.model.elements import Direction, Edge, Foreign, Node
from temporal_models.model.viz import Look, Viz
from temporal_models.time.cuts import Cuts
from temporal_models.time.lifetime import cuts_of
from temporal_models.time.values import NULL
from temporal_models.xml.text import RawXml
from temporal_models.xml.writer import binding_maker


def declaration_blocks(
    declared: Sequence[Declared], axis: Axis | None, version: Version, losses: Losses
) -> Iterator[Any]:
    """The `attributes` elements, in Gephi's order: nodes before edges, and static before dynamic."""
    bindings = version.bindings
    listed = [each for each in declared if not each.on_edge]
    listed.sort(key=lambda each: (each.own.domain == "edge", each.dynamic))
    blocks = groupby(listed, lambda each: (each.own.domain, each.dynamic, each.lifetime))
    for (domain, dynamic, lifetime), group in blocks:
        yield bindings.Attributes(
            attribute=[_declaration(each, version, losses) for each in group],
            class_value=bindings.AttributeClass(domain),
            mode=bindings.AttributesMode("dynamic" if dynamic else "static"),
            **(periods_of(axis, cuts_of(lifetime))[0] if axis else {}),
        )


def _declaration(declared: Declared, version: Version, losses: Losses) -> Any:
    bindings = version.bindings
    other_attributes, others = native_foreign(declared.own.foreign, version)
    texts = (bindings.Default, declared.default), (bindings.Options, declared.options)
    binding = bindings.Attribute(
        id=declared.id,
        title=declared.title,
        type_value=bindings.AttributeType(declared.spelling.type),
        content=[*(make(value=text) for make, text in texts if text is not None), *others],
        other_attributes=other_attributes,
    )
    version.additions.restore(binding, declared.own.foreign, declared.title, losses)
    return binding


def names_every_edge(survey: Survey, version: Version) -> bool:
    """Whether every edge gets an id. 1.2 requires it, and Gephi may drop edges if only some have one."""
    return version.is_1_2 or any(id is not None for id in survey.field("edge", "id"))


class ElementWriter:
    """Makes the binding of each node and edge as it is about to be written."""

    def __init__(self, declared: Sequence[Declared], axis: Axis | None, version: Version, losses: Losses) -> None:
        self._axis = axis
        self._version = version
        self._bindings = bindings = version.bindings
        self._attvalue = binding_maker(bindings.Attvalue, "for_value", "value")
        self._attvalues = binding_maker(bindings.Attvalues, "attvalue")
        self._spell = binding_maker(bindings.Spell)
        self._spells = binding_maker(bindings.Spells, "spell")
        self._losses = losses
        self._additions = version.additions
        self._of_nodes, self._of_edges = (
            {each.own.name: each for each in declared if each.own.domain == domain and not each.xml_attribute}
            for domain in ("node", "edge")
        )
        self._carried = {(each.own.domain, each.xml_attribute): each.id for each in declared if each.xml_attribute}
        self._label_names = {each.own.domain: each.own.name for each in declared if each.own_labels is not None}

    def nodes(self, nodes: Iterable[Node]) -> Iterator[Any]:
        bindings = self._bindings
        make = binding_maker(bindings.Node, "id", "label")
        label_name = self._label_names.get("node")
        for node in nodes:
            binding = make(node.id, node.label)
            if label_name is not None and node.label is None:
                binding.label = conventions.label_from(node, label_name)
            self._fill(binding, node, self._of_nodes)
            if node.parents and (len(node.parents) > 1 or self._additions.need(node.foreign, "parents")):
                if len(set(node.parents)) < len(node.parents):
                    problem = "GEXF names a parent once"
                    self._losses.add("loss-structure", problem, node, hint=TRY_GRAPHML, repair="repeats are dropped")
                parents = [bindings.Parent(for_value=parent) for parent in dict.fromkeys(node.parents)]
                binding.content.append(bindings.Parents(parent=parents))
            elif node.parents:
                binding.pid = node.parents[0]
            if node.foreign is not None:
                self._additions.restore(binding, node.foreign, node, self._losses)
            yield binding

    def edges(self, survey: Survey, states_direction: bool) -> Iterator[Any]:
        make = binding_maker(self._bindings.Edge, "id", "source", "target", "label")
        edge_type, has_kinds = self._bindings.EdgeType, not self._version.is_1_2
        kinds, label_name = _Kinds(), self._label_names.get("edge")
        for edge, id in zip(survey.graph.edges, self._edge_ids(survey), strict=True):
            fields = edge.__dict__
            binding = make(id, fields["source"], fields["target"], fields["label"])
            if label_name is not None and edge.label is None:
                binding.label = conventions.label_from(edge, label_name)
            self._fill(binding, edge, self._of_edges)
            if states_direction:
                binding.type_value = edge_type(fields["direction"])
            if has_kinds:
                binding.kind = kinds.of(fields["source"], fields["target"], fields["kind"], fields["direction"])
            if fields["foreign"] is not None:
                self._additions.restore(binding, edge.foreign, edge, self._losses)
            yield binding
        gephi.warn_of_kinds(len(kinds.written), self._losses)

    def _edge_ids(self, survey: Survey) -> Iterator[str | None]:
        graph, names_all = survey.graph, names_every_edge(survey, self._version)
        for index, (edge, id) in enumerate(zip(graph.edges, distinct_edge_ids(graph), strict=True)):
            if id is None:
                id = conventions.unnamed_id(index) if names_all else None
            elif id.startswith(UNNAMED_EDGE_PREFIX):
                problem = f'an id that starts with "{UNNAMED_EDGE_PREFIX}" stands for no id'
                self._losses.add("loss-id", problem, edge, hint=TRY_GRAPHML, repair="the edge has none")
                id = conventions.unnamed_id(index)
            yield id

    def _fill(self, binding: Any, element: Node | Edge, declared: dict[str, Declared]) -> None:
        """Give a binding what nodes and edges have in common."""
        axis, fields = self._axis, element.__dict__
        cuts = cuts_of(fields["lifetime"])
        if axis is not None:
            self._state_lifetime(binding, cuts, axis, fields["foreign"])
        values = []
        for name, history in fields["attributes"].items():
            each = declared[name]
            spell = each.spelling.spell
            if each.dynamic and axis is not None and cuts:
                for start, end, value in axis.pieces(history.items()):
                    if value is not NULL:
                        for period in axis.periods(start, end):
                            values.append(_during(self._attvalue(each.id, spell(value)), period))
            elif (value := history.items()[0][1]) is NULL:
                continue
            elif each.on_edge:
                binding.weight = spell(value)
            else:
                values.append(self._attvalue(each.id, spell(value)))
        foreign = fields["foreign"] and self._additions.without(fields["foreign"])
        others = self._foreign(binding, element, foreign, values) if foreign is not None else ()
        if values:
            binding.content.append(self._attvalues(values))
        if fields["viz"] is not None:
            binding.content += _viz_elements(element, fields["viz"], axis, self._version, self._losses)
        if others:
            binding.content += others

    def _foreign(self, binding: Any, element: Node | Edge, foreign: Foreign, values: list[Any]) -> list[RawXml]:
        """Put foreign attributes on the binding or among its values, and give the foreign elements to write."""
        binding.other_attributes, others = native_foreign(foreign, self._version)
        domain: Domain = "node" if isinstance(element, Node) else "edge"
        rest = {}
        for name, text in foreign.attributes.items():
            if (domain, name) in self._carried:
                values.append(self._attvalue(self._carried[domain, name], text))
            else:
                rest[name] = text
        left = replace_unchecked(foreign, attributes=rest)
        if (rest or foreign.elements or not foreign.attributes) and not holds_foreign(left, self._version):
            problem = f"{self._version} has no place for this XML from another namespace"
            hint = TRY_1_2 if holds_foreign(left, GEXF_1_2) else TRY_GRAPHML
            self._losses.add("loss-field", problem, element, ", ".join(rest), hint=hint, repair="it is dropped")
        return others

    def _state_lifetime(self, binding: Any, cuts: Cuts, axis: Axis, foreign: Foreign | None) -> None:
        if not (cuts or self._version.is_1_2):  # a list of no spells, as Gephi has it
            setattr(binding, "timestamps" if axis.timestamps else "intervals", "<empty>")
        elif len(periods := periods_of(axis, cuts)) == 1 and not (foreign and self._additions.need(foreign, "spells")):
            _during(binding, periods[0])
        else:
            binding.content.append(self._spells([_during(self._spell(), period) for period in periods]))


def _during(binding: Any, period: Period) -> Any:
    for name in period:
        setattr(binding, name, period[name])
    return binding


class _Kinds:
    """GEXF 1.3 forbids two edges with the same ends and kind, so later ones get a kind of our own."""

    def __init__(self) -> None:
        self._counts: dict[tuple[str, str, str | None], int] = {}
        self.written: set[str] = set()

    def of(self, source: str, target: str, kind: str | None, direction: Direction) -> str | None:
        counts = self._counts
        forward = source, target, kind
        number = counts.get(forward, 0) + 1
        if direction != "directed":
            backward = target, source, kind
            number = counts[backward] = max(number, counts.get(backward, 0) + 1)
        counts[forward] = number
        if number > 1 or (kind is not None and conventions.own_kind(kind) != kind):
            kind = conventions.parallel_kind(kind, number)
        if kind is not None:
            self.written.add(kind)
        return kind


def _viz_elements(owner: Node | Edge, viz: Viz, axis: Axis | None, version: Version, losses: Losses) -> list[Any]:
    bindings = version.bindings
    elements = [make(**fields) for make, fields in _properties(owner, viz, bindings, losses)]
    if viz.changes and not version.is_1_2:
        repair = "the untimed look is written"
        losses.add("loss-field", "viz has no times in GEXF 1.3", owner, hint=TRY_1_2, repair=repair)
        return elements
    for change in viz.changes:
        periods = periods_of(axis, cuts_of(change.lifetime)) if axis else [{}]
        times: dict[str, Any] = periods[0]
        if len(periods) > 1:
            times = {"spells": bindings.Spells(spell=[bindings.Spell(**period) for period in periods])}
        changed = [make(**fields, **times) for make, fields in _properties(owner, change, bindings, losses)]
        if len(changed) != 1 or not times:
            problem = "a change of look in GEXF has one property and some bound"
            repair = "each property is written by itself"
            losses.add("loss-field", problem, owner, hint=TRY_GRAPHML, repair=repair)
        elements += changed
    if not elements and viz == Viz():
        losses.add("loss-field", "GEXF cannot hold an empty viz", owner, hint=TRY_GRAPHML, repair="it is dropped")
    return elements


def _properties(owner: Node | Edge, look: Look, bindings: Any, losses: Losses) -> Iterator[tuple[Any, dict[str, Any]]]:
    if (color := look.color) is not None:
        opacity = None if color.a == 1 else repr(color.a)
        yield bindings.Color, {"r": str(color.r), "g": str(color.g), "b": str(color.b), "a": opacity}
    if look.position is not None:
        yield bindings.Position, dict(zip("xyz", map(repr, look.position), strict=True))
    if look.size is not None:
        yield bindings.Size, {"value": repr(look.size)}
    if look.thickness is not None:
        yield bindings.Thickness, {"value": repr(look.thickness)}
    if look.shape is not None and look.shape not in [*bindings.NodeShapeName, *bindings.EdgeShapeName]:
        losses.add(
            "loss-field", "this version of GEXF lacks the shape", owner, hint=TRY_GRAPHML, repair="it is dropped"
        )
    elif look.shape is not None and isinstance(owner, Node):
        yield bindings.NodeShape, {"value": bindings.NodeShapeName(look.shape), "uri": look.uri}
    elif look.shape is not None:
        yield bindings.EdgeShape, {"value": bindings.EdgeShapeName(look.shape)}
    elif look.uri is not None:
        losses.add(
            "loss-field", "a picture in GEXF belongs to a shape", owner, hint=TRY_GRAPHML, repair="it is dropped"
        )
