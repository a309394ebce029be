"""A user's schema as Python source: loading one by its name, and inferring one from graphs."""

import keyword
import re
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader
from itertools import chain, count
from pathlib import Path
from types import ModuleType
from typing import Any, Final

from temporal_models.diagnostics.text import printable, quote, suggestion
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Edge, Element, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.model.value_types import family, infer_type, item_type
from temporal_models.rules.schema import check_schema
from temporal_models.time.history import History
from temporal_models.time.overlay import surely_within
from temporal_models.time.values import NULL

_ANNOTATIONS: Final = {
    "boolean": "bool",
    "long": "int",
    "double": "float",
    "bigdecimal": "Decimal",
    "string": "str",
    "date": "dt.date",
    "time": "dt.time",
    "datetime": "dt.datetime",
}
_USED_NAMES: Final = {
    "tm",
    "dt",
    "bool",
    "int",
    "float",
    "str",
    "tuple",
    "Annotated",
    "Any",
    "Decimal",
    "Field",
    "Literal",
}
"""A field or a class of such a name would hide what the annotations need."""
_LONGEST_NAME: Final = 40
_MOST_OPTIONS: Final = 12


@cache
def load_schema(reference: str) -> type[TemporalGraph]:
    """The class that `FILE.py:CLASS` or `MODULE:CLASS` names. This runs the file or the module."""
    place, _, name = reference.rpartition(":")
    if not place or not name.isidentifier():
        raise ValueError(printable(f"a schema is named as FILE.py:CLASS or MODULE:CLASS, not {quote(reference)}"))
    try:
        module = _module(place)
        classes = [key for key, each in vars(module).items() if isinstance(each, type)]
        if name not in classes:
            raise LookupError(
                f"it has no class {quote(name)}" + (f"; {near}" if (near := suggestion(name, classes)) else "")
            )
        schema: type[TemporalGraph] = getattr(module, name)
        check_schema(schema)
    except Exception as error:  # the user's code may raise anything
        cause = str(error) if type(error) is LookupError else f"{type(error).__name__}: {error}"
        raise ValueError(printable(f"the schema {reference} cannot be loaded: {cause}")) from error
    return schema


def _module(place: str) -> ModuleType:
    path = Path(place).absolute()
    is_file = place.endswith(".py") or path.name != place
    # As when Python runs it, it may import what lies beside it. Unlike then, that hides no installed module.
    sys.path.append(str(path.parent))
    if not is_file:
        return import_module(place)
    names = (path.stem + "_" * number for number in count())
    loader = SourceFileLoader(next(name for name in names if name not in sys.modules), str(path))
    module = sys.modules[loader.name] = module_from_spec(spec_from_loader(loader.name, loader))  # type: ignore[arg-type]
    try:
        exec(loader.source_to_code(path.read_bytes(), str(path)), vars(module))  # which leaves no cache beside it
    except BaseException:
        del sys.modules[loader.name]
        raise
    return module


def check_class_name(name: str) -> None:
    """Refuse a name that `infer_schema` could not give to a class."""
    if not name.isidentifier() or keyword.iskeyword(name) or unicodedata.normalize("NFKC", name) != name:
        raise ValueError(printable(f"{quote(name)} cannot be the name of a class: choose one such as Hospital"))
    if name in _USED_NAMES:
        raise ValueError(f"the module needs the name {name} for something else: choose another")


def infer_schema(graphs: Sequence[TemporalGraph], name: str) -> str:
    """The source of a module whose class `name` accepts all these graphs."""
    check_class_name(name)
    kinds: tuple[tuple[str, type[Element], Domain, list[Element]], ...] = (
        (f"{name}Node(tm.Node)", Node, "node", [node for graph in graphs for node in graph.nodes.values()]),
        (f"{name}Edge(tm.Edge)", Edge, "edge", [edge for graph in graphs for edge in graph.edges]),
        (f"{name}(tm.TemporalGraph[{name}Node, {name}Edge])", TemporalGraph, "graph", list(graphs)),
    )
    classes, annotations = [], ""
    for head, base, domain, elements in kinds:
        declared = {key: each for graph in graphs for key, each in graph.declared(domain).items()}
        fields = list(_fields(base, declared, elements))
        annotations += "".join(annotation for _, annotation, _ in fields)
        annotations += "Field[" * any(default.startswith(" = Field") for *_, default in fields)
        body = "".join(f"\n    {field}: {annotation}{default}" for field, annotation, default in fields)
        classes.append(f"class {head}:{body or ' ...'}\n")
    title = '"""A schema that was inferred from one file. It is a starting point: tighten it to what must hold."""\n'
    return "\n\n".join([f"{title}\n{_imports(annotations)}", *classes])


def _imports(annotations: str) -> str:
    used = {name for name in _USED_NAMES if name in annotations}
    typing = ", ".join(name for name in ("Annotated", "Any", "Literal") if name in used)
    standard = "import datetime as dt\n" * ("dt." in annotations) + "from decimal import Decimal\n" * (
        "Decimal" in used
    )
    standard += f"from typing import {typing}\n" * bool(typing)
    groups = standard, "from pydantic import Field\n" * ("Field" in used), "import temporal_models as tm\n"
    return "\n".join(filter(None, groups))


def _fields(
    base: type[Element], declared: dict[str, Attribute], elements: list[Element]
) -> Iterator[tuple[str, str, str]]:
    """The name, the annotation and the default of a field for each attribute."""
    holders: dict[str, list[Element]] = {name: [] for name in declared}
    for element in elements:
        for name in element.attributes:
            holders[name].append(element)
    reserved = {*_USED_NAMES, *dir(base), *base.model_fields, "directed"} - ({"weight"} if base is Edge else set())
    taken = reserved | declared.keys()
    for attribute, owners in holders.items():
        histories = [each.attributes[attribute] for each in owners]
        annotation = _value_annotation(declared[attribute], histories)
        is_whole = all(
            surely_within(each.lifetime, held.lifetime) for each, held in zip(owners, histories, strict=True)
        )
        if not is_whole or any(len(history) > 1 for history in histories):
            annotation = (
                f"Annotated[tm.History[{annotation}], tm.Throughout()]" if is_whole else f"tm.History[{annotation}]"
            )
        is_optional = len(owners) < len(elements) or not owners
        if is_optional and annotation != "Any" and not annotation.endswith(" | None"):
            annotation += " | None"
        name = _identifier(attribute)
        if name == attribute and name not in reserved:
            yield name, annotation, " = None" * is_optional
            continue
        candidates = chain([name, f"{name}_"], (f"{name}_{number}" for number in count(2)))
        taken.add(name := next(each for each in candidates if each not in taken))
        yield name, annotation, f" = Field({'default=None, ' * is_optional}alias={_quoted(attribute)})"


def _value_annotation(declared: Attribute, histories: list[History[Any]]) -> str:
    values = [value for history in histories for value in history.values()]
    kind = family(infer_type(values) if values else declared.type)
    item, options = item_type(kind), declared.options or ()
    # A null inside a list, or half a surrogate pair, fits no narrower type.
    items = [each for value in values for each in (value if type(value) is tuple else [value])]
    if any((each is NULL and item) or (isinstance(each, str) and re.search("[\ud800-\udfff]", each)) for each in items):
        return "Any"
    annotation = f"tuple[{_ANNOTATIONS[item]}, ...]" if item else _ANNOTATIONS.get(kind, "Any")
    if kind == "string" and 0 < len(options) <= _MOST_OPTIONS and set(values) <= set(options):
        annotation = f"Literal[{', '.join(_quoted(str(option)) for option in options)}]"
    return f"{annotation} | None" if annotation != "Any" and any(value is NULL for value in values) else annotation


def _identifier(text: str) -> str:
    """The nearest name in lower case ASCII that Python and Pydantic allow for a field."""
    letters = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    words = re.findall("[a-z0-9]+", re.sub("(?<=[a-z])(?=[A-Z])", "_", letters).lower())
    name = "_".join(words)[:_LONGEST_NAME] or "field"
    if name[0].isdigit() or name.startswith("model_"):
        return f"field_{name}"
    return f"{name}_" if keyword.iskeyword(name) else name


def _quoted(text: str) -> str:
    """A string literal, in which `repr` has escaped all that is not printable."""
    literal = repr(text)
    return literal if '"' in text or "'" in text else f'"{literal[1:-1]}"'
