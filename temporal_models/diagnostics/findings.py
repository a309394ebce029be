"""Collecting findings while a document is read or written."""

from collections import Counter
from collections.abc import Callable, Hashable
from pathlib import PurePath
from time import monotonic
from typing import Final, NamedTuple, NoReturn, Protocol

from temporal_models.diagnostics.codes import CODES
from temporal_models.diagnostics.hints import Hint, setting
from temporal_models.diagnostics.limits import Limits
from temporal_models.diagnostics.options import ReadOptions
from temporal_models.diagnostics.report import Diagnostic, LossError, Report, Severity
from temporal_models.diagnostics.text import printable, quote


class Place(NamedTuple):
    """Where a finding is."""

    line: int | None = None
    element: str | None = None
    column: str | None = None
    file: str | None = None
    path: tuple[str | int, ...] = ()
    """The location within a model that was built in code."""
    position: int | None = None
    """The character within the line, counted from 1."""

    def place(self) -> "Place":
        return self


class Located(Protocol):
    """Anything that can say where it is. It is asked only if something is wrong with it."""

    def place(self) -> Place: ...


NOWHERE = Place()
Text = str | Callable[[], str]
"""A text, or a function that makes it. A function is not called for a finding that is only counted."""


class Cost:
    """What one repair does to other elements and values. It is counted as they are read, and ends the message."""

    def __init__(self, *, is_shown: bool = True) -> None:
        self.is_shown = is_shown
        """False if the finding is an error or is not listed, so that there is no need to count."""
        self._counts: dict[str, Counter[str]] = {}

    def add(self, effect: str, kind: str, count: int = 1) -> None:
        """Count things of one kind, such as `"edge"`, under what the repair does to them, such as `"empties {}"`."""
        if self.is_shown and count:
            self._counts.setdefault(effect, Counter())[kind] += count

    def __str__(self) -> str:
        """Such as `; that also skips 2 nodes and 1 edge`, or nothing if the repair costs nothing more."""
        effects = [
            effect.format(_joined([f"{count:,} {kind}{'s' * (count > 1)}" for kind, count in counts.items()]))
            for effect, counts in self._counts.items()
        ]
        return f"; that also {', and '.join(effects)}" if effects else ""


UNSHOWN: Final = Cost(is_shown=False)


def _joined(words: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


class FatalFindingError(Exception):
    """Reading cannot go on. The reason is already among the findings."""


class OutOfTimeError(Exception):
    """The limit `seconds` has passed. It is no `FatalFindingError`, so that no trial reading can swallow it."""


_PROGRESS_INTERVAL: Final = 0.1
_FREELY_EXPANDED: Final = 1 << 26
SMALL_DOCUMENT: Final = 100 * 1024
"""Up to this many stored bytes, documents share one allowance of work. Each further byte adds to it."""
_STEPS_PER_BYTE: Final = 64
_PIECES_IN_A_STEP: Final = 40
_STEPS_IN_A_FINDING: Final = 4


def allowed_steps(size: int, limits: Limits) -> int:
    """The steps of work that a document of this many bytes may take."""
    return limits.inherited_pieces // _PIECES_IN_A_STEP + _STEPS_PER_BYTE * max(size - SMALL_DOCUMENT, 0)


class _Usage:
    """The time, bytes and work that one reading has used, over all its files and passes."""

    def __init__(self, options: ReadOptions) -> None:
        self.deadline: float | None = None
        self.is_watched = options.limits.seconds is not None or options.progress is not None
        self.files: dict[Hashable, tuple[int, int, int]] = {}
        """The bytes of each file that are read, that it has, and that they decoded to."""
        self.read = self.stored = self.decoded = self.decompressed = self.steps = self.allowed_steps = self.shown = 0
        self.unpacked: list[PurePath] = []
        self._progress = options.progress
        self._next_progress = 0.0

    def tick(self, *, has_moved: bool = False) -> None:
        now = monotonic()
        if self.deadline is not None and now > self.deadline:
            raise OutOfTimeError
        if self._progress is not None and (has_moved or now >= self._next_progress):
            self._next_progress = now + _PROGRESS_INTERVAL
            self._progress(self.shown, self.stored or None)


class Findings:
    """Gives each finding the severity that the mode asks for. Rules always repair; only the severity differs."""

    def __init__(self, options: ReadOptions | None = None, *, allow_loss: bool = False) -> None:
        self.options = options or ReadOptions()
        self.format: str | None = None
        self.first_line_offset = 0
        """Characters that the reader has put before the text, and that positions must not count."""
        self.error_count = 0
        self.listed: list[tuple[Diagnostic, Place]] = []
        self.last_cost = UNSHOWN
        """The cost of the latest violation's repair. Whoever meets the consequences of that repair adds to it."""
        self._costs: dict[int, Cost] = {}
        self._allow_loss = allow_loss
        self._warning_count = 0
        self._inherited_pieces = 0
        self._counts: dict[str, int] = {}
        self._usage = _Usage(self.options)

    def fresh(self) -> "Findings":
        """Empty findings for a further pass of the same reading, with its options, deadline and progress."""
        findings = Findings(self.options, allow_loss=self._allow_loss)
        findings._usage = self._usage
        return findings

    @property
    def stored_bytes(self) -> int:
        """The size of the files that have been opened so far, as they are stored."""
        return self._usage.stored

    @property
    def unpacked(self) -> list[PurePath]:
        """The folders into which archives were unpacked, whose bytes are counted already."""
        return self._usage.unpacked

    def start_timer(self) -> None:
        """Begin to count the limit `seconds`, unless it is running. The caller catches `OutOfTimeError`."""
        seconds = self.options.limits.seconds
        if seconds is not None and self._usage.deadline is None:
            self._usage.deadline = monotonic() + seconds

    @property
    def count(self) -> int:
        """How many findings there are, listed or not."""
        return self.error_count + self._warning_count

    def tick(self) -> None:
        """Stop reading if the time is up, and call `progress` now and then. Every loop over content calls it."""
        if self._usage.is_watched:
            self._usage.tick()

    def count_bytes(
        self, file: Hashable, read: int, stored: int, decoded: int, where: Located = NOWHERE, *, quietly: bool = False
    ) -> None:
        """Note that `read` of a file's `stored` bytes have given `decoded` bytes, and tell `progress` unless `quietly`.

        The limits `size` and `expansion` hold for all the files together. A file that is read again counts once.
        Content that is decoded further, as Parquet is, counts with no stored bytes.
        """
        usage, limits = self._usage, self.options.limits
        before = usage.files.get(file, (0, 0, 0))
        usage.files[file] = read, stored, decoded
        usage.read += read - before[0]
        usage.stored += stored - before[1]
        usage.decoded += decoded - before[2]
        if stored:
            usage.decompressed += decoded - before[2]
        if usage.decoded > limits.size:
            self.exceed("size", "the size" if usage.decoded == usage.read else "the decompressed size", where)
        if usage.read and usage.decoded > max(_FREELY_EXPANDED, usage.read * limits.expansion):
            self.exceed("expansion", "the ratio of decompressed to compressed size", where)
        if not quietly:
            usage.shown = usage.read
        usage.tick(has_moved=not quietly)

    def count_steps(self, steps: int) -> None:
        """Count work that a few bytes can ask for many times, such as on recurrences. A step is a few microseconds.

        What is out of proportion to the size of the files counts against `inherited_pieces`.
        """
        usage = self._usage
        usage.steps += steps
        if usage.steps > usage.allowed_steps and usage.stored:
            usage.allowed_steps = allowed_steps(max(usage.stored, usage.decompressed), self.options.limits)
            if usage.steps > usage.allowed_steps:
                self.exceed("inherited_pieces", "the work on what the document repeats or inherits")
        if usage.is_watched:
            usage.tick()

    def check_pieces(self, pieces: int, where: Located = NOWHERE) -> None:
        """Stop reading if one lifetime has more intervals than the limit."""
        if pieces > self.options.limits.pieces:
            self.exceed("pieces", "the number of intervals in one lifetime", where)

    def add(
        self,
        code: str,
        message: Text,
        where: Located = NOWHERE,
        *,
        hint: str | Callable[[], str | None] | None = None,
        repair: Text | None = None,
        as_note: bool = False,
        of_schema: bool = False,
    ) -> None:
        """Record a finding. `repair` says what was done about it, and is shown where the finding is only a warning.

        A finding `of_schema` is an error in every mode, and its code may be a validator's own.
        """
        self._usage.steps += _STEPS_IN_A_FINDING
        severity = "error" if of_schema else self._severity(code, as_note)
        is_violation = not (of_schema or as_note) and CODES[code].kind == "violation"
        if is_violation:
            self.last_cost = UNSHOWN
        if severity is None:
            return
        if severity == "error":
            self.error_count += 1
        else:
            self._warning_count += 1
        count = self._counts[code] = self._counts.get(code, 0) + 1
        if count > self.options.limits.listed:
            return
        text = message() if callable(message) else message
        if repair is not None and severity == "warning":
            text = f"{text}; {repair() if callable(repair) else repair}"
        place = where.place()
        advice = (hint() if callable(hint) else hint) or CODES[code].hint
        diagnostic = Diagnostic(
            code=code,
            severity=severity,
            message=printable(text),
            line=place.line,
            column=place.column and printable(place.column),
            file=place.file and printable(place.file),
            element=place.element and printable(place.element),
            hint=printable(str(advice)),
            hint_parts=advice.parts if isinstance(advice, Hint) else (),
            position=place.position and max(place.position - (self.first_line_offset if place.line == 1 else 0), 1),
        )
        if is_violation and severity == "warning":
            self.last_cost = self._costs[len(self.listed)] = Cost()
        self.listed.append((diagnostic, place))

    def errors_of(self, code: str) -> int:
        """How many errors of this code there are so far."""
        return self._counts[code] if code in self._counts and self.is_error(code) else 0

    def fail(self, code: str, message: str, where: Located = NOWHERE, *, hint: str | None = None) -> NoReturn:
        """Record a fatal finding and stop reading."""
        self.add(code, message, where, hint=hint)
        raise FatalFindingError(message)

    def exceed(self, limit: str, what: str, where: Located = NOWHERE) -> NoReturn:
        """Stop reading, because `what` is past the limit of that name."""
        value = getattr(self.options.limits, limit)
        hint = Hint("if you trust the file, raise it with ", setting("Limits", **{limit: None}))
        self.fail("limit-exceeded", f"{what} is past the limit {quote(limit)} of {value:,}", where, hint=hint)

    def count_inherited(self, pieces: int, where: Located = NOWHERE) -> None:
        """Count intervals that are copied rather than read, since a small document can ask for a great many."""
        self._inherited_pieces += pieces
        if self._inherited_pieces > self.options.limits.inherited_pieces:
            self.exceed("inherited_pieces", "the number of inherited intervals", where)

    def report(self) -> Report:
        """The findings so far, each repair with what it has cost."""
        found = [diagnostic for diagnostic, _ in self.listed]
        for index, cost in self._costs.items():
            if said := str(cost):
                found[index] = found[index].model_copy(update={"message": found[index].message + said})
        found.sort(key=lambda d: (d.file or "", d.line or 0))
        return Report.model_construct(  # building its validator would slow the start of every command
            format=self.format,
            diagnostics=tuple(found),
            counts=dict(self._counts),
            error_count=self.error_count,
            warning_count=self._warning_count,
        )

    def clear(self) -> None:
        """Forget every finding, before a second reading."""
        self.error_count = self._warning_count = self._inherited_pieces = 0
        self.listed.clear()
        self._costs.clear()
        self._counts.clear()

    def refuse_loss(self) -> None:
        """Raise if a writer has found errors. Writers call it before they write the first byte."""
        if self.error_count:
            raise LossError(self.report())

    def is_error(self, code: str) -> bool:
        """Whether a finding of this code is an error in this reading."""
        return self._severity(code, False) == "error"

    def _severity(self, code: str, as_note: bool) -> Severity | None:
        override = self.options.severity.get(code)
        if override is not None:
            return None if override == "ignore" else override
        match "note" if as_note else CODES[code].kind:
            case "fatal":
                refused = True
            case "violation":
                refused = self.options.mode != "lenient"
            case "dialect":
                refused = self.options.mode == "pedantic"
            case "loss":
                refused = not self._allow_loss
            case _:
                refused = False
        return "error" if refused else "warning"
