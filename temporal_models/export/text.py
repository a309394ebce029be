"""Replacing the characters that a format cannot hold."""

import re
from typing import Any, Final

from temporal_models.diagnostics.text import quote
from temporal_models.export.losses import Losses
from temporal_models.model.base import Value, replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Element
from temporal_models.model.graph import TemporalGraph
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import History

_REPLACEMENT: Final = "\ufffd"
# fmt: off
_NAMING_FIELDS: Final = frozenset({
    "id", "name", "nodes", "source", "target", "parents", "parent", "node", "port", "source_port", "target_port",
    "graphs", "nested", "attributes", "document_attributes",
})
# fmt: on


def without_characters(graph: TemporalGraph, illegal: re.Pattern[str], losses: Losses, format: str) -> TemporalGraph:
    """The graph with U+FFFD for each illegal character. Ids and names that differed still differ."""
    names = {each.name for each in graph.declarations}
    names.update(each.__dict__.get(field) for _, each in graph.elements() for field in ("id", "name"))  # type: ignore[misc]
    cleaned: TemporalGraph = _Cleaner(illegal, losses, format, names).clean(graph, "the graph", False)
    return cleaned


class _Cleaner:
    def __init__(self, illegal: re.Pattern[str], losses: Losses, format: str, names: set[str]) -> None:
        self._illegal = illegal
        self._losses = losses
        self._problem = f"{format} cannot hold some characters"
        self._taken = names
        self._renamed: dict[str, str] = {}
        self._clashes = 1

    def clean(self, value: Any, owner: Element | str, is_name: bool) -> Any:
        if isinstance(value, str):
            return self._text(value, owner, is_name)
        if isinstance(value, Value):
            if isinstance(value, Element | Attribute):
                owner = value if isinstance(value, Element) else f"the attribute {quote(value.name)}"
            fields = value.__dict__.items()
            return replace_unchecked(
                value, **{name: self.clean(held, owner, name in _NAMING_FIELDS) for name, held in fields}
            )
        if isinstance(value, History):
            return History([(lifetime, self.clean(held, owner, False)) for lifetime, held in value.items()])
        if type(value) in (tuple, frozenset):
            return type(value)(self.clean(item, owner, is_name) for item in value)
        if isinstance(value, FrozenMap):
            return FrozenMap({self.clean(k, owner, is_name): self.clean(v, owner, False) for k, v in value.items()})
        return value

    def _text(self, text: str, owner: Element | str, is_name: bool) -> str:
        found = self._illegal.search(text)
        if found is None:
            return text
        if is_name and text in self._renamed:
            return self._renamed[text]
        self._losses.add("loss-text", self._problem, owner, f"{quote(text)} has U+{ord(found[0]):04X}")
        cleaned = stem = type(text)(self._illegal.sub(_REPLACEMENT, text))
        if is_name:
            while cleaned in self._taken:
                self._clashes += 1
                cleaned = f"{stem}~{self._clashes}"
            self._taken.add(cleaned)
            self._renamed[text] = cleaned
        return cleaned
