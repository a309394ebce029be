"""One reading of a document, and what it learns for the next.

A document is read once as a rule. Where something late changes the meaning of what came earlier, it is read again with
hindsight, so that no reading has to keep every element in case that happens.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, Protocol

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.time.lifetime import Lifetime

if TYPE_CHECKING:
    from temporal_models.model.elements import Edge, Node
    from temporal_models.model.graph import TemporalGraph

Purpose = Literal["validate", "load", "stream"]


@dataclass
class FirstPassFacts:
    declarations: list[Any] = field(default_factory=list)
    """Every declaration of attributes, in the format's own form."""
    repeated_ids: set[tuple[int, str]] = field(default_factory=set)
    """The node ids that are used twice, each with the number of its top-level graph."""
    nesting_edges: dict[int, Lifetime] = field(default_factory=dict)
    """The lifetime of each edge that holds a graph and comes before its nodes, by its number among such edges."""
    edge_ids: dict[int, set[str]] = field(default_factory=dict)
    """The written edge ids of each top-level graph in which one of them had been given out as a fresh id."""
    graph_ids: dict[int, set[str]] = field(default_factory=dict)
    """The written ids of nested graphs, by the number of their top-level graph."""
    has_fractions: bool = False
    """Whether times that were declared as whole numbers are not."""


class Pass:
    def __init__(
        self,
        findings: Findings,
        purpose: Purpose,
        known: FirstPassFacts | None = None,
        grown: dict[int, Lifetime] | None = None,
    ) -> None:
        self.findings = findings
        self.builds = purpose != "validate"
        self.streams = purpose == "stream"
        self.takes_short_cuts = findings.options.outside == "clip"
        """Short cuts rely on each element lying within what it depends on, with no more time than it states."""
        self.known = known
        self.grown = grown
        self.learnt = FirstPassFacts()
        self.must_repeat = False
        self.skipped: set[tuple[str, str]] = set()
        """The tag and id of each element that a finding has cost. What refers to one raises no second finding."""
        self.ready: list[Node | Edge] = []
        """While streaming, the elements that have not been handed out yet."""

    def too_late(self, what: str, where: Located) -> None:
        """Ask for a second reading, because `what` changes elements that are already done."""
        if not self.streams:
            self.must_repeat = self.known is None
        elif not self.findings.error_count:
            self.findings.fail("declared-too-late", f"{what}, which changes elements that were handed out", where)


class DocumentReader(Protocol):
    """What a format's reader has to show once a reading is done."""

    @property
    def growth(self) -> dict[int, Lifetime]: ...

    def graphs(self) -> Sequence["TemporalGraph"]: ...


def read_document(
    findings: Findings, once: Callable[[Pass], DocumentReader], *, build: bool
) -> Sequence["TemporalGraph"]:
    """Read a document as often as it needs: again with hindsight, and again to extend lifetimes."""
    purpose: Purpose = "load" if build else "validate"
    reading = Pass(findings, purpose)
    reader = once(reading)
    if reading.must_repeat:
        findings.clear()
        reading = Pass(findings, purpose, reading.learnt)
        reader = once(reading)
    if not build or findings.error_count:
        return ()
    if growth := reader.growth:
        reader = once(Pass(Findings(findings.options), purpose, reading.known, growth))
    return reader.graphs()
