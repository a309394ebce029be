"""Putting a user's text into a message."""

from collections.abc import Iterable
from itertools import islice
from os.path import commonprefix
from pathlib import Path

_LONGEST_QUOTE = 120
_MOST_CANDIDATES = 500
_MOST_COMPARED = 40_000


def printable(text: str) -> str:
    """Spell out whatever a terminal would act on: control codes, direction overrides and line breaks."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode("ascii") for c in text)


def shorten(text: str) -> str:
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}... ({len(text):,} characters)"


def quote(text: object) -> str:
    """A user's text in quotation marks, cut short if it is long."""
    return f'"{shorten(str(text))}"'


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word nearest to a misspelt one, if any is near."""
    from difflib import get_close_matches  # only faulty input pays for this import

    by_lower_case = {name.lower(): name for name in islice(known, _MOST_CANDIDATES)}
    word = word[:_LONGEST_QUOTE].lower()
    # A comparison can take the square of the length, so a long word meets only those that start or end most like it.
    most = max(_MOST_COMPARED // (len(word) ** 2 + 1), 4)
    candidates = sorted(by_lower_case, key=lambda name: -_shared_ends(word, name))[:most]
    near = get_close_matches(word, candidates, n=1)
    return by_lower_case[near[0]] if near else None


def _shared_ends(a: str, b: str) -> int:
    return len(commonprefix([a, b])) + len(commonprefix([a[::-1], b[::-1]]))  # noqa: RUF071


def suggestion(word: str, known: Iterable[str]) -> str | None:
    """The hint "did you mean ...?", if a known word is near."""
    near = nearest(word, known)
    return None if near is None else f"did you mean {quote(near)}?"


def describe_error(error: BaseException, name: str | None = None) -> str:
    """One line for any exception. The file is named unless it is `name`."""
    from pydantic import ValidationError

    if isinstance(error, OSError) and error.strerror:
        is_other = error.filename is not None and (name is None or Path(str(error.filename)) != Path(name))
        return printable(f"{error.filename}: {error.strerror}" if is_other else error.strerror)
    if isinstance(error, ValidationError):
        return printable("; ".join(each["msg"] for each in error.errors()[:3]))
    if isinstance(error, ValueError | OSError | ImportError):
        return "\n".join(map(printable, str(error).split("\n")))
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    return printable(f"a fault in temporal-models, please report it: {type(error).__name__}: {error}")
