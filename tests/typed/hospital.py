"""The schema that these tests share."""

from typing import Annotated, Literal

import pytest
from pydantic import Field, PositiveInt, ValidationError

import temporal_models as tm


class Patient(tm.Node):
    role: Literal["patient"] = "patient"
    age: Annotated[int, Field(ge=0)]
    badge: Annotated[tm.History[str], tm.Throughout(), tm.UniqueAtOnce()]


class Ward(tm.Node, closed=True):
    role: Literal["ward"] = "ward"
    beds: tm.History[PositiveInt] | None = None


class Stay(tm.Edge):
    source: Annotated[str, tm.Ref(Patient, max_at_once=1)]
    target: Annotated[str, tm.Ref(Ward)]


class Hospital(tm.TemporalGraph[Patient | Ward, Stay]): ...


def hospital():
    return Hospital(
        nodes=[
            Patient(id="a", lifetime=(1, 9), age=4, badge="X", attributes={"note": "shy"}),
            Patient(id="b", lifetime=(5, 12), age=70, badge={(5, 9): "Y", (9, 12): "X"}),
            Ward(id="w", beds={(0, 6): 2, (6, 20): 3}),
            Ward(id="v"),
        ],
        edges=[
            Stay(id="1", source="a", target="w", lifetime=(1, 4)),
            Stay(id="2", source="a", target="v", lifetime=(4, 9)),
            Stay(id="3", source="b", target="w"),
        ],
    )


def faults(make):
    with pytest.raises(ValidationError) as caught:
        make()
    return [(each["type"], *each["loc"]) for each in caught.value.errors()]
