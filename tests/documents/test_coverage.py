"""Every field of the bindings has a place in a model, and one that has none is named."""

import importlib.util
import shutil
import subprocess
import sys

import pytest
from pydantic import ValidationError

import temporal_models as tm
from temporal_models.xml.coverage import unhandled_fields
from tests.documents.support import ROOTS, by_our_reader
from tests.schemas.documents import gexf
from tests.schemas.validators import SCHEMAS
from tests.support import ROOT


@pytest.mark.parametrize("schema", ROOTS)
def test_the_models_handle_every_binding_field(schema):
    assert unhandled_fields(*ROOTS[schema]) == []


@pytest.fixture(scope="module")
def evolved(tmp_path_factory):
    """The root binding of GEXF 1.3 with a new attribute and a new kind of graph."""
    folder = tmp_path_factory.mktemp("evolved")
    schema = shutil.copytree(SCHEMAS, folder / "schemas") / "gexf-1.3.xsd"
    text = schema.read_text(encoding="utf-8")
    for old, added in [
        ('<xs:attribute name="id" type="xs:string" use="required"/>', '<xs:attribute name="confidence"/>'),
        ('<xs:enumeration value="slice"/>', '<xs:enumeration value="stream"/>'),
    ]:
        text = text.replace(old, old + added)
    schema.write_text(text, encoding="utf-8")
    script = ROOT / "scripts" / "regenerate.py"
    subprocess.run([sys.executable, script, "--schemas", schema.parent, "--output", folder], check=True)
    spec = importlib.util.spec_from_file_location("evolved", folder / "temporal_models_bindings" / "gexf_1_3.py")
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    yield module.Gexf
    del sys.modules[spec.name]


def test_new_fields_are_named(evolved):
    assert unhandled_fields(evolved, tm.gexf.Document) == ["Graph.mode=stream", "Node.confidence"]


def test_a_new_attribute_reaches_the_streaming_reader_by_regeneration(evolved):
    (document,) = gexf("1.3", node='confidence="0.750"')
    assert by_our_reader(document.text, ROOTS["gexf-1.3"][0])[1] == {"unknown-attribute"}
    binding, codes = by_our_reader(document.text, evolved)
    assert (binding.graph.nodes.node[0].confidence, codes) == ("0.750", set())
    with pytest.raises(ValidationError, match=r"graph\.nodes\.0\.confidence"):
        tm.gexf.Document.from_binding(binding)
