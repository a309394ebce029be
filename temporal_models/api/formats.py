"""Which formats there are, and which one a source or a target is in.

A format is imported only when it is used. Its `reader` module has `recognises(source)` and
`read(source, findings, options)`, and its `writer` module has `write(graph, target, findings, format, options)`.
"""

import os
from importlib import import_module
from types import ModuleType
from typing import Final, Literal, cast, get_args

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote
from temporal_models.formats.gexf.names import VERSIONS
from temporal_models.io.source import Source, format_suffix
from temporal_models.io.target import TargetLike

XML: Final = "xml"

# fmt: off
Format = Literal[
    "gexf", "gexf-1.3", "gexf-1.2", "graphml", "json", "csv", "parquet",
    "gradoop", "gradoop-csv", "gradoop-indexed-csv", "gradoop-parquet", "gradoop-protobuf", "networkdynamic",
]
# fmt: on
"""The name of a format. What comes before a hyphen is the package that reads and writes it."""

_WRITTEN_VERSIONS: Final = (f"gexf-{number}" for number, rules in VERSIONS.items() if rules.written_like)
FORMATS: Final = cast(tuple[Format, ...], tuple(dict.fromkeys((*get_args(Format), *_WRITTEN_VERSIONS))))
"""The names that a `format` argument takes. They include each version of GEXF that can be written."""
_BY_SUFFIX: Final = {
    ".gexf": "gexf",
    ".graphml": "graphml",
    ".json": "json",
    ".csv": "csv",
    ".tsv": "csv",
    ".parquet": "parquet",
}
_ASKED_ABOUT_FILES: Final = ("json", "parquet", "networkdynamic", "csv")
_ASKED_ABOUT_FOLDERS: Final = ("gradoop", "parquet", "networkdynamic", "csv")


def reader_module(package: str) -> ModuleType:
    return import_module(f"temporal_models.formats.{package}.reader")


def writer_module(format: str) -> ModuleType:
    return import_module(f"temporal_models.formats.{_package(format)}.writer")


def choose_reader(source: Source, format: str | None, findings: Findings, options: object = None) -> str:
    """The package that reads a source, or `XML`, whose root element decides. Content counts for more than a name."""
    package = recognise(source, options) if format is None else _package(format)
    if source.is_folder and package not in _ASKED_ABOUT_FOLDERS:
        findings.fail(
            "unknown-format",
            "the folder holds no Gradoop, networkDynamic, CSV or Parquet graph",
            hint="name a file in the folder",
        )
    return XML if package in (None, "gexf", "graphml") else package


def recognise(source: Source, options: object = None) -> str | None:
    """The package of the non-XML format that a source is in, if any."""
    if not source.is_folder and source.head().lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n")[:1] in (b"<", b""):
        return None
    asked = _ASKED_ABOUT_FOLDERS if source.is_folder else _ASKED_ABOUT_FILES
    found = next((package for package in asked if reader_module(package).recognises(source)), None)
    if options is not None and found in (None, "networkdynamic"):
        from temporal_models.tables.edge_list.options import TableOptions

        if isinstance(options, TableOptions):  # they may name columns that no header would be recognised by
            return "csv"
    return found


def choose_format(target: TargetLike, format: str | None) -> str:
    """The format to write: the one asked for, else the one that the extension stands for."""
    if format is not None:
        _package(format)
        return format
    name = target if isinstance(target, str | os.PathLike) else getattr(target, "name", None)
    suffix = format_suffix(os.fspath(name)) if isinstance(name, str | os.PathLike) else ""
    if suffix not in _BY_SUFFIX:
        raise ValueError(f"the name does not say which format to write: choose one of {', '.join(FORMATS)}")
    return _BY_SUFFIX[suffix]


def _package(format: str) -> str:
    if format not in FORMATS:
        raise ValueError(f"there is no format {quote(format)}: choose one of {', '.join(FORMATS)}")
    return format.partition("-")[0]
