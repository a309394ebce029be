"""The short cut for GEXF's plain nodes and edges. See `rules/plain.py`."""

from collections.abc import Sequence
from typing import Final

from temporal_models.formats.gexf.declarations import Declarations
from temporal_models.formats.gexf.elements import Elements
from temporal_models.formats.gexf.spells import Spells
from temporal_models.rules.keys import Keys
from temporal_models.rules.passes import Pass
from temporal_models.rules.plain import PlainValues, plain_histories
from temporal_models.rules.scope import allows
from temporal_models.rules.stated import UNSTATED
from temporal_models.time.cuts import EVERYTHING, NO_START, Cuts
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of, from_cuts
from temporal_models.xml.records import Record

_UNTIMED, _TIMED, _SPELLS, _SPELL, _VALUES, _VALUE, _TIMED_VALUE = range(1, 8)
_BOUNDS: Final = frozenset({"start", "end"})
# tag: (the other attributes that it may have, its form without bounds, its form with both)
_FORMS: Final = {
    "node": ({"id", "label"}, _UNTIMED, _TIMED),
    "edge": ({"id", "source", "target", "label", "type", "kind", "weight"}, _UNTIMED, _TIMED),
    "spells": (set(), _SPELLS, 0),
    "spell": (set(), 0, _SPELL),
    "attvalues": (set(), _VALUES, 0),
    "attvalue": ({"for", "value"}, _VALUE, _TIMED_VALUE),
}
_TOP_LEVEL: Final = 4
_MOST_SPELLS: Final = 64


def form_of(tag: str, names: frozenset[str]) -> int:
    others, untimed, timed = _FORMS.get(tag, (set(), 0, 0))
    if not names - _BOUNDS <= others:
        return 0
    return timed if names >= _BOUNDS else untimed if names.isdisjoint(_BOUNDS) else 0


class PlainElements:
    def __init__(self, reading: Pass, full: Elements, spells: Spells, declarations: Declarations) -> None:
        self._full = full
        self._spells = spells
        self._bounds = spells.bounds
        self._builds = reading.builds
        self._declarations = declarations
        self._node_keys, self._edge_keys = declarations.keys["node"], declarations.keys["edge"]
        self._scopes, self._edge_ids = full.roster.scopes, full.roster.edge_ids
        self._most_parts = min(_MOST_SPELLS, reading.findings.options.limits.pieces)

    def node(self, record: Record, parts: list[Record]) -> None:
        full, attributes, keys = self._full, record.attributes, self._node_keys
        stated = UNSTATED if record.form == _UNTIMED else record.form and self._spells.quietly_stated(attributes)
        if not stated or record.shape.depth != _TOP_LEVEL or full.roster.repeated:
            return full.node(record, parts)
        lifetime = stated.lifetime
        values = self._values(keys, parts, lifetime)
        if values is None or not allows(cuts_of(lifetime)[0], cuts_of(lifetime)[1], full.in_graph):
            return full.node(record, parts)
        keys.in_use = True
        id = attributes["id"]
        scope = full.containment.scope("node", id, stated, record, full.in_graph)
        histories = plain_histories(values, keys, scope.lifetime, self._builds)
        node = full.build_node(attributes, scope.lifetime, histories) if self._builds else None
        return full.roster.add_node(id, scope, (), node, record)

    def edge(self, record: Record, parts: list[Record]) -> None:
        full, attributes, keys, form = self._full, record.attributes, self._edge_keys, record.form
        source, target = self._scopes.get(attributes["source"]), self._scopes.get(attributes["target"])
        id, weight = attributes.get("id"), attributes.get("weight")
        if not form or source is None or target is None or id in self._edge_ids:
            return full.edge(record, parts)
        cuts: Cuts | None
        if form == _TIMED:
            bounds, start, end = self._bounds, attributes["start"], attributes["end"]
            first = bounds.known.get(start) or bounds.quiet_span(start)
            last = bounds.known.get(end) or bounds.quiet_span(end)
            if not (first and last and self._spells.takes_intervals):
                return full.edge(record, parts)
            cuts = first[0], last[1]
            others = parts
        elif parts and parts[0].form == _SPELLS:
            cuts, others = self._spelt(parts), []
            if not cuts:
                return full.edge(record, parts)
        else:
            cuts, others = EVERYTHING, parts
        low, high = cuts[0][0], cuts[-1][0]
        if not (
            (cuts is EVERYTHING and source.lifetime is ALWAYS is target.lifetime)
            or (source.low < low < high < source.high and target.low < low and high < target.high)
            or (cuts[0] < cuts[-1] and allows(cuts[0], cuts[-1], (source, target)))
        ):
            return full.edge(record, parts)
        lifetime = ALWAYS
        if (self._builds or others) and cuts is not EVERYTHING:
            lifetime = from_cuts(cuts, self._bounds.timeline)
        histories = None
        if others or keys.with_default:
            values = self._values(keys, others, lifetime) if weight is None else None
            if values is None:
                return full.edge(record, parts)
            histories = plain_histories(values, keys, lifetime, self._builds)
        elif weight is not None:
            if "[" in weight:
                return full.edge(record, parts)
            histories = full.values.lone_weight(weight, record, lifetime)
        if id is not None:
            self._edge_ids[id] = None
        keys.in_use = True
        direction = attributes.get("type", full.direction)
        if full.parallels is not None:
            full.parallels.add(source, target, attributes.get("kind"), direction, record)
        if self._builds:
            full.roster.add_edge(full.build_edge(id, source, target, attributes, direction, lifetime, histories))
        return None

    def _spelt(self, parts: Sequence[Record]) -> Cuts | None:
        """The cuts of a wrapper's few spells, if they are apart and in order and nothing else follows."""
        if len(parts) > self._most_parts or not self._spells.takes_intervals:
            return None
        known, quiet_span = self._bounds.known, self._bounds.quiet_span
        cuts: Cuts = ()
        reach = NO_START[0]
        for part in parts[1:]:
            if part.form != _SPELL:
                return None
            start, end = part.attributes["start"], part.attributes["end"]
            first, last = known.get(start) or quiet_span(start), known.get(end) or quiet_span(end)
            if not (first and last and reach < first[0][0] < last[1][0]):
                return None
            reach = last[1][0]
            cuts += first[0], last[1]
        return cuts

    def _values(self, keys: Keys, parts: Sequence[Record], owner: Lifetime) -> PlainValues | None:
        """The values of an owner that has one interval, if it has no other parts and each key's come together."""
        values: PlainValues = {}
        previous = reach = None
        for part in parts:
            form, attributes = part.form, part.attributes
            if form == _VALUES:
                continue
            key = keys.by_id.get(attributes["for"]) if form >= _VALUE else None
            if key is None or not key.is_plain:
                return None
            if key is not previous:
                if key in values:
                    return None
                previous, reach = key, cuts_of(owner)[0]
                stated_values = values[key] = []
            when = owner
            if form == _TIMED_VALUE:
                stated = self._spells.quietly_stated(attributes)
                if stated is None or key in self._declarations.unproven:
                    return None
                when = stated.lifetime
            start, end = cuts_of(when)
            if reach is None or start < reach or end > cuts_of(owner)[1]:
                return None
            reach = end
            stated_values.append((when, attributes["value"], part))
        return values
