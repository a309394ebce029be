"""One row of the table of codes."""

from typing import Literal, NamedTuple

Kind = Literal["fatal", "violation", "dialect", "note", "loss", "schema"]


class Code(NamedTuple):
    """A diagnostic code. Once released, it keeps its meaning."""

    name: str
    """What `Diagnostic.code` holds, such as "bad-time"."""
    kind: Kind
    """It decides in which modes the finding is an error."""
    meaning: str
    """When the finding is raised."""
    hint: str
    """Advice for a finding that brings none of its own."""
    repair: str = ""
    """What is done where the finding is not an error."""
    writers: str = ""
    """For a dialect, who is known to write it."""
