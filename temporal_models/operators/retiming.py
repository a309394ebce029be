"""Applying one function to every lifetime in a graph."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import Value, replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Element
from temporal_models.model.viz import Viz, VizChange
from temporal_models.rules.loading import collector_paused
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import History, from_entries, is_dormant
from temporal_models.time.lifetime import Lifetime
from temporal_models.time.overlay import in_order, may_have_time

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph

Retime = Callable[[Lifetime], Lifetime]
V = TypeVar("V", bound=Value)

_HOLDERS = (Element, Attribute, Viz, VizChange)


def map_lifetimes(graph: TemporalGraph, function: Retime, transaction_time: Retime | None = None) -> TemporalGraph:
    """The graph with `function` applied to all valid time, and `transaction_time`, if given, to the other dimension.

    Nothing is checked again, so a function must keep subsets subsets and disjoint lifetimes disjoint, as moving them
    or cutting them to a window does. A value that is left no time is dropped; an element is kept.
    """
    done: dict[int, Lifetime] = {}

    def once(lifetime: Lifetime) -> Lifetime:
        # Elements share the lifetimes that they inherit. The graph keeps each alive, so its id stays its own.
        if id(lifetime) not in done:
            done[id(lifetime)] = function(lifetime)
        return done[id(lifetime)]

    def histories(attributes: Mapping[str, History[Any]]) -> Mapping[str, History[Any]]:
        moved = {name: [(once(when), value) for when, value in each.items()] for name, each in attributes.items()}
        kept = {name: [entry for entry in entries if may_have_time(entry[0])] for name, entries in moved.items()}
        return frozen_attributes(
            {
                name: each if is_dormant(each) else from_entries(in_order(kept[name]))
                for name, each in attributes.items()
            }
        )

    def retimed(holder: V) -> V:
        changes: dict[str, Any] = {}
        for name, field in holder.__dict__.items():
            if isinstance(field, Lifetime):
                retime = transaction_time if name == "transaction_time" else once
                changes[name] = field if retime is None else retime(field)
            elif not field:
                continue
            elif name in ("attributes", "document_attributes"):
                changes[name] = histories(field)
            elif name == "nodes":
                changes[name] = FrozenMap({key: retimed(node) for key, node in field.items()})
            elif type(field) is Viz:
                changes[name] = retimed(field)
            elif type(field) is tuple and isinstance(field[0], _HOLDERS):
                changes[name] = tuple(map(retimed, field))
        return replace_unchecked(holder, **changes)

    with collector_paused():
        return retimed(graph)
