"""The base of the format models, which stand for one XML element each, and the types of their fields."""

import sys
from collections.abc import Callable, Mapping
from datetime import date, time
from decimal import Decimal
from functools import cache
from importlib import import_module
from types import SimpleNamespace
from typing import (
    Annotated,
    Any,
    ClassVar,
    Final,
    NamedTuple,
    NoReturn,
    Self,
    TypeAlias,
)

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    ModelWrapValidatorHandler,
    Tag,
    ValidationError,
    model_validator,
)
from pydantic_core import InitErrorDetails

from temporal_models.diagnostics.limits import Limits
from temporal_models.diagnostics.text import nearest, quote
from temporal_models.model.base import Value, defaults_of
from temporal_models.model.elements import Foreign
from temporal_models.model.errors import coded
from temporal_models.model.value_types import check_content
from temporal_models.xml.simple_types import SimpleType
from temporal_models.xml.text import check_legal

FOREIGN: Final = "foreign"
LAYOUT: Final = "layout"
_LONGEST: Final = Limits().value_length

ScalarLike: TypeAlias = str | bool | int | float | Decimal | date | time


def spelt(value: Any) -> Any:
    """A number, boolean, date or time as XML Schema spells it. Anything else stays as it is."""
    if type(value) is str:
        return value
    from temporal_models.export.spelling import SPELLINGS

    return next((SPELLINGS[kind](value) for kind in type(value).__mro__ if kind in SPELLINGS), value)


def _writable(text: str) -> str:
    """Refuse a text that XML cannot hold, or that would not be read back."""
    if len(text) > _LONGEST:
        raise coded("limit-exceeded", f'the text is past the limit "value_length" of {_LONGEST:,}')
    return check_legal(text)


Text: TypeAlias = Annotated[
    str, AfterValidator(_writable), BeforeValidator(spelt, json_schema_input_type=str | bool | int | float)
]
Markup: TypeAlias = Annotated[str, AfterValidator(_writable), AfterValidator(check_content)]


class _Advising(Value):
    """Answers a wrong field name with the names of this model."""

    @model_validator(mode="wrap")
    @classmethod
    def _advise(cls, fields: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        try:
            return validate(fields)
        except ValidationError as error:
            details = []
            for each in error.errors():
                message, (name, *deeper) = each["msg"], each["loc"] or ("",)
                if each["type"] == "unknown-attribute" and name and not deeper and name not in cls.model_fields:
                    near = nearest(str(name), cls.model_fields)
                    advice = f"did you mean {quote(near)}?" if near else f"it has {', '.join(cls.model_fields)}"
                    message = f"{cls.__name__} has no such field; {advice}"
                details.append(
                    InitErrorDetails(type=coded(each["type"], message), loc=each["loc"], input=each["input"])
                )
            raise ValidationError.from_exception_data(error.title, details) from None

    def __setstate__(self, state: dict[Any, Any]) -> None:
        """A pickle from before a schema change lacks the newer fields."""
        super().__setstate__({**state, "__dict__": defaults_of(type(self)) | state["__dict__"]})


class Run(_Advising):
    """The next items of a field, written together. In a wrapped field they share one wrapper."""

    field: str
    """The name of the field."""
    length: Annotated[int, Field(ge=0)]
    """How many of its items."""
    count: Text | None = None
    """The wrapper's `count` attribute."""
    foreign: Foreign | None = None
    """The wrapper's foreign XML."""


class Verbatim(_Advising):
    """XML among an element's children for which its model has no field: a writer's habit, or a faulty element."""

    markup: Markup
    """The XML, as it was written."""
    before_item: Annotated[int, Field(ge=0)] | None = None
    """If given, it stands inside the wrapper of the last run, before the item with this index."""


class WrittenRoot(_Advising):
    """The namespace and version of a root as they were written, where the rest of the document depends on them."""

    namespace: Text
    """The root's namespace, which is empty if it has none."""
    version: Text | None = None
    """The root's `version` attribute."""
    stands_for: Text
    """The proper namespace. In a document of any other version, this item has no effect."""


def _kind_of_item(item: Any) -> str:
    """An item of a layout is told by its keys, so that a faulty one gets one error and not three."""
    if isinstance(item, Mapping):
        return "Verbatim" if "markup" in item else "WrittenRoot" if "namespace" in item else "Run"
    return next((kind.__name__ for kind in (Verbatim, WrittenRoot) if isinstance(item, kind)), "Run")


LayoutItem: TypeAlias = Annotated[
    Annotated[Run, Tag("Run")] | Annotated[Verbatim, Tag("Verbatim")] | Annotated[WrittenRoot, Tag("WrittenRoot")],
    Discriminator(_kind_of_item),
]


class Child(NamedTuple):
    """How a field holds child elements."""

    field: str
    tags: tuple[str, ...]
    """The child's name in each version. For a wrapped field it is the wrapper's."""
    model: str | None = None
    """The name of the items' model, or `None` if they are texts."""
    is_list: bool = False
    """If not, the field holds nothing, one item, or a tuple where the element repeats."""
    item_tags: tuple[str, ...] = ()
    """The names of the items inside the wrapper, if there is one."""
    or_text: bool = False
    """Whether an item that has no attributes is only its text."""


class Parsed(SimpleNamespace):
    """The fields of an element, with each text in its XML Schema type."""

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("parsed fields cannot be changed; use replace() on the element")


class FormatElement(_Advising):
    """One element. Its XML attributes are kept as text, since their meaning depends on the document around them."""

    # These tables are generated with the fields.
    _attributes: ClassVar[Mapping[str, str]] = {}
    """The field of each XML attribute."""
    _children: ClassVar[tuple[Child, ...]] = ()
    _types: ClassVar[Mapping[str, tuple[Mapping[str, Any], ...]]] = {}
    """The facets of each typed field, in each version that differs."""
    _unwritten: ClassVar[tuple[str, ...]] = ()
    _find_model: ClassVar[Callable[[str], "type[FormatElement]"]]

    def __init_subclass__(cls, **settings: Any) -> None:
        """Qualify the name as `GexfNode` or `GraphmlNode`. OpenAPI tells classes of one name apart by their modules."""
        super().__init_subclass__(**settings)
        match cls.__module__.split("."):
            case ["temporal_models", "formats", format, "models"]:
                cls.__qualname__ = f"{format.capitalize()}{cls.__name__}"
                setattr(sys.modules[cls.__module__], cls.__qualname__, cls)  # where pickle looks for it

    @property
    def parsed(self) -> Any:
        """The fields in their XML Schema types, or `ValidationError` where one does not fit.

        Ids, times and values stay text, since only their document gives them a type. Child models stay as they are.
        """
        fields, details = dict(self.__dict__), []
        for name, types in _simple_types(type(self)).items():
            try:
                fields[name] = _parse(fields[name], types)
            except ValueError as error:
                details.append(InitErrorDetails(type=coded("bad-value", str(error)), loc=(name,), input=fields[name]))
        if details:
            raise ValidationError.from_exception_data(type(self).__name__, details)
        return Parsed(**fields)


class MixedElement(FormatElement):
    """An element that holds either text or XML."""

    @model_validator(mode="after")
    def _has_one_content(self) -> Self:
        if self.__dict__["text"] and self.__dict__["markup"] is not None:
            raise coded("bad-value", "give text or markup, not both")
        return self


@cache
def _simple_types(model: type[FormatElement]) -> dict[str, list[SimpleType]]:
    return {name: list(map(SimpleType, versions)) for name, versions in model._types.items()}


def _parse(held: Any, types: list[SimpleType]) -> Any:
    """A field's text in the first of the types that it fits. There is one type for each version of the format."""
    if isinstance(held, tuple):
        return tuple(_parse(each, types) for each in held)
    if not isinstance(held, str):
        return held
    try:
        return types[0].parse(held)
    except ValueError:
        if len(types) == 1:
            raise
        return _parse(held, types[1:])


def model_finder(hand_written: str, generated: str) -> Callable[[str], type[FormatElement]]:
    """Finds a model by name in two modules. A type that needs no rules has no hand-written subclass."""

    def find(name: str) -> type[FormatElement]:
        model = getattr(import_module(hand_written), name, None)
        is_model = isinstance(model, type) and issubclass(model, FormatElement)
        return model if is_model else getattr(import_module(generated), name)  # type: ignore[return-value]

    return find


def defined_later(name: str, find: Callable[[str], type]) -> type:
    """Stands in an annotation for a model that does not exist yet.

    Pydantic would look a quoted name up among the caller's variables as well, where `Node` may be `tm.Node`.
    """
    hook = classmethod(lambda cls, source, handler: handler.generate_schema(find(name)))
    return type(name, (), {"__get_pydantic_core_schema__": hook})
