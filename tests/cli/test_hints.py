import re

import temporal_models as tm
from temporal_models.cli.hints import with_flags
from tests.tables.edge_list.test_real_shapes import SAMPLES


def test_text_that_only_looks_like_an_option_stays(run, folder):
    (folder / "t.csv").write_text("source,target,time\na,b,set the option day_first=True\n")
    assert '"set the option day_first=True"' in run("validate", "t.csv").out


def test_every_flag_that_a_code_names_exists(run):
    known = set(re.findall(r"--[a-z-]+", run("convert", "--help").out))
    named = {flag for code in tm.CODES.values() for flag in re.findall(r"--[a-z-]+", with_flags(code.hint))}
    assert {"--allow-loss", "--to", "--window"} <= named <= known


def test_an_operators_refusal_names_its_flag(run):
    words = "snapshot", "valid.gexf", "--window", "min", "max", "--collapse", "--merge-parallel"
    assert "such as --weight sum" in run(*words).err


def test_an_ambiguous_date_names_the_flags_that_settle_it(run, folder):
    (folder / "t.csv").write_text("source,target,time\na,b,03/04/2024\n")
    out = run("validate", "t.csv").out
    assert ("--day-first" in out, "--month-first" in out, "day_first" in out) == (True, True, False)


def test_an_endless_recurrence_names_the_window_flag(run, folder):
    node = '<node id="a" time.point="0" time.recur="true" time.recur.interval="2"/>'
    (folder / "r.graphml").write_text(f'<graphml><graph edgedefault="directed">{node}</graph></graphml>')
    assert "--window" in run("plot", "r.graphml", "r.svg").err


def test_the_flags_of_tables_give_a_static_graph_its_times(run, folder):
    data = (SAMPLES / "time-as-data.graphml").read_bytes()
    assert "use --start start --end end" in run("validate", "-", stdin=data).out
    assert run("convert", "-", "out.gexf", "--start", "start", "--end", "end", stdin=data).status == 0
    assert str(tm.load(folder / "out.gexf").edges[0].lifetime) == "{[1,5)}"
    assert "--end-exclusive is for csv" in run("validate", "valid.gexf", "--end-exclusive").err
