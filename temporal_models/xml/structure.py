"""Holding elements and attributes to the grammar, with room for a format's dialects."""

from collections.abc import Callable, Container, Mapping
from typing import Final, NamedTuple, NoReturn

from temporal_models.diagnostics.findings import Cost, Findings, Located, Place
from temporal_models.diagnostics.text import nearest, quote, suggestion
from temporal_models.xml.capture import split_name
from temporal_models.xml.grammar import ChildRule
from temporal_models.xml.lexical import read_simple
from temporal_models.xml.meanings import Meanings
from temporal_models.xml.records import Record, Shape

XSI: Final = "http://www.w3.org/2001/XMLSchema-instance"
_MOST_GUESSED: Final = 1000  # a guess is slow, and a file could misspell every name differently


class _Damaged(dict[str, str]):
    """The attributes of an element that has lost some to a finding."""

    __slots__ = ("lost",)
    lost: frozenset[str]


def lost_names(attributes: Mapping[str, str]) -> frozenset[str]:
    """The attributes that were misspelt or had a value refused. Their absence deserves no second finding."""
    return attributes.lost if isinstance(attributes, _Damaged) else frozenset()


class _Expected(NamedTuple):
    """What the grammar asks of the attributes of one shape."""

    free: frozenset[str]
    """The names that may have any value."""
    accepted: Mapping[str, Container[str]]
    """For other names, the values that need no further look."""
    required: tuple[str, ...]


class Vocabulary:
    """One format's part in checking structure. As it stands it knows no dialect; a format overrides what it excuses.

    A method that excuses something reports the dialect itself.
    """

    meanings: Meanings
    version: str | None = None
    """The version that the document is read as, if the format has several."""
    opening: Mapping[str, Callable[[Record], None]] = {}
    """By tag, what to call at an element's start."""
    closing: Mapping[str, Callable[[Record, list[Record]], None]] = {}
    """By tag, what to call at an element's end, with all inside it that no other such call has taken."""
    replacing: frozenset[str] = frozenset()
    """The tags that stand in place of all their siblings but the first, as one side of a choice."""

    def __init__(self, root: ChildRule, findings: Findings) -> None:
        self.root = root
        self.findings = findings
        self.guesses: dict[tuple[type, str], str | None] = {}
        """The attribute that each unknown name is nearest to, by the binding of its element."""
        self.expected: dict[Shape, _Expected] = {}
        self.root_additions: list[Record] = []
        """What the schema adds outside the graph, as foreign records."""
        self.skipped: dict[tuple[str, str], Cost] = {}
        """By its tag (as it was probably meant) and its id, the cost of the repair that skipped each element."""

    def namespace(self, written: str, wanted: str | None, where: Place) -> str | None:
        """The schema's namespace that a written one stands for, or `None` if it is foreign."""
        return written if written in (wanted, self.root.namespace) else None

    def element(self, parent: Record, name: str, where: Place) -> ChildRule | None:
        """How to read an element of ours that the schema does not have at this place."""
        return None

    def misplaced(self, parent: Record, rule: ChildRule, where: Place) -> bool:
        """Whether to read an element that comes too late, or once too often."""
        if not rule.repeats and parent.rank == rule.rank + 1:
            return False
        self.findings.add("dialect-order", f"<{rule.name}> comes out of order in <{parent.shape.tag}>", where)
        return True

    def attribute(self, record: Record, name: str, value: str) -> str | None:
        """The name to keep an unknown attribute under, or "" to drop it."""
        return None

    def choice(self, record: Record, name: str, value: str) -> str | None:
        """What a value outside an enumeration stands for."""
        return None

    def may_lack(self, record: Record, name: str) -> bool:
        """Whether an element can be read without a required attribute."""
        return False

    def omission(self, record: Record, name: str) -> None:
        """Report the absence of an attribute that the element `may_lack`."""

    def stray_text(self, record: Record, text: str, where: Place) -> None:
        self.findings.add(
            "stray-text", f"<{record.shape.tag}> has the text {quote(text)}", where, repair="it is skipped"
        )


def check_attributes(record: Record, vocabulary: Vocabulary) -> tuple[Cost | None, bool]:
    """Leave the record only attributes that the rules know.

    Returns the cost of the repair if the element is to be skipped, and whether it was flawless.
    """
    findings, rules = vocabulary.findings, record.shape.type.attributes
    given = record.attributes
    kept: dict[str, str] = {}
    refused: set[str] = set()
    misspelt: dict[str, Cost] = {}
    skipping = None
    free, accepted, required = vocabulary.expected.get(record.shape) or _expected(record, vocabulary)
    for written, value in given.items():
        if written in free or value in accepted.get(written, ()):
            kept[written] = value
            continue
        name = _known_name(record, written, value, vocabulary)
        if name is None:
            intended = _refuse_name(record, written, value, vocabulary)
            misspelt[intended] = findings.last_cost
        if not name:
            continue
        choices = rules[name].choices if name in rules else None
        if choices is not None and value not in choices:
            meant = value.strip() if value.strip() in choices else vocabulary.choice(record, name, value)
            if meant is None:
                refuse_choice(record, name, value, choices, findings)
                refused.add(name)
                continue
            value = meant
        is_typed = choices or (name in rules and rules[name].simple_type)
        if is_typed and (checked := _checked_value(record, name, value, vocabulary)) != value:
            if checked is None:
                refused.add(name)
                if rules[name].required and not vocabulary.may_lack(record, name):
                    skipping = findings.last_cost
                continue
            value = checked
        kept[name] = value
    missing = [name for name in required if name not in kept and name not in refused]
    if not (missing or refused or misspelt):
        record.attributes = kept
        return None, kept == given and kept.keys() <= rules.keys()
    needed = [name for name in missing if not vocabulary.may_lack(record, name)]
    for name in missing:
        if name not in needed and name not in misspelt:
            vocabulary.omission(record, name)
    if lacking := [name for name in needed if name not in misspelt]:
        names = " or ".join(quote(name.rpartition("}")[2]) for name in lacking)
        message = f"{record.describe()} has no attribute {names}"
        findings.add("missing-attribute", message, record, repair="the element is skipped")
    record.attributes = kept
    if lost := frozenset(name for name in refused.union(misspelt) if name and name not in kept):
        record.attributes = damaged = _Damaged(kept)
        damaged.lost = lost
    return misspelt.get(needed[0], findings.last_cost) if needed else skipping, False


def _expected(record: Record, vocabulary: Vocabulary) -> _Expected:
    rules = record.shape.type.attributes
    found = {name: accepted_values(record, name, vocabulary) for name in rules}
    expected = vocabulary.expected[record.shape] = _Expected(
        frozenset(name for name, values in found.items() if values is None and rules[name].choices is None),
        {name: values for name, values in found.items() if values is not None},
        tuple(name for name, rule in rules.items() if rule.required),
    )
    return expected


def _checked_value(record: Record, name: str, value: str, vocabulary: Vocabulary) -> str | None:
    """A value as the rules should see it, or `None` after a finding."""
    rule, meanings = record.shape.type.attributes[name], vocabulary.meanings
    is_read = not record.shape.is_added and meanings.reads_attribute(record.shape.rule.binding, name)
    if rule.enum is not None and is_read and value in (rule.choices or ()):
        meant = meanings.meaning(rule.enum.__name__, value)
        if meant is None:
            refuse_meaningless(name, value, record, vocabulary.findings)
        return meant
    if rule.simple_type is None or accepted_values(record, name, vocabulary) is None:
        return value
    found = read_simple(value, rule.simple_type, name, vocabulary.findings, record, may_be_null=not is_read)
    return found and found[1]


def accepted_values(record: Record, name: str, vocabulary: Vocabulary) -> Container[str] | None:
    """The values of an attribute that need no further look, or `None` if they are left to the reader."""
    shape, meanings = record.shape, vocabulary.meanings
    rule, binding = shape.type.attributes[name], shape.rule.binding
    if shape.is_added or not meanings.reads_attribute(binding, name):
        return rule.choices or rule.simple_type
    return (
        None if meanings.converts(binding, name) else meanings.implemented(rule) if rule.choices else rule.simple_type
    )


def refuse_meaningless(name: str, value: str, where: Located, findings: Findings) -> NoReturn:
    """Stop at a value that a schema has gained. Any guess at it could give a wrong graph."""
    message = f"{where.place().element} has {name}={quote(value)}, which the schema allows but has no meaning yet"
    findings.fail("unsupported-value", message, where)


def refuse_choice(record: Record, name: str, value: str, choices: frozenset[str], findings: Findings) -> None:
    findings.add(
        "bad-value",
        lambda: f"{record.describe()} has {name}={quote(value)}, which is none of {', '.join(sorted(choices))}",
        record,
        hint=lambda: suggestion(value, choices),
        repair="it is treated as absent",
    )


def _known_name(record: Record, written: str, value: str, vocabulary: Vocabulary) -> str | None:
    """The name to keep an attribute under, "" if it is dealt with, or `None` if it is unknown."""
    rules, findings = record.shape.type.attributes, vocabulary.findings
    if written in rules:
        return written
    namespace, local, _ = split_name(written)
    qualified = f"{{{namespace}}}{local}"
    if qualified in rules:
        return qualified
    if local == "schemaLocation" or namespace == XSI:
        if namespace != XSI:
            message = f"schemaLocation is in the namespace {quote(namespace)}, not in XML Schema's"
            findings.add("dialect-schema-location", message, record)
        return ""
    if namespace and vocabulary.namespace(namespace, None, record.place()) is None:
        keep_foreign(record, qualified, value)
        return ""
    return None if namespace else vocabulary.attribute(record, local, value)


def _refuse_name(record: Record, written: str, value: str, vocabulary: Vocabulary) -> str:
    """Report an unknown attribute. Returns the absent one that it was probably meant to be, or ""."""
    rules, local = record.shape.type.attributes, split_name(written)[1]
    guesses, key = vocabulary.guesses, (record.shape.rule.binding, local[:100])
    if key not in guesses and len(guesses) < _MOST_GUESSED:
        guesses[key] = nearest(local, rules)
    near = guesses.get(key)
    meant = "" if near is None or near in record.attributes else near
    costs_element = bool(meant) and rules[meant].required and not vocabulary.may_lack(record, meant)
    vocabulary.findings.add(
        "unknown-attribute",
        lambda: f"{record.describe()} has the unknown attribute {local}={quote(value)}",
        record,
        hint=lambda: "write it without a prefix" if local in rules else suggestion(local, rules),
        repair="the element is skipped" if costs_element else "it is skipped",
    )
    if costs_element and meant in ("id", "name"):
        vocabulary.skipped[record.shape.tag, value] = vocabulary.findings.last_cost
    return meant


def keep_foreign(record: Record, name: str, value: str) -> None:
    if record.foreign_attributes is None:
        record.foreign_attributes = {}
    record.foreign_attributes[name] = value
