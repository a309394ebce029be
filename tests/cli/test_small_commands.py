import json

import temporal_models as tm
from tests.cli.conftest import VALID


def test_info_has_the_format_counts_span_and_attributes(run):
    lines = [" ".join(line.split()) for line in run("info", "-", stdin=VALID.encode()).out.splitlines()]
    assert lines[:4] == [
        "<stdin>: gexf-1.3",
        "nodes 4",
        "edges 4 (directed)",
        "time calendar, from 2024-03-01 to 2024-04-01",
    ]
    assert 'node status string on 4, changes over time, default "clear"' in lines
    assert run("info", "broken.gexf").status == 1


def test_info_does_not_expand_a_recurrence(run):
    tm.dump(tm.TemporalGraph(nodes=[tm.Node(id="a", lifetime=tm.Lifetime((0, 1)).recur(3))]), "r.json")
    span = json.loads(run("info", "r.json", "--json").out)["graphs"][0]["valid_time"]
    assert span == {"timeline": "numeric", "first": "0", "last": None, "recurs": True}
    assert "from 0 to no end, with recurrence" in run("info", "r.json").out


def test_explain_knows_every_code(run):
    assert [line.split()[0] for line in run("explain").out.splitlines()] == list(tm.CODES)
    for name, code in tm.CODES.items():
        assert run("explain", name).out.startswith(f"{name}: {code.meaning}")
    assert "set --decimal" in run("explain", "ambiguous-number").out
    status, _, err = run("explain", "bad-tim")
    assert status == 2
    assert 'did you mean "bad-time"' in err


def test_an_example_never_replaces_a_file(run, folder):
    assert run("example").out == VALID
    assert "contacts.csv" in run("example", "--list").out
    assert run("example", "contacts.csv", "-o", "valid.gexf").status == run("example", "../__init__.py").status == 2
    assert (folder / "valid.gexf").read_text(encoding="utf-8") == VALID


def test_reconcile_clips_or_extends(run):
    status, _, err = run("reconcile", "broken.gexf", "clipped.gexf")
    assert (status, tm.load("clipped.gexf")) == (0, tm.load("valid.gexf"))
    assert "warning[reconciled]" in err
    run("reconcile", "broken.gexf", "extended.gexf", "--how", "extend")
    assert "2024-03-08" in tm.load("extended.gexf").nodes["d"].lifetime


def test_the_schemas_are_written_out_and_work_where_they_are(run, folder):
    from lxml import etree

    assert run("schema", "-o", "new/xsd").status == run("schema", "-o", "new/xsd").status == 0
    written = folder / "new" / "xsd"
    assert etree.XMLSchema(file=str(written / "gexf-1.3.xsd")).validate(etree.fromstring(VALID.encode()))
    assert json.loads((written / "temporal-models-1.schema.json").read_text()) == tm.json_schema()
    (written / "xlink.xsd").write_text("edited")
    assert run("schema", "-o", "new/xsd").status == 2
    assert (written / "xlink.xsd").read_text() == "edited"
