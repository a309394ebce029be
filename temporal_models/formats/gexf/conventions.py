"""What we write so that a GEXF file keeps what the format has no field for, and how that is read back.

Most of it is JSON in the root's `variant`, which other readers ignore.
"""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import count
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.options import ReadOptions
from temporal_models.export.sidenotes import ColumnNote, read_sidenote, write_sidenote
from temporal_models.export.spelling import spell
from temporal_models.formats.gexf.names import UNNAMED_EDGE_PREFIX
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import construct_unchecked, replace_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Foreign, Node
from temporal_models.model.value_types import check_content, family
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import ALWAYS, NEVER, Lifetime
from temporal_models.time.points import Timeline
from temporal_models.time.values import NULL, Markup

VARIANT_PREFIX: Final = "temporal-models "
GRAPH_FIELDS: Final = ("label", "description", "containment_enforced", "unique_edge_ids")
"""The fields of a graph that the variant holds as they are."""
_VALUE_FIELDS: Final = ("attributes", "document_attributes", "declarations")
_NOTED: Final = (*GRAPH_FIELDS, *_VALUE_FIELDS, "never_alive", "meta", "foreign", "columns")

_OF_A_WEIGHT: Final = {"domain": "edge", "lifetime": ALWAYS, "default_lifetime": ALWAYS}
_PARALLEL_KIND: Final = re.compile(r"tm\.parallel\.[0-9]+(?:\.(.*))?", re.DOTALL)
_LABEL_TYPES: Final = (str, int, float, Decimal)


def write_variant(fields: Mapping[str, Any]) -> str | None:
    """The root's `variant`, or `None` if there is nothing to note."""
    text = write_sidenote(fields)
    return None if text == "{}" else VARIANT_PREFIX + text


class Variant:
    """The notes in a root's `variant`, and their effect on what is read. Another tool's variant has none."""

    def __init__(self, text: str, findings: Findings, where: Located) -> None:
        self._findings = findings
        self._where = where
        self._noted: dict[str, Any] = {}
        if text.startswith(VARIANT_PREFIX):
            try:
                noted = read_sidenote(text.removeprefix(VARIANT_PREFIX), _NOTED)
                _check_values(noted)
                self._noted = noted
            except ValueError as error:
                self._refuse(str(error))
        self.meta: Mapping[str, str] = self._noted.pop("meta", {})
        self.shares_edge_ids = not self._noted.get("unique_edge_ids", True)
        columns: Sequence[ColumnNote] = self._noted.pop("columns", ())
        weights = (note.declaration for note in columns if note.on_edge and note.declaration)
        self.weight = next((replace_unchecked(each, **_OF_A_WEIGHT) for each in weights), None)
        """The declaration of `weight=`, if it is more than a double."""
        self._columns = {(note.domain, note.name): note for note in columns if not note.on_edge}
        self._labels = {each.domain: each for each in columns if each.own_labels is not None}
        self._own_labels = {(domain, at) for domain, note in self._labels.items() for at in note.own_labels or ()}
        self._xml_attributes = {(each.domain, each.name): each.xml_attribute for each in columns if each.xml_attribute}
        self._counts = {"node": count(), "edge": count()}
        self.amends = bool(self._labels or self._xml_attributes)
        """Whether nodes and edges must pass through `amend`."""

    def own_declaration(self, read: Attribute) -> tuple[Attribute, bool]:
        """A declaration as its note corrects it, and whether its values may be XML.

        If the file's type has been changed since it was written, the note is out of date and the file stands.
        """
        note = self._columns.get((read.domain, read.name))
        if note is None or (own := note.declaration) is None:
            return read, False
        is_weight = read.type == "double" and family(own.type) in ("long", "bigdecimal")
        if not is_weight and family(own.type) != family(read.type):
            return read, False
        kept = {name: read.__dict__[name] for name in ("domain", "lifetime", "default_lifetime", "id", "dynamic")}
        return replace_unchecked(own, **kept, type=own.type if is_weight else read.type), note.markup

    def amend(self, element: Any) -> Any:
        """A node or an edge without a label that was copied from an attribute, and with its foreign attributes."""
        domain: Domain = "node" if isinstance(element, Node) else "edge"
        note, is_own = self._labels.get(domain), (domain, next(self._counts[domain])) in self._own_labels
        if note and not is_own and element.label is not None and element.label == label_from(element, note.name):
            element = replace_unchecked(element, label=None)
        moved = {name: own for name in element.attributes if (own := self._xml_attributes.get((domain, name)))}
        if not moved:
            return element
        foreign = element.foreign or construct_unchecked(Foreign)
        texts = {own: spell(element.attributes[name].values()[0]) for name, own in moved.items()}
        return replace_unchecked(
            element,
            attributes=frozen_attributes(
                {name: each for name, each in element.attributes.items() if name not in moved}
            ),
            foreign=replace_unchecked(foreign, attributes=FrozenMap({**foreign.attributes, **texts})),
        )

    def check_timeline(self, timeline: Timeline | None) -> None:
        """Set the noted values aside if their times are of another kind than the document's."""
        noted = self._noted
        timed = [*noted.get("attributes", {}).values(), *noted.get("document_attributes", {}).values()]
        timed += [when for each in noted.get("declarations", ()) for when in (each.lifetime, each.default_lifetime)]
        if timeline is not None and any(each.timeline not in (None, timeline) for each in timed):
            self._refuse(f"its times are not {timeline}, as the graph's are")
            self._noted = {name: value for name, value in noted.items() if name not in _VALUE_FIELDS}

    def complete(self, fields: dict[str, Any]) -> dict[str, Any]:
        """The fields of a graph as it was read, with those that are noted."""
        noted = dict(self._noted)
        given = {(each.domain, each.name): each for each in noted.pop("declarations", ())}
        read = {(each.domain, each.name): each for each in fields["declarations"]}
        for key in given.keys() & read.keys():  # older files note options in this way
            if read[key].options is None:
                read[key] = replace_unchecked(read[key], options=given[key].options)
        if noted.pop("never_alive", False) and not any(node.lifetime for node in fields["nodes"].values()):
            noted["lifetime"] = NEVER
        lifetime = noted.get("lifetime", fields["lifetime"])
        values = {name: _during(lifetime, each) for name, each in noted.get("attributes", {}).items()}
        declarations = (each for key, each in read.items() if key not in self._xml_attributes)
        return {
            **fields,
            **noted,
            "attributes": frozen_attributes(values),
            "declarations": (*declarations, *filter(is_noted, given.values())),
            "containment_enforced": fields["containment_enforced"] and noted.get("containment_enforced", True),
        }

    def _refuse(self, reason: str) -> None:
        message, hint = f"the JSON in the root's variant cannot be read: {reason}", "correct it, or remove the variant"
        self._findings.add("bad-value", message, self._where, hint=hint, repair="it is treated as absent")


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


def _during(lifetime: Lifetime, history: History[Any]) -> History[Any]:
    if history.timeline is None and len(history) == 1:
        return from_entries(((lifetime, history.values()[0]),))
    return history.within(lifetime)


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
