"""ZIP archives: which of their files hold the graph, and reading them."""

import re
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import IO, Final

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote, shorten

ERRORS: Final = (zipfile.BadZipFile, EOFError, zlib.error, NotImplementedError, ValueError, OverflowError, OSError)
"""What `zipfile` raises for damaged content."""

_WORKBOOK_PARTS: Final = frozenset({"xl/workbook.xml", "xl/workbook.bin", "content.xml"})
_ABOUT: Final = re.compile(
    r"(?:read_?me|licen[cs]e|copying|citation|thumbs)(?:[._-].*)?|meta\..*|.*\.(?:md|html?|pdf|docx?|bib|png|jpe?g|svg)"
)
"""In lower case, the names of files that only describe the data."""
_FOLDER_PART: Final = re.compile(r"edges(?:\..*)?|graph\.parquet|part-.*\.parquet")
_MOST_FILES: Final = 10_000
_ENCRYPTED: Final = 0x1


class Archive:
    """An open ZIP archive. `files` are those that may hold data."""

    def __init__(self, file: IO[bytes], findings: Findings, place: Place) -> None:
        self._findings = findings
        self._place = place
        try:
            self._zip = zipfile.ZipFile(file)
        except ERRORS:
            hint = "download or copy the file again"
            findings.fail("not-xml", "the ZIP archive is truncated or damaged", place._replace(line=1), hint=hint)
        entries = [entry for entry in self._zip.infolist() if entry.filename.rpartition("/")[2]]
        self.is_workbook = any(entry.filename in _WORKBOOK_PARTS for entry in entries)
        self.files = entries if self.is_workbook else [entry for entry in entries if _may_hold_data(_parts(entry))]

    def open(self, entry: zipfile.ZipInfo) -> IO[bytes]:
        """One file, decompressed as it is read. It may raise any of `ERRORS`."""
        # Only deflated data is decompressed a little at a time, which the limits rely on.
        if entry.flag_bits & _ENCRYPTED or entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            problem = "is encrypted" if entry.flag_bits & _ENCRYPTED else "is compressed by another method than deflate"
            self._refuse(f"{quote(entry.filename)} in the ZIP archive {problem}", "unpack it first")
        return self._zip.open(entry)

    def folder_paths(self) -> Sequence[PurePosixPath]:
        """Where each file goes in a folder that is one graph, such as `edges.csv` with `nodes.csv`."""
        paths = [_parts(entry) for entry in self.files]
        while paths and all(len(parts) > 1 and parts[0] == paths[0][0] for parts in paths):
            paths = [parts[1:] for parts in paths]
        if ("Project_xml",) in paths:
            self._refuse("this ZIP archive is a Gephi project", "in Gephi, export the graph as GEXF")
        if len(paths) > _MOST_FILES or not any(_FOLDER_PART.fullmatch(parts[0].lower()) for parts in paths):
            listed = shorten(", ".join(quote(entry.filename) for entry in self.files[:20]))
            held = f"several files, {listed}" if paths else "no graph and no table"
            self._refuse(f"the ZIP archive holds {held}", "unpack it, and name the file to read")
        return [PurePosixPath(*parts) for parts in paths]

    def _refuse(self, message: str, hint: str) -> None:
        self._findings.fail("unknown-format", message, self._place, hint=hint)


def _parts(entry: zipfile.ZipInfo) -> tuple[str, ...]:
    """The steps of a file's path. None of them can lead out of a folder, on any system."""
    return tuple(part for part in re.split(r"[/\\:]", entry.filename) if part.strip(". "))


def _may_hold_data(parts: Sequence[str]) -> bool:
    is_hidden = any(part.startswith(".") or part == "__MACOSX" for part in parts)
    return bool(parts) and not is_hidden and not _ABOUT.fullmatch(parts[-1].lower())
