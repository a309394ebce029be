"""`validate`, `load` and `load_all`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, TypedDict, Unpack

from temporal_models.api import formats, xml
from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.limits import Limits
from temporal_models.diagnostics.options import Discrete, Mode, Outside, Override, Progress, ReadOptions
from temporal_models.diagnostics.report import Report
from temporal_models.io.source import Source, SourceLike
from temporal_models.rules.loading import choose_graph, collector_paused, loaded_all, stopping_at_fatal
from temporal_models.xml.reading import read

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph


class Reading(TypedDict, total=False):
    """The keyword arguments that every way of reading takes."""

    outside: Outside
    """What lenient reading does with time outside the allowed time: "clip" (the default), "extend" or "keep"."""
    discrete: Discrete
    """Whether step *n* of discrete time is `[n,n+1)` ("interval", the default) or the point *n* ("instant")."""
    severity: Mapping[str, Override]
    """Makes single codes an "error", a "warning" (with its repair) or something to "ignore"."""
    limits: Limits
    progress: Progress | None


def validate(
    source: SourceLike,
    mode: Mode = "strict",
    *,
    format: str | None = None,
    options: object = None,
    **reading: Unpack[Reading],
) -> Report:
    """Check a path, bytes or binary file in any format. Bad content never raises; an unreadable path does.

    `options` are a format's own, such as `TableOptions`.
    """
    findings = Findings(ReadOptions(mode=mode, **reading))
    with Source(source, findings) as opened, collector_paused(), stopping_at_fatal(findings):
        _read(opened, findings, format, options, build=False)
    return findings.report()


def load_all(
    source: SourceLike,
    mode: Mode = "strict",
    *,
    format: str | None = None,
    options: object = None,
    **reading: Unpack[Reading],
) -> tuple["TemporalGraph", ...]:
    """Every top-level graph of a source, or `InvalidDocumentError`. Only GraphML can have more than one."""
    findings = Findings(ReadOptions(mode=mode, **reading))
    with Source(source, findings) as opened:
        return loaded_all(findings, lambda: _read(opened, findings, format, options, build=True))


def load(
    source: SourceLike,
    mode: Mode = "strict",
    *,
    graph: str | int | None = None,
    format: str | None = None,
    options: object = None,
    **reading: Unpack[Reading],
) -> "TemporalGraph":
    """The graph of a source, or `InvalidDocumentError`. Among several, `graph` chooses by id or by index.

    >>> graph = load("contacts.gexf")
    >>> print(graph.nodes["d"].lifetime)
    {[2024-03-12,2024-03-27)}
    """
    return choose_graph(load_all(source, mode, format=format, options=options, **reading), graph)


def _read(
    source: Source, findings: Findings, format: str | None, options: object, *, build: bool
) -> Sequence["TemporalGraph"]:
    package = formats.choose_reader(source, format, findings, options)
    if package == formats.XML:
        return read(source, findings, xml.reader_by_root(format), build=build)
    findings.format = package
    graphs: Sequence[TemporalGraph] = formats.reader_module(package).read(source, findings, options)
    return graphs
