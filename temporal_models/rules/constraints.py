"""The constraints of a user's schema that hold over time: `Throughout`, `UniqueAtOnce` and `Ref`."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterable
from functools import cache
from inspect import get_annotations
from itertools import islice
from typing import Any, Final, NamedTuple

from pydantic import BaseModel

from temporal_models.diagnostics.text import quote, shorten
from temporal_models.model.element_types import named_classes
from temporal_models.model.elements import Edge, Element, Node
from temporal_models.model.own_fields import own_fields, parts
from temporal_models.model.rule_declarations import Ref, Throughout, UniqueAtOnce
from temporal_models.rules.places import name_of
from temporal_models.time.cuts import NO_END, NO_START, Cut, Cuts, spans, unite
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import NEVER, Lifetime, cuts_of, from_cuts
from temporal_models.time.overlay import may_have_time
from temporal_models.time.points import Timeline
from temporal_models.time.values import NULL, identity

Breach = tuple[str, Callable[[], str]]
"""A code, and a function that says what is wrong and when."""

_FEW_VALUES: Final = 16


class Occupancy:
    """Counts, for each time, the lifetimes that hold it, and tells when a new one is past the most allowed.

    The counts are a step function. They stop at the most, and full steps merge, so each step is passed only so often.
    """

    __slots__ = ("_counts", "_cuts", "_levels", "_most", "_timeline")

    def __init__(self, most: int) -> None:
        self._most = most
        self._cuts: list[Cut] = [NO_START, NO_END]
        self._counts = [0]  # from each cut to the next
        self._timeline: Timeline | None = None
        self._levels: list[Lifetime] | None = None
        """Once a lifetime recurs, steps cannot be listed. Level *n* is then the time held more than *n* times."""

    def add(self, lifetime: Lifetime) -> Lifetime:
        """Count a lifetime, and return the part of it that was full already."""
        self._timeline = self._timeline or lifetime.timeline
        if lifetime.is_recurrent or self._levels is not None:
            return self._add_symbolically(lifetime)
        full = [piece for start, end in spans(cuts_of(lifetime)) for piece in self._add_span(start, end)]
        return from_cuts(unite(full), self._timeline) if full else NEVER

    def _add_span(self, start: Cut, end: Cut) -> list[tuple[Cut, Cut]]:
        cuts, counts, most = self._cuts, self._counts, self._most
        first, last = bisect_right(cuts, start) - 1, bisect_left(cuts, end)
        if last - first == 1 and counts[first] < most and cuts[first] < start < end < cuts[last]:
            cuts[last:last] = start, end  # strictly inside one step that has room, as most are
            counts[last:last] = counts[first] + 1, counts[first]
            return []
        bounds = [start, *cuts[first + 1 : last], end]
        full = [(bounds[i], bounds[i + 1]) for i, count in enumerate(counts[first:last]) if count == most]
        steps = [(cuts[first], counts[first])] if cuts[first] != start else []
        steps += zip(bounds, [min(count + 1, most) for count in counts[first:last]], strict=False)
        if cuts[last] != end:
            steps.append((end, counts[last - 1]))
        before = [counts[first - 1] if first else None, *(count for _, count in steps)]
        steps = [step for step, previous in zip(steps, before, strict=False) if step[1] != previous]
        cuts[first:last], counts[first:last] = [cut for cut, _ in steps], [count for _, count in steps]
        return full

    def _add_symbolically(self, lifetime: Lifetime) -> Lifetime:
        if self._levels is None:
            steps = list(zip(self._cuts, self._cuts[1:], self._counts, strict=False))
            self._levels = [
                from_cuts(unite((start, end) for start, end, count in steps if count > level), self._timeline)
                for level in range(max(self._counts))
            ]
        for level, held in enumerate(self._levels):
            self._levels[level], lifetime = held | lifetime, held & lifetime
        if len(self._levels) == self._most:
            return lifetime
        if may_have_time(lifetime):
            self._levels.append(lifetime)
        return NEVER


class Constraint(NamedTuple):
    """A `Throughout`, `UniqueAtOnce` or `Ref` on one field."""

    marker: Any
    field: str
    attribute: str | None
    """`None` for a field of the plain class, such as `label`."""
    owner: type
    """The class that declares it. Its subclasses count together."""
    ends: tuple[type, ...]
    """The node classes that a `Ref` allows."""
    is_counted: bool
    """Whether it counts elements, so that their order decides which of them breaks it."""


@cache
def constraints_of(model: type[Element]) -> tuple[Constraint, ...]:
    """The constraints that a class declares, or a `TypeError` for one that is out of place."""
    added = own_fields(model)
    found = []
    for name, field in model.model_fields.items() if added else ():
        for marker in parts(field):
            if marker in (Throughout, UniqueAtOnce, Ref):
                raise TypeError(
                    f"{model.__name__}.{name} has the class {marker.__name__}: write {marker.__name__}(...)"
                )
            if not isinstance(marker, Throughout | UniqueAtOnce | Ref):
                continue
            ends = named_classes(marker.to, Node) if isinstance(marker, Ref) else ()
            if ends and not (issubclass(model, Edge) and name in ("source", "target")):
                raise TypeError(f"Ref is for the source or target of an edge, not for {model.__name__}.{name}")
            owner = next((base for base in reversed(model.__mro__) if _declares(base, name, marker)), model)
            attribute = added.by_key[name].attribute if added and name in added.by_key else None
            is_counted = marker.max_at_once is not None if isinstance(marker, Ref) else isinstance(marker, UniqueAtOnce)
            found.append(Constraint(marker, name, attribute, owner, ends, is_counted))
    return tuple(found)


def _declares(base: type, name: str, marker: object) -> bool:
    """A mixin counts too, whether or not it is a model."""
    fields = base.model_fields if issubclass(base, BaseModel) else get_annotations(base)
    return marker in parts(fields.get(name))


class Constraints:
    """Checks each element of one graph against those that came before it."""

    def __init__(self) -> None:
        self.class_of_node: dict[str, type | None] = {}
        """`None` for a node whose class could not be told."""
        self._occupancies: dict[Hashable, Occupancy] = {}
        self._holders: dict[Hashable, list[tuple[Lifetime, str]]] = {}

    def add(self, element: Element, constraint: Constraint, is_time_known: bool) -> Breach | None:
        """Count an element towards a constraint, and say how it breaks it, if it does."""
        if constraint.ends:
            return self._check_end(element, constraint, constraint.marker.max_at_once if is_time_known else None)
        if not is_time_known or (history := _history_of(element, constraint)) is None:
            return None
        if type(constraint.marker) is Throughout:
            return _check_throughout(element, history)
        return self._check_unique(element, history, constraint)

    def _check_end(self, edge: Element, constraint: Constraint, most: int | None) -> Breach | None:
        id = edge.__dict__[constraint.field]
        model = self.class_of_node.get(id)
        if model is None:  # the node has its own finding
            return None
        if model not in constraint.ends and not issubclass(model, constraint.ends):
            wanted = " or ".join(each.__name__ for each in constraint.ends)
            return "wrong-endpoint", lambda: f"node {quote(id)} is of the type {model.__name__}, not {wanted}"
        if most is not None and (full := self._occupy((constraint.owner, constraint.field, id), most, edge.lifetime)):
            edges = f"{most:,} {constraint.owner.__name__} edge{'s' * (most > 1)}"
            return "too-many-edges", lambda: f"node {quote(id)} already has the most allowed, {edges}, {during(full)}"
        return None

    def _check_unique(self, element: Element, history: History[Any], constraint: Constraint) -> Breach | None:
        clashes = []
        for lifetime, value in history.items():
            if value is NULL:  # as in SQL, it equals nothing
                continue
            key = constraint.owner, constraint.field, identity(value)
            holders = self._holders.setdefault(key, [])
            if len(holders) == 1:  # most values have one holder, and need no count
                self._occupy(key, 1, holders[0][0])
            if holders and (full := self._occupy(key, 1, lifetime)):
                clashes.append((value, full, holders))
            holders.append((lifetime, name_of(element)))

        def problem() -> str:
            value, full, holders = clashes[0]
            held, other = next(each for each in holders if not each[0].isdisjoint(full))
            return f"{other} also has the value {quote(value)} {during(full & held)}"

        return ("not-unique", problem) if clashes else None

    def _occupy(self, key: Hashable, most: int, lifetime: Lifetime) -> Lifetime:
        if key not in self._occupancies:
            self._occupancies[key] = Occupancy(most)
        return self._occupancies[key].add(lifetime)


def _history_of(element: Element, constraint: Constraint) -> History[Any] | None:
    if constraint.attribute is not None:
        return element.attributes.get(constraint.attribute)
    value = element.__dict__[constraint.field]
    return None if value is None else from_entries(((element.lifetime, value),))


def _check_throughout(element: Element, history: History[Any]) -> Breach | None:
    life, entries = element.lifetime, history.items()
    if entries[0][0] is life or _has_the_same_cuts(life, entries) or not (gap := life - history.lifetime):
        return None
    return "value-gap", lambda: f"it has no value {during(gap)}"


def _has_the_same_cuts(life: Lifetime, entries: Iterable[tuple[Lifetime, Any]]) -> bool:
    """The quick test for values that change only between spells."""
    cuts: Cuts = ()
    for held, _ in islice(entries, _FEW_VALUES):
        if held.is_recurrent:
            return False
        cuts += cuts_of(held)
    return not life.is_recurrent and cuts == cuts_of(life)


def during(lifetime: Lifetime) -> str:
    return f"during {shorten(str(lifetime))}"
