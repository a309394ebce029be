"""Cutting elements into pieces, each of which has one value for every key."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from temporal_models.model.elements import Edge, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.query.grouping.keys import ByAttribute, ByLabel, Key, TimeKey
from temporal_models.query.states import LABEL, Kind, elements_of, interval_at, states, transaction_time
from temporal_models.time.cuts import Span, spans
from temporal_models.time.lifetime import Lifetime, cuts_of, from_cuts
from temporal_models.time.values import NULL


class Piece(NamedTuple):
    number: int
    """Of its element, among the graph's nodes or edges."""
    element: Node | Edge
    keys: tuple[Any, ...]
    valid: Lifetime
    transaction: Lifetime | None


def cut_up(graph: TemporalGraph, kind: Kind, named: Mapping[str, Key]) -> list[Piece]:
    """In the order of the elements, each of which has at least one piece."""
    keys, declared = list(named.values()), graph.declared(kind)
    attributes = [key.attribute for key in keys if isinstance(key, ByAttribute) and key.attribute in declared]
    if LABEL in declared and any(isinstance(key, ByLabel) for key in keys):
        attributes.append(LABEL)
    attributes = list(dict.fromkeys(attributes))
    dimensions = {key.dimension for key in keys if isinstance(key, TimeKey)}
    pieces = []
    for number, element in enumerate(elements_of(graph, kind)):
        recorded = _transactions(element) if "transaction" in dimensions else [(None, element.transaction_time)]
        for values, time in states(element, attributes) if attributes else [((), element.lifetime)]:
            held = dict(zip(attributes, values, strict=True))
            alive = _within_intervals(element.lifetime, time) if "valid" in dimensions else [(None, time)]
            for (valid_span, valid), (recorded_span, transaction) in product(alive, recorded):
                found = tuple(_values(keys, element, held, valid_span, recorded_span))
                pieces.append(Piece(number, element, found, valid, transaction))
    return pieces


def _within_intervals(lifetime: Lifetime, part: Lifetime) -> Sequence[tuple[Span | None, Lifetime]]:
    """Each interval of a part, with the lifetime's maximal interval that it lies in."""
    if part is lifetime and len(cuts_of(lifetime)) == 2:
        return [(next(spans(cuts_of(lifetime))), lifetime)]
    found = [(interval_at(lifetime, span[0]), from_cuts(span, part.timeline)) for span in spans(cuts_of(part))]
    return found or [(None, part)]


def _transactions(element: Node | Edge) -> Sequence[tuple[Span | None, Lifetime | None]]:
    time = transaction_time(element)
    found = _within_intervals(time, time)
    return found if len(found) > 1 else [(found[0][0], element.transaction_time)]


def _values(
    keys: Sequence[Key], element: Node | Edge, held: Mapping[str, Any], valid: Span | None, recorded: Span | None
) -> Iterator[Any]:
    for key in keys:
        if isinstance(key, TimeKey):
            span, time = (
                (valid, element.lifetime) if key.dimension == "valid" else (recorded, transaction_time(element))
            )
            yield None if span is None else key._value(span, time.timeline)
        elif isinstance(key, ByAttribute):
            value = held[key.attribute] if key.attribute in held else element.__dict__[key.attribute]
            yield None if value is NULL else value
        else:
            labels = element.label, held.get(LABEL), element.__dict__.get("kind")
            yield next((str(label) for label in labels if label is not None and label is not NULL), None)
