"""`from_table`."""

from dataclasses import replace
from typing import Unpack

from temporal_models.api.reading import Reading
from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.options import Mode, ReadOptions
from temporal_models.model.graph import TemporalGraph
from temporal_models.rules.loading import loaded
from temporal_models.tables.edge_list.frames import graph_of_frames
from temporal_models.tables.edge_list.options import TableOptions, table_options


def from_table(
    edges: object,
    nodes: object = None,
    *,
    mode: Mode = "strict",
    options: TableOptions | None = None,
    **reading: Unpack[Reading],
) -> TemporalGraph:
    """The graph of an edge table and an optional node table, or `InvalidDocumentError`.

    Each is a pandas or Polars frame, a DuckDB relation, an Arrow table, a dict of columns or a list of dicts.

    >>> graph = from_table({"source": ["a", "a"], "target": ["b", "b"], "time": [1, 5]})
    >>> print(graph.edges[0].lifetime)
    {[1,2),[5,6)}
    """
    chosen = table_options(options)
    if nodes is not None:
        chosen = replace(chosen, nodes=nodes)
    findings = Findings(ReadOptions(mode=mode, **reading))
    findings.format = "table"
    return loaded(findings, lambda: graph_of_frames(edges, findings, chosen))
