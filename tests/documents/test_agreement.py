"""The streaming reader agrees with the models, with xsdata's parser and with lxml's validator."""

import pytest

import temporal_models as tm
from temporal_models.xml.structure import XSI
from tests.documents.support import ROOTS, by_xsdata
from tests.schemas.documents import INVALID, ONLY_WE_ACCEPT, VALID
from tests.schemas.validators import ours

ACCEPTED = [*VALID, *(document for documents in ONLY_WE_ACCEPT.values() for document in documents)]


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
