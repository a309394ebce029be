"""Draw lifetimes and attribute changes, or for a large graph the number of live nodes and edges."""

import sys
import warnings
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import get_args

import temporal_models as tm
from temporal_models.api.plotting import ImageFormat, Picture, image_format
from temporal_models.cli import flags
from temporal_models.cli.files.inputs import STREAM
from temporal_models.cli.files.jobs import Outcome
from temporal_models.cli.running import answer
from temporal_models.cli.terminal import Terminal
from temporal_models.diagnostics.text import printable


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_input(parser)
    add = parser.add_argument
    add("output", type=flags.path, metavar="OUT", help="a .png or .svg file, or - for standard output")
    add("--to", choices=get_args(ImageFormat), help="the format (default: by the extension)")
    add("--kind", choices=get_args(Picture), default="auto", help="auto is the timeline for up to 60 rows")
    add("--attribute", action="append", metavar="NAME", help="give it a row (default: those that change)")
    add("--title", help="a heading for the picture")
    flags.add_window(parser, "draw only")
    flags.add_reading(parser)
    parser.set_defaults(json=False)


def run(arguments: Namespace) -> int:
    format, window = image_format(arguments.output, arguments.to), flags.window(arguments)
    if arguments.output == STREAM and format == "png" and sys.stdout.isatty():
        raise ValueError("a PNG picture cannot be shown on the terminal: give a path as OUT")
    target = sys.stdout.buffer if arguments.output == STREAM else arguments.output
    choices = {"kind": arguments.kind, "attributes": arguments.attribute, "title": arguments.title}

    def draw(graph: tm.TemporalGraph, outcome: Outcome) -> list[Outcome]:
        with warnings.catch_warnings(record=True) as caught:  # such as a letter that the font lacks
            tm.plot(graph, target, format, window=window, **choices)
        if caught and not arguments.quiet:
            Terminal(sys.stderr).line(printable(f"{arguments.output}: warning: {caught[0].message}"))
        return [replace(outcome, target=arguments.output)]

    return answer(arguments, draw)
