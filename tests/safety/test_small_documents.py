"""A few kilobytes that ask for minutes of work or gigabytes of memory are refused, or read with little of either."""

import gzip
import io
import json
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import temporal_models as tm
from tests.xml_samples import attribute, attvalues, during, gexf, graphml, key

LOW = tm.Limits(inherited_pieces=400_000)
"""A fiftieth of the default, so that refusing is quick."""


def recurring(start, end, every, more=""):
    return f'{during(start, end)} time.recur.interval="{every}" time.recur.right="true" {more}'


def two_values(first, second, nodes=20):
    data = f'<data key="k" {first}>1</data><data key="k" {second}>2</data>'
    return graphml("".join(f'<node id="{i}">{data}</node>' for i in range(nodes)), keys=key("int"))


def monthly(end):
    return two_values(recurring("2020-04-30T23:00:00", end, "P1MT6H"), 'time.point="2020-01-01"')


def our_json(lifetime):
    return json.dumps({"format": "temporal-models", "version": 1, "graph": {"lifetime": lifetime}}).encode()


MANY = 'time.recur.count="90000"'
SERIES = "".join(f'<data key="k" {recurring(i, i + 1, 30, MANY)}>{i}</data>' for i in range(20))
SPELLS = ",".join(f"[{3 * i},{3 * i + 1})" for i in range(500))
WORK = {
    "months that just leave no gap": monthly("2020-06-04T12:00:00"),
    "long series": graphml(f'<node id="a">{SERIES}</node>', keys=key("int")),
    "coprime periods": two_values(recurring(0, 1, 251), recurring(0, 1, 257)),
    "listed occurrences": graphml(
        '<node id="a" time.points="1 2 3 4 5 6 7 8 9" time.recur.interval="20" '
        'time.recur.right="true" time.recur.count="9999"/>'
    ),
    "a named part used often": our_json(f"$1 = {{{SPELLS}}}; {'~$1 | $1 & ' * 200}$1"),
    "huge periods": our_json(" & ".join(f"every({10**900 + i}; {{[0,1)}})" for i in range(40))),
    "a long default drawing": graphml(
        "".join(f'<node id="{i}"/>' for i in range(200)),
        keys=f'<key id="d" for="node" yfiles.type="nodegraphics"><default>{"<a/>" * 1000}</default></key>',
    ),
    "a long default": gexf(
        "".join(f"""<node id="{i}">{attvalues(f'value="[]" start="{i}"')}</node>""" for i in range(200)),
        declare=attribute("listinteger", f"<default>{[1] * 2000}</default>"),
    ),
}


@pytest.mark.parametrize("name", WORK)
def test_work_is_counted(name):
    with pytest.raises(tm.InvalidDocumentError, match='"inherited_pieces"'):
        tm.load(WORK[name], limits=LOW)


def test_months_that_overlap_well_need_no_scanning():
    graph = tm.load(monthly("2020-06-15T12:00:00"), limits=LOW)
    (history,) = graph.nodes["0"].attributes.values()
    assert str(history.items()[1][0]) == "{[2020-04-30T23:00:00Z,)}"


def test_a_few_long_series_are_compared_without_listing_them():
    apart = two_values(recurring(0, 1, 3, MANY), recurring(1, 2, 3, MANY))
    assert tm.load(apart, limits=LOW).report.counts == {}
    meeting = two_values(recurring(0, 1, 3, MANY), recurring(269_997, 269_998, 3, MANY))
    assert tm.load(meeting, limits=LOW).report.counts == {"competing-data": 20}


def test_our_json_of_a_few_long_series_reads_back():
    series = [tm.Lifetime((at, at + 1)).recur(6, count=90_000) for at in (0, 2, 4)]
    graph = tm.TemporalGraph(
        nodes=[tm.Node(id=id, attributes={"x": list(zip(series, "pqr", strict=True))}) for id in "ab"]
    )
    assert tm.load(tm.dumps(graph, "json")) == graph


def test_a_larger_document_may_take_more_work():
    assert tm.load(WORK["coprime periods"] + b" " * 200_000, limits=LOW).report.ok


def test_a_long_computation_stops_at_the_deadline():
    limits = tm.Limits(inherited_pieces=10**12, seconds=0.05)
    assert '"seconds"' in tm.validate(WORK["long series"], limits=limits).errors[0].message


def test_the_callers_own_work_is_not_counted():
    series = tm.Lifetime((0, 1)).recur(3, count=20_000)
    with tm.stream(gexf('<node id="a"/><node id="b"/>'), limits=LOW) as elements:
        assert [len((series & tm.Lifetime((i, None))).intervals()) for i, _ in enumerate(elements)] == [20_000, 19_999]


def repeated(text, rows):
    return pa.DictionaryArray.from_arrays(pa.repeat(pa.scalar(0, pa.int32()), rows), [text])


DELTA = {"use_dictionary": False, "column_encoding": {"x": "DELTA_BYTE_ARRAY"}}
TABLES = {
    "rows": lambda: ({"x": pa.nulls(10**6, pa.int8())}, {}),
    "dictionary": lambda: ({"x": repeated("x" * 10**6, 2000)}, {}),
    "shared prefixes": lambda: ({"x": pa.repeat("x" * 10**5, 300)}, DELTA),
    "one long list": lambda: ({"x": pa.ListArray.from_arrays([0, 10**6], pa.repeat(True, 10**6))}, {}),
    "dictionary in a list": lambda: ({"x": pa.ListArray.from_arrays([0, 2000], repeated("x" * 10**6, 2000))}, {}),
    "fixed width": lambda: ({"x": pa.repeat(pa.scalar(b"x" * 10**5, pa.binary(10**5)), 300)}, {}),
}


@pytest.mark.parametrize("name", TABLES)
def test_parquet_is_measured_before_it_is_decoded(name):
    columns, options = TABLES[name]()
    ends = dict.fromkeys(("source", "target"), pa.repeat("a", len(columns["x"])))
    pq.write_table(pa.table(ends | columns), file := io.BytesIO(), compression="zstd", store_schema=False, **options)
    assert len(file.getvalue()) < 100_000
    assert '"expansion"' in tm.validate(file.getvalue()).errors[0].message


def regular(nodes, attributes):
    first = tm.Node(id="", attributes=attributes)
    return tm.TemporalGraph(nodes=[first.replace(id=str(index)) for index in range(nodes)])


def test_a_regular_graph_packed_as_the_first_release_did_opens(tmp_path):
    graph = regular(2500, {f"a{index}": index for index in range(80)})
    for name, table in tm.to_arrow(graph).items():
        pq.write_table(table, tmp_path / f"{name}.parquet", compression="zstd", write_page_checksum=True)
    assert sum(file.stat().st_size for file in tmp_path.iterdir()) < 100_000
    assert tm.load(tmp_path) == graph


def test_repeated_rows_keep_the_sign_of_zero_and_each_finding():
    nodes = [tm.Node(id=str(index), attributes={"x": value}) for index, value in enumerate([0.0, -0.0, 0.0, -0.0])]
    tables = tm.to_arrow(tm.TemporalGraph(nodes=nodes))
    assert [str(node.attributes["x"].values()[0]) for node in tm.from_arrow(tables).nodes.values()] == [
        "0.0",
        "-0.0",
    ] * 2
    declared = tm.TemporalGraph(declarations=[tm.Attribute(name="x", domain="node", type="long", options=[7])])
    tables = tm.to_arrow(regular(3, {"x": 1})) | {"declarations": tm.to_arrow(declared)["declarations"]}
    assert tm.from_arrow(tables, "lenient").report.counts == {"not-an-option": 3}


@pytest.mark.parametrize(
    ("format", "value"),
    [("parquet", "x" * 200_000), ("gradoop-parquet", "x" * 200_000), ("parquet", [True] * 700)],
    ids=["text", "Gradoop", "list"],
)
def test_parquet_is_never_packed_so_well_that_it_is_refused(format, value, tmp_path):
    nodes = [tm.Node(id=str(index), lifetime=(index, None), attributes={"x": value}) for index in range(400)]
    tm.dump(tm.TemporalGraph(nodes=nodes), tmp_path, format)
    assert tm.validate(tmp_path).ok


def test_gradoops_parquet_is_measured_too(tmp_path):
    tm.dump(tm.TemporalGraph(nodes=[tm.Node(id="a")]), tmp_path / "g", "gradoop-parquet")
    (part,) = (tmp_path / "g" / "vertices.parquet").glob("part*")
    pq.write_table(pq.ParquetFile(part).read().take(pa.repeat(0, 10**5)), part, compression="zstd")
    assert '"expansion"' in tm.validate(tmp_path / "g").errors[0].message


def test_the_size_is_that_of_all_the_files_of_a_folder(tmp_path):
    tm.dump(tm.load(gexf('<node id="a"/>', '<edge source="a" target="a"/>')), tmp_path, "gradoop")
    size = sum(file.stat().st_size for file in tmp_path.rglob("*") if file.is_file())
    assert [tm.validate(tmp_path, limits=tm.Limits(size=each)).ok for each in (size, size - 1)] == [True, False]


def test_an_endless_pipe_stops_at_the_deadline():
    class Endless:
        def read(self, size):
            return b" " * min(size, 1)

    assert '"seconds"' in tm.validate(Endless(), limits=tm.Limits(seconds=0.05)).errors[0].message


def test_limits_that_an_earlier_release_pickled_open():
    limits = tm.Limits.__new__(tm.Limits)
    limits.__setstate__([1, 2, 3, 4, 5, 6, 7, 8, 9])
    assert (limits.size, limits.listed, limits.seconds) == (1, 9, None)


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), True, "1"])
def test_seconds_are_a_positive_number(seconds):
    with pytest.raises(ValueError, match="positive number"):
        tm.Limits(seconds=seconds)


def test_compressed_text_may_take_the_work_of_its_full_size():
    document = graphml("".join(f'<node id="{i}" {recurring(0, 1, 3)}/>' for i in range(5000)))
    assert tm.load(gzip.compress(document), limits=tm.Limits(inherited_pieces=10**6)).report.ok


def test_the_cells_of_a_wide_edge_table_are_counted():
    columns = dict.fromkeys(("source", "target", *map(str, range(100))), pa.repeat(1, 8000))
    pq.write_table(pa.table(columns), file := io.BytesIO(), compression="zstd")
    assert '"inherited_pieces"' in tm.validate(file.getvalue()).errors[0].message


def test_the_rows_that_a_workbook_repeats_are_counted():
    def sheet(times):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        row = f'<table:table-row table:number-rows-repeated="{{}}">{cell}{cell}</table:table-row>'
        rows = row.format(1, "source", "target") + row.format(times, "a", "b")
        with zipfile.ZipFile(file := io.BytesIO(), "w") as book:
            book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
            book.writestr("content.xml", f'<table:table table:name="s">{rows}</table:table>')
        return file.getvalue()

    assert tm.validate(sheet(100), limits=LOW).ok
    assert '"inherited_pieces"' in tm.validate(sheet(20_000), limits=LOW).errors[0].message


def test_the_elements_that_an_edge_table_makes_are_counted():
    def table(sources):
        pq.write_table(pa.table({"source": sources, "target": pa.repeat(-1, len(sources))}), file := io.BytesIO())
        return file.getvalue()

    assert tm.validate(table([0] * 3000), limits=LOW).ok
    assert '"inherited_pieces"' in tm.validate(table(range(3000)), limits=LOW).errors[0].message
