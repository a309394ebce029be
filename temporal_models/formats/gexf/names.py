"""Names that GEXF's reader and writer share."""

from importlib import import_module
from typing import Any, Final, NamedTuple


class VersionRules(NamedTuple):
    """The rules in which the versions of GEXF differ, beyond what their schemas say."""

    default_time_format: str = "double"
    needs_nodes_and_edges: bool = True
    """Whether a graph must have both wrappers, even if they are empty."""
    forbids_parallel_edges: bool = True
    forbids_overlapping_spells: bool = True
    has_bracketed_lists: bool = True
    allows_meta_last: bool = False
    written_like: str | None = "1.3"
    """Whose spellings the writer uses: those of "1.3" or of "1.2". With `None` the version is only read."""


_BEFORE_1_3: Final = VersionRules(
    needs_nodes_and_edges=False,
    forbids_parallel_edges=False,
    forbids_overlapping_spells=False,
    has_bracketed_lists=False,
    written_like="1.2",
)
VERSIONS: Final = {
    "1.3": VersionRules(),
    "1.2": _BEFORE_1_3,
    "1.1": _BEFORE_1_3._replace(default_time_format="date", allows_meta_last=True, written_like=None),
}
"""A version is its row here and schemas/gexf-NUMBER.xsd."""
UNNAMED_EDGE_PREFIX: Final = "tm.unnamed."
"""Starts the id that GEXF 1.2 needs on an edge that has none. Reading takes it away again."""
WEIGHT: Final = "weight"
XML_WEIGHT: Final = "weight (XML)"
"""The name of `weight=` where a declared attribute called weight cannot hold it."""


def bindings(version: str) -> Any:
    """The generated module of a version, which is imported only when it is needed."""
    return import_module(f"temporal_models_bindings.gexf_{version.replace('.', '_')}")
