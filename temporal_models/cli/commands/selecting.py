"""The commands `snapshot`, `diff` and `plot`, and the flags that name a predicate."""

import sys
import warnings
from argparse import Action, ArgumentParser, Namespace
from dataclasses import replace
from operator import methodcaller
from typing import Any, Final, get_args

import temporal_models as tm
from temporal_models.api.writing import ImageFormat, Picture, image_format
from temporal_models.cli import flags
from temporal_models.cli.flags import bound
from temporal_models.cli.jobs import Change, Outcome
from temporal_models.cli.paths import STREAM
from temporal_models.cli.running import answer, rewrite
from temporal_models.cli.terminal import Terminal
from temporal_models.diagnostics.text import printable
from temporal_models.operators.activity import ActivityRule, ValueRule
from temporal_models.operators.collapsing import WeightRule
from temporal_models.operators.snapshots import Dimension

_PREDICATES: Final[dict[str, tuple[type[tm.Predicate], tuple[str, ...]]]] = {
    "--as-of": (tm.AsOf, ("TIME",)),
    "--from-to": (tm.FromTo, ("START", "END")),
    "--between": (tm.Between, ("START", "END")),
    "--contained-in": (tm.ContainedIn, ("START", "END")),
    "--valid-during": (tm.ValidDuring, ("START", "END")),
    "--created-in": (tm.CreatedIn, ("START", "END")),
    "--deleted-in": (tm.DeletedIn, ("START", "END")),
    "--overlaps": (tm.Overlaps, ("START", "END")),
    "--precedes": (tm.Precedes, ("START", "END")),
    "--succeeds": (tm.Succeeds, ("START", "END")),
    "--all": (tm.All, ()),
}


def _add_predicates(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("predicates", "A time is a number or ISO text. min and max stand for no bound.")
    for flag, (kind, names) in _PREDICATES.items():
        meaning = (kind.__doc__ or "").partition(". ")[0].replace("`", "").rstrip(".")
        group.add_argument(
            flag,
            dest="predicates",
            action=_AddPredicate,
            const=kind,
            default=(),
            nargs=len(names),
            metavar=names or None,
            help=meaning[:1].lower() + meaning[1:],
        )
    group.add_argument("--dimension", choices=get_args(Dimension), default="valid", help="which time (default: valid)")


class _AddPredicate(Action):
    """Collects the predicate that a flag such as `--as-of` stands for."""

    def __call__(self, parser: ArgumentParser, namespace: Namespace, values: Any, flag: str | None = None) -> None:
        try:
            namespace.predicates = (*namespace.predicates, self.const(*map(bound, values)))
        except tm.TimeError as error:
            parser.error(f"argument {flag}: {error}")


def add_snapshot_arguments(parser: ArgumentParser) -> None:
    _add_predicates(parser)
    flags.add_window(parser, "in place of a predicate, keep what is active in")
    add = parser.add_argument_group("with --window").add_argument
    add("--rule", choices=get_args(ActivityRule), help="active at any time of the window (default), or at all of them")
    add("--trim", action="store_true", help="cut lifetimes and values to the window")
    add("--collapse", action="store_true", help="make a static graph")
    add = parser.add_argument_group("with --collapse").add_argument
    add("--values", choices=get_args(ValueRule), help="which value an attribute keeps (default: earliest)")
    add("--weight", choices=get_args(WeightRule), help="how an edge's weights combine")
    add("--merge-parallel", action="store_true", help="make one edge of those between the same nodes")
    flags.add_rewriting(parser)


def run_snapshot(arguments: Namespace) -> int:
    """Keep the nodes and edges that match a predicate, or that are active in a window."""
    return rewrite(arguments, _change(arguments))


def _change(arguments: Namespace) -> Change:
    window, rule = flags.window(arguments), arguments.rule or "any"
    if len(arguments.predicates) + (window is not None) != 1:
        raise ValueError("give one predicate, such as --as-of TIME, or --window START END")
    if not arguments.collapse and (arguments.values or arguments.weight or arguments.merge_parallel):
        raise ValueError("--values, --weight and --merge-parallel need --collapse")
    if window is None:
        if arguments.rule or arguments.trim or arguments.collapse:
            raise ValueError("--rule, --trim and --collapse need --window START END; for one time, give it twice")
        return methodcaller("snapshot", arguments.predicates[0], arguments.dimension)
    if arguments.dimension != "valid":
        raise ValueError("a window is in valid time; for transaction time, use a predicate such as --from-to")
    if not arguments.collapse:
        return methodcaller("extract", window, rule, trim=arguments.trim)
    rules = {"values": arguments.values or "earliest", "weight": arguments.weight}
    return methodcaller("collapse", window, rule, **rules, merge_parallel=arguments.merge_parallel)


def add_diff_arguments(parser: ArgumentParser) -> None:
    _add_predicates(parser)
    flags.add_rewriting(parser)


def run_diff(arguments: Namespace) -> int:
    """Keep what matches either of two predicates, with the attribute _diff: -1 first only, 0 both, 1 second only."""
    if len(arguments.predicates) != 2:
        raise ValueError("give two predicates, such as --as-of EARLIER --as-of LATER")
    return rewrite(arguments, methodcaller("diff", *arguments.predicates, arguments.dimension))


def add_plot_arguments(parser: ArgumentParser) -> None:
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


def run_plot(arguments: Namespace) -> int:
    """Draw lifetimes and attribute changes, or for a large graph the number of live nodes and edges."""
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
