"""Write a graph in another format, exactly or not at all. With --mode lenient it repairs, and lists what changed."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial
from operator import methodcaller
from pathlib import Path
from typing import TYPE_CHECKING

from temporal_models.cli import flags
from temporal_models.cli.files import jobs
from temporal_models.cli.files.inputs import STREAM, find_inputs
from temporal_models.cli.files.jobs import Change
from temporal_models.cli.files.outputs import is_one_file, plan_targets
from temporal_models.cli.running import rewrite, run_each, writing_reporter

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph


def add_arguments(parser: ArgumentParser) -> None:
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


def run(arguments: Namespace) -> int:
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
