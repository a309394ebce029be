"""Reading a Gradoop folder in any of its layouts."""

from collections.abc import Iterable
from typing import Any, TypeVar

from temporal_models.diagnostics.findings import NOWHERE, Findings, Place
from temporal_models.diagnostics.hints import Hint, argument
from temporal_models.diagnostics.text import quote
from temporal_models.export.versions import compete, joined
from temporal_models.formats.gradoop import layouts
from temporal_models.formats.gradoop.csv_files import read_csv
from temporal_models.formats.gradoop.lines import Line, LineReader, find_settings
from temporal_models.formats.gradoop.options import GradoopOptions
from temporal_models.formats.gradoop.parquet_files import read_parquet
from temporal_models.formats.gradoop.records import DOMAINS, GRAPH_SETTINGS, Kind, Records
from temporal_models.io.source import Source
from temporal_models.model.base import construct_unchecked, defaults_of, unchecked_constructor
from temporal_models.model.elements import Edge, Element, Node
from temporal_models.model.graph import Origin, TemporalGraph
from temporal_models.model.groups import Subgraph
from temporal_models.operators.reconciling import enforced_if_contained
from temporal_models.rules.assembly import assemble
from temporal_models.rules.limits import check_pieces
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.lifetime import Lifetime, damaged, is_damaged
from temporal_models.time.values import identity

E = TypeVar("E", bound=Element)


def recognises(source: Source) -> bool:
    try:
        return source.is_folder and source.path is not None and layouts.layout_of(source.path) is not None
    except OSError:
        return False


def read(source: Source, findings: Findings, options: object) -> list[TemporalGraph]:
    if not isinstance(options, GradoopOptions | None):
        raise TypeError(f"the options for Gradoop are GradoopOptions, not {type(options).__name__}")
    layout = layouts.layout_of(source.path) if source.is_folder and source.path else None
    if layout is None or source.path is None:
        hint = "name the folder that holds metadata.csv, graphs.parquet or graphs.proto.parquet"
        findings.fail("unknown-format", "this is not a Gradoop folder", hint=hint)
    findings.format = layout
    records = (read_csv if layout in (layouts.CSV, layouts.INDEXED) else read_parquet)(source.path, layout, findings)
    return [_decode(records, layout, options or GradoopOptions(), findings)]


def _decode(found: Records, layout: str, options: GradoopOptions, findings: Findings) -> TemporalGraph:
    """The graph of the records. The lines of each element are joined, and one head may be the graph itself."""
    marked, settings = find_settings(found["g"], findings)
    reader = LineReader(settings, options, findings)
    lines = {kind: [reader.read(kind, record) for record in found[kind]] for kind in found}
    joiner = _Joiner(lines, findings)
    heads, vertices, edges = (joiner.elements(kind) for kind in ("g", "v", "e"))
    root = next((head for head in heads if any(line.record is marked for line in head)), None)
    if root is None and len(heads) == 1 and _holds_everything(heads[0], lines["v"] + lines["e"]):
        root = heads[0]
    heads = [head for head in heads if head is not root]
    joiner.name_graphs(root or [], heads)
    elements = {
        "nodes": [joiner.build(Node, "v", each) for each in vertices],
        "edges": [joiner.build(Edge, "e", each) for each in edges],
        "subgraphs": [*(joiner.build(Subgraph, "g", each) for each in heads), *joiner.headless.values()],
    }
    sources = {"nodes": vertices, "edges": edges, "subgraphs": heads}

    def locate(field: str, index: int) -> Place:
        groups = sources.get(field, [])
        return groups[index][0].record.place if index < len(groups) else NOWHERE

    declarations = {(each.domain, each.name): each for each in (*reader.types.declarations(), *settings.declarations)}
    fields = dict(joiner.build(TemporalGraph, "g", root).__dict__) if root else {}
    fields |= {name: getattr(settings, name) for name in GRAPH_SETTINGS} | elements
    fields |= {
        "declarations": tuple(declarations.values()),
        "containment_enforced": False,
        "origin": construct_unchecked(Origin, format=layout, settings=FrozenMap(reader.types.widths())),
    }
    graph = assemble(
        findings,
        locate=locate,
        mixed_types=True,
        unchecked_options=settings.unchecked_options,
        **fields,
    )
    return enforced_if_contained(graph, findings) if settings.containment_enforced else graph


def _holds_everything(head: list[Line], members: Iterable[Line]) -> bool:
    ids = {line.record.id for line in head}
    records = (line.record for line in members if not line.record.is_stub)
    return all(record.graphs and ids.issuperset(record.graphs) for record in records)


class _Joiner:
    """Makes one element of the lines that are its versions."""

    def __init__(self, lines: dict[Kind, list[Line]], findings: Findings) -> None:
        self.headless: dict[str, Subgraph] = {}
        self._lines = lines
        self._findings = findings
        self._nodes: dict[str, str] = {line.record.id: line.fields["id"] for line in lines["v"]}
        self._graphs: dict[str, str | None] = {}

    def elements(self, kind: Kind) -> list[list[Line]]:
        """The lines of each element. The order of lines means nothing in Gradoop, so that of the ids is taken."""
        groups: dict[tuple[str, ...], list[Line]] = {}
        for line in self._lines[kind]:
            groups.setdefault((line.link, *self._ends(line)), []).append(line)
        return sorted(groups.values(), key=lambda each: (each[0].order is None, each[0].order, each[0].link))

    def name_graphs(self, root: list[Line], heads: list[list[Line]]) -> None:
        for line in (line for head in heads for line in head):
            line.fields["id"] = line.link if line.fields["id"] is None else line.fields["id"]
            self._graphs[line.record.id] = line.fields["id"]
        self._graphs |= {line.record.id: None for line in root}

    def build(self, model: type[E], kind: Kind, lines: list[Line]) -> E:
        if len(lines) > 1:
            lines = sorted(lines, key=lambda line: line.record.transaction or (0, 0))
            self._check_versions(kind, lines)
        self._findings.tick()
        lifetime, attributes = joined([(line.valid, line.values) for line in lines])
        if any(is_damaged(line.valid) for line in lines):
            lifetime = damaged(lifetime)
        recorded = [line.transaction for line in lines if line.transaction is not None]
        fields: dict[str, Any] = lines[-1].fields | dict(zip(("source", "target"), self._ends(lines[0]), strict=False))
        fields["graphs"] = tuple(dict.fromkeys([id for line in lines for id in self._memberships(line)]))
        fields["lifetime"], fields["attributes"] = lifetime, attributes
        fields["transaction_time"] = Lifetime.union_of(set(recorded)) if recorded else None
        if len(lines) > 1:
            check_pieces(self._findings, (lifetime, fields["transaction_time"]), attributes, lines[0].record.place)
        known = defaults_of(model)
        for name in fields.keys() - known.keys():
            del fields[name]
        return unchecked_constructor(model)(known | fields)

    def _ends(self, line: Line) -> list[str]:
        return [self._nodes.get(id, id) for id in line.record.ends]

    def _memberships(self, line: Line) -> list[str]:
        for id in line.record.graphs:
            if id not in self._graphs:
                message = f"the graph {quote(id)}, to which {quote(line.record.id)} belongs, has no head"
                self._findings.add("missing-graph-head", message, line.record.place)
                self._graphs[id], self.headless[id] = id, construct_unchecked(Subgraph, id=id)
        return [name for id in line.record.graphs if (name := self._graphs[id]) is not None]

    def _check_versions(self, kind: Kind, lines: list[Line]) -> None:
        subject = f"the {len(lines)} lines of {DOMAINS[kind]} {quote(lines[0].link)}"
        if conflict := self._conflict(lines):
            self._findings.add(
                "duplicate-id",
                f"{subject} cannot be one element, since they {conflict}",
                lines[-1].record.place,
                hint=Hint(
                    "take a snapshot on transaction time in Gradoop first, or merge them with ",
                    argument(mode="lenient"),
                ),
                repair="their times are united, and the latest transaction wins",
            )
        elif len({line.record.id for line in lines}) < len(lines):
            self._findings.add("repeated-id", f"{subject} are read as its versions", lines[-1].record.place)

    def _conflict(self, lines: list[Line]) -> str | None:
        first = lines[0]
        if any(line.fields != first.fields for line in lines):
            return "differ in their label or another field"
        if len({frozenset(self._memberships(line)) for line in lines}) > 1:
            return "belong to different graphs"
        states = [(line.valid, identity(FrozenMap(line.values))) for line in lines]
        if len({line.transaction for line in lines}) > 1 and len(set(states)) > 1:
            return "differ in transaction time as well as in valid time or properties"
        if compete([(line.valid, line.values) for line in lines]):
            return "have different properties at the same valid time"
        return None
