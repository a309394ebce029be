import pytest

import temporal_models as tm


def pair(lifetime, ids=("1", "2")):
    edge = tm.Edge(id="1", source=ids[0], target=ids[1], lifetime=lifetime)
    return tm.TemporalGraph(nodes=[tm.Node(id=id) for id in ids], edges=[edge])


@pytest.mark.parametrize(
    ("lifetime", "rows"),
    [
        ("{[1,3)}", ["1,3,1,2,FALSE,FALSE,2"]),
        ("{[1,3]}", ["1,3,1,2,FALSE,FALSE,2", "3,3,1,2,FALSE,FALSE,0"]),
        ("{(,0.5)}", ["-Inf,0.5,1,2,TRUE,FALSE,Inf"]),
        ("{}", ["Inf,Inf,1,2,TRUE,TRUE,NaN"]),
    ],
)
def test_the_rows_of_a_lifetime(lifetime, rows):
    lines = tm.dumps(pair(lifetime), "networkdynamic").decode().splitlines()
    assert lines[1:] == [f'"{number}",{row},1' for number, row in enumerate(rows, 1)]


def test_an_open_onset_is_refused(tmp_path):
    with pytest.raises(tm.LossError, match="loss-bound"):
        tm.dump(pair("{(1,3)}"), tmp_path / "out", "networkdynamic")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("weights", [{"[1,2]": 1, "(2,5)": 2}, {"[1,2]": 1}, {"[1,5)": 1, "[3,3]": 2}])
def test_a_value_may_change_just_after_a_time(weights):
    graph = pair("[1,5)").replace(edges=[tm.Edge(source="1", target="2", lifetime="[1,5)", weight=weights)])
    back = tm.load(tm.dumps(graph, "networkdynamic"))
    assert (back.edges, back.report.diagnostics) == (graph.edges, ())


def test_names_and_instants_need_a_folder(tmp_path):
    graph = pair("{[1970-01-02,1970-01-03)}", ("ann", "bob"))
    with pytest.raises(tm.LossError) as refused:
        tm.dump(graph, tmp_path / "edges.csv", "networkdynamic")
    assert set(refused.value.report.counts) == {"loss-id", "loss-timeline", "metadata-dropped"}
    assert tm.dump(graph, tmp_path, "networkdynamic").counts == {"time-scaled": 1}
    assert (tmp_path / "edges.csv").read_text().splitlines()[1] == '"1",86400,172800,1,2,FALSE,FALSE,86400,1'
    assert tm.load(tmp_path) == graph


@pytest.mark.parametrize(
    ("ids", "ends"), [(("2", "1"), "2,1"), (("1157", "1500"), "1,2"), (("3", "1"), "1,2"), (("0", "1"), "1,2")]
)
def test_vertices_are_renumbered_unless_they_are_one_to_n(ids, ends, tmp_path):
    tm.dump(graph := pair("[5,8)", ids), tmp_path, "networkdynamic")
    assert (tmp_path / "edges.csv").read_text().splitlines()[1].startswith(f'"1",5,8,{ends},')
    assert tm.load(tmp_path) == graph


def test_an_edge_table_alone_has_no_place_for_the_ids_of_renumbered_vertices():
    with pytest.raises(tm.LossError, match=r"loss-id.*1 to n"):
        tm.dumps(pair("[5,8)", ("1", "3")), "networkdynamic")
