"""The commands `info` and `infer`, which describe what a file holds."""

import json
import os
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from temporal_models.cli import flags, jobs
from temporal_models.cli.paths import STREAM
from temporal_models.cli.reporting import Reporter, as_data, exit_status, shown_name
from temporal_models.cli.terminal import Bar, Terminal, counted
from temporal_models.diagnostics.text import printable, shorten
from temporal_models.io.target import writing_file
from temporal_models.model.graph import TemporalGraph, lifetimes_in
from temporal_models.time.cuts import EVERYTHING, NO_END, NO_START, Cut
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.lifetime import Lifetime, cuts_of
from temporal_models.time.points import format_time
from temporal_models.time.values import to_json


def add_info_arguments(parser: ArgumentParser) -> None:
    flags.add_input(parser)
    flags.add_json(parser)
    flags.add_reading(parser)


def run_info(arguments: Namespace) -> int:
    """Show a graph's format, counts, time span and attributes."""
    with Bar("B") as bar:
        outcome, graphs = jobs.read_all(arguments.input, flags.read_settings(arguments), bar.show)
    out, summaries = Terminal(sys.stdout), [_summary(graph) for graph in graphs]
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
    yield "time", _span_text(summary["valid_time"])
    if summary["transaction_time"]:
        yield "transaction time", _span_text(summary["transaction_time"])
    if not summary["containment_enforced"]:
        yield "containment", "not enforced: an edge may outlive its nodes"


def _span_text(span: Mapping[str, Any] | None) -> str:
    if span is None:
        return "none"
    text = f"{span['timeline']}, from {span['first'] or 'no start'} to {span['last'] or 'no end'}"
    return f"{text}, with recurrence" if span["recurs"] else text


def _attribute(attribute: Mapping[str, Any]) -> list[str]:
    notes = [f"on {attribute['elements']:,}", *(["changes over time"] if attribute["changes"] else [])]
    if attribute["default"] is not None:
        notes.append(f"default {shorten(json.dumps(attribute['default'], ensure_ascii=False))}")
    return [attribute["domain"], printable(shorten(attribute["name"])), attribute["type"], printable(", ".join(notes))]


def _summary(graph: TemporalGraph) -> dict[str, Any]:
    """Counts, the span of time and the attributes, as data that JSON can hold."""
    used: Counter[tuple[str, str]] = Counter(("document", name) for name in graph.document_attributes)
    changing = {("document", name) for name, history in graph.document_attributes.items() if history.timeline}
    recorded = []
    for domain, element in graph.elements():
        if element.transaction_time is not None:
            recorded.append(element.transaction_time)
        for name, history in element.attributes.items():
            used[domain, name] += 1
            if len(history) > 1 or not _is_same(history.items()[0][0], element.lifetime):
                changing.add((domain, name))
    return {
        "id": graph.id,
        "label": graph.label,
        "nodes": len(graph.nodes),
        "edges": len(graph.edges),
        "directions": dict(Counter(edge.direction for edge in graph.edges)),
        "hyperedges": len(graph.hyperedges),
        "subgraphs": len(graph.subgraphs),
        "valid_time": _span(lifetimes_in(graph)),
        "transaction_time": _span(recorded),
        "containment_enforced": graph.containment_enforced,
        "attributes": [
            {
                "domain": each.domain,
                "name": each.name,
                "type": each.type,
                "default": None if each.default is None else to_json(each.default),
                "elements": used[each.domain, each.name],
                "changes": (each.domain, each.name) in changing,
            }
            for each in graph.declarations
        ],
    }


def _is_same(a: Lifetime, b: Lifetime) -> bool:
    try:
        return a == b
    except NeedsWindowError:
        return False


def _span(lifetimes: Iterable[Lifetime]) -> dict[str, Any] | None:
    """From the first finite bound to the last. A recurrence without end, on either side, has no such bound."""
    bounds: list[Cut] = []
    timeline, recurs = None, False
    for lifetime in lifetimes:
        timeline = timeline or lifetime.timeline
        if lifetime.is_recurrent:
            recurs = True
            try:
                bounds += cuts_of(lifetime.hull())
            except NeedsWindowError:
                bounds += EVERYTHING
        else:
            cuts = cuts_of(lifetime)
            bounds += [cut for cut in cuts[:2] + cuts[-2:] if cut != NO_START and cut != NO_END]
    if not bounds:
        return None
    first, last = (None if cut in EVERYTHING else format_time(cut[0], timeline) for cut in (min(bounds), max(bounds)))
    return {"timeline": timeline, "first": first, "last": last, "recurs": recurs}


def add_infer_arguments(parser: ArgumentParser) -> None:
    flags.add_input(parser)
    parser.add_argument("--name", required=True, metavar="CLASS", help="the name of the graph's class")
    text = "a Python file (default: standard output)"
    parser.add_argument("-o", "--output", type=flags.path, metavar="OUT", default=STREAM, help=text)
    flags.add_reading(parser)
    parser.set_defaults(json=False)


def run_infer(arguments: Namespace) -> int:
    """Write a Python module with a schema that accepts a file, as a starting point for your own."""
    from temporal_models.api.schemas import check_class_name, infer_schema

    check_class_name(arguments.name)
    if arguments.output != STREAM and os.path.realpath(arguments.output) == os.path.realpath(arguments.input):
        raise ValueError("the schema would replace the file that it describes: name a Python file after -o")
    with Bar("B") as bar:
        outcome, graphs = jobs.read_all(arguments.input, flags.read_settings(arguments), bar.show)
    reporter = Reporter(arguments, quiet=True)
    reporter.add(outcome)
    if graphs:
        source = infer_schema(graphs, arguments.name).encode()
        with writing_file(sys.stdout.buffer if arguments.output == STREAM else arguments.output) as file:
            file.write(source)
    return reporter.finish()
