"""How the normalizer runs a user's schema, whatever the source."""

from typing import TYPE_CHECKING, Protocol

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.model.elements import Edge, Node

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph


class ElementCheck(Protocol):
    """Checks the settled elements of one top-level graph. Each method returns what is kept in its argument's place."""

    @property
    def needs_graph(self) -> bool:
        """Whether `graph` must be called even where the document is only validated."""

    def node(self, node: Node, where: Located) -> Node: ...

    def edge(self, edge: Edge, where: Located) -> Edge:
        """Called after `node` has been called for both its ends."""

    def finish(self) -> None:
        """Called after the last element."""

    def graph(self, graph: "TemporalGraph", where: Located) -> "TemporalGraph": ...


def element_check(schema: object, findings: Findings) -> ElementCheck | None:
    """The check for `ReadOptions.schema`, which reports to `findings`, or `None` if there is nothing to check."""
    return None
