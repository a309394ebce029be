"""The fields that a user's subclass adds to an element. Each is the attribute of its name or alias.

`attributes` stays the one record of an element's values, so rules, writers and queries need not know the subclass.
Validation reads each field from its attribute, and writes the validated value back.
"""

from collections.abc import Callable, Iterator, Mapping
from enum import Enum
from functools import cache, cached_property
from inspect import get_annotations
from types import NoneType, UnionType
from typing import Annotated, Any, Final, Literal, NamedTuple, get_args, get_origin

from pydantic import AfterValidator, BeforeValidator, PlainValidator, SerializationInfo, WrapValidator
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails, InitErrorDetails, SchemaValidator, ValidationError, to_jsonable_python

from temporal_models.diagnostics.text import quote
from temporal_models.model.attributes import (
    SCALARS,
    checked_value,
    frozen_attributes,
    given_history,
    to_history,
    validate_attributes,
)
from temporal_models.model.base import Value, defaults_of, mark_all_set, replace_unchecked, unchecked_constructor
from temporal_models.model.errors import code_of, coded, is_from_a_validator, recoded_error
from temporal_models.model.value_types import usual_type
from temporal_models.time.history import ITEM_SCHEMA, History, from_entries, is_all_time
from temporal_models.time.lifetime import ALWAYS, Lifetime, stored_text
from temporal_models.time.values import NULL, Markup, Null, identity, thaw

Histories = Mapping[str, History[Any]]

TRIAL: Final = "temporal_models.trial"
"""The type of the error that ends a trial in which nothing was wrong."""
_VALIDATORS: Final = (AfterValidator, BeforeValidator, PlainValidator, WrapValidator)
_SINGLE_VALUES: Final = frozenset({"str", "int", "float", "bool", "literal", "decimal", "date", "time", "datetime"})
"""The types of Pydantic's schemas that run no Python code, and hold what an attribute holds."""


class OwnField(NamedTuple):
    """One field that a user has added."""

    name: str
    attribute: str
    keys: tuple[str, ...]
    """The names under which input may give it. The last is the field's own."""
    info: FieldInfo
    is_timed: bool
    """Whether it is a `History`."""
    is_any: bool
    """Whether its values may have any type, so that JSON has to tag them."""
    members: Mapping[Any, Enum]
    """The enum members that a `Literal` names, by their values, from which Pydantic does not convert."""

    @property
    def value_type(self) -> str | None:
        """The type of its attribute, if the annotation shows it to be that of one kind of single value."""
        kinds = {type(storable(value)) for value in literal_values(self.info)}
        for each in parts(self.info.annotation):
            if isinstance(kind := get_origin(each) or each, type):
                kinds |= {type(storable(member)) for member in kind} if issubclass(kind, Enum) else {kind}
        kinds -= {History, NoneType, UnionType, Annotated, Null}
        return usual_type(kinds.pop()) if len(kinds) == 1 else None


class _QuickTest(NamedTuple):
    """How to tell that validation would leave one field as it is."""

    name: str
    attribute: str | None
    """`None` for a field of the plain class."""
    is_timed: bool
    may_be_absent: bool
    validate: Callable[[Any], Any]
    """Pydantic's check of one value."""


class Normalized(dict[str, Any]):
    """The input that turns an element which the rules have passed into one of a user's class."""

    element: Any
    is_trial = False
    """Whether only the fields' faults are wanted. Validation then fails before any `after` validator of the model."""


class OwnFields:
    """What one of a user's classes adds to the plain class that it extends."""

    def __init__(self, model: type[Value]) -> None:
        model.model_rebuild()  # resolves annotations that were given as text
        self.model = model
        self.plain = plain = model._plain_class()
        self.is_closed: bool = getattr(model, "_closed", False)
        inherited = plain.model_fields
        self.fields = tuple(_own_field(*item) for item in model.model_fields.items() if item[0] not in inherited)
        self.by_key = {key: field for field in self.fields for key in field.keys}
        self.attributes = frozenset(field.attribute for field in self.fields)
        users = [base for base in model.__mro__ if base not in plain.__mro__]
        self.redeclared = frozenset(name for base in users for name in get_annotations(base) if name in inherited)
        """The plain class's fields that the user has declared again, such as `source` or `label`."""
        self._refuse_mistakes()
        decorators, ours = model.__pydantic_decorators__, plain.__pydantic_decorators__
        named = {
            f for n, d in decorators.field_validators.items() if n not in ours.field_validators for f in d.info.fields
        }
        self._validated = frozenset(
            name
            for name, info in model.model_fields.items()
            if {name, "*"} & named
            or (
                (name in self.redeclared or name not in inherited)
                and any(isinstance(x, _VALIDATORS) for x in parts(info))
            )
        )
        self._has_field_code = bool(self._validated or model.__pydantic_post_init__ or model.__pydantic_custom_init__)
        self.has_validators = self._has_field_code or decorators.model_validators.keys() > ours.model_validators.keys()
        """Whether code of the user's runs in validation, and may look at any field."""
        # Validating again what the rules have passed only takes time, unless the user's code is to see it.
        self.revalidated = [
            n for n, f in inherited.items() if self.has_validators or f.is_required() or n in self.redeclared
        ]
        self._copied = [name for name in inherited if name not in self.revalidated]

    def _refuse_mistakes(self) -> None:
        """Raise `TypeError` where a value would be lost, or would reach the wrong field."""
        model = self.model.__name__
        if len(self.attributes) < len(self.fields):
            raise TypeError(f"two fields of {model} stand for one attribute")
        if self.model.model_config.get("extra") == "allow":
            raise TypeError(f'{model} cannot have extra="allow": undeclared values go in attributes={{...}}')
        if not self.redeclared.isdisjoint(("nodes", "edges")):
            raise TypeError(f"{model} cannot declare its nodes or edges again: subclass TemporalGraph[MyNode, MyEdge]")
        if "attributes" in self.redeclared:
            raise TypeError(f"{model} cannot declare its attributes again: give it a field for each")
        for field in self.fields:
            name, rename = f"{model}.{field.name}", f"give it another name, and Field(alias={quote(field.attribute)})"
            if not isinstance(field.info.validation_alias, str | None):
                raise TypeError(f"{name} stands for one attribute, so its alias is one name")
            if isinstance(getattr(self.plain, field.name, None), property):
                raise TypeError(f"{name} is hidden by a property of {self.plain.__name__}: {rename}")
            if any(field.name in other.keys for other in self.fields if other is not field):
                raise TypeError(f"{name} has the name that is another field's alias: {rename}")

    @cached_property
    def _quick_tests(self) -> list[_QuickTest] | None:
        """One for each field, from Pydantic's own schema of the class. There are none if any field needs more."""
        schema: Any = self.model.__pydantic_core_schema__
        config: Any = None
        while schema["type"] in ("definitions", "function-after"):
            schema = schema["schema"]
        for layer in ("function-wrap", "model"):
            if schema["type"] == layer:
                schema, config = schema["schema"], schema.get("config")
        if self._has_field_code or schema["type"] != "model-fields":
            return None
        tests = []
        for name in (*self.redeclared, *(field.name for field in self.fields)):
            field, info = self.by_key.get(name), self.model.model_fields[name]
            is_timed = field is not None and field.is_timed
            value = _bare(schema["fields"][name]["schema"])
            if is_timed:
                value = _bare(value.get("metadata", {}).get(ITEM_SCHEMA) or {"type": "any"})
            if value["type"] not in _SINGLE_VALUES:
                return None
            is_optional = info.default is None and not info.validate_default and not config.get("validate_default")
            validate = SchemaValidator(value, config).validate_python
            tests.append(_QuickTest(name, field and field.attribute, is_timed, is_optional, validate))
        return tests

    def if_fields_fit(self, element: Any) -> Any:
        """The quick test: a plain element as one of the class, if each value fits its field as it is, or `None`.

        The model's `after` validators have yet to see it.
        """
        tests, held = self._quick_tests, element.attributes
        if tests is None or (self.is_closed and not held.keys() <= self.attributes):
            return None
        fields = defaults_of(self.model) | element.__dict__
        for name, attribute, is_timed, may_be_absent, validate in tests:
            found = fields[name] if attribute is None else held.get(attribute)
            if found is None:
                if may_be_absent:
                    continue
                return None
            entries = ((ALWAYS, found),) if attribute is None else found.items()
            if len(entries) > 1 and not is_timed:
                return None
            for _, value in entries:
                try:
                    valid = validate(value)
                except ValidationError:
                    return None
                if valid is not value and (type(valid) is not type(value) or valid != value):
                    return None
            fields[name] = found if is_timed else value
        return unchecked_constructor(self.model)(fields)

    def input_for(self, element: Value) -> Normalized:
        """The input from which the class validates a plain element that is part of a graph."""
        fields = element.__dict__
        given = Normalized({name: fields[name] for name in self.revalidated if fields[name] is not None})
        given.element = element
        return given

    def validate(self, given: Any, validate: Callable[[Any], Any]) -> Any:
        """Run Pydantic's validation of the class, with each field and its attribute in agreement afterwards."""
        if type(given) is Normalized:
            fields, held = dict(given), given.element.attributes
        elif isinstance(given, self.model):
            return validate(given)
        else:
            if isinstance(given, self.plain):
                stated = plain_element(given)
                given = {
                    name: value for name in stated.model_fields_set if (value := getattr(stated, name)) is not None
                }
            if not isinstance(given, Mapping):
                raise coded("bad-value", f"this is no {self.model.__name__}, and no dict of its fields")
            fields, held = dict(given), _given_attributes(given)
        errors = self._read_fields(fields, held)
        try:
            made = validate(fields)
        except ValidationError as error:
            refused = {each["loc"][0] for each in errors}
            for found in error.errors():
                field = self.by_key.get(str(found["loc"][0])) if found["loc"] else None
                if field is None or field.name not in refused:
                    errors.append(self._recoded(found, field))
            raise ValidationError.from_exception_data(self.model.__name__, errors) from None
        if type(given) is Normalized:
            own, source = made.__dict__, given.element.__dict__
            for name in self._copied:
                own[name] = source[name]
            mark_all_set(made)
        self._write_attributes(made.__dict__, errors)
        if errors or (type(given) is Normalized and given.is_trial):
            raise ValidationError.from_exception_data(self.model.__name__, errors or [_error(TRIAL, "", "", None)])
        return made

    def _read_fields(self, fields: dict[str, Any], held: Histories) -> list[InitErrorDetails]:
        """Give each field the value of its attribute, unless it has its own. The result is what is wrong so far."""
        errors = []
        for field in self.fields:
            history = held.get(field.attribute)
            try:
                for key in field.keys:
                    if key in fields:
                        fields[key] = _given_value(field, fields[key], history)
                        break
                else:
                    if history is not None:
                        fields[field.name] = history if field.is_timed else _one_value(field, history)
            except ValueError as error:
                errors.append(_error(code_of(error), str(error), field.name, fields.get(field.name, history)))
        if self.is_closed:
            for name in held:
                if name not in self.attributes:
                    message = f"{self.model.__name__} is closed, and has no such field"
                    errors.append(
                        InitErrorDetails(
                            type=coded("unexpected-attribute", message), loc=("attributes", name), input=held[name]
                        )
                    )
        return errors

    def _write_attributes(self, own: dict[str, Any], errors: list[InitErrorDetails]) -> None:
        """Store what conversion, a validator or a default has made of each field."""
        held, changes = own["attributes"], {}
        for field in self.fields:
            value, old = own[field.name], held.get(field.attribute)
            if value is (old.items()[0][1] if old and not field.is_timed else old) and (
                old or field.info.default is None
            ):
                continue
            try:
                if field.is_timed and value is not None and not isinstance(value, History):  # a plain default
                    value = own[field.name] = to_history(value, storable)
                if (new := _stored(field, value, old)) is not old:
                    changes[field.attribute] = new
            except ValueError as error:
                errors.append(_error(code_of(error), str(error), field.name, value))
        if changes:
            own["attributes"] = frozen_attributes({**held, **changes})

    def _recoded(self, found: ErrorDetails, field: OwnField | None) -> InitErrorDetails:
        location, code, message = found["loc"], found["type"], found["msg"]
        name = field.name if field else location[0] if location else None
        if (name is None or name in self._validated) and is_from_a_validator(found):
            error = coded(code, message)
        elif code == "missing" and len(location) == 1 and (field or defaults_of(self.plain)[str(name)] is None):
            error = coded("missing-value", "it is required, and has no value")
        elif code == "extra_forbidden" and len(location) == 1 and self.is_closed:
            error = coded("unexpected-attribute", f"{self.model.__name__} is closed, and has no such field")
        elif field is not None:
            error = coded("bad-value", message.removeprefix("Value error, "))
        else:
            error = recoded_error(found)
        return InitErrorDetails(type=error, loc=location, input=found["input"])

    def kept_beside(self, element: Any, kept: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
        """The arguments that `replace` carries over, in which the fields are given as their attributes."""
        attributes = dict(element.attributes)
        for field in self.fields:
            kept.pop(field.name, None)
            history = attributes.get(field.attribute)
            if not changes.keys().isdisjoint(field.keys):
                attributes.pop(field.attribute, None)
            elif "lifetime" in changes and history and not field.is_timed and _is_for_life(history, element.lifetime):
                attributes[field.attribute] = History.constant(history.values()[0])
        return kept | {"attributes": attributes}

    def dump_once(self, element: Any, data: dict[str, Any], info: SerializationInfo) -> None:
        """Leave each value in a dump once, so that excluding a field or its attribute hides both."""
        excluded: Any = info.exclude or {}
        dumped = data.get("attributes", {})
        for field in self.fields:
            history = element.attributes.get(field.attribute)
            key = field.name if field.name in data else field.info.serialization_alias
            if isinstance(excluded, Mapping) and _hides(excluded.get("attributes"), field.attribute):
                data.pop(key or "", None)
            is_hidden = field.name in excluded or field.info.exclude or field.name not in (info.include or [field.name])
            if is_hidden or (key in data and history and _says_all(field, history, element.lifetime)):
                dumped.pop(field.attribute, None)

    def describe(self, schema: dict[str, Any], is_input: bool) -> None:
        """Complete the JSON Schema of the class."""
        for key, described in schema.get("properties", {}).items():
            if field := self.by_key.get(key):
                described.setdefault("description", f"The attribute {quote(field.attribute)}.")
                if field.is_timed and is_input:
                    forms = described.pop("anyOf", None) or [
                        {k: described.pop(k) for k in ("type", "items") if k in described}
                    ]
                    values = [each["items"]["properties"]["value"] for each in forms if "items" in each]
                    timed = [
                        {"type": "object", "additionalProperties": {"anyOf": [each, {"type": "null"}]}}
                        for each in values
                    ]
                    described["anyOf"] = [*forms, *values, *timed]


@cache
def own_fields(model: type[Value]) -> OwnFields | None:
    """What a user's class adds, or `None` for a plain class."""
    return None if model._plain_class() is model else OwnFields(model)


def plain_element(element: Any) -> Any:
    """An element of a user's class as one of the plain class, with the fields among its attributes."""
    model: Any = type(element)
    added = own_fields(model)
    if added is None:
        return element
    plain = replace_unchecked(element)
    if "direction" in defaults_of(added.plain) and "direction" not in element.model_fields_set | added.redeclared:
        object.__setattr__(plain, "__pydantic_fields_set__", plain.model_fields_set - {"direction"})
    return plain


def parts(annotation: Any, within: tuple[Any, ...] = ()) -> Iterator[Any]:
    """A field or an annotation, and every type and marker inside it. `within` has the type aliases around it."""
    yield annotation
    if isinstance(annotation, FieldInfo):
        inside = (*annotation.metadata, annotation.annotation)
    else:
        inside = () if get_origin(annotation) is Literal else get_args(annotation)
    alias = get_origin(annotation) or annotation
    if type(alias).__name__ == "TypeAliasType" and alias not in within:  # from a `type` statement, which may recur
        inside, within = (*inside, alias.__value__), (*within, alias)
    for each in inside:
        yield from parts(each, within)


def storable(value: Any) -> Any:
    """A field's value as an attribute holds it. A UUID, a path, a model and the like are stored as in JSON."""
    try:
        return checked_value(stored_text(value) if isinstance(value, Lifetime) else value)
    except ValueError:
        if hasattr(value, "get_secret_value"):  # JSON would have only its mask
            return storable(value.get_secret_value())
        if isinstance(value, list | tuple | set | frozenset):
            return checked_value((frozenset if isinstance(value, set | frozenset) else tuple)(map(storable, value)))
        return checked_value(to_jsonable_python(value, round_trip=True))


def _own_field(name: str, info: FieldInfo) -> OwnField:
    alias = info.validation_alias if isinstance(info.validation_alias, str) else None
    types = list(parts(info.annotation))
    is_timed = any(each is History or get_origin(each) is History for each in types)
    is_any = any(each is Any or each is object for each in types) or (is_timed and History in types)
    keys = (name,) if alias in (None, name) else (str(alias), name)
    attribute = next(each for each in (info.alias, alias, name) if each is not None)
    members = {value.value: value for value in literal_values(info) if isinstance(value, Enum)}
    return OwnField(name, attribute, keys, info, is_timed, is_any, members)


def literal_values(field: FieldInfo) -> list[Any]:
    """All the values that a `Literal` in a field's annotation names."""
    return [value for each in parts(field) if get_origin(each) is Literal for value in get_args(each)]


def _bare(schema: Any) -> Any:
    """Pydantic's schema for a field, without its default and its `None`."""
    return _bare(schema["schema"]) if schema["type"] in ("default", "nullable") else schema


def _given_attributes(fields: Mapping[str, Any]) -> Histories:
    try:
        return validate_attributes(fields.get("attributes", {}))
    except ValueError:  # Pydantic finds it again, along with the rest
        return {}


def _given_value(field: OwnField, value: Any, history: History[Any] | None) -> Any:
    """The input for a field that is given under its own name. An attribute that is given too must say the same."""
    if field.is_timed and value is not None:
        value = given_history(value, None if field.is_any else storable)
    elif type(value) in SCALARS:
        value = field.members.get(value, value)
    if history is None:
        return value
    stored = history if field.is_timed else _one_value(field, history)
    if stored != value and (field.is_timed or to_jsonable_python(stored) != to_jsonable_python(value)):
        raise ValueError(f"the attribute {quote(field.attribute)} is given too, with another value")
    return stored


def _one_value(field: OwnField, history: History[Any]) -> Any:
    entries = history.items()
    if len(entries) > 1:
        (_, first), (when, second) = entries[:2]
        raise ValueError(f"it is no History, but is {quote(first)} and then {quote(second)} during {when}")
    value = entries[0][1]
    return field.members.get(value, value) if type(value) in SCALARS else thaw(value)


def _stored(field: OwnField, value: Any, old: History[Any] | None) -> History[Any]:
    """The attribute for a field's value, which is `old` if that says the same."""
    was = old.items()[0][1] if old else None
    if value is None and was is not NULL and field.info.default is None:
        return History()
    if isinstance(value, History):
        return to_history(value, storable)
    # Where an absent attribute would not mean `None`, it has to be stored.
    stored = NULL if value is None else storable(value)
    if old and (identity(stored) == identity(was) or (type(was) is Markup and stored == was)):
        return old
    return from_entries(((old.items()[0][0] if old else ALWAYS, stored),))


def _is_for_life(history: History[Any], lifetime: Lifetime) -> bool:
    held = history.items()[0][0]
    return (
        held is lifetime
        or is_all_time(held)
        or (not held.is_recurrent and not lifetime.is_recurrent and held == lifetime)
    )


def _says_all(field: OwnField, history: History[Any], lifetime: Lifetime) -> bool:
    """Whether the attribute can be made again from the dump of its field."""
    if type(history.items()[0][1]) is Markup:
        return field.is_timed
    return field.is_timed or (not field.is_any and _is_for_life(history, lifetime))


def _hides(excluded: Any, name: str) -> bool:
    if isinstance(excluded, Mapping):
        return excluded.get(name) in (True, ...)
    return isinstance(excluded, set | frozenset) and name in excluded


def _error(code: str, message: str, name: str, given: object) -> InitErrorDetails:
    return InitErrorDetails(type=coded(code, message), loc=(name,), input=given)
