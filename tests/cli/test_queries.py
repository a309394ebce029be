import json

import pytest

import temporal_models as tm
from temporal_models.cli.commands.selecting import _PREDICATES

WEEK = ("2024-03-11", "2024-03-18")
HOPS = "MATCH (a)-[e]->(b)-[f]->(c) WHERE e.val.overlaps(f.val)"


@pytest.fixture
def graph():
    return tm.load("valid.gexf")


@pytest.fixture
def written(run):
    def written(*words):
        status, out, _ = run(*words, "--to", "json")
        assert status == 0
        return tm.load(out.encode())

    return written


@pytest.mark.parametrize("flag", _PREDICATES)
def test_each_predicate_has_a_flag(written, graph, flag):
    kind, names = _PREDICATES[flag]
    assert kind.__name__.lower() == flag.replace("-", "")
    times = WEEK[: len(names)]
    assert written("snapshot", "valid.gexf", flag, *times) == graph.snapshot(kind(*times))


def test_windows_are_extracted_or_collapsed(written, graph):
    words = ("snapshot", "valid.gexf", "--window", *WEEK)
    assert written(*words, "--rule", "all") == graph.extract(WEEK, "all")
    assert written(*words, "--trim") == graph.extract(WEEK, trim=True)
    collapsed = written(*words, "--collapse", "--values", "latest", "--weight", "sum", "--merge-parallel")
    assert collapsed == graph.collapse(WEEK, values="latest", weight="sum", merge_parallel=True)


def test_transaction_time_and_negative_times(written):
    tm.dump(tm.TemporalGraph(nodes=[tm.Node(id="a", transaction_time=(-5, 0)), tm.Node(id="b", lifetime=3)]), "t.json")
    assert list(written("snapshot", "t.json", "--as-of", "-2.5").nodes) == ["a"]
    assert list(written("snapshot", "t.json", "--from-to", "1", "max", "--dimension", "transaction").nodes) == ["b"]


def test_diff_takes_its_predicates_in_order(written, graph):
    result = written("diff", "valid.gexf", "--between", *WEEK, "--as-of", "2024-03-01")
    assert result == graph.diff(tm.Between(*WEEK), tm.AsOf("2024-03-01"))
    assert result.nodes["d"].attributes["_diff"].values() == (-1,)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("snapshot valid.gexf", "give one predicate"),
        ("snapshot valid.gexf --as-of soon", "'soon' is not a time"),
        ("snapshot valid.gexf --as-of 3", "numeric time and calendar time"),
        ("snapshot valid.gexf --all --trim", "need --window"),
        ("snapshot valid.gexf --window 1 2 --weight sum", "need --collapse"),
        ("snapshot valid.gexf --window 1 2 --dimension transaction", "a window is in valid time"),
        ("diff valid.gexf --all", "give two predicates"),
        ("plot valid.gexf out.jpg", "png, svg"),
        ("group valid.gexf --nodes-by flor", 'did you mean "floor"'),
        ("group valid.gexf --over edges", "needs --rollup or --cube"),
        ("group valid.gexf out.gexf --cube", "give a folder as OUT"),
        ("group valid.gexf --to gexf", "give a path or - as OUT"),
        ("match valid.gexf (a) out.gexf --count", "takes no OUT"),
        ("match valid.gexf @missing.gdl", "missing.gdl: No such file"),
    ],
)
def test_a_usage_error_is_named(run, words, message):
    status, out, err = run(*words.split())
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("words", ["snapshot --all", "group", "match (a)", "plot out.svg"])
def test_an_invalid_input_gets_no_answer(run, words):
    command, *others = words.split()
    status, out, err = run(command, "broken.gexf", *others)
    assert (status, out) == (1, "")
    assert "error[outside-endpoints]" in err
    assert run(command, "broken.gexf", *others, "--mode", "lenient").status == 0


def test_plot_writes_a_file_or_standard_output(run, folder):
    assert run("plot", "valid.gexf", "out.png") == (0, "", "valid.gexf: wrote out.png\n")
    assert (folder / "out.png").read_bytes().startswith(b"\x89PNG")
    _, out, err = run("plot", "valid.gexf", "-", "--to", "svg", "--kind", "counts", "--title", "Wards")
    assert ("live edges" in out, "Wards" in out, err) == (True, True, "")


def test_matches_are_listed_counted_or_written(run, written, graph, folder):
    assert run("match", "valid.gexf", HOPS) == (0, "a  e   b  f   c\na  e0  b  e1  c\n1 match\n", "")
    (folder / "hops.gdl").write_text(HOPS, encoding="utf-8-sig")
    assert run("match", "valid.gexf", "@hops.gdl", "--count").out == "1\n"
    assert written("match", "valid.gexf", HOPS, "-") == tm.match(graph, HOPS).to_graph()
    data = json.loads(run("match", "valid.gexf", "MATCH (a)-[e]->()", "--first", "1", "--json").out)
    assert data["matches"] == [{"a": "a", "e": {"index": 0, "id": "e0", "source": "a", "target": "b"}}]


@pytest.mark.parametrize(("flags", "count"), [("", 0), ("--repeat-edges", 1), ("--repeat-edges --distinct-nodes", 0)])
def test_what_two_variables_may_share(run, flags, count):
    tm.dump(tm.TemporalGraph(nodes=[tm.Node(id="a")], edges=[tm.Edge(source="a", target="a")]), "loop.json")
    assert run("match", "loop.json", "MATCH (a)-[e]->(b)-[f]->(c)", "--count", *flags.split()).out == f"{count}\n"


def test_a_faulty_query_is_shown_with_its_place(run):
    status, _, err = run("match", "valid.gexf", "MATCH (a)\n\tWHERE a.floor = = 1")
    assert status == 2
    assert err.splitlines()[1:] == ["   WHERE a.floor = = 1", f"{' ' * 19}^"]
    assert "warning[" in run("match", "valid.gexf", "MATCH (a) WHERE a.flor = 1").err


def test_groups_are_listed_or_written(run, written, graph):
    words = ("group", "valid.gexf", "--nodes-by", "floor", "--edge-aggregate", "top=max:weight")
    lines = run(*words).out.splitlines()
    assert [line.split()[:3] for line in lines[:3]] == [["node", "floor", "count"], ["0", "0", "1"], ["1", "1", "2"]]
    assert json.loads(run(*words, "--json").out)["edges"][0]["attributes"] == {"top": 3.0}
    assert written(*words, "-", "--static") == tm.group(graph, "floor", edge_aggregates="top=max:weight", timed=False)


def test_each_level_of_a_cube_gets_a_file(run, graph, folder):
    keys = ("--nodes-by", "floor", "--nodes-by", "status")
    assert run("group", "valid.gexf", "out", *keys, "--cube", "--to", "json").status == 0
    files = sorted((folder / "out").iterdir())
    assert [file.stem for file in files] == ["1-floor-status", "2-floor", "3-status", "4-all"]
    assert [*map(tm.load, files)] == [*tm.cube(graph, ["floor", "status"]).values()]
    levels = json.loads(run("group", "valid.gexf", *keys, "--rollup", "--json").out)["levels"]
    assert [level["keys"] for level in levels] == [["floor", "status"], ["floor"], []]


def test_text_from_a_graph_puts_no_control_sequence_on_the_terminal(run):
    evil = "\x1b[2J\x9b"
    node = tm.Node(id=evil, label=evil, attributes={evil: evil})
    tm.dump(tm.TemporalGraph(nodes=[node], edges=[tm.Edge(id=evil, source=evil, target=evil)], label=evil), "e.json")
    for words in (
        ["info", "e.json"],
        ["group", "e.json", "--nodes-by", evil, "--nodes-by", "label", "--rollup"],
        ["match", "e.json", "MATCH (a)-[e]->(b)"],
        ["match", "e.json", f"MATCH {evil}"],
    ):
        _, out, err = run(*words)
        assert r"\x1b[2J" in out + err
        assert (out + err).replace("\n", "").isprintable()


def test_a_time_on_the_wrong_timeline_says_where_to_look(run):
    status, _, err = run("snapshot", "valid.gexf", "--as-of", "5")
    assert (status, err.endswith("the info command shows which the graph has\n")) == (2, True)
