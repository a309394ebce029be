"""XML text as xsdata's `AnyElement`, which is what its serializer expects in a wildcard."""

from typing import Any

from lxml import etree
from xsdata.formats.dataclass.models.generics import AnyElement


def any_elements(text: str, default_namespace: str) -> list[Any]:
    wrapper = etree.fromstring(
        f'<wrapper xmlns="{default_namespace}">{text}</wrapper>',
        etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True, huge_tree=True),
    )
    return [*filter(None, [wrapper.text]), *map(_any_element, wrapper)]


def _any_element(element: etree._Element) -> AnyElement:
    return AnyElement(
        qname=element.tag,
        text=element.text or "",
        tail=element.tail,
        children=list(map(_any_element, element)),
        attributes={str(name): str(value) for name, value in element.attrib.items()},
    )
