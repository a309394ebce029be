"""Nodes and edges."""

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Final, Literal, Self

from pydantic import AfterValidator, ConfigDict, SerializationInfo, field_validator, model_serializer

from temporal_models.model.attributes import Attributes, given_history
from temporal_models.model.base import FROZEN, Value, defaults_of
from temporal_models.model.errors import code_of, refusal
from temporal_models.model.own_fields import own_fields, plain_element
from temporal_models.model.rule_declarations import Bounds, KeyRef, LastWins, Parent, Rules, Unique
from temporal_models.model.value_types import check_attribute_name, check_foreign_element, conform
from temporal_models.model.viz import Viz, check_viz
from temporal_models.time.frozen import EMPTY
from temporal_models.time.history import History, from_entries, from_stated, stated_entries
from temporal_models.time.lifetime import ALWAYS, Interval, Lifetime

if TYPE_CHECKING:
    from temporal_models.model.converted_fields import EdgeBase, ElementBase, NodeBase
else:
    ElementBase = Value

Direction = Literal["directed", "undirected", "mutual"]

HALF_OPEN: Final = Bounds(start="inclusive", end="exclusive", reversed="empty")
IN_SUBGRAPHS: Final = (KeyRef("graphs", to="subgraph", contains=False), KeyRef("nested", to="subgraph", contains=False))
DIRECTED: Final = {"type": "boolean", "description": 'Short for the direction "directed" or "undirected".'}


class Foreign(Value):
    """XML from other namespaces, kept as it was found."""

    attributes: Annotated[Mapping[Annotated[str, AfterValidator(check_attribute_name)], str], FROZEN] = EMPTY
    """By `{namespace}name`, or by plain name for a dialect's attribute such as `yfiles.type`."""
    elements: tuple[Annotated[str, AfterValidator(check_foreign_element)], ...] = ()
    """Each is a well-formed XML element that declares the namespaces it uses."""

    if TYPE_CHECKING:

        def __init__(self, *, attributes: Mapping[str, str] = ..., elements: Iterable[str] = ...) -> None: ...


class Element(ElementBase):
    """Anything that has a lifetime and attributes.

    A field that a subclass adds is the attribute of that name or alias. With `closed=True` in its class statement, the
    subclass allows no other attributes. The class is no part of equality.
    """

    model_config = ConfigDict(populate_by_name=True, ser_json_inf_nan="strings")
    _closed: ClassVar[bool] = False
    _arguments: ClassVar[dict[str, Any]] = {
        "lifetime": "LifetimeLike",
        "transaction_time": "LifetimeLike | None",
        "attributes": Mapping[str, object],
    }

    rules: ClassVar[Rules] = Rules(time=HALF_OPEN, values=LastWins("attributes"))
    value_rules: ClassVar[Rules] = Rules(inherits=Parent(outside="note"), keyrefs=(KeyRef("name", to="key"),))
    """The rules of each timed value: it is cut to its element with a note, and must lie within its `Attribute`."""

    if not TYPE_CHECKING:  # checkers find these in converted_fields.pyi
        lifetime: Lifetime = ALWAYS
        """Valid time. Within a graph, it is already cut to all that the element depends on."""
        transaction_time: Lifetime | None = None
        """When the element was current in a database, as Gradoop records it."""
        attributes: Attributes = EMPTY
        """The values over time of each attribute, by its name."""
    description: str | None = None
    """Free text about it, as in GraphML's `desc`."""
    foreign: Foreign | None = None
    """XML from other namespaces."""

    def __init_subclass__(cls, closed: bool | None = None, **settings: Any) -> None:
        super().__init_subclass__(**settings)
        if closed is not None:
            cls._closed = closed

    @classmethod
    def __pydantic_init_subclass__(cls, **settings: Any) -> None:
        """An attribute may be called "label" or "id". In input and dumps those stay the element's own fields."""
        taken = {*cls._plain_class().model_fields, *cls._arguments} - {"weight"}
        for name, field in cls.model_fields.items():
            if field.alias in taken and field.alias != name:
                cls.model_fields[name] = field = copy(field)
                field.validation_alias = field.serialization_alias = name

    @classmethod
    def _plain_class(cls) -> type[Value]:
        ours = (base for base in cls.__mro__ if base.__module__.startswith(f"{__package__}."))
        return next(
            base for base in ours if issubclass(base, Value) and not base.__pydantic_generic_metadata__["origin"]
        )

    @classmethod
    def _validate(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        added = own_fields(cls)
        return super()._validate(given, validate) if added is None else added.validate(given, validate)

    @field_validator("lifetime", mode="before")
    @classmethod
    def _apply_bounds(cls, given: Any) -> Any:
        """A (start, end) pair means what the model's rules say. Any other lifetime states its own bounds."""
        bounds = cls.rules.time
        if type(given) is not tuple or len(given) != 2 or bounds is None:
            return given
        return Interval(given[0], given[1], bounds.start == "inclusive", bounds.end == "inclusive")

    @model_serializer(mode="wrap")
    def _dump(self, dump: Callable[[Any], Any], info: SerializationInfo):  # type: ignore[no-untyped-def]
        """Complete Pydantic's dump. It has no return type, since that would replace the JSON Schema."""
        data = dump(self)
        self._complete_dump(data, info)
        return data

    def _complete_dump(self, data: dict[str, Any], info: SerializationInfo) -> None:
        if added := own_fields(type(self)):
            added.dump_once(self, data, info)

    @classmethod
    def _complete_json_schema(cls, schema: dict[str, Any], is_input: bool) -> None:
        if added := own_fields(cls):
            added.describe(schema, is_input)

    def _kept_beside(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """The stated fields, less what a shorthand among the changes stands for."""
        kept = super()._kept_beside(changes)
        if added := own_fields(type(self)):
            kept = added.kept_beside(self, kept, changes)
        if "directed" in changes:
            kept.pop("direction", None)
        if "weight" in changes and "attributes" in kept:
            kept["attributes"] = {name: each for name, each in kept["attributes"].items() if name != "weight"}
        return kept

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Element):
            return NotImplemented
        mine, theirs = plain_element(self), plain_element(other)
        return type(mine) is type(theirs) and mine.__dict__ == theirs.__dict__

    def __hash__(self) -> int:
        plain = plain_element(self)
        return hash(tuple(map(plain.__dict__.get, defaults_of(type(plain)))))

    def __repr_args__(self) -> list[tuple[str | None, Any]]:
        shown = dict(super().__repr_args__())
        if (added := own_fields(type(self))) and shown.pop("attributes", None):
            others = {name: each for name, each in self.attributes.items() if name not in added.attributes}
            shown |= {"attributes": others} if others else {}
        return sorted(shown.items(), key=lambda argument: argument[0] in Element.model_fields)


if not TYPE_CHECKING:
    NodeBase = EdgeBase = Element


class Port(Element):
    """A named place on a node, at which GraphML edges may end."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        values=LastWins("attributes"),
        identity=Unique("name", repeated="skipped"),
    )

    name: str
    """It tells the ports of one node apart."""
    parent: str | None = None
    """The name of the port that this one is nested in."""


class Node(NodeBase):
    """A node. Its lifetime and values are normalized when it joins a graph.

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
    """It tells the nodes of a graph apart."""
    label: str | None = None
    """Its name for people, or its type in Gradoop."""
    if not TYPE_CHECKING:
        parents: tuple[str, ...] = ()
        """The ids of the nodes above this one in a hierarchy."""
    viz: Annotated[Viz, AfterValidator(lambda viz: check_viz(viz, "node"))] | None = None
    """How it is drawn."""
    if not TYPE_CHECKING:
        ports: tuple[Port, ...] = ()
        """The named places on it at which edges may end."""
        graphs: tuple[str, ...] = ()
        """The ids of the subgraphs that it belongs to."""
    nested: str | None = None
    """The id of the subgraph inside it."""
    locator: str | None = None
    """The address of content kept elsewhere. It is never opened."""


class _Weight:
    """The weight over time, if the edge has one. Unlike a property, it gives way to a subclass's field of its name."""

    def __get__(self, edge: "Edge | None", owner: type) -> History[Any] | None:
        if edge is None:
            raise AttributeError("weight")
        return edge.attributes.get("weight")


class Edge(EdgeBase):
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

    model_config = ConfigDict(ignored_types=(_Weight,))
    _arguments: ClassVar[dict[str, Any]] = Element._arguments | {"weight": object, "directed": bool}

    id: str | None = None
    """It tells the edges of a graph apart."""
    source: str
    """The id of the node at which it starts."""
    target: str
    """The id of the node at which it ends."""
    label: str | None = None
    """Its name for people, or its type in Gradoop."""
    kind: str | None = None
    """What tells parallel edges apart in GEXF."""
    direction: Direction = "directed"
    """If it is not given, the edge takes its graph's."""
    source_port: str | None = None
    """The name of the port at which it starts."""
    target_port: str | None = None
    """The name of the port at which it ends."""
    viz: Annotated[Viz, AfterValidator(lambda viz: check_viz(viz, "edge"))] | None = None
    """How it is drawn."""
    if not TYPE_CHECKING:
        graphs: tuple[str, ...] = ()
        """The ids of the subgraphs that it belongs to."""
    nested: str | None = None
    """The id of the subgraph inside it."""

    if not TYPE_CHECKING:
        weight = _Weight()

        @property
        def directed(self) -> bool:
            """Whether the direction is "directed" or "mutual"."""
            return self.direction != "undirected"

    @classmethod
    def _validate(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        if isinstance(given, dict) and ("weight" in given or "directed" in given):
            given = expand_directed(given)
            if "weight" in given and not ((added := own_fields(cls)) and "weight" in added.by_key):
                given = _expand_weight(given)
        return super()._validate(given, validate)

    def _complete_dump(self, data: dict[str, Any], info: SerializationInfo) -> None:
        """Keep a stated "directed" where defaults are left out, since no direction means the graph's."""
        super()._complete_dump(data, info)
        is_wanted = "direction" not in (info.exclude or ()) and (info.include is None or "direction" in info.include)
        if info.exclude_defaults and is_wanted and "direction" in self.model_fields_set:
            data["direction"] = self.direction

    @classmethod
    def _complete_json_schema(cls, schema: dict[str, Any], is_input: bool) -> None:
        super()._complete_json_schema(schema, is_input)
        if is_input:
            weight = {"type": ["number", "array", "object", "null"], "description": 'Short for the attribute "weight".'}
            schema["properties"].setdefault("weight", weight)
            schema["properties"].setdefault("directed", dict(DIRECTED))


def _expand_weight(fields: dict[str, Any]) -> dict[str, Any]:
    fields = dict(fields)
    weight, others = fields.pop("weight"), fields.get("attributes", EMPTY)
    if isinstance(others, Mapping):
        if "weight" in others:
            raise refusal("Edge", "bad-value", "the weight is also among the attributes", weight, "weight")
        fields["attributes"] = {**others, "weight": None if weight is None else _weights(weight)}
    return fields


def _weights(weight: object) -> History[Any]:
    """The history of a weight. Whole numbers become floats, so that the attribute always has one type."""
    try:
        stated = stated_entries(given_history(weight))[0]
        entries = [(when, each if type(each) is Decimal else conform(each, "double")) for when, each in stated]
        return from_entries(tuple(entries)) if len(entries) == 1 else from_stated(entries)
    except ValueError as error:
        message = f"a weight is a number, plain or timed: {error}"
        raise refusal("Edge", code_of(error), message, weight, "weight") from None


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
