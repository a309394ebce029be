"""What can be wrong with a query."""

from temporal_models.diagnostics.text import printable


class QueryError(ValueError):
    """A pattern, a grouping key or an aggregate cannot be read, or does not fit the graph.

    `message` says why. For a fault in a pattern, `line` and `column` say where, counted from 1.
    """

    def __init__(self, message: str, line: int | None = None, column: int | None = None) -> None:
        super().__init__(message, line, column)
        self.message = printable(message)
        self.line = line
        self.column = column

    def __str__(self) -> str:
        if self.column is None:
            return self.message
        return f"{f'line {self.line}, ' if self.line != 1 else ''}column {self.column}: {self.message}"
