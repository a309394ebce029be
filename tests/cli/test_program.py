import os
import signal
import subprocess
import sys
from importlib.metadata import version

import pytest

from temporal_models.api import reading
from temporal_models.cli import main, terminal
from temporal_models.cli.program import COMMANDS
from tests.cli.conftest import BROKEN, COMMAND

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and signals")


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help(run, command):
    status, out, _ = run(command, "--help")
    assert status == 0
    assert out.startswith(f"usage: temporal-models {command} [options]")


def test_version_and_usage(run):
    assert run("--version") == (0, f"temporal-models {version('temporal-models')}\n", "")
    assert run().status == run("validat").status == run("validate").status == 2


def test_colour_and_the_bar_are_for_terminals_only(run, monkeypatch):
    monkeypatch.setattr(terminal, "DELAY", 0)
    _, out, err = run("validate", ".")
    assert ("\x1b" in out, err) == (False, "")
    for stream in (sys.stdout, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: True)
    _, out, err = run("validate", ".")
    assert "\x1b[1;31merror[outside-endpoints]" in out
    assert "1/2" in err
    assert "B/s" in run("validate", "valid.gexf").err
    monkeypatch.setenv("NO_COLOR", "1")
    monkeypatch.setattr(terminal, "DELAY", 1000)
    _, out, err = run("validate", ".")
    assert ("\x1b" in out, err) == (False, "")


def test_a_fault_of_ours_is_one_line_for_each_file(monkeypatch, capsys):
    monkeypatch.setattr(reading, "validate", lambda *given, **named: {}["key"])
    assert main(["validate", "."]) == 2
    assert capsys.readouterr().err.count("error: a fault in temporal-models, please report it: KeyError") == 2


def test_a_terminal_without_utf8(folder):
    (folder / "é.gexf").write_text(BROKEN.replace("e2", "边"), encoding="utf-8")
    done = subprocess.run(
        [*COMMAND, "validate", "é.gexf"], capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert (done.returncode, done.stderr) == (1, b"")
    assert done.stdout.startswith(rb'\xe9.gexf:46: error[outside-endpoints]: edge "\u8fb9"')


@posix_only
@pytest.mark.parametrize("words", ["example", "validate broken.gexf", "convert valid.gexf -"])
def test_a_closed_pipe_ends_quietly(words):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, *words.split()], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@posix_only
@pytest.mark.parametrize("others", [[], ["valid.gexf", "--jobs", "2"]])
def test_an_interrupt_ends_quietly(others):
    os.mkfifo("slow.gexf")
    process = subprocess.Popen(
        [*COMMAND, "validate", "slow.gexf", *others],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background test run ignores it
    )
    with open("slow.gexf", "wb"):  # noqa: PTH123 - it opens once the command is reading
        os.killpg(process.pid, signal.SIGINT)
        _, err = process.communicate(timeout=60)
    assert (process.returncode, err) == (130, b"")


def test_validating_imports_no_other_commands_machinery():
    code = (
        "import sys; from temporal_models.cli import main; main(['validate', 'valid.gexf', '-q']); print(*sys.modules)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "temporal_models.cli.commands.checking" in loaded
    assert not loaded & {"tqdm", "matplotlib", "pyarrow", "duckdb", "multiprocessing", "temporal_models.api.writing"}
