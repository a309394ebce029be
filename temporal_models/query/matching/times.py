"""Compiling the times, intervals and lengths of a condition."""

from collections.abc import Sequence
from functools import cached_property, reduce
from typing import Any, Final

from temporal_models.diagnostics.text import quote, suggestion
from temporal_models.model.graph import TemporalGraph
from temporal_models.query.matching.pattern import Variable, refusal
from temporal_models.query.matching.terms import (
    COMBINATIONS,
    LENGTH_COMPARISONS,
    RELATIONS,
    Cell,
    Constant,
    Length,
    Operand,
    Period,
    Point,
    Test,
    all_of,
    combined,
    length_of,
)
from temporal_models.query.states import timeline_of
from temporal_models.time.errors import TimeError, TimelineError
from temporal_models.time.instants import DAY, SECOND
from temporal_models.time.numbers import Number, multiply
from temporal_models.time.points import Time, Timeline, common_timeline, to_position

SELECTORS: Final = ("val", "val_from", "val_to", "tx", "tx_from", "tx_to")

_UNITS: Final = {"Millis": 1000, "Seconds": SECOND, "Minutes": 60 * SECOND, "Hours": 3600 * SECOND, "Days": DAY}
_FUNCTIONS: Final = {name.lower(): name for name in ("Timestamp", "Interval", "MIN", "MAX", *_UNITS)}
_METHODS: Final = {name.lower(): name for name in (*RELATIONS, *LENGTH_COMPARISONS, *COMBINATIONS)}
_NOUNS: Final = {Point: "time", Period: "interval"}
_LONGEST_SQL: Final = 1 << 20


class TimeTranslator:
    """Translates a query's times into SQL. In each method, `where` is the tree or token that an error points to."""

    def __init__(self, graph: TemporalGraph, now: Time) -> None:
        self.constants: list[Number] = []
        """The one at index *n* is the parameter `$t`*n*."""
        self.now = now
        self._graph = graph

    @cached_property
    def _valid_timeline(self) -> Timeline | None:
        return timeline_of(self._graph, "valid")

    @cached_property
    def _transaction_timeline(self) -> Timeline | None:
        return timeline_of(self._graph, "transaction")

    def select(self, variables: Sequence[Variable], selector: str) -> Period | Point:
        """Such as `a.val` or `a.tx_from`. For several variables, it is of the time that they share.

        A column's name in place of `val` selects the interval over which its value holds.
        """
        dimension, _, side = selector.partition("_")
        timeline = self._transaction_timeline if dimension == "tx" else self._valid_timeline
        periods = []
        for variable in variables:
            variable.dimensions.add(dimension)
            start, end, low, high = (f"{variable.alias}.{dimension}_{part}" for part in Period._fields[:4])
            periods.append(Period(start, end, low, high, timeline, (f"{start} IS NOT NULL",)))
        period = periods[0] if len(periods) == 1 else combined("merge", periods, timeline)
        if not side:
            return period
        alive = period.guards[: len(periods)]
        return Point(period.low if side == "from" else period.high, timeline, alive, period.guards)

    def call(self, where: Any, name: str, arguments: Sequence[object]) -> Constant | Operand:
        name = _known(where, name, _FUNCTIONS)
        if name in ("MIN", "MAX") and arguments:
            points = [self._point(where, each) for each in arguments]
            sql = f"{'least' if name == 'MIN' else 'greatest'}({', '.join(point.sql for point in points)})"
            strict = tuple(guard for point in points for guard in point.guards)
            return Point(sql, _timeline(where, points), strict, _guards(points))
        match name, arguments:
            case "Interval", [first, last]:
                ends = start, end = self._point(where, first), self._point(where, last)
                guards = *_guards(ends), f"{start.sql} <= {end.sql}"
                return Period(start.sql, end.sql, start.sql, end.sql, _timeline(where, ends), guards)
            case "Timestamp", [Constant(value) as constant] if not isinstance(value, str):
                self._position(where, value)
                return constant
            case _, [Constant(value)] if name in _UNITS and _is_number(value):
                return Length(self._constant(multiply(value, _UNITS[name])), "calendar")
        usage = {"Interval": "two times", "Timestamp": "a time such as 2020-01-31T12:30, or Now"}
        raise refusal(where, f"{name} takes {usage.get(name, 'one number' if name in _UNITS else 'times')}")

    def method(self, where: Any, name: str, operands: Sequence[object]) -> Test | Period:
        """A call such as `a.val.overlaps(b.val)`. `operands` begins with what the function is called on."""
        name = _known(where, name, _METHODS)
        if isinstance(operands[0], Variable):
            raise refusal(where, f"{name} needs an interval or a time, as in {operands[0].name}.val.{name}(...)")
        if name in LENGTH_COMPARISONS:
            if len(operands) != 2 or not isinstance(operands[0], Period):
                raise refusal(where, f"write interval.{name}(duration) or interval.{name}(interval)")
            lengths = [self._length(where, each) for each in operands]
            return _test(where, f"{{0.sql}} {LENGTH_COMPARISONS[name]} {{1.sql}}", lengths)
        times = [each if isinstance(each, Period) else self._point(where, each) for each in operands]
        signature = tuple(map(type, times))
        if name in COMBINATIONS and signature == (Period, Period):
            result = combined(name, [each for each in times if isinstance(each, Period)], _timeline(where, times))
            if sum(map(len, result.guards)) > _LONGEST_SQL:
                raise refusal(where, "too many intervals are combined")
            return result
        forms = RELATIONS.get(name, {(Period, Period): ""})
        if signature not in forms:
            usage = (f"{_NOUNS[on]}.{name}({', '.join(_NOUNS[each] for each in rest)})" for on, *rest in forms)
            raise refusal(where, f"write {' or '.join(usage)}")
        return _test(where, forms[signature], times)

    def compare(self, where: Any, left: object, operator: str, right: object) -> Test:
        points = first, second = self._point(where, left), self._point(where, right)
        _timeline(where, points)
        return Test(all_of(*first.guards, *second.guards, f"{first.sql} {operator} {second.sql}"))

    def _point(self, where: Any, term: object) -> Point:
        if isinstance(term, Point):
            return term
        if isinstance(term, Cell):
            raise refusal(where, "using an attribute as a time is not supported")
        if not isinstance(term, Constant):
            raise refusal(where, "this needs a time, such as a.val_from or Timestamp(2020-01-31)")
        position, timeline = self._position(where, term.value)
        return Point(self._constant(position), timeline)

    def _position(self, where: Any, value: Any) -> tuple[Number, Timeline]:
        try:
            position, timeline = to_position(value)
        except (TimeError, TypeError):
            timeline = None
        if timeline is None:
            raise refusal(where, f"{'NULL' if value is None else quote(value)} is not a time")
        return position, timeline

    def _length(self, where: Any, term: object) -> Length:
        if isinstance(term, Length):
            return term
        if isinstance(term, Period):
            now, timeline = to_position(self.now)
            return length_of(term, self._constant(now) if timeline == term.timeline else None)
        if isinstance(term, Constant) and _is_number(term.value):
            return Length(self._constant(term.value), "numeric")
        raise refusal(where, "this needs a duration such as Minutes(30), a number on numeric time, or an interval")

    def _constant(self, number: Number) -> str:
        self.constants.append(number)
        return f"$t{len(self.constants) - 1}::tick"


def _is_number(value: object) -> bool:
    return isinstance(value, Number) and not isinstance(value, bool)


def _known(where: Any, name: str, names: dict[str, str]) -> str:
    if name.lower() not in names:
        hint = suggestion(name, names.values()) or f"there are {', '.join(names.values())}"
        raise refusal(where, f"the function {quote(name)} is not supported; {hint}")
    return names[name.lower()]


def _guards(operands: Sequence[Operand]) -> tuple[str, ...]:
    held = ((*each.guards, *each.function_guards) if isinstance(each, Point) else each.guards for each in operands)
    return tuple(guard for guards in held for guard in guards)


def _test(where: Any, formula: str, operands: Sequence[Operand]) -> Test:
    _timeline(where, operands)
    return Test(all_of(*_guards(operands), formula.format(*operands)))


def _timeline(where: Any, operands: Sequence[Operand]) -> Timeline | None:
    try:
        return reduce(common_timeline, [each.timeline for each in operands])
    except TimelineError as error:
        hint = "numeric time takes plain numbers, and calendar time Timestamp(...) and durations such as Minutes(30)"
        raise refusal(where, f"{error}: {hint}") from None
