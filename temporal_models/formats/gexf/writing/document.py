"""The root binding of a document. Its nodes and edges are made as they are written."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, Final

from temporal_models.export.losses import Losses
from temporal_models.export.survey import Survey, root_foreign
from temporal_models.formats.gexf import conventions
from temporal_models.formats.gexf.writing import gephi
from temporal_models.formats.gexf.writing.axis import Axis, periods_of
from temporal_models.formats.gexf.writing.columns import Declared, declaration_blocks, declare
from temporal_models.formats.gexf.writing.elements import ElementWriter
from temporal_models.formats.gexf.writing.fitting import fitted, unused_declarations
from temporal_models.formats.gexf.writing.foreign import foreign_parts
from temporal_models.formats.gexf.writing.timing import choose_axis, written_lifetimes
from temporal_models.formats.gexf.writing.versions import Version
from temporal_models.model.base import construct_unchecked
from temporal_models.model.declarations import Attribute
from temporal_models.model.graph import TemporalGraph
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.lifetime import cuts_of

_META_ELEMENTS: Final = ("creator", "keywords", "description")
_MODIFIED: Final = "lastmodifieddate"
_SMALL_INTEGER: Final = re.compile(r"0|-?[1-9][0-9]{0,8}")


def document(graph: TemporalGraph, version: Version, losses: Losses) -> object:
    survey = fitted(graph, version, losses)
    graph, bindings = survey.graph, version.bindings
    declared = declare(survey, version, losses)
    lifetimes = written_lifetimes(survey, declared, version)
    axis = choose_axis(survey, declared, lifetimes, version, losses)

    if axis is not None:
        gephi.warn_of_times(survey, lifetimes, axis, version, losses)
    gephi.warn_of_structure(survey, version, losses)
    for each in declared:
        gephi.warn_of_values(survey, each, axis, version, losses)
    if root_foreign(graph) is not None:
        losses.add("metadata-dropped", "foreign XML on the root is not written to GEXF", "the document")

    directions = set(survey.field("edge", "direction")) or {graph.direction}
    elements = ElementWriter(declared, axis, version, losses)
    blocks = list(declaration_blocks(declared, axis, version, losses))
    nodes = bindings.Nodes(node=elements.nodes(graph.nodes.values()) if graph.nodes else [])
    edges = bindings.Edges(edge=elements.edges(graph, states_direction=len(directions) > 1) if graph.edges else [])
    other_attributes, others = foreign_parts(graph.foreign, graph, version, losses)
    fields = _time_settings(graph, axis, version)
    if version.is_1_2:
        fields |= {"content": [*blocks, nodes, edges, *others], "other_attributes": other_attributes}
    else:
        fields |= {"attributes": blocks, "nodes": nodes, "edges": edges}
    if len(directions) == 1:
        fields["defaultedgetype"] = bindings.EdgeType(*directions)
    if _has_integer_ids(graph, version):
        fields["idtype"] = bindings.IdType("integer")
    meta = {name: text for name, text in graph.meta.items() if name in _META_ELEMENTS or _is_modified(name, text)}
    return bindings.Gexf(
        version=bindings.Version(version.number),
        variant=_variant(
            survey, declared, version, {name: text for name, text in graph.meta.items() if name not in meta}
        ),
        meta=_metadata(meta, bindings) if meta else None,
        graph=bindings.Graph(**fields),
    )


def _time_settings(graph: TemporalGraph, axis: Axis | None, version: Version) -> dict[str, Any]:
    bindings = version.bindings
    if axis is None:
        return {"mode": bindings.GraphMode("static")}
    fields = {"mode": bindings.GraphMode("dynamic"), "timeformat": bindings.TimeFormat(axis.format)}
    if not version.is_1_2:
        fields["timerepresentation"] = bindings.TimeRepresentation("timestamp" if axis.timestamps else "interval")
        fields["timezone"] = axis.zone_name if axis.format in ("date", "dateTime") else None
    return (
        fields
        if _is_noted_as_never_alive(graph, version)
        else fields | periods_of(axis, cuts_of(graph.lifetime.hull()))[0]
    )


def _is_noted_as_never_alive(graph: TemporalGraph, version: Version) -> bool:
    """1.3 has no empty interval. Each element says for itself that it is never alive."""
    return not (version.is_1_2 or graph.lifetime)


def _has_integer_ids(graph: TemporalGraph, version: Version) -> bool:
    """Whether the source said so, and it is still true."""
    if graph.origin is None or graph.origin.settings.get("idtype") != "integer" or not graph.unique_edge_ids:
        return False
    ids = [*graph.nodes, *(edge.id or "" for edge in graph.edges if edge.id is not None or version.is_1_2)]
    return all(map(_SMALL_INTEGER.fullmatch, ids))


def _is_modified(name: str, text: str) -> bool:
    try:
        return name == _MODIFIED and date.fromisoformat(text).isoformat() == text
    except ValueError:
        return False


def _metadata(meta: Mapping[str, str], bindings: Any) -> object:
    content = [getattr(bindings, name.capitalize())(value=meta[name]) for name in _META_ELEMENTS if name in meta]
    return bindings.Metadata(content=content, lastmodifieddate=meta.get(_MODIFIED))


def _variant(
    survey: Survey, declared: Sequence[Declared], version: Version, other_meta: Mapping[str, str]
) -> str | None:
    graph = survey.graph
    fields = {name: getattr(graph, name) for name in conventions.GRAPH_FIELDS}
    unchecked = (each.column.declaration for each in declared if each.has_unchecked_options)
    options = (
        construct_unchecked(Attribute, name=each.name, domain=each.domain, options=each.options) for each in unchecked
    )
    fields |= {"meta": FrozenMap(other_meta), "declarations": (*unused_declarations(survey), *options)}
    defaults = TemporalGraph.model_fields
    never_alive = _is_noted_as_never_alive(graph, version)
    if never_alive or any(value != defaults[name].default for name, value in fields.items()):
        return conventions.write_variant(fields | {"never_alive": never_alive})
    variant = graph.origin.settings.get("variant") if graph.origin else None
    return None if variant is None or variant.startswith(conventions.VARIANT_PREFIX) else variant
