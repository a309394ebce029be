"""Running a reader: its findings become a report on the graph, or an error."""

import gc
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from temporal_models.diagnostics.findings import FatalFindingError, Findings, OutOfTimeError
from temporal_models.diagnostics.report import InvalidDocumentError
from temporal_models.diagnostics.text import printable, quote
from temporal_models.time.errors import NeedsWindowError, TimeError

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph


_MANY_OBJECTS = 100_000


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the cycle collector, which would scan a growing graph again and again and find nothing.

    Only the call that paused it resumes it, so overlapping calls from several threads cannot keep it off for good.
    """
    was_running = gc.isenabled()
    if was_running:
        gc.disable()
    try:
        yield
    finally:
        if was_running:
            if gc.get_count()[0] > _MANY_OBJECTS and threading.active_count() == 1 and not gc.get_freeze_count():
                # This moves the graph to the oldest generation at once, sparing it a scan in each younger one.
                # Other threads' garbage would move with it, and a busy service might never collect that.
                gc.freeze()
                gc.unfreeze()
            gc.enable()


@contextmanager
def stopping_at_fatal(findings: Findings) -> Iterator[None]:
    """End the block at a fatal finding, which stays among the findings."""
    findings.start_clock()
    try:
        yield
    except FatalFindingError:
        pass
    except OutOfTimeError:
        with suppress(FatalFindingError):
            findings.exceed("seconds", "the time taken")
    except NeedsWindowError as error:
        findings.add("limit-exceeded", str(error), hint="bound the graph's time, or the recurrence")
    except TimeError as error:  # such as a recurrence that runs off the end of the calendar
        findings.add("limit-exceeded", str(error), hint="keep times within the years 1 to 9999")


def loaded_all(findings: Findings, read: Callable[[], Sequence["TemporalGraph"]]) -> tuple["TemporalGraph", ...]:
    """The graphs that a reader gives, each with the report, or `InvalidDocumentError`."""
    from temporal_models.model.graph import with_report

    graphs: Sequence[TemporalGraph] = ()
    with collector_paused(), stopping_at_fatal(findings):
        graphs = read()
    report = findings.report()
    if not report.ok:
        raise InvalidDocumentError(report)
    return tuple(with_report(graph, report) for graph in graphs)


def loaded(findings: Findings, read: Callable[[], "TemporalGraph"]) -> "TemporalGraph":
    return loaded_all(findings, lambda: [read()])[0]


def choose_graph(graphs: Sequence["TemporalGraph"], wanted: str | int | None) -> "TemporalGraph":
    if wanted is None and len(graphs) == 1:
        return graphs[0]
    for index, graph in enumerate(graphs):
        if wanted is not None and wanted in (index, graph.id):
            return graph
    names = ", ".join(str(index) if graph.id is None else quote(graph.id) for index, graph in enumerate(graphs[:20]))
    problem = f"the document has {len(graphs)} graphs" if wanted is None else f"there is no graph {wanted!r}"
    raise ValueError(printable(f"{problem}: choose among {names} with graph=, or use load_all"))
