"""Between records and the lines of Gradoop's CSV, indexed or not."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Final

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote
from temporal_models.formats.gradoop import layouts, text_values
from temporal_models.formats.gradoop.records import (
    ALL_TIME,
    FILES,
    MAX,
    MIN,
    Kind,
    Property,
    Record,
    Records,
    Ticks,
    parse_id,
)
from temporal_models.formats.gradoop.text_values import escape, spell, split, unescape

_FIELDS: Final[dict[Kind, tuple[str, ...]]] = {
    "g": ("id", "label", "values"),
    "v": ("id", "graph ids", "label", "values"),
    "e": ("id", "graph ids", "source", "target", "label", "values"),
}
_PAIR: Final = r"\((-?[0-9]{1,19}),(-?[0-9]{1,19})\)"
_TIMES: Final = re.compile(f"{_PAIR},{_PAIR}")
_SKIPPED: Final = "the line is skipped"

Columns = list[tuple[str, str | None]]
"""The key and type of each slot. A type that could not be read is `None`."""


def read_csv(folder: Path, layout: str, findings: Findings) -> Records:
    reader = _Reader(folder, findings)
    reader.read_metadata()
    lines = {kind: list(reader.fields(layouts.files_of(folder, layout, kind, findings))) for kind in FILES}
    # The lines vote, so that a finding falls on the odd one.
    extra = Counter(len(fields) - len(_FIELDS[kind]) for kind in FILES for fields, _ in lines[kind])
    reader.is_temporal = extra[1] >= extra[0]
    records = {kind: reader.records(kind, lines.pop(kind)) for kind in FILES}
    if layout == layouts.INDEXED:
        reader.check_label_folders(records)
    return records


class _FieldError(Exception):
    """One field of a line cannot be read."""

    def __init__(self, message: str, column: str | None) -> None:
        super().__init__(message)
        self.column = column


class _Reader:
    """Reads the metadata and the lines of a CSV layout."""

    def __init__(self, folder: Path, findings: Findings) -> None:
        self.is_temporal = True
        self._folder = folder
        self._findings = findings
        self._columns: dict[tuple[str, str], Columns] = {}
        self._listed: dict[tuple[str, str], Place] = {}
        self._lost_metadata = False
        self._graph_ids, self._end = cache(_graph_ids), cache(_id)  # lines repeat these

    def read_metadata(self) -> None:
        for line, place in self._lines(layouts.parts(self._folder, self._folder / layouts.METADATA, self._findings)):
            fields = split(line, ";")
            if len(fields) != 3 or fields[0] not in FILES:
                message = f"{quote(line)} is not a kind (g, v or e), a label and a list of columns"
                self._findings.add("bad-record", message, place, repair=f"{_SKIPPED}, and so are its label's values")
                self._lost_metadata = True
                continue
            self._listed.setdefault((fields[0], unescape(fields[1])), place)
            columns = [self._column(entry, place) for entry in split(fields[2], ",")] if fields[2] else []
            if self._columns.setdefault((fields[0], unescape(fields[1])), columns) != columns:
                message = f"the label {quote(fields[1])} already has other columns"
                self._findings.add("bad-record", message, place, repair=_SKIPPED)

    def _column(self, entry: str, place: Place) -> tuple[str, str | None]:
        key, *rest = split(entry, ":")
        type = ":".join(rest).strip().lower()
        if text_values.is_type(type):
            return unescape(key), type
        message = f"the type {quote(type)} of the property {quote(key)} is none that Gradoop's CSV has"
        self._findings.add("bad-record", message, place, repair="its values are skipped")
        return unescape(key), None

    def fields(self, files: list[Path]) -> Iterator[tuple[list[str], Place]]:
        return ((split(line, ";"), place) for line, place in self._lines(files))

    def records(self, kind: Kind, lines: list[tuple[list[str], Place]]) -> list[Record]:
        records, skipped = [], {}
        for fields, place in lines:
            self._findings.tick()
            try:
                records.append(self._record(kind, fields, place))
            except _FieldError as error:
                self._findings.add("bad-record", str(error), place._replace(column=error.column), repair=_SKIPPED)
                with suppress(ValueError):
                    skipped[parse_id(fields[0])] = place
        if kind == "v" and skipped:
            lost = sorted(skipped.keys() - {record.id for record in records})
            records += (Record(id, "", {}, place=skipped[id], is_stub=True) for id in lost)
        return records

    def check_label_folders(self, records: Records) -> None:
        """Report each label in the metadata whose folder is missing, which would otherwise go unnoticed."""
        for kind, name in FILES.items():
            found = {record.label for record in records[kind]}
            for (owner, label), place in self._listed.items():
                path = f"{name}/{layouts.label_folder(label)}"
                if owner == kind and label not in found and not (self._folder / path).is_dir():
                    message, hint = f"the label {quote(label)} has no folder {path}", "copy the whole folder again"
                    self._findings.add("bad-record", message, place, hint=hint, repair="it has no elements")

    def _record(self, kind: Kind, fields: list[str], place: Place) -> Record:
        names = (*_FIELDS[kind], "times") if self.is_temporal else _FIELDS[kind]
        if len(fields) != len(names):
            message = f"the line needs {len(names)} fields ({'; '.join(names)}), but has {len(fields)}"
            raise _FieldError(message, names[len(fields)] if len(fields) < len(names) else None)
        id = _id(fields[0], "id")
        graphs = () if kind == "g" else self._graph_ids(fields[1])
        ends = (self._end(fields[2], "source"), self._end(fields[3], "target")) if kind == "e" else ()
        times = self._times(fields.pop(), place) if self.is_temporal else (None, ALL_TIME)
        label = unescape(fields[-2])
        return Record(id, label, self._properties(kind, label, fields[-1], place), graphs, ends, *times, place)

    def _times(self, text: str, place: Place) -> tuple[Ticks | None, Ticks]:
        match = _TIMES.fullmatch(text.strip())
        ticks = [*map(int, match.groups())] if match else []
        if ticks and min(ticks) >= MIN and max(ticks) <= MAX:
            return (ticks[0], ticks[1]), (ticks[2], ticks[3])
        self._findings.add(
            "bad-time",
            f"the times {quote(text)} are not two pairs of 64-bit whole numbers",
            place._replace(column="times"),
            hint="write (txFrom,txTo),(validFrom,validTo) in milliseconds, without blanks",
            repair="they are left unbounded",
        )
        return ALL_TIME, ALL_TIME

    def _properties(self, kind: Kind, label: str, text: str, place: Place) -> dict[str, Property]:
        columns, slots = self._columns.get((kind, label), []), split(text, "|")
        if any(slots[len(columns) :]) and ((kind, label) in self._columns or not self._lost_metadata):
            message = f"the line has more values than the {len(columns)} columns of the label {quote(label)}"
            hint = f"list every property of the label in {layouts.METADATA}"
            where = place._replace(column="values")
            self._findings.add("unknown-key", message, where, hint=hint, repair="the rest are skipped")
        properties: dict[str, Property] = {}
        for (key, type), slot in zip(columns, slots, strict=False):
            if not slot or type is None:
                continue
            if len(slot) > 2 * self._findings.options.limits.value_length:  # each character may be escaped
                self._findings.exceed("value_length", "the length of a value", place._replace(column=key))
            try:
                if key in properties:
                    raise ValueError(f"it already has a value of type {properties[key].type}")
                value = text_values.parse(slot, type, partial(note_truncation, self._findings, key, place))
                properties[key] = Property(type, value)
            except ValueError as error:
                message = f"{quote(slot)} does not fit the {type} property {quote(key)}: {error}"
                self._findings.add("bad-value", message, place._replace(column=key), repair="it is treated as absent")
        return properties

    def _lines(self, files: list[Path]) -> Iterator[tuple[str, Place]]:
        for path in files:
            name, data = layouts.content(self._folder, path, self._findings)
            lines = self._decode(data, name).split("\n")
            # A value may end in a carriage return, so that is a line end only if every line has one.
            windows = len(lines) > 1 and all(line.endswith("\r") for line in lines[:-1])
            for number, line in enumerate(lines, 1):
                self._findings.tick()
                if line.strip():
                    yield line.removesuffix("\r") if windows else line, Place(line=number, file=name)

    def _decode(self, data: bytes, name: str) -> str:
        try:
            return data.decode("utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig")
        except UnicodeDecodeError as error:
            place = Place(line=data.count(b"\n", 0, error.start) + 1, file=name)
            hint = "convert the file to UTF-8, or run Gradoop with -Dfile.encoding=UTF-8"
            self._findings.fail("unreadable-part", "the text is not UTF-8", place, hint=hint)


def note_truncation(findings: Findings, key: str, place: Place) -> None:
    message = f"the property {quote(key)} has nanoseconds, and is cut to the microsecond"
    findings.add("time-truncated", message, place._replace(column=key))


def _id(text: str, column: str) -> str:
    try:
        return parse_id(text)
    except ValueError as error:
        raise _FieldError(str(error), column) from None


def _graph_ids(text: str) -> tuple[str, ...]:
    text = text.strip()
    if text[:1] + text[-1:] != "[]":
        raise _FieldError(f"the graph ids {quote(text)} are not between [ and ]", "graph ids")
    return tuple(_id(id, "graph ids") for id in text[1:-1].split(",")) if text[1:-1].strip() else ()


Slots = dict[tuple[str, str], int]
"""The position of each key and type among the values of one label."""


def csv_files(layout: str, records: Records) -> dict[str, bytes]:
    """The content of each file of a CSV layout, by its name in the folder."""
    files: dict[str, list[str]] = {layouts.METADATA: []}
    for kind, name in FILES.items():
        slots = _slots(records[kind])
        for label, columns in sorted(slots.items()):
            listed = ",".join(f"{escape(key)}:{type}" for key, type in columns)
            files[layouts.METADATA].append(f"{kind};{escape(label)};{listed}")
        if layout == layouts.CSV:
            paths = dict.fromkeys(slots, f"{name}.csv")
            files[f"{name}.csv"] = []
        else:
            paths = {label: layouts.indexed_table(kind, label) for label in slots}
        for record in records[kind]:
            files.setdefault(paths[record.label], []).append(_line(kind, record, slots[record.label]))
    return {path: "\n".join([*lines, ""]).encode() for path, lines in files.items()}


def _slots(records: list[Record]) -> dict[str, Slots]:
    used: dict[str, set[tuple[str, str]]] = {}
    for record in records:
        used.setdefault(record.label, set()).update((key, held.type) for key, held in record.properties.items())
    return {
        label: {column: index for index, column in enumerate(sorted(columns, key=":".join))}
        for label, columns in used.items()
    }


def _line(kind: Kind, record: Record, slots: Slots) -> str:
    values = [""] * len(slots)
    for key, (type, value) in record.properties.items():
        values[slots[key, type]] = spell(value, type)
    graphs = () if kind == "g" else (f"[{','.join(record.graphs)}]",)
    times = "({},{}),({},{})".format(*(record.transaction or ALL_TIME), *record.valid)
    return ";".join((record.id, *graphs, *record.ends, escape(record.label), "|".join(values), times))
