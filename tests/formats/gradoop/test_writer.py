import re

import pytest
from hypothesis import given, settings

import temporal_models as tm
from temporal_models import strategies
from tests.formats.gradoop.support import MAX, MIN


def lines(folder, name):
    """The fields of each line, with its valid time as a pair."""
    rows = [re.split(r"(?<!\\);", line) for line in (folder / name).read_text().splitlines()]
    return [(*row[:-1], tuple(map(int, re.findall(r"-?\d+", row[-1])[2:]))) for row in rows]


def as_of(rows, tick):
    return [row for row in rows if row[-1][0] <= tick < row[-1][1]]


@pytest.mark.parametrize(
    ("lifetime", "ticks"),
    [
        ("{(,)}", [(MIN, MAX)]),
        ("{[1,5)}", [(1, 5)]),
        ("{[3,3]}", [(3, 4)]),
        ("{(1,5]}", [(2, 6)]),
        ("{[1,2),[4,)}", [(1, 2), (4, MAX)]),
        ("{[0.25,0.25]}", [(25, 26)]),
        ("{[1970-01-02,1970-01-03)}", [(86_400_000, 172_800_000)]),
        ("{[1970-01-01T00:00:00.0015Z,1970-01-01T00:00:00.0015Z]}", [(1, 2)]),
    ],
)
def test_the_valid_time_that_gradoop_sees(tmp_path, lifetime, ticks):
    graph = tm.TemporalGraph(nodes=[tm.Node(id="a", lifetime=lifetime)])
    report = tm.dump(graph, tmp_path, "gradoop")
    assert [row[-1] for row in lines(tmp_path, "vertices.csv")] == ticks
    assert ("time-scaled" in report.counts) == ("0.25" in lifetime)
    assert tm.load(tmp_path) == graph


@settings(max_examples=40)
@given(strategies.graphs("numeric", discrete=True, labels=False, graph_data=True))
def test_gradoops_snapshot_is_ours_and_has_no_dangling_edge(tmp_path_factory, graph):
    folder = tmp_path_factory.mktemp("snapshot")
    tm.dump(graph, folder, "gradoop")
    heads, vertices, edges = (lines(folder, f"{name}.csv") for name in ("graphs", "vertices", "edges"))
    assert len({row[0] for row in (*heads, *vertices, *edges)}) == len(heads) + len(vertices) + len(edges)
    for tick in {bound + step for row in (*vertices, *edges) for bound in row[-1] for step in (-1, 0)}:
        if MIN < tick < MAX - 1:
            alive = {row[0] for row in as_of(vertices, tick)}
            assert len(alive) == sum(tick in node.lifetime for node in graph.nodes.values())
            assert len(as_of(edges, tick)) == sum(tick in edge.lifetime for edge in graph.edges)
            assert all({row[2], row[3]} <= alive and row[1] != "[]" for row in as_of(edges, tick))


def test_a_time_that_gradoop_has_changed_wins(tmp_path):
    tm.dump(tm.TemporalGraph(nodes=[tm.Node(id="a", lifetime="{[3,3]}")]), tmp_path, "gradoop")
    path = tmp_path / "vertices.csv"
    path.write_text(path.read_text().replace("(3,4)", "(3,9)"))
    assert str(tm.load(tmp_path).nodes["a"].lifetime) == "{[3,9)}"


def test_the_folders_of_labels(tmp_path):
    labels = ["Person", "a;b", None, "..", "x/y"]
    graph = tm.TemporalGraph(nodes=[tm.Node(id=str(id), label=label) for id, label in enumerate(labels)])
    tm.dump(graph, tmp_path, "gradoop-indexed-csv")
    assert {path.name for path in (tmp_path / "vertices").iterdir()} == {"person", "a_;b", "_", "x_y"}
    assert tm.load(tmp_path) == graph


def test_a_gap_in_transaction_time_is_refused_before_writing(tmp_path):
    graph = tm.TemporalGraph(nodes=[tm.Node(id="a", transaction_time="{[1,2),[3,4)}")])
    with pytest.raises(tm.LossError, match="loss-transaction-time"):
        tm.dump(graph, tmp_path / "out", "gradoop")
    assert not list(tmp_path.iterdir())
    tm.dump(graph, tmp_path / "out", "gradoop", allow_loss=True)
    assert str(tm.load(tmp_path / "out").nodes["a"].transaction_time) == "{[1,4)}"


@pytest.mark.parametrize("value", [1, "text", 10**30])
def test_no_property_key_is_empty(value, tmp_path):
    graph = tm.TemporalGraph(nodes=[tm.Node(id="a", attributes={"": value, "_tm_": 2})])
    tm.dump(graph, tmp_path, "gradoop")
    assert "v;;_tm_:long,_tm_id:string,_tm_values:string" in (tmp_path / "metadata.csv").read_text().splitlines()
    assert tm.load(tmp_path) == graph
