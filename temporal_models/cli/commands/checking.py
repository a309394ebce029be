"""The commands `validate`, `explain`, `schema` and `example`. They import little, so that they start quickly."""

import sys
from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Final

from temporal_models.cli import flags, jobs
from temporal_models.cli.hints import with_flags
from temporal_models.cli.paths import find_inputs
from temporal_models.cli.reporting import Reporter
from temporal_models.cli.running import run_each
from temporal_models.cli.terminal import Terminal
from temporal_models.diagnostics.codes import CODES, look_up
from temporal_models.diagnostics.text import printable, quote

if TYPE_CHECKING:
    from importlib.resources.abc import Traversable

_SEVERITIES: Final = {
    "fatal": "an error in every mode",
    "violation": "an error, but repaired with a warning in lenient mode",
    "dialect": "a warning, but an error in pedantic mode",
    "note": "a warning in every mode",
    "loss": "an error when writing, but a warning with --allow-loss",
    "schema": "an error in every mode, found with --schema",
}
_DEFAULT_EXAMPLE: Final = "contacts.gexf"


def add_validate_arguments(parser: ArgumentParser) -> None:
    flags.add_inputs(parser, "FILE")
    flags.add_json(parser)
    flags.add_jobs(parser)
    flags.add_reading(parser, one_graph=False)


def run_validate(arguments: Namespace) -> int:
    """Check files in any format, and say what is wrong and where."""
    inputs = find_inputs(arguments.inputs, arguments.format)
    settings = flags.read_settings(arguments, several=len(inputs.found) > 1)
    reporter = Reporter(arguments, json=arguments.json, on_stdout=True)
    run_each({name: partial(jobs.check, name, settings) for name in inputs.found}, inputs, arguments.jobs, reporter)
    return reporter.finish("valid", inputs.skipped)


def add_explain_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("code", metavar="CODE", nargs="?", help="such as outside-endpoints")
    flags.add_json(parser)


def run_explain(arguments: Namespace) -> int:
    """Say what a diagnostic code means and what to do about it. With no code, list them all."""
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


def add_schema_arguments(parser: ArgumentParser) -> None:
    text = "the folder, which is made if need be"
    parser.add_argument("-o", "--output", type=flags.path, metavar="DIR", required=True, help=text)


def run_schema(arguments: Namespace) -> int:
    """Write the XSDs of GEXF and GraphML-Time and the JSON Schema into a folder, for editors and other validators."""
    package = Path(__file__).parents[2]
    source = (
        package / "schemas" if (package / "schemas").is_dir() else package.parent / "schemas"
    )  # a wheel, a checkout
    contents = {Path(arguments.output, path.name): path.read_bytes() for path in sorted(source.glob("[!.]*.*"))}
    if not contents:
        raise FileNotFoundError(f"this installation has no schemas in {source}")
    if changed := [path for path, content in contents.items() if path.exists() and path.read_bytes() != content]:
        raise ValueError(
            printable(f"{changed[0]} exists and differs, so nothing was written: remove it, or name another folder")
        )
    Path(arguments.output).mkdir(parents=True, exist_ok=True)
    for path, content in contents.items():
        path.write_bytes(content)
        print(printable(str(path)))
    return 0


def add_example_arguments(parser: ArgumentParser) -> None:
    names = f"{', '.join(_examples())} (default: {_DEFAULT_EXAMPLE})"
    parser.add_argument("name", metavar="NAME", nargs="?", default=_DEFAULT_EXAMPLE, help=names)
    text = "a new file (default: standard output)"
    parser.add_argument("-o", "--output", type=flags.path, metavar="OUT", default="-", help=text)
    parser.add_argument("--list", action="store_true", help="list the names")


def run_example(arguments: Namespace) -> int:
    """Write out one of the example files that come with the package."""
    if arguments.list:
        print(*_examples(), sep="\n")
        return 0
    if arguments.name not in _examples():
        names = ", ".join(_examples())
        raise ValueError(printable(f"there is no example {quote(arguments.name)}: choose one of {names}"))
    content = _examples()[arguments.name].read_bytes()
    if arguments.output == "-":
        sys.stdout.buffer.write(content)
    else:
        with Path(arguments.output).open("xb") as file:  # an existing file is never replaced
            file.write(content)
    return 0


def _examples() -> dict[str, "Traversable"]:
    from importlib.resources import files

    entries = (files("temporal_models") / "examples").iterdir()
    return {entry.name: entry for entry in sorted(entries, key=lambda entry: entry.name) if entry.is_file()}
