"""`TimeParser`: from the time attributes of an element to the time that it states."""

from collections.abc import Sequence
from itertools import chain, zip_longest
from typing import Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.formats.graphml.timing import names
from temporal_models.formats.graphml.timing.element import TimedElement
from temporal_models.formats.graphml.timing.extent import Extent
from temporal_models.formats.graphml.timing.mapping import Mapped, Mappings
from temporal_models.formats.graphml.timing.names import END, ENDS, LENGTH, LENGTHS, POINT, START, STARTS
from temporal_models.formats.graphml.timing.notation import Notation
from temporal_models.formats.graphml.timing.plain import PlainTimes
from temporal_models.formats.graphml.timing.settings import Settings, read_settings
from temporal_models.rules.stated import UNSTATED, Stated, stated_intervals
from temporal_models.time.cuts import AFTER, BEFORE, EVERYTHING, NO_END, Cut, Cuts
from temporal_models.time.lifetime import ALWAYS, NEVER, from_cuts
from temporal_models.time.points import Timeline

_MOST_REMEMBERED: Final = 1024
_CHANGE: Final = Notation(point_type="long")

# What an element's set of time attributes calls for.
NOTHING, _START_END, _START_LENGTH, _START, _POINT, _ENDS, _LENGTHS, _FULL_RULES = range(1, 9)
PLANS: Final[dict[frozenset[str], int]] = {
    frozenset(): NOTHING,
    frozenset({START, END}): _START_END,
    frozenset({START, LENGTH}): _START_LENGTH,
    frozenset({START}): _START,
    frozenset({POINT}): _POINT,
    frozenset({STARTS, ENDS}): _ENDS,
    frozenset({STARTS, LENGTHS}): _LENGTHS,
}


class TimeParser:
    """Reads the times of one document, which all lie on one timeline."""

    def __init__(self, findings: Findings) -> None:
        self.defaults = Settings()
        self.timeline: Timeline | None = None
        self._findings = findings
        self._mappings = Mappings(findings)
        self._plans: dict[tuple[str, ...], int] = {}
        self._known: dict[Settings, PlainTimes] = {}
        self._settings: Settings | None = None
        self._plain: PlainTimes | None = None

    @property
    def mapping(self) -> Mapped | None:
        """The origin and the unit that `time.offset` and `time.unit` give to numeric time."""
        return self._mappings.mapping

    def finish(self) -> None:
        """Report what is known only at the end of the document."""
        self._mappings.finish()

    def read(self, attributes: dict[str, str], inherited: Settings, where: Located) -> tuple[Stated, Settings]:
        """The time that an element states, and the settings that its children inherit."""
        plan = self._plans.get(tuple(attributes)) or self._plan(attributes)
        if plan == NOTHING:
            return UNSTATED, inherited
        cuts = None if plan == _FULL_RULES else self.plain_cuts(plan, attributes, inherited)
        if cuts is None:
            return self.read_in_full(attributes, inherited, where)
        return self.plain_stated(plan, attributes, cuts), inherited

    def plain_cuts(self, plan: int, attributes: dict[str, str], settings: Settings) -> Cuts | None:
        """The cuts of times that follow one of `PLANS`, if they are plainly faultless, apart and in order."""
        if settings is not self._settings:
            self._settings, self._plain = settings, self._known.get(settings)
        plain = self._plain
        if plain is None:
            return None
        if plan > _POINT:
            return self._listed_cuts(plan, attributes, settings.notation, plain)
        text = attributes[POINT if plan == _POINT else START]
        start = plain.cuts.get(text) or plain.cut(text)
        if start is None:
            return None
        if plan == _START_LENGTH:
            end = plain.after(start, attributes[LENGTH])
            return None if end is None else (start, end)
        if plan == _START_END:
            text = attributes[END]
            end = plain.cuts.get(text) or plain.cut(text)
            return None if end is None or end[0] <= start[0] else (start, end)
        return start, (start[0], AFTER) if plan == _POINT else NO_END

    def plain_stated(self, plan: int, attributes: dict[str, str], cuts: Cuts) -> Stated:
        """What `plain_cuts` found, with the spelling of each bound."""
        texts: Sequence[str | None]
        if plan == _POINT:
            texts = attributes[POINT], attributes[POINT]
        elif plan < _POINT:
            texts = attributes[START], attributes.get(END)
        else:
            texts = [*chain.from_iterable(zip_longest(attributes[STARTS].split(), attributes.get(ENDS, "").split()))]
        return Stated(from_cuts(cuts, self.timeline), cuts, texts)

    def read_in_full(self, attributes: dict[str, str], inherited: Settings, where: Located) -> tuple[Stated, Settings]:
        """`read` without its short cuts."""
        element = TimedElement(attributes, inherited.notation, self.timeline, self._findings, where)
        settings = inherited if names.SETTINGS.isdisjoint(attributes) else self._override(element, inherited)
        extent = Extent(element, settings)
        if len(extent.pieces) > self._findings.options.limits.pieces:
            self._findings.exceed("pieces", "the number of intervals in one lifetime", where)
        stated = _stated(extent, element)
        if extent.every is not None or not names.RECURRENCE.isdisjoint(attributes):
            from temporal_models.formats.graphml.timing.recurring import recurring

            stated = recurring(stated, extent, element)
        self.timeline = element.timeline
        if stated.lifetime.timeline is not None:
            self._use(settings, stated.lifetime.timeline, where)
        return stated, settings

    def read_change(self, text: str, where: Located) -> Stated | None:
        """The time from which GraphML 1.1's `data@time` holds, or `None` after a finding."""
        element = TimedElement({}, _CHANGE, self.timeline, self._findings, where)
        point = element.point("time", text, "it is treated as absent")
        self.timeline = element.timeline
        return point and stated_intervals(((point.position, BEFORE), NO_END), (text, None), "numeric")

    def _plan(self, attributes: dict[str, str]) -> int:
        plan = PLANS.get(names.ALL.intersection(attributes), _FULL_RULES)
        if len(self._plans) < _MOST_REMEMBERED:
            self._plans[tuple(attributes)] = plan
        return plan

    def _override(self, element: TimedElement, inherited: Settings) -> Settings:
        settings = read_settings(element, inherited)
        halves = ((names.OFFSET, settings.offset), (names.UNIT, settings.unit))
        if any(name in element.attributes and value is None for name, value in halves):
            self._mappings.excuse()
        if (settings.offset, settings.unit) != (inherited.offset, inherited.unit):
            self._mappings.declare(settings, element.where)
        return settings

    def _use(self, settings: Settings, timeline: Timeline, where: Located) -> None:
        """The short cut opens for some settings once a time has been read under them in full."""
        if settings in self._known:
            return
        self._mappings.use(settings, timeline, where)
        if settings.left is not False and not settings.right and len(self._known) < _MOST_REMEMBERED:
            self._known[settings] = PlainTimes(settings.notation, timeline, self._findings.options.limits)
            self._settings = None

    def _listed_cuts(self, plan: int, attributes: dict[str, str], notation: Notation, plain: PlainTimes) -> Cuts | None:
        starts, others = attributes[STARTS].split(), attributes[ENDS if plan == _ENDS else LENGTHS].split()
        if not 0 < len(starts) == len(others) <= self._findings.options.limits.pieces:
            return None
        if notation.point_pattern is not None or notation.duration_pattern is not None:
            return None
        cuts: list[Cut] = []
        for index, first in enumerate(starts):
            start, other = plain.cuts.get(first) or plain.cut(first), others[index]
            if start is None or (index and start[0] <= cuts[-1][0]):
                return None
            end = (plain.cuts.get(other) or plain.cut(other)) if plan == _ENDS else plain.after(start, other)
            if end is None or end[0] <= start[0]:
                return None
            cuts += (start, end)
        return tuple(cuts)


def _stated(extent: Extent, element: TimedElement) -> Stated:
    cuts = tuple([cut for piece in extent.pieces for cut in piece[:2]])
    if cuts and cuts != EVERYTHING:
        return stated_intervals(cuts, tuple(extent.texts), element.timeline, element.faulty)
    if element.faulty:
        return Stated(ALWAYS, faulty=True)
    return UNSTATED if cuts or names.EXTENT.isdisjoint(element.attributes) else Stated(NEVER)  # only empty lists
