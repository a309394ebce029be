"""The classes that a graph's nodes or edges may have, and how Pydantic validates and dumps them."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, Final, Literal, get_args, get_origin

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler, SerializationInfo, ValidationInfo
from pydantic_core import CoreSchema, ValidationError, core_schema

from temporal_models.diagnostics.text import quote, shorten
from temporal_models.model.attributes import validate_attributes
from temporal_models.model.elements import Edge, Element, Node
from temporal_models.model.errors import coded, refusal, with_types_kept
from temporal_models.model.own_fields import own_fields, parts
from temporal_models.time.values import freeze

_DUMP_CHOICES: Final = (
    *("mode", "include", "exclude", "by_alias", "round_trip", "context"),
    *("exclude_unset", "exclude_defaults", "exclude_none", "exclude_computed_fields"),
)


class ElementTypes:
    """The members of a union of node classes or of edge classes, and the `Literal` field that tells them apart."""

    def __init__(self, members: tuple[type[Element], ...]) -> None:
        self.members = members
        self.field = self.attribute = ""
        """The name of that field, and of its attribute. A field of the plain class, such as `label`, has none."""
        self._by_tag: dict[Any, type[Element]] = {}
        if len(members) > 1:
            added = [own_fields(member) for member in members]
            self.field = next((name for name in members[0].model_fields if self._is_tag(name)), "")
            if not self.field:
                names = " and ".join(member.__name__ for member in members)
                raise TypeError(
                    f"nothing tells {names} apart: give each a Literal field of one name, with its own value"
                )
            if added[0] and self.field in added[0].by_key:
                self.attribute = added[0].by_key[self.field].attribute

    def _is_tag(self, name: str) -> bool:
        fields = [field for member in self.members if (field := member.model_fields.get(name))]
        literals = [field for field in fields if get_origin(field.annotation) is Literal]
        if len(literals) < len(self.members) or len({field.alias for field in literals}) > 1:
            return False
        tags = [(freeze(tag), m) for m in self.members for tag in get_args(m.model_fields[name].annotation)]
        self._by_tag = dict(tags)
        return len(self._by_tag) == len(tags)

    def of(self, fields: Mapping[str, Any]) -> type[Element]:
        """The class for an element with these fields, or a `ValidationError` that says why there is none."""
        if not self.field:
            return self.members[0]
        history = fields.get("attributes", {}).get(self.attribute) if self.attribute else None
        tags = history.values() if history else [freeze(tag) for tag in [fields.get(self.field)] if tag is not None]
        if len(tags) == 1 and tags[0] in self._by_tag:
            return self._by_tag[tags[0]]
        known = shorten(", ".join(map(quote, self._by_tag)))
        if not tags:
            raise refusal(
                "element", "missing-value", f"it has no value, and should be one of {known}", None, self.field
            )
        problem = "should be" if len(tags) == 1 else f"changes to {quote(tags[1])}, and should stay"
        raise refusal("element", "bad-value", f"it {problem} one of {known}", tags[0], self.field)

    def validate(self, given: Any, validate: Callable[[Any], Any], info: ValidationInfo) -> Any:
        """An element is checked once the graph has normalized it. A dict has to become one first."""
        if isinstance(given, self.members[0]._plain_class()):
            return given
        try:
            if not self.field:
                return validate(given)
            if not isinstance(given, Mapping):
                raise coded("bad-value", "this is no element, and no dict of an element's fields")
            fields = dict(given)
            if self.attribute in fields and self.attribute not in Edge.model_fields | Node.model_fields:
                fields[self.field] = fields[self.attribute]
            fields["attributes"] = {} if self.field in fields else validate_attributes(fields.get("attributes", {}))
            return self.of(fields).model_validate(given, context=info.context)
        except ValidationError as error:
            raise with_types_kept(error) from None

    def dump(self, element: Any, info: SerializationInfo) -> Any:
        """Dump an element as the member that it is. Pydantic would try each in turn, and misjudge filtered ones."""
        member = next((each for each in type(element).__mro__ if each in self.members), type(element))
        choices = {name: getattr(info, name) for name in _DUMP_CHOICES if hasattr(info, name)}
        return member.__pydantic_serializer__.to_python(element, **choices)


@cache
def _element_types(members: tuple[type[Element], ...]) -> ElementTypes:
    return ElementTypes(members)


def element_types(annotation: Any, plain: type[Element]) -> ElementTypes:
    """The classes that the annotation of a graph's nodes or edges allows."""
    return _element_types(named_classes(annotation, plain))


def named_classes(annotation: Any, plain: type[Element]) -> tuple[type[Element], ...]:
    """The subclasses of `plain` that an annotation names. If it is left open, any will do."""
    named = [each for each in parts(annotation) if isinstance(each, type) and issubclass(each, Element)]
    if wrong := [each.__name__ for each in named if not issubclass(each, plain)]:
        raise TypeError(f"a class of {plain.__name__.lower()}s is needed, and {wrong[0]} is none")
    return tuple(dict.fromkeys(named)) or (plain,)


class Member:
    """Annotates the type of a graph's nodes or edges, which may be a user's class or a union of them."""

    def __init__(self, plain: type[Element]) -> None:
        self._plain = plain

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        types = element_types(source, self._plain)
        if types.members == (self._plain,):
            return handler.generate_schema(self._plain)
        dump = core_schema.plain_serializer_function_ser_schema(types.dump, info_arg=True) if types.field else None
        return core_schema.with_info_wrap_validator_function(types.validate, handler(source), serialization=dump)


class ById:
    """Annotates `nodes`. A sequence goes in and out, so that a repeated id is seen; the rules make it a mapping."""

    @staticmethod
    def __get_pydantic_core_schema__(source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        node = handler.generate_schema(get_args(source)[1])
        keyed = core_schema.dict_schema(values_schema=node)
        return core_schema.no_info_before_validator_function(
            _listed,
            core_schema.tuple_schema([node], variadic_item_index=0),
            serialization=core_schema.wrap_serializer_function_ser_schema(_dumped, schema=keyed, info_arg=True),
        )

    @staticmethod
    def __get_pydantic_json_schema__(schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        listed = handler(schema)
        by_id = {"type": "object", "additionalProperties": listed["items"]}
        return {"anyOf": [listed, by_id]} if handler.mode == "validation" else listed


def _listed(nodes: Any) -> Any:
    if not isinstance(nodes, Mapping):
        return nodes
    for key, node in nodes.items():
        if (node.get("id", key) if isinstance(node, dict) else getattr(node, "id", key)) != key:
            raise ValueError(f"the node under the key {key!r} has another id")
    return tuple(nodes.values())


def _dumped(nodes: Any, dump: Callable[..., Any], info: SerializationInfo) -> tuple[Any, ...]:
    """`include` and `exclude` may name a node by its id, as the mapping does, or by its index, as the dump does."""
    named = {*(info.include or ()), *(info.exclude or ())} - {"__all__"}
    listed = tuple(nodes.values()) if isinstance(nodes, Mapping) else nodes
    keys: list[Any] = [index - len(listed) if index - len(listed) in named else index for index in range(len(listed))]
    if any(isinstance(key, str) for key in named):
        keys = [node.id for node in listed]
    if len(set(map(type, named))) > 1 or any(
        type(key) is int and key >= 0 and key - len(listed) in named for key in named
    ):
        raise ValueError("include and exclude name nodes either by id or by index, and each in one way")
    return tuple(dump(dict(zip(keys, listed, strict=True))).values())
