"""Writing the JSON form, with one element a line."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.hints import ALLOW_LOSS, Hint
from temporal_models.export.losses import Losses
from temporal_models.export.survey import Survey
from temporal_models.formats.json.layout import (
    EDGE,
    FORMAT,
    GRAPH,
    LISTS,
    OPTIONS_ENFORCED,
    TIMED,
    VERSION,
    Many,
    Record,
    Shape,
)
from temporal_models.io.target import TargetLike, writing_file
from temporal_models.model.base import defaults_of
from temporal_models.model.graph import TemporalGraph
from temporal_models.time.history import History, is_dormant
from temporal_models.time.lifetime import ALWAYS, Lifetime, stored_text
from temporal_models.time.values import to_json

Encode = Callable[[Any], Any]

_LINES_IN_A_WRITE: Final = 1000
_NEVER_DEFAULT: Final = object()
_SURROGATE_PAIR: Final = re.compile("[\ud800-\udbff][\udc00-\udfff]")
_text_of: Final = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False).encode


def write(graph: TemporalGraph, target: TargetLike, findings: Findings, format: str, options: object) -> None:
    if options is not None:
        raise TypeError("writing JSON takes no options")
    losses = Losses(findings)
    lines = _Encoder(graph).lines()
    blocks = []
    while text := "".join(islice(lines, _LINES_IN_A_WRITE)):
        blocks.append(_utf8(text, losses))
    losses.report()
    with writing_file(target) as file:
        for block in blocks:
            file.write(block)


def _utf8(text: str, losses: Losses) -> bytes:
    """The text as UTF-8, with a lone surrogate escaped. Two in a row are a loss: they would be read as one."""
    try:
        return text.encode()
    except UnicodeEncodeError:
        if pair := _SURROGATE_PAIR.search(text):
            problem = "JSON cannot keep two halves of a surrogate pair apart"
            losses.add(
                "loss-text", problem, ascii(pair[0]), hint=Hint("join them, or use ", ALLOW_LOSS), repair="they join"
            )
        return text.encode(errors="backslashreplace")


class _Encoder:
    """Turns a graph into the lines of its JSON form."""

    def __init__(self, graph: TemporalGraph) -> None:
        self._graph = graph
        # An untimed value is read as holding only while its attribute does.
        self._bounded = {each.name for each in graph.declarations if not _same(each.lifetime, ALWAYS)}

    def lines(self) -> Iterator[str]:
        graph = self._graph
        yield f'{{\n  "format": "{FORMAT}",\n  "version": {VERSION},\n  "graph": {_text_of(self._record(GRAPH)(graph))}'
        for name, record in LISTS.items():
            elements: Iterable[Any] = graph.nodes.values() if name == "nodes" else getattr(graph, name)
            if not elements and name not in ("nodes", "edges"):
                continue
            yield f',\n  "{name}": ['
            objects = self._declarations() if name == "declarations" else map(self._record(record), elements)
            for index, each in enumerate(objects):
                yield f"{',' if index else ''}\n    {_text_of(each)}"
            yield "\n  ]" if elements else "]"
        yield "\n}\n"

    def _declarations(self) -> Iterator[dict[str, Any]]:
        declarations = self._graph.declarations
        columns = Survey(self._graph).columns if any(each.options is not None for each in declarations) else ()
        broken = {
            each.declaration for each in columns if each.declaration.options is not None and each.breaks_options()
        }
        encode = self._record(LISTS["declarations"])
        return (encode(each) | ({OPTIONS_ENFORCED: False} if each in broken else {}) for each in declarations)

    def _record(self, record: Record) -> Encode:
        defaults = defaults_of(record.model) | dict.fromkeys(record.required, _NEVER_DEFAULT)
        if record is EDGE or record is GRAPH:
            defaults["direction"] = self._graph.direction if record is EDGE else _NEVER_DEFAULT
        plan = [
            (name, defaults[name], shape == "attributes", self._encoding(shape))
            for name, shape in record.fields.items()
            if name != OPTIONS_ENFORCED
        ]

        def encode(model: Any) -> dict[str, Any]:
            fields, data = model.__dict__, {}
            for name, default, are_attributes, encoding in plan:
                value = fields[name]
                if value is default or _is_default(value, default):
                    continue
                if are_attributes:
                    data[name] = self._attributes(value, fields["lifetime"] if name == "attributes" else ALWAYS)
                else:
                    data[name] = value if encoding is None else encoding(value)
            return data

        return encode

    def _encoding(self, shape: Shape) -> Encode | None:
        """The function that turns a field of this shape into JSON data, or `None` if it is that already."""
        if isinstance(shape, Record):
            return self._record(shape)
        if isinstance(shape, Many):
            item = self._encoding(shape.of)
            return item and (lambda items: list(map(item, items)))
        return _LEAVES.get(shape)

    def _attributes(self, histories: Mapping[str, History[Any]], owner: Lifetime) -> dict[str, Any]:
        data = {}
        for name, history in histories.items():
            entries = history.items()
            if len(entries) == 1 and _same(entries[0][0], owner) and (name not in self._bounded or is_dormant(history)):
                data[name] = to_json(entries[0][1])
            else:
                data[name] = {
                    TIMED: [{"lifetime": stored_text(when), "value": to_json(value)} for when, value in entries]
                }
        return data


def _is_default(value: object, default: object) -> bool:
    if isinstance(value, Lifetime):
        return not value.is_recurrent and value == default
    return type(value) is type(default) and value == default


def _same(a: Lifetime, b: Lifetime) -> bool:
    """Whether two lifetimes are stored alike. Comparing recurrences as sets could take long."""
    return a is b or (stored_text(a) == stored_text(b) if a.is_recurrent or b.is_recurrent else a == b)


_LEAVES: Final[dict[Shape, Encode]] = {
    "lifetime": stored_text,
    "instant": lambda moment: moment.isoformat(),
    "value": to_json,
}
