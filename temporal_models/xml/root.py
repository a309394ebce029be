"""The root model of a format. Its tree is fed to the format's one reader, so it meets the rules as a file does."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Final, Self

from pydantic import ValidationError, ValidationInfo, model_validator
from pydantic_core import InitErrorDetails

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.options import Discrete, Mode, Outside, ReadOptions
from temporal_models.diagnostics.report import InvalidDocumentError, Report
from temporal_models.io.source import Source, SourceLike
from temporal_models.model.errors import coded, refusal
from temporal_models.rules.loading import choose_graph, collector_paused, loaded_all, stopping_at_fatal
from temporal_models.rules.passes import Pass, Purpose, read_in_passes
from temporal_models.time.lifetime import Lifetime
from temporal_models.xml.capture import split_name
from temporal_models.xml.element import LAYOUT, FormatElement, WrittenRoot
from temporal_models.xml.grammar import root_rule, type_rule
from temporal_models.xml.reading import chooser, read
from temporal_models.xml.structure import Vocabulary
from temporal_models.xml.walker import Walker

if TYPE_CHECKING:
    from temporal_models.io.target import TargetLike
    from temporal_models.model.graph import TemporalGraph
    from temporal_models.xml.events import Listener, Trail
    from temporal_models.xml.trees import Tree

# Every reading of XML imports this module for the rules on the models, so what only documents need is imported late.

_IS_VALIDATED: Final = "temporal_models.is_validated"
_Lifetimes = dict[FormatElement, list[tuple[FormatElement, Lifetime | None]]]


class RootElement(FormatElement):
    """A whole document. A broken rule raises `pydantic.ValidationError`, whose error types are the diagnostic codes."""

    __slots__ = ("_lifetimes",)
    _unwritten = ("mode",)
    _tag: ClassVar[str]

    @classmethod
    def from_binding(cls, binding: object, mode: Mode = "strict") -> Self:
        """The document of a root `binding`, such as xsdata's parser gives, checked in `mode`."""
        from temporal_models.xml.trees import ModelBuilder, Tree, binding_tree

        if type(binding).__name__.lower() != cls._tag:
            raise TypeError(f"expected the binding of <{cls._tag}>, not {type(binding).__name__}")
        rule = root_rule(type(binding))
        try:
            tree = Tree(binding_tree(binding, rule), {})
        except ValueError as error:
            raise refusal(cls.__name__, "bad-value", str(error), None) from None
        builder = ModelBuilder(tree, Vocabulary(rule, Findings()), keeps_schema_location=True)
        return cls.model_validate(builder.fields(tree.root, cls, rule) | {"mode": mode})

    @classmethod
    def read(cls, source: SourceLike, mode: Mode = "strict") -> Self:
        """The models of `source`, a path, bytes or a binary file, or `InvalidDocumentError` with the file's lines.

        It reads whatever `load` reads in the same `mode`, and `normalize` then gives the same graph.
        """
        from temporal_models.xml.trees import parse_tree

        findings = Findings(ReadOptions(mode=mode))
        with collector_paused(), Source(source, findings) as opened, stopping_at_fatal(findings):
            read(opened, findings, cls._open_reader, build=False)
            if not findings.error_count:
                findings.clear()
                fields = cls._fields_of(parse_tree(opened, findings))
        if findings.error_count:
            raise InvalidDocumentError(findings.report())
        return cls.model_validate(fields | {"mode": mode}, context={_IS_VALIDATED: True})

    def to_binding(self) -> Any:
        """A new root binding, which xsdata's serializer can write. What has no place in it is a `ValueError`."""
        from temporal_models.xml.binding import BindingListener

        listener = BindingListener(root_rule(self._root_binding()))
        self._emit(listener)
        return listener.result

    def to_bytes(self) -> bytes:
        """The document as XML. The lines of `report` refer to it."""
        from temporal_models.xml.events import TextListener

        listener = TextListener(root_rule(self._root_binding()))
        self._emit(listener)
        return listener.result()

    def write(self, target: "TargetLike") -> None:
        """Write the XML to `target`: a binary file, or a path, which is replaced atomically."""
        from temporal_models.io.target import writing_file

        with writing_file(target) as file:
            file.write(self.to_bytes())

    @property
    def report(self) -> Report:
        """The warnings, found anew on each use."""
        findings = self._findings()
        with Source(self.to_bytes(), findings) as source, stopping_at_fatal(findings):
            read(source, findings, self._open_reader, build=False)
        return findings.report()

    def normalize(
        self, graph: str | int | None = None, *, outside: Outside = "clip", discrete: Discrete = "interval"
    ) -> "TemporalGraph":
        """The graph that the document means. Among several, `graph` chooses by id or by index.

        `outside` and `discrete` are as in `load`.
        """
        return choose_graph(self.normalize_all(outside=outside, discrete=discrete), graph)

    def normalize_all(
        self, *, outside: Outside = "clip", discrete: Discrete = "interval"
    ) -> tuple["TemporalGraph", ...]:
        """Every top-level graph of the document. `outside` and `discrete` are as in `load`."""
        findings = self._findings(outside=outside, discrete=discrete)
        return loaded_all(findings, lambda: self._feed(findings, "load"))

    def lifetime_of(
        self, element: FormatElement, *, outside: Outside = "clip", discrete: Discrete = "interval"
    ) -> Lifetime:
        """The lifetime of `element`, one of the document's nodes or edges, as `normalize` gives it.

        `outside` and `discrete` are as in `load`. The first call works out all the lifetimes, so further calls are
        quick.
        """
        known: dict[tuple[str, str], _Lifetimes] = getattr(self, "_lifetimes", {})
        if (outside, discrete) not in known:
            known = known | {(outside, discrete): self._all_lifetimes(outside, discrete)}
            object.__setattr__(self, "_lifetimes", known)
        equals = known[outside, discrete].get(element, []) if isinstance(element, FormatElement) else []
        # Equal elements may stand in different graphs. Then only the object itself can say which is meant.
        found = {lifetime for each, lifetime in equals if each is element} or {lifetime for _, lifetime in equals}
        if not found:
            raise ValueError(f"the {type(element).__name__} is not one of this document's nodes or edges")
        if len(found) > 1:
            raise ValueError("the element stands in several places with different lifetimes; use normalize_all()")
        if (lifetime := found.pop()) is None:
            raise ValueError("the element is faulty and was skipped, so it has no lifetime; see the document's report")
        return lifetime

    def _all_lifetimes(self, outside: Outside, discrete: Discrete) -> _Lifetimes:
        """Edges may lack ids or repeat them, so for this reading each has its line as its id."""
        from temporal_models.xml.events import path_of

        trails: dict[int, Trail] = {}
        findings = self._findings(outside=outside, discrete=discrete)
        graphs = loaded_all(findings, lambda: self._feed(findings, "load", trails, numbers_edges=True))
        edges = {edge.id: edge.lifetime for graph in graphs for edge in graph.edges}
        lifetimes: _Lifetimes = {}
        for line, trail in trails.items():
            if len(trail) == 3 and trail[1] in ("nodes", "edges"):
                path, element = path_of(trail), self
                for step in path:
                    element = element[step] if isinstance(step, int) else getattr(element, step)  # type: ignore[index]
                node = graphs[path[1] if isinstance(path[1], int) else 0].nodes.get(element.__dict__["id"])
                lifetime = edges.get(f"line {line}") if trail[1] == "edges" else None if node is None else node.lifetime
                lifetimes.setdefault(element, []).append((element, lifetime))
        return lifetimes

    @model_validator(mode="after")
    def _keep_the_rules(self, info: ValidationInfo) -> Self:
        from temporal_models.xml.events import path_of

        if isinstance(info.context, dict) and info.context.get(_IS_VALIDATED):
            return self
        trails: dict[int, Trail] = {}
        findings = self._findings()
        with collector_paused(), stopping_at_fatal(findings):
            self._feed(findings, "validate", trails)
        if not findings.error_count:
            return self
        details = [
            InitErrorDetails(
                type=coded(each.code, each.message), loc=path_of(trails.get(each.line or 0, ())), input=None
            )
            for each in findings.report().errors
        ]
        raise ValidationError.from_exception_data(type(self).__name__, details)

    def _findings(self, **options: Any) -> Findings:
        return Findings(ReadOptions(mode=self.__dict__["mode"], **options))

    def _emit(
        self, listener: "Listener", trails: "dict[int, Trail] | None" = None, numbers_edges: bool = False
    ) -> None:
        from temporal_models.xml.events import Emitter

        Emitter(listener, self._version_name(), trails, numbers_edges).document(self, root_rule(self._root_binding()))

    def _feed(
        self,
        findings: Findings,
        purpose: Purpose,
        trails: "dict[int, Trail] | None" = None,
        numbers_edges: bool = False,
    ) -> Sequence["TemporalGraph"]:
        from temporal_models.xml.events import Listener

        def once(reading: Pass) -> None:
            listener = Listener()
            walker = Walker(listener, reading.findings, chooser(reading, self._open_reader))
            try:
                self._emit(listener, trails, numbers_edges)
            finally:
                walker.release()

        return read_in_passes(findings, once, purpose)

    @classmethod
    def _fields_of(cls, tree: "Tree") -> dict[str, Any]:
        from temporal_models.xml.trees import ModelBuilder

        def vocabulary_of(namespace: str, attributes: dict[str, str]) -> Vocabulary:
            return chooser(Pass(Findings(), "validate"), cls._open_reader)(namespace, cls._tag, attributes, Place())

        namespace, attributes = split_name(tree.root.tag)[0], dict(tree.root.attrib)
        vocabulary = vocabulary_of(namespace, attributes)
        builder, rule = ModelBuilder(tree, vocabulary), vocabulary.root
        version = type_rule(rule.binding).attributes.get("version")
        proper = {"version": min(version.choices)} if version and version.choices else {}
        tree.root.attrib.update(proper)
        fields: dict[str, Any] = builder.fields(tree.root, cls, rule)
        is_read_alike = vocabulary.version == vocabulary_of(rule.namespace, proper).version
        if not is_read_alike or (builder.has_verbatim and namespace != rule.namespace):
            written = WrittenRoot(namespace=namespace, version=attributes.get("version"), stands_for=rule.namespace)
            fields[LAYOUT] = (written, *fields.get(LAYOUT, ()))
        return fields

    @classmethod
    def _open_reader(cls, reading: Pass, namespace: str, root: str, attributes: dict[str, str], where: Place) -> Any:
        if root != cls._tag:
            reading.findings.fail("unknown-format", f"the root element is not <{cls._tag}>", where)
        return cls._reader()(reading, namespace, attributes, where)

    @classmethod
    @abstractmethod
    def _reader(cls) -> type: ...

    @abstractmethod
    def _root_binding(self) -> type: ...

    @abstractmethod
    def _version_name(self) -> str: ...
