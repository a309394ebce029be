"""From the parsed JSON of one element to its model. The rules between elements come later."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Final

from pydantic import ValidationError

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote, shorten, suggestion
from temporal_models.formats.json.layout import EDGE, NODE, SPELLINGS, TIMED, Choice, Many, Record, Shape
from temporal_models.formats.json.scanning import Scanner, kind_of
from temporal_models.model.base import defaults_of, unchecked_constructor
from temporal_models.model.elements import Element
from temporal_models.model.errors import code_of
from temporal_models.model.value_types import MAX_NESTING
from temporal_models.model.viz import check_viz
from temporal_models.rules.bounds import salvage
from temporal_models.rules.limits import ValueLimits
from temporal_models.rules.places import describe
from temporal_models.time.errors import TimeError
from temporal_models.time.frozen import EMPTY, FrozenMap
from temporal_models.time.history import History, from_entries, from_stated
from temporal_models.time.lifetime import ALWAYS, Lifetime, damaged
from temporal_models.time.values import from_json

Path = tuple[str | int, ...]

_SCALARS: Final = frozenset({str, int, float, bool})
_NUMBERS: Final = (int, float)
_MOST_REMEMBERED: Final = 1 << 16
_TIME_HINT: Final = 'a lifetime is text such as "{[1,3),[5,5],(7,)}" or "{[2020-01-01,2020-01-31T12:00:00Z)}"'


def _are_numbers(data: Any, *lengths: int) -> bool:
    return type(data) is list and len(data) in lengths and all(type(each) in _NUMBERS for each in data)


_LEAVES: Final[dict[Shape, tuple[str, Callable[[Any], object], Callable[[Any], Any]]]] = {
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


def _read_value(data: Any, levels: int = MAX_NESTING) -> Any:
    """The value that some JSON stands for, or a `ValueError` that says why there is none."""
    if type(data) not in (list, dict):
        return from_json(data)
    tag: Any = "list"
    content = data
    if type(data) is dict:
        tag, content = data.get("type"), data.get("value")
        if data.keys() != {"type", "value"} or type(tag) is not str or tag not in (*SPELLINGS, "set", "map"):
            raise ValueError(f'an object has a "value" and a "type" of {", ".join(SPELLINGS)}, set or map')
    if tag in SPELLINGS:
        if type(content) is not str or not SPELLINGS[tag].fullmatch(content):
            raise ValueError(f"{quote(content)} is not the text of a value of type {tag}")
        return from_json(data)
    if not levels:
        raise ValueError(f"it is nested more than {MAX_NESTING} deep")
    if type(content) is not list or (tag == "map" and any(type(p) is not list or len(p) != 2 for p in content)):
        raise ValueError("a set is an array of values, and a map an array of [key, value] pairs")
    made: Any
    if tag == "map":
        made = FrozenMap([[_read_value(each, levels - 1) for each in pair] for pair in content])
    else:
        made = (tuple if tag == "list" else frozenset)(_read_value(each, levels - 1) for each in content)
    if len(made) < len(content):
        raise ValueError(f"the {tag} has the same {'key' if tag == 'map' else 'item'} twice")
    return made


class Decoder:
    """Turns parsed JSON into the fields of models. Each method gives `None` for what it has reported and cannot use."""

    def __init__(self, scanner: Scanner, findings: Findings) -> None:
        self._limits = ValueLimits(findings)
        self._lifetimes: dict[str, Lifetime] = {}
        """By their text, so that elements which repeat one share it."""
        self._scanner = scanner
        self._findings = findings
        self._element = _ParsedElement(scanner, NODE, None, 0)

    def take(self, record: Record, depth: int) -> dict[str, Any] | None:
        """The fields of the element at the scanner's position."""
        data = self._scanner.take(depth)
        self._element = _ParsedElement(self._scanner, record, data, self._scanner.start)
        fields = self._fields(record, data, ())
        if fields and "viz" in fields:
            try:
                check_viz(fields["viz"], "edge" if record is EDGE else "node")
            except ValueError as error:
                self._refuse(("viz",), str(error))
                del fields["viz"]
        return fields

    def _fields(self, record: Record, data: Any, path: Path) -> dict[str, Any] | None:
        if type(data) is not dict:
            self._refuse(path, f"it is {kind_of(data)}, not an object")
            return None
        fields: dict[str, Any] = {}
        shapes = record.fields
        for name, item in data.items():
            shape = shapes.get(name)
            if shape == "text" and type(item) is str:
                fields[name] = item
            elif shape == "lifetime":
                if (lifetime := self._lifetime(item, path, name)) is not None:
                    fields[name] = lifetime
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
            wanted, fits, convert = _LEAVES[shape]
            try:
                if fits(data):
                    return convert(data)
            except ValueError:
                pass
        shown = kind_of(data) if type(data) in (list, dict) else shorten(json.dumps(data, ensure_ascii=False))
        self._refuse(path, f"it is {shown}, but must be {wanted}", "leave the field out" if data is None else None)
        return None

    def _model(self, record: Record, fields: dict[str, Any], path: Path) -> Any:
        """The model of some fields, or `None`. An element's are in their final form; other models check their own."""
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
                if history := self._history(item[TIMED], (*path, name, TIMED)):
                    histories[name] = history
            elif (value := self._value(item, (*path, name))) is not None:
                histories[name] = from_entries(((ALWAYS, value),))
        return FrozenMap(histories) if histories else EMPTY

    def _history(self, rows: Any, path: Path) -> History[Any] | None:
        if type(rows) is not list:
            self._refuse(path, f"it is {kind_of(rows)}, not an array")
            return None
        entries, places = [], []
        timeline = None
        for index, row in enumerate(rows):
            self._findings.tick()
            here = (*path, index)
            if type(row) is not dict or len(row) != 2 or "lifetime" not in row or "value" not in row:
                self._refuse(here, 'a timed value is an object with a "lifetime" and a "value"')
                continue
            lifetime, value = self._lifetime(row["lifetime"], here, "lifetime"), row["value"]
            if type(value) not in _SCALARS:
                value = self._value(value, (*here, "value"))
            if lifetime is None or value is None:
                continue
            its_timeline = lifetime.timeline
            timeline = timeline or its_timeline
            if its_timeline in (None, timeline):
                entries.append((lifetime, value))
                places.append(_Part(self._element, here))
            else:
                problem = f"it has {its_timeline} time, but the earlier values have {timeline}"
                self._report("bad-time", here, problem, "it is treated as absent")
        return from_stated(entries, places)

    def _lifetime(self, text: Any, path: Path, name: str) -> Lifetime | None:
        """The lifetime in a field, or what can be saved of it, which may be nothing."""
        if type(text) is not str:
            problem = f"it is {kind_of(text)}, not a string"
            self._report("bad-time", (*path, name), problem, "it is treated as absent", _TIME_HINT)
            return None
        if (lifetime := self._lifetimes.get(text)) is not None:
            return lifetime
        where = _Part(self._element, (*path, name))
        try:
            lifetime = self._limits.parse_lifetime(text, where)
        except TimeError as error:
            saved = salvage(text, lambda part: self._limits.parse_lifetime(part, where))
            code = code_of(error)
            repair = "it is treated as absent" if saved is None else f"it is read as {quote(saved)}"
            self._report(code, (*path, name), str(error), repair, _TIME_HINT if code == "bad-time" else None)
            return None if saved is None else damaged(saved, self._findings.last_cost)
        if len(self._lifetimes) >= _MOST_REMEMBERED:
            self._lifetimes.clear()
        self._lifetimes[text] = lifetime
        return lifetime

    def _value(self, data: Any, path: Path) -> Any:
        self._limits.check(data, _Part(self._element, path))
        try:
            return _read_value(data)
        except ValueError as error:
            hint = f'values over time are {{"{TIMED}": [{{"lifetime": ..., "value": ...}}]}}'
            self._refuse(path, str(error), hint if "lifetime" in str(data) else None)
            return None

    def _unknown(self, record: Record, name: str, path: Path) -> None:
        elsewhere = 'put it in "attributes", or remove it' if "attributes" in record.fields else "remove it"
        self._findings.add(
            "unknown-attribute",
            lambda: f"{self._element.place(path).element} has no field {quote(name)}",
            _Part(self._element, (*path, name)),
            hint=lambda: suggestion(name, record.fields) or elsewhere,
            repair="it is skipped",
        )

    def _refuse(self, path: Path, problem: str, hint: str | None = None) -> None:
        self._report("bad-value", path, problem, "it is treated as absent", hint)

    def _report(self, code: str, path: Path, problem: str, repair: str, hint: str | None = None) -> None:
        where = _Part(self._element, path)
        self._findings.add(code, lambda: f"{where.place().element}: {problem}", where, hint=hint, repair=repair)


@dataclass(slots=True)
class _ParsedElement:
    """The parsed JSON of one element, and where it starts."""

    scanner: Scanner
    record: Record
    data: Any
    start: int

    def place(self, path: Path) -> Place:
        data = self.data if type(self.data) is dict else {}
        id, source, target = (data.get(key) for key in ("name" if "name" in data else "id", "source", "target"))
        ends = (source, target) if type(source) is str and type(target) is str else None
        name = describe(self.record.name, id if type(id) is str else None, ends)
        steps = "".join(f"[{step}]" if type(step) is int else f".{step}" for step in path).removeprefix(".")
        return self.scanner.place(self.start, path)._replace(element=f"{quote(steps)} of {name}" if path else name)


@dataclass(slots=True)
class _Part:
    """A part of an element. Its line is looked for only if a finding is listed."""

    element: _ParsedElement
    path: Path

    def place(self) -> Place:
        return self.element.place(self.path)
