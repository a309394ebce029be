"""What all the graph's models have in common."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Annotated, Any, NoReturn, Self, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError, model_validator

from temporal_models.diagnostics.described import Described
from temporal_models.model.errors import recoded
from temporal_models.time.frozen import EMPTY, FrozenMap


class Value(Described):
    """An immutable model. An edit returns a new value, which is checked like the first."""

    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="wrap")
    @classmethod
    def _use_the_codes(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        return cls._validate(given, validate)

    @classmethod
    def _validate(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        """Run Pydantic's validation of the fields. A subclass's own `after` validators see the result."""
        try:
            return validate(given)
        except ValidationError as error:
            raise recoded(error) from None

    @classmethod
    def _plain_class(cls) -> "type[Value]":
        """The class that an unchecked edit gives."""
        return cls

    def replace(self, **changes: Any) -> Self:
        """A copy in which the fields named in `changes` have new values. It is checked like a new model."""
        return type(self)(**self._kept_beside(changes) | changes)

    def _kept_beside(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """The arguments that `replace` carries over."""
        return {name: self.__dict__[name] for name in self.model_fields_set}

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """`replace` with the fields in `update`, so it checks them. `deep` has no effect on an immutable model."""
        return self.replace(**update) if update else self

    @classmethod
    def model_construct(cls, _fields_set: set[str] | None = None, **values: Any) -> Self:
        """Unlike Pydantic's own, this checks the `values`, since all other code relies on the rules."""
        return cls(**values)

    def copy(self, *arguments: Any, **keywords: Any) -> NoReturn:
        """Raises `TypeError` for any `arguments` and `keywords`: Pydantic's deprecated method skips every check."""
        raise TypeError("use replace() or model_copy(), which check the result")

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Self:
        return self

    def __repr_args__(self) -> list[tuple[str | None, Any]]:
        fields, values = type(self).model_fields, self.__dict__
        return [(n, values[n]) for n, field in fields.items() if field.repr and not _same(values[n], field.default)]


M = TypeVar("M", bound=Value)

FROZEN = AfterValidator(lambda items: FrozenMap(items) if items else EMPTY)
TextMap = Annotated[Mapping[str, str], FROZEN]

_new = object.__new__
_slots = vars(BaseModel)
_set_dict = _slots["__dict__"].__set__
_set_fields_set = _slots["__pydantic_fields_set__"].__set__
_set_extra = _slots["__pydantic_extra__"].__set__
_set_private = _slots["__pydantic_private__"].__set__
_DEFAULTS: dict[type[Value], dict[str, Any]] = {}
_MAKERS: dict[type[Value], Callable[[dict[str, Any]], Any]] = {}


def defaults_of(model: type[Value]) -> dict[str, Any]:
    """The default of each field, in order. Copy it before changing it."""
    if model not in _DEFAULTS:
        # Copies of an instance's dict share their keys, so a node or an edge takes a third less memory.
        holder = type("Fields", (), {})()
        for name, field in model.model_fields.items():
            setattr(holder, name, field.default)
        _DEFAULTS[model] = vars(holder)
    return _DEFAULTS[model]


def unchecked_constructor(model: type[M]) -> Callable[[dict[str, Any]], M]:
    """A function that wraps a dict of all the model's fields, which the rules have already passed."""
    if model not in _MAKERS:
        every_field = _field_names(model)

        def make(fields: dict[str, Any]) -> M:
            made = _new(model)
            _set_dict(made, fields)
            _set_fields_set(made, every_field)
            _set_extra(made, None)
            _set_private(made, None)
            return made

        _MAKERS[model] = make
    return _MAKERS[model]


def construct_unchecked(model: type[M], **fields: Any) -> M:
    """Build a model without validation, from values in their final form."""
    return unchecked_constructor(model)(defaults_of(model) | fields)


def replace_unchecked(value: M, **changes: Any) -> M:
    """`replace` without validation, for changes that are known to keep every rule.

    Nobody can know that of a user's own rules, so an element of a user's class becomes one of the plain class.
    """
    made: M = _editor(type(value))(value.__dict__ | changes)
    return made


def copy_with_class(value: M, **changes: Any) -> M:
    """`replace_unchecked` that keeps a user's class, for changes that cannot put its fields at odds with the rest."""
    made = unchecked_constructor(type(value))(value.__dict__ | changes)
    _set_private(made, value.__pydantic_private__)
    return made


def mark_all_set(value: Value) -> None:
    """Count every field of a new model as stated, as in all that a graph holds."""
    _set_fields_set(value, _field_names(type(value)))


@cache
def _field_names(model: type[Value]) -> set[str]:
    return set(model.model_fields)


@cache
def _editor(model: type[Value]) -> Callable[[dict[str, Any]], Any]:
    plain = model._plain_class()
    make, defaults = unchecked_constructor(plain), defaults_of(plain)
    return make if plain is model else lambda fields: make(defaults | {name: fields[name] for name in defaults})


def _same(a: object, b: object) -> bool:
    return a is b or (type(a) is type(b) and isinstance(a, str | tuple | dict | bool) and a == b)
