"""Running a reader: its findings become a report on the graph, or an error."""

import gc
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from temporal_models.diagnostics.findings import FatalFindingError, Findings, OutOfTimeError
from temporal_models.diagnostics.report import InvalidDocumentError
from temporal_models.diagnostics.text import printable, quote
from temporal_models.time.errors import NeedsWindowError, TimeError
from temporal_models.time.work import watching

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph


_MANY_OBJECTS = 100_000


class _CollectorPause:
    """Keeps the cycle collector off while one thread alone is at work, and on from when a second one joins it."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._threads: list[int] = []
        self._is_paused = False

    def enter(self, thread: int) -> None:
        with self._lock:
            if not self._threads and gc.isenabled():
                self._is_paused = True
                gc.disable()
            elif thread not in self._threads:
                self._resume()
            self._threads.append(thread)

    def leave(self, thread: int) -> None:
        with self._lock:
            self._threads.remove(thread)
            if not self._threads:
                self._resume()

    def forget_other_threads(self) -> None:
        self._lock = threading.RLock()
        self._threads = [thread for thread in self._threads if thread == threading.get_ident()]
        if not self._threads:
            self._resume()

    def _resume(self) -> None:
        if not self._is_paused:
            return
        if gc.get_count()[0] > _MANY_OBJECTS and threading.active_count() == 1 and not gc.get_freeze_count():
            # This moves the graph to the oldest generation at once, sparing it a scan in each younger one.
            # Other threads' garbage would move with it, and a busy service might never collect that.
            gc.freeze()
            gc.unfreeze()
        self._is_paused = False
        gc.enable()


_PAUSE = _CollectorPause()
if hasattr(os, "register_at_fork"):  # the threads of a parent never leave in its child
    os.register_at_fork(after_in_child=_PAUSE.forget_other_threads)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the cycle collector, which would scan a growing graph again and again and find nothing.

    It runs while calls from several threads overlap, since a busy service would otherwise never collect.
    """
    thread = threading.get_ident()
    _PAUSE.enter(thread)
    try:
        yield
    finally:
        _PAUSE.leave(thread)


@contextmanager
def stopping_at_fatal(findings: Findings) -> Iterator[None]:
    """Hold the block to the limits on time and work, and end it at a fatal finding, which stays among the findings."""
    findings.start_timer()
    try:
        with watching(findings.count_steps):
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
