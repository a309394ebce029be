"""The types that an attribute can be declared with, which values fit each, and which XML a value may hold."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, Final, Literal

from temporal_models.time.frozen import FrozenMap
from temporal_models.time.values import Markup, Null
from temporal_models.time.work import spend

_XMLNS: Final = "http://www.w3.org/2000/xmlns/"


def check_content(text: str) -> str:
    """Refuse all but well-formed text and elements that declare the namespaces they use.

    A writer copies such XML as it stands, so it must be whole, or it could close the element that it is put in.
    """
    _wrapped(text)
    return text


def check_foreign_element(text: str) -> str:
    """Refuse all but one element in a namespace. Without one it would pass for the format's own."""
    wrapper = _wrapped(text)
    if (
        len(wrapper) != 1
        or not isinstance(wrapper[0].tag, str)
        or f"{wrapper.text or ''}{wrapper[0].tail or ''}".strip()
    ):
        raise ValueError("a foreign element is one XML element, with nothing before or after it")
    if not wrapper[0].tag.startswith("{"):
        raise ValueError("a foreign element declares a namespace of its own, with xmlns")
    return text


def check_attribute_name(name: str) -> str:
    from lxml import etree

    namespace, _, local = name[1:].partition("}") if name.startswith("{") else (None, "", name)
    try:
        etree.QName(name)
    except ValueError:
        raise ValueError("a foreign attribute is called name or {namespace}name, where name is an XML name") from None
    if namespace == _XMLNS or (not namespace and local == "xmlns"):
        raise ValueError("a foreign attribute cannot declare a namespace")
    return name


def _wrapped(text: str) -> Any:
    from lxml import etree

    # Inside an element there can be no DTD, so there is no entity to expand or to fetch.
    try:
        return etree.fromstring(f"<x>{text}</x>".encode(errors="surrogatepass"), etree.XMLParser(huge_tree=True))
    except etree.XMLSyntaxError as error:
        raise ValueError(f"it is not well-formed XML ({str(error.msg).partition(', line ')[0]})") from None


# fmt: off
ValueType = Literal[
    "boolean", "byte", "short", "int", "long", "integer", "biginteger", "float", "double", "bigdecimal",
    "char", "string", "anyURI", "gradoopid", "date", "time", "datetime",
    "listboolean", "listbyte", "listshort", "listint", "listlong", "listinteger", "listbiginteger", "listfloat",
    "listdouble", "listbigdecimal", "listchar", "liststring", "list", "set", "map", "any",
]
# fmt: on
"""`int` has 32 bits and `integer` any number. `list`, `set` and `map` take items of any type, and `any` any value."""

BITS: Final = {"byte": 8, "short": 16, "int": 32, "long": 64}
MAX_NESTING: Final = 64
"""Of lists, sets and maps in one value. Comparing and storing values is recursive, and must not run out of stack."""

_PYTHON_TYPES: Final[dict[str, type]] = {
    "boolean": bool,
    **dict.fromkeys(("long", "byte", "short", "int", "integer", "biginteger"), int),
    **dict.fromkeys(("double", "float"), float),
    "bigdecimal": Decimal,
    **dict.fromkeys(("string", "char", "anyURI", "gradoopid"), str),
    "date": date,
    "time": time,
    "datetime": datetime,
    "list": tuple,
    "set": frozenset,
    "map": FrozenMap,
}
_USUAL_NAMES: Final = {python: name for name, python in reversed(_PYTHON_TYPES.items())} | {Markup: "string"}
_COLLECTIONS: Final = (tuple, frozenset, FrozenMap)
_LISTABLE: Final = ("boolean", "long", "biginteger", "double", "bigdecimal", "string")
_GRADOOP_ID: Final = re.compile("[0-9a-fA-F]{24}")


def item_type(name: str) -> str | None:
    """The type of the items of a typed list, or `None` for any other type."""
    return name[4:] if name.startswith("list") and name != "list" else None


def family(name: str) -> str:
    """One name for the types that differ only in how much they can hold, such as `byte` and `long`."""
    if item := item_type(name):
        return f"list{family(item)}"
    return _USUAL_NAMES[_PYTHON_TYPES[name]] if name != "any" else name


def usual_type(python_type: type) -> str | None:
    """The usual name for values of a Python type, if an attribute can hold them."""
    return _USUAL_NAMES.get(python_type)


def in_range(number: int, name: str) -> bool:
    return name not in BITS or -(1 << BITS[name] - 1) <= number < 1 << BITS[name] - 1


def conform(value: Any, name: str) -> Any:
    """A frozen value as the type holds it, or a `ValueError`. A whole number becomes a float only if it is one."""
    kind = type(value)
    if kind is Markup or kind in _COLLECTIONS:
        _check_parts(value, MAX_NESTING)
    if name == "any" or kind is Null:
        return value
    if item := item_type(name):
        if kind is tuple:
            items = tuple(conform(each, item) for each in value)
            return value if all(a is b for a, b in zip(items, value, strict=True)) else items
    elif kind is (wanted := _PYTHON_TYPES[name]) or (kind is Markup and wanted is str):
        if kind is int and not in_range(value, name):
            raise ValueError(f"it needs more than the {BITS[name]} bits of a {name}")
        if name == "char" and len(value) != 1:
            raise ValueError("a char is one character")
        if name == "gradoopid" and not _GRADOOP_ID.fullmatch(value):
            raise ValueError("a Gradoop id is 24 hexadecimal digits")
        return value
    elif kind is int and (wanted is Decimal or (wanted is float and _is_a_float(value))):
        return wanted(value)
    raise ValueError(f"it is {'a list' if kind is tuple else f'of type {kind.__name__}'}")


def _check_parts(value: Any, levels: int) -> None:
    if type(value) is Markup:
        spend(len(value) // 64)
        check_content(value)
    elif type(value) in _COLLECTIONS:
        spend(len(value) // 4)  # the cells of a table can repeat one long value
        if not levels:
            raise ValueError(f"it is nested more than {MAX_NESTING} deep")
        for part in (*value, *value.values()) if type(value) is FrozenMap else value:
            _check_parts(part, levels - 1)


def infer_type(values: Iterable[Any]) -> ValueType:
    """The usual type that holds all these frozen values. It is `any` if they have none in common."""
    present = [value for value in values if type(value) is not Null]
    names: set[Any] = {_USUAL_NAMES[kind] for kind in set(map(type, present))}
    whole = [value for value in present if type(value) is int]
    if names == {"long"} and not (in_range(min(whole), "long") and in_range(max(whole), "long")):
        return "biginteger"
    if names == {"long", "bigdecimal"} or (names == {"long", "double"} and all(map(_is_a_float, whole))):
        names.remove("long")
    if names == {"list"}:
        items = [item for value in present for item in value]
        item = "list" if tuple in map(type, items) else infer_type(items) if items else "string"
        names = {f"list{item}" if item in _LISTABLE else "list"}
    return names.pop() if len(names) == 1 else "any"


def _is_a_float(number: int) -> bool:
    return number.bit_length() < 1024 and float(number) == number
