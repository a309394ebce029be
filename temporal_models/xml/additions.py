"""Putting a schema's additions back into a writer's bindings. `meanings.py` says how they are kept."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache
from itertools import chain
from typing import Any, Final

from temporal_models.diagnostics.hints import write_as
from temporal_models.export.losses import Losses
from temporal_models.model.base import construct_unchecked
from temporal_models.model.elements import Element, Foreign
from temporal_models.time.frozen import EMPTY, FrozenMap
from temporal_models.xml.grammar import AttributeRule, ChildRule, root_rule, type_rule, wildcards_of
from temporal_models.xml.meanings import IDS, Meanings
from temporal_models.xml.simple_types import BOOLEANS

_VALUES: Final = ("attvalue", "data")


class Additions:
    """Writes back the attributes and children that a changed schema has added, and that no rule reads."""

    def __init__(self, root: type, meanings: Meanings) -> None:
        self._root = root_rule(root)
        self._meanings = meanings
        found = list(meanings.additions(self._root))
        self.exist = bool(found)
        self.attributes = {name for _, name, is_attribute in found if is_attribute}
        """The names of the added attributes, on whatever type."""
        self._children = {name for _, name, is_attribute in found if not is_attribute}

    def without(self, foreign: Foreign | None) -> Foreign | None:
        """The foreign XML that is left for the writer itself."""
        if foreign is None or not self.exist:
            return foreign
        attributes = {name: text for name, text in foreign.attributes.items() if name not in self.attributes}
        elements = tuple(text for text in foreign.elements if self._parsed(text) is None)
        if (foreign.attributes or foreign.elements) and not (attributes or elements):
            return None
        return construct_unchecked(Foreign, attributes=FrozenMap(attributes), elements=elements)

    def need(self, foreign: Foreign | None, tag: str) -> bool:
        """Whether an addition lies in a child that a writer would otherwise abbreviate away."""
        return self.exist and foreign is not None and any(text.startswith(f"<{tag} ") for text in foreign.elements)

    def restore(
        self,
        binding: Any,
        foreign: Foreign | None,
        owner: Element | str,
        losses: Losses,
        key_ids: Mapping[str, str] = EMPTY,
    ) -> None:
        """Put an element's additions into its finished binding, and count each that has no place there.

        Those of the root are kept by the graph. They go to the root's binding, and nothing else does. `key_ids` has the
        id under which each of the owner's GraphML keys is written, by the id that it was read with.
        """
        if foreign is None or not self.exist:
            return
        is_root = type(binding) is self._root.binding
        lost = [
            name
            for name, text in foreign.attributes.items()
            if name in self.attributes and not is_root and not self._set(binding, name, text)
        ]
        for element in map(self._parsed, foreign.elements):
            if element is None or (_local(element) == self._root.name) != is_root:
                continue
            for value in element.iter("{*}data"):
                if value.get("key") in key_ids:
                    value.set("key", key_ids[value.get("key")])
            if not (self._merge(binding, element) if is_root else self._place(binding, element)):
                lost.append(f"<{_local(element)}>")
        for name in lost:
            problem = "what the schema adds to an element does not fit it, or the element is not written as it was read"
            losses.add("loss-field", problem, owner, name, hint=write_as("json"), repair="the addition is dropped")

    def _parsed(self, text: str) -> Any:
        """A foreign element as lxml's, if it holds an addition. Versions share all but the end of a namespace."""
        from lxml import etree

        element = etree.fromstring(text, etree.XMLParser(remove_comments=True, remove_pis=True, huge_tree=True))
        is_ours = self._root.name in (etree.QName(element).namespace or "")
        holds = any(_local(each) in self._children or self.attributes & set(each.attrib) for each in element.iter())
        return element if is_ours and holds else None

    def _place(self, parent: Any, element: Any) -> bool:
        """Add a child to a binding, or find the written child that it stands for and go on there."""
        rule = type_rule(parent.__class__).children.get(_local(element))
        if rule is None:
            return False
        held = getattr(parent, rule.field)
        if not self._meanings.reads_child(type(parent), rule.name):
            child = _binding_of(element, rule)
            if child is None or not (rule.repeats or held is None):
                return False
            setattr(parent, rule.field, _extended(held, child) if rule.repeats else child)
            return True
        if held is None and rule.name == "meta":
            setattr(parent, rule.field, held := rule.binding())
        written = [each for each in (held if isinstance(held, list) else [held]) if type(each) is rule.binding]
        alike = [each for each in written if not rule.repeats or self._is_alike(each, element)]
        if len(alike) > 1 and rule.name in _VALUES:  # one value, written once for each of its intervals
            return all([self._merge(each, element) for each in alike])  # noqa: C419 - each must have it
        if len(alike) > 1:  # several blocks of declarations, of which one may lead further
            alike = [each for each in alike if self._is_alike(each, element, exactly=True)]
        return len(alike) == 1 and self._merge(alike[0], element)

    def _merge(self, binding: Any, element: Any) -> bool:
        added = (name for name in element.attrib if self._is_added(binding, name))
        is_mixed = type_rule(binding.__class__).content == "mixed"
        done = [self._set(binding, name, element.get(name)) for name in added]
        done += [self._place(binding, child) for child in (() if is_mixed else element)]
        return bool(done) and all(done)

    def _is_added(self, binding: Any, name: str) -> bool:
        return name in self.attributes and not self._meanings.reads_attribute(type(binding), name)

    def _set(self, binding: Any, name: str, text: str) -> bool:
        rule = type_rule(binding.__class__).attributes.get(name)
        if rule is None or not self._is_added(binding, name) or not _fits(text, rule):
            return False
        if getattr(binding, rule.field) not in (None, text):
            return False
        setattr(binding, rule.field, text)
        return True

    def _is_alike(self, binding: Any, element: Any, *, exactly: bool = False) -> bool:
        """Whether all that both state means the same. A writer states inherited bounds, and spells in its own way."""
        rules = type_rule(binding.__class__)
        for name, rule in rules.attributes.items():
            written, read = getattr(binding, rule.field), element.get(name)
            if not self._is_added(binding, name):
                if (written is None) != (read is None):
                    if exactly:
                        return False
                elif written is not None and not _mean_the_same(str(written), read, is_id=name in IDS):
                    return False
        if rules.content == "elements" or len(element):
            return True
        mixed = wildcards_of(binding.__class__).mixed
        return _mean_the_same("".join(getattr(binding, mixed)) if mixed else binding.value, element.text or "")


additions_of = cache(Additions)


def _local(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def _extended(held: Any, child: Any) -> Any:
    return [*held, child] if isinstance(held, list) else chain(held, [child])


def _fits(text: str, rule: AttributeRule | ChildRule) -> bool:
    choices = rule.choices if isinstance(rule, AttributeRule) else None
    return text in (choices or (text,)) and (rule.simple_type is None or text in rule.simple_type)


def _is_valid(element: Any, rule: ChildRule) -> bool:
    """Whether an added element fits the schema. It may come from code, or from another version of the schema."""
    rules = type_rule(rule.binding)
    for name, attribute in rules.attributes.items():
        if attribute.required if name not in element.attrib else not _fits(element.get(name), attribute):
            return False
    inside = ((child, rules.children.get(_local(child))) for child in element)
    return _fits(element.text or "", rule) and all(its is None or _is_valid(child, its) for child, its in inside)


def _binding_of(element: Any, rule: ChildRule) -> Any:
    from temporal_models.xml.binding import BindingListener

    listener = BindingListener(rule)
    try:
        listener.element(element)
    except ValueError:
        return None
    return listener.result if _is_valid(element, rule) else None


def _mean_the_same(first: str, second: str, *, is_id: bool = False) -> bool:
    return first == second or (not is_id and _value_of(first.strip()) == _value_of(second.strip()))


def _value_of(text: str) -> object:
    if text.startswith("["):
        return [_value_of(item.strip()) for item in re.findall(r"""[^][,"']+""", text) if not item.isspace()]
    with suppress(ArithmeticError):
        if (number := Decimal(text)).is_finite():
            return number
    with suppress(ValueError):
        moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC)
    return BOOLEANS.get(text.lower(), text)
