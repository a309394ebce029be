"""Reading one document of the JSON form."""

from array import array
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote, suggestion
from temporal_models.formats.json.decoding import Decoder
from temporal_models.formats.json.header import FORMAT, VERSION, describe_object, describe_other
from temporal_models.formats.json.layout import EDGE, GRAPH, LISTS, OPTIONS_ENFORCED
from temporal_models.formats.json.scanning import Scanner, kind_of
from temporal_models.model.base import defaults_of, unchecked_constructor
from temporal_models.model.graph import TemporalGraph
from temporal_models.rules.assembly import assemble

_KEYS: Final = ("$schema", "format", "version", "graph", *LISTS)


class Document:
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
            message, hint = describe_other("an array" if scanner.is_at("[") else kind_of(scanner.take(0)))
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
            message, hint = describe_object(found)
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
