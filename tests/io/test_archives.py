import gzip
import io
import lzma
import zipfile

import pytest

import temporal_models as tm
from tests.tables.edge_list.test_real_shapes import SAMPLES

EDGES = "source,target,time\na,b,1\n"
GRAPH = tm.load(EDGES.encode())


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return buffer.getvalue()


@pytest.mark.parametrize("format", ["gexf", "graphml", "json", "csv"])
def test_one_graph_beside_its_description(format):
    about = {"readme.html": "<p>", "LICENSE": "x", "__MACOSX/data/._g": "x", "data/": ""}
    assert tm.load(zipped({**about, f"data/g.{format}": tm.dumps(GRAPH, format)})) == GRAPH


@pytest.mark.parametrize("format", ["csv", "parquet", "gradoop", "networkdynamic"])
def test_a_folder_that_is_one_graph(format, tmp_path):
    tm.dump(GRAPH, tmp_path / "g", format, allow_loss=True)
    files = {str(path.relative_to(tmp_path)): path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    assert tm.load(zipped(files)) == tm.load(tmp_path / "g")


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress, lambda data: zipped({"edges.csv": data})])
def test_a_packed_file_in_an_archive(pack):
    assert tm.load(zipped({"edges.csv.gz": pack(EDGES.encode()), "README": "x"})) == GRAPH


def test_a_workbook_in_an_archive():
    book = (SAMPLES / "workbook.xlsx").read_bytes()
    assert tm.load(zipped({"data/book.xlsx": book})) == tm.load(book)


def test_no_file_is_unpacked_outside_the_scratch_folder(tmp_path, monkeypatch):
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "scratch"))
    assert tm.load(zipped({"edges.csv": EDGES, "../../out.csv": "x", f"{tmp_path}/abs.csv": "x"})) == GRAPH
    assert [path.name for path in tmp_path.rglob("*")] == ["scratch"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({"a.csv": EDGES, "b.csv": EDGES}), 'several files, "a.csv", "b.csv"'),
        (zipped({}), "no graph"),
        (zipped({"1.zip": zipped({"2.zip": zipped({"a.csv": EDGES})})}), "is a ZIP archive"),
        (zipped({"Project_xml": "", "Workspace_1_xml": ""}), "Gephi project"),
        (zipped({"a.csv": EDGES}, zipfile.ZIP_BZIP2), "another method"),
        (zipped({"a.csv": EDGES})[:-30], "truncated"),
        (zipped({"a.csv": EDGES}, zipfile.ZIP_STORED).replace(b"a,b,1", b"a,b,2"), "damaged"),
    ],
)
def test_a_refusal_names_its_cause(data, cause):
    (found,) = tm.validate(data).errors
    assert cause in found.message


def test_limits_count_all_that_is_unpacked():
    rows = EDGES + "\n" * 3000
    for files in (
        {"a.csv": rows * 2},
        {"edges.csv": rows, "other.csv": rows},
        {"a.csv.gz": gzip.compress(rows.encode() * 2)},
    ):
        (found,) = tm.validate(zipped(files), limits=tm.Limits(size=5000)).errors
        assert (found.code, '"size"' in found.message) == ("limit-exceeded", True)
    blank = b"\n" * (65 << 20)
    for content in (blank, gzip.compress(blank)):
        (found,) = tm.validate(zipped({"a.csv": content})).errors
        assert '"expansion"' in found.message


def test_no_damage_raises():
    data = zipped({"edges.csv": EDGES, "nodes.csv": "id\na\nb\n"})
    verdicts = {tm.validate(data[:at] + b"\xff" + data[at + 1 :]).ok for at in range(len(data))}
    assert verdicts == {True, False}
