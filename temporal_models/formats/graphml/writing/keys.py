"""The keys of a document: one for each declaration, and ours for what GraphML has no place for."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import Any, Final, NamedTuple, get_args

from temporal_models.export.losses import Losses
from temporal_models.export.sidenotes import write_sidenote
from temporal_models.export.spelling import spell_json, spelling_of
from temporal_models.export.survey import Column
from temporal_models.formats.graphml import extensions
from temporal_models.formats.graphml.dialects import EXTRA_ATTRIBUTES
from temporal_models.formats.graphml.meanings import MEANINGS
from temporal_models.formats.graphml.writing.times import USUAL, TimeWriter
from temporal_models.model.base import construct_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Foreign
from temporal_models.model.value_types import family, in_range
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.lifetime import ALWAYS
from temporal_models.time.overlay import surely_within
from temporal_models.time.values import Markup, Null
from temporal_models.xml.additions import additions_of
from temporal_models.xml.foreign import is_faithful_content, is_foreign_attribute, is_foreign_element
from temporal_models.xml.text import RawXml
from temporal_models_bindings.graphml_time import Default, Graphml, Key, KeyDomain, KeyType

ADDITIONS: Final = additions_of(Graphml, MEANINGS)
_NAMESPACE: Final = Graphml.Meta.namespace
_IN_OUR_NAMESPACES: Final = "graphdrawing.org"
_SAFE_ID: Final = re.compile(r"[A-Za-z0-9_.:-]+")


def native_foreign(foreign: Foreign, dialect: bool) -> tuple[dict[str, str], list[RawXml], Foreign | None]:
    """The attributes and elements that can stand as they are, and the rest, which needs a key of ours.

    With `dialect`, the attributes of yEd and Neo4j stand too, although the schema does not allow them.
    """
    if (left := ADDITIONS.without(foreign)) is None:
        return {}, [], None
    foreign = left
    attributes = {
        name: text
        for name, text in foreign.attributes.items()
        if is_foreign_attribute(name, _IN_OUR_NAMESPACES)
        or (dialect and name != "label" and EXTRA_ATTRIBUTES.fullmatch(name))  # label= is read as the label
    }
    elements_fit = all(is_foreign_element(text, _NAMESPACE, _IN_OUR_NAMESPACES) for text in foreign.elements)
    elements = [RawXml(text) for text in foreign.elements] if elements_fit else []
    others = {name: text for name, text in foreign.attributes.items() if name not in attributes}
    if others or not elements_fit or not (attributes or elements):
        rest = construct_unchecked(
            Foreign, attributes=FrozenMap(others), elements=() if elements_fit else foreign.elements
        )
        return attributes, elements, rest
    return attributes, elements, None


class Writable(NamedTuple):
    """How the values of one attribute are written."""

    key_id: str
    spell: Callable[[Any], str]
    declaration: Attribute


def declare(
    columns: Iterable[Column], times: TimeWriter, dialect: bool, losses: Losses
) -> Iterator[tuple[Column, Key, Writable]]:
    """A key for each attribute, under the source's id where that can be kept."""
    columns = sorted(columns, key=lambda column: get_args(Domain).index(column.declaration.domain))  # as they are read
    given = {column.declaration.id for column in columns}
    fresh = (id for number in count() if (id := f"d{number}") not in given)
    taken = set()
    for number, column in enumerate(columns):
        declaration = column.declaration
        key, note, spelling = _key(column, times, dialect, losses)
        if note:
            key.id = f"{extensions.NOTED_KEY_PREFIX}{number}"
            key.desc = write_sidenote(note | {"description": declaration.description})
        elif (
            (own := declaration.id)
            and own not in taken
            and _SAFE_ID.fullmatch(own)
            and not own.startswith(extensions.PREFIX)
        ):
            key.id = own
        else:
            key.id = next(fresh)
        taken.add(key.id)
        if "yfiles.type" in key.other_attributes and (key.attr_name, key.attr_type) == (key.id, KeyType("string")):
            key.attr_name = key.attr_type = None  # yEd gives only a user's own properties a name and a type
        yield column, key, Writable(key.id, spelling, declaration)


def field_key(domain: Domain, field: str, names_in_use: Iterable[str]) -> Key:
    """Our key for a field such as the label. Other tools see it under that name, unless an attribute has it."""
    id = extensions.field_key(domain, field)
    name = id if field == extensions.NOTE or field in names_in_use else field
    return own_key(id, domain, name)


def own_key(id: str, domain: Domain, name: str) -> Key:
    """A string key that stands for no attribute."""
    return Key(id=id, for_value=KeyDomain(domain), attr_name=name, attr_type=KeyType("string"))


def _key(
    column: Column, times: TimeWriter, dialect: bool, losses: Losses
) -> tuple[Key, dict[str, Any], Callable[[Any], str]]:
    declaration = column.declaration
    values = column.values()
    key_type, note, spelling = _typed(declaration.type, values)
    key = Key(
        id="",
        for_value=KeyDomain("graphml" if declaration.domain == "document" else declaration.domain),
        attr_name=declaration.name,
        attr_type=KeyType(key_type),
        desc=declaration.description,
    )
    if declaration.description == "":  # a reader takes an empty desc for none
        note["description"] = ""
    if not declaration.name:
        key.attr_name, note["name"] = None, ""
    if declaration.options is not None:
        note["unchecked_options" if column.has_unchecked_options(losses) else "options"] = declaration.options
    if declaration.foreign is not None:
        is_text = key_type == "string" and not note  # a reader takes a key with attr.list for text
        dialect = dialect and (is_text or "attr.list" not in declaration.foreign.attributes)
        key.other_attributes, others, rest = native_foreign(declaration.foreign, dialect)
        key.other_element = list(others)
        note |= {} if rest is None else {"foreign": rest}
    inherited = times.state_any(key, declaration.lifetime, ALWAYS, USUAL, column.name)
    limit = declaration.default_lifetime
    is_stated = declaration.default is not None and limit != ALWAYS and surely_within(limit, declaration.lifetime)
    if limit != ALWAYS and not is_stated:
        note["default_lifetime"] = limit
    if declaration.default is not None:
        key.default = Default(content=[spelling(declaration.default)])
        if is_stated:
            times.state_any(key.default, limit, ALWAYS, inherited, column.name)
    return key, note, spelling


def _typed(declared: str, values: list[Any]) -> tuple[str, dict[str, Any], Callable[[Any], str]]:
    """The GraphML type, what the key must note beyond it, and the spelling of values."""
    kind, kinds = family(declared), set(map(type, values))
    spelling = spelling_of(values)
    if Null not in kinds:
        if kind in ("boolean", "double"):
            return declared, {}, spelling
        if kind == "string" and Markup not in kinds:
            return "string", {}, spelling
        if kind == "string" and all(
            is_faithful_content(value, _NAMESPACE) for value in values if type(value) is Markup
        ):
            return "string", {}, _text_or_markup
        for width in ("int", "long")[declared == "long" :] if kind == "long" else ():
            if in_range(min(values, default=0), width) and in_range(max(values, default=0), width):
                return width, {}, spelling
        if kind in extensions.TEXT_TAGS:
            return "string", {"type": declared}, spelling
    return "string", {"type": declared, "encoding": "json"}, spell_json


def _text_or_markup(value: str) -> str:
    return RawXml(value) if type(value) is Markup else value
