"""scripts/regenerate.py, run as a developer runs it."""

import importlib.util
import os
import shutil
import subprocess
import sys
import warnings

import pytest
from xsdata.formats.dataclass.parsers import XmlParser

from tests.schemas.documents import gexf
from tests.schemas.validators import SCHEMAS
from tests.support import ROOT

SCRIPT = ROOT / "scripts" / "regenerate.py"
PACKAGE = "temporal_models_bindings"


def regenerate(*arguments, python_options=(), hash_seed="0"):
    """Run with an empty PATH, as the environment's tools are not on it unless it was activated."""
    environment = {**os.environ, "PATH": "", "PYTHONHASHSEED": hash_seed}
    command = [sys.executable, *python_options, SCRIPT, *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def load(path, monkeypatch):
    spec = importlib.util.spec_from_file_location(f"loaded_{path.stem}", path)
    module = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, spec.name, module)
    spec.loader.exec_module(module)
    return module


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture
def schemas(tmp_path):
    return shutil.copytree(SCHEMAS, tmp_path / "my schemas")


@pytest.fixture
def script(monkeypatch):
    return load(SCRIPT, monkeypatch)


@pytest.mark.parametrize("hash_seed", ["1", "2"])
def test_the_committed_bindings_come_out_wherever_the_schemas_are(schemas, hash_seed):
    result = regenerate("--check", "--schemas", schemas, hash_seed=hash_seed)
    assert (result.returncode, result.stderr) == (0, "")


def test_drift_is_named_and_then_mended(tmp_path):
    package = shutil.copytree(ROOT / "generated" / PACKAGE, tmp_path / PACKAGE)
    edit(package / "gexf_1_3.py", "class Spell:", "class Edited:")
    (package / "gexf_1_1.py").unlink()
    (package / "left_over.py").touch()

    result = regenerate("--check", "--output", tmp_path)
    assert result.returncode == 1
    assert {path.name for path in package.iterdir() if path.name in result.stderr} == {"gexf_1_3.py", "left_over.py"}
    assert "gexf_1_1.py" in result.stderr
    assert not (package / "gexf_1_1.py").exists()

    assert regenerate("--output", tmp_path).returncode == 0
    mended, committed = (
        {path.name: path.read_text(encoding="utf-8") for path in folder.glob("*.py")}
        for folder in (package, ROOT / "generated" / PACKAGE)
    )
    assert mended == committed


def test_a_new_attribute_reaches_the_binding_by_regeneration(schemas, tmp_path, monkeypatch):
    node_id = '<xs:attribute name="id" type="xs:string" use="required"/>'
    edit(schemas / "gexf-1.3.xsd", node_id, f'{node_id}<xs:attribute name="confidence" type="xs:double"/>')

    check = regenerate("--check", "--schemas", schemas)
    assert check.returncode == 1
    assert "gexf_1_3.py" in check.stderr
    assert "gexf_1_2.py" not in check.stderr

    assert regenerate("--schemas", schemas, "--output", tmp_path / "new").returncode == 0
    evolved = load(tmp_path / "new" / PACKAGE / "gexf_1_3.py", monkeypatch)
    (document,) = gexf("1.3", node='confidence="0.750"')
    assert XmlParser().from_string(document.text, evolved.Gexf).graph.nodes.node[0].confidence == "0.750"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('type="TimeFormat"', 'type="Undefined"', "Undefined"),
        ("</xs:schema>", "", "Premature end"),
        # libxml2 skips an import that it cannot find, and xsdata only warns of it.
        ("<xs:import ", '<xs:import namespace="urn:x" schemaLocation="absent.xsd"/><xs:import ', "generator warned"),
    ],
)
def test_a_faulty_schema_is_named_and_nothing_is_written(schemas, tmp_path, old, new, cause):
    edit(schemas / "gexf-1.1.xsd", old, new)
    result = regenerate("--schemas", schemas, "--output", tmp_path / "new")
    assert result.returncode == 2
    assert "gexf-1.1.xsd" in result.stderr
    assert cause in result.stderr
    assert "Traceback" not in result.stderr
    assert not (tmp_path / "new").exists()


def test_a_missing_schema_folder_is_named(tmp_path):
    result = regenerate("--check", "--schemas", tmp_path / "nowhere")
    assert result.returncode == 2
    assert "nowhere" in result.stderr


def test_a_python_warning_fails_the_run(script):
    from generator.bindings import failing_on_warnings

    with pytest.raises(script.GenerationError, match="a type was lost"), failing_on_warnings():
        warnings.warn("a type was lost", stacklevel=1)


def test_a_missing_extra_is_named():
    result = regenerate("--check", python_options=["-I", "-S"])
    assert result.returncode == 2
    assert "xsdata is not installed" in result.stderr
    assert ".[generate]" in result.stderr


def test_another_generator_version_is_refused(script, monkeypatch, capsys):
    monkeypatch.setattr(script.metadata, "version", lambda name: "0.1")
    assert script.main(["--check"]) == 2
    assert "is needed, but 0.1 is installed" in capsys.readouterr().err
