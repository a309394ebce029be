"""Finding what a schema has and the models lack, as after a schema change."""

from collections.abc import Iterator

from temporal_models.xml.element import FormatElement, Run
from temporal_models.xml.grammar import type_rule, wildcards_of
from temporal_models.xml.plans import FOREIGN, MIXED_FIELDS, model_field, plan_of, types_in


def unhandled_fields(binding: type, model: type[FormatElement]) -> list[str]:
    """Such as `Node.confidence`, for each attribute, child or enumerated value below a root that no model takes."""
    return sorted(set(_unhandled(binding, model, set())))


def _unhandled(binding: type, model: type[FormatElement] | None, seen: set[object]) -> Iterator[str]:
    if (binding, model) in seen or binding is str:
        return
    seen.add((binding, model))
    name, rules, wildcards = binding.__name__, type_rule(binding), wildcards_of(binding)
    fields = model.model_fields if model else {}
    plan = plan_of(model) if model else None
    for rule in rules.attributes.values():
        if plan is None or model_field(rule.field) not in plan.attributes:
            yield f"{name}.{rule.field}"
            continue
        taken = list(types_in(fields[model_field(rule.field)].annotation))
        yield from (f"{name}.{rule.field}={choice}" for choice in rule.choices or () if choice not in taken)
    yield from (
        f"{name}.{field}" for field in (wildcards.attributes, wildcards.elements) if field and FOREIGN not in fields
    )
    if rules.content != "elements" and model is not None and not fields.keys() >= set(MIXED_FIELDS):
        yield f"{name}.{wildcards.mixed or 'value'}"
    for tag, child in rules.children.items():
        field = plan.by_tag.get(tag) if plan else None
        if field is None:
            yield f"{name}.{child.field}" + ("" if child.field == tag else f" <{tag}>")
        elif not field.wrapped:
            yield from _unhandled(child.binding, field.model, seen)
        else:
            wrapper = type_rule(child.binding)
            item, *others = wrapper.children.values()
            extra = [rule.field for rule in wrapper.attributes.values() if rule.field not in Run.model_fields]
            yield from (f"{child.binding.__name__}.{each}" for each in (*extra, *(other.field for other in others)))
            yield from _unhandled(item.binding, field.model, seen)
