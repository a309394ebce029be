"""Text as spreadsheets save it, split into numbered rows.

The `csv` module does not serve: its limit on a cell's length is process-wide, and it either refuses padding round
quotes or lets an unclosed quote swallow the rest of the file.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Final, NamedTuple

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.io.code_pages import decode, decode_head
from temporal_models.io.source import Source

DELIMITERS: Final = (",", ";", "\t", "|", " ")
"""A space stands for any run of spaces and tabs."""

_ROWS_SEARCHED: Final = 100
_LINES_SEARCHED: Final = 2000
_LINE: Final = re.compile(r"([^\r\n]*+)(?:\r{0,2}\n|\r|\Z)")
_WHOLE_HEAD: Final = 4000
"""A head of fewer characters is the whole file."""
_REMARKS: Final = re.compile(r"(?:[#%] [^\n]*+\n)++")
_SPACED_NUMBERS: Final = re.compile(r"(?:[-+]?[0-9.]++ *+)++")
_GROUPED_NUMBER: Final = re.compile(r"[-+]?[0-9]{1,3}(?: [0-9]{3})++(?:\.[0-9]++)?|(?:\+|0)[0-9]++ [0-9 ]{7,}")
_PADDING: Final = re.compile(r"[^\S\r\n]")
_BREAK: Final = re.compile(r"\r{0,2}\n|\r")
_DECLARED_DELIMITER: Final = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)


class Row(NamedTuple):
    """The cells of one row."""

    line: int
    """The line on which the row begins, from 1."""
    cells: list[str]
    """Without quotes, and without white space at either end."""


class Sheet(NamedTuple):
    """The rows of a file, or of one sheet of a workbook."""

    delimiter: str
    above: list[Row]
    """Titles and the like, above the header."""
    header: Row | None
    """`None` if no row is a header. Then `rows` has every row."""
    rows: list[Row]
    """Those that are not empty. They may differ in length."""
    size: int
    """Of the file's text."""


HeaderTest = Callable[[Sequence[str]], bool]


class _QuoteError(Exception):
    """A quotation mark is out of place, or is never closed."""

    def __init__(self, line: int) -> None:
        self.line = line


def read_sheet(
    source: Source,
    findings: Findings,
    is_header: HeaderTest,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    file: str | None = None,
) -> Sheet:
    """Read a file whose header is the first row to pass `is_header`. That row also shows which delimiter is in use."""
    if source.is_workbook:
        message = "this is a spreadsheet workbook, not a text file"
        findings.fail("unknown-format", message, Place(file=file), hint='save the sheet as "CSV UTF-8", and read that')
    text = decode(source.read(), findings, encoding, file).removesuffix("\x1a")
    if (zero := text.find("\0")) >= 0:
        place = Place(1 + text.count("\n", 0, zero), file=file)
        findings.fail("bad-table", "the file has a zero byte, so it is damaged or is not text", place)
    text, declared = _without_declaration(text)
    choices = (chosen,) if (chosen := delimiter or declared) else DELIMITERS
    found = _find_header(text, choices, is_header)
    delimiter = found[0] if found else _likeliest(text, choices)
    rows: list[Row] = []
    try:
        split = _split(text, delimiter, found[1].line if found else _first_data_line(text))
        while batch := list(islice(split, _ROWS_SEARCHED)):
            findings.tick()
            rows += batch
    except _QuoteError as error:
        message = "a cell opens with a quote, but no quote closes it just before a delimiter or the end of a line"
        hint = 'put the whole cell in quotes and double each quote inside it, as in "say ""hi"""'
        findings.fail("bad-table", message, Place(error.line, file=file), hint=hint)
    if len(text) > findings.options.limits.value_length:
        check_lengths(rows, findings, file)
    if found is None:
        return Sheet(delimiter, [], None, rows, len(text))
    header = next(index for index, row in enumerate(rows) if row.line == found[1].line)
    return Sheet(delimiter, rows[:header], found[1], rows[header + 1 :], len(text))


def peek_header(source: Source, is_header: HeaderTest) -> Row | None:
    """The header, if one is near the start of a file. It reports nothing, so it suits `recognises`."""
    text, declared = _without_declaration(decode_head(source.head()))
    found = _find_header(text, (declared,) if declared else DELIMITERS, is_header)
    return found[1] if found else None


def peek_rows(source: Source) -> list[Row]:
    """The first rows of a file, split at its likeliest delimiter. It reports nothing."""
    text = decode_head(source.head())
    rows = _first_rows(text, _likeliest(text, DELIMITERS))
    return rows if len(rows) == _ROWS_SEARCHED or len(text) < _WHOLE_HEAD else rows[:-1]  # the last may be cut short


def _first_data_line(text: str) -> int:
    remarks = _REMARKS.match(text)
    return 1 + (remarks[0].count("\n") if remarks else 0)


def _without_declaration(text: str) -> tuple[str, str | None]:
    """Excel takes the delimiter from a first line such as `sep=;`. The line break stays, to keep the numbering."""
    match = _DECLARED_DELIMITER.match(text)
    return (text[match.end() :], match[1]) if match else (text, None)


def _find_header(text: str, delimiters: Sequence[str], is_header: HeaderTest) -> tuple[str, Row] | None:
    found: list[tuple[tuple[bool, int, int, int], str, Row]] = []
    for delimiter in delimiters:
        if delimiter == " " and any(not rank[0] for rank, _, _ in found):  # any sentence splits at spaces
            break
        rows = _first_rows(text, delimiter)
        for index, (line, cells) in enumerate(rows):
            if any(not rank[0] and rank[1] < line for rank, _, _ in found):  # a good one stands higher
                break
            names = cells[1:] if delimiter == " " and cells[0] in ("#", "%") else cells
            if is_header(names):
                # A title such as "Calls; from; to" can pass for a header, but the rows below it do not split alike.
                below = rows[index + 1 : index + 6]
                unlike = sum(len(row.cells) < min(2, len(names)) for row in below) * 2 > len(below)
                shorter = sum(len(row.cells) + (names is cells) < len(names) for row in below) * 2 > len(below)
                if delimiter == " " and (shorter or (unlike and found)):  # a remark such as "# from May to June"
                    continue
                found.append(((unlike, line, -len(names), len(found)), delimiter, Row(line, names)))
                break
    return min(found)[1:] if found else None


def _likeliest(text: str, delimiters: Sequence[str]) -> str:
    """The delimiter that splits most rows. A comma is the last but for spaces, since it may be a decimal comma."""
    for delimiter in sorted(delimiters, key=lambda delimiter: (delimiter == " ", delimiter == ",")):
        rows = [cells for _, cells in _first_rows(text, delimiter)]
        rows = [cells for cells in rows if not cells[0].startswith(("#", "%"))] or rows
        if sum(len(cells) > 1 for cells in rows) * 2 > len(rows):
            is_mixed = delimiter == "\t" and " " in delimiters and _has_spaced_numbers(rows)
            return " " if is_mixed else delimiter
    return delimiters[0]


def _has_spaced_numbers(rows: list[list[str]]) -> bool:
    """Whether some files' habit of parting numbers by both spaces and tabs shows in these rows."""
    spaced = [cell for cells in rows for cell in cells if " " in cell]
    is_numbers = all(_SPACED_NUMBERS.fullmatch(cell) for cell in spaced)
    return is_numbers and len(spaced) >= len(rows) and not all(map(_GROUPED_NUMBER.fullmatch, spaced))


def _first_rows(text: str, delimiter: str) -> list[Row]:
    head = text[: 1 << 20]
    if len(lines := head.split("\n", _LINES_SEARCHED)) > _LINES_SEARCHED:
        head = "\n".join(lines[:-1])
    return list(islice(_split(head, delimiter, len(head) + 2), _ROWS_SEARCHED))


def _split(text: str, delimiter: str, strict_from: int) -> Iterator[Row]:
    """The rows that are not empty. Before the line `strict_from`, a stray quote is only a character."""
    separator = None if delimiter == " " else delimiter
    if '"' not in text:
        text = text.replace("\r\n", "\n") if "\r\r" not in text else text
        lines = _BREAK.split(text) if "\r" in text else text.split("\n")
        is_padded = separator is not None and _PADDING.search(text.replace(separator, "")) is not None
        for line, content in enumerate(lines, 1):
            cells = list(map(str.strip, content.split(separator))) if is_padded else content.split(separator)
            if any(cells):
                yield Row(line, cells)
        return
    cell = _cell_pattern(delimiter)
    position, line = 0, 1
    while position < len(text):
        match = _LINE.match(text, position)
        assert match is not None
        cells, end, taken = _simple_row(match[1], separator), match.end(), 1
        if cells is None and (quoted := _quoted_row(text, position, cell)) is not None:
            cells, end = quoted
            taken = 1 if end == match.end() else len(_BREAK.findall(text, position, end))
        elif cells is None:
            if line >= strict_from:
                raise _QuoteError(line)
            cells = [each.strip() for each in match[1].split(separator)]
        if any(cells):
            yield Row(line, cells)
        position, line = end, line + taken


def _simple_row(line: str, separator: str | None) -> list[str] | None:
    """The cells of a line in which quotes only stand round whole cells, or else `None`."""
    parts = line.split('"')
    cells = '"'.join(parts[::2]).split(separator)  # each quoted cell leaves one quote in its place
    if cells.count('"') * 2 + 1 != len(parts):
        return None
    quoted = iter(parts[1::2])
    return [(next(quoted) if cell == '"' else cell).strip() for cell in cells]


def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    """Its groups are a quoted cell, a bare cell, and the delimiter if another cell follows."""
    quoted, end = r'"((?:[^"]++|"")*+)"', r"\r{0,2}\n|\r|\Z"
    if delimiter == " ":
        return re.compile(rf'[ \t]*+(?:{quoted}|(?!")([^ \t\r\n]*+))(?:[ \t]*+(?:{end})|([ \t]))')
    mark = re.escape(delimiter)
    padding = rf"[^\S\r\n{mark}]*+"
    return re.compile(rf'{padding}(?:{quoted}{padding}|(?!")([^{mark}\r\n]*+))(?:({mark})|{end})')


def _quoted_row(text: str, position: int, cell: re.Pattern[str]) -> tuple[list[str], int] | None:
    cells = []
    while match := cell.match(text, position):
        quoted, bare, more = match.groups()
        cells.append((bare if quoted is None else quoted.replace('""', '"')).strip())
        position = match.end()
        if not more:
            return cells, position
    return None


def check_lengths(rows: list[Row], findings: Findings, file: str | None) -> None:
    """Hold each cell to the limit `value_length`."""
    limit = findings.options.limits.value_length
    for line, cells in rows:
        if max(map(len, cells)) > limit:
            findings.exceed("value_length", "the length of a cell", Place(line, file=file))


def quoted_cell(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
