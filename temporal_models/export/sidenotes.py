"""Fields that a format has no place for, as JSON that a file can carry in one string."""

import json
from collections.abc import Container, Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, ValidationError

from temporal_models.model.attributes import Attributes
from temporal_models.model.base import TextMap, Value, construct_unchecked
from temporal_models.model.declarations import AnyValue, Attribute, Domain
from temporal_models.model.elements import Direction, Foreign
from temporal_models.model.value_types import ValueType, check_attribute_name
from temporal_models.model.viz import Viz
from temporal_models.time.frozen import EMPTY
from temporal_models.time.lifetime import ALWAYS, Lifetime


class ColumnNote(Value):
    """How an attribute of nodes or edges differs from what a GEXF file says of it."""

    domain: Domain
    name: str
    """As a reader would name it without this note."""
    declaration: Attribute | None = None
    on_edge: bool = False
    """Whether the values are those of `weight=`."""
    markup: bool = False
    """Whether those of its values that are well-formed XML are XML, and not text."""
    own_labels: tuple[int, ...] | None = None
    """If given, a label equal to the value was copied from it, except on the elements at these indices."""
    xml_attribute: Annotated[str, AfterValidator(check_attribute_name)] | None = None
    """If given, the values are those of this foreign XML attribute."""


class _Sidenote(Value):
    """Every field that a note can have. Each place in a file allows some of them."""

    name: str | None = None
    label: str | None = None
    description: str | None = None
    direction: Direction = "directed"
    parents: tuple[str, ...] | None = None
    viz: Viz | None = None
    foreign: Foreign | None = None
    locator: str | None = None
    containment_enforced: bool = True
    unique_edge_ids: bool = True
    never_alive: bool = False
    meta: TextMap = EMPTY
    settings: TextMap = EMPTY
    declarations: tuple[Attribute, ...] = ()
    attributes: Attributes = EMPTY
    document_attributes: Attributes = EMPTY
    columns: tuple[ColumnNote, ...] = ()
    type: ValueType | None = None
    encoding: Literal["json"] | None = None
    options: tuple[AnyValue, ...] | None = None
    unchecked_options: tuple[AnyValue, ...] | None = None
    default_lifetime: Lifetime = ALWAYS


def write_sidenote(fields: Mapping[str, Any]) -> str:
    """The fields that are not at their defaults, as JSON."""
    data = construct_unchecked(_Sidenote, **fields).model_dump(mode="json", exclude_defaults=True)
    return json.dumps(data, ensure_ascii=False, separators=(",", ":"), sort_keys=True)


def read_sidenote(text: str, allowed: Container[str]) -> dict[str, Any]:
    """The fields that a text gives, or a `ValueError` that says what is wrong with it."""
    try:
        note = _Sidenote.model_validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        raise ValueError(": ".join([*map(str, first["loc"][:1]), first["msg"]])) from None
    for name in sorted(note.model_fields_set):
        if name not in allowed:
            raise ValueError(f"{name} does not belong here")
    return {name: note.__dict__[name] for name in note.model_fields_set if note.__dict__[name] is not None}
