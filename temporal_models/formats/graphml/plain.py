"""The short cut for GraphML's plain nodes and edges. See `rules/plain.py`."""

from collections.abc import Sequence
from typing import Final

from temporal_models.formats.graphml.contexts import Context
from temporal_models.formats.graphml.elements import Elements
from temporal_models.formats.graphml.keys import KeyTable
from temporal_models.formats.graphml.timing import Settings, TimeParser, names
from temporal_models.formats.graphml.timing.clock import NOTHING, PLANS
from temporal_models.rules.containment import Containment
from temporal_models.rules.keys import Histories, Keys
from temporal_models.rules.passes import Pass
from temporal_models.rules.plain import PlainValues, plain_histories
from temporal_models.rules.scope import allows
from temporal_models.rules.stated import UNSTATED, Stated
from temporal_models.time.cuts import EVERYTHING, Cuts
from temporal_models.time.frozen import EMPTY, FrozenMap
from temporal_models.time.history import from_entries
from temporal_models.time.lifetime import ALWAYS, Lifetime, from_cuts
from temporal_models.xml.records import Record

_OTHER_ATTRIBUTES: Final = {"node": {"id"}, "edge": {"id", "source", "target"}, "data": {"key"}}


def form_of(tag: str, attributes: frozenset[str]) -> int:
    """The clock's plan for the element's times."""
    if tag not in _OTHER_ATTRIBUTES or not attributes - names.ALL <= _OTHER_ATTRIBUTES[tag]:
        return 0
    return PLANS.get(attributes & names.ALL, 0)


class PlainElements:
    def __init__(self, reading: Pass, clock: TimeParser, containment: Containment, table: KeyTable) -> None:
        self._clock = clock
        self._containment = containment
        self._builds = reading.builds
        self._node_keys, self._edge_keys = table.keys["node"], table.keys["edge"]

    def begin(self, full: Elements) -> None:
        """Turn to the next top-level graph."""
        self._full, self._roster = full, full.roster

    def node(self, record: Record, parts: list[Record]) -> None:
        full, attributes, keys, form = self._full, record.attributes, self._node_keys, record.form
        graph: Context = record.parent.state
        settings, above = graph.settings, (graph.scope,)
        if not form or record.state is not None or settings.explicit or self._roster.repeated:
            return full.node(record, parts)
        cuts = EVERYTHING if form == NOTHING else self._clock.plain_cuts(form, attributes, settings)
        if cuts is None or len(cuts) > 2 or not allows(cuts[0], cuts[1], above):
            return full.node(record, parts)
        stated: Stated = UNSTATED if form == NOTHING else self._clock.plain_stated(form, attributes, cuts)
        values = self._values(keys, parts, cuts, stated.lifetime, settings)
        if values is None:
            return full.node(record, parts)
        keys.in_use = True
        id = attributes["id"]
        scope = self._containment.scope("node", id, stated, record, above)
        histories = plain_histories(values, keys, scope.lifetime, self._builds)
        node = full.build_node(id, graph, scope.lifetime, histories) if self._builds else None
        return self._roster.add_node(id, scope, graph.parents, node, record)

    def edge(self, record: Record, parts: list[Record]) -> None:
        full, attributes, keys, form, roster = self._full, record.attributes, self._edge_keys, record.form, self._roster
        graph: Context = record.parent.state
        source, target = roster.scopes.get(attributes["source"]), roster.scopes.get(attributes["target"])
        id, settings = attributes.get("id"), graph.settings
        if not form or source is None or target is None or id in roster.edge_ids:
            return full.edge(record, parts)
        cuts = EVERYTHING if form == NOTHING else self._clock.plain_cuts(form, attributes, settings)
        if cuts is None or record.state is not None or settings.explicit or roster.ports:
            return full.edge(record, parts)
        low, high = cuts[0][0], cuts[-1][0]
        if not (
            graph.scope.lifetime is ALWAYS
            and (
                (source.lifetime is ALWAYS is target.lifetime)
                or (source.low < low and high < source.high and target.low < low and high < target.high)
            )
        ) and not allows(cuts[0], cuts[-1], (graph.scope, source, target)):
            return full.edge(record, parts)
        histories: Histories = EMPTY
        lifetime = from_cuts(cuts, self._clock.timeline) if self._builds and form != NOTHING else ALWAYS
        if len(parts) == 1 and (part := parts[0]).form == NOTHING and not keys.with_default:  # most often a weight
            key = keys.by_id.get(part.attributes["key"])
            if key is None or not key.is_plain:
                return full.edge(record, parts)
            value = key.parse(part.text, part)
            if self._builds and value is not None:
                histories = FrozenMap({key.name: from_entries(((lifetime, value),))})
        elif parts or keys.with_default:
            values = self._values(keys, parts, cuts, lifetime, settings)
            if values is None:
                return full.edge(record, parts)
            histories = plain_histories(values, keys, lifetime, self._builds)
        if self._builds:
            roster.add_edge(full.build_edge(id, graph, source.id, target.id, lifetime, histories))
        if id is not None:
            roster.edge_ids[id] = source, target
        keys.in_use = True
        return None

    def _values(
        self, keys: Keys, parts: Sequence[Record], alive: Cuts, owner: Lifetime, settings: Settings
    ) -> PlainValues | None:
        """The values of an owner that has no other parts, if each key's come together. `alive` is the owner's cuts."""
        values: PlainValues = {}
        previous = reach = None
        for part in parts:
            form, attributes = part.form, part.attributes
            key = keys.by_id.get(attributes["key"]) if form else None
            if key is None or not key.is_plain:
                return None
            if key is not previous:
                if key in values:
                    return None
                previous, reach = key, alive[0]
                stated_values = values[key] = []
            when, cuts = owner, alive
            if form != NOTHING:
                own = self._clock.plain_cuts(form, attributes, settings)
                if own is None or len(own) > 2 or own[1] > cuts[1]:
                    return None
                when, cuts = from_cuts(own, self._clock.timeline) if self._builds else owner, own
            if reach is None or cuts[0] < reach:
                return None
            reach = cuts[-1]
            stated_values.append((when, part.text, part))
        return values
