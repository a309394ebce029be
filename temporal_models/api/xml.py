"""Choosing the reader of GEXF or GraphML, whichever the root element says."""

from typing import Any

from temporal_models.api import formats
from temporal_models.diagnostics.findings import Place
from temporal_models.diagnostics.text import quote
from temporal_models.rules.passes import Pass
from temporal_models.xml.reading import OpenReader


def reader_by_root(format: str | None) -> OpenReader:
    def open_reader(reading: Pass, namespace: str, root: str, attributes: dict[str, str], where: Place) -> Any:
        if root not in ("gexf", "graphml"):
            reading.findings.fail("unknown-format", f"the root element is {quote(root)}", where)
        if format is not None and not format.startswith(root):
            reading.findings.fail("unknown-format", f"the root element is {quote(root)}, not that of {format}", where)
        return formats.reader_module(root).DocumentReader(reading, namespace, attributes, where)

    return open_reader
