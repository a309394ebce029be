"""What the cells of a column say about its role, and the order of the columns of a file with no header."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import combinations, islice, pairwise, zip_longest
from operator import eq, le
from typing import Final, Literal

from temporal_models.tables.edge_list.cells import time_groups
from temporal_models.tables.edge_list.dates import is_date, is_time_of_day
from temporal_models.tables.edge_list.names import word_set
from temporal_models.tables.edge_list.table import Table, numbered_names
from temporal_models.tables.edge_list.values import MISSING, is_number

Kind = Literal["empty", "date", "clock", "integer", "number", "text"]
Pair = tuple[int, int]

ADDITIONS: Final = word_set(
    "+ +1 1 add added addition insert inserted create created connect connected link up on open start begin join "
    "follow form formed"
)
REMOVALS: Final = word_set(
    "- -1 0 remove removed removal delete deleted deletion del disconnect disconnected unlink down off close end stop "
    "leave unfollow dissolve dissolved"
)
UNIX_SECONDS: Final = (631_152_000, 2_524_608_000)  # 1990 to 2050
COMPACT_DATE: Final = re.compile(r"(?:1[0-9]|20)[0-9]{2}(?:(?:0[1-9]|1[0-2])(?:[0-2][0-9]|3[01])|0000)")
MOST_COMPARED: Final = 40
"""Of the columns whose cells are compared, each with each."""
_LOGS: Final = (
    ("source", "target", "event", "time"),  # as DyNetx writes it
    ("event", "source", "target", "time"),
    ("time", "event", "source", "target"),
)
_SAMPLE: Final = 50
_FEW_ROWS: Final = 8
"""Up to this many rows, small numbers are often shared or in order by chance."""
_INTEGER: Final = re.compile(r"[-+]?[0-9]+(?:\.0)?")


def kind_of(text: str) -> Kind:
    """What one cell looks like. A set of dates, or any set in Gephi's spelling, counts as a date."""
    if is_number(text):
        return "integer" if _INTEGER.fullmatch(text) else "number"
    if groups := time_groups(text):
        first = groups[0][1][0]
        is_unix = first.isascii() and first.isdigit() and _are_unix([float(first)])
        return "date" if is_date(first) or is_unix or (text[0] == "<" and is_number(first)) else "text"
    return "date" if is_date(text) else "clock" if is_time_of_day(text) else "text"


def _are_unix(numbers: Collection[float]) -> bool:
    low, high = UNIX_SECONDS
    return any(low * unit <= min(numbers) and max(numbers) <= high * unit for unit in (1, 1000))


class Profile:
    """The look of one column. Each trait is worked out when it is first asked for."""

    def __init__(self, table: Table, index: int) -> None:
        self._table = table
        self._index = index

    @cached_property
    def texts(self) -> Sequence[str | None]:
        return self._table.texts(self._index)

    @cached_property
    def values(self) -> Collection[str]:
        """The distinct texts in order, less those that stand for an empty cell."""
        return dict.fromkeys(text for text in dict.fromkeys(self.texts) if text and text.lower() not in MISSING)

    @cached_property
    def kind(self) -> Kind:
        """That of nearly all its first values, since real columns have slips. Years may stand among dates."""
        sample = list(islice(self.values, _SAMPLE))
        kinds = list(map(kind_of, sample))
        years = sum(len(text) == 4 and text.isdigit() for text in sample) if "date" in kinds else 0
        enough = 0.8 * len(kinds)
        if not kinds or kinds.count("date") + years >= enough:
            return "date" if kinds else "empty"
        if kinds.count("integer") + kinds.count("number") >= enough:
            return "number" if "number" in kinds else "integer"
        return "clock" if kinds.count("clock") >= enough else "text"

    @cached_property
    def numbers(self) -> Sequence[float]:
        """The filled cells in order. There are none unless all are numbers."""
        if self.kind not in ("integer", "number"):
            return ()
        try:
            by_text = {text: float(text.replace(",", ".")) for text in self.values}
        except ValueError:
            return ()
        return [by_text[text] for text in self.texts if text in by_text]

    @cached_property
    def is_encoded_date(self) -> bool:
        """Whether the numbers are all Unix times, or all dates such as 20240325."""
        return bool(self.numbers) and (_are_unix(self.numbers) or all(map(COMPACT_DATE.fullmatch, self.values)))

    @property
    def is_years(self) -> bool:
        return self.kind == "integer" and bool(self.numbers) and 1000 < min(self.numbers) <= max(self.numbers) < 2100

    @cached_property
    def rises(self) -> bool:
        """Whether the numbers grow and never fall."""
        return (
            bool(self.numbers) and self.numbers[0] < self.numbers[-1] and all(map(le, self.numbers, self.numbers[1:]))
        )

    @property
    def counts_rows(self) -> bool:
        """Whether it goes up by one in every row."""
        return self.rises and self.numbers[-1] - self.numbers[0] + 1 == len(self.values) == len(self.texts)

    def is_like(self, other: "Profile") -> bool:
        """Whether the two could hold ids of one kind: both words, or numbers of about one size."""
        if not (self.numbers and other.numbers):
            return self.kind == other.kind
        low, high = sorted((max(self.numbers), max(other.numbers)))
        return high <= max(4 * low, 10) and self.is_years == other.is_years

    def precedes(self, other: "Profile") -> bool:
        """Whether no row has a greater cell here than in the other column, as with a start and an end."""
        if len(self.numbers) == len(other.numbers) == len(self.texts):
            return all(map(le, self.numbers, other.numbers))
        rows = [(a, b) for a, b in zip(self.texts, other.texts, strict=True) if a in self.values and b in other.values]
        # Dates in other spellings than ISO's do not sort as text, and get the benefit of the doubt.
        return self.kind == other.kind != "text" and all(a <= b for a, b in rows if a and b and a[4:5] == b[4:5] == "-")

    def describes(self, other: "Profile") -> bool:
        """Whether each recurring value of the other column goes with one value here, as a pupil's class does."""
        pairs = len(set(zip(other.texts, self.texts, strict=True)))
        return len(self.values) <= pairs == len(set(other.texts)) <= len(other.texts) - 3


def repeats_pairs(source: Profile, target: Profile) -> bool:
    """Whether some pair has several rows, which a graph without times has no use for."""
    return len(set(zip(source.texts, target.texts, strict=True))) < len(source.texts)


def sharing_pairs(profiles: Sequence[Profile], pairs: Iterable[Pair]) -> list[Pair]:
    """Of these pairs of columns, those that could be the ends because they share their values. The best is first."""
    scores = {}
    for first, second in pairs:
        a, b = profiles[first].values, profiles[second].values
        shared = sum(map(b.__contains__, a))
        if min(len(a), len(b)) > 1 and shared * 4 >= min(len(a), len(b)):
            # Both the number and the share count: ids have more values than a class, and share more than a weight.
            scores[first, second] = shared * shared / (len(a) + len(b) - shared)
    best = max(scores.values(), default=0)
    close = sorted((pair for pair in scores if scores[pair] * 2 > best), key=lambda pair: -scores[pair])[:10]
    close = [
        pair
        for pair in close
        if not any(
            other < pair and all(profiles[a].describes(profiles[b]) for a, b in zip(pair, other, strict=True))
            for other in close
        )
    ]
    # Unrelated columns of like numbers are equal in a row now and then, whereas few edges are loops.
    without_loops = [(a, b) for a, b in close if not any(map(eq, profiles[a].texts, profiles[b].texts))]
    return without_loops or close


def is_log(events: Profile, source: Profile, target: Profile) -> bool:
    """Whether a column says that edges are added and removed. The signs of a signed network look much the same."""
    words = {text.lower() for text in set(events.texts) if text}
    if not words <= (ADDITIONS | REMOVALS) - {"0", "1"} or words.isdisjoint(ADDITIONS):
        return False
    pairs: dict[bool, set[frozenset[str | None]]] = {True: set(), False: set()}
    for word, *ends in zip(events.texts, source.texts, target.texts, strict=True):
        pairs[(word or "").lower() in REMOVALS].add(frozenset(ends))
    if not pairs[True]:
        return words == {"+"}
    says_so = any(word.startswith(("remov", "del")) for word in words)
    return says_so or len(pairs[True] & pairs[False]) >= 0.9 * len(pairs[True])


def column_orders(table: Table) -> tuple[list[tuple[str, ...]], bool]:
    """Names for the columns of a file with no header: the likeliest readings, and whether the first is the only one."""
    profiles = [Profile(table, index) for index in range(min(len(table.columns), MOST_COMPARED))]
    dated = [index for index, each in enumerate(profiles) if each.kind == "date" or each.is_encoded_date]
    for a, b in sharing_pairs(profiles, pairwise(dated)):  # long ids, such as telephone numbers
        if profiles[a].numbers and not profiles[a].precedes(profiles[b]):
            dated = [index for index in dated if index not in (a, b)]
    free = [
        index
        for index, each in enumerate(profiles)
        if index not in dated and each.kind in ("integer", "text") and not set(each.texts) <= {"+", "-"}
    ]
    for order in _LOGS if len(profiles) == 4 else ():
        event, source, target = map(order.index, ("event", "source", "target"))
        fits = event not in free and source in free and target in free
        if fits and is_log(profiles[event], profiles[source], profiles[target]):
            return [order], True
    ends, is_sure = _likely_ends(profiles, free, bool(dated))
    if not is_sure and free[:3] == [0, 1, 2] and profiles[0].rises and (1, 2) not in ends:  # as in `t i j`
        ends.insert(1 if profiles[0].is_like(profiles[1]) else 0, (1, 2))
    by_pair = []
    for pair in ends:
        choices, is_only = _likely_times(profiles, pair, dated)
        is_sure = is_sure and is_only
        by_pair.append([_names(profiles, len(table.columns), pair, times) for times in choices])
    readings = [reading for rank in zip_longest(*by_pair) for reading in rank if reading]  # each pair's best first
    return readings[:3], is_sure and bool(readings)


def _likely_ends(profiles: Sequence[Profile], free: Sequence[int], is_dated: bool) -> tuple[list[Pair], bool]:
    if len(free) <= 2:
        return list(combinations(free, 2)), True

    def latest_time(pair: Pair) -> float:
        rising = (each.numbers[-1] for index, each in enumerate(profiles) if index not in pair and each.rises)
        return float("-inf") if is_dated else max(rising, default=float("-inf"))

    neighbours = list(pairwise(free))
    worded = [pair for pair in combinations(free, 2) if all(profiles[index].kind == "text" for index in pair)]
    # Knowledge graphs have a subject, a relation, an object and a time.
    around = [(0, 2)] if list(free[:3]) == [0, 1, 2] and len(profiles) > 3 and not profiles[0].rises else []
    around = [(a, b) for a, b in around if len(profiles[1].values) * 2 < len(profiles[b].values)]
    shared = sharing_pairs(profiles, dict.fromkeys([*neighbours, *worded, *around]))
    for a, b in neighbours:  # the classes of the ends share their values too
        if (a + 2, b + 2) in shared and (evidence := _class_evidence(profiles, (a, b))) is not None:
            shared = [(a, b), *(pair for pair in shared if pair != (a, b) and (evidence < 2 or pair[0] != a + 2))]
    alike = [(a, b) for a, b in neighbours if profiles[a].is_like(profiles[b])]
    if not shared:
        likely = sorted(neighbours[:2], key=lambda pair: (pair not in alike, -latest_time(pair)))
        return likely, False
    timed = [pair for pair in shared if latest_time(pair) > float("-inf")]
    if len(timed) == 1 and timed[0] in (shared[0], neighbours[0]):
        shared = timed
    if shared[0] == neighbours[0] or _is_clear(profiles, shared[0], free):
        return sorted(shared), len(shared) == 1
    return sorted({*shared, *(alike or neighbours)[:1]}), False


def _class_evidence(profiles: Sequence[Profile], ends: Pair) -> int | None:
    """How often an id recurs, if the next two columns give each id one class, as in `t i j Ci Cj`. Else `None`."""
    if ends[1] + 2 >= len(profiles) or profiles[ends[0]].kind != profiles[ends[1]].kind:
        return None
    ids, classes = ([text for index in ends for text in profiles[index + step].texts] for step in (0, 2))
    is_class = len(set(classes)) < len(set(ids)) == len(set(zip(ids, classes, strict=True)))
    return len(ids) - len(set(ids)) if is_class else None


def _is_clear(profiles: Sequence[Profile], pair: Pair, free: Sequence[int]) -> bool:
    """The ends come first as a rule. A later pair has to share more than a stray value, after no likely source."""
    source, target = (profiles[index] for index in pair)
    is_period = pair[0] == 2 and profiles[0].rises and profiles[0].precedes(profiles[1])
    earlier = [profiles[index] for index in free if index < pair[0] and not is_period]
    if source.kind != "text" and sum(each.kind == "text" for each in earlier) > 1:
        return False
    for each in earlier:
        if (
            len(each.texts) <= _FEW_ROWS
            and each.numbers
            and source.numbers
            and each.is_like(source)
            and _overlap(each, source, target)
        ):
            return False
        is_key = len(each.values) == len(each.texts) and (each.kind == "text" or len(each.texts) >= _SAMPLE)
        if each.kind == source.kind and len(each.values) > 1 and not (each.rises or is_key):
            return False
    shared = set(source.values) & set(target.values)
    return len(shared) * 4 >= len({*source.values, *target.values}) or (_class_evidence(profiles, pair) or 0) > 1


def _overlap(column: Profile, source: Profile, target: Profile) -> bool:
    """Whether a column's numbers reach in among those of the ends."""
    ids = [*source.numbers, *target.numbers]
    return min(column.numbers) <= max(ids) and min(ids) <= max(column.numbers)


def _likely_times(profiles: Sequence[Profile], ends: Pair, dated: Sequence[int]) -> tuple[list[dict[int, str]], bool]:
    """The choices of columns for the time, each as names by index, and whether the first is the only one."""
    if len(dated) == 2 and profiles[dated[0]].precedes(profiles[dated[1]]):
        return [dict(zip(dated, ("start", "end"), strict=True))], True
    if dated:
        return [{index: "time"} for index in dated], len(dated) == 1
    source, target = (profiles[index] for index in ends)
    rest = [index for index, each in enumerate(profiles) if index not in ends and each.numbers]
    varying = [index for index in rest if len(profiles[index].values) > 1 or len(source.texts) < 3]
    for a, b in pairwise(varying):
        first, last = profiles[a], profiles[b]
        if b == a + 1 and first.precedes(last) and max(first.numbers) * 2 > max(last.numbers) and not first.counts_rows:
            return [{a: "start", b: "end"}, {b: "time"}], False
    rising = [index for index in varying if profiles[index].rises or _rises_by_pair(profiles[index], source, target)]
    if len(rising) == 1:
        time = profiles[rising[0]]
        if rising[0] < ends[0]:
            is_sure = not time.counts_rows or (len(varying) == 1 and len(time.texts) < _SAMPLE)
        else:  # a few weights, or similarities, can be in order too
            rivals = [max(profiles[index].numbers) for index in varying if len(time.texts) <= _FEW_ROWS]
            is_sure = len(time.values) > 2 and 1 < max(time.numbers) >= max(rivals, default=0)
        if is_sure:
            return [{rising[0]: "time"}], True
    leading = [index for index in varying if index < ends[0] and not profiles[index].counts_rows]  # no weight is there
    likely = sorted(
        varying, key=lambda index: (index not in leading, index not in rising, -max(profiles[index].numbers), -index)
    )
    choices = [{index: "time"} for index in likely[:2]]
    if rising and profiles[rising[0]].counts_rows and rising[0] < ends[0]:
        choices.reverse()
    is_timed = rising or leading or repeats_pairs(source, target) or any(profiles[index].is_years for index in varying)
    return [*choices, {}] if is_timed else [{}, *choices], not choices


def _rises_by_pair(times: Profile, source: Profile, target: Profile) -> bool:
    """Whether the rows of each pair are in order of these numbers, often enough to rule out chance."""
    if len(times.numbers) < len(times.texts):
        return False
    last: dict[tuple[str | None, str | None], float] = {}
    steps = 0
    for pair, time in zip(zip(source.texts, target.texts, strict=True), times.numbers, strict=True):
        if time < last.get(pair, time):
            return False
        steps += time > last.get(pair, time)
        last[pair] = time
    return steps >= 10


def _names(profiles: Sequence[Profile], width: int, ends: Pair, times: dict[int, str]) -> tuple[str, ...]:
    given = {ends[0]: "source", ends[1]: "target", **times}
    for index, name in times.items():
        if index + 1 < len(profiles) and profiles[index].kind == "date" and profiles[index + 1].kind == "clock":
            prefix = "" if name == "time" else f"{name}_"
            given |= {index: f"{prefix}date", index + 1: f"{prefix}time"}
    others = [index for index in range(len(profiles)) if index not in given]
    logs = (index for index in others if is_log(profiles[index], profiles[ends[0]], profiles[ends[1]]))
    if "time" in given.values() and (event := next(logs, None)) is not None:
        given[event] = "event"
    after = ends[1] + 1
    if after in others and after not in given and profiles[after].numbers and all(index > after for index in times):
        given[after] = "weight"
    return tuple(given.get(index, name) for index, name in enumerate(numbered_names(width)))
