"""Running a format's reader over an XML source, for files and for format models alike."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, suppress
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeAlias

from temporal_models.diagnostics.findings import FatalFindingError, Findings, Place
from temporal_models.io.source import Source
from temporal_models.rules.passes import AttributeTypes, Pass, read_in_passes
from temporal_models.xml.parsing import walk
from temporal_models.xml.structure import Vocabulary
from temporal_models.xml.walker import ChooseVocabulary

if TYPE_CHECKING:
    from temporal_models.model.elements import Edge, Node
    from temporal_models.model.graph import TemporalGraph

OpenReader: TypeAlias = Callable[[Pass, str, str, dict[str, str], Place], Any]
"""A format's reader, from the root's namespace, local name, attributes and place. It stops at a root it refuses."""


def read(source: Source, findings: Findings, open_reader: OpenReader, *, build: bool) -> Sequence["TemporalGraph"]:
    """Validate a document, and give its graphs if `build` is set."""

    def once(reading: Pass) -> None:
        for _ in steps(source, reading, open_reader):
            pass

    return read_in_passes(findings, once, "load" if build else "validate")


def stream_xml(
    source: Source, findings: Findings, open_reader: OpenReader, begun: Callable[[Pass], object]
) -> Iterator["Node | Edge"]:
    """The nodes and edges of a document, up to its first error. `begun` is given each reading before its elements.

    Where the type of an attribute depends on the rest of the document, that is read ahead. The stream then starts
    again, and passes over the elements that it has handed out.
    """
    types, handed_out, has_looked_ahead = AttributeTypes(), 0, False
    while True:
        reading, seen = Pass(findings, "stream"), 0
        reading.types = types
        begun(reading)
        with closing(steps(source, reading, open_reader)) as chunks:
            for _ in chain(chunks, [None]):
                if reading.is_retyped or (types.are_provisional and not has_looked_ahead):
                    break
                if not findings.error_count:
                    yield from reading.ready[max(handed_out - seen, 0) :]
                seen += len(reading.ready)
                reading.ready.clear()
            else:
                return
        handed_out, has_looked_ahead = max(handed_out, seen), True
        ahead = Pass(findings.fresh(), "validate")
        ahead.types = types
        with suppress(FatalFindingError):  # the stream will report it when it gets there
            for _ in steps(source, ahead, open_reader):
                pass
        findings.clear()


def steps(source: Source, reading: Pass, open_reader: OpenReader) -> Generator[None, None, None]:
    """Read a document once, pausing after each chunk of bytes."""
    return walk(source, reading.findings, chooser(reading, open_reader))


def chooser(reading: Pass, open_reader: OpenReader) -> ChooseVocabulary:
    """The function by which a walker opens the format's reader, once it knows the root element."""

    def choose(namespace: str, root: str, attributes: dict[str, str], where: Place) -> Vocabulary:
        vocabulary: Vocabulary = open_reader(reading, namespace, root, attributes, where).vocabulary
        return vocabulary

    return choose
