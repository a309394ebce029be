"""What of a schema the rules give a meaning, and how all else that it has, its additions, is kept.

An added attribute of a node, an edge or the like is among its foreign attributes, under its plain name. Any other
addition is among its foreign elements, inside the path that leads to it: `<spells><spell start="1" new="x"/></spells>`.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Final, NamedTuple

from temporal_models.xml.grammar import AttributeRule, ChildRule, type_rule
from temporal_models.xml.records import FOREIGN, Record
from temporal_models.xml.text import escape_attribute, escape_text, qualified_attributes

IDS: Final = ("id", "for", "key")
"""The attributes that are compared as text, even if they look like numbers."""


class Read(NamedTuple):
    """The names that the rules read in one type, each list separated by spaces."""

    attributes: str = ""
    children: str = ""
    converted: str = ""
    """Attributes that the reader converts, and so holds to their simple types itself."""
    keeps_additions: bool = False
    """Whether its element in a graph has a `foreign`."""


@dataclass(frozen=True, eq=False)
class Meanings:
    """Which of a schema's names and values one format's reader understands. All the rest is an addition."""

    types: Mapping[str, Read]
    """By the name of the binding."""
    values: Mapping[str, Sequence[str]]
    """The enumerated values that the reader implements, by the name of their simple type."""
    read_as: Mapping[tuple[str, str], str] = field(default_factory=dict)
    """For other values, by type and value, the implemented one that each is read as."""

    def of(self, binding: type) -> Read | None:
        """What the rules read in a type, or `None` for an added element and for anything inside one."""
        return self.types.get(binding.__name__)

    def reads_attribute(self, binding: type, name: str) -> bool:
        read = self.of(binding) or Read()
        return name in _words(read.attributes) or name in _words(read.converted)

    def converts(self, binding: type, name: str) -> bool:
        return name in _words((self.of(binding) or Read()).converted)

    def reads_child(self, binding: type, name: str) -> bool:
        return name in _words((self.of(binding) or Read()).children)

    def implemented(self, rule: AttributeRule) -> frozenset[str] | None:
        """Those of an attribute's choices that the reader implements."""
        if rule.enum is None or rule.choices is None:
            return None
        return rule.choices & set(self.values.get(rule.enum.__name__, rule.choices))

    def meaning(self, type_name: str, value: str) -> str | None:
        """The implemented value that a value of the schema stands for, if it has a row."""
        meant = self.read_as.get((type_name, value), value)
        return meant if meant in self.values.get(type_name, (meant,)) else None

    def additions(self, root: ChildRule) -> Iterator[tuple[type, str, bool]]:
        """Each addition of a schema: the binding that has it, its name, and whether it is an attribute."""
        seen, waiting = set(), [root.binding]
        while waiting:
            if (binding := waiting.pop()) not in seen:
                seen.add(binding)
                rules = type_rule(binding)
                yield from (
                    (binding, name, True) for name in rules.attributes if not self.reads_attribute(binding, name)
                )
                for name, child in rules.children.items():
                    if self.reads_child(binding, name):
                        waiting.append(child.binding)
                    else:
                        yield binding, name, False


@cache
def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def addition_markup(keeper: Record | None, host: Record, attributes: Mapping[str, str], inside: str) -> str:
    """Added attributes or a child of `host`, in the path to it from below `keeper`, or from the root.

    The elements on the path have what they stated, by which a writer finds them again. The root needs no finding, and
    numbers have one spelling, so that the text is the same once the graph has been written and read again.
    """
    record, text = host, inside
    while record is not keeper and record.shape.depth:
        stated = record.attributes if record.shape.depth > 1 else {}
        stated = {name: each if name in IDS else _shortest(each) for name, each in sorted(stated.items())}
        stated |= attributes if record is host else {}
        text = _element(record, stated, _shortest(_own_text(record)) + text)
        record = record.parent
    return text


def _shortest(text: str) -> str:
    return text.rstrip("0").rstrip(".") if re.fullmatch(r"-?[0-9]+\.[0-9]+", text) else text


def records_markup(record: Record, parts: Sequence[Record]) -> str:
    """An added element as XML, from its records, which have been held to the schema."""
    inside: dict[Record, list[str]] = {}
    for each in reversed((record, *parts)):
        content = _own_text(each) + "".join(reversed(inside.pop(each, [])))
        attributes = {**each.attributes, **(each.foreign_attributes or {})}
        text = each.text if each.shape is FOREIGN else _element(each, attributes, content)
        inside.setdefault(each.parent, []).append(text)
    return text


def _own_text(record: Record) -> str:
    return record.text if record.is_markup else escape_text(record.text)


def _element(record: Record, attributes: Mapping[str, str], content: str) -> str:
    rule = record.shape.rule
    start = f'{rule.name} xmlns="{escape_attribute(rule.namespace)}"{qualified_attributes(attributes)}'
    return f"<{start}>{content}</{rule.name}>" if content else f"<{start}/>"
