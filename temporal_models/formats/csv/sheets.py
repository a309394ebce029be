"""From the ragged rows of a file to a table: remarks, titles, the header if there is one, and spare cells."""

import re
from collections.abc import Sequence
from itertools import takewhile, zip_longest
from statistics import mode
from typing import Final

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.hints import Hint, argument
from temporal_models.diagnostics.text import quote
from temporal_models.io.delimited import Row, Sheet
from temporal_models.tables.edge_list import names
from temporal_models.tables.edge_list.content import kind_of
from temporal_models.tables.edge_list.table import CELL_SIZE, Table, check_growth, numbered_names, ticking, unescape
from temporal_models.tables.edge_list.values import MISSING

_SEARCHED: Final = 100
_WIDEST_SEARCHED: Final = 40
_MARK: Final = re.compile(r"^[#%]+\s*")
_NO_EVIDENCE: Final = MISSING | {"", "nan", "inf", "-inf", "infinity"}
_LIST_WORDS: Final = frozenset({"list", "features", "feats", "embedding", "vector"})


def is_remark(cells: Sequence[str]) -> bool:
    return cells[0][:2].rstrip() in ("#", "%")  # but "#python" is an id


def leading_remarks(rows: Sequence[Row]) -> list[Row]:
    """The rows at the top that start with `#` or `%`. If later rows do too, a mark without a space is part of an id."""
    marked = list(takewhile(lambda row: row.cells[0].startswith(("#", "%")), rows))
    later = rows[len(marked) : len(marked) + _SEARCHED]
    if later and not any(cell.startswith("#") and not is_remark([cell]) for _, cells in later for cell in cells[:2]):
        return marked
    return list(takewhile(lambda row: is_remark(row.cells), marked))


def typed_columns(rows: Sequence[Row]) -> list[int]:
    """The columns in which the last of the first rows have numbers or dates."""
    body = [cells for _, cells in (rows[1:_SEARCHED] or rows)[-20:]]
    found = []
    for index, column in enumerate(zip_longest(*(cells[:_WIDEST_SEARCHED] for cells in body), fillvalue="")):
        kinds = [kind_of(cell) for cell in column if cell and cell.lower() not in MISSING]
        if kinds and kinds.count("text") * 2 <= len(kinds) and kinds[-1] != "text":
            found.append(index)
    return found


def with_header_by_cells(sheet: Sheet, *, is_named: bool) -> Sheet:
    """Find the header of a sheet that has no usual names: words, above numbers or dates. It may have none.

    With `is_named` the caller has named the columns, so only remarks and titles are set apart.
    """
    remarks = leading_remarks(sheet.rows)
    rows = sheet.rows[len(remarks) :]
    if not rows:
        return sheet._replace(rows=[])
    first = rows[:_SEARCHED]
    width, typed = mode(len(cells) for _, cells in reversed(first)), typed_columns(rows)

    def typed_cells(cells: Sequence[str]) -> list[str]:
        return [cells[index] for index in typed if index < len(cells) and cells[index].lower() not in _NO_EVIDENCE]

    def likeness_to_header(row: Row) -> tuple[int, int]:
        """R leaves the first name empty. A row of data with one faulty cell has fewer words than the header."""
        return _filled(row.cells[1:]), -sum(kind_of(cell) != "text" for cell in typed_cells(row.cells))

    def is_data(cells: Sequence[str]) -> bool:
        held = typed_cells(cells)
        is_short = _filled(cells) < 2 <= width or (len(cells) < width and len(first) > 5)
        return not is_short and (is_named or (bool(held) and all(kind_of(cell) != "text" for cell in held)))

    start = next((index for index, (_, cells) in enumerate(first) if is_data(cells)), None)
    if not is_named:
        above = first[: 10 if start is None else start]
        # Of equally likely rows, a title is above the header.
        header = max(above if start is None else above[::-1], key=likeness_to_header, default=None)
        if header is None or (start is not None and not _may_be_header(header.cells, width, typed)):
            header = _numbered_header(first) or _remarked_header(remarks, width, sheet.delimiter)
        elif any(
            cells[0] in header.cells[:2] or cells[1:2] == header.cells[:1]
            for _, cells in first
            if cells != header.cells and len(cells) > 1
        ):
            start, header = first.index(header), None  # its first cells are ids that come again
        if header is not None:
            later = [row for row in rows if row.line > header.line]
            return sheet._replace(above=rows[: max(len(rows) - len(later) - 1, 0)], header=header, rows=later)
    return sheet._replace(above=rows[: start or 0], rows=rows[start or 0 :])


def _filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _may_be_header(cells: Sequence[str], width: int, typed: Sequence[int]) -> bool:
    has_word = any(index < len(cells) and cells[index] and kind_of(cells[index]) == "text" for index in typed)
    return (
        (has_word or len(cells) == width - 1 > 1)
        and _filled(cells) * 2 > min(width, 8)
        and any(kind_of(cell) == "text" for cell in cells if cell)
    )


def _numbered_header(rows: Sequence[Row]) -> Row | None:
    """pandas calls columns 0, 1, 2 if they have no names. It shows where the cells below are dates or long numbers."""
    cells = rows[0].cells
    if len(rows) < 2 or len(cells) < 3 or cells != list(map(str, range(len(cells)))):
        return None
    return rows[0] if any(len(cell) > 8 or (cell and kind_of(cell) == "text") for cell in rows[1].cells) else None


def _remarked_header(remarks: Sequence[Row], width: int, delimiter: str) -> Row | None:
    """Such as `# time,a,b`. Between spaces a sentence can have as many words, so there it needs a usual name."""
    if not remarks:
        return None
    line, (first, *others) = remarks[-1]
    cells = [name, *others] if (name := _MARK.sub("", first)) else others
    is_usual = delimiter != " " or any(names.simplified(cell) in names.TIMES for cell in cells)
    return (
        Row(line, cells)
        if len(cells) == width and is_usual and all(kind_of(cell) == "text" for cell in cells)
        else None
    )


def table_of(
    sheet: Sheet, given: Sequence[str] | None, findings: Findings, file: str | None, *, remarks: bool
) -> Table:
    """The columns under the header, or the names given. With `remarks`, a row that is only a remark is skipped."""
    header = list(given or (sheet.header.cells if sheet.header else ()))
    while header and not header[-1]:
        header.pop()
    for line, cells in sheet.above:
        if (_filled(cells) >= len(header) > 1 or sheet.header is None) and not is_remark(cells):
            message = f"this row is above the {'header' if sheet.header else 'table'}, so it is skipped"
            findings.add("skipped-row", message, Place(line, file=file))
    rows = _data_rows(sheet, header, findings, file, remarks)
    is_named = bool(header)
    if not is_named:
        usual = mode(len(cells) for _, cells in rows[:_SEARCHED]) if rows else 0
        header = numbered_names(min(usual, max(map(_width, rows), default=0)))
    elif sheet.header is not None and len(rows) > 1 and all(_width(row) > len(header) for row in rows):
        header, rows = _with_spare_cells(header, rows, sheet, findings, file)
    check_growth(
        len(header) * len(rows) * CELL_SIZE, sheet.size, "the table with its empty cells", findings, Place(file=file)
    )
    if set(map(len, (cells for _, cells in rows))) != {len(header)}:
        rows = _fitted(rows, header, sheet.header is not None, findings, file)
    columns: list[Sequence[str | None]] = [
        [cell or None for cell in column] if "" in column else column
        for column in zip(*(cells for _, cells in rows), strict=True)
    ]
    return Table(
        list(map(unescape, header)),
        columns or [[] for _ in header],
        [line for line, _ in rows],
        sheet.delimiter,
        sheet.header.line if sheet.header else None,
        file,
        is_named,
    )


def _width(row: Row) -> int:
    """The number of cells up to the last that is filled."""
    return next(count for count in range(len(row.cells), 0, -1) if row.cells[count - 1])


def _data_rows(sheet: Sheet, header: list[str], findings: Findings, file: str | None, remarks: bool) -> list[Row]:
    first = header[0] if len(header) > 1 else None
    skipped = set()
    for line, cells in [row for row in sheet.rows if row.cells[0] == first or row.cells[0].startswith(("#", "%"))]:
        if first is not None and cells[: len(header)] == header:
            findings.add("skipped-row", "this row repeats the header, so it is skipped", Place(line, file=file))
            skipped.add(line)
        elif (
            remarks
            and is_remark(cells)
            and (not any(cells[1:]) or (sheet.delimiter == " " and len(cells) != len(header)))
        ):
            skipped.add(line)
    return [row for row in sheet.rows if row.line not in skipped] if skipped else sheet.rows


def _with_spare_cells(
    header: list[str], rows: list[Row], sheet: Sheet, findings: Findings, file: str | None
) -> tuple[list[str], list[Row]]:
    """Where every row is longer than the header, the fault is the header's, and is reported once."""
    width, place = len(header), Place(rows[0].line, file=file)
    if len(rows) > 4 and all(len(cells) == width + 1 and cells[0] == str(n) for n, (_, cells) in enumerate(rows, 1)):
        message = "the first cell of each row has no name and counts the rows, as R writes it, so it is dropped"
        findings.add("column-choice", message, place, hint="if it is data, give it a name")
        return ["", *header], rows
    is_list = names.has_word(header[-1], _LIST_WORDS)
    header = header if is_list else [*header, "spare cells"]
    findings.add(
        "ragged-row",
        f"every row has more cells than the header's {width}, this one {len(rows[0].cells)}",
        place,
        hint=Hint(
            "name the other columns", *(() if is_list else (", or keep them as one with ", argument(mode="lenient")))
        ),
        repair=f"they are kept together as {quote(header[-1])}",
        as_note=is_list,
    )
    last = len(header) - 1
    return header, [Row(line, [*cells[:last], sheet.delimiter.join(cells[last:])]) for line, cells in rows]


def _fitted(rows: list[Row], header: list[str], has_header: bool, findings: Findings, file: str | None) -> list[Row]:
    """Pad the short rows, and skip the long ones."""
    width, fitted = len(header), []
    for line, cells in ticking(rows, findings):
        if any(cells[width:]):
            message = f"the row has {len(cells)} cells, but the {'header' if has_header else 'table'} has {width}"
            hint = None if has_header else "name every column, and put quotes round a cell that holds the delimiter"
            findings.add("ragged-row", message, Place(line, file=file), hint=hint, repair="it is skipped")
            continue
        if len(cells) < width:
            message = f"the row has {len(cells)} of the table's {width} cells, so the last are taken as empty"
            findings.add("short-row", message, Place(line, column=header[len(cells)], file=file))
        fitted.append(Row(line, cells[:width] + [""] * (width - len(cells))))
    return fitted
