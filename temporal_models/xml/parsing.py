"""Streaming a document through expat, which counts lines rightly at any length and opens nothing by itself."""

from collections.abc import Generator
from typing import Final, NoReturn
from xml.parsers import expat

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote
from temporal_models.io.source import Source
from temporal_models.xml.capture import SEPARATOR
from temporal_models.xml.decoding import xml_chunks
from temporal_models.xml.malformed import explain, refuse_other_file
from temporal_models.xml.walker import ChooseVocabulary, Walker

_ROOM_FOR_A_TAG: Final = 1 << 20
_CONTEXT: Final = 400


def walk(source: Source, findings: Findings, choose: ChooseVocabulary) -> Generator[None, None, None]:
    """Feed a document to the vocabulary that its root chooses, pausing after each chunk."""
    refuse_other_file(source.head(), findings)
    parser = safe_parser(findings)
    walker = Walker(parser, findings, choose)
    longest = findings.options.limits.value_length
    fed = unparsed = 0
    recent = b""
    waiting = bytearray()
    chunks = xml_chunks(source, findings)
    try:
        while True:
            chunk = next(chunks, None)
            waiting += chunk or b""
            # Expat scans an unfinished tag again with each piece, so a long one is fed in growing pieces.
            if chunk is not None and len(waiting) < unparsed:
                continue
            walker.measure_values(unparsed + len(waiting) > longest)
            recent = recent[-unparsed - _CONTEXT :] + waiting
            fed += len(waiting)
            parser.Parse(waiting, chunk is None)
            if chunk is None:
                return
            waiting.clear()
            unparsed = fed - max(parser.CurrentByteIndex, 0)
            if max(unparsed, sum(map(len, walker.texts))) > longest + _ROOM_FOR_A_TAG:
                findings.exceed("value_length", "the length of one tag or text", Place(parser.CurrentLineNumber))
            yield
    except expat.ExpatError as error:
        at = max(len(recent) - (fed - parser.ErrorByteIndex), 0)
        top = walker.current()
        inside = f"<{top.shape.tag}> from line {top.line}" if top.shape.depth else None
        message, hint = explain(error, recent[:at][-_CONTEXT:], recent[at : at + _CONTEXT], inside, source.head())
        findings.fail("not-xml", message, Place(error.lineno, position=error.offset + 1), hint=hint)
    finally:
        walker.release()


def safe_parser(findings: Findings) -> expat.XMLParserType:
    """A parser that refuses entities and attribute defaults."""
    parser = expat.ParserCreate("UTF-8", SEPARATOR, intern=None)  # looking each name up costs more than making it
    parser.namespace_prefixes = True
    parser.buffer_text = True
    if hasattr(parser, "SetReparseDeferralEnabled"):  # we pace long tags ourselves, and need true positions
        parser.SetReparseDeferralEnabled(False)

    def refuse(what: str, name: str) -> NoReturn:
        findings.fail("forbidden-entity", f"the DTD declares {what} {quote(name)}", Place(parser.CurrentLineNumber))

    def check_default(element: str, name: str, kind: str, default: str | None, required: bool) -> None:
        if default is not None:  # it would be copied into every element, as an entity is
            refuse("a default for the attribute", name)

    parser.EntityDeclHandler = lambda name, *details: refuse("the entity", name)
    parser.AttlistDeclHandler = check_default
    return parser
