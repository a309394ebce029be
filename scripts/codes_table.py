"""Write docs/codes.md from the table of codes: python scripts/codes_table.py"""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Final

import temporal_models as tm

PAGE: Final = Path(__file__).resolve().parent.parent / "docs" / "codes.md"

INTRODUCTION: Final = """\
# Codes

<!-- Made by scripts/codes_table.py from temporal_models/diagnostics/codes/. Do not edit. -->

Every finding has one of these codes, and a released code keeps its meaning. `temporal-models explain CODE` prints one,
and `tm.CODES` maps each name to its row. [Reading](reading.md#modes) explains the modes and how to override a severity.
"""

Column = tuple[str, Callable[[tm.Code], str]]
HINT: Final[Column] = "what to do", lambda code: code.hint
REPAIR: Final[Column] = "repair", lambda code: code.repair
WRITERS: Final[Column] = "known writers", lambda code: code.writers

# By kind: the heading, what the kind means, and the last column.
SECTIONS: Final[dict[str, tuple[str, str, Column]]] = {
    "fatal": ("Fatal findings", "No graph can be read. These are errors in every mode.", HINT),
    "violation": ("Violations", "These are errors, except in lenient mode, which repairs them and warns.", REPAIR),
    "dialect": ("Dialects", "These habits have one clear meaning. They are errors in pedantic mode only.", WRITERS),
    "note": ("Notes", "These are warnings in every mode.", HINT),
    "loss": ("Losses", "A writer refuses these unless it is given `allow_loss=True`, and then warns.", HINT),
    "schema": ("Schemas", "These come from [your own schema](own-schemas.md), and are errors in every mode.", HINT),
}


def cell(text: str) -> str:
    """Outside backticks, Markdown would take `<graph>` for HTML and a pair of `*` for emphasis."""
    escaped = re.sub(r"`[^`]*`|[<*]", lambda match: match[0] if len(match[0]) > 1 else f"\\{match[0]}", text)
    return escaped.replace("|", "\\|")


def page() -> str:
    parts = [INTRODUCTION]
    for kind, (heading, meaning, (title, detail)) in SECTIONS.items():
        codes = (code for code in tm.CODES.values() if code.kind == kind)
        rows = "".join(f"| `{code.name}` | {cell(code.meaning)} | {cell(detail(code))} |\n" for code in codes)
        parts.append(f"## {heading}\n\n{meaning}\n\n| code | meaning | {title} |\n|---|---|---|\n{rows}")
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
