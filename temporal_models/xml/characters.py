"""Mending the characters that XML forbids and that programs write anyway: control characters and surrogates."""

import re
from collections.abc import Iterable, Iterator
from typing import Final

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.report import Diagnostic

_CONTROLS: Final = bytes(code for code in range(0x20) if code not in b"\t\n\r")
_CONTINUATIONS: Final = bytes(range(0x80, 0xC0))
_REFERENCE: Final = rb"&#(?:x[0-9a-fA-F]{1,10}|[0-9]{1,10});"
_SURROGATE: Final = rb"\xed[\xa0-\xbf][\x80-\xbf]"
_CHARACTER: Final = re.compile(_REFERENCE + b"|" + _SURROGATE + rb"|\xef\xbf[\xbe\xbf]")
# Only those references that may be forbidden, since some writers use one for every letter outside ASCII.
_SUSPECT: Final = re.compile(
    rb"&#(?:x0{0,6}(?i:1?[0-9a-f]|d[89a-f][0-9a-f]{2}|fff[ef])|0{0,5}(?:[1-3]?[0-9]|5[5-7][0-9]{3}|6553[45]));"
    rb"|\xed[\xa0-\xbf][\x80-\xbf]|\xef\xbf[\xbe\xbf]|[\x00-\x08\x0b\x0c\x0e-\x1f]+"
    rb"|<!--|-->|<!\[CDATA\[|\]\]>|<\?|\?>",
)
_CLOSING: Final = {b"<!--": b"-->", b"<![CDATA[": b"]]>", b"<?": b"?>"}
"""Between these marks a reference is ordinary text."""
_LONGEST_PAIR: Final = 32
_UNWRITTEN: Final = bytes(8)
"""So many zero bytes are a part of the file that was never written, and no text."""
_REPLACEMENT: Final = "\ufffd".encode()


def mended_chunks(chunks: Iterable[bytes], findings: Findings) -> Iterator[bytes]:
    """UTF-8 XML with each pair of surrogates joined, and U+FFFD for any other forbidden character. Each is reported."""
    mender = _Mender(findings)
    rest = b""
    for chunk in chunks:
        done, rest = mender.mend(rest + chunk, _LONGEST_PAIR)
        yield done
    yield mender.mend(rest, 0)[0]


def first_forbidden(text: bytes) -> Diagnostic | None:
    """The finding for the first character in a piece of XML that would be mended."""
    findings = Findings()
    _Mender(findings).mend(text, 0)
    return findings.listed[0][0] if findings.listed else None


class _Mender:
    """Goes through one document, and keeps track of the place that it has reached."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._closing: bytes | None = None
        self._line = 1
        self._column = 0
        self._is_after_return = False

    def mend(self, text: bytes, held_back: int) -> tuple[bytes, bytes]:
        """The mended text, and its last bytes unchanged, since they may be the start of something longer."""
        stop = max(len(text) - held_back, 0)
        pieces = []
        copied = searched = 0
        is_suspect = self._closing is not None or _may_need_mending(text)
        while is_suspect and (match := _SUSPECT.search(text, searched)) and match.start() < stop:
            found, searched = match[0], match.end()
            if found in _CLOSING:
                self._closing = self._closing or _CLOSING[found]
            elif found == self._closing:
                self._closing = None
            elif (codes := self._forbidden(found)) is not None:
                following = _CHARACTER.match(text, searched)
                if 0xD800 <= codes[0] < 0xDC00 and following and 0xDC00 <= _code(following[0]) < 0xE000:
                    codes, searched = [codes[0], _code(following[0])], following.end()
                pieces.append(self._passed(text[copied : match.start()]))
                is_last = not held_back and not text[searched:].strip()
                pieces.append(self._replace(codes, is_last))
                self._passed(text[match.start() : searched])
                copied = searched
        stop = max(stop, searched)
        return b"".join([*pieces, self._passed(text[copied:stop])]), text[stop:]

    def _forbidden(self, found: bytes) -> list[int] | None:
        """The code points of a match, if they are to be mended."""
        if found[0] in _CONTROLS:
            return None if _UNWRITTEN in found else list(found)
        if not _CHARACTER.fullmatch(found) or (self._closing and found.startswith(b"&")):
            return None
        code = _code(found)
        is_allowed = code in (0x9, 0xA, 0xD) or 0x20 <= code < 0xD800 or 0xE000 <= code < 0xFFFE
        return None if is_allowed else [code]

    def _replace(self, codes: list[int], is_last: bool) -> bytes:
        """Report a pair of surrogates, a run of control characters or one other, and give what stands for it."""
        first, hint = codes[0], None
        if first >= 0xD800 and len(codes) == 2:
            joined = 0x10000 + ((first - 0xD800) << 10) + codes[1] - 0xDC00
            problem = f"the character U+{joined:X} is written as two UTF-16 surrogates, which XML forbids"
            hint, repair = f"write it as one character, or as &#x{joined:X};", "they are joined"
            mended = chr(joined).encode()
        else:
            kind = "control character" if first < 0x20 else "character" if first >= 0xFFFE else "lone surrogate"
            problem = f"the {kind} U+{first:04X} is not allowed in XML"
            problem += f", nor the {len(codes) - 1:,} after it" if len(codes) > 1 else ""
            repair = "it is dropped from the end of the file" if is_last else "U+FFFD takes its place"
            mended = b"" if is_last else _REPLACEMENT * len(codes)
        place = Place(self._line, position=self._column + 1)
        self._findings.add("bad-character", problem, place, hint=hint, repair=repair)
        return mended

    def _passed(self, text: bytes) -> bytes:
        """Move the place to the end of a text, counting lines and characters as expat does."""
        self._line += text.count(b"\n") - (self._is_after_return and text.startswith(b"\n"))
        line_start = text.rfind(b"\n") + 1
        if b"\r" in text:
            self._line += text.count(b"\r") - text.count(b"\r\n")
            line_start = max(line_start, text.rfind(b"\r") + 1)
        last = text[line_start:]
        length = len(last if last.isascii() else last.translate(None, _CONTINUATIONS))
        self._column = length if line_start else self._column + length
        self._is_after_return = text.endswith(b"\r") if text else self._is_after_return
        return text


def _may_need_mending(text: bytes) -> bool:
    """The quick test. It looks for single bytes first, which is far quicker than the regular expression."""
    marks = ((b"&", b"&#"), (b"!", b"<!"), (b"?", b"<?"), (b"\xed", b"\xed"), (b"\xef", b"\xef\xbf"))
    return any(byte in text and mark in text for byte, mark in marks) or any(byte in text for byte in _CONTROLS)


def _code(character: bytes) -> int:
    if character.startswith(b"&#"):
        return int(character[3:-1], 16) if character.startswith(b"&#x") else int(character[2:-1])
    return ord(character.decode("utf-8", "surrogatepass"))
