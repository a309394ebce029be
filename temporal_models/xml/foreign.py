"""Foreign XML, as the model keeps it."""

from xml.parsers import expat

from temporal_models.model.base import construct_unchecked
from temporal_models.model.elements import Foreign
from temporal_models.time.frozen import FrozenMap
from temporal_models.xml.capture import SEPARATOR, Capture, escape_text, split_name
from temporal_models.xml.records import Record
from temporal_models.xml.structure import XSI


def kept_foreign(content: tuple[dict[str, str], tuple[str, ...]] | None) -> Foreign | None:
    return (
        None if content is None else construct_unchecked(Foreign, attributes=FrozenMap(content[0]), elements=content[1])
    )


def with_root_additions(foreign: Foreign | None, additions: list[Record]) -> Foreign | None:
    """A graph's foreign XML, with what the schema adds outside the graph. There no writer can drop it unnoticed."""
    if not additions:
        return foreign
    own = foreign.elements if foreign else ()
    added = (text for record in additions if (text := record.state()) not in own)
    return kept_foreign((dict(foreign.attributes) if foreign else {}, (*own, *added)))


def is_foreign_attribute(name: str, format_word: str) -> bool:
    """Whether a reader would keep it. `format_word` is in each namespace that the reader takes for its own."""
    namespace, _, local = name[1:].rpartition("}")
    return name.startswith("{") and local != "schemaLocation" and namespace != XSI and _is_other(namespace, format_word)


def is_foreign_element(text: str, default_namespace: str, format_word: str) -> bool:
    """Whether a text is one element of another namespace, spelt as a reader would keep it."""
    namespaces = _namespaces_if_faithful(text, default_namespace)
    return len(namespaces) == 1 and _is_other(namespaces[0], format_word) and text == text.strip()


def is_faithful_content(text: str, default_namespace: str) -> bool:
    """Whether a text holds an element, is well-formed, and is spelt as the reader would spell it."""
    return bool(_namespaces_if_faithful(text, default_namespace))


def _is_other(namespace: str, format_word: str) -> bool:
    return bool(namespace) and format_word not in namespace.lower()


def _namespaces_if_faithful(text: str, default_namespace: str) -> list[str]:
    """Those of the outermost elements, or none if the text would change."""
    pieces: list[str] = []
    namespaces: list[str] = []
    declared: dict[str, str] = {}
    capture = Capture(pieces.append)
    parser = expat.ParserCreate("UTF-8", SEPARATOR)
    parser.namespace_prefixes = True

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal capture
        if not capture.depth:
            capture = Capture(pieces.append)
            namespaces.append(split_name(name)[0])
        capture.start(name, attributes, declared if capture.depth else {})
        declared.clear()

    try:
        parser.Parse(f'<wrapper xmlns="{default_namespace}">'.encode())
        parser.StartElementHandler = start
        parser.StartNamespaceDeclHandler = lambda prefix, uri: declared.__setitem__(prefix or "", uri or "")
        parser.EndElementHandler = lambda name: capture.end() if capture.depth else None
        parser.CharacterDataHandler = lambda data: (
            capture.text(data) if capture.depth else pieces.append(escape_text(data))
        )
        parser.Parse(f"{text}</wrapper>".encode(), True)
    except (expat.ExpatError, UnicodeEncodeError):
        return []
    return namespaces if "".join(pieces) == text else []
