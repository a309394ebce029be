"""Between numeric and calendar time: *t* is an origin plus *t* units. A result is exact, or it is an error."""

from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction
from operator import and_, or_

from temporal_models.time.cuts import EVERYTHING, Cut, Cuts, spans
from temporal_models.time.durations import CYCLE, CYCLE_MONTHS, Duration, LengthLike, shift, to_length
from temporal_models.time.errors import NeedsWindowError, TimeError, TimelineError
from temporal_models.time.instants import (
    FIRST,
    LAST,
    MICROSECOND,
    format_instant,
    parse_calendar,
    to_datetime,
    to_micros,
)
from temporal_models.time.lifetime import Lifetime, from_cuts
from temporal_models.time.numbers import EXACT, Number, format_number, multiply, simplest
from temporal_models.time.points import Timeline
from temporal_models.time.recurrence.formulas import Branch, Combiner, Formula, periodic
from temporal_models.time.recurrence.recurrent import from_segments, segments_of
from temporal_models.time.recurrence.repetition import series
from temporal_models.time.recurrence.rules import Periodic, Piece, Rule, Stepped, fold
from temporal_models.time.recurrence.segments import joined


class Scale:
    """Converts times by an origin and a unit. Months are added in the origin's own offset."""

    def __init__(self, origin: date | datetime | str, unit: LengthLike) -> None:
        if isinstance(origin, str):
            try:
                origin = parse_calendar(origin.strip()).moment
            except TimeError as error:
                raise TimeError(f"the origin {origin!r} is not an instant: {error}") from None
        if not isinstance(origin, date):
            raise TimeError(f"an origin is a date, a datetime or ISO text, not {origin!r}")
        length = to_length(unit)
        if not isinstance(length, Duration) or length.sign <= 0:
            raise TimeError(f'a unit is a positive timedelta or a duration such as "PT1S" or "P1D", not {unit!r}')
        self.zero = to_micros(origin)
        self.offset = ((origin.utcoffset() if isinstance(origin, datetime) else None) or timedelta()) // MICROSECOND
        self.unit = length

    @property
    def origin(self) -> datetime:
        return to_datetime(self.zero + self.offset).replace(tzinfo=timezone(self.offset * MICROSECOND))

    def convert(self, lifetime: Lifetime, target: Timeline) -> Lifetime:
        """A lifetime of the other timeline, on this one."""
        if lifetime._timeline is None:
            return lifetime
        if lifetime._timeline == target:
            raise TimelineError(f"the time is {target} already")
        if lifetime.is_recurrent:
            return _rescaled(lifetime, self, target)
        return from_cuts(self.cuts(lifetime._cuts, target), target)

    def cuts(self, cuts: Cuts, target: Timeline) -> Cuts:
        return tuple([self._cut(cut, target) for cut in cuts])

    def _cut(self, cut: Cut, target: Timeline) -> Cut:
        if cut in EVERYTHING:
            return cut
        if target == "numeric":
            return self.number(int(cut[0])), cut[1]
        micros = shift(self.zero, self.duration(cut[0]), self.offset)
        if not FIRST <= micros <= LAST:
            raise TimeError(f"time {format_number(cut[0])} falls outside the years 1 to 9999: is {self.unit} its unit?")
        return micros, cut[1]

    def duration(self, units: Number) -> Duration:
        months, micros = multiply(units, self.unit.months), multiply(units, self.unit.micros)
        if months != int(months) or micros != int(micros):
            whole = "months" if months != int(months) else "microseconds"
            raise TimeError(f"{format_number(units)} times {self.unit} is not a whole number of {whole}")
        return Duration(int(months), int(micros))

    def number(self, micros: int) -> Number:
        """The numeric time of an instant."""
        if not self.unit.months:
            return self.units(micros - self.zero, self.unit.micros, micros)
        # Only the times that are a whole number of months, and of microseconds, from the origin are reached at all.
        step = Fraction(self.unit.micros, self.unit.months)
        guess = round((micros - self.zero) / (CYCLE // CYCLE_MONTHS + step))
        for months in (guess, guess - 1, guess + 1):
            if shift(self.zero, Duration(months, 0), self.offset) + months * step == micros:
                return self.units(months, self.unit.months, micros)
        raise self._inexact(micros)

    def units(self, amount: int, unit: int, instant: int | None = None) -> Number:
        """`amount / unit`, if a decimal holds it."""
        if amount % unit == 0:
            return amount // unit
        places = unit.bit_length()
        digits, rest = divmod(amount * 10**places, unit)
        if rest:
            raise self._inexact(instant)
        return simplest(Decimal(digits).scaleb(-places, EXACT))

    def _inexact(self, micros: int | None) -> TimeError:
        what = "a bound or period of a recurrence" if micros is None else format_instant(micros)
        return TimeError(
            f"{what} is not an exact number of {self.unit} from {format_instant(self.zero)}: choose a smaller unit"
        )


def _rescaled(lifetime: Lifetime, scale: Scale, target: Timeline) -> Lifetime:
    """A recurrent lifetime on the other timeline: by its rules if they convert, or else by its pieces."""
    bounds, formulas = segments_of(lifetime)
    try:
        converted: dict[Formula, Formula] = {True: True, False: False}
        both, either, without = Combiner(and_), Combiner(or_), Combiner(lambda a, b: a and not b)
        for part in (part for formula in set(formulas) if isinstance(formula, Branch) for part in formula.parts):
            if part not in converted:
                rule = _to_calendar(part.rule, scale) if target == "calendar" else _to_numeric(part.rule, scale)
                converted[part] = either(both(rule, converted[part.inside]), without(converted[part.outside], rule))
        starts = scale.cuts(bounds[:-1], target)
        return from_segments(joined(zip(starts, map(converted.__getitem__, formulas), strict=True)), target)
    except TimeError as error:
        try:
            cuts = lifetime._cuts
        except NeedsWindowError as too_long:
            raise NeedsWindowError(f"{error}; and {too_long}") from None
    return from_cuts(scale.cuts(cuts, target), target)


def _to_calendar(rule: Rule, scale: Scale) -> Formula:
    assert isinstance(rule, Periodic)
    _check_months(scale)
    cuts = tuple((shift(scale.zero, scale.duration(at), scale.offset), side) for at, side in rule.cuts)
    pieces = [Piece(start, end, scale.offset, scale.offset) for start, end in spans(cuts)]
    if scale.unit.months:  # the pieces of such a rule are printed, so they must be on the calendar
        scale.cuts(rule.cuts, "calendar")
    return series(pieces, scale.duration(rule.period)).formulas[0]


def _to_numeric(rule: Rule, scale: Scale) -> Formula:
    if isinstance(rule, Periodic) and not scale.unit.months:
        period = scale.units(int(rule.period), scale.unit.micros)
        cuts = tuple((scale.units(int(at) - scale.zero, scale.unit.micros), side) for at, side in rule.cuts)
        return periodic(period, fold(spans(cuts), period))
    if isinstance(rule, Stepped) and scale.unit.months and _moves_by_whole_months(rule, scale):
        _check_months(scale)
        period = scale.units(rule.every.months, scale.unit.months)
        return periodic(period, fold(spans(scale.cuts(rule.piece[:2], "numeric")), period))
    raise TimeError(f"a recurrence does not come round at a fixed number of {scale.unit}")


def _moves_by_whole_months(rule: Stepped, scale: Scale) -> bool:
    piece = rule.piece
    same_offset = piece.start_offset == piece.end_offset == scale.offset
    return same_offset and not rule.every.micros and not (piece.length and piece.length.micros)


def _check_months(scale: Scale) -> None:
    """Refuse a unit of months from a day that some months lack, since those months do not add up like numbers."""
    if scale.unit.months and (scale.unit.micros or scale.origin.day > 28):
        raise TimeError(f"a recurrence does not keep its period in units of {scale.unit} from this origin")
