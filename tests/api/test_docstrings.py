"""Every public name has a docstring, and that docstring names each of its arguments."""

import ast
import dataclasses
import inspect
import re
import sys
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import pairwise
from typing import Any

import pytest
from pydantic import BaseModel

import temporal_models as tm
from temporal_models import strategies


def is_ours(thing: Any) -> bool:
    return str(getattr(thing, "__module__", "")).startswith("temporal_models")


@cache
def described_names(module: str) -> set[tuple[str, str]]:
    """The assignments that a docstring follows, each with the name of its class, or "" at the top of the module."""
    tree = ast.parse(inspect.getsource(sys.modules[module]))
    return {
        (getattr(owner, "name", ""), ast.unparse(getattr(first, "target", None) or first.targets[0]))
        for owner in ast.walk(tree)
        if isinstance(owner, ast.Module | ast.ClassDef)
        for block in (owner, *(each for each in owner.body if isinstance(each, ast.If)))
        for first, second in pairwise(block.body)
        if isinstance(first, ast.AnnAssign | ast.Assign)
        and isinstance(second, ast.Expr)
        and isinstance(second.value, ast.Constant)
    }


def unnamed(arguments: Any, text: str) -> list[str]:
    """The arguments that no code span of the prose names. An example alone explains nothing."""
    spans = " ".join(re.findall(r"`([^`]+)`", re.sub(r"^ *(>>>|\.\.\.) .*", "", text, flags=re.MULTILINE)))
    public = [name for name in arguments if name not in ("self", "cls") and not name.startswith("_")]
    return [name for name in public if not re.search(rf"\b{name}\b", spans)]


def function_gaps(name: str, function: Any, *, has_self: bool = False) -> Iterator[str]:
    if not (text := inspect.getdoc(function)):
        yield f"{name} has no docstring"
    elif missing := unnamed(list(inspect.signature(function).parameters)[has_self:], text):
        yield f"{name} does not explain {', '.join(missing)}"


def class_gaps(name: str, cls: Any) -> Iterator[str]:
    if not cls.__doc__ or cls.__doc__.startswith(f"{cls.__name__}("):  # a dataclass makes one up
        yield f"{name} has no docstring"
    bases = [base for base in cls.__mro__ if is_ours(base)]
    text = " ".join(base.__doc__ or "" for base in bases)
    described = {key for base in bases for owner, key in described_names(base.__module__) if owner == base.__name__}
    if issubclass(cls, BaseModel):
        arguments = [key for key, field in cls.model_fields.items() if not field.description]
    elif dataclasses.is_dataclass(cls):
        arguments = [field.name for field in dataclasses.fields(cls) if field.init]
    elif issubclass(cls, tuple):
        arguments = cls._fields
    else:
        made_by = [method for method in (cls.__init__, cls.__new__) if is_ours(method)]
        arguments = [argument for method in made_by for argument in inspect.signature(method).parameters]
        text += " ".join(method.__doc__ or "" for method in made_by)
    if missing := [argument for argument in unnamed(arguments, text) if argument not in described]:
        yield f"{name} does not explain {', '.join(missing)}"
    for key in {key for base in bases for key in vars(base) if not key.startswith(("_", "model_post_init"))}:
        member = getattr(cls, key, None)  # `None` for a field
        if isinstance(member, property | cached_property):
            if not inspect.getdoc(member):
                yield f"{name}.{key} has no docstring"
        elif inspect.isroutine(member) and is_ours(member) and not member.__name__.startswith("_"):
            is_static = isinstance(inspect.getattr_static(cls, key), staticmethod | classmethod)
            yield from function_gaps(f"{name}.{key}", member, has_self=not is_static)


def gaps(name: str, thing: Any) -> list[str]:
    if inspect.isclass(thing) and is_ours(thing):
        return sorted(class_gaps(name, thing))
    if inspect.isfunction(inspect.unwrap(thing)):
        return list(function_gaps(name, thing))
    if inspect.ismodule(thing):
        return [] if thing.__doc__ else [f"{name} has no docstring"]
    homes = [key for key, module in list(sys.modules.items()) if key.startswith("temporal_models.")]
    found = any(vars(sys.modules[key]).get(name) is thing and ("", name) in described_names(key) for key in homes)
    return [] if found else [f"{name} has no docstring"]


@pytest.mark.parametrize("module", [tm, tm.gexf, tm.graphml, strategies], ids=lambda module: module.__name__)
def test_every_public_name_explains_its_arguments(module: Any) -> None:
    assert [gap for name in module.__all__ for gap in gaps(name, getattr(module, name))] == []


def test_a_gap_is_found() -> None:
    def bare(size: int) -> None: ...

    def partial(size: int, colour: str) -> None:
        """Draws at a `size`, in some colour.

        >>> partial(1, colour="`colour`")
        """

    assert gaps("bare", bare) == ["bare has no docstring"]
    assert gaps("partial", partial) == ["partial does not explain colour"]
