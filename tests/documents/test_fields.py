"""The generated fields of the format models: their types, their errors, and what was released."""

import pickle
import subprocess
import sys
from datetime import date
from pathlib import Path
from typing import Literal

import pytest
from pydantic import ValidationError

import temporal_models as tm
from temporal_models import gexf, graphml
from tests.documents.test_building import faults
from tests.support import ROOT


def test_parsed_fields_have_the_types_of_the_schema():
    color = gexf.Color(r=1, g="007", b=3, a="0.5").parsed
    assert [(type(each), each) for each in (color.g, color.a, color.hex)] == [
        (int, 7),
        (float, 0.5),
        (type(None), None),
    ]
    node = graphml.Node(id=7, time_recur="1", time_point=3).parsed
    assert (node.id, node.time_point, node.time_recur) == ("7", "3", True)
    assert gexf.Meta(lastmodifieddate="2024-03-01").parsed.lastmodifieddate == date(2024, 3, 1)
    assert faults(lambda: gexf.Color(r=256, g=0, b="x").parsed) == [("bad-value", ("r",)), ("bad-value", ("b",))]


@pytest.mark.parametrize(
    ("build", "advice"),
    [
        (lambda: gexf.Node(id="a", lable="A"), 'did you mean "label"'),
        (lambda: gexf.Spell(lifetime=(1, 2)), "it has start, end, startopen, endopen, timestamp"),
        (lambda: graphml.Graph(nodes=[{"id": "a", "time_interval_strat": 1}]), '"time_interval_start"'),
    ],
)
def test_a_wrong_field_gets_advice_for_its_model(build, advice):
    with pytest.raises(ValidationError, match=advice) as raised:
        build()
    assert [error["type"] for error in raised.value.errors()] == ["unknown-attribute"]


def test_lifetimes_after_inheritance():
    twin, edge = graphml.Node(id="a"), graphml.Edge(id="e", source="a", target="b")
    nodes = [graphml.Node(id="a"), graphml.Node(id="b", time_interval_end=5)]
    edges = [edge, edge.replace(time_interval_start=3), graphml.Edge(source="a", target="a")]
    first = graphml.Graph(time_interval_start=1, nodes=nodes, edges=edges)
    document = graphml.Document(graphs=[first, graphml.Graph(time_point=9, nodes=[twin])], mode="lenient")
    found = [str(document.lifetime_of(each)) for each in (*nodes, *edges, twin, edge.replace())]
    assert found == ["{[1,)}", "{[1,5)}", "{[1,5)}", "{[3,5)}", "{[1,)}", "{[9,9]}", "{[1,5)}"]
    assert pickle.loads(pickle.dumps(document)) == document == document.replace()
    with pytest.raises(ValueError, match="several places"):
        document.lifetime_of(twin.replace())
    with pytest.raises(ValueError, match="not one of this document's"):
        document.lifetime_of(graphml.Node(id="z"))


def test_a_nested_gexf_node_inherits_from_the_graph():
    inner = gexf.Node(id="b", end=4)
    graph = gexf.Graph(mode="dynamic", timeformat="integer", start=1, nodes=[gexf.Node(id="a", end=2, nodes=[inner])])
    document = gexf.Document(graph=graph)
    assert document.lifetime_of(inner) == tm.Lifetime("{[1,5)}")
    assert document.lifetime_of(inner, discrete="instant") == tm.Lifetime("{[1,4]}")


def test_a_subclass_fixes_the_mode():
    class Upload(gexf.Document):
        mode: Literal["strict"] = "strict"

    body = {"graph": {"edges": [{"source": "a", "target": "a"}]}}
    assert gexf.Document.model_validate(body | {"mode": "lenient"})
    assert faults(lambda: Upload.model_validate(body | {"mode": "lenient"})) == [("bad-value", ("mode",))]
    assert faults(lambda: Upload.model_validate(body))[0][0] == "unknown-node"
    assert isinstance(Upload.read(gexf.Document(graph={}).to_bytes()), Upload)


def test_released_pickles_open():
    first, second = pickle.loads((Path(__file__).parent / "released.pickle").read_bytes())
    assert first.graph.layout == (gexf.Run(field="nodes", length=1, count=1),)
    assert first.graph.nodes[0].color == gexf.Color(r=1, g=2, b=3)
    assert gexf.Document.read(first.to_bytes()) == first
    assert second.normalize().nodes["a"].attributes["k"].at(3) == "v"


def test_fields_keep_their_released_order():
    assert " ".join(gexf.Node.model_fields) == (
        "layout start end startopen endopen label timestamp intervals timestamps foreign attvalues spells color "
        "id pid position size shape parents nodes edges"
    )
    assert " ".join(name for name in graphml.Document.model_fields if not name.startswith("time_")) == (
        "layout mode foreign desc keys data graphs"
    )


GOOD = """\
from datetime import date
from typing import assert_type
from temporal_models import gexf, graphml

spell = gexf.Spell(start=date(2024, 3, 1), end=4.5)
node = gexf.Node(id=1, spells=[spell], color=gexf.Color(r=1, g=2, b=3))
assert_type(node.id, str)
assert_type(spell.start, str | None)
assert_type(node.spells, tuple[gexf.Spell, ...])
assert_type(gexf.Color(r=1).parsed.r, int | None)
assert_type(graphml.Node(id="a", time_recur=True).parsed.time_recur, bool | None)
assert_type(gexf.Document(graph=gexf.Graph(nodes=[node])).graph.nodes[0], gexf.Node)
"""
BAD = ["gexf.Node()", "gexf.Node(id=[])", 'gexf.Node(id=1, lable="A")', 'gexf.Graph(mode="x")', "spell.parsed.r"]
BAD += ['node.id = "b"']


def test_a_type_checker_sees_text_and_accepts_numbers(tmp_path):
    pytest.importorskip("mypy")
    script = tmp_path / "user.py"
    script.write_text(GOOD + "\n".join(BAD))
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", script]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    refused = {int(line.partition("user.py:")[2].split(":")[0]) for line in output.splitlines() if ": error:" in line}
    first = GOOD.count("\n") + 1
    assert refused == set(range(first, first + len(BAD))), output


def test_what_could_not_be_written_or_read_back_is_refused():
    assert faults(lambda: gexf.Node(id="a" * (tm.Limits().value_length + 1))) == [("limit-exceeded", ("id",))]
    assert faults(lambda: gexf.Document(graph={"foreign": {"attributes": {"{urn:x}a": "\0"}}}))[0][0] == "bad-value"
