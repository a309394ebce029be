"""What we write so that a GEXF file keeps what the format has no field for, and how that is read back."""

import re
from collections.abc import Mapping
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings, Located
from temporal_models.export.sidenotes import read_sidenote, write_sidenote
from temporal_models.formats.gexf.names import UNNAMED_EDGE_PREFIX
from temporal_models.model.base import replace_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.time.lifetime import NEVER

VARIANT_PREFIX: Final = "temporal-models "
GRAPH_FIELDS: Final = ("label", "description", "containment_enforced", "unique_edge_ids")

_PARALLEL_KIND: Final = re.compile(r"tm\.parallel\.[0-9]+(?:\.(.*))?", re.DOTALL)


def write_variant(fields: Mapping[str, Any]) -> str:
    return VARIANT_PREFIX + write_sidenote(fields)


def read_variant(variant: str, findings: Findings, where: Located) -> dict[str, Any]:
    """The fields of the graph that the root's `variant` gives, if it is ours."""
    if not variant.startswith(VARIANT_PREFIX):
        return {}
    try:
        return read_sidenote(
            variant.removeprefix(VARIANT_PREFIX), (*GRAPH_FIELDS, "never_alive", "meta", "declarations")
        )
    except ValueError as error:
        message, hint = f"the JSON in the root's variant cannot be read: {error}", "correct it, or remove the variant"
        findings.add("bad-value", message, where, hint=hint, repair="it is treated as absent")
        return {}


def with_noted(fields: dict[str, Any], noted: dict[str, Any]) -> dict[str, Any]:
    """The fields of a graph as read, with those of the variant. To a node or edge attribute it adds only options."""
    given = {(each.domain, each.name): each for each in noted.get("declarations", ())}
    read = (
        replace_unchecked(each, options=given[key].options)
        if (key := (each.domain, each.name)) in given and each.options is None
        else each
        for each in fields["declarations"]
    )
    noted = dict(noted)
    if noted.pop("never_alive", False) and not any(node.lifetime for node in fields["nodes"].values()):
        noted["lifetime"] = NEVER
    return {
        **fields,
        **noted,
        "declarations": (*read, *filter(is_noted, given.values())),
        "containment_enforced": fields["containment_enforced"] and noted.get("containment_enforced", True),
    }


def is_noted(declaration: Attribute) -> bool:
    """Whether the variant can carry a declaration, provided that no element has a value for it."""
    is_untimed = declaration.lifetime.timeline is declaration.default_lifetime.timeline is None
    return declaration.domain not in ("node", "edge") and is_untimed


def unnamed_id(index: int) -> str:
    return f"{UNNAMED_EDGE_PREFIX}{index}"


def parallel_kind(kind: str | None, number: int) -> str:
    """A kind that tells an edge from earlier ones with the same ends and kind."""
    return f"tm.parallel.{number}" if kind is None else f"tm.parallel.{number}.{kind}"


def own_kind(written: str) -> str | None:
    match = _PARALLEL_KIND.fullmatch(written)
    return written if match is None else match[1]
