"""Values in XML Schema's spellings, and in the dialects of programming languages."""

import math
import re
from contextlib import suppress
from decimal import Decimal
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.text import quote
from temporal_models.model.value_types import conform
from temporal_models.rules.keys import Parse
from temporal_models.time.errors import NumberLimitError
from temporal_models.time.numbers import INTEGER, SCIENTIFIC, parse_number
from temporal_models.xml.records import Record
from temporal_models.xml.simple_types import BOOLEANS, SPECIAL_FLOATS, XML_SPACE, SimpleType

_SPECIAL_FLOATS: Final = {**SPECIAL_FLOATS, "+INF": math.inf}
_LOOSE_FLOAT: Final = re.compile(r"[+-]?(?:inf|infinity|nan)", re.IGNORECASE | re.ASCII)
_HEXADECIMAL: Final = re.compile(r"[+-]?0[xX][0-9a-fA-F]+(?:\.[0-9a-fA-F]*)?[pP][+-]?[0-9]{1,5}")
_WHOLE_TYPES: Final = frozenset({"byte", "short", "int", "long", "integer", "biginteger"})
_NOTHING: Final = frozenset({"", "null", "none", "<empty>"})


def parser_for(type_name: str, findings: Findings, what: str | None = None, fraction: Parse | None = None) -> Parse:
    """Reads one scalar type. `what` names the XML attribute or part that has the text, if not the element itself.

    Under a whole-number type, `fraction` is given each finite number that is written with a point or an exponent.
    """

    def carefully(text: str, where: Located) -> Any:
        if fraction is not None and type_name in _WHOLE_TYPES and _is_fraction(text.strip(XML_SPACE)):
            return fraction(text, where)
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


def _is_fraction(text: str) -> bool:
    return not INTEGER.fullmatch(text) and SCIENTIFIC.fullmatch(text) is not None and math.isfinite(float(text))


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
    except NumberLimitError as error:
        findings.exceed(error.limit, f"the number in {where.place().element}", where)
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
    if type_name == "boolean" and text.lower() in BOOLEANS:
        return BOOLEANS[text.lower()], text not in BOOLEANS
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


def read_simple(
    text: str,
    simple_type: SimpleType,
    name: str | None,
    findings: Findings,
    where: Located,
    *,
    may_be_null: bool = True,
) -> tuple[Any, str] | None:
    """The value of an XML attribute, or of an element's text, and its spelling in XML Schema; `None` after a finding.

    This is where the facets of the schemas are enforced. `may_be_null` lets words such as `null` stand for no value.
    """
    try:
        return simple_type.parse(text), text
    except ValueError as error:
        fault = error
    if isinstance(fault, NumberLimitError):
        findings.exceed(fault.limit, f"the number in {where.place().element}", where)

    def subject() -> str:
        return f"{where.place().element} {'is ' if name is None else f'has {name}='}{quote(text)}"

    trimmed = text.strip(XML_SPACE)
    if may_be_null and simple_type.base != "string" and is_nothing(trimmed):
        findings.add(
            "dialect-value", lambda: f"{subject()}, which is no {simple_type.base}", where, repair="it is absent"
        )
        return None
    if proper := _proper_spelling(trimmed, simple_type.base):
        try:
            value = simple_type.parse(proper)
        except ValueError as error:
            fault = error
        else:
            findings.add("dialect-value", lambda: f"{subject()}, where XML Schema writes {proper}", where)
            return value, proper
    findings.add("bad-value", lambda: f"{subject()}, but {fault}", where, repair="it is treated as absent")
    return None


def read_attribute(record: Record, name: str, findings: Findings) -> Any:
    """An attribute in the type that the schema gives it. It is `None` if it is absent, or after a finding."""
    text = record.attributes.get(name)
    if text is None:
        return None
    simple_type = record.shape.type.attributes[name].simple_type
    assert simple_type is not None
    try:
        return simple_type.parse(text)
    except ValueError:
        found = read_simple(text, simple_type, name, findings, record)
        return found and found[0]


def _proper_spelling(text: str, base: str) -> str | None:
    """XML Schema's spelling of a boolean or a float that is spelt as a programming language has it."""
    if base == "boolean":
        return text.lower()
    if base in ("float", "double"):
        with suppress(ValueError, OverflowError):
            value = _float(text)[0]
            return repr(value).replace("inf", "INF").replace("nan", "NaN")
    return None
