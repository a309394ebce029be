"""The script that `workbooks.py` runs: a workbook on standard input, and its rows as JSON on standard output.

Its arguments are the folder of python-calamine, the bytes of memory that it may take, and the size that cells may have.
"""

import io
import json
import sys
from contextlib import suppress
from datetime import date, datetime, time
from typing import Any

_CELL_SIZE = 8
_TOO_OLD = "#date before the workbook's first year: store it as text#"
"""The library keeps only the time of day of a date before 1900, or before 1904 in some workbooks."""


def _text(cell: object, has_dates: bool, has_times: bool) -> str:
    """A cell as its user typed it. A spreadsheet holds 7 as 7.0, and a midnight among times of day as a date."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e16 else repr(cell)
    if isinstance(cell, time) and has_dates:
        return _TOO_OLD
    if isinstance(cell, date | time):
        return cell.isoformat() + ("T00:00:00" if has_times and type(cell) is date else "")
    return str(cell).strip()


def _sheets(content: bytes, allowed: int) -> dict[str, list[tuple[int, list[str]]]] | None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), {}
    for name in [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]:
        sheet = book.get_sheet_by_name(name)
        if (allowed := allowed - sheet.height * sheet.width * _CELL_SIZE) < 0:
            return None
        numbered = enumerate(sheet.to_python(), sheet.start[0] + 1 if sheet.start else 1)
        filled: dict[int, list[Any]] = {number: row for number, row in numbered if row.count("") < len(row)}
        rows = filled.values()
        dated = {index for row in rows for index, cell in enumerate(row) if isinstance(cell, date) and cell.year > 1904}
        timed = {index for row in rows for index, cell in enumerate(row) if isinstance(cell, datetime)}
        if (allowed := allowed - sum(len(cell) for row in rows for cell in row if isinstance(cell, str))) < 0:
            return None
        texts = ([_text(cell, index in dated, index in timed) for index, cell in enumerate(row)] for row in rows)
        sheets[name] = [row for row in zip(filled, texts, strict=True) if any(row[1])]
    return sheets


def _main(folder: str, memory: str, allowed: str) -> None:
    sys.path.append(folder)
    with suppress(ImportError, ValueError, OSError):  # not every system limits memory
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (int(memory), int(memory)))
    try:
        answer = json.dumps(_sheets(sys.stdin.buffer.read(), int(allowed)))
    except ImportError:
        raise
    except MemoryError:
        answer = "null"
    except BaseException as error:  # the library's panics are no Exception
        answer = json.dumps(str(error) or "it is damaged")
    sys.stdout.write(answer)


if __name__ == "__main__":
    _main(*sys.argv[1:])
