"""Which field of a model holds which attribute or child of a binding."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, Final, NamedTuple, get_args, get_origin

from temporal_models.xml.element import Child, FormatElement

FOREIGN: Final = "foreign"
_RENAMED: Final = {"for_value": "for_", "class_value": "class_", "type_value": "type", "timetype": "timeformat"}
_NO_ATTRIBUTES: Final = (FOREIGN, "layout")
MIXED_FIELDS: Final = ("text", "markup")


class ChildField(NamedTuple):
    name: str
    tags: tuple[str, ...]
    wrapped: bool
    model: type[FormatElement] | None
    """`None` for an element that has only text."""
    is_sequence: bool
    """If not, the field holds nothing, one item, or a tuple where the element repeats."""


class Plan(NamedTuple):
    attributes: tuple[str, ...]
    children: Mapping[str, ChildField]
    by_tag: Mapping[str, ChildField]


def model_field(binding_field: str) -> str:
    return _RENAMED.get(binding_field, binding_field)


@cache
def plan_of(model: type[FormatElement]) -> Plan:
    model.model_rebuild()
    attributes, children = [], {}
    for name, info in model.model_fields.items():
        if marker := next((each for each in info.metadata if isinstance(each, Child)), None):
            held = next((each for each in types_in(info.annotation) if _is_model(each)), None)
            children[name] = ChildField(name, marker.tags, marker.wrapped, held, get_origin(info.annotation) is tuple)
        elif name not in (*_NO_ATTRIBUTES, *MIXED_FIELDS, *model._unwritten):
            attributes.append(name)
    return Plan(tuple(attributes), children, {tag: child for child in children.values() for tag in child.tags})


def types_in(annotation: Any) -> Iterator[Any]:
    """An annotation and all that it is made of, down to the values of a `Literal`."""
    yield annotation
    for argument in get_args(annotation):
        yield from types_in(argument)


def _is_model(annotation: Any) -> bool:
    return isinstance(annotation, type) and get_origin(annotation) is None and issubclass(annotation, FormatElement)
