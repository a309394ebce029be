"""A user's schema on every source, and on the command line."""

import contextlib
import inspect
import runpy
import subprocess
import sys
from typing import Annotated

import pytest
from pydantic import PositiveInt, model_validator
from pydantic_core import PydanticCustomError

import temporal_models as tm
from temporal_models.api.schemas import infer_schema
from temporal_models.cli import main
from tests.support import ROOT
from tests.typed.hospital import Hospital, Patient, Stay, Ward, hospital

FORMATS = ["gexf", "gexf-1.2", "graphml", "json", "csv", "parquet", "gradoop", "gradoop-parquet", "networkdynamic"]


def faulty():
    def node(id, **values):
        return tm.Node(id=id, lifetime=(1, 9), attributes=values)

    nodes = [
        node("a", role="patient", age=-1, badge={(1, 5): "X"}),
        node("b", role="patient", badge={(1, 4): "Y", (4, 9): "X"}),
        node("c"),
        node("w", role="ward", colour="red"),
    ]
    ends = ("a", "w", (1, 5)), ("a", "c", (3, 7)), ("w", "w", (1, 2))
    return tm.TemporalGraph(nodes=nodes, edges=[tm.Edge(source=a, target=b, lifetime=when) for a, b, when in ends])


FAULTS = [
    ("bad-value", '"age" of node "a"'),
    ("missing-value", '"age" of node "b"'),
    ("missing-value", '"role" of node "c"'),
    ("not-unique", '"badge" of node "b"'),
    ("too-many-edges", '"source" of edge from "a" to "c"'),
    ("unexpected-attribute", '"colour" of node "w"'),
    ("value-gap", '"badge" of node "a"'),
    ("wrong-endpoint", '"source" of edge from "w" to "w"'),
]


def written(graph, format, folder):
    """The path, and the arguments to read it with."""
    if "parquet" in format:
        pytest.importorskip("pyarrow")
    path = folder / ("graph.csv" if format == "csv" else "graph")
    nodes = tm.TableOptions(nodes=folder / "nodes.csv") if format == "csv" else None
    options = tm.GradoopOptions(time="numeric") if "gradoop" in format else nodes
    tm.dump(graph, path, format, options=options)
    return path, {"options": options}


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_gives_the_classes(format, tmp_path):
    path, arguments = written(hospital(), format, tmp_path)
    for outside in ("clip", "extend"):
        graph = tm.load(path, schema=Hospital, outside=outside, **arguments)
        assert (type(graph), graph) == (Hospital, hospital())
        assert [type(each) for _, each in graph.elements()][1:] == [Patient, Patient, Ward, Ward, Stay, Stay, Stay]
    assert graph.nodes["b"].badge == hospital().nodes["b"].badge
    assert [type(each) for each in tm.stream(path, schema=Hospital, **arguments)][3:5] == [Ward, Stay]


@pytest.mark.parametrize("mode", ["strict", "lenient"])
@pytest.mark.parametrize("format", FORMATS)
def test_one_pass_reports_every_fault_with_its_place(format, mode, tmp_path):
    path, arguments = written(faulty(), format, tmp_path)
    report = tm.validate(path, mode, schema=Hospital, severity={"bad-value": "ignore"}, **arguments)
    named = [(each.code, each.message.partition(":")[0]) for each in report.errors]
    assert sorted(code for code, _ in named) == [code for code, _ in FAULTS]
    assert [each for each in sorted(named) if "node" in each[1]] == [each for each in FAULTS if "node" in each[1]]
    assert all(each.line and each.element for each in report.errors)
    assert all(time in str(report) for time in ("during {[5,9)}", "during {[4,5)}", "during {[3,5)}"))
    with pytest.raises(tm.InvalidDocumentError) as caught:
        tm.load(path, mode, schema=Hospital, **arguments)
    assert caught.value.report.errors == report.errors


def test_tables_and_networkx():
    pytest.importorskip("networkx")
    again = tm.from_networkx(tm.to_networkx(hospital()), schema=Hospital)
    assert (type(again), again.nodes["a"].age) == (Hospital, 4)
    nodes = [{"id": "a", "role": "patient", "age": "4", "badge": "X"}, {"id": "w", "role": "ward"}]
    stay = {"source": "a", "target": "w"}
    assert tm.from_table([stay], nodes, schema=Hospital).nodes["a"].age == 4
    with pytest.raises(tm.InvalidDocumentError) as caught:
        tm.from_table([stay, {"source": "w", "target": "w"}], nodes, schema=Hospital)
    assert [(each.code, each.line) for each in caught.value.report.errors] == [("wrong-endpoint", 2)]


def test_a_table_names_the_row_of_a_node_and_the_time_of_a_value():
    class Sized(tm.Edge):
        size: tm.History[PositiveInt]

    rows = b"source,target,time,size\na,b,1,1\na,b,2,0\nb,c,3,1\n"
    errors = tm.validate(rows, schema=tm.TemporalGraph[Ward | Patient, Sized], format="csv").errors
    assert sorted(each.line for each in errors if each.code == "missing-value") == [2, 2, 4]
    assert [each.message[-26:] for each in errors if each.code == "bad-value"] == ['(it is "0" during {[2,3)})']


WARDS = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="role" for="node" attr.name="role" attr.type="string"><default>patient</default></key>
<key id="age" for="node" attr.name="age" attr.type="int"><default>4</default></key>
<key id="badge" for="node" attr.name="badge" attr.type="string"><default>X</default></key>
<graph edgedefault="directed">{}</graph></graphml>"""


class AnyStay(tm.Edge):
    source: Annotated[str, tm.Ref(Patient, max_at_once=1)]


OTHER = '<node id="w"><data key="badge">Y</data></node>'


@pytest.mark.parametrize(
    ("content", "mode", "expected"),
    [
        ('<node id="a"><graph edgedefault="directed"><node id="b"/></graph></node>', "strict", 'not-unique node "b"'),
        ('<node id="a"/><node id="b"/><node id="a"/>', "lenient", 'not-unique node "b"'),
        (
            f'<node id="a"/><edge id="1" source="a" target="w"/>{OTHER}<edge id="2" source="a" target="w"/>',
            "strict",
            'too-many-edges edge "2"',
        ),
        (
            '<node id="a" time.interval.start="1" time.interval.end="x"/><node id="b" time.interval.start="5"/>',
            "strict",
            'bad-time node "a"',
        ),
        (
            f'<node id="a"/>{OTHER}<edge id="1" source="a" target="w" time.interval.start="1" time.interval.end="x"/>'
            '<edge id="2" source="a" target="w" time.interval.start="5"/>',
            "strict",
            'bad-time edge "1"',
        ),
    ],
    ids=["nested", "merged", "forward", "node's time", "edge's time"],
)
def test_one_fault_is_reported_once_and_on_the_later_element(content, mode, expected):
    report = tm.validate(WARDS.format(content).encode(), mode, schema=tm.TemporalGraph[Patient, AnyStay])
    assert [f"{each.code} {each.element}" for each in report.errors] == [expected]


DOCUMENT = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="name" for="graph" attr.name="name" attr.type="string"/>
<key id="age" for="node" attr.name="age" attr.type="{type}"/>
<graph edgedefault="directed" time.interval.start="1" time.interval.end="5">{name}
<node id="a"><data key="age">{age}</data></node>
<edge source="a" target="{target}"/>
</graph></graphml>"""


class Person(tm.Node):
    age: int

    @model_validator(mode="after")
    def is_young(self):
        if self.age > 100 * self.lifetime.duration:
            raise PydanticCustomError("too-old", "nobody is that old")
        return self


class Named(tm.TemporalGraph[Person]):
    name: str


class Small(Named):
    @model_validator(mode="after")
    def has_no_loop(self):
        if any(self.nodes[edge.source].age and edge.source == edge.target for edge in self.edges):
            raise ValueError("there is a loop")
        return self


def document(**changes):
    return DOCUMENT.format(
        **{"type": "int", "age": 4, "target": "a", "name": '<data key="name">n</data>'} | changes
    ).encode()


@pytest.mark.parametrize(
    ("schema", "changes", "expected"),
    [
        (Named, {}, []),
        (Named, {"age": 401}, [("too-old", 5)]),
        (Named, {"name": ""}, [("missing-value", 4)]),
        (Small, {}, [("value_error", 4)]),
        (Small, {"name": "", "age": 401}, [("missing-value", 4), ("too-old", 5)]),
        (Small, {"age": "old"}, [("bad-value", 5)]),
        (Small, {"target": "x"}, [("unknown-node", 6)]),
    ],
)
def test_validators_and_the_graphs_own_fields(schema, changes, expected):
    report = tm.validate(document(**changes), schema=schema)
    assert [(each.code, each.line) for each in report.errors] == expected
    with tm.stream(document(**changes), schema=schema) as elements, contextlib.suppress(tm.InvalidDocumentError):
        list(elements)
    assert elements.report == report


def test_what_lenient_reading_drops_or_creates_is_missing():
    report = tm.validate(document(age="old", target="x"), "lenient", schema=Named)
    assert [each.code for each in report.errors] == ["missing-value"] * 2


def test_a_converted_value_is_the_attribute():
    graph = tm.load(document(type="string"), schema=Named)
    assert (graph.name, graph.nodes["a"].attributes["age"].at(1)) == ("n", 4)
    assert tm.load(tm.dumps(graph, "graphml")).nodes["a"].attributes["age"].at(1) == 4


@pytest.mark.parametrize(("schema", "kind"), [(None, "string"), (Named, "long")])
def test_a_stream_has_its_declarations_before_the_first_element(schema, kind):
    for source in (document(type="string"), tm.dumps(tm.load(document(type="string")), "json")):
        elements = tm.stream(source, schema=schema)
        assert {each.name: each.type for each in elements.declarations} == {"name": "string", "age": kind}
        assert [each.id for each in elements] == ["a", None]


def test_help_names_every_argument():
    for function in (tm.validate, tm.load, tm.load_all, tm.stream, tm.from_table):
        assert {"schema", "limits", "outside"} <= inspect.signature(function).parameters.keys()


def test_the_command_line_takes_a_schema_in_every_process(tmp_path):
    tm.dump(hospital(), tmp_path / "good.gexf")
    tm.dump(faulty(), tmp_path / "bad.gexf")
    schema = f"{ROOT / 'tests' / 'typed' / 'hospital.py'}:Hospital"
    command = [sys.executable, "-m", "temporal_models", "validate", tmp_path, "--schema", schema, "-j", "2"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout.count("error["), "good.gexf: valid" in done.stdout) == (1, len(FAULTS), True)


@pytest.mark.parametrize(
    ("schema", "status", "words"),
    [
        ("tests.typed.hospital:Hospital", 0, ""),
        ("tests.typed.hospital:Hospitl", 2, 'did you mean "Hospital"'),
        ("tests.typed.hospital:Ward", 2, "a subclass of TemporalGraph"),
        ("absent.py:Hospital", 2, "FileNotFoundError"),
        ("Hospital", 2, "FILE.py:CLASS"),
    ],
)
def test_a_schema_by_name(schema, status, words, tmp_path, capsys):
    tm.dump(hospital(), tmp_path / "good.gexf")
    assert main(["convert", str(tmp_path / "good.gexf"), str(tmp_path / "out.json"), "--schema", schema]) == status
    assert words in capsys.readouterr().err


class Careless(tm.TemporalGraph):
    @model_validator(mode="after")
    def crash(self):
        return self.nodes["nobody"]


def test_a_validator_that_crashes_is_named(tmp_path, capsys):
    tm.dump(hospital(), tmp_path / "good.gexf")
    assert main(["info", str(tmp_path / "good.gexf"), "--schema", f"{__name__}:Careless"]) == 2
    assert f"the schema raised KeyError at {__file__}:" in capsys.readouterr().err


def test_infer_never_replaces_its_input(tmp_path):
    tm.dump(hospital(), path := tmp_path / "good.gexf")
    assert main(["infer", str(path), "--name", "Mine", "-o", str(path)]) == 2
    assert tm.load(path) == hospital()


def inferred(path, folder, *flags):
    assert main(["infer", str(path), "--name", "Mine", "-o", str(folder / "mine.py"), *flags]) == 0
    return runpy.run_path(str(folder / "mine.py"))["Mine"]


@pytest.mark.filterwarnings("error")
def test_names_from_a_file_reach_the_module_only_as_text(tmp_path):
    names = ["", " ", "class", "id", "label", "Label", "label_", "int", "tm", "_x", "1", "model_config", "a b", "a_b"]
    names += [
        "é",
        "日本",
        "\u202e",
        '"""\nraise SystemExit\n',
        "\\'",
        "replace",
        "rules",
        "weight",
        "directed",
        "__init__",
    ]
    values = dict.fromkeys(names, 1) | {"json": [1, None], "copy": tm.NULL, "nodes": {"k": 1.5}, "option": "'\"\n"}
    graph = tm.TemporalGraph(
        nodes=[tm.Node(id="a", label="A", attributes=values), tm.Node(id="b")],
        edges=[tm.Edge(source="a", target="a", attributes=values)],
        attributes=values,
        declarations=[tm.Attribute(name="option", options=[values["option"], "x"])],
    )
    tm.dump(graph, tmp_path / "graph.json")
    typed = tm.load(tmp_path / "graph.json", schema=inferred(tmp_path / "graph.json", tmp_path))
    assert typed == graph == type(typed).model_validate_json(typed.model_dump_json(by_alias=True))
    assert (typed.nodes["a"].label, typed.nodes["a"].a_b, typed.edges[0].weight) == ("A", 1, 1)
    assert main(["infer", str(tmp_path / "graph.json"), "--name", "a b"]) == 2


def test_an_inferred_schema_says_what_the_graph_shows():
    assert infer_schema([hospital().subgraph(["a", "b"])], "H").split("\n\n\n")[1:] == [
        "class HNode(tm.Node):\n    note: str | None = None\n    role: str\n    age: int\n"
        "    badge: Annotated[tm.History[str], tm.Throughout()]\n    beds: int | None = None",
        "class HEdge(tm.Edge): ...",
        "class H(tm.TemporalGraph[HNode, HEdge]): ...\n",
    ]


def test_an_inferred_schema_accepts_each_valid_file_of_the_corpus(shared):
    accepted = 0
    for path in sorted((shared / "corpus").glob("*/*")):
        if path.is_file() and tm.validate(path).ok:
            graphs, module = tm.load_all(path), {}
            exec(infer_schema(graphs, "Mine"), module)
            assert tm.load_all(path, schema=module["Mine"]) == graphs, path
            accepted += 1
    assert accepted > 30
