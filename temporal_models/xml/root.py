"""The root model of a format. It meets the rules as a file does, through the format's one reader."""

import io
from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar, Self
from xml.parsers import expat

from pydantic import ValidationError, model_validator
from pydantic_core import InitErrorDetails

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.options import Discrete, Mode, Outside, ReadOptions
from temporal_models.diagnostics.report import InvalidDocumentError, Report
from temporal_models.io.source import Source, SourceLike
from temporal_models.io.target import TargetLike, writing_file
from temporal_models.model.errors import coded
from temporal_models.model.graph import TemporalGraph
from temporal_models.rules.loading import choose_graph, loaded_all, stopping_at_fatal
from temporal_models.rules.passes import Pass
from temporal_models.xml.binding import Binder, Path
from temporal_models.xml.binding_reader import read_binding
from temporal_models.xml.element import Container
from temporal_models.xml.grammar import ChildRule, root_rule, type_rule
from temporal_models.xml.reading import read
from temporal_models.xml.structure import Vocabulary
from temporal_models.xml.text import RawXml
from temporal_models.xml.unbinding import arguments_of
from temporal_models.xml.writer import write_xml


class RootElement(Container):
    """A whole document. A broken rule raises `pydantic.ValidationError`, whose error types are the diagnostic codes."""

    mode: Mode = "strict"
    """How strictly the document is held to the rules, as in `load`. It is not written."""
    _unwritten = ("mode",)
    _tag: ClassVar[str]

    @classmethod
    def from_binding(cls, binding: object, mode: Mode = "strict") -> Self:
        """Wrap a root binding, such as xsdata's parser gives."""
        if type(binding).__name__.lower() != cls._tag:
            raise TypeError(f"expected the binding of <{cls._tag}>, not {type(binding).__name__}")
        return cls(**arguments_of(binding, cls), mode=mode)

    @classmethod
    def read(cls, source: SourceLike, mode: Mode = "strict") -> Self:
        """The models of a path, bytes or binary file, or `InvalidDocumentError`, which has the file's lines."""
        findings = Findings(ReadOptions(mode=mode))
        with Source(source, findings) as opened, stopping_at_fatal(findings):
            read(opened, findings, cls._open_reader, build=False)
            if not findings.error_count:
                findings.clear()
                binding = read_binding(opened, findings, partial(cls._vocabulary, findings))
        if findings.error_count:
            raise InvalidDocumentError(findings.report())
        return cls.from_binding(binding, mode)

    def to_binding(self) -> Any:
        """A new root binding, which xsdata's serializer can write."""
        from temporal_models.xml.any_elements import any_elements

        namespace = root_rule(self._root_binding()).namespace
        return Binder(self._version_name(), lambda text: any_elements(text, namespace)).bind(self, self._root_binding())

    def to_bytes(self) -> bytes:
        """The document as XML. The lines of `report` refer to it."""
        return self._written()[0]

    def write(self, target: TargetLike) -> None:
        """Write to a binary file, or atomically to a path."""
        with writing_file(target) as file:
            file.write(self.to_bytes())

    @property
    def report(self) -> Report:
        """The warnings, found anew on each use."""
        return self._check(self.to_bytes())

    def normalize(
        self, graph: str | int | None = None, *, outside: Outside = "clip", discrete: Discrete = "interval"
    ) -> TemporalGraph:
        """The graph that the document means. Among several, `graph` chooses by id or by index."""
        return choose_graph(self.normalize_all(outside=outside, discrete=discrete), graph)

    def normalize_all(self, *, outside: Outside = "clip", discrete: Discrete = "interval") -> tuple[TemporalGraph, ...]:
        findings = Findings(ReadOptions(mode=self.mode, outside=outside, discrete=discrete))
        with Source(self.to_bytes(), findings) as source:
            return loaded_all(findings, lambda: read(source, findings, self._open_reader, build=True))

    @model_validator(mode="after")
    def _keep_the_rules(self) -> Self:
        xml, paths = self._written()
        report = self._check(xml)
        if report.ok:
            return self
        path_at = dict(zip(_element_lines(xml, root_rule(self._root_binding())), paths, strict=False))
        details = [
            InitErrorDetails(type=coded(error.code, error.message), loc=path_at.get(error.line or 0, ()), input=None)
            for error in report.errors
        ]
        raise ValidationError.from_exception_data(type(self).__name__, details)

    def _written(self) -> tuple[bytes, Sequence[Path]]:
        binder, xml = Binder(self._version_name(), lambda text: [RawXml(text)]), io.BytesIO()
        write_xml(binder.bind(self, self._root_binding()), xml)
        return xml.getvalue(), binder.paths

    def _check(self, xml: bytes) -> Report:
        findings = Findings(ReadOptions(mode=self.mode))
        with Source(xml, findings) as source, stopping_at_fatal(findings):
            read(source, findings, self._open_reader, build=False)
        return findings.report()

    @classmethod
    def _open_reader(cls, reading: Pass, namespace: str, root: str, attributes: dict[str, str], where: Place) -> Any:
        if root != cls._tag:
            reading.findings.fail("unknown-format", f"the root element is not <{cls._tag}>", where)
        return cls._reader()(reading, namespace, attributes, where)

    @classmethod
    def _vocabulary(
        cls, findings: Findings, namespace: str, root: str, attributes: dict[str, str], where: Place
    ) -> Vocabulary:
        vocabulary: Vocabulary = cls._reader()(Pass(findings, "validate"), namespace, attributes, where).vocabulary
        return vocabulary

    @classmethod
    @abstractmethod
    def _reader(cls) -> type: ...

    @abstractmethod
    def _root_binding(self) -> type: ...

    @abstractmethod
    def _version_name(self) -> str: ...


def _element_lines(xml: bytes, root: ChildRule) -> Iterator[int]:
    """The line of each element that the schema has, in document order."""
    parser = expat.ParserCreate(namespace_separator=" ")
    lines: list[int] = []
    allowed: list[Mapping[str, ChildRule]] = [{root.name: root}]

    def start(name: str, attributes: object) -> None:
        namespace, _, local = name.rpartition(" ")
        rule = allowed[-1].get(local)
        if rule is None or rule.namespace != namespace:
            allowed.append({})
        else:
            allowed.append(type_rule(rule.binding).children)
            lines.append(parser.CurrentLineNumber)

    parser.StartElementHandler, parser.EndElementHandler = start, lambda name: allowed.pop()
    parser.Parse(xml, True)
    return iter(lines)
