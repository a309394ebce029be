"""Running a format's reader over an XML source, for files and for format models alike."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.io.source import Source
from temporal_models.rules.passes import Pass, read_in_passes
from temporal_models.xml.parsing import walk
from temporal_models.xml.structure import Vocabulary
from temporal_models.xml.walker import ChooseVocabulary

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph

OpenReader: TypeAlias = Callable[[Pass, str, str, dict[str, str], Place], Any]
"""A format's reader, from the root's namespace, local name, attributes and place. It stops at a root it refuses."""


def read(source: Source, findings: Findings, open_reader: OpenReader, *, build: bool) -> Sequence["TemporalGraph"]:
    """Validate a document, and give its graphs if `build` is set."""

    def once(reading: Pass) -> None:
        for _ in steps(source, reading, open_reader):
            pass

    return read_in_passes(findings, once, "load" if build else "validate")


def steps(source: Source, reading: Pass, open_reader: OpenReader) -> Iterator[None]:
    """One reading, a chunk at a time."""
    return walk(source, reading.findings, chooser(reading, open_reader))


def chooser(reading: Pass, open_reader: OpenReader) -> ChooseVocabulary:
    """For a walker: it opens the format's reader once the root is known."""

    def choose(namespace: str, root: str, attributes: dict[str, str], where: Place) -> Vocabulary:
        vocabulary: Vocabulary = open_reader(reading, namespace, root, attributes, where).vocabulary
        return vocabulary

    return choose
