"""The streaming reader agrees with the models, with xsdata's parser and with lxml's validator."""

import io
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from pydantic import ValidationError

import temporal_models as tm
from temporal_models.strategies import graphs
from temporal_models.xml.structure import XSI
from tests.documents.support import ROOTS, by_xsdata
from tests.schemas.documents import INVALID, ONLY_WE_ACCEPT, VALID
from tests.schemas.validators import ours

ACCEPTED = [*VALID, *(document for documents in ONLY_WE_ACCEPT.values() for document in documents)]
FORMATS = {"gexf-1.3": "gexf-1.3", "gexf-1.2": "gexf-1.2", "graphml-time": "graphml"}
ANY_GRAPH = graphs(defaults=True, hierarchy=True, viz="timed", ports=True, hyperedges=True, subgraphs=True)
TEXTS = ["", "0", "1", "2.5", "-7", "2020-01-01", "2020-01-01T10:00:00Z", "true", "a", "n0", "INF", "1 2", "P1D"]


def named(document):
    return document.schema


@pytest.mark.parametrize("document", ACCEPTED, ids=named)
def test_our_reader_and_xsdata_give_the_same_binding(document):
    root, model = ROOTS[document.schema]
    reference = by_xsdata(document.text, root)
    assert model.from_binding(reference, "lenient").to_binding() == reference
    reference.other_attributes.pop(f"{{{XSI}}}schemaLocation", None)
    assert model.read(document.text.encode(), "lenient").to_binding() == reference


@pytest.mark.parametrize("document", INVALID, ids=named)
def test_what_the_schema_refuses_pedantic_mode_refuses(document):
    assert not ours(document.schema).validate(document.tree())
    assert not tm.validate(document.text.encode(), "pedantic").ok


@st.composite
def altered_documents(draw):
    """A document that we wrote, with a few attributes changed so that it may break any rule but the schema's."""
    schema = draw(st.sampled_from(sorted(FORMATS)))
    tm.dump(draw(ANY_GRAPH), written := io.BytesIO(), FORMATS[schema], allow_loss=True)
    tree = etree.fromstring(written.getvalue())
    places = [(element, name) for element in tree.iter() for name in element.attrib]
    for element, name in draw(st.lists(st.sampled_from(places), max_size=3)):
        before = element.get(name)
        element.set(name, draw(st.sampled_from([*TEXTS, *(each.get(its) for each, its in places)])))
        if not ours(schema).validate(tree):
            element.set(name, before)
    return schema, etree.tostring(tree, encoding="unicode")


@given(altered_documents())
def test_the_models_and_the_stream_find_the_same(document):
    schema, text = document
    models = ROOTS[schema][1].read(text.encode(), "lenient")
    report = tm.validate(text.encode())
    if not report.ok:
        with pytest.raises(ValidationError) as raised:
            models.replace(mode="strict")
        assert Counter(error["type"] for error in raised.value.errors()) == Counter(e.code for e in report.errors)
    assert models.normalize() == tm.load(text.encode(), "lenient")
