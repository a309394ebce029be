"""GEXF's declarations of attributes, and the keys that its values refer to."""

import math
import re
from decimal import Decimal
from typing import Any, Final

from temporal_models.diagnostics.findings import UNSHOWN, Findings, Located
from temporal_models.diagnostics.text import quote, suggestion
from temporal_models.formats.gexf.conventions import Variant, markup_or_text
from temporal_models.formats.gexf.lists import split_items, split_old_items
from temporal_models.formats.gexf.names import VERSIONS, WEIGHT, XML_WEIGHT
from temporal_models.model.base import construct_unchecked, replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.value_types import family, in_range, item_type
from temporal_models.rules.bounds import Stated
from temporal_models.rules.identity import report_duplicate
from temporal_models.rules.keys import Key, Keys, Options, Parse, with_options
from temporal_models.rules.passes import Pass
from temporal_models.rules.scope import Scope
from temporal_models.time.lifetime import ALWAYS
from temporal_models.time.values import NULL
from temporal_models.xml.foreign import kept_foreign
from temporal_models.xml.lexical import is_nothing, parser_for
from temporal_models.xml.numeric_keys import Namesakes, Widening
from temporal_models.xml.records import Record, foreign_content
from temporal_models.xml.structure import lost_names

_OTHER_CLASS: Final = {"node": "edge", "edge": "node"}
_ITEM_ENDS_IN_BRACKET: Final = re.compile(r"\]\s*+[,;|]")


class Declarations:
    """The attributes that a graph declares for its nodes and its edges, and those that it uses without."""

    def __init__(self, reading: Pass, version: str, variant: Variant, root: Located) -> None:
        self._variant = variant
        self._reading = reading
        self._findings = reading.findings
        self._version = version
        self.keys: dict[str, Keys] = {"node": reading.keys_of("node"), "edge": reading.keys_of("edge")}
        self.unproven: dict[Key, str | None] = {}
        """The keys that are not declared as dynamic and have had no timed value yet, each with its written mode."""
        self._namesakes = Namesakes(reading, "for")
        self._strays: dict[tuple[str, str], Key] = {}
        self.float_weight: Key | None = None
        """The key that takes every `weight=` as it is, once that is known."""
        self._weight: Key | None = None
        self._xml_weight: Key | None = None
        if (noted := variant.weight) is not None:
            self._weight = self.keys["edge"].add(noted, self._parser(noted.type), root)

    def declare(self, group: Record, parts: list[Record], stated: Stated, graph_is_dynamic: bool) -> None:
        """Take in one `attributes` element."""
        inside: dict[Record, list[Record]] = {part: [] for part in parts if part.shape.tag == "attribute"}
        for part in parts:
            inside.get(part.parent, []).append(part)
        if "class" not in group.attributes:
            self._reading.skipped |= {("attribute", record.attributes["id"]): UNSHOWN for record in inside}
            return
        scope = Scope("group of attributes", None, stated.lifetime, stated)
        if stated.faulty:
            self._reading.inheritance.tolerate(scope, ALWAYS, stated.cost)
        for record, details in inside.items():
            self._declare(group, record, details, scope, graph_is_dynamic)

    def _declare(self, group: Record, record: Record, details: list[Record], scope: Scope, in_dynamic: bool) -> None:
        keys, mode = self.keys[group.attributes["class"]], group.attributes.get("mode")
        if "mode" in lost_names(group.attributes) and in_dynamic:
            mode = "dynamic"
        id, type_name = record.attributes["id"], record.attributes.get("type", "string")
        if id in keys.by_id:
            report_duplicate(self._findings, f"{keys.domain} attribute", id, record, "the first declaration stands")
            return
        name = record.attributes.get("title") or id
        may_change = mode == "dynamic" or (mode is None and in_dynamic)
        is_weight = keys.domain == "edge" and may_change and WEIGHT in (id.lower(), name.lower())
        widening = Widening(self._reading, keys.domain, id)
        parse = self._parser(type_name, widening)
        texts = {part.shape.tag: part for part in details}
        options = None
        if "options" in texts:
            options = self._options(texts["options"], widening.parser(item_type(type_name) or type_name, "an item"))
        if options is not None:
            parse = with_options(parse, Options(name, options), self._findings)
        default = None
        if "default" in texts:
            default = parse(texts["default"].text, texts["default"])
        elif "default" in record.attributes:  # GEXF 1.0
            default = parse(record.attributes["default"], record)
        declaration = construct_unchecked(
            Attribute,
            name=WEIGHT if is_weight and self._weight is None else name,
            domain=keys.domain,
            type=type_name,
            default=default,
            options=options,
            lifetime=scope.lifetime,
            foreign=kept_foreign(foreign_content(record, details)),
            id=id,
            dynamic=None if mode is None else mode == "dynamic",
        )
        own, has_markup = self._variant.own_declaration(declaration)
        if own.type != type_name:
            parse = self._parser(own.type, widening)
        elif has_markup and family(type_name) == "string":
            parse = _with_markup(parse)
        key = keys.by_id[id] = self._namesakes.add(keys, *widening.apply(own, parse), record, scope)
        if is_weight and self._weight is None:
            self._weight = key
        if key.declaration.dynamic:
            self.unproven.pop(key, None)
        else:
            self.unproven[key] = mode
        is_needed_earlier = own.default is not None or is_weight or name == WEIGHT
        if (keys.domain, id) in self._strays or (keys.in_use and is_needed_earlier):
            self._reading.too_late(f"the attribute {quote(id)} is declared after the {keys.domain}s", record)

    def make_dynamic(self, key: Key, value: Record, is_reported: bool) -> None:
        """Report the first timed value of an attribute that is not declared as dynamic."""
        subject = f"{value.describe()} has a time"
        if self.unproven.pop(key) is None:
            self._findings.add("dialect-omitted-setting", f"{subject}, and its attribute states no mode", value)
        elif not is_reported:
            message = f'{subject}, but the attribute {quote(key.name)} has mode="static"'
            self._findings.add("time-in-static", message, value, repair="the attribute is read as dynamic")
        key.declaration = replace_unchecked(key.declaration, dynamic=True)

    def stray(self, domain: str, id: str, where: Record) -> Key:
        """The key for a value whose attribute is not declared for its class."""
        elsewhere = self.keys[_OTHER_CLASS[domain]].by_id.get(id)
        is_weight = domain == "edge" and id.lower() == WEIGHT and elsewhere is None
        if is_weight:
            self._findings.add("dialect-undeclared-attribute", f"the attribute {quote(id)} is not declared", where)
        elif elsewhere is not None:
            message = f"the attribute {quote(id)} is declared for {_OTHER_CLASS[domain]}s, not for {domain}s"
            self._findings.add("wrong-key-domain", message, where, repair="the value is kept")
        elif (cost := self._reading.skipped.get(("attribute", id))) is not None:
            cost.add("leaves {} as text", "value")
        else:
            self._findings.add(
                "unknown-key",
                f"the {domain} attribute {quote(id)} is not declared",
                where,
                hint=lambda: self._nearest(domain, id),
                repair="the value is kept as a string",
            )
        if (domain, id) not in self._strays:
            self._strays[domain, id] = self._stray_key(domain, id, elsewhere, is_weight, where)
        return self._strays[domain, id]

    def _stray_key(self, domain: str, id: str, elsewhere: Key | None, is_weight: bool, where: Record) -> Key:
        keys = self.keys[domain]
        if is_weight:
            return self._weight or self._own_weight(where)
        if elsewhere is not None:
            return keys.add(
                replace_unchecked(elsewhere.declaration, domain=domain, default=None), elsewhere.parse, where
            )
        return keys.add(construct_unchecked(Attribute, name=id, domain=domain, id=id), self._parser("string"), where)

    def _nearest(self, domain: str, id: str) -> str | None:
        titled = self.keys[domain].by_name.get(id)
        if titled is not None and titled.declaration.id != id:
            return f"refer to it by its id, {quote(titled.declaration.id)}, not by its title"
        return suggestion(id, self.keys[domain].by_id)

    def xml_weight(self, number: float, where: Located) -> tuple[Key, Any]:
        """The key that `weight=` gives a value to, and the value in that key's type."""
        if self._weight is not None:
            kind = family(self._weight.declaration.type)
            if kind == "double":
                self.float_weight = self._weight
                return self._weight, number
            if kind == "bigdecimal" and math.isfinite(number):
                return self._weight, Decimal(repr(number))
            if kind == "long" and number.is_integer() and in_range(int(number), self._weight.declaration.type):
                return self._weight, int(number)
        return self._own_weight(where), number

    def _own_weight(self, where: Located) -> Key:
        if self._xml_weight is None:
            keys = self.keys["edge"]
            name = XML_WEIGHT if WEIGHT in keys.by_name else WEIGHT
            if name != WEIGHT:
                message = f"the attribute called {WEIGHT} cannot hold weight=, so that is named {quote(name)}"
                self._findings.add("duplicate-name", message, where)
            declaration = construct_unchecked(Attribute, name=name, domain="edge", type="double")
            self._xml_weight = keys.add(declaration, self._parser("double"), where)
            if self._weight is None:
                self.float_weight = self._xml_weight
        return self._xml_weight

    @property
    def dynamic_weight(self) -> Key | None:
        return self._weight or self._xml_weight

    def _parser(self, type_name: str, widening: Widening | None = None) -> Parse:
        item = item_type(type_name)
        scalar, what = item or type_name, item and "an item"
        parse = parser_for(scalar, self._findings, what) if widening is None else widening.parser(scalar, what)
        return parse if item is None else lambda text, where: self._list(text, parse, ",;|", where)

    def _options(self, record: Record, parse: Parse) -> tuple[Any, ...] | None:
        text = record.text.strip()
        has_only_commas = (
            not VERSIONS[self._version].has_bracketed_lists
            and "," in text
            and "|" not in text
            and not text.startswith("[")
        )
        if has_only_commas:
            message = f"{record.describe()} is {quote(text)}, with commas where GEXF {self._version} has pipes"
            self._findings.add("dialect-value", message, record)
        return self._list(text, parse, "," if has_only_commas else "|", record) if text else None

    def _list(self, text: str, parse: Parse, old_separators: str, where: Located) -> tuple[Any, ...] | None:
        try:
            items = _split(text.strip(), self._version, old_separators, self._findings, where)
        except ValueError as error:
            message = f"{where.place().element} is {quote(text)}, which is not a valid list: {error}"
            self._findings.add("bad-value", message, where, repair="it is treated as absent")
            return None
        if items is None:
            return None
        values = []
        for item in items:
            value = parse(item, where)
            if value is None and not is_nothing(item):
                return None
            values.append(NULL if value is None else value)
        return tuple(values)


def _with_markup(parse: Parse) -> Parse:
    return lambda text, where: (value := parse(text, where)) and markup_or_text(value)


def _split(text: str, version: str, old_separators: str, findings: Findings, where: Located) -> list[str] | None:
    has_brackets = VERSIONS[version].has_bracketed_lists

    def note(habit: str) -> None:
        findings.add("dialect-value", lambda: f"{where.place().element} is {quote(text)}, {habit}", where)

    if text == "<empty>":
        note("which stands for the empty list")
        return []
    if text == "null" and has_brackets:
        note("which stands for no value")
        return None
    if text.startswith("[") and text.endswith("]") and (has_brackets or not _ITEM_ENDS_IN_BRACKET.search(text)):
        if not has_brackets:
            note(f"a list in brackets, which GEXF {version} lacks")
        return split_items(text[1:-1])
    if not has_brackets or not text:
        return split_old_items(text, old_separators)
    if text.startswith("["):
        raise ValueError("its bracket is not closed")
    is_piped = "|" in text and "," not in text
    note(f"a list without brackets, which is split at {'pipes' if is_piped else 'commas'}")
    return split_old_items(text, "|") if is_piped else split_items(text)
