"""Make one temporal graph of static graphs or GEXF slices, keeping each wave's attribute values."""

import os
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

import temporal_models as tm
from temporal_models.cli import flags
from temporal_models.cli.files import jobs
from temporal_models.cli.files.inputs import STREAM
from temporal_models.cli.files.jobs import Outcome
from temporal_models.cli.running import writing_reporter
from temporal_models.cli.terminal import Bar, Terminal, counted


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    text = "in order of time; each graph of a GraphML file is a wave"
    add("inputs", type=flags.path, metavar="WAVE", nargs="+", help=text)
    # As a last positional argument, a forgotten OUT would have the last wave overwritten.
    add("-o", "--output", type=flags.path, metavar="OUT", default=STREAM, help="a path (default: standard output)")
    text = "for each wave a number, a date or a lifetime such as '[1,3)' (default: a slice's own, else 1, 2, 3...)"
    add("--times", nargs="+", metavar="TIME", help=text)
    flags.add_writing(parser)
    flags.add_reading(parser)


def run(arguments: Namespace) -> int:
    names = arguments.inputs
    if arguments.output == STREAM and names[-1] != STREAM and not os.path.exists(names[-1]):  # noqa: PTH110
        raise ValueError(f"there is no wave {names[-1]}; if that is the output, write -o before it")
    reading, writing = flags.read_settings(arguments), flags.write_settings(arguments)
    reporter = writing_reporter(arguments)
    waves: list[tm.TemporalGraph] = []
    with Bar("file", len(names)) as bar:
        for name in names:
            outcome, graphs = jobs.read_all(name, reading)
            waves += graphs
            with bar.hidden():
                reporter.add(outcome, verdict=False)
            bar.advance()
    if not reporter.status:
        if _is_sorted_as_text(names) and not (arguments.quiet or any(wave.lifetime.timeline for wave in waves)):
            Terminal(sys.stderr).line("warning: the waves are taken in the order given, in which 10 comes before 2")
        merged = tm.merge(waves, arguments.times, arguments.discrete)
        outcome = Outcome(counted(len(waves), "wave"), tm.Report(format=waves[0].report.format), changes=merged.report)
        reporter.add(jobs.write(merged, arguments.output, writing, outcome))
    return reporter.finish()


def _is_sorted_as_text(names: Sequence[str]) -> bool:
    """A shell expands wave*.gexf to wave1, wave10, wave2."""
    padded = [re.sub("[0-9]+", lambda digits: digits[0].zfill(30), name) for name in names]
    return list(names) == sorted(names) and padded != sorted(padded)
