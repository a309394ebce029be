"""The keys of a document: one for each declaration, and ours for the fields that GraphML lacks."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import Any, Final, NamedTuple, get_args

from temporal_models.export.losses import Losses
from temporal_models.export.sidenotes import write_sidenote
from temporal_models.export.spelling import spell_json, spelling_of
from temporal_models.export.survey import Column
from temporal_models.export.times import is_within
from temporal_models.formats.graphml import extensions
from temporal_models.formats.graphml.writing.foreign import is_faithful_markup, native_foreign
from temporal_models.formats.graphml.writing.times import USUAL, Times
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.value_types import family, in_range
from temporal_models.time.lifetime import ALWAYS
from temporal_models.time.values import Markup, Null
from temporal_models.xml.text import RawXml
from temporal_models_bindings.graphml_time import Default, Key, KeyDomain, KeyType

_PLAIN_ID: Final = re.compile(r"[A-Za-z0-9_.:-]+")


class Writable(NamedTuple):
    """How the values of one attribute are written."""

    key_id: str
    spell: Callable[[Any], str]
    declaration: Attribute


def declare(columns: Iterable[Column], times: Times, losses: Losses) -> Iterator[tuple[Column, Key, Writable]]:
    columns = sorted(columns, key=lambda column: get_args(Domain).index(column.declaration.domain))  # as they are read
    given = {column.declaration.id for column in columns}
    fresh = (id for number in count() if (id := f"d{number}") not in given)
    taken = set()
    for number, column in enumerate(columns):
        declaration = column.declaration
        key, note, spelling = _key(column, times, losses)
        if note:
            key.id = f"{extensions.NOTED_KEY_PREFIX}{number}"
            key.desc = write_sidenote(note | {"description": declaration.description})
        elif (
            (own := declaration.id)
            and own not in taken
            and _PLAIN_ID.fullmatch(own)
            and not own.startswith(extensions.PREFIX)
        ):
            key.id = own
        else:
            key.id = next(fresh)
        taken.add(key.id)
        yield column, key, Writable(key.id, spelling, declaration)


def field_key(domain: Domain, field: str, names_in_use: Iterable[str]) -> Key:
    id = extensions.field_key(domain, field)
    name = id if field == extensions.NOTE or field in names_in_use else field
    return own_key(id, domain, name)


def own_key(id: str, domain: Domain, name: str) -> Key:
    return Key(id=id, for_value=KeyDomain(domain), attr_name=name, attr_type=KeyType("string"))


def _key(column: Column, times: Times, losses: Losses) -> tuple[Key, dict[str, Any], Callable[[Any], str]]:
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
        key.other_attributes, others, rest = native_foreign(declaration.foreign)
        key.other_element = list(others)
        note |= {} if rest is None else {"foreign": rest}
    inherited = times.state_any(key, declaration.lifetime, ALWAYS, USUAL, column.name)
    limit = declaration.default_lifetime
    is_stated = declaration.default is not None and limit != ALWAYS and is_within(limit, declaration.lifetime)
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
        if kind == "string" and all(is_faithful_markup(value) for value in values if type(value) is Markup):
            return "string", {}, _text_or_markup
        for width in ("int", "long")[declared == "long" :] if kind == "long" else ():
            if in_range(min(values, default=0), width) and in_range(max(values, default=0), width):
                return width, {}, spelling
        if kind in extensions.TEXT_TAGS:
            return "string", {"type": declared}, spelling
    return "string", {"type": declared, "encoding": "json"}, spell_json


def _text_or_markup(value: str) -> str:
    return RawXml(value) if type(value) is Markup else value
