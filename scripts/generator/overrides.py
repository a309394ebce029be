"""Where the format models depart from what the XSDs alone would give. Nothing new in an XSD needs an entry."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Overrides:
    """The departures of one format. `Model.field` names one model's field, and a bare name that of every model."""

    models: Mapping[str, str]
    """The names of models that differ from those of their types."""
    fields: Mapping[str, str]
    """The names of fields that differ from those of their children or, after an @, of their attributes."""
    lists: frozenset[str]
    """Fields that are always tuples. Another child that may repeat only as part of a choice is a tuple if it does."""
    wrappers: Mapping[str, str] = field(default_factory=dict)
    """Types that have no model, since the field of their items implies them, and the type of those items."""
    texts: frozenset[str] = frozenset()
    """Types that stay plain text even if they gain attributes, wherever they do not use them."""
    defaults: Mapping[str, str | None]
    """Defaults, as Python, that the XSD does not imply. `None` makes the field required."""
    order: Mapping[str, str]
    """The fields that come first, in the released order, by model or under "". Attributes, then children, follow."""


_BOUNDS = "start end startopen endopen"
_MEMBER = f"layout {_BOUNDS} label timestamp intervals timestamps foreign attvalues spells color"

GEXF = Overrides(
    models={"Gexf": "Document", "Metadata": "Meta"},
    fields={"@timetype": "timeformat", "slices": "spells", "attribute": "attributes"},
    lists=frozenset({"attributes"}),
    wrappers={"Attvalues": "Attvalue", "Spells": "Spell", "Nodes": "Node", "Edges": "Edge", "Parents": "Parent"},
    texts=frozenset({"Creator", "Keywords", "Description", "Default", "Options"}),
    defaults={"Attribute.title": "None", "Document.version": '"1.3"'},
    order={
        "": f"layout {_BOUNDS} spells",
        "Color": f"layout {_BOUNDS} spells r g b a",
        "Node": f"{_MEMBER} id pid position size shape parents",
        "Edge": _MEMBER,
        "Attribute": "layout id title type foreign",
        "Attributes": f"layout {_BOUNDS} class_ mode foreign",
        "Graph": f"layout {_BOUNDS} mode defaultedgetype idtype timeformat timerepresentation timezone "
        "timestamp foreign",
        "Meta": "layout lastmodifieddate foreign",
        "Document": "layout mode version variant foreign",
    },
)

GRAPHML = Overrides(
    models={"Graphml": "Document"},
    fields={
        **{name: f"{name}s" for name in ("port", "node", "edge", "hyperedge", "endpoint")},
        "Document.key": "keys",
        "Document.graph": "graphs",
    },
    lists=frozenset({"data", "ports", "nodes", "edges", "hyperedges", "endpoints", "graphs"}),
    defaults={"Graph.edgedefault": '"directed"', "Document.graphs": None},
    order={
        "": "layout mode time_* foreign text markup desc data",
        "Document": "layout mode time_* foreign desc keys data",
    },
)
