"""Fitting a graph to a format that has only rows of nodes and edges."""

import re
from typing import Any, Final

from temporal_models.export.losses import Losses, without_characters
from temporal_models.export.survey import Survey
from temporal_models.export.times import without_recurrence
from temporal_models.model.base import Value, replace_unchecked
from temporal_models.model.declarations import Domain
from temporal_models.model.graph import TemporalGraph, lifetimes_in
from temporal_models.operators.reconciling import values_outside
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import History

_NOT_UTF8: Final = re.compile("[\ud800-\udfff]")
_NOT_TEXT: Final = re.compile("[\0\ud800-\udfff]")


def fit_for_rows(graph: TemporalGraph, losses: Losses, format: str, *, zero_bytes: bool = True) -> TemporalGraph:
    """The graph without recurrences, hyperedges and unwritable characters. All that rows cannot hold is counted."""
    for domain, element in graph.elements():
        if domain in ("port", "hyperedge"):
            losses.add("loss-structure", f"{format} has no {domain}s", element)
        if element.__dict__.get("nested") is not None:
            losses.add("loss-structure", f"{format} has no graphs inside nodes or edges", element)
        if element.__dict__.get("locator") is not None:
            losses.add("loss-structure", f"{format} has no locators", element)
    count_values_outside(graph, losses, format)
    if graph.hyperedges:
        graph = replace_unchecked(graph, hyperedges=())
    if any(lifetime.is_recurrent for lifetime in lifetimes_in(graph)):
        graph = without_recurrence(graph, losses, f"{format} cannot hold an endless or very long recurrence")
    illegal = _NOT_UTF8 if zero_bytes else _NOT_TEXT
    return without_characters(graph, illegal, losses, format) if illegal.search(_all_text(graph)) else graph


def broken_options(graph: TemporalGraph, losses: Losses) -> tuple[tuple[Domain, str], ...]:
    """The domain and name of each attribute with a value outside its options, which a reader must then not enforce."""
    if all(each.options is None for each in graph.declarations):
        return ()
    broken = (column.declaration for column in Survey(graph).columns if column.has_unchecked_options(losses))
    return tuple((each.domain, each.name) for each in broken)


def count_values_outside(graph: TemporalGraph, losses: Losses, format: str) -> None:
    """Count a loss for each element with a value that outlives it, since a row has one time for both."""
    for _, element in () if graph.containment_enforced else graph.elements():
        if any(values_outside(element)):
            losses.add("loss-containment", f"in {format} a value cannot outlive its owner", element)


def _all_text(graph: TemporalGraph) -> str:
    texts: list[str] = []
    waiting: list[Any] = [graph]
    while waiting:
        value = waiting.pop()
        if isinstance(value, str):
            texts.append(value)
        elif type(value) is History:
            waiting += value.values()
        elif type(value) is FrozenMap:
            waiting += (*value, *value.values())
        elif type(value) in (tuple, frozenset):
            waiting += value
        elif hasattr(value, "__dict__") and isinstance(value, Value):
            waiting += (held for held in value.__dict__.values() if held is not None)
    return "".join(texts)
