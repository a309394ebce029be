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

Every finding has one of these codes, and a released code keeps its meaning. `temporal-models explain CODE` says what
to do about one, as does `tm.CODES`. [Reading](reading.md#modes) explains the modes and how to override a severity.
"""

Column = tuple[str, Callable[[tm.Code], str]]
CODE: Final[Column] = "code", lambda code: f"`{code.name}`"
MEANING: Final[Column] = "meaning", lambda code: code.meaning
REPAIR: Final[Column] = "repair", lambda code: code.repair
WRITERS: Final[Column] = "known writers", lambda code: code.writers

# By kind: the heading, what the kind means, and any further columns.
SECTIONS: Final[dict[str, tuple[str, str, list[Column]]]] = {
    "fatal": ("Fatal findings", "No graph can be read. These are errors in every mode.", []),
    "violation": ("Violations", "These are errors, except in lenient mode, which repairs them and warns.", [REPAIR]),
    "dialect": ("Dialects", "These habits have one clear meaning. They are errors in pedantic mode only.", [WRITERS]),
    "note": ("Notes", "These are warnings in every mode.", []),
    "loss": ("Losses", "A writer refuses these unless it is given `allow_loss=True`, and then warns.", []),
    "schema": ("Schemas", "These come from [your own schema](own-schemas.md), and are errors in every mode.", []),
}


def cell(text: str) -> str:
    """Outside backticks, Markdown would take `<graph>` for HTML and a pair of `*` for emphasis."""
    escaped = re.sub(r"`[^`]*`|[<*]", lambda match: match[0] if len(match[0]) > 1 else f"\\{match[0]}", text)
    return escaped.replace("|", "\\|")


def table(kind: str, columns: list[Column]) -> str:
    rows = [[title for title, _ in columns]]
    rows += ([cell(text(code)) for _, text in columns] for code in tm.CODES.values() if code.kind == kind)
    header, *body = (f"| {' | '.join(row)} |\n" for row in rows)
    return "".join([header, "|---" * len(columns), "|\n", *body])


def page() -> str:
    parts = [INTRODUCTION]
    for kind, (heading, meaning, further) in SECTIONS.items():
        parts.append(f"## {heading}\n\n{meaning}\n\n{table(kind, [CODE, MEANING, *further])}")
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
