"""Quick constructors for bindings, whose own look up each of some forty keyword defaults on every call."""

import dataclasses
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

B = TypeVar("B")


def binding_maker(binding: type[B], *given: str) -> Callable[..., B]:
    """A function that takes the named fields by position, and leaves the others at their defaults."""
    make: Callable[..., B] = _compile(binding, given)  # type: ignore[arg-type]
    return make


@cache
def _compile(binding: Any, given: tuple[str, ...]) -> Any:
    scope: dict[str, Any] = {"new": object.__new__, "binding": binding}
    lines = [f"def make({', '.join(given)}):", "made = new(binding)", *(f"made.{name} = {name}" for name in given)]
    for field in dataclasses.fields(binding):
        if field.name in given:
            continue
        if field.default is None:
            value = "None"
        elif field.default_factory in (list, dict):
            value = repr(field.default_factory())
        else:
            raise TypeError(f"{binding.__name__}.{field.name} must be given")
        lines.append(f"made.{field.name} = {value}")
    exec(compile("\n    ".join([*lines, "return made"]), f"<maker of {binding.__name__}>", "exec"), scope)
    return scope["make"]
