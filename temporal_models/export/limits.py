"""Warning of what a file holds exactly, but a reader refuses unless its limits are raised."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from itertools import chain
from types import NoneType
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.hints import Hint, setting
from temporal_models.diagnostics.limits import Limits
from temporal_models.export.losses import Losses
from temporal_models.model.elements import Element
from temporal_models.model.graph import TemporalGraph
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.lifetime import cuts_of

_USUAL: Final = Limits()
_TOO_LONG: Final = 10**_USUAL.digits


def warn_of_limits(graph: TemporalGraph, findings: Findings) -> None:
    """Note each default limit that the ids, labels, times or values of a graph are past."""
    elements = [element for _, element in graph.elements()]
    if _passed_by_elements(elements) is None:  # all at once is much quicker than one by one
        return
    losses = Losses(findings)
    for element in elements:
        if limit := _passed_by_elements([element]):
            hint = Hint("read it with a higher ", setting("Limits", **{limit: None}))
            losses.add("past-limit", f'the file may be refused for the default limit "{limit}"', element, hint=hint)
    losses.report()


def _passed_by_elements(elements: Sequence[Element]) -> str | None:
    values: list[Any] = []
    lifetimes = []
    for element in elements:
        fields = element.__dict__
        lifetimes.append(own := fields["lifetime"])
        values += fields.get("id"), fields.get("label")
        for history in fields["attributes"].values():
            for lifetime, value in history.items():
                values.append(value)
                if lifetime is not own:
                    lifetimes.append(lifetime)
    finite = [lifetime for lifetime in lifetimes if not lifetime.is_recurrent]
    if max(map(len, map(cuts_of, finite)), default=0) > 2 * _USUAL.pieces:
        return "pieces"
    numeric = (lifetime for lifetime in finite if lifetime.timeline == "numeric")  # no instant is long
    times = [time for lifetime in numeric for time, _ in cuts_of(lifetime)]
    return _passed_by(values) or _passed_by(times)


def _passed_by(values: Collection[Any]) -> str | None:
    for kind in set(map(type, values)) - {float, NoneType}:
        some: list[Any] = [each for each in values if type(each) is kind]
        if kind is int and max(map(abs, some)) >= _TOO_LONG:
            return "digits"
        if issubclass(kind, str) and max(map(len, some)) > _USUAL.value_length:
            return "value_length"
        if kind is Decimal and max(map(abs, map(Decimal.adjusted, some))) > _USUAL.exponent:
            return "exponent"
        if kind is Decimal and max(map(len, map(str, some))) > _USUAL.digits:
            return "digits"
        if kind in (tuple, frozenset, FrozenMap):
            parts = chain(*some, *map(FrozenMap.values, some if kind is FrozenMap else ()))
            if limit := _passed_by(list(parts)):
                return limit
    return None
