"""Strategies for times, lifetimes, text, attribute values and histories."""

from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal
from functools import cache
from typing import Any, Final, Literal, TypedDict, Unpack, get_args

from hypothesis import strategies as st

from temporal_models.diagnostics.options import check_choice
from temporal_models.model.value_types import BITS, ValueType, item_type
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import History
from temporal_models.time.lifetime import ALWAYS, NEVER, Lifetime
from temporal_models.time.points import Time, Timeline
from temporal_models.time.values import NULL

BoundKinds = Literal["any", "half-open", "closed"]

TIMELINES: Final[st.SearchStrategy[Timeline]] = st.sampled_from(["numeric", "calendar"])
_LEAP_DAY: Final = datetime(2020, 2, 29, tzinfo=UTC)
_STEPS: Final = st.integers(-5, 25)  # few, so that bounds often coincide


class Shape(TypedDict, total=False):
    """The switches that say which lifetimes are drawn."""

    discrete: bool
    """Only whole numbers or whole days, in half-open intervals. False by default."""
    bounds: BoundKinds
    """"half-open" gives only `[a,b)`, and "closed" only `[a,b]` and points. By default there are "any"."""
    unbounded: bool
    """A lifetime may have no start or no end. True by default."""
    gaps: bool
    """A lifetime may have several intervals. True by default."""
    empty: bool
    """A lifetime may be empty. False by default."""
    recurrence: bool
    """A lifetime may recur, if it may have gaps, and for ever if it may be unbounded. False by default."""


@cache
def times(timeline: Timeline = "numeric", *, discrete: bool = False) -> st.SearchStrategy[Time]:
    """Times on a `timeline`: exact numbers, or datetimes in UTC. With `discrete`, only whole numbers or midnights.

    Most lie close together, so that bounds often coincide.
    """
    check_choice("timeline", timeline, Timeline)
    if timeline == "numeric":
        if discrete:
            return _STEPS
        tenths = st.integers(-50, 250).map(lambda count: Decimal(count).scaleb(-1))
        return st.one_of(_STEPS, tenths, st.integers(-(10**9), 10**9).map(lambda count: Decimal(count).scaleb(-3)))
    days = _STEPS.map(lambda count: _LEAP_DAY + timedelta(days=count))
    if discrete:
        return days
    hours = st.integers(-120, 600).map(lambda count: _LEAP_DAY + timedelta(hours=count))
    return st.one_of(days, hours, st.datetimes(datetime(1900, 1, 1), datetime(2100, 1, 1), timezones=st.just(UTC)))


def lifetimes(timeline: Timeline | None = None, **shape: Unpack[Shape]) -> st.SearchStrategy[Lifetime]:
    """Lifetimes on the "numeric" or the "calendar" `timeline`, or by default on either.

    `shape` are switches. `discrete=True` draws whole steps only. `bounds` is "any", "half-open" or "closed".
    `unbounded=False` rules out infinite bounds, and `gaps=False` several intervals. `empty=True` allows the empty
    lifetime, and `recurrence=True` recurrent ones.
    """
    if unknown := shape.keys() - Shape.__optional_keys__:
        raise TypeError(f"there is no switch {min(unknown)!r}")
    check_choice("bounds", shape.get("bounds", "any"), BoundKinds)
    if timeline is None:
        return TIMELINES.flatmap(lambda chosen: lifetimes(chosen, **shape))
    return _lifetimes(timeline, shape)


@st.composite
def _lifetimes(draw: st.DrawFn, timeline: Timeline, shape: Shape) -> Lifetime:
    odd = draw(st.integers(0, 9))
    if odd == 9 and shape.get("empty"):
        return NEVER
    if odd == 8 and shape.get("unbounded", True):
        return ALWAYS
    if odd in (6, 7) and shape.get("recurrence") and shape.get("gaps", True):
        return _recurrent(draw, timeline, shape)
    count = draw(st.integers(1, 3)) if shape.get("gaps", True) else 1
    moments = times(timeline, discrete=shape.get("discrete", False))
    ends: list[Time | None] = [*sorted(draw(st.lists(moments, min_size=2 * count, max_size=2 * count, unique=True)))]
    if shape.get("unbounded", True):
        for index in draw(st.sampled_from([(), (), (), (0,), (-1,), (0, -1)])):
            ends[index] = None
    return Lifetime.union_of(_interval(draw, *pair, shape) for pair in zip(ends[::2], ends[1::2], strict=True))


def _recurrent(draw: st.DrawFn, timeline: Timeline, shape: Shape) -> Lifetime:
    """One step in each period. The periods divide each other, so that their combinations stay small."""
    start = draw(times(timeline, discrete=True))
    steps = draw(st.sampled_from([3, 6, 12]))
    first, every = (
        (_interval(draw, start, start + timedelta(days=1), shape), timedelta(days=steps))
        if isinstance(start, datetime)
        else (_interval(draw, start, start + 1, shape), steps)
    )
    counts = [2, 5, None] if shape.get("unbounded", True) else [2, 5]
    direction: Literal["left", "right", "both"] = draw(st.sampled_from(["right", "left", "both"]))
    return first.recur(every, count=draw(st.sampled_from(counts)), direction=direction)


def _interval(draw: st.DrawFn, start: Time | None, end: Time | None, shape: Shape) -> Lifetime:
    bounds = "half-open" if shape.get("discrete") else shape.get("bounds", "any")
    if bounds == "half-open":
        return Lifetime.interval(start, end)
    kind = draw(st.sampled_from(["[]", "point"] if bounds == "closed" else ["[)", "[]", "(]", "()", "point"]))
    if kind == "point" and start is not None:
        return Lifetime.point(start)
    return Lifetime.interval(start, end, start_closed=kind[0] != "(", end_closed=kind[1] != ")")


BASIC_TYPES: Final[tuple[ValueType, ...]] = ("long", "string", "double", "boolean")
"""The types of value that `graphs` draws by default."""
VALUE_TYPES: Final[tuple[ValueType, ...]] = get_args(ValueType)
"""Every type that an attribute can have."""

# Each means something to XML, CSV, SQL, a spreadsheet or some reader's idea of a missing value.
_TRAPS: Final = (
    *("", " ", " a ", "a b", "007", "1e3", "null", "None", "NA", "NaN", "true", "<empty>", "=1+1", "-a", "@a", "'a"),
    *("a,b", "a;b", "a|b", "a:b", 'a"b', "a\\b", "[a]", "{a}", "<a/>", "&amp;", "]]>", "a\nb", "a\r\nb", "a\tb"),
    *("é", "日本", "\U0001f600", "\u202ea", "\x85", "\u2028"),
)
_ZONES: Final = st.sampled_from([None, UTC, timezone(timedelta(hours=5, minutes=30))])


@cache
def texts(awkward: bool) -> st.SearchStrategy[str]:
    """Short words. Awkward text is any that XML 1.0 can hold."""
    plain = st.text("abcdxyz", min_size=1, max_size=3)
    if not awkward:
        return plain
    anything = st.characters(exclude_categories=["Cs", "Cc"], exclude_characters="\ufffe\uffff")
    return st.one_of(plain, st.sampled_from(_TRAPS), st.text(anything, max_size=6))


@cache
def values(type: ValueType = "any", *, awkward_text: bool = False) -> st.SearchStrategy[Any]:
    """Values of one `type` among `VALUE_TYPES`. Floats include the infinities and NaN.

    With `awkward_text`, text may be anything that XML can hold, such as line breaks, quotes or the word "null".
    """
    check_choice("type", type, ValueType)
    if type in BITS:
        return st.integers(-(1 << BITS[type] - 1), (1 << BITS[type] - 1) - 1)
    if item := item_type(type):
        return st.lists(values(item, awkward_text=awkward_text), max_size=3).map(tuple)
    if type in ("list", "set", "map", "any"):
        return _of_mixed_types(type, awkward_text)
    text = texts(awkward_text)
    scalars: dict[str, st.SearchStrategy[Any]] = {
        "boolean": st.booleans(),
        "integer": st.integers(),
        "biginteger": st.integers(-(10**30), 10**30),
        "float": st.floats(width=32),
        "double": st.floats(),
        "bigdecimal": st.builds("{}e-{}".format, st.integers(-(10**30), 10**30), st.integers(0, 9)).map(Decimal),
        "char": text.filter(bool).map(lambda word: word[0]),
        "string": text,
        "anyURI": texts(False).map("https://example.org/{}".format),
        "gradoopid": st.binary(min_size=12, max_size=12).map(bytes.hex),
        "date": st.dates(),
        "time": st.times().map(lambda time: time.replace(fold=0)),
        "datetime": st.datetimes(timezones=_ZONES).map(lambda moment: moment.replace(fold=0)),
    }
    return scalars[type]


def _of_mixed_types(type: str, awkward_text: bool) -> st.SearchStrategy[Any]:
    keys = st.one_of(texts(awkward_text), values("long"))
    others: tuple[ValueType, ...] = ("double", "boolean", "bigdecimal", "date", "time", "datetime")
    items = st.one_of(keys, *(values(name) for name in others), st.just(NULL))
    collections: dict[str, st.SearchStrategy[Any]] = {
        "list": st.lists(items, max_size=3).map(tuple),
        "set": st.frozensets(keys, max_size=3),
        "map": st.dictionaries(keys, items, max_size=3).map(FrozenMap),
    }
    return st.one_of(items, *collections.values()) if type == "any" else collections[type]


def histories(
    of: st.SearchStrategy[Any] | None = None, timeline: Timeline | None = None, **shape: Unpack[Shape]
) -> st.SearchStrategy[History[Any]]:
    """Histories of up to three values, drawn from the strategy `of`, or by default small integers.

    The time of each value is drawn by `lifetimes`, with this `timeline` and `shape`.
    """
    if timeline is None:
        return TIMELINES.flatmap(lambda chosen: histories(of, chosen, **shape))
    entry = st.tuples(lifetimes(timeline, **shape), st.integers(0, 3) if of is None else of)
    return st.lists(entry, min_size=1, max_size=3).map(History)
