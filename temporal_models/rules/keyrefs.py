"""Keyrefs: every reference to a node or a port leads to one, and no node is its own ancestor.

GraphML-Time, "Design decisions": an element that has a keyref lives only while the element that it refers to does.
GEXF primer, "Declaring an Edge" and "Hierarchy structure": a source, a target and a parent are ids of nodes. This
module finds the element; `inheritance.py` holds the lifetime to it, and `keys.py` has what values refer to.
"""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from typing import Any

from temporal_models.diagnostics.findings import Located, Place
from temporal_models.diagnostics.text import quote
from temporal_models.model.rule_declarations import KeyRef
from temporal_models.rules.passes import Pass
from temporal_models.rules.scope import Scope

Create = Callable[[str, str | None, Located], Scope]
"""Makes a node that is referred to and missing, or such a port of a node."""


class ElementIndex:
    """The scopes of the nodes and ports of one top-level graph, which is all that references need."""

    def __init__(self, reading: Pass) -> None:
        self.nodes: dict[str, Scope] = {}
        self.ports: dict[tuple[str, str], Scope] = {}
        self.subgraphs: set[str] = set()
        self._reading = reading
        self._findings = reading.findings
        self._created: set[str] = set()
        self._parents: dict[str, list[str]] = {}
        self._places: dict[str, Place] = {}

    def require(self, role: str, id: str, port: str | None, where: Located, create: Create) -> Scope:
        """The scope of a node or port, once all are known. One that is missing is reported, once, and created."""
        cost = self._reading.skipped.get(("node", id))
        if id not in self.nodes:
            self._created.add(id)
            if cost is None:
                self._report_unknown(role, id, where)
            self.nodes[id] = create(id, None, where)
        if cost is not None and id in self._created:
            cost.add("points {} at a blank node", "edge end" if role in ("source", "target") else "reference")
        if port is None:
            return self.nodes[id]
        if (id, port) not in self.ports:
            if id not in self._created and ("port", port) not in self._reading.skipped:
                self._report_unknown(f"{role} port", port, where)
            self.ports[id, port] = create(id, port, where)
        return self.ports[id, port]

    def check_subgraphs(self, refs: Iterable[KeyRef], fields: dict[str, Any], where: Located) -> None:
        """Drop from an element's fields its references to subgraphs that do not exist."""
        missing = []
        for ref in refs:
            held = fields[ref.field]
            if isinstance(held, tuple):
                missing += [id for id in held if id not in self.subgraphs]
                fields[ref.field] = tuple(id for id in held if id in self.subgraphs)
            elif held is not None and held not in self.subgraphs:
                missing.append(held)
                fields[ref.field] = None
        if missing:
            message = f"the subgraph {quote(missing[0])} of {where.place().element} is not declared"
            self._findings.add("unknown-node", message, where, repair="the reference is dropped")

    def add_parents(self, id: str, parents: Iterable[str], where: Located) -> None:
        self._parents.setdefault(id, []).extend(parents)
        if id not in self._places:
            self._places[id] = where.place()

    def forget_parents(self, id: str) -> None:
        self._parents.pop(id, None)

    def require_parents(self, create: Create) -> None:
        for id, parents in self._parents.items():
            for parent in parents:
                self.require("parent", parent, None, self._places[id], create)

    def cut_cycles(self, merged: Container[str]) -> dict[str, tuple[str, ...]]:
        """Report each link that closes a cycle, and return the remaining parents of the nodes that lose one.

        A cycle through one of the `merged` nodes comes of its duplicate id, and is cut without a second finding.
        """
        closing: dict[str, set[str]] = {}
        for node, parent, is_by_merging in _closing_links(self._parents, merged):
            closing.setdefault(node, set()).add(parent)
            if not is_by_merging:
                message = f"node {quote(node)} is its own ancestor, through its parent {quote(parent)}"
                self._findings.add("hierarchy-cycle", message, self._places[node], repair="that link is cut")
            self._reading.too_late_to_stream(f"the node {quote(node)} loses a parent", self._places[node])
        return {
            node: tuple(dict.fromkeys(parent for parent in self._parents[node] if parent not in cut))
            for node, cut in closing.items()
        }

    def _report_unknown(self, role: str, id: str, where: Located) -> None:
        self._findings.add(
            "unknown-node",
            lambda: f"the {role} {quote(id)} of {where.place().element} is not declared",
            where,
            repair="it is created",
        )


def _closing_links(parents: Mapping[str, Sequence[str]], merged: Container[str]) -> Iterable[tuple[str, str, bool]]:
    """Each node and parent whose link closes a cycle, and whether that cycle has a merged node."""
    depths: dict[str, int] = {}  # on the path, or -1 once done
    for root in parents:
        if root in depths:
            continue
        depths[root] = 0
        # A stack of our own, since a chain may be longer than Python's. Each step has the last merged node's depth.
        path = [(root, iter(parents[root]), 0 if root in merged else -1)]
        while path:
            node, links, last_merged = path[-1]
            parent = next(links, None)
            if parent is None:
                depths[path.pop()[0]] = -1
            elif parent not in depths:
                depths[parent] = len(path)
                path.append((parent, iter(parents.get(parent, ())), len(path) if parent in merged else last_merged))
            elif depths[parent] >= 0:
                yield node, parent, last_merged >= depths[parent]
