"""Reading the JSON form."""

import re
from array import array
from collections.abc import Collection
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote, suggestion
from temporal_models.formats.json.decoding import Decoder
from temporal_models.formats.json.layout import EDGE, FORMAT, GRAPH, LISTS, OPTIONS_ENFORCED, VERSION
from temporal_models.formats.json.scanning import Scanner, decode, kind_of
from temporal_models.io.code_pages import decode_head
from temporal_models.io.source import Source
from temporal_models.model.base import defaults_of, unchecked_constructor
from temporal_models.model.graph import TemporalGraph
from temporal_models.rules.assembly import assemble

_KEYS: Final = ("$schema", "format", "version", "graph", *LISTS)
_THROUGH_NETWORKX: Final = "read it with networkx.{}, and pass the graph to from_networkx"
_OURS: Final = f'the JSON form starts {{"format": "{FORMAT}", "version": {VERSION}, ...}}'
_AS_A_TABLE: Final = "if each record is an edge, pass the list of records to from_table, or save it as CSV"
_OTHERS: Final = (
    ({"containment_enforced", "nodes"}, "a graph's model_dump_json", "read it with TemporalGraph.model_validate_json"),
    ({"nodes", "adjacency"}, "networkx's adjacency JSON", _THROUGH_NETWORKX.format("adjacency_graph")),
    ({"nodes", "links"}, "node-link JSON", _THROUGH_NETWORKX.format('node_link_graph(data, edges="links")')),
    ({"nodes", "multigraph"}, "node-link JSON", _THROUGH_NETWORKX.format("node_link_graph")),
    ({"elements"}, "Cytoscape JSON", _THROUGH_NETWORKX.format("cytoscape_graph")),
    ({"nodes", "edges", "options"}, "graphology's JSON", "export the graph as GEXF"),
    ({"type", "features"}, "GeoJSON", _OURS),
    ({"$schema", "properties"}, "a JSON Schema", "name a document, not the schema that describes it"),
    ({"diagnostics"}, "a validation report", "name the graph that it reports on"),
    ({"ok", "files"}, "a validation report", "name the graph that it reports on"),
    ({"source", "target"}, "edge records", _AS_A_TABLE),
)
"""The keys that mark the JSON of other tools, with its name and what to do."""
# A table's title may start with a bracket too, so without the extension the next token must also fit.
_JSON: Final = re.compile(r"""\s*(\{\s*(["'}]|$)|\[\s*([\[{\]]|"[^"\n]*"\s*[,\]]))""")
_NEARLY_JSON: Final = re.compile(r"\s*([\[{/#]|(null|true|false|\"[^\"]*\"|[-+.0-9eE]+)\s*$)")


def recognises(source: Source) -> bool:
    """Whether a source is JSON of any kind, so that another tool's gets a message that says what it is."""
    return (_NEARLY_JSON if source.suffix == ".json" else _JSON).match(decode_head(source.head())) is not None


def read(source: Source, findings: Findings, options: object) -> list[TemporalGraph]:
    if options is not None:
        raise TypeError("reading JSON takes no options")
    return [_Reader(decode(source.read(), findings), findings).graph()]


class _Reader:
    """Reads the top level of one document."""

    def __init__(self, text: str, findings: Findings) -> None:
        self._scanner = Scanner(text, findings)
        self._findings = findings
        self._decoder = Decoder(self._scanner, findings)
        self._starts: dict[str, array[int]] = {}
        self._unchecked_options: set[tuple[str, str]] = set()

    def graph(self) -> TemporalGraph:
        scanner = self._scanner
        beginning = scanner.position
        self._check_header()
        scanner.position = beginning
        head: dict[str, Any] = {}
        lists: dict[str, list[dict[str, Any]]] = {name: [] for name in LISTS}
        seen: dict[str, int] = {}
        for key in scanner.members():
            if key in seen:
                scanner.report_duplicate(key)
            seen[key] = scanner.position
            if key == "graph":
                head = self._decoder.take(GRAPH, 1) or {}
            elif key in LISTS:
                lists[key] = self._list(key)
            else:
                self._other(key)
        scanner.finish()
        direction = head.get("direction", "directed")
        for fields in lists["edges"]:
            fields["direction"] = fields["direction"] or direction
        made: dict[str, Any] = {
            name: tuple(map(unchecked_constructor(LISTS[name].model), each)) for name, each in lists.items()
        }
        return assemble(
            self._findings,
            locate=lambda name, index: scanner.place(self._starts[name][index]),
            head=scanner.place(seen.get("graph", beginning)),
            unchecked_options=self._unchecked_options,
            **head,
            **made,
        )

    def _check_header(self) -> None:
        """Look for the format and the version first, wherever they stand, since they say how to read the rest."""
        scanner = self._scanner
        first = scanner.place(scanner.position)
        if not scanner.is_at("{"):
            message, hint = _describe_other("an array" if scanner.is_at("[") else kind_of(scanner.take(0)))
            self._findings.fail("unknown-format", message, first, hint=hint)
        found: dict[str, Any] = {}
        for key in scanner.members():
            if key in ("format", "version"):
                found[key] = scanner.take(1)
            else:
                found[key] = None
                scanner.skip()
            if found.get("format") == FORMAT and "version" in found:
                break
        if found.get("format") != FORMAT:
            message, hint = _describe_object(found)
            self._findings.fail("unknown-format", message, first, hint=hint)
        version = found.get("version")
        if type(version) is int and version > VERSION:
            message = f"the document is version {quote(version)} of the JSON form, and this release reads {VERSION}"
            self._findings.fail("unknown-version", message, first)
        if version != VERSION or version is True:
            message = (
                f"the version is {kind_of(version)}, {quote(version)}" if "version" in found else "it has no version"
            )
            self._findings.fail("unknown-version", message, first, hint=f'write "version": {VERSION}')

    def _list(self, name: str) -> list[dict[str, Any]]:
        scanner, record = self._scanner, LISTS[name]
        made: list[dict[str, Any]] = []
        starts = self._starts[name] = array("q")
        if not scanner.is_at("["):
            message = f"{quote(name)} is {kind_of(scanner.take(1))}, not an array"
            self._findings.add("bad-value", message, scanner.place(scanner.start), repair="it is treated as absent")
            return made
        defaults = defaults_of(record.model) | ({"direction": None} if record is EDGE else {})
        for _ in scanner.items():
            if (fields := self._decoder.take(record, 2)) is not None:
                if not fields.pop(OPTIONS_ENFORCED, True):
                    self._unchecked_options.add((fields["domain"], fields["name"]))
                made.append(defaults | fields)
                starts.append(scanner.start)
        return made

    def _other(self, key: str) -> None:
        scanner = self._scanner
        if key not in _KEYS:
            self._findings.add(
                "unknown-attribute",
                f"the document has no field {quote(key)}",
                scanner.place(scanner.position),
                hint=lambda: 'move it into "graph"' if key in GRAPH.fields else suggestion(key, _KEYS) or "remove it",
                repair="it is skipped",
            )
        scanner.skip()


def _describe_object(keys: Collection[str]) -> tuple[str, str]:
    """The message and the hint for an object that lacks our mark."""
    for signs, name, hint in _OTHERS:
        if all(sign in keys for sign in signs):
            return f"this looks like {name}, not the JSON form of {FORMAT}", hint
    return f'the JSON has no "format": "{FORMAT}", so it is not the JSON form of a graph', _OURS


def _describe_other(kind: str) -> tuple[str, str]:
    """The message and the hint for a document that is no object."""
    return f"the JSON is {kind}, but the JSON form of a graph is an object", _AS_A_TABLE if "array" in kind else _OURS
