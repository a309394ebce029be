"""Declarations of attributes."""

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Annotated, Any, Final, Literal

from pydantic import BeforeValidator, GetPydanticSchema, SerializationInfo, field_serializer

from temporal_models.model.base import Value
from temporal_models.model.elements import Foreign
from temporal_models.model.value_types import ValueType, family
from temporal_models.time.history import dump_value, value_schema
from temporal_models.time.lifetime import ALWAYS, Lifetime, LifetimeLike
from temporal_models.time.values import NULL, freeze, from_json, identity

Domain = Literal["node", "edge", "graph", "hyperedge", "endpoint", "port", "document"]
"""What an attribute is for. "graph" covers subgraphs too."""

_NULL_DEFAULT: Final = {"type": "null", "value": None}  # a bare null says that there is no default


def _frozen(value: Any) -> Any:
    """A value as `model_dump` writes it, or else a plain one, such as a dict."""
    if type(value) is dict and value == _NULL_DEFAULT:
        return NULL
    try:
        return from_json(value)
    except ValueError:
        return freeze(value)


if TYPE_CHECKING:
    AnyValue = Any
else:
    AnyValue = Annotated[object, GetPydanticSchema(lambda source, handler: value_schema()), BeforeValidator(_frozen)]


class Attribute(Value):
    """The declaration of one attribute of one kind of element.

    `id`, `dynamic` and the width of the type (`int` or `long`) say how a file stored it, and are no part of equality.
    """

    name: str
    """The key of its values in an element's `attributes`."""
    domain: Domain = "node"
    """The kind of element that it is for. "graph" covers subgraphs too."""
    type: ValueType = "string"
    """The type of its values."""
    default: AnyValue | None = None
    """It fills the time for which an element has no value of its own."""
    options: tuple[AnyValue, ...] | None = None
    """The values, or list items, that are allowed."""
    lifetime: Lifetime = ALWAYS
    """No element has a value outside this time."""
    default_lifetime: Lifetime = ALWAYS
    """The default holds only within this time."""
    description: str | None = None
    """Free text about it."""
    foreign: Foreign | None = None
    """XML from other namespaces."""
    id: str | None = None
    """The id by which a file referred to it."""
    dynamic: bool | None = None
    """Whether a GEXF file declared it as dynamic."""

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            name: str,
            domain: Domain = ...,
            type: ValueType = ...,
            default: object = ...,
            options: Iterable[object] | None = ...,
            lifetime: LifetimeLike = ...,
            default_lifetime: LifetimeLike = ...,
            description: str | None = ...,
            foreign: Foreign | None = ...,
            id: str | None = ...,
            dynamic: bool | None = ...,
        ) -> None: ...

    @field_serializer("default", when_used="unless-none")
    def _dump_default(self, default: Any, info: SerializationInfo) -> Any:
        return _NULL_DEFAULT if default is NULL and info.mode_is_json() else dump_value(default, info)

    def _meaning(self) -> tuple[Hashable, ...]:
        options = None if self.options is None else frozenset(map(identity, self.options))
        times = self.lifetime, self.default_lifetime
        rest = self.description, self.foreign
        return self.domain, self.name, family(self.type), identity(self.default), options, *times, *rest

    def __eq__(self, other: object) -> bool:
        return self._meaning() == other._meaning() if isinstance(other, Attribute) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.domain, self.name))
