"""The bindings of nodes and edges, made one at a time."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from temporal_models.export.edge_ids import distinct_edge_ids
from temporal_models.export.losses import Losses
from temporal_models.formats.gexf import conventions
from temporal_models.formats.gexf.names import UNNAMED_EDGE_PREFIX
from temporal_models.formats.gexf.writing.axis import Axis, Period, periods_of
from temporal_models.formats.gexf.writing.columns import Declared
from temporal_models.formats.gexf.writing.foreign import foreign_parts
from temporal_models.formats.gexf.writing.looks import viz_elements
from temporal_models.formats.gexf.writing.versions import TRY_GRAPHML, Version
from temporal_models.model.elements import Direction, Edge, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.time.cuts import Cuts
from temporal_models.time.lifetime import cuts_of
from temporal_models.time.values import NULL
from temporal_models.xml.binding_makers import binding_maker


class ElementWriter:
    def __init__(self, declared: Sequence[Declared], axis: Axis | None, version: Version, losses: Losses) -> None:
        self._axis = axis
        self._version = version
        self._bindings = bindings = version.bindings
        self._attvalue = binding_maker(bindings.Attvalue, "for_value", "value")
        self._attvalues = binding_maker(bindings.Attvalues, "attvalue")
        self._spell = binding_maker(bindings.Spell)
        self._spells = binding_maker(bindings.Spells, "spell")
        self._losses = losses
        self._of_nodes, self._of_edges = (
            {each.column.declaration.name: each for each in declared if each.column.declaration.domain == domain}
            for domain in ("node", "edge")
        )

    def nodes(self, nodes: Iterable[Node]) -> Iterator[Any]:
        bindings = self._bindings
        make = binding_maker(bindings.Node, "id", "label")
        for node in nodes:
            binding = make(node.id, node.label)
            self._fill(binding, node, self._of_nodes)
            if len(node.parents) > 1:
                if len(set(node.parents)) < len(node.parents):
                    problem = "GEXF names a parent once"
                    self._losses.add("loss-structure", problem, node, hint=TRY_GRAPHML, repair="repeats are dropped")
                parents = [bindings.Parent(for_value=parent) for parent in dict.fromkeys(node.parents)]
                binding.content.append(bindings.Parents(parent=parents))
            elif node.parents:
                binding.pid = node.parents[0]
            yield binding

    def edges(self, graph: TemporalGraph, states_direction: bool) -> Iterator[Any]:
        make = binding_maker(self._bindings.Edge, "id", "source", "target", "label")
        edge_type, has_kinds = self._bindings.EdgeType, not self._version.is_1_2
        kinds = _Kinds()
        for edge, id in zip(graph.edges, self._edge_ids(graph), strict=True):
            fields = edge.__dict__
            binding = make(id, fields["source"], fields["target"], fields["label"])
            self._fill(binding, edge, self._of_edges)
            if states_direction:
                binding.type_value = edge_type(fields["direction"])
            if has_kinds:
                binding.kind = kinds.of(fields["source"], fields["target"], fields["kind"], fields["direction"])
            yield binding

    def _edge_ids(self, graph: TemporalGraph) -> Iterator[str | None]:
        for index, (edge, id) in enumerate(zip(graph.edges, distinct_edge_ids(graph), strict=True)):
            if id is None:
                id = conventions.unnamed_id(index) if self._version.is_1_2 else None
            elif id.startswith(UNNAMED_EDGE_PREFIX):
                problem = f'an id that starts with "{UNNAMED_EDGE_PREFIX}" stands for no id'
                self._losses.add("loss-id", problem, edge, hint=TRY_GRAPHML, repair="the edge has none")
                id = conventions.unnamed_id(index)
            yield id

    def _fill(self, binding: Any, element: Node | Edge, declared: dict[str, Declared]) -> None:
        """Give a binding what nodes and edges have in common."""
        axis, fields = self._axis, element.__dict__
        if axis is not None:
            self._state_lifetime(binding, cuts_of(fields["lifetime"]), axis)
        values = []
        for name, history in fields["attributes"].items():
            each = declared[name]
            spell = each.spelling.spell
            if each.dynamic and axis is not None:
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
        if values:
            binding.content.append(self._attvalues(values))
        if fields["viz"] is not None:
            binding.content += viz_elements(element, fields["viz"], axis, self._version, self._losses)
        if fields["foreign"] is not None:
            binding.other_attributes, others = foreign_parts(element.foreign, element, self._version, self._losses)
            binding.content += others

    def _state_lifetime(self, binding: Any, cuts: Cuts, axis: Axis) -> None:
        if not (cuts or self._version.is_1_2):  # a list of no spells, as Gephi has it
            setattr(binding, "timestamps" if axis.timestamps else "intervals", "<empty>")
        elif len(periods := periods_of(axis, cuts)) == 1:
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

    def of(self, source: str, target: str, kind: str | None, direction: Direction) -> str | None:
        counts = self._counts
        forward = source, target, kind
        number = counts.get(forward, 0) + 1
        if direction != "directed":
            backward = target, source, kind
            number = counts[backward] = max(number, counts.get(backward, 0) + 1)
        counts[forward] = number
        is_plain = number == 1 and (kind is None or conventions.own_kind(kind) == kind)
        return kind if is_plain else conventions.parallel_kind(kind, number)
