"""What other elements need to know of an element that they depend on."""

from typing import Final

from temporal_models.diagnostics.findings import Cost
from temporal_models.rules.bounds import UNSTATED, Stated
from temporal_models.rules.places import describe
from temporal_models.time.cuts import NO_END, NO_START, Cut
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of

_FEW_CUTS: Final = 8


class Scope:
    """The lifetime of a graph, node, port, key or any other element that bounds others, after inheritance."""

    __slots__ = (
        "above", "cost", "cuts", "end", "has_gaps", "id", "is_at_fault", "kind", "lifetime", "number", "positions",
        "start", "stated", "timeline", "tolerated",
    )  # fmt: skip

    start: Cut | None
    end: Cut | None
    cost: Cost
    """Of the repair that took time from it. Only a scope that `is_at_fault` has one."""

    def __init__(
        self,
        kind: str,
        id: str | None,
        lifetime: Lifetime = ALWAYS,
        stated: Stated = UNSTATED,
        above: tuple["Scope", ...] = (),
        number: int = -1,
    ) -> None:
        self.kind = kind
        self.id = id
        self.lifetime = lifetime
        self.timeline = lifetime.timeline
        self.stated = stated
        self.above = above
        self.number = number
        """The same for this element each time the document is read."""
        self.tolerated = lifetime
        """What dependents may state without a finding: more than the lifetime, if this element is at fault."""
        self.is_at_fault = False
        self.cuts = cuts = () if lifetime.is_recurrent else cuts_of(lifetime)
        self.has_gaps = len(cuts) != 2
        """If not, the lifetime is one interval from `start` to `end`, each of which is `None` if it is omitted."""
        if self.has_gaps:
            self.start = self.end = None
            self.positions = [cut[0] for cut in cuts] if len(cuts) > _FEW_CUTS else None
            """Of many cuts. Searching these is quicker."""
        else:
            start, end = cuts
            self.start = None if start is NO_START else start
            self.end = None if end is NO_END else end

    def tolerate(self, time: Lifetime, cost: Cost) -> None:
        self.tolerated, self.is_at_fault, self.cost = time, True, cost

    def __str__(self) -> str:
        return describe(self.kind, self.id)


UNBOUNDED: Final = Scope("document", None)
"""Stands where an element has no parent, or does not depend on it."""
