"""No node is its own ancestor."""

from collections.abc import Callable, Container, Mapping, Sequence

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.text import quote


def cut_cycles(
    parents: Mapping[str, Sequence[str]],
    findings: Findings,
    locate: Callable[[str], Located],
    merged: Container[str] = (),
) -> dict[str, tuple[str, ...]]:
    """Report each link that closes a cycle, and return the remaining parents of the nodes that lose one.

    A cycle through one of the `merged` nodes comes of its duplicate id, and is cut without a second finding.
    """
    closing: dict[str, set[str]] = {}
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
                closing.setdefault(node, set()).add(parent)
                if last_merged < depths[parent]:
                    message = f"node {quote(node)} is its own ancestor, through its parent {quote(parent)}"
                    findings.add("hierarchy-cycle", message, locate(node), repair="that link is cut")
    return {node: tuple(parent for parent in parents[node] if parent not in cut) for node, cut in closing.items()}
