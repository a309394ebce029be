"""Decoding Parquet within the limits. A few bytes can stand for any number of rows, so it is measured first."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, Final

from temporal_models.diagnostics.extras import require
from temporal_models.diagnostics.findings import SMALL_DOCUMENT, Findings, Place
from temporal_models.tables.layout import Table, arrow

_WORK: Final = {"rows": 4, "cells": 1, "items": 3, "nulls": 1 / 4, "text": 1 / 8, "binary": 1}
"""The time and memory that reading takes for each of these, against one cell. Text and binary are in bytes, and
items are the cells within lists and maps."""
_SIZE: Final = {"rows": 0, "cells": 4, "items": 0, "nulls": 1, "text": 1, "binary": 1}
"""Roughly the bytes that each would take in a text file."""
_FREE_BYTES: Final = 8000
_BATCH: Final = 1 << 14
_BYTES_IN_A_BATCH: Final = 1 << 25


class ParquetDecoder:
    """Holds all the files of one reading, together, to the limits `size` and `expansion`."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._parquet = require("pyarrow.parquet", "arrow")
        self._size = self._work = 0.0

    def decode(self, content: bytes, place: Place, price: float = 1) -> Table:
        """The table in a file. Damage raises `pyarrow.ArrowException`.

        `price` is below 1 if the caller reads repeated rows cheaply, and itself counts the work on the others.
        """
        pa = arrow()
        try:
            file = self._parquet.ParquetFile(pa.BufferReader(content), page_checksum_verification=True)
            self._measure(content, file, place, price)
            batches = []
            for batch in file.iter_batches(_BATCH, use_threads=False):
                self._findings.tick()
                batch.validate(full=True)
                batches.append(batch)
            table = pa.Table.from_batches(batches, file.schema_arrow)
            _ = table.column_names  # a damaged name fails when it is first asked for
        except (OSError, UnicodeError) as error:  # how pyarrow reports some damage; no file is involved here
            raise pa.ArrowInvalid(str(error).strip()) from None
        if len(table) != file.metadata.num_rows:
            raise pa.ArrowInvalid(f"it has {len(table):,} of its {file.metadata.num_rows:,} rows")
        return table

    def _measure(self, content: bytes, file: Any, place: Place, price: float) -> None:
        """Count what the file decodes to, with its dictionaries left unexpanded."""
        groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
        columns = [file.schema.column(index) for index in range(file.metadata.num_columns)]
        # What the footer states is enough to refuse some files, and says how much one batch can hold.
        stated = Counter(rows=max(file.metadata.num_rows, 0))
        prefixed: dict[str, int] = {}
        for group in groups:
            for column, chunk in zip(columns, map(group.column, range(group.num_columns)), strict=False):
                stated["nulls"] += max(chunk.num_values, 0)
                stated["text"] += max(chunk.total_uncompressed_size, chunk.num_values * max(column.length, 0), 0)
                if any(encoding.startswith("DELTA") for encoding in chunk.encodings):
                    prefixed[column.path] = max(prefixed.get(column.path, 0), chunk.total_uncompressed_size)
        self._checked(stated, price, place)
        # Values that share their prefixes have no dictionary, and each may be as long as all the data of its column.
        texts = [column.path for column in columns if column.physical_type == "BYTE_ARRAY"]
        widest = sum(prefixed.get(path, 0) for path in texts)
        room = max(_BYTES_IN_A_BATCH, self._findings.stored_bytes * self._findings.options.limits.expansion)
        unexpanded = self._parquet.ParquetFile(
            arrow().BufferReader(content), read_dictionary=[path for path in texts if path not in prefixed]
        )
        size = min(max(room // max(widest, 1), 1), _BATCH)
        for index in range(len(groups)):
            for batch in unexpanded.iter_batches(size, [index], use_threads=False):
                batch.validate(full=True)
                counts = Counter(rows=len(batch))
                for name, count in (each for array in batch.columns for each in _contents(array)):
                    counts[name] += count
                self._size, self._work = self._checked(counts, price, place)

    def _checked(self, counts: Counter[str], price: float, place: Place) -> tuple[float, float]:
        """The size and the work so far with these counts added, if they are within the limits."""
        findings = self._findings
        size = self._size + sum(_SIZE[name] * count for name, count in counts.items())
        work = self._work + price * sum(_WORK[name] * count for name, count in counts.items())
        findings.count_bytes(self, 0, 0, int(size), place)
        earned = _FREE_BYTES + max(findings.stored_bytes - SMALL_DOCUMENT, 0)
        if work > earned * findings.options.limits.expansion:
            findings.exceed("expansion", "the number of cells for each stored byte", place)
        return size, work


def _contents(array: Any) -> Iterator[tuple[str, int]]:
    """How many cells and bytes an array has at every depth, by the names of `_WORK`."""
    pa, compute = arrow(), require("pyarrow.compute", "arrow")
    types = pa.types
    array = array.storage if isinstance(array, pa.ExtensionArray) else array
    yield from (("cells", len(array) - array.null_count), ("nulls", array.null_count))
    values, indices = (array.dictionary, array.indices) if types.is_dictionary(array.type) else (array, None)
    if types.is_string_view(values.type) or types.is_binary_view(values.type):
        values = values.cast(pa.large_string() if types.is_string_view(values.type) else pa.large_binary())
    kind = values.type
    is_text = types.is_string(kind) or types.is_large_string(kind)
    if is_text or types.is_binary(kind) or types.is_large_binary(kind) or types.is_fixed_size_binary(kind):
        lengths = compute.binary_length(values)
        yield (
            "text" if is_text else "binary",
            compute.sum(lengths if indices is None else lengths.take(indices)).as_py() or 0,
        )
    elif types.is_struct(kind):
        yield from (each for index in range(kind.num_fields) for each in _contents(values.field(index)))
    elif types.is_nested(kind):
        yield "items", len(values.values)
        yield from _contents(values.values)
