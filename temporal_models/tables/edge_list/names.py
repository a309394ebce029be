"""What the name of a column says about its role."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Final, NamedTuple, cast, get_args

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.hints import Hint, table_option
from temporal_models.diagnostics.text import quote
from temporal_models.model.value_types import ValueType

if TYPE_CHECKING:
    from temporal_models.model.declarations import Attribute


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _pairs(text: str) -> tuple[tuple[str, ...], ...]:
    return tuple(tuple(pair.split("/")) for pair in text.split())


# Each list is in order of preference, and is spelt as `simplified` gives names.
ENDS: Final = _pairs(
    "source/target sourceid/targetid sourcenode/targetnode src/dst src/dest src/tgt src/trg src/target srcid/dstid "
    "source/destination source/dest origin/destination origin/dest sender/receiver sender/recipient caller/callee "
    "fromid/toid fromnode/tonode fromnodeid/tonodeid startnode/endnode from/to node1/node2 nodea/nodeb vertex1/vertex2 "
    "id1/id2 person1/person2 actor1/actor2 user1/user2 ego/alter tail/head u/v i/j"
)
_SPANS: Final = _pairs(
    "start/end starttime/endtime startdate/enddate startdatetime/enddatetime starttimestamp/endtimestamp "
    "timestart/timeend datestart/dateend startyear/endyear startedat/endedat startat/endat tstart/tend begin/stop "
    "begindate/stopdate begintime/stoptime onset/terminus validfrom/validto datefrom/dateto fromdate/todate "
    "timefrom/timeto since/until from/to started/finish"
)
EXCLUSIVE_END: Final = "endexclusive"
TERMINUS: Final = "terminus"
"""networkDynamic's word. Its spells exclude their end, and one that ends at its start is a point."""
STARTS: Final = tuple(start for start, _ in _SPANS)
STOPS: Final = (EXCLUSIVE_END, *(end for _, end in _SPANS), "ended")
SETS: Final = ("lifetime", "timeset", "timeinterval", "interval", "intervals", "timestamps")
DAYS: Final = ("date", "day")
TIMES: Final = ("time", "timestamp", "datetime", "t", "ts", "timestep", *DAYS, "when", "createdat", "wave", "year")
COARSE: Final = (*DAYS, "wave", "year")
TIME_WORDS: Final = ("time", "date", "day", "week", "month", "year", "period", "step", "wave", "round", "start", "sent")
NODE_IDS: Final = ("id", "nodeid", "node", "vertexid", "vertex", "name", "label")
EDGE_KEY: Final = "edgekey"
DIRECTIONS: Final = ("type", "direction")
RESERVED: Final = frozenset(
    {*(name for pair in ENDS for name in pair), *STARTS, *STOPS, *SETS, *TIMES, *DIRECTIONS}
    | {"id", "label", "kind", "weight", EDGE_KEY}
)
"""Names that can have a role in a table that we wrote."""

# The rest are words within a name, as `words_of` gives them.
FIRST_WORDS: Final = word_set(
    "source src from sender origin orig start starting st begin beginning first departure depart dep pickup pu onset "
    "caller author writer speaker actor subject parent follower citing exporter reporter lender seller payer donor "
    "giver rater winner home white open opened min"
)
SECOND_WORDS: Final = word_set(
    "target tgt trg dst dest destination to receiver recipient recipients end ending stop finish last until arrival "
    "arrive arr return dropoff do callee addressee listener object child followee followed cited importer partner "
    "borrower buyer payee ratee loser away visitor black close closed max"
)
_ORDINALS: Final = (("1", "2", "3"), ("a", "b", "c"), ("i", "j", "k"), ("u", "v", "w"), ("left", "right", "middle"))
_LISTED_ENDS: Final = word_set("recipient receiver addressee to cc target")
"""Numbered, these are several targets of one source, and no opposites."""
ID_WORDS: Final = word_set("id ids code ccode number num no index idx key")
MEASURE_WORDS: Final = word_set(
    "weight weights count counts n total sum mean amount value score goals points rating rank distance dist duration "
    "length size frequency freq strength cost price age lat latitude lon lng long longitude x y travel elapsed delay"
)
TRAIT_WORDS: Final = word_set(
    "type class kind category group layer community cluster component gender sex role status port bytes"
)
STEP_WORDS: Final = word_set(
    "time timestamp ts date dt datetime day week month quarter year yr hour minute seconds period step timestep wave "
    "round frame tick epoch snapshot slice season episode chapter"
)
BIRTH_WORDS: Final = word_set("birth born dob death died birthday birthdate")
_USER_WORDS: Final = word_set("user userid customer reviewer u")
_ITEM_WORDS: Final = word_set("item itemid movie product page article book song track business venue subreddit i")

_WORD: Final = re.compile(r"[0-9]+|[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+")
_GLUED: Final = re.compile(
    r"(source|target|src|dst|from|to|sender|receiver|recipient|start|end|stop|first|last|pickup|dropoff)(.{2,})"
)
_IGNORED: Final = re.compile(r"[\s_.#%'-]+")
_TYPES: Final = frozenset(get_args(ValueType))


def simplified(name: str) -> str:
    """A name without case, spaces or punctuation: `Start_Date` and `start date` are the same."""
    return _IGNORED.sub("", name).casefold()


def split_type(name: str) -> tuple[str, ValueType | None]:
    """A header such as `age:long` states its attribute's type."""
    attribute, colon, suffix = name.rpartition(":")
    return (attribute, cast("ValueType", suffix)) if colon and suffix in _TYPES else (name, None)


def usual_ends(names: Collection[str], source: str | None = None, target: str | None = None) -> Sequence[str] | None:
    """The simplified names of the source and target among these, given those that the caller has named."""
    wanted = [None if name is None else simplified(name) for name in (source, target)]
    for usual in ENDS:
        pair = [default if name is None else name for name, default in zip(wanted, usual, strict=True)]
        if pair[0] in names and pair[1] in names and (pair[0] != pair[1] or None not in wanted):
            return pair
    return None


def time_attributes(declarations: Iterable["Attribute"]) -> dict[str, str]:
    """The attributes of edges, or else of nodes, that have usual names for a start and an end, or for a time."""
    declared = [each for each in declarations if each.type != "boolean"]
    for domain, singles in (("edge", (*TIMES, "timestamps")), ("node", ("time", "timestamp"))):
        have = {simplified(each.name): each.name for each in declared if each.domain == domain}
        have = {simple: name for simple, name in have.items() if simple not in ("from", "to", "t")}
        found = {
            role: name
            for role, usual in (("start", STARTS), ("end", STOPS), ("time", singles))
            if (name := next(filter(None, map(have.get, usual)), None))
        }
        if "start" in found:
            found.pop("time", None)
        elif len(found) == 2:
            found = {"start": found["time"], "end": found["end"]}
        if found:
            return found
    return {}


def note_time_attributes(declarations: Iterable["Attribute"], findings: Findings) -> None:
    """Tell the reader of a graph without times how the attributes that look like times can become lifetimes."""
    if found := time_attributes(declarations):
        listed = " and ".join(map(quote, found.values()))
        message = f"the graph has no times, but has the attribute{'s' * (len(found) > 1)} {listed}"
        findings.add("time-in-attributes", message, hint=Hint("for lifetimes from that, use ", table_option(**found)))


def words_of(name: str) -> list[str]:
    """In lower case: `PULocationID` has "pu", "location" and "id"."""
    return [word.lower() for word in _WORD.findall(name)]


def has_word(name: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(words_of(name))


def speaks_of_time(name: str) -> bool:
    """Whether a name has a word for a time, as opposed to one for a length of time."""
    is_glued = simplified(name).endswith(("time", "timestamp", "date", "year"))
    return (is_glued or has_word(name, STEP_WORDS)) and not has_word(name, MEASURE_WORDS | BIRTH_WORDS)


def is_duration(name: str) -> bool:
    simple = simplified(name)
    return "duration" in simple or simple.startswith("length") or "dur" in words_of(name)


def are_two_kinds(source: str, target: str) -> bool:
    """Whether the names are such as `user_id` and `item_id`, each of which numbers its own nodes."""
    first, second = ([word for word in words_of(name) if word not in ID_WORDS] for name in (source, target))
    return len(first) == len(second) == 1 and first[0] in _USER_WORDS and second[0] in _ITEM_WORDS


class Opposites(NamedTuple):
    """Two columns whose names differ only in opposite words, such as `start_station` and `end_station`."""

    first: int
    second: int
    noun: str
    """The words that they share."""


def opposites(names: Sequence[str], among: Collection[int]) -> list[Opposites]:
    """The pairs of opposites among some columns, from left to right."""
    by_noun: dict[str, dict[str, int]] = {}
    for index in among:
        words = words_of(names[index])
        if words and words[0] not in FIRST_WORDS | SECOND_WORDS and (glued := _GLUED.fullmatch(words[0])):
            words[:1] = glued.groups()
        for position, word in enumerate(words[:8]):
            by_noun.setdefault(" ".join(words[:position] + words[position + 1 :]), {}).setdefault(word, index)
    found = []
    for noun, columns in by_noun.items():
        firsts, seconds = ([columns[word] for word in columns.keys() & side] for side in (FIRST_WORDS, SECOND_WORDS))
        if len(firsts) == len(seconds) == 1:
            found.append(Opposites(firsts[0], seconds[0], noun))
        for first, second, third in _ORDINALS if noun not in _LISTED_ENDS else ():
            if first in columns and second in columns and columns.keys().isdisjoint((third, "0")):
                found.append(Opposites(columns[first], columns[second], noun))
    return sorted(found)
