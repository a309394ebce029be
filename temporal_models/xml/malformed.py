"""Naming the cause of an XML syntax error."""

import re
from typing import Final
from xml.parsers import expat

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.hints import Hint, argument
from temporal_models.diagnostics.report import Diagnostic
from temporal_models.diagnostics.text import quote
from temporal_models.xml.characters import first_forbidden

Cause = tuple[str, str | None]
"""A message, and a hint if there is a better one than the code's."""

_WRONG_FILE: Final = "check that the right file was sent"
_HTML: Final = rb"(?i)\s*<(?:!doctype\s+html|html[\s>])"
_OTHER_FILES: Final = (
    (rb"\s*[{\[]", "JSON", _WRONG_FILE),
    (_HTML, "an HTML page", "a download may have saved an error page"),
    (rb"PK\x03\x04", "a ZIP archive, such as a Gephi project or a workbook", "export or unpack the graph first"),
    (rb"\0{8}", "filled with zero bytes", "the copy or download may have been interrupted"),
    (rb"\x1f\x8b", "compressed twice", "decompress it once"),
    (rb"%PDF", "a PDF document", _WRONG_FILE),
    (rb"\x28\xb5\x2f\xfd", "Zstandard data", "decompress it first; gzip, bzip2 and xz are read as they are"),
    (rb"version https://git-lfs", "a Git LFS pointer", "fetch the file that it stands for"),
)
_CUT_SHORT: Final = frozenset(
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
)
_ESCAPE: Final = "write & as &amp; and < as &lt;"


def refuse_other_file(head: bytes, findings: Findings) -> None:
    """Stop reading if the first bytes show that something else was sent in place of XML."""
    text = head.lstrip(b"\xef\xbb\xbf\xff\xfe")
    for pattern, kind, hint in _OTHER_FILES:
        if re.match(pattern, text) or re.match(pattern, text.replace(b"\0", b"")):
            code = "unknown-format" if pattern == _HTML else "not-xml"
            findings.fail(code, f"the file is {kind}, not GEXF or GraphML", Place(1), hint=hint)


def explain(error: expat.ExpatError, before: bytes, after: bytes, inside: str | None, head: bytes) -> Cause:
    """The cause of a syntax error, in a user's terms.

    `before` and `after` are the bytes round the error, and `inside` describes the element that is open there.
    """
    reason = expat.ErrorString(error.code)
    if inside is None and not head.strip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"):
        return "the file is empty", None
    if error.code in _CUT_SHORT:
        return f"the file is truncated: it ends {f'inside {inside}' if inside else 'with no complete root'}", None
    if reason == expat.errors.XML_ERROR_TAG_MISMATCH:
        return f"an end tag does not match {inside}", "close each element before its parent"
    if reason == expat.errors.XML_ERROR_UNBOUND_PREFIX:
        return "a namespace prefix is not declared", 'declare it on the root, as in xmlns:viz="http://gexf.net/1.3/viz"'
    if reason == expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT:
        return "there is more after the end of the root element", "two files may have been joined"
    if reason == expat.errors.XML_ERROR_MISPLACED_XML_PI:
        return "an XML declaration is not at the start of the file", "remove what comes before it"
    if reason == expat.errors.XML_ERROR_UNDEFINED_ENTITY:
        name = re.search(rb"&(?!(?:amp|lt|gt|quot|apos);)[^#&;]+;", after)
        shown = f" {quote(name[0].decode(errors='replace'))}" if name else ""
        return f"the entity{shown} is not one of XML's five", "write the character itself, or a numeric reference"
    if reason == expat.errors.XML_ERROR_BAD_CHAR_REF:
        found = first_forbidden(after)
        return _mendable(found) if found else ("a numeric reference stands for no character", "correct or remove it")
    if inside is None and not head.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"):
        return f"the file is not XML: it starts with {quote(head[:30].decode(errors='replace'))}", _WRONG_FILE
    if reason == expat.errors.XML_ERROR_INVALID_TOKEN and (cause := _bad_token(before, after)):
        return cause
    return f"the XML is malformed at column {error.offset + 1}: {reason}", "correct the markup at that place"


def _mendable(found: Diagnostic) -> Cause:
    return found.message, Hint(found.hint or "", ", or use ", argument(mode="lenient"), " to mend it")


def _bad_token(before: bytes, after: bytes) -> Cause | None:
    if (found := first_forbidden(after)) and found.line == found.position == 1:
        return _mendable(found)
    if after.startswith(b"\0"):
        return "a part of the file is filled with zero bytes", "the copy or download may have been interrupted"
    if after.startswith("\ufffd".encode()):
        return "a forbidden character, or the U+FFFD that stands for one, is part of a tag", "remove it"
    if after[:4].decode(errors="replace").startswith("\ufffd"):
        return (
            f"the byte 0x{after[0]:02X} is not valid in the encoding UTF-8, which the file declares or implies",
            'save the file as UTF-8, or declare its real encoding, as in encoding="windows-1252"',
        )
    if re.search(rb"&[^\s&;<>\"']*\Z", before):
        return "an ampersand (&) is not escaped", _ESCAPE
    if after.startswith(b"<") or before.endswith(b"<"):
        return "a less-than sign (<) is not escaped, or a quote before it is not closed", _ESCAPE
    return None
