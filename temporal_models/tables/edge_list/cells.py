"""Cells that hold several things: a set of times, a value that changes, or a list of nodes."""

import re
from collections.abc import Collection, Iterable
from typing import Any, Final, NamedTuple

_GROUP: Final = re.compile(r"([\[(])([^\[\]()]*+)([\])])")
_GROUPS: Final = rf"(?:{_GROUP.pattern}[\s;,]*+)"
_SET: Final = re.compile(rf"<\s*+(?:empty|{_GROUPS}*+)>|{_GROUPS}++")
_ITEM: Final = r"\s*+(?:[0-9]{4}-[0-9]{2}[-+:.0-9TZ ]*+|-?[0-9]++(?:\.[0-9]++)?)\s*+"
_COMMA_LIST: Final = re.compile(rf"{_ITEM}(?:,{_ITEM})++")
_ONE_TIME: Final = re.compile(
    r"(?!(?:[12][0-9]{3},[12][0-9]{3}|[0-9]{8,},[0-9]{10,})$)-?[0-9.]++,[0-9]++"
    r"|-?[0-9]{1,3}(?:,[0-9]{3})++(?:\.[0-9]++)?|[^,]*:[0-9]{2},[0-9]++"
)
"""Where a comma is a decimal mark or groups digits. Two years, or two Unix times, are a list."""

_TIME: Final = r"\s*+([-+]?[0-9](?:[-+.:0-9TZeE]| (?=[0-9]{2}:))*+|[-+]?Infinity)\s*+,"
_VALUE: Final = r"""\s*+("(?:[^"\\]|\\.)*+"|\[[^\]]*+\]|[^\[\]()",;]*+)\s*+"""
_PIECE: Final = re.compile(rf"([\[(]){_TIME}(?:{_TIME})?{_VALUE}([\])])", re.DOTALL)
_PIECES: Final = re.compile(rf"(?:{_PIECE.pattern}[\s;]*+)++", re.DOTALL)
_SURELY_PIECES: Final = re.compile(r"[\[(]\s*+[0-9]{4}-[0-9]{2}-[0-9]{2}[^,]*+,(?!\s*+[0-9]{4}-[^,]*+$)|.*?[\])]\s*+;")
_ESCAPE: Final = re.compile(r'\\(["\\])')

_BRACKETED: Final = re.compile(r"(?:frozenset\()?[\[{](.*)[\]}]\)?", re.DOTALL)
_QUOTED_ITEM: Final = re.compile(r"""\s*+(?:'([^']*+)'|"([^"]*+)")\s*+(?:,|$)""")
_BETWEEN_MARKS: Final = re.compile(r'(?:"[^"]*+"|[^;|\r\n])++')
_ADDRESS: Final = re.compile(r'(?=[^\s,])(?:"[^"]*+"|[^@])*+(?:@[^,]*+)?')
"""In a list of addresses, a comma before the next `@` is part of a name, as in `Lee, Ann <ann@x.org>`."""
_BETWEEN_COMMAS: Final = re.compile(r'(?:"[^"]*+"|[^,])++')


class Bounds(NamedTuple):
    """One interval, as the cells that state it."""

    start: Any
    end: Any
    start_closed: bool = True
    end_closed: bool = True


Group = tuple[str, list[str], str]
"""An opening bracket, the items within, and a closing bracket."""


def time_groups(text: str) -> list[Group] | None:
    """The brackets of a set of times such as `<[1, 2]; [4, 6)>` or `[1, 2, 4]`. `None` for any other text.

    A list without brackets, such as `1;2;4`, is one group whose brackets are empty.
    """
    if text.startswith(("<", "[", "(")):
        groups = _GROUP.findall(text) if _SET.fullmatch(text) else None
        return groups and [(left, _items(inside.split(",")), right) for left, inside, right in groups]
    if ";" in text or "|" in text:
        return [("", _items(re.split("[;|]", text)), "")]
    inner = text[1:-1] if text[:1] + text[-1:] == "{}" else text
    if _COMMA_LIST.fullmatch(inner) and (inner != text or not _ONE_TIME.fullmatch(text)):
        return [("", _items(inner.split(",")), "")]
    return None


def _items(texts: Iterable[str]) -> list[str]:
    return [text.strip().strip("\"'") for text in texts]


def bounds_of(groups: list[Group], as_lists: bool) -> list[Bounds] | None:
    """The intervals of a set of times, or `None` if one should be an interval and has other than two bounds."""
    found = []
    for left, items, right in groups:
        if not left or (as_lists and left + right == "[]"):
            found += [Bounds(item, item) for item in items if item]
        elif len(items) == 2:
            found.append(Bounds(items[0], items[1], left == "[", right == "]"))
        else:
            return None
    return found


def is_changing(cell: object) -> bool:
    """Whether a cell is a changing value as Gephi writes it: `<[1, 2, low]; [3, 4, high]>`, or `<[1, low]>` at times.

    Without the outer marks it needs a date or a second piece, since `[1, 2]` is as likely a list.
    """
    if not isinstance(cell, str) or cell[:1] not in "<[(":
        return False
    return _PIECES.fullmatch(_unwrapped(cell)) is not None and (cell[0] == "<" or bool(_SURELY_PIECES.match(cell)))


def pieces_of(cell: str | None) -> list[tuple[str | None, str | None]]:
    """The times and values of a cell among changing ones. A time is spelt as in a time column; a constant has none."""
    if cell is None or cell == "<empty>":
        return []
    if not _PIECES.fullmatch(_unwrapped(cell)):
        return [(None, cell)]
    return [
        (f"<{left}{start}, {end}{right}>" if end else start, _value(value.strip()))
        for left, start, end, value, right in _PIECE.findall(cell)
    ]


def _unwrapped(cell: str) -> str:
    return cell[1:-1].lstrip() if cell[:1] + cell[-1:] == "<>" else cell


def _value(text: str) -> str | None:
    if text.startswith('"'):
        return _ESCAPE.sub(r"\1", text[1:-1]) or None
    return None if text in ("", "null") else text


def listed_ids(cell: str, known: Collection[str], *, any_comma: bool) -> list[str]:
    """The nodes that a cell lists, such as `a; b`, `a@x.org, b@x.org` or `['a', 'b']`.

    A comma may be part of a name, as in `Lee, Ann`. So without `any_comma` it parts only addresses and `known` ids.
    """
    if bracketed := _BRACKETED.fullmatch(cell):
        cell, any_comma = bracketed[1], True
        if not _QUOTED_ITEM.sub("", cell).strip():
            return [item for single, double in _QUOTED_ITEM.findall(cell) if (item := single or double)]
    found = []
    for part in _BETWEEN_MARKS.findall(cell):
        items = [item for each in _BETWEEN_COMMAS.findall(part) if (item := each.strip())]
        if any("<" in item and "@" in item for item in items):
            items = [address.strip(" ,") for address in _ADDRESS.findall(part)]
        is_list = any_comma or all("@" in item or item in known for item in items)
        found += items if is_list else [part.strip()]
    return found
