"""The models as Pydantic's and FastAPI's users meet them."""

import json
from datetime import date

import pytest
from pydantic import BaseModel, TypeAdapter, ValidationError

import temporal_models as tm
from temporal_models.time.history import dormant
from tests.typed.hospital import Hospital, hospital

pytestmark = pytest.mark.filterwarnings("error")

VALUES = {"pin": {(1, 3): "one", (3, 5): "two"}, "card": {"number": "three", "bank": "four"}, "list": ["five", "six"]}
GRAPH = tm.TemporalGraph(
    nodes=[
        tm.Node(
            id="a",
            attributes=VALUES,
            ports=[tm.Port(name="p", attributes={"x": "seven"})],
            viz=tm.Viz(shape="image", uri="eight", changes=[tm.VizChange(lifetime=(1, 2), uri="nine")]),
        ),
        tm.Node(id="b", label="ten", foreign=tm.Foreign(attributes={"{urn:x}y": "eleven"})),
    ],
    edges=[tm.Edge(source="a", target="b", attributes={"x": "twelve"})],
    hyperedges=[tm.Hyperedge(endpoints=[tm.Endpoint(node="a", attributes={"x": "thirteen"})])],
    declarations=[
        tm.Attribute(
            name="m", domain="graph", type="map", default={"k": "fourteen", "l": "fifteen"}, default_lifetime="{}"
        )
    ],
    document_attributes={"x": "sixteen"},
    meta={"creator": "seventeen"},
)
PATHS = {
    "one": ("nodes", 0, "attributes", "pin", 0),
    "two": ("nodes", "a", "attributes", "pin", -1, "value"),
    "three": ("nodes", "__all__", "attributes", "card", "__all__", "value", "number"),
    "six": ("nodes", -2, "attributes", "list", 0, "value", 1),
    "seven": ("nodes", "__all__", "ports", 0, "attributes", "x"),
    "eight": ("nodes", 0, "viz", "uri"),
    "nine": ("nodes", 0, "viz", "changes", "__all__", "uri"),
    "ten": ("nodes", "b", "label"),
    "eleven": ("nodes", 1, "foreign", "attributes", "{urn:x}y"),
    "twelve": ("edges", 0, "attributes", "__all__", "__all__", "value"),
    "thirteen": ("hyperedges", 0, "endpoints", 0, "attributes", "x", 0, "value"),
    "fourteen": ("declarations", 0, "default", "k"),
    "sixteen": ("document_attributes", "x", 0, "value"),
    "seventeen": ("meta", "creator"),
}
WORDS = {*PATHS, "four", "five", "fifteen"}
DUMPS = {
    "python": lambda model, **chosen: repr(model.model_dump(**chosen)),
    "json mode": lambda model, **chosen: repr(model.model_dump(mode="json", **chosen)),
    "json": lambda model, **chosen: model.model_dump_json(**chosen).replace('"', "'"),
}


def tree(path):
    return {path[0]: tree(path[1:])} if path else True


@pytest.mark.parametrize("dump", DUMPS)
@pytest.mark.parametrize("word", PATHS)
def test_exclude_and_include_reach_every_depth(word, dump):
    def shown(**chosen):
        return {each for each in WORDS if f"'{each}'" in DUMPS[dump](GRAPH, **chosen)}

    assert shown(exclude=tree(PATHS[word])) == WORDS - {word}
    assert shown(include=tree(PATHS[word])) == {word}


def test_a_whole_node_can_be_left_out():
    assert [node["id"] for node in GRAPH.model_dump(exclude={"nodes": {"a"}})["nodes"]] == ["b"]
    assert GRAPH.model_dump(include={"nodes": {1: {"id"}}}) == {"nodes": ({"id": "b"},)}


@pytest.mark.parametrize("dump", DUMPS)
@pytest.mark.parametrize("hidden", [{"age"}, {"attributes": {"age"}}])
def test_excluding_a_field_or_its_attribute_hides_both(hidden, dump):
    assert "70" in DUMPS[dump](hospital())
    assert "70" not in DUMPS[dump](hospital(), exclude={"nodes": {"__all__": hidden}})
    assert "70" not in DUMPS[dump](hospital(), include={"nodes": {"__all__": {"id", "attributes"}}})


@pytest.mark.parametrize("dump", DUMPS)
def test_a_typed_history_in_any_model_is_filtered(dump):
    class Chart(BaseModel):
        cards: tm.History[dict[str, str]]

    text = DUMPS[dump](Chart(cards={(1, 2): VALUES["card"]}), exclude=tree(("cards", 0, "value", "number")))
    assert ("three" in text, "four" in text) == (False, True)


BOTH = [
    lambda model, body: model.model_validate(body),
    lambda model, body: model.model_validate_json(json.dumps(body)),
]


@pytest.mark.parametrize("validate", BOTH)
@pytest.mark.parametrize(
    "value",
    [
        [{"lifetime": "{[1,2)}", "valeu": 1}],
        {"lifetime": "{[1,2)}", "valeu": 1},
        [{"lifetme": "{[1,2)}", "value": 1}],
        [{"lifetime": 3, "valeu": 1}],
        [{"lifetime": "{[1,2)}"}],
        [{"lifetime": "{[1,2)}", "value": 1, "note": "x"}],
        [{"lifetime": "{[1,2)}", "value": 1}, 2],
    ],
)
def test_a_misspelt_timed_value_is_refused(validate, value):
    with pytest.raises(ValidationError, match='"lifetime" and "value"'):
        validate(tm.Node, {"id": "a", "attributes": {"x": value}})


ACCEPTED = {
    "directed": False,
    "lifetime": ["{[0,9)}", 12],
    "nodes": {
        "a": {
            "id": "a",
            "viz": {"color": {"r": 1, "g": 2, "b": 3}},
            "attributes": {"n": 1, "m": {"lifetime": "long"}, "l": [{"time": 1, "value": 2}], "z": None},
        }
    },
    "edges": [{"source": "a", "target": "a", "lifetime": 3, "weight": {"{[3,3]}": 2}, "directed": True}],
}
TYPED = {
    "nodes": [
        {"id": "a", "role": "patient", "age": 1, "badge": "X"},
        {"id": "w", "role": "ward", "beds": {"{[1,2)}": 3}},
        {"id": "v", "role": "ward", "beds": [{"lifetime": "{[1,2)}", "value": 3}]},
    ]
}


@pytest.mark.parametrize(("model", "body"), [(tm.TemporalGraph, ACCEPTED), (Hospital, TYPED)])
def test_python_and_json_agree_and_pass_the_json_schema(model, body):
    jsonschema = pytest.importorskip("jsonschema")
    graph = BOTH[0](model, body)
    assert graph == BOTH[1](model, body)
    jsonschema.validate(body, model.model_json_schema())
    for mode in ("validation", "serialization"):
        jsonschema.validate(graph.model_dump(mode="json"), model.model_json_schema(mode=mode))
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"nodes": [{"id": 1}]}, model.model_json_schema())


def test_an_element_that_is_never_alive_keeps_its_values_in_a_dump():
    node = tm.Node(id="a", lifetime="{}", attributes={"x": dormant(date(2020, 1, 1))})
    assert tm.Node.model_validate_json(node.model_dump_json()).attributes["x"].values() == (date(2020, 1, 1),)


def test_a_report_with_an_error_is_not_ok():
    error = tm.Diagnostic(code="bad-time", severity="error", message="m")
    report = tm.Report(diagnostics=[error])
    assert (report.ok, report.error_count, report.counts) == (False, 1, {"bad-time": 1})
    assert not TypeAdapter(tm.Report).validate_python({"diagnostics": [error.model_dump()], "ok": True}).ok
    assert not tm.Report().model_copy(update={"diagnostics": (error,)}).ok


def test_openapi_describes_every_field_and_names_no_module():
    fastapi = pytest.importorskip("fastapi")
    app = fastapi.FastAPI()
    for number, model in enumerate([tm.TemporalGraph, Hospital, tm.Report, tm.gexf.Document, tm.graphml.Document]):

        def echo(body: model) -> model: ...

        app.post(f"/{number}")(echo)
    schemas = app.openapi()["components"]["schemas"]
    ours = {name: schema for name, schema in schemas.items() if "ValidationError" not in name}
    assert [name for name in ours if "_" in name] == []
    fields = {(name, key): field for name, each in ours.items() for key, field in each.get("properties", {}).items()}
    assert [key for key, field in fields.items() if not field.get("description")] == []
