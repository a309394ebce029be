"""The text of a recurrent lifetime, such as `{[0,)} & every(10; {[0,2)})`.

Sets are joined by `&` and `|`, which binds less tightly, and `~` is the complement. There are no parentheses: a part
is named first, as in `$1 = a | b; c & $1`, which also keeps the text as short as the diagram.
"""

import re
from collections import Counter
from datetime import timedelta, timezone
from operator import and_
from typing import Final

from temporal_models.time.cuts import AFTER, BEFORE, EVERYTHING, Cut, Span, spans, unite
from temporal_models.time.durations import Duration, parse_duration, shift, to_length
from temporal_models.time.errors import TimeError, TimelineError
from temporal_models.time.instants import LAST, MICROSECOND, checked, parse_calendar, to_datetime, to_micros
from temporal_models.time.literals import format_literal, is_literal, parse_literal
from temporal_models.time.numbers import format_number
from temporal_models.time.points import Timeline, common_timeline
from temporal_models.time.recurrence.formulas import Branch, Formula
from temporal_models.time.recurrence.repetition import series
from temporal_models.time.recurrence.rules import Periodic, Piece, Rule, Stepped
from temporal_models.time.recurrence.segments import EVERYWHERE, Segments, combine_all, within

_FACTOR: Final = re.compile(
    r"\s*+(?:(?P<name>\$[0-9]{1,9})\s*+=\s*+)?(?P<not>~?)\s*+"
    r"(?:(?P<named>\$[0-9]{1,9})|(?P<literal>\{[^{}]*+\})|every\((?P<every>[^;{}]*+);\s*+"
    r"(?:(?P<pattern>\{[^{}]*+\})|(?P<piece>[\[(][^,\])]*+,[^,\])]*+[\])]))\s*+\))"
    r"\s*+(?P<then>[&|;]|\Z)"
)
_LARGEST_PRINTED_PERIOD: Final = LAST // 2


def format_segments(segments: Segments, timeline: Timeline | None) -> str:
    """The text of a recurrent set, such as `{[0,)} & every(10; {[0,2)})`."""
    windows: dict[Formula, list[Span]] = {}
    for start, end, formula in segments.each():
        if formula is not False:
            windows.setdefault(formula, []).append((start, end))
    printer = _Printer([formula for formula in windows if isinstance(formula, Branch)], timeline)
    terms = []
    for formula, window in windows.items():
        literal = format_literal(unite(window), timeline)
        if isinstance(formula, bool):
            terms.append(literal)
        else:
            terms.append(printer.texts[formula] if window == [EVERYTHING] else f"{literal} & {printer.factor(formula)}")
    return "; ".join([*printer.definitions, " | ".join(terms) or "{}"])


class _Printer:
    """Writes formulas as text."""

    def __init__(self, formulas: list[Branch], timeline: Timeline | None) -> None:
        self.definitions: list[str] = []
        self.texts: dict[Branch, str] = {}
        self._timeline = timeline
        parts = list(dict.fromkeys(part for formula in formulas for part in formula.parts))
        uses = Counter([*formulas, *(below for part in parts for below in (part.inside, part.outside))])
        for part in parts:
            self.texts[part] = self._text(part)
            if uses[part] > 1 and part.depth > 1:
                self._name(part)

    def factor(self, formula: Branch) -> str:
        """The text in a form that `&` can take."""
        return self._name(formula) if "|" in self.texts[formula] else self.texts[formula]

    def _name(self, formula: Branch) -> str:
        name = f"${len(self.definitions) + 1}"
        self.definitions.append(f"{name} = {self.texts[formula]}")
        self.texts[formula] = name
        return name

    def _text(self, part: Branch) -> str:
        terms: list[str] = []
        for holds, mine, other in ((True, part.inside, part.outside), (False, part.outside, part.inside)):
            if mine is True:
                terms.insert(0, self._rule(part.rule, holds))
            elif isinstance(mine, Branch):
                terms.append(
                    self.texts[mine] if other is True else f"{self._rule(part.rule, holds)} & {self.factor(mine)}"
                )
        return " | ".join(terms)

    def _rule(self, rule: Rule, holds: bool) -> str:
        if isinstance(rule, Stepped):
            return f"{'' if holds else '~'}every({rule.every}; {_format_piece(rule.piece)})"
        assert isinstance(rule, Periodic)
        if self._timeline != "calendar":
            return f"every({format_number(rule.period)}; {format_literal(rule.pattern(holds), 'numeric')})"
        # A period of thousands of years does not fit on the calendar, so its pattern is in microseconds since 1970.
        timeline: Timeline = "calendar" if rule.period <= _LARGEST_PRINTED_PERIOD else "numeric"
        return f"every({Duration(0, int(rule.period))}; {format_literal(rule.pattern(holds), timeline)})"


def format_local(cut: Cut, offset: int) -> str:
    """An instant in its own offset."""
    local = to_datetime(int(cut[0]) + offset).replace(tzinfo=timezone(timedelta(microseconds=offset)))
    return local.isoformat().replace("+00:00", "Z")


def _format_piece(piece: Piece) -> str:
    sign = piece.length.sign if piece.length else 0
    start = piece.length if sign < 0 else format_local(piece.start, piece.start_offset)
    end = piece.length if sign > 0 else format_local(piece.end, piece.end_offset)
    return f"{'[('[piece.start[1]]}{start},{end}{')]'[piece.end[1]]}"


def parse_segments(text: str) -> tuple[Segments, Timeline | None]:
    """The inverse of `format_segments`."""
    named: dict[str, Segments] = {}
    terms: list[list[Segments]] = [[]]
    timeline = name = None
    position = 0
    while match := _FACTOR.match(text, position):
        if match["name"] and (name or terms != [[]]):
            break
        name, position = name or match["name"], match.end()
        factor, its_timeline = _parse_factor(match, named)
        timeline = common_timeline(timeline, its_timeline)
        terms[-1].append(EVERYWHERE.without(factor) if match["not"] else factor)
        if match["then"] == "|":
            terms.append([])
        elif match["then"] != "&":
            whole = combine_all(combine_all(term, and_) for term in terms)
            if name is None and not match["then"]:
                return whole, timeline
            if name is None:
                break
            named[name], terms, name = whole, [[]], None
    raise TimeError(f"{text[:80]!r} is not a lifetime such as {{[1,3),[5,5],(7,)}} or {{[0,)}} & every(10; {{[0,2)}})")


def _parse_factor(match: re.Match[str], named: dict[str, Segments]) -> tuple[Segments, Timeline | None]:
    if match["named"]:
        if match["named"] not in named:
            raise TimeError(f"{match['named']} is used in a lifetime before it is defined")
        return named[match["named"]], None
    literal = match["literal"] or match["pattern"]
    if literal and not is_literal(literal):
        raise TimeError(f"{literal[:80]!r} is not a lifetime such as {{[1,3),[5,5],(7,)}}")
    if match["literal"]:
        cuts, timeline = parse_literal(literal)
        return within(cuts), timeline
    every = to_length(match["every"])
    on_calendar = isinstance(every, Duration)
    if (every.sign if isinstance(every, Duration) else every) <= 0:
        raise TimeError(f"a period is positive, and {match['every'][:80]!r} is not")
    if match["piece"]:
        pieces, timeline = [_parse_piece(match["piece"])], "calendar"
    else:
        cuts, timeline = parse_literal(literal)
        if not cuts or cuts[0] in EVERYTHING or cuts[-1] in EVERYTHING:
            raise TimeError("only a bounded lifetime that has some time can recur")
        pieces = [Piece(*span) for span in spans(cuts)]
        is_vast = isinstance(every, Duration) and not every.months and every.micros > _LARGEST_PRINTED_PERIOD
        if is_vast and all(type(cut[0]) is int for cut in cuts):
            timeline = "calendar"
    if on_calendar != (timeline == "calendar"):
        raise TimelineError("a period is a number on numeric time, and a duration such as P1D on calendar time")
    return series(pieces, every), timeline


def _parse_piece(text: str) -> Piece:
    first, last = (bound.strip() for bound in text[1:-1].split(","))
    length = None
    if last.startswith("P"):
        length = parse_duration(last)[0]
        start, start_offset = _parse_local(first)
        end, end_offset = checked(shift(start, length, start_offset)), start_offset
    elif first.startswith("-P"):
        length = parse_duration(first)[0]
        end, end_offset = _parse_local(last)
        start, start_offset = checked(shift(end, length, end_offset)), end_offset
    else:
        (start, start_offset), (end, end_offset) = _parse_local(first), _parse_local(last)
    low, high = (start, BEFORE if text[0] == "[" else AFTER), (end, AFTER if text[-1] == "]" else BEFORE)
    if low >= high:
        raise TimeError(f"{text[:80]!r} has no time that could recur")
    return Piece(low, high, start_offset, end_offset, length)


def _parse_local(text: str) -> tuple[int, int]:
    moment = parse_calendar(text).moment
    return to_micros(moment), (moment.utcoffset() or timedelta()) // MICROSECOND
