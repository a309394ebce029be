"""XML as people save it, turned into UTF-8 with its lines where they were."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain
from typing import Final

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote
from temporal_models.io.code_pages import BYTE_ORDER_MARKS
from temporal_models.io.source import Source
from temporal_models.xml.characters import mended_chunks

_WIDE_STARTS: Final = (
    (rb"[<\s]\0\0\0", "utf-32-le"),
    (rb"\0\0\0[<\s]", "utf-32-be"),
    (rb"[<\s]\0", "utf-16-le"),
    (rb"\0[<\s]", "utf-16-be"),
)
_NOT_CHARACTER_SETS: Final = frozenset({"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined"})
_DECLARATION: Final = re.compile(
    rb"""(?:\xef\xbb\xbf)*(\s*)<\?xml\s+version\s*=\s*["']1\.[0-9]+["']"""
    rb"""(?:\s+encoding\s*=\s*["']([\w.:-]*)["'])?(?:\s+standalone\s*=\s*["'](?:yes|no)["'])?\s*\?>"""
)
# Without standalone="yes", a DOCTYPE makes expat drop undefined entities from attribute values in silence.
_OUR_DECLARATION: Final = b'<?xml version="1.0" standalone="yes"?>'
_FIRST_LINE: Final = Place(line=1)


def xml_chunks(source: Source, findings: Findings) -> Iterator[bytes]:
    """The document as a parser needs it: `utf8_chunks`, with forbidden characters mended if the mode repairs."""
    chunks = utf8_chunks(source, findings)
    first = next(chunks)
    chunks = chain([first], chunks)
    is_markup = first.removeprefix(_OUR_DECLARATION).lstrip().startswith(b"<")  # else it is not XML at all
    yield from mended_chunks(chunks, findings) if is_markup and not findings.is_error("bad-character") else chunks


def utf8_chunks(source: Source, findings: Findings) -> Iterator[bytes]:
    """The document in UTF-8, under a declaration of our own that takes no line."""
    encoding, mark = _choose_encoding(source, findings)
    chunks = source.chunks()
    chunks = chain([next(chunks, b"")[mark:]], chunks)
    if encoding != "utf-8":
        chunks = _transcode(chunks, encoding, findings)
    first = next(chunks, b"")
    while len(first) < 1024 and (more := next(chunks, None)) is not None:
        first += more
    if declaration := _DECLARATION.match(first):
        if declaration[1]:
            findings.add("dialect-prolog", "there is blank space before the XML declaration", _FIRST_LINE)
        first = re.sub(rb"[^\r\n]", b" ", declaration[0]) + first[declaration.end() :]
    if not first.startswith(b"<?xml "):
        first, findings.first_line_offset = _OUR_DECLARATION + first, len(_OUR_DECLARATION)
    yield first
    yield from chunks


def _choose_encoding(source: Source, findings: Findings) -> tuple[str, int]:
    """The encoding, and the length of the byte-order mark."""
    head = source.head()
    mark, shown = next(((len(mark), name) for mark, name in BYTE_ORDER_MARKS if head.startswith(mark)), (0, None))
    shown = shown or next((name for pattern, name in _WIDE_STARTS if re.match(pattern, head)), None)
    declaration = _DECLARATION.match(head[mark:].decode(shown, "ignore").encode() if shown else head)
    written = declaration[2].decode() if declaration and declaration[2] else None
    if written is None:
        return shown or "utf-8", mark
    declared = _codec_name(written)
    if declared is None and shown is None:
        hint = "save the file as UTF-8, and declare that"
        findings.fail("not-xml", f"the declared encoding {quote(written)} is not known", _FIRST_LINE, hint=hint)
    actual = shown or _by_content(source, declared or "")
    if not actual.startswith(declared or "?"):
        message = f"the file declares the encoding {quote(written)}, but its bytes are {actual.upper()}"
        findings.add("dialect-encoding", message, _FIRST_LINE, repair="it is read as that")
    return actual, mark


def _codec_name(written: str) -> str | None:
    try:
        name = codecs.lookup(written).name
        "<".encode(name)  # fails for codecs that are no text encodings, such as zlib
    except (LookupError, ValueError):
        return None
    return None if name in _NOT_CHARACTER_SETS else name.removesuffix("-sig")


def _by_content(source: Source, declared: str) -> str:
    """The encoding that the bytes are really in, since editors change a file and leave its declaration."""
    if declared.startswith(("utf-8", "utf-16", "utf-32")):
        return "utf-8"
    if all(chunk.isascii() for chunk in source.chunks(quietly=True)):
        return declared
    upper_half = bytes(range(128, 256)).decode(declared, "replace")
    is_single_byte = len(upper_half) == 128 and not declared.startswith(("euc", "gb2"))
    if _decodes(source, "utf-8") and (is_single_byte or not _decodes(source, declared)):
        return "utf-8"
    has_windows_punctuation = any(re.search(rb"[\x80-\x9f]", chunk) for chunk in source.chunks(quietly=True))
    if declared == "iso8859-1" and has_windows_punctuation and _decodes(source, "cp1252"):
        return "cp1252"
    return declared


def _decodes(source: Source, encoding: str) -> bool:
    try:
        for _ in codecs.iterdecode(source.chunks(quietly=True), encoding):
            pass
    except UnicodeError:
        return False
    return True


def _transcode(chunks: Iterator[bytes], encoding: str, findings: Findings) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)("surrogatepass")  # they are refused or mended as in UTF-8
    line = 1
    for chunk in chain(chunks, [None]):
        try:
            text = decoder.decode(chunk or b"", final=chunk is None)
            yield text.encode(errors="surrogatepass")
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                line += error.object[: error.start].decode(encoding, "ignore").count("\n")
            problem = "ends in the middle of a character" if chunk is None else "has bytes that are not valid"
            hint = "declare the encoding that the file is saved in, or save it as UTF-8"
            findings.fail("not-xml", f"the file {problem} in the encoding {encoding.upper()}", Place(line), hint=hint)
        line += text.count("\n")
