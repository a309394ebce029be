"""The keys and aggregates that a caller asks for, as objects or as text, named and checked against a graph."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, Final, NamedTuple, TypeAlias, TypeVar

from temporal_models.diagnostics.options import check_choice
from temporal_models.diagnostics.text import quote, suggestion
from temporal_models.model.graph import TemporalGraph
from temporal_models.operators.snapshots import Dimension
from temporal_models.query.errors import QueryError
from temporal_models.query.grouping import aggregates, keys
from temporal_models.query.grouping.aggregates import Aggregate, Custom, OfAttribute, OfTime
from temporal_models.query.grouping.keys import ByAttribute, ByLabel, Key, TimeKey
from temporal_models.query.states import FIELDS, Kind, timeline_of

T = TypeVar("T")

KEY_WORDS: Final = ("label", "interval", "start", "end", "duration")

_TIME_KEYS: Final[dict[str, Callable[..., Key]]] = {
    "start": partial(keys.ByTime, "start"),
    "end": partial(keys.ByTime, "end"),
    "duration": keys.ByDuration,
}
_COUNTS: Final = {"count": aggregates.Count(), "count-intervals": aggregates.Count(per="interval")}
_OF_ATTRIBUTES: Final[dict[str, Callable[[str], Aggregate]]] = {
    "sum": aggregates.Sum,
    "mean": aggregates.Mean,
    "sum-values": partial(aggregates.Sum, per="value"),
    "mean-values": partial(aggregates.Mean, per="value"),
    "sum-intervals": partial(aggregates.Sum, per="interval"),
    "mean-intervals": partial(aggregates.Mean, per="interval"),
    "min": aggregates.Min,
    "max": aggregates.Max,
}
_OF_TIMES: Final[dict[str, Callable[..., Aggregate]]] = {
    "min-time": aggregates.MinTime,
    "max-time": aggregates.MaxTime,
    "min-duration": aggregates.MinDuration,
    "max-duration": aggregates.MaxDuration,
    "average-duration": aggregates.AverageDuration,
}
_TIMED: Final = re.compile(r"(?P<word>[^:@]*)(?::(?P<detail>[^@]*))?(?:@(?P<dimension>.*))?", re.DOTALL)
_NAMED: Final = re.compile(r"(?:(?P<name>[^=:]+)=)?(?P<rest>.*)", re.DOTALL)


def parse_key(text: str) -> Key:
    """The key that a text such as "start:month" stands for. Any other text is the name of an attribute."""
    word, details, dimension = _split(text)
    if text == "label":
        return keys.ByLabel()
    if word == "interval" and not details:
        return _made(text, keys.ByInterval, details, dimension)
    if word in _TIME_KEYS:
        return _made(text, _TIME_KEYS[word], details, dimension)
    return keys.ByAttribute(text.removeprefix("attribute:"))


def parse_aggregate(text: str) -> tuple[str | None, Aggregate]:
    """The name that the text gives, if any, and the aggregate."""
    parts: Any = _NAMED.fullmatch(text)
    name, rest = parts.groups()
    word, details, dimension = _split(rest)
    word = word.lower().replace("_", "-")
    if word in _COUNTS and len(word) == len(rest):
        return name, _COUNTS[word]
    if word in _OF_ATTRIBUTES:
        if not details:
            raise QueryError(f"{word} needs an attribute, as in {word}:weight")
        return name, _OF_ATTRIBUTES[word](rest.partition(":")[2])
    if word in _OF_TIMES:
        return name, _made(text, _OF_TIMES[word], details, dimension)
    known = [*_COUNTS, *_OF_ATTRIBUTES, *_OF_TIMES]
    hint = suggestion(word, known) or f"there are {', '.join(known)}"
    raise QueryError(f"there is no aggregate {quote(rest)}; {hint}")


def _split(text: str) -> tuple[str, list[str], str | None]:
    parts: Any = _TIMED.fullmatch(text)
    return parts["word"], [] if parts["detail"] is None else [parts["detail"]], parts["dimension"]


def _made(text: str, make: Callable[..., T], details: list[str], dimension: str | None) -> T:
    try:
        return make(*details, dimension=dimension)
    except ValueError as error:
        raise QueryError(f"in {quote(text)}: {error}") from None


KeysLike: TypeAlias = Key | str | Iterable[Key | str]
AggregateLike: TypeAlias = Aggregate | str | Callable[[list[Any]], object]
AggregatesLike: TypeAlias = AggregateLike | Iterable[AggregateLike] | Mapping[str, AggregateLike]


class Plan(NamedTuple):
    """The keys and aggregates of the nodes, or of the edges, by name."""

    keys: dict[str, Key]
    aggregates: dict[str, Aggregate]


def make_plan(
    graph: TemporalGraph, kind: Kind, keys: KeysLike, aggregates: AggregatesLike, dimension: Dimension
) -> Plan:
    """The caller's keys and aggregates for one kind of element, each checked and with a name of its own."""
    plan = Plan(_named_keys(graph, kind, keys, dimension), named_aggregates(graph, (kind,), aggregates, dimension))
    if both := plan.keys.keys() & plan.aggregates.keys():
        raise QueryError(f"{quote(min(both))} names both a key and an aggregate: give one of them another name")
    return plan


def named_aggregates(
    graph: TemporalGraph, kinds: tuple[Kind, ...], given: AggregatesLike, dimension: Dimension
) -> dict[str, Aggregate]:
    check_choice("dimension", dimension, Dimension)
    pairs: Iterable[tuple[str | None, Any]]
    pairs = given.items() if isinstance(given, Mapping) else ((None, each) for each in _listed(given))
    named: dict[str, Aggregate] = {}
    for name, each in pairs:
        own_name, aggregate = parse_aggregate(each) if isinstance(each, str) else (None, _aggregate(each))
        if isinstance(aggregate, OfTime):
            aggregate = aggregate._or_on(dimension)
        if isinstance(aggregate, OfAttribute):
            _check_declared(graph, kinds, aggregate.attribute)
        _add(named, name or own_name or aggregate._default_name(), aggregate)
    return named


def _named_keys(graph: TemporalGraph, kind: Kind, given: KeysLike, dimension: Dimension) -> dict[str, Key]:
    check_choice("dimension", dimension, Dimension)
    named: dict[str, Key] = {}
    for each in _listed(given):
        key, timeline = parse_key(each) if isinstance(each, str) else each, None
        if isinstance(key, TimeKey):
            key = key._or_on(dimension)
            timeline = timeline_of(graph, key.dimension or dimension)
        elif isinstance(key, ByAttribute):
            if key.attribute not in FIELDS[kind]:
                _check_declared(graph, (kind,), key.attribute, KEY_WORDS)
        elif not isinstance(key, ByLabel):
            raise TypeError(f'a key is such as ByLabel(), ByTime("start", "month") or its text, not {each!r}')
        _add(named, key.name or key._default_name(timeline), key)
    return named


def _listed(given: Any) -> Iterable[Any]:
    return given if isinstance(given, Iterable) and not isinstance(given, str) else (given,)


def _aggregate(given: Any) -> Aggregate:
    if isinstance(given, Aggregate):
        return given
    if not callable(given) or (isinstance(given, type) and issubclass(given, Aggregate)):
        raise TypeError(f"an aggregate is such as Count(), its text, or a function of a list, not {given!r}")
    return Custom(given)


def _add(named: dict[str, Any], name: str, item: object) -> None:
    if not isinstance(name, str):
        raise TypeError(f"a name is a str, not {name!r}")
    if named.setdefault(name, item) != item:
        raise QueryError(f"two results would be called {quote(name)}: give one of them another name")


def _check_declared(graph: TemporalGraph, kinds: tuple[Kind, ...], name: str, others: Iterable[str] = ()) -> None:
    declared = [each for kind in kinds for each in graph.declared(kind)]
    if name not in declared:
        hint = suggestion(name, [*declared, *others]) or f"there are {', '.join(map(quote, declared[:20])) or 'none'}"
        raise QueryError(f"no {' or '.join(kinds)} has the attribute {quote(name)}; {hint}")
