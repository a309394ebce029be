"""The words in which a model declares its rules. `rules/normalizer.py` enforces them, whatever the source.

A declaration names a model's fields. Readers look it up on the class each time they start, so changing one changes
the answer for files, documents and graphs built in code alike.
"""

from dataclasses import KW_ONLY, dataclass
from types import UnionType
from typing import Literal, get_args

Inclusion = Literal["inclusive", "exclusive"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Bounds:
    """What a start and an end mean where the element does not say. See `rules/bounds.py`."""

    start: Inclusion
    end: Inclusion
    reversed: Literal["empty", "wraps", "dropped"]
    """What a start after the end means. With "wraps" it is all time but that between them. Otherwise it is the finding
    `reversed-interval`, whose repair makes the interval "empty", or has both bounds "dropped"."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Dependency:
    """The element lives only while another does. A bound that it omits is inherited, and its own must lie inside."""

    outside: Literal["violation", "note"] = "violation"
    """Whether a stated bound outside the other's lifetime is a "violation", or only the "note" `value-clipped`."""
    across_gaps: bool = False
    """Whether an interval may run across a gap in the other's lifetime, with only the note `spans-gap`. If not, that
    counts as lying outside. Either way the gap is cut out."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Parent(Dependency):
    """Inheritance: the element depends on its parent, the one that holds it. See `rules/inheritance.py`."""


@dataclass(frozen=True, slots=True)
class KeyRef(Dependency):
    """A field names another element, which must exist, and on which this one depends. See `rules/keyrefs.py`."""

    field: str
    _: KW_ONLY
    to: Literal["node", "key", "subgraph"]
    """The kind of element that it names. A "key" is a declared attribute, whatever the format calls that."""
    port: str | None = None
    """The field that may narrow the reference to one port of the node."""
    contains: bool = True
    """If false, the other element must exist, but does not restrict this one's lifetime. A node's parents and an
    element's subgraphs never do."""


@dataclass(frozen=True, slots=True)
class LastWins:
    """A field holds values. At each time, the last one that covers it is the attribute's. See `rules/last_wins.py`."""

    field: str
    _: KW_ONLY
    open_ended: Literal["overlap", "log"] = "overlap"
    """How values with a start and no end apply. With "overlap" they are like any others, so the last in the document
    wins. With "log" they are changes, which apply in the order of their starts."""
    shared_endpoint: Literal["competes", "changes"] = "competes"
    """What it means if one value starts at the very time that another includes as its end. With "competes" it is an
    overlap like any other, with the note `competing-data`. With "changes" it is a change of value, with no note."""
    competing: Literal["any", "different"] = "any"
    """Which values compete where they overlap. "different" ones also do where they start together in a log."""


@dataclass(frozen=True, slots=True)
class Unique:
    """No two elements of the kind have the same value in a field. See `rules/identity.py`."""

    field: str
    _: KW_ONLY
    repeated: Literal["merged", "renamed", "skipped"]
    """The repair for an element that repeats a value. Any kind can be skipped. Nodes can be merged instead, and the
    other kinds but ports renamed."""
    other_ends: Literal["violation", "dialect", "allowed"] = "violation"
    """Whether edges with different ends that share the value are a "violation", a "dialect" or "allowed"."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Rules:
    """All the rules of one kind of element. A rule that is left out does not apply."""

    time: Bounds | None = None
    inherits: Parent | None = None
    keyrefs: tuple[KeyRef, ...] = ()
    values: LastWins | None = None
    identity: Unique | None = None


@dataclass(frozen=True, slots=True)
class Throughout:
    """In a field's `Annotated`: it has a value at every time at which its element is alive, or else `value-gap`.

    An optional field may still be absent altogether.
    """


@dataclass(frozen=True, slots=True)
class UniqueAtOnce:
    """In a field's `Annotated`: no two elements hold the same value at the same time, or else `not-unique`.

    It covers the elements of the class that declares it, and of its subclasses.
    """


@dataclass(frozen=True, slots=True)
class Ref:
    """In the `Annotated` of an edge's `source` or `target`: that end is a node of the class `to`, or of a union.

    With `max_at_once`, one node is that end of at most so many such edges at any time. The codes are `wrong-endpoint`
    and `too-many-edges`.
    """

    to: type | UnionType
    _: KW_ONLY
    max_at_once: int | None = None

    def __post_init__(self) -> None:
        if not all(isinstance(each, type) and hasattr(each, "rules") for each in get_args(self.to) or [self.to]):
            raise TypeError(f"Ref takes a class of nodes, or a union of them, not {self.to!r}")
        if self.max_at_once is not None and (type(self.max_at_once) is not int or self.max_at_once < 1):
            raise ValueError(f"max_at_once is a positive whole number, not {self.max_at_once!r}")
