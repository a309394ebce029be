"""Gradoop's transformation: new data and times on the same structure."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Final, TypeVar

from temporal_models.diagnostics.options import Outside, repairing_outside
from temporal_models.diagnostics.text import printable, quote
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import construct_unchecked, copy_with_class, replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Edge, Element, Node
from temporal_models.model.graph import G
from temporal_models.model.own_fields import plain_element
from temporal_models.model.value_types import conform
from temporal_models.rules.schema import built
from temporal_models.time.history import History
from temporal_models.time.lifetime import ALWAYS, Lifetime

E = TypeVar("E", bound=Element)

_STRUCTURE: Final = ("id", "source", "target")


def transform(
    graph: G,
    nodes: Callable[[Any], Node] | None = None,
    edges: Callable[[Any], Edge] | None = None,
    head: Callable[[Element], Element] | None = None,
    *,
    outside: Outside | None = None,
) -> G:
    """The graph with the function `nodes` applied to each node, and `edges` to each edge. Ids and ends must stay.

    `head` is applied to an `Element` with the graph's own lifetime and attributes. The result is checked like a new
    graph. An element that ends up outside what it depends on raises `pydantic.ValidationError`, unless `outside` says
    to "clip" it, "extend" the other, or "keep" both.
    """
    own = construct_unchecked(Element, **{name: getattr(graph, name) for name in Element.model_fields})
    fields: dict[str, Any] = plain_element(graph).__dict__ | _applied(head, [own])[0].__dict__
    fields |= {"nodes": _applied(nodes, graph.nodes.values()), "edges": _applied(edges, graph.edges)}
    fields["declarations"] = tuple(_still_fitting(graph.declarations, fields))
    return built(type(graph), fields, repairing_outside(outside))


def _applied(function: Callable[[E], E] | None, elements: Iterable[E]) -> tuple[E, ...]:
    return tuple(elements if function is None else (_checked(old, function(old)) for old in elements))


def _checked(old: E, new: E) -> E:
    kind = type(plain_element(old))
    if not isinstance(new, kind):
        raise TypeError(f"the function must return the new {kind.__name__}, not {type(new).__name__}")
    for name in (name for name in _STRUCTURE if name in kind.model_fields):
        if (was := getattr(old, name, None)) != (now := getattr(new, name, None)):
            change = f"the {name} {quote(was)} became {quote(now)}"
            raise ValueError(printable(f"transform keeps the structure, but {change}; build a new graph instead"))
    if isinstance(new, Edge) and "direction" not in plain_element(new).model_fields_set:  # a fresh Edge
        new = copy_with_class(new, direction=old.__dict__["direction"])
    return new if new.lifetime is old.lifetime else _carried_along(new, old)


def _carried_along(new: E, old: Element) -> E:
    """A value or port that lasted the whole of the old lifetime lasts the whole of the new one.

    One that the function added keeps the time that it states.
    """
    before, held = old.lifetime, old.attributes

    def carried(name: str, history: History[Any]) -> History[Any]:
        was_there = _is_constant(held[name], before) if name in held else any(history is h for h in held.values())
        return History.constant(history.values()[0]) if was_there and _is_constant(history, before) else history

    changes: dict[str, Any] = {
        "attributes": frozen_attributes({name: carried(name, history) for name, history in new.attributes.items()})
    }
    if isinstance(new, Node) and isinstance(old, Node):
        lasting = {port.name: port for port in old.ports if port.lifetime == before}
        changes["ports"] = tuple(
            _carried_along(replace_unchecked(port, lifetime=ALWAYS), lasting[port.name])
            if port.name in lasting and port.lifetime == before
            else port
            for port in new.ports
        )
    return replace_unchecked(new, **changes)


def _is_constant(history: History[Any], lifetime: Lifetime) -> bool:
    return len(history) == 1 and history.items()[0][0] == lifetime


def _still_fitting(declarations: Iterable[Attribute], fields: Mapping[str, Any]) -> Iterator[Attribute]:
    """A declaration that says no more than a type is inferred afresh once the values have another."""
    owners = {
        "node": [node.attributes for node in fields["nodes"]],
        "edge": [edge.attributes for edge in fields["edges"]],
        "graph": [fields["attributes"]],
    }
    for declared in declarations:
        histories = (each[declared.name] for each in owners.get(declared.domain, ()) if declared.name in each)
        says_more = declared.default is not None or declared.options is not None or declared.lifetime != ALWAYS
        if says_more or all(_fits(value, declared.type) for history in histories for value in history.values()):
            yield declared


def _fits(value: object, type_name: str) -> bool:
    try:
        conform(value, type_name)
    except ValueError:
        return False
    return True
