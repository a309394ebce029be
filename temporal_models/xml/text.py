"""Text, names and foreign content as XML spells them."""

import re
from collections.abc import Mapping
from typing import Any, Final

from temporal_models.xml.capture import ATTRIBUTE_ESCAPES, TEXT_ESCAPES

ILLEGAL: Final = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
"""The characters that XML 1.0 cannot hold, even as references."""

XML_NAMESPACE: Final = "http://www.w3.org/XML/1998/namespace"
_USUAL_PREFIXES: Final = {"http://www.w3.org/1999/xlink": "xlink", "http://www.w3.org/2001/XMLSchema-instance": "xsi"}


class RawXml(str):
    """Well-formed XML content, which is written as it is."""

    __slots__ = ()


class IllegalTextError(ValueError):
    """A text has a character that XML cannot hold."""


def escape_text(text: str) -> str:
    return check_legal(text).translate(TEXT_ESCAPES)


def escape_attribute(text: str) -> str:
    return check_legal(text).translate(ATTRIBUTE_ESCAPES)


def qualified_attributes(attributes: Mapping[str, str | None]) -> str:
    """Attributes named `{namespace}name`, with declarations of their namespaces."""
    prefixes: dict[str, str] = {}
    written = []
    for key, value in attributes.items():
        if value is None:
            continue
        namespace, name = _split(key)
        if namespace == XML_NAMESPACE:
            name = f"xml:{name}"
        elif namespace:
            name = f"{prefixes.setdefault(namespace, _USUAL_PREFIXES.get(namespace, f'ns{len(prefixes)}'))}:{name}"
        written.append(f' {name}="{escape_attribute(value)}"')
    declared = (f' xmlns:{prefix}="{escape_attribute(namespace)}"' for namespace, prefix in prefixes.items())
    return "".join([*declared, *written])


def any_content(item: Any) -> str:
    """What a wildcard holds: raw XML, text, or xsdata's `AnyElement`."""
    if isinstance(item, str):
        return check_legal(item) if isinstance(item, RawXml) else escape_text(item)
    inside = escape_text(item.text or "") + "".join(map(any_content, item.children))
    if item.qname:
        namespace, name = _split(item.qname)
        start = f'{name} xmlns="{escape_attribute(namespace)}"{qualified_attributes(item.attributes)}'
        inside = f"<{start}>{inside}</{name}>"
    return inside + escape_text(item.tail or "")


def _split(qualified: str) -> tuple[str, str]:
    namespace, _, name = qualified.rpartition("}")
    return namespace[1:], name


def check_legal(text: str) -> str:
    if found := ILLEGAL.search(text):
        raise IllegalTextError(f"XML cannot hold the character U+{ord(found[0]):04X}")
    return text
