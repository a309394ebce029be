"""Values in XML Schema's spellings, and in the dialects of programming languages."""

import math
import re
from decimal import Decimal
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.text import quote
from temporal_models.model.value_types import conform
from temporal_models.rules.keys import Parse
from temporal_models.time.errors import TimeError
from temporal_models.time.numbers import INTEGER, SCIENTIFIC, parse_number

XML_SPACE: Final = " \t\r\n"
_BOOLEANS: Final = {"true": True, "1": True, "false": False, "0": False}
_SPECIAL_FLOATS: Final = {"INF": math.inf, "+INF": math.inf, "-INF": -math.inf, "NaN": math.nan}
_LOOSE_FLOAT: Final = re.compile(r"[+-]?(?:inf|infinity|nan)", re.IGNORECASE | re.ASCII)
_HEXADECIMAL: Final = re.compile(r"[+-]?0[xX][0-9a-fA-F]+(?:\.[0-9a-fA-F]*)?[pP][+-]?[0-9]{1,5}")
_WHOLE_TYPES: Final = frozenset({"byte", "short", "int", "long", "integer", "biginteger"})
_NOTHING: Final = frozenset({"", "null", "none", "<empty>"})


def parser_for(type_name: str, findings: Findings, what: str | None = None) -> Parse:
    """Reads one scalar type. `what` names the XML attribute or part that has the text, if not the element itself."""

    def carefully(text: str, where: Located) -> Any:
        return _parse(text, type_name, findings, where, what)

    def floating(text: str, where: Located) -> Any:
        if not text.strip("0123456789.-") and len(text) < 300:  # Python reads these just as XML Schema does
            try:
                return float(text)
            except ValueError:
                pass
        return carefully(text, where)

    def whole(text: str, where: Located) -> Any:
        return int(text) if len(text) <= safe_digits and text.isascii() and text.isdigit() else carefully(text, where)

    safe_digits = min({"byte": 2, "short": 4, "int": 9}.get(type_name, 18), findings.options.limits.digits)
    if type_name in ("string", "anyURI"):
        return _as_written
    return floating if type_name in ("float", "double") else whole if type_name in _WHOLE_TYPES else carefully


def is_nothing(text: str) -> bool:
    """Whether a text is how some language writes a missing value. R's is NA."""
    return text.lower() in _NOTHING or text == "NA"


def _as_written(text: str, where: Located) -> str:
    return text


def _parse(text: str, type_name: str, findings: Findings, where: Located, what: str | None) -> Any:
    def subject() -> str:
        verb = "is " if what is None else f"has {what} " if " " in what else f"has {what}="
        return f"{where.place().element} {verb}{quote(text)}"

    trimmed = text if type_name == "char" and len(text) == 1 else text.strip(XML_SPACE)
    if is_nothing(trimmed):
        findings.add("dialect-value", lambda: f"{subject()}, which is no {type_name}", where, repair="it is absent")
        return None
    try:
        value, is_loose = _scalar(trimmed, type_name, findings)
    except TimeError as error:
        limit = "digits" if '"digits"' in str(error) else "exponent"
        findings.exceed(limit, f"the number in {where.place().element}", where)
    except (ValueError, OverflowError) as error:
        reason = f": {error}" if str(error) else ""
        message = f"which is not a valid {type_name}{reason}"
        findings.add("bad-value", lambda: f"{subject()}, {message}", where, repair="it is treated as absent")
        return None
    if is_loose:
        findings.add("dialect-value", lambda: f"{subject()}, which is not XML Schema's spelling", where)
    return value


def _scalar(text: str, type_name: str, findings: Findings) -> tuple[Any, bool]:
    """The value, and whether its spelling is a dialect."""
    limits = findings.options.limits
    if type_name == "boolean" and text.lower() in _BOOLEANS:
        return _BOOLEANS[text.lower()], text not in _BOOLEANS
    if type_name == "char":
        return conform(text, "char"), False
    if type_name in _WHOLE_TYPES and INTEGER.fullmatch(text):
        return conform(int(parse_number(text, limits.digits)), type_name), False
    if type_name == "bigdecimal" and SCIENTIFIC.fullmatch(text):
        parse_number(text, limits.digits, limits.exponent)
        return Decimal(text), False
    if type_name in ("float", "double"):
        return _float(text)
    raise ValueError


def _float(text: str) -> tuple[float, bool]:
    if SCIENTIFIC.fullmatch(text):
        if math.isinf(value := float(text)):
            raise ValueError("it is too large")
        return value, False
    if text in _SPECIAL_FLOATS:
        return _SPECIAL_FLOATS[text], False
    if _LOOSE_FLOAT.fullmatch(text):
        return float(text), True
    if _HEXADECIMAL.fullmatch(text):
        return float.fromhex(text), True
    raise ValueError


def check_count(text: str, name: str, findings: Findings, where: Located) -> None:
    """Check an XML attribute that counts elements."""
    if not re.fullmatch(r"\+?[0-9]+", text.strip(XML_SPACE)):
        message = f"{where.place().element} has {name}={quote(text)}, which is not a count"
        findings.add("bad-value", message, where, repair="it is treated as absent")
