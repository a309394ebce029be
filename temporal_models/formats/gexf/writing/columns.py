"""How each attribute of nodes and edges is declared."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, groupby
from typing import Any, Final

from temporal_models.export.losses import Losses
from temporal_models.export.spelling import spell
from temporal_models.export.survey import Column, Survey
from temporal_models.formats.gexf.names import WEIGHT, XML_WEIGHT
from temporal_models.formats.gexf.writing.axis import Axis, periods_of
from temporal_models.formats.gexf.writing.foreign import foreign_parts
from temporal_models.formats.gexf.writing.values import Spelling, bracketed, choose_spelling, fit_between_pipes, piped
from temporal_models.formats.gexf.writing.versions import TRY_1_2, TRY_GRAPHML, Version
from temporal_models.model.value_types import family
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of
from temporal_models.time.values import NULL

_GEPHIS_OWN_IDS: Final = ("id", "label", "timeset", WEIGHT)


@dataclass(slots=True)
class Declared:
    column: Column
    title: str
    spelling: Spelling
    dynamic: bool
    lifetime: Lifetime = ALWAYS
    default: str | None = None
    options: str | None = None
    id: str | None = None
    on_edge: bool = False
    """Whether it is written as `weight=`, with no declaration."""
    has_unchecked_options: bool = False


def declare(survey: Survey, version: Version, losses: Losses) -> list[Declared]:
    is_timed = survey.timeline() is not None
    declared = []
    for domain in ("node", "edge"):
        columns = [column for column in survey.columns if column.declaration.domain == domain]
        some = [_declare(column, is_timed, version, losses) for column in columns]
        if domain == "edge":
            _place_weight(some, losses)
        _give_ids(some)
        declared += some
    return declared


def declaration_blocks(
    declared: Sequence[Declared], axis: Axis | None, version: Version, losses: Losses
) -> Iterator[Any]:
    """In Gephi's order: nodes before edges, and static before dynamic."""
    bindings = version.bindings
    listed = [each for each in declared if not each.on_edge]
    listed.sort(key=lambda each: (each.column.declaration.domain == "edge", each.dynamic))
    for (domain, dynamic, lifetime), group in groupby(
        listed, lambda each: (each.column.declaration.domain, each.dynamic, each.lifetime)
    ):
        attributes = []
        for each in group:
            other_attributes, others = foreign_parts(each.column.declaration.foreign, each.column.name, version, losses)
            texts = (bindings.Default, each.default), (bindings.Options, each.options)
            content = [*(make(value=text) for make, text in texts if text is not None), *others]
            type_value = bindings.AttributeType(each.spelling.type)
            attributes.append(
                bindings.Attribute(
                    id=each.id,
                    title=each.title,
                    type_value=type_value,
                    content=content,
                    other_attributes=other_attributes,
                )
            )
        yield bindings.Attributes(
            attribute=attributes,
            class_value=bindings.AttributeClass(domain),
            mode=bindings.AttributesMode("dynamic" if dynamic else "static"),
            **(periods_of(axis, cuts_of(lifetime))[0] if axis else {}),
        )


def _declare(column: Column, is_timed: bool, version: Version, losses: Losses) -> Declared:
    given = column.declaration

    def lose(problem: str, hint: str = TRY_GRAPHML, repair: str = "it is dropped") -> None:
        losses.add("loss-declaration", problem, column.name, hint=hint, repair=repair)

    spelling = choose_spelling(column, version, losses)
    declared = Declared(column, given.name, spelling, column.changes() or (bool(given.dynamic) and is_timed))
    if given.description is not None:
        lose("a GEXF attribute has no description")
    if given.lifetime != ALWAYS:
        is_one_interval = len(cuts_of(given.lifetime)) <= 2
        if version.is_1_2 and is_one_interval:
            declared.lifetime, declared.dynamic = given.lifetime, True
        else:
            problem = f"{version} cannot give an attribute this lifetime"
            lose(problem, TRY_1_2 if is_one_interval else TRY_GRAPHML, "it is dropped with any default; values stay")
    if given.default_lifetime != ALWAYS:
        lose("a GEXF default holds at all times", repair="the default is dropped, and the values that it gave stay")
    elif given.default not in (None, NULL) and declared.lifetime == given.lifetime:
        declared.default = spelling.spell(given.default)
    if given.options is not None and spelling.is_typed:
        if column.has_unchecked_options(losses):
            declared.has_unchecked_options = True
        elif _can_list(given.options, version):
            declared.options = (piped if version.is_1_2 else bracketed)(given.options)
        else:
            lose(f"{version} cannot list some options")
    return declared


def _can_list(options: tuple[Any, ...], version: Version) -> bool:
    if not options or any(option is NULL for option in options):
        return False
    return not version.is_1_2 or fit_between_pipes([spell(option) for option in options], "|")


def _place_weight(declared: list[Declared], losses: Losses) -> None:
    by_name = {each.title: each for each in declared}
    for each in declared:
        if each.dynamic and each.title != WEIGHT and each.title.lower() == WEIGHT:
            if not each.column.changes() and each.lifetime == ALWAYS:
                each.dynamic = False
                continue
            titles = (WEIGHT, *(f"{each.title} ({number})" for number in range(2, len(by_name) + 2)))
            each.title = next(title for title in titles if title not in by_name)
            by_name[each.title] = each
            problem = 'GEXF names a dynamic edge attribute "weight" whatever the case of its title'
            losses.add("loss-declaration", problem, each.column.name, hint=TRY_GRAPHML, repair="it is renamed")
    weight, beside = by_name.get(WEIGHT), by_name.get(XML_WEIGHT)
    if weight is not None and weight.dynamic and weight.spelling.type == "float":  # Gephi needs a double
        weight.spelling = weight.spelling._replace(type="double")
    if weight is not None and not weight.dynamic:
        chosen = beside if beside is not None and _is_plain_double(beside) else weight
        chosen.on_edge = _is_plain_double(chosen)


def _is_plain_double(declared: Declared) -> bool:
    """Whether `weight=` alone would declare it."""
    given = declared.column.declaration
    is_bare = (given.default, given.options, given.foreign) == (None, None, None)
    return is_bare and family(given.type) == "double" and not declared.dynamic and bool(declared.column.owners)


def _can_keep(id: str) -> bool:
    return id.isprintable() and not id.startswith("tm.")


def _give_ids(declared: list[Declared]) -> None:
    """The source's ids are kept if Gephi, which ignores case, can tell them apart and from its own."""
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
