"""The table of diagnostic codes."""

from collections.abc import Mapping
from types import MappingProxyType

from temporal_models.diagnostics.codes import dialects, exchange, rules, tables, writing
from temporal_models.diagnostics.codes.code import Code
from temporal_models.diagnostics.hints import Hint, Wording
from temporal_models.diagnostics.text import quote, suggestion

__all__ = ["CODES", "Code", "look_up"]

CODES: Mapping[str, Code] = MappingProxyType(
    {code.name: code for part in (rules, dialects, tables, exchange, writing) for code in part.CODES}
)
"""Every diagnostic code, by name."""


def look_up(name: str) -> Code:
    """The code of that name, or a `ValueError` that suggests the nearest."""
    if name not in CODES:
        way_out = suggestion(name, CODES) or Wording("see the table of codes", "the explain command lists them")
        raise ValueError(Hint(f"there is no code {quote(name)}; ", way_out))
    return CODES[name]
