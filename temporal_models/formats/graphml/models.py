"""The elements of GraphML-Time as Pydantic models. A dot in an attribute's name is an underscore here."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, model_validator

from temporal_models.formats.graphml.reader import DocumentReader
from temporal_models.model.elements import Foreign
from temporal_models.model.errors import coded
from temporal_models.model.markup import check_content
from temporal_models.xml.element import Child, Container, FormatElement, Many, Scalar, Text
from temporal_models.xml.root import RootElement
from temporal_models_bindings.graphml_time import Graphml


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
    key: Scalar
    id: Scalar | None = None
    time: Scalar | None = None


class Default(_Content):
    pass


class Locator(_Timed):
    href: Text
    type: Literal["simple", "extended", "locator", "arc"] | None = None


class _Described(_Timed, Container):
    desc: Annotated[Text | None, Child("desc")] = None


class Key(_Described):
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
    name: Scalar
    ports: Annotated[Many["Port"], Child("port")] = ()


class Endpoint(_Valued):
    id: Scalar | None = None
    node: Scalar
    port: Scalar | None = None
    type: Literal["in", "out", "undir"] | None = None


class Node(_Valued):
    id: Scalar
    parse_indegree: Scalar | None = None
    parse_outdegree: Scalar | None = None
    ports: Annotated[Many[Port], Child("port")] = ()
    graph: Annotated["Graph | None", Child("graph")] = None
    locator: Annotated[Locator | None, Child("locator")] = None


class Edge(_Valued):
    id: Scalar | None = None
    source: Scalar
    target: Scalar
    directed: Scalar | None = None
    sourceport: Scalar | None = None
    targetport: Scalar | None = None
    graph: Annotated["Graph | None", Child("graph")] = None


class Hyperedge(_Valued):
    id: Scalar | None = None
    endpoints: Annotated[Many[Endpoint], Child("endpoint")] = ()
    graph: Annotated["Graph | None", Child("graph")] = None


class Graph(_Valued):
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

    desc: Annotated[Text | None, Child("desc")] = None
    keys: Annotated[Many[Key], Child("key")] = ()
    data: Annotated[Many[Data], Child("data")] = ()
    graphs: Annotated[Many[Graph], Child("graph")]

    _tag = "graphml"
    _reader = DocumentReader

    def _root_binding(self) -> type:
        return Graphml

    def _version_name(self) -> str:
        return "GraphML"
