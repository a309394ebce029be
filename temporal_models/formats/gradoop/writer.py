"""Writing a Gradoop folder in any of its layouts."""

from typing import Any

from temporal_models.diagnostics.findings import Findings
from temporal_models.export.losses import Losses
from temporal_models.export.rewriting import with_elements
from temporal_models.export.rows import fit_for_rows
from temporal_models.export.times import expanded
from temporal_models.formats.gradoop import layouts
from temporal_models.formats.gradoop.clock import choose_clock
from temporal_models.formats.gradoop.csv_writing import csv_files
from temporal_models.formats.gradoop.encoding import Encoder
from temporal_models.formats.gradoop.options import GradoopOptions
from temporal_models.formats.gradoop.parquet_files import parquet_files
from temporal_models.io.target import TargetLike, write_folder
from temporal_models.model.base import replace_unchecked
from temporal_models.model.declarations import Domain
from temporal_models.model.graph import TemporalGraph
from temporal_models.time.lifetime import ALWAYS, cuts_of


def write(graph: TemporalGraph, target: TargetLike, findings: Findings, format: str, options: object) -> None:
    if not isinstance(options, GradoopOptions | None):
        raise TypeError(f"the options for Gradoop are GradoopOptions, not {type(options).__name__}")
    layout = layouts.CSV if format == "gradoop" else format
    losses = Losses(findings)
    graph = _with_single_transactions(fit_for_rows(graph, losses, "Gradoop"), losses)
    losses.report()
    valid = choose_clock(graph._lifetimes())
    transaction = choose_clock(each.transaction_time or ALWAYS for _, each in graph.elements())
    for clock, dimension in ((valid, "valid"), (transaction, "transaction")):
        if clock.decimals:
            message = f"Gradoop's times are whole numbers, so {dimension} time is multiplied by {10**clock.decimals:,}"
            findings.add("time-scaled", message)
    records = Encoder(graph, layout, valid, transaction).records()
    files = (csv_files if layout in (layouts.CSV, layouts.INDEXED) else parquet_files)(layout, records)
    write_folder(target, files, layouts.own_files)


def _with_single_transactions(graph: TemporalGraph, losses: Losses) -> TemporalGraph:
    def is_single(element: Any) -> bool:
        recorded = element.transaction_time
        return recorded is None or (not recorded.is_recurrent and len(cuts_of(recorded)) <= 2)

    def change(domain: Domain, element: Any) -> Any:
        if is_single(element):
            return element
        pieces = expanded(element.transaction_time)
        if pieces is None or len(cuts_of(pieces)) > 2:
            problem = "Gradoop has one interval of transaction time for an element"
            losses.add("loss-transaction-time", problem, element, repair="its gaps are filled")
        return replace_unchecked(element, transaction_time=ALWAYS if pieces is None else pieces.hull())

    return graph if all(is_single(each) for _, each in graph.elements()) else with_elements(graph, change)
