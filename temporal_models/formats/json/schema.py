"""The JSON Schema of the JSON form."""

from copy import deepcopy
from typing import Any, Final

from pydantic import TypeAdapter

from temporal_models.formats.json.layout import (
    FORMAT,
    GRAPH,
    LISTS,
    SPELLINGS,
    TIMED,
    VERSION,
    Choice,
    Many,
    Record,
    Shape,
)
from temporal_models_bindings.viz_types import Channel, Opacity, Scale

Schema = dict[str, Any]


def _reference(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


def _array(items: Schema, **more: Any) -> Schema:
    return {"type": "array", "items": items, **more}


def _object(properties: Schema, required: object = None) -> Schema:
    wanted = {"required": list(properties) if required is None else required} if required != [] else {}
    return {"type": "object", "properties": properties, **wanted, "additionalProperties": False}


def _spelled(tag: str) -> Schema:
    return {"type": "string"} | ({} if tag == "markup" else {"pattern": f"^(?:{SPELLINGS[tag].pattern})$"})


_VALUE: Final = _reference("value")
_CHANNEL: Final = TypeAdapter(Channel).json_schema()
_TAGGED: Final = {
    **{tag: _spelled(tag) for tag in SPELLINGS},
    "set": _array(_VALUE),
    "map": _array(_array(_VALUE, minItems=2, maxItems=2)),
}
_INLINE: Final[dict[Shape, Schema]] = {
    "text": {"type": "string"},
    "flag": {"type": "boolean"},
    "text_map": {"type": "object", "additionalProperties": {"type": "string"}},
    "instant": _spelled("datetime"),
    "extent": TypeAdapter(Scale).json_schema(),
    "position": _array({"type": "number"}, minItems=2, maxItems=3),
    "color": {
        "type": "array",
        "prefixItems": [_CHANNEL, _CHANNEL, _CHANNEL, TypeAdapter(Opacity).json_schema()],
        "minItems": 3,
        "maxItems": 4,
    },
}
_NAMED: Final[Schema] = {
    "lifetime": {
        "description": "A set of times: a multirange literal, or a formula of such literals and recurrences.",
        "type": "string",
        "pattern": r"^\s*(?:[{\[(~$]|every\()",
        "examples": ["{[1,3),[5,5],(7,)}", "{[2020-01-01,2020-01-31T12:00:00Z)}", "{[0,)} & every(10; {[0,2)})"],
    },
    "value": {
        "description": "What JSON has no type for is an object that names its type.",
        "anyOf": [
            {"type": ["string", "number", "boolean", "null"]},
            _array(_VALUE),
            *(_object({"type": {"const": tag}, "value": value}) for tag, value in _TAGGED.items()),
        ],
    },
    "attributes": {
        "description": "By name: a value for the owner's whole lifetime, or timed values.",
        "type": "object",
        "additionalProperties": {
            "anyOf": [_VALUE, _object({TIMED: _array(_object({"lifetime": _reference("lifetime"), "value": _VALUE}))})]
        },
    },
}


def json_schema() -> dict[str, Any]:
    """The JSON Schema (draft 2020-12) of the JSON form. It checks the structure; `validate` also checks the rules.

    >>> json_schema()["required"]
    ['format', 'version']
    """
    named = dict(_NAMED)

    def schema_of(shape: Shape) -> Schema:
        if isinstance(shape, Many):
            return _array(schema_of(shape.of))
        if isinstance(shape, Choice):
            return {"enum": list(shape.options)}
        if isinstance(shape, Record):
            fields = {name: schema_of(each) for name, each in shape.fields.items()}
            named[shape.name] = {"description": shape.about, **_object(fields, list(shape.required))}
            return _reference(shape.name)
        return _INLINE.get(shape) or _reference(shape)

    fields = {
        "$schema": _INLINE["text"],
        "format": {"const": FORMAT},
        "version": {"const": VERSION},
        "graph": schema_of(GRAPH),
        **{name: schema_of(Many(record)) for name, record in LISTS.items()},
    }
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": f"{FORMAT} graph, version {VERSION}"}
    return deepcopy({**head, **_object(fields, ["format", "version"]), "$defs": dict(sorted(named.items()))})
