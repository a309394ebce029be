"""The flags that several commands share, and the settings that they stand for."""

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any, get_args

import temporal_models as tm
from temporal_models.api.formats import FORMATS
from temporal_models.cli import format_flags
from temporal_models.cli.jobs import Change, ReadSettings, WriteSettings
from temporal_models.cli.paths import STREAM, target_format
from temporal_models.diagnostics.limits import Limits
from temporal_models.diagnostics.options import Discrete, Mode, Outside, ReadOptions


def add_input(parser: ArgumentParser) -> None:
    text = "a file, a folder that is one graph, or - for standard input"
    parser.add_argument("input", type=path, metavar="IN", help=text)


def add_inputs(parser: ArgumentParser, metavar: str) -> None:
    text = "a file, a folder to search, or - for standard input"
    parser.add_argument("inputs", type=path, metavar=metavar, nargs="+", help=text)


def add_reading(parser: ArgumentParser, *, one_graph: bool = True) -> None:
    parser.add_argument("-q", "--quiet", action="store_true", help="print errors only")
    group = parser.add_argument_group("reading")
    add = group.add_argument
    add(
        "--mode", choices=get_args(Mode), default="strict", help="how much to refuse; lenient repairs (default: strict)"
    )
    add("--schema", metavar="FILE.py:CLASS", help="a schema of your own that the graph must fit; or MODULE:CLASS")
    add("--from", dest="format", choices=FORMATS, metavar="FORMAT", help="the format, if the content does not tell")
    add(
        "--outside", choices=get_args(Outside), help="how lenient mode repairs time outside its owner's (default: clip)"
    )
    add("--discrete", choices=get_args(Discrete), default="interval", help="step n is [n,n+1) (default) or the point n")
    add("--severity", type=pair, action="append", default=[], metavar="CODE=LEVEL", help="error, warning or ignore")
    limits = ", ".join(Limits.__dataclass_fields__)
    add("--limit", type=_limit, action="append", default=[], metavar="NAME=N", help=f"change a limit: {limits}")
    if one_graph:
        add("--graph", metavar="ID", help="the id or index of one graph in a GraphML file that has several")
    format_flags.add(parser)


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")


def add_jobs(parser: ArgumentParser) -> None:
    text = "work on N files at a time; 0 is one for each processor (default: 1)"
    parser.add_argument("-j", "--jobs", type=_processes, default=1, metavar="N", help=text)


def add_writing(parser: ArgumentParser) -> None:
    add_json(parser)
    group = parser.add_argument_group("writing")
    formats = f"{', '.join(FORMATS)} (default: by the extension, or the input's for standard output)"
    group.add_argument("--to", choices=FORMATS, metavar="FORMAT", help=formats)
    group.add_argument("--allow-loss", action="store_true", help="write what the format can hold, and report the rest")
    group.add_argument("--nodes-out", type=path, metavar="FILE", help="with CSV output, where the node table goes")


def add_rewriting(parser: ArgumentParser) -> None:
    """For a command that takes one graph and gives another."""
    add_input(parser)
    text = "a path (default: standard output)"
    parser.add_argument("output", type=path, metavar="OUT", nargs="?", default=STREAM, help=text)
    add_writing(parser)
    add_reading(parser)


def add_window(parser: ArgumentParser, purpose: str) -> None:
    text = f"{purpose} [START,END), or the one time if they are equal; min and max stand for no bound"
    parser.add_argument("--window", nargs=2, type=bound, metavar=("START", "END"), help=text)


def window(arguments: Namespace) -> "tm.Lifetime | None":
    """The lifetime that `--window` gives, if it is given."""
    if arguments.window is None:
        return None
    from temporal_models.operators.activity import to_finite_window

    return to_finite_window(tuple(arguments.window))


def read_settings(arguments: Namespace, *, several: bool = False) -> ReadSettings:
    """Among `several` inputs, a format's flags apply to those in that format. With one, they must apply to it."""
    severity: dict[str, Any] = dict(arguments.severity)
    if arguments.outside and arguments.mode != "lenient" and not any(code.startswith("outside-") for code in severity):
        raise ValueError("--outside chooses a repair, so it needs --mode lenient")
    common = ReadOptions(
        mode=arguments.mode,
        outside=arguments.outside or "clip",
        discrete=arguments.discrete,
        severity=severity,
        limits=Limits(**dict(arguments.limit)),
    )
    settings = ReadSettings(
        common=common,
        schema=arguments.schema,
        format=arguments.format,
        options=format_flags.options(arguments),
        needs={} if several else format_flags.formats_by_flag(arguments),
        graph=getattr(arguments, "graph", None),
    )
    settings.schema_class()  # a schema that cannot be loaded is refused here, and not once for each file
    return settings


def write_settings(arguments: Namespace, change: Change | None = None) -> WriteSettings:
    format = target_format(arguments.output, arguments.to)
    if arguments.nodes_out is not None and format != "csv":
        raise ValueError("--nodes-out is for CSV output")
    options = None if arguments.nodes_out is None else tm.TableOptions(nodes=arguments.nodes_out)
    return WriteSettings(format=format, allow_loss=arguments.allow_loss, options=options, change=change)


def optional_write_settings(arguments: Namespace) -> WriteSettings | None:
    """For a command that prints its answer unless it is given an OUT."""
    if arguments.output is not None:
        return write_settings(arguments)
    if arguments.to or arguments.allow_loss or arguments.nodes_out:
        raise ValueError("--to, --allow-loss and --nodes-out are for writing a graph: give a path or - as OUT")
    return None


def path(text: str) -> str:
    """Refuse an empty name, as from an unset variable in a script, since it would mean the current folder."""
    if not text:
        raise ArgumentTypeError("the name is empty")
    return text


def bound(text: str) -> str:
    """A time, where "min" and "max" stand for the infinities, since `-inf` would be taken for a flag."""
    return {"min": "-inf", "max": "inf"}.get(text.lower(), text)


def pair(text: str) -> tuple[str, str]:
    """The name and the value in `NAME=VALUE`."""
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f'"{text}" needs a name, "=" and a value')
    return name, value


def _limit(text: str) -> tuple[str, float]:
    name, value = pair(text)
    name = name.replace("-", "_")
    if name not in Limits.__dataclass_fields__:
        raise ArgumentTypeError(f'there is no limit "{name}": choose one of {", ".join(Limits.__dataclass_fields__)}')
    if name == "seconds" and "." in value:
        if not value.replace(".", "", 1).isdecimal():
            raise ArgumentTypeError(f'"{value}" is not a number of seconds')
        return name, float(value)
    return name, whole_number(value)


def _processes(text: str) -> int:
    return whole_number(text) or os.cpu_count() or 1


def whole_number(text: str) -> int:
    if not text.replace("_", "").isdecimal():
        raise ArgumentTypeError(f'"{text}" is not a whole number')
    return int(text)
