"""The data of one GraphML element."""

from collections.abc import Sequence
from typing import Any, Final

from temporal_models.diagnostics.text import quote
from temporal_models.formats.graphml.keys import KeyTable
from temporal_models.formats.graphml.timing import Settings, TimeParser
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import replace_unchecked
from temporal_models.rules.containment import Containment
from temporal_models.rules.keys import Histories, Key, Keys, StatedValue, order_values
from temporal_models.rules.passes import Pass
from temporal_models.rules.scope import Scope
from temporal_models.rules.stated import UNSTATED, Stated, stated_lifetime
from temporal_models.time.frozen import EMPTY
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import ALWAYS, NEVER, Lifetime
from temporal_models.time.overlay import Entry, overlay
from temporal_models.time.values import Markup
from temporal_models.xml.records import Record

_POINTS: Final = frozenset({"time.point", "time.points"})


class DataReader:
    def __init__(self, reading: Pass, clock: TimeParser, containment: Containment, table: KeyTable) -> None:
        self._findings = reading.findings
        self._builds = reading.builds
        self._clips = reading.findings.options.outside == "clip"
        self._clock = clock
        self._containment = containment
        self._table = table
        self._static_reported: set[Key] = set()

    def histories(
        self, keys: Keys, records: Sequence[Record], owner: Scope, settings: Settings, *, defaults: bool = True
    ) -> Histories:
        """Check an element's data and, if the graph is being built, settle each attribute's history."""
        values: dict[Key, list[StatedValue]] = {}
        kept: dict[Key, dict[Stated, Lifetime]] = {}
        logs: set[Key] = set()
        by_id, read_time, fits = keys.by_id, self._clock.read, Containment.fits
        for record in records:
            attributes = record.attributes
            key = by_id.get(attributes["key"]) or self._table.find(keys, attributes["key"], record)
            value = self._markup(key, record) if record.is_markup else key.parse(record.text, record)
            stated, is_change = UNSTATED, False
            if len(attributes) > 1:
                stated = read_time(attributes, settings, record)[0]
                if "time" in attributes:
                    stated, is_change = self._change(key, record, stated)
                    logs.add(key)
                if (
                    stated.faulty
                    and stated.lifetime is ALWAYS
                    and ("time" in attributes or _POINTS & attributes.keys())
                ):
                    continue  # without its only time, it would override every other value
                above = owner, key.scope
                if (
                    not fits(stated, above)
                    and self._containment.report_violation(stated, record, above)
                    and not self._clips
                ):
                    kept.setdefault(key, {})[stated] = self._containment.repaired(stated, NEVER, above)
            if value is None:
                continue
            if stated is UNSTATED and not key.is_plain:
                self._containment.check(stated, record, (owner, key.scope))
            if key in values:
                values[key].append((stated, value, record, is_change))
            else:
                values[key] = [(stated, value, record, is_change)]
        histories = {}
        lifetime = owner.lifetime
        for key, stated_values in values.items():
            if len(stated_values) == 1 and stated_values[0][0] is UNSTATED and key.is_plain and not logs:
                if self._builds:
                    histories[key.name] = from_entries(((lifetime, stated_values[0][1]),))
                continue
            if key in logs:
                stated_values = self._from_time_zero(stated_values)
            entries = order_values(stated_values, lifetime, self._findings)
            if self._builds:
                declaration = key.declaration if defaults else replace_unchecked(key.declaration, default=None)
                histories[key.name] = keys.settled(entries, declaration, lifetime)
                if key in kept:
                    histories[key.name] = _with_kept(histories[key.name], stated_values, entries, kept[key])
        if not self._builds:
            return EMPTY
        return keys.completed(histories, lifetime) if defaults else frozen_attributes(histories)

    def check_locators(self, parts: Sequence[Record], owner: Scope, settings: Settings) -> None:
        """A locator's time is held to the rules like any other, but the model keeps only the address."""
        for part in parts:
            if part.shape.tag != "locator":
                continue
            stated = self._clock.read(part.attributes, settings, part)[0]
            if (
                stated is not UNSTATED
                and not stated.faulty
                and not self._containment.report_violation(stated, part, (owner,))
            ):
                message = f"{part.describe()} has a time, but only its address is kept"
                self._findings.add("ignored-time", message, part, hint="put the time on its node or graph")

    @staticmethod
    def are_plain(keys: Keys, records: Sequence[Record]) -> bool:
        """Whether each record is untimed text for an untimed key of its own, and so holds for its owner's life."""
        for record in records:
            if (
                record.shape.tag != "data"
                or len(record.attributes) > 1
                or record.is_markup
                or record.foreign_attributes
            ):
                return False
            key = keys.by_id.get(record.attributes["key"])
            if key is None or not key.is_plain:
                return False
        return len(records) < 2 or len({record.attributes["key"] for record in records}) == len(records)

    def _markup(self, key: Key, record: Record) -> Any:
        return Markup(record.text) if key.declaration.type == "string" else key.parse(record.text, record)

    def _change(self, key: Key, record: Record, stated: Stated) -> tuple[Stated, bool]:
        """GraphML 1.1's own `time` starts a value that holds until the next one."""
        if key.declaration.dynamic is False and key not in self._static_reported:
            self._static_reported.add(key)
            message = f'{record.describe()} has a time, but the key {quote(key.declaration.id)} has dynamic="false"'
            hint = 'write dynamic="true"'
            self._findings.add("time-in-static", message, record, hint=hint, repair="the key is read as dynamic")
        change = self._clock.read_change(record.attributes["time"], record)
        if change is None:
            return Stated(stated.lifetime, stated.cuts, stated.texts, faulty=True), False
        if stated is UNSTATED:
            return change, True
        return stated_lifetime(stated.lifetime & change.lifetime), False

    def _from_time_zero(self, values: list[StatedValue]) -> list[StatedValue]:
        """Beside data with a `time`, data without has the schema's default, 0. Two for one time compete."""
        if not any(is_change for _, _, _, is_change in values):
            return values
        logged = []
        starts: set[Lifetime] = set()
        for stated, value, where, is_change in values:
            if stated is UNSTATED:
                stated, is_change = stated_lifetime(Lifetime.interval(0)), True
            if is_change and stated.lifetime in starts:
                message = f"{where.place().element} has the time of an earlier value; the last wins"
                self._findings.add("competing-data", message, where)
            starts.add(stated.lifetime)
            logged.append((stated, value, where, is_change))
        return logged


def _with_kept(
    history: History[Any], values: list[StatedValue], entries: list[Entry], kept: dict[Stated, Lifetime]
) -> History[Any]:
    """A history with the values that were left outside their owner or key, at the times it has nothing for."""
    outside = [
        (lifetime & kept[stated[0]], value)
        for stated, (lifetime, value) in zip(values, entries, strict=True)
        if stated[0] in kept
    ]
    return from_entries(overlay([*outside, *history.items()]))
