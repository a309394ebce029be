"""GEXF's elements as Pydantic models, with their rules. "Primer" is the GEXF 1.3 primer, cited by section.

`model/rule_declarations.py` explains the words of the rules. The fields are generated from the XSDs, and are those of
every version. A document refuses the fields that its own version lacks.
"""

from typing import ClassVar, Final

from temporal_models.formats.gexf.names import bindings
from temporal_models.model.rule_declarations import Bounds, KeyRef, LastWins, Rules, Unique
from temporal_models.model.rule_declarations import Parent as InParent  # GEXF has an element called Parent
from temporal_models.xml.root import RootElement
from temporal_models_bindings import gexf_fields as fields

CLOSED: Final = Bounds(start="inclusive", end="inclusive", reversed="empty")
"""Start and end are both included, and a start after the end is a fault (primer, "Dynamic Topology"). GEXF 1.2 can
exclude a bound by writing it as `startopen` or `endopen`."""

VALUES: Final = LastWins("attvalues", open_ended="log", shared_endpoint="changes")
"""The last value wins. Since ends are included, a change of value is spelt by sharing an endpoint, or by giving only
starts, in any order (primer, "Defining Dynamic Values"). A changing weight is such a value too."""


class Spell(fields.SpellFields):
    """One period in which its owner lives (primer, "Spells"). In GEXF 1.1 it is written as `slice`.

    The spells together are the time that their owner states, so the owner's rules apply to them.
    """

    rules: ClassVar[Rules] = Rules(time=CLOSED)


class Attvalue(fields.AttvalueFields):
    """One value of an attribute (primer, "Defining Dynamic Values").

    Its "key" is the `Attribute` that it names, which lives as long as the `Attributes` around it. GEXF has no rule for
    a value that outlasts its owner or its key, so the value is cut with a note.
    """

    rules: ClassVar[Rules] = Rules(
        time=CLOSED,
        inherits=InParent(outside="note", across_gaps=True),
        keyrefs=(KeyRef("for_", to="key", outside="note", across_gaps=True),),
    )


class Parent(fields.ParentFields):
    """One of several parents of a node (primer, "Phylogeny structure"). It does not restrict the node's lifetime."""

    rules: ClassVar[Rules] = Rules(keyrefs=(KeyRef("for_", to="node", contains=False),))


class Color(fields.ColorFields):
    """A colour (primer, "VIZ module").

    Only GEXF 1.2 gives the viz elements times. Those are kept as written, and are not cut to their owner's lifetime.
    """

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

    That rule speaks of start and end alone, so an edge may run across a gap in a node's spells. Its id is unique
    (primer, "Declaring an Edge").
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

    The parent that it inherits from is the graph, even where it is nested in another node: hierarchy does not restrict
    lifetimes. Its id is unique (primer, "Declaring a Node").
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

    rules: ClassVar[Rules] = Rules(time=CLOSED)


class Graph(fields.GraphFields):
    """The network, whose start and end limit every node and edge (primer, "Dynamic Topology").

    If they are reversed they are dropped, since an empty lifetime would leave nothing in the graph any time.
    """

    rules: ClassVar[Rules] = Rules(time=Bounds(start="inclusive", end="inclusive", reversed="dropped"))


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
