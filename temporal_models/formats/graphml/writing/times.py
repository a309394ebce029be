"""Setting the time attributes of a binding."""

from collections.abc import Callable, Sequence
from typing import Any, Final, NamedTuple

from temporal_models.export.losses import Losses
from temporal_models.export.spelling import spell_instant, spell_number
from temporal_models.export.times import expanded, span_of
from temporal_models.formats.graphml.timing.notation import (
    END,
    ENDS,
    LEFT,
    LENGTH,
    LENGTHS,
    POINT_TYPE,
    RIGHT,
    SETTINGS,
)
from temporal_models.formats.graphml.timing.writing import recurrence_attributes
from temporal_models.model.elements import Element
from temporal_models.time.cuts import AFTER, BEFORE, EVERYTHING, NO_END, NO_START, Cuts, Span, spans
from temporal_models.time.instants import FIRST
from temporal_models.time.lifetime import Lifetime, cuts_of
from temporal_models.time.numbers import add
from temporal_models.time.overlay import surely_within
from temporal_models.time.points import Timeline

_FLAG: Final = {True: "true", False: "false"}


class Inherited(NamedTuple):
    """The settings that an element gets from those above it."""

    usual_type: bool = True
    left: bool | None = True
    right: bool | None = False


USUAL: Final = Inherited()
"""This very object means that no element above has stated a setting."""
_UNKNOWN: Final = Inherited(False, None, None)


class TimeWriter:
    """Sets the time attributes of bindings."""

    def __init__(self, timeline: Timeline | None, losses: Losses) -> None:
        self.point_type = "xs:dateTime" if timeline == "calendar" else "xs:decimal"
        self._is_numeric = timeline != "calendar"
        self._spell: Callable[[Any], str] = spell_number if self._is_numeric else spell_instant
        self._losses = losses

    def state(self, binding: Any, cuts: Cuts, inherited: Inherited) -> Inherited:
        """State a finite lifetime, and return what the binding's children inherit."""
        if inherited is USUAL and cuts:  # bounded half-open intervals, as most are, need no settings
            spell = self._spell
            if len(cuts) == 2:
                (start, start_side), (end, end_side) = cuts
                # Comparing an int with an infinite Decimal would take longer than spelling it.
                if start_side == end_side == BEFORE and (isinstance(end, int) or end.is_finite()):
                    first, last = spell(start), spell(end)
                    if "E" not in first and "E" not in last:
                        binding.time_interval_start, binding.time_interval_end = first, last
                        return USUAL
            elif cuts[-1] != NO_END:
                texts = [spell(position) for position, side in cuts if side == BEFORE]
                first, last = " ".join(texts[::2]), " ".join(texts[1::2])
                if len(texts) == len(cuts) and "E" not in first and "E" not in last:
                    binding.time_intervals_start, binding.time_intervals_end = first, last
                    return USUAL
        if cuts == EVERYTHING:
            return inherited
        if not cuts:
            binding.time_points = ""  # a list of no points
            return inherited
        return self._state_pieces(binding, list(spans(cuts)), inherited)

    def state_any(
        self, binding: Any, lifetime: Lifetime, allowed: Lifetime, inherited: Inherited, owner: Element | str
    ) -> Inherited:
        """State any lifetime. A recurrent one is inherited, or a rule, or its pieces."""
        if not lifetime.is_recurrent:
            return self.state(binding, cuts_of(lifetime), inherited)
        if (rule := self.find_rule(lifetime, allowed, inherited)) is not None:
            return self.state_rule(binding, rule, inherited)
        if (pieces := expanded(lifetime)) is not None:
            return self.state(binding, cuts_of(pieces), inherited)
        return self.state_span(binding, lifetime, allowed, inherited, owner)

    def find_rule(self, lifetime: Lifetime, allowed: Lifetime, inherited: Inherited) -> dict[str, str] | None:
        """The time attributes of a recurrence. There are none for one that is inherited."""
        if lifetime is allowed or (allowed.is_recurrent and surely_within(allowed, lifetime)):
            return {}
        attributes = recurrence_attributes(lifetime, allowed)
        return attributes if attributes is None or inherited is USUAL else self._self_contained(attributes)

    def state_rule(self, binding: Any, rule: dict[str, str], inherited: Inherited) -> Inherited:
        for name, text in rule.items():
            setattr(binding, name.replace(".", "_"), text)
        return inherited if SETTINGS.isdisjoint(rule) else _UNKNOWN

    def state_span(
        self, binding: Any, lifetime: Lifetime, allowed: Lifetime, inherited: Inherited, owner: Element | str
    ) -> Inherited:
        """State only the span of a recurrence that can be neither stated nor listed, and count that loss."""
        problem = "GraphML-Time has no one rule for a lifetime that is too long to list"
        self._losses.add("loss-recurrence", problem, owner, repair="its span is written")
        if allowed.is_recurrent:
            return inherited
        return self.state(binding, cuts_of(span_of(lifetime) & allowed), inherited)

    def _self_contained(self, attributes: dict[str, str]) -> dict[str, str] | None:
        """The same rule with every setting stated. Omitted flags depend on the sign of each length."""
        lengths = f"{attributes.get(LENGTH, '')} {attributes.get(LENGTHS, '')}".split()
        signs = {length.startswith("-") for length in lengths}
        if signs and (END in attributes or ENDS in attributes):
            signs.add(False)
        if len(signs) > 1:
            return None
        runs_back = True in signs
        flags = {LEFT: _FLAG[not runs_back], RIGHT: _FLAG[runs_back]}
        return {POINT_TYPE: self.point_type, **flags, **attributes}

    def _state_pieces(self, binding: Any, pieces: list[Span], inherited: Inherited) -> Inherited:
        """An element has one pair of flags. Where its bounds differ they are all open, and points close some."""
        points = [start[0] for start, end in pieces if start[0] == end[0]]
        intervals = [(start, end) for start, end in pieces if start[0] != end[0]]
        starts = [start for start, _ in intervals if start != NO_START]
        ends = [end for _, end in intervals if end != NO_END]
        left = all(side == BEFORE for _, side in starts) if starts else inherited.left
        right = all(side == AFTER for _, side in ends) if ends else inherited.right
        points += [position for position, side in starts if side == BEFORE and not left]
        points += [position for position, side in ends if side == AFTER and not right]
        bounded = [(start[0], end[0]) for start, end in intervals if start != NO_START and end != NO_END]
        until = intervals[0][1][0] if intervals and intervals[0][0] == NO_START else None
        since = intervals[-1][0][0] if intervals and intervals[-1][1] == NO_END else None
        if until is not None and until == since:  # a start equal to the end is a point, so one side is split in two
            if self._is_numeric or until >= FIRST + 2:
                bounded, until = [(add(until, -2), until)], add(until, -1)
            else:
                bounded, since = [(since, add(since, 2))], add(since, 1)
        if len(bounded) == 1 and since is None and until is None:
            since, until = bounded.pop()
        texts = {
            "time_interval_start": self._list([] if since is None else [since]),
            "time_interval_end": self._list([] if until is None else [until]),
            "time_intervals_start": self._list([start for start, _ in bounded]),
            "time_intervals_end": self._list([end for _, end in bounded]),
            "time_point" if len(points) == 1 else "time_points": self._list(sorted(points)),
        }
        usual_type = True
        for field, text in texts.items():
            if text:
                setattr(binding, field, text)
                usual_type = usual_type and "E" not in text
        if not (usual_type and inherited.usual_type):
            binding.time_point_type = self.point_type if usual_type else "xs:double"
        if left is not None and left != inherited.left:
            binding.time_left_inclusive = _FLAG[left]
        if right is not None and right != inherited.right:
            binding.time_right_inclusive = _FLAG[right]
        return inherited if (usual_type, left, right) == inherited else Inherited(usual_type, left, right)

    def _list(self, positions: Sequence[object]) -> str:
        return " ".join(map(self._spell, positions))
