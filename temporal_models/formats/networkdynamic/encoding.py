"""From elements to the rows of their spell table."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, Final

from temporal_models.export.losses import Losses
from temporal_models.export.versions import Version, versions_of
from temporal_models.formats.networkdynamic import columns
from temporal_models.formats.networkdynamic.columns import FLAGS, KNOWN, CellType, Table
from temporal_models.model.elements import Edge, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.time.cuts import AFTER, NO_END, NO_START
from temporal_models.time.lifetime import NEVER, Lifetime, cuts_of
from temporal_models.time.numbers import EXACT, Number, format_number, subtract

_POSITION: Final = re.compile("[1-9][0-9]{0,8}")
_PLAIN: Final[dict[type, CellType]] = {bool: "boolean", int: "long", float: "double", str: "string"}


def positions(ids: Sequence[str | None]) -> list[str] | None:
    """The ids themselves, if R can take them for positions counted from 1."""
    fits = all(id is not None and _POSITION.fullmatch(id) for id in ids) and len(set(ids)) == len(ids)
    return list(map(str, ids)) if fits else None


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


class TableEncoder:
    def __init__(self, table: Table, graph: TemporalGraph, losses: Losses) -> None:
        self._table = table
        self._losses = losses
        self._timeline = graph.timeline
        self._elements: Sequence[Node | Edge] = graph.edges if table == "edge" else list(graph.nodes.values())
        own = positions([element.id for element in self._elements])
        self.ids = own or [str(number) for number in range(1, len(self._elements) + 1)]
        implied = {"label": None, "kind": None, "direction": graph.direction}
        self._fields = {
            column: field
            for column, field in columns.FIELDS[table].items()
            if (own is None if field == "id" else any(getattr(e, field) != implied[field] for e in self._elements))
        }
        self.values: dict[str, list[Any]] = {}
        """All the values of each attribute."""
        for element in self._elements:
            for name, history in element.attributes.items():
                self.values.setdefault(name, []).extend(history.values())
        self._flags = {flag for side, flag in enumerate(FLAGS) if self._fits_flag(flag, side)}
        self.types: dict[str, CellType] = {}
        for name, values in self.values.items():
            kinds = set(map(type, values))
            if name not in self._flags:
                self.types[name] = _PLAIN.get(kinds.pop(), "json") if len(kinds) == 1 else "json"

    def misread(self) -> dict[str, CellType]:
        """The columns whose cells alone would be read as another type."""
        return {
            name: type
            for name, type in self.types.items()
            if columns.infer({columns.spell(value, type) for value in self.values[name]}) != type
        }

    def lines(self, vertices: dict[str, str]) -> Iterator[str]:
        names = (columns.guard(name, KNOWN) for name in self.types)
        yield ",".join(map(_quoted, ("", *columns.STANDARD[self._table], *self._fields, *names)))
        number = 0
        for id, element in zip(self.ids, self._elements, strict=True):
            is_edge = isinstance(element, Edge)
            ends = (vertices[element.source], vertices[element.target]) if isinstance(element, Edge) else (id,)
            texts = [getattr(element, field) for field in self._fields.values()]
            fields = ["NA" if text is None else _quoted(columns.guard(text)) for text in texts]
            versions = versions_of(element, self._timeline)
            self._count_open_onsets(versions, element)
            for interval, values in versions:
                cells = [self._cell(values.get(name), type) for name, type in self.types.items()]
                for onset, terminus, duration in self._spells(interval):
                    flags = [
                        str(time.endswith("Inf") or (flag in self._flags and flag in values)).upper()
                        for flag, time in zip(FLAGS, (onset, terminus), strict=True)
                    ]
                    number += 1
                    standard = (onset, terminus, *ends, *flags, duration, *([id] if is_edge else []))
                    yield ",".join((f'"{number}"', *standard, *fields, *cells))

    def _count_open_onsets(self, versions: list[Version], owner: Node | Edge) -> None:
        """One is no loss if the version before ends there, since that gets a point row whose values win."""
        nothing: Version = (NEVER, {})
        for (before, winning), (interval, values) in pairwise([nothing, *versions]):
            if interval and (start := cuts_of(interval)[0]) != NO_START and start[1] == AFTER:
                if before and cuts_of(before)[1] == start and values.keys() <= winning.keys():
                    continue
                problem = "a networkDynamic spell cannot exclude its onset"
                self._losses.add("loss-bound", problem, owner, interval.__str__, repair="the onset is included")

    def _fits_flag(self, flag: str, side: int) -> bool:
        """Whether an attribute named like a flag reads back from the flag's own column."""
        if not self.values.get(flag) or any(value is not True for value in self.values[flag]):
            return False
        return all(
            cuts_of(interval)[side] not in (NO_START, NO_END) and cuts_of(interval)[1][1] != AFTER
            for element in self._elements
            if flag in element.attributes
            for interval, values in versions_of(element, self._timeline)
            if flag in values
        )

    def _cell(self, value: Any, type: CellType) -> str:
        if value is None:
            return "NA"
        return _quoted(columns.spell(value, type)) if type in ("string", "json") else columns.spell(value, type)

    def _spells(self, interval: Lifetime) -> Iterator[tuple[str, str, str]]:
        """The onset, terminus and duration of each row. A closed end is a row of its own, as in R."""
        if not interval:
            yield "Inf", "Inf", "NaN"
            return
        start, end = cuts_of(interval)
        onset = "-Inf" if start == NO_START else self._time(start[0])
        terminus = "Inf" if end == NO_END else self._time(end[0])
        if onset != terminus:
            is_endless = start == NO_START or end == NO_END
            yield onset, terminus, "Inf" if is_endless else self._time(subtract(end[0], start[0]))
        if end[1] == AFTER:
            yield terminus, terminus, "0"

    def _time(self, position: Number) -> str:
        return format_number(EXACT.scaleb(position, -6) if self._timeline == "calendar" else position)
