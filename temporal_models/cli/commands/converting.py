"""The commands `convert`, `merge` and `reconcile`."""

import os
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from operator import methodcaller
from pathlib import Path
from typing import TYPE_CHECKING

import temporal_models as tm
from temporal_models.cli import flags, jobs
from temporal_models.cli.jobs import Change, Outcome
from temporal_models.cli.paths import STREAM, find_inputs, is_one_file, plan_targets
from temporal_models.cli.running import rewrite, run_each, writing_reporter
from temporal_models.cli.terminal import Bar, Terminal, counted

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph


def add_convert_arguments(parser: ArgumentParser) -> None:
    flags.add_inputs(parser, "IN")
    text = "a path, - for standard output, or a folder for several inputs"
    parser.add_argument("output", type=flags.path, metavar="OUT", help=text)
    flags.add_jobs(parser)
    flags.add_window(parser, "cut the graph to")
    add = parser.add_argument_group("changing the timeline", "Numeric time t is ORIGIN plus t times UNIT.").add_argument
    add("--timeline", choices=("calendar", "numeric"), help="the timeline to move to, after any --window")
    add("--origin", help="the instant of time 0, such as 1970-01-01 (default: the input's time.offset)")
    add("--unit", help="a duration such as PT1S, PT0.001S or P1D (default: the input's time.unit)")
    flags.add_writing(parser)
    flags.add_reading(parser)


def run_convert(arguments: Namespace) -> int:
    """Write a graph in another format, exactly or not at all. With --mode lenient, repair it and list the changes."""
    change = _change(arguments)
    inputs, folder = find_inputs(arguments.inputs, arguments.format), Path(arguments.output)
    is_folder = folder.is_dir() or arguments.output.endswith("/")
    if len(arguments.inputs) == 1 and not inputs.searched and not (is_folder and is_one_file(arguments.to or "")):
        return rewrite(Namespace(**vars(arguments), input=arguments.inputs[0]), change)
    if inputs.found and (arguments.to is None or arguments.output == STREAM or folder.is_file()):
        raise ValueError("to convert several files or search a folder, give a folder as OUT and the format with --to")
    if arguments.nodes_out is not None and len(inputs.found) > 1:
        raise ValueError("--nodes-out names one file, so it needs one input")
    settings = flags.read_settings(arguments, several=len(inputs.found) > 1)
    writing = replace(flags.write_settings(arguments, change), make_folders=True)
    work = {}
    for name, target in plan_targets(inputs.found, folder, writing.format or "").items():
        if isinstance(target, ValueError):
            inputs.problems[name] = target
        else:
            work[name] = partial(jobs.convert, name, str(target), settings, writing)
    reporter = writing_reporter(arguments)
    run_each(work, inputs, arguments.jobs, reporter)
    return reporter.finish("converted", inputs.skipped)


def _change(arguments: Namespace) -> Change | None:
    steps: list[Change] = []
    if (window := flags.window(arguments)) is not None:
        steps.append(methodcaller("extract", window, trim=True))
    if arguments.timeline == "numeric" and not (arguments.origin and arguments.unit):
        raise ValueError("--timeline numeric needs --origin and --unit")
    if arguments.timeline:
        steps.append(methodcaller(f"to_{arguments.timeline}", arguments.origin, arguments.unit))
    elif arguments.origin or arguments.unit:
        raise ValueError("--origin and --unit need --timeline")
    return partial(_in_turn, steps) if steps else None


def _in_turn(steps: list[Change], graph: "TemporalGraph") -> "TemporalGraph":
    for step in steps:
        graph = step(graph)
    return graph


def add_merge_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    text = "in order of time; each graph of a GraphML file is a wave"
    add("inputs", type=flags.path, metavar="WAVE", nargs="+", help=text)
    # As a last positional argument, a forgotten OUT would have the last wave overwritten.
    add("-o", "--output", type=flags.path, metavar="OUT", default=STREAM, help="a path (default: standard output)")
    text = "for each wave a number, a date or a lifetime such as '[1,3)' (default: a slice's own, else 1, 2, 3...)"
    add("--times", nargs="+", metavar="TIME", help=text)
    flags.add_writing(parser)
    flags.add_reading(parser)


def run_merge(arguments: Namespace) -> int:
    """Make one temporal graph of static graphs or GEXF slices, keeping each wave's attribute values."""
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
    """Whether numbered names are in a shell's order and not in that of their numbers: wave1, wave10, wave2."""
    padded = [re.sub("[0-9]+", lambda digits: digits[0].zfill(30), name) for name in names]
    return list(names) == sorted(names) and padded != sorted(padded)


def add_reconcile_arguments(parser: ArgumentParser) -> None:
    text = "clip edges to their nodes (default), or extend nodes to their edges"
    parser.add_argument("--how", choices=("clip", "extend"), default="clip", help=text)
    flags.add_rewriting(parser)


def run_reconcile(arguments: Namespace) -> int:
    """Make a graph whose edges outlive their nodes consistent, and list what changed."""
    # GEXF and GraphML forbid such edges, so reading must leave them as written for there to be anything to mend.
    kept = [(code, "ignore") for code in ("outside-endpoints", "outlives-endpoints")]
    arguments.severity = [*kept, *arguments.severity]
    arguments.outside = arguments.outside or "keep"
    return rewrite(arguments, methodcaller("reconcile", arguments.how))
