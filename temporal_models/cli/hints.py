"""The library's advice names Python arguments. On the command line, it should name the flags."""

import re
import shlex
from typing import Final

from temporal_models.cli.format_flags import TABLE_OPTIONS, flag_for
from temporal_models.diagnostics.hints import Hint, HintPart, OptionValue, Wording
from temporal_models.diagnostics.text import describe_error, printable
from temporal_models.time.errors import NeedsWindowError, TimelineError

_NAME: Final = "|".join(TABLE_OPTIONS)
_NAMED: Final = re.compile(rf"\b(?:the )?options? (?=(?:{_NAME})\b)")
_SETTING: Final = re.compile(rf'(?:(?:the )?options? )?\b({_NAME})=(?:"([^"]*)"|\[([^\]]*)\]|(True|False))')
_MENTION: Final = re.compile(rf"\b(?:the )?options? ({_NAME})\b(?: and ({_NAME})\b)?")
_PHRASES: Final = {
    'GradoopOptions(time="numeric")': "--gradoop-time numeric",
    'dates with format="csv"': "dates with --from csv",
    'folder with format="csv"': "folder with --to csv",
    "node table with the option nodes, or write": "node table with --nodes-out, or write",
    "leave end_inclusive unset": "leave out --end-exclusive",
}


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
    """The advice with its options spelt as flags, ready to paste into a shell."""
    if isinstance(advice, Hint):
        return printable("".join(map(_spell, advice.parts)))
    for python, flags in _PHRASES.items():
        advice = advice.replace(python, flags)
    if not _NAMED.search(advice):  # encoding="..." may as well be XML
        return advice
    advice = _SETTING.sub(_setting, advice)
    return _MENTION.sub(lambda found: " and ".join(flag_for(name) for name in found.groups() if name), advice)


def _setting(found: re.Match[str]) -> str:
    name, text, items, truth = found.groups()
    if truth:
        return flag_for(name, truth == "True")
    value = ",".join(re.findall('"([^"]*)"', items)) if text is None else text
    return f"{flag_for(name)} {shlex.quote(value)}"
