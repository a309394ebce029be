"""Where the files of each layout are."""

import re
from pathlib import Path, PurePosixPath
from typing import Final

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.formats.gradoop.records import FILES, Kind
from temporal_models.formats.gradoop.text_values import escape, split, unescape
from temporal_models.io.source import Source

METADATA: Final = "metadata.csv"
CSV: Final = "gradoop-csv"
INDEXED: Final = "gradoop-indexed-csv"
PARQUET: Final = "gradoop-parquet"
PROTOBUF: Final = "gradoop-protobuf"
SUFFIXES: Final = {CSV: ".csv", PROTOBUF: ".proto.parquet", PARQUET: ".parquet", INDEXED: ""}

_LONGEST_NAME: Final = 255
# What Flink and Hadoop name the files in a folder of parts.
_PART: Final = re.compile(r"[1-9][0-9]*|_SUCCESS")
_PARQUET_PART: Final = re.compile(r"part-[mr]-[0-9]+(?:\.[a-z0-9]+)?\.parquet|_SUCCESS|_(?:common_)?metadata")


def layout_of(folder: Path) -> str | None:
    """The Gradoop layout of a folder, or `None`. Edges and vertices alone do not tell: other formats have them."""
    for layout, suffix in SUFFIXES.items():
        heads, vertices, edges = ((folder / (name + suffix)).exists() for name in FILES.values())
        metadata = layout in (CSV, INDEXED) and _is_metadata(folder / METADATA)
        if (heads and vertices and edges and layout != INDEXED) or (metadata and (heads or vertices or edges)):
            return layout
        if heads and (vertices or edges) and layout in (PARQUET, PROTOBUF):
            return layout
    return None


def _is_metadata(path: Path) -> bool:
    if not path.is_file():
        return path.is_dir()
    with path.open("rb") as file:
        start = file.read(64).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n")
    return start[:2] in (b"g;", b"v;", b"e;", b"")


def own_files(folder: Path) -> list[str]:
    """The names that belong to the Gradoop graph in a folder, if it holds one. A folder's name ends in `/`."""
    layout = layout_of(folder)
    in_csv = layout in (CSV, INDEXED)
    if layout is None or (in_csv and not _is_metadata(folder / METADATA)):
        return []
    tables = _indexed_tables(folder) if layout == INDEXED else [name + SUFFIXES[layout] for name in FILES.values()]
    names = ["_SUCCESS"]
    for table in [METADATA, *tables] if in_csv else tables:
        names += [table, f"{table}/"] if in_csv else [f"{table}/"]
        if (folder / table).is_dir():
            is_part = (_PART if in_csv else _PARQUET_PART).fullmatch
            names += [f"{table}/{entry.name}" for entry in (folder / table).iterdir() if is_part(entry.name)]
    checksums = [str(path.with_name(f".{path.name}.crc")) for path in map(PurePosixPath, names)]
    return names + checksums


def _indexed_tables(folder: Path) -> list[str]:
    """The file of each label that the metadata lists."""
    path = folder / METADATA
    files = [each for each in path.iterdir() if _PART.fullmatch(each.name)] if path.is_dir() else [path]
    lines = [split(line, ";") for file in files for line in file.read_bytes().decode(errors="replace").split("\n")]
    return [indexed_table(kind, unescape(line[1])) for kind in FILES for line in lines if line[0] == kind and line[1:]]


def indexed_table(kind: Kind, label: str) -> str:
    return f"{FILES[kind]}/{label_folder(label)}/data.csv"


def label_folder(label: str) -> str | None:
    """The folder in which Gradoop looks for a label, or `None` if no folder can have that name."""
    name = re.sub(r'[<>:"/\\|?*]', "_", "\r".join(map(escape, label.split("\r")))).lower() or "_"
    return name if name.strip(".") and "\0" not in name and len(name.encode()) <= _LONGEST_NAME else None


def files_of(folder: Path, layout: str, kind: Kind, findings: Findings) -> list[Path]:
    """The files that hold the graph heads, the vertices or the edges."""
    path = folder / (FILES[kind] + SUFFIXES[layout])
    if layout != INDEXED:
        return parts(folder, path, findings)
    labels = sorted(entry for entry in path.iterdir() if entry.is_dir()) if path.is_dir() else []
    return [part for label in labels for part in parts(folder, label / "data.csv", findings)]


def parts(folder: Path, path: Path, findings: Findings) -> list[Path]:
    """A file, or the part files of a folder in its place, less the markers and checksums that Hadoop adds."""
    if path.is_file():
        return [path]
    if not path.is_dir():
        name = path.relative_to(folder).as_posix()
        findings.fail("unreadable-part", f"the Gradoop folder has no {name}", Place(file=name))
    found = sorted(path.iterdir(), key=lambda entry: (len(entry.name), entry.name))
    return [part for entry in found if entry.name[0] not in "_." for part in parts(folder, entry, findings)]


def content(folder: Path, path: Path, findings: Findings) -> tuple[str, bytes]:
    """The name of a file within the folder, and its bytes."""
    name = path.relative_to(folder).as_posix()
    with Source(path, findings, label=name) as source:
        return name, source.read()
