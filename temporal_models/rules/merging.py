"""Merging nodes that share an id."""

from collections.abc import Sequence
from typing import Any

from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import replace_unchecked
from temporal_models.model.elements import Element, Node, Port
from temporal_models.time.history import from_entries
from temporal_models.time.lifetime import Lifetime
from temporal_models.time.overlay import Entry, overlay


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


def _merge_ports(ports: Sequence[Port]) -> Port:
    # Only a parent that all of them have is sure to be alive for all their time.
    parent = ports[0].parent if all(port.parent == ports[0].parent for port in ports) else None
    return replace_unchecked(ports[0], **_merged_fields(ports) | {"parent": parent})


def _merged_fields(elements: Sequence[Element]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    entries: dict[str, list[Entry]] = {}
    for element in elements:
        fields |= {name: value for name, value in element.__dict__.items() if value is not None}
        for name, history in element.attributes.items():
            entries.setdefault(name, []).extend(history.within(element.lifetime).items())
    transaction_times = [each.transaction_time for each in elements if each.transaction_time is not None]
    return fields | {
        "lifetime": Lifetime.union_of(element.lifetime for element in elements),
        "transaction_time": Lifetime.union_of(transaction_times) if transaction_times else None,
        "attributes": frozen_attributes({name: from_entries(overlay(each)) for name, each in entries.items()}),
    }
