"""The words in which a model declares its rules. `rules/normalizer.py` enforces them, whatever the source.

A declaration names a model's fields. Readers look it up on the class each time they start, so changing one changes
the answer for files, documents and graphs built in code alike.
"""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

Inclusion = Literal["inclusive", "exclusive"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Bounds:
    """What a start and an end mean where the element does not say. See `rules/bounds.py`."""

    start: Inclusion
    end: Inclusion
    reversed: Literal["empty", "wraps", "dropped"]
    """A start after the end. It "wraps" into all time but that between them. Otherwise it is `reversed-interval`, and
    either the interval is "empty" or both bounds are "dropped"."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Dependency:
    """An element lives only while another does: it inherits omitted bounds, and stated time must lie inside."""

    outside: Literal["violation", "note"] = "violation"
    """What it is for a stated bound to lie outside. The note is `value-clipped`."""
    across_gaps: bool = False
    """Whether an interval whose bounds lie inside may cross a gap, with only the note `spans-gap`."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Parent(Dependency):
    """The element depends on the one that holds it. See `rules/inheritance.py`."""


@dataclass(frozen=True, slots=True)
class KeyRef(Dependency):
    """A field names another element, which must exist, and on which this one depends. See `rules/keyrefs.py`."""

    field: str
    _: KW_ONLY
    to: Literal["node", "key", "subgraph"]
    port: str | None = None
    """The field that may narrow the reference to one port of the node."""
    contains: bool = True
    """If false, the other element must exist, but does not restrict this one's lifetime."""


@dataclass(frozen=True, slots=True)
class LastWins:
    """A field holds values. At each time, the last one that covers it is the attribute's. See `rules/last_wins.py`."""

    field: str
    _: KW_ONLY
    open_ended: Literal["overlap", "log"] = "overlap"
    """Values with a start and no end either overlap like any others, or are a log of changes, applied by start."""
    shared_endpoint: Literal["competes", "changes"] = "competes"
    """Two values of which one starts at the very time that the other includes as its end."""


@dataclass(frozen=True, slots=True)
class Unique:
    """No two elements of the kind have the same value in a field. See `rules/identity.py`."""

    field: str
    _: KW_ONLY
    repeated: Literal["merged", "renamed", "skipped"]
    """The repair for an element that repeats a value. Nodes can be merged, and the other kinds renamed or skipped."""
    other_ends: Literal["violation", "dialect", "allowed"] = "violation"
    """What it is for edges with different ends to share the value."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Rules:
    """All the rules of one kind of element. A rule that is left out does not apply."""

    time: Bounds | None = None
    inherits: Parent | None = None
    keyrefs: tuple[KeyRef, ...] = ()
    values: LastWins | None = None
    identity: Unique | None = None
