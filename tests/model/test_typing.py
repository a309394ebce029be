import json
import os
import subprocess
import sys

import pytest

from tests.support import ROOT

GOOD = """\
from datetime import date
from typing import Annotated, Literal, assert_type
from pydantic import Field, PositiveInt
import temporal_models as tm

viz = tm.Viz(color=(1, 2, 3), position=tm.Position(0, 1), changes=[tm.VizChange(lifetime=(1, 2), size=3)])
graph = tm.TemporalGraph(
    nodes=[
        tm.Node(id="a", lifetime="{[1,9)}", attributes={"age": 41, "mood": {(1, 3): "calm"}}, viz=viz),
        tm.Node(id="b", lifetime=(date(2020, 1, 1), None), ports=[tm.Port(name="p", description="north")]),
    ],
    edges=(tm.Edge(source="a", target=id, lifetime=[(2, 4), (5.5, 6)], weight=2, directed=False) for id in "ab"),
    hyperedges=[tm.Hyperedge(id="h", endpoints=[tm.Endpoint(node="a", type="in")])],
    declarations=[tm.Attribute(name="age", type="int", default=0, options=[0, 41])],
    foreign=tm.Foreign(elements=[]),
)
alive: bool = 3 in graph.nodes["a"].lifetime & graph.edges[0].lifetime
age: int | None = graph.nodes["a"].attributes["age"].at(3)
renamed: tm.Node = graph.nodes["a"].replace(label="A")
builder = tm.GraphBuilder(graph, contacts="separate")
builder.set(builder.add_edge("a", "b", (1, 2)), "x", 1.5, "{[1,2)}")
builder.deactivate(("a", "b"), 3)
again: tm.TemporalGraph = builder.build(outside="clip")
again = tm.from_networkx(tm.to_networkx(again, at=3), "lenient", timed=["mood"], outside="extend")

class Patient(tm.Node):
    role: Literal["patient"] = "patient"
    age: Annotated[int, Field(ge=0)]
    badge: Annotated[tm.History[str], tm.Throughout(), tm.UniqueAtOnce()]

class Ward(tm.Node, closed=True):
    role: Literal["ward"] = "ward"
    beds: tm.History[PositiveInt] | None = None

class Stay(tm.Edge):
    source: Annotated[str, tm.Ref(Patient, max_at_once=1)]
    target: Annotated[str, tm.Ref(Patient | Ward)]

class Call(tm.Edge):
    weight: tm.History[float] = Field()

class Hospital(tm.TemporalGraph[Patient | Ward, Stay]):
    name: str = ""

patient = Patient(id="a", lifetime=(1, 9), age=4, badge="X", parents=["w"], attributes={"note": 1})
other = Patient(id="b", age=4, badge={(1, 2): "X"})
stay = Stay(source="a", target="w", lifetime="{[1,2)}", weight=2, directed=False)
hospital = Hospital(nodes=[patient, Ward(id="w", beds=tm.History.constant(2))], edges=[stay], name="H")
assert_type(patient.badge.at(3), str | None)
assert_type(patient.lifetime, tm.Lifetime)
assert_type(patient.replace(age=5), Patient)
assert_type(Call(source="a", target="b", weight=1.5).weight, tm.History[float])
assert_type(hospital.nodes["a"], Patient | Ward)
assert_type(hospital.edges_between("a", "w"), tuple[Stay, ...])
assert_type(hospital.active_edges(3), tuple[Stay, ...])
assert_type(hospital.snapshot(tm.AsOf(3)).extract((1, 2)).subgraph(lambda node: node.role == "ward"), Hospital)
assert_type(hospital.transform(edges=lambda edge: edge), Hospital)
assert_type(tm.load("f", schema=Hospital), Hospital)
assert_type(tm.load("f", format="gexf"), tm.TemporalGraph)
assert_type(tm.load_all("f", "lenient", schema=Hospital), tuple[Hospital, ...])
assert_type(tm.from_table([], schema=Hospital), Hospital)
assert_type(tm.from_networkx([], schema=Hospital), Hospital)
assert_type(next(tm.stream("f", schema=Hospital)), Patient | Ward | Stay)
assert_type(tm.GraphBuilder(schema=Hospital).build(), Hospital)
assert_type(tm.GraphBuilder(hospital).build(), Hospital)
assert_type(tm.GraphBuilder().build(), tm.TemporalGraph)
assert_type(tm.__version__, str)
again = hospital.collapse()
tm.dump(hospital, "f", "gexf-1.2")
"""
BAD = [
    "tm.Node(id=1)",
    'tm.Node(id="a", colour="red")',
    'tm.Edge(source="a")',
    'tm.Edge(source="a", target="b", lifetime=object())',
    'tm.Endpoint(node="a", prot="p")',
    'tm.Attribute(name="a", type="text")',
    'tm.Viz(shape="star")',
    'tm.TemporalGraph(nodes=["a"])',
    'graph.nodes["c"] = renamed',
    "builder.activate(1)",
    'Patient(id="a", age="old", badge="X")',
    'Patient(id="a", age=4, badge=1)',
    'Patient(id="a", badge="X")',
    'Hospital(edges=[tm.Edge(source="a", target="b")])',
    "hospital.subgraph(lambda node: node.rol)",
    'tm.load("f", schema=Patient)',
    'tm.load("f", format="gefx")',
    'tm.validate("f", format="gefx")',
    'tm.dumps(graph, "gefx")',
    "patient.age = 5",
    "patient.badge = other.badge",
    "patient.lifetime = other.lifetime",
    'renamed.label = "x"',
    "hospital.edges = ()",
]


def mypy_errors(script):
    command = ["-m", "mypy", "--strict", "--follow-imports=silent", f"--cache-dir={script.parent}", script]
    output = subprocess.run([sys.executable, *command], cwd=ROOT, capture_output=True, text=True, check=False).stdout
    return {
        int(line.partition("user.py:")[2].split(":")[0]): line for line in output.splitlines() if ": error:" in line
    }


def pyright_errors(script):
    (script.parent / "pyrightconfig.json").write_text(json.dumps({"extraPaths": [str(ROOT), str(ROOT / "generated")]}))
    command = [sys.executable, "-m", "pyright", "--outputjson", "--pythonpath", sys.executable, script]
    quiet = os.environ | {"PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"}  # or it asks for its latest version
    output = subprocess.run(command, cwd=script.parent, env=quiet, capture_output=True, text=True, check=False).stdout
    found = json.loads(output)["generalDiagnostics"]
    return {each["range"]["start"]["line"] + 1: each["message"] for each in found if each["severity"] == "error"}


@pytest.mark.parametrize(
    ("checker", "errors"), [("mypy", mypy_errors), ("pyright", pyright_errors)], ids=["mypy", "pyright"]
)
def test_user_code_needs_no_casts_and_wrong_calls_are_caught(checker, errors, tmp_path):
    pytest.importorskip(checker)
    script = tmp_path / "user.py"
    script.write_text(GOOD + "\n".join(BAD))
    refused, first = errors(script), GOOD.count("\n") + 1
    assert [message for line, message in refused.items() if line < first] == []
    assert [code for line, code in enumerate(BAD, first) if line not in refused] == []
