"""From time cells to places on one timeline. A graph's cells are seen together, as they explain each other."""

import re
from calendar import monthrange
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import UTC, date, datetime, tzinfo
from decimal import Decimal
from typing import Any, Final, NamedTuple

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.hints import Hint, alternatives, table_option
from temporal_models.diagnostics.text import quote
from temporal_models.rules.limits import check_number
from temporal_models.tables.edge_list import dates
from temporal_models.tables.edge_list.content import COMPACT_DATE, UNIX_SECONDS
from temporal_models.tables.edge_list.names import simplified
from temporal_models.tables.edge_list.options import DecimalMark, TableOptions
from temporal_models.tables.edge_list.table import ticking
from temporal_models.tables.edge_list.values import MISSING, DecimalMarks, is_number, standard
from temporal_models.time.cuts import AFTER, BEFORE, Span, calendar_end
from temporal_models.time.errors import NumberLimitError, TimeError
from temporal_models.time.instants import (
    DAY,
    SECOND,
    checked,
    format_instant,
    parse_calendar,
    parse_usual_instant,
    parse_zone,
    to_datetime,
    to_micros,
)
from temporal_models.time.numbers import Number, multiply, parse_number, simplest
from temporal_models.time.points import INFINITY, MINUS_INFINITY, Timeline, to_position

_INFINITE: Final = re.compile(r"([+-]?)(?:inf|infinity|\u221e)", re.IGNORECASE)
_UNIX_UNITS: Final = {"unix": SECOND, "unix-ms": SECOND // 1000}
_EXCEL_DAY_ZERO: Final = to_micros(date(1899, 12, 30))
_LIKELY_SERIALS: Final = (25_569, 54_789)  # 1970 to 2050
_LIKELY_YEARS: Final = (1000, 2200)
_COMPACT_FORMAT: Final = "%Y%m%d"
_COMPACT_INSTANT: Final = re.compile(rf"{COMPACT_DATE.pattern}(?:[01][0-9]|2[0-3])(?:[0-5][0-9]){{2}}")
_COMPACT_MONTH: Final = re.compile(r"(?:1[0-9]|20)[0-9]{2}(?:0[1-9]|1[0-2])")
_SHORT_INTEGER: Final = 18
_TRUNCATED: Final = "has digits below the microsecond, which are dropped"


class Moment(NamedTuple):
    """What one cell says."""

    position: Number
    timeline: Timeline | None
    """`None` for an infinity."""
    step_end: Number | None = None
    """For a whole number, a date, a month or a year: where the next begins."""


class Fault(NamedTuple):
    """Why a cell is no time."""

    reason: str | None
    """`None` if a finding about the whole table has covered it."""
    hint: str | None = None


Reading = Moment | Fault | None


class TimeCells:
    """Reads the time cells of one graph. `spans` has the time of each good cell, and `read` each fault."""

    def __init__(
        self,
        cells: Mapping[Any, int],
        locate: Callable[[Any], Place],
        marks: DecimalMarks,
        options: TableOptions,
        findings: Findings,
    ) -> None:
        """`cells` counts how often each occurs, and `locate` finds the first place of one."""
        self._locate = locate
        self._findings = findings
        self._format = options.time_format
        self._zone = parse_zone(options.timezone or "UTC")
        self._reported: set[str] = set()
        self._limits = findings.options.limits
        self._texts = [cell for cell in cells if isinstance(cell, str) and not cell.isdigit()]
        self._mark: DecimalMark | None = "."
        self._day_first = options.day_first
        self._order_hint: str | None = None
        self._has_pattern = "%" in (self._format or "")
        self._names_zone = options.timezone is not None
        if not self._has_pattern:
            self._mark = marks.of(self._texts, locate)
            self._find_order(self._texts)
        self.read = {cell: self._reading(cell) for cell in ticking(list(cells), findings)}
        self.timeline = self._find_timeline(cells)
        found = self._moments()
        in_steps = all(moment.step_end is not None for moment in found.values())
        if self.timeline == "calendar" and not in_steps:
            self._place_dates_among_times(found)
            found = self._moments()
        elif self.timeline == "numeric" and self._format is None:
            self._doubt_numbers(found)
        self.spans = self._spans(found, in_steps and findings.options.discrete == "interval")

    def as_iso(self, text: str, zone: tzinfo) -> str:
        """Another format's own time in ISO's spelling, if it is a date by the options. `zone` is that document's."""
        if not self._names_zone:
            self._zone = zone
        try:
            moment = self._from_text(text)
        except (ValueError, OverflowError, re.error):
            return text
        if not isinstance(moment, Moment) or moment.timeline != "calendar":
            return text
        if moment.step_end is None:
            return format_instant(int(moment.position), dates=False)
        days = (moment.step_end - moment.position) // DAY
        return format_instant(int(moment.position))[
            : len("yyyy-mm-dd" if days == 1 else "yyyy-mm" if days < 32 else "yyyy")
        ]

    def _moments(self) -> dict[Any, Moment]:
        return {cell: each for cell, each in self.read.items() if isinstance(each, Moment) and each.timeline}

    def _spans(self, found: dict[Any, Moment], in_steps: bool) -> dict[Any, Span]:
        if not in_steps:
            return {cell: ((position, BEFORE), (position, AFTER)) for cell, (position, _, _) in found.items()}
        if self.timeline == "numeric":
            return {cell: ((position, BEFORE), (end or 0, BEFORE)) for cell, (position, _, end) in found.items()}
        return {cell: ((position, BEFORE), calendar_end(int(end or 0))) for cell, (position, _, end) in found.items()}

    def _find_order(self, texts: list[str]) -> None:
        if self._day_first is not None:
            self._order_hint = f"dates are read with the {'day' if self._day_first else 'month'} first, as was asked"
            return
        shown = {dates.shows_day_first(text): text for text in ticking(texts[::-1], self._findings)}
        shown.pop(None, None)
        if len(shown) == 1:
            self._day_first = next(iter(shown))
        elif shown:
            message = f"{quote(shown[True])} has the day first, but {quote(shown[False])} has the month first"
            hint = Hint("write all dates in one order; ", table_option(day_first=True), " lists those that differ")
            place = max(map(self._locate, shown.values()), key=lambda place: place.line or 0)
            self._findings.add("bad-time", message, place, hint=hint, repair="such dates are dropped")
            self._reported.add(dates.AMBIGUOUS_ORDER)

    def _reading(self, cell: Any) -> Reading:
        try:
            return self._from_text(cell) if isinstance(cell, str) else self._from_object(cell)
        except dates.AmbiguousDateError as error:
            if str(error) not in self._reported:
                self._reported.add(str(error))
                message, repair = f"{quote(cell)} is not a time: {error}", "such dates are dropped"
                hint = error.hint or self._pattern_hint()
                self._findings.add("bad-time", message, self._locate(cell), hint=hint, repair=repair)
            return Fault(None)
        except (ValueError, OverflowError, re.error) as error:
            return Fault(str(error), self._order_hint)

    def _pattern_hint(self) -> Hint:
        patterns = dates.short_year_patterns(self._texts, self._day_first)
        settings = alternatives(
            [table_option(time_format=pattern) for pattern in patterns] or [table_option(time_format=None)]
        )
        return Hint("give the pattern with ", *settings, "; its years run from 1969 to 2068, so write others in full")

    def _from_object(self, cell: Any) -> Reading:
        if isinstance(cell, datetime):
            return self._instant(cell, cell)
        if isinstance(cell, date):
            return _period(cell, "day")
        if isinstance(cell, bool) or not isinstance(cell, int | float | Decimal):
            raise TimeError(f"it is a {type(cell).__name__}")
        if isinstance(cell, int) and cell.bit_length() > 8 * (self._limits.digits + self._limits.exponent):
            raise NumberLimitError("digits", self._limits.digits)  # without spelling it, which would take long
        check_number(str(Decimal(cell) if isinstance(cell, int) else cell), self._limits)
        position, timeline = to_position(cell)
        if timeline and self._has_pattern:
            return self._from_text(str(simplest(position)))
        return self._from_number(position, cell) if timeline else Moment(position, None)

    def _from_text(self, cell: str) -> Reading:
        text = cell.strip()
        if not self._has_pattern:
            if text.isdigit() and text.isascii() and len(text) <= min(_SHORT_INTEGER, self._limits.digits):
                return self._from_number(int(text), cell)
            if (micros := parse_usual_instant(text.replace(" ", "T", 1), self._zone)) is not None:
                return Moment(micros, "calendar")
        if not text or text.lower() in MISSING or text.lower() == "nan":
            return None
        if infinite := _INFINITE.fullmatch(text):
            return Moment(MINUS_INFINITY if infinite[1] == "-" else INFINITY, None)
        if self._format is not None and self._has_pattern:
            return self._by_pattern(cell, self._format)
        if is_number(text):
            if self._mark is None:
                return Fault(None)
            if (spelt := standard(text, self._mark)) is None:
                raise TimeError(f"the decimal mark here is {quote(self._mark)}")
            return self._from_number(parse_number(spelt, self._limits.digits, self._limits.exponent), cell)
        if self._names_zone and (abbreviation := dates.zone_abbreviation(text)) and abbreviation != "GMT":
            with suppress(dates.AmbiguousDateError):  # an offset beside it decides
                return self._from_date(text, cell)
            return self._in_named_zone(text, abbreviation)
        return self._from_date(text, cell)

    def _from_date(self, text: str, cell: str) -> Moment:
        iso = dates.to_iso(text, self._day_first)
        written = parse_calendar(iso)
        if written.precision != "instant":
            return _period(written.moment, written.precision)
        if written.truncated:
            self._note_once("time-truncated", cell, _TRUNCATED)
        has_offset = iso[-1] == "Z" or iso[-6] in "+-"
        return self._instant(written.moment if has_offset else written.moment.replace(tzinfo=None), cell)

    def _in_named_zone(self, text: str, abbreviation: str) -> Moment:
        """A time such as 10:00 EST, if that is what the zone of the options was called then."""
        local = parse_calendar(dates.to_iso(text.replace(abbreviation, ""), self._day_first), self._zone).moment
        for moment in (local, local.replace(fold=1)):
            if moment.tzname() == abbreviation:
                return Moment(to_micros(moment), "calendar")
        raise TimeError(f"at that time the zone that was named has {local.tzname()}, not {abbreviation}")

    def _by_pattern(self, cell: str, pattern: str) -> Moment:
        text = cell.strip()
        if pattern == _COMPACT_FORMAT and text.isdigit() and len(text) in (4, 8):  # which may lack the day or month
            return self._from_date(f"{text[:4]}-{text[4:6] or '00'}-{text[6:] or '00'}", cell)
        moment = datetime.strptime(text, pattern)
        fields = set(re.findall("%(.)", pattern))
        if fields & set("HIMSfXc"):
            return self._instant(moment, cell)
        return _period(moment, "day" if fields & set("djxuw") else "month" if fields & set("mbB") else "year")

    def _from_number(self, number: Number, cell: Any) -> Moment:
        number = simplest(number)
        if self._format in _UNIX_UNITS:
            micros = multiply(number, _UNIX_UNITS[self._format])
            if micros != int(micros):
                self._note_once("time-truncated", cell, _TRUNCATED)
            return Moment(checked(int(micros)), "calendar")
        if self._format == "excel":
            if number < 61:
                raise TimeError("spreadsheets disagree about the serial dates before 1 March 1900")
            # A serial has about ten decimals, so anything finer than the millisecond is its rounding error.
            moment = to_datetime(_EXCEL_DAY_ZERO + round(multiply(number, DAY // 1000)) * 1000)
            is_day = isinstance(number, int)
            return _period(moment, "day") if is_day else self._instant(moment.replace(tzinfo=None), cell)
        return Moment(number, "numeric", number + 1 if isinstance(number, int) else None)

    def _instant(self, moment: datetime, cell: Any) -> Moment:
        if getattr(moment, "nanosecond", 0):
            self._note_once("time-truncated", cell, _TRUNCATED)
        if type(moment) is not datetime:  # pandas' own arithmetic covers fewer years
            moment = datetime.combine(moment.date(), moment.timetz())
        if moment.tzinfo is None and self._zone is not UTC:
            moment = moment.replace(tzinfo=self._zone)
            if moment.utcoffset() != moment.replace(fold=1).utcoffset():
                problem = "is skipped or repeated by a clock change, and takes the offset from before it"
                self._note_once("ambiguous-local-time", cell, problem)
        return Moment(to_micros(moment), "calendar")

    def _find_timeline(self, cells: Mapping[Any, int]) -> Timeline | None:
        """The timeline of most cells, so that the finding falls on the odd one."""
        votes: Counter[Timeline] = Counter()
        for cell, reading in self.read.items():
            if isinstance(reading, Moment) and reading.timeline:
                votes[reading.timeline] += cells[cell]
        timeline = votes.most_common(1)[0][0] if votes else None
        if len(votes) > 1 and self._read_years_as_dates():
            return "calendar"
        if len(votes) > 1:
            odd, usual = ("a date", "numbers") if timeline == "numeric" else ("a number", "dates")
            fault = Fault(
                f"it is {odd}, but the other times are {usual}", "use numbers throughout, or dates throughout"
            )
            for cell, reading in self.read.items():
                if isinstance(reading, Moment) and reading.timeline not in (timeline, None):
                    self.read[cell] = fault
        return timeline

    def _read_years_as_dates(self) -> bool:
        """Among dates, numbers are whole years if all of them can be."""
        numbers = {cell: each.position for cell, each in self._moments().items() if each.timeline == "numeric"}
        low, high = _LIKELY_YEARS
        if self._format or not all(isinstance(number, int) and low <= number <= high for number in numbers.values()):
            return False
        self._note_once("doubtful-time", next(iter(numbers)), "stands among dates, so it is read as that whole year")
        self.read |= {cell: _period(date(int(year), 1, 1), "year") for cell, year in numbers.items()}
        return True

    def _place_dates_among_times(self, found: dict[Any, Moment]) -> None:
        for cell, moment in found.items():
            if moment.step_end is not None:
                self._note_once("doubtful-time", cell, "has no time of day, unlike other times, so it is read as 00:00")
                try:
                    self.read[cell] = self._instant(to_datetime(int(moment.position)).replace(tzinfo=None), cell)
                except TimeError as error:
                    self.read[cell] = Fault(str(error))

    def _doubt_numbers(self, found: dict[Any, Moment]) -> None:
        """Numbers that look like dates are an error under a header that says "date", and worth a note under others."""
        numbers = [moment.position for moment in found.values()]
        first = next(iter(found))
        place = self._locate(first)
        says_date = "date" in simplified(place.column or "")
        low, high = (10_000, 99_999) if says_date else _LIKELY_SERIALS
        if all(low <= number <= high for number in numbers):
            meaning, time_format = "a spreadsheet's serial date", "excel"
        elif _are_compact(numbers, COMPACT_DATE):
            meaning, time_format = "a date without separators", _COMPACT_FORMAT
        elif _are_compact(numbers, _COMPACT_INSTANT):
            meaning, time_format = "a date and time without separators", f"{_COMPACT_FORMAT}%H%M%S"
        elif "month" in simplified(place.column or "") and _are_compact(numbers, _COMPACT_MONTH):
            meaning, time_format, says_date = "a month without separators", "%Y%m", False
        elif unit := next((name for name in _UNIX_UNITS if _are_likely_unix(numbers, name)), None):
            meaning, time_format, says_date = f"{'milli' * (unit != 'unix')}seconds since 1970", unit, False
        else:
            return
        self._findings.add(
            "bad-time" if says_date else "doubtful-time",
            f"{quote(first)} may be a plain number or {meaning}",
            place,
            hint=Hint(
                "set ", table_option(time_format=time_format), " for dates, or ", table_option(time_format="number")
            ),
            repair="the times are read as numbers",
        )

    def _note_once(self, code: str, cell: Any, problem: str) -> None:
        if problem not in self._reported:
            self._reported.add(problem)
            self._findings.add(code, f"{quote(cell)} {problem}", self._locate(cell))


def _are_likely_unix(numbers: list[Number], unit: str) -> bool:
    low, high = (seconds * SECOND // _UNIX_UNITS[unit] for seconds in UNIX_SECONDS)
    return all(low <= number <= high for number in numbers)


def _are_compact(numbers: list[Number], pattern: re.Pattern[str]) -> bool:
    """Whether all numbers are dates of that pattern, perhaps with some bare years among them."""
    dated = [number for number in numbers if pattern is not COMPACT_DATE or not 1000 <= number <= 2099]
    return bool(dated) and all(0 < number < 10**14 and pattern.fullmatch(str(number)) for number in dated)


def _period(first: date, precision: str) -> Moment:
    """The whole "day", "month" or "year" that begins then."""
    months = {"day": (), "month": (first.month,), "year": range(1, 13)}[precision]
    position = to_micros(first)
    return Moment(position, "calendar", position + (sum(monthrange(first.year, each)[1] for each in months) or 1) * DAY)
