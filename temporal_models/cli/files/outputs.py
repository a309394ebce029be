"""Where converted files go, and in which format."""

import os
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Final

from temporal_models.api import formats
from temporal_models.cli.files.inputs import STREAM
from temporal_models.io.source import COMPRESSED_SUFFIXES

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
    """In one case, since many file systems do not tell `A.gexf` from `a.gexf`."""
    return Path(os.path.realpath(path).casefold())  # Path.resolve raises for a link that leads to itself
