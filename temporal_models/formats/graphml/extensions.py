"""What we write so that plain GraphML keeps what the format has no field for, and how that is read back.

All of it hangs on key ids that start with `tm.`, so other readers see ordinary string attributes.
The labels that yEd draws are read here too, since the writer has to know which labels a reader finds by itself.
"""

import json
from collections.abc import Iterable, Mapping
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.text import quote
from temporal_models.export.sidenotes import read_sidenote
from temporal_models.model.base import replace_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Edge, Foreign, Node
from temporal_models.model.value_types import conform, family
from temporal_models.model.viz import check_viz
from temporal_models.rules.keys import Options, Parse, with_options
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.values import Markup, from_json
from temporal_models.time.work import spend
from temporal_models.xml.records import Record

PREFIX: Final = "tm."
NOTED_KEY_PREFIX: Final = "tm.key."
"""The `desc` of such a key is JSON, with the parts of the declaration that GraphML cannot say."""
SHARED_IDS_KEY: Final = "tm.shared.ids"
"""It has no data. Declaring it says that edge ids need not be unique, and that repeats are written `tm.shared.…`."""

TEXT_FIELDS: Final[Mapping[Domain, tuple[str, ...]]] = {
    "graph": ("label",),
    "node": ("label",),
    "edge": ("label", "kind"),
}
"""Each has a key of its own, so that other tools show it."""
NOTED_FIELDS: Final[Mapping[Domain, tuple[str, ...]]] = {
    "graph": ("foreign", "locator", "meta", "settings", "containment_enforced"),
    "node": ("foreign", "locator", "parents", "viz"),
    "edge": ("foreign", "direction", "viz"),
    "port": ("foreign",),
    "hyperedge": ("foreign",),
    "endpoint": ("foreign",),
}
"""These share the key `tm.<domain>.fields`, whose values are JSON."""
NOTE: Final = "fields"
TEXT_TAGS: Final = {"long": "integer", "bigdecimal": "decimal", "date": "date", "time": "time", "datetime": "datetime"}
"""The families of types whose values are written as plain text under a string key."""

_DRAWINGS: Final = {"node": "nodegraphics", "edge": "edgegraphics"}
_YED: Final = "{http://www.yworks.com/xml/graphml}"
_OF_KEYS: Final = (
    "name",
    "type",
    "encoding",
    "options",
    "unchecked_options",
    "description",
    "foreign",
    "default_lifetime",
)


def field_key(domain: Domain, field: str) -> str:
    return f"{PREFIX}{domain}.{field}"


FIELD_KEYS: Final[Mapping[str, tuple[Domain, str]]] = {
    field_key(domain, field): (domain, field)
    for domain in NOTED_FIELDS
    for field in (*TEXT_FIELDS.get(domain, ()), NOTE)
}


def take_fields(owner: Record, data: Record, fields: dict[str, Any], findings: Findings) -> None:
    """Add the fields that an element's data for one of `FIELD_KEYS` gives."""
    domain, field = FIELD_KEYS[data.attributes["key"]]
    if domain != owner.shape.tag:
        message = f"the key {quote(data.attributes['key'])} is for {domain}s, not for {owner.describe()}"
        findings.add("wrong-key-domain", message, data, repair="the value is skipped")
        return
    try:
        noted: dict[str, Any] = read_sidenote(data.text, NOTED_FIELDS[domain]) if field == NOTE else {field: data.text}
        check_viz(noted.get("viz"), "node" if domain == "node" else "edge")
    except ValueError as error:
        _refuse(data, error, findings)
        return
    if "foreign" in noted:
        noted["foreign"] = _united(fields.get("foreign"), noted["foreign"])
    fields |= noted


def noted_key(declaration: Attribute, parse: Parse, key: Record, findings: Findings) -> tuple[Attribute, Parse]:
    """A declaration with what its description notes, and the parser of its values."""
    try:
        fields = read_sidenote(declaration.description or "{}", _OF_KEYS)
    except ValueError as error:
        _refuse(key, error, findings)
        return declaration, parse
    is_json = fields.pop("encoding", None) == "json"
    unchecked = fields.pop("unchecked_options", None)
    if "foreign" in fields:
        fields["foreign"] = _united(declaration.foreign, fields["foreign"])
    declaration = replace_unchecked(declaration, **{"description": None, **fields})
    if "type" in fields:
        parse = _parser(declaration.type, is_json, findings)
    if declaration.options is not None:
        parse = with_options(parse, Options(declaration.name, declaration.options), findings)
    return declaration if unchecked is None else replace_unchecked(declaration, options=unchecked), parse


def _parser(type_name: str, is_json: bool, findings: Findings) -> Parse:
    tag = TEXT_TAGS.get(family(type_name))

    def parse(text: str, where: Located) -> Any:
        try:
            data = json.loads(text) if is_json else {"type": tag, "value": text.strip()} if tag else text
            return conform(from_json(data), type_name)
        except (ValueError, ArithmeticError, RecursionError) as error:
            message = f"{where.place().element} is {quote(text)}, which is not a valid {type_name}: {error}"
            findings.add("bad-value", message, where, repair="it is treated as absent")
            return None

    return parse


def _united(written: Foreign | None, noted: Foreign) -> Foreign:
    if written is None:
        return noted
    attributes = {**written.attributes, **noted.attributes}
    return replace_unchecked(written, attributes=FrozenMap(attributes), elements=written.elements + noted.elements)


def _refuse(record: Record, error: ValueError, findings: Findings) -> None:
    message = f"the JSON in {record.describe()} cannot be read: {error}"
    hint = 'key ids that start with "tm." are reserved; correct the JSON, or rename the key'
    findings.add("bad-value", message, record, hint=hint, repair="it is treated as absent")


def drawing_names(declarations: Iterable[Attribute], domain: Domain) -> list[str]:
    """The attributes in which yEd keeps the drawing of a node or an edge."""
    foreign = ((each.name, each.foreign) for each in declarations if each.domain == domain and domain in _DRAWINGS)
    return [name for name, xml in foreign if xml and xml.attributes.get("yfiles.type") == _DRAWINGS[domain]]


def drawn_label(element: Node | Edge, names: Iterable[str]) -> str | None:
    """The first label with any text in an element's drawing. It is the label unless our key for labels is declared."""
    from xml.etree import ElementTree

    drawings = (value for name in names if name in element.attributes for value in element.attributes[name].values())
    for drawing in drawings:
        if type(drawing) is not Markup:
            continue
        spend(len(drawing) // 32)  # one long default can be the drawing of every element
        try:
            root = ElementTree.fromstring(f"<data>{drawing}</data>")  # inside an element there can be no DTD
        except (ElementTree.ParseError, UnicodeEncodeError):
            continue
        if (looks := root.find(f"*/{_YED}Realizers")) is not None:  # a group has one look when open and one when closed
            root = next((look for at, look in enumerate(looks) if str(at) == looks.get("active")), root)
        for each in root.iter():
            if each.tag in (f"{_YED}NodeLabel", f"{_YED}EdgeLabel") and (each.text or "").strip():
                return each.text
    return None


def with_drawn_label(drawings: Mapping[Domain, list[str]], element: Any) -> Any:
    """A node or an edge that has no label, with the one that yEd draws. `drawings` names the attributes."""
    names = drawings.get("node" if isinstance(element, Node) else "edge", ())
    label = drawn_label(element, names) if element.label is None else None
    return element if label is None else replace_unchecked(element, label=label)
