"""The keys and aggregates that a caller asks for, named and checked against a graph."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

from temporal_models.diagnostics.options import check_choice
from temporal_models.diagnostics.text import quote, suggestion
from temporal_models.model.graph import TemporalGraph
from temporal_models.operators.snapshots import Dimension
from temporal_models.query.errors import QueryError
from temporal_models.query.grouping.aggregates import Aggregate, Custom, OfAttribute, OfTime
from temporal_models.query.grouping.keys import ByAttribute, ByLabel, Key, TimeKey
from temporal_models.query.grouping.shorthand import KEY_WORDS, parse_aggregate, parse_key
from temporal_models.query.states import FIELDS, Kind, timeline_of

KeysLike: TypeAlias = Key | str | Iterable[Key | str]
AggregateLike: TypeAlias = Aggregate | str | Callable[[list[Any]], object]
AggregatesLike: TypeAlias = AggregateLike | Iterable[AggregateLike] | Mapping[str, AggregateLike]


class Plan(NamedTuple):
    """For the nodes, or for the edges."""

    keys: dict[str, Key]
    aggregates: dict[str, Aggregate]


def make_plan(
    graph: TemporalGraph, kind: Kind, keys: KeysLike, aggregates: AggregatesLike, dimension: Dimension
) -> Plan:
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
