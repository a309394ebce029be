"""GEXF's viz elements."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote
from temporal_models.formats.gexf.spells import TIME_ATTRIBUTES, Spells
from temporal_models.model.base import construct_unchecked, defaults_of, unchecked_constructor
from temporal_models.model.viz import Color, Position, Viz, VizChange
from temporal_models.rules.bounds import UNSTATED
from temporal_models.xml.lexical import read_attribute
from temporal_models.xml.records import Record
from temporal_models.xml.structure import lost_names

_TAGS: Final = frozenset({"color", "position", "size", "thickness", "shape"})
_CHANNELS: Final = frozenset("rgb")
_NO_LOOK: Final = defaults_of(Viz)
_make_viz: Final = unchecked_constructor(Viz)
_HEX: Final = re.compile("#?([0-9a-fA-F]{3}|[0-9a-fA-F]{6})")


class VizReader:
    """Checks the viz elements of nodes and edges and, if it `builds`, makes their look."""

    def __init__(self, findings: Findings, spells: Spells, *, builds: bool) -> None:
        self._findings = findings
        self._spells = spells
        self._builds = builds

    def read(self, parts: Sequence[Record], spells: Mapping[Record, Sequence[Record]] | None) -> Viz | None:
        """From those `parts` that are viz elements. `spells` has the spells inside each, which GEXF 1.2 allows."""
        constant: dict[str, Any] = {}
        changes = []
        for record in parts:
            if record.shape.tag not in _TAGS:
                continue
            fields = self._fields(record)
            stated = UNSTATED
            if spells or not TIME_ATTRIBUTES.isdisjoint(record.form.names):
                stated = self._spells.of_element(record, spells.get(record, ()) if spells else ())
            if fields and stated is not UNSTATED:
                changes.append(construct_unchecked(VizChange, lifetime=stated.lifetime, **fields))
            elif fields:
                if record.shape.tag in constant:
                    self._findings.add("competing-data", f"{record.describe()} is given twice; the last wins", record)
                constant |= fields
        if not self._builds or not (constant or changes):
            return None
        return _make_viz(_NO_LOOK | constant | {"changes": tuple(changes)})

    def _fields(self, record: Record) -> dict[str, Any]:
        tag, attributes = record.shape.tag, record.attributes
        value: object
        if tag == "shape":
            return {"shape": attributes["value"], "uri": attributes.get("uri")} if "value" in attributes else {}
        if tag == "color":
            value = self._color(record)
        elif tag == "position":
            x, y, z = (
                read_attribute(record, "x", self._findings),
                read_attribute(record, "y", self._findings),
                read_attribute(record, "z", self._findings),
            )
            value = None if x is None or y is None else Position(x, y, z or 0.0)
        else:
            value = read_attribute(record, "value", self._findings)
        return {} if value is None else {tag: value}

    def _color(self, record: Record) -> Color | None:
        attributes, findings = record.attributes, self._findings
        channels = [
            read_attribute(record, "r", findings),
            read_attribute(record, "g", findings),
            read_attribute(record, "b", findings),
        ]
        alpha = read_attribute(record, "a", findings) if "a" in attributes else None
        if "hex" in attributes:
            from_hex = self._hex(record)
            if from_hex is not None and None not in channels and channels != from_hex:
                self._refuse(record, "hex", "it is not the colour that r, g and b give")
            channels = from_hex if from_hex is not None and None in channels else channels
        elif not (attributes.keys() >= _CHANNELS or lost_names(attributes)):
            missing = next(name for name in "rgb" if name not in attributes)
            message = f"{record.describe()} has neither {quote(missing)} nor hex"
            self._findings.add("missing-attribute", message, record, repair="the element is skipped")
        return (
            None if None in channels else Color(channels[0], channels[1], channels[2], 1.0 if alpha is None else alpha)
        )

    def _hex(self, record: Record) -> list[int] | None:
        match = _HEX.fullmatch(record.attributes["hex"].strip())
        if match is None:
            self._refuse(record, "hex", "it must be like #FF7700")
            return None
        return list(bytes.fromhex(match[1] if len(match[1]) == 6 else "".join(digit * 2 for digit in match[1])))

    def _refuse(self, record: Record, name: str, reason: str) -> None:
        message = f"{record.describe()} has {name}={quote(record.attributes[name])}, but {reason}"
        self._findings.add("bad-value", message, record, repair="it is treated as absent")
