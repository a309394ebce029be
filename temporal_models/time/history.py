"""`History`: the values of one attribute over time."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from enum import Enum
from functools import partial
from typing import TYPE_CHECKING, Any, Final, Generic, TypeAlias, TypeVar, get_args

from temporal_models.time.cuts import BEFORE, Cut, spans
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.lifetime import ALWAYS, NEVER, Lifetime, LifetimeLike, from_cuts, is_unstated
from temporal_models.time.overlay import Entry, gather_if_apart, in_order, may_have_time, may_overlap, overlay
from temporal_models.time.points import TimeLike, Timeline, common_timeline, to_position
from temporal_models.time.values import freeze, from_json, identity, thaw, to_json

if TYPE_CHECKING:
    from pydantic import GetCoreSchemaHandler, SerializationInfo, SerializerFunctionWrapHandler
    from pydantic_core import CoreSchema

V = TypeVar("V")

_SEARCHED_ONE_BY_ONE: Final = 8


class History(Generic[V]):
    """The values of one attribute over time: it maps disjoint lifetimes to values.

    `entries` maps lifetimes to values, or lists such pairs. Where they overlap the last wins, and equal values merge.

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
        """A history with one `value`, which holds for `lifetime`, or by default as long as its owner lives."""
        return History([(lifetime, value)])

    def at(self, time: TimeLike) -> V | None:
        """The value that holds at `time`, or `None`."""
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
        """The distinct values, in order of the first time at which each holds."""
        return tuple(value for _, value in self._entries)

    @property
    def lifetime(self) -> Lifetime:
        """All the time at which there is a value."""
        return Lifetime.union_of([lifetime for lifetime, _ in self._entries])

    @property
    def timeline(self) -> Timeline | None:
        """Either "numeric" or "calendar", or `None` if no value has a finite bound."""
        return self._entries[0][0]._timeline if self._entries else None

    def within(self, window: LifetimeLike) -> History[V]:
        """The part of the history that lies in `window`, which is anything that `Lifetime` takes."""
        window = Lifetime(window)
        if is_dormant(self):
            return from_entries(())
        cut = [(lifetime & window, value) for lifetime, value in self._entries]
        if all(new[0] is old[0] for new, old in zip(cut, self._entries, strict=True)):
            return self
        return from_entries(in_order([entry for entry in cut if may_have_time(entry[0])]))

    def set(self, lifetime: LifetimeLike, value: V) -> History[V]:
        """A new history in which `value` holds for `lifetime`, and the old values hold for the rest of their time."""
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
        if is_dormant(self) and not self._entries[0][0].is_recurrent:
            return {identity(self._entries[0][1]): NEVER}
        return {identity(value): lifetime for lifetime, value in self._entries if not _proves_empty(lifetime)}

    def __repr__(self) -> str:
        return f"History({ {str(lifetime): value for lifetime, value in self._entries}!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return from_entries, (tuple(self._entries),)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        from pydantic_core import core_schema

        item_type = next(iter(get_args(source)), Any)
        value, item = value_schema(), None
        if item_type is not Any:
            item = handler.generate_schema(item_type)
            # A frozen value has forgotten whether it was a list or a tuple, so it is written by what it is.
            as_it_is = core_schema.simple_ser_schema("any")
            value = core_schema.no_info_after_validator_function(_unchanged, item, serialization=as_it_is)
        rows = rows_schema(handler.generate_schema(Lifetime), value)
        convert = freeze if item_type is Any else _thawed
        return core_schema.no_info_wrap_validator_function(
            partial(_validate, convert),
            rows,
            metadata={ITEM_SCHEMA: item},
            serialization=core_schema.wrap_serializer_function_ser_schema(
                partial(dump_rows, _unchanged if item_type is Any else thaw), schema=rows, info_arg=True
            ),
        )

    if TYPE_CHECKING:  # so that a field of this type takes an untimed or timed value in its element's constructor

        def __get__(self, instance: object, owner: object = None, /) -> History[V]: ...
        def __set__(self, instance: object, value: HistoryLike[V], /) -> None: ...


HistoryLike: TypeAlias = "History[V] | V | Mapping[Any, V | None] | list[tuple[Any, V]]"
ITEM_SCHEMA: Final = "temporal_models.item_schema"
"""In the metadata of Pydantic's schema for a `History[V]`, the key of the schema for `V`."""
STATED: Final = "stated"
"""In a dump, marks a value that states all time. Unlike an untimed one, it may outlive its owner."""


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
    """Whether a history is one that `dormant` makes."""
    entries = history._entries
    return len(entries) == 1 and not may_have_time(entries[0][0])


def value_schema() -> CoreSchema:
    """Pydantic's schema for one value of any type, which JSON holds exactly."""
    from pydantic_core import core_schema

    return core_schema.no_info_after_validator_function(
        from_json,
        core_schema.any_schema(),
        serialization=core_schema.plain_serializer_function_ser_schema(dump_value, info_arg=True),
    )


def dump_value(value: Any, info: SerializationInfo) -> Any:
    """A value for Pydantic's dump. `include` and `exclude` choose among the keys of a map and the items of a list."""
    if info.include is not None or info.exclude is not None:
        from pydantic_core import SchemaSerializer, core_schema

        chosen: dict[str, Any] = {"include": info.include, "exclude": info.exclude}
        value = freeze(SchemaSerializer(core_schema.any_schema()).to_python(value, **chosen))
    return to_json(value) if info.mode_is_json() else value


def rows_schema(lifetime: CoreSchema, value: CoreSchema) -> CoreSchema:
    """Pydantic's schema for a history as a list of `{"lifetime": ..., "value": ...}`."""
    from pydantic_core import core_schema

    def field(schema: CoreSchema, description: str, required: bool = True) -> core_schema.TypedDictField:
        metadata = {"pydantic_js_updates": {"description": description}}
        return core_schema.typed_dict_field(schema, required=required, metadata=metadata)

    fields = {
        "lifetime": field(lifetime, "When the value holds."),
        "value": field(value, "The value."),
        STATED: field(core_schema.bool_schema(), "All time is meant, and not just the owner's lifetime.", False),
    }
    return core_schema.list_schema(core_schema.typed_dict_schema(fields, extra_behavior="forbid"))


def dump_rows(
    convert: Callable[[Any], Any], history: History[Any], dump: SerializerFunctionWrapHandler, info: SerializationInfo
) -> Any:
    """A history as rows. A dump in Python mode keeps the `History`, unless it is asked for only part of it."""
    if not isinstance(history, History):  # Pydantic is trying each type of a union
        return dump(history)
    if not info.mode_is_json() and info.include is None and info.exclude is None:
        return history
    rows = [{"lifetime": lifetime, "value": convert(value)} for lifetime, value in history._entries]
    if len(rows) == 1 and is_all_time(held := history._entries[0][0]) and not is_unstated(held):
        rows[0][STATED] = True
    return dump(rows)


def from_rows(rows: Sequence[Mapping[str, Any]]) -> History[Any]:
    """The inverse of `dump_rows`, for rows whose lifetimes and values are validated."""
    if len(rows) != 1:
        return from_stated([(row["lifetime"], row["value"]) for row in rows])
    lifetime = rows[0]["lifetime"]
    is_untimed = is_all_time(lifetime) and not rows[0].get(STATED)
    return from_entries(((ALWAYS if is_untimed else lifetime, rows[0]["value"]),))  # an empty lifetime makes it dormant


def is_all_time(lifetime: Lifetime) -> bool:
    return lifetime._timeline is None and not lifetime.is_recurrent and bool(lifetime._cuts)


def _proves_empty(lifetime: Lifetime) -> bool:
    """A recurrent entry is kept if a glance does not show it to be empty, but it may be."""
    try:
        return not lifetime
    except NeedsWindowError:
        return False


def _unchanged(value: Any) -> Any:
    return value


def _thawed(value: Any) -> Any:
    return thaw(_held(value))


def _held(value: Any) -> Any:
    """A value as a typed history holds it: frozen, except that an enum's member, a UUID and the like stay such."""
    if isinstance(value, Enum):
        return value
    try:
        return freeze(value)
    except ValueError:
        if isinstance(value, Hashable) and not isinstance(value, Decimal | datetime | tuple):
            return value
        raise


def _validate(convert: Callable[[Any], Any], given: Any, validate: Callable[[Any], Any]) -> History[Any]:
    if isinstance(given, History):
        entries = given._entries if convert is _thawed else ()
        rows = validate([{"lifetime": when, "value": thaw(value)} for when, value in entries])
        for row, (_, value) in zip(rows, entries, strict=True):
            if row["value"] is not value and identity(_held(row["value"])) != identity(value):
                changed = [(row["lifetime"], _held(row["value"])) for row in rows]
                return from_entries(overlay(changed) if len(changed) > 1 else tuple(changed))
        return given
    pairs = given.items() if isinstance(given, Mapping) else given
    if not isinstance(pairs, Iterable) or isinstance(pairs, str):
        raise ValueError("a history is a History, a mapping from lifetimes to values, or a list of such pairs")
    rows = validate(
        [
            {"lifetime": row[0], "value": convert(row[1]), STATED: True}
            if isinstance(row, tuple | list) and len(row) == 2
            else row
            for row in pairs
        ]
    )
    return from_rows([row | {"value": _held(row["value"])} for row in rows])
