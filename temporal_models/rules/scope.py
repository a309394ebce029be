"""What other elements need to know of an element that they depend on."""

from temporal_models.diagnostics.text import quote
from temporal_models.rules.stated import UNSTATED, Stated
from temporal_models.time.cuts import NO_END, NO_START, Cut
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of


class Scope:
    """The settled lifetime of a graph, node, port, key or any other element that bounds others."""

    __slots__ = ("above", "first", "high", "id", "key", "kind", "last", "lifetime", "low", "stated", "tolerated")

    def __init__(
        self,
        kind: str,
        id: str | None,
        lifetime: Lifetime = ALWAYS,
        stated: Stated = UNSTATED,
        above: tuple["Scope", ...] = (),
        key: int = -1,
    ) -> None:
        self.kind = kind
        self.id = id
        self.lifetime = lifetime
        self.stated = stated
        self.above = above
        self.key = key
        """The same for this element each time the document is read."""
        self.tolerated = lifetime
        """What dependents may state without a finding: more than the lifetime, if this element is at fault."""
        # The first interval, which settles most questions with two comparisons.
        cuts = () if lifetime.is_recurrent else cuts_of(lifetime)
        self.first, self.last = (cuts[0], cuts[1]) if cuts else (NO_END, NO_START)
        self.low, self.high = self.first[0], self.last[0]

    def __str__(self) -> str:
        return self.kind if self.id is None else f"{self.kind} {quote(self.id)}"


def allows(start: Cut, end: Cut, above: tuple[Scope, ...]) -> bool:
    """A quick test that one interval lies in the first interval of every scope."""
    low, high = start[0], end[0]
    for scope in above:
        # Positions compare faster than cuts, and settle all but ties.
        if (
            scope.lifetime is not ALWAYS
            and not (scope.low < low and high < scope.high)
            and (start < scope.first or end > scope.last)
        ):
            return False
    return True
