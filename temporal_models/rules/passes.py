"""One reading of a source, and what it learns for the next.

A source is read once as a rule. Where something late changes the meaning of what came earlier, it is read again with
what the first reading found, so that no reading has to keep every element in case that happens.
"""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import TYPE_CHECKING, Any, Final, Literal, NamedTuple

from temporal_models.diagnostics.findings import Cost, Findings, Located
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.rules.inheritance import Inheritance
from temporal_models.rules.keys import Keys
from temporal_models.time.lifetime import Lifetime

if TYPE_CHECKING:
    from temporal_models.model.elements import Edge, Node
    from temporal_models.model.graph import TemporalGraph

Purpose = Literal["validate", "load", "stream"]

Guess = tuple[Lifetime, Lifetime]
"""The `lifetime` and the `tolerated` time of a scope that is needed before it can be worked out."""

_MOST_READINGS: Final = 12


@dataclass
class AttributeTypes:
    """What the values of a document have shown about its numeric attributes. All its readings share this."""

    widened: set[tuple[str, str]] = field(default_factory=set)
    """The domain and id of each declaration of whole numbers that has a fraction among its values."""
    apart: set[tuple[str, str]] = field(default_factory=set)
    """The domain and name of attributes that share a name and cannot be one."""
    are_provisional: bool = False
    """Whether attributes have been taken to be one, or may yet be widened. Only the whole document can tell."""


@dataclass
class FirstPassFacts:
    """What a second reading needs to know in advance. Top-level graphs are told apart by their numbers."""

    declarations: list[Any] = field(default_factory=list)
    """Every declaration of attributes, in the format's own form."""
    repeated_ids: set[tuple[int, str]] = field(default_factory=set)
    """The node ids that are used twice."""
    written_ids: dict[tuple[int, str], Container[object]] = field(default_factory=dict)
    """By kind of element, the ids that must not be made up for others."""
    has_fractions: bool = False
    """Whether times that were declared as whole numbers are not."""
    has_node_zero: bool = False
    """Whether GEXF 1.0's `pid="0"` names a node."""
    types: AttributeTypes = field(default_factory=AttributeTypes)


class DateSpelling(NamedTuple):
    """How the caller says that a document writes its times."""

    as_iso: Callable[[str, tzinfo], str]
    """From a time as written, and the document's zone, to ISO text. Any other text comes back as it is."""
    time_format: str | None
    """In GEXF's words, what the times then are, if the spelling tells."""


class Pass:
    """One reading: what it is for, its findings, and what the rules share across the whole document."""

    def __init__(
        self,
        findings: Findings,
        purpose: Purpose,
        known: FirstPassFacts | None = None,
        grown: dict[int, Lifetime] | None = None,
        schema_findings: Findings | None = None,
        nesting_edges: dict[int, Guess] | None = None,
    ) -> None:
        self.findings = findings
        self.purpose = purpose
        self.known = known
        self.learnt = FirstPassFacts()
        self.types = (known or self.learnt).types
        self.must_repeat = self.is_retyped = False
        self.nesting_edges = {} if nesting_edges is None else nesting_edges
        """By their number among the edges that hold a graph, what was last found for those before their nodes."""
        self.wrong_guess: Located | None = None
        """The first such edge whose graph inherited another time than the edge turned out to have."""
        self.inheritance = Inheritance(findings, grown)
        self.date_spelling: DateSpelling | None = None
        self.keys: dict[Domain, Keys] = {}
        self.schema_findings = findings if findings.options.outside != "extend" else schema_findings
        """Where a user's schema reports. With "extend" it waits for the reading that has the final lifetimes."""
        self.skipped: dict[tuple[str, str], Cost] = {}
        """By tag and id, the elements that a repair skipped. What refers to one only adds to its cost."""
        self.ready: list[Node | Edge] = []
        """While streaming, the elements that have not been handed out yet."""
        self.graphs: list[TemporalGraph] = []
        """The result, once a document has been loaded."""

    def keys_of(self, domain: Domain) -> Keys:
        if domain not in self.keys:
            self.keys[domain] = Keys(domain, self.findings)
        return self.keys[domain]

    def declarations(self) -> tuple[Attribute, ...]:
        """The attributes that have been declared so far."""
        return tuple(key.declaration for keys in self.keys.values() for key in keys.by_name.values())

    def take_graphs(self) -> list["TemporalGraph"]:
        """Give up the result. A reading and its keys refer to each other, and would keep it until a collection."""
        graphs, self.graphs = self.graphs, []
        return graphs

    def retype(self, found: set[tuple[str, str]], attribute: tuple[str, str]) -> None:
        """Add an attribute to one of the sets in `types`, and ask for another reading if it is new there."""
        if attribute not in found:
            found.add(attribute)
            self.must_repeat = self.is_retyped = True

    def too_late(self, what: str, where: Located) -> None:
        """Ask for a second reading, because `what` changes elements that are already done."""
        self.must_repeat |= self.known is None
        self.too_late_to_stream(what, where)

    def too_late_to_stream(self, what: str, where: Located) -> None:
        if self.purpose == "stream" and not self.findings.error_count:
            self.findings.fail("declared-too-late", f"{what}, which changes elements that were handed out", where)


def read_in_passes(
    findings: Findings, read: Callable[[Pass], object], purpose: Purpose, known: FirstPassFacts | None = None
) -> Sequence["TemporalGraph"]:
    """Read a source as often as it needs: again with what the first reading found, and again to extend lifetimes."""
    nesting_edges: dict[int, Guess] = {}

    def until_sure(found: Findings, known: FirstPassFacts | None, grown: dict[int, Lifetime] | None = None) -> Pass:
        wrong = 0
        while True:
            reading = Pass(found, purpose, known, grown, None, nesting_edges)
            read(reading)
            if reading.must_repeat:  # after the second, only for a type that no earlier reading could find
                known = known or reading.learnt
            elif reading.wrong_guess is None:
                return reading
            elif (wrong := wrong + 1) == _MOST_READINGS:
                message = f"{_MOST_READINGS} readings did not find the time of {reading.wrong_guess.place().element}"
                hint = "put each edge that holds a graph after its nodes"
                findings.fail("limit-exceeded", message, reading.wrong_guess, hint=hint)
            reading.take_graphs()
            found.clear()

    reading = until_sure(findings, known)
    growth = reading.inheritance.growth
    has_waiting_schema = reading.schema_findings is None and findings.options.schema is not None
    if (growth and purpose == "load") or has_waiting_schema:
        if nesting_edges:  # they may grow with their nodes
            until_sure(findings.fresh(), reading.known, growth).take_graphs()
        reading.take_graphs()
        reading = Pass(findings.fresh(), purpose, reading.known, growth, findings, nesting_edges)
        read(reading)
    return reading.take_graphs()
