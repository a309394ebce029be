"""Codes of JSON, Arrow, Gradoop, networkDynamic and networkx, and of the queries and operators."""

from temporal_models.diagnostics.codes.code import Code
from temporal_models.diagnostics.hints import Hint, Wording, argument

CODES: tuple[Code, ...] = (
    Code("not-parquet", "fatal", "A Parquet file is truncated or damaged.", "export or copy the file again"),
    Code(
        "bad-table-layout",
        "fatal",
        "A graph's Arrow tables lack a table or a column, have one of the wrong type, or are of another version.",
        "compare them with what to_arrow gives",
    ),
    Code(
        "unknown-column",
        "violation",
        "A graph's Arrow tables have a table or a column that is no part of their layout.",
        'put values in the table "attributes"',
        "skip it",
    ),
    Code(
        "bad-row",
        "violation",
        "A row of a graph's Arrow tables lacks a cell that it needs, repeats a key or belongs to no element.",
        "correct or remove the row",
        "skip the row",
    ),
    Code(
        "not-read",
        "fatal",
        "One file among many could not be read, for a reason that no other code names.",
        "load the file alone to see the whole error",
    ),
    Code("unused-name", "note", "A query names an attribute or a label that no element has.", "check its spelling"),
    Code(
        "changing-value",
        "note",
        "A query met a value that changes, and was not told how to treat it. Each value counts once.",
        Hint(
            "choose with ",
            Wording('per="value" or per="interval"', "sum-values or sum-intervals"),
            ", or collapse the graph first",
        ),
    ),
    Code("unlike-values", "note", "A query compares an attribute with a value of another type.", "check the quotes"),
    Code(
        "mixed-operators",
        "note",
        "A query has OR beside AND or XOR with no brackets. Gradoop's grammar groups them differently.",
        "add brackets",
    ),
    Code("not-grouped", "note", "Grouping leaves hyperedges out.", "turn them into nodes or edges to group them"),
    Code(
        "unreadable-part",
        "fatal",
        "A file of a Gradoop or networkDynamic graph is missing, damaged or not laid out as the format says.",
        "export the graph again, and copy the whole folder",
    ),
    Code(
        "bad-record",
        "violation",
        "A line of a Gradoop or networkDynamic table has the wrong fields, or a malformed id.",
        Hint("correct the line, or use ", argument(mode="lenient"), " to skip it"),
        "skip the line",
    ),
    Code(
        "repeated-id",
        "note",
        "Several Gradoop lines share an id, and are read as versions of one element.",
        "Gradoop's own operators take each line for an element, so give each its own id",
    ),
    Code(
        "missing-graph-head",
        "note",
        "A Gradoop element belongs to a graph that has no head in the folder. An empty subgraph stands for it.",
        "Gradoop's operators leave such ids behind; nothing needs to change",
    ),
    Code(
        "time-scaled",
        "note",
        "Times are written in other units, because the format has only whole numbers, or only numbers.",
        "use the same units in the other tool's queries; reading the folder restores the times",
    ),
    Code(
        "censored-spell",
        "note",
        "A censored networkDynamic spell is empty or runs backward. Its censored end is read as unbounded.",
        "R writes this for a vertex that is active only outside the observation period",
    ),
    Code(
        "vertex-without-spells",
        "note",
        "An edge's vertex has no row in the networkDynamic vertex table, and so is never alive.",
        'R leaves out a vertex with the null spell; add its rows, or reconcile the graph with "extend"',
    ),
    Code(
        "wave-conflict",
        "note",
        "Waves disagree on something that cannot change over time, such as a label or a colour.",
        "make the waves agree, or store it as an attribute",
    ),
    Code(
        "reconciled",
        "note",
        "Reconciling a graph changed the lifetimes of some elements.",
        'use "extend" to keep all the time of edges, or "clip" to keep nodes as they are',
    ),
    Code("not-json", "fatal", "A JSON document is truncated or malformed.", "export or upload the file again"),
    Code(
        "unknown-version",
        "fatal",
        "A document in the JSON form has no version, or one that this release does not read.",
        "upgrade temporal-models",
    ),
    Code(
        "duplicate-key",
        "violation",
        "A JSON object has the same key twice.",
        "keep one of them",
        "the last stands",
    ),
    Code(
        "ambiguous-list",
        "violation",
        "A networkx graph has a list of triples, and nothing says whether they are (value, start, end).",
        "pass timed=True, timed=False, or the names of the timed attributes",
        "keep it as a list",
    ),
    Code(
        "dialect-json-number",
        "dialect",
        "A float is written NaN, Infinity or -Infinity, which JSON does not allow.",
        'write {"type": "float", "value": "nan"}, or "inf" or "-inf"',
        "read it as that float",
        "Python's json module",
    ),
)
