"""The base of the frozen models, which describe themselves to type checkers, `help` and OpenAPI."""

import ast
import sys
from functools import cache
from inspect import Parameter, Signature, getsource
from itertools import pairwise
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, ClassVar, get_type_hints

from pydantic import BaseModel, ConfigDict, Field, GetJsonSchemaHandler, PrivateAttr
from pydantic_core import CoreSchema
from typing_extensions import dataclass_transform

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


@dataclass_transform(kw_only_default=True, frozen_default=True, field_specifiers=(Field, PrivateAttr))
class _FrozenClass(ModelMetaclass):
    """Tells type checkers that every subclass is frozen, and `help` what its constructor takes."""

    @property
    def __signature__(cls: Any) -> Signature:
        # Pydantic's own is there only once the class has been used, and shows every validator.
        is_complete = cls.model_rebuild(raise_errors=False) is not False
        fields = cls.model_fields
        types = {name: field.annotation for name, field in fields.items()}
        if is_complete:
            types = get_type_hints(SimpleNamespace(__annotations__=types))  # it strips `Annotated`
        defaults = {n: ... if f.default_factory else f.default for n, f in fields.items() if not f.is_required()}
        defaults |= {name: ... for name in cls._arguments if name not in fields}
        return Signature(
            [
                Parameter(name, Parameter.KEYWORD_ONLY, default=defaults.get(name, Parameter.empty), annotation=kind)
                for name, kind in sorted((types | cls._arguments).items(), key=lambda item: item[0] in defaults)
            ]
        )

    @__signature__.setter
    def __signature__(cls, value: object) -> None:
        pass


class Described(BaseModel, metaclass=_FrozenClass):
    """A model in whose JSON Schema each field has the docstring below it as its description.

    Pydantic's `use_attribute_docstrings` would read the source whenever a class is defined, which slows start-up.
    """

    # A model is built on first use, so that start-up is quick. Given `True` itself, Pydantic would also defer the
    # adapters that FastAPI makes for it, and those warn when they are built late.
    model_config = ConfigDict(frozen=True, defer_build=1)  # type: ignore[typeddict-item]
    _arguments: ClassVar[dict[str, Any]] = {}
    """For `help`, the types of the arguments that are no field, or that take more than their field holds."""

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        made = handler(schema)
        own = handler.resolve_ref_schema(made)
        texts = {name: text for base in reversed(cls.__mro__) for name, text in _docstrings(base).items()}
        keys = {alias: name for name, field in cls.model_fields.items() if (alias := field.alias)}
        for key, field in own.get("properties", {}).items():
            if text := texts.get(key if key in cls.model_fields else keys.get(key, key)):
                field.setdefault("description", text)
        cls._complete_json_schema(own, handler.mode == "validation")
        return made

    @classmethod
    def _complete_json_schema(cls, schema: dict[str, Any], is_input: bool) -> None:
        """Add what the model's validators accept beyond its fields."""


def _docstrings(model: type) -> dict[str, str]:
    return _docstrings_in(model.__module__).get(model.__name__, {}) if issubclass(model, Described) else {}


@cache
def _docstrings_in(module: str) -> dict[str, dict[str, str]]:
    """The docstring of each field, by the names of its class and itself."""
    try:
        tree = ast.parse(getsource(sys.modules[module]))
    except (KeyError, OSError, TypeError, SyntaxError):  # the module has no source
        return {}
    found: dict[str, dict[str, str]] = {}
    for model in (each for each in ast.walk(tree) if isinstance(each, ast.ClassDef)):
        for body in (model.body, *(each.body for each in model.body if isinstance(each, ast.If))):
            for statements in pairwise(body):
                match statements:
                    case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                        found.setdefault(model.name, {})[name] = " ".join(text.split())
    return found
