"""What we write so that a GEXF file keeps what the format has no field for, and how that is read back.

Most of it is JSON in the root's `variant`, which other readers ignore.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.options import ReadOptions
from temporal_models.export.sidenotes import ColumnNote, read_sidenote, write_sidenote
from temporal_models.export.spelling import spell
from temporal_models.formats.gexf.names import UNNAMED_EDGE_PREFIX
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import construct_unchecked, replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Foreign
from temporal_models.model.markup import check_content
from temporal_models.model.value_types import conform, family
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import NEVER, Lifetime
from temporal_models.time.overlay import overlay
from temporal_models.time.values import NULL, Markup

VARIANT_PREFIX: Final = "temporal-models "
GRAPH_FIELDS: Final = ("label", "description", "containment_enforced", "unique_edge_ids")
"""The fields of a graph that the variant holds as they are."""
_VALUE_FIELDS: Final = ("attributes", "document_attributes", "declarations")
_NOTED: Final = (*GRAPH_FIELDS, *_VALUE_FIELDS, "never_alive", "meta", "foreign", "columns")

_PARALLEL_KIND: Final = re.compile(r"tm\.parallel\.[0-9]+(?:\.(.*))?", re.DOTALL)
_LABEL_TYPES: Final = (str, int, float, Decimal)


def write_variant(fields: Mapping[str, Any]) -> str | None:
    """The root's `variant`, or `None` if there is nothing to note."""
    text = write_sidenote(fields)
    return None if text == "{}" else VARIANT_PREFIX + text


def read_variant(variant: str, findings: Findings, where: Located) -> dict[str, Any]:
    """The notes in the root's `variant`, if it is ours."""
    if not variant.startswith(VARIANT_PREFIX):
        return {}
    try:
        noted = read_sidenote(variant.removeprefix(VARIANT_PREFIX), _NOTED)
        _check_values(noted)
    except ValueError as error:
        message, hint = f"the JSON in the root's variant cannot be read: {error}", "correct it, or remove the variant"
        findings.add("bad-value", message, where, hint=hint, repair="it is treated as absent")
        return {}
    return noted


def _check_values(noted: Mapping[str, Any]) -> None:
    """Raise a `ValueError` if a noted value or default does not fit its noted declaration."""
    from temporal_models.rules.assembly import assemble

    fields = {name: noted[name] for name in _VALUE_FIELDS if name in noted}
    fields["declarations"] = (
        *filter(is_noted, fields.get("declarations", ())),
        *(note.declaration for note in noted.get("columns", ()) if note.declaration),
    )
    findings = Findings(ReadOptions(severity={"not-an-option": "ignore"}))
    assemble(findings, **fields)
    if findings.error_count:
        raise ValueError(findings.report().errors[0].message)


def with_noted(fields: dict[str, Any], noted: dict[str, Any]) -> dict[str, Any]:
    """The fields of a graph as it was read, completed by the notes in the variant."""
    if not noted:
        return fields
    noted = dict(noted)
    given = {(each.domain, each.name): each for each in noted.pop("declarations", ())}
    read = {(each.domain, each.name): each for each in fields["declarations"]}
    for key in given.keys() & read.keys():  # older files note options in this way
        if read[key].options is None:
            read[key] = replace_unchecked(read[key], options=given[key].options)
    members = {"node": list(fields["nodes"].values()), "edge": list(fields["edges"])}
    for note in noted.pop("columns", ()):
        if (key := (note.domain, note.name)) in read:
            read[key] = _restore_column(note, read[key], members[note.domain])
    if noted.pop("never_alive", False) and not any(node.lifetime for node in members["node"]):
        noted["lifetime"] = NEVER
    lifetime = noted.get("lifetime", fields["lifetime"])
    if "attributes" in noted:
        noted["attributes"] = frozen_attributes({name: _during(lifetime, h) for name, h in noted["attributes"].items()})
    return {
        **fields,
        **noted,
        "nodes": FrozenMap({node.id: node for node in members["node"]}),
        "edges": tuple(members["edge"]),
        "declarations": (*filter(None, read.values()), *filter(is_noted, given.values())),
        "containment_enforced": fields["containment_enforced"] and noted.get("containment_enforced", True),
    }


def _during(lifetime: Lifetime, history: History[Any]) -> History[Any]:
    if history.timeline is None and len(history) == 1:
        return from_entries(((lifetime, history.values()[0]),))
    return history.within(lifetime)


def _restore_column(note: ColumnNote, read: Attribute, elements: list[Any]) -> Attribute | None:
    """Undo in `elements` what the note describes, and give the attribute's own declaration, if it is one."""
    if note.xml_attribute is not None:
        _restore_xml_attribute(note.name, note.xml_attribute, elements)
        return None
    if note.declaration is not None:
        read = _restore_declaration(note.declaration, note.markup, read, elements)
    if note.own_labels is not None:
        own = set(note.own_labels)
        for index, element in enumerate(elements):
            if index not in own and element.label == label_from(element, read.name):
                elements[index] = replace_unchecked(element, label=None)
    return read


def _restore_xml_attribute(column: str, name: str, elements: list[Any]) -> None:
    for index, element in enumerate(elements):
        if column in element.attributes:
            attributes = dict(element.attributes)
            foreign = element.foreign or construct_unchecked(Foreign)
            text = spell(attributes.pop(column).values()[0])
            foreign = replace_unchecked(foreign, attributes=FrozenMap({**foreign.attributes, name: text}))
            elements[index] = replace_unchecked(element, attributes=frozen_attributes(attributes), foreign=foreign)


def _restore_declaration(own: Attribute, markup: bool, read: Attribute, elements: list[Any]) -> Attribute:
    """If the file has been edited so that its values no longer fit the note, its own declaration stands."""
    convert: Callable[[Any], Any] | None = markup_or_text if markup and family(read.type) == "string" else None
    if family(own.type) != family(read.type):
        if read.type != "double":
            return read
        convert = lambda number: from_double(number, own.type)  # noqa: E731
    if convert is None and own.default is None and own.name == read.name:
        return _own_declaration(own, read)
    try:
        elements[:] = [_with_own_values(element, read, own, convert) for element in elements]
    except ValueError:
        return read
    return _own_declaration(own, read)


def _own_declaration(own: Attribute, read: Attribute) -> Attribute:
    return replace_unchecked(own, id=read.id, dynamic=read.dynamic, lifetime=read.lifetime)


def _with_own_values(element: Any, read: Attribute, own: Attribute, convert: Callable[[Any], Any] | None) -> Any:
    attributes = element.attributes
    written = attributes[read.name].items() if read.name in attributes else ()
    entries = written if convert is None else tuple([(lifetime, convert(value)) for lifetime, value in written])
    if own.default is not None and element.lifetime and not (entries and entries[0][0] == element.lifetime):
        entries = overlay([(element.lifetime & read.lifetime, own.default), *entries])
    if own.name != read.name:
        if own.name in attributes:
            raise ValueError("the name is taken")
        attributes = {name: history for name, history in attributes.items() if name != read.name}
    elif entries is written:
        return element
    return replace_unchecked(element, attributes=frozen_attributes({**attributes, own.name: from_entries(entries)}))


def from_double(number: float, type_name: str) -> Any:
    """A weight in its own type, or a `ValueError`. Gephi takes only a double as a weight."""
    exact = Decimal(repr(number))
    if not exact.is_finite():
        raise ValueError("it is not finite")
    return conform(int(number) if family(type_name) == "long" and number.is_integer() else exact, type_name)


def markup_or_text(text: str) -> str:
    """A value of an attribute that is noted as holding XML. Whatever is not XML stays text."""
    try:
        return Markup(check_content(text)) if "<" in text else text
    except ValueError:
        return text


def label_from(element: Any, name: str) -> str | None:
    """The label that an attribute gives an element, if it has just one value."""
    values: Sequence[Any] = element.attributes[name].values() if name in element.attributes else ()
    values = [value for value in values if value is not NULL]
    return spell(values[0]) if len(values) == 1 and type(values[0]) in _LABEL_TYPES else None


def is_noted(declaration: Attribute) -> bool:
    """Whether a declaration is for a kind of element that has no attributes in GEXF."""
    return declaration.domain not in ("node", "edge")


def unnamed_id(index: int) -> str:
    """The id that is written for an edge that has none."""
    return f"{UNNAMED_EDGE_PREFIX}{index}"


def parallel_kind(kind: str | None, number: int) -> str:
    """A kind that tells an edge from earlier ones with the same ends and kind."""
    return f"tm.parallel.{number}" if kind is None else f"tm.parallel.{number}.{kind}"


def own_kind(written: str) -> str | None:
    """The inverse of `parallel_kind`."""
    match = _PARALLEL_KIND.fullmatch(written)
    return written if match is None else match[1]
