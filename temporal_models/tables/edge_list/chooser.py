"""The roles of a table's columns, and handing them out by options and by usual names."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Final

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.hints import Hint, Setting, table_option
from temporal_models.diagnostics.text import quote, shorten, suggestion
from temporal_models.tables.edge_list import names
from temporal_models.tables.edge_list.content import Profile
from temporal_models.tables.edge_list.dates import is_date, is_time_of_day
from temporal_models.tables.edge_list.options import NO_COLUMN
from temporal_models.tables.edge_list.table import Table
from temporal_models.tables.edge_list.values import is_number

DIRECTIONS: Final = frozenset({"directed", "undirected", "mutual"})
TIME_ROLES: Final = ("time", "start", "end")
_YEAR: Final = re.compile(r"[0-9]{4}(?:\.0)?")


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


def listed(header: Iterable[str]) -> str:
    """Some names, for a message."""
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
            problem = "another option names too" if taken else f"is not among {listed(header)}"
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
