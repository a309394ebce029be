"""How each attribute of nodes and edges is declared, and what the root's `variant` has to note about it."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import count
from typing import Any, Final

from temporal_models.export.losses import Losses
from temporal_models.export.sidenotes import ColumnNote
from temporal_models.export.spelling import spell, spelling_of
from temporal_models.export.survey import Column, Survey
from temporal_models.formats.gexf import conventions
from temporal_models.formats.gexf.names import WEIGHT, XML_WEIGHT
from temporal_models.formats.gexf.writing.versions import (
    TRY_1_2,
    TRY_GRAPHML,
    Spelling,
    Version,
    bracketed,
    choose_spelling,
    fit_between_pipes,
    holds_foreign,
    is_carried_attribute,
    piped,
)
from temporal_models.model.base import construct_unchecked, replace_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.value_types import family
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of
from temporal_models.time.values import NULL

_GEPHIS_OWN_IDS: Final = ("id", "label", "timeset", WEIGHT)
EXACT_IN_A_DOUBLE: Final = 2**53


@dataclass(slots=True)
class Declared:
    """One attribute as the file will state it."""

    column: Column
    own: Attribute
    """The declaration that our reader is to end up with."""
    title: str
    spelling: Spelling
    dynamic: bool = False
    lifetime: Lifetime = ALWAYS
    default: str | None = None
    options: str | None = None
    id: str | None = None
    on_edge: bool = False
    """Whether it is written as `weight=`, with no declaration."""
    is_noted: bool = False
    """Whether the file states less than `own`, or something else."""
    own_labels: tuple[int, ...] | None = None
    xml_attribute: str | None = None

    def note(self) -> ColumnNote | None:
        """What the variant must say for our reader to get the attribute back."""
        if not (self.is_noted or self.xml_attribute) and self.own_labels is None:
            return None
        return construct_unchecked(
            ColumnNote,
            domain=self.own.domain,
            name=self.title,
            declaration=self.own if self.is_noted else None,
            on_edge=self.on_edge,
            markup=self.spelling.has_markup,
            own_labels=self.own_labels,
            xml_attribute=self.xml_attribute,
        )


def declare(survey: Survey, version: Version, losses: Losses) -> list[Declared]:
    """The attributes of nodes, then those of edges."""
    is_timed = survey.timeline() is not None
    declared = []
    for domain in ("node", "edge"):
        columns = [column for column in survey.columns if column.declaration.domain == domain]
        some = [_declare(column, is_timed, version, losses) for column in columns]
        if domain == "edge":
            _place_weight(some)
        _lend_labels(some, survey, domain)
        some += _xml_attributes(survey, domain, {each.title for each in some}, version)
        _give_ids(some)
        declared += some
    return declared


def _declare(column: Column, is_timed: bool, version: Version, losses: Losses) -> Declared:
    given = column.declaration

    def lose(problem: str, hint: str, repair: str) -> None:
        losses.add("loss-declaration", problem, column.name, hint=hint, repair=repair)

    changes = column.changes()
    is_weight = given.domain == "edge" and given.name == WEIGHT and _are_doubles(column)
    if is_weight and family(given.type) != "double":
        spelling = Spelling("double", spelling_of(column.values()))
    else:
        spelling = choose_spelling(column, changes, version, losses)
    # A dynamic list or big number stops Gephi's import, even if it never changes.
    dynamic = changes or (bool(given.dynamic) and is_timed and not spelling.type.startswith(("list", "big")))
    lifetime, default = ALWAYS, None if given.default is NULL else given.default
    if given.lifetime != ALWAYS:
        is_one_interval = len(cuts_of(given.lifetime)) <= 2
        if version.is_1_2 and is_one_interval:
            lifetime, dynamic = given.lifetime, True
        else:
            problem, default = f"{version} cannot give an attribute this lifetime", None
            lose(problem, TRY_1_2 if is_one_interval else TRY_GRAPHML, "it is dropped with any default; values stay")
    if given.default_lifetime != ALWAYS:
        problem, default = "a GEXF default holds at all times", None
        lose(problem, TRY_GRAPHML, "the default is dropped, and the values that it gave stay")
    own = replace_unchecked(given, default=default, lifetime=ALWAYS, default_lifetime=ALWAYS, id=None, dynamic=None)
    if not spelling.is_typed:
        own = replace_unchecked(own, type="string", options=None, default=None if default is None else spell(default))
    declared = Declared(column, own, given.name, spelling, dynamic, lifetime)
    if default is not None and not dynamic:  # Gephi reports a dynamic default as a severe fault
        declared.default = spelling.spell(default)
    if own.options is not None and not column.has_unchecked_options(losses) and _can_list(own.options, version):
        declared.options = (piped if version.is_1_2 else bracketed)(own.options)
    declared.is_noted = (
        (own.default is None, own.options is None) != (declared.default is None, declared.options is None)
        or (is_weight and family(own.type) != "double")
        or spelling.has_markup
        or own.description is not None
        or not holds_foreign(own.foreign, version)
    )
    return declared


def _are_doubles(column: Column) -> bool:
    """Whether a reader would get each value back from its nearest double."""
    kind = family(column.declaration.type)
    if kind not in ("long", "bigdecimal"):
        return kind == "double"
    values = [*column.values(), *(column.declaration.options or ())]
    if any(value is NULL for value in values):
        return False
    if kind == "long":
        return max(map(abs, values), default=0) <= EXACT_IN_A_DOUBLE
    return all(value.is_finite() and Decimal(repr(float(value))) == value for value in values)


def _can_list(options: tuple[Any, ...], version: Version) -> bool:
    if not options or any(option is NULL for option in options):
        return False
    return not version.is_1_2 or fit_between_pipes([spell(option) for option in options], "|")


def _place_weight(declared: list[Declared]) -> None:
    """Decide how to write the weight. Gephi reads `weight=`, or else the dynamic double with the id `weight`."""
    by_name = {each.title: each for each in declared}
    for each in declared:
        if each.dynamic and each.title != WEIGHT and each.title.lower() == WEIGHT:
            if not each.column.changes() and each.lifetime == ALWAYS:
                each.dynamic = False
                continue
            # A reader names a dynamic "Weight" in lower case, so the note has to give the name back.
            titles = (WEIGHT, *(f"{each.title} ({number})" for number in range(2, len(by_name) + 2)))
            each.title, each.is_noted = next(title for title in titles if title not in by_name), True
            by_name[each.title] = each
    weight, beside = by_name.get(WEIGHT), by_name.get(XML_WEIGHT)
    if weight is None:
        return
    if weight.dynamic and weight.spelling.type == "float":
        weight.spelling = weight.spelling._replace(type="double")
    chosen = next((each for each in (beside, weight) if each and _fits_on_edge(each)), None)
    if chosen is not None and not weight.dynamic:
        chosen.on_edge = True
        chosen.is_noted |= (chosen.own.default, chosen.own.options, chosen.own.foreign) != (None, None, None)


def _fits_on_edge(declared: Declared) -> bool:
    return declared.spelling.type in ("float", "double") and not declared.dynamic and bool(declared.column.owners)


def _lend_labels(declared: list[Declared], survey: Survey, domain: Domain) -> None:
    """Gephi shows only `label=`, so an attribute called label fills it for the elements that have none."""
    named = [each for each in declared if each.title.lower() == "label" and each.spelling.is_typed]
    lender = max(named, key=lambda each: each.title, default=None)  # the one in lower case, if there are several
    if lender is not None:
        pairs = [(each.label, conventions.label_from(each, lender.title)) for each in survey.elements[domain]]
        if any(own is None and lent is not None for own, lent in pairs):
            lender.own_labels = tuple(at for at, (own, lent) in enumerate(pairs) if own is not None and own == lent)


def _xml_attributes(survey: Survey, domain: Domain, titles: set[str], version: Version) -> Iterator[Declared]:
    """A column for each XML attribute of another tool, such as Neo4j's `labels`."""
    found = (name for element in survey.having(domain, "foreign") for name in element.foreign.attributes)
    for name in dict.fromkeys(found):
        if is_carried_attribute(name, version):
            title = f"tm.xml.{name.rpartition('}')[2]}"
            while title in titles:
                title += "_"
            titles.add(title)
            own = construct_unchecked(Attribute, name=title, domain=domain)
            yield Declared(Column(own, [], []), own, title, Spelling("string", str), xml_attribute=name)


def _can_keep(id: str) -> bool:
    return id.isprintable() and not id.startswith("tm.")


def _give_ids(declared: list[Declared]) -> None:
    """Give each attribute an id: the source's, if Gephi (which ignores case) can tell it from all others."""
    taken = set(_GEPHIS_OWN_IDS)
    for each in declared:
        given = each.column.declaration
        if given.domain == "edge" and each.dynamic and each.title == WEIGHT:
            each.id = WEIGHT
        elif not each.title:  # an empty title stands for the id
            each.id = ""
        elif given.id and _can_keep(given.id) and given.id.lower() not in taken and not each.on_edge:
            each.id = given.id
            taken.add(given.id.lower())
    fresh = (id for id in map(str, count()) if id not in taken)
    for each in declared:
        if each.id is None and not each.on_edge:
            each.id = next(fresh)
