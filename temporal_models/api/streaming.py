"""`stream`: validated nodes and edges, one at a time."""

from collections.abc import Generator, Iterator
from contextvars import copy_context
from types import TracebackType
from typing import Self, Unpack

from temporal_models.api import formats, xml
from temporal_models.api.reading import Reading
from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.options import Mode, ReadOptions
from temporal_models.diagnostics.report import InvalidDocumentError, Report
from temporal_models.io.source import Source, SourceLike
from temporal_models.model.elements import Edge, Node
from temporal_models.rules.loading import stopping_at_fatal
from temporal_models.rules.passes import Pass
from temporal_models.xml.reading import steps


class Stream(Iterator[Node | Edge]):
    """The nodes and edges of a document. Each edge comes after its nodes.

    After the first error nothing more is handed out: the rest is checked, and `InvalidDocumentError` is raised.
    """

    def __init__(self, source: SourceLike, findings: Findings, format: str | None, options: object) -> None:
        self._findings = findings
        self._context = copy_context()  # so that the caller's own work on recurrences is not held to the limits
        self._elements = _elements(source, findings, format, options)

    @property
    def report(self) -> Report:
        """The findings so far. It is complete once the stream has ended."""
        return self._findings.report()

    def __next__(self) -> Node | Edge:
        return self._context.run(next, self._elements)

    def close(self) -> None:
        """Stop early, and close the file."""
        self._context.run(self._elements.close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, error: object, traceback: TracebackType | None) -> None:
        self.close()


def stream(
    source: SourceLike,
    mode: Mode = "strict",
    *,
    format: str | None = None,
    options: object = None,
    **reading: Unpack[Reading],
) -> Stream:
    """Iterate over the normalized nodes and edges of a source. GEXF and GraphML are never held whole.

    >>> [element.id for element in stream("contacts.gexf")]
    ['a', 'b', 'c', 'd', 'e0', 'e1', 'e2', 'e3']
    """
    findings = Findings(ReadOptions(mode=mode, **reading))
    if findings.options.outside == "extend":
        raise ValueError('outside="extend" would change nodes that were handed out: use load')
    return Stream(source, findings, format, options)


def _elements(
    source: SourceLike, findings: Findings, format: str | None, options: object
) -> Generator[Node | Edge, None, None]:
    with Source(source, findings) as opened, stopping_at_fatal(findings):
        package = formats.choose_reader(opened, format, findings, options)
        if package == formats.XML:
            reading = Pass(findings, "stream")
            for _ in steps(opened, reading, xml.reader_by_root(format)):
                if not findings.error_count:
                    yield from reading.ready
                reading.ready.clear()
            if not findings.error_count:
                yield from reading.ready
        else:
            findings.format = package
            for graph in formats.reader_module(package).read(opened, findings, options):
                if not findings.error_count:
                    yield from graph.nodes.values()
                    yield from graph.edges
    if findings.error_count:
        raise InvalidDocumentError(findings.report())
