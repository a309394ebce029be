"""The time axis: from exact times to the floats that a picture needs."""

from collections.abc import Iterable
from datetime import UTC
from typing import Final

from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from temporal_models.time.cuts import EVERYTHING, NO_END, NO_START, Cut, Cuts
from temporal_models.time.instants import DAY, EPOCH, FIRST, LAST, SECOND, format_instant
from temporal_models.time.lifetime import Lifetime, cuts_of, holds_after, holds_before
from temporal_models.time.numbers import Number, format_number, subtract
from temporal_models.time.points import Timeline

_MARGIN: Final = 0.04
_LARGEST: Final = 10**300
_FINEST: Final = 10**9  # the ratio of a time to the span drawn, beyond which floats would blur neighbours


def visible_cuts(lifetime: Lifetime, window: Lifetime) -> Cuts:
    """The part of a lifetime in a window of one interval. What goes on beyond the window is given no bound."""
    cuts = cuts_of(lifetime & window)
    low, high = cuts_of(window)
    if cuts and low != NO_START and cuts[0] == low and holds_before(lifetime, low):
        cuts = (NO_START, *cuts[1:])
    if cuts and high != NO_END and cuts[-1] == high and holds_after(lifetime, high):
        cuts = (*cuts[:-1], NO_END)
    return cuts


class TimeAxis:
    """`left` and `right` are where an interval without a bound is drawn to."""

    def __init__(self, cuts: Iterable[Cut], window: Lifetime, timeline: Timeline | None) -> None:
        positions = [cut[0] for each in (cuts, cuts_of(window)) for cut in each if cut not in EVERYTHING]
        first, last = min(positions, default=0), max(positions, default=0)
        span = subtract(last, first)
        self._bounds = first, last
        self._timeline = timeline if positions else None
        self._epoch = float(dates.date2num(EPOCH))  # type: ignore[no-untyped-call]
        self._whole = all(position == int(position) for position in positions)
        self._as_dates = timeline == "calendar" and not 0 < span < SECOND
        self._origin: Number = 0
        if not self._as_dates and (timeline == "calendar" or max(first, -first) > _FINEST * (span or 1)):
            self._origin = first
        if span > _LARGEST:
            raise ValueError("the times are too far apart to draw: choose a window")
        start, end = self._float(first), self._float(last)
        self._margin = (end - start) * _MARGIN or 1.0
        self.left = start - (self._margin if cuts_of(window)[0] == NO_START else 0)
        self.right = end + (self._margin if cuts_of(window)[1] == NO_END else 0)

    def x(self, cut: Cut) -> float:
        return self.left if cut == NO_START else self.right if cut == NO_END else self._float(cut[0])

    def apply(self, axes: Axes) -> None:
        low, high = self.left - self._margin / 2, self.right + self._margin / 2
        if self._timeline is None:
            axes.set_xticks([])
            axes.set_xlabel("the graph has no times to show")
        elif self._as_dates:
            low, high = max(low, self._float(FIRST)), min(high, self._float(LAST - SECOND))
            locator = dates.AutoDateLocator(tz=UTC)  # type: ignore[no-untyped-call]
            locator.intervald[dates.DAILY] = [1, 2, 7, 14]  # every fourth day would put the 29th on top of the 1st
            axes.xaxis.set_major_locator(locator)
            labels = dates.ConciseDateFormatter(locator, tz=UTC, show_offset=False)  # type: ignore[no-untyped-call]
            axes.xaxis.set_major_formatter(labels)
            axes.set_xlabel(
                f"time in UTC, {' to '.join(dict.fromkeys(format_instant(int(each)) for each in self._bounds))}"
            )
        else:
            axes.xaxis.set_major_locator(MaxNLocator(integer=self._whole, steps=[1, 2, 5, 10]))
            axes.ticklabel_format(axis="x", useOffset=False, scilimits=(-6, 11))
            axes.set_xlabel(self._numeric_label())
        axes.set_xlim(low, high)

    def _numeric_label(self) -> str:
        if self._timeline == "calendar":
            return f"microseconds since {format_instant(int(self._origin), dates=False)}"
        return f"time since {format_number(self._origin)}" if self._origin else "time"

    def _float(self, position: Number) -> float:
        return self._epoch + int(position) / DAY if self._as_dates else float(subtract(position, self._origin))
