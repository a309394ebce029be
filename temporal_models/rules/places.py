"""The place of an element that was given as a model, not read from XML."""

from collections.abc import Callable

from temporal_models.diagnostics.findings import NOWHERE, Place
from temporal_models.diagnostics.text import quote
from temporal_models.model.elements import Edge, Element, Port

Locate = Callable[[str, int], Place]
"""From a field of the graph and an index in it, such as `("edges", 3)`, to the row or line that it came from."""


def describe(kind: str, id: str | None, ends: tuple[str, str] | None = None) -> str:
    """An element's name in a message, such as `edge "e7"`, or `edge from "a" to "b"` if it has no id."""
    if id is not None:
        return f"{kind} {quote(id)}"
    return kind if ends is None else f"{kind} from {quote(ends[0])} to {quote(ends[1])}"


class At:
    """Where an element is among the fields of a graph. Its place is worked out only if there is a finding."""

    __slots__ = ("_ends", "_head", "_locate", "id", "kind", "path")

    def __init__(
        self,
        locate: Locate | None,
        path: tuple[str | int, ...],
        kind: str,
        id: str | None,
        ends: tuple[str, str] | None = None,
        head: Place | None = None,
    ) -> None:
        self._head = head
        self._locate = locate
        self._ends = ends
        self.path = path
        self.kind = kind
        self.id = id

    def inside(self, field: str, key: str | int, kind: str, id: str | None) -> "At":
        return At(self._locate, (*self.path, field, key), kind, id, head=self._head)

    def value(self, name: str) -> "ValueAt":
        return ValueAt(self, name)

    def place(self) -> Place:
        if self._locate is None:
            return Place(element=str(self), path=self.path)
        if len(self.path) < 2 or isinstance(self.path[1], str):  # the graph itself, or one of its own values
            return (self._head or NOWHERE)._replace(element=str(self))
        return self._locate(str(self.path[0]), self.path[1])._replace(element=str(self))

    def __str__(self) -> str:
        return describe(self.kind, self.id, self._ends)


class ValueAt:
    """Where one attribute of such an element is."""

    __slots__ = ("_name", "_owner")

    def __init__(self, owner: At, name: str) -> None:
        self._owner = owner
        self._name = name

    def place(self) -> Place:
        return self._owner.inside("attributes", self._name, str(self), None).place()

    def __str__(self) -> str:
        return f"value {quote(self._name)} of {self._owner}"


def name_of(element: Element) -> str:
    from temporal_models.model.graph import TemporalGraph  # validating a file must not pay for this import

    if isinstance(element, TemporalGraph):
        return "the graph"
    if isinstance(element, Edge):
        return describe("edge", element.id, (element.source, element.target))
    id = element.name if isinstance(element, Port) else element.__dict__.get("id")
    return describe(element._plain_class().__name__.lower(), id)
