"""Outcomes as a compiler would print them, or as JSON."""

import os
import sys
from collections import Counter
from collections.abc import Iterable
from typing import Any, Final

from temporal_models.cli.files.inputs import STREAM
from temporal_models.cli.files.jobs import Outcome, Status
from temporal_models.cli.hints import with_flags
from temporal_models.cli.terminal import Terminal, counted
from temporal_models.diagnostics.hints import Hint
from temporal_models.diagnostics.report import Diagnostic, Report
from temporal_models.diagnostics.text import printable

_EXIT: Final[dict[Status, int]] = {"ok": 0, "invalid": 1, "refused": 1, "failed": 2}
_TALLIED: Final = {"invalid": "invalid", "refused": "refused for loss", "failed": "failed"}


def exit_status(statuses: Iterable[Status]) -> int:
    return max((_EXIT[status] for status in statuses), default=0)


def shown_name(name: str, stream: str = "<stdin>") -> str:
    return stream if name == STREAM else printable(name)


def as_data(outcome: Outcome) -> dict[str, Any]:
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

    def __init__(self, *, json: bool = False, quiet: bool = False, on_stdout: bool = False) -> None:
        self._out = Terminal(sys.stdout if on_stdout else sys.stderr)
        self._data: list[dict[str, Any]] | None = [] if json else None
        self._quiet = quiet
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
        if outcome.report is not None:
            self._report(outcome.report, outcome.name, name, outcome)
        if outcome.changes is not None:
            self._report(outcome.changes, outcome.name, name, None)
        if outcome.written is not None and outcome.target is not None:
            self._report(outcome.written, outcome.target, shown_name(outcome.target, "<stdout>"), None)
        if outcome.problem is not None:
            Terminal(sys.stderr).error(name, with_flags(outcome.problem))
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

    def _report(self, report: Report, path: str, name: str, source: Outcome | None) -> None:
        for index, found in enumerate(report.diagnostics):
            if found.severity == "error" or not self._quiet:
                if found.file and os.path.isdir(path):  # noqa: PTH112
                    found = found.model_copy(update={"file": os.path.join(name, found.file)})  # noqa: PTH118
                self._diagnostic(found, name, source.excerpts.get(index) if source else None)
        listed = Counter(found.code for found in report.diagnostics)
        for code, count in report.counts.items():
            if count > listed[code] and not self._quiet:
                self._out.line(f"{name}: and {count - listed[code]:,} more of {code}; --limit listed=N lists more")

    def _diagnostic(self, found: Diagnostic, name: str, excerpt: str | None) -> None:
        paint, label = self._out.paint, f"{found.severity}[{found.code}]"
        place = found.headline(name).removesuffix(f" {label}: {found.message}")
        self._out.line(f"{paint(place, 'strong')} {paint(label, found.severity)}: {found.message}")
        if excerpt is not None:
            self._out.line(f"  {paint(f'{found.line} |', 'quiet')} {excerpt}")
        if found.hint:
            self._out.line(
                f"  {paint('hint:', 'quiet')} {with_flags(Hint(*found.hint_parts) if found.hint_parts else found.hint)}"
            )
