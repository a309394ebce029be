"""The base of the models that stand for one XML element each."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeAlias, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from temporal_models.export.spelling import SPELLINGS
from temporal_models.model.base import Value
from temporal_models.model.elements import Foreign
from temporal_models.xml.text import check_legal


def _spelt(value: Any) -> Any:
    return next((SPELLINGS[kind](value) for kind in type(value).__mro__ if kind in SPELLINGS), value)


T = TypeVar("T")

Text: TypeAlias = Annotated[str, AfterValidator(check_legal)]

if TYPE_CHECKING:
    Scalar: TypeAlias = str | bool | int | float | Decimal | date | time
    Many: TypeAlias = Sequence[T]
else:  # Checkers see what may be passed in. What is kept is the text of a scalar, and a tuple.
    Scalar = Annotated[Text, BeforeValidator(_spelt)]
    Many = tuple[T, ...]


@dataclass(frozen=True, init=False)
class Child:
    """Marks a field that holds child elements, with their tags. The items of a `wrapped` one sit inside that tag."""

    tags: tuple[str, ...]
    wrapped: bool

    def __init__(self, *tags: str, wrapped: bool = False) -> None:
        object.__setattr__(self, "tags", tags)
        object.__setattr__(self, "wrapped", wrapped)


class Run(Value):
    """The next `length` items of a field, written together. In a wrapped field they share one wrapper."""

    field: str
    length: Annotated[int, Field(ge=0)]
    count: Scalar | None = None
    """The wrapper's `count` attribute."""
    foreign: Foreign | None = None
    """The wrapper's foreign XML."""


class FormatElement(Value):
    """One element. Its XML attributes are kept as text, since their meaning depends on the document around them."""

    _unwritten: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls, **settings: Any) -> None:
        """Qualify the name as `GexfNode` or `GraphmlNode`. OpenAPI tells classes of one name apart by their modules."""
        super().__init_subclass__(**settings)
        match cls.__module__.split("."):
            case ["temporal_models", "formats", format, "models"]:
                cls.__qualname__ = f"{format.capitalize()}{cls.__name__}"
                setattr(sys.modules[cls.__module__], cls.__qualname__, cls)  # where pickle looks for it


class Container(FormatElement):
    """An element with children."""

    layout: Many[Run] = ()
    """How the children are arranged, where that is not one run for each field in the order of the fields."""
