"""What a caller can say about a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Final, Literal, cast

from temporal_models.diagnostics.limits import restore_fields
from temporal_models.diagnostics.options import check_choice
from temporal_models.time.errors import TimeError
from temporal_models.time.instants import parse_zone

Repeated = Literal["merge", "separate", "sum"]
Brackets = Literal["interval", "list"]
DecimalMark = Literal[".", ","]
TimeFormatName = Literal["number", "unix", "unix-ms", "excel"]

NO_COLUMN: Final = "none"
"""What the options `time` and `event` are set to where no column has that role."""


class _Default(str):
    """An option's value that the caller did not state."""

    __slots__ = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class TableOptions:
    """How to read an edge table. Whatever is left out is recognised, or reported if it is in doubt.

    GEXF, GraphML and networkx graphs take the options about time and `repeated`, with attributes for columns.
    """

    source: str | None = None
    """The column of each edge's source. In the names of columns, upper and lower case are the same."""
    target: str | None = None
    """The column of each edge's target."""
    time: str | None = None
    """The column of the time at which each edge occurs. With "none", no column is a time, a start or an end."""
    start: str | None = None
    """The column of the time at which each edge starts."""
    end: str | None = None
    """The column of the time at which each edge ends."""
    node_id: str | None = None
    """The column of ids in the node table."""
    nodes: Any = None
    """The node table: a path, bytes or a binary file. In writing, where to put it."""
    columns: Sequence[str] | None = None
    """The names of the columns of an edge file that has no header."""
    end_inclusive: bool | None = None
    """By default an end is inclusive, unless its column is called `terminus` or `end_exclusive`."""
    repeated: Repeated = cast("Repeated", _Default("merge"))  # noqa: RUF009 - it is a string
    """Whether the rows of one pair "merge" into one edge, merge and "sum" their weights, or stay "separate"."""
    directed: bool = True
    """For the rows that state no direction."""
    day_first: bool | None = None
    """Whether 03/04/2024 is 3 April."""
    time_format: str | None = None
    """A `strptime` pattern, or "number", "unix", "unix-ms" or "excel"."""
    timezone: str | None = None
    """The zone of times of day that have no offset, such as "Europe/Paris". By default UTC."""
    decimal: DecimalMark | None = None
    """The decimal mark of numbers: "." or ","."""
    delimiter: str | None = None
    """One character. A space stands for any run of spaces and tabs."""
    encoding: str | None = None
    """The encoding of a text file, such as "utf-8" or "cp1252"."""
    event: str | None = None
    """The column that says whether a row adds its edge or removes it. With "none", the table is no such log."""
    split: bool = False
    """Whether a source or a target can be a list, such as the recipients of an e-mail. Each gets an edge."""
    bipartite: bool | None = None
    """Whether sources and targets are different nodes even where their ids are equal, as users and items are."""
    brackets: Brackets | None = None
    """Whether a cell such as `[1, 5]` is an "interval" or a "list" of two times."""
    node_columns: Sequence[str] | None = None
    """The names of the columns of a node file that has no header."""
    sheet: str | None = None
    """The name of the workbook's sheet that holds the edges."""

    def __post_init__(self) -> None:
        check_choice("repeated", self.repeated, Repeated)
        for name in ("end_inclusive", "directed", "day_first", "split", "bipartite"):
            value = getattr(self, name)
            if not isinstance(value, bool) and (value is not None or name in ("directed", "split")):
                raise ValueError(f"{name} is True or False, not {value!r}")
        if self.decimal is not None:
            check_choice("decimal", self.decimal, DecimalMark)
        if self.brackets is not None:
            check_choice("brackets", self.brackets, Brackets)
        if self.time is not None and (self.start is not None or self.end is not None):
            raise ValueError("name either a time, or a start and an end")
        if self.time_format is not None and "%" not in self.time_format:
            check_choice("time_format, unless it is a pattern such as %d/%m/%y,", self.time_format, TimeFormatName)
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise ValueError(f"delimiter is one character, and no quote or line break, not {self.delimiter!r}")
        for name, example in (("columns", '["time", "source", "target"]'), ("node_columns", '["id", "class"]')):
            if isinstance(names := getattr(self, name), str):
                raise ValueError(f"{name} is a list of names, such as {example}")
            object.__setattr__(self, name, None if names is None else tuple(names))
        try:
            "".encode(self.encoding or "utf-8")
            parse_zone(self.timezone or "UTC")
        except LookupError:
            raise ValueError(f"there is no text encoding {self.encoding!r}") from None
        except TimeError as error:
            raise ValueError(f"timezone cannot be {self.timezone!r}: {error}") from None


# Early releases of Python 3.11 replace a `__setstate__` that is defined within the class.
TableOptions.__setstate__ = restore_fields  # type: ignore[attr-defined]


def states_repeated(options: TableOptions) -> bool:
    """Whether the caller chose `repeated`. A graph's parallel edges are not merged for a date option alone."""
    return not isinstance(options.repeated, _Default)


def has_date_options(options: TableOptions) -> bool:
    """Whether the options say how times are written."""
    return any(each is not None for each in (options.day_first, options.time_format, options.timezone))


def changes_graphs(options: TableOptions) -> bool:
    """Whether any of the options that apply to GEXF, GraphML and networkx graphs is given."""
    is_named = any(each is not None for each in (options.time, options.start, options.end))
    return is_named or has_date_options(options) or states_repeated(options)


def table_options(options: object) -> TableOptions:
    """The `options` argument of `load` or `dump`, checked."""
    if options is None:
        return TableOptions()
    if not isinstance(options, TableOptions):
        raise TypeError(f"the options of a table are a TableOptions, not {type(options).__name__}")
    return options
