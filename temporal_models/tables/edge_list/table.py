"""A table of cells: the places in it, the names of its columns, and its cells as text."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, Final, NamedTuple, Self, TypeVar

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote
from temporal_models.tables.edge_list.names import split_type

T = TypeVar("T")

CELL_SIZE: Final = 32
"""About the bytes that a cell takes once it is read, even an empty one."""
_FREELY_EXPANDED: Final = 1 << 26
_BATCH: Final = 256
_FORMULA: Final = re.compile("'*+[-=+@\uff0d\uff1d\uff0b\uff20]")


@dataclass(frozen=True, slots=True)
class Table:
    """Named columns of equal length."""

    names: Sequence[str]
    columns: Sequence[Sequence[Any]]
    """`None` is an empty cell."""
    lines: Sequence[int]
    """The number of each row, as diagnostics give it."""
    delimiter: str | None = None
    """Set for a file, whose cells are all text and get their types from their spelling."""
    header_line: int | None = None
    file: str | None = None
    is_named: bool = True
    """False for a file with no header, whose columns only have names such as `column1`."""

    def place(self, row: int | None, column: int | None = None) -> Place:
        """The place of a cell by its indexes. The row `None` is the header."""
        line = self.header_line if row is None else self.lines[row]
        return Place(line, column=None if column is None else self.names[column], file=self.file)

    def with_rows(self, rows: Sequence[int]) -> Self:
        """A table of these rows, which may repeat."""
        columns = [[cells[row] for row in rows] for cells in self.columns]
        return replace(self, columns=columns, lines=[self.lines[row] for row in rows])

    def texts(self, column: int) -> Sequence[str | None]:
        """A column of ids or labels."""
        cells = self.columns[column]
        if self.delimiter is not None:
            return [cell if cell is None or cell[0] != "'" else unescape(cell) for cell in cells]
        return [cell if cell is None or type(cell) is str else _as_text(cell) for cell in cells]


class CellAt(NamedTuple):
    """Where a cell is. Its place is worked out only if there is a finding."""

    table: Table
    row: int
    column: int | None
    attribute: str | None = None
    """The name of the attribute whose value it holds, if it does."""

    def place(self) -> Place:
        place = self.table.place(self.row, self.column)
        if self.attribute is None:
            return place
        owner = f" of {place.element}" if place.element else ""
        return place._replace(element=f"the value {quote(self.attribute)}{owner}")


def _as_text(cell: object) -> str | None:
    if isinstance(cell, float):  # one empty cell makes pandas hold a column of whole numbers as floats
        return None if math.isnan(cell) else str(int(cell) if cell.is_integer() else cell)
    return str(cell)


def numbered_names(count: int) -> list[str]:
    """Names for columns that have none."""
    return [f"column{number}" for number in range(1, count + 1)]


def ticking(items: Sequence[T], findings: Findings) -> Iterator[T]:
    """The items, with a look at the deadline between batches of them."""

    def batch(first: int) -> Sequence[T]:
        findings.tick()
        return items[first : first + _BATCH]

    return chain.from_iterable(map(batch, range(0, len(items), _BATCH)))


def check_growth(size: int, stated: int, what: str, findings: Findings, place: Place) -> None:
    """Hold a table that grows in memory to the limits on compressed text, which grows in the same way."""
    limits = findings.options.limits
    if size > _FREELY_EXPANDED and size > limits.size:
        findings.exceed("size", f"the size of {what}", place)
    if size > _FREELY_EXPANDED and size > stated * limits.expansion:
        findings.exceed("expansion", f"the size of {what} against that of its text", place)


def with_distinct_names(table: Table, findings: Findings) -> Table:
    """Name the unnamed columns and rename repeats. An unnamed one that is empty or only numbers the rows is dropped."""
    kept: dict[str, int] = {}
    taken = set(table.names)
    for index, name in enumerate(table.names):
        if not name and (_numbers_the_rows(table, index) or all(cell is None for cell in table.columns[index])):
            continue
        if not name or name in kept:
            stem, type_name = split_type(name)
            fresh = f"{stem} ({index + 1})" if name else f"column {index + 1}"
            suffix = f":{type_name}" if type_name else ""
            while fresh + suffix in taken:
                fresh += "'"
            code = "duplicate-column" if name else "column-choice"
            problem = f"repeats the name {quote(name)}" if name else "has no name"
            place = table.place(None, index if name else None)
            findings.add(code, f"column {index + 1} {problem}", place, repair=f"it is called {quote(fresh)}")
            name = fresh + suffix
        kept[name] = index
    return replace(table, names=list(kept), columns=[table.columns[index] for index in kept.values()])


def _numbers_the_rows(table: Table, index: int) -> bool:
    """Whether a column only counts the rows, as the first one from pandas and R does by default."""
    cells = table.columns[index]
    return index == 0 and any(all(cell == str(n) for n, cell in enumerate(cells, first)) for first in (0, 1))


def escape(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run, and a pair of them round what trimming would change."""
    if _needs_pair(text):
        return f"'{text}'"
    return f"'{text}" if _FORMULA.match(text) else text


def unescape(cell: str) -> str:
    """The inverse of `escape`. Apostrophes that it would not have added stay, as in `'t Hooft`."""
    if not cell.startswith("'"):
        return cell
    if len(cell) > 1 and cell.endswith("'") and _needs_pair(cell[1:-1]):
        return cell[1:-1]
    return cell[1:] if _FORMULA.match(cell) else cell


def _needs_pair(text: str) -> bool:
    if not text or text != text.strip():
        return True
    return text.endswith("'") and (text.startswith("'") or _FORMULA.match(text) is not None)
