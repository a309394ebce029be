"""What a person at a terminal sees of many findings, and of long lines."""

import json
import re
from pathlib import Path

import pytest

from tests.cli.conftest import VALID

INPUTS = Path(__file__).parent / "inputs"
FLOOD = INPUTS / "warning-flood.csv"


def labels(text):
    return re.findall(r"(?:warning|error)\[[\w-]+\]", text)


def test_a_few_of_each_code_then_a_count_and_errors_last(run):
    out = run("validate", FLOOD).out
    assert labels(out).count("warning[competing-data]") == 5
    assert labels(out)[-1] == "error[missing-attribute]"
    assert out.index("and 95 more of competing-data") < out.index("error[")
    assert "--mode lenient" in out.splitlines()[-2]
    hints = re.findall("hint: .*", out)
    assert len(hints) == len(set(hints))


@pytest.mark.parametrize("mode", ["strict", "lenient"])
def test_a_long_line_is_cut_to_the_fault(run, mode):
    line = (INPUTS / "long-line.gexf").read_text().split("\n")[3]
    headline, excerpt, *_ = run("validate", INPUTS / "long-line.gexf", "--mode", mode).out.splitlines()
    assert f"long-line.gexf:4:{line.index(chr(11)) + 1}: " in headline
    assert r'<node id="n15" label="x\x0by"/>' in excerpt
    assert len(excerpt) < 200


@pytest.mark.parametrize("declaration", ["", '<?xml version="1.0"?>'])
@pytest.mark.parametrize("count", [1, 9000])
@pytest.mark.parametrize("fault", ['<node id="x" start="?"/>', '<node id="x" start=?/>'])
def test_columns_count_characters_on_the_first_line_too(run, declaration, count, fault):
    nodes = "".join(f'<node id="é{number}"/>' for number in range(count))
    root = '<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph mode="dynamic" timeformat="double">'
    text = f"{declaration}{root}<nodes>{nodes}{fault}{nodes.replace('é', 'ü')}</nodes><edges/></graph></gexf>"
    headline, excerpt, *_ = run("validate", "-", stdin=text.encode()).out.splitlines()
    column = text.index(fault) + 1 + (fault.index("?") if "=?" in fault else 0)
    assert headline.startswith(f"<stdin>:1:{column}: error")
    assert fault in excerpt


def test_json_and_a_stated_limit_list_more(run):
    (file,) = json.loads(run("validate", FLOOD, "--json").out)["files"]
    assert [found["code"] for found in file["diagnostics"]].count("competing-data") == 100
    assert labels(run("validate", FLOOD, "--limit", "listed=70").out).count("warning[competing-data]") == 70


def test_quiet_still_counts_the_errors_that_it_leaves_out(run, folder):
    (folder / "t.csv").write_text("source,target\n" + "a,\n" * 8)
    assert "and 3 more of missing-attribute" in run("validate", "t.csv", "-q").out


def test_a_writers_errors_follow_all_warnings_and_name_their_flags(run, folder):
    (folder / "t.csv").write_text('source,target,lifetime,note\na,b,"{(0,0.5)}",INFO\n')
    err = run("convert", "t.csv", "out.gexf").err
    assert labels(err)[-2:] == ["warning[gephi-value]", "error[loss-bound]"]
    assert "--to gexf-1.2 or --to graphml, or --allow-loss" in err
    assert run("convert", "t.csv", "out.gexf", "--to", "gexf-1.2").status == 0


@pytest.mark.parametrize(
    ("old", "new", "flags", "named"),
    [
        ('weight="1"', 'weight="x"', "", "lenient"),
        ('weight="1"', 'weight="x"', "--severity bad-value=error", None),
        ('timeformat="date"', "", "--mode pedantic", "strict"),
        ("</gexf>", "", "", None),
    ],
)
def test_a_mode_is_named_only_if_it_helps(run, old, new, flags, named):
    text = VALID.replace(old, new).encode()
    status, out, _ = run("validate", "-", *flags.split(), stdin=text)
    assert (status, set(re.findall(r"--mode (\w+)", out))) == (1, {named} - {None})
    assert named is None or run("validate", "-", "--mode", named, stdin=text).status == 0
