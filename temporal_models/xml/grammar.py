"""What the schemas allow, derived from the bindings' metadata, so that regenerating them changes the reader."""

import sys
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields, is_dataclass
from enum import Enum
from functools import cache
from typing import Any, ForwardRef, Literal, NamedTuple

from temporal_models.xml.simple_types import SimpleType


@dataclass(frozen=True, slots=True)
class AttributeRule:
    """What the schema says of one XML attribute."""

    field: str
    required: bool
    enum: type[Enum] | None
    choices: frozenset[str] | None
    simple_type: SimpleType | None = None
    """`None` for an enumeration, which has `choices`, and for a string that may be any text."""


@dataclass(frozen=True, slots=True)
class ChildRule:
    """What the schema says of one kind of child element."""

    name: str
    namespace: str
    binding: type
    """A generated class, or `str` for an element that has only text."""
    field: str = ""
    rank: int = -1
    """Its place in the parent's sequence. The members of a choice share one, and -1 fits anywhere."""
    repeats: bool = True
    required: bool = False
    simple_type: SimpleType | None = None
    """The type of its text, unless that may be any text."""


@dataclass(frozen=True, slots=True)
class TypeRule:
    """What the schema allows inside the elements of one type."""

    attributes: Mapping[str, AttributeRule]
    """By name, or by `{namespace}name`."""
    children: Mapping[str, ChildRule]
    """By local name, which no type uses in two namespaces."""
    content: Literal["elements", "text", "mixed"]


class Wildcards(NamedTuple):
    """The fields of a binding that take any XML."""

    attributes: str | None
    elements: str | None
    mixed: str | None


def root_rule(binding: Any) -> ChildRule:
    return ChildRule(binding.Meta.name, binding.Meta.namespace, binding)


@cache
def type_rule(binding: type) -> TypeRule:
    """What a binding class allows, derived from the metadata of its fields."""
    if not is_dataclass(binding):
        return TypeRule({}, {}, "text")
    names = vars(sys.modules[binding.__module__])
    own_namespace = getattr(getattr(binding, "Meta", None), "namespace", "")
    attributes = {}
    children = {}
    content: Literal["elements", "text", "mixed"] = "elements"

    def typed(metadata: Mapping[str, Any]) -> SimpleType | None:
        return _simple_type(binding.__module__, metadata["simple_type"]) if "simple_type" in metadata else None

    for index, field in enumerate(fields(binding)):
        rank = 2 * index  # the odd ranks between stand for "just after a child that does not repeat"
        metadata = field.metadata
        name = metadata.get("name", field.name)
        match metadata.get("type"):
            case "Attribute":
                held = _held_type(field.type, names)
                enum = held if issubclass(held, Enum) else None
                choices = None if enum is None else frozenset(member.value for member in enum)
                key = f"{{{metadata['namespace']}}}{name}" if metadata.get("namespace") else name
                attributes[key] = AttributeRule(field.name, field.default is MISSING, enum, choices, typed(metadata))
            case "Element":
                namespace, repeats = metadata.get("namespace", own_namespace), field.default_factory is not MISSING
                held, required = _held_type(field.type, names), not repeats and field.default is MISSING
                children[name] = ChildRule(name, namespace, held, field.name, rank, repeats, required, typed(metadata))
            case "Elements":
                for choice in metadata["choices"]:
                    if not choice.get("wildcard"):
                        namespace, held = choice.get("namespace", own_namespace), _held_type(choice["type"], names)
                        children[choice["name"]] = ChildRule(
                            choice["name"], namespace, held, field.name, rank, simple_type=typed(choice)
                        )
            case "Wildcard" if metadata.get("mixed"):
                content = "mixed"
            case None:
                content = "text"
    return TypeRule(attributes, children, content)


@cache
def wildcards_of(binding: type) -> Wildcards:
    attributes = elements = mixed = None
    for field in fields(binding):
        kind = field.metadata.get("type")
        if kind == "Attributes":
            attributes = field.name
        elif field.metadata.get("mixed"):
            mixed = field.name
        elif kind == "Wildcard" or any(choice.get("wildcard") for choice in field.metadata.get("choices", ())):
            elements = field.name
    return Wildcards(attributes, elements, mixed)


@cache
def _simple_type(module: str, name: str) -> SimpleType:
    return SimpleType(sys.modules[module].SIMPLE_TYPES[name])


@cache
def foreign_rank(binding: type) -> int | None:
    """The place of foreign elements among a type's children, if it can hold any.

    XSD 1.0 cannot allow them beside those of viz, so GEXF's nodes and edges have no wildcard, but a list to hold them.
    """
    wildcards = wildcards_of(binding)
    holder = None if wildcards.mixed else wildcards.elements or "content"
    return next((2 * index for index, field in enumerate(fields(binding)) if field.name == holder), None)


@cache
def namespace_prefixes(root: ChildRule) -> dict[str, str]:
    """A prefix for each namespace of elements but the root's."""
    prefixes, seen, waiting = {}, set(), [root]
    while waiting:
        if (rule := waiting.pop()) not in seen:
            seen.add(rule)
            waiting += type_rule(rule.binding).children.values()
            if rule.namespace != root.namespace:
                prefixes[rule.namespace] = rule.namespace.rpartition("/")[2]
    return prefixes


def _held_type(annotation: Any, names: Mapping[str, Any]) -> type:
    """The generated class that an annotation such as `None | list[Node]` names, else `str`."""
    if isinstance(annotation, type):
        return annotation
    text = annotation.__forward_arg__ if isinstance(annotation, ForwardRef) else annotation
    words = text.replace("[", " ").replace("]", " ").split()
    return next((names[word] for word in words if isinstance(names.get(word), type)), str)
