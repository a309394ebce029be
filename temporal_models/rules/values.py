"""From the values that an element states to its histories: options, last wins, and defaults."""

from collections.abc import Iterable, Sequence
from typing import Any, Final

from temporal_models.diagnostics.findings import NOWHERE, Findings, Located
from temporal_models.diagnostics.text import quote, shorten
from temporal_models.model.declarations import Attribute
from temporal_models.time.history import History, from_entries
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of
from temporal_models.time.overlay import Entry, overlay
from temporal_models.time.values import NULL, identity

_FREE_DEFAULTS: Final = 256
_PIECES_IN_A_HISTORY: Final = 8  # about its cost in memory


class Options:
    """The options of one attribute."""

    def __init__(self, name: str, options: Iterable[Any]) -> None:
        self._name = name
        self._options = tuple(options)
        self._allowed = {identity(option) for option in (*self._options, NULL)}

    def check(self, value: Any, findings: Findings, where: Located) -> None:
        for item in value if type(value) in (tuple, frozenset) else (value,):
            if identity(item) not in self._allowed:
                message = f"{quote(item)} is not an option of attribute {quote(self._name)}"
                findings.add("not-an-option", message, where, hint=self._hint, repair="it is kept")
                return

    def _hint(self) -> str:
        return f"the options are {shorten(', '.join(map(str, self._options)))}"


def count_defaults(count: int, findings: Findings, where: Located = NOWHERE) -> None:
    """Count one element's defaults against the limit, since a small document could ask for many on every node."""
    if count > _FREE_DEFAULTS:
        findings.count_inherited(_PIECES_IN_A_HISTORY * count, where)


def settle_history(entries: Sequence[Entry], declaration: Attribute, owner: Lifetime) -> History[Any]:
    """Lay entries over the default, in order, and cut the result to the owner's and the attribute's lifetime.

    Cutting comes last, so that many values on a node with many spells do not each copy those spells.
    """
    if declaration.default is not None:
        entries = [(declaration.default_lifetime, declaration.default), *entries]
    allowed = owner if declaration.lifetime is ALWAYS else owner & declaration.lifetime
    history = from_entries(overlay(entries))
    return history if allowed is ALWAYS or _plainly_within(history, allowed) else history.within(allowed)


def _plainly_within(history: History[Any], allowed: Lifetime) -> bool:
    if allowed.is_recurrent or len(cuts_of(allowed)) != 2:
        return False
    start, end = cuts_of(allowed)
    for lifetime, _ in history.items():
        if lifetime.is_recurrent or cuts_of(lifetime)[0] < start or cuts_of(lifetime)[-1] > end:
            return False
    return True
