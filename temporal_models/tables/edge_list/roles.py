"""Which column of a table plays which role: by the options, else by its name, else by its cells."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Final, NoReturn

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.hints import Hint, HintPart, Setting, table_option
from temporal_models.diagnostics.text import quote, shorten, suggestion
from temporal_models.tables.edge_list import content, names
from temporal_models.tables.edge_list.content import Pair, Profile
from temporal_models.tables.edge_list.dates import is_date, is_time_of_day
from temporal_models.tables.edge_list.options import NO_COLUMN, TableOptions
from temporal_models.tables.edge_list.table import Table, numbered_names, with_distinct_names
from temporal_models.tables.edge_list.values import is_number

DIRECTIONS: Final = frozenset({"directed", "undirected", "mutual"})
TIME_ROLES: Final = ("time", "start", "end")
_YEAR: Final = re.compile(r"[0-9]{4}(?:\.0)?")
_TOO_MANY_FOR_CHANCE: Final = 8
"""So many rows are not in order by accident."""


@dataclass(frozen=True, slots=True)
class Layout:
    """A table, and the roles of its columns."""

    table: Table
    roles: dict[str, int] = field(default_factory=dict)
    """The index of each of: source, target, id, key, label, kind, direction, weight, event, time, start and end.

    Beside times of day there may be a "day", "start day" or "end day". A date may be split into "year", "month" and
    "day of month".
    """
    of_values: bool = False
    """Whether the rows are the pieces of changing values, whose sets of times are always intervals."""

    @property
    def attributes(self) -> list[int]:
        taken = {index for role, index in self.roles.items() if role != "weight"}
        return [index for index in range(len(self.table.names)) if index not in taken]

    def name(self, role: str) -> str:
        """The name of a role's column, or an empty text if it has none."""
        return self.table.names[self.roles[role]] if role in self.roles else ""


def edge_layout(table: Table, options: TableOptions, findings: Findings) -> Layout:
    """The roles in an edge table. A choice that the names do not make plain is noted, and a doubtful one is refused."""
    has_header = table.is_named and options.columns is None
    chooser = Chooser(with_distinct_names(_named(table, findings), findings), findings)
    is_static = chooser.is_declined(options.time)
    for role in ("source", "target", *TIME_ROLES, "event"):
        if not (role in ("time", "event") and chooser.is_declined(getattr(options, role))):
            chooser.take_named(role, getattr(options, role), role)
    by_cells = _take_ends(chooser, options)
    for role in ("id", "label", "kind", "weight"):
        chooser.take(role, [role])
    if not is_static:
        chooser.take_times()
        if has_header:
            _take_unusual_times(chooser, by_cells)
    chooser.take("key", [names.EDGE_KEY])
    chooser.take("direction", [name for name in names.DIRECTIONS if chooser.holds_directions(name)])
    _take_events(chooser, options)
    if table.lines and table.is_named and not is_static:
        _note_unused_time(chooser, options)
    return Layout(chooser.table, chooser.roles)


def node_layout(table: Table, ends: Collection[str], options: TableOptions, findings: Findings) -> Layout:
    """The roles in a node table. `ends` are the ids that the edges name."""
    named = None if table.is_named and options.node_id else _node_ids_by_cells(table, ends, findings)
    chooser = Chooser(with_distinct_names(table, findings), findings)
    chooser.take_named("id", options.node_id or named, "node_id")
    chooser.take("id", names.NODE_IDS)
    if options.time != NO_COLUMN:
        # A node table's "date" or "year" is as likely a birthday, so only some names for a single time count here.
        chooser.take_times(singles=("time", "timestamp"))
    chooser.take("label", ["label"])
    return Layout(chooser.table, chooser.roles)


def may_be_time(name: str, cells: Profile) -> bool:
    """Whether a column without a usual name could be the time, by a word in its name or by its cells."""
    if any(word in names.simplified(name) for word in names.TIME_WORDS) or names.speaks_of_time(name):
        return True
    is_in_order = cells.rises and (cells.is_encoded_date or len(cells.texts) >= _TOO_MANY_FOR_CHANCE)
    return cells.kind in ("date", "clock") or (is_in_order and not _is_count_or_id(name))


def alternatives(settings: Sequence[Setting], joint: str = " or ") -> Sequence[HintPart]:
    """The parts of a hint that offers each of these."""
    return [part for setting in settings for part in (joint, setting)][1:]


def _named(table: Table, findings: Findings) -> Table:
    """A file with no header gets names if its cells leave one reading."""
    if table.is_named:
        return table
    readings, is_sure = content.column_orders(table)
    place = table.place(0)
    settings = [table_option(columns=reading) for reading in readings or [("source", "target", "time")]]
    if not is_sure:
        first = _listed(cells[0] or "" for cells in table.columns)
        message = f"the table has no header, as it starts with {first}, and its cells do not show which column is which"
        hint = Hint("name the columns in their order, most likely with ", *alternatives(settings, ", or else with "))
        findings.fail("missing-column", message, place, hint=hint)
    message = f"the table has no header, so its columns are read by their cells as {shorten(', '.join(readings[0]))}"
    findings.add(
        "column-choice", message, place, hint=Hint("to choose, name them in their order, as with ", settings[0])
    )
    return replace(table, names=readings[0])


def _take_ends(chooser: "Chooser", options: TableOptions) -> bool:
    """Give the roles source and target, or refuse the table. The answer is whether it took the cells to find them."""
    header = chooser.table.names
    simple = set(map(names.simplified, header))
    if options.source is options.target is None and _is_period(chooser, "from", "to"):
        simple -= {"from", "to"}
    usual = names.usual_ends(simple, options.source, options.target)
    if usual is not None and chooser.take("source", usual[:1]) and chooser.take("target", usual[1:]):
        return False
    free = [index for index in chooser.free() if _may_be_end(header[index], chooser.profiles[index])]
    given = {role: chooser.roles[role] for role in ("source", "target") if role in chooser.roles}
    free = sorted([*free, *given.values()])

    def fitting(pairs: Iterable[Pair]) -> list[Pair]:
        return [(a, b) for a, b in pairs if a != b and given.get("source", a) == a and given.get("target", b) == b]

    by_names = fitting(_ends_by_names(chooser, free))
    pairs = by_names or fitting(_ends_by_cells(chooser, free, both_ways=bool(given)))
    if len(pairs) != 1:
        _refuse_ends(chooser, pairs or fitting(_ends_by_position(chooser, free)))
    source, target = pairs[0]
    chooser.give("source", source)
    chooser.give("target", target)
    message = f"{quote(header[source])} and {quote(header[target])} are taken for the ends"
    hint = Hint("to choose, name the source and target, as with ", chooser.setting(source=source, target=target))
    if names.are_two_kinds(header[source], header[target]):
        both = table_option(source=header[source], target=header[target], bipartite=True)
        hint = Hint("to choose, name the source and target, as with ", both)
    elif not by_names:
        message += ", since they share their values"
        hint = Hint(hint, "; if they number two kinds of nodes, add ", table_option(bipartite=True))
    chooser.note(message, source, hint)
    return not by_names


def _is_period(chooser: "Chooser", start: str, end: str) -> bool:
    """Whether two columns hold dates, or years beside other columns that can be the ends."""
    first, last = chooser.profile(start), chooser.profile(end)
    if first is None or last is None or len(chooser.table.names) < 4:
        return False
    if first.kind == "date":
        return last.kind in ("date", "empty")
    is_worded = (each.kind == "text" for each in chooser.profiles)
    return first.is_years and last.is_years and first.precedes(last) and sum(is_worded) > 1


def _may_be_end(name: str, cells: Profile) -> bool:
    simple = names.simplified(name)
    if cells.kind not in ("integer", "text", "empty") or simple in (*names.TIMES, *names.SETS):
        return False
    is_time = cells.kind != "text" and (names.speaks_of_time(name) or simple in (*names.STARTS, *names.STOPS))
    return not is_time and not names.has_word(name, names.MEASURE_WORDS)


def _is_count_or_id(name: str) -> bool:
    return names.has_word(name, names.MEASURE_WORDS | names.ID_WORDS)


def _ends_by_names(chooser: "Chooser", free: Sequence[int]) -> list[Pair]:
    """The likeliest pairs with opposite names. Ids come before names, and a pair with more nodes before a coarser."""
    header, profiles = chooser.table.names, chooser.profiles
    found = [pair for pair in names.opposites(header, free) if not names.has_word(pair.noun, names.TRAIT_WORDS)]
    # "first_name" and "last_name" are one person's.
    found = [pair for pair in found if not names.has_word(header[pair.first], frozenset({"first", "min", "open"}))]
    found = [pair for pair in found if names.has_word(pair.noun, names.ID_WORDS)] or found
    if not found:
        pairs = combinations(free[: content.MOST_COMPARED], 2)
        return [(a, b) for a, b in pairs if names.are_two_kinds(header[a], header[b])]
    found = sorted(found[: content.MOST_COMPARED], key=lambda pair: -len(profiles[pair.first].values))
    best, *others = [(pair.first, pair.second) for pair in found]
    # A pair that only describes the best one, as a borough does a zone, is no rival.
    return [best, *(pair for pair in others if not profiles[pair[0]].describes(profiles[best[0]]))]


def _ends_by_cells(chooser: "Chooser", free: Sequence[int], both_ways: bool) -> list[Pair]:
    header = chooser.table.names
    pairs = content.sharing_pairs(chooser.profiles, combinations(free[: content.MOST_COMPARED], 2))
    if both_ways:
        return [*pairs, *((b, a) for a, b in pairs)]

    def rank(index: int) -> int:
        return names.has_word(header[index], names.SECOND_WORDS) - names.has_word(header[index], names.FIRST_WORDS)

    return [(b, a) if rank(a) > rank(b) else (a, b) for a, b in pairs]


def _ends_by_position(chooser: "Chooser", free: Sequence[int]) -> list[Pair]:
    """The pairs to suggest where nothing points to one: the first columns that could hold ids."""
    likely = [index for index in free if chooser.profiles[index].kind != "empty"]
    unlike_ids = [index for index in likely if chooser.profiles[index].counts_rows or chooser.is_called(index, "id")]
    if len(likely) - len(unlike_ids) > 1:
        likely = [index for index in likely if index not in unlike_ids]
    return list(combinations(likely[:3], 2))[:1]


def _refuse_ends(chooser: "Chooser", pairs: Sequence[Pair]) -> NoReturn:
    table = chooser.table
    settings = [chooser.setting(source=a, target=b) for a, b in pairs[:3]] or [table_option(source=None, target=None)]
    hint = Hint(
        "name them, most likely with " if pairs else "name them with ", *alternatives(settings, ", or else with ")
    )
    if len(table.names) > 1 and all(each.kind == "text" for each in chooser.profiles):
        columns = ("source", "target", *numbered_names(len(table.names))[2:])
        hint = Hint(hint, "; if that row is an edge and no header, use ", table_option(columns=columns))
    problem = (
        "several pairs of columns could be the source and target" if pairs[1:] else "no source and target columns are"
    )
    chooser.findings.fail("missing-column", f"{problem} among {_listed(table.names)}", table.place(None), hint=hint)


def _take_unusual_times(chooser: "Chooser", ends_by_cells: bool) -> None:
    """Give the time to columns without a usual name, if only one column or one pair of opposites can have it."""
    header, profiles, roles = chooser.table.names, chooser.profiles, chooser.roles
    lone = [roles[role] for role in ("start", "end") if role in roles]
    if "time" in roles or len(lone) == 2 or not chooser.table.lines:
        return
    free = [index for index in chooser.free() if not names.has_word(header[index], names.BIRTH_WORDS)]

    def is_bound(index: int) -> bool:
        cells = profiles[index]
        return cells.kind == "date" or (bool(cells.numbers) and names.speaks_of_time(header[index]))

    periods = [
        (first, last)
        for first, last, _ in names.opposites(header, [*free, *lone])
        if is_bound(first) and (is_bound(last) or profiles[last].kind == "empty")
        if roles.get("start", first) == first and roles.get("end", last) == last
    ]
    periods = [pair for pair in periods if profiles[pair[0]].kind == "date"] or periods
    if len(periods) == 1:
        chosen = dict(zip(("start", "end"), periods[0], strict=True))
    elif not lone and not periods and (time := _only_time(chooser, free, ends_by_cells)) is not None:
        chosen = {"start" if {"start", "since", "begin"} & set(names.words_of(header[time])) else "time": time}
    else:
        return
    for role, index in chosen.items():
        chooser.give(role, index)
    message = " and ".join(f"{quote(header[index])} is taken for the {role}" for role, index in chosen.items())
    hint = Hint("to choose, name it, as with ", chooser.setting(**chosen))
    chooser.note(message, min(chosen.values()), Hint(hint, "; for no times, use ", table_option(time=NO_COLUMN)))


def _only_time(chooser: "Chooser", free: Sequence[int], ends_by_cells: bool) -> int | None:
    """The one column with the best claim: dates, else encoded dates, else numbers named for time, else rising ones."""
    header, profiles = chooser.table.names, chooser.profiles
    source, target = (profiles[chooser.roles[role]] for role in ("source", "target"))
    # Any edge list may be sorted by some number, but one whose pairs repeat is a record of events.
    trusts_order = ends_by_cells or (
        len(source.texts) >= _TOO_MANY_FOR_CHANCE and content.repeats_pairs(source, target)
    )
    claims: dict[int, list[int]] = {}
    for index in free:
        name, cells = header[index], profiles[index]
        is_named, is_other = names.speaks_of_time(name), _is_count_or_id(name)
        is_step = names.simplified(name) in {*names.STEP_WORDS, "timeset", "timestamps"} - {"hour", "minute", "seconds"}
        ranks = (
            cells.kind == "date",
            cells.is_encoded_date and (is_named or (cells.rises and not is_other)),
            bool(cells.numbers) and (is_step or (is_named and (cells.rises or cells.is_years))),
            trusts_order
            and cells.rises
            and len(cells.values) > 2
            and not is_other
            and not (index == 0 and cells.counts_rows),
        )
        if any(ranks):
            claims.setdefault(ranks.index(True), []).append(index)
    best = claims[min(claims)] if claims else []
    is_end = best and {"end", "until", "stop"} & set(names.words_of(header[best[0]]))
    return best[0] if len(best) == 1 and not is_end else None


def _take_events(chooser: "Chooser", options: TableOptions) -> None:
    """Find the column that makes the table a log of additions and removals."""
    header, profiles, roles = chooser.table.names, chooser.profiles, chooser.roles
    if "event" in roles and "time" not in roles:
        message, option = "a log of additions and removals needs one time in each row", table_option(time=None)
        chooser.findings.fail("missing-column", message, chooser.table.place(None), hint=Hint("name it with ", option))
    if options.event is not None or "time" not in roles or names.simplified(header[roles["time"]]) in names.SETS:
        return
    for index in chooser.free():
        first = chooser.first_cell(index)
        if str(first).lower() not in content.ADDITIONS | content.REMOVALS or "sign" in header[index].lower():
            continue
        words = {text.lower() for text in set(profiles[index].texts) if text}
        is_named = chooser.is_called(index, "event") and words <= {"+", "-", "+1", "1", "-1"} and words != {"1"}
        if is_named or content.is_log(profiles[index], profiles[roles["source"]], profiles[roles["target"]]):
            chooser.give("event", index)
            if chooser.table.is_named and options.columns is None:
                hint = Hint(
                    "if the rows are contacts, and this is their attribute, use ", table_option(event=NO_COLUMN)
                )
                chooser.note(f"{quote(header[index])} is taken to say when edges are added and removed", index, hint)
            return


def _note_unused_time(chooser: "Chooser", options: TableOptions) -> None:
    """Note an attribute that the user may have meant for the time, or for its end."""
    header, profiles, roles = chooser.table.names, chooser.profiles, chooser.roles
    free = chooser.free()
    if not roles.keys() & TIME_ROLES:
        found = [index for index in free if may_be_time(header[index], profiles[index])]
        found.sort(key=lambda index: profiles[index].kind != "date")
        cause, settings = "no column is plainly the time", [chooser.setting(time=index) for index in found[:3]]
        if found[1:] and profiles[found[0]].precedes(profiles[found[1]]):
            settings.insert(0, chooser.setting(start=found[0], end=found[1]))
        hint = Hint("for a graph with times, use ", *alternatives(settings))
    elif "time" in roles and options.time is None and names.simplified(header[roles["time"]]) in names.COARSE:
        found = [index for index in free if names.simplified(header[index]).endswith(("time", "timestamp"))]
        cause = f"the time is taken from {quote(header[roles['time']])}"
        hint = Hint("if it is the time, use ", *(chooser.setting(time=index) for index in found[:1]))
    elif "start" in roles and "end" not in roles:
        found = [index for index in free if names.simplified(header[index]).startswith(names.DURATIONS)]
        cause = "with no column of ends, the edges never end"
        hint = Hint("add a column of ends, or for single moments use ", chooser.setting(time=roles["start"]))
    else:
        return
    if found:
        chooser.note(f"{cause}, and {quote(header[found[0]])} is read as an attribute", found[0], hint)


def _node_ids_by_cells(table: Table, ends: Collection[str], findings: Findings) -> str | None:
    """The column of ids, if it is not the one with the most usual name. A table that does not show it is refused."""
    simple = list(map(names.simplified, table.names))
    usual = next((simple.index(name) for name in names.NODE_IDS if name in simple), None)
    if usual is not None and (not ends or any(map(ends.__contains__, table.texts(usual)))):
        return None
    profiles = [Profile(table, index) for index in range(min(len(simple), content.MOST_COMPARED))]
    covered = [
        sum(map(ends.__contains__, {*each.texts, name})) for each, name in zip(profiles, table.names, strict=False)
    ]
    best = covered.index(max(covered)) if covered else 0
    name = table.names[best] if covered else ""
    by_name = table_option(node_id=name if any(covered) else None)
    by_order = table_option(
        node_columns=tuple("id" if index == best else each for index, each in enumerate(numbered_names(len(simple))))
    )
    if not table.is_named or (usual is None and name in ends):
        hint = Hint("name its columns in their order, as with ", by_order)
        place = table.place(None if table.is_named else 0)
        findings.fail("missing-column", "the node table has no header", place, hint=hint)
    # Where all cells are words, the first row may be a node that has no edges.
    has_header = usual is not None or table.delimiter is None or any(each.kind != "text" for each in profiles)
    if name and has_header and ends and covered.count(len(ends)) == 1:
        message, hint = (
            f"{quote(name)} is taken for the node ids, since the edges use them",
            Hint("to choose, name it, as with ", by_name),
        )
        findings.add("column-choice", message, table.place(None, best), hint=hint)
        return name
    if usual is None:
        hint = Hint("name it with ", by_name, *(() if has_header else ("; if that row is a node, use ", by_order)))
        message = f"no column of node ids is among {_listed(table.names)}"
        findings.fail("missing-column", message, table.place(None), hint=hint)
    return None


def _listed(header: Iterable[str]) -> str:
    return shorten(", ".join(map(quote, header))) or "no columns"


class Chooser:
    """Hands out roles to the columns of one table, each column once."""

    def __init__(self, table: Table, findings: Findings) -> None:
        self.roles: dict[str, int] = {}
        self.table = table
        self.findings = findings
        self.profiles = [Profile(table, index) for index in range(len(table.names))]
        self._free: dict[str, list[int]] = {}
        for index, name in enumerate(table.names):
            self._free.setdefault(names.simplified(name), []).append(index)

    def free(self) -> list[int]:
        """The columns that have no role. One whose header states a type is an attribute, and is not among them."""
        indexes = (index for each in self._free.values() for index in each)
        return sorted(index for index in indexes if not names.split_type(self.table.names[index])[1])

    def profile(self, name: str) -> Profile | None:
        free = self._free.get(name)
        return self.profiles[free[0]] if free else None

    def is_called(self, index: int, name: str) -> bool:
        return names.simplified(self.table.names[index]) == name

    def is_declined(self, option: str | None) -> bool:
        """Whether an option says that no column has its role."""
        return option == NO_COLUMN and NO_COLUMN not in self._free

    def setting(self, **indexes: int) -> Setting:
        """The options that name these columns."""
        return table_option(**{role: self.table.names[index] for role, index in indexes.items()})

    def note(self, message: str, index: int, hint: str) -> None:
        self.findings.add("column-choice", message, self.table.place(None, index), hint=hint)

    def give(self, role: str, index: int) -> None:
        if role not in self.roles:
            self.roles[role] = index
            self._free[names.simplified(self.table.names[index])].remove(index)

    def take_named(self, role: str, name: str | None, option: str) -> None:
        """Give a role to the column that an option names, or refuse the table."""
        if name is None:
            return
        header = self.table.names
        free = self._free.get(names.simplified(name), [])
        if not free:
            taken = names.simplified(name) in self._free
            problem = "another option names too" if taken else f"is not among {_listed(header)}"
            message = f"the option {option} names the column {quote(name)}, which {problem}"
            hint = None if taken else suggestion(name, header)
            self.findings.fail("missing-column", message, self.table.place(None), hint=hint)
        self.give(role, next((index for index in free if header[index] == name), free[0]))

    def take(self, role: str, usual: Iterable[str]) -> bool:
        """Give a role to the first free column with one of these names, unless it is given already."""
        if role not in self.roles and (free := next(filter(None, map(self._free.get, usual)), None)):
            if len(free) > 1:
                self._note_choice(role, free[0], free[1])
            self.give(role, free[0])
        return role in self.roles

    def take_times(self, singles: tuple[str, ...] = names.TIMES) -> None:
        """Give the roles of time by the usual names, to complete those that the options gave."""
        named = bool(self.roles.keys() & TIME_ROLES)
        if not named:
            self.take("time", [name for name in names.SETS if str(self._first(name)).startswith(tuple("<{[("))])
        if "time" not in self.roles:
            filled = [name for name in singles if self._first(name) is not None]
            unused = not named and all(self._first(name) is None for name in (*names.STARTS, *names.STOPS))
            if not (unused and filled):
                self.take("start", names.STARTS)
                self.take("end", names.STOPS)
            if "start" not in self.roles:
                self.take("start" if "end" in self.roles else "time", [*filled, *singles])
        self._take_days()
        if not named:
            self._take_date_parts()
        rival = next((name for name in singles if self._first(name) is not None), None)
        if not named and rival and "time" in self.roles:
            self._note_choice("time", self.roles["time"], self._free[rival][0])

    def _take_days(self) -> None:
        """The dates that go with times of day: `start date` with `start time`, or else `date` with any."""
        for role in TIME_ROLES:
            if role in self.roles and is_time_of_day(self.first_cell(self.roles[role])):
                name = names.simplified(self.table.names[self.roles[role]])
                own = (name.replace("time", "date"), f"{name}date")
                if role == "time" or not self.take(f"{role} day", own):
                    self.take("day", (*names.DAYS, *own))

    def _take_date_parts(self) -> None:
        """A year beside a month, and perhaps a day, is one date. The time stays the column that findings name."""
        index = self.roles.get("day", self.roles.get("time"))
        name = None if index is None else names.simplified(self.table.names[index])
        if index is None or name not in ("day", "year") or self._first("month") is None:
            return
        year = self.first_cell(index) if name == "year" else self._first("year")
        if _YEAR.fullmatch(str(year)) and not is_date(self.first_cell(index)) and not is_date(self._first("month")):
            is_day = name == "day"
            if is_day and not is_number(str(self.first_cell(index))):  # a day of the week
                return
            self.roles["day of month" if is_day else "year"] = index
            self.take("year", ["year"])
            self.take("month", ["month"])

    def holds_directions(self, name: str) -> bool:
        free = self._free.get(name)
        return bool(free) and all(
            cell is None or (isinstance(cell, str) and cell.lower() in DIRECTIONS)
            for cell in self.table.columns[self._free[name][0]]
        )

    def _first(self, name: str) -> object:
        free = self._free.get(name)
        return self.first_cell(free[0]) if free else None

    def first_cell(self, index: int) -> object:
        return next((cell for cell in self.table.columns[index] if cell is not None), None)

    def _note_choice(self, role: str, chosen: int, other: int) -> None:
        header = self.table.names
        message = f"{quote(header[chosen])} and {quote(header[other])} could each be the {role}; the first is taken"
        is_option = role in ("source", "target", *TIME_ROLES)
        self.note(
            message,
            chosen,
            Hint("for the other, use ", self.setting(**{role: other})) if is_option else "rename one of them",
        )
