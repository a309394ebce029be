"""All-or-nothing writes of a file, of several files and of a folder.

Everything is first written to hidden drafts, which are then renamed into place. Where that takes several renames, a
failure undoes those already made.
"""

import errno
import io
import os
import re
import shutil
import stat
import sys
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path, PurePosixPath
from typing import IO, Final, TypeAlias, cast

TargetLike: TypeAlias = str | os.PathLike[str] | IO[bytes]
Move: TypeAlias = tuple[Path, Path]

_BYTES_IN_MEMORY: Final = 16 * 1024**2
_NAME_IN_A_DRAFT: Final = 50  # characters of up to four bytes each, where a name may have 255 bytes
_TRIES: Final = 5
_SECONDS_TO_WAIT: Final = 5
# What a folder may hold beside a format's files: the drafts of other writes, and what a mounted disk starts with.
_LEFT_ALONE: Final = re.compile(r"\..*\.[0-9a-f]{12}\.(?:part|old)|lost\+found")


@contextmanager
def writing_file(target: TargetLike) -> Iterator[IO[bytes]]:
    """A binary file, of which nothing reaches the target unless the block ends well.

    A path is replaced atomically, and `.gz`, `.bz2` and `.xz` compress. A file object is left open.
    """
    final = _file_to_replace(target)
    if final is None:
        from tempfile import SpooledTemporaryFile

        with SpooledTemporaryFile(_BYTES_IN_MEMORY) as held:
            yield held
            held.seek(0)
            _send(held, target)
        return
    draft = _hidden_beside(final)
    with _removing([draft]), _naming(target, draft):
        with _creating(draft, _status(final)) as file, _compressing(file, target) as stream:
            yield stream
        draft.replace(final)


def write_files(contents: Sequence[tuple[TargetLike, bytes]]) -> None:
    """Write each content to its target, as `writing_file` does, so that all the paths change or none does.

    The first target is the one without which the others cannot be read. It is missing while they are being replaced.
    """
    if len(contents) == 1:  # one rename is enough, so the file is never missing
        with writing_file(contents[0][0]) as file:
            file.write(contents[0][1])
        return
    folder = next(
        (Path(os.path.realpath(each)).parent for each, _ in contents if isinstance(each, str | os.PathLike)), None
    )
    with _locking(folder):
        found = [(target, content, _file_to_replace(target)) for target, content in contents]
        statuses = {final: _status(final) for _, _, final in found if final is not None}
    drafts = {final: _hidden_beside(final) for final in statuses}

    def send() -> None:  # last, because it cannot be undone
        for target, content, final in found:
            if final is None:
                _send(io.BytesIO(content), target)

    with _removing(drafts.values()):
        for target, content, final in found:
            if final is not None:
                with (
                    _naming(target, drafts[final]),
                    _creating(drafts[final], statuses[final]) as file,
                    _compressing(file, target) as stream,
                ):
                    stream.write(content)
        with _locking(folder):
            old = [(final, _hidden_beside(final, "old")) for final in drafts if _status(final)]
            _swap(old, [(draft, final) for final, draft in drafts.items()], then=send)


def write_folder(
    target: TargetLike, files: Mapping[str, bytes], earlier: Callable[[Path], Iterable[str]] = lambda folder: ()
) -> None:
    """Make a folder hold just these files, or leave it as it was. A name may have `/` in it.

    The first file is the one without which the folder cannot be read. It is missing while the others are replaced.
    `earlier` names what an earlier write of the format left in the folder, which is removed; the name of a subfolder
    ends in `/`. Anything else in the folder is a `FileExistsError`.
    """
    if not isinstance(target, str | os.PathLike):
        raise ValueError("this format is a folder of files, so it needs a path")
    folder = Path(target)
    if _status(folder) is None:
        final = folder.resolve()
        draft = _hidden_beside(final)
        with _removing([draft]), _naming(target, draft):
            _fill(draft, files, {})
            draft.rename(final)
        return

    def survey() -> dict[str, os.stat_result]:
        return _replaceable(folder, _with_subfolders([*files, *earlier(folder)]))

    # The folder itself stays, since it may be a mount point or some process's working directory.
    _check_writable(folder)
    with _locking(folder):
        statuses = survey()
    draft = _hidden_beside(folder / "graph")
    with _removing([draft]), _naming(target, draft):
        _fill(draft, files, statuses)
        new = _top_names(files)
        with _locking(folder):
            present = sorted(_top_names(survey()), key=lambda name: name != new[0])
            old = [(folder / name, _hidden_beside(folder / name, "old")) for name in present]
            _swap(old, [(draft / name, folder / name) for name in new])


def _file_to_replace(target: TargetLike) -> Path | None:
    """The file behind any symbolic links, or `None` for a file object, a pipe or a device, which is written to."""
    if not isinstance(target, str | os.PathLike):
        if isinstance(target, io.TextIOBase):
            raise TypeError('the file is open as text: open it with "wb", or pass sys.stdout.buffer for sys.stdout')
        if not hasattr(target, "write"):
            raise TypeError(f"a target is a path or a binary file, not {type(target).__name__}")
        return None
    path = Path(target)
    if (status := _status(path)) is None:
        return path.resolve()
    if stat.S_ISDIR(status.st_mode):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
    _check_writable(path)
    try:
        return path.resolve(strict=True) if stat.S_ISREG(status.st_mode) else None
    except FileNotFoundError:  # /dev/stdout can stand for an open file that has no name
        return None


def _replaceable(folder: Path, ours: Collection[str], below: str = "") -> dict[str, os.stat_result]:
    """The status of all that a folder holds, at any depth. It raises for the first thing that may not be replaced."""
    statuses: dict[str, os.stat_result] = {}
    for path in sorted(folder.joinpath(below).iterdir()):
        if not below and _LEFT_ALONE.fullmatch(path.name):
            continue
        status = path.lstat()
        is_folder = stat.S_ISDIR(status.st_mode)
        name = f"{below}{path.name}{'/' if is_folder else ''}"
        if is_folder:  # before the folder itself, so that a refusal names a file
            statuses |= _replaceable(folder, ours, name)
        if name not in ours or not (is_folder or stat.S_ISREG(status.st_mode)):
            what = f"the link {name!r}" if stat.S_ISLNK(status.st_mode) else repr(name)
            reason = f"the folder holds {what}, which is no part of this format; choose a new or empty folder"
            raise FileExistsError(errno.EEXIST, reason, str(folder))
        _check_writable(path)
        statuses[name] = status
    return statuses


def _with_subfolders(names: Collection[str]) -> set[str]:
    return {*names, *(f"{parent}/" for name in names for parent in PurePosixPath(name).parents[:-1])}


def _top_names(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(name.partition("/")[0] for name in names))


def _status(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except FileNotFoundError:
        return None


def _check_writable(path: Path) -> None:
    """Refuse a read-only file, since renaming another over it would get round its protection."""
    if not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))


def _hidden_beside(path: Path, suffix: str = "part") -> Path:
    if not path.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "No such folder", str(path.parent))
    return path.with_name(f".{path.name[:_NAME_IN_A_DRAFT]}.{os.urandom(6).hex()}.{suffix}")


def _fill(draft: Path, files: Mapping[str, bytes], statuses: Mapping[str, os.stat_result]) -> None:
    """Make a folder of the files. Each file and subfolder gets the permissions of the one that it will replace."""
    draft.mkdir()
    for name in sorted(_with_subfolders(files)):
        if name in files:
            with _creating(draft / name, statuses.get(name)) as file:
                file.write(files[name])
        else:
            (draft / name).mkdir(exist_ok=True)  # two names may be one to the file system
            _copy_permissions(statuses.get(name), draft / name)


@contextmanager
def _creating(path: Path, replaced: os.stat_result | None) -> Iterator[IO[bytes]]:
    """A new file with the permissions of the one that it will replace. It is on the disk when the block ends."""
    with path.open("xb") as file:
        _copy_permissions(replaced, path)
        yield file
        file.flush()
        os.fsync(file.fileno())


def _copy_permissions(old: os.stat_result | None, new: Path) -> None:
    if old is None:
        return
    if hasattr(os, "chown"):
        for user, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):  # few users may give a file away
                os.chown(new, user, group)
    new.chmod(stat.S_IMODE(old.st_mode))


def _send(content: IO[bytes], target: TargetLike) -> None:
    opened = Path(target).open("wb") if isinstance(target, str | os.PathLike) else nullcontext(target)  # noqa: SIM115
    with opened as file, _compressing(file, target) as stream:
        shutil.copyfileobj(content, stream)


def _swap(old: Sequence[Move], new: Sequence[Move], then: Callable[[], None] = lambda: None) -> None:
    """Move the old files aside and the new ones in, call `then`, and remove the old ones. A failure moves all back.

    The first file goes first and comes last, so that even a killed process leaves no readable mix of old and new.
    """
    moves = [*old, *reversed(new)]

    def undo() -> None:
        # Ctrl-C can arrive just after a rename, so only the disk knows which were made.
        for source, destination in reversed(moves):
            if _status(source) is None and _status(destination) is not None:
                destination.rename(source)

    try:
        for source, destination in moves:
            source.rename(destination)
        then()
    except BaseException as error:
        if not _insist(undo):
            error.add_note(f"The old files could not be put back: {', '.join(str(aside) for _, aside in old)}")
        raise
    _insist(lambda: _remove(aside for _, aside in old))


@contextmanager
def _removing(drafts: Collection[Path]) -> Iterator[None]:
    try:
        yield
    finally:
        _insist(lambda: _remove(drafts))


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def _insist(action: Callable[[], None]) -> bool:
    """Try a clean-up a few times, and say whether it succeeded. A Ctrl-C is raised only afterwards."""
    interrupt, is_done = None, False
    for _ in range(_TRIES):
        try:
            action()
            is_done = True
            break
        except OSError:
            continue
        except KeyboardInterrupt as error:
            interrupt = error
    if interrupt is not None:
        raise interrupt
    return is_done


@contextmanager
def _naming(target: TargetLike, draft: Path) -> Iterator[None]:
    """Make an error name the target, since the user has never heard of the draft."""
    try:
        yield
    except OSError as error:
        is_about_draft = error.errno is not None and str(error.filename or draft).startswith(str(draft))
        if is_about_draft and isinstance(target, str | os.PathLike):
            error.filename = os.fspath(target)
            del error.filename2
        raise


@contextmanager
def _locking(folder: Path | None) -> Iterator[None]:
    """Let writes to one folder take turns, where the system has locks. Ours are brief, so a long one is passed over."""
    descriptor = None
    try:
        if sys.platform != "win32" and folder is not None:
            import fcntl

            with suppress(OSError):
                descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
                for _ in range(_SECONDS_TO_WAIT * 100):
                    with suppress(BlockingIOError):
                        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        break
                    time.sleep(0.01)
        yield
    finally:
        if descriptor is not None:
            with suppress(OSError):
                os.close(descriptor)


@contextmanager
def _compressing(file: IO[bytes], target: TargetLike) -> Iterator[IO[bytes]]:
    suffix = Path(target).suffix.lower() if isinstance(target, str | os.PathLike) else ""
    if suffix == ".gz":
        import gzip

        # No name and no clock reading, so that the same graph gives the same bytes.
        with gzip.GzipFile("", "wb", fileobj=file, mtime=0) as stream:
            yield cast("IO[bytes]", stream)
    elif suffix == ".bz2":
        import bz2

        with bz2.BZ2File(file, "wb") as bzip2:
            yield bzip2
    elif suffix == ".xz":
        import lzma

        with lzma.LZMAFile(file, "wb") as xz:
            yield xz
    else:
        yield file
