"""One XML element, as the rules see it."""

from collections.abc import Callable, Container, Iterable, Mapping
from typing import Any, Final

from temporal_models.diagnostics.findings import Place
from temporal_models.diagnostics.text import quote
from temporal_models.xml.grammar import ChildRule, type_rule

_NAMING_ATTRIBUTES: Final = ("id", "name")
_VALUE_TAGS: Final = {"attvalue": "for", "data": "key"}


class Form:
    """The elements of one shape that have the same attribute names. What is worked out for one serves them all."""

    __slots__ = ("choices", "names", "order", "plan")

    def __init__(self, names: Iterable[str], choices: tuple[tuple[str, Container[str]], ...] = ()) -> None:
        self.order = tuple(names)
        self.names = frozenset(self.order)
        self.choices = choices
        """The attributes whose values must be among some choices."""
        self.plan: Any = None
        """How the format reads the times of such an element, once it has met one."""

    def accepts(self, attributes: Mapping[str, str]) -> bool:
        """Whether each value is among its choices."""
        for name, choices in self.choices:  # noqa: SIM110 - a generator would cost more than the test
            if attributes[name] not in choices:
                return False
        return True


class Shape:
    """An element type at one path in one document, with what has been learnt about it there."""

    __slots__ = (
        "children",
        "close",
        "depth",
        "forms",
        "has_text",
        "is_added",
        "last_forms",
        "next_rank",
        "open",
        "rank",
        "repaired_forms",
        "rule",
        "tag",
        "type",
    )

    def __init__(self, rule: ChildRule, depth: int) -> None:
        self.rule = rule
        self.tag = rule.name
        self.type = type_rule(rule.binding)
        self.depth = depth
        self.is_added = False
        """Whether the schema has it, or an element around it, although no rule reads it."""
        self.has_text = self.type.content != "elements"
        self.rank = rule.rank
        self.next_rank = rule.rank if rule.repeats else rule.rank + 1
        self.children: dict[str, Shape] = {}
        """By the parser's name, for children that raise no finding."""
        self.forms: dict[tuple[str, ...], Form] = {}
        """By their attribute names, those that raise no finding if their values are among the choices."""
        self.last_forms: dict[int, Form] = {}
        """By their number of attributes, the last of those that was met. Most elements are like the one before."""
        self.repaired_forms: dict[tuple[str, ...], Form] = {}
        """By the names that are left after a dialect has been excused."""
        self.open: Callable[[Record], None] | None = None
        self.close: Callable[[Record, list[Record]], None] | None = None


class Record:
    """An element whose attributes the schema knows, under their proper names.

    It points to its parent and never to its children, so it is freed at once, without the cycle collector.
    """

    # There is no `__init__`, because calling one costs as much as the rest of an element. See `make_record`.
    __slots__ = (
        "attributes",
        "foreign_attributes",
        "form",
        "has_foreign",
        "is_markup",
        "line",
        "mark",
        "parent",
        "position",
        "rank",
        "shape",
        "state",
        "text",
    )
    shape: Shape
    attributes: dict[str, str]
    form: Form
    line: int
    position: int
    """In the line, counted from 0."""
    parent: "Record"
    text: str
    is_markup: bool
    """Whether `text` is XML, because mixed content held elements."""
    foreign_attributes: dict[str, str] | None
    state: Any
    """For the format's reader."""
    rank: int
    """The lowest rank that the next child may have."""
    mark: int
    """Where the element's parts start in the walker's list."""
    has_foreign: bool
    """Whether `foreign_content` would find any. Only an element that is given its parts knows."""

    def place(self) -> Place:
        return Place(self.line, self.describe(), position=self.position + 1)

    def describe(self) -> str:
        """Such as `edge "e7"`, or `spell of node "a"`."""
        tag, attributes = self.shape.tag, self.attributes
        if tag in _VALUE_TAGS and _VALUE_TAGS[tag] in attributes:
            tag = f"value {quote(attributes[_VALUE_TAGS[tag]])}"
        elif name := next((name for name in _NAMING_ATTRIBUTES if attributes.get(name)), None):
            return f"{tag} {quote(attributes[name])}"
        elif "source" in attributes and "target" in attributes:
            return f"{tag} from {quote(attributes['source'])} to {quote(attributes['target'])}"
        owner = self.owner()
        return tag if owner is None or self.shape.close is not None else f"{tag} of {owner.describe()}"

    def owner(self) -> "Record | None":
        """The nearest ancestor that is no mere wrapper or root."""
        owner = self.parent
        while owner.shape.depth > 1:
            if owner.shape.close is not None or any(name in owner.attributes for name in _NAMING_ATTRIBUTES):
                return owner
            owner = owner.parent
        return None


def make_record(shape: Shape, attributes: dict[str, str], line: int, parent: Record | None) -> Record:
    record = Record()
    record.shape, record.attributes, record.line, record.position = shape, attributes, line, 0
    record.text, record.is_markup, record.foreign_attributes, record.state, record.rank = "", False, None, None, 0
    if parent is not None:
        record.parent = parent
    return record


FOREIGN: Final = Shape(ChildRule("#foreign", "", str), 2)
"""The shape of a record whose `text` is an element from another namespace, or whose `state` gives an addition's XML."""


def foreign_content(record: Record, parts: list[Record]) -> tuple[dict[str, str], tuple[str, ...]] | None:
    """The foreign attributes and elements of a record and of the parts inside it, if there are any."""
    attributes: dict[str, str] = {}
    elements = []
    for part in parts:
        if part.foreign_attributes:
            attributes |= part.foreign_attributes
        elif part.shape is FOREIGN:
            elements.append(part.text if part.state is None else part.state())
    if record.foreign_attributes:
        attributes |= record.foreign_attributes
    return (attributes, tuple(elements)) if attributes or elements else None
