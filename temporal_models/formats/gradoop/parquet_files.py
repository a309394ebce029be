"""Between records and the files of the plain and the protobuf Parquet layout."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, Final

from temporal_models.diagnostics.extras import require
from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote
from temporal_models.formats.gradoop import byte_values, layouts
from temporal_models.formats.gradoop.csv_files import note_truncation
from temporal_models.formats.gradoop.records import ALL_TIME, FILES, Kind, Property, Record, Records
from temporal_models.tables.parquet import ParquetDecoder

_REFERENCES: Final = {
    layouts.PARQUET: ("graph_ids", "source_id", "target_id"),
    layouts.PROTOBUF: ("graphIds", "sourceId", "targetId"),
}
_REFERENCES_USED: Final[dict[Kind, int]] = {"g": 0, "v": 1, "e": 3}
_INTERVALS: Final = ("transaction_time", "valid_time")
_TICKS: Final = ("txFrom", "txTo", "valFrom", "valTo")
_MESSAGES: Final[dict[Kind, str]] = {"g": "TemporalGraphHead", "v": "TemporalVertex", "e": "TemporalEdge"}
_PROTO_CLASS: Final = "org.gradoop.temporal.io.impl.parquet.protobuf.TPGMProto"
_PART: Final = "part-r-00000.snappy.parquet"


def read_parquet(folder: Path, layout: str, findings: Findings) -> Records:
    decoder = ParquetDecoder(findings)
    return {
        kind: [
            record
            for path in layouts.files_of(folder, layout, kind, findings)
            for record in _records(*layouts.content(folder, path, findings), layout, kind, decoder, findings)
        ]
        for kind in FILES
    }


def _records(
    file: str, data: bytes, layout: str, kind: Kind, decoder: ParquetDecoder, findings: Findings
) -> Iterator[Record]:
    pa = require("pyarrow", "arrow")
    names = ("id", "label", "properties", *_REFERENCES[layout][: _REFERENCES_USED[kind]])
    try:
        table = decoder.decode(data, Place(file=file))
        if missing := [name for name in names if name not in table.column_names and name != "properties"]:
            findings.fail("missing-column", f"there is no column {quote(missing[0])}", Place(file=file))
        columns = [
            _cells(table[name], findings) if name in table.column_names else [None] * len(table) for name in names
        ]
        times = _ticks(table, pa)
    except (pa.ArrowException, ValueError, KeyError, OverflowError) as error:
        findings.fail("unreadable-part", f"this is not a Parquet file of Gradoop's: {error}", Place(file=file))
    for name in table.column_names:
        if name not in (*names, *_INTERVALS, *_TICKS):
            message = f"Gradoop has no column {quote(name)}"
            findings.add("unknown-attribute", message, Place(column=name, file=file), repair="it is skipped")
    for index, (id, label, properties, *references) in enumerate(zip(*columns, strict=True)):
        findings.tick()
        place, ticks = Place(index + 1, file=file), [column[index] for column in times]
        try:
            if not isinstance(label, str) or None in ticks:
                raise ValueError("its label or one of its times is missing")
            graphs = tuple(map(_id, references[0] or ())) if references else ()
            recorded, valid = ((ticks[0], ticks[1]), (ticks[2], ticks[3])) if ticks else (None, ALL_TIME)
            values = _properties(properties or (), place, findings)
            yield Record(_id(id), label, values, graphs, tuple(map(_id, references[1:])), recorded, valid, place)
        except (ValueError, TypeError) as error:
            findings.add("bad-record", f"the row is no Gradoop element: {error}", place, repair="it is skipped")


def _cells(column: Any, findings: Findings) -> list[Any]:
    cells = []
    for chunk in column.chunks:
        findings.tick()
        cells += chunk.to_pylist()
    return cells


def _ticks(table: Any, pa: Any) -> list[list[Any]]:
    """The four time columns as integers, since the open ends fit no datetime. There are none without time."""
    if any(name in table.column_names for name in _INTERVALS):
        columns = [column for name in _INTERVALS for column in table[name].flatten()]
    elif any(name in table.column_names for name in _TICKS):
        columns = [table[name] for name in _TICKS]
    else:
        return []
    if len(columns) != len(_TICKS) or any(getattr(column.type, "unit", "ms") != "ms" for column in columns):
        raise ValueError("its times are not pairs of milliseconds")
    return [column.cast(pa.int64()).to_pylist() for column in columns]


def _id(data: object) -> str:
    if not isinstance(data, bytes) or len(data) != 12:
        raise ValueError("an id is not 12 bytes")
    return data.hex()


def _properties(pairs: Any, place: Place, findings: Findings) -> dict[str, Property]:
    properties = {}
    for key, data in pairs:
        if not isinstance(key, str) or not isinstance(data, bytes):
            raise ValueError("its properties are not a map from strings to bytes")
        if len(data) > 4 * findings.options.limits.value_length + 1:  # after its tag, a character has up to four bytes
            findings.exceed("value_length", "the length of a value", place._replace(column=key))
        try:
            properties[key] = byte_values.parse(data, partial(note_truncation, findings, key, place))
        except ValueError as error:
            message = f"the property {quote(key)} cannot be read: {error}"
            findings.add("bad-value", message, place._replace(column=key), repair="it is treated as absent")
    return properties


def parquet_files(layout: str, records: Records) -> dict[str, bytes]:
    """The content of each file of a Parquet layout, by its name in the folder."""
    files = {}
    pa, pq = require("pyarrow", "arrow"), require("pyarrow.parquet", "arrow")
    for kind, name in FILES.items():
        columns = _columns(records[kind], layout, kind, pa)
        # The protobuf reader learns from the footer which message a row is.
        footer = {
            "parquet.proto.class": f"{_PROTO_CLASS}${_MESSAGES[kind]}",
            "parquet.proto.writeSpecsCompliant": "true",
        }
        optional = ("properties",) if layout == layouts.PARQUET else ("properties", "graphIds")
        schema = pa.schema([pa.field(key, array.type, nullable=key in optional) for key, array in columns.items()])
        buffer = pa.BufferOutputStream()
        with pq.ParquetWriter(buffer, schema, compression="snappy", use_dictionary=False, store_schema=False) as writer:
            writer.write_table(pa.Table.from_arrays(list(columns.values()), schema=schema))
            if layout == layouts.PROTOBUF:
                writer.add_key_value_metadata(footer)
        files[f"{name}{layouts.SUFFIXES[layout]}/{_PART}"] = buffer.getvalue().to_pybytes()
    return files


def _columns(records: list[Record], layout: str, kind: Kind, pa: Any) -> dict[str, Any]:
    is_protobuf = layout != layouts.PARQUET
    id_type = pa.binary() if is_protobuf else pa.binary(12)
    graphs, *ends = _REFERENCES[layout]
    properties = [
        [(key, byte_values.spell(value, type)) for key, (type, value) in record.properties.items()] or None
        for record in records
    ]
    columns = {
        "id": pa.array([bytes.fromhex(record.id) for record in records], id_type),
        "label": pa.array([record.label for record in records], pa.string()),
        "properties": pa.array(properties, pa.map_(pa.string(), pa.field("value", pa.binary(), nullable=is_protobuf))),
    }
    if kind != "g":
        members = [list(map(bytes.fromhex, record.graphs)) for record in records]
        columns[graphs] = pa.array(members, pa.list_(pa.field("element", id_type, nullable=False)))
    for index, name in enumerate(ends if kind == "e" else ()):
        columns[name] = pa.array([bytes.fromhex(record.ends[index]) for record in records], id_type)
    rows = [(*(record.transaction or ALL_TIME), *record.valid) for record in records]
    ticks = [pa.array([row[index] for row in rows], pa.int64()) for index in range(len(_TICKS))]
    if is_protobuf:
        return columns | dict(zip(_TICKS, ticks, strict=True))
    instant = pa.timestamp("ms", "UTC")
    fields = [pa.field(name, instant, nullable=False) for name in ("from", "to")]
    for name, pair in zip(_INTERVALS, (ticks[:2], ticks[2:]), strict=True):
        columns[name] = pa.StructArray.from_arrays([each.cast(instant) for each in pair], fields=fields)
    return columns
