"""Outcomes as a compiler would print them, or as JSON."""

import os
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Final

from temporal_models.cli.hints import with_flags
from temporal_models.cli.jobs import Outcome, Status
from temporal_models.cli.paths import STREAM
from temporal_models.cli.terminal import Terminal, counted
from temporal_models.diagnostics.codes import CODES
from temporal_models.diagnostics.hints import Hint, argument
from temporal_models.diagnostics.report import Diagnostic, Report, Severity
from temporal_models.diagnostics.text import printable

if TYPE_CHECKING:
    from temporal_models.cli.excerpts import Excerpt

_SHOWN: Final = 5
"""Findings of one code that are printed, unless the limit `listed` is given."""
_EXIT: Final[dict[Status, int]] = {"ok": 0, "invalid": 1, "refused": 1, "failed": 2}
_TALLIED: Final = {"invalid": "invalid", "refused": "refused for loss", "failed": "failed"}


def exit_status(statuses: Iterable[Status]) -> int:
    """The highest exit status among those of several files."""
    return max((_EXIT[status] for status in statuses), default=0)


def shown_name(name: str, stream: str = "<stdin>") -> str:
    """A file's name, safe to print."""
    return stream if name == STREAM else printable(name)


def as_data(outcome: Outcome) -> dict[str, Any]:
    """One file's part of the JSON output."""
    data: dict[str, Any] = {"file": outcome.name, **(outcome.report or Report()).model_dump(mode="json")}
    data |= {"ok": outcome.status == "ok", "status": outcome.status, "problem": outcome.problem}
    if outcome.changes is not None:
        data["changes"] = outcome.changes.model_dump(mode="json")
    if outcome.target is not None:
        data["output"] = {
            "file": outcome.target,
            **(outcome.written.model_dump(mode="json") if outcome.written else {}),
        }
    return data


class Reporter:
    """Prints each outcome as it comes, and the summary at the end."""

    def __init__(
        self, arguments: Namespace, *, json: bool = False, quiet: bool = False, on_stdout: bool = False
    ) -> None:
        self._arguments = arguments
        self._shown = dict(arguments.limit).get("listed", _SHOWN)
        self._out = Terminal(sys.stdout if on_stdout else sys.stderr)
        self._data: list[dict[str, Any]] | None = [] if json else None
        self._quiet = quiet or arguments.quiet
        self._tally: Counter[Status] = Counter()
        self._skipped = 0

    @property
    def status(self) -> int:
        """The exit status so far."""
        return exit_status(self._tally)

    def add(self, outcome: Outcome, *, verdict: bool = True) -> None:
        """Without `verdict`, nothing is said of a file that is in order."""
        self._tally[outcome.status] += 1
        if self._data is not None:
            self._data.append(as_data(outcome))
            return
        name = shown_name(outcome.name)
        severities: tuple[Severity, ...] = ("error",) if self._quiet else ("warning", "error")
        for severity in severities:  # errors come last, where they stay on the screen
            if outcome.report is not None:
                self._report(outcome.report, severity, outcome.name, name, self._shown, outcome)
            if outcome.changes is not None:
                self._report(outcome.changes, severity, outcome.name, name, self._shown)
            if outcome.written is not None and outcome.target is not None:  # each of these is a kind of loss
                target = shown_name(outcome.target, "<stdout>")
                self._report(outcome.written, severity, outcome.target, target, sys.maxsize)
        if outcome.problem is not None:
            Terminal(sys.stderr).error(name, outcome.problem)
        elif outcome.status != "ok" or (verdict and not self._quiet and outcome.target != STREAM):
            self._out.line(f"{name}: {self._verdict(outcome)}")

    def skip(self, outcome: Outcome) -> None:
        self._skipped += 1
        if self._data is None and not self._quiet:
            self._out.line(f"{shown_name(outcome.name)}: skipped as no graph; name it on its own to see why")

    def finish(self, done: str | None = None, skipped: int = 0) -> int:
        """`done` is the summary's word for a file that is in order. Without it there is no summary."""
        status, skipped = self.status, skipped + self._skipped
        if self._data is not None:
            self._out.json({"ok": not status, "files": self._data, "skipped": skipped})
        elif done and (self._tally.total() > 1 or skipped) and (status or not self._quiet):
            parts = [f"{self._tally['ok']:,} {done}"]
            parts += [f"{count:,} {_TALLIED[kind]}" for kind, count in sorted(self._tally.items()) if kind != "ok"]
            others = f"; {counted(skipped, 'file')} of other types skipped" if skipped else ""
            self._out.line(
                self._out.paint(f"{counted(self._tally.total(), 'file')}: {', '.join(parts)}{others}", "strong")
            )
        return status

    def _verdict(self, outcome: Outcome) -> str:
        reports = [report for report in (outcome.report, outcome.changes, outcome.written) if report is not None]
        errors, warnings = sum(each.error_count for each in reports), sum(each.warning_count for each in reports)
        numbers = [counted(count, noun) for count, noun in ((errors, "error"), (warnings, "warning")) if count]
        detail = f" ({', '.join(numbers)})" if numbers else ""
        if outcome.status == "invalid":
            return self._out.paint("invalid", "error") + detail
        if outcome.status == "refused":
            return f"{self._out.paint('not written', 'error')}{detail}; --allow-loss writes what the format can hold"
        if outcome.target is not None:
            return f"{self._out.paint('wrote', 'good')} {shown_name(outcome.target)}{detail}"
        return f"{self._out.paint('valid', 'good')} {reports[0].format}{detail}"

    def _report(
        self, report: Report, severity: Severity, path: str, name: str, most: int, source: Outcome | None = None
    ) -> None:
        """Print the first findings of each code that have this severity, and count the rest."""
        shown: Counter[str] = Counter()
        hints: dict[str, str] = {}
        for index, found in enumerate(report.diagnostics):
            if found.severity != severity or shown[found.code] >= most:
                continue
            shown[found.code] += 1
            if found.file and os.path.isdir(path):  # noqa: PTH112
                found = found.model_copy(update={"file": os.path.join(name, found.file)})  # noqa: PTH118
            self._diagnostic(found, name, source.excerpts.get(index) if source else None)
            hint = self._hint(found, is_read=source is not None)
            if hint and hint != hints.get(found.code):
                hints[found.code] = hint
                self._out.line(f"  {self._out.paint('hint:', 'quiet')} {hint}")
        others = Counter(found.code for found in report.diagnostics if found.severity != severity)
        for code, count in shown.items():
            if more := report.counts[code] - others[code] - count:
                self._out.line(f"{name}: and {more:,} more of {code}; --limit listed=N lists more")

    def _diagnostic(self, found: Diagnostic, name: str, excerpt: "Excerpt | None") -> None:
        paint, label = self._out.paint, f"{found.severity}[{found.code}]"
        place = found.headline(name).removesuffix(f" {label}: {found.message}")
        if excerpt is not None and excerpt.column and found.column is None:
            place += f"{excerpt.column}:"
        self._out.line(f"{paint(place, 'strong')} {paint(label, found.severity)}: {found.message}")
        if excerpt is not None:
            self._out.line(f"  {paint(f'{found.line} |', 'quiet')} {excerpt.text}")

    def _hint(self, found: Diagnostic, *, is_read: bool) -> str:
        """The finding's own hint, and the mode that would accept the file if the hint offers no option."""
        hint, arguments = Hint(*found.hint_parts or [found.hint or ""]), self._arguments
        is_by_mode = (
            is_read
            and found.severity == "error"
            and arguments.mode != "lenient"
            and found.code not in dict(arguments.severity)
            and arguments.schema is None  # its findings are errors in every mode
        )
        if is_by_mode and not found.hint_options and found.code in CODES:
            if CODES[found.code].kind == "violation":
                hint = Hint(hint, "; ", argument(mode="lenient"), " repairs it and says how")
            elif CODES[found.code].kind == "dialect":
                hint = Hint(hint, "; ", argument(mode="strict"), " accepts it")
        return with_flags(hint)
