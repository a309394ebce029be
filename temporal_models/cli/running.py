"""The steps that commands share: read under a progress bar, on several processes if asked, then write and report."""

import signal
from argparse import Namespace
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from threading import Event
from typing import TYPE_CHECKING, NamedTuple

from temporal_models.cli import flags, jobs
from temporal_models.cli.hints import error_text
from temporal_models.cli.jobs import Change, Outcome
from temporal_models.cli.paths import STREAM, Inputs
from temporal_models.cli.reporting import Reporter
from temporal_models.cli.terminal import Bar

if TYPE_CHECKING:
    from concurrent.futures import Future

_interrupted = Event()


class Job(NamedTuple):
    """The work on one document."""

    name: str
    run: Callable[[], Outcome]
    """It must be picklable."""


def run_all(jobs: Sequence[Job], processes: int, on_done: Callable[[], object]) -> Iterator[Outcome]:
    """The outcomes in the order of the jobs. `on_done` is called as each job ends, in whatever order they do."""
    finished: dict[int, Outcome] = {}
    in_parallel = processes > 1 and len(jobs) > 1
    following = 0
    for index, outcome in _in_parallel(jobs, processes) if in_parallel else enumerate(job.run() for job in jobs):
        on_done()
        finished[index] = outcome
        while following in finished:
            yield finished.pop(following)
            following += 1


def _in_parallel(jobs: Sequence[Job], processes: int) -> Iterator[tuple[int, Outcome]]:
    yield from ((index, job.run()) for index, job in enumerate(jobs) if job.name == STREAM)  # only we can read it
    waiting = deque(index for index, job in enumerate(jobs) if job.name != STREAM)
    while waiting:
        for index, outcome in _until_broken(jobs, waiting, min(processes, len(waiting))):
            if outcome is None:  # any of those running may have ended its process, so each is tried again alone
                outcome = dict(_until_broken(jobs, deque([index]), 1))[index]
            yield index, outcome or Outcome(jobs[index].name, problem="its process was killed, perhaps for its memory")


def _until_broken(jobs: Sequence[Job], waiting: deque[int], processes: int) -> Iterator[tuple[int, Outcome | None]]:
    """Takes jobs from `waiting` until a process dies. Those that were running then have no outcome."""
    from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, ProcessPoolExecutor, wait
    from multiprocessing import get_context

    running: dict[Future[Outcome], int] = {}
    broken = False
    # A fork would copy the progress bar's thread, and any library's, in an unknown state.
    with ProcessPoolExecutor(processes, get_context("spawn"), initializer=_start_worker) as pool:
        while running or (waiting and not broken):
            try:
                while waiting and not broken and len(running) < processes:
                    with _interrupts_held():
                        running[pool.submit(_interruptible, jobs[waiting[0]].run)] = waiting[0]
                    waiting.popleft()
            except BrokenExecutor:
                broken = True
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                died = isinstance(future.exception(), BrokenExecutor)
                broken |= died
                yield running.pop(future), None if died else future.result()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process that starts in here holds them too, so Ctrl-C cannot catch it half started."""
    _mask_interrupts("SIG_BLOCK")
    try:
        yield
    finally:
        _mask_interrupts("SIG_UNBLOCK")


def _mask_interrupts(how: str) -> None:
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(getattr(signal, how), {signal.SIGINT})


def _start_worker() -> None:
    signal.signal(signal.SIGINT, lambda number, frame: _interrupted.set())
    _mask_interrupts("SIG_UNBLOCK")


def _interruptible(run: Callable[[], Outcome]) -> Outcome:
    """Ctrl-C ends a job, so that it removes its half-written file. An idle process would only print a traceback."""
    idle = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        if _interrupted.is_set():
            raise KeyboardInterrupt
        return run()
    finally:
        signal.signal(signal.SIGINT, idle)


if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph


def run_each(work: Mapping[str, Callable[..., Outcome]], inputs: Inputs, processes: int, reporter: Reporter) -> None:
    """The bar counts bytes for one document, and documents for several. Each function takes `progress`."""
    for name, error in inputs.problems.items():
        reporter.add(Outcome(name, problem=error_text(error, name)))
    with Bar("B") if len(work) == 1 else Bar("file", len(work)) as bar:
        if len(work) == 1:
            outcomes = (run(progress=bar.show) for run in work.values())
        else:
            outcomes = (each for each in run_all([Job(*item) for item in work.items()], processes, bar.advance))
        for outcome in outcomes:
            with bar.hidden():
                if outcome.name in inputs.doubtful and outcome.is_no_graph:
                    reporter.skip(outcome)
                else:
                    reporter.add(outcome)


def writing_reporter(arguments: Namespace) -> Reporter:
    """Standard output is for the JSON report, unless the graph goes there."""
    on_stdout = arguments.json and arguments.output != STREAM
    return Reporter(arguments, json=arguments.json, on_stdout=on_stdout)


def rewrite(arguments: Namespace, change: Change | None) -> int:
    """Read the input, change its graph and write the output."""
    writing = flags.write_settings(arguments, change)
    job = partial(jobs.convert, arguments.input, arguments.output, flags.read_settings(arguments), writing)
    reporter = writing_reporter(arguments)
    run_each({arguments.input: job}, Inputs(), 1, reporter)
    return reporter.finish()


def answer(arguments: Namespace, use: Callable[["TemporalGraph", Outcome], Iterable[Outcome]]) -> int:
    """Read the input and pass it to `use`, which prints an answer or writes to OUT, and says how that went."""
    with Bar("B") as bar:
        outcome, graph = jobs.read(arguments.input, flags.read_settings(arguments), bar.show)
    is_printed = graph is not None and arguments.output is None
    reporter = Reporter(arguments) if is_printed else writing_reporter(arguments)
    for each in [outcome] if graph is None else use(graph, outcome):
        if not (is_printed and arguments.json):  # that answer has the diagnostics in it
            reporter.add(each, verdict=not is_printed)
    return reporter.finish()
