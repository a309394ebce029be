"""What validation returns, and the errors that carry it."""

from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import Field, SerializerFunctionWrapHandler, WithJsonSchema, computed_field, model_serializer

from temporal_models.diagnostics.described import Described
from temporal_models.diagnostics.hints import HintPart, Setting
from temporal_models.diagnostics.text import printable

Severity = Literal["error", "warning"]

_SHOWN_IN_ERRORS = 10
_OPTIONAL_FIELDS: dict[str, Any] = {"hint_parts": (), "position": None}
"""Left out of dumps while they are empty, and absent from older pickles."""


class Diagnostic(Described):
    """One finding. Its texts hold no control characters, whatever the document held."""

    code: str
    """The kind of finding: a key of `CODES`, or the error type of a user's own validator."""
    severity: Severity
    """An error makes the document invalid, and a warning does not."""
    message: str
    """What is wrong, and what was done about it."""
    line: int | None = None
    """Counted from 1. In a table it is the row."""
    column: str | None = None
    """The name of a table's column."""
    file: str | None = None
    """The file meant, where the source is several files."""
    element: str | None = None
    """Such as `edge "e7"`."""
    hint: str | None = None
    """What to do about it, with options spelt as in Python."""
    hint_parts: tuple[Annotated[HintPart, WithJsonSchema({"type": ["string", "object"]})], ...] = Field(
        default=(), repr=False
    )
    """The hint as text and options, if it names any option."""
    position: int | None = Field(default=None, repr=False)
    """The character within the line, counted from 1, where the reader knows it."""

    @property
    def hint_options(self) -> tuple[Setting, ...]:
        """The alternatives that the hint offers, each with the class that takes it and its names and values."""
        return tuple(part for part in self.hint_parts if isinstance(part, Setting))

    @model_serializer(mode="wrap")
    def _dump(self, dump: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        # A return type would replace the model's JSON schema.
        return {name: value for name, value in dump(self).items() if value or name not in _OPTIONAL_FIELDS}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state | {"__dict__": _OPTIONAL_FIELDS | state["__dict__"]})

    def headline(self, name: str | None = None) -> str:
        """The finding on one line, as a compiler would print it for the source called `name`."""
        file = printable(self.file or name or "")
        place = ":".join(str(part) for part in (file, self.line) if part)
        if self.line and not file:
            place = f"line {place}"
        if self.column is not None:
            place = f'{place}, column "{self.column}"'.removeprefix(", ")
        return f"{place}: {self.severity}[{self.code}]: {self.message}".removeprefix(": ")

    def __str__(self) -> str:
        return self.headline() + (f"\n  hint: {self.hint}" if self.hint else "")


class Report(Described):
    """The findings of one reading or writing. All are counted, and the first of each code are listed, by line."""

    format: str | None = None
    """The format that was read or written."""
    diagnostics: tuple[Diagnostic, ...] = ()
    """The listed findings."""
    counts: dict[str, int] = Field(default_factory=dict)
    """The number of findings of each code, listed or not."""
    error_count: int = 0
    """The number of errors, listed or not."""
    warning_count: int = 0
    """The number of warnings, listed or not."""

    def model_post_init(self, context: object) -> None:
        """No count is less than what is listed, whoever made the report."""
        if self.diagnostics:
            self.__dict__.update(
                counts=dict(Counter(self.counts) | Counter(found.code for found in self.diagnostics)),
                error_count=max(self.error_count, len(self.errors)),
                warning_count=max(self.warning_count, len(self.warnings)),
            )

    @computed_field  # type: ignore[prop-decorator]
    @property
    def ok(self) -> bool:
        """Whether there is no error."""
        return not self.error_count and not self.errors

    @property
    def errors(self) -> tuple[Diagnostic, ...]:
        """The listed findings that make the document invalid."""
        return tuple(found for found in self.diagnostics if found.severity == "error")

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """The listed findings that leave the document valid."""
        return tuple(found for found in self.diagnostics if found.severity == "warning")

    def summary(self) -> str:
        """Such as `2 errors, 1 warning`."""
        counted = (("error", self.error_count), ("warning", self.warning_count))
        return ", ".join(f"{count:,} {noun}{'' if count == 1 else 's'}" for noun, count in counted)

    def __str__(self) -> str:
        return "\n".join([*map(str, self.diagnostics), self.summary()])

    def __hash__(self) -> int:
        return hash(self.diagnostics)


class ReportedError(ValueError):
    """An error whose causes are the errors in its `report`."""

    def __init__(self, report: Report) -> None:
        shown = report.errors[:_SHOWN_IN_ERRORS]
        more = report.error_count - len(shown)
        super().__init__("\n".join([*map(str, shown), *([f"and {more:,} more: see .report"] if more else [])]))
        self.report = report

    def __reduce__(self) -> tuple[type[Self], tuple[Report]]:
        return type(self), (self.report,)


class InvalidDocumentError(ReportedError):
    """The document has errors in the mode it was read in."""


class LossError(ReportedError):
    """The target format cannot hold the graph exactly, so nothing was written."""
