import pytest

import temporal_models as tm
from tests.formats.csv.support import findings, history, lifetimes, load, places


@pytest.mark.parametrize(
    "header",
    [
        "SOURCE,Target,Start Date,end_date",
        "From,To,Begin,End",
        "i,j,onset,end",
        "src,dst,from,to",
        "u,v,date,until",
    ],
)
def test_usual_names(header):
    (edge,) = load(f"{header}\na,b,1,2\n").edges
    assert edge == tm.Edge(source="a", target="b", lifetime="{[1,3)}")


def test_options_name_the_columns():
    text = "Who,Whom,Sent on,source\na,b,3,survey\n"
    (edge,) = load(text, source="who", target="WHOM", time="Sent on").edges
    assert (edge.source, edge.target, history(edge, "source")) == ("a", "b", {"{[3,4)}": "survey"})
    assert findings(text, source="who", target="whomm")[0].hint == 'did you mean "Whom"?'
    assert places(text, source="who", target="whom") == [("column-choice", 1, "Sent on")]
    assert places(text, source="who", target="who") == [("missing-column", 1, None)]


def test_a_choice_between_time_columns_is_noted():
    assert places("source,target,year,timestamp\na,b,2024,5\n") == [("column-choice", 1, "timestamp")]


@pytest.mark.parametrize(
    "options",
    [{"repeated": "add"}, {"encoding": "rot13"}, {"timezone": "Mars"}, {"delimiter": ",,"}, {"time_format": "iso"}],
)
def test_bad_options(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        tm.TableOptions(**options)


REPEATED = "source,target,start,end,n\na,b,1,2,10\nb,a,3,4,20\na,b,7,8,30\n"


def test_repeated_pairs():
    graph = load(REPEATED)
    assert lifetimes(graph) == ["{[1,3),[7,9)}", "{[3,5)}"]
    assert history(graph.edges[0], "n") == {"{[1,3)}": 10, "{[7,9)}": 30}
    assert lifetimes(load(REPEATED, directed=False)) == ["{[1,5),[7,9)}"]
    assert lifetimes(load(REPEATED, repeated="separate")) == ["{[1,3)}", "{[3,5)}", "{[7,9)}"]


def test_the_last_value_wins_and_is_noted():
    text = "source,target,start,end,n\na,b,1,9,10\na,b,3,4,20\n"
    assert history(load(text).edges[0], "n") == {"{[1,3),[5,10)}": 10, "{[3,5)}": 20}
    expected = [("competing-data", 3, "n"), ("repeated-rows", 3, None)]
    assert places(text) == places("source,target,t,n\na,b,0.5,1\na,b,0.5,2\n") == expected
    assert not places("source,target,start,end,n\na,b,0.5,1,10\na,b,1,2,20\n")


def test_starts_alone_are_a_log_of_changes():
    graph = load("source,target,start,state\na,b,5,late\na,b,1,early\n")
    assert history(graph.edges[0], "state") == {"{[1,5)}": "early", "{[5,)}": "late"}
    assert not graph.report.diagnostics


def test_gephis_columns():
    graph = load("Source,Target,Type,Kind,Id,Label,timeset,Weight\na,b,Undirected,kin,0,x,,2\na,b,Directed,,1,,,1\n")
    assert graph.edges == (
        tm.Edge(source="a", target="b", directed=False, kind="kin", id="0", label="x", weight=2),
        tm.Edge(source="a", target="b", id="1", weight=1),
    )


def test_ids_labels_and_types_that_do_not_fit_their_role_are_attributes():
    (edge,) = load("source,target,t,Id,Label,type\na,b,1,01,x,call\na,b,2,02,y,call\n").edges
    assert (edge.id, edge.label, edge.direction) == (None, None, "directed")
    assert [edge.attributes[name].values() for name in ("Id", "Label", "type")] == [("01", "02"), ("x", "y"), ("call",)]


def test_a_node_table():
    graph = load("from,to\na,b\n", nodes="Id,Label,start,end,age\na,Ann,1,2,30\na,Ann,5,6,31\nb,,,,\n# c,,,,\n")
    assert list(graph.nodes) == ["a", "b", "# c"]
    assert (graph.nodes["a"].label, history(graph.nodes["a"], "age")) == ("Ann", {"{[1,3)}": 30, "{[5,7)}": 31})
    assert lifetimes(graph) == ["{[1,3),[5,7)}"]


def test_edges_are_held_to_the_node_table():
    edges = "source,target,start,end\na,b,1,2\na,b,4,9\n"
    assert places(edges, nodes="id,start,end\na,1,5\nb,,\n") == [("outside-endpoints", 3, "end")]
    assert places(edges, nodes="id\na\n") == [("unknown-node", 2, "target")]
    assert places(edges, nodes="id\na\nb\na\n") == [("duplicate-id", 4, "id")]
    assert places(edges, nodes="who\na\n") == [("missing-column", 1, None)]


def test_only_different_values_compete_and_the_note_names_both_rows():
    def competing(text):
        return [(found.line, found.message) for found in findings(text) if found.code == "competing-data"]

    assert not competing("source,target,start,end,n\na,b,1,5,7\na,b,2,6,7\na,b,9,9,8\n")
    note = 'the value "n" is "8" at a time for which line 2 gives "7"; the last wins'
    assert competing("source,target,start,end,n\na,b,1,5,7\na,b,2,3,7\na,b,4,6,8\n") == [(4, note)]
    assert competing("source,target,start,n\na,b,1,7\na,b,1,8\n") == [(3, note)]
