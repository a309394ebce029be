"""The values of one GEXF node or edge."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, Final

from temporal_models.diagnostics.text import quote
from temporal_models.formats.gexf.declarations import Declarations
from temporal_models.formats.gexf.spells import Spells
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import replace_unchecked
from temporal_models.rules.containment import Containment
from temporal_models.rules.keys import Key, Keys, StatedValue, order_values
from temporal_models.rules.passes import Pass
from temporal_models.rules.scope import Scope
from temporal_models.rules.stated import UNSTATED, Stated
from temporal_models.time.cuts import NO_END, NO_START
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of
from temporal_models.xml.lexical import parser_for
from temporal_models.xml.records import Record

_TRIPLE: Final = r"\(([^,()]+),([^,()]+),([^,()]+)\)"
_PYTHON_TRIPLES: Final = re.compile(rf"\[{_TRIPLE}(?:, *{_TRIPLE})*+\]")

Values = dict[Key, list[StatedValue]]


class Attvalues:
    def __init__(self, reading: Pass, declarations: Declarations, spells: Spells, containment: Containment) -> None:
        self._findings = reading.findings
        self._builds = reading.builds
        self._declarations = declarations
        self._spells = spells
        self._containment = containment
        self.parse_weight = parser_for("double", self._findings, "weight")

    def read(self, keys: Keys, records: Sequence[Record], owner: Scope) -> Values:
        """The values that an element states, by key, each checked on its own."""
        values: Values = {}
        above = (owner,)
        by_id, unproven, spells, fits = keys.by_id, self._declarations.unproven, self._spells, Containment.fits
        for record in records:
            attributes = record.attributes
            key = by_id.get(attributes["for"]) or self._declarations.stray(keys.domain, attributes["for"], record)
            value = key.parse(attributes["value"], record)
            if len(attributes) == 2:
                stated, is_change = UNSTATED, False
            else:
                reports = spells.static_reports
                stated = spells.stated(record)
                if key in unproven:
                    self._make_dynamic(key, record, spells.static_reports > reports)
                if stated.faulty and stated.lifetime is ALWAYS and "timestamp" in attributes:
                    continue  # without its only time, it would override every other value
                if not (fits(stated, above) and key.is_plain):
                    self._containment.report_violation(stated, record, (owner, key.scope), "value-clipped")
                is_change = _has_start_only(stated)
            if value is None:
                continue
            if key in values:
                values[key].append((stated, value, record, is_change))
            else:
                values[key] = [(stated, value, record, is_change)]
        return values

    def add_weight(self, values: Values, edge: Record) -> None:
        """`weight=` serves only an edge that has no value of the dynamic weight."""
        text = edge.attributes["weight"]
        stated: list[StatedValue] = []
        if _PYTHON_TRIPLES.fullmatch(text):
            self._findings.add("dialect-dynamic-weight", f"{edge.describe()} has weight={quote(text)}", edge)
            for value, start, end in re.findall(_TRIPLE, text):
                when = self._spells.of_texts(start.strip(" '"), end.strip(" '"), edge)
                stated.append((when, self.parse_weight(value, edge), edge, _has_start_only(when)))
        else:
            stated.append((UNSTATED, self.parse_weight(text, edge), edge, False))
        if self._declarations.dynamic_weight not in values:
            for when, number, where, is_change in stated:
                if number is not None:
                    key, value = self._declarations.xml_weight(number, edge)
                    values.setdefault(key, []).append((when, value, where, is_change))

    def lone_weight(self, text: str, edge: Record, lifetime: Lifetime) -> Mapping[str, History[Any]] | None:
        """The attributes of an edge that has `weight=` and no other value or default."""
        number = self.parse_weight(text, edge)
        if number is None:
            return None
        key = self._declarations.float_weight
        if key is None:
            key, number = self._declarations.xml_weight(number, edge)
        if not self._builds:
            return None
        if not key.is_plain:
            lifetime &= key.declaration.lifetime
        return FrozenMap({key.name: from_entries(((lifetime, number),))}) if key.is_plain or cuts_of(lifetime) else None

    def histories(
        self, keys: Keys, values: Values, owner: Scope, *, defaults: bool = True
    ) -> Mapping[str, History[Any]]:
        """Note values that compete and, if the graph is being built, settle each attribute's history."""
        histories = {}
        lifetime = owner.lifetime
        for key, stated in values.items():
            if len(stated) == 1 and stated[0][0] is UNSTATED and key.is_plain:
                if self._builds:
                    histories[key.name] = from_entries(((lifetime, stated[0][1]),))
                continue
            entries = order_values(stated, lifetime, self._findings, self._spells.bounds.is_endpoint)
            if self._builds:
                declaration = key.declaration if defaults else replace_unchecked(key.declaration, default=None)
                histories[key.name] = keys.settled(entries, declaration, lifetime)
        if not self._builds:
            return histories
        return keys.completed(histories, lifetime) if defaults else frozen_attributes(histories)

    def _make_dynamic(self, key: Key, record: Record, is_reported: bool) -> None:
        subject = f"{record.describe()} has a time"
        if self._declarations.unproven.pop(key) is None:
            self._findings.add("dialect-omitted-setting", f"{subject}, and its attribute states no mode", record)
        elif not is_reported:
            message = f'{subject}, but the attribute {quote(key.name)} has mode="static"'
            self._findings.add("time-in-static", message, record, repair="the attribute is read as dynamic")
        key.declaration = replace_unchecked(key.declaration, dynamic=True)


def _has_start_only(stated: Stated) -> bool:
    return len(stated.cuts) == 2 and stated.cuts[1] is NO_END and stated.cuts[0] is not NO_START
