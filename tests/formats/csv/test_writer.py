import codecs

import pytest

import temporal_models as tm


def pair(*edges, **node):
    made = [tm.Edge(source="a", target="b", **edge) for edge in edges]
    return tm.TemporalGraph(nodes=[tm.Node(id="a", **node), tm.Node(id="b")], edges=made)


def lines(graph):
    data = tm.dumps(graph, "csv")
    assert tm.load(data, format="csv") == graph
    return data.decode().splitlines()


@pytest.mark.parametrize(
    ("lifetime", "header", "cells"),
    [
        ("{(,)}", "", ""),
        ("{[1,5)}", ",start,end", ",1,4"),
        ("{[1,)}", ",start,end", ",1,"),
        ("{[1.5,5]}", ",start,end", ",1.5,5"),
        ("{[1.5,5)}", ",start,end_exclusive", ",1.5,5"),
        ("{[1,5]}", ",lifetime", ',"{[1,5]}"'),
        ("{(1,5)}", ",lifetime", ',"{(1,5)}"'),
        ("{}", ",lifetime", ",{}"),
        ("{[2024-03-01,2024-03-05)}", ",start,end", ",2024-03-01,2024-03-04"),
        ("{[2024-03-01,2024-03-05]}", ",start,end", ",2024-03-01T00:00:00Z,2024-03-05T00:00:00Z"),
    ],
)
def test_the_plainest_time_columns(lifetime, header, cells):
    assert lines(pair({"lifetime": lifetime})) == [f"source,target{header}", f"a,b{cells}"]


def test_a_row_for_each_spell_and_change():
    graph = pair({"lifetime": "{[1,5),[8,9)}", "weight": {"{[1,3)}": 1.0, "{[3,5)}": 2.5}})
    assert lines(graph) == ["source,target,start,end,weight", "a,b,1,2,1.0", "a,b,3,4,2.5", "a,b,8,8,"]


def test_a_header_states_only_the_types_that_cells_do_not_show():
    graph = pair({"attributes": {"n": -3, "zip": "123", "note": "=1+1", "start": "x", "tags": ["p"]}})
    assert lines(graph) == [
        "source,target,n,zip:string,note,start:string,tags:liststring",
        'a,b,-3,123,\'=1+1,x,"[""p""]"',
    ]


def test_parallel_edges_get_keys():
    assert lines(pair({}, {})) == ["source,target,edge_key", "a,b,1", "a,b,2"]


def test_text_beyond_ascii_is_marked_for_excel():
    assert tm.dumps(pair({"label": "é"}), "csv").startswith(codecs.BOM_UTF8)


def test_one_file_refuses_what_needs_a_node_table(tmp_path):
    with pytest.raises(tm.LossError) as refused:
        tm.dump(pair({}, label="Ann"), tmp_path / "out.csv")
    (found,) = refused.value.report.diagnostics
    assert (found.code, found.element) == ("loss-field", 'node "a"')
    assert "nodes=" in found.hint
    assert not list(tmp_path.iterdir())


def test_a_folder_has_both_tables(tmp_path):
    graph = pair({}, label="Ann", lifetime="{[1,4)}")
    for _ in range(2):
        tm.dump(graph, tmp_path / "out", "csv")
    assert (tmp_path / "out/nodes.csv").read_text().splitlines() == ["id,label,start,end", "a,Ann,1,3", "b,,,"]
    assert tm.load(tmp_path / "out") == graph


def test_a_folder_with_other_files_is_left_alone(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(FileExistsError):
        tm.dump(pair({}), tmp_path, "csv")
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]


def test_the_nodes_option_and_tabs(tmp_path):
    graph, options = pair({}, label="Ann"), tm.TableOptions(nodes=tmp_path / "people.tsv")
    tm.dump(graph, tmp_path / "out.tsv", options=options)
    assert (tmp_path / "out.tsv").read_text().splitlines() == ["source\ttarget", "a\tb"]
    assert tm.load(tmp_path / "out.tsv", options=options) == graph


def test_neither_table_is_written_if_one_cannot_be(tmp_path):
    with pytest.raises(FileNotFoundError):
        tm.dump(pair({}), tmp_path / "out.csv", options=tm.TableOptions(nodes=tmp_path / "absent/nodes.csv"))
    with pytest.raises(ValueError, match="another path"):
        tm.dump(pair({}), tmp_path / "out.csv", options=tm.TableOptions(nodes=tmp_path / "out.csv"))
    assert not list(tmp_path.iterdir())
