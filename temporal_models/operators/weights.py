"""One weight for all that an edge, or several parallel edges, did in a window."""

import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Literal

from temporal_models.diagnostics.text import printable, quote
from temporal_models.model.elements import Edge
from temporal_models.rules.places import describe
from temporal_models.time.cuts import spans
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.lifetime import Lifetime, cuts_of
from temporal_models.time.numbers import subtract
from temporal_models.time.values import NULL

WeightRule = Literal["sum", "mean", "time-weighted-mean", "min", "max"]
Combine = Callable[[Sequence[float]], float]


def combined_weight(edges: Iterable[Edge], window: Lifetime, rule: WeightRule | Combine) -> float | None:
    """Each interval over which a weight stays the same counts once. An edge with no weights counts 1 for each spell."""
    held = [entry for edge in edges for entry in _weights(edge, window)]
    if not held:
        return None
    weights = [weight for _, weight in held]
    if rule in ("min", "max"):
        return math.nan if any(map(math.isnan, weights)) else min(weights) if rule == "min" else max(weights)
    if rule in ("mean", "time-weighted-mean") and len(set(weights)) == 1:
        return weights[0]
    if rule == "time-weighted-mean" and (mean := _time_weighted_mean(held)) is not None:
        return mean
    each_interval = [weight for lifetime, weight in held for _ in spans(cuts_of(lifetime))]
    if callable(rule):
        return float(rule(each_interval))
    return _total(each_interval) / (1 if rule == "sum" else len(each_interval))


def _weights(edge: Edge, window: Lifetime) -> Iterable[tuple[Lifetime, float]]:
    for lifetime, weight in edge.weight.items() if edge.weight else [(edge.lifetime, 1.0)]:
        if weight is NULL or lifetime.isdisjoint(window):
            continue
        if type(weight) not in (int, float, Decimal):
            name = describe("edge", edge.id, (edge.source, edge.target))
            raise ValueError(printable(f"the weight of {name} is {quote(weight)}, which is not a number"))
        yield lifetime & window, weight if type(weight) is float else float(Decimal(weight))


def _time_weighted_mean(held: Sequence[tuple[Lifetime, float]]) -> float | None:
    """`None` if the weights hold at points only, which have no length to weigh by."""
    from fractions import Fraction

    if not all(lifetime.is_bounded for lifetime, _ in held):
        raise NeedsWindowError("a weight holds for an endless time, so a time-weighted mean needs a bounded window")
    lengths = [sum(Fraction(subtract(end[0], start[0])) for start, end in spans(cuts_of(when))) for when, _ in held]
    lasting = [(length, weight) for length, (_, weight) in zip(lengths, held, strict=True) if length]
    if not lasting:
        return None
    if not all(math.isfinite(weight) for _, weight in lasting):
        return sum(weight for _, weight in lasting)
    return float(sum(length * Fraction(weight) for length, weight in lasting) / sum(lengths))


def _total(weights: Sequence[float]) -> float:
    try:
        return math.fsum(weights)
    except (OverflowError, ValueError):  # where plain addition gives an infinity or NaN
        return sum(weights)
