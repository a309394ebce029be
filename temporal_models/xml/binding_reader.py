"""Reading a whole document into its binding, by the same walk that the rules are fed from."""

from dataclasses import is_dataclass
from typing import Any, NoReturn

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote
from temporal_models.io.source import Source
from temporal_models.xml.grammar import ChildRule, type_rule, wildcards_of
from temporal_models.xml.parsing import walk
from temporal_models.xml.records import FOREIGN, Record
from temporal_models.xml.structure import Vocabulary
from temporal_models.xml.text import RawXml
from temporal_models.xml.walker import ChooseVocabulary


def read_binding(source: Source, findings: Findings, choose: ChooseVocabulary) -> Any:
    """Foreign XML is kept as `RawXml`, prefixes and all. What a binding has no place for is a fatal finding."""
    children: dict[Record, list[Record]] = {}
    roots: list[Record] = []

    def keep(root: Record, parts: list[Record]) -> None:
        roots.append(root)
        for part in parts:
            children.setdefault(part.parent, []).append(part)

    def choose_structure_alone(namespace: str, root: str, attributes: dict[str, str], where: Place) -> Vocabulary:
        vocabulary = choose(namespace, root, attributes, where)
        vocabulary.opening, vocabulary.closing = {}, {root: keep}
        return vocabulary

    for _ in walk(source, findings, choose_structure_alone):
        pass
    return _Builder(children, findings).build(roots[0], roots[0].shape.rule.binding)


class _Builder:
    def __init__(self, children: dict[Record, list[Record]], findings: Findings) -> None:
        self._children = children
        self._findings = findings

    def build(self, record: Record, binding: type) -> Any:
        if not is_dataclass(binding):
            return record.text
        rules, wildcards = type_rule(binding), wildcards_of(binding)
        arguments = self._attributes(record, binding)
        if rules.content == "text":
            arguments["value"] = record.text
        elif wildcards.mixed and record.text:
            arguments[wildcards.mixed] = [RawXml(record.text) if record.is_markup else record.text]
        arguments |= {rule.field: None for rule in rules.children.values() if rule.required}
        for child in self._children.get(record, ()):
            if child.shape is FOREIGN:
                holder = wildcards.elements or self._no_place("foreign XML", record, child, binding, "content")
                arguments.setdefault(holder, []).append(RawXml(child.text))
            else:
                self._add(arguments, record, child, rules.children.get(child.shape.tag))
        return binding(**arguments)

    def _add(self, arguments: dict[str, Any], record: Record, child: Record, rule: ChildRule | None) -> None:
        if rule is None:
            self._refuse(f"<{child.shape.tag.rpartition('/')[2]}>", record, child)
        if rule.repeats:
            arguments.setdefault(rule.field, []).append(self.build(child, rule.binding))
        elif arguments.get(rule.field) is None:
            arguments[rule.field] = self.build(child, rule.binding)
        else:
            self._refuse(f"a second <{rule.name}>", record, child)

    def _attributes(self, record: Record, binding: type) -> dict[str, Any]:
        rules = type_rule(binding).attributes
        arguments: dict[str, Any] = {rule.field: None for rule in rules.values() if rule.required}
        others = dict(record.foreign_attributes or {})
        for name, value in record.attributes.items():
            rule = rules.get(name)
            if rule is None:
                others[name] = value
            elif rule.enum is None:
                arguments[rule.field] = value
            elif value in (rule.choices or ()):
                arguments[rule.field] = rule.enum(value)
            else:
                self._refuse(f"{name}={quote(value)}", record, record)
        if others:
            holder = wildcards_of(binding).attributes or self._refuse(quote(next(iter(others))), record, record)
            arguments[holder] = others
        return arguments

    def _no_place(self, what: str, record: Record, child: Record, binding: Any, fallback: str) -> str:
        return fallback if fallback in binding.__dataclass_fields__ else self._refuse(what, record, child)

    def _refuse(self, what: str, record: Record, where: Record) -> NoReturn:
        self._findings.fail(
            "unknown-format",
            f"the model of <{record.shape.tag}> has no place for {what}",
            where,
            hint="the format models follow the schema; load reads a writer's habits too",
        )
