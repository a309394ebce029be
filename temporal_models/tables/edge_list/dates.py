"""The usual spellings of dates and times of day, turned into ISO text."""

import re
from collections.abc import Sequence
from datetime import date, time
from typing import Final

from temporal_models.diagnostics.hints import Hint, table_option
from temporal_models.time.errors import TimeError

_MONTH_NAMES: Final = "january february march april may june july august september october november december"
_MONTHS: Final = {
    spelling: str(number) for number, name in enumerate(_MONTH_NAMES.split(), 1) for spelling in (name, name[:3])
} | {"sept": "9"}
_LONGEST: Final = 80
_ISO: Final = re.compile(
    r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[T ][0-9]{2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?)?(?:Z|[+-][0-9]{2}:[0-9]{2})?"
)
_COMPACT: Final = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})t([0-9]{2})([0-9]{2})([0-9]{2})?")
_CLOCK: Final = re.compile(
    r"(?:(?<=[0-9])t|\bat |(?<![0-9:]))(?P<hour>[0-9]{1,2})"
    r"(?::(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2})(?:[.,](?P<fraction>[0-9]+))?)?|(?= ?[ap]\.?m\b))"
    r"(?: ?(?P<half>[ap])\.?m\b\.?)?"
    r"(?P<zone> ?(?:z|utc|gmt))?(?: ?(?P<sign>[+-])(?P<hours>[0-9]{1,2}):?(?P<minutes>[0-9]{2})?)?"
    r"(?(sign)(?: utc| \([a-z ]+\))?|(?: utc)?)(?![0-9])"
)
_SPACED_HALF: Final = re.compile(r"\b([ap])\. m\b")
_LOCAL_CLOCK: Final = re.compile(r"(?<=[0-9][-./][0-9]{4} )([0-9]{1,2})[.h]([0-9]{2})(?:\.([0-9]{2}))?$")
"""As in 25.3.2024 10.30 and 25/03/2024 10h30."""
_FILLER: Final = re.compile(
    r"\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b|(?<=[0-9])(?:st|nd|rd|th)\b|\bof\b"
    r"|\u0433\."  # "year", after a Bulgarian or Russian date
)
_ZONE_NAME: Final = re.compile(r"(?:[0-9]:[0-9]{2}|[AP]M) (?!OCT|SEPT)([A-Z]{2,4}T)\b")
_USUAL_ZONES: Final = {
    name: zone
    for zone, names in {
        "America/New_York": "EST EDT",
        "America/Chicago": "CST CDT",
        "America/Denver": "MST MDT",
        "America/Los_Angeles": "PST PDT",
        "Europe/London": "BST",
        "Europe/Paris": "CET CEST",
    }.items()
    for name in names.split()
}
_SHORT_DATE: Final = re.compile(
    r"(?P<first>[0-9]{1,2})(?P<mark>[-./ ])(?P<second>[0-9]{1,2}|[A-Za-z]{3})(?P=mark)(?P<third>[0-9]{2})"
    r"(?P<clock> [0-9]{1,2}:[0-9]{2}(?P<seconds>:[0-9]{2})?(?P<half> [AaPp][Mm])?)?"
)
_PARTS: Final = re.compile(r"[0-9]+|[^-0-9\s/.,\u5e74\u6708\u65e5]+")
_PARTIAL: Final = re.compile(
    r"([0-9]{4})([-/.])(?:(0[1-9]|1[0-2])\2UNKNOWN|UNKNOWN(?:\2UNKNOWN)?)"
    r"|UNKNOWN([-/.])(?:(0?[1-9]|1[0-2])|UNKNOWN)\4([0-9]{4})".replace("UNKNOWN", r"(?:00?|\?\??|[xX]{2}|[uU]{2})")
)
"""As archives write a date whose day, or day and month, are not known: 1584-03-00, 1584-??-?? or 00.03.1584."""
_DECIMAL: Final = re.compile(r"-?[0-9]+[.,][0-9]+")
_EARLY_YEAR: Final = re.compile(r"[1-9][0-9]{2}-[0-9]{2}-[0-9]{2}")
_VALID: Final = re.compile(r"[0-9]{4}-(?:0[1-9]|1[0-2])(?:-(?:0[1-9]|[12][0-9]|3[01])|$)")
AMBIGUOUS_ORDER: Final = "day and month are ambiguous"


class AmbiguousDateError(TimeError):
    """A date has several readings. Without a `hint`, a pattern from `short_year_patterns` would decide."""

    def __init__(self, reason: str, hint: Hint | None) -> None:
        super().__init__(reason)
        self.hint = hint


def is_time_of_day(cell: object) -> bool:
    """Whether a cell is a time of day with no date."""
    return isinstance(cell, time) or (isinstance(cell, str) and _CLOCK.fullmatch(cell.lower()) is not None)


def is_date(cell: object) -> bool:
    """Whether a cell looks like a date or a month, though perhaps an ambiguous one."""
    if not isinstance(cell, str):
        return isinstance(cell, date)
    try:
        return _VALID.match(to_iso(cell, None)) is not None and not _DECIMAL.fullmatch(cell)
    except AmbiguousDateError as error:
        return error.hint is not None or _SHORT_DATE.fullmatch(cell) is not None
    except TimeError:
        return False


def zone_abbreviation(text: str) -> str | None:
    """Such as "EST", where it follows a time of day."""
    found = _ZONE_NAME.search(text)
    return found and found[1]


def shows_day_first(text: str) -> bool | None:
    """True for a date such as 25/03/2024, False for 03/25/2024, and `None` for any text that does not show it."""
    if _ISO.fullmatch(text) or len(text) > _LONGEST or _DECIMAL.fullmatch(text) or _PARTIAL.fullmatch(text):
        return None
    parts = _split(text)[0]
    if len(parts) != 3 or not all(map(_is_digits, parts)) or len(parts[2]) != 4:
        return None
    first, second = int(parts[0]), int(parts[1])
    return first > 12 if min(first, second) <= 12 < max(first, second) <= 31 else None


def to_iso(text: str, day_first: bool | None) -> str:
    """The ISO spelling of a year, a month, a date, or a date and time. Whether that day exists is not checked."""
    if partial := _PARTIAL.fullmatch(text):
        month = partial[3] or partial[5]
        return (partial[1] or partial[6]) + (f"-{month.zfill(2)}" if month else "")
    if _EARLY_YEAR.fullmatch(text):
        return f"0{text}"
    if _ISO.fullmatch(text):
        return text
    parts, clock = _split(text) if len(text) <= _LONGEST else ([], None)
    if clock and not parts:
        old = "; in a workbook, store dates before 1900 as text" if text == "00:00:00" else ""
        raise TimeError(f'it is a time of day with no date; add the date, or a column "date"{old}')
    if clock and (zone := zone_abbreviation(text)) and zone.lower() in parts:
        hint = Hint("name the zone that is meant, as with ", table_option(timezone=_USUAL_ZONES.get(zone)))
        raise AmbiguousDateError(f"an abbreviation such as {zone} can stand for several zones", hint)
    year, *rest = _in_order(parts, day_first)
    day = "-".join([year, *(part.zfill(2) for part in rest)])
    return day if clock is None else f"{day}T{_iso_time_of_day(clock)}"


def _split(text: str) -> tuple[list[str], re.Match[str] | None]:
    text = " ".join(text.lower().split())
    text = _SPACED_HALF.sub(r"\1m", text)
    text = _LOCAL_CLOCK.sub(lambda found: ":".join(filter(None, found.groups())), text)
    if compact := _COMPACT.match(text):
        text = "{}-{}-{} {}:{}:{}".format(*compact.groups("00")) + text[compact.end() :]
    if clock := _CLOCK.search(text):
        text = f"{text[: clock.start()]} {text[clock.end() :]}"
    return _PARTS.findall(_FILLER.sub(" ", text)), clock


def _is_digits(part: str) -> bool:
    return part.isascii() and part.isdigit()


def _in_order(parts: list[str], day_first: bool | None) -> list[str]:
    """The year, the month and any day."""
    numbers = list(filter(_is_digits, parts))
    months = [_MONTHS[part] for part in parts if part in _MONTHS]
    if len(parts) not in (2, 3) or len(months) > 1 or len(numbers) + len(months) < len(parts):
        raise TimeError("it is neither a number nor a date in a usual spelling")
    years = [part for part in numbers if len(part) == 4]
    short = [part for part in numbers if len(part) <= 2]
    if len(short) == len(numbers):
        if len(parts) == 2:
            raise TimeError("it is not a number, and as a date it has no four-digit year")
        raise AmbiguousDateError("its year has two digits, so the century and the order are ambiguous", None)
    if len(years) != 1 or len(short) + 1 < len(numbers) or (len(parts) == 3 and parts[1] == years[0]):
        raise TimeError("it is neither a number nor a date in a usual spelling")
    if months or parts[0] == years[0] or len(set(map(int, short))) == 1:
        return [*years, *months, *short]
    if day_first is None:
        if min(map(int, short)) > 12:
            raise TimeError("neither of its first two numbers is a month")
        days, months_first = table_option(day_first=True), table_option(day_first=False)
        hint = Hint("set ", days, " for day/month/year, or ", months_first, " for month/day/year")
        raise AmbiguousDateError(AMBIGUOUS_ORDER, hint)
    return [*years, *(reversed(short) if day_first else short)]


def short_year_patterns(texts: Sequence[str], day_first: bool | None) -> list[str]:
    """The `strptime` patterns that fit all these dates with two-digit years, the likeliest first."""
    found = [match for text in texts if (match := _SHORT_DATE.fullmatch(text))]
    if not found:
        return []
    like = found[0]
    first, third = (max(int(each[part]) for each in found) for part in ("first", "third"))
    if not like["second"].isdigit():
        orders = ["%d %b %y" if first <= 31 else "%y %b %d"]
    else:
        second = max(int(each["second"]) for each in found if each["second"].isdigit())
        fits = {
            "%d %m %y": first <= 31 and second <= 12 and day_first is not False,
            "%m %d %y": first <= 12 and second <= 31 and day_first is not True,
            "%y %m %d": second <= 12 and third <= 31 and (first > 31 or like["mark"] == "-"),
        }
        orders = [order for order, does_fit in fits.items() if does_fit]
    clock = f" {'%I' if like['half'] else '%H'}:%M" if like["clock"] else ""
    clock += (":%S" if like["seconds"] else "") + (" %p" if like["half"] else "")
    return [order.replace(" ", like["mark"]) + clock for order in orders]


def _iso_time_of_day(clock: re.Match[str]) -> str:
    hour = int(clock["hour"])
    if clock["half"]:
        if hour > 12:
            raise TimeError("an hour with AM or PM is at most 12")
        hour = hour % 12 + 12 * (clock["half"] == "p")
    zone = "Z" if clock["zone"] else ""
    if clock["sign"]:
        zone = f"{clock['sign']}{clock['hours'].zfill(2)}:{clock['minutes'] or '00'}"
    return f"{hour:02}:{clock['minute'] or '00'}:{clock['second'] or '00'}.{clock['fraction'] or '0'}{zone}"
