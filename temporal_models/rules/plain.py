"""Histories of values that no rule has anything to say about.

Each format's reader takes a short cut for plain elements. A short cut never decides that something is a fault, nor how
to repair it: at the first doubt it hands the untouched element to the full rules.
"""

from typing import Any

from temporal_models.rules.keys import Histories, Key, Keys
from temporal_models.time.frozen import EMPTY, FrozenMap
from temporal_models.time.history import from_entries
from temporal_models.time.lifetime import Lifetime
from temporal_models.time.overlay import Entry, overlay
from temporal_models.time.values import identity

PlainValues = dict[Key, list[tuple[Lifetime, str, Any]]]
"""For each key its values' times, texts and records. The times are in order, apart, and within their owner's."""


def plain_histories(values: PlainValues, keys: Keys, owner: Lifetime, builds: bool) -> Histories:
    """Check the values and, if the graph is being built, settle each attribute's history."""
    if not builds:
        for key, stated in values.items():
            for _, text, where in stated:
                key.parse(text, where)
        return EMPTY
    histories = {}
    for key, stated in values.items():
        entries: list[Entry] = []
        for when, text, where in stated:
            if (value := key.parse(text, where)) is not None:
                entries.append((when, value))
        if key.declaration.default is not None:
            histories[key.name] = keys.settled(entries, key.declaration, owner)
        elif len(entries) > 1 and len({identity(value) for _, value in entries}) < len(entries):
            histories[key.name] = from_entries(overlay(entries))
        elif entries:
            histories[key.name] = from_entries(tuple(entries))
    if keys.with_default:
        return keys.completed(histories, owner)
    return FrozenMap(histories) if histories else EMPTY
