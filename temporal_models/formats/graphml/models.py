"""The elements of GraphML-Time as Pydantic models. A dot in an attribute's name is an underscore here."""

from typing import Annotated, ClassVar, Final, Literal, Self

from pydantic import AfterValidator, model_validator

from temporal_models.model.elements import Foreign
from temporal_models.model.errors import coded
from temporal_models.model.markup import check_content
from temporal_models.model.rule_declarations import Bounds, KeyRef, LastWins, Parent, Rules, Unique
from temporal_models.xml.element import Child, Container, FormatElement, Many, Scalar, Text
from temporal_models.xml.root import RootElement
from temporal_models_bindings.graphml_time import Graphml

HALF_OPEN: Final = Bounds(start="inclusive", end="exclusive", reversed="wraps")
"""An interval is [start,end) unless `time.left.inclusive` or `time.right.inclusive` says otherwise, and a start after
the end means all time but that between them (draft, "Lifetimes without recurrence")."""

VALUES: Final = LastWins("data")
"""Of the data that compete at a time, the last in the document wins (draft, "Design decisions")."""


class _Timed(FormatElement):
    time_point_type: Scalar | None = None
    time_duration_type: Scalar | None = None
    time_point_pattern: Scalar | None = None
    time_duration_pattern: Scalar | None = None
    time_left_inclusive: Scalar | None = None
    time_right_inclusive: Scalar | None = None
    time_offset: Scalar | None = None
    time_unit: Scalar | None = None
    time_explicit: Scalar | None = None
    time_point: Scalar | None = None
    time_points: Scalar | None = None
    time_interval_start: Scalar | None = None
    time_interval_end: Scalar | None = None
    time_interval_length: Scalar | None = None
    time_intervals_start: Scalar | None = None
    time_intervals_end: Scalar | None = None
    time_intervals_length: Scalar | None = None
    time_recur: Scalar | None = None
    time_recur_left: Scalar | None = None
    time_recur_right: Scalar | None = None
    time_recur_interval: Scalar | None = None
    time_recur_count: Scalar | None = None
    time_recur_since: Scalar | None = None
    time_recur_until: Scalar | None = None
    time_exrecur: Scalar | None = None
    time_exrecur_left: Scalar | None = None
    time_exrecur_right: Scalar | None = None
    time_exrecur_interval: Scalar | None = None
    time_exrecur_count: Scalar | None = None
    time_exrecur_since: Scalar | None = None
    time_exrecur_until: Scalar | None = None
    foreign: Foreign | None = None


class _Content(_Timed):
    text: Scalar = ""
    markup: Annotated[Text, AfterValidator(check_content)] | None = None
    """XML content, in place of `text`."""

    @model_validator(mode="after")
    def _has_one_content(self) -> Self:
        if self.text and self.markup is not None:
            raise coded("bad-value", "give text or markup, not both")
        return self


class Data(_Content):
    """One value. Its lifetime is a subset of its owner's and of its key's (draft, "Design decisions")."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        keyrefs=(KeyRef("key", to="key"),),
    )

    key: Scalar
    id: Scalar | None = None
    time: Scalar | None = None


class Default(_Content):
    """The value of an element that has no data for the key, within the key's lifetime."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
    )


class Locator(_Timed):
    """The address of content that is kept elsewhere. It is never opened."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
    )

    href: Text
    type: Literal["simple", "extended", "locator", "arc"] | None = None


class _Described(_Timed, Container):
    desc: Annotated[Text | None, Child("desc")] = None


class Key(_Described):
    """The declaration of an attribute."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
    )

    id: Scalar
    for_: Literal["all", "graphml", "graph", "node", "edge", "hyperedge", "port", "endpoint"] | None = None
    attr_name: Text | None = None
    attr_type: Literal["boolean", "int", "long", "float", "double", "string"] | None = None
    attr_description: Text | None = None
    dynamic: Scalar | None = None
    default: Annotated[Default | None, Child("default")] = None


class _Valued(_Described):
    data: Annotated[Many[Data], Child("data")] = ()


class Port(_Valued):
    """A named place on a node. It inherits from the node or port that holds it."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        values=VALUES,
        identity=Unique("name", repeated="skipped"),
    )

    name: Scalar
    ports: Annotated[Many["Port"], Child("port")] = ()


class Endpoint(_Valued):
    """One node's part in a hyperedge. Its lifetime is a subset of the hyperedge's and of that node's or port's."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        keyrefs=(KeyRef("node", to="node", port="port"),),
        values=VALUES,
        identity=Unique("id", repeated="renamed"),
    )

    id: Scalar | None = None
    node: Scalar
    port: Scalar | None = None
    type: Literal["in", "out", "undir"] | None = None


class Node(_Valued):
    """A node. Its lifetime is a subset of that of the graph that holds it (draft, "Design decisions")."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        values=VALUES,
        identity=Unique("id", repeated="merged"),
    )

    id: Scalar
    parse_indegree: Scalar | None = None
    parse_outdegree: Scalar | None = None
    ports: Annotated[Many[Port], Child("port")] = ()
    graph: Annotated["Graph | None", Child("graph")] = None
    locator: Annotated[Locator | None, Child("locator")] = None


class Edge(_Valued):
    """An edge. Its lifetime is a subset of its graph's and of its two nodes' or ports' (draft, "Design decisions").

    A subset cannot run across a gap. networkx writes the keys of a multigraph as ids, so those may repeat.
    """

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        keyrefs=(KeyRef("source", to="node", port="sourceport"), KeyRef("target", to="node", port="targetport")),
        values=VALUES,
        identity=Unique("id", repeated="renamed", other_ends="dialect"),
    )

    id: Scalar | None = None
    source: Scalar
    target: Scalar
    directed: Scalar | None = None
    sourceport: Scalar | None = None
    targetport: Scalar | None = None
    graph: Annotated["Graph | None", Child("graph")] = None


class Hyperedge(_Valued):
    """An edge between any number of nodes. Its endpoints depend on those nodes, and it does not."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        values=VALUES,
        identity=Unique("id", repeated="renamed"),
    )

    id: Scalar | None = None
    endpoints: Annotated[Many[Endpoint], Child("endpoint")] = ()
    graph: Annotated["Graph | None", Child("graph")] = None


class Graph(_Valued):
    """A graph. It inherits from the root, or from the node, edge or hyperedge that it is nested in."""

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        inherits=Parent(),
        values=VALUES,
        identity=Unique("id", repeated="renamed"),
    )

    id: Scalar | None = None
    edgedefault: Literal["directed", "undirected"] = "directed"
    parse_nodeids: Literal["canonical", "free"] | None = None
    parse_edgeids: Literal["canonical", "free"] | None = None
    parse_order: Literal["free", "nodesfirst", "adjacencylist"] | None = None
    parse_nodes: Scalar | None = None
    parse_edges: Scalar | None = None
    parse_maxindegree: Scalar | None = None
    parse_maxoutdegree: Scalar | None = None
    nodes: Annotated[Many[Node], Child("node")] = ()
    edges: Annotated[Many[Edge], Child("edge")] = ()
    hyperedges: Annotated[Many[Hyperedge], Child("hyperedge")] = ()
    locator: Annotated[Locator | None, Child("locator")] = None


class Document(_Timed, RootElement):
    """A GraphML-Time document that keeps every rule.

    >>> nodes = [Node(id="a", time_interval_start=1, time_interval_length=4)]
    >>> print(Document(graphs=[Graph(nodes=nodes)]).normalize().nodes["a"].lifetime)
    {[1,5)}
    """

    rules: ClassVar[Rules] = Rules(
        time=HALF_OPEN,
        values=VALUES,
    )

    desc: Annotated[Text | None, Child("desc")] = None
    keys: Annotated[Many[Key], Child("key")] = ()
    data: Annotated[Many[Data], Child("data")] = ()
    graphs: Annotated[Many[Graph], Child("graph")]

    _tag = "graphml"

    @classmethod
    def _reader(cls) -> type:
        from temporal_models.formats.graphml.reader import DocumentReader  # it reads the rules that are declared here

        return DocumentReader

    def _root_binding(self) -> type:
        return Graphml

    def _version_name(self) -> str:
        return "GraphML"
