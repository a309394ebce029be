"""Keep the nodes and edges that match a predicate, or that are active in a window."""

from argparse import ArgumentParser, Namespace
from operator import methodcaller
from typing import get_args

from temporal_models.cli import flags
from temporal_models.cli.files.jobs import Change
from temporal_models.cli.predicate_flags import add_predicates
from temporal_models.cli.running import rewrite
from temporal_models.operators.activity import ActivityRule, ValueRule
from temporal_models.operators.weights import WeightRule


def add_arguments(parser: ArgumentParser) -> None:
    add_predicates(parser)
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


def run(arguments: Namespace) -> int:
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
