"""The source text that goes with each diagnostic."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from html import unescape
from pathlib import Path
from typing import IO, Final

from temporal_models.cli.files.inputs import rewound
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
_LONG_LINE: Final = 1 << 16
_TAG: Final = re.compile(r"<(?:[\w.-]+:)?(node|edge|hyperedge|key|attribute|graph)\s[^<]*")
_NAMING: Final = re.compile(r"""\s(id|source|target)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_OWNER: Final = re.compile(r'(?:edge from "[^"]*" to |\w+ )"[^"]*"$')


def find_excerpts(source: Path | IO[bytes], report: Report, limits: Limits, options: object = None) -> dict[int, str]:
    """Printable text by the index of a diagnostic. Of a long line, it is the part that has the element."""
    by_file: dict[str | None, dict[int, dict[int, Diagnostic]]] = {}
    for index, found in enumerate(report.diagnostics):
        if found.line:
            by_file.setdefault(found.file, {}).setdefault(found.line, {})[index] = found
    excerpts: dict[int, str] = {}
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
        return _as_counted(decoding.xml_chunks(source, findings))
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


def _fill(excerpts: dict[int, str], chunks: Iterable[bytes], wanted: Mapping[int, Mapping[int, Diagnostic]]) -> None:
    current = 0
    owners: dict[str, dict[int, int]] = {}
    for number, text in _lines(chunks, sorted(wanted)):
        if number != current:
            current, owners = number, {}
            text = text.strip()
            for index, found in wanted[number].items():
                owner = _OWNER.search(found.element or "")
                if text and (len(text) <= _WIDTH or text.count("<") <= 1):
                    excerpts[index] = _shown(text, 0)
                elif owner:
                    owners.setdefault(owner[0], {})[index] = 2 if found.code == "duplicate-id" else 1
        for tag in _TAG.finditer(text) if owners else ():
            names = {name: unescape(double or single) for name, double, single in _NAMING.findall(tag[0])}
            name = printable(describe(tag[1], names.get("id"), (names.get("source", ""), names.get("target", ""))))
            for index, times in owners.get(name, {}).items():
                if times:
                    excerpts[index] = _shown(text, tag.start())
                    owners[name][index] -= 1


def _shown(text: str, start: int) -> str:
    part = printable(text[start : start + _WIDTH].replace("\t", " ").rstrip())
    return f"{'...' if start else ''}{part}{'...' if start + _WIDTH < len(text) else ''}"


def _lines(chunks: Iterable[bytes], numbers: list[int]) -> Iterator[tuple[int, str]]:
    """The wanted lines. A long one comes in parts that end before a tag, so memory stays bounded."""
    number, waiting, held = 1, numbers[::-1], b""
    try:
        for chunk in chunks:
            if number + (breaks := chunk.count(b"\n")) < waiting[-1]:
                number += breaks
                continue
            *whole, held = (held + chunk).split(b"\n")
            for line in whole:
                if number == waiting[-1]:
                    yield waiting.pop(), line.decode(errors="replace")
                    if not waiting:
                        return
                number += 1
            if number != waiting[-1]:
                held = b""
            elif len(held) > _LONG_LINE:
                cut = max(held.rfind(b"<", 0, -_WIDTH), len(held) - _LONG_LINE // 2)
                yield number, held[:cut].decode(errors="replace")
                held = held[cut:]
    except FatalFindingError:
        pass
    if number == waiting[-1]:
        yield number, held.decode(errors="replace")
