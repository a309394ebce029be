"""Codes of writers: what a format cannot hold, and what another tool would damage."""

from temporal_models.diagnostics.codes.code import Code
from temporal_models.diagnostics.hints import ALLOW_LOSS, Hint, Wording, setting, write_as

_WAY_OUT = write_as("json")


def _loss(name: str, meaning: str, repair: str, hint: str = _WAY_OUT) -> Code:
    return Code(f"loss-{name}", "loss", meaning, hint, repair)


CODES: tuple[Code, ...] = (
    _loss("bound", "The format cannot say that a bound is open, or that it is closed.", "write the bound it has"),
    _loss("precision", "A time is finer or larger than the format can hold.", "write the nearest time that it can"),
    _loss("timeline", "The format has no numeric time, or no calendar time.", "convert as the report says"),
    _loss(
        "recurrence",
        "The format cannot hold an endless or very long recurrence.",
        "write the span from its first bound to its last",
        Hint("cut the graph first with ", Wording("extract(window, trim=True)", "--window START END"), ", ", _WAY_OUT),
    ),
    _loss("transaction-time", "The format has no transaction time.", "drop it"),
    _loss(
        "containment",
        "An element outlives what it depends on, which the format forbids.",
        "clip it",
        Hint("reconcile the graph first, or use ", ALLOW_LOSS),
    ),
    _loss("structure", "The format has no hyperedges, ports, subgraphs, hierarchy or locators.", "drop them"),
    _loss("direction", "The format cannot hold an edge's direction.", "write the nearest direction"),
    _loss("parallel-edges", "The format cannot tell two edges apart.", "tell them apart as the report says"),
    _loss("id", "The format cannot hold an id.", "write another id"),
    _loss("field", "The format has no place for a label, kind, description, viz or foreign XML.", "drop it"),
    _loss("value", "The format cannot hold a value, its type or its changes.", "write it as the report says"),
    _loss("declaration", "The format cannot hold part of an attribute's declaration.", "drop that part"),
    _loss("text", "A text has characters that the format cannot hold.", "write U+FFFD for each"),
    Code(
        "metadata-dropped",
        "note",
        "The format has no place for some of what the source file said about itself.",
        Hint("use ", setting("dump", format="json"), " to keep it"),
    ),
    Code(
        "options-unchecked",
        "note",
        "A value is outside its attribute's options, so they are written as a note that no reader enforces.",
        "correct the values or the options",
    ),
    Code(
        "past-limit",
        "note",
        "A number, text or lifetime is written in full, but is past what a reader accepts by default.",
        "raise that limit to read the file",
    ),
    Code(
        "gephi-time",
        "note",
        "The file is exact, but Gephi would change or misread some of its times.",
        "other readers are not affected",
    ),
    Code(
        "gephi-value",
        "note",
        "The file is exact, but Gephi would change or drop some of its values, or cannot open it.",
        "other readers are not affected",
    ),
    Code(
        "gephi-structure",
        "note",
        "The file is exact, but Gephi would change some edges or a hierarchy, or cannot open it.",
        "other readers are not affected",
    ),
)
