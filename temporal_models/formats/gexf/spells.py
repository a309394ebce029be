"""The time that a GEXF element states: bounds, timestamps and spells."""

from collections.abc import Sequence
from typing import Final, NamedTuple

from temporal_models.diagnostics.findings import Located
from temporal_models.diagnostics.text import quote
from temporal_models.formats.gexf.bounds import Bounds
from temporal_models.formats.gexf.lists import split_intervals, split_timestamps
from temporal_models.rules.overlaps import first_overlap
from temporal_models.rules.passes import Pass
from temporal_models.rules.stated import UNSTATED, Stated, stated_intervals
from temporal_models.time.cuts import EVERYTHING, NO_END, NO_START, Cut
from temporal_models.time.lifetime import ALWAYS, NEVER, from_cuts
from temporal_models.xml.records import Record
from temporal_models.xml.structure import lost_names

BOUNDS: Final = frozenset({"start", "end", "startopen", "endopen"})
_LISTS: Final = frozenset({"intervals", "timestamps"})
_UNUSUAL: Final = frozenset({"startopen", "endopen", "timestamp", *_LISTS})
TIME_ATTRIBUTES: Final = BOUNDS | _UNUSUAL
_MOST_REMEMBERED: Final = 1 << 14


class _Piece(NamedTuple):
    start: Cut
    end: Cut
    start_text: str | None
    end_text: str | None
    where: Located
    has_bad_bound: bool = False
    is_lost: bool = False
    """It is reversed, or it is a point that cannot be read."""


class Spells:
    def __init__(self, reading: Pass, graph: Record, version: str, creator: str) -> None:
        settings = graph.attributes
        self.bounds = Bounds(reading, settings, version, graph)
        self._lost_settings = lost_names(settings)
        self.mode = settings.get("mode", "dynamic" if "mode" in self._lost_settings else None)
        self.static_reports = 0
        self._findings = reading.findings
        self._version = version
        self._by_networkx = creator.startswith("NetworkX")
        self._representation = settings.get("timerepresentation")
        self._mixed_in: Located | None = None
        self._remembered: dict[tuple[str | None, str | None], Stated] = {(None, None): UNSTATED}
        self.takes_intervals = False
        """Whether an interval needs no more checks against the graph's settings."""

    def quietly_stated(self, attributes: dict[str, str]) -> Stated | None:
        """The time of `start` and `end`, if they are plainly faultless."""
        start, end = texts = attributes.get("start"), attributes.get("end")
        stated = self._remembered.get(texts)
        if stated is not None or not self.takes_intervals:
            return stated
        bounds = self.bounds
        first = EVERYTHING if start is None else bounds.known.get(start) or bounds.quiet_span(start)
        last = EVERYTHING if end is None else bounds.known.get(end) or bounds.quiet_span(end)
        if not (first and last and first[0] < last[1]) or (cuts := (first[0], last[1])) == EVERYTHING:
            return None
        stated = Stated(from_cuts(cuts, bounds.timeline), cuts, texts)
        if len(self._remembered) < _MOST_REMEMBERED:
            self._remembered[texts] = stated
        return stated

    def stated(self, record: Record) -> Stated:
        """The time in an element's own XML attributes."""
        attributes = record.attributes
        if _UNUSUAL.isdisjoint(attributes) and (stated := self.quietly_stated(attributes)):
            return stated
        if _LISTS.isdisjoint(attributes) or self._has_only_blank_lists(record):
            return self._united(self._pieces(record), record)
        self._note_ignored(record, BOUNDS | {"timestamp"}, "a list of times")
        return self._spells(self._listed(record), record)

    def of_graph(self, record: Record) -> Stated:
        """The time of the graph or of a group of attributes. Only a timestamp commits it to a representation."""
        if "timestamp" in record.attributes:
            self._check_use("timestamp", record)
        representation, self._representation = self._representation, "either"
        stated = self.stated(record)
        self._representation, self.takes_intervals = representation, False
        return stated

    def of_spells(self, record: Record, spells: Sequence[Record]) -> Stated:
        """The time of an element that has spells, which replace its own time attributes."""
        if not TIME_ATTRIBUTES.isdisjoint(record.attributes):
            self._note_ignored(record, TIME_ATTRIBUTES, "spells")
        return self._spells([piece for spell in spells for piece in self._pieces(spell, record)], record)

    def of_texts(self, start: str, end: str, where: Located) -> Stated:
        """The time of one of networkx's weights over time, for which it leaves the graph static."""
        self.mode = "dynamic"
        self._check_use("interval", where)
        span = self.bounds.span
        return self._united(
            [self._between(span(start, "start", where), span(end, "end", where), start, end, where)], where
        )

    def _pieces(self, record: Record, owner: Record | None = None) -> list[_Piece]:
        attributes = record.attributes
        pieces = []
        if "timestamp" in attributes:
            self._check_use("timestamp", record, owner)
            pieces.append(self._point(attributes["timestamp"], "timestamp", record))
        if not BOUNDS.isdisjoint(attributes):
            self._check_use("interval", record, owner)
            start_name, end_name = self._bound_name("start", record), self._bound_name("end", record)
            start, end = attributes.get(start_name), attributes.get(end_name)
            first = EVERYTHING if start is None else self.bounds.span(start, start_name, record)
            last = EVERYTHING if end is None else self.bounds.span(end, end_name, record)
            pieces.append(self._between(first, last, start, end, record, start_name != "start", end_name != "end"))
        return pieces or [_Piece(NO_START, NO_END, None, None, record)]

    def _bound_name(self, closed: str, record: Record) -> str:
        opened = f"{closed}open"
        if opened in record.attributes and closed in record.attributes:
            self.bounds.refuse(record.attributes[opened], opened, f"it also has {closed}", record)
        return opened if closed not in record.attributes and opened in record.attributes else closed

    def _has_only_blank_lists(self, record: Record) -> bool:
        """A blank list is an empty cell of someone's table. The empty set is written `<empty>` or `[]`."""
        names = sorted(_LISTS.intersection(record.attributes))
        if any(record.attributes[name].strip() for name in names):
            return False
        self._findings.add("dialect-time", f'{record.describe()} has {names[0]}="": it states no time', record)
        return True

    def _listed(self, record: Record) -> list[_Piece]:
        pieces = []
        if "timestamps" in record.attributes:
            self._check_use("timestamp", record)
            items = split_timestamps(record.attributes["timestamps"])
            self._check_count(len(items), record)
            pieces += [self._point(item, "timestamps", record) for item in items]
        if "intervals" in record.attributes:
            self._check_use("interval", record)
            intervals = split_intervals(record.attributes["intervals"])
            self._check_count(len(intervals), record)
            for item in intervals:
                if isinstance(item, str):
                    self.bounds.refuse(item, "intervals", "an interval is written [start, end]", record)
                    pieces.append(_Piece(NO_START, NO_END, None, None, record, has_bad_bound=True))
                    continue
                start, end, *open_ends = item
                first, last = self.bounds.span(start, "intervals", record), self.bounds.span(end, "intervals", record)
                pieces.append(self._between(first, last, start, end, record, *open_ends))
        return pieces

    def _point(self, text: str, name: str, where: Located) -> _Piece:
        span = self.bounds.span(text, name, where)
        if span is not None and span[0] in EVERYTHING:
            self.bounds.refuse(text, name, "a timestamp is a finite time", where)
        elif span is not None:
            return _Piece(*span, text, text, where)
        return _Piece(NO_START, NO_END, None, None, where, has_bad_bound=True)

    def _between(
        self,
        first: tuple[Cut, Cut] | None,
        last: tuple[Cut, Cut] | None,
        start_text: str | None,
        end_text: str | None,
        where: Located,
        start_open: bool = False,
        end_open: bool = False,
    ) -> _Piece:
        """The interval between two times. An open bound leaves out the whole instant or step."""
        has_bad_bound = first is None or last is None
        first, last = first or EVERYTHING, last or EVERYTHING
        is_reversed = first[0] >= last[1]
        if is_reversed:
            start, end = quote(start_text or "-INF"), quote(end_text or "INF")
            relation = "after" if first != last and start_text and end_text else "which leaves no time before"
            self._findings.add(
                "reversed-interval",
                lambda: f"{where.place().element} starts at {start}, {relation} its end at {end}",
                where,
                repair="that interval is empty, and gives no time to what depends on it",
            )
        start_cut = first[1] if start_open and first[0] != NO_START else first[0]
        end_cut = last[0] if end_open and last[1] != NO_END else last[1]
        return _Piece(start_cut, end_cut, start_text, end_text, where, has_bad_bound, is_reversed)

    def _spells(self, pieces: list[_Piece], owner: Record) -> Stated:
        self._check_count(len(pieces), owner)
        sound = [piece for piece in pieces if not piece.has_bad_bound and piece.start < piece.end]
        numbered = ((piece.start, piece.end, index) for index, piece in enumerate(sound))
        if pair := first_overlap(numbered, is_endpoint=self.bounds.is_endpoint):
            earlier, later = (f"{sound[i].start_text or '-INF'} to {sound[i].end_text or 'INF'}" for i in pair)
            self._findings.add(
                "overlapping-spells",
                lambda: f"the spells {quote(earlier)} and {quote(later)} of {owner.describe()} overlap",
                sound[pair[1]].where,
                repair="they are united",
                as_note=self._version != "1.3",
            )
        return self._united(pieces, owner)

    def _united(self, pieces: list[_Piece], where: Located) -> Stated:
        """A piece with a bad bound is dropped if it has good siblings, and lives without that bound otherwise."""
        is_faulty = any(piece.has_bad_bound or piece.is_lost for piece in pieces)
        kept = [piece for piece in pieces if not piece.has_bad_bound] or pieces
        kept = [piece for piece in kept if piece.start < piece.end]
        if not kept:
            return Stated(NEVER, faulty=is_faulty)
        cuts = tuple([cut for piece in kept for cut in piece[:2]])
        if cuts == EVERYTHING:
            return Stated(ALWAYS, faulty=True) if is_faulty else UNSTATED
        texts = [text for piece in kept for text in (piece.start_text, piece.end_text)]
        return stated_intervals(cuts, texts, self.bounds.timeline, is_faulty)

    def _check_use(self, representation: str, where: Located, owner: Record | None = None) -> None:
        """Hold a use of time to the graph's mode and representation. The first use settles those that are omitted."""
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
        self.takes_intervals = self._representation == "interval"

    def _make_dynamic(self, where: Located) -> None:
        subject = f"{where.place().element} has a time"
        if self.mode is None:
            self._findings.add("dialect-omitted-setting", f"{subject}, and the graph states no mode", where)
        elif self._by_networkx and self._version == "1.1" and subject.startswith("slice"):
            self._findings.add("dialect-static-slices", f'{subject}, and networkx left mode="static"', where)
        else:
            self.static_reports += 1
            message = f'{subject}, but the graph has mode="static"'
            self._findings.add("time-in-static", message, where, repair="the graph is read as dynamic")
        self.mode = "dynamic"

    def _check_count(self, count: int, where: Record) -> None:
        if count > self._findings.options.limits.pieces:
            self._findings.exceed("pieces", f"the number of spells of {where.describe()}", where)

    def _note_ignored(self, record: Record, names: frozenset[str], reason: str) -> None:
        if ignored := [f"{name}={quote(value)}" for name, value in record.attributes.items() if name in names]:
            self._findings.add(
                "ignored-time", f"{record.describe()} has {reason}, so {' '.join(ignored)} is ignored", record
            )
