"""The command `match`."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import temporal_models as tm
from temporal_models.cli import flags, jobs
from temporal_models.cli.reporting import as_data
from temporal_models.cli.running import answer
from temporal_models.cli.terminal import Terminal
from temporal_models.diagnostics.text import printable


def add_match_arguments(parser: ArgumentParser) -> None:
    flags.add_input(parser)
    add = parser.add_argument
    add("query", metavar="QUERY", help="such as 'MATCH (a)-[e]->(b)', or @FILE to read it from a file")
    add("output", type=flags.path, metavar="OUT", nargs="?", help="a path, or - for standard output")
    add("--count", action="store_true", help="print the number of matches only")
    add("--first", type=flags.whole_number, metavar="N", help="keep the first N matches")
    add("--distinct-nodes", action="store_true", help="two variables may not be the same node")
    add("--repeat-edges", action="store_true", help="two variables may be the same edge")
    add("--now", metavar="TIME", help="the value of Timestamp(Now) (default: the clock's)")
    flags.add_writing(parser)
    flags.add_reading(parser)


def run_match(arguments: Namespace) -> int:
    """Find a Temporal-GDL pattern. It lists the matches, or writes the graph of all that matched to OUT."""
    if arguments.count and arguments.output is not None:
        raise ValueError("--count prints a number, so it takes no OUT")
    query = arguments.query
    if query.startswith("@"):
        query = Path(query[1:]).read_text(encoding="utf-8-sig")
    writing = flags.optional_write_settings(arguments)

    def find(graph: tm.TemporalGraph, outcome: jobs.Outcome) -> list[jobs.Outcome]:
        matches = _matches(graph, query, arguments)
        outcome = replace(outcome, changes=matches.report)
        if writing is not None:
            return [jobs.write(matches.to_graph(), arguments.output, writing, outcome)]
        out = Terminal(sys.stdout)
        if arguments.json:
            listed = {} if arguments.count else {"matches": list(_rows(graph, matches))}
            out.json(as_data(outcome) | {"count": len(matches), **listed})
        elif arguments.count:
            out.line(str(len(matches)))
        else:
            if matches and matches.variables:
                out.table([matches.variables, *([*map(_cell, row.values())] for row in _rows(graph, matches))])
            out.line(out.paint(f"{len(matches):,} match{'' if len(matches) == 1 else 'es'}", "strong"))
        return [outcome]

    return answer(arguments, find)


def _matches(graph: tm.TemporalGraph, query: str, arguments: Namespace) -> tm.Matches:
    try:
        return tm.match(
            graph,
            query,
            distinct_nodes=arguments.distinct_nodes,
            distinct_edges=not arguments.repeat_edges,
            now=arguments.now,
            limit=arguments.first,
        )
    except tm.QueryError as error:
        if error.line is None or error.column is None:
            raise
        line = query.split("\n")[error.line - 1].rstrip("\r").replace("\t", " ")
        raise ValueError(f"{error}\n  {line}\n  {' ' * len(printable(line[: error.column - 1]))}^") from None


def _rows(graph: tm.TemporalGraph, matches: tm.Matches) -> Iterator[dict[str, Any]]:
    """Each match as data. A node is its id. An edge may have none, so it also has its index and its ends."""
    for row in matches.to_arrow().to_pylist():
        yield {name: found if isinstance(found, str) else _edge(graph, found) for name, found in row.items()}


def _edge(graph: tm.TemporalGraph, index: int) -> dict[str, Any]:
    edge = graph.edges[index]
    return {"index": index, "id": edge.id, "source": edge.source, "target": edge.target}


def _cell(found: str | dict[str, Any]) -> str:
    return printable(found if isinstance(found, str) else found["id"] or f"#{found['index']}")
