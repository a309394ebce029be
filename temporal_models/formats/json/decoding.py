"""From the parsed JSON of one element to its model. The rules between elements come later."""

import json
from collections.abc import Callable
from datetime import datetime
from typing import Any, Final

from pydantic import ValidationError

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote, shorten, suggestion
from temporal_models.formats.json.layout import EDGE, NODE, TIMED, Choice, Many, Record, Shape
from temporal_models.formats.json.leaves import SPELLINGS, Lifetimes, read_value
from temporal_models.formats.json.scanning import Scanner, kind_of
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import defaults_of, unchecked_constructor
from temporal_models.model.elements import Element
from temporal_models.model.viz import check_viz
from temporal_models.rules.places import describe
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import History, from_entries, from_stated
from temporal_models.time.lifetime import ALWAYS
from temporal_models.time.overlay import Entry, may_overlap

Path = tuple[str | int, ...]

_SCALARS: Final = frozenset({str, int, float, bool})
_NUMBERS: Final = (int, float)


def _are_numbers(data: Any, *lengths: int) -> bool:
    return type(data) is list and len(data) in lengths and all(type(each) in _NUMBERS for each in data)


_PLAIN_LEAVES: Final[dict[Shape, tuple[str, Callable[[Any], object], Callable[[Any], Any]]]] = {
    "text": ("a string", lambda data: type(data) is str, str),
    "flag": ("true or false", lambda data: type(data) is bool, bool),
    "extent": ("a number", lambda data: type(data) in _NUMBERS, lambda data: data),
    "color": ("[r, g, b] or [r, g, b, a]", lambda data: _are_numbers(data, 3, 4), tuple),
    "position": ("[x, y] or [x, y, z]", lambda data: _are_numbers(data, 2, 3), tuple),
    "text_map": (
        "an object of strings",
        lambda data: type(data) is dict and all(type(each) is str for each in data.values()),
        FrozenMap,
    ),
    "instant": (
        "a date and time such as 2020-01-31T12:00:00Z",
        lambda data: type(data) is str and SPELLINGS["datetime"].fullmatch(data),
        datetime.fromisoformat,
    ),
}
"""For each: what it must be, the test of that, and its conversion."""


class Decoder:
    """Each method gives `None` for what it has reported and cannot use."""

    def __init__(self, scanner: Scanner, findings: Findings) -> None:
        self.lifetimes = Lifetimes(findings)
        self._scanner = scanner
        self._findings = findings
        self._record = NODE
        self._data: Any = None

    def take(self, record: Record, depth: int) -> dict[str, Any] | None:
        """The fields of the element at the scanner's position."""
        self._record, self._data = record, self._scanner.take(depth)
        fields = self._fields(record, self._data, ())
        if fields and "viz" in fields:
            try:
                check_viz(fields["viz"], "edge" if record is EDGE else "node")
            except ValueError as error:
                self._refuse(("viz",), str(error))
                del fields["viz"]
        return fields

    def place(self, path: Path) -> Place:
        """The place of a part of the element that was taken last."""
        data = self._data if type(self._data) is dict else {}
        id, source, target = (data.get(key) for key in ("name" if "name" in data else "id", "source", "target"))
        ends = (source, target) if type(source) is str and type(target) is str else None
        name = describe(self._record.name, id if type(id) is str else None, ends)
        steps = "".join(f"[{step}]" if type(step) is int else f".{step}" for step in path).removeprefix(".")
        element = f"{quote(steps)} of {name}" if path else name
        return self._scanner.place(self._scanner.start, path)._replace(element=element)

    def _fields(self, record: Record, data: Any, path: Path) -> dict[str, Any] | None:
        if type(data) is not dict:
            self._refuse(path, f"it is {kind_of(data)}, not an object")
            return None
        fields = {}
        shapes = record.fields
        for name, item in data.items():
            shape = shapes.get(name)
            if shape == "text" and type(item) is str:
                fields[name] = item
            elif shape is None:
                self._unknown(record, name, path)
            elif (value := self._read(shape, item, (*path, name))) is not None:
                fields[name] = value
        for name in record.required:
            if name not in fields:
                if name not in data:
                    self._report("missing-attribute", path, f"it has no {quote(name)}", "it is skipped")
                return None
        return fields

    def _read(self, shape: Shape, data: Any, path: Path) -> Any:
        if shape == "lifetime":
            return self.lifetimes.read(data, _Part(self, path))
        if shape == "attributes":
            return self._attributes(data, path)
        if shape == "value":
            return self._value(data, path)
        if isinstance(shape, Record):
            fields = self._fields(shape, data, path)
            return None if fields is None else self._model(shape, fields, path)
        if isinstance(shape, Many):
            if type(data) is list:
                items = (self._read(shape.of, item, (*path, index)) for index, item in enumerate(data))
                return tuple(item for item in items if item is not None)
            wanted = "an array"
        elif isinstance(shape, Choice):
            if data in shape.options:
                return data
            wanted = f"one of {', '.join(shape.options)}"
        else:
            wanted, fits, convert = _PLAIN_LEAVES[shape]
            try:
                if fits(data):
                    return convert(data)
            except ValueError:
                pass
        shown = kind_of(data) if type(data) in (list, dict) else shorten(json.dumps(data, ensure_ascii=False))
        self._refuse(path, f"it is {shown}, but must be {wanted}", "leave the field out" if data is None else None)
        return None

    def _model(self, record: Record, fields: dict[str, Any], path: Path) -> Any:
        """An element's fields are already in their final form. Lesser models have checks of their own."""
        if issubclass(record.model, Element):
            return unchecked_constructor(record.model)(defaults_of(record.model) | fields)
        try:
            return record.model(**fields)
        except ValidationError as error:
            faults = {str(each["loc"][0]): each for each in error.errors()}
        for name, fault in faults.items():
            self._report(fault["type"], (*path, name), fault["msg"], "it is treated as absent")
        if any(name in record.required for name in faults):
            return None
        return record.model(**{name: value for name, value in fields.items() if name not in faults})

    def _attributes(self, data: Any, path: Path) -> Any:
        if type(data) is not dict:
            self._refuse(path, f"it is {kind_of(data)}, not an object")
            return None
        histories = {}
        for name, item in data.items():
            if type(item) in _SCALARS:
                histories[name] = from_entries(((ALWAYS, item),))
            elif type(item) is dict and len(item) == 1 and TIMED in item:
                histories[name] = self._history(item[TIMED], (*path, name, TIMED))
            elif (value := self._value(item, (*path, name))) is not None:
                histories[name] = from_entries(((ALWAYS, value),))
        return frozen_attributes(histories)

    def _history(self, rows: Any, path: Path) -> History[Any]:
        if type(rows) is not list:
            self._refuse(path, f"it is {kind_of(rows)}, not an array")
            rows = []
        entries: list[Entry] = []
        paths: list[Path] = []
        timeline = None
        for index, row in enumerate(rows):
            here = (*path, index)
            if type(row) is not dict or row.keys() != {"lifetime", "value"}:
                self._refuse(here, 'a timed value is an object with a "lifetime" and a "value"')
                continue
            lifetime = self.lifetimes.read(row["lifetime"], _Part(self, (*here, "lifetime")))
            value = self._value(row["value"], (*here, "value"))
            if lifetime is None or value is None:
                continue
            timeline = timeline or lifetime.timeline
            if lifetime.timeline in (None, timeline):
                entries.append((lifetime, value))
                paths.append(here)
            else:
                problem = f"it has {lifetime.timeline} time, but the earlier values have {timeline}"
                self._report("bad-time", here, problem, "it is treated as absent")
        return from_stated(entries, [*map(self.place, paths)] if may_overlap(entries) else ())

    def _value(self, data: Any, path: Path) -> Any:
        try:
            return read_value(data, self._findings.options.limits)
        except ValueError as error:
            hint = f'values over time are {{"{TIMED}": [{{"lifetime": ..., "value": ...}}]}}'
            self._refuse(path, str(error), hint if "lifetime" in str(data) else None)
            return None

    def _unknown(self, record: Record, name: str, path: Path) -> None:
        elsewhere = 'put it in "attributes", or remove it' if "attributes" in record.fields else "remove it"
        self._findings.add(
            "unknown-attribute",
            lambda: f"{self.place(path).element} has no field {quote(name)}",
            _Part(self, (*path, name)),
            hint=lambda: suggestion(name, record.fields) or elsewhere,
            repair="it is skipped",
        )

    def _refuse(self, path: Path, problem: str, hint: str | None = None) -> None:
        self._report("bad-value", path, problem, "it is treated as absent", hint)

    def _report(self, code: str, path: Path, problem: str, repair: str, hint: str | None = None) -> None:
        where = _Part(self, path)
        self._findings.add(code, lambda: f"{where.place().element}: {problem}", where, hint=hint, repair=repair)


class _Part:
    __slots__ = ("_decoder", "_path")

    def __init__(self, decoder: Decoder, path: Path) -> None:
        self._decoder, self._path = decoder, path

    def place(self) -> Place:
        return self._decoder.place(self._path)
