"""A graph has one timeline for valid time, and one for transaction time."""

from typing import Any, TypeVar

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import replace_unchecked
from temporal_models.model.elements import Element
from temporal_models.model.viz import Viz
from temporal_models.time.lifetime import ALWAYS
from temporal_models.time.points import Timeline

E = TypeVar("E", bound=Element)


class OneTimeline:
    """Takes the timeline of the first time that it meets, and refuses times of the other."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._first: dict[str, Timeline] = {}

    def accepts(self, timeline: Timeline | None, where: Located, dimension: str = "time") -> bool:
        if timeline is None or self._first.setdefault(dimension, timeline) == timeline:
            return True
        self._findings.add(
            "bad-time",
            lambda: f"{where.place().element} has {timeline} {dimension}, but the graph's is {self._first[dimension]}",
            where,
            hint="use numbers throughout, or dates throughout",
            repair="that time is dropped",
        )
        return False

    def admit(self, element: E, where: Located) -> E:
        """The element, less any time that is on the other timeline."""
        changes: dict[str, Any] = {}
        if not self.accepts(element.lifetime.timeline, where):
            changes["lifetime"] = ALWAYS
        recorded = element.transaction_time
        if recorded is not None and not self.accepts(recorded.timeline, where, "transaction time"):
            changes["transaction_time"] = None
        if wrong := [name for name, history in element.attributes.items() if not self.accepts(history.timeline, where)]:
            changes["attributes"] = frozen_attributes({n: h for n, h in element.attributes.items() if n not in wrong})
        viz: Viz | None = element.__dict__.get("viz")
        if viz is not None and not all(self.accepts(change.lifetime.timeline, where) for change in viz.changes):
            changes["viz"] = replace_unchecked(viz, changes=())
        return replace_unchecked(element, **changes) if changes else element
