"""From a binding to the arguments of its model. What no field can take is passed on, so that the model refuses it."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from typing import Any

from temporal_models.xml.element import FormatElement
from temporal_models.xml.grammar import type_rule, wildcards_of
from temporal_models.xml.plans import FOREIGN, ChildField, model_field, plan_of
from temporal_models.xml.text import RawXml, any_content


def arguments_of(binding: Any, model: type[FormatElement]) -> dict[str, Any]:
    plan = plan_of(model)
    arguments = _attributes(binding)
    if mixed := wildcards_of(binding.__class__).mixed:
        arguments |= _mixed(getattr(binding, mixed))
    items: dict[str, list[Any]] = {}
    runs: list[dict[str, Any]] = []
    for tag, child in _children(binding):
        field = plan.by_tag.get(tag)
        if field is None and tag != FOREIGN:
            arguments[tag] = child
            continue
        name = FOREIGN if field is None else field.name
        if field is not None and field.wrapped:
            inside = list(_children(child))
            added = [_item(each, field) for its_tag, each in inside if its_tag != FOREIGN]
            foreign = _foreign(child, [each for its_tag, each in inside if its_tag == FOREIGN])
            runs.append({"field": name, "length": len(added), **_attributes(child), **foreign})
        else:
            added = [child if field is None else _item(child, field)]
            if not runs or runs[-1]["field"] != name:
                runs.append({"field": name, "length": 0})
            runs[-1]["length"] += 1
        items.setdefault(name, []).extend(added)
    usual = [{"field": name, "length": len(items[name])} for name in (*plan.children, FOREIGN) if items.get(name)]
    if [run for run in runs if not _is_implied(run, binding, model)] != usual:
        arguments["layout"] = runs
    arguments |= _foreign(binding, items.pop(FOREIGN, []))
    for name, held in items.items():
        arguments[name] = held if plan.children[name].is_sequence or len(held) > 1 else held[0]
    return arguments


def _is_implied(run: dict[str, Any], binding: Any, model: type[FormatElement]) -> bool:
    """Whether it is an empty wrapper that the schema requires, and so is written without being asked for."""
    if run != {"field": run["field"], "length": 0}:
        return False
    rules = type_rule(binding.__class__).children
    return any(tag in rules and rules[tag].required for tag in plan_of(model).children[run["field"]].tags)


def _attributes(binding: Any) -> dict[str, Any]:
    return {
        model_field(rule.field): value.value if isinstance(value, Enum) else value
        for rule in type_rule(binding.__class__).attributes.values()
        if (value := getattr(binding, rule.field)) is not None
    }


def _children(binding: Any) -> Iterator[tuple[str, Any]]:
    """In document order, with their tags. Foreign elements come as text."""
    for name, tags in _child_fields(binding.__class__).items():
        held = getattr(binding, name)
        for child in held if isinstance(held, list | tuple) else () if held is None else (held,):
            tag = tags.get(type(child))
            if tag is not None:
                yield tag, child
            elif isinstance(child, RawXml) or hasattr(child, "qname"):
                yield FOREIGN, any_content(child).strip()
            elif not (isinstance(child, str) and child.isspace()):
                yield type(child).__name__, child


@cache
def _child_fields(binding: type) -> dict[str, dict[type, str]]:
    rules = type_rule(binding).children.values()
    names = {rule.field for rule in rules} | {wildcards_of(binding).elements}
    return {
        field.name: {rule.binding: rule.name for rule in rules if rule.field == field.name}
        for field in fields(binding)
        if field.name in names
    }


def _item(child: Any, field: ChildField) -> Any:
    if field.model is not None:
        return arguments_of(child, field.model)
    if not is_dataclass(child):
        return child
    text = child.value  # type: ignore[union-attr]
    return {"text": text, **unhandled} if (unhandled := _attributes(child)) else text


def _foreign(binding: Any, elements: list[str]) -> dict[str, Any]:
    name = wildcards_of(binding.__class__).attributes
    attributes = getattr(binding, name) if name else {}
    return {FOREIGN: {"attributes": attributes, "elements": elements}} if attributes or elements else {}


def _mixed(content: list[Any]) -> dict[str, str]:
    if all(isinstance(item, str) and not isinstance(item, RawXml) for item in content):
        return {"text": "".join(content)}
    return {"markup": "".join(map(any_content, content))}
