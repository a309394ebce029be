"""The command `group`."""

import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Final, get_args

import temporal_models as tm
from temporal_models.cli import flags, jobs
from temporal_models.cli.paths import STREAM, suffix_of
from temporal_models.cli.reporting import as_data
from temporal_models.cli.running import answer
from temporal_models.cli.terminal import Terminal
from temporal_models.diagnostics.text import printable, shorten
from temporal_models.operators.snapshots import Dimension
from temporal_models.time.values import to_json

Levels = Mapping[tuple[str, ...], tm.TemporalGraph]

_SPELLINGS: Final = (
    "A KEY is the name of an attribute, label, interval, start[:FIELD], end[:FIELD] or duration[:UNIT], as in "
    "start:month. An AGGREGATE is count, sum:ATTR, mean:ATTR, min:ATTR, max:ATTR, min-time, max-time, min-duration, "
    "max-duration or average-duration[:UNIT], and may start with NAME=. Repeat a flag to give several."
)


def add_group_arguments(parser: ArgumentParser) -> None:
    flags.add_input(parser)
    text = "a path, - for standard output, or a folder for the graphs of --rollup or --cube"
    parser.add_argument("output", type=flags.path, metavar="OUT", nargs="?", help=text)
    group = parser.add_argument_group("grouping", _SPELLINGS)
    add = group.add_argument
    for kind in ("node", "edge"):
        add(f"--{kind}s-by", action="append", default=[], metavar="KEY", help=f"what the {kind}s of a group share")
        add(f"--{kind}-aggregate", action="append", metavar="AGGREGATE", help=f"of those {kind}s (default: count)")
    add("--dimension", choices=get_args(Dimension), default="valid", help="which time (default: valid)")
    add("--static", action="store_true", help="give the groups no lifetimes")
    levels = group.add_mutually_exclusive_group()
    levels.add_argument("--rollup", action="store_true", help="also drop the keys one by one, from the last")
    levels.add_argument("--cube", action="store_true", help="group by every combination of the keys")
    add("--over", choices=("nodes", "edges"), help="whose keys are dropped (default: the nodes', if they have any)")
    flags.add_writing(parser)
    flags.add_reading(parser)


def run_group(arguments: Namespace) -> int:
    """Group nodes and edges by keys. It lists the groups with their aggregates, or writes their graph to OUT."""
    several = arguments.rollup or arguments.cube
    if arguments.over and not several:
        raise ValueError("--over needs --rollup or --cube")
    if several and arguments.output is not None and (not arguments.to or arguments.output == STREAM):
        raise ValueError("--rollup and --cube make several graphs: give a folder as OUT and the format with --to")
    if several and arguments.nodes_out is not None:
        raise ValueError("--nodes-out names one file, and --rollup and --cube make several graphs")
    writing = flags.optional_write_settings(arguments)

    def summarise(graph: tm.TemporalGraph, outcome: jobs.Outcome) -> Iterator[jobs.Outcome]:
        levels = _levels(graph, arguments)
        if writing is None:
            outcome = replace(outcome, changes=next(iter(levels.values())).report)
            _show(levels, outcome, arguments)
            yield outcome
            return
        for number, (keys, level) in enumerate(levels.items(), 1):
            target = (
                str(Path(arguments.output, _file_name(number, keys, arguments.to))) if several else arguments.output
            )
            so_far = replace(outcome if number == 1 else jobs.Outcome(outcome.name), changes=level.report)
            yield jobs.write(level, target, replace(writing, make_folders=several), so_far)

    return answer(arguments, summarise)


def _levels(graph: tm.TemporalGraph, arguments: Namespace) -> Levels:
    keys = arguments.nodes_by, arguments.edges_by
    choices: dict[str, Any] = {
        "node_aggregates": arguments.node_aggregate or "count",
        "edge_aggregates": arguments.edge_aggregate or "count",
        "dimension": arguments.dimension,
        "timed": not arguments.static,
    }
    if arguments.rollup or arguments.cube:
        return (tm.rollup if arguments.rollup else tm.cube)(graph, *keys, over=arguments.over, **choices)
    return {(): tm.group(graph, *keys, **choices)}


def _file_name(number: int, keys: Sequence[str], format: str) -> str:
    words = re.findall(r"\w+", " ".join(keys)) if keys else ["all"]
    return "-".join([str(number), *words])[:60] + suffix_of(format)


def _show(levels: Levels, outcome: jobs.Outcome, arguments: Namespace) -> None:
    out, several = Terminal(sys.stdout), arguments.rollup or arguments.cube
    if arguments.json:
        data = [{"keys": keys, **_as_data(level)} for keys, level in levels.items()]
        out.json(as_data(outcome) | ({"levels": data} if several else _as_data(levels[()])))
        return
    for keys, level in levels.items():
        if several:
            out.line(out.paint(printable(f"by {', '.join(keys) or 'no key'}"), "strong"))
        _table(out, ["node"], [([node.id], node) for node in level.nodes.values()])
        _table(out, ["source", "target"], [([edge.source, edge.target], edge) for edge in level.edges])


def _as_data(graph: tm.TemporalGraph) -> dict[str, Any]:
    def facts(group: tm.Node | tm.Edge) -> dict[str, Any]:
        values = {name: to_json(value) for name, value in _values(group).items()}
        return {"label": group.label, "lifetime": str(group.lifetime), "attributes": values}

    return {
        "nodes": [{"id": node.id, **facts(node)} for node in graph.nodes.values()],
        "edges": [{"source": edge.source, "target": edge.target, **facts(edge)} for edge in graph.edges],
    }


def _values(group: tm.Node | tm.Edge) -> dict[str, Any]:
    return {name: history.values()[0] for name, history in group.attributes.items()}


def _table(out: Terminal, naming: list[str], groups: Sequence[tuple[list[str], tm.Node | tm.Edge]]) -> None:
    if not groups:
        return
    names = list(dict.fromkeys(name for _, group in groups for name in group.attributes))
    rows = [[*naming, "label", *names, "lifetime"]]
    for ids, group in groups:
        values = _values(group)
        rows.append([*ids, group.label or "", *(str(values.get(name, "")) for name in names), str(group.lifetime)])
    if not any(group.label for _, group in groups):
        rows = [row[: len(naming)] + row[len(naming) + 1 :] for row in rows]
    out.table([printable(shorten(cell)) for cell in row] for row in rows)
    out.line()
