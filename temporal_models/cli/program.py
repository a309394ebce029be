"""Choosing the command, and ending well whatever happens in it."""

import argparse
import gc
import os
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Any, Final, NoReturn

from temporal_models.cli import terminal

PROGRAM: Final = "temporal-models"
COMMANDS: Final = {
    "validate": ("checking", "check files or folders, and say what is wrong and where"),
    "info": ("info", "show a graph's format, counts, time span and attributes"),
    "infer": ("info", "write a schema that accepts a file, as a Python module"),
    "explain": ("checking", "say what a diagnostic code means"),
    "convert": ("converting", "write files in another format, or repair them with --mode lenient"),
    "merge": ("converting", "make one temporal graph of the waves of a panel"),
    "reconcile": ("converting", "clip edges to their nodes, or extend nodes to their edges"),
    "snapshot": ("selecting", "keep what is alive at a time or in a window"),
    "diff": ("selecting", "mark what was added and removed between two times"),
    "group": ("group", "summarise a graph by grouping its nodes and edges"),
    "match": ("match", "find a Temporal-GDL pattern"),
    "plot": ("selecting", "draw a timeline as PNG or SVG"),
    "schema": ("checking", "write out the XSDs and the JSON Schema"),
    "example": ("checking", "write out a bundled example file"),
}
"""For each command NAME, the module that has `add_NAME_arguments` and `run_NAME`, and a summary."""
_EXIT_STATUS: Final = (
    "exit status: 0 if all went well, 1 if a file is invalid or a loss was refused, 2 for any other error"
)
_OBJECTS_BETWEEN_COLLECTIONS: Final = 200_000
_INTERRUPTED: Final = 130
_PIPE_CLOSED: Final = 141


def script() -> NoReturn:
    """`main` as a whole process, which spends much of a short run looking for cycles among its imports."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    status = main()
    gc.freeze()
    sys.exit(status)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    try:
        terminal.prepare()
        try:
            return _run(list(sys.argv[1:] if argv is None else argv))
        finally:
            terminal.flush()
    except SystemExit as stop:  # argparse's way to end
        return stop.code if isinstance(stop.code, int) else 2
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        terminal.abandon_output()
        return _PIPE_CLOSED
    except Exception as error:
        if os.environ.get("TEMPORAL_MODELS_DEBUG"):
            raise
        from temporal_models.cli.hints import error_text

        terminal.Terminal(sys.stderr).error(PROGRAM, error_text(error))
        if isinstance(error, OSError):  # it may be the output that failed, as on a full disk
            terminal.abandon_unwritable_output()
        return 2


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        from temporal_models.diagnostics.text import printable

        self.exit(2, f"{self.prog}: error: {printable(message)}\nsee: {self.prog} --help\n")


class _ShortUsage(argparse.HelpFormatter):
    """The help lists the many options, so its first line need not."""

    def add_usage(
        self, usage: str | None, actions: Iterable[argparse.Action], groups: Any, prefix: str | None = None
    ) -> None:
        super().add_usage(usage, [action for action in actions if not action.option_strings], [], prefix)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *others: Any, **named: Any) -> None:
        from importlib.metadata import version

        print(PROGRAM, version(PROGRAM))
        parser.exit()


def _run(words: list[str]) -> int:
    if not words or words[0] not in COMMANDS:
        return _overview(words)
    # Only this command's module is imported, so that a small job starts quickly.
    module = import_module(f"temporal_models.cli.commands.{COMMANDS[words[0]][0]}")
    run = getattr(module, f"run_{words[0]}")
    parser = _Parser(f"{PROGRAM} {words[0]}", description=run.__doc__, epilog=_EXIT_STATUS, allow_abbrev=False)
    parser.formatter_class = lambda prog: _ShortUsage(f"{prog} [options]")
    getattr(module, f"add_{words[0]}_arguments")(parser)
    parse = parser.parse_args if "--" in words else parser.parse_intermixed_args
    status: int = run(parse(words[1:]))
    return status


def _overview(words: list[str]) -> int:
    description = "Validate, convert and query networks that change over time."
    parser = _Parser(PROGRAM, description=description, epilog=_EXIT_STATUS, allow_abbrev=False)
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, (_, summary) in COMMANDS.items():
        commands.add_parser(name, help=summary)
    parser.parse_args(words)
    parser.print_help(sys.stderr)
    return 2
