"""One Gradoop element as any layout stores it: its times as whole numbers (ticks), and the properties we reserve."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Annotated, Any, Final, Literal, NamedTuple

from pydantic import Field

from temporal_models.diagnostics.findings import NOWHERE, Place
from temporal_models.diagnostics.text import quote
from temporal_models.model.attributes import Attributes
from temporal_models.model.base import TextMap, Value
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Direction, Foreign
from temporal_models.model.graph import CalendarMapping
from temporal_models.model.viz import Viz
from temporal_models.time.cuts import AFTER, BEFORE, NO_END, NO_START, Cut
from temporal_models.time.frozen import EMPTY
from temporal_models.time.instants import checked
from temporal_models.time.lifetime import NEVER, Lifetime, cuts_of, from_cuts
from temporal_models.time.numbers import EXACT, Number, simplest
from temporal_models.time.points import Timeline

Kind = Literal["g", "v", "e"]
Ticks = tuple[int, int]

MIN: Final = -(2**63)
MAX: Final = 2**63 - 1
ALL_TIME: Final[Ticks] = (MIN, MAX)

FILES: Final[dict[Kind, str]] = {"g": "graphs", "v": "vertices", "e": "edges"}
DOMAINS: Final[dict[Kind, Domain]] = {"g": "graph", "v": "node", "e": "edge"}
GRADOOP_ID: Final = re.compile("[0-9a-f]{24}")

RESERVED: Final = "_tm_"
OWN_ID: Final = "_tm_id"
LINK: Final = "_tm_link"
ORDER: Final = "_tm_order"
DIRECTION: Final = "_tm_direction"
VALID: Final = "_tm_valid"
TRANSACTION: Final = "_tm_transaction"
FIELDS: Final = "_tm_fields"
VALUES: Final = "_tm_values"
SETTINGS: Final = "_tm_graph"
BOOKKEEPING: Final = frozenset({OWN_ID, LINK, ORDER, DIRECTION, VALID, TRANSACTION, FIELDS, VALUES, SETTINGS})


class Property(NamedTuple):
    """A value with its Gradoop type."""

    type: str
    """As metadata.csv spells it, such as `map:string:int`. A collection with no one item type is a bare `list`."""
    value: Any


class Record(NamedTuple):
    """One line or row: a graph head, a vertex or an edge."""

    id: str
    label: str
    properties: dict[str, Property]
    graphs: tuple[str, ...] = ()
    ends: tuple[str, ...] = ()
    """The source and target of an edge."""
    transaction: Ticks | None = None
    valid: Ticks = ALL_TIME
    place: Place = NOWHERE
    is_stub: bool = False
    """Only the id of a faulty line, kept so that its edges raise no findings of their own."""


Records = dict[Kind, list[Record]]


def parse_id(text: str) -> str:
    id = text.strip().lower()
    if not GRADOOP_ID.fullmatch(id):
        raise ValueError(f"the id {quote(text)} is not 24 hexadecimal digits")
    return id


def property_key(name: str) -> str:
    """The key under which an attribute is written. A name like a reserved one gets the prefix once more."""
    return RESERVED + name if _is_like_reserved(name) else name


def attribute_name(key: str) -> str:
    """The inverse of `property_key`."""
    return key.removeprefix(RESERVED) if _is_like_reserved(key) else key


def _is_like_reserved(name: str) -> bool:
    return name.startswith(RESERVED) and re.sub(f"^(?:{RESERVED})+", RESERVED, name) in BOOKKEEPING


MOST_DECIMALS: Final = 18


class TickScale(NamedTuple):
    """Converts between lifetimes and Gradoop's pairs of ticks."""

    timeline: Timeline = "calendar"
    decimals: int = 0
    """A tick of numeric time is ten to the minus this. A tick of calendar time is a millisecond."""

    def lifetime(self, ticks: Ticks) -> Lifetime:
        """`[from,to)`, or the point where they are equal. A time off the calendar raises `TimeError`."""
        first, last = ticks
        if first > last or first == MAX or last == MIN:
            return NEVER
        start = NO_START if first == MIN else (self._position(first), BEFORE)
        end = NO_END if last == MAX else (self._position(last), AFTER if first == last else BEFORE)
        return from_cuts((start, end), self.timeline)

    def ticks(self, interval: Lifetime) -> Ticks:
        """The pair for which Gradoop's AsOf finds just the ticks in an interval. A point always gets a tick."""
        if not interval:
            return MAX, MAX
        start, end = cuts_of(interval)
        first, last = self._next_tick(start), self._next_tick(end)
        return (first - 1, last) if first == last and start[0] == end[0] and MIN < first < MAX else (first, last)

    def adopt(self, lifetime: Lifetime) -> Lifetime:
        """Calendar time as milliseconds, if this scale is numeric."""
        if lifetime.timeline != "calendar" or self.timeline == "calendar":
            return lifetime
        return from_cuts(tuple((_shift(position, -3), side) for position, side in cuts_of(lifetime)), "numeric")

    def _position(self, tick: int) -> Number:
        return checked(tick * 1000) if self.timeline == "calendar" else _shift(tick, -self.decimals)

    def _next_tick(self, cut: Cut) -> int:
        if cut in (NO_START, NO_END):
            return MIN if cut == NO_START else MAX
        exact = _shift(cut[0], -3 if self.timeline == "calendar" else self.decimals)
        return max(MIN, min(MAX, math.ceil(exact) if cut[1] == BEFORE else math.floor(exact) + 1))


def _shift(number: Number, places: int) -> Number:
    if not places:
        return number
    if type(number) is int and places < 0 and not number % 10**-places:
        return number // int(10**-places)
    shifted = EXACT.scaleb(number, places)
    return simplest(shifted) if shifted.is_finite() else shifted


def choose_scale(lifetimes: Iterable[Lifetime]) -> TickScale:
    """For numeric time, the longest tick that makes every bound whole, as far as 64 bits allow."""
    timed = [lifetime for lifetime in lifetimes if lifetime.timeline]
    if not timed or timed[0].timeline == "calendar":
        return TickScale()
    bounds = {cut[0] for lifetime in timed for cut in cuts_of(lifetime) if cut not in (NO_START, NO_END)}
    fractions = [each for each in map(simplest, bounds) if isinstance(each, Decimal)]
    decimals = min(MOST_DECIMALS, max((-int(each.as_tuple().exponent) for each in fractions), default=0))
    while decimals and not MIN < _shift(min(bounds), decimals) <= _shift(max(bounds), decimals) < MAX - 1:
        decimals -= 1
    return TickScale("numeric", decimals)


GRAPH_SETTINGS: Final = ("unique_edge_ids", "direction", "calendar", "document_attributes", "meta")
"""The fields of a graph that are settings as they are."""

Decimals = Annotated[int, Field(ge=0, le=MOST_DECIMALS)]


class Settings(Value):
    """The JSON in `_tm_graph`, on the head of the whole graph. The defaults are how any other folder is read."""

    valid_decimals: Decimals | None = None
    """Given if valid time is numeric."""
    transaction_decimals: Decimals | None = None
    has_transaction_time: bool = True
    containment_enforced: bool = False
    unique_edge_ids: bool = True
    direction: Direction = "directed"
    calendar: CalendarMapping | None = None
    declarations: tuple[Attribute, ...] = ()
    """Only those that the properties do not imply."""
    unchecked_options: tuple[tuple[Domain, str], ...] = ()
    """The attributes with a value outside their options, as lenient reading allows."""
    document_attributes: Attributes = EMPTY
    meta: TextMap = EMPTY


class Fields(Value):
    """The fields of an element that are neither its Gradoop label nor properties."""

    label: str | None = None
    kind: str | None = None
    description: str | None = None
    parents: tuple[str, ...] = ()
    viz: Viz | None = None
    foreign: Foreign | None = None
