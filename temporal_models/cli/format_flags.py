"""The flags for the formats that have options of their own. Each is named after its option."""

from argparse import ArgumentParser, Namespace
from typing import Any, Final

import temporal_models as tm

TABLE_OPTIONS: Final = (
    *("source", "target", "time", "start", "end", "node_id", "nodes", "columns", "end_inclusive", "repeated"),
    *("directed", "day_first", "time_format", "timezone", "decimal", "delimiter", "encoding"),
    *("event", "split", "bipartite", "brackets"),
)
_OF_GRAPHS: Final = ("time", "start", "end", "repeated", "day_first", "time_format", "timezone")
_OF_TIME_CELLS: Final = ("end_inclusive", "decimal", "brackets")
_FIELDS: Final = {
    "csv": {name: name for name in (*TABLE_OPTIONS, "node_columns", "sheet")},
    "parquet": {name: name for name in TABLE_OPTIONS},
    **{format: {name: name for name in _OF_GRAPHS} for format in ("xml", "json")},
    "networkdynamic": {"nodes": "vertices", "directed": "directed", "censored": "censored"},
    "gradoop": {"gradoop_time": "time"},
}
"""For each format, the option that each argument sets."""
_CLASSES: Final = {"networkdynamic": "NetworkDynamicOptions", "gradoop": "GradoopOptions"}
_SPELLINGS: Final = {
    "directed": "--undirected",
    "day_first": "--month-first",
    "end_inclusive": "--end-exclusive",
    "bipartite": "--not-bipartite",
}


def add(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading a table",
        "What is left out is recognised, or reported if it is in doubt. GEXF, GraphML and JSON take --time, --start, "
        "--end, --repeated and the flags about dates too, with attributes for columns.",
    )
    add = group.add_argument
    for name in ("source", "target", "time", "start", "end"):
        add(f"--{name}", metavar="COLUMN", help=f"the column of each edge's {name}")
    add("--nodes", "--vertices", metavar="FILE", help="the node table, or networkDynamic's vertex table")
    add("--node-id", metavar="COLUMN", help="the column of ids in the node table")
    add("--columns", type=lambda text: text.split(","), metavar="A,B,...", help="names for a file with no header")
    add("--node-columns", type=lambda text: text.split(","), metavar="A,B,...", help="the same for the node table")
    add("--sheet", metavar="NAME", help="the sheet of a workbook that holds the edges")
    text = "the rows of one pair make one edge (default), one whose weights are added up, or several"
    add("--repeated", choices=("merge", "sum", "separate"), help=text)
    add("--event", metavar="COLUMN", help="the column that says whether a row adds or removes its edge, or none")
    add("--split", action="store_const", const=True, help="a source or target may be a list, as of recipients")
    add("--brackets", choices=("interval", "list"), help="whether a cell such as [1, 5] is an interval or two times")
    add("--time-format", metavar="FORMAT", help="a strptime pattern, or number, unix, unix-ms or excel")
    add("--timezone", metavar="ZONE", help="for times of day with no offset, such as Europe/Paris (default: UTC)")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark")
    add("--delimiter", type=lambda text: "\t" if text in ("tab", r"\t") else text, help="one character, or tab")
    add("--encoding", help="such as windows-1250")
    for name, yes, no in (
        ("end_inclusive", "a row's end is part of its time (default)", "it is not"),
        ("day_first", "03/04/2024 is 3 April", "it is 4 March"),
        ("directed", "edges that state no direction are directed (default)", "they are not"),
        ("bipartite", "sources and targets are two kinds of nodes, even where their ids are equal", "they are not"),
    ):
        either = group.add_mutually_exclusive_group()
        for value, text in ((True, yes), (False, no)):
            either.add_argument(flag_for(name, value), dest=name, action="store_const", const=value, help=text)
    add = parser.add_argument_group("reading networkDynamic and Gradoop").add_argument
    add("--censored", choices=("observed", "unbounded"), help="a censored end stays as observed (default), or goes on")
    add(
        "--gradoop-time",
        choices=("calendar", "numeric"),
        help="milliseconds become instants (default), or stay numbers",
    )


def options(arguments: Namespace) -> dict[str, object]:
    """The options of each format for which a flag was given."""
    made = {}
    for format, fields in _fields(arguments).items():
        if given := _given(arguments, fields):
            kind = getattr(tm, _CLASSES.get(format, "TableOptions"))
            made[format] = kind(**{fields[name]: value for name, value in given.items()})
    return made


def formats_by_flag(arguments: Namespace) -> dict[str, tuple[str, ...]]:
    """The formats that each given flag has an effect on."""
    by_format = _fields(arguments)
    return {
        flag_for(name, value): tuple(format for format in by_format if name in by_format[format])
        for fields in by_format.values()
        for name, value in _given(arguments, fields).items()
    }


def _fields(arguments: Namespace) -> dict[str, dict[str, str]]:
    """A graph takes the flags about cells of times only where attributes are named to be such cells."""
    if arguments.time is arguments.start is arguments.end is None:
        return _FIELDS
    more = {name: name for name in _OF_TIME_CELLS}
    return _FIELDS | {format: _FIELDS[format] | more for format in ("xml", "json")}


def _given(arguments: Namespace, fields: dict[str, str]) -> dict[str, Any]:
    return {name: value for name in fields if (value := getattr(arguments, name)) is not None}


def flag_for(name: str, value: object = None) -> str:
    return _SPELLINGS[name] if value is False else f"--{name.replace('_', '-')}"
