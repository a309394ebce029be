"""Merging the waves of a panel into one temporal graph."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, Final, TypeVar

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.options import Discrete, ReadOptions, check_choice
from temporal_models.diagnostics.text import quote
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import construct_unchecked, replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Edge, Element, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.model.groups import Hyperedge
from temporal_models.model.value_types import family, infer_type
from temporal_models.operators.waves import Wave, timed_waves
from temporal_models.rules.assembly import assemble
from temporal_models.rules.identity import FreshIds
from temporal_models.rules.loading import loaded
from temporal_models.rules.places import name_of
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import from_entries
from temporal_models.time.lifetime import ALWAYS, Lifetime, LifetimeLike
from temporal_models.time.overlay import Entry, overlay_for

E = TypeVar("E", bound=Element)
Link = TypeVar("Link", Edge, Hyperedge)
Sightings = list[tuple[Wave, E]]
"""One element, as each wave that has it saw it."""

_WAVE_LABEL: Final = "wave_label"
_TIMELESS: Final = ("description", "foreign", "parents", "parent", "viz", "graphs", "nested", "locator", "calendar")


def merge(
    waves: Iterable[TemporalGraph], times: Iterable[LifetimeLike] | None = None, discrete: Discrete = "interval"
) -> TemporalGraph:
    """One temporal graph from static graphs or GEXF slices. Its `report` says where they conflict.

    Without `times`, a slice is at its own time and static graphs are steps 1, 2, 3 and so on. Step *n* is `[n,n+1)`,
    or the point *n* if `discrete` is "instant". A `(start, end)` pair or a `Lifetime` among the times is used as it is.

    >>> waves = [TemporalGraph(nodes=[Node(id="a", attributes={"grade": grade})]) for grade in (7, 7, 8)]
    >>> merge(waves).nodes["a"].attributes["grade"]
    History({'{[1,3)}': 7, '{[3,4)}': 8})
    """
    check_choice("discrete", discrete, Discrete)
    findings = Findings(ReadOptions(mode="lenient"))  # waves that are valid alone may together close a hierarchy cycle
    return loaded(findings, lambda: _Merger(timed_waves(waves, times, discrete, findings), findings).graph())


class _Merger:
    def __init__(self, waves: list[Wave], findings: Findings) -> None:
        self._waves = waves
        self._findings = findings
        names = {each.name for wave in waves for each in wave.graph.declarations}
        self._label_name = FreshIds(names).after(_WAVE_LABEL) if _WAVE_LABEL in names else _WAVE_LABEL

    def graph(self) -> TemporalGraph:
        seen = [(wave, wave.graph) for wave in self._waves]
        graphs = [graph for _, graph in seen]
        documents = [(wave, construct_unchecked(Element, attributes=graph.document_attributes)) for wave, graph in seen]
        nodes = _by_key((node.id, wave, node) for wave, graph in seen for node in graph.nodes.values())
        subgraphs = _by_key((each.id, wave, each) for wave, graph in seen for each in graph.subgraphs)
        hyperedges = _matched((wave, graph.hyperedges) for wave, graph in seen)
        fields: dict[str, Any] = self._merged(seen).__dict__ | {
            "lifetime": ALWAYS,
            "nodes": [self._node(each) for each in nodes],
            "edges": _with_distinct_ids([self._merged(each) for each in _matched((w, g.edges) for w, g in seen)]),
            "hyperedges": _with_distinct_ids([self._hyperedge(each) for each in hyperedges]),
            "subgraphs": [self._merged(each) for each in subgraphs],
            "declarations": tuple(self._declarations()),
            "document_attributes": self._merged(documents).attributes,
            "containment_enforced": all(graph.containment_enforced for graph in graphs),
            "unique_edge_ids": True,
            "meta": FrozenMap(chain.from_iterable(graph.meta.items() for graph in graphs)),
            "origin": None,
        }
        if len({graph.direction for graph in graphs}) > 1:
            self._conflict("the waves differ in direction; each edge keeps its own", "the graph")
        return assemble(self._findings, mixed_types=True, **fields)

    def _node(self, seen: Sightings[Node]) -> Node:
        ports = _by_key((port.name, wave, port) for wave, node in seen for port in node.ports)
        return replace_unchecked(self._merged(seen), ports=tuple(map(self._merged, ports)))

    def _hyperedge(self, seen: Sightings[Hyperedge]) -> Hyperedge:
        ends = _by_key((index, wave, end) for wave, each in seen for index, end in enumerate(each.endpoints))
        return replace_unchecked(self._merged(seen), endpoints=tuple(map(self._merged, ends)))

    def _merged(self, seen: Sightings[E]) -> E:
        first = seen[0][1]
        lifetimes = [wave.place(element.lifetime) for wave, element in seen]
        entries: dict[str, list[Entry]] = {}
        for wave, element in seen:
            for name, history in element.attributes.items():
                entries.setdefault(name, []).extend((wave.place(held), value) for held, value in history.items())
        changes: dict[str, Any] = {"lifetime": Lifetime.union_of(lifetimes)}
        if recorded := [each.transaction_time for _, each in seen if each.transaction_time is not None]:
            changes["transaction_time"] = Lifetime.union_of(recorded)
        for field in ("label", *_TIMELESS) if len(seen) > 1 else ():
            given = [value for _, each in seen if (value := each.__dict__.get(field)) not in (None, ())]
            if given:
                changes[field] = given[-1]
            if given.count(changes.get(field)) == len(given):
                continue
            outcome = "the last stands"
            if field == "label" and not isinstance(first, TemporalGraph):
                labels = zip(lifetimes, (each.__dict__[field] for _, each in seen), strict=True)
                entries[self._label_name] = [entry for entry in labels if entry[1] is not None]
                outcome += f", and the attribute {quote(self._label_name)} has them all"
            self._conflict(f"the waves give {name_of(first)} more than one {quote(field)}; {outcome}", name_of(first))
        histories = {name: from_entries(overlay_for(changes["lifetime"], each)) for name, each in entries.items()}
        return replace_unchecked(first, attributes=frozen_attributes(histories), **changes)

    def _declarations(self) -> Iterator[Attribute]:
        """Each wave's defaults are among its values already, and must not fill the time of a wave without them."""
        same: dict[tuple[str, str], list[Attribute]] = {}
        for wave in self._waves:
            for each in wave.graph.declarations:
                timeless = replace_unchecked(each, lifetime=ALWAYS, default_lifetime=ALWAYS, dynamic=None, id=None)
                is_timed = each.lifetime != ALWAYS or each.default_lifetime != ALWAYS
                same.setdefault((each.domain, each.name), []).append(
                    replace_unchecked(timeless, default=None) if is_timed else timeless
                )
        for (domain, name), declared in same.items():
            merged = replace_unchecked(declared[-1], type=self._common_type(declared))
            if len(declared) < len(self._waves) or len(set(declared)) > 1 or domain in ("graph", "document"):
                merged = replace_unchecked(merged, default=None)
            if any(
                replace_unchecked(each, default=None) != replace_unchecked(merged, default=None) for each in declared
            ):
                merged = replace_unchecked(merged, options=None)
            if len({family(each.type) for each in declared}) > 1:
                subject = f"the {domain} attribute {quote(name)}"
                self._conflict(f"the waves give {subject} different types; it is now {merged.type}", subject)
            yield merged

    def _common_type(self, declared: list[Attribute]) -> str:
        types = {each.type for each in declared}
        families = set(map(family, types))
        if len(types) == 1 or (len(families) == 1 and not any("integer" in name for name in types)):
            return types.pop() if len(types) == 1 else families.pop()
        values = [
            value
            for wave in self._waves
            for domain, element in wave.graph.elements()
            if domain == declared[0].domain and declared[0].name in element.attributes
            for value in element.attributes[declared[0].name].values()
        ]
        return infer_type(values)

    def _conflict(self, message: str, element: str) -> None:
        self._findings.add("wave-conflict", message, Place(element=element))


def _by_key(seen: Iterable[tuple[Hashable, Wave, E]]) -> Iterable[Sightings[E]]:
    groups: dict[Hashable, Sightings[E]] = {}
    for key, wave, element in seen:
        groups.setdefault(key, []).append((wave, element))
    return groups.values()


def _matched(waves: Iterable[tuple[Wave, Sequence[Link]]]) -> list[Sightings[Link]]:
    """Edges are matched by what they join, because most tools number them afresh in each file."""
    merged: list[Sightings[Link]] = []
    known: dict[Hashable, list[Sightings[Link]]] = {}
    for wave, links in waves:
        parallel: dict[Hashable, list[Link]] = {}
        for link in links:
            parallel.setdefault(_joins(link), []).append(link)
        for key, waiting in parallel.items():
            earlier = known.setdefault(key, [])
            for fields in (("label", "id"), ("label",), ("id",), ()) if earlier else ():
                waiting = _pair_off(earlier, wave, waiting, fields) if waiting else waiting
            fresh = [[(wave, link)] for link in waiting]
            earlier += fresh
            merged += fresh
    return merged


def _pair_off(earlier: list[Sightings[Link]], wave: Wave, links: list[Link], fields: tuple[str, ...]) -> list[Link]:
    """Add each of some parallel edges to the first earlier one that agrees in the fields, and return the rest."""
    free: dict[Hashable, list[Sightings[Link]]] = {}
    for seen in reversed(earlier):
        if seen[-1][0] is not wave:
            free.setdefault(tuple(map(seen[-1][1].__dict__.get, fields)), []).append(seen)
    rest = []
    for link in links:
        if candidates := free.get(tuple(map(link.__dict__.get, fields))):
            candidates.pop().append((wave, link))
        else:
            rest.append(link)
    return rest


def _joins(link: Edge | Hyperedge) -> Hashable:
    if isinstance(link, Hyperedge):
        return tuple((end.node, end.port, end.type) for end in link.endpoints)
    ends = (link.source, link.source_port), (link.target, link.target_port)
    return link.direction, link.kind, ends if link.direction == "directed" else frozenset(ends)


def _with_distinct_ids(links: list[Link]) -> list[Link]:
    fresh, taken = FreshIds({link.id for link in links}), set()
    for index, link in enumerate(links):
        if link.id is not None and link.id in taken:
            links[index] = replace_unchecked(link, id=fresh.after(link.id))
        taken.add(link.id)
    return links
