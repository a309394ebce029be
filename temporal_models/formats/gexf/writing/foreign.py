"""XML from other namespaces."""

from temporal_models.export.losses import Losses
from temporal_models.formats.gexf.writing.versions import TRY_1_2, TRY_GRAPHML, Version
from temporal_models.model.elements import Element, Foreign
from temporal_models.xml.foreign import is_foreign_attribute, is_foreign_element
from temporal_models.xml.text import RawXml


def foreign_parts(
    foreign: Foreign | None, owner: Element | str, version: Version, losses: Losses
) -> tuple[dict[str, str], list[RawXml]]:
    """The attributes and elements to write. The official grammar of 1.3 allows none."""
    if foreign is None:
        return {}, []
    namespace = version.bindings.Gexf.Meta.namespace
    attributes = {name: text for name, text in foreign.attributes.items() if is_foreign_attribute(name, "gexf")}
    elements = [RawXml(text) for text in foreign.elements if is_foreign_element(text, namespace, "gexf")]
    if not 0 < len(attributes) + len(elements) == len(foreign.attributes) + len(foreign.elements):
        problem = "GEXF has no place for another format's own attributes"
        losses.add(
            "loss-field", problem, owner, ", ".join(foreign.attributes), hint=TRY_GRAPHML, repair="they are dropped"
        )
    if version.is_1_2:
        return attributes, elements
    if attributes or elements:
        problem = "the grammar of GEXF 1.3 allows no XML from other namespaces"
        losses.add("loss-field", problem, owner, hint=TRY_1_2, repair="it is dropped")
    return {}, []
