"""Groups as the nodes and edges of a new graph."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import construct_unchecked
from temporal_models.model.elements import Edge, Node
from temporal_models.model.graph import TemporalGraph, with_report
from temporal_models.query.errors import QueryError
from temporal_models.query.grouping.keys import ByLabel
from temporal_models.query.grouping.plan import Plan
from temporal_models.query.grouping.tables import Group
from temporal_models.rules.assembly import assemble
from temporal_models.rules.identity import FreshIds
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import ALWAYS, Lifetime
from temporal_models.time.overlay import may_have_time
from temporal_models.time.values import freeze, to_json

_NO_KEYS: Final = "all"
_NO_VALUE: Final = "none"


class Summary:
    """Makes one graph. `kept` are the indexes of the keys that were grouped by."""

    def __init__(self, graph: TemporalGraph, timed: bool) -> None:
        self._graph = graph
        self._timed = timed
        self._findings = Findings()
        self._nodes: list[Node] = []
        self._edges: list[Edge] = []

    def add_nodes(self, groups: Sequence[Group], plan: Plan, kept: Sequence[int]) -> None:
        titles = [_title(group, kept) if kept else _NO_KEYS for group in groups]
        fresh, seen = FreshIds(set(titles)), set()
        for group, title in zip(groups, titles, strict=True):
            id = fresh.after(title) if title in seen else title
            seen.add(title)
            self._nodes.append(
                construct_unchecked(Node, id=id, **self._fields(group, plan, kept, f"the group {quote(id)}"))
            )

    def add_edges(self, groups: Sequence[tuple[int, int, Group]], plan: Plan, kept: Sequence[int]) -> None:
        for tail, head, group in groups:
            source, target = self._nodes[tail].id, self._nodes[head].id
            fields = self._fields(group, plan, kept, f"a group of edges from {quote(source)} to {quote(target)}")
            direction = group.members[0].element.__dict__["direction"]
            kind = _title(group, kept) if kept else None  # GEXF 1.3 tells parallel edges apart by it
            self._edges.append(
                construct_unchecked(Edge, source=source, target=target, direction=direction, kind=kind, **fields)
            )

    def graph(self) -> TemporalGraph:
        source = self._graph
        if source.hyperedges:
            self._findings.add("not-grouped", f"{len(source.hyperedges):,} hyperedges are left out")
        made = assemble(
            self._findings,
            mixed_types=True,
            nodes=self._nodes,
            edges=self._edges,
            id=source.id,
            label=source.label,
            direction=source.direction,
            lifetime=source.lifetime if self._timed else ALWAYS,
            calendar=source.calendar if self._timed else None,
            containment_enforced=source.containment_enforced or not self._timed,
        )
        return with_report(made, self._findings.report())

    def _fields(self, group: Group, plan: Plan, kept: Sequence[int], what: str) -> dict[str, Any]:
        fields: dict[str, Any] = self._times(group) if self._timed else {"lifetime": ALWAYS}
        values = {}
        for index, (name, key) in enumerate(plan.keys.items()):
            if index in kept and isinstance(key, ByLabel) and key.name is None:
                fields["label"] = group.keys[index]
            elif index in kept:
                values[name] = group.keys[index]
        values |= {name: each._of(group.members, self._findings) for name, each in plan.aggregates.items()}
        if may_have_time(fields["lifetime"]):
            return fields | {"attributes": _constants(values, fields["lifetime"])}
        message = f"{what} is never alive, so it holds no keys or aggregates"
        self._findings.add("never-alive", message, hint="group with timed=False to keep them")
        return fields

    def _times(self, group: Group) -> dict[str, Any]:
        members = group.members
        times = {"lifetime": Lifetime.union_of(member.valid for member in members)}
        if any(member.transaction is not None for member in members):
            times["transaction_time"] = Lifetime.union_of(member.recorded for member in members)
        return times


def _constants(values: Mapping[str, Any], lifetime: Lifetime) -> Mapping[str, History[Any]]:
    histories = {}
    for name, value in values.items():
        if value is not None:
            try:
                histories[name] = from_entries(((lifetime, freeze(value)),))
            except ValueError as error:
                raise QueryError(f"the aggregate {quote(name)} cannot be kept: {error}") from None
    return frozen_attributes(histories)


def _title(group: Group, kept: Sequence[int]) -> str:
    return ", ".join(_text(group.keys[index]) for index in kept)


def _text(value: Any) -> str:
    if value is None:
        return _NO_VALUE
    if isinstance(value, datetime):
        return value.isoformat().replace("+00:00", "Z")
    return str(to_json(value) if isinstance(value, tuple | frozenset | Mapping) else value)
