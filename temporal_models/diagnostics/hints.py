"""Advice that carries the options it recommends as data, so that Python and the command line each spell their own."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final, Self

from temporal_models.diagnostics.text import printable

OptionValue = bool | int | float | str | tuple[str, ...] | None
"""`None` stands for a value that the user has to choose."""


@dataclass(frozen=True, slots=True)
class Setting:
    """Options to be given together. `owner` names the class that takes them, and is empty for plain arguments."""

    owner: str
    values: tuple[tuple[str, OptionValue], ...]

    def __str__(self) -> str:
        arguments = ", ".join(f"{name}={_literal(value)}" for name, value in self.values)
        return f"{self.owner}({arguments})" if self.owner else arguments


@dataclass(frozen=True, slots=True)
class Wording:
    """A phrase that differs between Python and the command line, and is more than an option."""

    python: str
    command: str

    def __str__(self) -> str:
        return self.python


HintPart = str | Setting | Wording


class Hint(str):
    """A sentence, spelt for Python, that remembers its parts. Each `Setting` in it is one alternative.

    >>> print(Hint("correct it, or use ", argument(mode="lenient")))
    correct it, or use mode="lenient"
    >>> print(Hint("set ", table_option(source="a", target="b")))
    set TableOptions(source="a", target="b")

    Extend one with `Hint(hint, ...)`, since formatting gives plain text. It can also be an exception's message.
    """

    __slots__ = ("parts",)
    parts: tuple[HintPart, ...]

    def __new__(cls, *parts: HintPart) -> Self:
        flat = [each for part in parts for each in (part.parts if isinstance(part, Hint) else (part,))]
        hint = super().__new__(cls, printable("".join(map(str, flat))))
        hint.parts = tuple(printable(each) if isinstance(each, str) else each for each in flat)
        return hint


def setting(owner: str, /, **values: OptionValue) -> Setting:
    """Fields of the options class called `owner`, such as "Limits" or "GradoopOptions"."""
    return Setting(owner, tuple(values.items()))


def argument(**values: OptionValue) -> Setting:
    """Arguments of the function that was called, such as `mode` of `load`."""
    return setting("", **values)


def table_option(**values: OptionValue) -> Setting:
    """Fields of `TableOptions`."""
    return setting("TableOptions", **values)


def alternatives(settings: Sequence[Setting], joint: str = " or ") -> Sequence[HintPart]:
    """The parts of a hint that offers each of these."""
    return [part for each in settings for part in (joint, each)][1:]


def write_as(*formats: str) -> Hint:
    """The way out of a loss: one of these formats, or allowing it."""
    return Hint("use ", *alternatives([setting("dump", format=format) for format in formats]), ", or ", ALLOW_LOSS)


def _literal(value: OptionValue) -> str:
    if isinstance(value, str | tuple):
        return json.dumps(value, ensure_ascii=False)
    return "..." if value is None else repr(value)


ALLOW_LOSS: Final = argument(allow_loss=True)
