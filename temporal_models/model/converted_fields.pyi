"""For type checkers only: the fields that take more in a constructor than they hold.

Checkers derive the constructor of a user's subclass from its fields. So each such field is declared twice here: as an
argument (`InitVar`), and as what reading it gives. A descriptor would not do, since mypy reads an inherited one of a
frozen class as the type of its argument.
"""

from collections.abc import Iterable, Mapping
from dataclasses import InitVar
from typing import Any, Final, Generic

from temporal_models.model.base import Value
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Element, Port
from temporal_models.model.graph import E_co, N_co
from temporal_models.model.groups import Hyperedge, Subgraph
from temporal_models.time.history import History
from temporal_models.time.lifetime import Lifetime, LifetimeLike

class _ElementArguments(Value):
    lifetime: InitVar[LifetimeLike] = ...
    transaction_time: InitVar[LifetimeLike | None] = ...
    attributes: InitVar[Mapping[str, object]] = ...

class _ElementFields:
    lifetime: Final[Lifetime]
    transaction_time: Final[Lifetime | None]
    attributes: Final[Mapping[str, History[Any]]]

class ElementBase(_ElementFields, _ElementArguments): ...

class _NodeArguments(Element):
    parents: InitVar[Iterable[str]] = ...
    ports: InitVar[Iterable[Port]] = ...
    graphs: InitVar[Iterable[str]] = ...

class _NodeFields:
    parents: Final[tuple[str, ...]]
    ports: Final[tuple[Port, ...]]
    graphs: Final[tuple[str, ...]]

class NodeBase(_NodeFields, _NodeArguments): ...

class _EdgeArguments(Element):
    graphs: InitVar[Iterable[str]] = ...
    directed: InitVar[bool] = ...
    weight: InitVar[object] = ...

class _EdgeFields:
    graphs: Final[tuple[str, ...]]
    directed: Final[bool]
    weight: History[Any] | Any | None  # a subclass may declare a field of this name, of any type

class EdgeBase(_EdgeFields, _EdgeArguments): ...

class _GraphArguments(Element, Generic[N_co, E_co]):
    nodes: InitVar[Iterable[N_co] | Mapping[str, N_co]] = ...
    edges: InitVar[Iterable[E_co]] = ...
    hyperedges: InitVar[Iterable[Hyperedge]] = ...
    subgraphs: InitVar[Iterable[Subgraph]] = ...
    declarations: InitVar[Iterable[Attribute]] = ...
    document_attributes: InitVar[Mapping[str, object]] = ...
    directed: InitVar[bool] = ...

class _GraphFields(Generic[N_co, E_co]):
    @property
    def nodes(self) -> Mapping[str, N_co]: ...
    @property
    def edges(self) -> tuple[E_co, ...]: ...
    hyperedges: Final[tuple[Hyperedge, ...]]
    subgraphs: Final[tuple[Subgraph, ...]]
    declarations: Final[tuple[Attribute, ...]]
    document_attributes: Final[Mapping[str, History[Any]]]
    directed: Final[bool]

class GraphBase(_GraphFields[N_co, E_co], _GraphArguments[N_co, E_co]): ...
