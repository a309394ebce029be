import shutil
import tempfile
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import temporal_models as tm
from tests.tables.samples import everything, rich_graphs

VERSION_1 = Path(__file__).parent / "version-1.parquet"
CONTACTS = pa.table({"Source": ["a", "a"], "Target": ["b", "b"], "time": [1, 5]})


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(VERSION_1, tmp_path / "g.parquet"))


def codes(source, **reading):
    return [found.code for found in tm.validate(source, **reading).errors]


@settings(max_examples=settings().max_examples // 8)
@given(rich_graphs)
def test_any_graph_survives(graph):
    with tempfile.TemporaryDirectory() as place:
        tm.dump(graph, Path(place, "g.parquet"))
        assert tm.load(Path(place, "g.parquet"), "pedantic") == graph


def test_version_1_is_still_read():
    assert tm.load(VERSION_1) == everything()


def test_version_1_is_still_the_layout():
    for name, table in tm.to_arrow(everything()).items():
        assert pq.read_schema(VERSION_1 / f"{name}.parquet") == table.schema


def test_other_libraries_open_the_files():
    nodes = VERSION_1 / "nodes.parquet"
    ids = ["007", "7", "never"]
    assert list(pd.read_parquet(nodes)["id"]) == pl.read_parquet(nodes)["id"].to_list() == ids
    assert duckdb.read_parquet(str(nodes)).project("id").fetchall() == [(id,) for id in ids]


def copy_with_duckdb(source, target):
    duckdb.read_parquet(str(source)).order("1 DESC").write_parquet(str(target))


@pytest.mark.parametrize(
    "copy",
    [
        pytest.param(lambda source, target: pd.read_parquet(source).to_parquet(target), id="pandas"),
        pytest.param(lambda source, target: pl.read_parquet(source).write_parquet(target), id="polars"),
        pytest.param(copy_with_duckdb, id="duckdb"),
    ],
)
def test_files_that_other_libraries_wrote_again_are_the_same_graph(copy, tmp_path):
    for source in VERSION_1.iterdir():
        copy(source, tmp_path / source.name)
    assert tm.load(tmp_path) == everything()


def test_a_folder_is_replaced_only_if_it_is_ours(folder):
    tm.dump(tm.TemporalGraph(), folder)
    assert tm.load(folder) == tm.TemporalGraph()
    (folder / "notes.txt").write_text("mine")
    with pytest.raises(FileExistsError):
        tm.dump(everything(), folder)


def test_half_a_surrogate_pair_is_a_loss(tmp_path):
    graph = tm.TemporalGraph(nodes=[tm.Node(id="a", attributes={"x": "\ud83d"})])
    with pytest.raises(tm.LossError, match="loss-text"):
        tm.dump(graph, tmp_path / "g.parquet")
    assert not list(tmp_path.iterdir())
    tm.dump(graph, tmp_path / "g.parquet", allow_loss=True)
    assert tm.load(tmp_path / "g.parquet").nodes["a"].attributes["x"].values() == ("\ufffd",)


@pytest.mark.parametrize("name", ["graph", "intervals", "edges"])
def test_a_lost_table_is_never_valid(folder, name):
    (folder / f"{name}.parquet").unlink()
    assert codes(folder, mode="lenient") == ["bad-table-layout"]


def test_one_of_our_tables_is_not_taken_for_an_edge_list():
    assert "folder" in tm.validate(VERSION_1 / "edges.parquet").errors[0].hint


def test_a_truncated_table_is_named(folder):
    path = folder / "nodes.parquet"
    path.write_bytes(path.read_bytes()[:-20])
    assert [(found.code, found.file) for found in tm.validate(folder).errors] == [("not-parquet", "nodes.parquet")]


@settings(max_examples=settings().max_examples // 2)
@given(st.sampled_from(["graph", "nodes", "attributes"]), st.integers(0, 10**6), st.integers(0, 255))
def test_damage_never_raises(name, position, byte):
    with tempfile.TemporaryDirectory() as place:
        path = Path(shutil.copytree(VERSION_1, Path(place, "g")), f"{name}.parquet")
        content = bytearray(path.read_bytes())
        content[position % len(content)] = byte
        path.write_bytes(content)
        assert not tm.validate(path.parent).ok or tm.load(path.parent) == everything()


def test_the_size_limit_counts_decoded_bytes(tmp_path):
    pq.write_table(pa.table({"source": ["a" * 1000] * 2000, "target": ["b"] * 2000}), tmp_path / "e.parquet")
    assert codes(tmp_path / "e.parquet", limits=tm.Limits(size=100_000)) == ["limit-exceeded"]


def test_a_table_may_be_a_folder_of_parts(folder):
    path = folder / "intervals.parquet"
    table = pq.read_table(path)
    path.unlink()
    path.mkdir()
    (path / "_SUCCESS").touch()
    pq.write_table(table[3:], path / "part-0.parquet")
    pq.write_table(table[:3], path / "part-1.parquet")
    assert tm.load(folder) == everything()


def test_a_single_file_is_an_edge_table(tmp_path):
    pq.write_table(CONTACTS, tmp_path / "contacts")
    for source in (tmp_path / "contacts", (tmp_path / "contacts").read_bytes()):
        (edge,) = tm.load(source).edges
        assert (edge.source, 5 in edge.lifetime, 3 in edge.lifetime) == ("a", True, False)


def test_an_edge_table_may_have_a_node_table(tmp_path):
    pq.write_table(CONTACTS, tmp_path / "edges.parquet")
    pq.write_table(pa.table({"id": ["a", "b"], "label": ["Ann", "Bo"]}), tmp_path / "nodes.parquet")
    assert tm.load(tmp_path).nodes["b"].label == "Bo"
    options = tm.TableOptions(nodes=tmp_path / "nodes.parquet")
    assert tm.load(tmp_path / "edges.parquet", options=options) == tm.load(tmp_path)
