"""The steps that commands share: read under a progress bar, report, and write."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from temporal_models.cli import flags
from temporal_models.cli.files import jobs
from temporal_models.cli.files.batch import Job, run_all
from temporal_models.cli.files.inputs import STREAM, Inputs
from temporal_models.cli.files.jobs import Change, Outcome
from temporal_models.cli.reporting import Reporter
from temporal_models.cli.terminal import Bar
from temporal_models.diagnostics.text import describe_error

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph


def run_each(work: Mapping[str, Callable[..., Outcome]], inputs: Inputs, processes: int, reporter: Reporter) -> None:
    """The bar counts bytes for one document, and documents for several. Each function takes `progress`."""
    for name, error in inputs.problems.items():
        reporter.add(Outcome(name, problem=describe_error(error, name)))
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
