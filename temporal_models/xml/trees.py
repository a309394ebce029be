"""From XML, or from a binding, to format models, by way of a tree of the elements as they were written.

A writer's habit is put right where a field can hold what it stands for. All else is kept as it was written, in
`foreign` or as a `Verbatim`. So the models give the rules the same document as the file did, whatever its dialect.
"""

from collections.abc import Callable, Iterator
from dataclasses import fields as binding_fields
from enum import Enum
from functools import cache
from typing import Any, Final, NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder

from pydantic import BaseModel

from temporal_models.diagnostics.findings import NOWHERE, Findings
from temporal_models.io.source import Source
from temporal_models.model.base import construct_unchecked, defaults_of, unchecked_constructor
from temporal_models.model.elements import Foreign
from temporal_models.time.frozen import FrozenMap
from temporal_models.xml.capture import SEPARATOR, Capture, escape_text, split_name
from temporal_models.xml.decoding import xml_chunks
from temporal_models.xml.element import FOREIGN, LAYOUT, FormatElement, Run, Verbatim, spelt
from temporal_models.xml.events import Plan, Slot, clark_name, parser_name, plan_of
from temporal_models.xml.grammar import ChildRule, type_rule, wildcards_of
from temporal_models.xml.parsing import safe_parser
from temporal_models.xml.records import Record, Shape, make_record
from temporal_models.xml.structure import XSI, Vocabulary
from temporal_models.xml.text import RawXml, any_content, check_legal

_MARKUP: Final = "#markup"
"""The tag of a tree's element whose text is XML."""
_MOST_REMEMBERED: Final = 1024
_set_stated: Final = vars(BaseModel)["__pydantic_fields_set__"].__set__


class Tree(NamedTuple):
    """A document as it was written. Names are in expat's form."""

    root: Element
    prefixes: dict[Element, dict[str, str]]
    """Those that each element declares."""


def parse_tree(source: Source, findings: Findings) -> Tree:
    """The tree of a document that has been validated."""
    parser, builder = safe_parser(findings), TreeBuilder()
    prefixes: dict[Element, dict[str, str]] = {}
    declared: dict[str, str] = {}

    def declare(prefix: str | None, uri: str | None) -> None:
        declared[prefix or ""] = uri or ""
        parser.StartElementHandler = start_declaring

    def start_declaring(name: str, attributes: dict[str, str]) -> None:
        prefixes[builder.start(name, attributes)] = declared.copy()
        declared.clear()
        parser.StartElementHandler = builder.start

    parser.StartNamespaceDeclHandler, parser.CharacterDataHandler = declare, builder.data
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.Parse(b"".join(xml_chunks(source, findings)), True)
    parser.StartElementHandler = parser.EndElementHandler = parser.CharacterDataHandler = None  # frees the tree sooner
    return Tree(builder.close(), prefixes)


def binding_tree(binding: Any, rule: ChildRule) -> Element:
    """The tree of a binding, or of the text that stands for one."""
    element = Element(f"{rule.namespace}{SEPARATOR}{rule.name}")
    if rule.binding is str:
        element.text = _text_of(binding)
        return element
    rules, wildcards = type_rule(rule.binding), wildcards_of(rule.binding)
    attributes = {name: getattr(binding, each.field) for name, each in rules.attributes.items()}
    attributes |= getattr(binding, wildcards.attributes) if wildcards.attributes else {}
    element.attrib = {parser_name(name): _text_of(value) for name, value in attributes.items() if value is not None}
    if rules.content == "text":
        element.text = _text_of(binding.value)
    elif wildcards.mixed:
        content = getattr(binding, wildcards.mixed)
        if all(isinstance(item, str) and not isinstance(item, RawXml) for item in content):
            element.text = check_legal("".join(content))
        else:
            element.append(_markup_element("".join(map(any_content, content))))
    for field, by_class in _child_rules(rule.binding):
        held = getattr(binding, field)
        for child in held if isinstance(held, list | tuple) else () if held is None else (held,):
            if type(child) in by_class:
                element.append(binding_tree(child, by_class[type(child)]))
            elif isinstance(child, RawXml) or hasattr(child, "qname"):
                element.append(_markup_element(any_content(child).strip()))
            elif not (isinstance(child, str) and child.isspace()):
                raise ValueError(f"{rule.binding.__name__}.{field} cannot hold a {type(child).__name__}")
    return element


@cache
def _child_rules(binding: type) -> list[tuple[str, dict[type, ChildRule]]]:
    rules = type_rule(binding).children.values()
    names = {rule.field for rule in rules} | {wildcards_of(binding).elements}
    fields = (field.name for field in binding_fields(binding) if field.name in names)
    return [(field, {rule.binding: rule for rule in rules if rule.field == field}) for field in fields]


def _text_of(value: Any) -> str:
    return check_legal(str(spelt(value.value if isinstance(value, Enum) else value)))


def _markup_element(markup: str) -> Element:
    element = Element(_MARKUP)
    element.text = markup
    return element


class _Form(NamedTuple):
    """What is worked out once for all the elements of one type that have the same attribute names."""

    fields: tuple[str, ...] | None
    """The field of each attribute, if all have one and none that is required is missing."""
    enumerated: tuple[tuple[str, frozenset[str]], ...]

    def accepts(self, attributes: dict[str, str]) -> bool:
        return all(attributes[name] in choices for name, choices in self.enumerated)


_Place = tuple[Any, ...]
"""An element, its rule, and the place of its parent."""


class ModelBuilder:
    """Makes the models of a tree. They are not checked: the document as a whole is."""

    def __init__(self, tree: Tree, vocabulary: Vocabulary, *, keeps_schema_location: bool = False) -> None:
        self.has_verbatim = False
        self._prefixes = tree.prefixes
        self._vocabulary = vocabulary
        self._keeps_schema_location = keeps_schema_location
        self._forms: dict[tuple[Plan, tuple[str, ...]], _Form] = {}
        self._slots: dict[tuple[type, str], Slot | str | None] = {}
        self._makers: dict[tuple[Any, ...], tuple[Callable[[Any], FormatElement], dict[str, Any], set[str]]] = {}
        self._layouts: dict[tuple[Any, ...], tuple[Any, ...]] = {}

    def fields(self, element: Element, model: type[FormatElement], rule: ChildRule, above: _Place = ()) -> Any:
        """The stated fields of an element, or `None` if its model cannot hold it.

        Its children are read here too: with one frame for each level, the deepest document fits the stack.
        """
        plan, place, attributes = plan_of(model, rule.binding), (element, rule, above), element.attrib
        form = self._forms.get((plan, names := tuple(attributes))) or self._form(plan, names)
        others: dict[str, str] = {}
        if form.fields is not None and (not form.enumerated or form.accepts(attributes)):
            fields: dict[str, Any] = dict(zip(form.fields, attributes.values()))  # noqa: B905 - strict costs time
        else:
            fields, others = self._understood(place, plan.attributes)
            if (others and FOREIGN not in plan.fields) or not _required(model) <= fields.keys():
                return None
            if others:
                fields[FOREIGN] = _foreign(others, ())
        text = element.text
        if not len(element) and (plan.content != "elements" or not text or text.isspace()):
            if text and plan.content != "elements":
                fields["text"] = text
            return fields
        if plan.content == "mixed":
            return fields | {"markup": escape_text(text or "") + self._content_markup(element)}
        if LAYOUT not in plan.fields:
            return None
        runs: list[Any] = []
        held: dict[str, list[Any]] = {}
        self._keep_text(text, runs)
        item: Any
        for child in element:
            slot = self._slots.get((rule.binding, child.tag)) or self._slot(plan, child, place)
            if not isinstance(slot, Slot):
                name, item = slot, self._markup(child) if slot else None
            elif (name := slot.child.field) in held and not slot.rule.repeats:
                item = None
            elif slot.item is not slot.rule:
                item = self._wrapper(child, slot, place, runs)
                if item is not None:
                    held.setdefault(name, []).extend(item)
                    name = None
            elif slot.model is None or (slot.child.or_text and not child.attrib):
                item = None if len(child) or child.attrib else child.text or ""
            else:
                item = self._made(slot.model, self.fields(child, slot.model, slot.rule, place))
            if item is None:
                runs.append(self._verbatim(self._markup(child)))
            elif name is not None:
                held.setdefault(name, []).append(item)
                if runs and type(runs[-1]) is list and runs[-1][0] == name:
                    runs[-1][1] += 1
                else:
                    runs.append([name, 1])
            if (tail := child.tail) and not tail.isspace():
                self._keep_text(tail, runs)
        if layout := self._layout(plan, runs, held):
            fields[LAYOUT] = layout
        if elements := held.pop(FOREIGN, ()):
            fields[FOREIGN] = _foreign(others, elements)
        for name, items in held.items():
            fields[name] = tuple(items) if len(items) > 1 or plan.slots[name].child.is_list else items[0]
        return fields

    def _wrapper(self, wrapper: Element, slot: Slot, above: _Place, runs: list[Any]) -> list[Any] | None:
        """The items in a wrapper. Its run is added to `runs`, with what it holds verbatim."""
        place, binding, model = (wrapper, slot.rule, above), slot.rule.binding, slot.model
        assert model is not None
        own, others = self._understood(place, {"count": "count"}) if wrapper.attrib else ({}, {})
        if wildcards_of(binding).attributes is None and others.keys() - type_rule(binding).attributes.keys():
            return None
        items: list[Any] = []
        elements: list[str] = []
        kept: list[Any] = []
        self._keep_text(wrapper.text, kept, 0)
        for child in wrapper:
            found = self._slots.get((binding, child.tag)) or self._item_slot(slot, child, place)
            if found == FOREIGN:
                elements.append(self._markup(child))
            elif found and (fields := self.fields(child, model, slot.item, place)) is not None:
                items.append(self._made(model, fields))
            else:
                kept.append(self._verbatim(self._markup(child), len(items)))
            if (tail := child.tail) and not tail.isspace():
                self._keep_text(tail, kept, len(items))
        foreign = _foreign(others, elements) if others or elements else None
        runs.append((slot.child.field, len(items), own.get("count"), foreign))
        runs += kept
        return items

    def _made(self, model: type[FormatElement], fields: dict[str, Any] | None) -> FormatElement | None:
        if fields is None:
            return None
        known = self._makers.get(key := (model, *fields))
        if known is None:
            known = self._makers[key] = unchecked_constructor(model), defaults_of(model), set(fields)
        make, defaults, stated = known
        made = make(defaults | fields)
        _set_stated(made, stated)
        return made

    def _form(self, plan: Plan, names: tuple[str, ...]) -> _Form:
        fields = tuple(plan.attributes.get(name, "") for name in names)
        fits = all(fields) and _required(plan.model) <= set(fields)
        form = _Form(
            fields if fits else None, tuple((name, plan.choices[name]) for name in names if name in plan.choices)
        )
        if len(self._forms) < _MOST_REMEMBERED:
            self._forms[plan, names] = form
        return form

    def _understood(self, place: _Place, field_of: dict[str, str]) -> tuple[dict[str, Any], dict[str, str]]:
        """The attributes that fields can hold, once habits are put right, and the others as they were written."""
        record, vocabulary = _record(place), self._vocabulary
        rules = record.shape.type.attributes
        fields, others = {}, {}
        for written, text in record.attributes.items():
            namespace, local, _ = split_name(written)
            if (local == "schemaLocation" or namespace == XSI) and not self._keeps_schema_location:
                continue
            name = clark_name(written)
            if name not in rules and not namespace:
                name = vocabulary.attribute(record, local, text) or ""
            value: str | None = text
            if name in rules and (choices := rules[name].choices) and text not in choices:
                value = text.strip() if text.strip() in choices else vocabulary.choice(record, name, text)
                value = value if value in choices else None
            if name in rules and name in field_of and value is not None and field_of[name] not in fields:
                fields[field_of[name]] = value
            else:
                others[clark_name(written)] = text
        return fields, others

    def _slot(self, plan: Plan, child: Element, place: _Place) -> Slot | str | None:
        """Where a child goes: into a slot, among the foreign elements, or nowhere."""
        rule = self._rule_of(child, place)
        if isinstance(rule, ChildRule):
            found: Slot | str | None = next(
                (slot for slot in plan.slots.values() if _is_alike(rule, slot.rule, slot.child.tags)), None
            )
        else:
            found = rule if FOREIGN in plan.ranks else None
        self._slots[plan.binding, child.tag] = found
        return found

    def _item_slot(self, slot: Slot, child: Element, place: _Place) -> Slot | str | None:
        rule = self._rule_of(child, place)
        found = (
            rule
            if not isinstance(rule, ChildRule)
            else slot
            if _is_alike(rule, slot.item, slot.child.item_tags)
            else None
        )
        self._slots[slot.rule.binding, child.tag] = found
        return found

    def _rule_of(self, child: Element, place: _Place) -> ChildRule | str | None:
        """The rule that a child is read by, `FOREIGN`, or `None` if it is unknown."""
        if child.tag == _MARKUP:
            return FOREIGN
        namespace, local, _ = split_name(child.tag)
        rule = type_rule(place[1].binding).children.get(local)
        ours = self._vocabulary.namespace(namespace, rule.namespace if rule else None, NOWHERE)
        if ours is None and namespace:
            return FOREIGN
        return rule if rule and ours == rule.namespace else self._vocabulary.element(_record(place), local, NOWHERE)

    def _layout(self, plan: Plan, runs: list[Any], held: dict[str, list[Any]]) -> tuple[Any, ...]:
        """The order in which the children were written, or nothing if it is the usual order."""
        key = (plan, *(tuple(run) if type(run) is list else run for run in runs))
        if key not in self._layouts:
            written = [(*run, None, None)[:4] if type(run) is tuple else run for run in key[1:]]
            usual = [
                (name, len(held[name]), None, None)
                for name in plan.order
                if held.get(name) or (name in held and name in plan.implied)
            ]
            layout = () if written == usual else tuple(_run(*run) if type(run) is tuple else run for run in written)
            if len(self._layouts) >= _MOST_REMEMBERED:
                return layout
            self._layouts[key] = layout
        return self._layouts[key]

    def _keep_text(self, text: str | None, runs: list[Any], before_item: int | None = None) -> None:
        if text and not text.isspace():
            runs.append(self._verbatim(escape_text(text.strip()), before_item))

    def _verbatim(self, markup: str, before_item: int | None = None) -> Verbatim:
        self.has_verbatim = True
        return construct_unchecked(Verbatim, markup=markup, before_item=before_item)

    def _content_markup(self, element: Element) -> str:
        return "".join(self._markup(child) + escape_text(child.tail or "") for child in element)

    def _markup(self, element: Element) -> str:
        """An element as text, spelt as the walker spells what it keeps."""
        if element.tag == _MARKUP:
            return element.text or ""
        done: list[str] = []
        capture = Capture(done.append)
        waiting: list[tuple[Iterator[Element], str | None]] = [(iter([element]), None)]
        while not done:
            child = next(waiting[-1][0], None)
            if child is None:
                capture.end()
                text = waiting.pop()[1]
            elif child.tag == _MARKUP:
                capture.pieces.append(child.text or "")
                continue
            else:
                capture.start(child.tag, child.attrib, self._prefixes.get(child, {}) if capture.depth else {})
                waiting.append((iter(child), child.tail))
                text = child.text
            if text and not done:
                capture.text(text)
        return done[0]


@cache
def _required(model: type[FormatElement]) -> set[str]:
    return {name for name in model._attributes.values() if model.model_fields[name].is_required()}


def _is_alike(rule: ChildRule, own: ChildRule, tags: tuple[str, ...]) -> bool:
    """Whether a rule is a field's own, or that of the same element under its name in another version."""
    return rule == own or (rule.name != own.name and rule.name in tags)


def _run(field: str, length: int, count: str | None, foreign: Foreign | None) -> Run:
    return construct_unchecked(Run, field=field, length=length, count=count, foreign=foreign)


def _foreign(attributes: dict[str, str], elements: Any) -> Foreign:
    return construct_unchecked(Foreign, attributes=FrozenMap(attributes), elements=tuple(elements))


def _record(place: _Place) -> Record:
    """An element as a vocabulary expects to be asked about it, with its parent and no further ancestors."""
    record = make_record(Shape(ChildRule("document", "", object), 0), {}, 0, None)
    for depth, (element, rule, _) in enumerate(filter(None, (place[2], place)), 1):
        record = make_record(Shape(rule, depth), dict(element.attrib), 0, record)
    return record
