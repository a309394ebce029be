from datetime import date, datetime

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import temporal_models as tm
from tests.formats.csv.support import lifetimes

EDGES = {"Source": [1, 1], "Target": ["007", "007"], "start": [1, 5], "end": [2, None], "code": ["1", " 2"]}
EXPECTED = tm.TemporalGraph(
    nodes=[tm.Node(id="1"), tm.Node(id="007")],
    edges=[
        tm.Edge(
            source="1", target="007", lifetime="{[1,3),[5,)}", attributes={"code": {"{[1,3)}": "1", "{[5,)}": " 2"}}
        )
    ],
)
FRAMES = {
    "pandas": pd.DataFrame,
    "pandas with an index": lambda columns: pd.DataFrame(columns).convert_dtypes().set_index(next(iter(columns))),
    "polars": pl.DataFrame,
    "lazy polars": pl.LazyFrame,
    "arrow": pa.table,
    "duckdb": lambda columns: duckdb.from_arrow(pa.table(columns)),
    "dict": dict,
    "records": lambda columns: pa.table(columns).to_pylist(),
}


@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
def test_every_kind_of_frame(frame):
    assert tm.from_table(frame(EDGES)) == EXPECTED
    graph = tm.from_table(frame(EDGES), frame({"id": ["1", "007"], "born": [date(2000, 1, 2), None]}))
    assert graph.nodes["1"].attributes["born"].values() == (date(2000, 1, 2),)


@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
def test_dates_and_instants(frame):
    def read(time):
        columns = {"from": ["a"], "to": ["b"], "time": [time]}
        return lifetimes(tm.from_table(frame(columns), options=tm.TableOptions(timezone="Asia/Tokyo")))

    assert read(date(2024, 3, 1)) == read("1 March 2024") == ["{[2024-03-01,2024-03-02)}"]
    assert read(datetime(2024, 3, 1, 10)) == ["{[2024-03-01T01:00:00Z,2024-03-01T01:00:00Z]}"]


@pytest.mark.parametrize("frame", [pd.DataFrame, pa.table])
def test_nanoseconds_are_noted(frame):
    graph = tm.from_table(frame({"from": ["a"], "to": ["b"], "time": pd.to_datetime([1_000_000_001])}))
    assert lifetimes(graph) == ["{[1970-01-01T00:00:01Z,1970-01-01T00:00:01Z]}"]
    assert graph.report.counts == {"time-truncated": 1}


def test_findings_give_row_and_column():
    edges = pd.DataFrame({"from": [1, None, 2], "to": [2, 3, 3], "time": [1, True, (2,)], "x": [object(), 1, 2]})
    with pytest.raises(tm.InvalidDocumentError) as refused:
        tm.from_table(edges)
    found = {(each.code, each.line, each.column) for each in refused.value.report.diagnostics}
    assert found == {
        ("bad-value", 1, "x"),
        ("missing-attribute", 2, "from"),
        ("bad-time", 2, "time"),
        ("bad-time", 3, "time"),
    }
    assert list(tm.from_table(edges, mode="lenient").nodes) == ["1", "2", "3"]


@pytest.mark.parametrize("wrong", ["edges.csv", 5, [(1, 2)]])
def test_what_is_no_table(wrong):
    with pytest.raises(TypeError, match="data frame"):
        tm.from_table(wrong)
