"""The source text that goes with each diagnostic."""

import codecs
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from html import unescape
from pathlib import Path
from typing import IO, Final, NamedTuple

from temporal_models.cli.paths import rewound
from temporal_models.diagnostics.findings import FatalFindingError, Findings
from temporal_models.diagnostics.limits import Limits
from temporal_models.diagnostics.options import ReadOptions
from temporal_models.diagnostics.report import Diagnostic, Report
from temporal_models.diagnostics.text import printable
from temporal_models.io import code_pages
from temporal_models.io.source import Source
from temporal_models.rules.places import describe
from temporal_models.xml import decoding

_WIDTH: Final = 160
_BEFORE: Final = 40
"""Characters shown before a place that is not the start of a tag."""
_LONG_LINE: Final = 1 << 16
_OVERLAP: Final = 1 << 12
_TAG: Final = re.compile(r"<(?:[\w.-]+:)?(node|edge|hyperedge|key|attribute|graph)\s[^<]*")
_NAMING: Final = re.compile(r"""\s(id|source|target)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_OWNER: Final = re.compile(r'(?:edge from "[^"]*" to |\w+ )"[^"]*"$')


class Excerpt(NamedTuple):
    """Printable text from the line of a diagnostic."""

    text: str
    column: int | None = None
    """Counted from 1. It is given only where the place is known and is not where the line's text begins."""


class _Part(NamedTuple):
    """A line, or a stretch of a long one. It serves the places from `first` up to `last`; the rest is context."""

    line: int
    offset: int
    text: str
    last: int

    @property
    def first(self) -> int:
        return _OVERLAP if self.offset else 0

    def cut_at(self, place: int) -> Excerpt:
        text = self.text.rstrip(" \t")
        indent = 0 if self.offset else len(text) - len(text.lstrip(" \t"))
        start = indent
        if self.offset or len(text) - indent > _WIDTH:
            start = max(indent, place if text.startswith("<", place) else place - _BEFORE)
        shown = printable(text[start : start + _WIDTH].replace("\t", " ").rstrip(" "))
        shown = f"{'...' if start > indent else ''}{shown}{'...' if start + _WIDTH < len(text) else ''}"
        return Excerpt(shown, self.offset + place + 1 if place > indent else None)


def find_excerpts(
    source: Path | IO[bytes], report: Report, limits: Limits, options: object = None
) -> dict[int, Excerpt]:
    """The excerpts by the index of their diagnostic. A long line is cut to the place."""
    by_file: dict[str | None, dict[int, dict[int, Diagnostic]]] = {}
    for index, found in enumerate(report.diagnostics):
        if found.line:
            by_file.setdefault(found.file, {}).setdefault(found.line, {})[index] = found
    excerpts: dict[int, Excerpt] = {}
    findings = Findings(ReadOptions(limits=limits))
    for file, wanted in by_file.items():
        path = rewound(source) if file is None else file_in(source, file)
        with suppress(FatalFindingError, OSError):  # the excerpts up to the damage are still right
            if path is not None and not (isinstance(path, Path) and not path.is_file()):
                with Source(path, findings) as opened:
                    _fill(excerpts, _chunks(opened, findings, report.format, options), wanted)
    return excerpts


def file_in(source: Path | IO[bytes], file: str) -> Path | None:
    """The path of the file that a diagnostic names, where the source is a folder."""
    return source / file if isinstance(source, Path) and source.is_dir() else None


def _chunks(source: Source, findings: Findings, format: str | None, options: object) -> Iterable[bytes]:
    """The text as UTF-8, as far as its lines are those that the reader counted."""
    if format is None or format.startswith(("gexf", "graphml")):
        return _as_counted(decoding.utf8_chunks(source, findings))
    if source.head().startswith(b"PAR1"):
        return ()
    text = code_pages.decode(source.read(), findings, getattr(options, "encoding", None))
    if format not in ("csv", "networkdynamic"):
        return [text.encode(errors="replace")]
    lines = re.split("\r\n?|\n", text)
    # After a quoted cell with a line break in it, rows and lines no longer agree.
    last = next((index for index, line in enumerate(lines) if line.count('"') % 2), len(lines))
    return ["\n".join(lines[: last + 1]).encode(errors="replace")]


def _as_counted(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """With each of XML's line ends as a line feed, and without the declaration that decoding adds."""
    after_return = False
    for index, chunk in enumerate(chunks):
        text = chunk.removeprefix(b"\n" if after_return else b"" if index else decoding._OUR_DECLARATION)
        after_return = chunk.endswith(b"\r")
        yield text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _fill(
    excerpts: dict[int, Excerpt], chunks: Iterable[bytes], wanted: Mapping[int, Mapping[int, Diagnostic]]
) -> None:
    places: dict[int, int] = {}
    owners: dict[str, dict[int, int]] = {}
    for part in _parts(chunks, sorted(wanted)):
        if not part.offset:
            found = wanted[part.line]
            places = {index: each.position - 1 for index, each in found.items() if each.position}
            owners = _owners({index: each for index, each in found.items() if index not in places})
            if part.text.strip():  # the start of the line stands in until the place is found
                excerpts |= dict.fromkeys(found, part.cut_at(len(part.text) - len(part.text.lstrip())))
        if owners and (part.offset or len(part.text.strip()) > _WIDTH):
            places |= _find_owners(part, owners)
        for index, place in places.items():
            if part.first <= place - part.offset < part.last and part.text.strip():
                excerpts[index] = part.cut_at(place - part.offset)


def _owners(diagnostics: Mapping[int, Diagnostic]) -> dict[str, dict[int, int]]:
    """By the name of a node or the like, the diagnostics about it, each with which tag of that name is meant."""
    owners: dict[str, dict[int, int]] = {}
    for index, found in diagnostics.items():
        if owner := _OWNER.search(found.element or ""):
            owners.setdefault(owner[0], {})[index] = 2 if found.code == "duplicate-id" else 1
    return owners


def _find_owners(part: _Part, owners: dict[str, dict[int, int]]) -> Iterator[tuple[int, int]]:
    """The place of each diagnostic whose tag is in this part, for findings that come with no position."""
    for tag in _TAG.finditer(part.text, part.first):
        if tag.start() >= part.last:
            return
        names = {name: unescape(double or single) for name, double, single in _NAMING.findall(tag[0])}
        name = printable(describe(tag[1], names.get("id"), (names.get("source", ""), names.get("target", ""))))
        for index, times in owners.get(name, {}).items():
            if times:
                owners[name][index] -= 1
                yield index, part.offset + tag.start()


def _parts(chunks: Iterable[bytes], numbers: list[int]) -> Iterator[_Part]:
    """The wanted lines. A long one comes in overlapping parts, so that memory stays bounded."""
    number, waiting, held, offset = 1, numbers[::-1], "", 0
    decode = codecs.getincrementaldecoder("utf-8")("replace").decode
    with suppress(FatalFindingError):
        for chunk in chunks:
            if number + (breaks := chunk.count(b"\n")) < waiting[-1]:
                number += breaks
                continue
            *whole, held = (held + decode(chunk)).split("\n")
            for line in whole:
                if number == waiting[-1]:
                    yield _Part(waiting.pop(), offset, line, len(line) + 1)
                    if not waiting:
                        return
                number, offset = number + 1, 0
            if number != waiting[-1]:
                held = ""
            elif len(held) > _LONG_LINE:
                yield _Part(number, offset, held, len(held) - _OVERLAP)
                offset, held = offset + len(held) - 2 * _OVERLAP, held[-2 * _OVERLAP :]
    if number == waiting[-1]:
        yield _Part(number, offset, held, len(held) + 1)
