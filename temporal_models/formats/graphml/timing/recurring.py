"""Reading `time.recur.*` and `time.exrecur.*`."""

from typing import Final

from temporal_models.formats.graphml.timing.extent import Extent
from temporal_models.formats.graphml.timing.notation import EXRECUR, RECUR, TimedElement
from temporal_models.rules.bounds import UNSTATED, Stated
from temporal_models.time.cuts import EVERYTHING
from temporal_models.time.durations import Duration
from temporal_models.time.errors import NeedsWindowError
from temporal_models.time.lifetime import ALWAYS
from temporal_models.time.numbers import Number
from temporal_models.time.recurrence import Recipe, Repetition, repeated
from temporal_models.time.recurrence.repetition import Direction

_ABSENT: Final = "it is treated as absent"
_NONE: Final = "there is no such recurrence"
_FLAGS: Final = ("", ".left", ".right")
_DETAILS: Final = (".interval", ".count", ".since", ".until")


def recurring(stated: Stated, extent: Extent, element: TimedElement) -> Stated:
    """What an element states once its explicit lifetime is repeated."""
    recur = _Family(RECUR, extent, element).read()
    exrecur = _Family(EXRECUR, extent, element).read()
    if extent.every is not None:
        if _is_unbounded(extent):  # moved through every cycle, such a piece covers all time
            return UNSTATED.as_faulty() if element.faulty else Stated((), EVERYTHING, None, lifetime=ALWAYS)
        recur = Repetition(extent.every, "both")
    if recur is None and exrecur is None:
        return stated.as_faulty() if element.faulty else stated
    try:
        lifetime = repeated(Recipe(tuple(extent.pieces), recur, exrecur), element.timeline)
        if recur is None and lifetime == stated.lifetime:
            if not element.faulty:
                element.ignore(f"{EXRECUR}.interval", "where nothing recurs")
            return stated.as_faulty() if element.faulty else stated
    except NeedsWindowError as error:
        element.findings.fail(
            "limit-exceeded", f"{element.where.place().element}: {error}", element.where, hint="repeat fewer intervals"
        )
    return Stated((), (), lifetime.timeline, (), element.faulty, lifetime)


def _is_unbounded(extent: Extent) -> bool:
    return any(cut in EVERYTHING for piece in extent.pieces for cut in piece[:2])


class _Family:
    """The seven attributes that start with `time.recur`, or with `time.exrecur`."""

    def __init__(self, family: str, extent: Extent, element: TimedElement) -> None:
        self._family = family
        self._extent = extent
        self._element = element
        self._texts = {
            part: element.attributes[family + part] for part in _FLAGS + _DETAILS if family + part in element.attributes
        }

    def read(self) -> Repetition | None:
        element, family = self._element, self._family
        direction = self._direction()
        if direction is None:
            return None
        pieces, period = self._extent.pieces, self._texts.get(".interval")
        if self._extent.every is not None:
            self._refuse("but its times already recur, since they have no year", "use dates or dateTimes")
        elif not pieces or _is_unbounded(self._extent):
            if not (self._extent.is_damaged or element.is_misspelt):
                self._refuse("but nothing bounded to repeat", "give it a point, or an interval with both bounds")
        elif period is None:
            if not element.is_misspelt:
                self._refuse("but no period", f"add {family}.interval")
        elif element.infinity(f"{family}.interval", period, allowed=(-1, 1)):
            self._refuse("but a period is finite", None, ".interval")
        elif (every := element.length(f"{family}.interval", period, _NONE, element.timeline)) is not None:
            if (every.sign if isinstance(every, Duration) else every) > 0:
                since = self._limit(".since", -1, direction == "right")
                until = self._limit(".until", 1, direction == "left")
                return Repetition(every, direction, self._count(), since, until)
            self._refuse("which is not positive", f"write a positive period; {family}.left goes back", ".interval")
        element.faulty = element.faulty or family == RECUR
        return None

    def _direction(self) -> Direction | None:
        element, family = self._element, self._family
        flags = {part: element.typed(family + part) for part in _FLAGS}
        both, left, right = flags.values()
        is_unreadable = any(flag is None and part in self._texts for part, flag in flags.items())
        if both:
            for part in (".left", ".right"):
                if flags[part] is False:
                    element.ignore(family + part, f"beside {family}, which runs to both sides")
            return "both"
        if family == EXRECUR and both is None and ".interval" in self._texts and not (left or right):
            left, right = left is None, right is None
        if left or right:
            return "both" if left and right else "left" if left else "right"
        if is_unreadable or (self._texts and element.is_misspelt):
            element.faulty = element.faulty or family == RECUR
        elif readable := [part for part in _DETAILS if part in self._texts and self._is_readable(part)]:
            needed = f"{family}, {family}.left or {family}.right"
            element.ignore(family + readable[0], f"unless {needed} is true")
        return None

    def _is_readable(self, part: str) -> bool:
        """Checks a value that has no effect, and reports it if it is faulty."""
        element, name, text = self._element, self._family + part, self._texts[part]
        if part == ".count":
            return self._count() is not None
        if element.infinity(name, text, allowed=(-1, 1)):
            return True
        if part == ".interval":
            return element.length(name, text, _ABSENT, None) is not None
        return element.point(name, text, _ABSENT, any_timeline=True) is not None

    def _refuse(self, fault: str, hint: str | None, part: str | None = None) -> None:
        part = next(iter(self._texts)) if part is None else part
        self._element.report("bad-recurrence", self._family + part, self._texts[part], f", {fault}", _NONE, hint)

    def _count(self) -> int | None:
        count: int | None = self._element.typed(f"{self._family}.count")
        return count

    def _limit(self, part: str, side: int, is_useless: bool) -> Number | None:
        name, text = self._family + part, self._texts.get(part)
        if text is None or self._element.infinity(name, text, allowed=(side,)):
            return None
        point = self._element.point(name, text, _ABSENT)
        if point is not None and is_useless:
            self._element.ignore(name, f"on a recurrence to the {'right' if side < 0 else 'left'}")
        return point and point.position
