"""`Lifetime`: an exact set of times.

The functions below the class are its internal interface: the other packages reach a lifetime's cuts through them alone.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, timedelta
from functools import lru_cache, reduce
from operator import attrgetter
from typing import TYPE_CHECKING, Any, ClassVar, Final, Literal, NamedTuple, TypeAlias

from temporal_models.time import cuts as algebra
from temporal_models.time.cuts import AFTER, BEFORE, EVERYTHING, NO_END, NO_START, Cut, Cuts
from temporal_models.time.errors import TimeError
from temporal_models.time.instants import DAY, to_micros
from temporal_models.time.literals import format_literal, is_literal, make_span, parse_literal
from temporal_models.time.numbers import Number, add, simplest, subtract
from temporal_models.time.points import Time, TimeLike, Timeline, common_timeline, to_position, to_time

if TYPE_CHECKING:
    from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
    from pydantic_core import CoreSchema

    from temporal_models.time.durations import LengthLike

_EMPTY_RANGE: Final = "empty"  # as PostgreSQL prints it
HASHED_CUTS: Final = 16
MANY_RECURRENCES: Final = 8
"""Where more than this many are combined, the short ones are listed first, which is cheaper."""


class Interval(NamedTuple):
    """One maximal piece of a lifetime, from `start` to `end`. A bound of `None` is infinite.

    `start_closed` and `end_closed` say whether each bound belongs to it.
    """

    start: Time | None
    end: Time | None
    start_closed: bool
    end_closed: bool


class Lifetime:
    """A set of times on one timeline: a union of intervals with open or closed ends. Equal sets are equal values.

    >>> week = Lifetime.parse("{[1,3),[3,8)}")
    >>> print(week - Lifetime.point(4))
    {[1,4),(4,8)}
    >>> 7.5 in week, week.duration
    (True, 7)
    """

    # The slots are read throughout this package, and are no part of the public surface.
    __slots__ = ("_cuts", "_timeline")
    _cuts: Cuts
    _timeline: Timeline | None

    is_recurrent: ClassVar[bool] = False
    """Whether the lifetime is held as a rule, not as its pieces."""

    def __new__(cls, value: LifetimeLike) -> Lifetime:
        """`value` is a lifetime's text, a `(start, end)` pair for `[start,end)`, a time, or a list of these to unite.

        A number or a datetime is that point, and a date is its whole day in UTC.
        """
        if isinstance(value, Lifetime):
            return value
        if isinstance(value, str):
            return Lifetime.parse(value)
        if isinstance(value, Interval):
            return Lifetime.interval(value.start, value.end, start_closed=value[2], end_closed=value[3])
        if isinstance(value, tuple):
            if len(value) != 2:
                raise TimeError(f"an interval is a (start, end) pair, but this tuple has {len(value)} items")
            return Lifetime.interval(*value)
        if isinstance(value, list):
            if len(value) == 2 and not any(isinstance(item, Lifetime | tuple) or _is_text(item) for item in value):
                raise TimeError("a list of two times is ambiguous: write (start, end), or unite two Lifetime.point")
            return Lifetime.union_of(value)
        if isinstance(value, date) and not isinstance(value, datetime):
            first = to_micros(value)
            return from_cuts(((first, BEFORE), algebra.calendar_end(first + DAY)), "calendar")
        return Lifetime.point(value)

    @staticmethod
    def parse(text: str) -> Lifetime:
        """Read `text` as `str` gives it, such as `{[1,3),[5,5],(7,)}`, or as PostgreSQL prints any range."""
        if is_literal(text):
            return from_cuts(*parse_literal(text))
        if text.strip().lower() == _EMPTY_RANGE:
            return NEVER
        from temporal_models.time.recurrence.recurrent import parse_recurrent  # it builds on this module

        return parse_recurrent(text)

    @staticmethod
    def always() -> Lifetime:
        """All time, on either timeline."""
        return ALWAYS

    @staticmethod
    def never() -> Lifetime:
        """The empty lifetime."""
        return NEVER

    @staticmethod
    def point(time: TimeLike) -> Lifetime:
        """The lifetime that has only `time`. A date stands for its midnight in UTC."""
        if time is None:  # to `interval` it would mean no bound
            raise TypeError("None is not a time; for all time, use Lifetime.always()")
        return Lifetime.interval(time, time, end_closed=True)

    @staticmethod
    def interval(
        start: TimeLike | None = None,
        end: TimeLike | None = None,
        *,
        start_closed: bool = True,
        end_closed: bool = False,
    ) -> Lifetime:
        """The interval from `start` to `end`, where an omitted bound is infinite.

        `start_closed` and `end_closed` say whether each bound belongs to it, so the default is `[start,end)`.
        """
        span, timeline = make_span(start, end, start_closed, end_closed)
        return from_cuts(span, timeline) if span[0] < span[1] else NEVER

    @staticmethod
    def union_of(lifetimes: Iterable[LifetimeLike]) -> Lifetime:
        """The union of `lifetimes`. It sorts once, whereas repeating `|` would take quadratic time."""
        parts = [Lifetime(part) for part in lifetimes]
        if len(parts) == 1:
            return parts[0]
        finite = [part for part in parts if not part.is_recurrent]
        if len(parts) - len(finite) > MANY_RECURRENCES:
            parts = [part._finite_if_cheap() for part in parts]
            finite = [part for part in parts if not part.is_recurrent]
        timeline = reduce(common_timeline, {part._timeline for part in finite}, None)
        cuts = [cut for part in finite for cut in part._cuts]
        united = from_cuts(algebra.unite(algebra.spans(cuts)), timeline)
        if len(finite) == len(parts):
            return united
        from temporal_models.time.recurrence import unite_all

        return unite_all([united, *(part for part in parts if part.is_recurrent)])

    def recur(
        self,
        every: LengthLike,
        *,
        count: int | None = None,
        since: TimeLike | None = None,
        until: TimeLike | None = None,
        direction: Literal["left", "right", "both"] | None = None,
        offset: str = "Z",
        keep_length: bool = False,
    ) -> Lifetime:
        """This bounded lifetime, repeated. The result is held as a rule, however many occurrences it has.

        `every` is a number on numeric time, and a timedelta or a duration such as "P1M" on calendar time. `count`
        includes this occurrence. `since` and `until` keep the whole occurrences that start between them, inclusive.
        `direction` is "right" by default, or "both" if `since` is given. Months are added in the UTC `offset`, and move
        both bounds of an interval, unless `keep_length` is set.

        >>> shifts = Lifetime((0, 8)).recur(24)
        >>> 24_000_000_004 in shifts
        True
        >>> print(shifts & Lifetime((20, 50)))
        {[24,32),[48,50)}
        """
        from temporal_models.time.recurrence import recur

        return recur(self, every, count, since, until, direction, offset, keep_length)

    @property
    def timeline(self) -> Timeline | None:
        """Either "numeric" or "calendar". It is `None` for always and never, which go with both."""
        return self._timeline

    @property
    def start(self) -> Time | None:
        """The lower bound, or `None` if the lifetime has none or is empty."""
        return self.bounds[0]

    @property
    def end(self) -> Time | None:
        """The upper bound, or `None` if the lifetime has none or is empty."""
        return self.bounds[1]

    @property
    def bounds(self) -> tuple[Time | None, Time | None]:
        """The pair of `start` and `end`."""
        cuts = self.hull()._cuts
        return (self._time(cuts[0]), self._time(cuts[1])) if cuts else (None, None)

    @property
    def is_bounded(self) -> bool:
        """Whether the lifetime has a finite start and end, or is empty."""
        cuts = self.hull()._cuts
        return not cuts or (cuts[0] != NO_START and cuts[1] != NO_END)

    @property
    def duration(self) -> Number | timedelta | None:
        """The summed length of the pieces, or `None` if it is infinite."""
        if not self.is_bounded:
            return None
        total = self._length()
        return timedelta(microseconds=int(total)) if self._timeline == "calendar" else simplest(total)

    def hull(self) -> Lifetime:
        """The one interval from the first bound to the last."""
        cuts = self._cuts
        return self if len(cuts) <= 2 else from_cuts((cuts[0], cuts[-1]), self._timeline)

    def intervals(self) -> tuple[Interval, ...]:
        """The maximal intervals, in order."""
        return tuple(
            Interval(self._time(start), self._time(end), start[1] == BEFORE, end[1] == AFTER)
            for start, end in algebra.spans(self._cuts)
        )

    def to_postgres(self) -> str:
        """The literal of a PostgreSQL `tstzmultirange`, or on numeric time of a `nummultirange`.

        Unlike `str`, it spells every instant in full, so it means the same in any time zone. A recurrence is listed as
        its pieces, and raises `NeedsWindowError` if they are too many.

        >>> Lifetime(date(2024, 3, 5)).to_postgres()
        '{[2024-03-05T00:00:00Z,2024-03-06T00:00:00Z)}'
        """
        return format_literal(self._cuts, self._timeline, dates=False)

    def isdisjoint(self, other: Lifetime) -> bool:
        """Whether this lifetime and `other` have no time in common."""
        if other.is_recurrent:
            return other.isdisjoint(self)
        common_timeline(self._timeline, other._timeline)
        few, many = sorted((self._cuts, other._cuts), key=len)
        return not any(algebra.meets(many, start, end) for start, end in algebra.spans(few))

    def _holds_after(self, cut: Cut) -> bool:
        return algebra.holds_after(self._cuts, cut)

    def _holds_before(self, cut: Cut) -> bool:
        return algebra.holds_before(self._cuts, cut)

    def _length(self) -> Number:
        total: Number = 0
        for start, end in algebra.spans(self._cuts):
            total = add(total, subtract(end[0], start[0]))
        return total

    def _may_have_time(self) -> bool:
        """False only if a quick look shows that the lifetime is empty."""
        return bool(self._cuts)

    def _finite_if_cheap(self) -> Lifetime:
        """The same set as a finite lifetime, if that is cheap."""
        return self

    def _text(self) -> str:
        return str(self)

    def _time(self, cut: Cut) -> Time | None:
        return None if cut in EVERYTHING else to_time(cut[0], self._timeline)

    def __iter__(self) -> Iterator[Interval]:
        return iter(self.intervals())

    def __contains__(self, time: TimeLike) -> bool:
        position, timeline = to_position(time)
        common_timeline(self._timeline, timeline)
        return timeline is not None and self._holds_after((position, BEFORE))

    def __bool__(self) -> bool:
        return bool(self._cuts)

    # A recurrent operand answers for both sides, so each operator leaves it to the reflected method.

    def __and__(self, other: Lifetime) -> Lifetime:
        if type(other) not in _FINITE_TYPES:
            return NotImplemented
        timeline = common_timeline(self._timeline, other._timeline)
        cuts = algebra.intersect(self._cuts, other._cuts)
        return self if cuts is self._cuts else other if cuts is other._cuts else from_cuts(cuts, timeline)

    def __or__(self, other: Lifetime) -> Lifetime:
        if type(other) not in _FINITE_TYPES:
            return NotImplemented
        timeline = common_timeline(self._timeline, other._timeline)
        return from_cuts(algebra.unite(algebra.spans(self._cuts + other._cuts)), timeline)

    def __invert__(self) -> Lifetime:
        return from_cuts(algebra.complement(self._cuts), self._timeline)

    def __sub__(self, other: Lifetime) -> Lifetime:
        return self & ~other if isinstance(other, Lifetime) else NotImplemented

    def __le__(self, other: Lifetime) -> bool:
        if type(other) not in _FINITE_TYPES:
            return NotImplemented
        common_timeline(self._timeline, other._timeline)
        return self is other or all(algebra.covers(other._cuts, *span) for span in algebra.spans(self._cuts))

    def __lt__(self, other: Lifetime) -> bool:
        return self <= other and not other <= self if isinstance(other, Lifetime) else NotImplemented

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Lifetime) or other.is_recurrent:
            return NotImplemented
        return self is other or (self._timeline == other._timeline and self._cuts == other._cuts)

    def __hash__(self) -> int:
        cuts = self._cuts
        return hash((cuts[:HASHED_CUTS], cuts[-2:]))  # the same cost for a hub with a million spells

    def __str__(self) -> str:
        return format_literal(self._cuts, self._timeline)

    def __repr__(self) -> str:
        return f"Lifetime({str(self)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        if is_unstated(self):
            return Lifetime.always, ()
        return Lifetime, (self._text(),)  # the text is a stable form, and the slots are not

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        from pydantic_core import core_schema

        return core_schema.no_info_plain_validator_function(
            validate_lifetime,
            serialization=core_schema.plain_serializer_function_ser_schema(stored_text, when_used="json"),
        )

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        text = {"type": "string", "format": "lifetime", "examples": ["{[1,3),[5,5],(7,)}"]}
        if handler.mode == "serialization":
            return text
        point = {"type": "number", "description": "A point in time."}
        union = {"type": "array", "items": {"type": ["string", "number", "array"]}, "description": "Their union."}
        return {"anyOf": [text, point, union]}

    if TYPE_CHECKING:  # so that a field of this type takes any `LifetimeLike` in its model's constructor

        def __get__(self, instance: object, owner: object = None, /) -> Lifetime: ...
        def __set__(self, instance: object, value: LifetimeLike, /) -> None: ...


LifetimeLike: TypeAlias = "Lifetime | Interval | TimeLike | tuple[TimeLike | None, TimeLike | None] | list[Any]"
"""Anything that `Lifetime` takes. Every argument that asks for a lifetime or a window takes it too."""

_new = object.__new__


class _Unstated(Lifetime):
    """All time, because none was stated. It equals `{(,)}`, but a value that has it takes its owner's lifetime."""

    __slots__ = ()


class _Damaged(Lifetime):
    """What is left of a stated lifetime after a reported fault."""

    __slots__ = ("cost",)
    cost: Any


_FINITE_TYPES: Final = (Lifetime, _Unstated, _Damaged)

cuts_of: Final[Callable[[Lifetime], Cuts]] = attrgetter("_cuts")
"""The canonical cuts of a lifetime (see `cuts.py`). A recurrent one lists its pieces, or raises `NeedsWindowError`."""


def from_cuts(cuts: Cuts, timeline: Timeline | None) -> Lifetime:
    """Wrap cuts that are already canonical."""
    lifetime = _new(Lifetime)
    lifetime._cuts = cuts
    lifetime._timeline = timeline if cuts and (cuts[0][1] == BEFORE or cuts != EVERYTHING) else None
    return lifetime


def is_unstated(lifetime: Lifetime) -> bool:
    """Whether this is the lifetime of what states no time, and so inherits all of it."""
    return type(lifetime) is _Unstated


def damaged(lifetime: Lifetime, cost: object = None) -> Lifetime:
    """Mark a lifetime that lost time to a reported fault, so that what depends on it raises no second finding.

    `cost` is the `Cost` of that finding, in which the rules count what its dependents lose.
    """
    if lifetime.is_recurrent:
        return lifetime
    marked = _new(_Damaged)
    marked._cuts, marked._timeline, marked.cost = lifetime._cuts, lifetime._timeline, cost
    return marked


def is_damaged(lifetime: Lifetime) -> bool:
    return type(lifetime) is _Damaged


def damage_of(*lifetimes: Lifetime) -> Any:
    """The cost that the first of some lifetimes was marked with, or `None`."""
    return next((each.cost for each in lifetimes if type(each) is _Damaged and each.cost), None)


def holds_after(lifetime: Lifetime, cut: Cut) -> bool:
    """Whether the lifetime has the time just after a cut. A recurrent one answers without listing its pieces."""
    return lifetime._holds_after(cut)


def holds_before(lifetime: Lifetime, cut: Cut) -> bool:
    """Whether the lifetime has the time just before a cut."""
    return lifetime._holds_before(cut)


def validate_lifetime(value: Any) -> Lifetime:
    """`Lifetime(value)` for Pydantic, which reports a `ValueError` and lets a `TypeError` escape."""
    if type(value) is str and len(value) <= _LONGEST_REMEMBERED:
        return _parse_remembered(value)
    try:
        return value if isinstance(value, Lifetime) else Lifetime(value)
    except TypeError as error:
        raise ValueError(str(error)) from None


# A dump repeats an element's lifetime for each of its values.
_LONGEST_REMEMBERED: Final = 2000
_parse_remembered: Final = lru_cache(maxsize=16)(Lifetime.parse)


def stored_text(lifetime: Lifetime) -> str:
    """The text to store. Unlike `str`, it keeps a short recurrence as its rule."""
    return lifetime._text()


def _is_text(value: object) -> bool:
    return isinstance(value, str) and value.lstrip().startswith(("{", "[", "(", "every(", "~", "$", _EMPTY_RANGE))


ALWAYS: Final[Lifetime] = _new(_Unstated)
ALWAYS._cuts, ALWAYS._timeline = EVERYTHING, None
NEVER: Final = from_cuts((), None)
