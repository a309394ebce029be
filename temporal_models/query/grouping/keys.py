"""What nodes and edges are grouped by."""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, replace
from datetime import tzinfo
from functools import cached_property
from typing import Any, Final, Literal, Self

from temporal_models.diagnostics.options import check_choice
from temporal_models.diagnostics.text import quote
from temporal_models.operators.snapshots import Dimension
from temporal_models.query.errors import QueryError
from temporal_models.query.grouping import units
from temporal_models.query.grouping.units import UnitLike
from temporal_models.time.cuts import EVERYTHING, Cut, Span
from temporal_models.time.errors import TimeError
from temporal_models.time.instants import parse_zone, to_datetime
from temporal_models.time.lifetime import from_cuts
from temporal_models.time.numbers import floor_divide, multiply, simplest
from temporal_models.time.points import Timeline, to_time

Bound = Literal["start", "end"]

_GRADOOP_NAMES: Final = {"valid": "VALID_TIME", "transaction": "TRANSACTION_TIME", "start": "FROM", "end": "TO"}


@dataclass(frozen=True, kw_only=True)
class Key(ABC):
    """The base class of the keys by which `group` tells groups apart."""

    name: str | None = None
    """The attribute that holds the key's value on a group."""

    @abstractmethod
    def _default_name(self, timeline: Timeline | None) -> str: ...


@dataclass(frozen=True)
class ByLabel(Key):
    """Groups by label, which becomes the group's own. Without one, an attribute "label" serves, or an edge's `kind`."""

    def _default_name(self, timeline: Timeline | None) -> str:
        return "label"


@dataclass(frozen=True)
class ByAttribute(Key):
    """Groups by the value of the named `attribute`. An element is in a group for as long as it has that value."""

    attribute: str

    def _default_name(self, timeline: Timeline | None) -> str:
        return self.attribute


@dataclass(frozen=True, kw_only=True)
class OnDimension:
    """A key or an aggregate that looks at one of the two dimensions of time."""

    dimension: Dimension | None = None
    """Whether to use "valid" or "transaction" time. By default, the one that the operator is given."""

    def __post_init__(self) -> None:
        if self.dimension is not None:
            check_choice("dimension", self.dimension, Dimension)

    def _or_on(self, dimension: Dimension) -> Self:
        return replace(self, dimension=self.dimension or dimension)


@dataclass(frozen=True)
class TimeKey(Key, OnDimension):
    """A key that has a value for each maximal interval of a lifetime."""

    @abstractmethod
    def _value(self, span: Span, timeline: Timeline | None) -> Any: ...

    def _named(self, prefix: str, *details: object) -> str:
        parts = prefix, _GRADOOP_NAMES[self.dimension or "valid"], *details
        return "_".join(str(part) for part in parts if part is not None)


@dataclass(frozen=True)
class ByInterval(TimeKey):
    """Groups by the whole of each interval of a lifetime, as text."""

    def _default_name(self, timeline: Timeline | None) -> str:
        return self._named("interval")

    def _value(self, span: Span, timeline: Timeline | None) -> str:
        return str(from_cuts(span, timeline))[1:-1]


@dataclass(frozen=True)
class ByTime(TimeKey):
    """Groups by the "start" or the "end" of each interval of a lifetime, as `bound` says.

    The key is the time itself, or its calendar `field`, such as "month", in the time zone `zone`. On numeric time,
    `field` is a step, and the key is the time rounded down to a multiple of it.
    """

    bound: Bound = "start"
    field: UnitLike | None = None
    _: KW_ONLY
    zone: str = "UTC"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("bound", self.bound, Bound)
        _ = self._field, self._zone  # a wrong one is refused here, and not at the first element

    @cached_property
    def _field(self) -> units.Unit | None:
        return None if self.field is None else units.to_field(self.field)

    @cached_property
    def _zone(self) -> tzinfo:
        try:
            return parse_zone(self.zone)
        except TimeError as error:
            raise QueryError(f"there is no zone {quote(self.zone)}: {error}") from None

    def _default_name(self, timeline: Timeline | None) -> str:
        return self._named("time", _GRADOOP_NAMES[self.bound], self._field)

    def _value(self, span: Span, timeline: Timeline | None) -> Any:
        cut, field = span[self.bound == "end"], self._field
        units.check_fit(field, timeline)
        if field is None:
            return time_of(cut, timeline)
        if cut in EVERYTHING:
            return None
        if not isinstance(field, str):
            return simplest(multiply(floor_divide(cut[0], field)[0], field))
        moment = to_datetime(int(cut[0]))
        try:
            return units.FIELDS[field](moment.astimezone(self._zone))
        except OverflowError:
            raise QueryError(f"{moment.isoformat()} is outside the years 1 to 9999 in {quote(self.zone)}") from None


@dataclass(frozen=True)
class ByDuration(TimeKey):
    """Groups by the length of each interval of a lifetime, rounded down to a whole number of `unit`.

    The unit is a name such as "days" or "months", or on numeric time a number. Without one, the length is in
    milliseconds on calendar time, and exact on numeric time.
    """

    unit: UnitLike | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        _ = self._unit

    @cached_property
    def _unit(self) -> units.Unit | None:
        return None if self.unit is None else units.to_unit(self.unit)

    def _default_name(self, timeline: Timeline | None) -> str:
        return self._named("duration", self._unit or (units.DEFAULT_UNIT if timeline == "calendar" else None))

    def _value(self, span: Span, timeline: Timeline | None) -> Any:
        return units.whole_units(span, self._unit, timeline)


def time_of(cut: Cut, timeline: Timeline | None) -> Any:
    """The time at a cut. An infinite float stands for no bound, on either timeline."""
    return float(cut[0]) if cut in EVERYTHING else to_time(cut[0], timeline)
