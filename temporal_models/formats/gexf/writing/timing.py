"""Choosing the time format and representation that hold a graph exactly."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Final

from temporal_models.export.losses import Losses
from temporal_models.export.survey import Survey
from temporal_models.formats.gexf.writing.axis import Axis, Continuous, Discrete, OffsetDays, TimeFormat, is_closed
from temporal_models.formats.gexf.writing.columns import Declared
from temporal_models.formats.gexf.writing.versions import TRY_1_2, Version
from temporal_models.model.elements import Element
from temporal_models.time.cuts import EVERYTHING, NO_END, NO_START, Cuts, spans
from temporal_models.time.errors import TimeError
from temporal_models.time.instants import DAY, SECOND, parse_zone
from temporal_models.time.lifetime import Lifetime, cuts_of

_CONTINUOUS_NAMES: Final = frozenset({"double", "float", "datetime"})
_HOUR: Final = 3600 * SECOND
_MOST_TIMESTAMPS_A_PIECE: Final = 1000


def written_lifetimes(survey: Survey, declared: Sequence[Declared], version: Version) -> list[Lifetime]:
    lifetimes = [survey.graph.lifetime.hull(), *survey.field("node", "lifetime"), *survey.field("edge", "lifetime")]
    for each in declared:
        lifetimes.append(each.lifetime)
        if each.dynamic:
            lifetimes += [lifetime for entries in each.column.histories for lifetime, _ in entries]
    return [*lifetimes, *survey.viz_lifetimes()] if version.is_1_2 else lifetimes


def choose_axis(
    survey: Survey, declared: Sequence[Declared], lifetimes: Sequence[Lifetime], version: Version, losses: Losses
) -> Axis | None:
    """The source's own choice if it is exact, else discrete time, else continuous. `None` is a static graph."""
    graph = survey.graph
    timed = [cuts_of(lifetime) for lifetime in lifetimes if lifetime.timeline]
    if not timed:
        return None if all(lifetimes) else Continuous("double", open_bounds=version.is_1_2)
    hints = graph.origin.settings if graph.origin else {}
    numeric = next(lifetime.timeline for lifetime in lifetimes if lifetime.timeline) == "numeric"
    open_bounds = [] if version.is_1_2 or all(map(is_closed, timed)) else _open_bounds(survey, declared)
    first_open = next(iter(open_bounds), None)
    representation = hints.get("timerepresentation")
    may_stamp = not version.is_1_2 and _may_use_timestamps(survey, declared)
    if first_open is not None or hints.get("timeformat", "").lower() not in _CONTINUOUS_NAMES:
        for discrete in [Discrete("integer")] if numeric else _day_axes(timed, hints, version):
            if all(map(discrete.holds, timed)):
                has_steps = may_stamp and not isinstance(discrete, OffsetDays)
                stamps = has_steps and representation == "timestamp" and _are_few_steps(discrete, timed)
                return replace(discrete, timestamps=stamps)
    format: TimeFormat = "double" if numeric else "dateTime"
    for owner, detail in [first_open, *open_bounds] if first_open else ():
        problem = "GEXF 1.3 has no open bounds on continuous time"
        losses.add("loss-bound", problem, owner, detail.__str__, hint=TRY_1_2, repair="the bounds are written closed")
    stamps = may_stamp and representation != "interval" and all(map(_are_points, timed))
    return Continuous(format, open_bounds=version.is_1_2, timestamps=stamps)


def _open_bounds(survey: Survey, declared: Sequence[Declared]) -> Iterator[tuple[Element | str, Lifetime]]:
    """A value's open bound does not count where another value takes over."""
    for element in (survey.graph, *survey.elements["node"], *survey.elements["edge"]):
        if not is_closed(cuts_of(element.lifetime)):
            yield element, element.lifetime
    for column in (each.column for each in declared if each.dynamic):
        for owner, entries in zip(column.owners, column.histories, strict=True):
            valued = Lifetime.union_of([lifetime for lifetime, _ in entries])
            if not is_closed(cuts_of(valued)) and valued != owner.lifetime:
                yield column.name, valued


def _day_axes(timed: Sequence[Cuts], hints: Mapping[str, str], version: Version) -> Iterator[Discrete]:
    """Days in the source's zone, in UTC, and in the offsets that the source's dates carried."""
    if not version.is_1_2 and (name := hints.get("timezone")):
        yield from _days_in(name)
    yield Discrete("date")
    if not version.is_1_2 and hints.get("timeformat") == "date":
        first = int(next(cut for cut in timed[0] if cut not in EVERYTHING)[0])
        east = -first % DAY // (60 * SECOND)
        for sign, minutes in (("+", east), ("-", 24 * 60 - east)):
            yield from _days_in(f"{sign}{minutes // 60:02}:{minutes % 60:02}")
        midnights = {cut[0] % DAY for cuts in timed for cut in cuts if cut not in EVERYTHING}
        if len(midnights) == 2 and max(midnights) - min(midnights) in (_HOUR, DAY - _HOUR):  # winter and summer
            yield OffsetDays("date")


def _days_in(name: str) -> list[Discrete]:
    try:
        return [Discrete("date", name, parse_zone(name))]
    except TimeError:
        return []


def _may_use_timestamps(survey: Survey, declared: Sequence[Declared]) -> bool:
    """Under timestamps the graph has no bounds, and Gephi drops a dynamic value that has no time."""
    return cuts_of(survey.graph.lifetime) == EVERYTHING and not any(
        entries[0][0].timeline is None for each in declared if each.dynamic for entries in each.column.histories
    )


def _are_points(cuts: Cuts) -> bool:
    return all(start[0] == end[0] for start, end in spans(cuts))


def _are_few_steps(axis: Discrete, timed: Sequence[Cuts]) -> bool:
    return all(
        cuts[0] != NO_START
        and cuts[-1] != NO_END
        and not any(axis.steps(span)[_MOST_TIMESTAMPS_A_PIECE:] for span in spans(cuts))
        for cuts in timed
    )
