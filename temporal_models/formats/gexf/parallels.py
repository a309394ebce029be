"""GEXF 1.3 lets two edges join the same nodes only if their kinds differ."""

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote
from temporal_models.rules.scope import Scope
from temporal_models.xml.records import Record


class Parallels:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._directed: set[tuple[Scope, Scope, str | None]] = set()
        self._undirected: set[tuple[Scope, Scope, str | None]] = set()

    def add(self, source: Scope, target: Scope, kind: str | None, direction: str, edge: Record) -> None:
        pair, directed, undirected = (source, target, kind), self._directed, self._undirected
        if direction == "directed":
            is_parallel = pair in directed or (
                undirected and (pair in undirected or (target, source, kind) in undirected)
            )
            directed.add(pair)
        else:
            reverse = target, source, kind
            is_parallel = (
                pair in undirected or reverse in undirected or (directed and (pair in directed or reverse in directed))
            )
            undirected.add(pair)
        if is_parallel:
            self._report(source, target, kind, edge)

    def _report(self, source: Scope, target: Scope, kind: str | None, edge: Record) -> None:
        same = "no kind" if kind is None else f"the kind {quote(kind)}"
        self._findings.add(
            "parallel-edges",
            lambda: f"{edge.describe()} and an earlier edge both join {source} to {target} with {same}",
            edge,
            repair="both are kept",
        )
