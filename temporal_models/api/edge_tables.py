"""`from_table`."""

from __future__ import annotations

from dataclasses import replace
from typing import Unpack, overload

from temporal_models.api.reading import Reading, read_options, spelt_out
from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.options import Mode
from temporal_models.model.graph import G, TemporalGraph
from temporal_models.rules.loading import loaded
from temporal_models.tables.edge_list.frames import graph_of_frames
from temporal_models.tables.edge_list.options import TableOptions, table_options


@overload
def from_table(
    edges: object,
    nodes: object = ...,
    *,
    mode: Mode = ...,
    schema: None = ...,
    options: TableOptions | None = ...,
    **reading: Unpack[Reading],
) -> TemporalGraph: ...
@overload
def from_table(
    edges: object,
    nodes: object = ...,
    *,
    mode: Mode = ...,
    schema: type[G],
    options: TableOptions | None = ...,
    **reading: Unpack[Reading],
) -> G: ...
@spelt_out
def from_table(
    edges: object,
    nodes: object = None,
    *,
    mode: Mode = "strict",
    schema: type[TemporalGraph] | None = None,
    options: TableOptions | None = None,
    **reading: Unpack[Reading],
) -> TemporalGraph:
    """The graph of a table of `edges` and an optional table of `nodes`, or `InvalidDocumentError`.

    Each is a pandas or Polars frame, a DuckDB relation, an Arrow table, a dict of columns or a list of dicts. `options`
    name the columns and say how to read them, where that is not recognised. With a `schema`, the graph is of that
    class. See `validate` for `mode`, `outside`, `discrete`, `severity`, `limits` and `progress`.

    >>> graph = from_table({"source": ["a", "a"], "target": ["b", "b"], "time": [1, 5]})
    >>> print(graph.edges[0].lifetime)
    {[1,2),[5,6)}
    """
    chosen = table_options(options)
    if nodes is not None:
        chosen = replace(chosen, nodes=nodes)
    findings = Findings(read_options(mode, schema, reading))
    findings.format = "table"
    return loaded(findings, lambda: graph_of_frames(edges, findings, chosen))
