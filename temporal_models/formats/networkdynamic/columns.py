"""The files of a networkDynamic folder: the columns of its tables, how R spells their cells, and `network.json`."""

import json
import math
import re
from collections.abc import Collection, Sequence
from typing import Any, Final, Literal

from temporal_models.model.attributes import Attributes
from temporal_models.model.base import TextMap, Value
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Direction
from temporal_models.model.graph import CalendarMapping
from temporal_models.time.frozen import EMPTY
from temporal_models.time.lifetime import ALWAYS, Lifetime
from temporal_models.time.numbers import SCIENTIFIC, format_number
from temporal_models.time.points import Timeline
from temporal_models.time.values import from_json, to_json

Table = Literal["node", "edge"]
CellType = Literal["boolean", "long", "double", "string", "json"]

FILES: Final[dict[Table, str]] = {"node": "vertices.csv", "edge": "edges.csv"}
SETTINGS_FILE: Final = "network.json"
FLAGS: Final = ("onset.censored", "terminus.censored")
NEEDED: Final[dict[Table, tuple[str, ...]]] = {
    "node": ("onset", "terminus", "vertex.id"),
    "edge": ("onset", "terminus", "tail", "head"),
}
STANDARD: Final[dict[Table, tuple[str, ...]]] = {
    "node": (*NEEDED["node"], *FLAGS, "duration"),
    "edge": (*NEEDED["edge"], *FLAGS, "duration", "edge.id"),
}
FIELDS: Final[dict[Table, dict[str, str]]] = {
    "node": {"vertex.names": "id", "vertex.label": "label"},
    "edge": {"edge.name": "id", "edge.label": "label", "edge.kind": "kind", "edge.direction": "direction"},
}
"""Columns that R's own tables lack, and the field that each holds."""
KNOWN: Final = frozenset(name for table in FILES for name in (*STANDARD[table], *FIELDS[table]))
MISSING: Final = ("", "NA")

_WHOLE: Final = re.compile(r"[+-]?(?:0|[1-9][0-9]{0,17})")
_SPECIAL_NUMBERS: Final = ("inf", "+inf", "-inf", "nan")


def is_header(table: Table, cells: Sequence[str]) -> bool:
    return {cell.lower() for cell in cells}.issuperset(NEEDED[table])


def guard(text: str, taken: Collection[str] = ()) -> str:
    """Put apostrophes round a text that would be taken for a formula or a missing value, or would be trimmed."""
    return f"'{text}'" if _needs_guard(text, taken) else text


def unguard(cell: str, taken: Collection[str] = ()) -> str:
    is_guarded = len(cell) > 1 and cell[0] == cell[-1] == "'" and _needs_guard(cell[1:-1], taken)
    return cell[1:-1] if is_guarded else cell


def _needs_guard(text: str, taken: Collection[str]) -> bool:
    text = text.strip("'")
    return text in MISSING or text[0] in "=+-@" or text != text.strip() or text.lower() in taken


def infer(cells: Collection[str]) -> CellType:
    """The type that R would give a column of these cells, none of which is missing."""
    if all(cell.upper() in ("TRUE", "FALSE") for cell in cells):
        return "boolean"
    if all(_WHOLE.fullmatch(cell) for cell in cells):
        return "long"
    return "double" if all(map(_is_double, cells)) else "string"


def _is_double(cell: str) -> bool:
    if cell.lstrip("+-").isdigit():  # a code such as 007, or more digits than a double has, stays text
        return len(cell) < 16 and bool(_WHOLE.fullmatch(cell))
    return cell.lower() in _SPECIAL_NUMBERS or bool(SCIENTIFIC.fullmatch(cell))


def parse(cell: str, type: CellType) -> Any:
    """The value of a cell that is not missing, or a `ValueError`."""
    match type:
        case "boolean":
            if cell.upper() not in ("TRUE", "FALSE", "T", "F"):
                raise ValueError("it is neither TRUE nor FALSE")
            return cell[0] in "Tt"
        case "long":
            return int(cell)
        case "double":
            return float(cell)
        case "json":
            return from_json(json.loads(unguard(cell)))
    return unguard(cell)


def spell(value: Any, type: CellType) -> str:
    """A cell before it is put in quotes."""
    match type:
        case "boolean":
            return str(value).upper()
        case "double" if not math.isfinite(value):
            return "NaN" if math.isnan(value) else "Inf" if value > 0 else "-Inf"
        case "json":
            return guard(json.dumps(to_json(value)))
        case "string":
            return guard(value)
        case "long":
            return format_number(value)
    return repr(value)


class GraphFields(Value):
    """The graph's own fields."""

    id: str | None = None
    label: str | None = None
    description: str | None = None
    lifetime: Lifetime = ALWAYS
    attributes: Attributes = EMPTY
    document_attributes: Attributes = EMPTY
    direction: Direction = "directed"
    containment_enforced: bool = False
    unique_edge_ids: bool = True
    calendar: CalendarMapping | None = None
    meta: TextMap = EMPTY


class Settings(Value):
    """`network.json`, which holds what R's tables have no place for. The defaults are how tables from R are read."""

    timeline: Timeline = "numeric"
    """Calendar time is written as seconds since 1970, as R's POSIXct counts it."""
    graph: GraphFields = GraphFields.model_construct()
    declarations: tuple[Attribute, ...] = ()
    unchecked_options: tuple[tuple[Domain, str], ...] = ()
    """The attributes with a value outside their options, as lenient reading allows."""
    columns: tuple[tuple[Table, str, CellType], ...] = ()
    """The types of the columns that would be taken for another."""
