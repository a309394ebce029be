"""What of GEXF's schemas the reader gives a meaning. All else that a schema has is checked and kept."""

from typing import Final, get_args

from temporal_models.model.elements import Direction
from temporal_models.model.value_types import ValueType
from temporal_models.xml.meanings import Meanings, Read

READ_AS: Final[dict[tuple[str, str], str]] = {}
"""A row for each new enumerated value, such as `("EdgeType", "bidirectional"): "mutual"`."""

_PERIOD: Final = "start end startopen endopen timestamp"
_MEMBER: Final = f"id label {_PERIOD} intervals timestamps"
_SETTINGS: Final = "mode defaultedgetype idtype timeformat timetype timerepresentation timezone"
_UNSPELT: Final = {"gradoopid", "date", "time", "datetime", "list", "set", "map", "any"}
MEANINGS: Final = Meanings(
    types={
        "Gexf": Read("version variant", "meta graph"),
        "Metadata": Read("", "creator keywords description", "lastmodifieddate"),
        "Graph": Read(f"{_SETTINGS} {_PERIOD}", "attributes nodes edges", keeps_additions=True),
        "Attributes": Read(f"class mode {_PERIOD}", "attribute"),
        "Attribute": Read("id title type", "default options", keeps_additions=True),
        "Nodes": Read("count", "node"),
        "Node": Read(
            f"{_MEMBER} pid",
            "attvalues spells slices nodes edges parents color position size shape",
            keeps_additions=True,
        ),
        "Edges": Read("count", "edge"),
        "Edge": Read(
            f"{_MEMBER} source target type kind",
            "attvalues spells slices color thickness shape",
            "weight",
            keeps_additions=True,
        ),
        "Attvalues": Read("", "attvalue"),
        "Attvalue": Read(f"for value {_PERIOD}"),
        "Spells": Read("", "spell slice"),
        "Spell": Read(_PERIOD),
        "Parents": Read("", "parent"),
        "Parent": Read("for"),
        "Color": Read(f"hex {_PERIOD}", "spells", "r g b a"),
        "Position": Read(_PERIOD, "spells", "x y z"),
        **dict.fromkeys(("Size", "Thickness"), Read(_PERIOD, "spells", "value")),
        "NodeShape": Read(f"value uri {_PERIOD}", "spells"),
        "EdgeShape": Read(f"value {_PERIOD}", "spells"),
        **dict.fromkeys(("Creator", "Keywords", "Description", "Default", "Options"), Read()),
    },
    values={
        "EdgeType": get_args(Direction),
        "TimeFormat": ("integer", "long", "double", "float", "date", "dateTime"),
        "TimeRepresentation": ("interval", "timestamp"),
        "GraphMode": ("static", "dynamic", "slice"),
        "AttributesMode": ("static", "dynamic"),
        "AttributeClass": ("node", "edge"),
        "AttributeType": [name for name in get_args(ValueType) if name not in _UNSPELT],
    },
    read_as=READ_AS,
)
