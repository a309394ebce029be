"""A short cut through assembly for the usual edge: inside its nodes, with values that last as long as it does."""

from collections.abc import Iterable, Mapping
from typing import Any

from temporal_models.model.base import replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Direction, Edge
from temporal_models.model.value_types import conform
from temporal_models.rules.scope import Scope, allows
from temporal_models.time.cuts import EVERYTHING
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of
from temporal_models.time.points import Timeline


class PlainEdges:
    def __init__(
        self, graph: Scope, nodes: Mapping[str, Scope], declarations: Iterable[Attribute], direction: Direction
    ) -> None:
        declared = [each for each in declarations if each.domain == "edge"]
        self._graph = graph
        self._nodes = nodes
        self._direction = direction
        self._has_defaults = any(each.default is not None for each in declared)
        self._types = {each.name: each.type for each in declared if each.options is None and each.lifetime is ALWAYS}
        self._timelines: set[tuple[Timeline | None, Timeline | None]] = set()

    def learn(self, settled: Edge) -> None:
        """The timelines of an edge that has been through the rules are good for the others."""
        if not self._has_defaults:
            self._timelines.add(_timelines(settled))

    def settle(self, edge: Edge) -> Edge | None:
        """`None` sends the edge the long way."""
        lifetime, source, target = edge.lifetime, self._nodes.get(edge.source), self._nodes.get(edge.target)
        if (
            source is None
            or target is None
            or edge.graphs
            or not (edge.nested is edge.source_port is edge.target_port is None and edge.viz is None)
            or lifetime.is_recurrent
            or not (cuts := cuts_of(lifetime))
            or (cuts == EVERYTHING and lifetime is not ALWAYS)
            or _timelines(edge) not in self._timelines
            or not allows(cuts[0], cuts[-1], (self._graph, source, target))
            or (attributes := self._lifelong(edge.attributes, lifetime)) is None
        ):
            return None
        if "direction" not in edge.model_fields_set:
            return replace_unchecked(edge, attributes=attributes, direction=self._direction)
        return edge if attributes is edge.attributes else replace_unchecked(edge, attributes=attributes)

    def _lifelong(self, histories: Mapping[str, History[Any]], lifetime: Lifetime) -> Mapping[str, History[Any]] | None:
        """The histories, if each is one value of its declared type, either plain or for just this lifetime."""
        cut = {}
        for name, history in histories.items():
            if len(history.items()) != 1 or name not in self._types:
                return None
            held, value = history.items()[0]
            try:
                if conform(value, self._types[name]) is not value:
                    return None
            except ValueError:
                return None
            if held is not lifetime:
                if held is not ALWAYS and (held.is_recurrent or held != lifetime):
                    return None
                cut[name] = from_entries(((lifetime, value),))
        return FrozenMap({**histories, **cut}) if cut else histories


def _timelines(edge: Edge) -> tuple[Timeline | None, Timeline | None]:
    return edge.lifetime.timeline, None if edge.transaction_time is None else edge.transaction_time.timeline
