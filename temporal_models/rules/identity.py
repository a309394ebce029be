"""Identity: no two elements of a kind share an id, and what is done about those that do.

GEXF primer, "Declaring a Node" and "Declaring an Edge": each has a unique id. GraphML's schema has the same keys.
"""

from collections.abc import Container, Hashable, Sequence
from typing import Any

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.text import quote
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import replace_unchecked
from temporal_models.model.elements import Element, Node, Port
from temporal_models.model.rule_declarations import Unique
from temporal_models.rules.passes import Pass
from temporal_models.time.history import from_entries, is_dormant
from temporal_models.time.lifetime import NEVER, Lifetime
from temporal_models.time.overlay import Entry, may_have_time, overlay, surely_within
from temporal_models.time.values import identity


def report_duplicate(findings: Findings, kind: str, id: str, where: Located, repair: str) -> None:
    findings.add("duplicate-id", f"the {kind} id {quote(id)} is used twice", where, repair=repair)


class FreshIds:
    """Makes ids such as `e7~2` for elements whose own is taken."""

    def __init__(self, taken: Container[object], reserved: Container[object] = ()) -> None:
        self._reserved = reserved
        self._taken = taken
        self._last: dict[str, int] = {}

    def after(self, id: str) -> str:
        number = self._last.get(id, 1) + 1
        while (fresh := f"{id}~{number}") in self._taken or fresh in self._reserved:
            number += 1
        self._last[id] = number
        return fresh


class Ids:
    """The ids that the elements of one kind have in one top-level graph."""

    def __init__(self, reading: Pass, graph: int, kind: str, rule: Unique | None) -> None:
        self.taken: dict[str, Hashable] = {}
        """Each with the ends of the first element that has it. A caller may add one that is not there."""
        self.are_shared = False
        """Whether edges with different ends were let keep the same id."""
        self._reading = reading
        self._name = graph, kind
        self._kind = kind
        self._rule = rule
        self._reserved = reading.known.written_ids.get(self._name, ()) if reading.known else ()
        self._fresh = FreshIds(self.taken, self._reserved)
        self._made_up: set[str] = set()
        self._shared: set[tuple[str, Hashable]] = set()

    def admit(self, id: str, where: Located, ends: Hashable = None) -> str | None:
        """The id that an element gets: as a rule the one that it states. `None` means that it is skipped."""
        rule, findings = self._rule, self._reading.findings
        if id in self._made_up:
            self._made_up.remove(id)
            self._reading.learnt.written_ids[self._name] = _Written(self.taken, self._made_up)
            self._reading.too_late(f"the {self._kind} id {quote(id)} was made up for an earlier {self._kind}", where)
        elif id in self.taken and rule is not None:
            if rule.other_ends != "violation" and ends != self.taken[id] and (id, ends) not in self._shared:
                self._shared.add((id, ends))
                self.are_shared = True
                if rule.other_ends == "dialect":
                    findings.add(
                        "dialect-shared-edge-id",
                        lambda: f"the id {quote(id)} is also on an edge with other endpoints",
                        where,
                    )
                return id
            if rule.repeated != "renamed":
                report_duplicate(findings, self._kind, id, where, "the first stands")
                return None
            fresh = self.make_up(id)
            report_duplicate(findings, self._kind, id, where, f"this one is now {quote(fresh)}")
            return fresh
        self.taken[id] = ends
        return id

    def make_up(self, wanted: str) -> str:
        """An id that no element states: the one that is wanted, if that is free."""
        id = self._fresh.after(wanted) if wanted in self.taken or wanted in self._reserved else wanted
        self._made_up.add(id)
        self.taken[id] = None
        return id


class _Written:
    """The ids that a reading has met, less those that it made up."""

    def __init__(self, taken: Container[object], made_up: Container[object]) -> None:
        self._taken, self._made_up = taken, made_up

    def __contains__(self, id: object) -> bool:
        return id in self._taken and id not in self._made_up


def merge_nodes(nodes: Sequence[Node]) -> Node:
    """One node that is alive whenever any of these is. Where they disagree, the last wins."""
    if len(nodes) == 1:
        return nodes[0]
    ports: dict[str, list[Port]] = {}
    for node in nodes:
        for port in node.ports:
            ports.setdefault(port.name, []).append(port)
    fields = _merged_fields(nodes) | {
        "parents": tuple(dict.fromkeys(parent for node in nodes for parent in node.parents)),
        "graphs": tuple(dict.fromkeys(graph for node in nodes for graph in node.graphs)),
        "ports": tuple(map(_merge_ports, ports.values())),
    }
    return replace_unchecked(nodes[0], **fields)


def count_overwritten(nodes: Sequence[Node], merged: Node) -> int:
    """How many values of some nodes have lost time to another value in the node that they were merged into."""
    kept = {(name, identity(value)): when for name, each in merged.attributes.items() for when, value in each.items()}
    return sum(
        not surely_within(when, kept.get((name, identity(value)), NEVER))
        for node in nodes
        for name, history in node.attributes.items()
        if not is_dormant(history)
        for when, value in history.items()
    )


def _merge_ports(ports: Sequence[Port]) -> Port:
    # Only a parent that all of them have is sure to be alive for all their time.
    parent = ports[0].parent if all(port.parent == ports[0].parent for port in ports) else None
    return replace_unchecked(ports[0], **_merged_fields(ports) | {"parent": parent})


def _merged_fields(elements: Sequence[Element]) -> dict[str, Any]:
    lifetime = Lifetime.union_of(element.lifetime for element in elements)
    fields: dict[str, Any] = {}
    entries: dict[str, list[Entry]] = {}
    dormant = {}
    for element in elements:
        fields |= {name: value for name, value in element.__dict__.items() if value is not None}
        for name, history in element.attributes.items():
            entries.setdefault(name, []).extend(history.items())
            if is_dormant(history) and not may_have_time(lifetime):
                dormant[name] = history
    histories = {name: from_entries(overlay(each)) for name, each in entries.items()}
    transaction_times = [each.transaction_time for each in elements if each.transaction_time is not None]
    return fields | {
        "lifetime": lifetime,
        "transaction_time": Lifetime.union_of(transaction_times) if transaction_times else None,
        "attributes": frozen_attributes(histories | dormant),
    }
