import gzip
import json
from contextlib import suppress
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

import temporal_models as tm
from tests.formats.json.everything import GRAPH
from tests.formats.json.test_round_trip import VALIDATOR, VERSION_1

HEAD = '{"format": "temporal-models", "version": 1,\n'
DATA = json.loads(VERSION_1.read_bytes())


def with_node(text):
    """The node is on line 4."""
    return f'{HEAD}"nodes": [\n{{"id": "z"}},\n{text}\n]}}'.encode()


def found(document, **choices):
    return [(each.code, each.line) for each in tm.validate(document, **choices).diagnostics]


@pytest.mark.parametrize(
    "saved",
    [
        *(json.dumps(DATA, ensure_ascii=False).encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        json.dumps(DATA, sort_keys=True, indent="\t").replace("\n", "\r\n").encode(),
        json.dumps({"$schema": "schema.json", **DATA}, separators=(",", ":")).encode(),
        gzip.compress(VERSION_1.read_bytes()),
    ],
    ids=range(7),
)
def test_other_tools_may_save_it_again(saved):
    assert tm.load(saved, "pedantic") == GRAPH


def test_a_short_document_inherits_and_infers():
    nodes = '"nodes": [{"id": "a", "lifetime": "[1,5)", "attributes": {"x": 1}}]'
    text = f'{HEAD}"edges": [{{"source": "a", "target": "a"}}], {nodes}, "graph": {{"direction": "undirected"}}}}'
    graph = tm.load(text.encode())
    assert (str(graph.edges[0].lifetime), graph.edges[0].directed) == ("{[1,5)}", False)
    assert graph.declared("node")["x"].type == "long"


def holding(value):
    return f'{{"id": "a", "attributes": {{"x": {value}}}}}'


@pytest.mark.parametrize(
    ("node", "code", "structural"),
    [
        ("7", "bad-value", True),
        ('{"label": "a"}', "missing-attribute", True),
        ('{"id": 1}', "bad-value", True),
        ('{"id": "a", "label": null}', "bad-value", True),
        ('{"id": "a", "lifetme": "{}"}', "unknown-attribute", True),
        ('{"id": "a", "lifetime": [1, 5]}', "bad-time", True),
        ('{"id": "a", "lifetime": "soon"}', "bad-time", True),
        ('{"id": "a", "parents": "z"}', "bad-value", True),
        ('{"id": "a", "attributes": []}', "bad-value", True),
        ('{"id": "a", "viz": {"color": [1, 2, 256]}}', "bad-value", True),
        ('{"id": "a", "viz": {"size": true}}', "bad-value", True),
        ('{"id": "a", "viz": {"shape": ["disc"]}}', "bad-value", True),
        ('{"id": "a", "ports": [{}]}', "missing-attribute", True),
        (holding('{"k": 1}'), "bad-value", True),
        (holding('{"type": "markup", "value": 5}'), "bad-value", True),
        (holding('{"type": "integer", "value": "1.5"}'), "bad-value", True),
        (holding('{"type": "set", "value": "ab"}'), "bad-value", True),
        (holding('{"type": "time", "value": "12:00:00.1234567"}'), "bad-value", True),
        (holding('{"timed": [["{[1,2)}", 1]]}'), "bad-value", True),
        (holding('{"type": "date", "value": "2021-02-29"}'), "bad-value", False),
        (holding('{"type": "map", "value": [[1, 1], [1, 2]]}'), "bad-value", False),
        (holding('{"type": "markup", "value": "</data>"}'), "bad-value", False),
        (holding("1e999"), "bad-value", False),
        (holding("[" * 65 + "]" * 65), "bad-value", False),
        (
            holding('{"timed": [{"lifetime": "[1,2)", "value": 1}, {"lifetime": "[2020-01-01,)", "value": 2}]}'),
            "bad-time",
            False,
        ),
        ('{"id": "a", "viz": {"thickness": 1}}', "bad-value", False),
        ('{"id": "a", "foreign": {"elements": ["<a"]}}', "bad-value", False),
        ('{"id": "a", "lifetime": "{[5,1)}"}', "reversed-interval", False),
        ('{"id": "a", "lifetime": "{[1,1e5000)}"}', "bad-time", False),
        ('{"id": "a", "id": "b"}', "duplicate-key", False),
        ('{"id": "z"}', "duplicate-id", False),
        ('{"id": "a", "parents": ["y"]}', "unknown-node", False),
    ],
    ids=lambda each: str(each)[:50],
)
def test_one_fault_is_one_finding_on_its_line(node, code, structural):
    assert found(with_node(node)) == [(code, 4)]
    assert tm.load(with_node(node), "lenient").report.counts == {code: 1}
    assert VALIDATOR.is_valid(json.loads(with_node(node))) != structural


@pytest.mark.parametrize(
    ("text", "repaired"),
    [("{[1,2),[9,8),[x,3)}", "{[1,2)}"), ("{[1,x)}", "{[1,)}"), ("{[9,8)}", "{}"), ("later", "{(,)}")],
)
def test_the_repair_of_a_lifetime_raises_nothing_in_its_edges(text, repaired):
    edge = '"edges": [{"source": "a", "target": "a", "lifetime": "[0,9)"}]'
    graph = tm.load(f'{HEAD}"nodes": [{{"id": "a", "lifetime": "{text}"}}], {edge}}}'.encode(), "lenient")
    assert (str(graph.nodes["a"].lifetime), graph.report.warning_count) == (repaired, 1)


def test_a_finding_in_an_indented_document_is_on_the_line_of_its_field():
    text = json.dumps(json.loads(with_node('{"id": "a", "viz": {"shape": "disc", "size": -1}}')), indent=2)
    [finding] = tm.validate(text.encode()).diagnostics
    assert (text.splitlines()[finding.line - 1].strip(), finding.element) == ('"size": -1', '"viz.size" of node "a"')


def test_findings_on_the_document_and_the_graph():
    text = f'{HEAD}"nodez": [],\n"edges": {{}},\n"graph": {{"lifetime": "[1,2)", "attributes": {{"x": %s}}}}}}'
    document = (text % '{"timed": [{"lifetime": "[1,5)", "value": 1}, {"lifetime": "[1,2)", "value": 2}]}').encode()
    assert found(document) == [("unknown-attribute", 2), ("bad-value", 3), ("value-clipped", 4), ("competing-data", 4)]
    assert tm.validate(document).diagnostics[0].hint == 'did you mean "nodes"?'


def test_pythons_nan_is_a_dialect():
    document = with_node(holding("-Infinity"))
    assert tm.load(document).nodes["a"].attributes["x"].at(0) == float("-inf")
    assert not tm.validate(document, "pedantic").ok


@pytest.mark.parametrize(
    ("document", "code", "words"),
    [
        (b'{"directed": true, "multigraph": false, "nodes": [], "edges": []}', "unknown-format", "node_link_graph"),
        (b'{"nodes": [], "links": []}', "unknown-format", "node-link"),
        (b'{"elements": {"nodes": []}}', "unknown-format", "Cytoscape"),
        (b'[{"source": "a", "target": "b"}]', "unknown-format", "from_table"),
        (b'{"source": "a", "target": "b"}\n{"source": "a", "target": "c"}', "unknown-format", "edge records"),
        (tm.TemporalGraph().model_dump_json().encode(), "unknown-format", "model_validate_json"),
        (json.dumps(tm.json_schema()).encode(), "unknown-format", "a JSON Schema"),
        (b"{}", "unknown-format", 'no "format"'),
        (b'{"format": "temporal-models"}', "unknown-version", "no version"),
        (b'{"format": "temporal-models", "version": "1"}', "unknown-version", "a string"),
        (b'{"nodes": [{"new": 1}], "version": 2, "format": "temporal-models"}', "unknown-version", "upgrade"),
        (b"{'format': 'temporal-models'}", "not-json", "double quotes"),
        (with_node('{"id": "a"},'), "not-json", "no comma"),
        (with_node("// none"), "not-json", "no comments"),
        (with_node('{"id": "a"}') * 2, "not-json", "one graph"),
        (with_node('{"id": "é"}').decode().encode("latin-1"), "not-json", "0xE9 is not UTF-8"),
        (with_node(holding("[" * 100_000)), "limit-exceeded", "nested"),
        (with_node(holding("7" * 5000)), "limit-exceeded", "digits"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_cannot_be_read_says_why(document, code, words):
    [finding] = tm.validate(document, "lenient").diagnostics
    assert finding.code == code
    assert words in str(finding)


def test_every_truncation_says_so():
    whole = with_node('{"id": "a\\u00e9", "lifetime": "{}", "attributes": {"x": [true, null, -1.5e3]}}')
    for length in range(1, len(whole)):
        [finding] = tm.validate(whole[:length]).diagnostics
        assert (finding.code, finding.message) == ("not-json", "the JSON is truncated"), whole[:length]


@pytest.mark.parametrize(
    ("limit", "node"),
    [
        ({"size": 50}, '{"id": "a"}'),
        ({"depth": 5}, holding("[[1]]")),
        ({"value_length": 20}, holding(f'"{"x" * 21}"')),
        ({"digits": 3}, holding("1234")),
        ({"pieces": 2}, '{"id": "a", "lifetime": "{[1,2),[3,4),[5,6)}"}'),
    ],
)
def test_limits(limit, node):
    assert tm.validate(with_node(node)).ok
    [finding] = tm.validate(with_node(node), limits=tm.Limits(**limit)).diagnostics
    assert (finding.code, next(iter(limit)) in finding.message) == ("limit-exceeded", True)


def test_defaults_count_as_inherited():
    declarations = [{"name": str(number), "domain": "node", "type": "long", "default": 0} for number in range(300)]
    document = json.dumps(json.loads(with_node('{"id": "a"}')) | {"declarations": declarations}).encode()
    assert tm.validate(document).ok
    assert tm.validate(document, limits=tm.Limits(inherited_pieces=1000)).counts == {"limit-exceeded": 1}


def test_a_datetime_may_have_a_space():
    graph = tm.load(with_node(holding('{"type": "datetime", "value": "2020-01-31 12:00"}')))
    assert graph.nodes["a"].attributes["x"].at(0) == datetime(2020, 1, 31, 12)


def test_a_table_that_starts_with_a_bracket_is_no_json(tmp_path):
    (tmp_path / "e.csv").write_text("[2020] contacts\nsource,target\na,b\n")
    assert len(tm.load(tmp_path / "e.csv").edges) == 1


def places(data, path=()):
    children = data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ()
    for key, child in children:
        yield (*path, key)
        yield from places(child, (*path, key))


ANYTHING = [None, True, -1, 10**400, 0.5, "", "a", "{[2020-01-01,)}", "{[2,1)}", [], [[]], ["a"], {}, {"timed": 1}]


@given(st.sampled_from(list(places(DATA))), st.sampled_from(ANYTHING))
def test_any_damage_is_reported_and_any_repair_is_valid(path, value):
    damaged = holder = json.loads(VERSION_1.read_bytes())
    for step in path[:-1]:
        holder = holder[step]
    holder[path[-1]] = value
    document = json.dumps(damaged).encode()
    assert VALIDATOR.is_valid(damaged) or not tm.validate(document).ok
    repaired = None
    with suppress(tm.InvalidDocumentError):
        repaired = tm.load(document, "lenient")
    assert repaired is None or tm.load(tm.dumps(repaired, "json")) == repaired
