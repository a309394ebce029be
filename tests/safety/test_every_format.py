"""Every limit binds every format, and every format reports its progress."""

import gzip
import re
from dataclasses import fields
from decimal import Decimal
from itertools import count

import pytest

import temporal_models as tm
from temporal_models.diagnostics import findings

GRADOOP = ("gradoop-csv", "gradoop-indexed-csv", "gradoop-parquet", "gradoop-protobuf")
FORMATS = ("gexf", "graphml", "json", "csv", "parquet", "networkdynamic", *GRADOOP)
XML = ("gexf", "graphml")
SPELLS = [(3 * i, 3 * i + 1) for i in range(50)]
LONG = "x" * 2000


def pair(lifetime=(1, 5), id="a", **edge):
    nodes = [tm.Node(id=id), tm.Node(id="b")]
    return tm.TemporalGraph(nodes=nodes, edges=[tm.Edge(source=id, target="b", lifetime=lifetime, **edge)])


def valued(value):
    return pair(attributes={"x": value})


def nested(levels):
    return (nested(levels - 1),) if levels else 1


def written(graph, format, folder):
    tm.dump(graph, folder / "graph", format, allow_loss=True)
    return folder / "graph"


# The limit, a value that the graph is past, the graph, and the formats that cannot hold such a graph.
CASES = {
    "size": ("size", 20_000, lambda: valued(LONG * 20), ()),
    "value_length of a value": ("value_length", 1999, lambda: valued(LONG), ()),
    "value_length of a label": ("value_length", 1999, lambda: pair(label=LONG), ()),
    "value_length of an id": ("value_length", 1999, lambda: pair(id=LONG), ()),
    "value_length of a name": ("value_length", 1999, lambda: pair(attributes={LONG: 1}), ()),
    "value_length in a list": ("value_length", 1999, lambda: valued(("a", LONG)), ()),
    "digits of an integer": ("digits", 8, lambda: valued(123_456_789), ()),
    "digits of a decimal": ("digits", 30, lambda: valued(Decimal("1." + "2" * 30)), ("graphml",)),
    "exponent": ("exponent", 30, lambda: valued(Decimal("1e31")), XML),
    "depth": ("depth", 9, lambda: valued(nested(10)), XML),
    "pieces": ("pieces", 49, lambda: pair(SPELLS), ()),
    "pieces of a value": (
        "pieces",
        49,
        lambda: pair((0, 999), attributes={"x": tm.History([(SPELLS, 1)])}),
        ("gexf",),
    ),
}


@pytest.mark.parametrize(
    ("case", "format"), [(case, format) for case in CASES for format in FORMATS if format not in CASES[case][-1]]
)
def test_a_limit_stops_the_reading(case, format, tmp_path):
    limit, most, graph, _ = CASES[case]
    path = written(graph(), format, tmp_path)
    assert tm.validate(path, limits=tm.Limits(**{limit: most * 10})).ok
    report = tm.validate(path, "lenient", limits=tm.Limits(**{limit: most}))
    assert [found.code for found in report.errors] == ["limit-exceeded"]
    assert f'"{limit}"' in report.errors[0].message


@pytest.mark.parametrize("format", FORMATS)
def test_a_time_with_too_many_digits_is_a_bad_time(format, tmp_path):
    path = written(pair((1, 123_456_789)), format, tmp_path)
    assert tm.validate(path, limits=tm.Limits(digits=12)).ok
    assert "bad-time" in tm.validate(path, limits=tm.Limits(digits=8)).counts


@pytest.mark.parametrize("format", FORMATS)
def test_expansion(format, tmp_path, monkeypatch):
    monkeypatch.setattr(findings, "_FREELY_EXPANDED", 1)
    path = written(valued(LONG * 200), format, tmp_path)
    for file in [path] if path.is_file() else path.rglob("*"):
        if file.is_file() and file.suffix != ".parquet" and LONG.encode() in file.read_bytes():
            file.write_bytes(gzip.compress(file.read_bytes()))
    assert tm.validate(path, limits=tm.Limits(expansion=10_000)).ok
    assert '"expansion"' in tm.validate(path, limits=tm.Limits(expansion=5)).errors[0].message


@pytest.mark.parametrize("format", ["graphml", "json", "parquet"])
def test_recurrences_count_as_inherited_pieces(format, tmp_path):
    path = written(pair(tm.Lifetime((0, 1)).recur(3)), format, tmp_path)
    assert tm.validate(path, limits=tm.Limits(inherited_pieces=100_000)).ok
    assert '"inherited_pieces"' in tm.validate(path, limits=tm.Limits(inherited_pieces=10)).errors[0].message


@pytest.mark.parametrize("format", FORMATS)
def test_listed(format, tmp_path):
    is_edited = format in (*XML, "csv")  # their writers would lengthen the nodes' lives
    nodes = [tm.Node(id=str(i), lifetime=(1, 777 if is_edited else 2)) for i in range(5)]
    edges = [tm.Edge(source=node.id, target=node.id, lifetime=(1, 9)) for node in nodes]
    path = written(tm.TemporalGraph(nodes=nodes, edges=edges, containment_enforced=is_edited), format, tmp_path)
    if is_edited:
        file = path if path.is_file() else path / "nodes.csv"
        file.write_text(re.sub("77[67]", "2", file.read_text()))
    report = tm.validate(path, limits=tm.Limits(listed=2))
    assert max(report.counts.values()) == 5
    assert len(report.diagnostics) == sum(min(each, 2) for each in report.counts.values())


@pytest.fixture(scope="module")
def ring():
    edges = [tm.Edge(source=str(i), target=str((i + 1) % 200), lifetime=(i, i + 1)) for i in range(200)]
    return tm.TemporalGraph(nodes=[tm.Node(id=str(i)) for i in range(200)], edges=edges)


@pytest.fixture
def clock(monkeypatch):
    """A clock that moves on by a second each time that it is read."""
    monkeypatch.setattr(findings, "monotonic", count().__next__)


@pytest.mark.parametrize("format", FORMATS)
def test_time_is_watched_and_progress_is_called_throughout(format, ring, clock, tmp_path):
    path, calls = written(ring, format, tmp_path), []
    assert tm.validate(path, limits=tm.Limits(seconds=10**6), progress=lambda *call: calls.append(call)).ok
    assert len(calls) >= (1 if format in XML else 400)  # XML is read in one go with each chunk of its bytes
    assert [done for done, _ in calls] == sorted(done for done, _ in calls)
    assert calls[-1][0] == calls[-1][1]
    report = tm.validate(path, "lenient", limits=tm.Limits(seconds=len(calls) - 0.5))
    assert [(found.code, '"seconds"' in found.message) for found in report.errors] == [("limit-exceeded", True)]


def test_every_limit_is_tried():
    others = {"expansion", "inherited_pieces", "listed", "seconds"}
    assert {case[0] for case in CASES.values()} | others == {field.name for field in fields(tm.Limits)}
