"""What the normalizer is given: statements about elements, and the rules of each kind of element."""

from collections.abc import Container, Mapping, Sequence
from operator import itemgetter
from typing import Any, Final

from temporal_models.diagnostics.findings import Located
from temporal_models.model.base import unchecked_constructor
from temporal_models.model.declarations import Domain
from temporal_models.model.elements import Edge, Element, Node, Port
from temporal_models.model.groups import Endpoint, Hyperedge, Subgraph
from temporal_models.model.rule_declarations import Parent, Rules
from temporal_models.rules.bounds import Stated
from temporal_models.rules.last_wins import IsEndpoint, StatedValue, Values
from temporal_models.rules.passes import Pass
from temporal_models.rules.scope import Scope

_MODELS: Final[Mapping[Domain, type[Element]]] = {
    "document": Element,
    "graph": Subgraph,
    "node": Node,
    "port": Port,
    "edge": Edge,
    "hyperedge": Hyperedge,
    "endpoint": Endpoint,
}


class Statement:
    """What a source says of one element, before any rule has run. A feeder sets only what the element has."""

    __slots__ = (
        "attributes", "explicit", "fields", "guess", "lost", "model", "parent", "parents", "parts", "place", "scope",
        "stated", "values", "where",
    )  # fmt: skip

    def __init__(self, attributes: Mapping[str, Any], stated: Stated, parent: Scope, where: Located) -> None:
        self.attributes = attributes
        """The id and the references, by the field names that the model's rules use."""
        self.stated = stated
        self.parent = parent
        self.where = where
        self.values: Sequence[StatedValue] = ()
        self.fields: dict[str, Any] | None = None
        """All the fields of the element to build. Where only the findings are wanted, there are none."""
        self.model: type[Element] | None = None
        """The class to build, if it is not the usual one for the kind."""
        self.parts: Sequence[Statement] = ()
        """The ports of a node, each after the one that holds it, or the endpoints of a hyperedge."""
        self.parents: Sequence[str] = ()
        """The nodes above a node in a hierarchy."""
        self.explicit = False
        """Whether the element must state all its time, and inherit none."""
        # The rest is for the normalizer, while the element is open or waiting.
        self.scope: Scope | None = None
        self.guess: int | None = None
        self.place = -1
        self.lost: Container[str] = ()


class Kind:
    """The declared rules of one kind of element, prepared once to be run many times."""

    def __init__(
        self, domain: Domain, rules: Rules, of_values: Rules, reading: Pass, contained: bool, is_endpoint: IsEndpoint
    ) -> None:
        self.domain = domain
        self.identity = rules.identity
        self.id_field = "id" if rules.identity is None else rules.identity.field
        # A node's references to nodes are its hierarchy, which may wait for the end of the graph.
        ends = [ref for ref in rules.keyrefs if ref.to == "node" and domain != "node"]
        self.ends = tuple((ref.field, ref.port) for ref in ends)
        is_shared = rules.identity is not None and rules.identity.other_ends != "violation" and ends
        self.ends_of = itemgetter(*(ref.field for ref in ends)) if is_shared else None
        self.subgraph_refs = tuple(ref for ref in rules.keyrefs if ref.to == "subgraph")
        self.declared = (rules.inherits or Parent(), *ends)
        restricting = (rules.inherits is not None, *(ref.contains for ref in ends))
        self.restricting = None if all(restricting) else restricting
        self.keys = reading.keys_of(domain)
        self.values = Values(
            rules.values,
            of_values,
            self.keys,
            reading.inheritance,
            reading.findings,
            contained=contained,
            is_endpoint=is_endpoint,
        )
        self.construct = unchecked_constructor(_MODELS[domain])
