"""Which columns are the source and the target: by usual names, by opposite names, or by shared values."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NoReturn

from temporal_models.diagnostics.hints import Hint, alternatives, table_option
from temporal_models.diagnostics.text import quote
from temporal_models.tables.edge_list import content, names
from temporal_models.tables.edge_list.chooser import Chooser, listed
from temporal_models.tables.edge_list.content import Pair, Profile
from temporal_models.tables.edge_list.options import TableOptions
from temporal_models.tables.edge_list.table import numbered_names


def take_ends(chooser: Chooser, options: TableOptions) -> bool:
    """Give the roles source and target, or refuse the table. The answer is whether it took the cells to find them."""
    header = chooser.table.names
    simple = set(map(names.simplified, header))
    if options.source is options.target is None and _is_period(chooser, "from", "to"):
        simple -= {"from", "to"}
    usual = names.usual_ends(simple, options.source, options.target)
    if usual is not None and chooser.take("source", usual[:1]) and chooser.take("target", usual[1:]):
        if options.source is options.target is None and usual[0] != "source":
            _note_other_ends(chooser)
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


def _note_other_ends(chooser: Chooser) -> None:
    """A table of letters has an author and a recipient, but also an origin and a destination."""
    header, roles = chooser.table.names, chooser.roles
    free = [index for index in chooser.free() if _may_be_end(header[index], chooser.profiles[index])]
    rivals = (pair for pair in names.opposites(header, free) if not pair.noun)
    if (rival := next((pair for pair in rivals if chooser.profiles[pair.first].kind == "text"), None)) is not None:
        message = f"{quote(header[roles['source']])} and {quote(header[roles['target']])} are taken for the ends"
        other = chooser.setting(source=rival.first, target=rival.second)
        chooser.note(message, roles["source"], Hint("for the other pair, use ", other))


def _is_period(chooser: Chooser, start: str, end: str) -> bool:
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
    is_code = cells.kind == "number" and names.has_word(name, names.ID_WORDS)  # such as the station 5329.03
    if not (is_code or cells.kind in ("integer", "text", "empty")) or simple in (*names.TIMES, *names.SETS):
        return False
    is_time = cells.kind != "text" and (names.speaks_of_time(name) or simple in (*names.STARTS, *names.STOPS))
    return not is_time and not names.has_word(name, names.MEASURE_WORDS)


def _ends_by_names(chooser: Chooser, free: Sequence[int]) -> list[Pair]:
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


def _ends_by_cells(chooser: Chooser, free: Sequence[int], both_ways: bool) -> list[Pair]:
    header, compared = chooser.table.names, _without_row_numbers(chooser, free[: content.MOST_COMPARED])
    pairs = content.sharing_pairs(chooser.profiles, combinations(compared, 2))
    if both_ways:
        return [*pairs, *((b, a) for a, b in pairs)]

    def rank(index: int) -> int:
        return names.has_word(header[index], names.SECOND_WORDS) - names.has_word(header[index], names.FIRST_WORDS)

    return [(b, a) if rank(a) > rank(b) else (a, b) for a, b in pairs]


def _ends_by_position(chooser: Chooser, free: Sequence[int]) -> list[Pair]:
    """The pairs to suggest where nothing points to one: the first columns that could hold ids."""
    likely = [index for index in free if chooser.profiles[index].kind != "empty"]
    return list(combinations(_without_row_numbers(chooser, likely), 2))[:1]


def _without_row_numbers(chooser: Chooser, among: Sequence[int]) -> Sequence[int]:
    """Less the columns that number the rows, and so share values with any others, unless they are needed for a pair."""
    given = chooser.roles.values()
    others = [
        index
        for index in among
        if index in given or not (chooser.profiles[index].counts_rows or chooser.is_called(index, "id"))
    ]
    return others if len(others) > 1 else among


def _refuse_ends(chooser: Chooser, pairs: Sequence[Pair]) -> NoReturn:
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
    chooser.findings.fail("missing-column", f"{problem} among {listed(table.names)}", table.place(None), hint=hint)
