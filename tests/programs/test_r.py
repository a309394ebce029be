"""Graphs go to R's networkDynamic and back, through the R file that we ship."""

import csv
import os
import shutil
import subprocess
from collections import defaultdict

import pytest
from hypothesis import strategies as st

import temporal_models as tm
from temporal_models import cli, strategies
from tests.formats.networkdynamic.test_round_trip import SHAPES, TRICKY
from tests.support import NO_R, ROOT, examples

FORMAT = "networkdynamic"


@pytest.fixture(scope="module")
def rscript():
    found = shutil.which("Rscript")
    command = [found, "-e", "quit(status = !nzchar(system.file(package = 'networkDynamic')))"]
    if found is None or subprocess.run(command, capture_output=True, check=False).returncode:
        pytest.skip(NO_R)
    return found


@pytest.fixture
def run_r(rscript, tmp_path, monkeypatch):
    """Runs a program in an empty folder, after the shipped file. Any warning is an error."""
    monkeypatch.chdir(tmp_path)
    assert cli.main(["example", "networkdynamic.R", "-o", "networkdynamic.R"]) == 0

    def run(program, locale="C.UTF-8"):
        text = f'suppressMessages(source("networkdynamic.R"))\noptions(warn = 2)\n{program}'
        (tmp_path / "program.R").write_text(text, encoding="utf-8")
        environment = os.environ | {"LC_ALL": locale}
        done = subprocess.run([rscript, "program.R"], capture_output=True, text=True, env=environment, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def there_and_back(run_r, graphs, each="", locale="C.UTF-8"):
    """The graphs as they come back. `each` is run in R for every `nd`, whose number is `i`."""
    for number, graph in enumerate(graphs):
        tm.dump(graph, f"in{number}", FORMAT)
    loop = f"""for (i in seq_len({len(graphs)}) - 1) {{
        message(i)
        nd <- withCallingHandlers(read_network_folder(paste0("in", i)), warning = function(w) {{
            if (grepl("mixed directions", conditionMessage(w))) invokeRestart("muffleWarning")
        }})
        {each}
        write_network_folder(nd, paste0("out", i))
    }}"""
    run_r(loop, locale)
    return [tm.load(f"out{number}", "pedantic") for number in range(len(graphs))]


def test_generated_graphs_come_back_equal(run_r):
    def graphs(shape, mixed, containment):
        return strategies.graphs(mixed_directions=mixed, graph_data=True, containment=containment, **shape)

    drawn = examples(st.tuples(SHAPES, st.booleans(), st.booleans()).flatmap(lambda each: graphs(*each)), 150)
    drawn = [graph for graph in drawn if fits_doubles(graph)]
    assert len(drawn) > 50
    for graph, back in zip(drawn, there_and_back(run_r, drawn), strict=True):
        assert back == graph


def fits_doubles(graph):
    histories = [history for _, element in graph.elements() for history in element.attributes.values()]
    return not any(type(value) is int and abs(value) > 2**53 for history in histories for value in history.values())


QUESTIONS = """
    for (t in seq(-2, 22, 0.5)) {
        answer <- function(kind, active, get) if (length(active)) {
            x <- suppressWarnings(get(nd, "x", at = t))
            cat(sprintf("%d,%g,%s,%d,%s,%s\\n", i, t, kind, seq_along(active) - 1, active, x), file = "answers", sep = "", append = TRUE)
        }
        answer("node", is.active(nd, at = t, v = seq_len(network.size(nd))), get.vertex.attribute.active)
        answer("edge", is.active(nd, at = t, e = valid.eids(nd)), get.edge.value.active)
    }
"""  # noqa: E501


@st.composite
def spelled_graphs(draw):
    """Two vertices and parallel edges, each with intervals, closed ends and points, and a value that may change."""

    def fields():
        lifetime = tm.Lifetime.never()
        for start, length, closed in draw(st.lists(st.tuples(st.integers(0, 15), st.integers(0, 5), st.booleans()))):
            lifetime |= tm.Lifetime.interval(start, start + length, end_closed=closed)
        history = tm.History({"(,)": 0}).set((draw(st.integers(0, 20)), None), 1).set(draw(st.integers(0, 20)), 2)
        return {"lifetime": lifetime, "attributes": {"x": history.within(lifetime)}}

    nodes = [tm.Node(id=id, **fields()) for id in ("b", "a")]
    edges = [tm.Edge(source="a", target="b", **fields()) for _ in range(2)]
    return tm.TemporalGraph(nodes=nodes, edges=edges, containment_enforced=False)


def test_r_gives_our_answers_about_activity_and_values(run_r, tmp_path):
    graphs = examples(spelled_graphs(), 25)
    assert there_and_back(run_r, graphs, QUESTIONS) == graphs
    counts = defaultdict(int)
    for number, time, kind, index, active, value in csv.reader((tmp_path / "answers").read_text().splitlines()):
        graph = graphs[int(number)]
        element = (graph.edges if kind == "edge" else list(graph.nodes.values()))[int(index)]
        assert (active == "TRUE") == (time in element.lifetime), (number, time, kind)
        if active == "TRUE":
            assert int(value) == element.attributes["x"].at(time), (number, time, kind)
            counts[kind, value] += 1
    assert len(counts) == 6


@pytest.mark.parametrize("locale", ["C.UTF-8", "C"])
def test_text_and_every_type_of_value_come_back(run_r, locale):
    def graph_of(texts):
        source, target, name, value, label = texts
        timed = {name: tm.History({"[1,2)": value, "[2,3)": label})}
        return tm.TemporalGraph(
            nodes=[tm.Node(id=id, label=label, attributes={name: value}) for id in sorted({source, target})],
            edges=[tm.Edge(source=source, target=target, id=value, kind=label, label=name, attributes=timed)],
            label=label,
        )

    in_r = st.sampled_from(["na", "'na'", "active", "x.active", "é日本😀", '"\\\b\v', "system('false')"])
    graphs = examples(st.lists(TRICKY | in_r, min_size=5, max_size=5).map(graph_of), 80)
    typed = examples(strategies.graphs("static", value_types=strategies.VALUE_TYPES), 40)
    graphs += filter(fits_doubles, typed)
    for graph, back in zip(graphs, there_and_back(run_r, graphs, locale=locale), strict=True):
        assert back == graph


def test_the_values_of_what_is_never_alive_come_back(run_r):
    nodes = [
        tm.Node(id="never", lifetime="{}", attributes={"fixed": 1, "changing": "a"}),
        tm.Node(id="alive", lifetime=(1, 3), attributes={"changing": {(1, 2): "b", (2, 3): "c"}}),
    ]
    graph = tm.TemporalGraph(nodes=nodes, edges=[tm.Edge(source="never", target="alive", weight=0.5)])
    (back,) = there_and_back(run_r, [graph], 'stopifnot(nd %e% "weight" == 0.5, !is.active(nd, -Inf, Inf, e = 1))')
    assert back == graph


def test_what_a_user_sees_in_r(run_r):
    undirected = tm.TableOptions(directed=False)
    for name, table, options in [
        ("sparse", b"source,target,start,end\n1157,1232,1,4\n1232,1500,2,6\n", None),
        ("names", b"source,target,start,end,weight\nann,bob,1,4,1\nbob,cy,2,6,2\nann,bob,7,8,5\n", undirected),
        (
            "parallel",
            b"source,target,kind,start,end\n1,2,call,1,4\n1,2,mail,3,8\n",
            tm.TableOptions(repeated="separate"),
        ),
    ]:
        tm.dump(tm.load(table, options=options), name, FORMAT)
    tm.dump(tm.TemporalGraph(nodes=[tm.Node(id="1", lifetime=(1, 5))]), "lone", FORMAT)
    ending = tm.Edge(source="1", target="2", lifetime="{[1,2),[9,9]}", weight=0.5)
    nodes = [tm.Node(id="1"), tm.Node(id="2")]
    tm.dump(tm.TemporalGraph(nodes=nodes, edges=[ending]), "last.csv", FORMAT, allow_loss=True)
    run_r("""
        nd <- read_network_folder("sparse")
        stopifnot(is.directed(nd), identical(network.vertex.names(nd), c("1157", "1232", "1500")))
        nd <- read_network_folder("names")
        stopifnot(!is.directed(nd), identical(network.vertex.names(nd), c("ann", "bob", "cy")))
        stopifnot(get.edge.value.active(nd, "weight", at = 3) == c(1, 2))
        stopifnot(network.collapse(nd, at = 7) %e% "weight" == 5)
        nd <- read_network_folder("parallel")
        stopifnot(is.multiplex(nd), identical(nd %e% "edge.kind", c("call", "mail")))
        nd <- read_network_folder("lone")
        stopifnot(is.networkDynamic(nd), network.size(nd) == 1, network.edgecount(nd) == 0)
        stopifnot(get.vertex.activity(nd)[[1]] == c(1, 5))
        nd <- read_network_folder("last.csv")
        stopifnot(identical(as.data.frame(nd)$onset, c(1, 9)), nd %e% "weight" == 0.5)
    """)


def test_a_network_made_in_r_arrives(run_r):
    run_r("""
        base <- network.initialize(4, directed = FALSE)
        network.vertex.names(base) <- c("ann", "bob", "=cy", "lone")
        spells <- data.frame(onset = c(1, 2, 9), terminus = c(4, 3, 9), tail = c(1, 1, 2), head = c(2, 3, 3))
        nd <- networkDynamic(base, edge.spells = spells, verbose = FALSE)
        set.edge.attribute(nd, "duration", c(1.5, 2, 3))
        delete.edges(nd, 2)
        set.vertex.attribute(nd, "place", list(c(1, 2), c(3, 4.5), NA, NA))
        activate.vertex.attribute(nd, "mood", "calm", onset = -Inf, terminus = Inf, v = 1)
        activate.vertex.attribute(nd, "mood", "cross", at = 2, v = 1)
        deactivate.vertices(nd, onset = -Inf, terminus = Inf, v = 4)
        write_network_folder(nd, "out")
    """)
    graph = tm.load("out", "pedantic")
    assert (graph.direction, list(graph.nodes)) == ("undirected", ["ann", "bob", "=cy", "lone"])
    assert [(edge.id, {edge.source, edge.target}, str(edge.lifetime)) for edge in graph.edges] == [
        ("1", {"ann", "bob"}, "{[1,4)}"),
        ("3", {"bob", "=cy"}, "{[9,9]}"),
    ]
    assert [edge.attributes["duration"].values() for edge in graph.edges] == [(1.5,), (3.0,)]
    assert graph.nodes["ann"].attributes["mood"] == tm.History({"(,)": "calm", "[2,2]": "cross"})
    assert graph.nodes["bob"].attributes["place"].at(0) == (3, 4.5)
    assert not graph.nodes["lone"].lifetime


@pytest.mark.parametrize("name", ["mcfarland", "windsurfers", "toy_open"])
def test_tables_that_r_wrote_come_back_equal(shared, run_r, name):
    shutil.copytree(shared / "oracles/networkdynamic" / name, "in")
    run_r('write_network_folder(read_network_folder("in"), "out")')
    assert tm.load("out") == tm.load("in")


def test_r_warns_of_what_it_cannot_hold(run_r):
    nodes = [tm.Node(id="a", lifetime=(0, 2**53 + 1), attributes={"n": 2**53 + 1}), tm.Node(id="b")]
    edges = [tm.Edge(source="a", target="b", direction=each) for each in ("directed", "undirected")]
    tm.dump(tm.TemporalGraph(nodes=nodes, edges=edges), "in", FORMAT)
    said = run_r("""
        withCallingHandlers({
            nd <- read_network_folder("in")
            nd %n% "title" <- "x"
            activate.vertex.attribute(nd, "early", 1, onset = -5, terminus = -1, v = 1)
            write_network_folder(nd, "out")
        }, warning = function(w) { cat(conditionMessage(w), "\\n"); invokeRestart("muffleWarning") })
    """)
    for words in ("round times", "round values of n", "mixed directions", "left out: title", "1 values of early"):
        assert words in said


def test_the_manuals_r_example_runs(run_r):
    tm.dump(graph := tm.load(ROOT / "temporal_models/examples/contacts.gexf"), "net", FORMAT)
    run_r((ROOT / "docs/networkdynamic.md").read_text(encoding="utf-8").split("```r\n")[1].split("```")[0])
    assert tm.load("back") == graph
