"""From the bindings of a format's versions to the fields of its models, which are those of all versions together."""

import ast
import keyword
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, is_dataclass
from fnmatch import fnmatch
from itertools import takewhile
from pathlib import Path
from typing import Any

from generator import GenerationError
from generator.bindings import Bindings
from generator.overrides import Overrides
from temporal_models.xml.element import Child, FormatElement
from temporal_models.xml.grammar import ChildRule, type_rule, wildcards_of
from temporal_models.xml.meanings import Meanings
from temporal_models.xml.simple_types import PRIMITIVES

ROOT_MODEL = "Document"
_RESERVED = {*dir(FormatElement), "foreign", "layout", "rules", "str", "int", "float", "bool", "bytes", "tuple"}
_RESERVED_ON_ROOT = "mode read write report normalize normalize_all lifetime_of to_bytes to_binding from_binding"
_OWN_FIELDS = {
    "layout": (
        "tuple[LayoutItem, ...]",
        "()",
        "How the children are arranged, where that is not in the order of the fields.",
    ),
    "foreign": ("Foreign | None", "None", "XML from other namespaces, and attributes that no other field can hold."),
    "text": ("Text", '""', "The text inside the element."),
    "markup": ("Markup | None", "None", "XML content, in place of `text`."),
    "mode": ("Mode", '"strict"', "How strictly the document is held to the rules, as in `load`. It is not written."),
}
_IMPORTS = """
import datetime as _datetime
import decimal as _decimal
from collections import abc as _abc
from dataclasses import InitVar
from typing import ClassVar, Final, Literal

from temporal_models.diagnostics.options import Mode
from temporal_models.model.elements import Foreign
from temporal_models.time.durations import Duration as _Duration
from temporal_models.xml.element import (Child, FormatElement, LayoutItem, Markup, MixedElement, ScalarLike, Text,
    defined_later, model_finder)
"""
_MODULE = '''"""The fields of the format models in {models}."""
{imports}
__all__: list[str] = {own!r}
"""The models that have no hand-written subclass."""

_find = model_finder("{models}", __name__)

{later}
'''
_STUB = '''"""The fields of the format models in {models}, for type checkers.

A field takes more in the constructor than it holds, so each is declared twice: as an argument, and as what it gives.
"""
{imports}
from {models} import {imported}

__all__: list[str] = {own!r}
'''


@dataclass
class _Field:
    """One field, with what each version says of it."""

    name: str
    xml_names: list[str] = field(default_factory=list)
    documentation: str = ""
    required_in: int = 0
    choices: list[str] = field(default_factory=list)
    is_free: bool = False
    """Whether some version has no enumeration for it."""
    facets: list[Any] = field(default_factory=list)
    """`None` stands for any text."""
    child: Child | None = None
    repeats: bool = False


@dataclass
class _Model:
    name: str
    documentation: str
    versions: int = 0
    is_mixed: bool = False
    fields: dict[str, _Field] = field(default_factory=dict)


def generate_fields(
    versions: Sequence[Bindings], root: str, overrides: Overrides, meanings: Meanings, models_file: Path
) -> tuple[str, str]:
    """The module and its stub. `versions` has the newest first, and `models_file` the hand-written subclasses."""
    collector = _Collector(overrides, meanings)
    for version in versions:
        collector.visit(getattr(version.module, root), version)
    models = list(collector.models.values())
    written = {node.name for node in ast.parse(models_file.read_bytes()).body if isinstance(node, ast.ClassDef)}
    children = sorted(
        {each.child.model for model in models for each in model.fields.values() if each.child and each.child.model}
    )
    module = ".".join(models_file.with_suffix("").parts[-4:])
    parts = {
        "imports": _IMPORTS,
        "models": module,
        "own": sorted(model.name for model in models if model.name not in written),
        "imported": ", ".join(name for name in children if name in written),
        "later": "\n".join(f"{name} = defined_later({name!r}, _find)" for name in children),
    }
    if taken := {model.name for model in models} & set(re.findall(r"\w+", _IMPORTS)):
        raise GenerationError(
            f"the type name {min(taken)} is taken: give the model another in {__package__}/overrides.py"
        )
    renderer = _Renderer(models, overrides, written)
    return _MODULE.format(**parts) + renderer.source(), _STUB.format(**parts) + renderer.stub()


class _Collector:
    """Gathers the models of a format, version by version."""

    def __init__(self, overrides: Overrides, meanings: Meanings) -> None:
        self._meanings = meanings
        self.models: dict[str, _Model] = {}
        self._overrides = overrides
        self._seen: set[type] = set()

    def visit(self, binding: type, version: Bindings, text_type: Any = None) -> str:
        name = self._overrides.models.get(binding.__name__, binding.__name__)
        if binding in self._seen:
            return name
        self._seen.add(binding)
        model = self.models.setdefault(name, _Model(name, version.declarations[binding.__name__, ""].documentation))
        model.versions += 1
        rules, wildcards = type_rule(binding), wildcards_of(binding)
        model.is_mixed |= rules.content == "mixed"
        own = {
            "layout": rules.children or wildcards.elements,
            "foreign": wildcards.attributes or wildcards.elements,
            "text": rules.content != "elements",
            "markup": rules.content == "mixed",
            "mode": name == ROOT_MODEL,
        }
        for each in filter(own.get, own):
            model.fields.setdefault(each, _Field(each))
        if text_type is not None:
            _add(model.fields["text"].facets, text_type.facets)
        for child in rules.children.values():  # first, so that no addition takes the name of its field
            if self._meanings.reads_child(binding, child.name):
                self._add_child(model, child, binding, version)
        for xml_name, rule in rules.attributes.items():
            local = xml_name.rpartition("}")[2]
            found = self._field(model, local, is_child=False)
            _add(found.xml_names, xml_name)
            found.documentation = (
                found.documentation or version.declarations[binding.__name__, f"@{local}"].documentation
            )
            found.required_in += rule.required
            found.is_free |= rule.enum is None
            for member in rule.enum or ():
                _add(found.choices, member.value)
            _add(found.facets, rule.simple_type and rule.simple_type.facets)
        for child in rules.children.values():
            if not self._meanings.reads_child(binding, child.name):
                self._add_child(model, child, binding, version)
        return name

    def _add_child(self, model: _Model, rule: ChildRule, owner: type, version: Bindings) -> None:
        overrides, declared = self._overrides, version.declarations[owner.__name__, rule.name]
        found = self._field(model, rule.name, is_child=True)
        item, item_tags = rule, list(found.child.item_tags if found.child else ())
        if wanted := overrides.wrappers.get(rule.binding.__name__):
            item = next(each for each in type_rule(rule.binding).children.values() if each.binding.__name__ == wanted)
            _add(item_tags, item.name)
        held = type_rule(item.binding)
        is_text = not is_dataclass(item.binding) or (held.content == "text" and not held.attributes)
        item_model = None if is_text else self.visit(item.binding, version, item.simple_type)
        _add(found.xml_names, rule.name)
        _add(found.facets, item.simple_type and item.simple_type.facets)
        found.documentation = found.documentation or declared.documentation
        found.required_in += rule.required and not wanted
        found.repeats |= rule.repeats
        before = found.child or Child("", ())
        is_list = bool(wanted) or declared.is_list or found.name in overrides.lists or before.is_list
        item_model = item_model or before.model
        or_text = item_model is not None and (is_text or item.binding.__name__ in overrides.texts or before.or_text)
        or_text |= item_model is not None and found.child is not None and before.model is None
        found.child = Child(found.name, tuple(found.xml_names), item_model, is_list, tuple(item_tags), or_text)

    def _field(self, model: _Model, local: str, *, is_child: bool) -> _Field:
        """A name that Python, the model or a field of another kind has taken gets an underscore."""
        renamed = self._overrides.fields
        key = local if is_child else f"@{local}"
        name = renamed.get(f"{model.name}.{key}") or renamed.get(key) or re.sub(r"\W", "_", local).lstrip("_")
        reserved = _RESERVED | set(_RESERVED_ON_ROOT.split() if model.name == ROOT_MODEL else ())
        while (
            keyword.iskeyword(name)
            or name in reserved
            or ((other := model.fields.get(name)) and (not other.xml_names or (other.child is not None) != is_child))
        ):
            name += "_"
        return model.fields.setdefault(name, _Field(name))


def _add(items: list[Any], item: Any) -> None:
    if item not in items:
        items.append(item)


class _Renderer:
    """Writes the classes. Fields that every model starts with go into one base, which is quicker to import."""

    def __init__(self, models: list[_Model], overrides: Overrides, written: set[str]) -> None:
        self._models = models
        self._overrides = overrides
        self._written = written

    def source(self) -> str:
        ordered = {model.name: self._ordered(model) for model in self._models}
        first = self._models[0]
        common = [
            each.name
            for each in takewhile(
                lambda each: all(
                    model.fields.get(each.name) == each for model in self._models if model.name in self._written
                ),
                (each for each in ordered[first.name] if each.name not in ("layout", "mode")),
            )
        ]
        lines = ["class _Base(FormatElement):", "    _find_model = staticmethod(_find)"]
        if common:
            lines += ["class _Common(_Base):", *self._declared(first, [first.fields[name] for name in common])]
            lines += self._tables([first.fields[name] for name in common], None)
        lines += ["class _Container(_Base):", *self._declared(first, [first.fields["layout"]])]
        lines += ["class _Root(_Container):", *self._declared(first, [first.fields["mode"]])]
        for model in reversed(self._models):  # children before their parents
            has_common = bool(common) and all(model.fields.get(name) == first.fields[name] for name in common)
            holder = "_Root" if model.name == ROOT_MODEL else "_Container" if "layout" in model.fields else None
            bases = ["_Common" if has_common else None, holder]
            bases = [*(filter(None, bases) if any(bases) else ["_Base"]), *(["MixedElement"] if model.is_mixed else [])]
            inherited = ("layout", *(["mode"] if holder == "_Root" else ()), *(common if has_common else ()))
            own = [each for each in ordered[model.name] if each.name not in inherited]
            lines += [
                f"class {self._class_name(model)}({', '.join(map(str, bases))}):",
                _docstring(model.documentation or f"The type {model.name}."),
            ]
            lines += [*self._declared(model, own), *self._tables(own, "_Common" if has_common else None)]
        return "\n".join(lines) + "\n"

    def stub(self) -> str:
        """A descriptor would not do, since mypy reads an inherited one of a frozen class as its argument's type."""
        lines = []
        for model in self._models:
            name, fields = model.name, self._ordered(model)
            lines.append(f"class _{name}Arguments({'MixedElement' if model.is_mixed else 'FormatElement'}):")
            for each in fields:
                default = " = ..." if self._default(model, each) else ""
                lines.append(f"    {each.name}: InitVar[{_as_argument(self._annotation(model, each))}]{default}")
            lines.append(f"class _{name}Values:")
            for each in fields:
                lines += [f"    {each.name}: Final[{self._annotation(model, each)}]", _docstring(_documentation(each))]
            lines += [f"class {self._class_name(model)}(_{name}Values, _{name}Arguments):", "    @property"]
            lines += [f"    def parsed(self) -> Parsed{name}: ...", f"class Parsed{name}:"]
            lines += [f"    {each.name}: Final[{self._annotation(model, each, _parsed_type(each))}]" for each in fields]
        return "\n".join(lines) + "\n"

    def _class_name(self, model: _Model) -> str:
        return f"{model.name}Fields" if model.name in self._written else model.name

    def _ordered(self, model: _Model) -> list[_Field]:
        leading = self._overrides.order.get(model.name, self._overrides.order[""]).split()

        def place(each: _Field) -> tuple[int, bool]:
            index = next((index for index, name in enumerate(leading) if fnmatch(each.name, name)), len(leading))
            return index, each.child is not None

        return sorted(model.fields.values(), key=place)

    def _default(self, model: _Model, each: _Field) -> str | None:
        if not each.xml_names:
            return _OWN_FIELDS[each.name][1]
        implied = "()" if each.child and each.child.is_list else "None"
        return self._overrides.defaults.get(
            f"{model.name}.{each.name}", None if each.required_in == model.versions else implied
        )

    def _declared(self, model: _Model, fields: list[_Field]) -> Iterator[str]:
        for each in fields:
            default = self._default(model, each)
            yield f"    {each.name}: {self._annotation(model, each)}" + (f" = {default}" if default else "")
            yield _docstring(_documentation(each))

    def _annotation(self, model: _Model, each: _Field, text: str = "Text") -> str:
        """`text` is the type of what the XML has as text."""
        child, maybe = each.child, " | None" if self._default(model, each) == "None" else ""
        if not each.xml_names:
            return text if each.name == "text" else _OWN_FIELDS[each.name][0]
        if child is None:
            return (text if each.is_free else f"Literal{each.choices!r}") + maybe
        item = text
        if child.model is not None:
            item = f"{child.model} | {text.replace('Text', 'str')}" if child.or_text else child.model
        if child.is_list:
            return f"tuple[{item}, ...]"
        return f"{item} | tuple[{item}, ...] | None" if each.repeats else item + maybe

    def _tables(self, fields: list[_Field], base: str | None) -> Iterator[str]:
        attributes = {name: each.name for each in fields if each.child is None for name in each.xml_names}
        types = {
            each.name: tuple(facets or {"base": "string"} for facets in each.facets)
            for each in fields
            if any(each.facets)
        }
        for name, table in (("_attributes", attributes), ("_types", types)):
            if table:
                yield f"    {name}: ClassVar = {{{f'**{base}.{name}, ' if base else ''}{repr(table)[1:]}"
        if children := tuple(each.child for each in fields if each.child):
            yield f"    _children: ClassVar = ({', '.join(map(_child_source, children))},)"


def _documentation(each: _Field) -> str:
    if not each.xml_names:
        return _OWN_FIELDS[each.name][2]
    return each.documentation or f"The XML {'element' if each.child else 'attribute'} `{each.xml_names[0]}`."


def _as_argument(annotation: str) -> str:
    """What a constructor takes for a field: numbers and dates for a text, and any iterable for a tuple."""
    if annotation.startswith("Literal"):
        return annotation
    return re.sub(r"tuple\[(.*), \.\.\.\]", r"_abc.Iterable[\1]", re.sub(r"\bText\b", "ScalarLike", annotation))


def _parsed_type(each: _Field) -> str:
    return " | ".join(dict.fromkeys(map(_python_type, each.facets))) or "str"


def _child_source(child: Child) -> str:
    stated = (f"{name}={value!r}" for name, value in list(child._asdict().items())[2:] if value)
    return f"Child({', '.join([repr(child.field), repr(child.tags), *stated])})"


def _python_type(facets: Any) -> str:
    if facets is None:
        return "str"
    if facets["base"] == "list":
        return f"tuple[{_python_type(facets['item'])}, ...]"
    if facets["base"] == "union":
        return " | ".join(map(_python_type, facets["members"]))
    kind = PRIMITIVES[facets["base"]][0]
    prefixes = {"builtins": "", "datetime": "_datetime.", "decimal": "_decimal."}
    return prefixes.get(kind.__module__, "_") + kind.__name__


def _docstring(text: str) -> str:
    """The XSD's text stays text: a quote or a backslash in it is escaped."""
    escaped = text.encode("unicode_escape").decode() if not text.isprintable() else text.replace("\\", "\\\\")
    lines = textwrap.wrap(escaped.replace('"', '\\"'), 108, break_long_words=False, break_on_hyphens=False)
    return '    """' + "\n    ".join(lines) + '"""'
