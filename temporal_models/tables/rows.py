"""Tables that someone else may have made or edited, as rows of plain Python values in our layout."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, Final

from temporal_models.diagnostics.extras import require
from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote, suggestion
from temporal_models.tables.layout import COLUMNS, ORIGIN_COLUMNS, REQUIRED, VERSION, Table, arrow, arrow_type

Row = dict[str, Any]

_ADDED_BY_OTHERS: Final = (*ORIGIN_COLUMNS, "__index_level_0__")  # the last by pandas, to a filtered frame
_COMPOUND: Final = ("extra", "default_value")
"""Columns of JSON, whose strings are measured one by one."""
_BATCH: Final = 1 << 11


class CellError(Exception):
    """A cell that makes its row useless."""

    def __init__(self, code: str, column: str, message: str) -> None:
        super().__init__(message)
        self.code = code
        self.column = column


class Rows:
    """The rows of a graph's tables. `suffix` follows a table's name in findings, such as ".parquet"."""

    def __init__(self, tables: Mapping[str, object], findings: Findings, suffix: str = "") -> None:
        self._findings = findings
        self._suffix = suffix
        self.skipped: dict[str, set[int | None]] = {name: set() for name in COLUMNS}
        """The keys of the rows that were skipped, so that one fault raises no findings elsewhere."""
        self._tables = {name: self._as_arrow(name, table) for name, table in tables.items() if name in COLUMNS}
        # Older pyarrow has no `nbytes` for the string views that Polars gives.
        self.nbytes: int = sum(table.get_total_buffer_size() for table in self._tables.values())
        self._check_version()
        for name in ("nodes", "edges"):
            if name not in self._tables:
                findings.fail("bad-table-layout", f"there is no table {quote(name + suffix)}")
        for name in tables:
            if name not in COLUMNS and name != "diagnostics":
                message, hint = f"there is no table called {quote(name)}", suggestion(str(name), COLUMNS)
                findings.add("unknown-column", message, hint=hint, repair="it is skipped")

    def __contains__(self, table: str) -> bool:
        return table in self._tables

    def place(self, table: str, number: int | None = None, column: str | None = None) -> Place:
        return Place(line=number, column=column, file=table + self._suffix)

    def of(self, table: str) -> Iterator[tuple[int, Row]]:
        """Each row that has the cells it needs, with its number from 1. An absent column is all null."""
        names = tuple(COLUMNS[table])
        return ((number, dict(zip(names, cells, strict=True))) for number, cells in self.cells(table, names))

    def cells(self, table: str, *groups: str | Collection[str]) -> Iterator[tuple[Any, ...]]:
        """`of`, with each row as a tuple: its number, then a cell for each name and a tuple for each group of names."""
        if table not in self._tables:
            return
        first = 1
        for batch in self._typed(table).to_batches(_BATCH):
            self._findings.tick()
            count = len(batch)
            nulls = [None] * count
            columns = dict.fromkeys(COLUMNS[table], nulls)
            columns |= {name: _listed(batch[name]) for name in batch.schema.names if batch[name].null_count < count}
            chosen = (
                columns[each] if isinstance(each, str) else zip(*map(columns.__getitem__, each), strict=True)
                for each in groups
            )
            rows = zip(range(first, first + count), *chosen, strict=True)
            if may_lack := [name for name in REQUIRED[table] if batch[name].null_count]:
                for index, row in enumerate(rows):
                    if missing := next((name for name in may_lack if columns[name][index] is None), None):
                        error = CellError("bad-row", missing, f"the row has no {missing}")
                        self.skip(error, table, row[0], columns.get("key", nulls)[index])
                    else:
                        yield row
            else:
                yield from rows
            first += count

    def skip(self, error: CellError, table: str, number: int, key: int | None) -> None:
        """Report a row that cannot be used."""
        self._findings.count_steps(1)
        self.skipped[table].add(key)
        self._findings.add(error.code, str(error), self.place(table, number, error.column), repair="the row is skipped")

    def _as_arrow(self, name: str, table: object) -> Table:
        pa = arrow()
        if not hasattr(table, "__arrow_c_stream__") and not isinstance(table, Mapping):
            raise TypeError(f"{quote(name)} is an Arrow table or a data frame, not {type(table).__name__}")
        try:
            return table if isinstance(table, pa.Table) else pa.table(table)
        except (pa.ArrowException, ValueError, OverflowError) as error:
            self._findings.fail("bad-table-layout", f"Arrow cannot hold the table: {error}", self.place(name))

    def _check_version(self) -> None:
        """First, since the other tables of a later version may differ in any way."""
        head = self._tables.get("graph")
        if head is None:
            self._findings.fail("bad-table-layout", f"there is no table {quote('graph' + self._suffix)}")
        if len(head) != 1:
            message, hint = f"the table has {len(head):,} rows, not one", "keep the rows of one graph in each table"
            self._findings.fail("bad-table-layout", message, self.place("graph"), hint=hint)
        if (version := self._column("graph", "version")[0].as_py()) != VERSION:
            message = f"the tables are of version {version}, and this release reads version {VERSION}"
            self._findings.fail(
                "bad-table-layout", message, self.place("graph", 1, "version"), hint="upgrade temporal-models"
            )

    def _typed(self, table: str) -> Table:
        present = self._tables[table].column_names
        for name in present:
            if name not in COLUMNS[table] and name not in _ADDED_BY_OTHERS:
                self._findings.add(
                    "unknown-column",
                    f"the table has no column called {quote(name)}",
                    self.place(table, None, name),
                    hint=suggestion(name, COLUMNS[table]),
                    repair="it is skipped",
                )
        wanted = [name for name in COLUMNS[table] if name in present or name in REQUIRED[table]]
        return arrow().table({name: self._column(table, name) for name in wanted})

    def _column(self, table: str, name: str) -> Any:
        """A column in our type, from any type that holds the same values."""
        pa, kind, place = arrow(), COLUMNS[table][name], self.place(table, None, name)
        if (count := self._tables[table].column_names.count(name)) != 1:
            self._findings.fail("bad-table-layout", f"the column is {'repeated' if count else 'missing'}", place)
        column = self._tables[table][name]
        if column.null_count == len(column):
            return pa.nulls(len(column))
        given = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
        if not _converts(given, kind):
            self._findings.fail("bad-table-layout", f"the column is of type {given}, not {kind}", place)
        try:
            column.validate(full=True)
            column = column.cast(given).cast(pa.large_string() if kind == "text" else arrow_type(kind))
        except pa.ArrowException as error:
            self._findings.fail("bad-table-layout", f"the column does not fit the type {kind}: {error}", place)
        if kind == "text" and name not in _COMPOUND and column.nbytes > self._findings.options.limits.value_length:
            compute = require("pyarrow.compute", "arrow")
            if compute.max(compute.utf8_length(column)).as_py() > self._findings.options.limits.value_length:
                self._findings.exceed("value_length", "the length of a cell", place)
        return column.cast(pa.int64()) if kind == "timestamp" else column


def _listed(array: Any) -> list[Any]:
    """The cells of a column. Equal texts become one object, which saves both time and memory."""
    if not arrow().types.is_large_string(array.type):
        return list(array.to_pylist())
    encoded = array.dictionary_encode("encode")
    return list(map(encoded.dictionary.to_pylist().__getitem__, encoded.indices.to_pylist()))


def _converts(given: Any, kind: str) -> bool:
    types = arrow().types
    numeric = types.is_integer, types.is_float64
    tests = {
        "text": (types.is_string, types.is_large_string, types.is_string_view, types.is_integer),
        "integer": numeric,
        "double": numeric,
        "boolean": (types.is_boolean,),
        "timestamp": (types.is_timestamp, types.is_date),
    }
    return any(test(given) for test in tests[kind])
