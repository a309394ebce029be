"""Warnings of what Gephi would damage in an exact file."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, Final

from temporal_models.diagnostics.text import quote
from temporal_models.export.losses import Losses
from temporal_models.export.survey import Survey
from temporal_models.formats.gexf.names import WEIGHT
from temporal_models.formats.gexf.writing.axis import Axis, Continuous, is_closed
from temporal_models.formats.gexf.writing.columns import Declared
from temporal_models.formats.gexf.writing.versions import Version
from temporal_models.model.value_types import family, in_range
from temporal_models.time.cuts import EVERYTHING, Cut
from temporal_models.time.lifetime import Lifetime, cuts_of
from temporal_models.time.values import NULL

_EXACT_IN_A_DOUBLE: Final = 2**53
_MILLISECOND: Final = 1000


def warn_of_times(survey: Survey, lifetimes: Sequence[Lifetime], axis: Axis, version: Version, losses: Losses) -> None:
    is_numeric = axis.format in ("integer", "double")

    def is_rounded(cut: Cut) -> bool:
        return cut not in EVERYTHING and bool(
            not -_EXACT_IN_A_DOUBLE <= cut[0] <= _EXACT_IN_A_DOUBLE if is_numeric else cut[0] % _MILLISECOND
        )

    if is_numeric:  # only the outer bounds can be too large, and few are
        low, high = Decimal(-_EXACT_IN_A_DOUBLE), Decimal(_EXACT_IN_A_DOUBLE)
        lifetimes = [
            each for each in lifetimes if each.timeline and (cuts_of(each)[0][0] < low or cuts_of(each)[-1][0] > high)
        ]
    elif not any(cut[0] % _MILLISECOND for each in lifetimes for cut in cuts_of(each) if type(cut[0]) is int):
        lifetimes = ()
    problem = "Gephi rounds times above 2^53" if is_numeric else "Gephi cuts times to the millisecond"
    for lifetime in lifetimes:
        if any(map(is_rounded, cuts_of(lifetime))):
            losses.add("gephi-time", problem, "a lifetime", lifetime.__str__)
    writes_open_bounds = version.is_1_2 and isinstance(axis, Continuous)
    for domain in ("node", "edge"):
        for element, lifetime in zip(survey.elements[domain], survey.field(domain, "lifetime"), strict=True):
            if not cuts_of(lifetime):
                losses.add("gephi-time", "Gephi shows an element that is never alive", element)
            elif writes_open_bounds and not is_closed(cuts_of(lifetime)):
                losses.add("gephi-time", "Gephi closes open bounds", element, lifetime.__str__)


def warn_of_structure(survey: Survey, version: Version, losses: Losses) -> None:
    for node in survey.having("node", "parents"):
        losses.add("gephi-structure", "Gephi drops the hierarchy of nodes", node)
    for edge in survey.having("edge", "direction"):
        if edge.direction == "mutual":
            losses.add("gephi-structure", "Gephi takes a mutual edge for a directed one", edge)
    seen = set()
    for edge in survey.graph.edges if version.is_1_2 else ():
        ends = (edge.source, edge.target) if edge.directed else frozenset((edge.source, edge.target))
        if ends in seen:
            losses.add("gephi-structure", "Gephi merges parallel edges by default", edge, hint='write "gexf-1.3"')
        seen.add(ends)


def warn_of_values(survey: Survey, declared: Declared, axis: Axis | None, version: Version, losses: Losses) -> None:
    column, kind = declared.column, declared.spelling.type
    if declared.dynamic and kind.startswith(("list", "big")):
        losses.add("gephi-value", "Gephi drops dynamic lists and dynamic big numbers", column.name)
    if version.is_1_2 and kind == "integer" and not all(in_range(n, "int") for n in column.values() if n is not NULL):
        losses.add("gephi-value", "Gephi drops integers of over 64 bits", column.name, hint='write "gexf-1.3"')
    if version.is_1_2 and kind == "liststring":
        losses.add("gephi-value", "Gephi does not split the lists of GEXF 1.2", column.name, hint='write "gexf-1.3"')
    for text in _texts(column.values()) if kind.endswith("string") else ():
        if "INF" in text:
            losses.add("gephi-value", 'Gephi turns "INF" in a string into "Infinity"', column.name, quote(text))
        elif len(text) <= 4 and text.lower() in ("", "null"):
            losses.add("gephi-value", 'Gephi takes the strings "" and "null" for no value', column.name, quote(text))
    if declared.dynamic and isinstance(axis, Continuous):
        for owner, entries in zip(column.owners, column.histories, strict=True):
            if len(entries) > 1 and not all(is_closed(cuts_of(lifetime)) for lifetime, _ in entries):
                problem = "Gephi may show either value at the time when one takes over from another"
                losses.add("gephi-value", problem, owner, column.name)
    if column.declaration.domain == "edge" and column.owners and (declared.on_edge or declared.title == WEIGHT):
        _warn_of_weight(survey, declared, losses)


def _warn_of_weight(survey: Survey, declared: Declared, losses: Losses) -> None:
    column = declared.column
    if declared.on_edge:
        for edge, entries in zip(column.owners, column.histories, strict=True):
            if entries[0][1] == 0:
                losses.add("gephi-structure", "Gephi deletes an edge whose weight is 0", edge)
    elif not declared.dynamic or family(column.declaration.type) != "double":
        problem = "Gephi reads this weight as an ordinary column"
        losses.add("gephi-value", problem, column.name, hint="make the weights floats, with no default or options")
    else:
        for edge in survey.graph.edges:
            weight = edge.attributes.get(column.declaration.name)
            if weight is None or weight.lifetime != edge.lifetime:
                losses.add("gephi-value", "Gephi gives an edge the weight 0 while it has no dynamic weight", edge)


def _texts(values: list[Any]) -> Iterator[str]:
    for value in values:
        if isinstance(value, str):
            yield value
        elif type(value) is tuple:
            yield from (item for item in value if isinstance(item, str))
