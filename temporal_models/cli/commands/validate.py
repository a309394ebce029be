"""Check files in any format, and say what is wrong and where."""

from argparse import ArgumentParser, Namespace
from functools import partial

from temporal_models.cli import flags
from temporal_models.cli.files import jobs
from temporal_models.cli.files.inputs import find_inputs
from temporal_models.cli.reporting import Reporter
from temporal_models.cli.running import run_each


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_inputs(parser, "FILE")
    flags.add_json(parser)
    flags.add_jobs(parser)
    flags.add_reading(parser, one_graph=False)


def run(arguments: Namespace) -> int:
    inputs = find_inputs(arguments.inputs, arguments.format)
    settings = flags.read_settings(arguments, several=len(inputs.found) > 1)
    reporter = Reporter(arguments, json=arguments.json, on_stdout=True)
    run_each({name: partial(jobs.check, name, settings) for name in inputs.found}, inputs, arguments.jobs, reporter)
    return reporter.finish("valid", inputs.skipped)
