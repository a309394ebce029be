"""Calendar time, held as whole microseconds since 1970 in UTC."""

import re
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from typing import Literal, NamedTuple

from temporal_models.time.errors import TimeError

SECOND = 1_000_000
DAY = 86_400 * SECOND
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_NAIVE_EPOCH = EPOCH.replace(tzinfo=None)
MICROSECOND = timedelta(microseconds=1)
FIRST = (datetime.min.replace(tzinfo=UTC) - EPOCH) // MICROSECOND
LAST = (datetime.max.replace(tzinfo=UTC) - EPOCH) // MICROSECOND

Precision = Literal["year", "month", "day", "instant"]

_CALENDAR = re.compile(
    r"([0-9]{4})(?:-([0-9]{2})(?:-([0-9]{2})(?:([T ])([0-9]{2}):([0-9]{2})(?::([0-9]{2})(?:\.([0-9]+))?)?)?)?)?"
    r"(Z|[+-][0-9]{2}(?::?[0-9]{2})?)?"
)
_OFFSET = re.compile(r"([+-])([0-9]{2})(?::?([0-9]{2}))?")
_SLASHED = re.compile(r"([0-9]{1,2})[/.-]([0-9]{1,2})[/.-][0-9]{2,4}(?![0-9])")
_FAR_YEAR = re.compile(r"(?:-[0-9]{4,}|[0-9]{5,})-[0-9]{2}")
_OUT_OF_RANGE = "calendar time runs from year 1 to year 9999"


class Written(NamedTuple):
    """A calendar time as someone wrote it."""

    moment: datetime
    """Its first instant, in the zone that applies to it."""
    precision: Precision
    loose: str | None
    """How the spelling departs from XML Schema's, if it does."""
    truncated: bool
    """Whether digits below the microsecond were dropped."""


def parse_calendar(text: str, zone: tzinfo = UTC) -> Written:
    """Read an ISO year, month, date or date and time. `zone` serves a text that has no offset."""
    match = _CALENDAR.fullmatch(text)
    if match is None:
        raise TimeError(_why_unreadable(text))
    year, month, day, separator, hour, minute, second, fraction, offset = match.groups("")
    loose = None
    if offset:
        if offset != "Z" and ":" not in offset:
            if not separator:  # 2020-01-0203 is a typing slip, not a date with an offset
                raise TimeError(_why_unreadable(text))
            loose = "an offset without a colon"
        zone = parse_offset(offset)
    precision: Precision = "instant" if separator else "day" if day else "month" if month else "year"
    if separator == " ":
        loose = "a space for T"
    elif separator and not second:
        loose = "no seconds"
    clock = int(hour or 0), int(minute or 0), int(second or 0), int(fraction[:6].ljust(6, "0"))
    next_day = clock == (24, 0, 0, 0)
    try:
        moment = datetime(int(year), int(month or 1), int(day or 1), *((0, 0, 0, 0) if next_day else clock), zone)
        if next_day:
            moment += timedelta(days=1)
    except (ValueError, OverflowError) as error:
        raise TimeError(str(error)) from None
    return Written(moment, precision, loose, bool(fraction[6:].strip("0")))


def parse_offset(text: str) -> tzinfo:
    """Read `Z`, `+02:00`, `+0200` or `+02`."""
    if text == "Z":
        return UTC
    match = _OFFSET.fullmatch(text)
    if match is None or int(match[3] or 0) > 59 or (minutes := int(match[2]) * 60 + int(match[3] or 0)) > 14 * 60:
        raise TimeError("an offset lies between -14:00 and +14:00")
    return timezone(timedelta(minutes=-minutes if match[1] == "-" else minutes))


def parse_zone(name: str) -> tzinfo:
    """Read an offset, or the name of a zone such as `Asia/Tokyo`."""
    if name in ("UTC", "GMT", "Z"):
        return UTC
    if _OFFSET.fullmatch(offset := name.removeprefix("UTC").removeprefix("GMT")):
        return parse_offset(offset)
    from zoneinfo import ZoneInfo

    # "localtime" would be the machine's zone, and any other name must not be taken for a path.
    if name != "localtime" and re.fullmatch(r"[A-Za-z][A-Za-z0-9_+-]{0,30}(?:/[A-Za-z0-9_+-]{1,30}){0,2}", name):
        try:
            return ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            pass
    raise TimeError("it is neither an offset such as +02:00 nor a zone such as Asia/Tokyo")


def to_micros(moment: date) -> int:
    """The instant of a datetime, or the first of a date. Without a zone it is in UTC."""
    if not isinstance(moment, datetime):
        return (moment.toordinal() - EPOCH.toordinal()) * DAY
    return checked(((moment if moment.tzinfo else moment.replace(tzinfo=UTC)) - EPOCH) // MICROSECOND)


def checked(micros: int) -> int:
    """The same instant, or a `TimeError` if it is outside the years 1 to 9999."""
    if not FIRST <= micros <= LAST:
        raise TimeError(_OUT_OF_RANGE)
    return micros


def to_datetime(micros: int) -> datetime:
    return EPOCH + timedelta(microseconds=checked(micros))


def format_instant(micros: int, *, dates: bool = True) -> str:
    """ISO text in UTC. With `dates`, a midnight is only its date."""
    text = to_datetime(micros).isoformat().removesuffix("+00:00")
    if dates and not micros % DAY:
        return text[:10]
    return f"{text.rstrip('0') if micros % SECOND else text}Z"


def _why_unreadable(text: str) -> str:
    if match := _SLASHED.match(text):
        if max(int(match[1]), int(match[2])) <= 12:
            return "day and month are ambiguous; write it as yyyy-mm-dd"
        return "a date is written yyyy-mm-dd, because day and month are ambiguous otherwise"
    return _OUT_OF_RANGE if _FAR_YEAR.match(text) else "it is not an ISO date or date and time"


_is_usual_instant = re.compile(
    r"[12][0-9]{3}-[0-9]{2}-[0-9]{2}T(?:[01][0-9]|2[0-3]):[0-9]{2}:[0-9]{2}(?:\.[0-9]{1,6})?"
    r"(?:Z|[+-](?:0[0-9]|1[0-3]):[0-5][0-9])?"
).fullmatch


def parse_usual_instant(text: str, zone: tzinfo = UTC) -> int | None:
    """A short cut to `parse_calendar` for a faultless dateTime in UTC or with an offset. Anything else gives `None`."""
    # The commonest spelling is told by its separators, and `fromisoformat` checks the digits between them.
    if (text[4::3] != "--T::Z" or len(text) != 20) and _is_usual_instant(text) is None:
        return None
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    if moment.tzinfo is None and zone is not UTC:
        return None
    since = moment - (EPOCH if moment.tzinfo else _NAIVE_EPOCH)
    return since.days * DAY + since.seconds * SECOND + since.microseconds
