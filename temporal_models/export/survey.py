"""What a graph uses, found in a few quick passes, so that an ordinary graph pays little for the rare cases."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from operator import attrgetter, itemgetter
from typing import Any, Final, NamedTuple

from temporal_models.diagnostics.findings import NOWHERE, Findings
from temporal_models.export.losses import Losses
from temporal_models.model.base import construct_unchecked, defaults_of
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Element, Foreign
from temporal_models.model.graph import TemporalGraph
from temporal_models.rules.keys import Options
from temporal_models.time.lifetime import Lifetime
from temporal_models.time.overlay import Entry
from temporal_models.time.points import Timeline

_RARE_FIELDS: Final[dict[Domain, tuple[str, ...]]] = {
    "node": ("transaction_time", "description", "foreign", "viz", "parents", "ports", "locator"),
    "edge": ("transaction_time", "description", "foreign", "viz", "label", "kind"),
}


class Column(NamedTuple):
    """All the values of one attribute."""

    declaration: Attribute
    owners: list[Any]
    histories: list[tuple[Entry, ...]]

    @property
    def name(self) -> str:
        return f'the {self.declaration.domain} attribute "{self.declaration.name}"'

    def values(self) -> list[Any]:
        """The values of the elements, and the default."""
        values = [value for entries in self.histories for _, value in entries]
        return values if self.declaration.default is None else [*values, self.declaration.default]

    def breaks_options(self) -> bool:
        """Whether a value is outside the options, as lenient reading allows."""
        findings = Findings()
        options = Options(self.declaration.name, self.declaration.options or ())
        for value in self.values():
            options.check(value, findings, NOWHERE)
        return bool(findings.error_count)

    def has_unchecked_options(self, losses: Losses) -> bool:
        """`breaks_options`, with the warning of a writer that keeps the file valid by setting the options aside."""
        if self.declaration.options is None or not self.breaks_options():
            return False
        losses.add("options-unchecked", "options that a value breaks are written as a note only", self.name)
        return True

    def changes(self) -> bool:
        """Whether some element lacks one value for all its life."""
        return any(
            len(entries) > 1 or (entries[0][0] is not owner.lifetime and entries[0][0] != owner.lifetime)
            for owner, entries in zip(self.owners, self.histories, strict=True)
        )


class Survey:
    """A graph's elements by kind, with their fields and attributes gathered into lists on demand."""

    def __init__(self, graph: TemporalGraph) -> None:
        self.graph = graph
        nodes = list(graph.nodes.values())
        self.elements: dict[Domain, Sequence[Any]] = {
            "graph": [graph, *graph.subgraphs],
            "node": nodes,
            "edge": graph.edges,
            "port": [port for node in nodes for port in node.ports],
            "hyperedge": graph.hyperedges,
            "endpoint": [endpoint for hyperedge in graph.hyperedges for endpoint in hyperedge.endpoints],
            "document": [construct_unchecked(Element, attributes=graph.document_attributes)],
        }
        self._fields = {domain: [each.__dict__ for each in elements] for domain, elements in self.elements.items()}
        self._gathered: dict[tuple[Domain, str], list[Any]] = {}

    def having(self, domain: Domain, field: str) -> list[Any]:
        """The elements in which a field is not at its default."""
        elements = self.elements[domain]
        if not elements or (domain, field) in self._unused:
            return []
        default = defaults_of(type(elements[0]))[field]
        values = self.field(domain, field)
        if values.count(default) == len(values):
            return []
        return [element for element, value in zip(elements, values, strict=True) if value != default]

    def field(self, domain: Domain, field: str) -> list[Any]:
        """One field of each element. The list is shared, so do not change it."""
        if (domain, field) not in self._gathered:
            self._gathered[domain, field] = list(map(itemgetter(field), self._fields[domain]))
        return self._gathered[domain, field]

    @cached_property
    def _unused(self) -> set[tuple[Domain, str]]:
        """The rare fields that no element has. One pass for all of them is quicker than one for each."""
        unused: set[tuple[Domain, str]] = set()
        for domain, names in _RARE_FIELDS.items():
            pick, fields = itemgetter(*names), self._fields[domain]
            if fields and all(map(pick(defaults_of(type(self.elements[domain][0]))).__eq__, map(pick, fields))):
                unused.update((domain, name) for name in names)
        return unused

    @cached_property
    def columns(self) -> list[Column]:
        """The values of each attribute, in the order of the declarations."""
        columns = [Column(declaration, [], []) for declaration in self.graph.declarations]
        for domain, elements in self.elements.items():
            by_name = {each.declaration.name: each[1:] for each in columns if each.declaration.domain == domain}
            for element, attributes in zip(elements, self.field(domain, "attributes"), strict=True) if by_name else ():
                for name in attributes:
                    owners, histories = by_name[name]
                    owners.append(element)
                    histories.append(attributes[name].items())
        return columns

    @cached_property
    def lifetimes(self) -> list[Lifetime]:
        """The lifetimes of all elements, values and declarations, with repeats."""
        found = [lifetime for domain in self.elements for lifetime in self.field(domain, "lifetime")]
        for declaration, _, histories in self.columns:
            found += [lifetime for entries in histories for lifetime, _ in entries]
            found += declaration.lifetime, declaration.default_lifetime
        return found

    def timeline(self) -> Timeline | None:
        """The graph's timeline, leaving viz aside. Values are looked at only if no element has a time."""
        own = (lifetime for domain in self.elements for lifetime in self.field(domain, "lifetime"))
        timed = next((each for each in own if each.timeline), None)
        return (
            timed.timeline
            if timed is not None
            else next(filter(None, (each.timeline for each in self.lifetimes)), None)
        )

    def viz_lifetimes(self) -> Iterator[Lifetime]:
        for element in (*self.having("node", "viz"), *self.having("edge", "viz")):
            yield from (change.lifetime for change in element.viz.changes)

    def has_recurrence(self) -> bool:
        return any(map(attrgetter("is_recurrent"), chain(self.lifetimes, self.viz_lifetimes())))


def root_foreign(graph: TemporalGraph) -> Foreign | None:
    """The foreign XML on the root of the file that the graph came from."""
    return graph.origin.foreign if graph.origin else None
