"""What is computed for each group. The arithmetic is Python's, because SQL has no type that holds every value."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any, ClassVar, Literal, NamedTuple

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.options import check_choice
from temporal_models.diagnostics.text import quote
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import replace_unchecked
from temporal_models.model.elements import Edge, Node
from temporal_models.operators.snapshots import transaction_time
from temporal_models.query.engine import UNORDERED, order_key
from temporal_models.query.errors import QueryError
from temporal_models.query.grouping import units
from temporal_models.query.grouping.keys import Bound, OnDimension, time_of
from temporal_models.query.grouping.units import UnitLike
from temporal_models.time.cuts import EVERYTHING, Span, spans
from temporal_models.time.history import part_within
from temporal_models.time.lifetime import Lifetime, cuts_of
from temporal_models.time.numbers import Number, add, nearest_float
from temporal_models.time.overlay import Entry
from temporal_models.time.points import Timeline
from temporal_models.time.values import NULL


class Member(NamedTuple):
    """An element, and the time that it spends in a group."""

    element: Node | Edge
    valid: Lifetime
    transaction: Lifetime | None

    @property
    def recorded(self) -> Lifetime:
        return transaction_time(self.element) if self.transaction is None else self.transaction

    def values(self, attribute: str) -> list[Entry]:
        if (history := self.element.attributes.get(attribute)) is None:
            return []
        held = history if self.valid is self.element.lifetime else part_within(history, self.valid)
        return [entry for entry in held.items() if entry[1] is not NULL]

    def cut(self) -> Node | Edge:
        element = self.element
        if self.valid is element.lifetime and self.transaction is element.transaction_time:
            return element
        attributes = frozen_attributes(
            {name: part_within(each, self.valid) for name, each in element.attributes.items()}
        )
        return replace_unchecked(element, lifetime=self.valid, transaction_time=self.transaction, attributes=attributes)

    def __str__(self) -> str:
        element = self.element
        if isinstance(element, Node):
            return f"node {quote(element.id)}"
        return f"the edge from {quote(element.source)} to {quote(element.target)}"


class Aggregate(ABC):
    """The base class of the built-in aggregates. For one of your own, pass a function of a list of elements."""

    @abstractmethod
    def _default_name(self) -> str: ...

    @abstractmethod
    def _of(self, members: Sequence[Member], findings: Findings) -> Any: ...


@dataclass(frozen=True)
class Custom(Aggregate):
    """A user's function as an aggregate."""

    function: Callable[[list[Any]], object]

    def _default_name(self) -> str:
        name = getattr(self.function, "__name__", "")
        if not name.isidentifier():
            raise QueryError('an aggregate of your own needs a name: pass a dict such as {"oldest": function}')
        return name

    def _of(self, members: Sequence[Member], findings: Findings) -> Any:
        return self.function([member.cut() for member in members])


@dataclass(frozen=True, kw_only=True)
class Count(Aggregate):
    """The number of elements, or with `per="interval"` the number of their intervals of valid time."""

    per: Literal["element", "interval"] = "element"

    def __post_init__(self) -> None:
        check_choice("per", self.per, Literal["element", "interval"])

    def _default_name(self) -> str:
        return "count" if self.per == "element" else "count_intervals"

    def _of(self, members: Sequence[Member], findings: Findings) -> int:
        return len(members) if self.per == "element" else sum(len(cuts_of(member.valid)) // 2 for member in members)


@dataclass(frozen=True)
class OfAttribute(Aggregate):
    """An aggregate of the values of one attribute."""

    attribute: str
    """The name of the attribute."""

    def _default_name(self) -> str:
        return f"{type(self).__name__.lower()}_{self.attribute}"


@dataclass(frozen=True)
class _Arithmetic(OfAttribute):
    _: KW_ONLY
    per: Literal["value", "interval"] | None = None
    """Whether each value of an element counts once, or once for each interval over which it holds.

    The default is "value", with a warning where an element has several values or intervals.
    """

    def __post_init__(self) -> None:
        if self.per is not None:
            check_choice("per", self.per, Literal["value", "interval"])

    def _default_name(self) -> str:
        return super()._default_name() + ("_intervals" if self.per == "interval" else "")

    def _numbers(self, members: Sequence[Member], findings: Findings) -> list[Any]:
        numbers = []
        for member in members:
            entries = member.values(self.attribute)
            for time, value in entries:
                if type(value) not in (int, float, Decimal):
                    raise QueryError(f"{quote(self.attribute)} of {member} is {quote(value)}, which is not a number")
                numbers += [value] * (len(cuts_of(time)) // 2 if self.per == "interval" else 1)
            if self.per is None and (len(entries) > 1 or any(_has_gaps(time) for time, _ in entries)):
                message = f"{member} has {quote(self.attribute)} over several intervals, and each value counts once"
                findings.add("changing-value", message)
        return numbers


@dataclass(frozen=True)
class Sum(_Arithmetic):
    """The sum of an attribute's values. It is exact, and is rounded once at the end if any is a float."""

    def _of(self, members: Sequence[Member], findings: Findings) -> Any:
        numbers = self._numbers(members, findings)
        if any(type(number) is float for number in numbers):
            return _float_quotient(numbers, 1)
        return reduce(add, numbers) if numbers else None


@dataclass(frozen=True)
class Mean(_Arithmetic):
    """The mean of an attribute's values, as a float."""

    def _of(self, members: Sequence[Member], findings: Findings) -> float | None:
        numbers = self._numbers(members, findings)
        return _float_quotient(numbers, len(numbers)) if numbers else None


@dataclass(frozen=True)
class _Extreme(OfAttribute):
    _greatest: ClassVar[bool]

    def _of(self, members: Sequence[Member], findings: Findings) -> Any:
        found: dict[Any, Any] = {}
        for member in members:
            for _, value in member.values(self.attribute):
                if value != value:
                    return value
                key = order_key(value)
                first = next(iter(found), key)
                if key[0] == UNORDERED or key[0] != first[0]:
                    beside = "" if key[0] == UNORDERED else f" beside {quote(found[first])}"
                    message = f"{quote(self.attribute)} of {member} is {quote(value)}, which has no order{beside}"
                    raise QueryError(message)
                found.setdefault(key, value)
        return found[(max if self._greatest else min)(found)] if found else None


@dataclass(frozen=True)
class Min(_Extreme):
    """The least value of an attribute."""

    _greatest = False


@dataclass(frozen=True)
class Max(_Extreme):
    """The greatest value of an attribute."""

    _greatest = True


@dataclass(frozen=True)
class OfTime(Aggregate, OnDimension):
    """An aggregate of the intervals of valid or transaction time."""

    def _named(self, name: str) -> str:
        return f"{name}_transaction" if self.dimension == "transaction" else name

    def _spans(self, members: Sequence[Member]) -> Iterator[tuple[Span, Timeline | None]]:
        for member in members:
            time = member.recorded if self.dimension == "transaction" else member.valid
            for span in spans(cuts_of(time)):
                yield span, time.timeline


@dataclass(frozen=True)
class _ExtremeTime(OfTime):
    bound: Bound
    _greatest: ClassVar[bool]

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("bound", self.bound, Bound)

    def _default_name(self) -> str:
        return self._named(f"{'max' if self._greatest else 'min'}_{self.bound}")

    def _of(self, members: Sequence[Member], findings: Findings) -> Any:
        side = self.bound == "end"
        bounds = {span[side]: timeline for span, timeline in self._spans(members)}
        if self.dimension != "transaction":  # as in Gradoop, only transaction time keeps what is unbounded
            bounds = {cut: timeline for cut, timeline in bounds.items() if cut not in EVERYTHING}
        if not bounds:
            return None
        cut = (max if self._greatest else min)(bounds)
        return time_of(cut, bounds[cut])


@dataclass(frozen=True)
class MinTime(_ExtremeTime):
    """The earliest "start" or "end" of any interval, as `bound` says."""

    bound: Bound = "start"
    _greatest = False


@dataclass(frozen=True)
class MaxTime(_ExtremeTime):
    """The latest "end" or "start" of any interval, as `bound` says."""

    bound: Bound = "end"
    _greatest = True


@dataclass(frozen=True)
class _OfDurations(OfTime):
    unit: UnitLike | None = None
    """A name such as "days" (milliseconds by default), or on numeric time a number."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self._unit in units.MONTHS_IN:
            raise QueryError(f"{self._unit} have no fixed length: measure the duration in days or weeks")

    @cached_property
    def _unit(self) -> units.Unit | None:
        return None if self.unit is None else units.to_unit(self.unit)

    def _default_name(self) -> str:
        name = f"{type(self).__name__.removesuffix('Duration').lower()}_duration"
        return self._named(name if self._unit is None else f"{name}_{self._unit}".lower())

    def _of(self, members: Sequence[Member], findings: Findings) -> Any:
        lengths, size = [], None
        for span, timeline in self._spans(members):
            if (length := units.length(span)) is not None:
                lengths.append(length)
                size = size or units.size_of(self._unit, timeline)
        return None if size is None else self._in_units(lengths, Fraction(size))

    @abstractmethod
    def _in_units(self, lengths: list[Number], size: Fraction) -> Any: ...


@dataclass(frozen=True)
class MinDuration(_OfDurations):
    """The length of the shortest bounded interval."""

    def _in_units(self, lengths: list[Number], size: Fraction) -> Any:
        return _whole_or_float(Fraction(min(lengths)) / size)


@dataclass(frozen=True)
class MaxDuration(_OfDurations):
    """The length of the longest bounded interval."""

    def _in_units(self, lengths: list[Number], size: Fraction) -> Any:
        return _whole_or_float(Fraction(max(lengths)) / size)


@dataclass(frozen=True)
class AverageDuration(_OfDurations):
    """The mean length of the bounded intervals, as a float."""

    def _in_units(self, lengths: list[Number], size: Fraction) -> float:
        return nearest_float(Fraction(reduce(add, lengths)) / size / len(lengths))


def _has_gaps(time: Lifetime) -> bool:
    return time.is_recurrent or len(cuts_of(time)) > 2


def _float_quotient(numbers: Sequence[Any], divisor: int) -> float:
    """The exact sum over a divisor, rounded once. A float means its shortest spelling, so 0.1 + 0.2 is 0.3."""
    if odd := [number for number in numbers if type(number) is float and not math.isfinite(number)]:
        return sum(odd)
    total = reduce(add, (Decimal(repr(number)) if type(number) is float else number for number in numbers))
    return nearest_float(Fraction(total) / divisor)


def _whole_or_float(exact: Fraction) -> int | float:
    return exact.numerator if exact.denominator == 1 else nearest_float(exact)
