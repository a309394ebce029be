"""Reading lifetimes and values from parsed JSON."""

import re
from decimal import Decimal
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.limits import Limits
from temporal_models.diagnostics.text import quote
from temporal_models.formats.json.scanning import kind_of
from temporal_models.model.errors import code_of
from temporal_models.model.value_types import MAX_NESTING
from temporal_models.time.errors import ReversedIntervalError, TimeError
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.lifetime import NEVER, Lifetime, damaged
from temporal_models.time.literals import is_literal
from temporal_models.time.numbers import INTEGER, SCIENTIFIC
from temporal_models.time.values import from_json

_CLOCK: Final = r"[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,6})?)?(Z|[+-][0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,6})?)?)?"
_DAY: Final = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
SPELLINGS: Final = {
    "integer": INTEGER,
    "float": re.compile("nan|inf|-inf"),
    "decimal": SCIENTIFIC,
    "date": re.compile(_DAY),
    "time": re.compile(_CLOCK),
    "datetime": re.compile(f"{_DAY}[T ]{_CLOCK}"),
    "markup": re.compile(r"[\s\S]*"),
}
"""The text of each tagged type. Python's own parsers take more, and some of it with loss."""

_RANGE: Final = re.compile(r"[\[(][^\])]*[\])]")
_EXPONENT: Final = re.compile("[0-9.][eE]")
_MOST_REMEMBERED: Final = 1 << 16
_TIME_HINT: Final = 'a lifetime is text such as "{[1,3),[5,5],(7,)}" or "{[2020-01-01,2020-01-31T12:00:00Z)}"'


def read_value(data: Any, limits: Limits, levels: int = MAX_NESTING) -> Any:
    """The value that some JSON stands for, or a `ValueError` that says why there is none."""
    if type(data) not in (list, dict):
        return from_json(data)
    tag: Any = "list"
    content = data
    if type(data) is dict:
        tag, content = data.get("type"), data.get("value")
        if data.keys() != {"type", "value"} or type(tag) is not str or tag not in (*SPELLINGS, "set", "map"):
            raise ValueError(f'an object has a "value" and a "type" of {", ".join(SPELLINGS)}, set or map')
    if tag in SPELLINGS:
        if type(content) is not str or not SPELLINGS[tag].fullmatch(content):
            raise ValueError(f"{quote(content)} is not the text of a value of type {tag}")
        if tag in ("integer", "decimal"):
            _check_size(content, limits)
        return from_json(data)
    if not levels:
        raise ValueError(f"it is nested more than {MAX_NESTING} deep")
    if type(content) is not list or (tag == "map" and any(type(p) is not list or len(p) != 2 for p in content)):
        raise ValueError("a set is an array of values, and a map an array of [key, value] pairs")
    made: Any
    if tag == "map":
        made = FrozenMap([[read_value(each, limits, levels - 1) for each in pair] for pair in content])
    else:
        made = (tuple if tag == "list" else frozenset)(read_value(each, limits, levels - 1) for each in content)
    if len(made) < len(content):
        raise ValueError(f"the {tag} has the same {'key' if tag == 'map' else 'item'} twice")
    return made


def _check_size(text: str, limits: Limits) -> None:
    """Zeros do not count as digits, since a time that was read as 1e1000 is written in full."""
    mantissa, _, power = text.lower().partition("e")
    if len(mantissa.replace(".", "").strip("+-0")) > limits.digits:
        raise TimeError(f'it has more digits than the limit "digits" of {limits.digits:,}')
    if len(power) > 9 or abs(Decimal(text).adjusted()) > limits.digits + limits.exponent:
        raise TimeError(f'its exponent is past the limit "exponent" of {limits.exponent:,}')


class Lifetimes:
    """Reads the text of lifetimes. Elements that repeat a text share its lifetime."""

    def __init__(self, findings: Findings) -> None:
        self.known: dict[str, Lifetime] = {}
        self._findings = findings
        self._limits = findings.options.limits

    def read(self, data: Any, where: Located) -> Lifetime | None:
        """The lifetime, or what can be saved of it, which may be nothing."""
        if type(data) is not str:
            self._report("bad-time", f"it is {kind_of(data)}, not a string", where, "it is treated as absent")
            return None
        if data in self.known:
            return self.known[data]
        if len(data) > self._limits.pieces and data.count(",") // 2 >= self._limits.pieces:
            self._findings.exceed("pieces", "the number of intervals in a lifetime", where)
        try:
            lifetime = self._parse(data)
        except TimeError as error:
            saved = self._salvage(data)
            repair = "it is treated as absent" if saved is None else f"it is read as {quote(saved)}"
            self._report(code_of(error), str(error), where, repair)
            return saved
        if len(self.known) >= _MOST_REMEMBERED:
            self.known.clear()
        self.known[data] = lifetime
        return lifetime

    def _parse(self, text: str) -> Lifetime:
        lifetime = Lifetime.parse(text)
        if lifetime.timeline == "numeric" and (len(text) > self._limits.digits or _EXPONENT.search(text)):
            for number in SCIENTIFIC.finditer(text):
                _check_size(number[0], self._limits)
        return lifetime

    def _salvage(self, text: str) -> Lifetime | None:
        """The good intervals, or else the good bound of the only one."""
        ranges = _RANGE.findall(text) if is_literal(text) else []
        good = self._good(ranges)
        if not good and len(ranges) == 1:
            start, end = ranges[0].split(",")
            good = self._good([f"{start},)", f"(,{end}"])[:1]
        timeline = next((each.timeline for each in good if each.timeline), None)
        if not good:
            return None
        united = Lifetime.union_of([each for each in good if each.timeline in (None, timeline)])
        return damaged(united)

    def _good(self, ranges: list[str]) -> list[Lifetime]:
        good = []
        for text in ranges:
            try:
                good.append(self._parse(text))
            except ReversedIntervalError:
                good.append(NEVER)
            except TimeError:
                continue
        return good

    def _report(self, code: str, problem: str, where: Located, repair: str) -> None:
        hint = _TIME_HINT if code == "bad-time" else None
        self._findings.add(code, lambda: f"{where.place().element}: {problem}", where, hint=hint, repair=repair)
