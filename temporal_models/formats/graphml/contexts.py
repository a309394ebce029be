"""What a GraphML element hands down to those inside it, and what every kind of element has in common."""

from typing import Any, NamedTuple

from temporal_models.diagnostics.findings import Findings
from temporal_models.formats.graphml.extensions import FIELD_KEYS, take_fields
from temporal_models.formats.graphml.timing import Settings
from temporal_models.rules.scope import Scope
from temporal_models.xml.foreign import kept_foreign
from temporal_models.xml.records import Record, foreign_content

_HREF = "{http://www.w3.org/1999/xlink}href"


class Context(NamedTuple):
    scope: Scope
    settings: Settings
    direction: str = "directed"
    graphs: tuple[str, ...] = ()
    """The nested graph that members belong to, if this is one."""
    parents: tuple[str, ...] = ()
    """The node that holds this graph, if one does."""


def sort_parts(record: Record, parts: list[Record], findings: Findings) -> tuple[list[Record], dict[str, Any]]:
    """An element's data, and the fields that its other parts give: description, locator, foreign XML and ours."""
    data = [part for part in parts if part.shape.tag == "data" and part.attributes["key"] not in FIELD_KEYS]
    fields: dict[str, Any] = {}
    if len(data) < len(parts):
        for part in parts:
            if part.shape.tag == "desc":
                fields["description"] = (
                    f"{fields['description']}\n{part.text}" if "description" in fields else part.text
                )
            elif part.shape.tag == "locator":
                fields["locator"] = part.attributes[_HREF]
                findings.add("external-content", f"{record.describe()} has its content in another file", part)
    if foreign := foreign_content(record, parts):
        fields["foreign"] = kept_foreign(foreign)
    for part in parts if len(data) < len(parts) else ():
        if part.shape.tag == "data" and part.attributes["key"] in FIELD_KEYS:
            take_fields(record, part, fields, findings)
    return data, fields


def split_by_owner(record: Record, parts: list[Record], tag: str) -> dict[Record, list[Record]]:
    """The parts of an element, and apart from them those of each port or endpoint in it, in document order."""
    owned: dict[Record, list[Record]] = {record: []}
    for part in parts:
        if part.shape.tag == tag:
            owned[part] = []
        else:
            owned.get(part.parent, owned[record]).append(part)
    return owned
