"""Write out one of the example files that come with the package."""

import sys
from argparse import ArgumentParser, Namespace
from importlib.resources import files
from pathlib import Path
from typing import Final

from temporal_models.cli import flags
from temporal_models.diagnostics.text import printable, quote

_DEFAULT: Final = "contacts.gexf"


def add_arguments(parser: ArgumentParser) -> None:
    names = f"{', '.join(_names())} (default: {_DEFAULT})"
    parser.add_argument("name", metavar="NAME", nargs="?", default=_DEFAULT, help=names)
    text = "a new file (default: standard output)"
    parser.add_argument("-o", "--output", type=flags.path, metavar="OUT", default="-", help=text)
    parser.add_argument("--list", action="store_true", help="list the names")


def run(arguments: Namespace) -> int:
    if arguments.list:
        print(*_names(), sep="\n")
        return 0
    if arguments.name not in _names():
        raise ValueError(printable(f"there is no example {quote(arguments.name)}: choose one of {', '.join(_names())}"))
    content = (files("temporal_models") / "examples" / arguments.name).read_bytes()
    if arguments.output == "-":
        sys.stdout.buffer.write(content)
    else:
        with Path(arguments.output).open("xb") as file:  # an existing file is never replaced
            file.write(content)
    return 0


def _names() -> list[str]:
    return sorted(entry.name for entry in (files("temporal_models") / "examples").iterdir() if entry.is_file())
