"""The time that an element states for itself, before it inherits anything."""

from collections.abc import Sequence
from typing import Final

from temporal_models.time.cuts import Cuts, is_canonical, spans, unite
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of, from_cuts
from temporal_models.time.points import Timeline


class Stated:
    """A declared lifetime, with the bounds that it was written with.

    `cuts` holds the start and end of each interval as written: unsorted and unmerged, with infinite cuts for omitted
    bounds. It is empty for a recurrence, which is cut to the allowed time silently. `texts`, if known, has the user's
    spelling of each cut. `faulty` means that a finding has cost the element some of the time it meant to state.
    """

    __slots__ = ("cuts", "faulty", "lifetime", "texts")

    def __init__(
        self, lifetime: Lifetime, cuts: Cuts = (), texts: Sequence[str | None] = (), faulty: bool = False
    ) -> None:
        self.lifetime = lifetime
        self.cuts = cuts
        self.texts = texts
        self.faulty = faulty


UNSTATED: Final = Stated(ALWAYS)


def stated_intervals(
    cuts: Cuts, texts: Sequence[str | None], timeline: Timeline | None, faulty: bool = False
) -> Stated:
    """What an element states with intervals of which none is empty."""
    united = cuts if len(cuts) == 2 or is_canonical(cuts) else unite(spans(cuts))
    return Stated(from_cuts(united, timeline), cuts, texts, faulty)


def stated_lifetime(lifetime: Lifetime) -> Stated:
    """What an element built in code states: each finite bound."""
    if lifetime.is_recurrent:
        return Stated(lifetime)
    return UNSTATED if lifetime == ALWAYS else Stated(lifetime, cuts_of(lifetime))
