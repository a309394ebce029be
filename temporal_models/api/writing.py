"""`dump` and `dumps`."""

import io
from typing import TYPE_CHECKING

from temporal_models.api import formats
from temporal_models.api.formats import Format
from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.report import Report
from temporal_models.io.target import TargetLike
from temporal_models.rules.loading import collector_paused

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph


def dump(
    graph: "TemporalGraph",
    target: TargetLike,
    format: Format | None = None,
    allow_loss: bool = False,
    *,
    options: object = None,
) -> Report:
    """Write a graph exactly, or raise `LossError` before writing anything. The report has the warnings.

    With `allow_loss` it writes what the format can hold, and reports the rest. A path is replaced atomically.
    """
    from temporal_models.model.graph import TemporalGraph, plain_graph  # importing the package must stay quick

    if not isinstance(graph, TemporalGraph):
        kind = f"{type(graph).__module__}.{type(graph).__name__}".removeprefix("builtins.")
        raise TypeError(f"the first argument is the TemporalGraph to write, not {kind}")
    chosen = formats.choose_format(target, format)
    findings = Findings(allow_loss=allow_loss)
    findings.format = chosen
    with collector_paused():
        formats.writer_module(chosen).write(plain_graph(graph), target, findings, chosen, options)
    return findings.report()


def dumps(graph: "TemporalGraph", format: Format, *, options: object = None) -> bytes:
    """The bytes that `dump` would write. To allow loss, give `dump` a `BytesIO` and read its report."""
    buffer = io.BytesIO()
    dump(graph, buffer, format, options=options)
    return buffer.getvalue()
