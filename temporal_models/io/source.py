"""A path, bytes or a binary file, as decompressed bytes that can be read more than once."""

import io
import os
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path, PurePosixPath
from types import TracebackType
from typing import IO, TYPE_CHECKING, Any, Final, Self, TypeAlias

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote

if TYPE_CHECKING:
    from zipfile import ZipInfo

    from temporal_models.io.archives import Archive

SourceLike: TypeAlias = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]

COMPRESSED_SUFFIXES: Final = (".gz", ".bz2", ".xz")
_ZIP_MAGICS: Final = (b"PK\x03\x04", b"PK\x05\x06")
_XLS_MAGIC: Final = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_CHUNK: Final = 1 << 16
_HEAD: Final = 1 << 14
_KEPT_IN_MEMORY: Final = 1 << 24


class Source:
    """A path, bytes or a file, opened in a `with` block. A file is read from where it stands, and left open."""

    def __init__(self, given: SourceLike, findings: Findings, *, label: str | None = None) -> None:
        """`label` names the file in findings, where it is one of several."""
        self.path: Path | None = None
        self._findings = findings
        self._place = Place(file=label)
        self._resources = ExitStack()
        self._file: IO[bytes] | None = None
        self._head: bytes | None = None
        self._start = 0
        self._is_pipe = False
        self._archive: Archive | None = None
        self._entry: ZipInfo | None = None
        name: Any = getattr(given, "name", None)
        if isinstance(given, bytes | bytearray | memoryview):
            self._file = io.BytesIO(given)
        elif isinstance(given, str | os.PathLike):
            if isinstance(given, str) and given.lstrip().startswith("<") and ">" in given:
                raise TypeError("a str is taken as a path: pass the document itself as bytes, with text.encode()")
            name = self.path = Path(given)
            if not self.path.is_dir():
                self._use(self._resources.enter_context(self.path.open("rb")))
        elif not hasattr(given, "read"):
            raise TypeError(f"a source is a path, bytes or a binary file, not {type(given).__name__}")
        elif isinstance(given.read(0), str):
            raise TypeError('the file is open as text: open it with "rb", since a document declares its own encoding')
        else:
            self._use(given)
        self._key = self.path or object()
        self.suffix = format_suffix(name) if isinstance(name, str | Path) else ""
        """In lower case and less any compression, such as ".csv" for `Edges.CSV.gz`, or for an opened ZIP of it."""

    def _use(self, file: IO[bytes]) -> None:
        self._file = file
        self._is_pipe = not getattr(file, "seekable", bool)()
        self._start = 0 if self._is_pipe else file.tell()

    def _spool(self, pipe: IO[bytes]) -> IO[bytes]:
        """Copy a pipe, since it can be read only once and some documents need a second reading."""
        from tempfile import SpooledTemporaryFile

        copy = self._resources.enter_context(SpooledTemporaryFile(_KEPT_IN_MEMORY))  # noqa: SIM115
        while chunk := pipe.read(_CHUNK):
            if copy.tell() + len(chunk) > self._findings.options.limits.size:
                self._findings.exceed("size", "the size", self._place)
            copy.write(chunk)
            self._findings.tick()
        return copy

    @property
    def is_folder(self) -> bool:
        """Whether it is a folder, or a ZIP archive of one. Then `path` leads to the files."""
        self._open_archive()
        return self._file is None

    @property
    def is_workbook(self) -> bool:
        """Whether it is a spreadsheet's own file, such as xlsx, xls or ods."""
        return self.head().startswith(_XLS_MAGIC) or (self._archive is not None and self._archive.is_workbook)

    def unpacked_size(self) -> int:
        """The size of a workbook's parts together. Each is decompressed, within the limits, since sizes can lie."""
        if self._archive is None:
            return sum(map(len, self.chunks(quietly=True)))
        done = 0
        for entry in self._archive.files:
            done += sum(map(len, self._chunks(_CHUNK, quietly=True, entry=entry, done=done)))
        return done

    def head(self) -> bytes:
        """The first few thousand bytes, to tell formats apart."""
        if self._head is None:
            self._head = next(self._chunks(_HEAD, quietly=True), b"")
        return self._head

    def chunks(self, *, quietly: bool = False) -> Iterator[bytes]:
        """All the bytes from the start, within the size limit. Only one such iterator is in use at a time."""
        return self._chunks(_CHUNK, quietly=quietly)

    def read(self) -> bytes:
        return b"".join(self.chunks())

    def _open_archive(self) -> None:
        """Let a ZIP archive stand for the one file or folder in it. It can fail, so the constructor leaves it."""
        if self._file is None or self._archive is not None:
            return
        if self._is_pipe:
            self._file, self._is_pipe = self._spool(self._file), False
        self._file.seek(self._start)
        if self._file.read(4) not in _ZIP_MAGICS:
            return
        from temporal_models.io.archives import Archive

        archive = self._archive = Archive(self._file, self._findings, self._place)
        if len(archive.files) == 1 and not archive.is_workbook:
            self._entry = archive.files[0]
            self.suffix = format_suffix(self._entry.filename)
            if not self._is_unpacked and (self.head().startswith(_ZIP_MAGICS) or _is_compressed(self.head())):
                self._open_packed_file(archive)
        elif not archive.is_workbook:
            self.path, self._file = self._unpack(archive, archive.folder_paths()), None

    def _open_packed_file(self, archive: "Archive") -> None:
        """Stand for a workbook or a compressed file that is in an archive, since its reader needs to seek."""
        self.path = self._key = self._unpack(archive, [PurePosixPath("file")]) / "file"
        self._archive = self._entry = self._head = None
        self._use(self._resources.enter_context(self.path.open("rb")))
        self._open_archive()

    @property
    def _is_unpacked(self) -> bool:
        """Whether the file came out of an archive, which has counted its bytes."""
        return self.path is not None and any(map(self.path.is_relative_to, self._findings.unpacked))

    def _unpack(self, archive: "Archive", paths: Sequence[PurePosixPath]) -> Path:
        from tempfile import TemporaryDirectory

        folder, done = Path(self._resources.enter_context(TemporaryDirectory())), 0
        for entry, path in zip(archive.files, paths, strict=True):
            try:
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                with (folder / path).open("xb") as copy:
                    done += sum(map(copy.write, self._chunks(_CHUNK, quietly=False, entry=entry, done=done)))
            except (OSError, RecursionError) as error:  # such as two files of one name, or a path that is too deep
                message = f"{quote(path)} cannot be unpacked: {getattr(error, 'strerror', 'it is nested too deeply')}"
                self._findings.fail("unknown-format", message, self._place, hint="unpack the ZIP archive first")
        self._findings.unpacked.append(folder)
        return folder

    def _chunks(self, size: int, *, quietly: bool, entry: "ZipInfo | None" = None, done: int = 0) -> Iterator[bytes]:
        """`entry` is a file of the archive, and `done` is what its other files have already used of the limits."""
        self._open_archive()
        file, entry = self._file, entry or self._entry
        if file is None:
            return
        file.seek(0, io.SEEK_END)
        total = file.tell() - self._start
        file.seek(self._start)
        magic = file.read(10)
        file.seek(self._start)
        compression, stream, errors = _decompressor(magic, file)
        if self._archive is not None and entry is not None:
            from temporal_models.io.archives import ERRORS

            compression, stream, errors = "ZIP", None, ERRORS
        is_counted = self._is_unpacked
        while True:
            try:
                if stream is None and self._archive is not None and entry is not None:
                    stream = self._archive.open(entry)
                chunk = stream.read(size)
            except MemoryError:  # the header of an xz file can ask for a dictionary of 4 GiB
                message = f"the {compression or 'file'} data needs more memory to be read than there is"
                self._findings.fail("limit-exceeded", message, self._place, hint="decompress the file first")
            except errors as error:
                reason = "truncated" if isinstance(error, EOFError) else f"damaged ({error})"
                self._findings.fail("not-xml", f"the {compression} data is {reason}", self._place)
            if not chunk:
                return
            done += len(chunk)
            use = (0, 0, max(done - total, 0)) if is_counted else (file.tell() - self._start, total, done)
            self._findings.count_bytes(self._key, *use, self._place, quietly=quietly)
            yield chunk

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, error: object, traceback: TracebackType | None) -> None:
        self._resources.close()


def format_suffix(path: str | Path) -> str:
    """The extension that names the format, in lower case: ".gexf" for `a.GEXF.gz`."""
    name = Path(Path(path).name.lower())
    return (Path(name.stem) if name.suffix in COMPRESSED_SUFFIXES else name).suffix


def _is_compressed(head: bytes) -> bool:
    return _decompressor(head[:10], io.BytesIO())[0] is not None


def _decompressor(magic: bytes, file: IO[bytes]) -> tuple[str | None, Any, tuple[type[Exception], ...]]:
    """The compression that the first bytes show, the decompressed file, and the errors that it may raise."""
    if magic.startswith(b"\x1f\x8b"):
        import gzip

        return "gzip", gzip.GzipFile(fileobj=file, mode="rb"), (EOFError, gzip.BadGzipFile, zlib.error)
    if magic.startswith(b"BZh") and magic[4:] in (b"1AY&SY", b"\x17rE8P\x90"):
        import bz2

        return "bzip2", bz2.BZ2File(file), (EOFError, OSError)
    if magic.startswith(b"\xfd7zXZ\x00"):
        import lzma

        return "xz", lzma.LZMAFile(file), (EOFError, lzma.LZMAError)
    return None, file, ()
