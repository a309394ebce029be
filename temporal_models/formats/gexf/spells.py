"""The time that a GEXF element states: bounds, timestamps and spells."""

from collections.abc import Mapping, Sequence
from typing import Final, NamedTuple

from temporal_models.diagnostics.findings import Cost, Located
from temporal_models.diagnostics.text import quote
from temporal_models.formats.gexf.lists import split_intervals, split_timestamps
from temporal_models.formats.gexf.names import VERSIONS
from temporal_models.formats.gexf.times import TimeParser
from temporal_models.model.rule_declarations import Bounds
from temporal_models.rules.bounds import UNSTATED, Sides, Stated, between, sides_of, sound_stated, stated_intervals
from temporal_models.rules.last_wins import first_overlap
from temporal_models.rules.passes import Pass
from temporal_models.time.cuts import EVERYTHING, NO_START, Cut, is_canonical, spans
from temporal_models.xml.records import Record
from temporal_models.xml.structure import lost_names

_BOUNDS: Final = frozenset({"start", "end", "startopen", "endopen"})
_LISTS: Final = frozenset({"intervals", "timestamps"})
TIME_ATTRIBUTES: Final = _BOUNDS | _LISTS | {"timestamp"}
_MOST_REMEMBERED: Final = 1 << 13
_POINT: Final[Sides] = (0, 1)


class _Plan:
    """Where the elements of one form have the one interval or point that they state."""

    __slots__ = ("end", "end_side", "known", "start", "start_side")

    def __init__(self, start: str, end: str, sides: Sides) -> None:
        self.start, self.end = start, end
        self.start_side, self.end_side = sides
        self.known: dict[tuple[str | None, str | None], Stated] = {(None, None): UNSTATED}


class _Spell(NamedTuple):
    """One written interval or point. A reversed one may have come to no span, or to two."""

    spans: Sequence[tuple[Cut, Cut]]
    texts: tuple[str | None, str | None]
    where: Located
    has_bad_bound: bool = False
    repair: Cost | None = None
    """The cost of the finding that it has had, if it has a bad bound or is reversed."""


class Spells:
    """Reads the times of one graph, by the `Bounds` that the model of each tag declares."""

    def __init__(
        self, reading: Pass, graph: Record, version: str, meta: Mapping[str, str], rules: Mapping[str, Bounds]
    ) -> None:
        """`meta` may still be filled after this, since networkx 2 writes it inside the graph."""
        settings = graph.attributes
        self.times = TimeParser(reading, settings, version, graph)
        self._lost_settings = lost_names(settings)
        self.mode = settings.get("mode", "dynamic" if "mode" in self._lost_settings else None)
        self.static_reports = 0
        self._findings = reading.findings
        self._rules = rules
        self._span_of, self._read = self.times.known.spans.get, self.times.known.read
        self._most_spells = reading.findings.options.limits.pieces
        self._overlap_is_note = not VERSIONS[version].forbids_overlapping_spells
        self._meta, self._version = meta, version
        self._representation = settings.get("timerepresentation")
        self._mixed_in: Located | None = None

    def stated(self, record: Record) -> Stated:
        """The time in an element's own XML attributes."""
        plan: _Plan | None = record.form.plan
        if plan is None:
            return self._in_full(record)
        attributes = record.attributes
        texts = start, end = attributes.get(plan.start), attributes.get(plan.end)
        stated = plan.known.get(texts)
        if stated is not None:
            return stated
        try:
            first = (self._span_of(start) or self._read(start))[plan.start_side]
            last = (self._span_of(end) or self._read(end))[plan.end_side]
            if first < last:
                stated = sound_stated((first, last), self.times.timeline, texts)
        except KeyError:
            pass
        if stated is None:
            findings = self._findings.count
            stated = self._in_full(record)
            if stated.faulty or self._findings.count != findings:
                return stated
        if len(plan.known) < _MOST_REMEMBERED:
            plan.known[texts] = stated
        return stated

    def _in_full(self, record: Record) -> Stated:
        """`stated`, for an element that may have anything to report."""
        if _LISTS.isdisjoint(record.attributes) or self._has_only_blank_lists(record):
            return self._united(self._written(record))
        self._note_ignored(record, _BOUNDS | {"timestamp"}, "a list of times")
        return self._of_lists(record)

    def of_element(self, record: Record, spells: Sequence[Record]) -> Stated:
        """The time of an element that may have spells, which replace its own time attributes."""
        if not spells:
            return self.stated(record)
        if not TIME_ATTRIBUTES.isdisjoint(record.form.names):
            self._note_ignored(record, TIME_ATTRIBUTES, "spells")
        span_of, read = self._span_of, self._read
        cuts: list[Cut] = []
        texts: list[str | None] = []
        try:
            for spell in spells:
                plan, attributes = spell.form.plan, spell.attributes
                if plan is None:
                    break
                start = attributes.get(plan.start)
                span = span_of(start) or read(start)
                cuts.append(span[plan.start_side])
                texts.append(start)
                end = attributes.get(plan.end)
                if end is not start:
                    span = span_of(end) or read(end)
                cuts.append(span[plan.end_side])
                texts.append(end)
            else:
                if stated := self._if_apart(cuts, texts):
                    return stated
        except KeyError:
            pass
        return self._checked([each for spell in spells for each in self._written(spell, record)], record)

    def of_graph(self, record: Record) -> Stated:
        """The time of the graph or of a group of attributes. Only a timestamp commits it to a representation."""
        if "timestamp" in record.attributes:
            self._check_use("timestamp", record)
        representation, self._representation = self._representation, "either"
        stated = self.stated(record)
        self._representation = representation
        return stated

    def of_texts(self, start: str, end: str, edge: Record) -> Stated:
        """The time of one of networkx's weights over time, for which it leaves the graph static."""
        self.mode = "dynamic"
        self._check_use("interval", edge)
        return self._united([self._interval(("start", "end"), (start, end), edge)])

    def _if_apart(self, cuts: list[Cut], texts: Sequence[str | None]) -> Stated | None:
        """The quick test: no spell is empty, and none shares more than an endpoint with the one that starts next."""
        if len(cuts) > 2 * self._most_spells or texts[0] is texts[1] is None:
            return None
        if is_canonical(cuts):
            return sound_stated(tuple(cuts), self.times.timeline, texts)
        reach = NO_START
        for start, end in sorted(spans(cuts)):
            if end <= start or (start < reach and not (reach <= end and self.times.is_endpoint(start, reach))):
                return None
            reach = end
        return stated_intervals(tuple(cuts), texts, self.times.timeline)

    def _written(self, record: Record, owner: Record | None = None) -> list[_Spell]:
        """What an element's start, end and timestamp state. Later elements of its form may take the quick test."""
        attributes = record.attributes
        spells = []
        uses = []
        plan = _Plan("start", "end", _POINT)
        if "timestamp" in attributes:
            uses.append(self._check_use("timestamp", record, owner))
            spells.append(self._point(attributes["timestamp"], "timestamp", record))
            plan = _Plan("timestamp", "timestamp", _POINT)
        if not _BOUNDS.isdisjoint(attributes):
            uses.append(self._check_use("interval", record, owner))
            names = self._bound_name("start", record), self._bound_name("end", record)
            texts = attributes.get(names[0]), attributes.get(names[1])
            is_open = names[0] != "start", names[1] != "end"
            spells.append(self._interval(names, texts, record, is_open))
            sides = self._sides(record, is_open)
            plan = _Plan(*names, (0 if texts[0] is None else sides[0], 1 if texts[1] is None else sides[1]))
        if record.form.plan is None and all(uses) and TIME_ATTRIBUTES & record.form.names <= {plan.start, plan.end}:
            record.form.plan = plan
        return spells or [_Spell([EVERYTHING], (None, None), record)]

    def _bound_name(self, closed: str, record: Record) -> str:
        opened = f"{closed}open"
        if opened in record.attributes and closed in record.attributes:
            self.times.refuse(record.attributes[opened], opened, f"it also has {closed}", record)
        return opened if closed not in record.attributes and opened in record.attributes else closed

    def _has_only_blank_lists(self, record: Record) -> bool:
        """A blank list is an empty cell of someone's table. The empty set is written `<empty>` or `[]`."""
        names = sorted(_LISTS.intersection(record.attributes))
        if any(record.attributes[name].strip() for name in names):
            return False
        self._findings.add("dialect-time", f'{record.describe()} has {names[0]}="": it states no time', record)
        return True

    def _of_lists(self, record: Record) -> Stated:
        points: list[str] = []
        intervals: list[tuple[str, str, bool, bool] | str] = []
        if "timestamps" in record.attributes:
            self._check_use("timestamp", record)
            points = split_timestamps(record.attributes["timestamps"])
        if "intervals" in record.attributes:
            self._check_use("interval", record)
            intervals = split_intervals(record.attributes["intervals"])
        self._check_count(len(points) + len(intervals), record)
        if stated := self._of_sound_lists(record, points, intervals):
            return stated
        spells = [self._point(item, "timestamps", record) for item in points]
        for item in intervals:
            if isinstance(item, str):
                self.times.refuse(item, "intervals", "an interval is written [start, end]", record)
                spells.append(_Spell([EVERYTHING], (None, None), record, True, self._findings.last_cost))
            else:
                spells.append(self._interval(("intervals", "intervals"), item[:2], record, item[2:]))
        return self._checked(spells, record)

    def _of_sound_lists(
        self, record: Record, points: list[str], intervals: list[tuple[str, str, bool, bool] | str]
    ) -> Stated | None:
        span_of, read = self._span_of, self._read
        try:
            cuts = [cut for text in points for cut in span_of(text) or read(text)]
            texts = [text for text in points for _ in "se"]
            for item in intervals:
                if isinstance(item, str):
                    return None
                start_side, end_side = self._sides(record, item[2:])
                start, end = item[:2]
                cuts += (span_of(start) or read(start))[start_side], (span_of(end) or read(end))[end_side]
                texts += start, end
        except KeyError:
            return None
        return self._if_apart(cuts, texts) if cuts else None

    def _point(self, text: str, name: str, where: Located) -> _Spell:
        span = self.times.span(text, name, where)
        if span is not None and span[0] in EVERYTHING:
            self.times.refuse(text, name, "a timestamp is a finite time", where)
        elif span is not None:
            return _Spell([span], (text, text), where)
        return _Spell([EVERYTHING], (None, None), where, True, self._findings.last_cost)

    def _rule(self, record: Record) -> Bounds:
        tag = record.shape.tag
        return self._rules[f"{record.parent.shape.tag} shape" if tag == "shape" else tag]

    def _sides(self, record: Record, is_open: tuple[bool, bool]) -> Sides:
        return sides_of(self._rule(record), False if is_open[0] else None, False if is_open[1] else None)

    def _interval(
        self,
        names: tuple[str, str],
        texts: tuple[str | None, str | None],
        record: Record,
        is_open: tuple[bool, bool] = (False, False),
    ) -> _Spell:
        first = EVERYTHING if texts[0] is None else self.times.span(texts[0], names[0], record)
        last = EVERYTHING if texts[1] is None else self.times.span(texts[1], names[1], record)
        times, rule = (first or EVERYTHING, last or EVERYTHING), self._rule(record)
        found, is_reversed = between(times, texts, self._sides(record, is_open), rule, self._findings, record)
        has_bad_bound = first is None or last is None
        return _Spell(
            found, texts, record, has_bad_bound, self._findings.last_cost if has_bad_bound or is_reversed else None
        )

    def _checked(self, spells: list[_Spell], owner: Record) -> Stated:
        """Spells may share an endpoint, and no more (primer, "Spells")."""
        self._check_count(len(spells), owner)
        sound = (
            (*span, index) for index, spell in enumerate(spells) if not spell.has_bad_bound for span in spell.spans
        )
        if pair := first_overlap(sound, is_endpoint=self.times.is_endpoint):
            earlier, later = (f"{spells[i].texts[0] or '-INF'} to {spells[i].texts[1] or 'INF'}" for i in pair)
            self._findings.add(
                "overlapping-spells",
                lambda: f"the spells {quote(earlier)} and {quote(later)} of {owner.describe()} overlap",
                spells[pair[1]].where,
                repair="they are united",
                as_note=self._overlap_is_note,
            )
        return self._united(spells)

    def _united(self, spells: list[_Spell]) -> Stated:
        """A spell with a bad bound is dropped if it has good siblings, and lives without that bound otherwise."""
        repair = next((spell.repair for spell in spells if spell.repair is not None), None)
        cuts: list[Cut] = []
        texts: list[str | None] = []
        for spell in [spell for spell in spells if not spell.has_bad_bound] or spells:
            for span in spell.spans:
                cuts += span
                texts += spell.texts
        stated = stated_intervals(tuple(cuts), texts, self.times.timeline)
        return stated if repair is None else stated.as_faulty(repair)

    def _check_use(self, representation: str, where: Located, owner: Record | None = None) -> bool:
        """Hold a use of time to the graph's mode and representation. The first use decides those that are omitted.

        Returns whether every later use like it will pass.
        """
        if self.mode == "static" or self.mode is None:
            self._make_dynamic(where)
        if self._representation is None:
            self._representation = representation
            if representation == "timestamp" and "timerepresentation" not in self._lost_settings:
                message = "the graph states no timerepresentation, and uses timestamps"
                self._findings.add("dialect-omitted-setting", message, where)
        elif self._representation not in (representation, "either") and self._mixed_in is not (owner or where):
            self._mixed_in = owner or where  # all the spells of one element are one fault
            self._findings.add(
                "mixed-representation",
                lambda: f"{where.place().element} uses {representation}s, but the graph uses {self._representation}s",
                where,
                repair="both are read",
            )
        return self._representation == representation

    def _make_dynamic(self, where: Located) -> None:
        subject = f"{where.place().element} has a time"
        has_static_slices = self._meta.get("creator", "").startswith("NetworkX") and self._version == "1.1"
        if self.mode is None:
            self._findings.add("dialect-omitted-setting", f"{subject}, and the graph states no mode", where)
        elif has_static_slices and isinstance(where, Record) and where.shape.tag == "slice":
            self._findings.add("dialect-static-slices", f'{subject}, and networkx left mode="static"', where)
        else:
            self.static_reports += 1
            message = f'{subject}, but the graph has mode="static"'
            self._findings.add("time-in-static", message, where, repair="the graph is read as dynamic")
        self.mode = "dynamic"

    def _check_count(self, count: int, where: Record) -> None:
        if count > self._most_spells:
            self._findings.exceed("pieces", f"the number of spells of {where.describe()}", where)

    def _note_ignored(self, record: Record, names: frozenset[str], reason: str) -> None:
        if ignored := [f"{name}={quote(value)}" for name, value in record.attributes.items() if name in names]:
            self._findings.add(
                "ignored-time", f"{record.describe()} has {reason}, so {' '.join(ignored)} is ignored", record
            )
