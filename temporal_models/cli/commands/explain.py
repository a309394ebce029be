"""Say what a diagnostic code means and what to do about it. With no code, list them all."""

import sys
from argparse import ArgumentParser, Namespace
from typing import Final

from temporal_models.cli import flags
from temporal_models.cli.hints import with_flags
from temporal_models.cli.terminal import Terminal
from temporal_models.diagnostics.codes import CODES, look_up

_SEVERITIES: Final = {
    "fatal": "an error in every mode",
    "violation": "an error, but repaired with a warning in lenient mode",
    "dialect": "a warning, but an error in pedantic mode",
    "note": "a warning in every mode",
    "loss": "an error when writing, but a warning with --allow-loss",
    "schema": "an error in every mode, found with --schema",
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("code", metavar="CODE", nargs="?", help="such as outside-endpoints")
    flags.add_json(parser)


def run(arguments: Namespace) -> int:
    out = Terminal(sys.stdout)
    if arguments.code is None:
        if arguments.json:
            out.json([code._asdict() for code in CODES.values()])
        else:
            out.table((code.name, code.kind, code.meaning) for code in CODES.values())
        return 0
    code = look_up(arguments.code)
    if arguments.json:
        out.json(code._asdict())
        return 0
    out.line(f"{out.paint(code.name, 'strong')}: {code.meaning}")
    hint = code.hint and with_flags(code.hint)
    facts = {"kind": f"{code.kind}: {_SEVERITIES[code.kind]}", "hint": hint, "repair": code.repair}
    out.table(((name, text) for name, text in (facts | {"written by": code.writers}).items() if text), "  ")
    return 0
