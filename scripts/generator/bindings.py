"""From one XSD to its module of dataclasses.

xsdata makes the classes. It forgets patterns, unions and the types behind them, so xmlschema resolves the simple types.
"""

import logging
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from logging.handlers import BufferingHandler
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple
from urllib.parse import urlparse
from urllib.request import url2pathname

import xmlschema
from lxml import etree
from xsdata.codegen.exceptions import CodegenError
from xsdata.codegen.models import Attr, AttrType, Class, Restrictions
from xsdata.codegen.resolver import DependenciesResolver
from xsdata.codegen.transformer import ResourceTransformer
from xsdata.exceptions import ParserError
from xsdata.formats.dataclass.filters import Filters
from xsdata.formats.dataclass.generator import DataclassGenerator
from xsdata.models import config
from xsdata.models.enums import DataType, Tag

from generator import GenerationError
from temporal_models.xml.simple_types import PRIMITIVES

XS = "{http://www.w3.org/2001/XMLSchema}"


class Declaration(NamedTuple):
    """What the XSD says of an attribute or child, and its binding does not."""

    documentation: str
    is_list: bool


class Bindings(NamedTuple):
    """One generated module."""

    source: str
    module: ModuleType
    """The source, imported."""
    declarations: dict[tuple[str, str], Declaration]
    """By class, and by "@attribute" or "child"; under "" is the class's own."""
    files: set[str]
    """The names of the XSDs that it was made from."""


def generate_bindings(name: str, schema: Path) -> Bindings:
    """Run xsdata's stages one by one, in memory; its own driver writes to the working folder and needs ruff on PATH."""
    output = config.GeneratorOutput(
        package=f"temporal_models_bindings.{name}",
        format=config.OutputFormat(slots=True),
        structure_style=config.StructureStyle.SINGLE_PACKAGE,
        docstring_style=config.DocstringStyle.GOOGLE,
        compound_fields=config.CompoundFields(enabled=True, default_name="content", force_default_name=True),
        max_line_length=120,
        unnest_classes=True,
    )
    settings = config.GeneratorConfig(output=output)
    transformer, generator = ResourceTransformer(settings), DataclassGenerator(settings)
    generator.filters = filters = _Filters(settings)
    filters.register(generator.env)
    try:
        etree.XMLSchema(etree.parse(str(schema)))  # xsdata reads past mistakes
        with failing_on_warnings():
            transformer.process_schema(schema.resolve().as_uri())
            for field in fields_of(transformer.classes):
                split_single_choice(field)
            classes = transformer.analyze_classes(transformer.classes)
            resolved = xmlschema.XMLSchema10(schema.resolve(), allow="local")
            typist = _Typist(classes, filters)
            root = _root(resolved, name)
            typist.visit(next(each for each in classes if each.qname == root.name and each.is_element), root)
            resolver = DependenciesResolver(registry={each.qname: each.target_module for each in classes})
            source = generator.render_module(resolver, classes)
            source += f"\n\nSIMPLE_TYPES: dict[str, dict[str, object]] = {typist.simple_types!r}\n"
    except (
        CodegenError,
        GenerationError,
        ParserError,
        OSError,
        etree.LxmlError,
        xmlschema.XMLSchemaException,
    ) as error:
        raise GenerationError(f"{schema}: {error}") from error
    module = sys.modules[f"generated_{name}"] = ModuleType(f"generated_{name}")
    exec(compile(source, str(schema), "exec", dont_inherit=True), vars(module))
    files = {Path(url2pathname(urlparse(each.url).path)).name for each in resolved.maps.iter_schemas() if each.url}
    return Bindings(source, module, typist.declarations, files)


def _root(schema: Any, module: str) -> Any:
    tag = module.partition("_")[0]
    if tag not in schema.elements:
        raise GenerationError(f"it does not declare the root element <{tag}>")
    return schema.elements[tag]


@contextmanager
def failing_on_warnings() -> Iterator[None]:
    """Make xsdata's warnings fatal: it can lose a type or a whole file and only warn."""
    logged = BufferingHandler(capacity=sys.maxsize)
    logged.setLevel(logging.WARNING)
    logger = logging.getLogger("xsdata.logger")
    logger.addHandler(logged)
    try:
        with warnings.catch_warnings(record=True, action="always") as raised:
            yield
    finally:
        logger.removeHandler(logged)
    messages = [record.getMessage() for record in logged.buffer] + [str(warning.message) for warning in raised]
    if messages:
        raise GenerationError("the generator warned: " + "; ".join(messages))


def fields_of(classes: list[Class]) -> Iterator[Attr]:
    for cls in classes:
        yield from cls.attrs
        yield from fields_of(cls.inner)


def split_single_choice(field: Attr) -> None:
    """Give the branches of a choice that occurs once their own optional fields; only a repeated one is a list."""
    field.restrictions.path = [
        ("s", group, 0, 1) if (kind, most) == ("c", 1) else (kind, group, least, most)
        for kind, group, least, most in field.restrictions.path
    ]


class _Filters(Filters):
    """Adds to the metadata of a field the name of its simple type, which is a key of the module's `SIMPLE_TYPES`."""

    def __init__(self, settings: config.GeneratorConfig) -> None:
        super().__init__(settings)
        self.type_names: list[tuple[Attr, str]] = []

    def _simple_type(self, attr: Attr) -> dict[str, str]:
        return next(({"simple_type": name} for each, name in self.type_names if each is attr), {})

    def field_metadata(self, obj: Class, attr: Attr, parent_namespace: str | None) -> dict[str, Any]:
        return super().field_metadata(obj, attr, parent_namespace) | self._simple_type(attr)

    def field_choices(self, obj: Class, attr: Attr, parent_namespace: str | None) -> tuple[Any, ...] | None:
        choices = super().field_choices(obj, attr, parent_namespace)
        return choices and tuple(each | self._simple_type(its) for each, its in zip(choices, attr.choices, strict=True))


class _Typist:
    """Walks xsdata's classes beside the XSD's types. It binds values to `str`, and notes their real types.

    xsdata's own converters accept what XML Schema refuses, such as `1_0`.
    """

    def __init__(self, classes: list[Class], filters: _Filters) -> None:
        self.simple_types: dict[str, dict[str, Any]] = {}
        self.declarations: dict[tuple[str, str], Declaration] = {}
        self._classes = classes
        self._filters = filters

    def visit(self, cls: Class, element: Any) -> None:
        name, xsd_type = self._filters.class_name(cls.name), element.type
        if (name, "") in self.declarations:
            return
        self.declarations[name, ""] = Declaration(_documentation(xsd_type, element), False)
        attributes = {each.local_name: each for key, each in getattr(xsd_type, "attributes", {}).items() if key}
        children = {each.local_name: each for each in element.iterchildren() if each.name}
        in_lists = {choice.local_name for attr in self._fields(cls) for choice in attr.choices}
        for attr in self._fields(cls):
            if attr.tag == Tag.ATTRIBUTE:
                declared = attributes[attr.local_name]
                if attr.local_name in in_lists:  # xsdata renames it for a child, although that has no field of its own
                    attr.name = attr.local_name
                self.declarations[name, f"@{attr.local_name}"] = Declaration(
                    _documentation(declared, declared.type), False
                )
                held = self._class_of(attr)
                is_enum = (
                    held
                    and held.is_enumeration
                    and _facets(declared.type).keys() <= {"base", "enumeration", "whiteSpace"}
                    and _facets(declared.type)["base"] == "string"
                )
                _as_text(attr, keeps_type=bool(is_enum))
                if not is_enum or declared.fixed is not None:
                    self._note_type(attr, declared, declared.type, name)
            elif attr.is_element or attr.choices:
                for choice in attr.choices or [attr]:
                    if not choice.is_wildcard:
                        self._child(cls, attr, choice, children[choice.local_name])
            elif attr.xml_type is None:
                _as_text(attr)

    def _child(self, owner: Class, field: Attr, choice: Attr, element: Any) -> None:
        name, xsd_type = self._filters.class_name(owner.name), element.type
        if xsd_type.name == f"{XS}anyType":
            raise GenerationError(f"the element <{element.local_name}> needs a type")
        self.declarations[name, choice.local_name] = Declaration(
            _documentation(element, xsd_type), element.max_occurs != 1
        )
        held = self._class_of(choice)
        if held is None or held.is_enumeration:
            _as_text(choice)
            if choice is not field:  # the items of one list are told apart by their classes
                self._wrap(owner, field, choice)
        else:
            self.visit(held, element)
        if xsd_type.has_simple_content():
            self._note_type(choice, element, xsd_type if xsd_type.is_simple() else xsd_type.content, name)

    def _wrap(self, owner: Class, field: Attr, choice: Attr) -> None:
        text = Attr(tag=Tag.EXTENSION, name="value", restrictions=Restrictions(min_occurs=1, max_occurs=1))
        _as_text(text)
        qname = f"{owner.qname}_{choice.local_name}"
        wrapper = Class(qname=qname, tag=Tag.COMPLEX_TYPE, location=owner.location, attrs=[text])
        wrapper.package, wrapper.module = owner.package, owner.module
        self._classes.append(wrapper)
        choice.types = [AttrType(qname=qname, reference=id(wrapper))]
        field.types = [each for choice in field.choices for each in choice.types]

    def _note_type(self, attr: Attr, declared: Any, xsd_type: Any, owner: str) -> None:
        facets = _facets(xsd_type)
        if declared.fixed is not None:
            facets["enumeration"] = (declared.fixed,)
        if facets["base"] in ("string", "anyURI") and facets.keys() <= {"base", "whiteSpace"}:
            return
        name = xsd_type.local_name
        if name is None or self.simple_types.get(name, facets) != facets:
            name = f"{owner}.{declared.local_name}"
        self.simple_types[name] = facets
        self._filters.type_names.append((attr, name))

    def _class_of(self, attr: Attr) -> Class | None:
        return next((each for each in self._classes if id(each) == attr.types[0].reference), None)

    def _fields(self, cls: Class) -> Iterator[Attr]:
        for extension in cls.extensions:
            for base in self._classes:
                if id(base) == extension.type.reference:
                    yield from self._fields(base)
        yield from cls.attrs


def _as_text(attr: Attr, *, keeps_type: bool = False) -> None:
    """Drop the default as well, so that an omitted value stays omitted."""
    given = attr.restrictions
    if not keeps_type:
        attr.types = [AttrType(qname=str(DataType.STRING), native=True)]
    attr.restrictions = Restrictions(min_occurs=given.min_occurs, max_occurs=given.max_occurs, sequence=given.sequence)
    attr.default, attr.fixed = None, False


def _facets(xsd_type: Any) -> dict[str, Any]:
    """A simple type in the form that `SimpleType` takes: its base, and the facets of every step from there."""
    name = xsd_type.local_name if xsd_type.name and xsd_type.name.startswith(XS) else None
    if name == "anySimpleType":
        return {"base": "string"}
    if name in PRIMITIVES:
        return {"base": name}
    if isinstance(xsd_type, xmlschema.validators.XsdList):
        return {"base": "list", "item": _facets(xsd_type.item_type)}
    if isinstance(xsd_type, xmlschema.validators.XsdUnion):
        return {"base": "union", "members": tuple(map(_facets, xsd_type.member_types))}
    if xsd_type.base_type is None:
        raise GenerationError(f"the type xs:{name} is not supported")
    base = xsd_type.base_type
    facets = _facets(base if base.is_simple() else base.content)
    for tag, facet in xsd_type.facets.items():
        if tag == f"{XS}pattern":
            written, translated = "|".join(facet.regexps), "|".join(each.pattern for each in facet.patterns)
            facets["patterns"] = (*facets.get("patterns", ()), (written, translated))
        elif tag == f"{XS}enumeration":
            facets["enumeration"] = tuple(each.get("value") for each in facet)
        elif tag is not None:
            facets[tag.removeprefix(XS)] = facet.elem.get("value")
    return facets


def _documentation(*components: Any) -> str:
    """That of each component in turn, but not that of XML Schema's own types."""
    own = (each for each in components if each.annotation is not None and not (each.name or "").startswith(XS))
    return " ".join(word for each in own for word in str(each.annotation).split())


def generate_viz_types(versions: list[Bindings]) -> str:
    """The ranges and shapes of GEXF's viz module, as annotations for `tm.Viz`."""
    words = {"minInclusive": "ge", "minExclusive": "gt", "maxInclusive": "le", "maxExclusive": "lt"}
    lines = [
        '"""The ranges and shapes of a look."""',
        "from typing import Annotated, Literal",
        "from pydantic import Field",
    ]
    for name in ("Channel", "Opacity", "Coordinate", "Scale"):
        facets = versions[0].module.SIMPLE_TYPES[name]
        bounds = (
            "allow_inf_nan=False" if "INF" in facets[each] else f"{word}={facets[each]}"
            for each, word in words.items()
            if each in facets
        )
        lines.append(
            f"{name} = Annotated[{PRIMITIVES[facets['base']][0].__name__}, Field({', '.join(dict.fromkeys(bounds))})]"
        )
    for name in ("NodeShape", "EdgeShape"):
        shapes = (each.value for version in versions for each in getattr(version.module, f"{name}Name"))
        lines.append(f"{name} = Literal{list(dict.fromkeys(shapes))!r}")
    return "\n".join(lines) + "\n"
