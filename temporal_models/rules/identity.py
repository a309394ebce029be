"""Ids are unique, and references lead somewhere."""

from collections.abc import Container

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.diagnostics.text import quote


def report_duplicate(findings: Findings, kind: str, id: str, where: Located, repair: str) -> None:
    findings.add("duplicate-id", f"the {kind} id {quote(id)} is used twice", where, repair=repair)


def report_unknown(findings: Findings, role: str, id: str, where: Located) -> None:
    """`role` is what the missing thing is to the element, such as "source" or "parent"."""
    findings.add(
        "unknown-node",
        lambda: f"the {role} {quote(id)} of {where.place().element} is not declared",
        where,
        repair="it is created",
    )


class FreshIds:
    """Makes ids such as `e7~2` for elements whose own is taken."""

    def __init__(self, taken: Container[object], reserved: Container[object] = ()) -> None:
        self._reserved = reserved
        self._taken = taken
        self._last: dict[str, int] = {}

    def after(self, id: str) -> str:
        number = self._last.get(id, 1) + 1
        while (fresh := f"{id}~{number}") in self._taken or fresh in self._reserved:
            number += 1
        self._last[id] = number
        return fresh
