"""Change the schemas on a copy of the project, regenerate, and use the result."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

CONFIDENCE = '<xs:attribute name="confidence" type="xs:double"/>'
REVIEW = """<xs:element name="review" minOccurs="0" maxOccurs="unbounded"><xs:complexType>
  <xs:sequence><xs:element name="stars" type="xs:unsignedByte"/></xs:sequence>
  <xs:attribute name="by" type="xs:string" default="nobody"/>
  <xs:attribute name="verdict"><xs:simpleType><xs:restriction base="xs:token">
    <xs:enumeration value="good"/><xs:enumeration value="poor"/>
  </xs:restriction></xs:simpleType></xs:attribute>
</xs:complexType></xs:element>"""
SEEN = '<xs:element name="seen" type="xs:date" minOccurs="0"/>'
# The file, the text from which to search, the text before which to insert, and what to insert.
CHANGES = [
    *(
        (file, f'<xs:complexType name="{name}"', "<xs:attribute", CONFIDENCE)
        for file, names in {
            "gexf-1.3.xsd": "Graph Attributes Node Edge Attvalue Spell",
            "gexf-common.xsd": "Metadata Attribute Nodes Parent",
            "gexf-1.3-viz.xsd": "Color",
            "graphml-time.xsd": "Key Default Graph Node Port Edge Hyperedge Endpoint Data",
        }.items()
        for name in names.split()
    ),
    ("gexf-1.3.xsd", '<xs:element name="gexf"', "<xs:attribute", CONFIDENCE),
    ("graphml-time.xsd", '<xs:element name="graphml"', "<xs:attribute", CONFIDENCE),
    ("gexf-1.3.xsd", '<xs:complexType name="Node"', "<xs:group", REVIEW + SEEN),
    ("gexf-1.3.xsd", '<xs:complexType name="Node"', "<xs:group", '<xs:element name="label" type="xs:string"/>'),
    (
        "gexf-1.3.xsd",
        '<xs:complexType name="Node"',
        '<xs:attribute name="id"',
        '<xs:attribute name="size" type="xs:int"/>',
    ),
    ("gexf-1.3.xsd", '<xs:complexType name="Graph"', "<xs:element", SEEN),
    ("gexf-1.3.xsd", '<xs:complexType name="Spell"', "<xs:attribute", f"<xs:sequence>{SEEN}</xs:sequence>"),
    ("gexf-common.xsd", '<xs:complexType name="Metadata"', "<xs:any", SEEN),
    ("graphml-time.xsd", '<xs:complexType name="Node"', "<xs:choice>", REVIEW),
    ("graphml-time.xsd", '<xs:complexType name="Edge"', '<xs:element name="data"', SEEN),
    ("gexf-common.xsd", '<xs:simpleType name="EdgeType"', "<xs:enumeration", '<xs:enumeration value="both"/>'),
    ("gexf-1.3.xsd", '<xs:simpleType name="TimeFormat"', "<xs:enumeration", '<xs:enumeration value="tick"/>'),
    ("gexf-1.3.xsd", '<xs:simpleType name="AttributeType"', "<xs:enumeration", '<xs:enumeration value="uuid"/>'),
    ("graphml-time.xsd", '<xs:simpleType name="KeyType"', "<xs:enumeration", '<xs:enumeration value="uuid"/>'),
    ("graphml-time.xsd", '<xs:simpleType name="PointType"', "short|", "tick|"),
    ("gexf-common-viz.xsd", '<xs:simpleType name="Channel"', "<xs:maxInclusive", '<xs:minInclusive value="1"/>'),
    ("gexf-common-viz.xsd", '<xs:simpleType name="NodeShapeName"', "<xs:enumeration", '<xs:enumeration value="star"/>'),
    ("../temporal_models/formats/gexf/names.py", "VERSIONS: Final", '    "1.3"', '    "1.4": VersionRules(),\n'),
]
NARROWED = [
    ("gexf-1.3.xsd", 'name="id" type="xs:string" use="required"'),
    ("graphml-time.xsd", 'name="source" type="xs:string"'),
    ("graphml-time.xsd", 'name="time.point" type="xs:string"'),
]
"""Attributes that become an `xs:NMTOKEN`."""


def run(project, *arguments):
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(project), str(project / "generated")])}
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True, check=False)


@pytest.fixture(scope="module")
def evolved(tmp_path_factory):
    """The copy, whose generated code is made from nothing, and what regenerating said."""
    project = tmp_path_factory.mktemp("evolved")
    for name in ("schemas", "scripts", "temporal_models"):
        shutil.copytree(ROOT / name, project / name)
    shutil.copy(ROOT / "pyproject.toml", project)
    for part in ("", "-viz"):
        text = (project / "schemas" / f"gexf-1.3{part}.xsd").read_text(encoding="utf-8")
        (project / "schemas" / f"gexf-1.4{part}.xsd").write_text(text.replace("1.3", "1.4"), encoding="utf-8")
    for file, start, before, added in CHANGES:
        text = (path := project / "schemas" / file).read_text(encoding="utf-8")
        at = text.index(before, text.index(start))
        path.write_text(text[:at] + added + text[at:], encoding="utf-8")
    for file, declaration in NARROWED:
        text = (path := project / "schemas" / file).read_text(encoding="utf-8")
        path.write_text(text.replace(declaration, declaration.replace("string", "NMTOKEN")), encoding="utf-8")
    result = run(project, "scripts/regenerate.py")
    assert result.returncode == 0, result.stderr
    return project, result.stderr


def test_regenerating_names_each_table_that_needs_a_row(evolved):
    lines = evolved[1].splitlines()
    rows = {(line.split("the row ")[1].split(" to ")[0], line.split("formats/")[1].split("/")[0]) for line in lines}
    assert rows == {
        ('("EdgeType", "both")', "gexf"),
        ('("TimeFormat", "tick")', "gexf"),
        ('("AttributeType", "uuid")', "gexf"),
        ('("KeyType", "uuid")', "graphml"),
        ('("PointType", "tick")', "graphml"),
    }


def test_the_changed_project(evolved):
    """`evolved_checks.py` has to run where the copy is what is imported."""
    shutil.copy(ROOT / "tests" / "schemas" / "evolved_checks.py", evolved[0] / "test_checks.py")
    result = run(evolved[0], "-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider", "test_checks.py")
    assert result.returncode == 0, result.stdout + result.stderr


def test_a_schema_that_nothing_lists_is_an_error(tmp_path):
    schemas = shutil.copytree(ROOT / "schemas", tmp_path / "schemas")
    shutil.copy(schemas / "gexf-1.3.xsd", schemas / "gexf-1.5.xsd")
    result = run(ROOT, "scripts/regenerate.py", "--schemas", schemas, "--output", tmp_path / "new")
    assert (result.returncode, (tmp_path / "new").exists()) == (2, False)
    assert "nothing lists gexf-1.5.xsd" in result.stderr
