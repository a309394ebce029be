"""Which column of a table plays which role: by the options, else by its name, else by its cells."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Final

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.hints import Hint, alternatives, table_option
from temporal_models.diagnostics.text import quote, shorten
from temporal_models.tables.edge_list import content, names
from temporal_models.tables.edge_list.chooser import TIME_ROLES, Chooser, Layout, listed
from temporal_models.tables.edge_list.content import Profile
from temporal_models.tables.edge_list.ends import take_ends
from temporal_models.tables.edge_list.options import NO_COLUMN, TableOptions
from temporal_models.tables.edge_list.table import Table, numbered_names, with_distinct_names

_END_WORDS: Final = frozenset({"end", "ended", "until", "stop", "finish", "finished"})
_TOO_MANY_FOR_CHANCE: Final = 8
"""So many rows are not in order by accident."""


def edge_layout(table: Table, options: TableOptions, findings: Findings) -> Layout:
    """The roles in an edge table. A choice that the names do not make plain is noted, and a doubtful one is refused."""
    has_header = table.is_named and options.columns is None
    chooser = Chooser(with_distinct_names(_named(table, findings), findings), findings)
    is_static = chooser.is_declined(options.time)
    for role in ("source", "target", *TIME_ROLES, "event"):
        if not (role in ("time", "event") and chooser.is_declined(getattr(options, role))):
            chooser.take_named(role, getattr(options, role), role)
    by_cells = take_ends(chooser, options)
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


def _named(table: Table, findings: Findings) -> Table:
    """A file with no header gets names if its cells leave one reading."""
    if table.is_named:
        return table
    readings, is_sure = content.column_orders(table)
    place = table.place(0)
    settings = [table_option(columns=reading) for reading in readings or [("source", "target", "time")]]
    if not is_sure:
        first = listed(cells[0] or "" for cells in table.columns)
        message = f"the table has no header, as it starts with {first}, and its cells do not show which column is which"
        hint = Hint("name the columns in their order, most likely with ", *alternatives(settings, ", or else with "))
        findings.fail("missing-column", message, place, hint=hint)
    message = f"the table has no header, so its columns are read by their cells as {shorten(', '.join(readings[0]))}"
    findings.add(
        "column-choice", message, place, hint=Hint("to choose, name them in their order, as with ", settings[0])
    )
    return replace(table, names=readings[0])


def _take_unusual_times(chooser: Chooser, ends_by_cells: bool) -> None:
    """Give the time to columns without a usual name, if only one column or one pair of opposites can have it."""
    header, profiles, roles = chooser.table.names, chooser.profiles, chooser.roles
    lone = [roles[role] for role in ("start", "end") if role in roles]
    if "time" in roles or len(lone) == 2 or not chooser.table.lines:
        return
    free = [index for index in _whole_times(chooser) if not names.has_word(header[index], names.BIRTH_WORDS)]
    has_dates = any(profiles[index].kind == "date" for index in (*free, *lone))

    def is_bound(index: int) -> bool:
        cells = profiles[index]
        # Beside dates, numbers such as a flight's 0833 and 0902 are only times of day.
        is_time = bool(cells.numbers) and (cells.is_encoded_date or cells.is_years or not has_dates)
        return cells.kind == "date" or (is_time and names.speaks_of_time(header[index]))

    periods = [
        (first, last)
        for first, last, _ in names.opposites(header, [*free, *lone])
        if first in lone or is_bound(first)
        if is_bound(last) or profiles[last].kind == "empty" or (first in lone and profiles[last].numbers)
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


def _is_count_or_id(name: str) -> bool:
    return names.has_word(name, names.MEASURE_WORDS | names.ID_WORDS | names.TRAIT_WORDS)


def _whole_times(chooser: Chooser) -> list[int]:
    """The free columns, less a day or a month that is part of a date, as `start_day` is beside `start_year`."""
    words = {index: names.words_of(chooser.table.names[index]) for index in chooser.free()}
    years = {tuple(each) for each in words.values() if "year" in each}
    return [
        index
        for index, each in words.items()
        if "year" in each
        or tuple("year" if word in ("day", "month") else word for word in each) not in years
        or chooser.profiles[index].kind == "date"
    ]


def _only_time(chooser: Chooser, free: Sequence[int], ends_by_cells: bool) -> int | None:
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
    is_end = best and names.has_word(header[best[0]], _END_WORDS)
    return best[0] if len(best) == 1 and not is_end else None


def _take_events(chooser: Chooser, options: TableOptions) -> None:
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


def _note_unused_time(chooser: Chooser, options: TableOptions) -> None:
    """Note an attribute that the user may have meant for the time, or for its end."""
    header, profiles, roles = chooser.table.names, chooser.profiles, chooser.roles
    free = [index for index in _whole_times(chooser) if profiles[index].kind != "empty"]
    if not roles.keys() & TIME_ROLES:
        found = [index for index in free if may_be_time(header[index], profiles[index])]
        found.sort(key=lambda index: profiles[index].kind != "date")
        cause, settings = "no column is plainly the time", [chooser.setting(time=index) for index in found[:3]]
        if found[1:] and profiles[found[0]].precedes(profiles[found[1]]):
            settings.insert(0, chooser.setting(start=found[0], end=found[1]))
        hint = Hint("for a graph with times, use ", *alternatives(settings))
        if found and profiles[found[0]].kind in ("text", "clock"):
            hint = Hint(hint, ", once its cells are numbers or dates, or fit a ", table_option(time_format=None))
    elif "time" in roles and options.time is None and names.simplified(header[roles["time"]]) in names.COARSE:
        named = [index for index in free if "time" in names.simplified(header[index])]
        # A time of day, or a length, would make a wrong graph if it were taken for the whole time.
        found = [index for index in named if profiles[index].kind == "date" or profiles[index].is_encoded_date] or [
            index for index in named if profiles[index].rises or len(profiles[index].numbers) == 1
        ]
        cause = f"the time is taken from {quote(header[roles['time']])}"
        hint = Hint("if it is the time, use ", *(chooser.setting(time=index) for index in found[:1]))
    elif "start" in roles and "end" not in roles:
        found = [index for index in free if names.is_duration(header[index])]
        cause = "with no column of ends, the edges never end"
        hint = Hint("add a column of ends, or for single moments use ", chooser.setting(time=roles["start"]))
        starts = profiles[roles["start"]]
        ends = (index for index in free if names.has_word(header[index], _END_WORDS))
        if (end := next((index for index in ends if starts.precedes(profiles[index])), None)) is not None:
            found, hint = [end], Hint("if it is the end, use ", chooser.setting(end=end))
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
        message = f"no column of node ids is among {listed(table.names)}"
        findings.fail("missing-column", message, table.place(None), hint=hint)
    return None
