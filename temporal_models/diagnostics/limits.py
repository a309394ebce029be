"""How much a reader accepts before it gives up."""

from dataclasses import dataclass, fields
from typing import Any


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    """Bounds on the work that one document can cause. Past one, reading stops with `limit-exceeded`."""

    size: int = 4 * 1024**3
    """Bytes of a document after decompression, for all its files together."""
    expansion: int = 300
    """Bytes that one compressed byte stands for on average. The first 64 MiB of text are exempt."""
    depth: int = 512
    """Elements, or lists and maps, nested in one another."""
    value_length: int = 16 * 1024**2
    """Characters in one value."""
    digits: int = 1000
    """Digits in one exact number. A time with more is `bad-time`."""
    exponent: int = 1000
    """Size of the exponent of one exact number. A time with a larger one is `bad-time`."""
    pieces: int = 1_000_000
    """Intervals in one lifetime."""
    inherited_pieces: int = 20_000_000
    """Intervals, over the whole graph, that are copied by inheritance or computed from recurrences and defaults."""
    listed: int = 100
    """Diagnostics listed for each code. All are counted."""
    seconds: float | None = None
    """Time by the clock that one reading may take. `None` sets no limit."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name == "seconds":
                if value is not None and (
                    isinstance(value, bool) or not isinstance(value, int | float) or not value > 0
                ):
                    raise ValueError(f"the limit seconds must be a positive number or None, not {value!r}")
            elif type(value) is not int or value < 1:
                raise ValueError(f"the limit {field.name} must be a positive whole number, not {value!r}")


def restore_fields(options: Any, values: list[object]) -> None:
    """Unpickle a dataclass from the values of its fields, in order. Fields added since take their defaults."""
    for index, field in enumerate(fields(options)):
        object.__setattr__(options, field.name, values[index] if index < len(values) else field.default)


# Early releases of Python 3.11 replace a `__setstate__` that is defined within the class.
Limits.__setstate__ = restore_fields  # type: ignore[attr-defined]
