"""`validate`, `load`, `load_all` and `stream`."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextvars import copy_context
from functools import partial
from inspect import Parameter, signature
from typing import TYPE_CHECKING, Any, Generic, Self, TypedDict, Unpack, overload

from typing_extensions import TypeVar

from temporal_models.api import formats
from temporal_models.api.formats import Format
from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.limits import Limits
from temporal_models.diagnostics.options import Discrete, Mode, Outside, Override, Progress, ReadOptions
from temporal_models.diagnostics.report import InvalidDocumentError, Report
from temporal_models.diagnostics.text import quote
from temporal_models.io.source import Source, SourceLike
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Edge, Node
from temporal_models.rules.loading import choose_graph, collector_paused, loaded_all, stopping_at_fatal
from temporal_models.rules.passes import DateSpelling, Pass
from temporal_models.xml.reading import read, stream_xml

if TYPE_CHECKING:
    from temporal_models.model.graph import E_co, G, N_co, TemporalGraph
    from temporal_models.tables.edge_list.options import TableOptions

F = TypeVar("F", bound=Callable[..., Any])
T_co = TypeVar("T_co", bound=Node | Edge, default=Node | Edge, covariant=True)


class Reading(TypedDict, total=False):
    """The keyword arguments that every way of reading takes. `validate` explains them."""

    outside: Outside
    discrete: Discrete
    severity: Mapping[str, Override]
    limits: Limits
    progress: Progress | None


class _ReadingSource(Reading, total=False):
    format: Format | None
    options: object


def spelt_out(function: F) -> F:
    """Make `help` show each argument of `Reading`, with its default, in the place of `**reading`."""
    given, defaults = signature(function), ReadOptions()
    own = [each for each in given.parameters.values() if each.kind is not Parameter.VAR_KEYWORD]
    shared = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=getattr(defaults, name), annotation=kind.__forward_arg__)
        for name, kind in Reading.__annotations__.items()
    ]
    function.__signature__ = given.replace(parameters=[*own, *shared])  # type: ignore[attr-defined]
    return function


def read_options(mode: Mode, schema: type[TemporalGraph] | None, reading: Reading) -> ReadOptions:
    """The checked options of one reading."""
    if schema is not None:
        from temporal_models.rules.schema import check_schema  # validating without one does not pay for this import

        check_schema(schema)
    return ReadOptions(mode=mode, schema=schema, **reading)


@spelt_out
def validate(
    source: SourceLike,
    mode: Mode = "strict",
    *,
    schema: type[TemporalGraph] | None = None,
    format: Format | None = None,
    options: object = None,
    **reading: Unpack[Reading],
) -> Report:
    """Check a document in any format, and report all its faults. Bad content never raises; an unreadable path does.

    `source` is a path, bytes or a binary file. `mode` says what is an error: in "strict" a broken rule, in "pedantic"
    also a known writer's dialect, and in "lenient" only what cannot be repaired. `schema` is a subclass of
    `TemporalGraph` that the graph must fit as well. `format` is needed only where the content does not tell, and
    `options` are a format's own, such as `TableOptions`.

    `outside` is the repair for an element that outlives what it depends on: "clip" the element, "extend" the other, or
    "keep" both. `discrete` reads a whole-number time *n* as the "interval" `[n,n+1)` or as the "instant" *n*, and a
    date likewise. `severity` maps single codes to "error", "warning" (with its repair) or "ignore". `limits` bounds the
    work. `progress` is called now and then with the bytes read so far and the total, if that is known.
    """
    findings = Findings(read_options(mode, schema, reading))
    with Source(source, findings) as opened, collector_paused(), stopping_at_fatal(findings):
        _read(opened, findings, format, options, build=False)
    return findings.report()


@overload
def load_all(
    source: SourceLike, mode: Mode = ..., *, schema: None = ..., **reading: Unpack[_ReadingSource]
) -> tuple[TemporalGraph, ...]: ...
@overload
def load_all(
    source: SourceLike, mode: Mode = ..., *, schema: type[G], **reading: Unpack[_ReadingSource]
) -> tuple[G, ...]: ...
@spelt_out
def load_all(
    source: SourceLike,
    mode: Mode = "strict",
    *,
    schema: type[TemporalGraph] | None = None,
    format: Format | None = None,
    options: object = None,
    **reading: Unpack[Reading],
) -> tuple[TemporalGraph, ...]:
    """Every top-level graph of `source`, or `InvalidDocumentError`. Only GraphML can have more than one.

    With a `schema`, each graph is of that class. See `validate` for `mode`, `format`, `options`, `outside`, `discrete`,
    `severity`, `limits` and `progress`.
    """
    findings = Findings(read_options(mode, schema, reading))
    with Source(source, findings) as opened:
        return loaded_all(findings, lambda: _read(opened, findings, format, options, build=True))


@overload
def load(
    source: SourceLike,
    mode: Mode = ...,
    *,
    schema: None = ...,
    graph: str | int | None = ...,
    **reading: Unpack[_ReadingSource],
) -> TemporalGraph: ...
@overload
def load(
    source: SourceLike,
    mode: Mode = ...,
    *,
    schema: type[G],
    graph: str | int | None = ...,
    **reading: Unpack[_ReadingSource],
) -> G: ...
@spelt_out
def load(
    source: SourceLike,
    mode: Mode = "strict",
    *,
    schema: type[TemporalGraph] | None = None,
    graph: str | int | None = None,
    format: Format | None = None,
    options: object = None,
    **reading: Unpack[Reading],
) -> TemporalGraph:
    """Read the graph in `source`, which is a path, bytes or a binary file, or raise `InvalidDocumentError`.

    Among several graphs, `graph` chooses one by id or by index. With a `schema`, the graph is of that class. See
    `validate` for `mode`, `format`, `options`, `outside`, `discrete`, `severity`, `limits` and `progress`.

    >>> graph = load("contacts.gexf")
    >>> print(graph.nodes["d"].lifetime)
    {[2024-03-12,2024-03-27)}
    """
    return choose_graph(load_all(source, mode, schema=schema, format=format, options=options, **reading), graph)


def _read(
    source: Source, findings: Findings, format: str | None, options: object, *, build: bool
) -> Sequence[TemporalGraph]:
    return _read_as(formats.choose_reader(source, format, findings, options), source, findings, format, options, build)


def _read_as(
    package: str, source: Source, findings: Findings, format: str | None, options: object, build: bool
) -> Sequence[TemporalGraph]:
    def graphs(spelling: DateSpelling | None, own_options: object, build: bool) -> Sequence[TemporalGraph]:
        if package == formats.XML:
            return read(source, findings, partial(_xml_reader, format, spelling), build=build)
        findings.format = package
        found: Sequence[TemporalGraph] = formats.reader_module(package).read(source, findings, own_options)
        return found

    if (chosen := _graph_options(package, options)) is None:
        return graphs(None, options, build)
    from temporal_models.tables.edge_list.graphs import date_spelling, read_with_options

    return read_with_options(partial(graphs, date_spelling(chosen, findings), None, True), chosen, findings)


def _graph_options(package: str, options: object) -> TableOptions | None:
    """The options, if they are a table's and ask to change a source that is a graph already."""
    if options is None or package not in (formats.XML, "json"):
        return None
    from temporal_models.tables.edge_list.options import TableOptions, changes_graphs

    return options if isinstance(options, TableOptions) and changes_graphs(options) else None


def _xml_reader(
    format: str | None,
    spelling: DateSpelling | None,
    reading: Pass,
    namespace: str,
    root: str,
    attributes: dict[str, str],
    where: Place,
) -> Any:
    """The reader of GEXF or GraphML, whichever the root element says."""
    if root not in ("gexf", "graphml"):
        reading.findings.fail("unknown-format", f"the root element is {quote(root)}", where)
    if format is not None and not format.startswith(root):
        reading.findings.fail("unknown-format", f"the root element is {quote(root)}, not that of {format}", where)
    reading.date_spelling = spelling
    return formats.reader_module(root).DocumentReader(reading, namespace, attributes, where)


class Stream(Iterator[T_co], Generic[T_co]):
    """The nodes and edges of a document. Each edge comes after its nodes.

    After the first error nothing more is handed out: the rest is checked, and `InvalidDocumentError` is raised.
    """

    def __init__(self, source: SourceLike, findings: Findings, format: str | None, options: object) -> None:
        """Call `stream` to get one. It passes on its `source`, `format` and `options`, and new `findings`."""
        self._findings = findings
        self._context = copy_context()  # so that the caller's own work on recurrences is not held to the limits
        self._declared: list[Callable[[], Sequence[Attribute]]] = []
        self._elements = _elements(source, findings, format, options, self._declared)
        self._first: list[Any] | None = None

    @property
    def report(self) -> Report:
        """The findings so far. It is complete once the stream has ended."""
        return self._findings.report()

    @property
    def declarations(self) -> tuple[Attribute, ...]:
        """The attributes that have been declared so far. Asking first reads up to the first element, and keeps it."""
        if self._first is None:
            self._first = [each for each in [next(self, None)] if each is not None]
        declared = tuple(self._declared[-1]()) if self._declared else ()
        if (schema := self._findings.options.schema) is None:
            return declared
        from temporal_models.rules.schema import expected_declarations

        return expected_declarations(schema, declared)

    def __next__(self) -> T_co:
        self._first = self._first or []
        element: Any = self._first.pop() if self._first else self._context.run(next, self._elements)
        return element  # type: ignore[no-any-return]

    def close(self) -> None:
        """Stop early, and close the file."""
        self._first = []
        self._context.run(self._elements.close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


@overload
def stream(
    source: SourceLike, mode: Mode = ..., *, schema: None = ..., **reading: Unpack[_ReadingSource]
) -> Stream: ...
@overload
def stream(
    source: SourceLike, mode: Mode = ..., *, schema: type[TemporalGraph[N_co, E_co]], **reading: Unpack[_ReadingSource]
) -> Stream[N_co | E_co]: ...
@spelt_out
def stream(
    source: SourceLike,
    mode: Mode = "strict",
    *,
    schema: type[TemporalGraph] | None = None,
    format: Format | None = None,
    options: object = None,
    **reading: Unpack[Reading],
) -> Stream:
    """Iterate over the normalized nodes and edges of `source`. GEXF and GraphML are never held in memory whole.

    With a `schema`, the elements are of its classes. See `validate` for `mode`, `format`, `options`, `outside` (which
    cannot be "extend" here), `discrete`, `severity`, `limits` and `progress`.

    >>> [element.id for element in stream("contacts.gexf")]
    ['a', 'b', 'c', 'd', 'e0', 'e1', 'e2', 'e3']
    """
    findings = Findings(read_options(mode, schema, reading))
    if findings.options.outside == "extend":
        raise ValueError('outside="extend" would change nodes that were handed out: use load')
    return Stream(source, findings, format, options)


def _elements(
    source: SourceLike, findings: Findings, format: str | None, options: object, declared: list[Callable[[], Any]]
) -> Generator[Node | Edge, None, None]:
    """A function that gives the declarations is added to `declared` before the elements that use them."""
    with Source(source, findings) as opened, stopping_at_fatal(findings):
        package = formats.choose_reader(opened, format, findings, options)
        if package == formats.XML and _graph_options(package, options) is None:
            open_reader = partial(_xml_reader, format, None)
            yield from stream_xml(opened, findings, open_reader, lambda reading: declared.append(reading.declarations))
        else:
            for graph in _read_as(package, opened, findings, format, options, build=True):
                declared.append(partial(tuple, graph.declarations))
                if not findings.error_count:
                    yield from graph.nodes.values()
                    yield from graph.edges
    if findings.error_count:
        raise InvalidDocumentError(findings.report())
