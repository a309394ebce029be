"""How the normalizer runs a user's schema, whatever the source."""

from collections.abc import Container
from typing import TYPE_CHECKING, Any, Final, Protocol

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.model.elements import Edge, Node

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph


class Everything(Container[str]):
    """The `lost` attributes of a node that exists only because an error was repaired."""

    def __contains__(self, name: object) -> bool:
        return True


EVERYTHING: Final = Everything()
OWN_TIME: Final = "\0lifetime"
"""Among the `lost` attributes, it says that an error has changed the time that the element states."""


class ElementCheck(Protocol):
    """Checks the normalized elements of one top-level graph. Each method returns what is kept in its argument's place.

    `lost` has the names of the attributes whose value an error has cost, so that one fault gives one finding.
    """

    @property
    def needs_graph(self) -> bool:
        """Whether `graph` must be given the nodes and edges even where they would not be kept."""

    def expect(self, key: str | Located) -> None:
        """Keep the turn of an element that is finished after later ones: a node by its id, an edge by its `where`."""

    def node(self, node: Node, where: Located, lost: Container[str] = ()) -> Node: ...

    def edge(self, edge: Edge, where: Located, lost: Container[str] = ()) -> Edge:
        """Called after `node` has been called for both its ends."""

    def finish(self) -> None:
        """Called after the last element."""

    def graph(self, graph: "TemporalGraph", where: Located) -> "TemporalGraph": ...


def element_check(schema: Any, findings: Findings) -> ElementCheck | None:
    """The check for `ReadOptions.schema`, which reports to `findings`, or `None` if there is nothing to check."""
    if schema is None:
        return None
    from temporal_models.rules.schema import SchemaCheck  # reading without a schema does not pay for this import

    return SchemaCheck(schema, findings)
