"""Reading single attributes of one element, and saying what is wrong with them."""

from collections.abc import Mapping
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.text import quote
from temporal_models.formats.graphml.timing.notation import Notation, Point
from temporal_models.time.durations import Duration, Length
from temporal_models.time.errors import PatternError, TimeError
from temporal_models.time.points import Timeline
from temporal_models.xml.grammar import type_rule
from temporal_models.xml.lexical import read_simple
from temporal_models.xml.simple_types import SimpleType
from temporal_models.xml.structure import lost_names
from temporal_models_bindings.graphml_time import Graphml

_INFINITIES: Final = {sign + word: -1 if sign == "-" else 1 for sign in ("", "+", "-") for word in ("inf", "infinity")}


def simple_type_of(name: str) -> SimpleType:
    """That of a time attribute, which the schema gives to every element alike."""
    return type_rule(Graphml).attributes[name].simple_type or SimpleType({"base": "string"})


class TimedElement:
    """The time attributes of one element. A method that returns `None` for a text has reported why."""

    def __init__(
        self,
        attributes: Mapping[str, str],
        notation: Notation,
        timeline: Timeline | None,
        findings: Findings,
        where: Located,
    ) -> None:
        self.attributes = attributes
        self.notation = notation
        self.timeline = timeline
        """The document's, which the first good time sets."""
        self.findings = findings
        self.where = where
        self.faulty = False
        self.is_misspelt = any(name.startswith("time.") for name in lost_names(attributes))
        """Whether a time attribute is misspelt. That has had its finding, and explains why one seems to be missing."""

    def report(
        self, code: str, name: str, text: str, fault: str, repair: str | None = None, hint: str | None = None
    ) -> None:
        self.findings.add(
            code,
            lambda: f"{self.where.place().element or 'an element'} has {name} {quote(text)}{fault}",
            self.where,
            hint=hint,
            repair=repair,
        )

    def ignore(self, name: str, reason: str) -> None:
        """Note that an attribute has no effect, if the element has it."""
        if name in self.attributes and not self.is_misspelt:
            fault = f", which has no effect {reason}"
            self.report("ignored-time", name, self.attributes[name], fault, hint=f"remove {name}")

    def typed(self, name: str) -> Any:
        """A flag or a count, in the type that the schema gives it."""
        text = self.attributes.get(name)
        if text is None:
            return None
        found = read_simple(text, simple_type_of(name), name, self.findings, self.where, may_be_null=False)
        return found and found[0]

    def infinity(self, name: str, text: str, *, allowed: tuple[int, ...]) -> int:
        """The sign of a written infinity, if it is one of those allowed. Otherwise 0."""
        word = text.strip()
        sign = _INFINITIES.get(word.lower(), 0)
        if sign not in allowed:
            return 0
        if word.lstrip("+-") != "INF":
            self.report("dialect-time", name, text, ", where XML Schema writes INF or -INF")
        return sign

    def point(self, name: str, text: str, repair: str, *, any_timeline: bool = False) -> Point | None:
        try:
            if text.strip().lower() in _INFINITIES:
                raise TimeError("infinity is never part of a lifetime; a start may be -INF and an end INF")
            point = self.notation.point(text.strip(), self.findings.options.limits)
        except PatternError:  # it was reported where it was set
            return None
        except TimeError as error:
            if not self.notation.has_bad_type:
                self.report("bad-time", name, text, f": {error}", repair, self._hint())
            return None
        if not any_timeline and not self.accepts(point.timeline, name, text, repair):
            return None
        if point.loose:
            self.report("dialect-time", name, text, f", which is spelt loosely: {point.loose}")
        if point.truncated:
            self._truncated(name, text)
        return point

    def length(self, name: str, text: str, repair: str, timeline: Timeline | None) -> Length | None:
        try:
            length, truncated = self.notation.length(text.strip(), self.findings.options.limits)
        except PatternError:  # it was reported where it was set
            return None
        except TimeError as error:
            hint = "write a number on numeric time or a duration such as P1DT12H on calendar time, in its declared type"
            self.report("bad-time", name, text, f": {error}", repair, hint)
            return None
        if timeline is not None and isinstance(length, Duration) != (timeline == "calendar"):
            needed = "a duration such as P1DT12H" if timeline == "calendar" else "a number"
            self.report("bad-time", name, text, f", which is no length of {timeline} time", repair, f"write {needed}")
            return None
        if truncated:
            self._truncated(name, text)
        return length

    def accepts(self, timeline: Timeline, name: str, text: str, repair: str) -> bool:
        self.timeline = self.timeline or timeline
        if timeline != self.timeline:
            fault = f", which is {timeline} time, but the document's is {self.timeline}"
            self.report("bad-time", name, text, fault, repair, "use numbers throughout, or dates throughout")
        return timeline == self.timeline

    def _truncated(self, name: str, text: str) -> None:
        self.report("time-truncated", name, text, ", whose digits below the microsecond are dropped")

    def _hint(self) -> str | None:
        if self.notation.for_points is not None:
            return "correct the time or time.point.pattern"
        return "correct the time or time.point.type" if self.notation.point_type else None
