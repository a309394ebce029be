"""Spelling a hint's options as flags."""

import shlex
from typing import Final

from temporal_models.cli.format_flags import flag_for
from temporal_models.diagnostics.hints import Hint, HintPart, OptionValue, Wording
from temporal_models.diagnostics.text import describe_error, printable
from temporal_models.time.errors import NeedsWindowError, TimelineError

_RENAMED: Final = {
    ("", "format"): "--from",
    ("dump", "format"): "--to",
    ("GradoopOptions", "time"): "--gradoop-time",
    ("NetworkDynamicOptions", "vertices"): "--nodes",
}
"""The options whose flag is not named after them."""


def _spell(part: HintPart) -> str:
    if isinstance(part, str):
        return part
    if isinstance(part, Wording):
        return part.command
    return " ".join(_flag(part.owner, name, value) for name, value in part.values)


def _flag(owner: str, name: str, value: OptionValue) -> str:
    if isinstance(value, bool):
        return flag_for(name, value)
    if owner == "Limits":
        return f"--limit {name}={'N' if value is None else value}"
    flag = _RENAMED.get((owner, name)) or flag_for(name)
    if value is None:
        return flag
    text = ",".join(value) if isinstance(value, tuple) else "tab" if value == "\t" else str(value)
    return f"{flag}{'=' if text.startswith('-') else ' '}{shlex.quote(text)}"


def error_text(error: Exception, name: str | None = None) -> str:
    """One line for any exception, with the flags that would help. Its file is named unless it is `name`."""
    if error.args and isinstance(error.args[0], Hint) and str(error) == error.args[0]:
        return with_flags(error.args[0])
    text = describe_error(error, name)
    if isinstance(error, TimelineError):
        return f"{text}; the info command shows which the graph has"
    if isinstance(error, NeedsWindowError):
        return f"{text}; convert, snapshot and plot take --window"
    return text


def with_flags(advice: str) -> str:
    """The advice with the options that it carries spelt as flags, ready to paste into a shell."""
    return printable("".join(map(_spell, advice.parts))) if isinstance(advice, Hint) else advice
