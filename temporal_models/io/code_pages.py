"""The text of a file that does not declare its encoding."""

import codecs
from typing import Final

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.hints import Hint, table_option

BYTE_ORDER_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_ASSUMED: Final = "windows-1252"
_HINT: Final = Hint("save the file as UTF-8, or name its encoding, as with ", table_option(encoding="windows-1250"))


def decode(data: bytes, findings: Findings, encoding: str | None = None, file: str | None = None) -> str:
    """Decode by the byte-order mark, else `encoding`, else as UTF-8 or UTF-16, else as windows-1252 with a warning."""
    known = _marked(data) or encoding or _unmarked_utf16(data)
    try:
        return data.decode(known or "utf-8").lstrip("\ufeff")
    except UnicodeError as error:
        start = getattr(error, "start", 0)
    before = data[:start].decode(known or "utf-8", "replace")
    place = Place(1 + (before.count("\n") or before.count("\r")), file=file)
    problem = f"the byte 0x{data[start]:02X} is not {known or 'UTF-8'}"
    if known is not None:
        findings.fail("bad-table", problem, place, hint=_HINT)
    try:
        text = data.decode(_ASSUMED)
    except UnicodeError:
        findings.fail("bad-table", f"{problem}, and the file is not {_ASSUMED} either", place, hint=_HINT)
    findings.add("assumed-encoding", problem, place, hint=_HINT, repair=f"the file is read as {_ASSUMED}")
    return text


def decode_head(head: bytes) -> str:
    """The start of a file, well enough to tell what it is."""
    return head.decode(_marked(head) or _unmarked_utf16(head) or "utf-8", "replace").lstrip("\ufeff")


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """The kind of UTF-16 that a file without a mark is in, told by the zero bytes of its ASCII characters."""
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) * 10 <= len(head) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"
