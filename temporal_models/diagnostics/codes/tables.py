"""Codes of edge tables and of our own Arrow tables."""

from temporal_models.diagnostics.codes.code import Code
from temporal_models.diagnostics.hints import Hint, table_option

CODES: tuple[Code, ...] = (
    Code("bad-table", "fatal", "A table cannot be decoded or split into cells.", 'save it again as "CSV UTF-8"'),
    Code(
        "missing-column",
        "fatal",
        "A table lacks a column that it needs, or one that an option names.",
        "rename the columns, or name them in the options",
    ),
    Code(
        "duplicate-column",
        "violation",
        "Two columns of a table have the same name.",
        "rename one of them",
        "the later gets its position added, as in `name (5)`",
    ),
    Code(
        "ragged-row",
        "violation",
        "A row has more cells than the header.",
        "put quotes round a cell that holds the delimiter, or give the column a name",
        "skip the row",
    ),
    Code(
        "ambiguous-number",
        "violation",
        "A number such as 1.234 or 1,234 could have decimals or thousands, and nothing in the table says which.",
        Hint("set ", table_option(decimal="."), " or ", table_option(decimal=",")),
        "keep values as text, and drop times",
    ),
    Code(
        "assumed-encoding",
        "note",
        "A table is neither UTF-8 nor UTF-16. It is read as windows-1252.",
        Hint("save the file as UTF-8, or set ", table_option(encoding=None)),
    ),
    Code(
        "short-row",
        "note",
        "A row has fewer cells than the header. Its last cells are taken as empty.",
        "check that no cell is missing from the middle of the row, and that the file is complete",
    ),
    Code(
        "skipped-row",
        "note",
        "A row is skipped: it repeats the header, looks like data above it, or is an event with no effect.",
        "delete the row, or move it below the header if it is data",
    ),
    Code(
        "column-choice",
        "note",
        "The reader chose a column or a sheet by its content, found no time, or met a column with no name.",
        "rename the columns, or name them in the options",
    ),
    Code(
        "repeated-rows",
        "note",
        "Rows of one pair share some time, or parallel edges are merged. Their weights are not added up.",
        Hint("use ", table_option(repeated="sum"), " or ", table_option(repeated="separate")),
    ),
    Code(
        "weight-covers-steps",
        "note",
        "In collapsing by sum, a weight holds for several whole steps or days, and counts once.",
        "collapse by the integral",
    ),
    Code(
        "doubtful-id",
        "note",
        "A node id looks like an empty cell, a list or another id, or is used for two kinds of nodes.",
        "check the cell",
    ),
    Code(
        "time-in-attributes",
        "note",
        "A graph has no times, but has attributes with names such as start, end or time.",
        Hint("name them with ", table_option(time=None), ", or ", table_option(start=None, end=None)),
    ),
    Code(
        "mixed-column",
        "note",
        "A column of numbers has some other text, so all of it is read as text.",
        'correct the cell, or state the type in the header, as in "age:string"',
    ),
    Code(
        "doubtful-time",
        "note",
        "A row has no time, numbers look like dates, times differ in precision, or [1, 5] may be two times.",
        "write each time in full, and in one way",
    ),
)
