"""Elements that gather nodes: hyperedges and subgraphs."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, ClassVar, Literal

from temporal_models.model.elements import HALF_OPEN, IN_SUBGRAPHS, Element, Foreign
from temporal_models.model.rule_declarations import KeyRef, LastWins, Parent, Rules, Unique
from temporal_models.time.lifetime import LifetimeLike


class Endpoint(Element):
    """One node's part in a hyperedge."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        keyrefs=(KeyRef("node", to="node", port="port"),),
        values=LastWins("attributes"),
        identity=Unique("id", repeated="renamed"),
    )

    node: str
    """The id of the node."""
    port: str | None = None
    """The name of the node's port."""
    id: str | None = None
    """It tells endpoints apart."""
    type: Literal["in", "out", "undir"] = "undir"
    """Whether the hyperedge leads into the node, out of it, or neither."""


class Hyperedge(Element):
    """An edge between any number of nodes."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        keyrefs=IN_SUBGRAPHS,
        values=LastWins("attributes"),
        identity=Unique("id", repeated="renamed"),
    )

    id: str | None = None
    """It tells the hyperedges of a graph apart."""
    endpoints: tuple[Endpoint, ...] = ()
    """One for each node that takes part."""
    graphs: tuple[str, ...] = ()
    """The ids of the subgraphs that it belongs to."""
    nested: str | None = None
    """The id of the subgraph inside it."""

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            endpoints: Iterable[Endpoint] = ...,
            lifetime: LifetimeLike = ...,
            attributes: Mapping[str, object] = ...,
            id: str | None = ...,
            graphs: Iterable[str] = ...,
            nested: str | None = ...,
            transaction_time: LifetimeLike | None = ...,
            description: str | None = ...,
            foreign: Foreign | None = ...,
        ) -> None: ...


class Subgraph(Element):
    """A nested GraphML graph, or a Gradoop graph head. Its members name it in their `graphs`."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        values=LastWins("attributes"),
        identity=Unique("id", repeated="skipped"),
    )

    id: str
    """It tells the subgraphs of a graph apart."""
    label: str | None = None
    """Its name for people, or its type in Gradoop."""
    locator: str | None = None
    """The address of content kept elsewhere. It is never opened."""
