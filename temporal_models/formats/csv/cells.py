"""From values to cells that read back as the same values."""

import json
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote
from temporal_models.export.losses import Losses
from temporal_models.model.declarations import Attribute
from temporal_models.model.elements import Element
from temporal_models.model.value_types import family
from temporal_models.tables.edge_list import names
from temporal_models.tables.edge_list.escapes import escape
from temporal_models.tables.edge_list.layout import may_be_time
from temporal_models.tables.edge_list.numbers import DecimalMarks, is_number
from temporal_models.tables.edge_list.table import Table
from temporal_models.tables.edge_list.timed_cells import is_timed
from temporal_models.tables.edge_list.values import CALENDAR_FAMILIES, NUMBER_FAMILIES, read_column
from temporal_models.time.numbers import parse_number
from temporal_models.time.values import NULL, Markup, to_json

_NOT_TEXT: Final = re.compile("[\0\ud800-\udfff]")
_SCALARS: Final = ("string", "boolean", *NUMBER_FAMILIES, *CALENDAR_FAMILIES)
_SHORT_NUMBER: Final = 100


class Cells:
    def __init__(self, delimiter: str, losses: Losses) -> None:
        self._delimiter = delimiter
        self._losses = losses

    def text(self, text: str | None, owner: Element | str) -> str:
        if text is None:
            return ""
        if _NOT_TEXT.search(text):
            self._losses.add("loss-text", "a table cannot hold a zero character or a lone surrogate", owner)
            text = _NOT_TEXT.sub("\ufffd", text)
        return escape(text)

    def column(self, declared: Attribute, values: Sequence[Any], owners: Sequence[Element]) -> list[str]:
        """The header of an attribute, then its cells. The header states the type unless the cells show it."""
        kind = family(declared.type)
        cells = [
            "" if value is None else self._value(kind, value, declared.name, owner)
            for value, owner in zip(values, owners, strict=True)
        ]
        name = declared.name if self._shows_type(declared, cells) else f"{declared.name}:{declared.type}"
        return [self.text(name, f"attribute {quote(declared.name)}"), *cells]

    def _value(self, kind: str, value: Any, name: str, owner: Element) -> str:
        if kind not in _SCALARS:
            return escape(
                _NOT_TEXT.sub(lambda c: f"\\u{ord(c[0]):04x}", json.dumps(to_json(value), ensure_ascii=False))
            )
        if value is NULL:
            problem = "a table cannot tell a null value from none"
            self._losses.add("loss-value", problem, owner, quote(name), repair="the cell is empty")
            return ""
        if type(value) is Markup:
            problem = "a table cannot mark a value as XML"
            self._losses.add("loss-value", problem, owner, quote(name), repair="it is written as text")
        if kind == "string":
            return self.text(str(value), owner)
        if kind == "boolean":
            return "true" if value else "false"
        return self._number(value, name, owner) if kind in NUMBER_FAMILIES else str(value.isoformat())

    def _number(self, value: int | float | Decimal, name: str, owner: Element) -> str:
        text = repr(value) if isinstance(value, float) else str(Decimal(value))
        if text == "-inf":
            return escape(text)
        if len(text) > _SHORT_NUMBER or "E" in text:
            try:
                parse_number(text)
            except ValueError:
                problem = "a number is past the limits on what is read"
                self._losses.add("loss-value", problem, owner, quote(name), repair="the cell is empty")
                return ""
        return spelt_number(text, self._delimiter)

    def _shows_type(self, declared: Attribute, cells: Sequence[str]) -> bool:
        name, kind = declared.name, family(declared.type)
        if (declared.domain, name, kind) == ("edge", "weight", "double"):
            return True
        if not names.plain(name) or names.plain(name) in names.RESERVED or names.split_type(name)[1]:
            return False
        distinct = [cell for cell in dict.fromkeys(cells) if cell]
        if may_be_time(name, distinct) or any(map(is_timed, distinct)):
            return False
        if kind == "string" and any(map(is_number, distinct)):
            return False  # or it could pass for evidence of the decimal mark
        scratch = Findings()
        table = Table([name], [distinct], range(len(distinct)), self._delimiter)
        shown = read_column(table, 0, None, DecimalMarks(None, self._delimiter, (), scratch), scratch).type
        return shown is not None and family(shown) == kind != "bigdecimal" and not scratch.listed


def spelt_number(text: str, delimiter: str) -> str:
    """Between semicolons 1.234 could be over a thousand, and 1.2340 cannot."""
    return f"{text}0" if delimiter == ";" and text[-4:-3] == "." and text[-3:].isdigit() else text
