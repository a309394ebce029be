"""What holds for the tests and the manual's examples alike."""

import re
import shutil
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parent / "temporal_models" / "examples"


@pytest.fixture(autouse=True)
def example_folder(request):
    """Runs each example of the manual and the docstrings in a folder of its own, beside the bundled sample files."""
    if isinstance(request.node, pytest.DoctestItem):
        folder = request.getfixturevalue("tmp_path")
        shutil.copytree(EXAMPLES, folder, dirs_exist_ok=True)
        request.getfixturevalue("monkeypatch").chdir(folder)


def pytest_addoption(parser):
    parser.addoption("--fail-skipped", metavar="PATTERN", help="fail if a test is skipped for a reason that matches")


def pytest_sessionfinish(session):
    pattern = session.config.getoption("--fail-skipped")
    terminal = session.config.pluginmanager.get_plugin("terminalreporter")
    if pattern is None or terminal is None:
        return
    for report in terminal.stats.get("skipped", ()):
        if re.search(pattern, reason := report.longrepr[2]):
            terminal.write_line(f"\nFAILED {report.nodeid} may not be skipped here ({reason})", red=True)
            session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED
