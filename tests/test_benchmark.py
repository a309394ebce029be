"""The benchmark runs, on workloads that are what they claim to be. No time is asserted."""

import importlib

import networkx as nx
import pytest

import temporal_models as tm
from tests.support import ROOT


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    return importlib.import_module("benchmark")


def test_both_readers_get_the_whole_of_each_workload(script, tmp_path):
    timelines = []
    for name, ours, theirs in script.Bench(tmp_path, nodes=40, runs=1).workloads():
        graph, peer = tm.load(ours, "pedantic"), getattr(nx, f"read_{theirs.suffix[1:]}")(theirs)
        assert (len(graph.nodes), len(graph.edges)) == (len(peer.nodes), len(peer.edges)) == (40, 200), name
        assert not graph.report.diagnostics, name
        timelines.append(graph.timeline)
    assert timelines == ["numeric", "calendar", None] * 2


def test_both_readers_get_the_whole_of_each_shape(script, tmp_path):
    names = []
    for name, ours, theirs in script.Bench(tmp_path, nodes=200, runs=1).shapes():
        graph, peer = tm.load(ours), getattr(nx, f"read_{theirs.suffix[1:]}")(theirs)
        assert (len(graph.nodes), len(graph.edges)) == (len(peer.nodes), len(peer.edges)) > (0, 0), name
        names.append(name)
    assert len(set(names)) == 7


def test_a_job_is_measured_in_its_own_process(script, tmp_path):
    bench = script.Bench(tmp_path, nodes=40, runs=1)
    (figures,) = bench.measure(("validate", bench.workload(".gexf", "static")))
    assert min(figures) > 0
    (tmp_path / "bad.gexf").write_text("<gexf>")
    with pytest.raises(SystemExit, match="not-xml"):
        bench.measure(("validate", tmp_path / "bad.gexf"))


def test_a_missed_target_is_marked_and_counted(script, tmp_path):
    bench = script.Bench(tmp_path, nodes=40, runs=1)
    assert ([bench.against(0.6, 0.6), bench.against(0.61, 0.6)], bench.missed) == (["0.60", "**0.61**"], 1)
