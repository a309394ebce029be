"""From one spell table to the spells of each of its elements."""

from collections.abc import Iterator
from typing import Any, Final, NamedTuple, get_args

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.hints import Hint, argument
from temporal_models.diagnostics.text import quote
from temporal_models.formats.networkdynamic import columns
from temporal_models.formats.networkdynamic.columns import FLAGS, KNOWN, MISSING, CellType, Settings, Table
from temporal_models.formats.networkdynamic.options import Censored
from temporal_models.io.delimited import Row, read_sheet
from temporal_models.io.source import Source
from temporal_models.model.elements import Direction
from temporal_models.rules.bounds import report_reversed
from temporal_models.rules.limits import ValueLimits
from temporal_models.time.cuts import AFTER, BEFORE, NO_END, NO_START, instant, is_reversed
from temporal_models.time.errors import TimeError
from temporal_models.time.instants import SECOND, checked
from temporal_models.time.lifetime import NEVER, Lifetime, from_cuts
from temporal_models.time.numbers import SCIENTIFIC, Number, format_number, multiply, parse_number, simplest
from temporal_models.time.points import INFINITY, MINUS_INFINITY

_INFINITIES: Final = {"inf": INFINITY, "+inf": INFINITY, "-inf": MINUS_INFINITY}
_SKIPPED: Final = "the row is skipped"


class Spell(NamedTuple):
    """What one row says."""

    ids: tuple[str, ...]
    """The vertex, or the tail and the head."""
    edge_id: str | None
    lifetime: Lifetime
    fields: dict[str, Any]
    values: dict[str, Any]
    place: Place
    is_faulty: bool
    """Whether a finding has cost it a bound, or all its time."""


class SpellTable:
    """Reads the rows of the vertex table or the edge table."""

    def __init__(
        self, table: Table, source: Source, file: str | None, settings: Settings, censored: Censored, findings: Findings
    ) -> None:
        self._table = table
        self._file = file
        self._timeline = settings.timeline
        self._censored = censored
        self._findings = findings
        self._limits = ValueLimits(findings)
        sheet = read_sheet(source, findings, lambda cells: columns.is_header(table, cells), file=file)
        if sheet.header is None:
            message = f"no row names the columns {', '.join(columns.NEEDED[table])}"
            hint = "in R, use write_network_folder from the file that `temporal-models example networkdynamic.R` prints"
            findings.fail("missing-column", message, Place(file=file), hint=hint)
        for row in sheet.above:
            if sum(map(bool, row.cells)) >= len(columns.NEEDED[table]):
                findings.add("skipped-row", "a row above the header is skipped", Place(row.line, file=file))
        self._rows = list(self._named_rows(sheet.header, sheet.rows))
        # R's write.csv2 has semicolons and decimal commas.
        self._has_decimal_commas = sheet.delimiter == ";" and any(
            "," in cell and SCIENTIFIC.fullmatch(cell.replace(",", "."))
            for _, cells in self._rows
            for cell in cells.values()
        )
        stated = {name: type for owner, name, type in settings.columns if owner == table}
        known = {*columns.STANDARD[table], *columns.FIELDS[table]}
        self._attributes: dict[str, tuple[str, CellType]] = {}
        for column in self._rows[0][1] if self._rows else ():
            if column and column not in known:
                name = columns.unguard(column, KNOWN)
                self._attributes[column] = name, stated.get(name) or self._inferred(column)

    def spells(self) -> Iterator[Spell]:
        has_edge_ids = self._table == "edge" and any(self._id(cells, "edge.id") for _, cells in self._rows)
        for place, cells in self._rows:
            self._findings.tick()
            ids = [self._id(cells, column) for column in columns.NEEDED[self._table][2:]]
            if not all(ids):
                column = columns.NEEDED[self._table][2 + ids.index("")]
                message = f"the row has no {column}"
                self._findings.add("missing-attribute", message, place._replace(column=column), repair=_SKIPPED)
                continue
            values = self._values(cells, place)
            lifetime, is_faulty = self._lifetime(cells, values, place)
            edge_id = self._id(cells, "edge.id") or None
            if edge_id is None and has_edge_ids:
                where, repair = place._replace(column="edge.id"), "it is a spell of an edge without an id"
                self._findings.add("missing-attribute", "the row has no edge.id", where, repair=repair)
            yield Spell(tuple(ids), edge_id, lifetime, self._fields(cells, place), values, place, is_faulty)

    def _named_rows(self, header: Row, rows: list[Row]) -> Iterator[tuple[Place, dict[str, str]]]:
        names = [name.lower() if name.lower() in KNOWN else name for name in header.cells]
        if rows and all(len(row.cells) == len(names) + 1 and row.cells[-1] for row in rows):
            names.insert(0, "")  # R's write.table gives the row names no heading
        seen: dict[str, int] = {}
        filled = {index for row in rows for index, cell in enumerate(row.cells) if cell} if "" in names[1:] else ()
        for index, name in enumerate(names):
            seen[name] = seen.get(name, 0) + 1
            if name and seen[name] > 1:
                names[index] = f"{name} ({seen[name]})"
                place = Place(header.line, column=name, file=self._file)
                self._findings.add("duplicate-column", f"two columns are named {quote(name)}", place)
            elif not name and index and index in filled:
                names[index] = f"column {index + 1}"
        needed = max((index + 1 for index, name in enumerate(names) if name), default=0)
        for line, cells in rows:
            self._findings.tick()
            place = Place(line, file=self._file)
            if cells == header.cells:
                self._findings.add("skipped-row", "the row repeats the header, and is skipped", place)
            elif any(cells[len(names) :]) or len(cells) < needed:
                message = f"the row has {len(cells)} cells, but the header has {len(names)}"
                missing = names[len(cells)] if len(cells) < len(names) else None
                self._findings.add("bad-record", message, place._replace(column=missing), repair=_SKIPPED)
            else:
                yield place, dict(zip(names, cells, strict=False))

    def _number(self, cell: str) -> str:
        """A cell with a decimal point for a decimal comma. Among such commas, a point makes it no number, as in R."""
        return cell.translate({ord(","): ".", ord("."): ","}) if self._has_decimal_commas else cell

    def _inferred(self, column: str) -> CellType:
        self._findings.tick()
        return columns.infer({self._number(cells[column]) for _, cells in self._rows} - {*MISSING})

    def _id(self, cells: dict[str, str], column: str) -> str:
        """The id in a cell, with 1e+05 (from R) read as 100000 and 7.0 (from pandas) as 7."""
        cell = cells.get(column, "")
        if cell.endswith(".0") and cell[:-2].isdigit():
            return cell[:-2]
        if "+" in cell and len(cell.lower().partition("e+")[2]) == 2 and SCIENTIFIC.fullmatch(cell):
            return format_number(parse_number(cell, digits=len(cell)))
        return "" if cell in MISSING else cell

    def _fields(self, cells: dict[str, str], place: Place) -> dict[str, Any]:
        fields = {
            field: None if cells[column] in MISSING else columns.unguard(cells[column])
            for column, field in columns.FIELDS[self._table].items()
            if column in cells
        }
        if "direction" in fields and fields["direction"] not in get_args(Direction):
            if (direction := fields.pop("direction")) is not None:
                message = f"the direction {quote(direction)} is none of {', '.join(get_args(Direction))}"
                self._findings.add(
                    "bad-value", message, place._replace(column="edge.direction"), repair="it is ignored"
                )
        elif self._table == "node" and fields.get("id") is None:
            fields.pop("id", None)
        return fields

    def _values(self, cells: dict[str, str], place: Place) -> dict[str, Any]:
        values = {name: self._value(cells, column, type, place) for column, (name, type) in self._attributes.items()}
        return {name: value for name, value in values.items() if value is not None}

    def _value(self, cells: dict[str, str], column: str, type: CellType, place: Place) -> Any:
        if (cell := cells.get(column, "")) in MISSING:
            return None
        if type == "json":
            self._limits.check_json(columns.unguard(cell), place._replace(column=column))
        elif type == "long" and len(cell) > self._findings.options.limits.digits:
            self._limits.check_digits(cell, place._replace(column=column))
        try:
            return columns.parse(self._number(cell) if type == "double" else cell, type)
        except (ValueError, RecursionError) as error:
            message = f"{quote(cell)} does not fit its column: {error}"
            self._findings.add("bad-value", message, place._replace(column=column), repair="it is treated as absent")
            return None

    def _lifetime(self, cells: dict[str, str], values: dict[str, Any], place: Place) -> tuple[Lifetime, bool]:
        """The spell, and whether it is faulty. The flag of a censored end that stays finite is added to `values`."""
        onset, terminus = self._time(cells, "onset", place), self._time(cells, "terminus", place)
        is_faulty = onset is None or terminus is None
        onset, terminus = MINUS_INFINITY if onset is None else onset, INFINITY if terminus is None else terminus
        early, late = [self._is_set(cells, flag, place) for flag in FLAGS]
        if onset == terminus and onset in (INFINITY, MINUS_INFINITY):
            return NEVER, is_faulty
        span = f"from {cells['onset']} to {cells['terminus']}"
        is_outside = early != late and onset >= terminus
        if is_outside and self._censored == "observed":
            message = f"the spell {span} lies outside the observed time, so its censored end is read as unbounded"
            self._findings.add("censored-spell", message, place)
        if is_outside or self._censored == "unbounded":
            onset, terminus = MINUS_INFINITY if early else onset, INFINITY if late else terminus
        if is_reversed(instant(onset), instant(terminus)):
            where = place._replace(column="terminus", element="the spell")
            report_reversed(self._findings, cells["onset"], cells["terminus"], where)
            return NEVER, True
        start = NO_START if onset == MINUS_INFINITY else (onset, BEFORE)
        end = NO_END if terminus == INFINITY else (terminus, AFTER if onset == terminus else BEFORE)
        if start >= end:  # both are the same infinity
            return NEVER, is_faulty
        if early and start != NO_START:
            values[FLAGS[0]] = True
        if late and end != NO_END:
            values[FLAGS[1]] = True
        return from_cuts((start, end), self._timeline), is_faulty

    def _is_set(self, cells: dict[str, str], flag: str, place: Place) -> bool:
        return cells.get(flag) != "FALSE" and bool(self._value(cells, flag, "boolean", place))

    def _time(self, cells: dict[str, str], column: str, place: Place) -> Number | None:
        cell, limits = cells[column], self._findings.options.limits
        if self._timeline == "numeric" and len(cell) <= min(limits.digits, 18) and cell.isascii() and cell.isdigit():
            return int(cell)
        if cell.lower() in _INFINITIES:
            return _INFINITIES[cell.lower()]
        try:
            number = parse_number(self._number(cell), limits.digits, limits.exponent)
            return checked(round(multiply(number, SECOND))) if self._timeline == "calendar" else simplest(number)
        except TimeError as error:
            self._findings.add(
                "bad-time",
                f"the {column} {quote(cell)} cannot be read: {error}",
                place._replace(column=column),
                hint=Hint("write a number, Inf or -Inf, or read a table of dates with ", argument(format="csv")),
                repair="it is omitted, or the spell is dropped if its element has good ones",
            )
            return None
