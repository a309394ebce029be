"""One written time as the span that it stands for, by the graph's time format and zone."""

import re
from datetime import UTC, datetime, timedelta, tzinfo
from functools import partial
from typing import Final

from temporal_models.diagnostics.findings import Located
from temporal_models.diagnostics.hints import Hint, table_option
from temporal_models.diagnostics.limits import Limits
from temporal_models.diagnostics.text import quote
from temporal_models.formats.gexf.names import VERSIONS
from temporal_models.rules.passes import Pass
from temporal_models.time.cuts import AFTER, BEFORE, EVERYTHING, NO_END, NO_START, Cut, Span, calendar_end
from temporal_models.time.errors import TimeError
from temporal_models.time.instants import DAY, LAST, Written, parse_calendar, parse_usual_instant, parse_zone, to_micros
from temporal_models.time.numbers import INTEGER, SCIENTIFIC, Number, parse_number
from temporal_models.time.points import Timeline
from temporal_models.xml.known_times import LONGEST_NUMBER, KnownTimes, day_position, decimal_position, whole_position
from temporal_models.xml.simple_types import XML_SPACE
from temporal_models.xml.structure import lost_names

_INFINITE: Final = {"INF": NO_END, "+INF": NO_END, "-INF": NO_START}
_LOOSELY_INFINITE: Final = {
    sign + word: NO_START if sign == "-" else NO_END for sign in ("", "+", "-") for word in ("inf", "infinity")
}
_DAY_AND_MONTH: Final = re.compile(r"(?:0?[1-9]|1[0-2])([/.-])(?:0?[1-9]|1[0-2])\1[0-9]{4}")
_LOCAL_DATE: Final = re.compile(r"[0-9]{1,2}([/.-])[0-9]{1,2}\1[0-9]{4}")
_DAY_OR_MONTH_FIRST: Final = Hint(
    "write it as yyyy-mm-dd, or use ", table_option(day_first=True), " or ", table_option(day_first=False)
)
_HOUR: Final = 3_600_000_000


class TimeParser:
    """Reads each time as the span that it stands for: a point, or a whole step of discrete time."""

    def __init__(self, reading: Pass, settings: dict[str, str], version: str, graph: Located) -> None:
        self.known = KnownTimes()
        """The quick test: the texts that raise no finding."""
        self.timeline: Timeline | None = None
        self._reading = reading
        self._findings = reading.findings
        self._limits = reading.findings.options.limits
        self._has_steps = reading.findings.options.discrete == "interval"
        self._default = VERSIONS[version].default_time_format
        self._format: str | None = None
        self._is_format_lost = not lost_names(settings).isdisjoint(("timeformat", "timetype"))
        self._zone: tzinfo = UTC
        self._months_and_years: set[Span] = set()
        if "timezone" in settings:
            try:
                self._zone = parse_zone(settings["timezone"].strip())
            except TimeError as error:
                message = f"the graph has timezone={quote(settings['timezone'])}, but {error}"
                self._findings.add("bad-value", message, graph, repair="UTC is used")
        declared = settings.get("timeformat", settings.get("timetype"))
        self._spelling = reading.date_spelling
        if self._spelling is not None and declared not in ("date", "dateTime"):
            declared = self._spelling.time_format or declared
        self._fractions_expected = declared == "long" and reading.known is not None and reading.known.has_fractions
        if declared is not None:
            self._use_format("double" if declared == "float" or self._fractions_expected else declared)

    def span(self, text: str, name: str, where: Located) -> Span | None:
        """The first and last cut of a time, or `None` after a finding. `name` is the XML attribute's."""
        if self._format == "date" and self._spelling is None:
            instant = parse_usual_instant(text, self._zone)
            if instant is not None:  # some writers put one on every element
                self._note_loose(text, name, "it is no date", where)
                return (instant, BEFORE), (instant, AFTER)
        try:
            return self.known.spans.get(text) or self.known.read(text)
        except KeyError:
            pass
        written = text.strip(XML_SPACE)
        try:
            if self._spelling is not None:
                written = self._spelling.as_iso(written, self._zone)
            found, is_clean = self._read(written, name, where)
        except TimeError as error:
            self.refuse(text, name, str(error), where)
            return None
        if is_clean and found[0] not in EVERYTHING:
            self.known.add(text, found)
        return found

    def refuse(self, text: str, name: str, reason: str, where: Located) -> None:
        self._findings.add(
            "bad-time",
            lambda: f"{where.place().element} has {name}={quote(text)}, but {reason}",
            where,
            hint=_DAY_OR_MONTH_FIRST if _LOCAL_DATE.match(text) else None,
            repair="that time is dropped",
        )

    def is_endpoint(self, start: Cut, end: Cut) -> bool:
        """Whether a later interval starts with the very instant or step that an earlier one ends with."""
        if start[0] == end[0]:
            return True
        if not self._has_steps or start == NO_START or end == NO_END:
            return False
        if self._format == "date":  # a clock change makes a day longer than 24 hours, but never as long as two
            return (end[1] == BEFORE and end[0] - start[0] <= 26 * _HOUR) or (start, end) in self._months_and_years
        return self._format in ("integer", "long") and end[0] - start[0] == 1

    def _use_format(self, format: str) -> None:
        self._format = format
        self.timeline = "calendar" if format in ("date", "dateTime") else "numeric"
        if self._spelling is not None:  # the quick test knows the usual spellings only
            return
        known = self.known
        if format == "dateTime":
            known.position = partial(parse_usual_instant, zone=self._zone)
        elif format == "date" and self._zone is UTC:
            known.position, known.step = day_position, DAY if self._has_steps else 0
        elif format != "date" and not self._fractions_expected and self._limits.digits >= LONGEST_NUMBER:
            known.position = decimal_position if format == "double" else whole_position
            known.step = 1 if format != "double" and self._has_steps else 0
            if format == "double":
                known.fallback = partial(_any_double, self._limits)

    def _read(self, text: str, name: str, where: Located) -> tuple[Span, bool]:
        if text in _INFINITE:
            return (_INFINITE[text], _INFINITE[text]), True
        if text.lower() in _LOOSELY_INFINITE or text in ("None", ""):
            self._note_loose(text, name, "it stands for no bound", where)
            infinity = _LOOSELY_INFINITE.get(text.lower())
            return EVERYTHING if infinity is None else (infinity, infinity), False
        if text.lower() == "nan":
            raise TimeError("NaN is never a time")
        is_number = SCIENTIFIC.fullmatch(text) is not None
        if self._format is None:
            self._infer_format("double" if is_number else _calendar_format(parse_calendar(text)), text, where)
        if self.timeline == "calendar":
            if is_number and not (len(text) == 4 and self._format == "date"):
                raise TimeError(f"the graph's time format is {self._format}")
            return self._calendar(text, name, where)
        if not is_number:
            also = "; as a date, its day and month are ambiguous" if _DAY_AND_MONTH.fullmatch(text) else ""
            raise TimeError(f"it is not a number, and the graph's time format is {self._format}{also}")
        return self._numeric(text, name, where)

    def _infer_format(self, format: str, text: str, where: Located) -> None:
        if format != self._default and not self._is_format_lost:
            message = f"the graph states no time format, and {quote(text)} is no {self._default}"
            self._findings.add("dialect-omitted-setting", message, where, repair=f"it is taken to be {format}")
        self._use_format(format)

    def _numeric(self, text: str, name: str, where: Located) -> tuple[Span, bool]:
        number = parse_number(text, self._limits.digits, self._limits.exponent)
        is_clean = (self._format == "double" and not self._fractions_expected) or bool(INTEGER.fullmatch(text))
        if not is_clean:
            if self._format == "long" and number != int(number):
                # networkx names the format after the last time it saw, so this time line is really continuous.
                self._reading.learnt.has_fractions = True
                self._reading.too_late(f"the time {text} shows that time is not in whole numbers", where)
            elif self._format == "integer" and number != int(number):
                raise TimeError("the graph's time format is integer")
            consequence = "; all times are read as double" if self._fractions_expected else ""
            self._note_loose(text, name, f"it is not written as a whole number{consequence}", where)
        if self._format == "double" or not self._has_steps:
            return ((number, BEFORE), (number, AFTER)), is_clean
        return ((int(number), BEFORE), (int(number) + 1, BEFORE)), is_clean

    def _calendar(self, text: str, name: str, where: Located) -> tuple[Span, bool]:
        written = parse_calendar(text, self._zone)
        moment, precision, loose, truncated = written
        if self._format == "dateTime" and precision in ("year", "month"):
            raise TimeError("the graph's time format is dateTime")
        first = to_micros(moment)
        if self._format != _calendar_format(written) or precision in ("year", "month"):
            loose = loose or f"it is no {self._format}"
        if loose and self._spelling is None:  # else the caller has said how times are written
            self._note_loose(text, name, loose if loose.startswith("it ") else f"it has {loose}", where)
        if truncated:
            self._findings.add("time-truncated", f"{name}={quote(text)} is cut to the microsecond", where)
        is_ambiguous = (
            moment.tzinfo is not UTC and precision == "instant" and moment.utcoffset() != _later(moment).utcoffset()
        )
        if is_ambiguous:
            message = f"a clock change in {self._zone} skips or repeats {name}={quote(text)}"
            self._findings.add("ambiguous-local-time", message, where)
        is_step = self._has_steps and self._format == "date" and precision != "instant"
        last = _end_of_period(written) if is_step else (first, AFTER)
        if is_step and precision != "day":
            self._months_and_years.add(((first, BEFORE), last))
        return ((first, BEFORE), last), not (loose or truncated or is_ambiguous)

    def _note_loose(self, text: str, name: str, why: str, where: Located) -> None:
        self._findings.add("dialect-time", lambda: f"{where.place().element} has {name}={quote(text)}: {why}", where)


def _any_double(limits: Limits, text: str) -> Number | None:
    """Java, and so Gephi, writes every number from ten million up with an exponent."""
    try:
        return parse_number(text, limits.digits, limits.exponent)
    except TimeError:
        return None


def _later(moment: datetime) -> datetime:
    return moment.replace(fold=1)


def _calendar_format(written: Written) -> str:
    return "dateTime" if written.precision == "instant" else "date"


def _end_of_period(written: Written) -> Cut:
    """The end of a day, a month or a year on the local calendar."""
    moment = written.moment
    try:
        if written.precision == "day":
            return calendar_end(to_micros(moment + timedelta(days=1)))
        years, month = divmod(moment.month - 1 + (12 if written.precision == "year" else 1), 12)
        return calendar_end(to_micros(moment.replace(year=moment.year + years, month=month + 1)))
    except (OverflowError, ValueError):
        return calendar_end(LAST + 1)
