"""`History`: the values of one attribute over time."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Final, Generic, TypeVar, get_args

from temporal_models.time.cuts import BEFORE, Cut, spans
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.lifetime import ALWAYS, NEVER, Lifetime, LifetimeLike, from_cuts, validate_lifetime
from temporal_models.time.overlay import Entry, gather_if_apart, in_order, may_have_time, may_overlap, overlay
from temporal_models.time.points import TimeLike, Timeline, common_timeline, to_position
from temporal_models.time.values import freeze, from_json, identity, thaw, to_json

if TYPE_CHECKING:
    from pydantic import GetCoreSchemaHandler
    from pydantic_core import CoreSchema

V = TypeVar("V")

_SEARCHED_ONE_BY_ONE: Final = 8


class History(Generic[V]):
    """Maps disjoint lifetimes to values. Where the given entries overlap the last wins, and equal values merge.

    >>> status = History([("{[1,9)}", "well"), ("{[3,5)}", "ill")])
    >>> status.at(4), status.at(5), status.at(9)
    ('ill', 'well', None)
    >>> status
    History({'{[1,3),[5,9)}': 'well', '{[3,5)}': 'ill'})
    """

    __slots__ = ("_entries", "_index")
    _entries: tuple[Entry, ...]
    _index: tuple[list[Cut], list[tuple[Cut, Any]]]

    def __init__(self, entries: Mapping[Any, V] | Iterable[tuple[LifetimeLike, V]] = ()) -> None:
        pairs = entries.items() if isinstance(entries, Mapping | History) else entries
        self._entries = from_stated([(Lifetime(when), freeze(value)) for when, value in pairs])._entries

    @staticmethod
    def constant(value: V, lifetime: LifetimeLike = ALWAYS) -> History[V]:
        return History([(lifetime, value)])

    def at(self, time: TimeLike) -> V | None:
        """The value at a time, or `None`."""
        entries = self._entries
        if len(entries) <= _SEARCHED_ONE_BY_ONE or entries[-1][0].is_recurrent:
            return next((value for lifetime, value in entries if time in lifetime), None)
        position, timeline = to_position(time)
        common_timeline(timeline, self.timeline)
        starts, pieces = self._pieces()
        index = bisect_right(starts, (position, BEFORE)) - 1
        return pieces[index][1] if timeline and index >= 0 and (position, BEFORE) < pieces[index][0] else None

    def items(self) -> tuple[tuple[Lifetime, V], ...]:
        """Each value with all the time at which it holds, in order of first time."""
        return self._entries

    def values(self) -> tuple[V, ...]:
        return tuple(value for _, value in self._entries)

    @property
    def lifetime(self) -> Lifetime:
        """All the time at which there is a value."""
        return Lifetime.union_of([lifetime for lifetime, _ in self._entries])

    @property
    def timeline(self) -> Timeline | None:
        return self._entries[0][0]._timeline if self._entries else None

    def within(self, window: LifetimeLike) -> History[V]:
        """The part of the history that lies in a window."""
        window = Lifetime(window)
        cut = [(lifetime & window, value) for lifetime, value in self._entries]
        if all(new[0] is old[0] for new, old in zip(cut, self._entries, strict=True)):
            return self
        return from_entries(in_order([entry for entry in cut if may_have_time(entry[0])]))

    def set(self, lifetime: LifetimeLike, value: V) -> History[V]:
        """A new history in which the value holds over that time."""
        return from_entries(overlay([*self._entries, (Lifetime(lifetime), freeze(value))]))

    def _pieces(self) -> tuple[list[Cut], list[tuple[Cut, Any]]]:
        if not hasattr(self, "_index"):
            pieces = [(*span, value) for lifetime, value in self._entries for span in spans(lifetime._cuts)]
            pieces.sort(key=lambda piece: piece[0])
            self._index = [piece[0] for piece in pieces], [piece[1:] for piece in pieces]
        return self._index

    def __len__(self) -> int:
        return len(self._entries)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, History):
            return NotImplemented
        return self._by_value() == other._by_value()

    def __hash__(self) -> int:
        return hash(frozenset(self._by_value()))

    def _by_value(self) -> dict[object, Lifetime]:
        return {identity(value): lifetime for lifetime, value in self._entries if not _proves_empty(lifetime)}

    def __repr__(self) -> str:
        return f"History({ {str(lifetime): value for lifetime, value in self._entries}!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        if is_dormant(self):
            return dormant, self.values()
        return History, (tuple(self._entries),)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        from pydantic_core import core_schema

        item_type = next(iter(get_args(source)), Any)
        value = value_schema()
        to_rows = _to_rows if item_type is Any else _to_thawed_rows
        if item_type is not Any:
            # A frozen value has forgotten whether it was a list or a tuple, so it is written by what it is.
            as_it_is = core_schema.simple_ser_schema("any")
            value = core_schema.no_info_after_validator_function(
                _unchanged, handler.generate_schema(item_type), serialization=as_it_is
            )
        fields = {"lifetime": handler.generate_schema(Lifetime), "value": value}
        rows = core_schema.list_schema(
            core_schema.typed_dict_schema({name: core_schema.typed_dict_field(kind) for name, kind in fields.items()})
        )
        from_rows = core_schema.no_info_after_validator_function(_from_rows, rows)
        return core_schema.json_or_python_schema(
            json_schema=from_rows,
            python_schema=core_schema.no_info_before_validator_function(
                to_rows, from_rows, serialization=core_schema.simple_ser_schema("any")
            ),
            serialization=core_schema.plain_serializer_function_ser_schema(
                to_rows, return_schema=rows, when_used="json"
            ),
        )


_new = object.__new__


def from_entries(entries: tuple[Entry, ...]) -> History[Any]:
    """Wrap entries that `overlay` has made."""
    history: History[Any] = _new(History)
    history._entries = entries
    return history


class _Overlaid(tuple[Entry, ...]):
    """The entries of a history whose values competed, which remember how they were stated."""

    stated: Sequence[Entry]
    places: Sequence[Any]


def from_stated(entries: Sequence[Entry], places: Sequence[Any] = ()) -> History[Any]:
    """A history of entries in the order in which a source states them, with the place of each, if known.

    If they overlap it remembers them, so that the graph which it joins can note that they compete.
    """
    if len(entries) > 1 and (apart := gather_if_apart(entries)) is not None:
        return from_entries(apart)
    laid = overlay(entries) if entries else ()
    if len(entries) > 1 and may_overlap(entries):
        laid = _Overlaid(laid)
        laid.stated, laid.places = entries, places
    return from_entries(laid)


def stated_entries(history: History[Any]) -> tuple[Sequence[Entry], Sequence[Any]]:
    """The entries and places that `from_stated` was given, if they may overlap. Otherwise the history's own entries."""
    entries = history._entries
    return (entries.stated, entries.places) if type(entries) is _Overlaid else (entries, ())


def part_within(history: History[V], window: Lifetime) -> History[V]:
    """`History.within` for many small windows on one long history. It keeps an index, and so visits few entries."""
    entries = history._entries
    if len(entries) <= _SEARCHED_ONE_BY_ONE or entries[-1][0].is_recurrent or window.is_recurrent:
        return history.within(window)
    timeline = common_timeline(history.timeline, window.timeline)
    starts, pieces = history._pieces()
    found: dict[object, tuple[Any, list[Cut]]] = {}
    for low, high in spans(window._cuts):
        for index in range(max(bisect_right(starts, low) - 1, 0), bisect_left(starts, high)):
            end, value = pieces[index]
            if low < end:
                found.setdefault(identity(value), (value, []))[1].extend((max(starts[index], low), min(end, high)))
    return from_entries(tuple((from_cuts(tuple(cuts), timeline), value) for value, cuts in found.values()))


def dormant(value: V) -> History[V]:
    """The untimed value of an element that is never alive. It holds at no time, and is kept so that it is not lost."""
    return from_entries(((NEVER, value),))


def is_dormant(history: History[Any]) -> bool:
    entries = history._entries
    return len(entries) == 1 and not may_have_time(entries[0][0])


def value_schema() -> CoreSchema:
    """Pydantic's schema for one value of any type, which JSON holds exactly."""
    from pydantic_core import core_schema

    return core_schema.no_info_after_validator_function(
        from_json,
        core_schema.any_schema(),
        serialization=core_schema.plain_serializer_function_ser_schema(to_json, when_used="json"),
    )


def _proves_empty(lifetime: Lifetime) -> bool:
    """A recurrent entry is kept if a glance does not show it to be empty, but it may be."""
    try:
        return not lifetime
    except NeedsWindowError:
        return False


def _from_rows(rows: list[dict[str, Any]]) -> History[Any]:
    return History([(row["lifetime"], row["value"]) for row in rows])


def _unchanged(value: Any) -> Any:
    return value


def _to_rows(history: Any, convert: Callable[[Any], Any] = _unchanged) -> Any:
    pairs = history.items() if isinstance(history, History | Mapping) else history
    if not isinstance(pairs, Iterable) or isinstance(pairs, str):
        raise ValueError("a history is a History, a mapping from lifetimes to values, or a list of such pairs")
    return [
        {"lifetime": validate_lifetime(row[0]), "value": convert(freeze(row[1]))}
        if isinstance(row, tuple | list) and len(row) == 2
        else row
        for row in pairs
    ]


def _to_thawed_rows(history: Any) -> Any:
    return _to_rows(history, thaw)
