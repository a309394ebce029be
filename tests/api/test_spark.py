import gzip
import os
import pickle
import shutil
import sys
from collections import Counter
from pathlib import Path

import pytest

import temporal_models as tm
from temporal_models.api.spark import Request, tables_of_file
from temporal_models.diagnostics.options import ReadOptions
from tests.support import ROOT
from tests.tables.samples import everything
from tests.typed.hospital import Hospital, hospital

EXAMPLES = ROOT / "temporal_models/examples"
TWO_GRAPHS = b"""<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<graph edgedefault="directed"><node id="a" time.interval.start="0001-01-01T00:00:00Z"/></graph>
<graph edgedefault="directed"><node id="b" time.point="9999-12-31T23:59:59.999999Z"/></graph></graphml>"""
DANGLING = b"""<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph><nodes><node id="a"/></nodes>
<edges><edge source="a" target="b"/></edges></graph></gexf>"""


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    pyspark = pytest.importorskip("pyspark.sql", reason='needs the "spark" extra')
    if not shutil.which("java", path=Path(os.environ["JAVA_HOME"], "bin") if "JAVA_HOME" in os.environ else None):
        pytest.skip("Spark needs Java 17 or later, and there is none on the PATH or in JAVA_HOME")
    place = tmp_path_factory.mktemp("spark")
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.memory": "512m",
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",  # it starts sooner
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.local.dir": str(place),
        "spark.sql.warehouse.dir": str(place / "warehouse"),
        "spark.sql.shuffle.partitions": "1",
        "spark.sql.session.timeZone": "Asia/Tokyo",  # no time may depend on it
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        session = pyspark.SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
        yield session
        session.stop()


@pytest.fixture
def folder(tmp_path):
    contacts = (EXAMPLES / "contacts.gexf").read_bytes()
    files = {
        "a b+c%20#é.gexf": contacts,
        "year=2024/packed.gexf.gz": gzip.compress(contacts),
        "contacts.csv": (EXAMPLES / "contacts.csv").read_bytes(),
        "two.graphml": TWO_GRAPHS,
        "dangling.gexf": DANGLING,
        "cut.gexf": contacts[:900],
        "empty %41.gexf": b"",
        "noise.bin": bytes(range(256)),
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content)
    tm.dump(everything(), tmp_path / "everything.json")
    return tmp_path


def counted(rows):
    return Counter(repr(list(row.items())) for row in rows)  # by text, so that NaN equals NaN


def in_one_process(paths, mode):
    rows = {name: [] for name in (*tm.to_arrow(tm.TemporalGraph()), "diagnostics")}
    for path in paths:
        file, report = f"file:{path}", tm.validate(path, mode)
        for found in report.diagnostics:
            cells = {
                name: getattr(found, name)
                for name in ("code", "severity", "message", "line", "column", "element", "hint")
            }
            rows["diagnostics"].append({"file": file, **cells, "count": report.counts[found.code]})
        for index, graph in enumerate(tm.load_all(path, mode) if report.ok else ()):
            for name, table in tm.to_arrow(graph).items():
                rows[name] += [{"file": file, "graph_index": index, **row} for row in table.to_pylist()]
    return rows


def test_the_rows_are_those_of_one_process(spark, folder):
    frames = tm.load_spark(spark, folder)
    tables = {name: frame.toArrow() for name, frame in frames.items()}
    frames.unpersist()
    expected = in_one_process([path for path in folder.rglob("*") if path.is_file()], "strict")
    assert list(tables) == list(expected)
    for name, rows in expected.items():
        assert rows and counted(tables[name].to_pylist()) == counted(rows), name
    bad = {Path(row["file"]).name for row in tables["diagnostics"].to_pylist() if row["severity"] == "error"}
    assert bad == {"dangling.gexf", "cut.gexf", "empty %41.gexf", "noise.bin"}

    import pyarrow.compute as pc

    one = {name: table.filter(pc.ends_with(table["file"], "everything.json")) for name, table in tables.items()}
    assert tm.from_arrow(one) == everything()


def test_a_pattern_a_mode_and_a_limit(spark, folder):
    frames = tm.load_spark(spark, f"{folder}/{{a,d}}*.gexf", "lenient", limits=tm.Limits(size=1000))
    assert sorted(row.id for row in frames["nodes"].collect()) == ["a", "b"]
    found = sorted((row.code, row.severity) for row in frames["diagnostics"].collect())
    assert found == [("limit-exceeded", "error"), ("unknown-node", "warning")]
    frames.unpersist()


@pytest.mark.parametrize("arguments", [{"mode": "loose"}, {"format": "dot"}])
def test_a_wrong_argument_is_refused_before_any_work(arguments):
    pytest.importorskip("pyspark", reason='needs the "spark" extra')
    with pytest.raises(ValueError, match="one of"):
        tm.load_spark(None, "*.gexf", **arguments)


def test_any_failure_stays_with_its_file():
    request = Request(ReadOptions(), None, tm.GradoopOptions(), 10**6)
    ((name, table),) = tables_of_file("a.csv", b"source,target\na,b\n", request)
    assert (name, table["code"].to_pylist()) == ("diagnostics", ["not-read"])


def test_a_schema_travels_to_the_executors():
    request = pickle.loads(pickle.dumps(Request(ReadOptions(schema=Hospital), None, None, 10**6)))
    assert len(dict(tables_of_file("a.gexf", tm.dumps(hospital(), "gexf"), request))["nodes"]) == 4
    ((name, table),) = tables_of_file("a.csv", b"source,target\na,b\n", request)
    assert (name, table["code"].to_pylist()) == ("diagnostics", ["missing-value"] * 2)
