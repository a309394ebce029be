"""Write out one of the example files that come with the package."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from temporal_models.cli import flags
from temporal_models.cli.files import examples


def add_arguments(parser: ArgumentParser) -> None:
    names = f"{', '.join(examples.example_names())} (default: {examples.DEFAULT})"
    parser.add_argument("name", metavar="NAME", nargs="?", default=examples.DEFAULT, help=names)
    text = "a new file (default: standard output)"
    parser.add_argument("-o", "--output", type=flags.path, metavar="OUT", default="-", help=text)
    parser.add_argument("--list", action="store_true", help="list the names")


def run(arguments: Namespace) -> int:
    if arguments.list:
        print(*examples.example_names(), sep="\n")
    elif arguments.output == "-":
        sys.stdout.buffer.write(examples.example_bytes(arguments.name))
    else:
        examples.save_example(arguments.name, Path(arguments.output))
    return 0
