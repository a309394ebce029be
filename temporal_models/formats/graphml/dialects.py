"""How real writers bend GraphML's structure. The table of codes says who is known for each habit."""

import re
from dataclasses import replace
from typing import Final

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote
from temporal_models.formats.graphml.meanings import MEANINGS
from temporal_models.xml.grammar import ChildRule, root_rule, type_rule
from temporal_models.xml.records import Record
from temporal_models.xml.structure import Vocabulary, keep_foreign
from temporal_models_bindings.graphml_time import Graphml

DRAFT_NAMESPACE: Final = "http://graphml.graphdrawing.org/xmlns/graphml"
_NEAR_NAMESPACE: Final = re.compile(r"https?://(?:www\.)?graphml\.graphdrawing\.org(?:/[\w./-]*)?", re.IGNORECASE)

# XML attributes that are kept: yEd's, and Neo4j's labels and list types.
EXTRA_ATTRIBUTES: Final = re.compile(r"yfiles\.[\w.-]+|labels?|attr\.list")
# Keys that Neo4j uses without declaring them.
UNDECLARED_KEYS: Final = frozenset({"label", "labels"})
TYPE_NAMES: Final = {"integer": "int", "short": "int", "byte": "int", "bool": "boolean"}
# Gephi names a dynamic column by its Java class, and writes one of its values.
_DYNAMIC_TYPE: Final = re.compile(r"(?:interval|timestamp)(\w+)map")
# Types of Gephi and graph-tool that GraphML has nothing like. Their values stay text.
_TEXT_TYPE: Final = re.compile(r"char(?:acter)?|big(?:decimal|integer)|\w+\[\]|vector_\w+|python::object")


class GraphmlDialects(Vocabulary):
    """Excuses the habits of GraphML's writers."""

    meanings = MEANINGS
    replacing = frozenset({"locator"})

    def __init__(self, root_namespace: str, findings: Findings, where: Place) -> None:
        super().__init__(root_rule(Graphml), findings)
        self._ours = {root_namespace, self.root.namespace, DRAFT_NAMESPACE}
        if root_namespace not in (self.root.namespace, DRAFT_NAMESPACE):
            self._report_namespace(root_namespace, where)

    def namespace(self, written: str, wanted: str | None, where: Place) -> str | None:
        if written not in self._ours:
            if written and not _NEAR_NAMESPACE.fullmatch(written):
                return None
            self._ours.add(written)
            self._report_namespace(written, where)
        return self.root.namespace

    def _report_namespace(self, written: str, where: Place) -> None:
        has = f"the namespace {quote(written)}" if written else "no namespace"
        message = f"{where.element} has {has}, where GraphML has {quote(self.root.namespace)}"
        self.findings.add("dialect-namespace", message, where)

    def element(self, parent: Record, name: str, where: Place) -> ChildRule | None:
        if name != "key" or parent.shape.tag != "graph":
            return None
        self.findings.add("dialect-order", "<key> is inside <graph>, not before it", where)
        return replace(type_rule(Graphml).children["key"], rank=-1)

    def misplaced(self, parent: Record, rule: ChildRule, where: Place) -> bool:
        if rule.name != "locator" or parent.rank > rule.rank:
            return super().misplaced(parent, rule, where)
        self.findings.add("dialect-order", f"{parent.describe()} has both content and a <locator>", where)
        return True

    def attribute(self, record: Record, name: str, value: str) -> str | None:
        if not EXTRA_ATTRIBUTES.fullmatch(name):
            return None
        self.findings.add("dialect-extra-attribute", lambda: f"{record.describe()} has {name}={quote(value)}", record)
        if name == "label" and record.shape.tag in ("node", "edge", "graph"):
            return name
        keep_foreign(record, name, value)
        return ""

    def choice(self, record: Record, name: str, value: str) -> str | None:
        if name != "attr.type":
            return None
        meant = value.lower()
        if dynamic := _DYNAMIC_TYPE.fullmatch(meant):
            meant = dynamic[1]
        meant = "string" if _TEXT_TYPE.fullmatch(meant) else TYPE_NAMES.get(meant, meant)
        if meant not in (record.shape.type.attributes[name].choices or ()):
            return None
        self.findings.add("dialect-type-name", f"{record.describe()} has {name}={quote(value)} for {meant}", record)
        return meant

    def may_lack(self, record: Record, name: str) -> bool:
        return name == "edgedefault"

    def omission(self, record: Record, name: str) -> None:
        message = f"{record.describe()} states no edgedefault"
        self.findings.add("dialect-omitted-setting", message, record, repair="it is taken to be directed")

    def stray_text(self, record: Record, text: str, where: Place) -> None:
        self.findings.add("dialect-stray-text", f"{record.describe()} has the text {quote(text)}", where)
