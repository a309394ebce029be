import json
import shutil

import pytest

import temporal_models as tm
from tests.cli.conftest import VALID


def test_convert_by_extension_and_through_pipes(run):
    assert run("convert", "valid.gexf", "out.json") == (0, "", "valid.gexf: wrote out.json\n")
    assert tm.load("out.json") == tm.load("valid.gexf")
    for flags, start in (([], "<?xml"), (["--to", "json"], "{")):
        status, out, _ = run("convert", "-", "-", *flags, stdin=VALID.encode())
        assert status == 0
        assert out.startswith(start)
        assert tm.load(out.encode()) == tm.load("valid.gexf")


def test_lenient_conversion_repairs_and_lists_what_changed(run, folder):
    assert run("convert", "broken.gexf", "out.gexf").status == 1
    assert not (folder / "out.gexf").exists()
    status, _, err = run("convert", "broken.gexf", "out.gexf", "--mode", "lenient")
    assert status == 0
    assert "cut away {[2024-03-08,2024-03-12)}" in err
    assert tm.load("out.gexf", "pedantic") == tm.load("valid.gexf")


def test_repairing_in_place_shows_the_old_lines(run):
    assert 'start="2024-03-08"' in run("convert", "broken.gexf", "broken.gexf", "--mode", "lenient").err
    assert tm.validate("broken.gexf").ok


def test_a_loss_is_refused_until_it_is_allowed(run, folder):
    tm.dump(tm.TemporalGraph(nodes=[tm.Node(id="a", transaction_time=(1, 2))]), "in.json")
    status, _, err = run("convert", "in.json", "out.gexf")
    assert status == 1
    assert "out.gexf: error[loss-transaction-time]" in err
    assert "--allow-loss" in err
    assert not (folder / "out.gexf").exists()
    status, out, _ = run("convert", "in.json", "out.gexf", "--allow-loss", "--json")
    assert status == 0
    assert json.loads(out)["files"][0]["output"]["counts"]["loss-transaction-time"] == 1


def test_json_keeps_out_of_a_graph_on_standard_output(run):
    _, out, err = run("convert", "valid.gexf", "-", "--json")
    assert tm.validate(out.encode()).ok
    assert json.loads(err)["ok"]


def test_a_window_cuts_the_graph(run):
    run("convert", "valid.gexf", "out.json", "--window", "min", "2024-03-05")
    assert tm.load("out.json") == tm.load("valid.gexf").extract((None, "2024-03-05"), trim=True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("valid.gexf out.txt", "with --to"),
        ("valid.gexf nowhere/out.gexf", "No such folder"),
        ("valid.gexf broken.gexf out", "--to"),
        ("valid.gexf broken.gexf - --to json", "a folder as OUT"),
        ("valid.gexf - --to gradoop", "needs a path"),
        ("valid.gexf out.gexf --nodes-out n.csv", "for CSV"),
        ("valid.gexf out.gexf --unit P1D", "need --timeline"),
        ("valid.gexf out.gexf --timeline numeric", "needs --origin and --unit"),
        ("valid.gexf out.gexf --window 1 2", "numeric time and calendar time"),
    ],
)
def test_what_cannot_be_done_is_named(run, words, message):
    status, _, err = run("convert", *words.split())
    assert status == 2
    assert message in err


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_folder_is_mirrored_and_no_output_replaces_another(run, folder, jobs):
    (folder / "in/deep").mkdir(parents=True)
    for name in ("a.gexf", "deep/a.gexf", "twin.gexf", "Twin.xml"):
        shutil.copy("valid.gexf", f"in/{name}")
    shutil.copy("broken.gexf", "in")
    status, _, err = run("convert", "in", "out", "--to", "json", "--jobs", jobs)
    assert status == 1
    written = sorted(path.relative_to(folder / "out").as_posix() for path in folder.glob("out/**/*.*"))
    assert written == ["Twin.xml.json", "a.json", "deep/a.json", "twin.gexf.json"]
    assert err.splitlines()[-1] == "5 files: 4 converted, 1 invalid"
    status, _, err = run("convert", "in/a.gexf", "in/deep/a.gexf", "again", "--to", "json")
    assert (status, err.count("2 inputs would be written to")) == (2, 2)


def test_no_output_replaces_another_input(run, folder):
    (folder / "out").mkdir()
    (folder / "out/valid.json").write_text("precious")
    assert run("convert", "valid.gexf", ".", "out", "--to", "json").status == 2
    assert (folder / "out/valid.json").read_text() == "precious"


def test_one_file_into_a_folder_and_a_folder_as_one_graph(run):
    assert run("convert", "valid.gexf", "new/", "--to", "json").status == 0
    assert run("convert", "new/valid.json", "tables", "--to", "parquet").status == 0
    assert run("convert", "tables", "back.gexf").status == 0
    assert tm.load("back.gexf") == tm.load("valid.gexf")


def test_table_flags(run, folder):
    (folder / "t.csv").write_text("who;whom;on;off\na;b;03/04/2024;05/04/2024\n")
    (folder / "n.csv").write_text("key,age\na,1\nb,2\nc,3\n")
    columns = "--source who --target whom --start on --end off --node-id key"
    words = f"convert t.csv out.json --nodes n.csv {columns}".split()
    assert run(*words).status == 1
    assert run(*words, "--day-first", "--end-exclusive", "--undirected").status == 0
    graph = tm.load("out.json")
    assert (str(graph.edges[0].lifetime), graph.edges[0].directed) == ("{[2024-04-03,2024-04-05)}", False)
    assert list(graph.nodes) == ["a", "b", "c"]
    assert run("convert", "out.json", "e.csv", "--nodes-out", "v.csv").status == 0
    assert tm.load("e.csv", options=tm.TableOptions(nodes="v.csv")) == graph


def test_every_option_of_a_format_has_a_flag():
    from temporal_models.cli.format_flags import _CLASSES, _FIELDS

    for format in ("csv", *_CLASSES):  # the others take a part of a table's options
        fields = _FIELDS[format]
        assert set(fields.values()) == set(getattr(tm, _CLASSES.get(format, "TableOptions")).__dataclass_fields__)


def test_gradoop_and_network_dynamic_flags(run, shared):
    run("convert", shared / "oracles/gradoop/socialnetwork", "g.json", "--gradoop-time", "numeric")
    assert tm.load("g.json").timeline == "numeric"
    toy = shared / "oracles/networkdynamic/toy_observed"
    run(
        "convert",
        toy / "edges.csv",
        "n.json",
        "--vertices",
        toy / "vertices.csv",
        "--undirected",
        "--censored",
        "unbounded",
    )
    assert tm.load("n.json") == tm.load(toy, options=tm.NetworkDynamicOptions(directed=False, censored="unbounded"))


def test_one_of_several_graphs_is_chosen(run, folder):
    graphs = "".join(f'<graph id="{id}" edgedefault="directed"><node id="{id}1"/></graph>' for id in "gh")
    (folder / "two.graphml").write_text(f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{graphs}</graphml>')
    assert "choose among g, h with --graph" in run("convert", "two.graphml", "out.json").err
    assert len(json.loads(run("info", "two.graphml", "--json").out)["graphs"]) == 2
    for name in ("h", "1"):
        assert list(tm.load(run("convert", "two.graphml", "-", "--graph", name).out.encode()).nodes) == ["h1"]


def test_the_timeline_is_changed_there_and_back(run):
    to_days = ("--timeline", "numeric", "--origin", "2024-03-01", "--unit", "P1D")
    assert run("convert", "valid.gexf", "days.graphml", *to_days).status == 0
    assert tm.load("days.graphml").nodes["d"].lifetime == tm.Lifetime((11, 26))
    assert run("convert", "days.graphml", "back.json", "--timeline", "calendar").status == 0
    assert tm.load("back.json").nodes["d"].lifetime == tm.load("valid.gexf").nodes["d"].lifetime


@pytest.mark.parametrize("words", [("valid.gexf", "", "--to", "gexf"), ("", "out", "--to", "gexf")])
def test_an_empty_name_is_not_the_current_folder(run, folder, words):
    status, _, err = run("convert", *words)
    assert (status, "the name is empty" in err) == (2, True)
    assert (folder / "valid.gexf").read_text(encoding="utf-8") == VALID


def test_names_that_cannot_be_followed_do_not_stop_the_rest(run, folder):
    (folder / "loop.gexf").symlink_to("loop.gexf")
    status, _, err = run("convert", "loop.gexf", "x" * 300 + ".gexf", "valid.gexf", "out", "--to", "json")
    assert (status, err.splitlines()[-1]) == (2, "3 files: 1 converted, 2 failed")


def test_table_flags_tell_a_table_that_nothing_else_does(run, folder):
    (folder / "contacts").write_text("20 a b\n40 b c\n", encoding="utf-8")
    assert run("convert", "contacts", "out.json", "--columns", "time,source,target").status == 0
    assert list(tm.load(folder / "out.json").nodes) == ["a", "b", "c"]
