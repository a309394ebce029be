"""A write leaves the old file or the whole new one."""

import bz2
import gzip
import io
import lzma
import os
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import temporal_models as tm
from temporal_models.io.target import writing_file
from tests.formats.writing.support import one_node, pair

GRAPH = pair({"lifetime": (1, 5)})
REFUSED = pair({"transaction_time": "{[2020-01-01,)}"})
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("name", ["g.gexf", "g.graphml", "g.gexf.gz"])
@pytest.mark.parametrize("graph", [REFUSED, one_node(x="\x00")])
def test_a_refusal_leaves_the_folder_as_it_was(graph, name, tmp_path):
    (tmp_path / name).write_bytes(b"old")
    for target in (name, f"new-{name}"):
        with pytest.raises(tm.LossError):
            tm.dump(graph, tmp_path / target)
    assert contents(tmp_path) == {name: b"old"}


@pytest.mark.parametrize("error", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failure_at_the_last_moment_leaves_the_folder_as_it_was(error, tmp_path, monkeypatch):
    def fail(descriptor):
        raise error

    (tmp_path / "g.gexf").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(error)):
        tm.dump(GRAPH, tmp_path / "g.gexf")
    assert contents(tmp_path) == {"g.gexf": b"old"}


def test_a_process_that_dies_while_writing_leaves_the_old_file(tmp_path):
    (path := tmp_path / "g.gexf").write_bytes(b"old")
    program = """if True:
        import os, sys
        from temporal_models.io.target import writing_file
        with writing_file(sys.argv[1]) as file:
            file.write(bytes(10**6))
            os._exit(9)
    """
    assert subprocess.run([sys.executable, "-c", program, path], check=False).returncode == 9
    assert path.read_bytes() == b"old"


@pytest.mark.parametrize(("suffix", "module"), [(".gz", gzip), (".GZ", gzip), (".bz2", bz2), (".xz", lzma)])
def test_the_suffix_compresses_to_the_same_bytes_each_time(suffix, module, tmp_path):
    first, second = tmp_path / f"a.graphml{suffix}", tmp_path / f"b.graphml{suffix}"
    tm.dump(GRAPH, first)
    tm.dump(GRAPH, str(second))
    assert module.decompress(first.read_bytes()) == tm.dumps(GRAPH, "graphml")
    assert first.read_bytes() == second.read_bytes()
    assert tm.load(first) == GRAPH


@posix_only
def test_permissions_are_kept_and_a_new_file_has_the_usual_ones(tmp_path):
    old, new, usual = (tmp_path / f"{name}.gexf" for name in ("old", "new", "usual"))
    usual.touch()
    old.touch(0o600)
    tm.dump(GRAPH, old)
    tm.dump(GRAPH, new)
    assert (stat.S_IMODE(old.stat().st_mode), new.stat().st_mode) == (0o600, usual.stat().st_mode)


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    (path := tmp_path / "g.gexf").write_bytes(b"old")
    path.chmod(0o444)
    if os.access(path, os.W_OK):  # the superuser may write anything
        monkeypatch.setattr(os, "access", lambda path, mode: False)
    with pytest.raises(PermissionError, match=r"g\.gexf"):
        tm.dump(GRAPH, path)
    assert contents(tmp_path) == {"g.gexf": b"old"}


@posix_only
@pytest.mark.parametrize("exists", [True, False])
def test_a_symbolic_link_stays_and_its_file_is_written(exists, tmp_path):
    link, real = tmp_path / "link.gexf", tmp_path / "real"
    if exists:
        real.write_bytes(b"old")
    link.symlink_to("real")
    tm.dump(GRAPH, link)
    assert link.is_symlink()
    assert real.read_bytes() == tm.dumps(GRAPH, "gexf")


@posix_only
def test_a_loop_of_links_is_an_os_error(tmp_path):
    (link := tmp_path / "g.gexf").symlink_to("g.gexf")
    with pytest.raises(OSError, match=r"g\.gexf"):
        tm.dump(GRAPH, link)


@posix_only
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "g.gexf.gz")
    with ThreadPoolExecutor() as pool:
        read = pool.submit(pipe.read_bytes)
        tm.dump(GRAPH, pipe)
        assert gzip.decompress(read.result()) == tm.dumps(GRAPH, "gexf")
    assert pipe.is_fifo()


def test_the_longest_name_has_room_for_its_draft(tmp_path):
    tm.dump(GRAPH, path := tmp_path / f"{'日' * 83}.gexf")
    assert tm.load(path) == GRAPH


def test_a_wrong_target_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match="missing"):
        tm.dump(GRAPH, tmp_path / "missing" / "g.gexf")
    with pytest.raises(IsADirectoryError):
        tm.dump(GRAPH, tmp_path, "gexf")
    with pytest.raises(TypeError, match="open as text"):
        tm.dump(GRAPH, io.StringIO(), "gexf")
    with pytest.raises(TypeError, match="not NoneType"):
        tm.dump(GRAPH, None, "gexf")
    with pytest.raises(TypeError, match="TemporalGraph to write, not str"):
        tm.dump("g.gexf", GRAPH)
    with pytest.raises(ValueError, match="which format"):
        tm.dump(GRAPH, tmp_path / "g.xml")


def test_a_file_object_is_written_from_where_it_stands_and_left_open(tmp_path):
    with (tmp_path / "g.gexf").open("wb") as file:
        file.write(b"before")
        tm.dump(GRAPH, file)
        file.write(b"after")
    assert contents(tmp_path) == {"g.gexf": b"before" + tm.dumps(GRAPH, "gexf") + b"after"}


def test_a_file_object_gets_nothing_from_a_write_that_fails():
    buffer = io.BytesIO()
    with pytest.raises(ZeroDivisionError), writing_file(buffer) as file:
        file.write(b"%d" % (file.write(b"half") // 0))
    assert buffer.getvalue() == b""
