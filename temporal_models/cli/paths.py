"""From the names that a user gives to the documents that are read, and to the places of their outputs."""

import io
import os
import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Final

from temporal_models.api import formats
from temporal_models.diagnostics.findings import FatalFindingError, Findings
from temporal_models.io.source import COMPRESSED_SUFFIXES, Source, format_suffix

STREAM: Final = "-"
"""The name of standard input, or of standard output."""

_WHOLE_GRAPHS: Final = (".gexf", ".graphml")
_SUFFIXES: Final = (*_WHOLE_GRAPHS, ".xml", ".json", ".csv", ".tsv", ".parquet")
_ALWAYS_FOLDERS: Final = ("gradoop",)
_CHUNK: Final = 1 << 16
_KEPT_IN_MEMORY: Final = 1 << 24


@dataclass(slots=True)
class Inputs:
    """The documents that the names on a command line lead to."""

    found: dict[str, Path] = field(default_factory=dict)
    """The name of each document, with its path below the folder that it was found in."""
    problems: dict[str, Exception] = field(default_factory=dict)
    """Why some names cannot be worked on, such as a folder that cannot be listed or holds no graph."""
    skipped: int = 0
    """Files in folders whose extension is no graph's."""
    doubtful: set[str] = field(default_factory=set)
    """Tables, XML and JSON that were found among GEXF or GraphML files, and so may be an index or the like."""
    searched: bool = False
    """Whether a folder was searched, as opposed to being one graph."""


def find_inputs(names: Sequence[str], format: str | None = None) -> Inputs:
    """Search folders for graph files. A folder that is one graph, as Gradoop's is, counts as one document."""
    inputs = Inputs()
    for name in names:
        if name == STREAM or not os.path.isdir(name):  # noqa: PTH112 - Path's own raises for a name that is too long
            inputs.found[name] = Path(Path(name).name)
            continue
        top = Path(name)
        found = list(_search(top, inputs))
        if format and format.startswith(_ALWAYS_FOLDERS) and not any(path.is_dir() for path in found):
            found = [top]  # so that its reader can say what it lacks
        others = {str(path) for path in found if format_suffix(path) not in _WHOLE_GRAPHS}
        if len(others) < len(found):
            inputs.doubtful |= others - set(names)
        inputs.searched |= found != [top]
        inputs.found |= {
            str(path): Path(top.resolve().name) if path == top else path.relative_to(top) for path in found
        }
        if not found:
            problem = ValueError(f"the folder is no graph, and has no file that ends in {', '.join(_SUFFIXES)}")
            inputs.problems.setdefault(str(top), problem)
    return inputs


def _search(top: Path, inputs: Inputs) -> Iterator[Path]:
    for folder, subfolders, names in os.walk(
        top, onerror=lambda error: inputs.problems.update({error.filename: error})
    ):
        files = sorted(Path(folder, name) for name in names if not name.startswith("."))
        if _is_one_graph(Path(folder)):
            yield Path(folder)
            files = [file for file in files if format_suffix(file) in _WHOLE_GRAPHS]
            subfolders[:] = [name for name in subfolders if not _is_part(name)]
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        graphs = [file for file in files if format_suffix(file) in _SUFFIXES and not file.is_fifo()]
        inputs.skipped += len(files) - len(graphs)
        yield from graphs


def _is_part(subfolder: str) -> bool:
    """Gradoop keeps part files in folders such as `edges.csv`, `vertices` and `graphs.parquet`."""
    return subfolder in ("graphs", "vertices", "edges") or format_suffix(subfolder) in (".csv", ".parquet")


def _is_one_graph(folder: Path) -> bool:
    try:
        with Source(folder, Findings()) as source:
            return formats.recognise(source) is not None
    except (OSError, FatalFindingError):
        return False


@contextmanager
def rereadable(name: str, size_limit: int) -> Iterator[Path | IO[bytes]]:
    """A source that can be read again for its excerpts. A pipe is copied, up to just past the limit."""
    path = Path(name)
    if name != STREAM and (path.is_file() or path.is_dir()):
        yield path
        return
    from tempfile import SpooledTemporaryFile

    with ExitStack() as resources:
        pipe = _standard_input() if name == STREAM else resources.enter_context(path.open("rb"))
        copy = resources.enter_context(SpooledTemporaryFile(_KEPT_IN_MEMORY))
        while copy.tell() <= size_limit and (chunk := pipe.read(_CHUNK)):
            copy.write(chunk)
        yield copy


def rewound(source: Path | IO[bytes]) -> Path | IO[bytes]:
    if not isinstance(source, Path):
        source.seek(0)
    return source


def _standard_input() -> IO[bytes]:
    return io.BytesIO() if sys.stdin is None else sys.stdin.buffer


_ONE_FILE: Final = ("gexf", "graphml", "json", "csv")


def target_format(target: str, format: str | None) -> str | None:
    """The format asked for, else the extension's. Standard output has none, and takes its source's later."""
    if target == STREAM and format is None:
        return None
    try:
        return formats.choose_format(target, format)
    except ValueError as error:
        raise ValueError(f"{target}: {error}, with --to") from None


def stream_format(source_format: str | None) -> str:
    """For standard output: the source's own format if it is one file that we write, else JSON."""
    family = (source_format or "").partition("-")[0]
    if family not in _ONE_FILE:
        return "json"
    return source_format if source_format in formats.FORMATS else family


def is_one_file(format: str) -> bool:
    return format.partition("-")[0] in _ONE_FILE


def suffix_of(format: str) -> str:
    return f".{format.partition('-')[0]}" if is_one_file(format) or format == "parquet" else ""


def plan_targets(found: Mapping[str, Path], folder: Path, format: str) -> dict[str, Path | ValueError]:
    """Each document's place in a folder, or why it has none: no output replaces another, or another's input."""
    suffix = suffix_of(format)
    targets = {name: folder / below.parent / f"{_stem(name, below)}{suffix}" for name, below in found.items()}
    shared = Counter(map(_key, targets.values()))
    for name, below in found.items():
        if shared[_key(targets[name])] > 1 and name != STREAM:  # a.gexf and a.graphml keep their extensions
            targets[name] = folder / below.parent / f"{below.name}{suffix}"
    keys = {name: _key(target) for name, target in targets.items()}
    wanted = Counter(keys.values())
    sources = {_key(Path(name)): name for name in found}
    holders = {parent for key in (*keys.values(), *sources) for parent in key.parents}
    plan: dict[str, Path | ValueError] = {}
    for name, key in keys.items():
        if wanted[key] > 1:
            clash = f"{wanted[key]} inputs would be written to {targets[name]}"
        elif sources.get(key, name) != name or key in holders:
            clash = f"its output {targets[name]} would replace another input or output"
        else:
            plan[name] = targets[name]
            continue
        plan[name] = ValueError(f"not converted, because {clash}; convert it on its own")
    return plan


def _stem(name: str, below: Path) -> str:
    if name == STREAM:
        return "stdin"
    if os.path.isdir(name) and below.suffix != ".parquet":  # noqa: PTH112 - Path's own raises for a long name
        return below.name
    return (Path(below.stem) if below.suffix.lower() in COMPRESSED_SUFFIXES else below).stem


def _key(path: Path) -> Path:
    """A path to compare with others: resolved, and in one case, since many file systems ignore case."""
    return Path(os.path.realpath(path).casefold())  # Path.resolve raises for a link that leads to itself
