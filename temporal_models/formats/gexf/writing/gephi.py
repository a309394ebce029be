"""Warnings of what Gephi would damage in an exact file. They follow what its importer was seen to do."""

from array import array
from collections.abc import Iterator, Sequence
from decimal import Decimal
from math import inf, isnan
from typing import Any, Final

from temporal_models.diagnostics.hints import Hint, setting, table_option
from temporal_models.diagnostics.text import quote
from temporal_models.export.losses import Losses
from temporal_models.export.survey import Survey
from temporal_models.formats.gexf.names import WEIGHT
from temporal_models.formats.gexf.writing.axis import Axis, Continuous, OffsetDays, is_closed
from temporal_models.formats.gexf.writing.columns import EXACT_IN_A_DOUBLE, Declared
from temporal_models.formats.gexf.writing.versions import Version
from temporal_models.model.value_types import in_range
from temporal_models.time.cuts import EVERYTHING, Cut
from temporal_models.time.lifetime import Lifetime, cuts_of
from temporal_models.time.values import NULL

_MILLISECOND: Final = 1000
_MOST_KINDS: Final = 65_534
_CANNOT_OPEN: Final = "Gephi cannot open the file"
_USE_1_3: Final = Hint("use ", setting("dump", format="gexf-1.3"))


def warn_of_times(survey: Survey, lifetimes: Sequence[Lifetime], axis: Axis, version: Version, losses: Losses) -> None:
    """Times that Gephi would round, misread or ignore."""
    is_numeric = axis.format in ("integer", "double")
    if isinstance(axis, OffsetDays):
        problem = "Gephi 0.10 cannot read dates with offsets, and shows such elements at all times"
        hint = 'name the zone in the source, as in timezone="Europe/Paris", and leave the offsets out'
        losses.add("gephi-time", problem, survey.graph, hint=hint)
    if version.is_1_2 and axis.format == "date":
        problem = "GEXF 1.2 has no time zone, so Gephi takes each date for midnight in its machine's zone"
        losses.add("gephi-time", problem, survey.graph, hint=_USE_1_3)

    def is_rounded(cut: Cut) -> bool:
        return cut not in EVERYTHING and bool(
            not -EXACT_IN_A_DOUBLE <= cut[0] <= EXACT_IN_A_DOUBLE if is_numeric else cut[0] % _MILLISECOND
        )

    if is_numeric:  # only the outer bounds can be too large, and few are
        low, high = Decimal(-EXACT_IN_A_DOUBLE), Decimal(EXACT_IN_A_DOUBLE)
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
    """Edges and hierarchy that Gephi would change."""
    for node in survey.having("node", "parents"):
        losses.add("gephi-structure", "Gephi drops the hierarchy of nodes", node)
    for edge in survey.having("edge", "direction"):
        if edge.direction == "mutual":
            losses.add("gephi-structure", "Gephi takes a mutual edge for a directed one", edge)
    directed: set[tuple[str, str]] = set()
    undirected: set[tuple[str, str]] = set()
    for edge in survey.graph.edges if version.is_1_2 else ():
        ends, back = (edge.source, edge.target), (edge.target, edge.source)
        if (ends in undirected) if edge.directed else (ends in directed or back in directed):
            problem = f"{_CANNOT_OPEN}, as a directed and an undirected edge join the same nodes"
            losses.add("gephi-structure", problem, edge, hint=_USE_1_3)
        elif ends in (directed if edge.directed else undirected):
            losses.add("gephi-structure", "Gephi merges parallel edges by default", edge, hint=_USE_1_3)
        if edge.directed:
            directed.add(ends)
        else:
            undirected.update((ends, back))


def warn_of_kinds(count: int, losses: Losses) -> None:
    """Warn if Gephi cannot open a file with `count` distinct kinds of edge, our own kinds included."""
    if count > _MOST_KINDS:
        problem = f"{_CANNOT_OPEN}, as its edges have more than {_MOST_KINDS:,} kinds"
        hint = Hint("each parallel edge needs a kind, so merge them, as with ", table_option(repeated="merge"))
        losses.add("gephi-structure", problem, "the graph", f"{count:,} kinds", hint=hint)


def warn_of_values(survey: Survey, declared: Declared, axis: Axis | None, version: Version, losses: Losses) -> None:
    """Values of one attribute that Gephi would change, drop or stop at."""
    column, kind = declared.column, declared.spelling.type
    if declared.dynamic and kind.startswith(("list", "big")):
        problem = f"{_CANNOT_OPEN}, as it has no dynamic lists and no dynamic big numbers"
        losses.add("gephi-value", problem, column.name, hint="drop the attribute, or make its values text or floats")
    if version.is_1_2 and kind == "integer" and not all(in_range(n, "int") for n in column.values() if n is not NULL):
        losses.add("gephi-value", "Gephi drops integers of over 64 bits", column.name, hint=_USE_1_3)
    if version.is_1_2 and kind == "liststring":
        losses.add("gephi-value", "Gephi does not split the lists of GEXF 1.2", column.name, hint=_USE_1_3)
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
        weights = [1.0 if entries[0][1] is NULL else float(entries[0][1]) for entries in column.histories]
        for (code, problem), indices in _narrowed(weights).items():
            if first := indices[:1]:
                losses.add(code, problem, column.owners[first[0]], weights[first[0]].__repr__, count=len(indices))
    elif not declared.dynamic or declared.spelling.type != "double":
        problem = "Gephi reads this weight as an ordinary column"
        losses.add("gephi-value", problem, column.name, hint="make the weights floats")
    else:
        for edge in survey.graph.edges:
            history = edge.attributes.get(column.declaration.name)
            if edge.lifetime and (history is None or history.lifetime != edge.lifetime):
                losses.add("gephi-value", "Gephi gives an edge the weight 0 while it has no dynamic weight", edge)


def _narrowed(weights: list[float]) -> dict[tuple[str, str], list[int]]:
    """For each warning about Gephi's 32-bit weights, the indices that it is true of. Seven digits are safe."""
    narrow = array("f", weights)
    changed = [at for at, weight in enumerate(weights) if narrow[at] != weight and not isnan(weight)]
    return {
        ("gephi-structure", "Gephi deletes an edge whose weight is 0 in 32 bits"): [
            at for at, weight in enumerate(narrow) if not weight
        ],
        ("gephi-value", "Gephi keeps a weight in 32 bits, which rounds it"): [
            at for at in changed if 0 < abs(narrow[at]) < inf and float(f"{narrow[at]:.7g}") != weights[at]
        ],
        ("gephi-value", "Gephi keeps a weight in 32 bits, which makes it infinite"): [
            at for at in changed if abs(narrow[at]) == inf
        ],
    }


def _texts(values: list[Any]) -> Iterator[str]:
    for value in values:
        if isinstance(value, str):
            yield value
        elif type(value) is tuple:
            yield from (item for item in value if isinstance(item, str))
