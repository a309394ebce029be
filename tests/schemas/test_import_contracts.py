"""The contracts in .importlinter refuse each wrong direction, tried on a skeleton of the package."""

import subprocess
import sys

import pytest

from tests.support import ROOT

PACKAGES = (
    "time diagnostics model io rules operators export xml tables query api cli formats formats.gexf formats.graphml"
)
ALLOWED = [
    ("model", "time"),
    ("io", "diagnostics"),
    ("rules", "model"),
    ("operators", "rules"),
    ("export", "operators"),
    ("xml", "export"),
    ("tables", "model"),
    ("query", "tables"),
    ("formats.gexf", "io"),
    ("formats.gexf", "tables"),
    ("api", "formats.graphml"),
    ("api", "query"),
    ("cli", "api"),
]
FORBIDDEN = [
    ("time", "diagnostics"),
    ("time", "model"),
    ("io", "time"),
    ("model", "io"),
    ("model", "rules"),
    ("model", "operators"),
    ("rules", "operators"),
    ("rules", "xml"),
    ("operators", "export"),
    ("export", "xml"),
    ("tables", "io"),
    ("formats.gexf", "formats.graphml"),
    ("formats.gexf", "query"),
    ("api", "cli"),
    ("cli", "formats.gexf"),
]


def lint(folder, imports, prefix=""):
    for name in ["", *PACKAGES.split()]:
        package = folder.joinpath("temporal_models", *name.split("."))
        package.mkdir()
        (package / "__init__.py").touch()
        lines = [f"{prefix}import temporal_models.{target}.part\n" for source, target in imports if source == name]
        (package / "part.py").write_text("".join(lines))
    program = "from importlinter.cli import lint_imports_command; lint_imports_command()"
    command = [sys.executable, "-c", program, "--no-cache", ROOT / ".importlinter"]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace", check=False)


def test_the_intended_directions_pass(tmp_path):
    result = lint(tmp_path, ALLOWED)
    assert result.returncode == 0, result.stdout


def test_imports_for_type_checking_are_ignored(tmp_path):
    result = lint(tmp_path, FORBIDDEN, prefix="from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    ")
    assert result.returncode == 0, result.stdout


@pytest.mark.parametrize(("source", "target"), FORBIDDEN)
def test_a_wrong_direction_fails(tmp_path, source, target):
    result = lint(tmp_path, [(source, target)])
    assert result.returncode == 1
    assert f"temporal_models.{source}.part" in result.stdout
