"""Merging the waves of a panel into one temporal graph."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import Any, Final, NamedTuple, TypeVar

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.options import Discrete, ReadOptions, check_choice
from temporal_models.diagnostics.text import quote
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import construct_unchecked, replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Edge, Element, Node
from temporal_models.model.graph import TemporalGraph, lifetimes_in, plain_graph
from temporal_models.model.groups import Hyperedge
from temporal_models.model.value_types import family, infer_type
from temporal_models.rules.assembly import assemble
from temporal_models.rules.identity import FreshIds
from temporal_models.rules.loading import loaded
from temporal_models.rules.places import name_of
from temporal_models.time.cuts import AFTER, BEFORE, NO_START, calendar_end, spans, starts_step, step_of
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import from_entries
from temporal_models.time.lifetime import ALWAYS, Lifetime, LifetimeLike, cuts_of, from_cuts
from temporal_models.time.numbers import Number, add, subtract
from temporal_models.time.overlay import Entry, overlay_for


class Wave(NamedTuple):
    number: int
    """Its position among those given, from 1."""
    graph: TemporalGraph
    time: Lifetime

    def place(self, lifetime: Lifetime) -> Lifetime:
        """What holds for the whole of a wave gets the wave's time. Anything shorter keeps its own, within that."""
        return self.time if self.is_whole(lifetime) else lifetime & self.time

    def is_whole(self, lifetime: Lifetime) -> bool:
        return lifetime is self.graph.lifetime or self.graph.lifetime <= lifetime


def timed_waves(
    graphs: Iterable[TemporalGraph], times: Iterable[LifetimeLike] | None, discrete: Discrete, findings: Findings
) -> list[Wave]:
    """The waves in order of time, or a `ValueError` that says why they have none."""
    if isinstance(graphs, TemporalGraph) or isinstance(times, str):
        raise TypeError("the waves and their times are each a list, with one item for each wave")
    graphs = list(graphs)
    if not graphs:
        raise ValueError("there are no waves to merge")
    if others := [graph for graph in graphs if not isinstance(graph, TemporalGraph)]:
        raise TypeError(f"a wave is a TemporalGraph, not {type(others[0]).__name__}: load each file first")
    graphs = list(map(plain_graph, graphs))
    given = _own_times(graphs) if times is None else list(times)
    if len(given) != len(graphs):
        raise ValueError(f"there are {len(graphs)} waves but {len(given)} times")
    lifetimes = [_lifetime(time) for time in given]
    if len({lifetime.timeline for lifetime in lifetimes} - {None}) > 1:
        raise ValueError("some waves have numeric times and others calendar times: give times on one timeline")
    if not all(lifetimes):
        raise ValueError(f"the time of wave {1 + [*map(bool, lifetimes)].index(False)} is empty")
    are_steps = [times is None or not _is_span(time) for time in given]
    lifetimes = (_as_intervals if discrete == "interval" else _as_instants)(lifetimes, are_steps)
    waves = [Wave(index + 1, *each) for index, each in enumerate(zip(graphs, lifetimes, strict=True))]
    for wave in waves:
        _check_inner_times(wave, findings)
    _note_overlaps(waves, findings)
    return sorted(waves, key=lambda wave: cuts_of(wave.time)[0])


def _own_times(graphs: list[TemporalGraph]) -> list[LifetimeLike]:
    untimed = [number for number, graph in enumerate(graphs, 1) if graph.lifetime == ALWAYS]
    if not untimed:
        return [graph.lifetime for graph in graphs]
    if len(untimed) < len(graphs):
        raise ValueError(f"wave {untimed[0]} has no time, but others have: give the times of all the waves")
    if changing := [number for number, graph in enumerate(graphs, 1) if graph.timeline]:
        raise ValueError(f"wave {changing[0]} is neither static nor a slice: give the times of all the waves")
    return list(untimed)


def _is_span(time: LifetimeLike) -> bool:
    return isinstance(time, Lifetime | tuple | list) or (isinstance(time, str) and time.lstrip()[:1] in ("{", "[", "("))


def _lifetime(time: LifetimeLike) -> Lifetime:
    lifetime = Lifetime(time) if _is_span(time) else Lifetime.point(time)  # type: ignore[arg-type]
    return from_cuts(cuts_of(lifetime), lifetime.timeline)


def _as_intervals(lifetimes: list[Lifetime], are_steps: list[bool]) -> list[Lifetime]:
    """Whole numbers and dates last one step. Other moments last until the next; the last repeats that length."""
    points = {
        index: cuts_of(lifetime)[0][0]
        for index, lifetime in enumerate(lifetimes)
        if are_steps[index] and cuts_of(lifetime)[0][0] == cuts_of(lifetime)[-1][0]
    }
    ends: dict[Number, Number] = {
        point: add(point, step_of(lifetimes[index].timeline)) for index, point in points.items()
    }
    if not all(starts_step(cuts_of(lifetimes[index])[0], lifetimes[index].timeline) for index in points):
        ordered = sorted(ends)
        if len(ordered) == 1:
            return lifetimes
        ends = dict(pairwise([*ordered, add(ordered[-1], subtract(ordered[-1], ordered[-2]))]))
    for index, point in points.items():
        timeline = lifetimes[index].timeline
        end = calendar_end(int(ends[point])) if timeline == "calendar" else (ends[point], BEFORE)
        lifetimes[index] = from_cuts(((point, BEFORE), end), timeline)
    return lifetimes


def _as_instants(lifetimes: list[Lifetime], are_steps: list[bool]) -> list[Lifetime]:
    """A slice that was read as one step becomes the point at its start."""
    for index, lifetime in enumerate(lifetimes):
        start = cuts_of(lifetime)[0]
        is_step = are_steps[index] and starts_step(start, lifetime.timeline)
        if is_step and cuts_of(lifetime)[1:] == ((add(start[0], step_of(lifetime.timeline)), BEFORE),):
            lifetimes[index] = from_cuts((start, (start[0], AFTER)), lifetime.timeline)
    return lifetimes


def _check_inner_times(wave: Wave, findings: Findings) -> None:
    inner = {lifetime for lifetime in lifetimes_in(wave.graph) if lifetime.timeline and not wave.is_whole(lifetime)}
    if any(lifetime.timeline != wave.time.timeline and wave.time.timeline for lifetime in inner):
        raise ValueError(f"wave {wave.number} has times of its own, on another timeline than its time {wave.time}")
    if not all(lifetime <= wave.time for lifetime in inner):
        findings.add("wave-conflict", f"wave {wave.number} has times of its own, which are cut to {wave.time}")


def _note_overlaps(waves: list[Wave], findings: Findings) -> None:
    """Sharing an end is how GEXF spells one slice after another, and is no conflict."""
    reach, holder = NO_START, 0
    for start, end, number in sorted((*span, wave.number) for wave in waves for span in spans(cuts_of(wave.time))):
        if start < reach and (start[0] < reach[0] or start[0] == end[0]):
            message = f"waves {holder} and {number} overlap in time; where their values differ, the later wins"
            findings.add("wave-conflict", message, hint="give each wave a time of its own")
        if end > reach:
            reach, holder = end, number


E = TypeVar("E", bound=Element)
Link = TypeVar("Link", Edge, Hyperedge)
Sightings = list[tuple[Wave, E]]
"""One element, as each wave that has it saw it."""

_WAVE_LABEL: Final = "wave_label"
_TIMELESS: Final = ("description", "foreign", "parents", "parent", "viz", "graphs", "nested", "locator", "calendar")


def merge(
    waves: Iterable[TemporalGraph], times: Iterable[LifetimeLike] | None = None, discrete: Discrete = "interval"
) -> TemporalGraph:
    """One temporal graph from `waves`, which are static graphs or GEXF slices. Its `report` says where they conflict.

    `times` has the time of each wave. Without it, a slice is at its own time and static graphs are steps 1, 2, 3 and so
    on. Step *n* is `[n,n+1)`, or the point *n* if `discrete` is "instant". A `(start, end)` pair or a `Lifetime` among
    the times is used as it is.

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
