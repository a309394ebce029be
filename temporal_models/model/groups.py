"""Elements that gather nodes: hyperedges and subgraphs."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, ClassVar, Literal, Unpack

from temporal_models.model.elements import HALF_OPEN, IN_SUBGRAPHS, Details, Element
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
    port: str | None = None
    id: str | None = None
    type: Literal["in", "out", "undir"] = "undir"

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            node: str,
            port: str | None = ...,
            id: str | None = ...,
            type: Literal["in", "out", "undir"] = ...,
            lifetime: LifetimeLike = ...,
            attributes: Mapping[str, object] = ...,
            **others: Unpack[Details],
        ) -> None: ...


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
    endpoints: tuple[Endpoint, ...] = ()
    graphs: tuple[str, ...] = ()
    nested: str | None = None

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
            **others: Unpack[Details],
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
    label: str | None = None
    locator: str | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            id: str,
            label: str | None = ...,
            locator: str | None = ...,
            lifetime: LifetimeLike = ...,
            attributes: Mapping[str, object] = ...,
            **others: Unpack[Details],
        ) -> None: ...
