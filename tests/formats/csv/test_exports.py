"""Tables as other programs and public collections spell them."""

import pytest

import temporal_models as tm
from tests.formats.csv.support import findings, history, lifetimes, load, places


@pytest.mark.parametrize(
    ("times", "cell", "expected"),
    [
        ("<[1.0, 4.0]>", "<[1.0, 2.0, 1.5]; [3.0, 4.0, 3.0]>", {"{[1,3)}": 1.5, "{[3,5)}": 3.0}),
        ("<[0.5, Infinity]>", "<[0.5, 2.0, 7); [2.0, Infinity, 8]>", {"{[0.5,2)}": 7, "{[2,)}": 8}),
        ("<[1.0, 3.0, 4.0]>", "<[1.0, true]; [3.0, null]; [4.0, false]>", {"{[1,2)}": True, "{[4,5)}": False}),
        ("<[1.0, 2.0]>", r'<[1.0, 1.0, ""a, \""b]""]; [2.0, 2.0, c d]>', {"{[1,2)}": 'a, "b]', "{[2,3)}": "c d"}),
        ("<[2009-03-01, 2009-03-05]>", "<[2009-03-01, 2009-03-02, x]>", {"{[2009-03-01,2009-03-03)}": "x"}),
    ],
)
def test_gephis_changing_values(times, cell, expected):
    graph = load(f'Source,Target,timeset,x\na,b,"{times}","{cell}"\n')
    assert history(graph.edges[0], "x") == expected
    assert not graph.report.diagnostics


def test_changing_values_beside_plain_ones_and_on_nodes():
    edges = 'Source,Target,time,Weight\na,b,1,"<[1, 1, 2]>"\na,b,3,5\nb,a,1,<empty>\n'
    graph = load(edges, nodes='Id,timestamp of birth\na,"<[1, 2, x]>"\nb,\n')
    assert history(graph.edges[0], "weight") == {"{[1,2)}": 2.0, "{[3,4)}": 5.0}
    assert not graph.edges[1].attributes
    assert history(graph.nodes["a"], "timestamp of birth") == {"{[1,3)}": "x"}


def test_a_fault_in_a_changing_value_names_its_cell():
    text = 'source,target,weight\na,b,"<[1, 2, 3]>"\na,c,"<[5, 2, 3]; [6, 7, x]>"\n'
    assert sorted(places(text)) == [("bad-value", 3, "weight"), ("reversed-interval", 3, "weight")]


def test_text_that_looks_like_a_changing_value_reads_back_as_text():
    edge = tm.Edge(source="a", target="a", attributes={"x": "<[1, 2, low]>"})
    graph = tm.TemporalGraph(nodes=[tm.Node(id="a")], edges=[edge])
    assert load(tm.dumps(graph, "csv")) == graph


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("year,month,day", "2020,1,5", "{[2020-01-05,2020-01-06)}"),
        ("Month,Year", "February,2020", "{[2020-02-01,2020-03-01)}"),
        ("year,month,day,time", "2020,1,5,10:30", "{[2020-01-05T10:30:00Z,2020-01-05T10:30:00Z]}"),
        (
            "Start Date,Start Time,End Date,End Time",
            "2024-03-01,23:00,2024-03-02,1:00",
            "{[2024-03-01T23:00:00Z,2024-03-02T01:00:00Z]}",
        ),
        ("start_date,start_time,end_time", "2024-03-01,10:00,11:00", "{[2024-03-01T10:00:00Z,2024-03-01T11:00:00Z]}"),
        ("date", "25.3.2024 10.30.15", "{[2024-03-25T10:30:15Z,2024-03-25T10:30:15Z]}"),
        ("date", "25/03/2024 10h30", "{[2024-03-25T10:30:00Z,2024-03-25T10:30:00Z]}"),
        ("date", "25/03/2024 1:05:00 p.\u00a0m.", "{[2024-03-25T13:05:00Z,2024-03-25T13:05:00Z]}"),
        ("date", "25.03.2024 \u0433.", "{[2024-03-25,2024-03-26)}"),
        ("date", '"Mon, 14 May 2001 16:39:00 -0700 (PDT)"', "{[2001-05-14T23:39:00Z,2001-05-14T23:39:00Z]}"),
    ],
)
def test_a_time_in_several_parts(header, cells, expected):
    graph = load(f"source,target,{header}\na,b,{cells}\n")
    assert lifetimes(graph) == [expected]
    assert not graph.edges[0].attributes
    assert not graph.report.diagnostics


def test_parts_of_a_date_in_a_frame_or_with_one_missing():
    columns = {"source": ["a"], "target": ["b"], "year": [2020], "month": [2.0], "day": [3]}
    assert lifetimes(tm.from_table(columns)) == ["{[2020-02-03,2020-02-04)}"]
    assert places("source,target,year,month,day\na,b,2020,1,5\na,b,2020,,5\n") == [("bad-time", 3, "day")]
    assert lifetimes(load("source,target,year,month\na,b,2020,1\n", time="year")) == ["{[2020,2021)}"]


@pytest.mark.parametrize(
    ("text", "code", "hint"),
    [
        ("source,target,time\na,b,1700000000\n", "doubtful-time", 'time_format="unix"'),
        ("source,target,date\na,b,1700000000000\n", "doubtful-time", 'time_format="unix-ms"'),
        ("source,target,start,duration\na,b,10,5\n", "column-choice", 'time="start"'),
        ("id1,id2,day,contact_time\na,b,1,20\n", "column-choice", 'time="contact_time"'),
        ("SOURCE_PAGE,TARGET_PAGE,from_date,to_date\na,b,1,2\n", "column-choice", "source and target"),
        ("source,target,time\na,b,2024-03-01 10:00 EST\n", "bad-time", "timezone"),
        ("1385982020\t454\t640\tMP\n", "missing-column", '["time", "source", "target", "column4"]'),
        ("source,target,date,weight\na,b,01.03.2024,1\na,c,02.03.2024,2\n", "bad-time", "day_first"),
    ],
)
def test_a_doubt_is_one_finding_that_names_the_way_out(text, code, hint):
    (found,) = findings(text)
    assert found.code == code
    assert hint in found.hint


@pytest.mark.parametrize("cell", ["3/25/24", "25.03.24 00:00", "3/25/24 12:00:00 AM", "25-Mar-24"])
def test_the_pattern_suggested_for_a_short_year_reads_it(cell):
    text = f"source,target,date\na,b,{cell}\n"
    pattern = findings(text)[0].hint.split('"')[1]
    assert "2024-03-25" in load(text, time_format=pattern).edges[0].lifetime


def test_several_pairs_of_ends_are_not_chosen_among():
    assert places("source_city,target_city,source_team,target_team\na,b,c,d\n") == [("missing-column", 1, None)]


@pytest.mark.parametrize(("format", "enforced"), [("csv", False), ("networkdynamic", True)])
def test_a_lone_table_says_that_it_drops_the_containment_flag(tmp_path, format, enforced):
    edges = [tm.Edge(id="1", source="1", target="1", lifetime=(1, 2))]
    for flag in (True, False):
        graph = tm.TemporalGraph(nodes=[tm.Node(id="1")], edges=edges, containment_enforced=flag)
        report = tm.dump(graph, tmp_path / "edges.csv", format)
        assert set(report.counts) == ({"metadata-dropped"} if flag == enforced else set())
        assert (tm.load(tmp_path / "edges.csv") == graph) == (flag != enforced)
