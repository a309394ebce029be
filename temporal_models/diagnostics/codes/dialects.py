"""Codes of dialects: habits of known writers that break the schema's letter and have one clear meaning."""

from temporal_models.diagnostics.codes.code import Code


def _dialect(name: str, meaning: str, hint: str, writers: str) -> Code:
    return Code(f"dialect-{name}", "dialect", meaning, hint, writers=writers)


CODES: tuple[Code, ...] = (
    _dialect(
        "prolog",
        "Blank lines come before the XML declaration.",
        "start the file with the declaration",
        "templates, hand editing",
    ),
    _dialect(
        "encoding",
        "A byte-order mark or the bytes themselves contradict the declared encoding, and leave no doubt.",
        "declare the encoding that the file is saved in",
        "Windows editors, PowerShell, .NET",
    ),
    _dialect(
        "namespace",
        "The namespace is missing or wrong, the version is missing or disagrees with it, or the document is GEXF 1.0.",
        "use the namespace and version of the schema",
        "Gephi 0.9.2 and its oldest samples, pygexf, graphology, Cytoscape",
    ),
    _dialect(
        "schema-location",
        "schemaLocation is in the wrong namespace.",
        "bind xsi to http://www.w3.org/2001/XMLSchema-instance",
        "networkx, pygexf",
    ),
    _dialect(
        "order",
        "Elements are out of the schema's order, a wrapper is repeated, or a locator stands beside content.",
        "follow the order of the schema",
        "Gephi, hand editing",
    ),
    _dialect(
        "meta",
        "GEXF meta is inside the graph, or holds something extra or a date that is none. It is kept.",
        "keep to creator, keywords, description and lastmodifieddate",
        "Gephi 0.10, networkx 2.0 to 2.3, pygexf, graphology",
    ),
    _dialect(
        "graph-attribute",
        'A GEXF graph has a name, label or type, or defaultedgetype="mixed".',
        "remove it; describe the graph in meta",
        "networkx, pygexf, graphology",
    ),
    _dialect(
        "missing-wrapper",
        "A GEXF graph has no nodes or edges element, spells is empty, or an attvalue or spell has no wrapper.",
        "add the element",
        "Gephi, hand editing",
    ),
    _dialect(
        "spelling",
        "A GEXF name comes from another version, such as timeformat in 1.1, id for `for`, or type for mode; "
        "or an edge has capitals in its type, viz:size stands for viz:thickness, or viz:node-shape for viz:shape.",
        "use this version's name",
        "networkx, Gephi, pygexf, rgexf, gexf4j",
    ),
    _dialect(
        "undeclared-attribute",
        "A value for GEXF's weight (a double), or for GraphML's label or labels (text), has no declaration.",
        "declare the attribute",
        "Gephi 0.8, Neo4j",
    ),
    _dialect("edge-without-id", "An edge has no id before GEXF 1.3.", "give it an id", "Gephi 0.8, graphology"),
    _dialect(
        "type-name",
        "A type or time format has another tool's name, such as int, listint, String, long or datetime. "
        "A type that GraphML has nothing like, such as string[] or vector_float, is read as text.",
        "use the name of the schema",
        "Gephi, networkx, pygexf, graph-tool",
    ),
    _dialect(
        "value",
        "A value has a programming language's spelling: True, inf, Infinity, a hexadecimal float, "
        "null, NA or nothing (absent), <empty>, a GEXF 1.3 list without brackets, or older options split by commas.",
        "use XML Schema's spelling",
        "networkx, igraph, Gephi, graph-tool, gexf4j, R",
    ),
    _dialect(
        "dynamic-weight",
        "The weight XML attribute holds a Python list of (value, start, end).",
        "declare a dynamic edge attribute called weight",
        "networkx",
    ),
    _dialect(
        "time",
        "A time is spelt loosely: a space for T, no seconds, an offset without a colon, inf or None for no bound, "
        "a date under dateTime, a dateTime or a bare year under date, or a fraction under long.",
        "use XML Schema's spelling for the declared format",
        "networkx, gexf4j, rgexf",
    ),
    _dialect(
        "omitted-setting",
        "GEXF mode, timeformat or timerepresentation is omitted and inferred from its first use, "
        "or GraphML edgedefault is omitted and taken as directed.",
        "state it on the graph",
        "pygexf, networkx, the GEXF primer",
    ),
    _dialect(
        "static-slices",
        'A GEXF 1.1 graph from networkx has slices under mode="static". It is read as dynamic.',
        'set graph.graph["mode"] = "dynamic" before writing',
        "networkx",
    ),
    _dialect(
        "extra-attribute",
        "A GraphML element has a yfiles.*, label or labels attribute, or a key has attr.list. It is kept.",
        "put it in a namespace of its own, or in a data element",
        "yEd, Neo4j",
    ),
    _dialect(
        "shared-key-id",
        "One GraphML key id is declared for several domains.",
        "give each key its own id",
        "igraph, Gephi, Neo4j",
    ),
    _dialect(
        "shared-edge-id",
        "One GraphML edge id is on edges with different endpoints.",
        "give each edge its own id",
        "networkx multigraphs, OSMnx",
    ),
    _dialect("stray-text", "A GraphML element that holds only elements has text. It is ignored.", "remove it", "yEd"),
)
