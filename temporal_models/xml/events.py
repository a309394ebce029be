"""Format models as the events of a parser. The rules, the text of the XML and the bindings are all made from these."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import chain
from typing import Any, Final, NamedTuple, NoReturn, TypeAlias
from xml.parsers import expat

from temporal_models.diagnostics.text import quote
from temporal_models.model.elements import Foreign
from temporal_models.model.errors import refusal
from temporal_models.xml.capture import SEPARATOR, split_name
from temporal_models.xml.element import FOREIGN, LAYOUT, Child, FormatElement, Run, Verbatim, WrittenRoot
from temporal_models.xml.grammar import ChildRule, foreign_rank, namespace_prefixes, type_rule, wildcards_of
from temporal_models.xml.text import ILLEGAL, escape_attribute, escape_text, qualified_attributes

Trail: TypeAlias = tuple[Any, ...]
"""The place of an element among the models: empty for the root, else its parent's trail and the steps from there."""

_NOT_ATTRIBUTES: Final = (FOREIGN, LAYOUT, "text", "markup")
_MOST_REMEMBERED: Final = 256


def path_of(trail: Trail) -> tuple[str | int, ...]:
    """The location that a trail leads to, as a tuple like those in Pydantic's errors."""
    path: tuple[str | int, ...] = ()
    while trail:
        trail, path = trail[0], (*trail[1:], *path)
    return path


class Slot(NamedTuple):
    """A field that holds children, in one version of its format."""

    child: Child
    rule: ChildRule
    """That of the items, or of their wrapper."""
    item: ChildRule
    model: type[FormatElement] | None


class Plan:
    """Which field of a model holds which attribute or child of one version's binding."""

    def __init__(self, model: type[FormatElement], binding: type) -> None:
        rules = type_rule(binding)
        self.model = model
        self.attributes = {name: model._attributes[name] for name in rules.attributes}
        """The field of each XML attribute, in the schema's order."""
        self.choices = {name: rule.choices for name, rule in rules.attributes.items() if rule.choices}
        self.slots: dict[str, Slot] = {}
        """By field, in the order in which they are written."""
        for child in model._children:
            if rule := next((rules.children[tag] for tag in child.tags if tag in rules.children), None):
                inside = type_rule(rule.binding).children
                item = next((inside[tag] for tag in child.item_tags if tag in inside), rule)
                self.slots[child.field] = Slot(
                    child, rule, item, model._find_model(child.model) if child.model else None
                )
        self.ranks = {name: slot.rule.rank for name, slot in self.slots.items()}
        if FOREIGN in model.model_fields and (rank := foreign_rank(binding)) is not None:
            self.ranks[FOREIGN] = rank
        self.order = sorted(self.ranks, key=self.ranks.__getitem__)
        self.implied = {name for name, slot in self.slots.items() if slot.rule.required and slot.child.item_tags}
        """Wrappers that the schema requires, which are written even if they are empty."""
        self.binding = binding
        self.content = rules.content
        self.fields = frozenset(model.model_fields)
        self.steps: dict[tuple[str, ...], _Steps] = {}


plan_of: Final = cache(Plan)


class _Steps(NamedTuple):
    """What to do for the elements that state the same fields. Most state few of those that they have."""

    attributes: tuple[tuple[str, str], ...]
    doubtful: tuple[str, ...]
    """Fields that this version may have no place for."""
    children: tuple[tuple[str, Slot | None], ...]
    """The foreign elements have no slot."""
    has_children: bool
    has_foreign: bool


_Part: TypeAlias = tuple[Run, Slot | None, Sequence[Any], int, dict[int, list[str]]]
"""A run, its slot unless its items are XML text, its items, the index of the first, and verbatim XML among them."""


def _steps(plan: Plan, stated: tuple[str, ...]) -> _Steps:
    fields = plan.model.model_fields
    given = {*stated, *(name for name, field in fields.items() if isinstance(field.default, str))}
    placed = {*plan.attributes.values(), *plan.slots, *_NOT_ATTRIBUTES, *plan.model._unwritten}
    enumerated = {plan.attributes[name] for name in plan.choices}
    children = tuple((name, plan.slots.get(name)) for name in plan.order if name in given or name in plan.implied)
    steps = _Steps(
        tuple((parser_name(name), field) for name, field in plan.attributes.items() if field in given),
        tuple(name for name in fields if name in given and (name in enumerated or name not in placed)),
        children,
        bool(children) or LAYOUT in given,
        FOREIGN in given,
    )
    if len(plan.steps) < _MOST_REMEMBERED:
        plan.steps[stated] = steps
    return steps


def parser_name(name: str) -> str:
    """`{namespace}name` as expat gives it."""
    return name[1:].replace("}", SEPARATOR) if name.startswith("{") else name


def clark_name(name: str) -> str:
    """A name that expat gives as `{namespace}name`, or as it is if it has no namespace."""
    namespace, local, _ = split_name(name)
    return f"{{{namespace}}}{local}" if namespace else local


class Listener:
    """Takes events as the user of an expat parser does. A `Walker` sets the handlers of this base class itself."""

    StartElementHandler: Callable[[str, dict[str, str]], Any]
    EndElementHandler: Callable[[str], Any]
    CharacterDataHandler: Callable[[str], Any]
    StartNamespaceDeclHandler: Callable[[str | None, str | None], Any]
    EndNamespaceDeclHandler: Callable[[str | None], Any]
    CurrentLineNumber = 1
    CurrentColumnNumber = 0

    def markup(self, text: str, namespace: str) -> None:
        """Take XML that is held as text. `namespace` is the default one around it."""
        parser, first_line, depth = expat.ParserCreate("UTF-8", SEPARATOR), self.CurrentLineNumber, 0
        parser.namespace_prefixes = parser.buffer_text = True

        def start(name: str, attributes: dict[str, str]) -> None:
            nonlocal depth
            depth += 1
            self.CurrentLineNumber = first_line + parser.CurrentLineNumber - 1
            if depth > 1:
                self.StartElementHandler(name, attributes)

        def end(name: str) -> None:
            nonlocal depth
            depth -= 1
            if depth:
                self.EndElementHandler(name)

        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = self.CharacterDataHandler
        parser.StartNamespaceDeclHandler = lambda prefix, uri: depth and self.StartNamespaceDeclHandler(prefix, uri)
        parser.EndNamespaceDeclHandler = lambda prefix: depth and self.EndNamespaceDeclHandler(prefix)
        parser.Parse(f'<wrapper xmlns="{escape_attribute(namespace)}">{text}</wrapper>'.encode(), True)


class Emitter:
    """Tells a listener of each element below a root, at the line that it has in the written XML.

    It raises `ValidationError` for a field that the version has no place for.
    """

    def __init__(self, listener: Listener, version: str, trails: dict[int, Trail] | None, numbers_edges: bool) -> None:
        """`trails` gains the place of the element on each line. `numbers_edges` gives each edge the id "line N"."""
        self._numbers_edges = numbers_edges
        self._listener = listener
        self._version = version
        self._trails = trails
        self._line = 1
        self._proper = self._namespace = ""

    def document(self, root: FormatElement, rule: ChildRule) -> None:
        self._proper = self._namespace = rule.namespace
        for item in root.__dict__[LAYOUT]:
            if isinstance(item, WrittenRoot) and item.stands_for == rule.namespace:
                self._namespace = item.namespace
                self._element(root, rule, (), item)
                return
        self._element(root, rule, ())

    def _element(
        self, element: FormatElement, rule: ChildRule, trail: Trail, written: WrittenRoot | None = None
    ) -> None:
        """Emit an element and its children. It takes one frame for each level, so any document fits the stack."""
        listener, fields = self._listener, element.__dict__
        plan = plan_of(type(element), rule.binding)
        steps = plan.steps.get(stated := tuple(element.__pydantic_fields_set__)) or _steps(plan, stated)
        attributes = {}
        for name, field in steps.attributes:
            if (value := fields[field]) is not None:
                attributes[name] = value
        if steps.doubtful:
            self._check_fields(plan, fields, steps.doubtful, trail)
        if steps.has_foreign and (foreign := fields[FOREIGN]):
            attributes |= self._foreign_attributes(foreign, plan.attributes, rule.binding, trail)
            if foreign.elements and FOREIGN not in plan.ranks:
                self._refuse("unknown-element", "has no foreign elements here", (trail, FOREIGN))
        if written is not None:
            attributes.pop("version", None)
            attributes |= {} if written.version is None else {"version": written.version}
        tag, first_line = self._start(rule, attributes, trail), self._line
        if plan.content != "elements":
            self._end_with_text(tag, fields["text"], fields.get("markup"))
            return
        for run, slot, items, start, inserted in self._runs(plan, fields, steps, trail) if steps.has_children else ():
            if slot is None:
                self._markup(items, trail)
                continue
            name, item_rule = slot.child.field, slot.item
            wrapper = item_rule is not slot.rule and self._start_wrapper(run, slot.rule, (trail, name))
            wrapper_line, is_tuple = self._line, type(fields[name]) is tuple
            for index, item in enumerate(items, start):
                if inserted:
                    self._markup(inserted.pop(index - start, ()), (trail, name))
                its_trail = (trail, name, index) if is_tuple else (trail, name)
                if type(item) is str:
                    self._end_with_text(self._start(item_rule, {}, its_trail), item, None)
                else:
                    self._element(item, item_rule, its_trail)
            if wrapper:
                if inserted or run.foreign:
                    self._markup(chain(*inserted.values(), run.foreign.elements if run.foreign else ()), (trail, name))
                listener.EndElementHandler(wrapper)
                self._line += self._line > wrapper_line
        listener.EndElementHandler(tag)
        self._line += self._line > first_line

    def _start(self, rule: ChildRule, attributes: dict[str, str], trail: Trail) -> str:
        listener = self._listener
        self._line = listener.CurrentLineNumber = self._line + 1
        if self._trails is not None:
            self._trails[self._line] = trail
            if self._numbers_edges and rule.name == "edge":
                attributes["id"] = f"line {self._line}"
        namespace = self._namespace if rule.namespace == self._proper else rule.namespace
        tag = f"{namespace}{SEPARATOR}{rule.name}" if namespace else rule.name
        listener.StartElementHandler(tag, attributes)
        return tag

    def _start_wrapper(self, run: Run, rule: ChildRule, trail: Trail) -> str:
        attributes = {}
        if run.count is not None:
            if "count" not in type_rule(rule.binding).attributes:
                self._refuse("unknown-attribute", 'has no attribute "count" here', (trail, "count"))
            attributes["count"] = run.count
        if run.foreign is not None:
            attributes |= self._foreign_attributes(run.foreign, ("count",), rule.binding, trail)
        return self._start(rule, attributes, trail)

    def _end_with_text(self, tag: str, text: str, markup: str | None) -> None:
        if markup is not None:
            self._listener.markup(text := markup, self._namespace)
        elif text:
            self._listener.CharacterDataHandler(text)
        self._listener.EndElementHandler(tag)
        self._line += text.count("\n")

    def _markup(self, texts: Iterable[str], trail: Trail) -> None:
        for text in texts:
            first = self._listener.CurrentLineNumber = self._line + 1
            self._line = first + text.count("\n")
            if self._trails is not None:
                self._trails |= dict.fromkeys(range(first, self._line + 1), trail)
            self._listener.markup(text, self._namespace)

    def _runs(self, plan: Plan, fields: dict[str, Any], steps: _Steps, trail: Trail) -> list[_Part]:
        """The children of an element, in the order in which they are written."""
        parts: list[_Part] = []
        for name, slot in steps.children:
            held = fields[name]
            items = () if held is None else held.elements if slot is None else held if type(held) is tuple else (held,)
            if items or name in plan.implied:
                parts.append((_whole(name), slot, items, 0, {}))
            if len(items) > 1 and slot and slot.item is slot.rule and not slot.rule.repeats:
                self._refuse("unknown-element", f"has only one <{slot.rule.name}> here", (trail, name))
        return self._laid_out(plan, fields[LAYOUT], parts, trail) if fields[LAYOUT] else parts

    def _laid_out(self, plan: Plan, layout: Sequence[Any], wholes: list[_Part], trail: Trail) -> list[_Part]:
        """The runs of a layout. What it leaves over joins the field's last run, or stands where the schema has it."""
        last = {run.field: index for index, run in enumerate(layout) if isinstance(run, Run)}
        held = {run.field: items for run, _, items, _, _ in wholes}
        taken: dict[str, int] = {}
        parts: list[_Part] = []
        for index, run in enumerate(layout):
            if isinstance(run, Run):
                name, slot = run.field, plan.slots.get(run.field)
                if name not in plan.ranks:
                    self._refuse("bad-value", f"has no children {quote(name)} here", (trail, LAYOUT, index))
                if name in taken and slot and not slot.rule.repeats:
                    self._refuse("unknown-element", f"has only one <{slot.rule.name}> here", (trail, name))
                start = taken.get(name, 0)
                items = held.get(name, ())[start : None if last[name] == index else start + run.length]
                parts.append((run, slot, items, start, {}))
                taken[name] = start + len(items)
            elif isinstance(run, Verbatim) and run.before_item is None:
                parts.append((_whole(""), None, [run.markup], 0, {}))
            elif isinstance(run, Verbatim):
                if not (parts and (slot := parts[-1][1]) and slot.item is not slot.rule):
                    self._refuse("bad-value", "has no wrapper before this item", (trail, LAYOUT, index))
                parts[-1][4].setdefault(run.before_item or 0, []).append(run.markup)
        for whole in wholes:
            if (name := whole[0].field) not in last:
                later = (
                    index for index, part in enumerate(parts) if plan.ranks.get(part[0].field, -1) > plan.ranks[name]
                )
                parts.insert(next(later, len(parts)), whole)
        return parts

    def _check_fields(self, plan: Plan, fields: dict[str, Any], doubtful: tuple[str, ...], trail: Trail) -> None:
        for field in doubtful:
            if (value := fields[field]) is None or value == ():
                continue
            name = next((name for name in plan.choices if plan.attributes[name] == field), None)
            if name is not None:
                if value not in plan.choices[name]:
                    self._refuse("bad-value", f"has no {name}={quote(value)}", (trail, field))
            elif tags := next((child.tags for child in plan.model._children if child.field == field), None):
                self._refuse("unknown-element", f"has no <{tags[0]}> here", (trail, field))
            else:
                self._refuse("unknown-attribute", f"has no attribute {quote(field)} here", (trail, field))

    def _foreign_attributes(self, foreign: Foreign, own: Iterable[str], binding: type, trail: Trail) -> dict[str, str]:
        """Check foreign attributes, and give them under the parser's names.

        One of the schema's own may be among them only with a value that its field cannot hold.
        """
        rules = type_rule(binding).attributes
        for name, value in foreign.attributes.items():
            if ILLEGAL.search(value):
                self._refuse("bad-value", f"cannot hold the text {quote(value)}", (trail, FOREIGN))
            if name in rules and name in own and value in (rules[name].choices or (value,)):
                self._refuse("unknown-attribute", f"has a field for {quote(name)}: use that", (trail, FOREIGN))
            if name not in rules and wildcards_of(binding).attributes is None:
                self._refuse("unknown-attribute", "has no foreign attributes here", (trail, FOREIGN))
        return {parser_name(name): value for name, value in foreign.attributes.items()}

    def _refuse(self, code: str, problem: str, trail: Trail) -> NoReturn:
        raise refusal("Document", code, f"{self._version} {problem}", None, *path_of(trail))


@cache
def _whole(field: str) -> Run:
    """Stands for a run of all the items of a field."""
    return Run(field=field, length=0)


class TextListener(Listener):
    """Writes the events as indented XML."""

    def __init__(self, root: ChildRule) -> None:
        self._parts = ['<?xml version="1.0" encoding="UTF-8"?>']
        self._open: list[tuple[ChildRule, str, int]] = []
        self._root = root
        self._prefixes = namespace_prefixes(root)
        self.StartElementHandler, self.EndElementHandler = self._start, self._end
        self.CharacterDataHandler = lambda text: self._parts.append(escape_text(text))

    def result(self) -> bytes:
        return f"{''.join(self._parts)}\n".encode()

    def markup(self, text: str, namespace: str) -> None:
        is_inline = type_rule(self._open[-1][0].binding).content != "elements"
        self._parts.append(text if is_inline else f"\n{'  ' * len(self._open)}{text}")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        namespace, local, _ = split_name(name)
        start = tag = f"{self._prefixes[namespace]}:{local}" if namespace in self._prefixes else local
        if not self._open:
            start += f' xmlns="{escape_attribute(namespace)}"' if namespace else ""
            start += "".join(f' xmlns:{prefix}="{uri}"' for uri, prefix in self._prefixes.items())
        start += "".join(
            f' {key}="{escape_attribute(text)}"' for key, text in attributes.items() if SEPARATOR not in key
        )
        start += qualified_attributes({clark_name(key): text for key, text in attributes.items() if SEPARATOR in key})
        self._parts += (f"\n{'  ' * len(self._open)}<{start}", ">")
        rule = type_rule(self._open[-1][0].binding).children[local] if self._open else self._root
        self._open.append((rule, tag, len(self._parts)))

    def _end(self, name: str) -> None:
        rule, tag, mark = self._open.pop()
        if type_rule(rule.binding).content != "elements":
            self._parts.append(f"</{tag}>")
        elif mark == len(self._parts):
            self._parts[-1] = "/>"
        else:
            self._parts.append(f"\n{'  ' * len(self._open)}</{tag}>")
