"""Checking, reading and converting one named document. What goes wrong is returned, not raised."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Final, Literal, cast

from temporal_models.api import formats, reading
from temporal_models.cli.hints import error_text
from temporal_models.cli.paths import STREAM, rereadable, rewound, stream_format
from temporal_models.diagnostics.findings import FatalFindingError, Findings
from temporal_models.diagnostics.options import Progress, ReadOptions
from temporal_models.diagnostics.report import InvalidDocumentError, LossError, Report
from temporal_models.diagnostics.text import printable
from temporal_models.io.source import Source

if TYPE_CHECKING:
    from temporal_models.cli.excerpts import Excerpt
    from temporal_models.model.graph import TemporalGraph

Status = Literal["ok", "invalid", "refused", "failed"]
Change = Callable[["TemporalGraph"], "TemporalGraph"]

_NO_GRAPH: Final = {None: "unknown-format", "json": "unknown-format", "csv": "missing-column"}
"""By the format that a document was taken for, the error that says it is not a graph."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadSettings:
    """How to read a document, as the flags say."""

    common: ReadOptions = field(default_factory=ReadOptions)
    format: str | None = None
    options: Mapping[str, object] = field(default_factory=dict)
    """Each format's own options, by the format's name."""
    needs: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Choices that must not be ignored, each with the formats that heed it."""
    graph: str | None = None
    """The id or the index of one graph among several."""
    schema: str | None = None
    """As `--schema` names it. Each process loads the class for itself, since one from a file cannot be pickled."""

    def schema_class(self) -> "type[TemporalGraph] | None":
        if self.schema is None:
            return None
        from temporal_models.api.schemas import load_schema

        return load_schema(self.schema)


@dataclass(frozen=True, slots=True, kw_only=True)
class WriteSettings:
    """How to write a graph, as the flags say."""

    format: str | None = None
    allow_loss: bool = False
    options: object = None
    change: Change | None = None
    """Applied to the graph between reading and writing."""
    make_folders: bool = False


@dataclass(frozen=True, slots=True)
class Outcome:
    """What came of the work on one document."""

    name: str
    report: Report | None = None
    """From reading."""
    excerpts: Mapping[int, "Excerpt"] = field(default_factory=dict)
    """The source text of the report's diagnostics, by their index."""
    changes: Report | None = None
    """From an operator that was applied to the graph."""
    target: str | None = None
    written: Report | None = None
    """From writing."""
    problem: str | None = None
    """Why the work could not be done, where the document's content is not the reason."""

    @property
    def status(self) -> Status:
        if self.problem is not None:
            return "failed"
        if self.report is not None and not self.report.ok:
            return "invalid"
        return "refused" if self.written is not None and not self.written.ok else "ok"

    @property
    def is_no_graph(self) -> bool:
        """Whether the document is something else altogether, as opposed to a faulty graph."""
        if self.report is None:
            return False
        codes = [found.code for found in self.report.errors]
        return codes == [_NO_GRAPH.get(self.report.format)]


def check(name: str, settings: ReadSettings, progress: Progress | None = None) -> Outcome:
    return _read(name, settings, progress, build=False)[0]


def read_all(
    name: str, settings: ReadSettings, progress: Progress | None = None
) -> tuple[Outcome, tuple["TemporalGraph", ...]]:
    """Every graph of a document, or the one that the settings name. There are none unless the outcome is ok."""
    outcome, graphs = _read(name, settings, progress, build=True)
    if not graphs or settings.graph is None:
        return outcome, graphs
    by_name = {str(index): graph for index, graph in enumerate(graphs)} | {graph.id: graph for graph in graphs}
    if settings.graph not in by_name:
        return replace(outcome, problem=printable(f"there is no graph {settings.graph}: {_choices(graphs)}")), ()
    return outcome, (by_name[settings.graph],)


def read(name: str, settings: ReadSettings, progress: Progress | None = None) -> tuple[Outcome, "TemporalGraph | None"]:
    """The one graph of a document. It is `None` unless the outcome is ok."""
    outcome, graphs = read_all(name, settings, progress)
    if len(graphs) > 1:
        return replace(outcome, problem=f"the document has {len(graphs)} graphs: {_choices(graphs)}"), None
    return outcome, graphs[0] if graphs else None


def convert(
    name: str, target: str, settings: ReadSettings, writing: WriteSettings, progress: Progress | None = None
) -> Outcome:
    outcome, graph = read(name, settings, progress)
    return outcome if graph is None else write(graph, target, writing, outcome)


def write(graph: "TemporalGraph", target: str, settings: WriteSettings, so_far: Outcome) -> Outcome:
    """Apply the settings' change to a graph and write it. The result is `so_far`, with how that went."""
    from temporal_models.api.writing import dump

    outcome = replace(so_far, target=target)
    format = settings.format
    if format is None and target == STREAM:
        format = stream_format(so_far.report.format if so_far.report else None)
    try:
        if settings.change is not None:
            graph = settings.change(graph)
            outcome = replace(outcome, changes=graph.report)
        if settings.make_folders:
            Path(target).parent.mkdir(parents=True, exist_ok=True)
        file = sys.stdout.buffer if target == STREAM else target
        report = dump(graph, file, cast("formats.Format | None", format), settings.allow_loss, options=settings.options)
        return replace(outcome, written=report)
    except LossError as error:
        return replace(outcome, written=error.report)
    except BrokenPipeError:
        raise
    except Exception as error:
        return replace(outcome, problem=error_text(error, so_far.name))


def _read(
    name: str, settings: ReadSettings, progress: Progress | None, *, build: bool
) -> tuple[Outcome, tuple["TemporalGraph", ...]]:
    graphs: tuple[TemporalGraph, ...] = ()
    try:
        with rereadable(name, settings.common.limits.size) as source:
            options = _own_options(source, settings)
            arguments: dict[str, Any] = {key: getattr(settings.common, key) for key in ReadOptions.__dataclass_fields__}
            arguments |= {"format": settings.format, "options": options, "progress": progress}
            arguments["schema"] = settings.schema_class()
            if not build:
                report = reading.validate(rewound(source), **arguments)
            else:
                try:
                    graphs = reading.load_all(rewound(source), **arguments)
                    report = graphs[0].report
                except InvalidDocumentError as error:
                    report = error.report
            if not any(found.line for found in report.diagnostics):
                return Outcome(name, report), graphs
            from temporal_models.cli.excerpts import find_excerpts

            return Outcome(name, report, find_excerpts(source, report, settings.common.limits, options)), graphs
    except Exception as error:
        return Outcome(name, problem=_fault_in_schema(error, settings) or error_text(error, name)), ()


def _fault_in_schema(error: Exception, settings: ReadSettings) -> str | None:
    """Say where a user's validator has crashed, if one has, so that the fault is not taken for ours."""
    from traceback import walk_tb

    schema = settings.schema_class()
    for frame, line in reversed(list(walk_tb(error.__traceback__))):
        if schema is not None and frame.f_globals.get("__name__") == schema.__module__:
            return printable(f"the schema raised {type(error).__name__} at {frame.f_code.co_filename}:{line}: {error}")
    return None


def _own_options(source: Path | IO[bytes], settings: ReadSettings) -> object:
    """The options for the format that this source turns out to be in."""
    if not settings.options:
        return None
    findings = Findings(settings.common)
    try:
        with Source(rewound(source), findings) as opened:
            format = formats.choose_reader(opened, settings.format, findings)
            if format == formats.XML:  # a table with no header and no known extension is told by its flags alone
                format = formats.choose_reader(opened, settings.format, findings, settings.options.get("csv"))
    except FatalFindingError:  # reading will find it again, and report it
        return None
    if format == "parquet" and isinstance(source, Path) and (source / "graph.parquet").exists():
        format = "a graph's own tables"
    for choice, heeding in settings.needs.items():
        if format not in heeding:
            raise ValueError(f"{choice} is for {' or '.join(heeding)} input, and this is read as {format}")
    return settings.options.get(format)


def _choices(graphs: tuple["TemporalGraph", ...]) -> str:
    names = (str(index) if graph.id is None else graph.id for index, graph in enumerate(graphs[:20]))
    return printable(f"choose among {', '.join(names)} with --graph")
