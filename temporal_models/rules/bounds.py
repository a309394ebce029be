"""Bounds: from written starts and ends to the time that an element states.

GEXF primer, "Dynamic Topology": start and end are inclusive. GraphML-Time, "Including / excluding interval borders":
an interval is [start,end) by default; "Semi-unbounded intervals": a start after the end wraps round.
"""

from collections.abc import Callable

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.text import quote
from temporal_models.time.errors import ReversedIntervalError, TimeError
from temporal_models.time.lifetime import NEVER, Lifetime
from temporal_models.time.literals import is_literal, split_literal


def report_reversed(
    findings: Findings, start: object, end: object, where: Located, hint: str | None = None, repair: str | None = None
) -> None:
    """The one finding for an interval whose start, as written, is after its end."""
    findings.add(
        "reversed-interval",
        lambda: f"{where.place().element or 'an interval'} starts at {quote(start)}, after its end at {quote(end)}",
        where,
        hint=hint,
        repair=repair or "that interval is empty, and gives no time to what depends on it",
    )


def salvage(text: str, parse: Callable[[str], Lifetime] = Lifetime.parse) -> Lifetime | None:
    """What can be saved of a faulty lifetime literal: its good intervals, or else the good bound of the only one.

    A reversed interval is empty. `None` means that nothing can be saved, so the text states no time.
    """

    def readable(ranges: list[str]) -> list[Lifetime]:
        good = []
        for each in ranges:
            try:
                good.append(parse(each))
            except ReversedIntervalError:
                good.append(NEVER)
            except TimeError:
                continue
        return good

    ranges = split_literal(text) if is_literal(text) else []
    good = readable(ranges)
    if not good and len(ranges) == 1:
        start, end = ranges[0].split(",")
        good = readable([f"{start},)", f"(,{end}"])[:1]
    if not good:
        return None
    timeline = next((each.timeline for each in good if each.timeline), None)
    return Lifetime.union_of([each for each in good if each.timeline in (None, timeline)])
