"""Writing any binding instance as XML, as a stream, and a graph as the document that a format makes of it.

One function is compiled for each binding class from its field metadata, so a schema change arrives by regeneration.
A list field may hold any iterable, and is consumed as it is written.
"""

import dataclasses
import sys
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import IO, Any, Final, ForwardRef, NamedTuple, TypeVar, get_args, get_origin, get_type_hints

from temporal_models.diagnostics.findings import Findings
from temporal_models.export.losses import Losses, without_characters
from temporal_models.io.target import TargetLike, writing_file
from temporal_models.model.graph import TemporalGraph
from temporal_models.xml.grammar import namespace_prefixes, root_rule
from temporal_models.xml.text import (
    ILLEGAL,
    IllegalTextError,
    any_content,
    escape_attribute,
    escape_text,
    qualified_attributes,
)

_PARTS_IN_A_CHUNK: Final = 4096
_INDENT: Final = "  "

_Write = Callable[[Any, str, str, list[str], Callable[[], None]], None]
"""Takes a binding, its tag, the line break before it, the parts to add to, and a function that sends those on."""


def write_xml(root: object, stream: IO[bytes]) -> None:
    """Write a document in UTF-8. Text that XML cannot hold raises `IllegalTextError`."""
    parts = ['<?xml version="1.0" encoding="UTF-8"?>']

    def flush() -> None:
        stream.write("".join(parts).encode())
        parts.clear()

    root_class: type = type(root)
    compiler = _compiler(root_class)
    compiler.writers[root_class](root, compiler.root_tag, "\n", parts, flush)
    parts.append("\n")
    flush()


def write_document(root: object, target: TargetLike, approve: Callable[[], None]) -> None:
    """Write a root binding, and call `approve` at the end. If that raises, the target stays as it was."""
    with writing_file(target) as file:
        write_xml(root, file)
        approve()


class _Child(NamedTuple):
    """A field of a binding that holds child elements."""

    field: str
    repeats: bool
    tags: Mapping[type, str]
    """By the class of the value, which is `str` for an element that holds only text."""


class _Compiler:
    """Makes the function that writes each type of binding below one root."""

    def __init__(self, root: Any) -> None:
        self.root_tag: str = root.Meta.name
        self.writers: dict[type, _Write] = {}
        self._namespace: str = root.Meta.namespace
        self._prefixes = namespace_prefixes(root_rule(root))
        children: dict[type, list[_Child]] = {}
        waiting = [root]
        while waiting:
            if (binding := waiting.pop()) not in children and binding is not str:
                children[binding] = list(self._children(binding))
                waiting += [kind for child in children[binding] for kind in child.tags]
        declared = f' xmlns="{self._namespace}"' + "".join(
            f' xmlns:{prefix}="{namespace}"' for namespace, prefix in self._prefixes.items()
        )
        self.writers[str] = _write_text_element
        for binding, its_children in children.items():
            self.writers[binding] = self._compile(binding, its_children, declared if binding is root else "")

    def _children(self, binding: type) -> Iterator[_Child]:
        hints = get_type_hints(binding)
        for field in dataclasses.fields(binding):
            kind, hint = field.metadata.get("type"), hints[field.name]
            repeats = get_origin(hint) is list
            if kind == "Element":
                item = next(each for each in get_args(hint) or (hint,) if each is not type(None))
                yield _Child(field.name, repeats, {item: self._tag({"name": field.name, **field.metadata})})
            elif kind == "Elements":
                named = [choice for choice in field.metadata["choices"] if not choice.get("wildcard")]
                yield _Child(field.name, repeats, {_resolve(c["type"], binding): self._tag(c) for c in named})
            elif kind == "Wildcard" and not field.metadata.get("mixed"):
                yield _Child(field.name, repeats, {})

    def _tag(self, metadata: Mapping[str, Any]) -> str:
        name: str = metadata["name"]
        namespace = metadata.get("namespace", self._namespace)
        if namespace == self._namespace:
            return name
        return f"{self._prefixes[namespace]}:{name}"

    def _compile(self, binding: type, children: list[_Child], declared: str) -> _Write:
        fields = dataclasses.fields(binding)
        lines = [f"start = f'{{indent}}<{{tag}}{declared}'", *_attribute_lines(fields)]
        text = next((field for field in fields if "type" not in field.metadata or field.metadata.get("mixed")), None)
        if text is not None:
            lines += _text_lines(text)
        else:
            lines += _children_lines(children)
        scope: dict[str, Any] = {
            "writers": self.writers,
            "any_content": any_content,
            "escape_attribute": escape_attribute,
            "escape_text": escape_text,
            "qualified_attributes": qualified_attributes,
            **{f"tags_of_{child.field}": child.tags for child in children},
        }
        source = "\n    ".join(["def write(binding, tag, indent, parts, flush):", *lines])
        exec(compile(source, f"<writer of {binding.__name__}>", "exec"), scope)
        write: _Write = scope["write"]
        return write


_compiler = cache(_Compiler)


def _attribute_lines(fields: "tuple[dataclasses.Field[Any], ...]") -> Iterator[str]:
    qualified = []
    for field in fields:
        kind, name = field.metadata.get("type"), field.metadata.get("name", field.name)
        if kind == "Attributes":
            qualified.append(f"**binding.{field.name}")
        elif kind == "Attribute" and field.metadata.get("namespace"):
            qualified.append(f"'{{{field.metadata['namespace']}}}{name}': binding.{field.name}")
        elif kind == "Attribute":
            yield f"if binding.{field.name} is not None:"
            yield f"    value = binding.{field.name}"
            # These four tests are several times faster than one regular expression.
            yield """    if not value.isprintable() or '&' in value or '<' in value or '"' in value:"""
            yield "        value = escape_attribute(value)"
            yield f"""    start = f'{{start}} {name}="{{value}}"'"""
    if len(qualified) == 1 and qualified[0].startswith("**"):
        yield f"if {qualified[0][2:]}: start += qualified_attributes({qualified[0][2:]})"
    elif qualified:
        yield f"start += qualified_attributes({{{', '.join(qualified)}}})"


def _text_lines(field: "dataclasses.Field[Any]") -> Iterator[str]:
    if field.metadata.get("mixed"):
        yield "text = ''"
        yield f"for item in binding.{field.name}:"
        yield "    if type(item) is not str or not item.isprintable() or '&' in item or '<' in item or '>' in item:"
        yield "        item = any_content(item)"
        yield "    text += item"
    else:
        yield f"text = escape_text(binding.{field.name})"
    yield "parts.append(f'{start}>{text}</{tag}>')"


def _children_lines(children: list[_Child]) -> Iterator[str]:
    present = [f"binding.{child.field}{'' if child.repeats else ' is not None'}" for child in children]
    yield f"if not ({' or '.join(present) or 'False'}):"
    yield "    parts.append(start + '/>')"
    yield "    return"
    yield "parts.append(start + '>')"
    yield f"inner = indent + {_INDENT!r}"
    for child, condition in zip(children, present, strict=True):
        yield f"if {condition}:"
        yield f"    for item in {f'binding.{child.field}' if child.repeats else f'(binding.{child.field},)'}:"
        yield "        kind = type(item)"
        yield f"        if kind in tags_of_{child.field}:"
        yield f"            writers[kind](item, tags_of_{child.field}[kind], inner, parts, flush)"
        yield "        else:"
        yield "            parts.append(inner + any_content(item))"
        yield f"        if len(parts) > {_PARTS_IN_A_CHUNK}: flush()"
    yield "parts.append(f'{indent}</{tag}>')"


def _write_text_element(text: str, tag: str, indent: str, parts: list[str], flush: Callable[[], None]) -> None:
    parts.append(f"{indent}<{tag}>{escape_text(text)}</{tag}>")


def _resolve(kind: Any, binding: type) -> Any:
    return getattr(sys.modules[binding.__module__], kind.__forward_arg__) if isinstance(kind, ForwardRef) else kind


def write_graph(
    graph: TemporalGraph, target: TargetLike, findings: Findings, root_of: Callable[[TemporalGraph, Losses], object]
) -> None:
    """Write a graph as XML. `root_of` gives the root binding, and counts what it cannot hold."""
    try:
        losses = Losses(findings)
        write_document(root_of(graph, losses), target, losses.report)
    except IllegalTextError:  # too rare to search every text for beforehand
        losses = Losses(findings)
        graph = without_characters(graph, ILLEGAL, losses, "XML")
        write_document(root_of(graph, losses), target, losses.report)


B = TypeVar("B")


def binding_maker(binding: type[B], *given: str) -> Callable[..., B]:
    """A function that takes the named fields by position, and leaves the others at their defaults.

    A binding's own constructor looks up each of some forty keyword defaults on every call.
    """
    make: Callable[..., B] = _compile_maker(binding, given)  # type: ignore[arg-type]
    return make


@cache
def _compile_maker(binding: Any, given: tuple[str, ...]) -> Any:
    scope: dict[str, Any] = {"new": object.__new__, "binding": binding}
    lines = [f"def make({', '.join(given)}):", "made = new(binding)", *(f"made.{name} = {name}" for name in given)]
    for field in dataclasses.fields(binding):
        if field.name in given:
            continue
        if field.default is None:
            value = "None"
        elif field.default_factory in (list, dict):
            value = repr(field.default_factory())
        else:
            raise TypeError(f"{binding.__name__}.{field.name} must be given")
        lines.append(f"made.{field.name} = {value}")
    exec(compile("\n    ".join([*lines, "return made"]), f"<maker of {binding.__name__}>", "exec"), scope)
    return scope["make"]
