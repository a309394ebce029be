"""GEXF's elements as Pydantic models, with the fields of every version. A document refuses what its own lacks."""

from typing import Annotated, ClassVar, Final, Literal, TypeAlias

from temporal_models.formats.gexf.names import bindings
from temporal_models.model.elements import Foreign
from temporal_models.model.rule_declarations import Bounds, KeyRef, LastWins, Rules, Unique
from temporal_models.model.rule_declarations import Parent as InParent
from temporal_models.model.viz import EdgeShape as EdgeShapeName
from temporal_models.model.viz import NodeShape as NodeShapeName
from temporal_models.xml.element import Child, Container, FormatElement, Many, Scalar, Text
from temporal_models.xml.root import RootElement

EdgeType: TypeAlias = Literal["directed", "undirected", "mutual"]
AttributeType: TypeAlias = Literal[
    "string", "boolean", "char", "byte", "short", "integer", "long", "biginteger", "float", "double", "bigdecimal",
    "anyURI", "liststring", "listboolean", "listchar", "listbyte", "listshort", "listinteger", "listlong",
    "listbiginteger", "listfloat", "listdouble", "listbigdecimal",
]  # fmt: skip

CLOSED: Final = Bounds(start="inclusive", end="inclusive", reversed="empty")
"""Start and end are both included, and a start after the end is a fault (primer, "Dynamic Topology")."""

VALUES: Final = LastWins("attvalues", open_ended="log", shared_endpoint="changes")
"""The last value wins. Since ends are included, a change of value is spelt by sharing an endpoint, or by giving only
starts, in any order (primer, "Defining Dynamic Values")."""


class _Bounded(FormatElement):
    start: Scalar | None = None
    end: Scalar | None = None
    startopen: Scalar | None = None
    endopen: Scalar | None = None


class Spell(_Bounded):
    """One period in which its owner lives (primer, "Spells"). In GEXF 1.1 it is written as `slice`."""

    rules: ClassVar[Rules] = Rules(
        time=CLOSED,
    )

    timestamp: Scalar | None = None


class Attvalue(_Bounded):
    """One value of an attribute (primer, "Defining Dynamic Values").

    GEXF has no rule for a value that outlasts its owner or its `attributes`, so that is cut with a note.
    """

    rules: ClassVar[Rules] = Rules(
        time=CLOSED,
        inherits=InParent(outside="note", across_gaps=True),
        keyrefs=(KeyRef("for_", to="key", outside="note", across_gaps=True),),
    )

    for_: Scalar
    value: Scalar
    timestamp: Scalar | None = None


class Parent(FormatElement):
    """One of several parents of a node (primer, "Phylogeny structure"). It does not restrict the node's lifetime."""

    rules: ClassVar[Rules] = Rules(
        keyrefs=(KeyRef("for_", to="node", contains=False),),
    )

    for_: Scalar


class _Look(_Bounded, Container):
    """Only GEXF 1.2 gives it times."""

    rules: ClassVar[Rules] = Rules(
        time=CLOSED,
    )

    spells: Annotated[Many[Spell], Child("spells", wrapped=True)] = ()


class Color(_Look):
    r: Scalar | None = None
    g: Scalar | None = None
    b: Scalar | None = None
    a: Scalar | None = None
    hex: Text | None = None


class Position(_Look):
    x: Scalar
    y: Scalar
    z: Scalar | None = None


class Size(_Look):
    value: Scalar


class Thickness(_Look):
    value: Scalar


class NodeShape(_Look):
    value: NodeShapeName
    uri: Text | None = None


class EdgeShape(_Look):
    value: EdgeShapeName


class _Member(_Bounded, Container):
    label: Text | None = None
    timestamp: Scalar | None = None
    intervals: Text | None = None
    timestamps: Text | None = None
    foreign: Foreign | None = None
    attvalues: Annotated[Many[Attvalue], Child("attvalues", wrapped=True)] = ()
    spells: Annotated[Many[Spell], Child("spells", "slices", wrapped=True)] = ()
    color: Annotated[Color | Many[Color] | None, Child("color")] = None


class Edge(_Member):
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

    id: Scalar | None = None
    source: Scalar
    target: Scalar
    type: EdgeType | None = None
    weight: Scalar | None = None
    kind: Text | None = None
    thickness: Annotated[Thickness | Many[Thickness] | None, Child("thickness")] = None
    shape: Annotated[EdgeShape | Many[EdgeShape] | None, Child("shape")] = None


class Node(_Member):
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

    id: Scalar
    pid: Scalar | None = None
    position: Annotated[Position | Many[Position] | None, Child("position")] = None
    size: Annotated[Size | Many[Size] | None, Child("size")] = None
    shape: Annotated[NodeShape | Many[NodeShape] | None, Child("shape")] = None
    parents: Annotated[Many[Parent], Child("parents", wrapped=True)] = ()
    nodes: Annotated[Many["Node"], Child("nodes", wrapped=True)] = ()
    edges: Annotated[Many[Edge], Child("edges", wrapped=True)] = ()


class Attribute(Container):
    id: Scalar
    title: Text | None = None
    type: AttributeType
    foreign: Foreign | None = None
    default: Annotated[Scalar | Many[Scalar] | None, Child("default")] = None
    options: Annotated[Text | Many[Text] | None, Child("options")] = None
    """As the version spells them: `"[a, b]"` in 1.3 and `"a|b"` before."""


class Attributes(_Bounded, Container):
    """The declarations of one class of attributes. Before 1.3, its start and end limit their values."""

    rules: ClassVar[Rules] = Rules(
        time=CLOSED,
    )

    class_: Literal["node", "edge"]
    mode: Literal["static", "dynamic"] | None = None
    foreign: Foreign | None = None
    attributes: Annotated[Many[Attribute], Child("attribute")] = ()


class Graph(_Bounded, Container):
    """The network. Were its own reversed bounds empty, nothing in it would have any time, so they are dropped."""

    rules: ClassVar[Rules] = Rules(
        time=Bounds(start="inclusive", end="inclusive", reversed="dropped"),
    )

    mode: Literal["static", "dynamic", "slice"] | None = None
    defaultedgetype: EdgeType | None = None
    idtype: Literal["integer", "long", "string"] | None = None
    timeformat: Literal["integer", "double", "float", "date", "dateTime"] | None = None
    """In GEXF 1.1 it is written as `timetype`."""
    timerepresentation: Literal["interval", "timestamp"] | None = None
    timezone: Text | None = None
    timestamp: Scalar | None = None
    foreign: Foreign | None = None
    attributes: Annotated[Many[Attributes], Child("attributes")] = ()
    nodes: Annotated[Many[Node], Child("nodes", wrapped=True)] = ()
    edges: Annotated[Many[Edge], Child("edges", wrapped=True)] = ()


class Meta(Container):
    lastmodifieddate: Scalar | None = None
    foreign: Foreign | None = None
    creator: Annotated[Text | Many[Text] | None, Child("creator")] = None
    keywords: Annotated[Text | Many[Text] | None, Child("keywords")] = None
    description: Annotated[Text | Many[Text] | None, Child("description")] = None


class Document(RootElement):
    """A GEXF document that keeps every rule.

    >>> nodes = [Node(id="a", start=1, end=4)]
    >>> document = Document(graph=Graph(mode="dynamic", timeformat="integer", nodes=nodes))
    >>> print(document.normalize().nodes["a"].lifetime)
    {[1,5)}
    """

    version: Literal["1.3", "1.2", "1.1"] = "1.3"
    variant: Text | None = None
    foreign: Foreign | None = None
    meta: Annotated[Meta | None, Child("meta")] = None
    graph: Annotated[Graph, Child("graph")]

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
