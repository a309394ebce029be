"""The choices that a caller makes about reading, whatever the format."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

from temporal_models.diagnostics.codes import CODES, look_up
from temporal_models.diagnostics.limits import Limits

Mode = Literal["pedantic", "strict", "lenient"]
"""What is an error: a broken rule ("strict"), a dialect too ("pedantic"), or only what has no repair ("lenient")."""
Outside = Literal["clip", "extend", "keep"]
Discrete = Literal["interval", "instant"]
Override = Literal["error", "warning", "ignore"]
Progress = Callable[[int, int | None], None]
"""Called now and then with the bytes read so far and the total, if known."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadOptions:
    mode: Mode = "strict"
    outside: Outside = "clip"
    discrete: Discrete = "interval"
    severity: Mapping[str, Override] = field(default_factory=dict)
    limits: Limits = field(default_factory=Limits)
    progress: Progress | None = None
    schema: type | None = None
    """A subclass of `TemporalGraph` that the graph must fit."""

    def __post_init__(self) -> None:
        check_choice("mode", self.mode, Mode)
        check_choice("outside", self.outside, Outside)
        check_choice("discrete", self.discrete, Discrete)
        for code, override in self.severity.items():
            check_choice(f"the severity of {look_up(code).name}", override, Override)
            if CODES[code].kind == "fatal" and override != "error":
                raise ValueError(f"{code} leaves no graph to read, so it is always an error")
            if CODES[code].kind == "schema" and override != "error":
                raise ValueError(f"{code} is always an error, since a typed graph must keep its types")


def repairing_outside(outside: Outside | None) -> ReadOptions:
    """The options for a graph built in code: time outside the allowed time is an error, unless a repair is named."""
    if outside is None:
        return ReadOptions()
    codes = ("outside-parent", "outside-endpoints", "outside-key")
    return ReadOptions(outside=outside, severity=dict.fromkeys(codes, "warning"))


def check_choice(name: str, value: object, literal: object) -> None:
    """Refuse an argument that is none of a `Literal`'s values."""
    if value not in get_args(literal):
        raise ValueError(f"{name} must be one of {', '.join(map(str, get_args(literal)))}, not {value!r}")
