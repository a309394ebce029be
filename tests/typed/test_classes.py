"""A user's own classes in code."""

import copy
import enum
import inspect
import pickle
import uuid
import warnings
from datetime import date
from itertools import product
from typing import Annotated, Any, Literal

import pytest
from pydantic import (
    AliasChoices,
    BaseModel,
    Field,
    PositiveInt,
    PrivateAttr,
    SecretStr,
    field_validator,
    model_validator,
)
from pydantic_core import PydanticCustomError
from typing_extensions import TypeAliasType

import temporal_models as tm
from temporal_models.model.own_fields import own_fields
from tests.typed.hospital import Hospital, Patient, Stay, Ward, faults, hospital

pytestmark = pytest.mark.filterwarnings("error")


def patient(id="a", **fields):
    return Patient(**{"id": id, "age": 4, "badge": id} | fields)


def test_a_field_is_an_attribute_and_is_settled_with_its_element():
    a = hospital().nodes["a"]
    assert (type(a), a.age, a.role) == (Patient, 4, "patient")
    assert a.badge == a.attributes["badge"] == tm.History({(1, 9): "X"})
    assert a.attributes["age"] == tm.History({(1, 9): 4})
    assert set(a.attributes) == {"role", "age", "badge", "note"}
    assert repr(a).count("age") == 1


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: Patient(id="a"), [("missing-value", "age"), ("missing-value", "badge")]),
        (lambda: patient(age=-1, badge=3), [("bad-value", "age"), ("bad-value", "badge", 0, "value")]),
        (lambda: Patient(id="a", badge="X", attributes={"age": {(1, 2): 4, (2, 3): 5}}), [("bad-value", "age")]),
        (lambda: patient(attributes={"age": 5}), [("bad-value", "age")]),
        (lambda: patient(badge={(9, 1): "X"}), [("reversed-interval", "badge")]),
        (lambda: patient(colour="red"), [("unknown-attribute", "colour")]),
        (lambda: Ward(id="w", attributes={"x": 1}), [("unexpected-attribute", "attributes", "x")]),
        (lambda: Hospital(nodes=[tm.Node(id="a")]), [("missing-value", "nodes", 0, "role")]),
        (lambda: Hospital(nodes=[{"id": "a"}]), [("missing-value", "nodes", 0, "role")]),
        (lambda: Hospital(nodes=[{"id": "a", "role": "cook"}]), [("bad-value", "nodes", 0, "role")]),
        (lambda: Hospital(nodes=[{"id": "a", "role": "patient", "age": 1}]), [("missing-value", "nodes", 0, "badge")]),
        (lambda: Hospital(nodes=[patient(badge={(1, 3): "X"})]), [("value-gap", "nodes", 0, "badge")]),
        (lambda: Hospital(nodes=[patient(), patient("b", badge="a")]), [("not-unique", "nodes", 1, "badge")]),
        (
            lambda: Hospital(nodes=[patient(), Ward(id="w")], edges=[Stay(source="w", target="a")]),
            [("wrong-endpoint", "edges", 0, "source"), ("wrong-endpoint", "edges", 0, "target")],
        ),
        (
            lambda: Hospital(nodes=[patient(), Ward(id="w")], edges=[tm.Edge(source="a", target="w")] * 2),
            [("too-many-edges", "edges", 1, "source")],
        ),
        (lambda: Hospital(nodes=[patient()], edges=[Stay(source="a", target="x")]), [("unknown-node", "edges", 0)]),
    ],
)
def test_a_fault_has_its_code_and_its_place(make, expected):
    assert faults(make) == expected


class Blood(enum.Enum):
    A = "a"
    B = "b"


class Address(BaseModel):
    street: str
    since: date


class Rich(tm.Node):
    blood: Blood
    tested: tm.History[Blood]
    key: uuid.UUID = Field(default_factory=uuid.uuid4)
    keys: tm.History[uuid.UUID] | None = None
    home: Address
    tags: list[str]
    born: tm.History[date] = tm.History.constant(date(2000, 1, 1))
    beds: int | None = 5
    anything: Any = None
    ratio: float = float("inf")
    kind: str = Field("k", alias="Kind of node")
    label_: str = Field(alias="label")


class Call(tm.Edge):
    weight: float


class Everything(tm.TemporalGraph[Rich, Call]):
    name: str
    open: tm.History[bool] | None = None
    _cache: list[int] = PrivateAttr(default_factory=list)


def everything():
    node = Rich(
        id="a",
        label="A",
        label_="B",
        blood="a",
        tested={(1, 3): Blood.A, (3, 5): "b"},
        keys=str(uuid.UUID(int=1)),
        home={"street": "High", "since": "2020-01-02"},
        tags=["x"],
        beds=None,
        anything=date(2001, 2, 3),
    )
    return Everything(
        name="n", open=True, lifetime=(1, 9), nodes=[node], edges=[Call(source="a", target="a", weight=2)]
    )


def test_values_have_their_types_in_fields_and_plain_forms_in_attributes():
    graph = everything()
    a = graph.nodes["a"]
    assert (a.blood, a.tested.at(4), a.keys.at(2), a.beds) == (Blood.A, Blood.B, uuid.UUID(int=1), None)
    assert (a.label, a.label_, a.born.lifetime, graph.open.lifetime) == ("A", "B", graph.lifetime, graph.lifetime)
    held = {name: history.at(2) for name, history in a.attributes.items()}
    assert (held["blood"], held["key"], held["Kind of node"], held["label"]) == ("a", str(a.key), "k", "B")
    assert (graph.edges[0].weight, graph.edges[0].attributes["weight"].at(2)) == (2.0, 2.0)
    assert graph.attributes["name"].at(2) == "n"


COPIES = {
    "pickle": lambda graph: pickle.loads(pickle.dumps(graph)),
    "deepcopy": copy.deepcopy,
    "dump": lambda graph: type(graph).model_validate(graph.model_dump()),
    "json mode": lambda graph: type(graph).model_validate(graph.model_dump(mode="json", by_alias=True)),
    "json": lambda graph: type(graph).model_validate_json(graph.model_dump_json()),
    "no defaults": lambda graph: type(graph).model_validate_json(graph.model_dump_json(exclude_defaults=True)),
    "plain": lambda graph: type(graph).model_validate(tm.load(tm.dumps(graph, "json"))),
    "replace": lambda graph: graph.replace(id="other"),
    "transform": lambda graph: graph.transform(lambda node: node),
    "snapshot": lambda graph: graph.snapshot(tm.All()),
    "subgraph": lambda graph: graph.subgraph(),
    "extract": lambda graph: graph.extract((None, None), trim=True),
    "builder": lambda graph: tm.GraphBuilder(graph).build(),
}


@pytest.mark.parametrize("how", COPIES)
@pytest.mark.parametrize("make", [hospital, everything])
def test_the_classes_and_their_fields_survive(make, how):
    graph = make()
    again = COPIES[how](graph)
    assert (type(again), again, hash(again)) == (type(graph), graph, hash(graph))
    for old, new in zip(graph.elements(), again.elements(), strict=True):
        assert type(old[1]) is type(new[1])
        assert old[1] is graph or old[1].__dict__ == new[1].__dict__


def test_a_class_that_is_only_parametrized_pickles():
    graph = tm.TemporalGraph[Patient](nodes=[patient()])
    assert pickle.loads(pickle.dumps(graph)).nodes["a"].age == 4


def test_a_plain_graph_keeps_the_classes_that_it_is_given():
    graph = tm.TemporalGraph(nodes=[patient(), tm.Node(id="b")], lifetime=(1, 3))
    assert graph.nodes["a"].badge == tm.History({(1, 3): "a"})
    assert tm.TemporalGraph.model_validate_json(graph.model_dump_json()) == graph == tm.load(tm.dumps(graph, "gexf"))


def test_replace_changes_field_and_attribute_together():
    a = hospital().nodes["a"]
    assert a.replace(age=5).attributes["age"].values() == (5,)
    assert a.replace(attributes={**a.attributes, "age": 6}).age == 6
    longer = Hospital(nodes=[a.replace(lifetime=(1, 20), badge="X")])
    assert longer.nodes["a"].attributes["age"].at(15) == 4
    assert faults(lambda: a.replace(age=-1)) == [("bad-value", "age")]


def test_operators_check_their_result_or_give_a_plain_graph():
    class Staffed(Hospital):
        @model_validator(mode="after")
        def has_a_ward(self):
            if not any(isinstance(node, Ward) for node in self.nodes.values()):
                raise PydanticCustomError("no-ward", "there is no ward")
            return self

    graph = Staffed.model_validate(hospital())
    assert faults(lambda: graph.subgraph(lambda node: node.role == "patient")) == [("no-ward",)]
    same_badge = lambda node: node.replace(badge="Z") if node.role == "patient" else node  # noqa: E731
    assert faults(lambda: graph.transform(same_badge)) == [("not-unique", "nodes", 1, "badge")]
    assert graph.extract((8, 10), trim=True).nodes["b"].badge == tm.History({(8, 9): "Y", (9, 10): "X"})
    others = (
        graph.collapse(),
        graph.reconcile(),
        graph.diff(tm.AsOf(1), tm.AsOf(6)),
        graph.to_calendar("2020-01-01", "P1D"),
    )
    for plain in (*others, tm.merge([graph.collapse(6)] * 2, [1, 2])):
        assert {type(element) for _, element in plain.elements()} == {tm.TemporalGraph, tm.Node, tm.Edge}
        assert plain.nodes["a"].attributes["age"].values() == (4,)


def test_validators_keep_their_error_types_and_see_the_settled_element():
    class Short(tm.Edge):
        code: str = "x"

        @field_validator("code")
        @classmethod
        def lower(cls, code):
            if not code.isalpha():
                raise ValueError("letters only")
            return code.lower()

        @model_validator(mode="after")
        def is_short(self):
            if not self.lifetime.is_bounded:
                raise PydanticCustomError("endless", "it never ends")
            return self

    schema = tm.TemporalGraph[tm.Node, Short]
    edge = tm.Edge(source="a", target="a", attributes={"code": "Q"})
    graph = schema(nodes=[tm.Node(id="a", lifetime=(1, 2))], edges=[edge])
    assert (graph.edges[0].code, graph.edges[0].attributes["code"].at(1)) == ("q", "q")
    assert faults(lambda: schema(nodes=[tm.Node(id="a")], edges=[edge])) == [("endless", "edges", 0)]
    body = {"nodes": [{"id": "a"}], "edges": [{"source": "a", "target": "a", "code": "1"}]}
    assert faults(lambda: schema.model_validate(body)) == [("value_error", "edges", 0, "code")]


def test_a_field_of_the_plain_class_can_tell_types_apart():
    class Person(tm.Node):
        label: Literal["Person"] = "Person"
        code: int
        size: int

    class Place(tm.Node):
        label: Literal["Place"] = "Place"
        code: str
        size: float

    schema = tm.TemporalGraph[Person | Place]
    graph = schema(
        nodes=[tm.Node(id="a", label="Person", attributes={"code": "7", "size": 1}), Place(id="b", code="x", size=0.5)]
    )
    assert (graph.nodes["a"].code, repr(graph.nodes["a"].size)) == (7, "1")
    assert {each.name: each.type for each in graph.declarations} == {"code": "any", "size": "double"}
    assert schema.model_validate(tm.load(tm.dumps(graph, "json"))) == graph
    assert faults(lambda: schema(nodes=[tm.Node(id="a")])) == [("missing-value", "nodes", 0, "label")]


def test_subclasses_share_a_constraint():
    class Child(Patient): ...

    nodes = [patient(), Child(id="b", age=1, badge="a")]
    assert faults(lambda: Hospital(nodes=nodes)) == [("not-unique", "nodes", 1, "badge")]


def test_a_mistake_in_a_schema_is_a_type_error():
    class Other(tm.Node):
        friend: Annotated[str, tm.Ref(Patient)]

    for make in (
        lambda: tm.TemporalGraph[Patient | Other](),
        lambda: tm.TemporalGraph[Other](),
        lambda: tm.TemporalGraph[Stay, Patient](),
        lambda: tm.GraphBuilder(schema=Patient),
        lambda: tm.Ref("Patient"),
    ):
        with pytest.raises(TypeError):
            make()


def test_the_builder_checks_its_schema():
    builder = tm.GraphBuilder(schema=Hospital)
    builder.add_node("a", (1, 9), attributes={"role": "patient", "age": "4"})
    builder.set("a", "badge", "X", (1, 5))
    assert faults(builder.build) == [("value-gap", "nodes", 0, "badge")]
    builder.set("a", "badge", "Y", (5, 9))
    graph = builder.build()
    assert (type(graph), graph.nodes["a"].age, graph.declared("node")["age"].type) == (Hospital, 4, "long")


def test_help_shows_real_signatures():
    assert {"id", "age", "badge", "lifetime"} <= inspect.signature(Patient).parameters.keys()
    assert {"weight", "directed"} <= inspect.signature(tm.Edge).parameters.keys()
    assert "Validator" not in str(inspect.signature(tm.TemporalGraph))
    assert "predicate" in inspect.signature(hospital().snapshot).parameters


def with_attributes(*attributes):
    nodes = [tm.Node(id=str(index), lifetime=(1, 9), attributes=each) for index, each in enumerate(attributes)]
    return tm.TemporalGraph(nodes=nodes)


def test_a_type_statement_hides_neither_classes_nor_constraints():
    class Holder(tm.Node):
        badge: TypeAliasType("Badge", Annotated[tm.History[str], tm.Throughout()])

    graph = with_attributes({"badge": {(1, 3): "X"}})
    assert faults(lambda: tm.TemporalGraph[Holder].model_validate(graph)) == [("value-gap", "nodes", 0, "badge")]
    either = tm.TemporalGraph[TypeAliasType("Either", Patient | Ward), Stay]
    assert type(tm.load(tm.dumps(hospital(), "json"), schema=either).nodes["a"]) is Patient


def test_members_of_an_enum_tell_types_apart():
    class A(tm.Node):
        blood: Literal[Blood.A]

    class B(tm.Node):
        blood: Literal[Blood.B]

    graph = tm.TemporalGraph[A | B].model_validate(with_attributes({"blood": "b"}))
    assert graph.nodes["0"].blood is Blood.B
    assert type(graph).model_validate_json(graph.model_dump_json()).nodes["0"].blood is Blood.B


@pytest.mark.parametrize("base", [BaseModel, object])
def test_classes_share_the_constraint_of_a_mixin(base):
    class Numbered(base):
        number: Annotated[int | None, tm.UniqueAtOnce()]

    class A(Numbered, tm.Node):
        role: Literal["a"] = "a"

    class B(Numbered, tm.Node):
        role: Literal["b"] = "b"

    tm.TemporalGraph[A | B](nodes=[A(id="a", number=None), B(id="b", number=None)])
    with pytest.raises(ValueError, match='node "a" also has the value'):
        tm.TemporalGraph[A | B](nodes=[A(id="a", number=1), B(id="b", number=1)])


def test_a_secret_is_not_replaced_by_its_mask():
    class User(tm.Node):
        token: SecretStr

    graph = tm.TemporalGraph[User].model_validate(with_attributes({"token": "abc"}))
    assert graph.nodes["0"].attributes["token"].at(1) == "abc"
    assert "abc" not in repr(graph.nodes["0"])


@pytest.mark.parametrize(
    ("base", "fields", "config"),
    [
        (tm.Node, {}, {"extra": "allow"}),
        (tm.Node, {"age": Field(None, validation_alias=AliasChoices("Age", "AGE"))}, {}),
        (tm.Node, {"a": Field(None, alias="b"), "b": Field(None, alias="c")}, {}),
        (tm.Node, {"attributes": None}, {}),
        (tm.TemporalGraph, {"timeline": None}, {}),
        (tm.TemporalGraph, {"nodes": None}, {}),
    ],
)
def test_a_class_that_would_lose_or_mix_up_values_is_refused(base, fields, config):
    namespace = {"__annotations__": dict.fromkeys(fields, int | None), "__module__": __name__, **fields}
    with warnings.catch_warnings(action="ignore"), pytest.raises(TypeError, match="Wrong"):
        type(base)("Wrong", (base,), namespace, **config)(id="a")


def test_an_attribute_is_not_taken_for_the_elements_own_field():
    class Call(tm.Edge):
        kind: str

    edge = tm.Edge(source="0", target="0", attributes={"kind": "video"})
    with pytest.raises(ValueError, match=r'Field\(alias="kind"\)'):
        tm.TemporalGraph[tm.Node, Call](nodes=[tm.Node(id="0")], edges=[edge])


@pytest.mark.parametrize("mode", ["before", "wrap", "after"])
def test_every_kind_of_model_validator_runs_once_on_an_element_that_fits(mode):
    seen = []
    functions = {
        "before": classmethod(lambda cls, given: seen.append(given["age"]) or given),
        "wrap": classmethod(lambda cls, given, validate: seen.append(given["id"]) or validate(given)),
        "after": lambda self: seen.append(self.age) or self,
    }

    class Aged(tm.Node):
        age: int
        check = model_validator(mode=mode)(functions[mode])

    assert tm.validate(tm.dumps(with_attributes({"age": 4}), "gexf"), schema=tm.TemporalGraph[Aged]).ok
    assert seen == ["0" if mode == "wrap" else 4]


VALUES = [1, 0, 1.0, 1.5, True, "1", " a", "a", tm.NULL, [1], date(2020, 1, 1), {(1, 3): 1, (3, 9): 2}, None]


@pytest.mark.parametrize("config", [{}, {"strict": True}, {"str_strip_whitespace": True}, {"validate_default": True}])
@pytest.mark.parametrize("kind", [int, PositiveInt, float, bool, str, Literal[1, "a"], date])
def test_the_quick_test_agrees_with_validation(kind, config):
    quick = 0
    for annotation, default in product((kind, tm.History[kind], kind | None), (..., None)):
        namespace = {"__annotations__": {"x": annotation}, "__module__": __name__, "x": default}
        model = type(tm.Node)("Quick", (tm.Node,), namespace, **config)
        for node in (with_attributes({"x": value}).nodes["0"] for value in VALUES):
            if (made := own_fields(model).if_fields_fit(node)) is not None:
                quick += 1
                assert repr(made.__dict__) == repr(model.model_validate(own_fields(model).input_for(node)).__dict__)
    assert quick
