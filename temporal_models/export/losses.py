"""Counting what a writer cannot hold, so that each kind of loss is one finding, and replacing illegal characters."""

import re
from collections.abc import Callable
from typing import Any, Final, NamedTuple

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote
from temporal_models.model.base import Value, replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Element
from temporal_models.model.graph import TemporalGraph
from temporal_models.rules.places import name_of
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import History


class _Kind(NamedTuple):
    code: str
    problem: str
    hint: str | None
    repair: str | None


class Losses:
    """Gathers a writer's losses and warnings by kind, each with a count and its first example."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._seen: dict[_Kind, tuple[str, str, list[int]]] = {}

    def add(
        self,
        code: str,
        problem: str,
        example: Element | str,
        detail: str | Callable[[], str] = "",
        *,
        hint: str | None = None,
        repair: str | None = None,
        count: int = 1,
    ) -> None:
        """Count a loss. `problem` is one text for all its cases, and `detail` is shown with the first `example`."""
        kind = _Kind(code, problem, hint, repair)
        if kind not in self._seen:
            name = example if isinstance(example, str) else name_of(example)
            self._seen[kind] = name, detail() if callable(detail) else detail, [0]
        self._seen[kind][2][0] += count

    def report(self) -> None:
        """Turn the counts into findings, and raise `LossError` unless the loss is allowed."""
        for kind, (name, detail, (count,)) in self._seen.items():
            cases = "" if count == 1 else f"{count:,} cases, such as "
            message = f"{kind.problem}: {cases}{name}{f' ({detail})' if detail else ''}"
            self._findings.add(kind.code, message, Place(element=name), hint=kind.hint, repair=kind.repair)
        self._seen.clear()
        self._findings.refuse_loss()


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
    """Walks a graph and replaces illegal characters, giving each name the same replacement everywhere."""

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
