"""A folder, or a pair of files, is written all or nothing, and no other file is touched."""

import errno
import io
import itertools
import os
import shutil
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import temporal_models as tm
from tests.formats.folders import fill

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")

FOLDERS = ["csv", "parquet", "networkdynamic", "gradoop", "gradoop-indexed-csv", "gradoop-parquet", "gradoop-protobuf"]
CALLS = ("stat", "lstat", "listdir", "scandir", "open", "mkdir", "chmod", "chown", "fsync", "rename", "replace")
CALLS += ("unlink", "rmdir")


def graph_of(name, **fields):
    nodes = [tm.Node(id=name, label=name, lifetime=(0, 9)), tm.Node(id="hub"), tm.Node(id=f"lone {name}")]
    return tm.TemporalGraph(nodes=nodes, edges=[tm.Edge(source=name, target="hub", lifetime=(1, 3))], **fields)


OLD, NEW = graph_of("old"), graph_of("new")


def arguments(format, root):
    """The path and the other arguments that both write and read a format. A "pair" is two CSV files."""
    if format == "pair":
        return root / "edges.csv", {"format": "csv", "options": tm.TableOptions(nodes=root / "nodes.csv")}
    return root / "out", {"format": format}


def write(graph, format, root):
    path, keywords = arguments(format, root)
    tm.dump(graph, path, **keywords)


def tree(root):
    return {
        path.relative_to(root).as_posix(): (path.is_file() and path.read_bytes(), path.lstat().st_mode)
        for path in root.rglob("*")
    }


def watch(patch, before, after=lambda name: None):
    """Call the two functions round each call to the file system."""

    def watched(name, call):
        def run(*arguments, **keywords):
            before(name)
            result = call(*arguments, **keywords)
            after(name)
            return result

        return run

    for module, name in [(io, "open"), *((os, name) for name in CALLS)]:
        patch.setattr(module, name, watched(name, getattr(module, name)))


def failing(turns, error):
    """A function that raises when it is called for the given turns, and the list of the calls that it failed."""
    counter, failed = itertools.count(), []

    def fail(name):
        if next(counter) in turns:
            failed.append(name)
            raise error()

    return fail, failed


def disk_full():
    return OSError(errno.ENOSPC, "No space left on device")


@pytest.fixture
def no_sync(monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("exists", [True, False])
@pytest.mark.parametrize(("error", "is_late"), [(disk_full, False), (KeyboardInterrupt, True)])
@pytest.mark.parametrize("format", ["pair", "json", "csv", "parquet", "networkdynamic", "gradoop-indexed-csv"])
def test_a_failure_at_any_call_leaves_the_old_or_the_new(format, error, is_late, exists, tmp_path, no_sync):
    def prepared(name):
        (root := tmp_path / name).mkdir()
        if exists:
            write(OLD, format, root)
            for path in root.rglob("*"):
                path.chmod(0o750 if path.is_dir() else 0o640)
        return root

    old = tree(original := prepared("old"))
    write(NEW, format, whole := prepared("new"))
    new = tree(whole)
    refused = 0
    for turn in itertools.count():
        root = shutil.copytree(original, tmp_path / str(turn))
        fail, failed = failing({turn}, error)
        raised = None
        with pytest.MonkeyPatch.context() as patch:
            watch(patch, *((lambda name: None, fail) if is_late else (fail,)))
            try:
                write(NEW, format, root)
            except (OSError, KeyboardInterrupt) as caught:
                raised = caught
        if not failed:
            break
        refused += tree(root) == old
        if error is KeyboardInterrupt:
            assert type(raised) is KeyboardInterrupt, (turn, failed)
            assert tree(root) in (old, new), (turn, failed)
        else:
            assert tree(root) == (old if raised else new), (turn, failed, raised)
            assert raised is None or raised.errno == errno.ENOSPC
    assert refused > 3


@pytest.mark.parametrize("format", ["pair", "csv"])
def test_a_second_ctrl_c_does_not_stop_the_undoing(format, tmp_path, monkeypatch):
    write(OLD, format, tmp_path)
    old = tree(tmp_path)
    fail, failed = failing({2, 3, 4}, KeyboardInterrupt)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        watch(patch, lambda name: None, lambda name: name == "rename" and fail(name))
        write(NEW, format, tmp_path)
    assert (tree(tmp_path), len(failed)) == (old, 3)


def test_old_files_that_cannot_be_put_back_are_kept_and_named(tmp_path, monkeypatch):
    write(OLD, "csv", tmp_path)
    old = sorted(content for content, _ in tree(tmp_path / "out").values())
    fail, _ = failing(range(2, 99), disk_full)
    with monkeypatch.context() as patch, pytest.raises(OSError, match=r"put back: .*edges\.csv\.\w+\.old"):
        watch(patch, lambda name: name == "rename" and fail(name))
        write(NEW, "csv", tmp_path)
    assert sorted(content for content, _ in tree(tmp_path / "out").values()) == old


@pytest.mark.parametrize("format", ["pair", *FOLDERS])
def test_a_killed_process_leaves_no_mix_that_can_be_read_and_can_be_run_again(format, tmp_path, monkeypatch):
    (root := tmp_path / "live").mkdir()
    write(OLD, format, root)
    moments, rename = [], os.rename

    def copying(source, destination):
        rename(source, destination)
        moments.append(shutil.copytree(root, tmp_path / str(len(moments))))

    with monkeypatch.context() as patch:
        patch.setattr(os, "rename", copying)
        write(NEW, format, root)
    assert len(moments) >= 4
    for moment in moments:
        path, keywords = arguments(format, moment)
        if moment is not moments[-1]:
            with pytest.raises((FileNotFoundError, tm.InvalidDocumentError)):
                tm.load(path, options=keywords.get("options"))
        if format != "gradoop-indexed-csv":  # without its metadata, nothing shows whose the label folders are
            write(NEW, format, moment)
            assert tm.load(path, **keywords) == NEW


@pytest.mark.parametrize("format", ["pair", "csv", "parquet", "gradoop-parquet"])
def test_a_full_disk_leaves_the_old_files(format, tmp_path):
    write(OLD, format, tmp_path)
    old = tree(tmp_path)
    program = """if True:
        import pathlib, resource, sys
        from tests.io.test_folders import tm, write
        edges = [tm.Edge(source="a", target="b", lifetime=(2 * i, 2 * i + 1), label=str(i)) for i in range(300)]
        graph = tm.TemporalGraph(nodes=[tm.Node(id="a"), tm.Node(id="b")], edges=edges)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
        write(graph, sys.argv[1], pathlib.Path(sys.argv[2]))
    """
    command = [sys.executable, "-B", "-c", program, format, tmp_path]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=False)
    assert f"File too large: '{arguments(format, tmp_path)[0]}'" in done.stderr
    assert tree(tmp_path) == old


FOREIGN = [
    "notes.txt",
    ".gitignore",
    ".notes.txt.crc",
    "graphs/figure1.png",
    "edges/2019/data.csv",
    "vertices/old/notes.txt",
    "edges.csv/notes.txt",
    "edges.parquet/notes.txt",
    "edges.parquet/part-0.parquet",
    "edges.proto.parquet/2019/1",
    "metadata.csv/notes.txt",
]


@pytest.mark.parametrize("format", FOLDERS)
@pytest.mark.parametrize("has_graph", [False, True])
def test_any_other_file_is_a_refusal_that_names_it(format, has_graph, tmp_path, no_sync):
    for number, name in enumerate(FOREIGN):
        (root := tmp_path / str(number)).mkdir()
        if has_graph:
            write(OLD, format, root)
        if not (root / "out" / name).parent.is_file() and not (root / "out" / name).parent.parent.is_file():
            before = tree(fill(root / "out", {name: "mine"}))
            with pytest.raises(FileExistsError, match=name):
                write(NEW, format, root)
            assert tree(root / "out") == before


@pytest.mark.parametrize(
    ("format", "names"),
    [
        ("gradoop", ["edges.parquet"]),
        ("gradoop", ["_SUCCESS"]),
        ("gradoop-parquet", ["edges.csv", "graphs.csv", "vertices.csv"]),
        ("gradoop-parquet", ["edges.parquet", "graphs.parquet"]),
        ("gradoop-indexed-csv", ["edges"]),
        ("networkdynamic", ["network.json"]),
    ],
)
def test_a_file_is_not_removed_for_its_name_alone(format, names, tmp_path):
    before = tree(fill(tmp_path, dict.fromkeys(names, '{"mine": 1}')))
    with pytest.raises(FileExistsError, match=names[0]):
        tm.dump(NEW.replace(containment_enforced=False), tmp_path, format)
    assert tree(tmp_path) == before


@pytest.mark.parametrize("new", FOLDERS[3:])
@pytest.mark.parametrize("old", FOLDERS[3:])
def test_one_gradoop_layout_replaces_another(old, new, tmp_path):
    tm.dump(OLD, tmp_path / "used", old)
    for name in ("used", "fresh"):
        tm.dump(NEW, tmp_path / name, new)
    assert tree(tmp_path / "used") == tree(tmp_path / "fresh")


def test_the_parts_and_checksums_that_gradoop_wrote_are_replaced(tmp_path):
    parts = ["metadata.csv", ".metadata.csv.crc", "graphs.csv/1", "edges.csv/12", "edges.csv/.12.crc", "_SUCCESS"]
    tm.dump(NEW, fill(tmp_path, dict.fromkeys(parts, "")), "gradoop")
    assert sorted(tree(tmp_path)) == ["edges.csv", "graphs.csv", "metadata.csv", "vertices.csv"]


def test_settings_that_are_no_longer_needed_are_removed(tmp_path):
    tm.dump(graph_of("old", label="title"), tmp_path, "networkdynamic")
    tm.dump(NEW.replace(containment_enforced=False), tmp_path, "networkdynamic")
    assert sorted(tree(tmp_path)) == ["edges.csv", "vertices.csv"]


@pytest.mark.parametrize("name", ["edges.csv", "empty"])
def test_a_link_or_an_empty_folder_inside_is_a_refusal(name, tmp_path):
    fill(tmp_path, {"mine.csv": "mine", "out/nodes.csv": ""})
    (tmp_path / "out" / name).mkdir() if name == "empty" else (tmp_path / "out" / name).symlink_to("../mine.csv")
    before = tree(tmp_path)
    with pytest.raises(FileExistsError, match=name):
        write(NEW, "csv", tmp_path)
    assert tree(tmp_path) == before


@pytest.mark.parametrize("format", ["pair", *FOLDERS])
def test_permissions_are_kept_and_respected_at_any_depth(format, tmp_path, monkeypatch):
    write(OLD, format, tmp_path)
    for path in tmp_path.rglob("*"):
        path.chmod(0o2710 if path.is_dir() else 0o620)
    before = tree(tmp_path)
    write(OLD, format, tmp_path)
    assert tree(tmp_path) == before
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path).stat().st_mode & stat.S_IWUSR)  # also for root
    for name, (_, mode) in before.items():
        (tmp_path / name).chmod(0o500)
        with pytest.raises(PermissionError, match=name):
            write(NEW, format, tmp_path)
        (tmp_path / name).chmod(stat.S_IMODE(mode))
        assert tree(tmp_path) == before


@pytest.mark.parametrize("format", FOLDERS)
def test_the_working_directory_stays_usable(format, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for graph, target in ((OLD, "."), (NEW, tmp_path)):
        tm.dump(graph, target, format)
        assert tm.load(".") == graph


@pytest.mark.parametrize("format", FOLDERS)
def test_a_mount_point_is_written_from_within(format, tmp_path, monkeypatch):
    (mount := tmp_path / "out").joinpath("lost+found").mkdir(parents=True)
    rename = os.rename

    def within_one_disk(*paths):
        if not all(mount in path.parents for path in paths):
            raise OSError(errno.EXDEV, os.strerror(errno.EXDEV))
        rename(*paths)

    monkeypatch.setattr(os, "rename", within_one_disk)
    for graph in (OLD, NEW):
        write(graph, format, tmp_path)
    assert tm.load(mount) == NEW
    assert (mount / "lost+found").is_dir()


@pytest.mark.parametrize("exists", [True, False])
@pytest.mark.parametrize("format", ["pair", "csv", "gradoop"])
def test_a_symbolic_link_stays(format, exists, tmp_path):
    (real := tmp_path / "real").mkdir()
    if exists:
        write(OLD, format, real)
    path, keywords = arguments(format, tmp_path)
    path.symlink_to(real / path.name)
    write(NEW, format, tmp_path)
    assert path.is_symlink()
    assert tm.load(real / path.name, **keywords) == NEW


def test_a_file_is_no_folder(tmp_path):
    before = tree(fill(tmp_path, {"out": "mine"}))
    with pytest.raises(NotADirectoryError):
        write(NEW, "gradoop", tmp_path)
    assert tree(tmp_path) == before


def test_a_stream_that_fails_leaves_the_other_table(tmp_path):
    before = tree(fill(tmp_path, {"nodes.csv": "old"}))
    (closed := io.BytesIO()).close()
    with pytest.raises(ValueError, match="closed file"):
        tm.dump(NEW, closed, "csv", options=tm.TableOptions(nodes=tmp_path / "nodes.csv"))
    assert tree(tmp_path) == before


@pytest.mark.parametrize("format", ["pair", "gradoop-indexed-csv"])
def test_writes_at_one_time_take_turns(format, tmp_path, no_sync):
    graphs = [graph_of(f"n{number}") for number in range(24)]
    write(OLD, format, tmp_path)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda graph: write(graph, format, tmp_path), graphs))
    path, keywords = arguments(format, tmp_path)
    assert tm.load(path, **keywords) in graphs
    assert not list(tmp_path.rglob(".*"))
