"""`from_networkx` and `to_networkx`."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, Unpack, overload

from temporal_models.api.reading import Reading, read_options, spelt_out
from temporal_models.diagnostics.extras import require
from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.options import Mode
from temporal_models.formats.networkx.decoding import Choices, decode
from temporal_models.formats.networkx.encoding import encode
from temporal_models.model.graph import G, TemporalGraph, plain_graph
from temporal_models.rules.loading import collector_paused, loaded
from temporal_models.tables.edge_list.names import note_time_attributes, time_attributes
from temporal_models.tables.edge_list.options import TableOptions, changes_graphs, has_date_options, table_options
from temporal_models.time.points import TimeLike


class _ReadingNetworkx(Reading, total=False):
    timed: bool | Collection[str] | None
    end_inclusive: bool
    options: TableOptions | None


@overload
def from_networkx(
    source: object, mode: Mode = ..., *, schema: None = ..., **reading: Unpack[_ReadingNetworkx]
) -> TemporalGraph: ...
@overload
def from_networkx(source: object, mode: Mode = ..., *, schema: type[G], **reading: Unpack[_ReadingNetworkx]) -> G: ...
@spelt_out
def from_networkx(
    source: object,
    mode: Mode = "strict",
    *,
    schema: type[TemporalGraph] | None = None,
    timed: bool | Collection[str] | None = None,
    end_inclusive: bool = True,
    options: TableOptions | None = None,
    **reading: Unpack[Reading],
) -> TemporalGraph:
    """The temporal graph of `source`, which is any networkx graph, or `InvalidDocumentError`.

    Times mean what they do in GEXF, so an end is included unless `end_inclusive` is false. `timed` says which lists are
    `(value, start, end)` entries: all (true), none (false), or those of the attributes that it names. Without it, lists
    of triples are timed if `source.graph["mode"]` is "dynamic", and are a finding otherwise. `options` name the data
    that hold the time, say how dates are written, or merge edges.

    With a `schema`, the graph is of that class. See `validate` for `mode`, `outside`, `discrete`, `severity`, `limits`
    and `progress`.

    >>> import networkx
    >>> print(from_networkx(networkx.Graph([("a", "b", {"start": 1, "end": 4})])).edges[0].lifetime)
    {[1,5)}
    """
    if not isinstance(source, require("networkx", "networkx").Graph):
        raise TypeError(f"from_networkx takes a networkx graph, not {type(source).__name__}")
    if isinstance(timed, str):
        raise TypeError(f"timed is True, False or a list of names, such as [{timed!r}]")
    findings = Findings(read_options(mode, schema, reading))
    findings.format = "networkx"
    chosen = table_options(options)
    end_inclusive = end_inclusive if chosen.end_inclusive is None else chosen.end_inclusive
    as_data = has_date_options(chosen) or not {"start", "end"}.isdisjoint((chosen.time, chosen.start, chosen.end))

    def read() -> Sequence[TemporalGraph]:
        graph = decode(source, findings, Choices(timed, end_inclusive, as_data))
        if time_attributes(graph.declarations) and graph.timeline is None:
            note_time_attributes(graph.declarations, findings)
        return [graph]

    def with_options() -> TemporalGraph:
        if not changes_graphs(chosen):
            return read()[0]
        from temporal_models.tables.edge_list.graphs import read_with_options

        return read_with_options(read, chosen if end_inclusive else replace(chosen, end_inclusive=False), findings)[0]

    return loaded(findings, with_options)


def to_networkx(
    graph: TemporalGraph,
    *,
    at: TimeLike | None = None,
    allow_loss: bool = False,
    multigraph: bool = False,
    end_inclusive: bool = True,
) -> Any:
    """`graph` as a networkx graph with all its times, or with `at` the static graph of that instant.

    What networkx cannot hold raises `LossError`. With `allow_loss` it is listed in the result's attribute `report`
    instead. The result is a multigraph if edges are parallel, or if `multigraph` is true. Ends are included as in GEXF,
    unless `end_inclusive` is false.

    >>> import temporal_models as tm
    >>> list(to_networkx(tm.load("contacts.gexf"), at="2024-03-05").edges(data="weight"))
    [('a', 'b', 3.0), ('b', 'c', 2.0)]
    """
    if not isinstance(graph, TemporalGraph):
        raise TypeError(f"to_networkx takes a TemporalGraph, not {type(graph).__name__}")
    findings = Findings(allow_loss=allow_loss)
    findings.format = "networkx"
    with collector_paused():
        made = encode(plain_graph(graph), findings, at, multigraph, end_inclusive)
    made.report = findings.report()
    return made
