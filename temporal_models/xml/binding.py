"""From a model to the binding of one version of its format."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any, NoReturn, TypeAlias

from temporal_models.diagnostics.text import quote
from temporal_models.model.errors import refusal
from temporal_models.xml.element import FormatElement, Run
from temporal_models.xml.grammar import ChildRule, type_rule, wildcards_of
from temporal_models.xml.plans import FOREIGN, ChildField, model_field, plan_of

Path: TypeAlias = tuple[str | int, ...]
_Part: TypeAlias = tuple[ChildRule | None, Run, list[tuple[Any, Path]]]


class Binder:
    """`paths` gets the place of each element among the models, in the order in which the elements are written."""

    def __init__(self, version: str, as_content: Callable[[str], list[Any]]) -> None:
        """`as_content` turns XML text into what a wildcard holds."""
        self.paths: list[Path] = []
        self._version = version
        self._as_content = as_content

    def bind(self, element: FormatElement, binding: type, path: Path = ()) -> Any:
        self.paths.append(path)
        plan = plan_of(type(element))
        given = {name: value for name in plan.attributes if (value := element.__dict__[name]) is not None}
        arguments = self._attributes(given, element.__dict__.get(FOREIGN), binding, path)
        if mixed := wildcards_of(binding).mixed:
            text, markup = element.__dict__["text"], element.__dict__["markup"]
            arguments[mixed] = self._as_content(markup) if markup is not None else [text] if text else []
        parts = list(self._parts(element, binding, path))
        # A binding has one field for each place in the schema's sequence, so the layout orders only within those.
        order = {name: index for index, name in enumerate(binding.__dataclass_fields__)}  # type: ignore[attr-defined]
        parts.sort(key=lambda part: order[self._holder(part[0], binding, path)])
        for rule, run, items in parts:
            holder = self._holder(rule, binding, path)
            if rule is None:
                arguments.setdefault(holder, []).extend(self._foreign_elements(text for text, _ in items))
                continue
            if plan.children[run.field].wrapped:
                children = [self._wrapper(run, items, rule.binding, (*path, run.field))]
            else:
                children = [self._item(item, rule.binding, its_path) for item, its_path in items]
            if rule.repeats:
                arguments.setdefault(holder, []).extend(children)
            elif holder in arguments or len(children) > 1:
                self._refuse("unknown-element", f"has only one <{rule.name}> here", (*path, run.field))
            elif children:
                arguments[holder] = children[0]
        return binding(**arguments)

    def _attributes(self, given: dict[str, Any], foreign: Any, binding: type, path: Path) -> dict[str, Any]:
        arguments: dict[str, Any] = {}
        for name, rule in type_rule(binding).attributes.items():
            value = given.pop(model_field(rule.field), None)
            if value is not None and rule.enum is not None:
                if value not in (rule.choices or ()):
                    self._refuse("bad-value", f"has no {name}={quote(value)}", (*path, model_field(rule.field)))
                value = rule.enum(value)
            arguments[rule.field] = value
        for name in given:
            self._refuse("unknown-attribute", f"has no attribute {quote(name)} here", (*path, name))
        if foreign is not None and foreign.attributes:
            holder = wildcards_of(binding).attributes
            if holder is None:
                self._refuse("unknown-attribute", "has no foreign attributes here", (*path, FOREIGN))
            for name in foreign.attributes.keys() & type_rule(binding).attributes.keys():
                self._refuse("unknown-attribute", f"has a field for {quote(name)}: use that", (*path, FOREIGN))
            arguments[holder] = dict(foreign.attributes)
        return arguments

    def _parts(self, element: FormatElement, binding: type, path: Path) -> Iterator[_Part]:
        """The runs of the layout, then all that they left over."""
        children, rules = plan_of(type(element)).children, type_rule(binding).children
        waiting = {name: _placed(element.__dict__[name], field, path) for name, field in children.items()}
        foreign = element.__dict__.get(FOREIGN)
        waiting[FOREIGN] = iter([(text, path) for text in foreign.elements] if foreign else ())
        layout: Sequence[Run] = element.__dict__.get("layout", ())
        for index, run in enumerate(layout):
            if run.field not in waiting:
                self._refuse("bad-value", f"has no children {quote(run.field)} here", (*path, "layout", index))
        runs = [(run, list(islice(waiting[run.field], run.length))) for run in layout]
        for name, rest in waiting.items():
            left = list(rest)
            last = next((items for run, items in reversed(runs) if run.field == name), None)
            if last is not None:
                last += left
            elif left or (name != FOREIGN and any(rules[tag].required for tag in children[name].tags if tag in rules)):
                runs.append((Run(field=name, length=len(left)), left))
        for run, items in runs:
            if run.field == FOREIGN:
                yield None, run, items
                continue
            tags = children[run.field].tags
            rule = next((rules[tag] for tag in tags if tag in rules), None)
            if rule is None:
                self._refuse("unknown-element", f"has no <{tags[0]}> here", (*path, run.field))
            yield rule, run, items

    def _holder(self, rule: ChildRule | None, binding: type, path: Path) -> str:
        if rule is not None:
            return rule.field
        # XSD 1.0 cannot allow foreign elements beside those of viz, so GEXF's nodes and edges have no wildcard.
        holder = wildcards_of(binding).elements or "content"
        if holder not in binding.__dataclass_fields__ or wildcards_of(binding).mixed:  # type: ignore[attr-defined]
            self._refuse("unknown-element", "has no foreign elements here", (*path, FOREIGN))
        return holder

    def _wrapper(self, run: Run, items: list[tuple[Any, Path]], binding: type, path: Path) -> Any:
        self.paths.append(path)
        arguments = self._attributes({} if run.count is None else {"count": run.count}, run.foreign, binding, path)
        (rule,) = type_rule(binding).children.values()
        arguments[rule.field] = [self.bind(item, rule.binding, its_path) for item, its_path in items]
        if run.foreign is not None:
            arguments[self._holder(None, binding, path)] = self._foreign_elements(iter(run.foreign.elements))
        return binding(**arguments)

    def _item(self, item: Any, binding: Any, path: Path) -> Any:
        if isinstance(item, FormatElement):
            return self.bind(item, binding, path)
        self.paths.append(path)
        return item if binding is str else binding(value=item)

    def _foreign_elements(self, texts: Iterator[str]) -> list[Any]:
        return [item for text in texts for item in self._as_content(text)]

    def _refuse(self, code: str, problem: str, path: Path) -> NoReturn:
        raise refusal("Document", code, f"{self._version} {problem}", None, *path)


def _placed(held: Any, field: ChildField, path: Path) -> Iterator[tuple[Any, Path]]:
    if isinstance(held, tuple):
        return iter([(item, (*path, field.name, index)) for index, item in enumerate(held)])
    return iter(() if held is None else [(held, (*path, field.name))])
