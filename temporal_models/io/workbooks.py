"""The sheets of a workbook (xlsx, xls or ods) as rows of text, by python-calamine.

That library lays out a sheet's whole rectangle in memory, and ends the process if it cannot, so two cells far apart
would stop a service. It therefore runs in a child process, which is held to the limits on memory and time.
"""

import json
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Final

from temporal_models.diagnostics.extras import require
from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.io.delimited import Row, Sheet, check_lengths
from temporal_models.io.source import Source

_CHILD: Final = Path(__file__).with_name("workbook_child.py")
_FREELY_EXPANDED: Final = 1 << 26
_BASE_MEMORY: Final = 1 << 28
_MEMORY_PER_BYTE: Final = 20
_TICK: Final = 0.05


def read_workbook(source: Source, findings: Findings, file: str | None = None) -> dict[str, Sheet]:
    """The sheets that are not empty, by name. None has a header yet."""
    library, place = require("python_calamine", "excel"), Place(file=file)
    unpacked, content, limits = source.unpacked_size(), source.read(), findings.options.limits
    allowed = min(limits.size, max(_FREELY_EXPANDED, findings.stored_bytes * limits.expansion))
    memory = _BASE_MEMORY + _MEMORY_PER_BYTE * unpacked
    folder = Path(library.__file__ or "").parent.parent
    answer = _run([sys.executable, "-I", "-S", str(_CHILD), str(folder), str(memory), str(allowed)], content, findings)
    if isinstance(answer, str):
        hint = 'open it in a spreadsheet, and save the sheet as "CSV UTF-8"'
        findings.fail("unknown-format", f"the workbook cannot be read: {answer}", place, hint=hint)
    if answer is None:
        limit = "size" if allowed == limits.size else "expansion"
        findings.exceed(limit, "the size of the workbook's cells, with the empty ones between them,", place)
    # An ods file can repeat a row or a cell any number of times.
    findings.count_steps(sum(2 + (len(row) - row.count("")) // 2 for rows in answer.values() for _, row in rows))
    sheets = {
        name: Sheet(",", [], None, [Row(*row) for row in rows], unpacked) for name, rows in answer.items() if rows
    }
    for sheet in sheets.values():
        check_lengths(sheet.rows, findings, file)
    return sheets


def _run(command: list[str], content: bytes, findings: Findings) -> dict[str, list[tuple[int, list[str]]]] | str | None:
    """The child's rows by sheet, or its reason for refusing the file, or `None` if it ran out of room."""
    from tempfile import TemporaryFile

    with TemporaryFile() as given:
        given.write(content)
        given.seek(0)
        with subprocess.Popen(command, stdin=given, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
            try:
                while True:
                    findings.tick()
                    with suppress(subprocess.TimeoutExpired):
                        output = child.communicate(timeout=_TICK)[0]
                        break
            finally:
                child.kill()
    if child.returncode in (1, 2):  # Python's own, from before the script could answer
        raise OSError(f"{sys.executable} could not be started to read the workbook")
    return None if child.returncode else json.loads(output)
