"""Nodes and edges."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Final, Literal, TypedDict, Unpack

from pydantic import AfterValidator, SerializationInfo, field_validator, model_serializer, model_validator

from temporal_models.model.attributes import Attributes, to_history
from temporal_models.model.base import FROZEN, Value
from temporal_models.model.errors import code_of, refusal
from temporal_models.model.markup import check_attribute_name, check_foreign_element
from temporal_models.model.rule_declarations import Bounds, KeyRef, LastWins, Parent, Rules, Unique
from temporal_models.model.value_types import conform
from temporal_models.model.viz import Viz, check_viz
from temporal_models.time.frozen import EMPTY
from temporal_models.time.history import History
from temporal_models.time.lifetime import ALWAYS, Interval, Lifetime, LifetimeLike

Direction = Literal["directed", "undirected", "mutual"]

HALF_OPEN: Final = Bounds(start="inclusive", end="exclusive", reversed="empty")
IN_SUBGRAPHS: Final = (KeyRef("graphs", to="subgraph", contains=False), KeyRef("nested", to="subgraph", contains=False))


class Foreign(Value):
    """XML from other namespaces, kept as it was found."""

    attributes: Annotated[Mapping[Annotated[str, AfterValidator(check_attribute_name)], str], FROZEN] = EMPTY
    """By `{namespace}name`, or by plain name for a dialect's attribute such as `yfiles.type`."""
    elements: tuple[Annotated[str, AfterValidator(check_foreign_element)], ...] = ()
    """Each is a well-formed XML element that declares the namespaces it uses."""

    if TYPE_CHECKING:

        def __init__(self, *, attributes: Mapping[str, str] = ..., elements: Iterable[str] = ...) -> None: ...


class Details(TypedDict, total=False):
    """The arguments that every element takes and few use."""

    transaction_time: "LifetimeLike | None"
    description: str | None
    foreign: Foreign | None


class Element(Value):
    """Anything that has a lifetime and attributes."""

    rules: ClassVar[Rules] = Rules(time=HALF_OPEN, values=LastWins("attributes"))
    value_rules: ClassVar[Rules] = Rules(inherits=Parent(outside="note"), keyrefs=(KeyRef("name", to="key"),))
    """The rules of each timed value: it is cut to its element with a note, and must lie within its `Attribute`."""

    lifetime: Lifetime = ALWAYS
    """Valid time. Within a graph, it is already cut to all that the element depends on."""
    transaction_time: Lifetime | None = None
    """When the element was current in a database, as Gradoop records it."""
    attributes: Attributes = EMPTY
    description: str | None = None
    foreign: Foreign | None = None

    @field_validator("lifetime", mode="before")
    @classmethod
    def _apply_bounds(cls, given: Any) -> Any:
        """A (start, end) pair means what the model's rules say. Any other lifetime states its own bounds."""
        bounds = cls.rules.time
        if type(given) is not tuple or len(given) != 2 or bounds is None:
            return given
        return Interval(given[0], given[1], bounds.start == "inclusive", bounds.end == "inclusive")

    def __repr_args__(self) -> list[tuple[str | None, Any]]:
        return sorted(super().__repr_args__(), key=lambda argument: argument[0] in Element.model_fields)


class Port(Element):
    """A named place on a node, at which GraphML edges may end."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        values=LastWins("attributes"),
        identity=Unique("name", repeated="skipped"),
    )

    name: str
    parent: str | None = None
    """The name of the port that this one is nested in."""

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            name: str,
            parent: str | None = ...,
            lifetime: LifetimeLike = ...,
            attributes: Mapping[str, object] = ...,
            **others: Unpack[Details],
        ) -> None: ...


class Node(Element):
    """A node. Its lifetime and values are settled when it joins a graph.

    >>> Node(id="a", lifetime=(1, 9), attributes={"age": 41}).attributes["age"].at(3)
    41
    """

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        keyrefs=(KeyRef("parents", to="node", contains=False), *IN_SUBGRAPHS),
        values=LastWins("attributes"),
        identity=Unique("id", repeated="merged"),
    )

    id: str
    label: str | None = None
    parents: tuple[str, ...] = ()
    """The ids of the nodes above this one in a hierarchy."""
    viz: Annotated[Viz | None, AfterValidator(lambda viz: check_viz(viz, "node"))] = None
    ports: tuple[Port, ...] = ()
    graphs: tuple[str, ...] = ()
    """The ids of the subgraphs that it belongs to."""
    nested: str | None = None
    """The id of the subgraph inside it."""
    locator: str | None = None
    """The address of content kept elsewhere. It is never opened."""

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            id: str,
            label: str | None = ...,
            lifetime: LifetimeLike = ...,
            attributes: Mapping[str, object] = ...,
            transaction_time: LifetimeLike | None = ...,
            parents: Iterable[str] = ...,
            viz: Viz | None = ...,
            ports: Iterable[Port] = ...,
            graphs: Iterable[str] = ...,
            nested: str | None = ...,
            locator: str | None = ...,
            description: str | None = ...,
            foreign: Foreign | None = ...,
        ) -> None: ...


class Edge(Element):
    """An edge. One that states no direction takes its graph's.

    `weight=` is short for the attribute "weight", and `directed=` for the direction "directed" or "undirected".
    """

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        keyrefs=(
            KeyRef("source", to="node", port="source_port"),
            KeyRef("target", to="node", port="target_port"),
            *IN_SUBGRAPHS,
        ),
        values=LastWins("attributes"),
        identity=Unique("id", repeated="renamed"),
    )

    id: str | None = None
    source: str
    target: str
    label: str | None = None
    kind: str | None = None
    """What tells parallel edges apart in GEXF."""
    direction: Direction = "directed"
    source_port: str | None = None
    target_port: str | None = None
    viz: Annotated[Viz | None, AfterValidator(lambda viz: check_viz(viz, "edge"))] = None
    graphs: tuple[str, ...] = ()
    nested: str | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            source: str,
            target: str,
            id: str | None = ...,
            label: str | None = ...,
            kind: str | None = ...,
            direction: Direction = ...,
            directed: bool = ...,
            lifetime: LifetimeLike = ...,
            weight: object = ...,
            attributes: Mapping[str, object] = ...,
            transaction_time: LifetimeLike | None = ...,
            source_port: str | None = ...,
            target_port: str | None = ...,
            viz: Viz | None = ...,
            graphs: Iterable[str] = ...,
            nested: str | None = ...,
            description: str | None = ...,
            foreign: Foreign | None = ...,
        ) -> None: ...

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthands(cls, fields: Any) -> Any:
        if isinstance(fields, dict) and "weight" in fields:
            fields = dict(fields)
            weight, others = fields.pop("weight"), fields.get("attributes", EMPTY)
            if isinstance(others, Mapping):
                if "weight" in others:
                    raise refusal("Edge", "bad-value", "the weight is also among the attributes", weight, "weight")
                fields["attributes"] = {**others, "weight": None if weight is None else _weights(weight)}
        return expand_directed(fields)

    @model_serializer(mode="wrap")
    def _state_direction(self, dump: Callable[[Any], Any], info: SerializationInfo):  # type: ignore[no-untyped-def]
        """Left out as a default, "directed" would be read as the graph's. A return type would replace the schema."""
        data = dump(self)
        is_wanted = "direction" not in (info.exclude or ()) and (info.include is None or "direction" in info.include)
        if info.exclude_defaults and is_wanted and "direction" in self.model_fields_set:
            data["direction"] = self.direction
        return data

    @property
    def directed(self) -> bool:
        return self.direction != "undirected"

    @property
    def weight(self) -> History[Any] | None:
        """The weight over time, if the edge has one."""
        return self.attributes.get("weight")


def _weights(weight: object) -> History[Any]:
    """Whole numbers become floats, so that the attribute has one type whichever weights occur."""
    try:
        entries = to_history(weight).items()
        return History([(when, each if type(each) is Decimal else conform(each, "double")) for when, each in entries])
    except ValueError as error:
        raise refusal(
            "Edge", code_of(error), f"a weight is a number, plain or timed: {error}", weight, "weight"
        ) from None


def expand_directed(fields: Any) -> Any:
    """Turn a `directed=` argument into the field `direction`."""
    if not isinstance(fields, dict) or "directed" not in fields:
        return fields
    fields = dict(fields)
    directed = fields.pop("directed")
    if not isinstance(directed, bool):
        raise refusal("direction", "bad-value", "directed is True or False", directed, "directed")
    direction = fields.setdefault("direction", "directed" if directed else "undirected")
    if directed == (direction == "undirected"):
        raise refusal("direction", "bad-value", f"the direction is given as {direction!r} too", directed, "directed")
    return fields
