"""The tables and their columns. They are the same for every graph, and version 1 never changes."""

from typing import Any, Final, TypeAlias

from temporal_models.diagnostics.extras import require

Table: TypeAlias = Any
"""A `pyarrow.Table`."""

VERSION: Final = 1
MARK: Final = b"temporal-models"
"""The key of a schema's metadata that has the table's name."""
GRAPH_KEY: Final = 0
OPTIONS_ENFORCED: Final = "options_enforced"
"""False in a declaration's `extra` if a value is outside its options, as lenient reading allows."""

TIME_COLUMNS: Final = {
    "start_number": "double",
    "end_number": "double",
    "start_timestamp": "timestamp",
    "end_timestamp": "timestamp",
    "start_closed": "boolean",
    "end_closed": "boolean",
    "start_exact": "text",
    "end_exact": "text",
    "recurrence": "text",
}
ORIGIN_COLUMNS: Final = {"file": "text", "graph_index": "integer"}
"""What comes first in each table where the rows of many files are together."""
VALUE_COLUMNS: Final = {
    "type": "text",
    "text": "text",
    "number": "double",
    "boolean": "boolean",
    "timestamp": "timestamp",
}


def _texts(*names: str) -> dict[str, str]:
    return dict.fromkeys(names, "text")


COLUMNS: Final[dict[str, dict[str, str]]] = {
    "graph": {"key": "integer", "version": "integer", **_texts("id", "label", "direction", "extra")},
    "nodes": {"key": "integer", **_texts("id", "label", "extra")},
    "edges": {"key": "integer", **_texts("id", "source", "target", "label", "kind", "direction", "extra")},
    "parts": {"key": "integer", "element": "text", "owner": "integer", "extra": "text"},
    "intervals": {"key": "integer", **_texts("element", "dimension"), **TIME_COLUMNS},
    "attributes": {"key": "integer", **_texts("element", "name"), **VALUE_COLUMNS, **TIME_COLUMNS},
    "declarations": _texts("domain", "name", "type", "default_value", "extra"),
}
REQUIRED: Final = {
    "graph": ("key", "version"),
    "nodes": ("key", "id"),
    "edges": ("key", "source", "target"),
    "parts": ("key", "element", "owner"),
    "intervals": ("key",),
    "attributes": ("key", "name", "type"),
    "declarations": ("domain", "name", "type"),
}
FIELD_COLUMNS: Final = {
    "graph": ("id", "label", "direction"),
    "nodes": ("id", "label"),
    "edges": ("id", "source", "target", "label", "kind", "direction"),
    "parts": (),
    "declarations": ("domain", "name", "type"),
}
"""The columns that hold the model's field of the same name."""
HELD_ELSEWHERE: Final = frozenset(
    {"lifetime", "attributes", "document_attributes", "declarations"}
    | {"nodes", "edges", "hyperedges", "subgraphs", "ports", "endpoints"}
)
"""The fields of elements that other tables hold. Any field that has no place of its own goes in the JSON of `extra`."""


def arrow() -> Any:
    return require("pyarrow", "arrow")


def arrow_type(kind: str) -> Any:
    pa = arrow()
    return {
        "text": pa.string(),
        "integer": pa.int64(),
        "double": pa.float64(),
        "boolean": pa.bool_(),
        "timestamp": pa.timestamp("us", "UTC"),
    }[kind]


def schema(table: str) -> Any:
    return arrow().schema([(name, arrow_type(kind)) for name, kind in COLUMNS[table].items()], {MARK: table})
