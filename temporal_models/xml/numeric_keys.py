"""Numeric attributes whose type is not the one that they are declared with.

A fraction under a whole-number type widens its attribute to `double`. Numeric attributes that share a name are one
attribute unless an element has two of them: networkx declares a weight once for each Python type among its values.
Both depend on the whole document, so what one reading finds is kept in `Pass.types` for the next.
"""

from collections.abc import Callable, Hashable
from contextlib import suppress
from decimal import Decimal
from typing import Any, Final

from temporal_models.diagnostics.findings import Cost, Located
from temporal_models.diagnostics.text import quote
from temporal_models.model.base import replace_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.value_types import conform, family, in_range, item_type
from temporal_models.rules.keys import Key, Keys, Parse
from temporal_models.rules.passes import Pass
from temporal_models.rules.scope import Scope
from temporal_models.xml.lexical import parser_for
from temporal_models.xml.records import Record

_BY_WIDTH: Final = ("byte", "short", "int", "long", "integer", "biginteger", "float", "double", "bigdecimal")
_EXACT_IN_A_FLOAT: Final = 1 << 53


class Widening:
    """Reads the values of one declaration, and widens it to `double` if it is of whole numbers and one is not."""

    def __init__(self, reading: Pass, domain: str, id: str) -> None:
        self._reading = reading
        self._findings = reading.findings
        self._name = domain, id
        self._cost: Cost | None = None
        self._early_losses: list[str] = []

    def parser(self, type_name: str, what: str | None = None) -> Parse:
        """The function that reads values of a type, as `parser_for` does, but which also notices a fraction."""
        if family(type_name) == "long" and not self._findings.is_error("bad-value"):
            self._reading.types.are_provisional = True
        return parser_for(type_name, self._findings, what, lambda text, where: self._fraction(text, type_name, where))

    def apply(self, declaration: Attribute, parse: Parse) -> tuple[Attribute, Parse]:
        """The declaration and its parser, as those of doubles if an earlier reading has met a fraction."""
        if self._name not in self._reading.types.widened or family(declaration.type) not in ("long", "listlong"):
            return declaration, parse
        widened = replace_unchecked(
            declaration,
            type="listdouble" if item_type(declaration.type) else "double",
            default=self._as_double(declaration.default),
            options=self._as_double(declaration.options),
        )
        return widened, lambda text, where: self._as_double(parse(text, where))

    def _fraction(self, text: str, type_name: str, where: Located) -> float | None:
        findings, number = self._findings, float(text)
        exact = Decimal(text) if abs(number) >= _EXACT_IN_A_FLOAT else number
        is_whole = exact == int(exact) and in_range(int(exact), type_name)
        errors = findings.error_count
        findings.add(
            "bad-value",
            lambda: f"{where.place().element} has the number {quote(text)}, which is not a valid {type_name}",
            where,
            hint=f"write {int(exact)}" if is_whole else "declare the attribute as double",
            repair=f"it is read as {int(exact)}" if is_whole else "the attribute is read as double",
        )
        if findings.error_count > errors:
            return None
        if is_whole:
            return int(exact)
        if self._cost is None:
            self._cost = findings.last_cost
            for effect in self._early_losses:
                self._cost.add(effect, "value")
            self._reading.retype(self._reading.types.widened, self._name)
        return number

    def _as_double(self, value: Any) -> Any:
        if type(value) is tuple:
            items = tuple(map(self._as_double, value))
            return None if None in items else items
        if type(value) is not int:
            return value
        number = None
        with suppress(OverflowError):
            number = float(value)
        if number != value:
            effect = "skips {}" if number is None else "rounds {}"
            if self._cost is None:
                self._early_losses.append(effect)
            else:
                self._cost.add(effect, "value")
        return number


class Namesakes:
    """Takes in a document's declarations, and gives one key to the numeric ones that share a name."""

    def __init__(self, reading: Pass, id_attribute: str) -> None:
        """`id_attribute` is the XML attribute by which a value names its declaration."""
        self._reading = reading
        self._id_attribute = id_attribute
        self._groups: dict[tuple[Domain, str], _Group] = {}

    def add(self, keys: Keys, declaration: Attribute, parse: Parse, where: Record, scope: Scope) -> Key:
        """As `Keys.add`, but the result may be the key of an earlier declaration."""
        reading, name, id = self._reading, (keys.domain, declaration.name), where.attributes["id"]
        is_numeric = declaration.type in _BY_WIDTH and name not in reading.types.apart
        group = self._groups.get(name) if is_numeric else None
        if group is not None and group.accepts(declaration):
            if not keys.in_use:
                group.join(id, declaration, parse)
                reading.types.are_provisional = True
                message = f"two {keys.domain} attributes are called {quote(declaration.name)}"
                repair = f"no {keys.domain} has both, so they are one attribute of type {group.key.declaration.type}"
                reading.findings.add("duplicate-name", message, where, repair=repair)
                return group.key
            reading.must_repeat |= reading.known is None  # the second reading declares it before the elements
        key = keys.add(declaration, parse, where, scope)
        if is_numeric and group is None:
            self._groups[name] = _Group(key, id, self._id_attribute, lambda: reading.retype(reading.types.apart, name))
        return key


class _Group:
    """The declarations that share one key. `split` is called if it turns out that they cannot."""

    def __init__(self, key: Key, id: str, id_attribute: str, split: Callable[[], None]) -> None:
        self.key = key
        self._parsers = {id: key.parse}
        self._id_attribute = id_attribute
        self._split = split
        self._last: tuple[Hashable, str] | None = None

    def accepts(self, other: Attribute) -> bool:
        """Whether another declaration can share the key: its default, options and lifetimes must be the same."""
        own = self.key.declaration
        return all(own.__dict__[f] == other.__dict__[f] for f in ("default", "options", "lifetime", "default_lifetime"))

    def join(self, id: str, other: Attribute, parse: Parse) -> None:
        key, own = self.key, self.key.declaration
        self._parsers[id] = parse
        type_name = max(own.type, other.type, key=_BY_WIDTH.index)
        if type_name == "float" and own.type != other.type:
            type_name = "double"
        key.declaration = replace_unchecked(
            own,
            type=type_name,
            default=self._converted(own.default, type_name),
            options=own.options and tuple(self._converted(each, type_name) for each in own.options),
            dynamic=other.dynamic or own.dynamic,
            description=own.description or other.description,
            foreign=own.foreign or other.foreign,
        )
        key.default, key.parse = key.declaration.default, self._parse

    def _parse(self, text: str, where: Any) -> Any:
        id = where.attributes[self._id_attribute]
        value = self._parsers[id](text, where)
        if value is not None:  # the values of one element are read together
            owner = where.owner()
            if self._last is not None and self._last[0] == owner and self._last[1] != id:
                self._split()
            self._last = owner, id
        return self._converted(value, self.key.declaration.type)

    def _converted(self, value: Any, type_name: str) -> Any:
        if type_name == "bigdecimal" and type(value) is float and (exact := Decimal(repr(value))).is_finite():
            return exact
        if type(value) is float and family(type_name) == "long":  # the next reading widens the type
            return value
        try:
            return None if value is None else conform(value, type_name)
        except ValueError:  # the common type would change it
            self._split()
            return None
