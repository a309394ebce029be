"""`dump`, `dumps` and `plot`."""

import io
import os
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING, Final, Literal, cast

from temporal_models.api import formats
from temporal_models.api.formats import Format
from temporal_models.diagnostics.extras import require
from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.options import check_choice
from temporal_models.diagnostics.report import Report
from temporal_models.io.target import TargetLike, writing_file
from temporal_models.rules.loading import collector_paused

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from temporal_models.model.graph import TemporalGraph
    from temporal_models.time.lifetime import LifetimeLike

Picture = Literal["auto", "timeline", "counts"]
ImageFormat = Literal["png", "svg"]

_DOTS_PER_INCH: Final = 120


def dump(
    graph: "TemporalGraph",
    target: TargetLike,
    format: Format | None = None,
    allow_loss: bool = False,
    *,
    options: object = None,
) -> Report:
    """Write `graph` exactly, or raise `LossError` before writing anything. The report has the warnings.

    `target` is a binary file, or a path, which is replaced atomically. `format` is one of `FORMATS`, and by default
    follows from the extension. With `allow_loss` it writes what the format can hold, and reports the rest. `options`
    are a format's own, such as `GradoopOptions`.
    """
    from temporal_models.export.limits import warn_of_limits  # importing the package must stay quick
    from temporal_models.model.graph import TemporalGraph, plain_graph

    if not isinstance(graph, TemporalGraph):
        kind = f"{type(graph).__module__}.{type(graph).__name__}".removeprefix("builtins.")
        raise TypeError(f"the first argument is the TemporalGraph to write, not {kind}")
    chosen = formats.choose_format(target, format)
    findings = Findings(allow_loss=allow_loss)
    findings.format = chosen
    with collector_paused():
        plain = plain_graph(graph)
        warn_of_limits(plain, findings)
        formats.writer_module(chosen).write(plain, target, findings, chosen, options)
    return findings.report()


def dumps(graph: "TemporalGraph", format: Format, *, options: object = None) -> bytes:
    """The bytes that `dump` would write for `graph`, in that `format` and with those `options`.

    To allow loss, give `dump` a `BytesIO` and read its report.
    """
    buffer = io.BytesIO()
    dump(graph, buffer, format, options=options)
    return buffer.getvalue()


def plot(
    graph: "TemporalGraph",
    target: TargetLike | None = None,
    format: ImageFormat | None = None,
    *,
    kind: Picture = "auto",
    window: "LifetimeLike | None" = None,
    attributes: Collection[str] | None = None,
    title: str | None = None,
) -> "Figure":
    """Draw `graph` over time, and return matplotlib's figure.

    If there is a `target`, a path or a binary file, the picture is saved there. Its `format` is "png" or "svg", and by
    default follows from the extension. `window` limits the time that is shown, and `title` is the heading.

    The `kind` "timeline" has a row for each lifetime, and for each attribute that changes or that `attributes` names.
    "counts" has the number of live nodes and edges. "auto" takes the timeline for up to 60 rows.
    """
    check_choice("kind", kind, Picture)
    format = None if target is None else image_format(target, format)
    require("matplotlib", "plot")
    from temporal_models.model.graph import plain_graph
    from temporal_models.query.plotting import draw

    figure = draw(plain_graph(graph), kind, window, [attributes] if isinstance(attributes, str) else attributes, title)
    if target is not None:
        with writing_file(target) as file:
            undated = {"Date": None} if format == "svg" else {"Software": None}
            figure.savefig(file, format=format, dpi=_DOTS_PER_INCH, metadata=undated)
    return figure


def image_format(target: TargetLike, format: str | None) -> ImageFormat:
    """The kind of picture to write: the one asked for, else the one that the extension stands for."""
    if format is None:
        name = target if isinstance(target, str | os.PathLike) else getattr(target, "name", None)
        format = Path(name).suffix[1:].lower() if isinstance(name, str | os.PathLike) else ""
    if not format:
        raise ValueError("the name does not say which kind of picture to write: choose png or svg")
    check_choice("a picture's format", format, ImageFormat)
    return cast("ImageFormat", format)
