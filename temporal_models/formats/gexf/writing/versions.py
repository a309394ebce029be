"""The versions of GEXF that we write, and the types, spellings and foreign XML that each allows."""

from collections.abc import Callable, Iterable
from typing import Any, Final, NamedTuple

from temporal_models.diagnostics.hints import write_as
from temporal_models.diagnostics.text import quote
from temporal_models.export.losses import Losses
from temporal_models.export.spelling import spell, spelling_of
from temporal_models.export.survey import Column
from temporal_models.formats.gexf.conventions import markup_or_text
from temporal_models.formats.gexf.lists import split_old_items
from temporal_models.formats.gexf.meanings import MEANINGS
from temporal_models.formats.gexf.names import VERSIONS, bindings
from temporal_models.model.elements import Foreign
from temporal_models.model.value_types import family, in_range, item_type
from temporal_models.time.values import NULL, Markup
from temporal_models.xml.additions import Additions, additions_of
from temporal_models.xml.foreign import is_foreign_attribute, is_foreign_element
from temporal_models.xml.text import XML_NAMESPACE, RawXml


class Version(NamedTuple):
    """A version that we write, as its row in `VERSIONS` describes it."""

    number: str

    @property
    def bindings(self) -> Any:
        return bindings(self.number)

    @property
    def is_1_2(self) -> bool:
        """1.2 has open bounds and timed viz. 1.3 has timestamps, kinds and more types."""
        return VERSIONS[self.number].written_like == "1.2"

    @property
    def additions(self) -> Additions:
        return additions_of(self.bindings.Gexf, MEANINGS)

    def __str__(self) -> str:
        return f"GEXF {self.number}"


GEXF_1_2: Final = Version("1.2")
GEXF_1_3: Final = Version("1.3")

TRY_1_2: Final = write_as("gexf-1.2", "graphml")
TRY_1_3: Final = write_as("gexf-1.3", "graphml")
TRY_GRAPHML: Final = write_as("graphml", "json")

_SCALARS: Final = frozenset({"boolean", "long", "double", "bigdecimal", "string"})
_IN_1_2: Final = frozenset({"boolean", "long", "double", "string", "liststring"})


class Spelling(NamedTuple):
    """The GEXF type of an attribute, and the function that writes its values."""

    type: str
    spell: Callable[[Any], str]
    is_typed: bool = True
    """False if the values are written as strings for want of their type."""
    has_markup: bool = False
    """Whether some values are XML, which is written as text and noted."""


def choose_spelling(column: Column, changes: bool, version: Version, losses: Losses) -> Spelling:
    """The type that holds a column's values, or else `string` at a loss."""
    declared = column.declaration.type
    item = item_type(declared)
    values = column.values()
    kinds = set(map(type, values))
    items = [each for value in values if value is not NULL for each in value] if item else values
    has_markup = Markup in kinds and family(declared) == "string" and all(map(_is_read_as_its_kind, values))
    _count_odd_values(column, kinds | set(map(type, items)) if item else kinds, has_markup, losses)
    in_1_3 = family(item or declared) in _SCALARS
    if not in_1_3 or (version.is_1_2 and family(declared) not in _IN_1_2):
        hint, repair = TRY_1_3 if in_1_3 else TRY_GRAPHML, "their values are written as strings"
        losses.add("loss-value", f"{version} lacks some types", column.name, declared, hint=hint, repair=repair)
        return Spelling("string", spell, is_typed=False)
    if changes and declared == "biginteger":  # Gephi cannot open a dynamic one, so a narrower type is tried
        declared = "integer"
    name = _scalar_type(item or declared, [*items, *(column.declaration.options or ())], version)
    if not item:
        return Spelling(name, spelling_of(values), has_markup=has_markup)
    if not version.is_1_2:
        return Spelling(f"list{name}", bracketed)
    for value in values:
        if value is not NULL and not fit_between_pipes([item for item in value if item is not NULL], "|,;"):
            text = piped(value)
            problem = "a GEXF 1.2 list cannot quote separators, brackets, outer white space or a lone empty item"
            repair = "they are written as they are, and will be split and trimmed"
            losses.add("loss-value", problem, column.name, quote(text), hint=TRY_1_3, repair=repair)
    return Spelling("liststring", piped)


def bracketed(items: Iterable[Any]) -> str:
    """A 1.3 list. Gephi needs each string quoted, and knows no escapes but these two."""
    texts = (
        '"' + item.replace("\\", "\\\\").replace('"', '\\"') + '"' if isinstance(item, str) else spell(item)
        for item in items
        if item is not NULL
    )
    return f"[{', '.join(texts)}]"


def piped(items: Iterable[Any]) -> str:
    """A list as GEXF spells it before 1.3, such as `a|b`."""
    return "|".join(spell(item) for item in items if item is not NULL)


def fit_between_pipes(items: list[str], separators: str) -> bool:
    """Whether a 1.2 list would be split into these items again, and not be taken for one of 1.3."""
    text = "|".join(items)
    return split_old_items(text, separators) == items and text != "<empty>" and text[:1] + text[-1:] != "[]"


def _scalar_type(declared: str, values: list[Any], version: Version) -> str:
    """The declared width if it holds the values. Gephi takes `integer` for 32 bits, and drops `anyURI`."""
    if family(declared) == "string":
        return "char" if declared == "char" and not version.is_1_2 else "string"
    if family(declared) != "long":
        return declared
    if declared == "long" or (declared in ("byte", "short", "biginteger") and not version.is_1_2):
        return declared
    whole = [value for value in values if value is not NULL] or [0]
    for name, width in (("integer", "int"), ("long", "long")):
        if in_range(min(whole), width) and in_range(max(whole), width):
            return name
    return "integer" if version.is_1_2 else "biginteger"


def _is_read_as_its_kind(value: Any) -> bool:
    return value is NULL or type(markup_or_text(str.__str__(value))) is type(value)


def _count_odd_values(column: Column, kinds: set[type], is_markup_noted: bool, losses: Losses) -> None:
    if type(NULL) in kinds:
        losses.add("loss-value", "GEXF has no null values", column.name, hint=TRY_GRAPHML, repair="they are left out")
    if Markup in kinds and not is_markup_noted:
        repair = "it is written as text"
        losses.add("loss-value", "a GEXF value cannot be XML", column.name, hint=TRY_GRAPHML, repair=repair)


def native_foreign(foreign: Foreign | None, version: Version) -> tuple[dict[str, str], list[RawXml]]:
    """The foreign attributes and elements that can stand as they are. The official grammar of 1.3 allows none."""
    foreign = version.additions.without(foreign)
    if foreign is None or not version.is_1_2:
        return {}, []
    namespace = version.bindings.Gexf.Meta.namespace
    attributes = {name: text for name, text in foreign.attributes.items() if is_foreign_attribute(name, "gexf")}
    return attributes, [RawXml(text) for text in foreign.elements if is_foreign_element(text, namespace, "gexf")]


def holds_foreign(foreign: Foreign | None, version: Version) -> bool:
    """Whether `native_foreign` gives all of it."""
    foreign = version.additions.without(foreign)
    written = sum(map(len, native_foreign(foreign, version)))
    return foreign is None or 0 < written == len(foreign.attributes) + len(foreign.elements)


def is_carried_attribute(name: str, version: Version) -> bool:
    """Whether an XML attribute of a node or edge becomes a column: a dialect's own, or one such as `xml:space`."""
    if name in version.additions.attributes:
        return False
    return not name.startswith("{") or (not version.is_1_2 and name.startswith(f"{{{XML_NAMESPACE}}}"))
