"""Our verdicts on the texts of simple types are those of lxml's validator."""

import re
import sys
from functools import cache

import pytest
import xmlschema
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from temporal_models.xml.grammar import type_rule
from temporal_models.xml.simple_types import SimpleType
from temporal_models_bindings import gexf_1_3
from tests.schemas.documents import gexf
from tests.schemas.validators import ours
from tests.support import ROOT

sys.path.insert(0, str(ROOT / "scripts"))
from generator.bindings import _facets


def restricted(base, **facets):
    inside = "".join(
        f'<xs:{name} value="{each}"/>' for name, value in facets.items() for each in str(value).split(" or ")
    )
    return f'<xs:restriction base="xs:{base}">{inside}</xs:restriction>'


BUILT_IN = """boolean decimal integer long int short byte unsignedByte positiveInteger nonNegativeInteger
negativeInteger float double date dateTime time gYear gYearMonth gMonth gMonthDay gDay duration language NMTOKEN NCName
hexBinary"""
TYPES = {
    **{name: restricted(name) for name in BUILT_IN.split()},
    "closed": restricted("double", minInclusive=0, maxInclusive=1),
    "open": restricted("double", minExclusive=0, maxExclusive="INF"),
    "single": restricted("float", maxInclusive=1),
    "steps": restricted("int", minExclusive=-1, maxExclusive=256),
    "money": restricted("decimal", totalDigits=3, fractionDigits=1),
    "levels": restricted("int", enumeration="1 or 7 or 255"),
    "code": restricted("string", pattern=r"[a-z]{2}\d? or \p{Lu}+"),
    "word": restricted("token", minLength=2, maxLength=3),
    "triple": restricted("string", length=3),
    "recent": restricted("date", minInclusive="2024-01-01"),
    "brief": restricted("duration", maxInclusive="P2D"),
    "several": '<xs:list itemType="xs:unsignedByte"/>',
    "either": '<xs:union memberTypes="xs:boolean xs:date"/>',
}
SCHEMA = '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">{}</xs:schema>'.format(
    "".join(
        f'<xs:element name="{name}"><xs:simpleType>{text}</xs:simpleType></xs:element>' for name, text in TYPES.items()
    )
)
SAMPLES = """0 1 -0 +1 -1 007 127 128 255 256 32768 2147483647 2147483648 9223372036854775808 1.0 1. .5 0.05 12.5
123.5 1.00000001 1e3 1E-400 1e999 1_0 0x1p2 ٣ INF -INF inf NaN nan true false True banana ab ab1 AB en-GB
a:b 0A ff0 2024 0000 2024-02 2024-13 2024-02-29 2023-02-29 2023-12-31 2024-03-01+02:00 2024-03-01+15:00
2024-3-1 2024-03-01T09:30:00 2024-03-01T09:30 2024-03-01T24:00:00 2024-03-01T09:30:60
2024-03-01T09:30:00.5Z 09:30:00 25:00:00 --03 --02-29 --02-30 ---31 ---32 P1D P3D -P1Y PT1.5S P PT P1W
P1M"""
TEXTS = [*SAMPLES.split(), "", " ", " 1 ", "1 2", "1 300", " a  b ", "\u00a01"]
# libxml2 also takes an exponent that has no digits, which XML Schema does not.
GENERATED = st.one_of(
    st.from_regex(r"[+-]?[0-9]{0,4}\.?[0-9]{0,3}([eE][+-]?[0-9]{1,2})?", fullmatch=True),
    st.from_regex(r"20[0-9]{2}-[01][0-9]-[0-3][0-9](T[0-2][0-9]:[0-6][0-9]:[0-5][0-9])?", fullmatch=True),
    st.text("abAB1 -:", max_size=4).map(str.strip),
)


@cache
def validators():
    elements = xmlschema.XMLSchema10(SCHEMA).elements
    return etree.XMLSchema(etree.XML(SCHEMA)), {name: SimpleType(_facets(elements[name].type)) for name in TYPES}


def accepts(simple_type, text):
    try:
        simple_type.parse(text)
    except ValueError:
        return False
    return True


def disagreements(text):
    reference, types = validators()
    for name, simple_type in types.items():
        if name == "gYear" and re.fullmatch("-[0-9]{4,}|[0-9]{5,}", text):  # our calendar has the years 1 to 9999
            continue
        if name == "NCName" and not text.isascii():  # editions of XML differ on what may start a name
            continue
        element = etree.Element(name)
        element.text = text
        if reference.validate(element) != accepts(simple_type, text):
            yield name, text


def test_known_traps_get_the_verdict_of_lxml():
    assert [each for text in TEXTS for each in disagreements(text)] == []


@given(GENERATED)
@settings(max_examples=150)
def test_generated_texts_get_the_verdict_of_lxml(text):
    assert list(disagreements(text)) == []


@pytest.mark.parametrize(
    ("binding", "name", "element"),
    [
        (gexf_1_3.Color, "r", '<viz:color r="{}" g="0" b="0"/>'),
        (gexf_1_3.Color, "a", '<viz:color r="0" g="0" b="0" a="{}"/>'),
        (gexf_1_3.Position, "x", '<viz:position x="{}" y="0"/>'),
        (gexf_1_3.Size, "value", '<viz:size value="{}"/>'),
    ],
)
def test_the_bindings_carry_the_facets_of_the_schema(binding, name, element):
    for text in TEXTS:
        (document,) = gexf("1.3", in_node=element.format(text))
        verdict = ours("gexf-1.3").validate(document.tree())
        assert accepts(type_rule(binding).attributes[name].simple_type, text) == verdict, text
