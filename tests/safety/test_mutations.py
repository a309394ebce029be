"""`validate` never raises, and agrees with `load`, whatever is done to a document in any format."""

import gzip
import io
import re
import tempfile
import zipfile
from functools import cache
from pathlib import Path
from random import Random

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import temporal_models as tm
from temporal_models.time.cuts import EVERYTHING as ALL_TIME
from temporal_models.time.cuts import is_canonical
from temporal_models.time.lifetime import cuts_of
from tests.conformance.check_cases import document
from tests.conformance.test_cases import CASES
from tests.formats.json.everything import GRAPH
from tests.safety.test_every_format import FORMATS, XML
from tests.xml_samples import attribute, attvalues, during, gexf, graphml, key, spells

NESTED = f'<graph id="g" edgedefault="undirected" {during(2, 4)}><node id="c"/></graph>'
RICH = [
    gexf(
        f"""<node id="a" pid="b" x:p="1">{attvalues('value="[1]" start="1"')}{spells((1, 2), (4, 8))}"""
        f'<viz:color r="1" g="2" b="3"/><viz:size value="1">{spells((1, 2))}</viz:size>'
        '<parents><parent for="b"/></parents><nodes count="1"><node id="c"/></nodes></node><node id="b"/>',
        '<edge id="e" source="a" target="b" weight="2" startopen="1"><x:a>b</x:a></edge>',
        declare=attribute("listinteger", "<default>[1]</default><options>1|2</options>"),
        meta='<meta lastmodifieddate="2020-01-01"><creator>c</creator></meta>',
        version="1.2",
    ),
    graphml(
        f'<desc>d</desc><edge id="e" source="a" target="b" sourceport="p">{NESTED}</edge>'
        f'<node id="a" {during(1, 9)}><data key="k" time="2">1</data><port name="p"><port name="q"/></port></node>'
        f'<node id="b"><data key="k" {during(1, 2)}>2</data></node>'
        '<hyperedge id="h"><endpoint node="a" port="q" type="in"><data key="k">3</data></endpoint></hyperedge>',
        keys=key("int", f"<default {during(0, 5)}>0</default>", of="all"),
    ),
]
DOCUMENTS = [document(case) for case in CASES.values()]
EVERYTHING = b"".join(RICH + DOCUMENTS)
ODD_VALUES = [b"", b" ", b"-1", b"0", b"INF", b"-INF", b"NaN", b"1e1000", b"9" * 40, b"0001-01-01T00:00:00+14:00"]
ODD_VALUES += [b"9999-12-31", b"P9999Y", b"-P1M", b"PT0.000001S", b"[", b"[(1,2,3)]", "²".encode(), b"--02-29"]

VALUE, ATTRIBUTE, NAME = rb'(?<==")[^"<]*(?=")', rb' [\w.]+="[^"<]*"', rb"(?<=<)\w+(?=[^<>]*/>)"
ELEMENT = rb"<[\w:]+[^<>]*/>|<(?P<tag>[\w:]+)[^<>]*>(?s:.*?)</(?P=tag)>"
INNER_ELEMENT = rb"(?!<gexf|<graphml)(?:" + ELEMENT + b")"


def found_anywhere(pattern):
    return sorted({match[0] for match in re.finditer(pattern, EVERYTHING)})


LEAVES = [b"", *found_anywhere(rb"(?!<gexf|<graph|<nodes|<edges)(?:" + ELEMENT + b")")]
# What to find, and what to put in its place. Most of these leave the XML well formed, and so reach the rules.
EDITS = [
    (VALUE, st.sampled_from(found_anywhere(VALUE))),
    (VALUE, st.sampled_from(ODD_VALUES)),
    (ATTRIBUTE, st.sampled_from([b"", *found_anywhere(ATTRIBUTE)])),
    (rb'(?<=")(?=/?>)', st.sampled_from(found_anywhere(ATTRIBUTE))),
    (NAME, st.sampled_from(found_anywhere(NAME))),
    (INNER_ELEMENT, st.sampled_from(LEAVES)),
    (rb"(?<=>)(?=\s*<)", st.sampled_from(LEAVES)),
    (rb"(?s).", st.binary(max_size=3)),
]


@st.composite
def mutated(draw):
    data = draw(st.sampled_from(RICH) | st.sampled_from(DOCUMENTS))
    for pattern, replacements in draw(st.lists(st.sampled_from(EDITS), min_size=1, max_size=4)):
        if places := list(re.finditer(pattern, data)):
            place = draw(st.sampled_from(places))
            data = data[: place.start()] + draw(replacements) + data[place.end() :]
    return data


def lifetimes_of(graph):
    for _, element in graph.elements():
        yield element.lifetime
        yield from [] if element.transaction_time is None else [element.transaction_time]
        yield from (lifetime for history in element.attributes.values() for lifetime, _ in history.items())


def check(data, mode, **reading):
    report = tm.validate(data, mode, **reading)
    assert all(found.message.isprintable() for found in report.diagnostics)
    try:
        graphs = tm.load_all(data, mode, **reading)
    except tm.InvalidDocumentError as error:
        # Only building the graph copies inherited time, so only it can find that too much.
        assert error.report == report or "limit-exceeded" in error.report.counts
        return
    assert graphs[0].report == report
    for lifetime in (lifetime for graph in graphs for lifetime in lifetimes_of(graph) if not lifetime.is_recurrent):
        cuts = cuts_of(lifetime)
        assert is_canonical(cuts), cuts
        assert all(cut in ALL_TIME or ALL_TIME[0][0] < cut[0] < ALL_TIME[1][0] for cut in cuts), cuts
        assert (lifetime.timeline is None) == (cuts in ((), ALL_TIME)), cuts


def test_the_rich_documents_are_valid():
    assert [tm.validate(data).errors for data in RICH] == [(), ()]


@settings(max_examples=max(500, settings().max_examples))
@given(
    mutated(),
    st.sampled_from(["lenient", "strict"]),
    st.sampled_from(["clip", "extend", "keep"]),
    st.sampled_from(["interval", "instant"]),
)
def test_a_mutated_document(data, mode, outside, discrete):
    check(data, mode, outside=outside, discrete=discrete)


@given(st.sampled_from([b"", b"<", b"<?xml ", b"\x1f\x8b", b"\xff\xfe<\0", b"\xfd7zXZ\0", b"BZh91AY&SY"]), st.binary())
def test_any_bytes(start, rest):
    check(start + rest, "lenient")


NUMERIC = tm.TemporalGraph(
    nodes=[tm.Node(id="a", lifetime=(0, 9), attributes={"x": {"{[1,2)}": 1, "{[2,4]}": 2}, "y": [1]}), tm.Node(id="b")],
    edges=[tm.Edge(id="e", source="a", target="b", lifetime="{[1,2.5),[4,4]}", attributes={"weight": 2.5})],
)
CALENDAR = NUMERIC.to_calendar("2020-01-01", "P1D")
ODD_TEXTS = [*ODD_VALUES, b"Inf", b"-Inf", b"null", b"NA", b"TRUE", b"{}", b"[]", b'"', b"\\", b"\xff", b"\0", b"\n"]
ODD_TEXTS += [b"1e999999999999999999999", b"-9223372036854775808", b"9223372036854775807", b"\\ud800", b"[" * 2000]
ODD_TEXTS += [b'{"type": "decimal", "value": 1}', b'{"type": "set", "value": [[]]}', b"{[-inf,inf]}", b"every(0; {})"]
ODD_CELLS = [
    None,
    0,
    -1,
    2**63 - 1,
    -(2**63),
    0.5,
    float("inf"),
    float("-inf"),
    float("nan"),
    True,
    b"\7",
    [1],
    {"a": 1},
]
ODD_CELLS += [[("k", bytes([tag]) + b"\x7f" * size)] for tag in range(17) for size in (4, 12, 16)]
ODD_CELLS += [text.decode("latin-1") for text in ODD_TEXTS]
TOKEN = re.compile(rb'[\w.:+-]+|"[^"]*"|\{[^{}]*\}|\[[^][]*\]|[^\n]*\n|[,;|]')


def parquet_bytes(table):
    pq.write_table(table, buffer := io.BytesIO(), compression="none")
    return buffer.getvalue()


@cache
def samples(format):
    """The files of a few graphs, each by its path."""
    if format == "edge table in Parquet":
        return [
            {
                "graph": parquet_bytes(
                    pa.table({"source": ["a", "b"], "target": [1, 2], "start": [1.0, 2], "end": [3, 4]})
                )
            }
        ]
    found = []
    for graph in (NUMERIC, CALENDAR, GRAPH) if format in ("json", "parquet") else (NUMERIC, CALENDAR):
        with tempfile.TemporaryDirectory() as folder:
            tm.dump(graph, Path(folder, "graph"), format, allow_loss=True)
            paths = sorted(path for path in Path(folder).rglob("*") if path.is_file())
            found.append({path.relative_to(folder).as_posix(): path.read_bytes() for path in paths})
    return found


def with_other_bytes(data, random):
    start = random.randrange(len(data) + 1)
    if random.random() < 0.1:
        return data[:start]
    size = random.randint(1, 3)
    return data[:start] + random.randbytes(size) + data[start + size :]


def with_other_token(data, random):
    if not (tokens := list(TOKEN.finditer(data))):
        return data
    token = random.choice(tokens)
    other = random.choice(ODD_TEXTS) if random.random() < 0.5 else random.choice(tokens)[0]
    return data[: token.start()] + other + data[token.end() :]


def with_other_cell(data, random):
    """A sound Parquet file in which one cell, or the name or the type of one column, is different."""
    try:
        table = pq.read_table(pa.BufferReader(data), use_threads=False)
        index = random.randrange(table.num_columns)
        name, column, odd = table.column_names[index], table.column(index), random.choice(ODD_CELLS)
        if (choice := random.random()) < 0.1:
            name = random.choice([*table.column_names, "other"])
        elif choice < 0.3 or not len(table):
            column = pa.array([odd] * len(table))
        else:
            row, cells = random.randrange(len(table)), column.combine_chunks()
            made = (as_cell(each, cells.type) for each in random.sample(ODD_CELLS, len(ODD_CELLS)))
            column = pa.concat_arrays([cells[:row], next(filter(None, made)), cells[row + 1 :]])
        return parquet_bytes(table.set_column(index, name, column))
    except (pa.ArrowException, OSError, ValueError):  # an earlier edit has damaged it, or Parquet has no such type
        return data


def as_cell(value, type):
    try:
        return pa.array([value], type)
    except (pa.ArrowException, OverflowError, TypeError):
        return None


def packed(files, random):
    """The files as they are, in gzip or in a ZIP archive. The packing may be damaged."""
    if (choice := random.random()) < 0.85:
        return files
    if choice < 0.9:
        return {name: with_other_bytes(gzip.compress(data, mtime=0), random) for name, data in files.items()}
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return {"graph": buffer.getvalue() if choice < 0.93 else with_other_bytes(buffer.getvalue(), random)}


def check_mutated_files(format, random):
    files = dict(random.choice(samples(format)))
    for _ in range(random.randint(1, 3)):
        name, choice = random.choice(list(files)), random.random()
        if choice < 0.05 and len(files) > 1:
            del files[name]
        elif choice < 0.08 and len(files) > 1:
            files[f"{name}/{random.choice(['1', 'part-0.parquet'])}"] = files.pop(name)
        elif choice < 0.12:
            files[name] = random.choice([b"", *files.values()])
        elif choice < 0.35:
            files[name] = with_other_bytes(files[name], random)
        else:
            files[name] = (with_other_cell if files[name].startswith(b"PAR1") else with_other_token)(
                files[name], random
            )
    with tempfile.TemporaryDirectory() as folder:
        for name, data in packed(files, random).items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(data)
        named = {"format": format} if format in FORMATS and random.random() < 0.3 else {}
        check(Path(folder, "graph"), random.choice(["lenient", "lenient", "strict"]), **named)


@pytest.mark.parametrize("format", [*(each for each in FORMATS if each not in XML), "edge table in Parquet"])
@given(seed=st.integers(0, 2**32))
def test_mutated_files(format, seed):
    check_mutated_files(format, Random(seed))


INFINITE_BOUNDS = [(start, end) for start in ("-Inf", "Inf", "5") for end in ("-Inf", "Inf", "5")]


@pytest.mark.parametrize(("start", "end"), INFINITE_BOUNDS)
def test_infinite_bounds_give_canonical_lifetimes(start, end):
    for flags in ("TRUE,FALSE", "FALSE,TRUE", "TRUE,TRUE", "FALSE,FALSE"):
        check(
            f"onset,terminus,tail,head,onset.censored,terminus.censored\n{start},{end},1,2,{flags}".encode(), "lenient"
        )
    for table in (f"start,end\na,b,{start},{end}", f"time\na,b,{start}", f'timeset\na,b,"<[{start}, {end}]>"'):
        check(f"source,target,{table}".encode(), "lenient")
    check(
        f'{{"format": "temporal-models", "version": 1, "graph": {{"lifetime": "[{start},{end}]"}}}}'.encode(), "lenient"
    )
    start, end = start.upper(), end.upper()
    for time in (
        f'start="{start}" end="{end}"',
        f'timestamp="{start}"',
        f'intervals="[{start},{end}]"',
        f'timestamps="[{end}]"',
    ):
        check(gexf(f'<node id="a" {time}/>'), "lenient")
    closed = 'time.left.inclusive="true" time.right.inclusive="true"'
    for time in (
        f"{during(start, end)} {closed}",
        f'time.point="{start}"',
        f'time.interval.start="{start}" time.interval.length="{end}" {closed}',
    ):
        check(graphml(f'<node id="a" {time}/>'), "lenient")
