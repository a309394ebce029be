"""GraphML's keys."""

from typing import Final, NamedTuple, get_args

from temporal_models.diagnostics.text import quote, suggestion
from temporal_models.formats.graphml import extensions, models
from temporal_models.formats.graphml.dialects import UNDECLARED_KEYS
from temporal_models.formats.graphml.timing.parser import TimeParser
from temporal_models.formats.graphml.timing.settings import Settings
from temporal_models.model.base import construct_unchecked, replace_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.rule_declarations import Rules
from temporal_models.rules.bounds import UNSTATED, Stated
from temporal_models.rules.identity import report_duplicate
from temporal_models.rules.keys import Key, Keys, Parse
from temporal_models.rules.passes import Pass
from temporal_models.rules.scope import Scope
from temporal_models.time.lifetime import ALWAYS
from temporal_models.time.values import Markup
from temporal_models.xml.foreign import kept_foreign
from temporal_models.xml.lexical import parser_for, read_attribute
from temporal_models.xml.numeric_keys import Namesakes, Widening
from temporal_models.xml.records import Record, foreign_content

_ALL: Final = "all"


class _Written(NamedTuple):
    """One `key` element as it was read."""

    declaration: Attribute
    parse: Parse
    scope: Scope
    record: Record


class KeyTable:
    """The keys of a document, by the kind of element.

    A key for "all" is declared at once for nodes and edges, and for any other kind of element when one is met.
    """

    def __init__(self, reading: Pass, times: TimeParser, root: Scope, settings: Settings) -> None:
        self._reading = reading
        self._findings = reading.findings
        self._times = times
        self._root = root
        self._settings = settings
        self.keys: dict[Domain, Keys] = {domain: reading.keys_of(domain) for domain in get_args(Domain)}
        self.shares_edge_ids = False
        self._field_keys: set[str] = set()
        self._written: dict[str, dict[str, _Written]] = {}
        """By id, then by the `for` that it was written with."""
        self._namesakes = Namesakes(reading, "key")
        self._strays: dict[tuple[Domain, str], Key] = {}
        self._stray_ids: set[str] = set()
        self._met: set[Domain] = {"node", "edge"}
        self._defaults_for_all: list[_Written] = []

    def drawings(self) -> dict[Domain, list[str]]:
        """The attributes from which nodes and edges take their labels, since yEd draws them there."""
        found: dict[Domain, list[str]] = {}
        for domain in ("node", "edge"):
            names = extensions.drawing_names((key.declaration for key in self.keys[domain].by_name.values()), domain)
            if names and extensions.field_key(domain, "label") not in self._field_keys:
                found[domain] = names
        return found

    def declare(self, record: Record, parts: list[Record]) -> None:
        id, wanted = record.attributes["id"], record.attributes.get("for", _ALL)
        if id in extensions.FIELD_KEYS or id == extensions.SHARED_IDS_KEY:
            self._field_keys.add(id)
            self.shares_edge_ids |= id == extensions.SHARED_IDS_KEY
            return
        domain = "document" if wanted == "graphml" else wanted
        same_id = self._written.setdefault(id, {})
        if domain in same_id:
            report_duplicate(self._findings, "key", id, record, "the first declaration stands")
            return
        if same_id:
            self._findings.add("dialect-shared-key-id", f"the key id {quote(id)} is declared more than once", record)
        written = same_id[domain] = self._read(record, parts)
        has_default = written.declaration.default is not None
        if domain == _ALL and has_default:
            self._defaults_for_all.append(written)
        is_late = id in self._stray_ids
        for keys in self.keys.values():
            if keys.domain == domain or (domain == _ALL and keys.domain in self._met and id not in keys.by_id):
                self._add(keys, written)
                is_late = is_late or (keys.in_use and has_default)
        if is_late:
            self._reading.too_late(f"the key {quote(id)} is declared after elements that it is for", record)

    def of(self, domain: Domain) -> Keys:
        """The keys for an element that is being read."""
        keys = self.keys[domain]
        if domain not in self._met:
            self._met.add(domain)
            for written in self._defaults_for_all:
                if written.declaration.id not in keys.by_id:
                    self._add(keys, written)
        keys.in_use = True
        return keys

    def find(self, keys: Keys, id: str, where: Record) -> Key:
        """The key for data whose id is not yet among those of its kind of element."""
        same_id = self._written.get(id, {})
        if _ALL in same_id:
            return self._add(keys, same_id[_ALL])
        self._stray_ids.add(id)
        if id in UNDECLARED_KEYS:
            message = f"the key {quote(id)} is not declared for {keys.domain}s"
            self._findings.add("dialect-undeclared-attribute", message, where)
        elif same_id:
            message = (
                f"the key {quote(id)} is declared for {' and '.join(f'{d}s' for d in same_id)}, not for {keys.domain}s"
            )
            self._findings.add("wrong-key-domain", message, where, repair="the value is kept")
        elif (cost := self._reading.skipped.get(("key", id))) is not None:
            cost.add("leaves {} as text", "value")
        else:
            self._findings.add(
                "unknown-key",
                f"the key {quote(id)} is not declared",
                where,
                hint=lambda: suggestion(id, self._written),
                repair="the value is kept as a string",
            )
        if (keys.domain, id) not in self._strays:
            self._strays[keys.domain, id] = self._stray(keys, id, next(iter(same_id.values()), None), where)
        return self._strays[keys.domain, id]

    def _stray(self, keys: Keys, id: str, elsewhere: _Written | None, where: Record) -> Key:
        if elsewhere is None:
            declaration = construct_unchecked(Attribute, name=id, domain=keys.domain, id=id)
            return keys.add(declaration, parser_for("string", self._findings), where)
        declaration = replace_unchecked(
            elsewhere.declaration, domain=keys.domain, default=None, default_lifetime=ALWAYS
        )
        return keys.add(declaration, elsewhere.parse, where, elsewhere.scope)

    def _add(self, keys: Keys, written: _Written) -> Key:
        declaration = replace_unchecked(written.declaration, domain=keys.domain)
        key = keys.by_id[written.record.attributes["id"]] = self._namesakes.add(
            keys, declaration, written.parse, written.record, written.scope
        )
        return key

    def _read(self, record: Record, parts: list[Record]) -> _Written:
        attributes = record.attributes
        id, type_name = attributes["id"], attributes.get("attr.type", "string")
        if record.foreign_attributes and "attr.list" in record.foreign_attributes:
            type_name = "string"  # Neo4j names the type of the items, and writes the list as text
        stated, settings = self._times.read(record, self._settings)
        scope = self._inheriting(models.Key.rules, "key", id, stated, record, self._root)
        widening = Widening(self._reading, attributes.get("for", _ALL), id)
        parse = widening.parser(type_name)
        inside = {part.shape.tag: part for part in parts}
        descriptions = [attributes.get("attr.description"), inside["desc"].text if "desc" in inside else None]
        declaration = construct_unchecked(
            Attribute,
            name=attributes.get("attr.name") or id,
            type=type_name,
            lifetime=ALWAYS if stated is UNSTATED else scope.lifetime,
            description="\n".join(text for text in descriptions if text is not None) if any(descriptions) else None,
            foreign=kept_foreign(foreign_content(record, parts)),
            id=id,
            dynamic=read_attribute(record, "dynamic", self._findings),
        )
        if id.startswith(extensions.NOTED_KEY_PREFIX):
            declaration, parse = extensions.noted_key(declaration, parse, record, self._findings)
        if written := inside.get("default"):
            is_markup = written.is_markup and declaration.type == "string"
            default = Markup(written.text) if is_markup else parse(written.text, written)
            declaration = replace_unchecked(declaration, default=default)
            when, _ = self._times.read(written, settings)
            if when is not UNSTATED and default is not None:
                held = self._inheriting(models.Default.rules, "default", None, when, written, scope).lifetime
                declaration = replace_unchecked(declaration, default_lifetime=held)
        if stated is UNSTATED:  # the root bounds the data through their owners already
            scope = Scope("key", id, number=scope.number)
        return _Written(*widening.apply(declaration, parse), scope, record)

    def _inheriting(
        self, rules: Rules, kind: str, id: str | None, stated: Stated, where: Record, parent: Scope
    ) -> Scope:
        above, declared = ((), ()) if rules.inherits is None else ((parent,), (rules.inherits,))
        return self._reading.inheritance.scope(kind, id, stated, where, above, declared)
