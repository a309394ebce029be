"""GraphML-Time's elements as Pydantic models, with their rules. "Draft" is the GraphML-Time draft, cited by section.

`model/rule_declarations.py` explains the words of the rules. The fields are generated from the XSD. Inheritance and
keyrefs have no exceptions here: every lifetime is a subset of its parent's and of those that it refers to, so it may
not run across a gap in them (draft, "Design decisions"). The unique ids are those of GraphML's own schema.
"""

from typing import ClassVar, Final

from temporal_models.model.rule_declarations import Bounds, KeyRef, LastWins, Parent, Rules, Unique
from temporal_models.xml.root import RootElement
from temporal_models_bindings import graphml_fields as fields
from temporal_models_bindings.graphml_time import Graphml

HALF_OPEN: Final = Bounds(start="inclusive", end="exclusive", reversed="wraps")
"""An interval is [start,end) unless `time.left.inclusive` or `time.right.inclusive` says otherwise (draft, "Including /
excluding interval borders"). A start after the end means all time but that between them (draft, "Semi-unbounded
intervals")."""

VALUES: Final = LastWins("data")
"""Of the data that compete at a time, the last in the document wins, whatever their starts and ends (draft, "Design
decisions")."""


class Data(fields.DataFields):
    """One value. Its lifetime is a subset of its owner's and of its key's (draft, "Design decisions")."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        keyrefs=(KeyRef("key", to="key"),),
    )


class Default(fields.DefaultFields):
    """The value of an element that has no data for the key. Its lifetime is a subset of the key's."""

    rules: ClassVar[Rules] = Rules(time=HALF_OPEN, inherits=Parent())


class Locator(fields.LocatorFields):
    """The address of content that is kept elsewhere. It is never opened."""

    rules: ClassVar[Rules] = Rules(time=HALF_OPEN, inherits=Parent())


class Key(fields.KeyFields):
    """The declaration of an attribute. It inherits from the root, and limits the lifetime of all its data."""

    rules: ClassVar[Rules] = Rules(time=HALF_OPEN, inherits=Parent())


class Port(fields.PortFields):
    """A named place on a node. It inherits from the node or port that holds it."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        values=VALUES,
        identity=Unique("name", repeated="skipped"),
    )


class Endpoint(fields.EndpointFields):
    """One node's part in a hyperedge. Its lifetime is a subset of the hyperedge's and of that node's or port's."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        keyrefs=(KeyRef("node", to="node", port="port"),),
        values=VALUES,
        identity=Unique("id", repeated="renamed"),
    )


class Node(fields.NodeFields):
    """A node. Its lifetime is a subset of that of the graph that holds it (draft, "Design decisions")."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        values=VALUES,
        identity=Unique("id", repeated="merged"),
    )


class Edge(fields.EdgeFields):
    """An edge. Its lifetime is a subset of its graph's and of its two nodes' or ports' (draft, "Design decisions").

    networkx writes the keys of a multigraph as ids, so an id that edges with different ends share is only a dialect.
    """

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        keyrefs=(KeyRef("source", to="node", port="sourceport"), KeyRef("target", to="node", port="targetport")),
        values=VALUES,
        identity=Unique("id", repeated="renamed", other_ends="dialect"),
    )


class Hyperedge(fields.HyperedgeFields):
    """An edge between any number of nodes. Each node limits the lifetime of its `Endpoint`, not of the whole."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        values=VALUES,
        identity=Unique("id", repeated="renamed"),
    )


class Graph(fields.GraphFields):
    """A graph. It inherits from the root, or from the node, edge or hyperedge that it is nested in."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        values=VALUES,
        identity=Unique("id", repeated="renamed"),
    )


class Document(fields.DocumentFields, RootElement):
    """A GraphML-Time document that keeps every rule.

    >>> nodes = [Node(id="a", time_interval_start=1, time_interval_length=4)]
    >>> print(Document(graphs=[Graph(nodes=nodes)]).normalize().nodes["a"].lifetime)
    {[1,5)}
    """

    rules: ClassVar[Rules] = Rules(time=HALF_OPEN, values=VALUES)

    _tag = "graphml"

    @classmethod
    def _reader(cls) -> type:
        from temporal_models.formats.graphml.reader import DocumentReader  # it reads the rules that are declared here

        return DocumentReader

    def _root_binding(self) -> type:
        return Graphml

    def _version_name(self) -> str:
        return "GraphML"
