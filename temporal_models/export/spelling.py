"""Times and values as XML Schema spells them."""

import json
from collections.abc import Callable, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from math import isfinite
from typing import Any, Final

from temporal_models.time.instants import DAY, SECOND, format_instant
from temporal_models.time.numbers import EXACT, MAX_DIGITS, Number, format_number
from temporal_models.time.values import Markup, to_json

_SPECIAL_FLOATS: Final = {"inf": "INF", "-inf": "-INF", "nan": "NaN"}
_SHORT: Final = 10**18
_MOST_REMEMBERED: Final = 4096
_TWO_DIGITS: Final = [f"{number:02}" for number in range(60)]


def spell_number(number: Number) -> str:
    """The shortest spelling. It has an exponent only where the digits would be past a reader's limit."""
    if type(number) is int:
        if -_SHORT < number < _SHORT:
            return str(number)
    elif number and "E" not in (text := str(number)):
        return text.rstrip("0").rstrip(".") if "." in text else text
    text = format_number(number)
    return text if len(text) <= MAX_DIGITS else f"{EXACT.normalize(number):E}"


def spell_instant(micros: Any) -> str:
    """An instant as a dateTime in UTC. Days and times of day repeat, so they are spelt apart and remembered."""
    return _DAYS[micros // DAY] + _TIMES_OF_DAY[micros % DAY]


def _day(number: int) -> str:
    return format_instant(number * DAY)


def _time_of_day(micros: int) -> str:
    minutes, second = divmod(micros // SECOND, 60)
    fraction = f".{micros % SECOND:06}".rstrip("0") if micros % SECOND else ""
    return f"T{_TWO_DIGITS[minutes // 60]}:{_TWO_DIGITS[minutes % 60]}:{_TWO_DIGITS[second]}{fraction}Z"


class _Remembered(dict[int, str]):
    """A cache of spellings that is quicker than `lru_cache`."""

    def __init__(self, spelling: Callable[[int], str]) -> None:
        self._spelling = spelling

    def __missing__(self, number: int) -> str:
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        text = self[number] = self._spelling(number)
        return text


_DAYS: Final = _Remembered(_day)
_TIMES_OF_DAY: Final = _Remembered(_time_of_day)


def spell_float(value: float) -> str:
    text = repr(value)
    return text if text[-1] <= "9" else _SPECIAL_FLOATS[text]


def spell_integer(value: int) -> str:
    return str(value) if -_SHORT < value < _SHORT else format_number(value)


def spell_json(value: Any) -> str:
    """A value as in our JSON format."""
    return json.dumps(to_json(value), ensure_ascii=False, allow_nan=False)


SPELLINGS: Final[dict[type, Callable[[Any], str]]] = {
    str: str,
    Markup: str,
    bool: {True: "true", False: "false"}.__getitem__,
    int: spell_integer,
    float: spell_float,
    Decimal: lambda value: f"{value:f}" if abs(value.adjusted()) < MAX_DIGITS // 2 else str(value),
    date: date.isoformat,
    time: time.isoformat,
    datetime: datetime.isoformat,
}


def spelling_of(values: Sequence[Any]) -> Callable[[Any], str]:
    """The quickest function that spells each of these values as `spell` does."""
    kinds = set(map(type, values))
    if kinds == {float} and isfinite(sum(values)):
        return repr
    return SPELLINGS.get(kinds.pop(), spell) if len(kinds) == 1 else spell


def spell(value: Any) -> str:
    """Any value as text. One that has no XML Schema type is JSON."""
    return SPELLINGS.get(type(value), spell_json)(value)
