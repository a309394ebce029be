"""Keys: the declared attributes that values refer to, with their types, options and defaults.

GEXF primer, "Declaring Attributes": a default applies where an element has no value, and options limit the values.
GraphML's `key` and `default` say the same.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.text import quote, shorten
from temporal_models.model.base import replace_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.rules.scope import UNBOUNDED, Scope
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import Lifetime, cuts_of, is_unstated
from temporal_models.time.overlay import may_have_time
from temporal_models.time.values import NULL, identity

Parse = Callable[[Any, Located], Any]
"""From what a source gives, such as text, to a value. `None` means absent, and the reason has been reported."""

Histories = Mapping[str, History[Any]]

_FEW_DEFAULTS: Final = 8
_ENTRIES_IN_A_STEP: Final = 16
_MOST_REMEMBERED: Final = 256


class Key:
    """One declared attribute of one kind of element."""

    __slots__ = ("declaration", "default", "default_time", "is_bounded", "name", "parse", "scope")

    def __init__(self, declaration: Attribute, parse: Parse, scope: Scope = UNBOUNDED) -> None:
        self.declaration = declaration
        self.name = declaration.name
        self.parse = parse
        self.scope = scope
        self.is_bounded = not is_unstated(declaration.lifetime)
        """Whether the attribute has a lifetime of its own, which limits its values."""
        self.default = declaration.default
        self.default_time: Lifetime | None = None
        """When the default holds, if that is not always."""
        if self.default is not None and (self.is_bounded or not is_unstated(declaration.default_lifetime)):
            self.default_time = declaration.lifetime & declaration.default_lifetime


class Keys:
    """The keys of one kind of element."""

    def __init__(self, domain: Domain, findings: Findings) -> None:
        self.domain = domain
        self.by_id: dict[str, Key] = {}
        """The keys that raise no finding when they are used."""
        self.by_name: dict[str, Key] = {}
        self.with_default: list[Key] = []
        self.in_use = False
        """Whether an element of this kind is done, and so would miss a default that is declared now."""
        self._findings = findings
        self._defaults: dict[object, Histories] = {}

    def add(self, declaration: Attribute, parse: Parse, where: Located, scope: Scope = UNBOUNDED) -> Key:
        """Take a key in under a name of its own. The caller decides whether it goes into `by_id`."""
        name = declaration.name
        while name in self.by_name:
            name = f"{name} ({declaration.id})"
        if name != declaration.name:
            message = f"two {self.domain} attributes are called {quote(declaration.name)}"
            self._findings.add("duplicate-name", message, where, repair=f"the later is named {quote(name)}")
            declaration = replace_unchecked(declaration, name=name)
        key = self.by_name[name] = Key(declaration, parse, scope)
        if declaration.default is not None:
            self.with_default.append(key)
            self._defaults.clear()
        return key

    def add_defaults(self, histories: dict[str, History[Any]], owner: Lifetime) -> None:
        """Give an element the default of each attribute for which it states nothing."""
        if len(self.with_default) <= _FEW_DEFAULTS:
            for key in self.with_default:
                if key.name not in histories and (history := self._default(key, owner)):
                    histories[key.name] = history
            return
        # A small document can ask for many on every element, so they are shared where they can be, and else counted.
        name = None if owner.is_recurrent else cuts_of(owner)
        if (defaults := self._defaults.get(name)) is None:
            self._findings.count_steps(len(self.with_default))
            defaults = {key.name: history for key in self.with_default if (history := self._default(key, owner))}
            if len(self._defaults) < _MOST_REMEMBERED and name is not None:
                self._defaults[name] = defaults
        self._findings.count_steps(len(defaults) // _ENTRIES_IN_A_STEP)
        histories.update({**defaults, **histories})

    def _default(self, key: Key, owner: Lifetime) -> History[Any] | None:
        when = owner if key.default_time is None else owner & key.default_time
        if when is not owner and not when.is_recurrent:
            self._findings.count_steps(len(cuts_of(when)) // _ENTRIES_IN_A_STEP)
        return from_entries(((when, key.default),)) if may_have_time(when) else None


class Options:
    """The options of one attribute."""

    def __init__(self, name: str, options: Iterable[Any]) -> None:
        self._name = name
        self._options = tuple(options)
        self._allowed = {identity(option) for option in (*self._options, NULL)}

    def check(self, value: Any, findings: Findings, where: Located) -> None:
        for item in value if type(value) in (tuple, frozenset) else (value,):
            if identity(item) not in self._allowed:
                message = f"{quote(item)} is not an option of attribute {quote(self._name)}"
                findings.add("not-an-option", message, where, hint=self._hint, repair="it is kept")
                return

    def _hint(self) -> str:
        return f"the options are {shorten(', '.join(map(str, self._options)))}"


def with_options(parse: Parse, options: Options, findings: Findings) -> Parse:
    """A parser that also holds each value to the options."""

    def parse_and_check(text: Any, where: Located) -> Any:
        value = parse(text, where)
        if value is not None:
            options.check(value, findings, where)
        return value

    return parse_and_check
