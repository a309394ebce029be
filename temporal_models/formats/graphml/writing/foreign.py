"""XML from other namespaces, in values and beside them."""

from typing import Final

from temporal_models.model.base import construct_unchecked
from temporal_models.model.elements import Foreign
from temporal_models.time.frozen import FrozenMap
from temporal_models.xml.foreign import is_faithful_content, is_foreign_attribute, is_foreign_element
from temporal_models.xml.text import RawXml
from temporal_models_bindings.graphml_time import Graphml

_NAMESPACE: Final = Graphml.Meta.namespace
_IN_OUR_NAMESPACES: Final = "graphdrawing.org"


def native_foreign(foreign: Foreign) -> tuple[dict[str, str], list[RawXml], Foreign | None]:
    """The attributes and elements that can stand as they are, and the rest, which needs a key of ours."""
    attributes = {
        name: text for name, text in foreign.attributes.items() if is_foreign_attribute(name, _IN_OUR_NAMESPACES)
    }
    elements_fit = all(is_foreign_element(text, _NAMESPACE, _IN_OUR_NAMESPACES) for text in foreign.elements)
    elements = [RawXml(text) for text in foreign.elements] if elements_fit else []
    others = {name: text for name, text in foreign.attributes.items() if name not in attributes}
    if others or not elements_fit or not (attributes or elements):
        rest = construct_unchecked(
            Foreign, attributes=FrozenMap(others), elements=() if elements_fit else foreign.elements
        )
        return attributes, elements, rest
    return attributes, elements, None


def is_faithful_markup(text: str) -> bool:
    return is_faithful_content(text, _NAMESPACE)
