"""Show a graph's format, counts, time span and attributes."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from typing import Any

from temporal_models.cli import flags
from temporal_models.cli.files import jobs
from temporal_models.cli.files.summary import summarise
from temporal_models.cli.progress import Bar
from temporal_models.cli.reporting import Reporter, as_data, exit_status, shown_name
from temporal_models.cli.terminal import Terminal, counted
from temporal_models.diagnostics.text import printable, shorten


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_input(parser)
    flags.add_json(parser)
    flags.add_reading(parser)


def run(arguments: Namespace) -> int:
    with Bar("B") as bar:
        outcome, graphs = jobs.read_all(arguments.input, flags.read_settings(arguments), bar.show)
    out, summaries = Terminal(sys.stdout), [summarise(graph) for graph in graphs]
    if arguments.json:
        out.json(as_data(outcome) | {"graphs": summaries})
        return exit_status([outcome.status])
    reporter = Reporter(arguments, quiet=True)
    reporter.add(outcome)
    if graphs:
        report = graphs[0].report
        warnings = (
            f", with {counted(report.warning_count, 'warning')} that validate lists" if report.warning_count else ""
        )
        out.line(f"{out.paint(shown_name(outcome.name), 'strong')}: {report.format}{warnings}")
    for index, summary in enumerate(summaries):
        if len(summaries) > 1:
            out.line(printable(f"graph {summary['id'] or index}"))
        out.table(((name, printable(text)) for name, text in _facts(summary)), "  ")
        if summary["attributes"]:
            out.line("  attributes")
            out.table(map(_attribute, summary["attributes"]), "    ")
    return reporter.finish()


def _facts(summary: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    if summary["label"]:
        yield "label", shorten(summary["label"])
    yield "nodes", f"{summary['nodes']:,}"
    directions = summary["directions"]
    kinds = ", ".join(name if len(directions) == 1 else f"{count:,} {name}" for name, count in directions.items())
    yield "edges", f"{summary['edges']:,}" + (f" ({kinds})" if kinds else "")
    yield from ((name, f"{summary[name]:,}") for name in ("hyperedges", "subgraphs") if summary[name])
    yield "time", _span(summary["valid_time"])
    if summary["transaction_time"]:
        yield "transaction time", _span(summary["transaction_time"])
    if not summary["containment_enforced"]:
        yield "containment", "not enforced: an edge may outlive its nodes"


def _span(span: Mapping[str, Any] | None) -> str:
    if span is None:
        return "none"
    text = f"{span['timeline']}, from {span['first'] or 'no start'} to {span['last'] or 'no end'}"
    return f"{text}, with recurrence" if span["recurs"] else text


def _attribute(attribute: Mapping[str, Any]) -> list[str]:
    notes = [f"on {attribute['elements']:,}", *(["changes over time"] if attribute["changes"] else [])]
    if attribute["default"] is not None:
        notes.append(f"default {shorten(json.dumps(attribute['default'], ensure_ascii=False))}")
    return [attribute["domain"], printable(shorten(attribute["name"])), attribute["type"], printable(", ".join(notes))]
