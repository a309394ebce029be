"""What the parts of a condition stand for. Each holds SQL, and `guards`: conditions that using it adds.

Temporal-GDL's functions of times and intervals are here too. On `[from,to)` each is Gradoop's formula.
"""

from collections.abc import Sequence
from typing import Any, Final, NamedTuple

from temporal_models.query.matching.pattern import Column, Variable
from temporal_models.time.points import Timeline


class Test(NamedTuple):
    """SQL that is true or false."""

    sql: str


class Constant(NamedTuple):
    """A literal, which may serve as a value, a time or a length. `None` is NULL."""

    value: Any


class Cell(NamedTuple):
    """An attribute or a field of one variable."""

    variable: Variable
    column: Column

    @property
    def sql(self) -> str:
        return f"{self.variable.alias}.{self.variable.name_of(self.column)}"


class Point(NamedTuple):
    """SQL for one time."""

    sql: str
    timeline: Timeline | None
    guards: tuple[str, ...] = ()
    function_guards: tuple[str, ...] = ()
    """Those that only a function such as `before` adds, and a plain comparison does not."""


class Period(NamedTuple):
    """An interval. `start` and `end` are cuts, which know whether a bound is closed; `low` and `high` are times."""

    start: str
    end: str
    low: str
    high: str
    timeline: Timeline | None
    guards: tuple[str, ...] = ()


class Length(NamedTuple):
    """SQL for a length of time."""

    sql: str
    timeline: Timeline | None
    guards: tuple[str, ...] = ()


def all_of(*conditions: str) -> str:
    return f"({' AND '.join(dict.fromkeys(conditions)) or 'true'})"


Operand = Period | Point | Length
Signature = tuple[type[Operand], ...]

_HOLDS_POINT: Final = "{0.start} <= {1.sql} AND {1.sql} <= {0.high}"  # closed at the end, as in Gradoop

RELATIONS: Final[dict[str, dict[Signature, str]]] = {
    "before": {(Point, Point): "{0.sql} < {1.sql}"},
    "after": {(Point, Point): "{0.sql} > {1.sql}"},
    "precedes": {(Period, Period): "{0.end} <= {1.start}", (Point, Period): "{0.sql} <= {1.low}"},
    "succeeds": {(Period, Period): "{0.start} >= {1.end}", (Point, Period): "{0.sql} >= {1.high}"},
    "immediatelyPrecedes": {(Period, Period): "{0.end} = {1.start}"},
    "immediatelySucceeds": {(Period, Period): "{0.start} = {1.end}"},
    "equals": {(Period, Period): "{0.start} = {1.start} AND {0.end} = {1.end}"},
    "overlaps": {(Period, Period): "greatest({0.start}, {1.start}) < least({0.end}, {1.end})"},
    "contains": {(Period, Period): "{0.start} <= {1.start} AND {0.end} >= {1.end}", (Period, Point): _HOLDS_POINT},
    "asOf": {(Period, Point): _HOLDS_POINT},
    "fromTo": {(Period, Point, Point): "{0.start} < {2.sql} AND {0.end} > {1.sql}"},
    "between": {(Period, Point, Point): "{0.start} <= {2.sql} AND {0.end} > {1.sql}"},
}
LENGTH_COMPARISONS: Final = {"longerThan": ">", "shorterThan": "<", "lengthAtLeast": ">=", "lengthAtMost": "<="}
COMBINATIONS: Final = {"merge": ("greatest", "least"), "join": ("least", "greatest")}
"""The functions that give the start and the end. `merge` is the intersection, and `join` the union."""


def combined(name: str, periods: Sequence[Period], timeline: Timeline | None) -> Period:
    """The intersection or union of intervals, which must at least touch."""
    first, last = COMBINATIONS[name]
    starts, ends, lows, highs = (", ".join(period[index] for period in periods) for index in range(4))  # type: ignore[misc]
    guards = *(guard for period in periods for guard in period.guards), f"greatest({starts}) <= least({ends})"
    return Period(f"{first}({starts})", f"{last}({ends})", f"{first}({lows})", f"{last}({highs})", timeline, guards)


def length_of(period: Period, now: str | None) -> Length:
    """As in Gradoop, an interval with no end is measured up to now. One that is still unbounded is endless."""
    low, high = period.low, period.high
    if now is not None:
        high = f"(CASE WHEN {high} = $top::tick THEN {now} ELSE {high} END)"
    unbounded = f"{low} = $bottom::tick OR {high} = $top::tick"
    sql = f"(CASE WHEN {low} <> {high} AND ({unbounded}) THEN $endless::tick ELSE {high} - {low} END)"
    return Length(sql, period.timeline, (*period.guards, f"{low} <= {high}"))
