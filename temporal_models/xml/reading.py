"""Running a format's reader over an XML source, for files and for format models alike."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.io.source import Source
from temporal_models.rules.passes import DocumentReader, Pass, read_document
from temporal_models.xml.parsing import walk
from temporal_models.xml.structure import Vocabulary

if TYPE_CHECKING:
    from temporal_models.model.graph import TemporalGraph

OpenReader: TypeAlias = Callable[[Pass, str, str, dict[str, str], Place], Any]
"""A format's reader, from the root's namespace, local name, attributes and place. It stops at a root it refuses."""


def read(source: Source, findings: Findings, open_reader: OpenReader, *, build: bool) -> Sequence["TemporalGraph"]:
    def once(reading: Pass) -> DocumentReader:
        readers: list[DocumentReader] = []
        for _ in steps(source, reading, open_reader, readers):
            pass
        return readers[0]

    return read_document(findings, once, build=build)


def steps(source: Source, reading: Pass, open_reader: OpenReader, readers: list[DocumentReader]) -> Iterator[None]:
    """One reading, a chunk at a time. The reader that the root chooses is added to `readers`."""

    def choose(namespace: str, root: str, attributes: dict[str, str], where: Place) -> Vocabulary:
        reader = open_reader(reading, namespace, root, attributes, where)
        readers.append(reader)
        vocabulary: Vocabulary = reader.vocabulary
        return vocabulary

    return walk(source, reading.findings, choose)
