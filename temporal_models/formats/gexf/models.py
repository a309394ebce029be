"""GEXF's elements as Pydantic models, with their rules.

The fields are generated from the XSDs, and are those of every version. A document refuses what its own lacks.
"""

from typing import ClassVar, Final

from temporal_models.formats.gexf.names import bindings
from temporal_models.model.rule_declarations import Bounds, KeyRef, LastWins, Rules, Unique
from temporal_models.model.rule_declarations import Parent as InParent
from temporal_models.xml.root import RootElement
from temporal_models_bindings import gexf_fields as fields

CLOSED: Final = Bounds(start="inclusive", end="inclusive", reversed="empty")
"""Start and end are both included, and a start after the end is a fault (primer, "Dynamic Topology")."""

VALUES: Final = LastWins("attvalues", open_ended="log", shared_endpoint="changes")
"""The last value wins. Since ends are included, a change of value is spelt by sharing an endpoint, or by giving only
starts, in any order (primer, "Defining Dynamic Values")."""


class Spell(fields.SpellFields):
    """One period in which its owner lives (primer, "Spells"). In GEXF 1.1 it is written as `slice`."""

    rules: ClassVar[Rules] = Rules(
        time=CLOSED,
    )


class Attvalue(fields.AttvalueFields):
    """One value of an attribute (primer, "Defining Dynamic Values").

    GEXF has no rule for a value that outlasts its owner or its `attributes`, so that is cut with a note.
    """

    rules: ClassVar[Rules] = Rules(
        time=CLOSED,
        inherits=InParent(outside="note", across_gaps=True),
        keyrefs=(KeyRef("for_", to="key", outside="note", across_gaps=True),),
    )


class Parent(fields.ParentFields):
    """One of several parents of a node (primer, "Phylogeny structure"). It does not restrict the node's lifetime."""

    rules: ClassVar[Rules] = Rules(
        keyrefs=(KeyRef("for_", to="node", contains=False),),
    )


class Color(fields.ColorFields):
    """A colour. Only GEXF 1.2 gives it times, as it does the other viz elements."""

    rules: ClassVar[Rules] = Rules(time=CLOSED)


class Position(fields.PositionFields):
    """Where a node is drawn."""

    rules: ClassVar[Rules] = Rules(time=CLOSED)


class Size(fields.SizeFields):
    """How large a node is drawn."""

    rules: ClassVar[Rules] = Rules(time=CLOSED)


class Thickness(fields.ThicknessFields):
    """How thick an edge is drawn."""

    rules: ClassVar[Rules] = Rules(time=CLOSED)


class NodeShape(fields.NodeShapeFields):
    """The figure of a node."""

    rules: ClassVar[Rules] = Rules(time=CLOSED)


class EdgeShape(fields.EdgeShapeFields):
    """The line of an edge."""

    rules: ClassVar[Rules] = Rules(time=CLOSED)


class Edge(fields.EdgeFields):
    """An edge. It lives only while its graph and both its nodes do (primer, "Dynamic Topology").

    That rule speaks of start and end alone, so an edge may run across a gap in a node's spells.
    """

    rules: ClassVar[Rules] = Rules(
        time=CLOSED,
        inherits=InParent(across_gaps=True),
        keyrefs=(KeyRef("source", to="node", across_gaps=True), KeyRef("target", to="node", across_gaps=True)),
        values=VALUES,
        identity=Unique("id", repeated="renamed"),
    )


class Node(fields.NodeFields):
    """A node. It lives only while its graph does (primer, "Dynamic Topology").

    It inherits from the graph even where it is nested in another node: hierarchy does not restrict lifetimes.
    """

    rules: ClassVar[Rules] = Rules(
        time=CLOSED,
        inherits=InParent(across_gaps=True),
        keyrefs=(KeyRef("pid", to="node", contains=False),),
        values=VALUES,
        identity=Unique("id", repeated="merged"),
    )


class Attribute(fields.AttributeFields):
    """The declaration of one attribute. Its `options` are spelt `"[a, b]"` in GEXF 1.3, and `"a|b"` before."""


class Attributes(fields.AttributesFields):
    """The declarations of one class of attributes. Before 1.3, its start and end limit their values."""

    rules: ClassVar[Rules] = Rules(
        time=CLOSED,
    )


class Graph(fields.GraphFields):
    """The network. Were its own reversed bounds empty, nothing in it would have any time, so they are dropped."""

    rules: ClassVar[Rules] = Rules(
        time=Bounds(start="inclusive", end="inclusive", reversed="dropped"),
    )


class Meta(fields.MetaFields):
    """Facts about the document."""


class Document(fields.DocumentFields, RootElement):
    """A GEXF document that keeps every rule.

    >>> nodes = [Node(id="a", start=1, end=4)]
    >>> document = Document(graph=Graph(mode="dynamic", timeformat="integer", nodes=nodes))
    >>> print(document.normalize().nodes["a"].lifetime)
    {[1,5)}
    """

    _tag = "gexf"

    @classmethod
    def _reader(cls) -> type:
        from temporal_models.formats.gexf.reader import DocumentReader  # it reads the rules that are declared here

        return DocumentReader

    def _root_binding(self) -> type:
        root: type = bindings(self.version).Gexf
        return root

    def _version_name(self) -> str:
        return f"GEXF {self.version}"
