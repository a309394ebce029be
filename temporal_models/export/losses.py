"""Counting what a writer cannot hold, so that each kind of loss is one finding."""

from collections.abc import Callable
from typing import NamedTuple

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.model.elements import Element
from temporal_models.rules.places import name_of


class _Kind(NamedTuple):
    code: str
    problem: str
    hint: str | None
    repair: str | None


class Losses:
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
    ) -> None:
        """`problem` is one text for all cases, such as "GEXF has no hyperedges". `detail` goes with the example."""
        kind = _Kind(code, problem, hint, repair)
        if kind not in self._seen:
            name = example if isinstance(example, str) else name_of(example)
            self._seen[kind] = name, detail() if callable(detail) else detail, [0]
        self._seen[kind][2][0] += 1

    def report(self) -> None:
        """Turn the counts into findings, and raise `LossError` unless the loss is allowed."""
        for kind, (name, detail, (count,)) in self._seen.items():
            cases = "" if count == 1 else f"{count:,} cases, such as "
            message = f"{kind.problem}: {cases}{name}{f' ({detail})' if detail else ''}"
            self._findings.add(kind.code, message, Place(element=name), hint=kind.hint, repair=kind.repair)
        self._seen.clear()
        self._findings.refuse_loss()
