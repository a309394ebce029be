"""JSON text, parsed one element at a time and within the limits, so that each finding has its line."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, Final, NoReturn

from temporal_models.diagnostics.findings import FatalFindingError, Findings, Place
from temporal_models.diagnostics.text import quote
from temporal_models.rules.limits import ValueLimits
from temporal_models.time.numbers import parse_number

_SPACE: Final = re.compile(r"[ \t\r\n]*")
_AFTER_ITEM: Final = re.compile(r"[ \t\r\n]*(,?)[ \t\r\n]*")
_OLD_MAC_LINE_END: Final = re.compile(r"\r(?!\n)")
_LAST_TOKEN: Final = re.compile(r"[\w.+\\-]{0,6}\s*\Z")
_LONGEST_SEARCHED: Final = 1 << 16  # of an element that a finding's line is looked for in
_SLIPS: Final = (
    (("/", "#"), "JSON has no comments"),
    (("'", "\u2018", "\u201c", "\u201d"), 'JSON puts text in straight double quotes, as in "a"'),
    (("True", "False", "None"), "JSON spells these true, false and null"),
    (("]", "}"), "JSON allows no comma before a closing bracket"),
)
_KINDS: Final[dict[type, str]] = {dict: "an object", list: "an array", str: "a string"}
_SYNTAX_ONLY: Final = json.JSONDecoder(parse_int=len)


def decode(data: bytes, findings: Findings) -> str:
    """The text of a JSON file: UTF-8, or the UTF-16 or UTF-32 of Windows tools, told by the first bytes."""
    encoding = json.detect_encoding(data)
    try:
        text = data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(encoding, "replace").count("\n") + 1
        problem = f"the byte 0x{error.object[error.start]:02X} is not {error.encoding.upper()}"
        findings.fail("not-json", problem, Place(line), hint="save the file as UTF-8")
    return _OLD_MAC_LINE_END.sub("\n", text) if "\r" in text else text


def kind_of(data: object) -> str:
    """What JSON calls a value, for a message."""
    if data is None or isinstance(data, bool):
        return json.dumps(data)
    return _KINDS.get(type(data), "a number")


class Scanner:
    """A position in a text. After each step of `members` or `items`, the caller takes one value."""

    def __init__(self, text: str, findings: Findings) -> None:
        self.text = text
        self.position = self.start = self._past_space(0)
        """`start` is that of the value that was taken last."""
        self._findings = findings
        self._limits = limits = findings.options.limits
        self._value_limits = ValueLimits(findings)
        self._always_within_limits = min(2 * (limits.depth - 2), limits.value_length)
        self._decoder = json.JSONDecoder(
            object_pairs_hook=self._object, parse_int=self._int, parse_float=self._float, parse_constant=self._constant
        )
        self._last_counted = 0, 1

    def is_at(self, bracket: str) -> bool:
        return self.text.startswith(bracket, self.position)

    def members(self) -> Iterator[str]:
        """The keys of the object that starts here."""
        for _ in self._steps("}"):
            if not self.is_at('"'):
                self._malformed("expecting a key in double quotes", self.position)
            key: str = self._parse(_SYNTAX_ONLY)
            self.position = self._past_space(self.position)
            if not self.is_at(":"):
                self._malformed("expecting ':' delimiter", self.position)
            self.position = self._past_space(self.position + 1)
            yield key

    def items(self) -> Iterator[None]:
        """One step for each item of the array that starts here."""
        return self._steps("]")

    def take(self, depth: int) -> Any:
        """The value that starts here, inside `depth` objects and arrays."""
        data = self._parse(self._decoder)
        if self.position - self.start > self._always_within_limits and self._may_pass_limits(depth):
            self._value_limits.check(data, _Line(self, self.start), depth)
        return data

    def _may_pass_limits(self, depth: int) -> bool:
        brackets = sum(self.text.count(bracket, self.start, self.position) for bracket in "[{")
        return depth + brackets > self._limits.depth or self.position - self.start > self._limits.value_length

    def skip(self) -> None:
        """Pass over a value, checking only its syntax."""
        for _ in self.items() if self.is_at("[") else (None,):
            self._parse(_SYNTAX_ONLY)

    def finish(self) -> None:
        """Refuse anything after the document."""
        if (position := self._past_space(self.position)) < len(self.text):
            hint = "a file holds one graph, and is not JSON Lines"
            self._findings.fail("not-json", "more text follows the end of the JSON", self.place(position), hint=hint)

    def place(self, position: int, path: Sequence[str | int] = ()) -> Place:
        """The line of a value, or of the part of it that a path leads to."""
        if path:
            position = self._follow(position, path)
        before, line = self._last_counted
        line += self.text.count("\n", before, position) - self.text.count("\n", position, before)
        self._last_counted = position, line
        return Place(line)

    def _follow(self, start: int, path: Sequence[str | int]) -> int:
        inner = Scanner(self.text[start : start + _LONGEST_SEARCHED], Findings())
        reached = 0
        with suppress(FatalFindingError):  # a long element is cut short, and the line reached so far will do
            for step in path:
                if not (inner.is_at("[") or inner.is_at("{")):
                    break
                steps = (n for n, _ in enumerate(inner.items())) if inner.is_at("[") else inner.members()
                for found in steps:
                    if found == step:
                        break
                    inner.skip()
                else:
                    break
                reached = inner.position
        return start + reached

    def _steps(self, closing: str) -> Iterator[None]:
        self.position = self._past_space(self.position + 1)
        more = not self.is_at(closing)
        while more:
            self._findings.tick()
            yield
            after = _AFTER_ITEM.match(self.text, self.position)
            assert after is not None
            self.position, more = after.end(), bool(after[1])
        if not self.is_at(closing):
            self._malformed(f"expecting ',' or '{closing}'", self.position)
        self.position += 1

    def _past_space(self, position: int) -> int:
        space = _SPACE.match(self.text, position)
        return space.end() if space else position

    def _parse(self, decoder: json.JSONDecoder) -> Any:
        self.start = self.position
        try:
            data, self.position = decoder.raw_decode(self.text, self.position)
        except json.JSONDecodeError as error:
            problem = error.msg.removesuffix(" at").removesuffix(" starting")
            is_cut = problem.startswith("Unterminated")
            self._malformed(problem[0].lower() + problem[1:], len(self.text) if is_cut else error.pos)
        except RecursionError:
            self._findings.fail("limit-exceeded", "the JSON is nested too deeply to read", self.place(self.start))
        return data

    def _malformed(self, problem: str, position: int) -> NoReturn:
        if _LAST_TOKEN.match(self.text, position):
            last = self.place(len(self.text.rstrip()))
            self._findings.fail("not-json", "the JSON is truncated" if self.text.strip() else "it is empty", last)
        column = position - self.text.rfind("\n", 0, position)
        slip = next((hint for starts, hint in _SLIPS if self.text.startswith(starts, position)), "correct the JSON")
        message = f"the JSON is malformed at character {column:,} of the line: {problem}"
        self._findings.fail("not-json", message, self.place(position)._replace(position=column), hint=slip)

    def report_duplicate(self, key: str) -> None:
        message = f"an object has the key {quote(key)} twice"
        self._findings.add("duplicate-key", message, _Line(self, self.start), repair="the last stands")

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        made = dict(pairs)
        if len(made) < len(pairs):
            seen: set[str] = set()
            for key, _ in pairs:
                if key in seen:
                    self.report_duplicate(key)
                seen.add(key)
        return made

    def _int(self, text: str) -> int:
        if len(text) <= 18 < self._limits.digits:
            return int(text)
        if len(text.lstrip("-")) > self._limits.digits:
            self._findings.exceed("digits", "the length of a number", self.place(self.start))
        return int(parse_number(text, self._limits.digits))

    def _float(self, text: str) -> float:
        if not math.isfinite(number := float(text)):
            message = f"the number {quote(text)} is too large for a float"
            hint = 'write {"type": "decimal", "value": "..."}'
            self._findings.add("bad-value", message, _Line(self, self.start), hint=hint, repair="it is infinite")
        return number

    def _constant(self, text: str) -> float:
        message = f"{text} is not a JSON number"
        self._findings.add("dialect-json-number", message, _Line(self, self.start), repair="it is read as that float")
        return float(text)


class _Line:
    """Counts lines only for a finding that is listed."""

    def __init__(self, scanner: Scanner, position: int) -> None:
        self._scanner, self._position = scanner, position

    def place(self) -> Place:
        return self._scanner.place(self._position)
